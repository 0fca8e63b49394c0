"""The cheapest plans across availabilities: the frontier, and the best plan for a budget."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from lorasp.methods.columns import Columns
from lorasp.methods.first_plan import first_plan
from lorasp.methods.improving import Improver, completed
from lorasp.methods.master import Master
from lorasp.methods.plain import PlainSearch, starting_precision
from lorasp.methods.relaxation import relax
from lorasp.methods.result import FrontierPoint, Progress
from lorasp.methods.run import Run
from lorasp.spares.evaluation import Solution
from lorasp.spares.search.plan_search import PlanSearch

Tracer: TypeAlias = Callable[[float], Solution | None]  # A cheap plan for a target, quickly.

POINTS = 48
TOP = 0.997
BAND = 2.0  # In log-odds.
FINEST = 1e-4  # Likewise.
TRACING_GAP = 0.003
TRACING_EFFORT = 150_000
POINT_WORK = 2_000_000


def tracer(run: Run, highest: float) -> Tracer:
    """For targets up to `highest`. On a plain case one set of curves serves a whole band of targets."""
    searching = _searching_tracer(run)
    if not run.model.is_plain:
        return searching

    @lru_cache(maxsize=2)
    def band(number: int) -> tuple[Columns, Master] | None:
        aside = run.aside(min(_availability(number * BAND), highest))
        if not (first := first_plan(aside, aside.stocker(), aside.chain_target)):
            return None
        columns = Columns(aside, replace(starting_precision(aside, first, TRACING_GAP / 10), effort=TRACING_EFFORT))
        if not (master := columns.build()):
            return None
        master.floor = master.cost  # No bound is claimed, so what thinning lost need not be searched for.
        return columns, master

    def chosen(target: float) -> Solution | None:
        point = run.aside(target)
        if built := band(math.ceil(_odds(target) / BAND)):
            columns, master = built
            search = PlainSearch(point, columns, TRACING_GAP, proving=False)
            if relaxation := relax(master, search.limit, columns.precision.price_cap / 5):
                search.finish(master, relaxation)
        if not run.stop() and (not built or point.best is None or built[0].loose.any()):
            point.offer(searching(target), "")
        return point.best

    return chosen


def _searching_tracer(run: Run) -> Tracer:
    """Each target is searched from the known plan nearest to it."""
    known = [run.best] if run.best else []
    search: PlanSearch | None = None

    def searched(target: float) -> Solution | None:
        nonlocal search
        search = search or PlanSearch(run.model, run.formula)
        point = run.aside(target)
        nearest = min(known, key=lambda plan: abs(_odds(plan.availability) - _odds(target)), default=None)
        improver = Improver(point, search)
        stocked = nearest and search.stock(completed(nearest), target)
        if stocked := stocked or first_plan(point, search, target):
            point.offer(stocked.solution, "")
            improver.improve(stocked.solution, POINT_WORK)
            improver.shake(POINT_WORK // 10)
        known.extend([point.best] if point.best else [])
        return point.best

    return searched


def _odds(availability: float) -> float:
    """The log-odds, in which the frontier's points are evenly spaced."""
    clipped = min(max(availability, 1e-9), 1 - 1e-12)
    return math.log(clipped / (1 - clipped))


def _availability(odds: float) -> float:
    return 1 / (1 + math.exp(-odds))


def trace_frontier(run: Run, cheapest: Solution, reachable: float) -> None:
    """Report points outwards from the run's own target; `cheapest` has no spares but the pinned ones."""

    def report(solution: Solution | None, fraction: float) -> None:
        if solution and solution.meets(0.0):
            point = FrontierPoint(solution.cost.total, solution.availability, solution.plan(), solution.resources())
            run.report(Progress(message="Tracing the frontier", fraction=fraction, point=point))
            if run.request.method == "joint" and run.request.budget is None:
                run.offer(solution, "Found a cheaper plan")

    report(cheapest, 0.0)
    if run.request.method == "joint":
        report(run.best, 0.0)
    highest = min(max(TOP, 1 - (1 - run.target) / 3), reachable)
    lowest = max(
        cheapest.availability,
        min(0.02, highest / 10),
        run.model.network.min_availability.min(where=run.model.network.systems > 0, initial=1),
    )
    if lowest >= highest:
        report(tracer(run, highest)(highest) if highest > cheapest.availability else None, 1.0)
        return
    solve = tracer(run, highest)
    targets = [min(_availability(odds), highest) for odds in np.linspace(_odds(lowest), _odds(highest), POINTS)]
    order = [t for t in targets if t > run.target] + [t for t in reversed(targets) if t <= run.target]
    met = (0.0, 0.0)  # A plan found for one target is the plan for all up to its own availability.
    for number, target in enumerate(order, start=1):
        if run.stop():
            return
        if not met[0] <= target <= met[1] and (solution := solve(target)):
            met = (target, solution.availability)
            report(solution, number / len(order))


def within_budget(run: Run, solve: Tracer, budget: float, best: Solution, highest: float) -> Solution:
    """The plan with the highest availability that `solve` finds for this cost, by bisection from `best`."""
    low, high = _odds(best.availability), _odds(highest) + 2 * FINEST
    for step in range(40):
        if high - low < 3 * FINEST or run.stop():
            break
        run.report(Progress(message="Finding the best availability for the budget", fraction=min(step / 18, 1.0)))
        # The first steps stay among the usual targets, which are the quickest to solve for.
        odds = min(max((low + high) / 2, high - 2 * BAND), max(low, 0.0) + BAND)
        solution = solve(min(_availability(odds), highest))
        if solution and solution.cost.total <= budget:
            best, low = solution, max(odds, _odds(solution.availability))
            run.report(Progress(message="Found a plan within the budget", best=solution.evaluation()))
        else:
            high = odds
    return best
