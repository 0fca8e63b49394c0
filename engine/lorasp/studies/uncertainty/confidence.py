"""A confidence study: the chance that a plan meets its targets, and the parts on which that depends most."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from lorasp.case.error_factors import check_error_factors
from lorasp.case.gamma_shapes import high_rate
from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.model.axes import Floats, Ints
from lorasp.model.checks import checked_model
from lorasp.model.evaluation import evaluate_plan
from lorasp.model.plans import solution_of_plan
from lorasp.model.sampler import Outcomes, Sampler, joined, sampling_error
from lorasp.model.solution import Solution
from lorasp.model.uncertainty import Uncertainty, uncertainty_of
from lorasp.results.result import Progress
from lorasp.runtime.processes import core_count
from lorasp.runtime.running import Stop, ignore, never
from lorasp.studies import parallel
from lorasp.studies.uncertainty.confidence_result import (
    DEFAULT_DRAWS,
    LEAST_DRAWS,
    MOST_DRAWS,
    MOST_SEED,
    BandPoint,
    Confidence,
    Influence,
    Spread,
    TargetChance,
)

MOST_ITEMS = 500  # Each ranked part takes one more evaluation.
BAND_POINTS, BAND_DRAWS = 25, 200  # All points share their draws, so the band is smooth with few.

Task: TypeAlias = Callable[[], Outcomes]
# It runs tasks under a title. After a stop it returns only the outcomes of those that had finished.
Runner: TypeAlias = Callable[[str, Sequence[Task]], list[Outcomes]]


def study_confidence(
    case: Case,
    plan: Plan,
    *,
    target: float | None = None,
    frontier: Sequence[Plan] = (),
    draws: int = DEFAULT_DRAWS,
    seed: int = 1,
    formula: str = "vari-metric",
    lenient: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Confidence | None:
    """Study a plan under uncertain MTBFs.

    A stopped study keeps the draws that it has, and gives None if there are none. The figures do not depend on
    `workers`.
    """
    _check(target, draws, seed, workers)
    evaluation = evaluate_plan(case, plan, formula, lenient=lenient)
    check_error_factors(case)
    model, _ = checked_model(case)
    solution = replace(solution_of_plan(case, model, plan, lenient=lenient)[0], formula=formula)
    sampler = Sampler(solution, uncertainty := uncertainty_of(case, model))
    least = np.array([target or case.target, *(minimum.least for minimum in model.minima)])
    with _executor(workers, scheduler) as executor:

        def run(title: str, tasks: Sequence[Task]) -> list[Outcomes]:
            return list(
                parallel.map_tasks(executor, _do, tasks, title=title, stop=stop, on_progress=on_progress).values()
            )

        if not (found := run("Batches of trials", _draws(sampler, draws, seed))):
            return None
        items = () if stop() else _items(solution, sampler, run)
        quick = formula.replace("exact", "vari-metric")
        chosen = np.unique(np.linspace(0, len(frontier) - 1, min(len(frontier), BAND_POINTS)).round()).astype(int)
        points = (solution_of_plan(case, model, frontier[number], lenient=True)[0] for number in chosen if not stop())
        band = _band([replace(point, formula=quick) for point in points], uncertainty, least, seed, run)

    outcomes = joined(found)
    chance, count, levels = float(outcomes.meets(least).mean()), len(outcomes.cost), np.arange(101)
    return Confidence(
        case=case,
        evaluation=evaluation,
        seed=seed,
        draws=count,
        chance=chance,
        sampling_error=0.0 if uncertainty.is_none else sampling_error(chance, count),
        overload_chance=float(1 - outcomes.copes.mean()),
        targets=tuple(_targets(solution, outcomes, least)),
        cost=_spread(solution.cost.total, outcomes.cost),
        availability_percentiles=tuple(np.percentile(outcomes.availability[:, 0], levels).tolist()),
        cost_percentiles=tuple(np.percentile(outcomes.cost, levels).tolist()),
        items=items,
        band=band,
        warnings=uncertainty.warnings,
        stopped=stop(),
    )


def _check(target: float | None, draws: int, seed: int, workers: int | None) -> None:
    if target is not None and not 0 < target < 1:
        raise refusal(f"{target!r} is no target.", "Give a fraction above 0 and below 1, such as 0.95.")
    if not LEAST_DRAWS <= draws <= MOST_DRAWS:
        raise refusal(f"There cannot be {draws:,} draws.", f"Ask for {LEAST_DRAWS} to {MOST_DRAWS:,}.")
    if not 0 <= seed <= MOST_SEED:
        raise refusal(f"{seed} is no seed.", f"Give a whole number from 0 to {MOST_SEED:,}.")
    parallel.check_workers(workers)


def _executor(workers: int | None, scheduler: str | None) -> contextlib.AbstractContextManager[Executor | None]:
    """Return the executor for the draws.

    The kernels run without the interpreter's lock, so threads fill the cores and no process need start.
    """
    return parallel.executor_for(None, scheduler) if scheduler else ThreadPoolExecutor(workers or core_count())


def _do(task: Task, *, stop: Stop) -> Outcomes:
    return task()


def _draws(sampler: Sampler, draws: int, seed: int) -> list[Task]:
    return [partial(sampler.drawn, batch) for batch in sampler.batches(draws, seed, 0)]


def _spread(entered: float, values: Floats) -> Spread:
    return Spread(float(entered), float(values.mean()), *np.percentile(values, (5, 50, 95)).tolist())


def _targets(plan: Solution, outcomes: Outcomes, least: Floats) -> Iterator[TargetChance]:
    minima = plan.model.minima
    subjects = [(None, None, plan.model.group_share), *((m.location, m.system_type, m.weights) for m in minima)]
    for (location, system_type, weights), target, drawn in zip(subjects, least, outcomes.availability.T, strict=True):
        spread = _spread(float(plan.group_availability @ weights), drawn)
        yield TargetChance(location, system_type, float(target), float((drawn >= target).mean()), spread)


def _items(plan: Solution, sampler: Sampler, run: Runner) -> tuple[Influence, ...]:
    """Rank the parts by their influence.

    One source of uncertainty at a time is set high, and no draw is made, so the ranking has no sampling error.
    """
    uncertainty, product = sampler.uncertainty, plan.model.product
    high = high_rate(uncertainty.shape)
    sources = _likeliest(plan, sampler, high)
    batches = [sources[first : first + sampler.batch] for first in range(0, len(sources), sampler.batch)]
    found = run("Batches of parts", [partial(_alone, sampler, batch, high[batch]) for batch in batches])
    if not found or len(found) < len(batches):
        return ()
    outcomes, items = joined(found), []
    for source, availability, cost in zip(sources, outcomes.availability[:, 0], outcomes.cost, strict=True):
        name, ids = None, tuple[str, ...]()
        if source < len(uncertainty.members):
            ids, first = tuple(product.ids[row] for row in uncertainty.members[source]), uncertainty.members[source][0]
            name = ids[0] if product.is_mode[first] else product.part_numbers[product.part[first]] or ids[0]
        figures = uncertainty.factor[source], high[source], plan.availability - availability, cost - plan.cost.total
        items.append(Influence(name, ids, *map(float, figures)))
    return tuple(sorted(items, key=lambda item: (-round(item.availability_lost, 12), -item.extra_cost)))


def _likeliest(plan: Solution, sampler: Sampler, high: Floats) -> Ints:
    """Pick the sources that move a rate.

    Of very many, those with the largest part in the LRUs that suffer most are picked.
    """
    uncertainty, model = sampler.uncertainty, plan.model
    losses = sampler.losses(uncertainty.rates(np.append(high[:-1], 1.0)[None]))[0][0]
    suffering = -np.expm1(-losses) @ model.group_share + 1e-300
    likely = np.append(suffering @ uncertainty.weights[model.product.lrus], np.inf) * np.where(high > 1, high - 1, 1)
    likely[uncertainty.factor == 1] = 0.0
    return np.argsort(-likely, kind="stable")[: min(MOST_ITEMS, np.count_nonzero(likely))]


def _alone(sampler: Sampler, sources: Ints, high: Floats) -> Outcomes:
    multiples = np.ones((len(sources), len(sampler.uncertainty.shape)))
    multiples[np.arange(len(sources)), sources] = high
    return sampler.outcomes(multiples)


def _band(
    plans: Sequence[Solution], uncertainty: Uncertainty, least: Floats, seed: int, run: Runner
) -> tuple[BandPoint, ...]:
    tasks = [task for plan in plans for task in _draws(Sampler(plan, uncertainty), BAND_DRAWS, seed)]
    if not tasks or len(found := run("Batches along the frontier", tasks)) < len(tasks):
        return ()
    each = len(found) // len(plans)
    points = zip(plans, (joined(found[first : first + each]) for first in range(0, len(found), each)), strict=True)
    return tuple(
        BandPoint(
            _spread(plan.cost.total, outcomes.cost),
            _spread(plan.availability, outcomes.availability[:, 0]),
            float(outcomes.meets(least).mean()),
        )
        for plan, outcomes in points
    )
