"""The cheapest plans across availabilities."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from lorasp.case.plan import Decision, Stock
from lorasp.model.evaluation_rows import RowMakers, plan_of, purchases_of, resources_of
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.joint import joint
from lorasp.optimise.local_search.tracer import SearchTracer
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.questions.bisection import availability_at, log_odds, more_available_within
from lorasp.optimise.questions.tracers import tracer
from lorasp.optimise.reach import highest_target
from lorasp.optimise.run import Run, Tracer
from lorasp.results.evaluation import cash_for
from lorasp.results.result import FrontierPoint, Progress

POINTS = 48  # Evenly spaced in the log-odds of availability.
SEARCHED_POINTS = 36  # Where the local search traces them, each takes some tens of milliseconds.
SMOOTH_POINTS = 32  # Enough for a large case, whose many small steps leave no corners.
LEAST_GAIN = 1e-6  # Of a point's cost, for another to take its place.
BOTTOM, TOP = 0.02, 0.997  # Of what is reachable. Beyond these the curve is all but flat, or all but upright.


def cheapest_plan(run: Run) -> Solution:
    """Return the LORA's decisions, with no spares but the pinned ones."""
    from lorasp.optimise.lora.program import LoraProgram  # PuLP is slow to import.
    from lorasp.optimise.published.testers import solve_with_testers

    actions = solve_with_testers(run, LoraProgram(run.model), None, None).actions
    return Solution(run.model, actions, np.maximum(run.model.fixed_stock, 0), run.formula)


def point_of(solution: Solution, formula: str, rows: RowMakers = (Decision, Stock)) -> FrontierPoint:
    shown = solution if formula == solution.formula else replace(solution, formula=formula)
    cash = cash_for(purchases_of(shown))
    return FrontierPoint(shown.cost.total, shown.availability, plan_of(shown, rows), resources_of(shown), cash=cash)


def trace_frontier(run: Run, formula: str) -> None:
    """Report points outwards from the run's own target, evaluated by this formula."""
    cheapest = cheapest_plan(run)
    rows, shown = (cache(Decision), cache(Stock)), list[tuple[float, float]]()

    def report(solution: Solution | None, fraction: float) -> None:
        if solution and solution.meets(0.0) and (solution.availability, solution.cost.total) not in shown:
            shown.append((solution.availability, solution.cost.total))
            point = point_of(solution, formula, rows)
            run.report(Progress(message="Tracing the frontier", fraction=fraction, point=point))
            _offer(run, solution)

    report(cheapest, 0.0)
    if run.request.method == "joint" and run.request.spares_budget is None:
        report(run.best, 0.0)
    lowest, highest = _range(run, cheapest)
    if lowest >= highest:
        report(tracer(run, highest)(highest) if highest > cheapest.availability else None, 1.0)
        return
    solve, again, care = tracer(run, highest), list[Tracer](), 1.0
    if isinstance(solve, SearchTracer) and solve.improver.search.is_small:
        care = solve.frontier_care
        again.append(partial(solve.refit, care=care))
        solve = partial(solve, care=care)
    if run.model.has_forced_stock and not run.stop() and (plain := solve(lowest)):  # It lifts the lowest point.
        report(plain, 0.0)
        lowest = min(plain.availability * (1 + LEAST_GAIN), highest)
    order = _targets(run, lowest, highest)
    met = (0.0, 0.0)  # A plan found for one target is the plan for all up to its own availability.
    for number, target in enumerate(order, start=1):
        if not run.stop() and not met[0] <= target <= met[1] and (solution := solve(target)):
            met = (target, solution.availability)
            report(solution, number / len(order))
    if care > 1 and not run.stop():  # Small steps up can stay with a kind of plan that a fresh start leaves behind.
        joint(run.subrun(highest))
    for plan_for in (*again, run.found.cheapest_for):
        for plan in _cheaper_plans(run, shown, plan_for):
            report(plan, 1.0)


def _range(run: Run, cheapest: Solution) -> tuple[float, float]:
    """Return the lowest and the highest availability to trace."""
    best, model = run.most_available, run.model
    unavoidable = (best.losses - best.supply_losses).sum(axis=0) + model.fleet.counted_planned_loss
    ceiling = float(np.exp(-np.nan_to_num(unavoidable)) @ model.group_share)
    highest = min(max(TOP * ceiling, ceiling - (ceiling - run.target) / 3), highest_target(run))
    least = (model.least_availabilities(0.0)[:, None] * (model.target_weights > 0)).max(axis=0).min()
    return max(np.nan_to_num(cheapest.availability), min(BOTTOM, highest / 10), least), highest


def _targets(run: Run, lowest: float, highest: float) -> list[float]:
    """Return the targets of the points, from the run's own target upwards and then downwards."""
    is_smooth = run.model.fixed_stock.size > SEARCH.small_shelves
    count = POINTS if is_separable(run.model) else SMOOTH_POINTS if is_smooth else SEARCHED_POINTS
    targets = [min(availability_at(odds), highest) for odds in np.linspace(log_odds(lowest), log_odds(highest), count)]
    return [t for t in targets if t > run.target] + [t for t in reversed(targets) if t <= run.target]


def _cheaper_plans(run: Run, shown: list[tuple[float, float]], plan_for: Tracer) -> Iterator[Solution]:
    """Try each of the points `shown` (availability and cost) again, the last first, and yield the cheaper plans."""
    for availability, cost in shown[::-1]:
        is_current = not any(other >= availability and less < cost for other, less in shown)
        if is_current and 0 < availability < highest_target(run) and not run.stop():
            plan = plan_for(availability * (1 - 1e-10))
            if plan and plan.cost.total < cost * (1 - LEAST_GAIN):
                yield plan


def _offer(run: Run, plan: Solution) -> None:
    """Keep a point of the frontier as the run's plan, if it answers the run's own question better."""
    if run.request.method != "joint" or run.best is None or plan.formula != run.best.formula:
        return
    if not run.request.has_budget:
        run.offer(plan)
    elif plan.cash <= run.cash_limit or run.request.spares_budget is None:
        run.best = more_available_within(
            run, run.best, plan, math.inf if run.request.budget is None else run.request.budget
        )
        run.target = max(run.target, run.best.availability * (1 - 1e-9))
