"""A run's last step when it is asked for a confidence: from the ordinary plan to a hedged one, with its chance."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace

from lorasp.case.problems import InputError, UnreachableTargetError
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.plans import solution_of_plan
from lorasp.model.sampler import sampling_error
from lorasp.model.solution import Solution
from lorasp.model.uncertainty import uncertainty_of
from lorasp.optimise.questions.exact_plan import exact_availability
from lorasp.optimise.questions.hedged_plan import hedged_plan
from lorasp.optimise.questions.judge import GLANCE, Judge
from lorasp.optimise.run import Run
from lorasp.results.request import Request
from lorasp.results.result import HEDGED, Progress, Result, Stage

MOST_OVERSTATED = 0.015  # Of the chance, by the fitted backorders. It is three times the search's sampling error.
MOST_RETRIES = 3  # One plan in five or so falls short on fresh draws, and next to none twice.
NO_BOUND = "the plan has a safety margin"


def with_confidence(run: Run, method: Callable[[Run], None], request: Request, ordinary: Result) -> Result:
    """Return the result with a hedged plan and its chance.

    A run that ends before a plan has the confidence keeps the ordinary plan, and gives the chance of that.
    """
    assert request.confidence is not None
    case = ordinary.case
    result = replace(ordinary, ordinary_cost=ordinary.cost.total)
    if (uncertainty := uncertainty_of(case, run.model)).is_none:
        return replace(result, chance=1.0, chance_error=0.0)
    run.warnings += uncertainty.warnings
    judge = Judge(run, uncertainty, request.confidence)
    first = replace(solution_of_plan(case, run.model, ordinary.plan)[0], formula=request.evaluation)
    run.report(Progress(message="Drawing failure rates"))
    plan = hedged_plan(run, method, case, judge, first) or first
    run.report(Progress(message="Checking the chance on fresh draws"))
    if plan.formula != "exact" and (lost := _overstated(run, judge, plan)) > MOST_OVERSTATED:
        if request.make_exact:
            first = replace(first, formula="exact")
            plan = hedged_plan(run, method, case, judge, first) or plan
        if plan.formula != "exact":
            lower = f"Evaluated exactly, the chance is about {100 * lost:.0f} points lower."
            run.warnings.append(f"{lower} Choose that evaluation to make up for it.")
    chance, draws = judge.fresh_chance(plan, run.stop)
    for _ in range(MOST_RETRIES):
        if chance < request.confidence and not run.stop():
            judge.ask_more(chance)
            with contextlib.suppress(UnreachableTargetError):
                plan = hedged_plan(run, method, case, judge, first) or plan
                chance, draws = judge.fresh_chance(plan, run.stop)
    if chance < request.confidence and not run.stop.ending:
        run.warnings.append("On fresh draws the plan falls just short of the confidence, and no better one was found.")
    result = replace(result, chance=chance, chance_error=sampling_error(chance, draws))
    if plan.stock is first.stock:
        return result
    evaluation, stage = evaluation_of(plan), Stage(HEDGED, plan.cost, plan.availability)
    run.report(Progress(message="Added a safety margin", best=evaluation, stage=stage, curve=()))
    return replace(
        result,
        evaluation=evaluation,
        stages=(*result.stages, stage),
        curve=(),
        lower_bound=None,
        no_bound_reason=NO_BOUND,
        exact_availability=None if run.stop.ending == "stopped" else exact_availability(plan),
    )


def _overstated(run: Run, judge: Judge, plan: Solution) -> float:
    """Return by how much the fitted backorders overstate the chance, on the same few draws under both formulas."""
    if run.stop() or exact_availability(plan) is None:
        return 0.0
    with contextlib.suppress(InputError):  # Too large to work out, and long pipelines fit well.
        fitted, exact = (
            judge.fresh_chance(replace(plan, formula=f), run.stop, GLANCE)[0] for f in (plan.formula, "exact")
        )
        return 0.0 if run.stop() else fitted - exact
    return 0.0
