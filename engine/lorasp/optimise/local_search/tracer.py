"""Good plans for many targets in a row, each from the plan and prices of the nearest one before it."""

from __future__ import annotations

import math
import weakref
from typing import NamedTuple

from lorasp.model.axes import Floats
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.local_search.stocker import mixed
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.run import Run


class _Known(NamedTuple):
    loss: float
    plan: Solution
    levels: Floats
    site_weight: Floats
    gap: float  # The share of its cost by which it lies above what the prices promise.


class SearchTracer:
    """Finds a plan for each target. Stock follows every target, and decisions a large change in the prices."""

    def __init__(self, run: Run, improver: Improver) -> None:
        """Refer to the run weakly, since it may keep this tracer, and a circle would keep the search's memory."""
        self._run: Run = run.parent or weakref.proxy(run)
        self.improver, self._known, improver.search.stop = improver, list[_Known](), run.stop
        self._held: _Known | None = None  # The known plan whose decisions the search holds.
        self._swept_at = improver.search.prices.levels[0]
        if run.best:
            self._note(run.best, 0.0)
            self._held = None

    def roughly(self, target: float) -> Solution | None:
        """Return a plan for a target from the prices and one mix alone."""
        return self(target, care=0.0)

    def __call__(self, target: float, care: float = 1.0) -> Solution | None:
        improver, search, point = self.improver, self.improver.search, self._run.subrun(target)
        if not self._known:
            improver.start(point)
        elif (nearest := self._nearest(target)) is not self._held:
            improver.load(nearest.plan)
            search.prices.levels, search.prices.site_weight = nearest.levels.copy(), nearest.site_weight.copy()
            search.prices.hold_to(math.exp(-math.exp(nearest.loss)))
            self._swept_at = nearest.levels[0]
        search.balance(target, steps=SEARCH.tracing_steps * (1 + search.is_small))
        moved = abs(search.prices.levels[0] - self._swept_at)
        if improver.deciding and not moved < (SEARCH.small_sweep_after if search.is_small else SEARCH.sweep_after):
            improver.decisions.sweep(1)
            improver.decisions.move_installations()
            search.tune_testers()
            search.balance(target, steps=SEARCH.tracing_steps)
            self._swept_at = search.prices.levels[0]
        search.set_prices()
        search.tune_stock()
        floor = search.cost - search.prices.slack(search.group_losses)
        point.offer(mixed(search, improver.archive, target, quickly=True))
        if point.best is None and not self._run.stop():  # The decisions so far cannot reach it.
            improver.start(point)
            improver.descend(point, 1)
            point.offer(mixed(search, improver.archive, target, quickly=True))
        point.offer(point.found.cheapest_for(target))
        if care:
            improver.refit(point, 1 - floor / (point.cost or 1.0), care)
        if point.best:
            self._note(point.best, 1 - floor / (point.cost or 1.0))
        return point.best

    def refit(self, target: float, care: float = 1.0) -> Solution | None:
        """Try again for a target, from what has been found on both sides of it since."""
        prices, point = self.improver.search.prices, self._run.subrun(target)
        if not self._known:
            return self(target)
        nearest = self._nearest(target)
        prices.levels, prices.site_weight, self._held = nearest.levels.copy(), nearest.site_weight.copy(), None
        self.improver.search.set_prices()
        self.improver.refit(point, nearest.gap, care)
        return point.best

    @property
    def frontier_care(self) -> float:
        fewness = (SEARCH.few_components / len(self.improver.model.product)) ** 2 * self.improver.search.is_compact
        return min(max(fewness, 1.0), SEARCH.most_care)

    def _nearest(self, target: float) -> _Known:
        loss = math.log(-math.log(target))
        return min(self._known, key=lambda known: abs(known.loss - loss))

    def _note(self, plan: Solution, gap: float) -> None:
        prices = self.improver.search.prices
        loss = math.log(-math.log(min(max(plan.availability, 1e-300), 1 - 1e-16)))
        self._held = _Known(loss, plan, prices.levels.copy(), prices.site_weight.copy(), gap)
        self._known.append(self._held)
