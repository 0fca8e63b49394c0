"""Spares for fixed decisions on any case: the local search's counterpart of marginal analysis."""

from __future__ import annotations

import math
from functools import lru_cache, partial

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
ITERATION_CURVE_STEP = 2.5  # There are many iterations, and their curves are drawn thin.
CAREFUL_GAIN = 0.001, 0.01  # The most that careful stocking saves over quick stocking, on a large case and a small one.
RETUNE_EVERY = 3  # Points, or twice as many beyond a small case. Between them only the sites' stock follows.


class SearchStocker:
    def __init__(self, search: PlanSearch) -> None:
        self.search, self._walker = search, Walker(search, DecisionSearch(search).memory)

    def stock(
        self, actions: Actions, target: float, to_beat: float = math.inf, *, adding_testers: bool = True
    ) -> Stocked | None:
        search = self.search
        search.load_unstocked(actions)
        search.balance(target)
        if adding_testers:
            search.tune_testers()
        solution = self.recombined(archive := EliteArchive(search), target, (), quickly=True)
        if solution is None or solution.cost.total < to_beat * (1 + CAREFUL_GAIN[search.is_small]):
            plans = [solution, self.recombined(archive, target, SEARCH.short_excursions)]
            if search.is_small and plans[-1]:
                search.load(actions, plans[-1].stock, plans[-1].units, plans[-1].not_lent)
                work = sum(self._walker.rounds(SEARCH.stocking_share))
                plans += self._walker.walk(work, deciding=False, adding_testers=adding_testers)
            legal = (plan for plan in plans if plan and plan.meets(target))
            solution = min(legal, key=lambda plan: plan.cost.total, default=None)
        return None if solution is None else self.stocked(solution, ITERATION_CURVE_STEP)

    def stocked(self, solution: Solution, step: float = CURVE_STEP) -> Stocked:
        return Stocked(
            solution, math.exp(self.search.prices.levels[0]), lru_cache(1)(partial(self._curve_through, step))
        )

    def recombined(
        self, archive: EliteArchive, target: float, excursions: tuple[tuple[float, ...], ...], *, quickly: bool = False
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
        return mixed(search, archive, target, quickly=quickly)

    def _curve_through(self, factor_step: float, solution: Solution) -> tuple[Floats, Floats]:
        """Return the costs and availabilities of a plan's decisions, stocked at falling and at rising prices."""
        search, points = self.search, [(solution.cost.total, solution.availability)]
        lowest, highest = (
            min(CURVE_START, solution.availability / 2),
            max(CURVE_END, 1 - (1 - solution.availability) / 3),
        )
        is_tuned = search.formula != "exact" or search.is_small
        for factor in (1 / factor_step, factor_step):
            search.load(solution.actions, solution.stock, solution.units, solution.not_lent)
            for step in range(1, CURVE_STEPS):
                search.set_prices(factor**step)
                if is_tuned and step % (RETUNE_EVERY * (2 - search.is_small)) == 1:
                    search.tune_stock(roughly=True)
                search.track()
                points.append((search.cost, float(search.state.groups["availability"] @ search.model.group_share)))
                if not lowest < points[-1][1] < highest or search.stop():
                    break
        costs, availabilities = np.unique(points, axis=0).T
        is_better = availabilities > np.maximum.accumulate(np.append(-1.0, availabilities[:-1]))
        return costs[is_better], availabilities[is_better]


def mixed(search: PlanSearch, archive: EliteArchive, target: float, *, quickly: bool = False) -> Solution | None:
    """Return the cheapest plan found from the present one and the archive, and leave the search with it.

    Each mix is made round the plan before it, whose tangent is closer, until that gains nothing.
    """
    search.prices.hold_to(target)
    best: Solution | None = None
    for attempt in range(1 if quickly or search.is_large else SEARCH.mixes):
        archive.add()
        if not archive.load_best_mix() and attempt:
            break
        if (solution := search.fit(target, trimming=search.is_small or not quickly)) is None:
            break
        if best and solution.cost.total >= best.cost.total * (1 - SEARCH.least_gain / 10):
            best = min(best, solution, key=lambda plan: plan.cost.total)
            break
        best = solution
    return best
