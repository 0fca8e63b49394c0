"""Spares for fixed decisions on any case: the local search's counterpart of marginal analysis."""

from __future__ import annotations

import math

import numpy as np

from lorasp.model.axes import Actions, Floats
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.archive import EliteArchive
from lorasp.optimise.local_search.walker import Walker
from lorasp.optimise.moves.decision_search import DecisionSearch
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.stocked import Stocked

CURVE_START, CURVE_END = 0.02, 0.998  # The availabilities that a chart shows.
CURVE_STEP, CURVE_STEPS = 1.45, 30  # The price's factor from point to point, and the most points either way.
RETUNE_EVERY = 3  # Points, or twice as many on a large case. Between them only the sites' stock follows.


class SearchStocker:
    def __init__(self, search: PlanSearch) -> None:
        self.search, self._walker = search, Walker(search, DecisionSearch(search).memory)

    def stock(self, actions: Actions, target: float, *, adding_testers: bool = True) -> Stocked | None:
        search = self.search
        search.load_unstocked(actions)
        search.balance(target)
        if adding_testers:
            search.tune_testers()
        solution = self.recombined(EliteArchive(search), target, SEARCH.short_excursions)
        if solution and search.is_small:
            search.load(solution.actions, solution.stock, solution.units)
            plans = self._walker.walk(SEARCH.walk_work // 20, deciding=False, adding_testers=adding_testers)
            solution = min(
                [solution, *(plan for plan in plans if plan.meets(target))], key=lambda plan: plan.cost.total
            )
        return None if solution is None else self.stocked(solution)

    def stocked(self, solution: Solution) -> Stocked:
        return Stocked(solution, math.exp(self.search.prices.levels[0]), self._curve_through)

    def recombined(
        self, archive: EliteArchive, target: float, excursions: tuple[tuple[float, ...], ...]
    ) -> Solution | None:
        """Tune the stock to prices round the present ones, and fit the best mix of all plans seen to the target."""
        search = self.search
        search.set_prices()
        search.tune_stock()
        archive.add()
        for factors in excursions:
            with search.tentatively():
                for factor in () if search.stop() else factors:
                    search.set_prices(factor)
                    search.tune_stock()
                    archive.add()
        return mixed(search, archive, target)

    def _curve_through(self, solution: Solution) -> tuple[Floats, Floats]:
        """The stock at falling prices, and at rising ones."""
        search, points = self.search, [(solution.cost.total, solution.availability)]
        lowest, highest = (
            min(CURVE_START, solution.availability / 2),
            max(CURVE_END, 1 - (1 - solution.availability) / 3),
        )
        is_tuned = search.formula != "exact" or search.is_small
        for factor in (1 / CURVE_STEP, CURVE_STEP):
            search.load(solution.actions, solution.stock, solution.units)
            for step in range(1, CURVE_STEPS):
                search.set_prices(factor**step)
                if is_tuned and step % (RETUNE_EVERY * (1 + search.is_large)) == 1:
                    search.tune_stock(roughly=True)
                search.track()
                points.append((search.cost, float(search.state.groups["availability"] @ search.model.group_share)))
                if not lowest < points[-1][1] < highest or search.stop():
                    break
        costs, availabilities = np.unique(points, axis=0).T
        is_better = availabilities > np.maximum.accumulate(np.append(-1.0, availabilities[:-1]))
        return costs[is_better], availabilities[is_better]


def mixed(search: PlanSearch, archive: EliteArchive, target: float, *, quickly: bool = False) -> Solution | None:
    """The cheapest plan found from the present one and the archive. The search is left with it, if there is any.

    Each mix is made round the plan before it, whose tangent is closer, until that gains nothing.
    """
    search.prices.hold_to(target)
    best: Solution | None = None
    for attempt in range(1 if quickly or search.is_large else SEARCH.mixes):
        if not archive.load_best_mix() and attempt:
            break
        if (solution := search.fit(target, trimming=search.is_small or not quickly)) is None:
            break
        if best and solution.cost.total >= best.cost.total * (1 - SEARCH.least_gain / 10):
            best = min(best, solution, key=lambda plan: plan.cost.total)
            break
        best = solution
    return best
