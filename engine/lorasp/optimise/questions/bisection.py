"""Closing in on a budget by bisection on the target.

Near the usual targets, a step in log-odds is a share of downtime.
"""

from __future__ import annotations

import math

from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.run import Run, Tracer
from lorasp.results.result import Progress

FINEST = 1e-4
BAND = 2.0  # From 50% to 88%, or from there to 98%.


def log_odds(availability: float) -> float:
    clipped = min(max(availability, 1e-9), 1 - 1e-12)
    return math.log(clipped / (1 - clipped))


def availability_at(odds: float) -> float:
    return 1 / (1 + math.exp(-odds))


def within_budget(
    run: Run,
    solve: Tracer,
    budget: float,
    best: Solution,
    highest: float,
    finest: float = FINEST,
    first: float | None = None,
) -> Solution:
    """Return the plan with the highest availability that `solve` finds for this cost, by bisection from `best`."""
    low, high = log_odds(best.availability), log_odds(highest) + 2 * finest
    steps = max(1.0, math.log2(max(high - low, finest) / finest))
    for step in range(3 * math.ceil(steps)):
        if high - low < 3 * finest or run.stop():
            break
        run.report(Progress(message="Finding the best availability for the budget", fraction=min(step / steps, 1.0)))
        # The first steps stay among the usual targets, which are the quickest to solve for.
        odds = min(max((low + high) / 2, high - 2 * BAND), max(low, 0.0) + BAND)
        odds = first if step == 0 and first is not None and low < first < high else odds
        solution = solve(min(availability_at(odds), highest))
        if solution and solution.cost.total <= budget:
            best, low = more_available_within(run, best, solution, budget), max(odds, log_odds(solution.availability))
        else:
            high = odds
    return best


def more_available_within(run: Run, best: Solution, other: Solution, budget: float) -> Solution:
    if other.cost.total > budget or other.availability <= best.availability:
        return best
    run.report(Progress(message="Found a plan within the budget", best=evaluation_of(other)))
    return other
