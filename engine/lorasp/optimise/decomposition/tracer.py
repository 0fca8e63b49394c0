"""Plans for many targets, or for a budget, from one set of curves. For separable cases."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Ints
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.bounded_search import BoundedSearch, as_far_as_it_goes, starting_precision
from lorasp.optimise.decomposition.branching import Branching, rounded
from lorasp.optimise.decomposition.columns import Columns
from lorasp.optimise.decomposition.losses import LossMeasure, safely
from lorasp.optimise.decomposition.marginal import ConvexCurves
from lorasp.optimise.decomposition.relaxation import RELAXATION, Program, Relaxation
from lorasp.optimise.first_plan import starting_actions
from lorasp.optimise.run import Run
from lorasp.results.result import Progress


@dataclass(frozen=True, kw_only=True)
class TracingParams:
    gap: float = 0.002  # Of a point of the frontier: less than the width of its line.
    thinning_gap: float = 0.0005  # What is asked of the curves, whose errors come on top.
    effort: int = 60_000  # No curve is refined, and each must serve all prices.
    warm_range: float = 1.5  # In the logarithm of the loss. Beyond it old columns are a burden, and the scale is off.
    lowest: float = 0.02  # Under this availability the curves need not be good.
    tops: tuple[float, ...] = (0.997, 0.99999)  # Curves up to a higher availability are longer, and seldom needed.
    # A budget's plan may have this share more loss than the best. In cost, that is often less than the usual gap,
    loss_gap: float = 0.002
    finest_gap: float = 0.1  # but we ask for no less than this share of it, which would take too long.
    nearby: float = 0.7  # Curves that were refined for one loss still serve for this share of it.
    least_gain: float = 1e-5  # A smaller share of the loss is too near to HiGHS's tolerances to be ruled out.


TRACING = TracingParams()


class CurveTracer:
    """Picks plans from given columns. It claims no bound, so it goes by their true costs."""

    def __init__(self, columns: Columns, gap: float, price: float) -> None:
        self._columns, self._master, self._gap, self.price = columns, columns.master(), gap, price
        self._master.cost_lower_bound = self._master.cost
        self._program: Program | None = None

    def __call__(self, target: float) -> Solution | None:
        """Return a cheap plan that meets the target."""
        run = self._columns.run.subrun(target)
        with as_far_as_it_goes(run):
            if (choice := self._cheapest(LossMeasure(run.model, run.fleet_target).limit, math.inf)) is not None:
                run.offer(self._columns.solution(self._master, choice))
        return run.best

    def spend(self, budget: float, best: Solution, highest: float, accuracy: float) -> Solution:
        """Return the most available plan within a budget, by bisection on the loss between `best` and `highest`."""
        master, run = self._master, self._columns.run
        ceiling, choice = budget - self._columns.fixed_cost, None
        low, high = (LossMeasure(run.model, max(end, 1e-9)).limit for end in (highest, best.availability))
        while high > low * (1 + accuracy) and not run.stop():
            limit = math.sqrt(low * high)
            if (found := self._cheapest(limit, ceiling)) is None:
                low = limit
                continue
            spent = master.spend(master.needed_for(found), ceiling)
            choice = min(found, found if spent is None else spent, key=lambda each: master.loss[each].sum())
            high = float(master.loss[choice].sum())
        plan = best if choice is None else self._columns.solution(master, choice)
        return plan if plan.cost.total <= budget and plan.availability > best.availability else best

    def _cheapest(self, limit: float, ceiling: float) -> Ints | None:
        """Return a cheap choice within this limit on loss, or None if none was found within the ceiling on cost."""
        master, stop = self._master, self._columns.run.stop
        if not len(master.installation_costs):
            found = [master.choose(np.zeros(0, dtype=bool), limit, self._gap * self._least_cost(limit))]
        elif (relaxation := self._relax(limit)) and relaxation.bound <= ceiling:
            tolerance = self._gap * (relaxation.bound + self._columns.fixed_cost)
            found = [rounded(master, relaxation, limit, tolerance)]
            upper = min(math.inf if found[0] is None else master.total(found[0]), ceiling + tolerance)
            if upper > min(relaxation.bound + tolerance, ceiling):
                Branching(master, relaxation, limit, upper, tolerance, found.append, stop).split_nodes()
        else:
            return None
        fitting = (choice for choice in found if choice is not None and master.loss[choice].sum() <= safely(limit))
        within = (choice for choice in fitting if master.total(choice) <= ceiling)
        return min(within, key=master.total, default=None)

    def _least_cost(self, limit: float) -> float:
        master = self._master
        fitting = np.where(master.loss <= limit, master.cost, np.inf)
        return float(np.minimum.reduceat(fitting, master.start[:-1]).sum()) + self._columns.fixed_cost

    def _relax(self, limit: float) -> Relaxation | None:
        """Solve the relaxation, starting from the last target's solution as long as that is near."""
        program = self._program
        if program is None or abs(math.log(limit * program.loss_scale / RELAXATION.scaled_limit)) > TRACING.warm_range:
            program = self._program = Program(self._master, limit, self.price, self._columns.run.stop)
        if relaxation := program.relax_to(limit, self.price):
            self.price = relaxation.price
        return relaxation


