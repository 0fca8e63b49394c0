"""Searching for the most available decisions, where pinned levels or locations without stock make that hard."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lorasp.model.axes import Floats
from lorasp.model.solution import Solution
from lorasp.optimise.moves.decision_search import DecisionSearch
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.runtime.running import Stop, never

AMPLE_UNITS = 3  # Times the testers that carry the load, and as many again: next to no job then waits.


def with_ample_testers(plan: Solution) -> Solution:
    if not plan.model.resources.has_queue.any():
        return plan
    resources, ample = plan.model.resources, AMPLE_UNITS * (plan.testers.units + AMPLE_UNITS)
    is_free = (plan.testers.load > 0) & (resources.pinned_units == 0)
    return replace(plan, units=is_free * np.minimum(ample, resources.max_units))


def more_available(ample: Solution, stop: Stop) -> Solution:
    """Improve a plan with ample stock by the same search as for cost, with all costs 0 and all stock fixed."""
    model = ample.model
    search, best = PlanSearch(replace(model.without_costs(), pinned_stock=ample.stock), ample.formula, stop), ample
    if search.is_quick:  # Then a stopped run still gets a plan.
        search.stop = never
    decisions, random = DecisionSearch(search), np.random.default_rng(0)
    search.prices.aim_at(0.5)
    for attempt in range(SEARCH.reach_starts if search.is_small else 1):
        drawn = (random.random(model.usable.shape) * model.usable).argmax(axis=2).astype(np.int8)
        is_kept = random.random((len(model.product.lrus), 1))[model.product.family] < 0.5 + (attempt == 0)
        search.load(np.where(is_kept & (best.actions >= 0), best.actions, drawn), ample.stock, ample.units)
        search.prices.levels[1:] = np.where(
            _shortages(best) > 0, search.prices.levels[1:] + 1, search.prices.levels[1:]
        )
        search.set_prices()
        decisions.forget()
        decisions.sweep(SEARCH.rounds)
        search.tune_stock()  # Only what is lent can change.
        found = search.solution()
        found = with_ample_testers(replace(ample, actions=found.actions, not_lent=found.not_lent, units=None))
        best = min(best, found, key=lambda plan: (len(plan.overloaded), _shortages(plan).sum(), -plan.availability))
    return best


def _shortages(plan: Solution) -> Floats:
    availability = np.nan_to_num(plan.group_availability)
    return np.array([max(0.0, minimum.least - availability @ minimum.weights) for minimum in plan.model.minima])
