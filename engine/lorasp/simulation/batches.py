"""Simulating a plan until its backorders are known closely enough, by the method of batch means."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import numpy as np

from lorasp.case.phrases import figure
from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.case.systems import groups_of
from lorasp.case.tables import Case
from lorasp.results.evaluation import Evaluation
from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore, never
from lorasp.simulation.batch_means import estimate, estimates_of
from lorasp.simulation.estimates import DEFAULT_PRECISION, Ending, Simulation

MOST_FAILURES = 30_000_000  # Ends a run whose backorders are too rare to pin down.
MOST_STEPS = 100_000_000  # About a minute. Lumps of thousands that go unit by unit could take days to fill the batches.
BUSIEST = 0.98  # The batches for a queue grow with its utilisation up to here, or a run might never have its first.

# Neighbouring batches are merged as the run grows, so they get ever longer and closer to independent.
FEWEST_BATCHES, SETTLED_BATCHES = 5, 32


def simulate_plan(
    case: Case,
    plan: Plan,
    *,
    seed: int = 1,
    precision: float = DEFAULT_PRECISION,
    formula: str = "vari-metric",
    time_limit: float | None = None,
    most_failures: int = MOST_FAILURES,
    lenient: bool = False,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Simulation | None:
    """Simulate until the confidence interval of the fleet's backorders is within `precision` of their mean.

    The same seed gives the same figures. None if it was cut short before anything could be estimated.
    """
    from lorasp.model.evaluation import evaluated
    from lorasp.simulation.fleet import Fleet, Period
    from lorasp.simulation.layout import layout_of

    check_seed(seed)
    _check(precision, time_limit)
    on_progress(Progress(message="Preparing the simulation", fraction=0.0))
    solution, evaluation = evaluated(case, plan, formula, lenient=lenient)
    model, groups = solution.model, groups_of(case)
    part, place = model.product.part, model.network.index
    shelves = [(part[model.product.index[row.used_in[0]]], place[row.location]) for row in evaluation.spares]
    watched = np.array(shelves, dtype=np.int64).reshape(-1, 2)
    fleet = Fleet(model, layout_of(case, solution, groups, evaluation.plan.resources), solution.stock, seed, watched)

    started, goal = time.monotonic(), math.inf
    memory = fleet.memory_years + queue_memory(case, evaluation)
    length = max(4 * memory, 1000 / fleet.lumps_per_year)
    least_years = memory + SETTLED_BATCHES * length

    def go_on() -> bool:
        fraction = min(fleet.years / least_years, fleet.steps / max(1, min(goal, most_failures)))
        on_progress(Progress(message=f"Simulating: {fleet.removals:,} removals", fraction=min(1.0, fraction)))
        if stop():
            return False
        if time_limit is None:
            return fleet.steps < MOST_STEPS or fleet.removals_per_year == fleet.lumps_per_year
        return time.monotonic() - started < time_limit

    fleet.run(memory, go_on)
    warmed_up_at = measured_to = fleet.removals
    batches: list[Period] = []
    status: Ending | None = None
    while status is None:
        if (period := fleet.run(length, go_on)) is None:
            status = "stopped" if stop() else "failure_limit" if time_limit is None else "time_limit"
            break
        measured_to = fleet.removals
        batches.append(period)
        if len(batches) == 2 * SETTLED_BATCHES:
            pairs = (zip(*batches[first : first + 2], strict=True) for first in range(0, len(batches), 2))
            batches, length = [Period(*((one + two) / 2 for one, two in pair)) for pair in pairs], 2 * length
        if len(batches) >= FEWEST_BATCHES:
            mean, half_width, _ = estimate(np.array([batch.backorders.sum() for batch in batches]), None)
            goal = fleet.steps * (half_width / (precision * mean)) ** 2 if mean else math.inf
            if len(batches) >= SETTLED_BATCHES and fleet.steps >= min(goal, most_failures):
                status = "precise" if fleet.steps >= goal else "failure_limit"
    if len(batches) < FEWEST_BATCHES:
        if status == "failure_limit":
            message = f"The lumps are so large that {MOST_STEPS:,} single removals were too few for an estimate."
            raise refusal(message, "Give a time limit to run for longer, or replay a history.")
        return None
    return Simulation(
        case=case,
        evaluation=evaluation,
        seed=seed,
        status=status,
        years=length * len(batches),
        failures=measured_to - warmed_up_at,
        **estimates_of(model, groups, evaluation, Period(*map(np.array, zip(*batches, strict=True)))),
        seconds=time.monotonic() - started,
    )


def check_seed(seed: int) -> None:
    if seed < 0:
        raise refusal(f"{seed} is no seed.", "Give a whole number from 0 up.")


def _check(precision: float, time_limit: float | None) -> None:
    if not 0 < precision < 1:
        raise refusal(f"A precision of {figure(precision)} is out of range.", "Give a share such as 0.01 or 1%.")
    if time_limit is not None and not time_limit > 0:
        raise refusal(f"A time limit of {figure(time_limit)} s is out of range.", "Give a number of seconds above 0.")


def queue_memory(case: Case, evaluation: Evaluation) -> float:
    """Return the years in which the slowest queue forgets its state: the relaxation time of M/M/c in heavy traffic."""
    longest: dict[str, float] = {}
    for need in case.needs:
        longest[need.resource] = max(longest.get(need.resource, 0), need.hours or 0)
    years = {row.id: longest.get(row.id, 0) / (row.hours_per_year or math.inf) for row in case.resources}
    memories = (
        years[row.resource] / (row.quantity * (1 - math.sqrt(min(row.utilisation, BUSIEST))) ** 2)
        for row in evaluation.resources
        if row.utilisation
    )
    return max(memories, default=0.0)
