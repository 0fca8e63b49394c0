"""One way in for every method: check the request, run the method, and put the result together."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from lorasp.case.error_factors import check_error_factors
from lorasp.case.phrases import first_lines
from lorasp.case.plan import Plan
from lorasp.case.problems import Problem, refusal, refuse_errors
from lorasp.case.tables import Case
from lorasp.model.arrays import Model
from lorasp.model.checks import checked_model
from lorasp.model.features import Feature, features_of, obstacles
from lorasp.model.plans import as_start
from lorasp.optimise.decomposition.exact_curves import has_exact_curves
from lorasp.optimise.decomposition.scope import why_no_bound
from lorasp.optimise.fit_check import with_fit_checked
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import SUPPORTED
from lorasp.optimise.questions.budget import spend
from lorasp.optimise.questions.exact_plan import exact_availability, made_exact
from lorasp.optimise.questions.frontier import trace_frontier
from lorasp.optimise.questions.spares_budget import NO_BOUND, spend_cash
from lorasp.optimise.questions.without_lending import answer_both_ways
from lorasp.optimise.reach import HIGHEST_TARGET, check_reach, no_plan_found
from lorasp.optimise.request_checks import check_request
from lorasp.optimise.rough_plan import rough_plan
from lorasp.optimise.run import Clock, Run
from lorasp.optimise.watchdog import watched
from lorasp.results.request import Request, method_in_messages
from lorasp.results.result import Progress, Result, Status
from lorasp.results.transcript import Transcript
from lorasp.results.wording import shortfall
from lorasp.runtime.running import Stop, ignore, never
from lorasp.runtime.stopwatch import working_seconds

MODULES = {"joint": "joint", "integrated": "published.integrated"}  # The other methods are in `iterative`.
COMPARED = {Feature.UNEVEN_SITES, Feature.COMMON_PARTS, Feature.PARTIAL_REPAIRS}  # Scripts rely on a comparison here.
LARGE = 20_000  # Components times location rows. From here a step that cannot be stopped may take a second.


def solve_case(
    case: Case,
    request: Request,
    *,
    start: Plan | None = None,
    check_fit: bool = True,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Result:
    """Answer a request for a case. The local search begins from `start`, the plan of a similar case, if given.

    A study that solves many variants does without `check_fit`: the second opinion on each final plan, and the
    second solve that shows what lending saves.
    """
    refuse_errors(check_request(request))
    checked = cache(partial(checked_model, case, costs_only=request.method == "lora"))
    solve = partial(_solve, case, checked, request, start, check_fit)
    if len(case.components) * len(case.locations) > LARGE or checked()[0].longest_pipeline > SEARCH.long_pipeline:
        return watched(solve, Transcript(case, request), Clock(stop, request.time_limit), on_progress)
    return solve(stop, on_progress)


def _solve(
    case: Case,
    checked: Callable[[], tuple[Model, tuple[Problem, ...]]],
    request: Request,
    start: Plan | None,
    check_fit: bool,
    stop: Stop,
    on_progress: Callable[[Progress], None],
) -> Result:
    method = _method(request.method)
    clock, transcript = Clock(stop, request.time_limit), Transcript(case, request)

    def listener(progress: Progress) -> None:
        transcript.add(progress)
        on_progress(progress)

    model, warnings = checked()
    if unknown := obstacles(model, SUPPORTED):
        raise refusal(f"No method can optimise a case in which {unknown}.", "Its plans can still be evaluated.")
    if request.confidence:
        check_error_factors(case)
    if request.compare is None:
        request = replace(request, compare=bool(COMPARED & features_of(model).keys()))
    is_made_exact = request.evaluation == "exact" and not _is_exact_by_itself(model, request.method)
    run = Run(
        model=model,
        request=replace(request, evaluation="vari-metric") if is_made_exact else request,
        target=request.target or case.target,
        stop=clock,
        listener=listener,
        start=None if start is None else as_start(case, model, start),
    )
    without_lending = None
    if request.method == "lora":
        _find_lora(run, method)
    else:
        _find_first_plan(run)
        answer = partial(_answer, method, request, case.settings.currency)
        if check_fit and model.network.lends.any() and request.method != "integrated":
            without_lending = answer_both_ways(run, answer)
        else:
            answer(run)
    result = replace(_completed(run, method, request, transcript), without_lending=without_lending)
    result = replace(result, warnings=(*result.warnings, *_summarised(warnings, case)))
    return with_fit_checked(result, model, clock) if check_fit else result


def _find_lora(run: Run, method: Callable[[Run], None]) -> None:
    if {Feature.BATCHES, Feature.FILL_RATES} & features_of(run.model).keys():
        lora = method_in_messages("lora")
        run.warnings.append(f"{lora} chooses no spares, so it ignores order quantities and least fill rates.")
        run.model = run.model.without_forced_stock()
    method(run)


def _find_first_plan(run: Run) -> None:
    """Give a slow case a rough plan at once. Without a plan, raise if the targets are out of reach."""
    request, model = run.request, run.model
    may_be_rough = request.budget is request.spares_budget is None and request.method != "integrated"
    is_slow = model.success.size > LARGE or model.longest_pipeline > SEARCH.long_pipeline
    if may_be_rough and is_slow and run.formula != "exact" and run.target <= HIGHEST_TARGET:
        run.report(Progress(message="Finding a first plan"))
        run.offer(rough_plan(run), "Found a rough plan")
    if run.best is None:
        check_reach(run)


def _completed(run: Run, method: Callable[[Run], None], request: Request, transcript: Transcript) -> Result:
    """Take the steps that follow the plan: the frontier, the exact correction and the confidence, as requested."""
    clock = run.stop
    if run.best is None and clock.ending:
        run.offer(rough_plan(run), "Found a rough plan")
    if run.best is None:
        raise no_plan_found(run)
    ending = clock.ending
    if request.frontier and not ending:
        trace_frontier(run, request.evaluation)
        if clock.ending:
            run.warnings.append("The frontier was cut short; the plan was not.")
    transcript.lower_bound = run.lower_bound  # A bound that proved faulty discredits the earlier ones too.
    exact = None if request.method == "lora" or ending == "stopped" else exact_availability(run.best)
    result = replace(_result(transcript), exact_availability=exact)
    if request.method == "joint" and result.gap is None:
        result = replace(result, no_bound_reason=run.no_bound_reason or why_no_bound(run.model))
    if request.spares_budget is not None:  # The plan is exact already, if that was asked.
        result = replace(result, no_bound_reason=NO_BOUND)
    elif run.formula != request.evaluation or (request.make_exact and shortfall(result)):
        result, ending = _made_exact(run, transcript, result), clock.ending
    if request.confidence:
        from lorasp.optimise.questions.confidence import with_confidence  # SciPy is slow to import.

        result, ending = with_confidence(run, method, request, result), clock.ending
    return replace(
        result,
        status=ending or _status(result.gap, run),
        warnings=(*filter(None, [shortfall(result)]), *run.warnings, *result.evaluation.notes),
        seconds=working_seconds() - clock.started,
    )


def _answer(method: Callable[[Run], None], request: Request, currency: str | None, run: Run) -> None:
    if request.spares_budget is not None:
        spend_cash(run, request, currency)
    elif request.budget is None:
        method(run)
    else:
        spend(run, method, request.budget, currency)


def _is_exact_by_itself(model: Model, method: str) -> bool:
    """Return whether a method plans exactly. Any other plans by VARI-METRIC, and a last step corrects it."""
    return method == "lora" or (method != "joint" and has_exact_curves(model))


def _made_exact(run: Run, transcript: Transcript, fitted: Result) -> Result:
    assert run.best is not None
    if not run.stop() and (exact := made_exact(run, run.best)) and exact.best:
        transcript.lower_bound = None
        reason = "the plan has an exact correction"
        return replace(_result(transcript), exact_availability=exact.best.availability, no_bound_reason=reason)
    if not run.stop.ending:
        run.warnings.append("No plan was found that has the target under the exact evaluation.")
    return fitted


def _result(transcript: Transcript) -> Result:
    result = transcript.result("finished")
    assert result is not None
    return result


def _method(name: str) -> Callable[[Run], None]:
    """Import a method when it is asked for, since PuLP is slow to import and the default method seldom needs it."""
    module = importlib.import_module(f"lorasp.optimise.{MODULES.get(name, 'published.iterative')}")
    return getattr(module, name)


def _status(gap: float | None, run: Run) -> Status:
    if gap is None or gap > max(run.request.gap, 1e-7):
        return "finished"
    return "optimal" if gap <= 1e-7 and not run.is_budget_open else "within_gap"


def _summarised(warnings: tuple[Problem, ...], case: Case, most: int = 5) -> list[str]:
    return first_lines([warning.in_words(case.schema) for warning in warnings], most, "among the case's warnings")
