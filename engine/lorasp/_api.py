"""The functions of the public API. The solvers are imported on first use, so that `import lorasp` is quick."""

from __future__ import annotations

from collections.abc import Callable

from lorasp.case.plan import Plan
from lorasp.case.problems import Problem
from lorasp.case.tables import Case
from lorasp.files.disk import FilePath
from lorasp.files.documents import load_case, save_document
from lorasp.results.evaluation import Evaluation
from lorasp.results.request import DEFAULT_GAP, Request
from lorasp.results.result import Progress, Result
from lorasp.runtime.running import Stop, ignore, never


def load(path: FilePath) -> Case:
    """Read a `.lorasp` file or our workbook. Raises InputError if it cannot be read; see also `check`."""
    return load_case(path)


def save(case: Case, path: FilePath) -> None:
    """Write a `.lorasp` file or, for a name ending in `.xlsx`, a workbook. A failure leaves the old file whole."""
    save_document(case, path)


def check(case: Case) -> list[Problem]:
    """Every problem of the case, errors first. Only errors block solving."""
    from lorasp.model.checks import check_case

    return check_case(case)


def solve(
    case: Case,
    method: str = "joint",
    *,
    target: float | None = None,
    budget: float | None = None,
    spares_budget: float | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    evaluation: str = "vari-metric",
    smoothing: float = 1.0,
    compare: bool = False,
    no_compare: bool = False,
    frontier: bool = False,
    confidence: float | None = None,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Result:
    """Choose repair decisions, resources and spares. A run that is cut short returns its best plan.

    Parameters
    ----------
    method
        "joint", "iterative", "sequential", "integrated" or "lora".
    target, budget
        An availability in place of the case's, or a yearly cost for which to find the best availability.
    spares_budget
        Cash for spares. The result is the most available plan that it pays for, or with a `target` the cheapest a year
        that meets that. If none does, the error's `reachable` is the least cash found.
    gap
        `joint` ends once the lower bound is within this share of the cost.
    time_limit
        In seconds. Loading or compiling the kernels counts neither here nor in the result's `seconds`.
    evaluation
        "vari-metric", "metric" or "exact".
    smoothing
        For `iterative`, the weight of a new holding cost against the estimate before it.
    compare, no_compare
        `joint` also runs sequential and iterative, to report the saving over them, if the sites differ, parts are
        common or repairs are partial. With `compare` it does so on any case, and with `no_compare` on none.
    frontier
        After the plan, trace the cheapest plans from the lowest availability to the highest.
    confidence
        The chance, such as 0.9, with which the plan is to meet the targets if the MTBFs are off by the case's error
        factors. The result then has `chance`, `chance_error` and `ordinary_cost`.
    stop, on_progress
        Both are called often, on the calling thread.

    Raises
    ------
    InputError
        The case has errors, or an argument is out of range.
    UnreachableTargetError
        No plan meets the target, the budget or the confidence.
    """
    from lorasp.optimise.solving import solve_case

    request = Request(
        method=method,
        target=target,
        budget=budget,
        spares_budget=spares_budget,
        gap=gap,
        time_limit=time_limit,
        evaluation=evaluation,
        smoothing=smoothing,
        compare=False if no_compare else compare or None,
        frontier=frontier,
        confidence=confidence,
    )
    return solve_case(case, request, stop=stop, on_progress=on_progress)


def evaluate(case: Case, plan: Plan | Result | FilePath, evaluation: str = "vari-metric") -> Evaluation:
    """Cost and availability of a plan, a result or a plan file, by "vari-metric", "metric" or "exact".

    Raises InputError naming each of the case's rules that the plan breaks.
    """
    from lorasp.files.plan_files import load_plan
    from lorasp.model.evaluation import evaluate_plan

    if isinstance(plan, Result):
        plan = plan.plan
    return evaluate_plan(case, plan if isinstance(plan, Plan) else load_plan(plan), evaluation)
