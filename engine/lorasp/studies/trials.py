"""Trial solves of a variant of a case, where having no plan is an answer and no error."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lorasp.case.plan import Plan
from lorasp.case.problems import InputError, UnreachableTargetError
from lorasp.case.tables import Case
from lorasp.results.evaluation import Evaluation
from lorasp.results.request import Request
from lorasp.results.result import Result
from lorasp.runtime.running import Stop, ignore

FRONTIER_SLOWDOWN = 10  # A run that traces the frontier takes roughly so many times as long as one that does not.


@dataclass(frozen=True, slots=True)
class Trial:
    evaluation: Evaluation | None
    gap: float | None = None
    obstacle: str = ""  # Why there is no plan.


def seconds_per_trial(result: Result) -> float:
    """Estimate the time that one variant of the result's case takes to solve."""
    return result.seconds / (FRONTIER_SLOWDOWN if result.frontier else 1)


def request_like(result: Result, request: Request = Request()) -> Request:  # noqa: B008  # A Request is frozen.
    """Return the request for variants of the result's case: by its method and evaluation, and for its availability."""
    target = min(max(result.target, 1e-9), 1 - 1e-7)  # A budget can end at an availability of 0 or 1.
    request = replace(request, method=result.method, evaluation=result.evaluation.formula, confidence=result.confidence)
    cash = result.spares_budget if result.keeps_target else None
    return replace(request, target=target, budget=None, spares_budget=cash, compare=False, frontier=False)


def try_solving(case: Case, request: Request, start: Plan, stop: Stop) -> Trial:
    """Solve a variant of a case, starting from that case's plan. A refusal comes back as the trial's obstacle."""
    from lorasp.optimise.solving import solve_case

    try:
        result = solve_case(case, request, start=start, check_fit=False, stop=stop, on_progress=ignore)
    except InputError as error:
        return Trial(None, obstacle=replace(error.problems[0], remedy="").in_words(case.schema))
    except UnreachableTargetError as error:
        return Trial(None, obstacle=str(error))
    return Trial(result.evaluation, result.gap)
