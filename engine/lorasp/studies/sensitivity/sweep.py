"""Sensitivity: solve again with one input scaled at a time, and close in on the values at which decisions flip."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from lorasp.case.phrases import figure
from lorasp.case.plan import Plan
from lorasp.case.problems import InputError, refusal
from lorasp.case.tables import Case
from lorasp.results.evaluation import Evaluation
from lorasp.results.request import Request
from lorasp.results.result import Result
from lorasp.runtime.running import Stop, ignore, never
from lorasp.studies.comparison import endings_of, places_of
from lorasp.studies.parallel import executor_for, finished_tasks
from lorasp.studies.sensitivity.factors import USUAL_FACTORS, Variation, check_variation, reached_scale, scaled
from lorasp.studies.sensitivity.sweep_result import (
    DEFAULT_BISECTIONS,
    USUAL_SCALES,
    Choices,
    Decided,
    Point,
    Sweep,
    SweepProgress,
)
from lorasp.studies.trials import request_like, try_solving

DEFAULT_RESOLUTION = 0.01
SECONDS_BETWEEN_NEWS = 0.3

Task: TypeAlias = tuple[Variation, float]


def sweep_case(
    case: Case,
    request: Request,
    variations: Sequence[Variation] = (),
    scales: Sequence[float] = USUAL_SCALES,
    *,
    answer: Result | None = None,
    resolution: float = DEFAULT_RESOLUTION,
    bisections: int = DEFAULT_BISECTIONS,
    workers: int | None = None,
    scheduler: str | None = None,
    stop: Stop = never,
    on_progress: Callable[[SweepProgress], None] = ignore,
) -> Sweep:
    """Run a sensitivity study.

    Without variations, the usual factors are varied for all rows. A stopped study keeps what it has.
    Up to `bisections` further solves narrow the flips down, each to a bracket of `resolution` in scale.
    `answer` is a run that answers the request already; the study then varies that very plan.
    """
    from lorasp.optimise.solving import solve_case

    started = time.monotonic()
    variations = list(dict.fromkeys(variations or map(Variation, USUAL_FACTORS)))
    _check(case, variations, scales, resolution, bisections)
    on_progress(SweepProgress(message="Solving the case as it is", fraction=0.0))
    result = answer or solve_case(case, request, check_fit=False, stop=stop, on_progress=ignore)
    choices = _choices(result.evaluation)
    base = _with_kept(_point(1.0, result.evaluation, result.gap, choices), result.evaluation, request)
    sweep = Sweep(case=case, request=request, base=base, choices=choices, points=dict.fromkeys(variations, (base,)))
    widest_first = sorted(scales, key=lambda scale: -abs(scale - 1))  # This completes the tornado chart early.
    grid = _new_tasks(sweep, [(variation, scale) for scale in widest_first for variation in variations])
    solve, most = partial(_solve, case, request_like(result, request), result.plan, choices), len(grid) + bisections

    def extended(sweep: Sweep, executor: Executor | None, tasks: list[Task]) -> Sweep:
        refining, shown = sweep.solves >= len(grid), time.monotonic()
        for count, (index, point) in enumerate(finished_tasks(executor, solve, tasks, stop), start=1):
            sweep, now = sweep.with_point(tasks[index][0], replace(point, refining=refining)), time.monotonic()
            message = (
                "Finding where decisions change"
                if refining
                else f"Varying inputs: {sweep.solves} of {len(grid)} solves"
            )
            news = None
            if count == len(tasks) or now - shown > SECONDS_BETWEEN_NEWS:
                news, shown = replace(sweep, stopped=True, seconds=now - started), now
            on_progress(SweepProgress(message=message, fraction=sweep.solves / most, sweep=news))
        return sweep

    # The first solve also loads the kernels, so only a second tells whether more processes would pay.
    probed = time.monotonic()
    if workers is None and not scheduler:
        sweep = extended(sweep, None, grid[:1])
    with executor_for(workers, scheduler, seconds=(time.monotonic() - probed) * (len(grid) + most) / 2) as executor:
        sweep = extended(sweep, executor, grid[sweep.solves :])
        # Each round takes half of what is left, so that the nearest flips get their later rounds too.
        while not stop() and (
            tasks := _new_tasks(sweep, _midpoints(sweep, resolution))[: math.ceil((most - sweep.solves) / 2)]
        ):
            sweep = extended(sweep, executor, tasks)
    return replace(sweep, stopped=stop(), seconds=time.monotonic() - started)


def _check(case: Case, variations: list[Variation], scales: Sequence[float], resolution: float, most: int) -> None:
    for variation in variations:
        check_variation(case, variation)
    if not all(0.001 <= scale <= 1000 for scale in scales) or set(scales) <= {1}:
        remedy = "Give multiples of the case's values from 0.001 to 1,000, such as 0.5 and 1.5."
        raise refusal("The scales are out of range, or change nothing.", remedy)
    if not resolution >= 1e-6:
        raise refusal(f"A resolution of {figure(resolution)} is too fine.", "Give a share such as 0.01 or 1%.")
    if most < 0:
        raise refusal(f"There cannot be {most} bisections.", "Give 0 or more.")


def _midpoints(sweep: Sweep, resolution: float) -> list[Task]:
    """Return the midpoints of the brackets that are still too wide.

    Those that are wide for their distance from the case's value come first.
    """
    brackets = dict.fromkeys((flip.variation, flip.holds_to, flip.flips_at) for flip in sweep.flips())
    wide = [(variation, inner, outer) for variation, inner, outer in brackets if abs(outer - inner) > resolution]
    wide.sort(key=lambda bracket: -abs(bracket[2] - bracket[1]) / (bracket[2] - 1) ** 2)
    return [(variation, (inner + outer) / 2) for variation, inner, outer in wide]


def _new_tasks(sweep: Sweep, tasks: list[Task]) -> list[Task]:
    """Leave out the tasks that repeat another, once they are rounded to whole systems or to the hours in a year."""
    known = {(variation, round(point.scale, 9)) for variation, points in sweep.points.items() for point in points}
    new = []
    for variation, scale in tasks:
        key = (variation, round(reached_scale(sweep.case, variation, scale), 9))
        if key not in known:
            known.add(key)
            new.append((variation, scale))
    return new


def _solve(case: Case, request: Request, plan: Plan, choices: Choices, task: Task, *, stop: Stop) -> Point:
    from lorasp.model.evaluation import evaluate_plan

    changed, scale = scaled(case, *task), reached_scale(case, *task)
    trial = try_solving(changed, request, plan, stop)
    if trial.evaluation is None:
        point = Point(scale=scale, obstacle=trial.obstacle)
    else:
        point = _point(scale, trial.evaluation, trial.gap, choices)
    try:
        return _with_kept(point, evaluate_plan(changed, plan, request.evaluation), request)
    except InputError:  # The case is a LORA's and has no times, or it is scaled beyond the limits.
        return point


def _point(scale: float, evaluation: Evaluation, gap: float | None, planned: Choices) -> Point:
    choices = _choices(evaluation)
    changes = {
        subject: choices.get(subject, ())
        for subject in (*planned, *choices)
        # A component that is removed in one plan only has no decision of its own to flip: its parent's did.
        if choices.get(subject) != planned.get(subject)
        and (subject.resource or (subject in planned and subject in choices))
    }
    return Point(
        scale=scale, cost=evaluation.cost.total, availability=evaluation.availability, gap=gap, changes=changes
    )


def _with_kept(point: Point, kept: Evaluation, request: Request) -> Point:
    if request.method == "lora":  # A LORA stocks no spares, so its availability says nothing.
        return replace(point, kept_cost=kept.cost.total, availability=None)
    return replace(point, kept_cost=kept.cost.total, kept_availability=kept.availability)


def _choices(evaluation: Evaluation) -> Choices:
    return {
        **{Decided(resource=name): places for name, places in places_of(evaluation.resources).items()},
        **{Decided(component=name): endings for name, endings in endings_of(evaluation.plan).items()},
    }
