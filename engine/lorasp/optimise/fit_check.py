"""A second opinion on a final plan, where the formulas are known to be too hopeful.

A queue gives a pipeline a longer tail than the fit has. A site can be further off than the fleet, which matters where
it has a minimum. A lump can defeat redundancy, and a search settles where the formula for loans errs. The plan and its
figures stay, and the result gets a warning.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lorasp.case.phrases import first_lines, percentage
from lorasp.case.problems import InputError
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats
from lorasp.model.demand_notes import redundant_in_lumps
from lorasp.model.drained_lenders import with_lenders_drained
from lorasp.model.fleet import Minimum
from lorasp.model.plans import solution_of_plan
from lorasp.model.solution import Solution
from lorasp.results.number_formats import plain_digits
from lorasp.results.result import Result
from lorasp.results.wording import MOST_SHORTFALL, shortened, shortfall
from lorasp.runtime.running import Stop
from lorasp.runtime.stopwatch import working_seconds

REMOVALS = 80_000  # These take under a tenth of a second.
MOST_REMOVALS, REMOVALS_PER_SHELF = 120_000, 30  # A larger case takes longer to solve, so its check may too.
MOST_EXCESS = 0.1  # Of the calculated downtime. More is worth telling even where the target holds.
# In standard errors of the mean of twenty batches. By chance, one figure in 25,000 lies the first above its true
# value; the second gives a 95% confidence interval.
BEYOND_DOUBT, INTERVAL = 5.0, 2.1
SETTLED = 0.02  # With a larger relative error, a run may simply not have met the rare long queues.
NO_DOWNTIME = 1e-7  # Three seconds a year.
MOST_NAMED = 3
DRAINED = "The formulas leave out how loans empty the lenders' shelves. With that counted"
CUT_SHORT = "The run ended before its plan was checked by simulation."


def with_fit_checked(result: Result, model: Model, stop: Stop) -> Result:
    """Add a warning where the formulas are too hopeful. A run that has ended early is not checked."""
    is_in_doubt = any(row.wait_days for row in result.resources) or model.minima or redundant_in_lumps(model).any()
    if (
        not (is_in_doubt or result.evaluation.loans)
        or result.method == "lora"
        or result.status in ("stopped", "time_limit")
    ):
        return result
    started = working_seconds()
    plan = replace(solution_of_plan(result.case, model, result.plan)[0], formula=result.evaluation.formula)
    simulated = None if stop() else _simulated(result, plan, stop)
    if simulated is None and stop():
        return replace(result, warnings=(*result.warnings, CUT_SHORT))
    found = [sentence for _, sentence in sorted(_shortfalls(result, plan, simulated), reverse=True)]
    if len(found) > MOST_NAMED + 1:
        found = first_lines(found, MOST_NAMED, "sites or types for which the formulas are too hopeful")
    return replace(result, warnings=(*found, *result.warnings), seconds=result.seconds + working_seconds() - started)


def _simulated(result: Result, plan: Solution, stop: Stop) -> Floats | None:
    from lorasp.simulation.short_run import downtime_by_batch  # Most runs never need its kernels.

    most = max(MOST_REMOVALS, REMOVALS_PER_SHELF * plan.stock.size)
    with contextlib.suppress(InputError):  # Too large to simulate.
        return downtime_by_batch(result.case, plan, result.evaluation, removals=REMOVALS, most_removals=most, stop=stop)
    return None


def _exact(result: Result, plan: Solution) -> list[float | None]:
    """Return the exact availability of the fleet, unless the headline tells of it, and that for each minimum."""
    minima: list[float | None] = [None] * len(plan.model.minima)
    with contextlib.suppress(InputError):  # Its pipelines are too long.
        exact = replace(plan, formula="exact")
        minima = [float(exact.group_availability @ minimum.weights) for minimum in plan.model.minima]
    return [None if shortfall(result) else result.exact_availability, *minima]


def _shortfalls(result: Result, plan: Solution, simulated: Floats | None) -> Iterator[tuple[float, str]]:
    """Yield, for the fleet and each minimum with too much downtime, how many times too much and a sentence.

    A short run says little about a busy queue, whose tail `exact` comes close to. Other faults show only in the run.
    """
    fleet = Minimum("of the fleet", plan.model.group_share, 0.0 if result.has_budget else result.target)
    drained = with_lenders_drained(plan) if result.evaluation.loans else plan
    for promise, exact in zip((fleet, *plan.model.minima), _exact(result, plan), strict=True):
        calculated = float(plan.group_availability @ promise.weights)
        # A plan that the user gave may be under its target by any measure, which is no fault of the formulas.
        allowed = (1 + MOST_SHORTFALL) * (1 - min(promise.least, calculated))
        most = max(min(allowed, (1 + MOST_EXCESS) * (1 - calculated)), NO_DOWNTIME)
        with_drain = 1 - float(drained.group_availability @ promise.weights)
        if with_drain > max((1 + MOST_EXCESS) * (1 - calculated), allowed, NO_DOWNTIME):
            yield with_drain / most, _sentence(DRAINED, promise, calculated, with_drain, 0.0)
            continue
        if simulated is not None:
            batches = simulated @ promise.weights
            mean, error = float(batches.mean()), float(np.std(batches, ddof=1)) / math.sqrt(len(batches))
            if mean - BEYOND_DOUBT * error > most:
                yield mean / most, _sentence("In a short simulation", promise, calculated, mean, INTERVAL * error)
                continue
            if exact is not None and error < SETTLED * mean and mean + INTERVAL * error < 1 - exact:
                continue  # The simulation has fewer assumptions, and shows `exact` to be too gloomy here.
        if exact is not None and 1 - exact > most:
            yield (1 - exact) / most, _sentence("By the exact evaluation", promise, calculated, 1 - exact, 0.0)


def _sentence(how: str, promise: Minimum, calculated: float, downtime: float, half_width: float) -> str:
    """Word one shortfall, with enough decimals to tell the two availabilities apart."""
    decimals = min(8, max(2, math.ceil(-math.log10(max(downtime - (1 - calculated), 1e-12))) - 1))

    def points(share: float) -> str:
        return plain_digits(100 * share, decimals)

    found = f"{points(1 - downtime)}%" + f" ± {points(half_width)}" * (half_width > 0)
    sentence = f"{how}, the availability {shortened(promise.where)} is only {found}, not {points(calculated)}%."
    if downtime - half_width <= 1 - promise.least:
        return sentence
    aim = "minimum" if promise.location or promise.system_type else "target"
    return f"{sentence} That is under its {aim} of {percentage(promise.least)}."