def curve_tracer(run: Run, highest: float) -> CurveTracer | None:
    """Return a tracer for targets up to `highest`; None on Stop, or if a family shares too many resources."""
    aside = run.subrun(highest)
    with as_far_as_it_goes(run):
        steps = run.shared(ConvexCurves).steps(starting_actions(aside), aside.fleet_target, run.stop)
        lowest = steps and steps.until(LossMeasure(run.model, min(TRACING.lowest, highest)).limit)
        price, cost = (lowest.price, lowest.cost) if lowest else (0.0, 0.0)
        precision = starting_precision(aside, steps.price if steps else 0.0, cost, TRACING.thinning_gap)
        columns = Columns(aside, replace(precision, min_price=price, effort=TRACING.effort))
        columns.build()
        if not columns.loose.any():
            return CurveTracer(columns, TRACING.gap, price)
    return None


class Bought(NamedTuple):
    plan: Solution
    is_best: bool  # It is proven that the budget buys no more availability.


def bought_for(run: Run, budget: float, least: Solution, highest: float) -> Bought | None:
    """Return the most available plan for this cost, starting from one that is within it. None as for `curve_tracer`.

    One set of curves for all targets finds it roughly. Those of a full solve, just above that, then find it closely.
    """
    if least.availability >= highest:
        return Bought(least, True)
    best, price = least, 0.0
    for top in (*(top for top in TRACING.tops if least.availability < top < highest), highest):
        run.report(Progress(message="Finding the best availability for the budget"))
        if not (tracer := curve_tracer(run, top)):
            return None
        with as_far_as_it_goes(run):
            best, price = tracer.spend(budget, best, top, TRACING.loss_gap), tracer.price
        if _with_loss(best, TRACING.nearby) < top:
            break
    while not run.stop():
        run.report(Progress(message="Found a plan within the budget", best=evaluation_of(best)))
        if (target := max(_with_loss(best, 1 - TRACING.least_gain), 1e-9)) > highest:
            return Bought(best, True)
        search = _search_at(run.subrun(target), budget, price)
        if not (better := search.run.best) or better.cost.total > budget:
            return Bought(best, (search.run.lower_bound or 0.0) > budget)
        best, top = better, min(_with_loss(better, TRACING.nearby), highest)
        gap, accuracy = (0.0, TRACING.least_gain) if search.is_small else (search.gap, TRACING.loss_gap / 10)
        with as_far_as_it_goes(run):
            if not run.stop() and not search.columns.loose.any():
                best = CurveTracer(search.columns, gap, search.price).spend(budget, best, top, accuracy)
        if not search.is_small and _with_loss(best, 1 - TRACING.loss_gap) < top:
            break
    return Bought(best, False)


def _with_loss(plan: Solution, share: float) -> float:
    """Return the availability at this share of a plan's loss, leaving its planned downtime as it is."""
    planned = math.exp(-float(plan.model.fleet.counted_planned_loss[0]))
    return planned * (plan.availability / planned) ** share


def _search_at(run: Run, budget: float, price: float) -> BoundedSearch:
    """Solve in full, to a gap in cost that is worth little availability."""
    gap, cost = run.request.gap, budget
    with as_far_as_it_goes(run):
        if steps := run.shared(ConvexCurves).steps(starting_actions(run), run.fleet_target, run.stop):
            price, cost = steps.price, min(budget, steps.cost)
    worth = TRACING.loss_gap * price * LossMeasure(run.model, run.fleet_target).limit / (cost or 1.0)
    gap = min(gap, max(worth, TRACING.finest_gap * gap))
    search = BoundedSearch(run, Columns(run, starting_precision(run, price, cost, gap)), gap, budget=budget)
    search.solve()
    return search
