"""What a change to a plan would cost, without solving again.

Downtime is charged at the price at which the plan's own stock just gives its availability. The change is made, the
stock round it is tuned, and the rise in cost plus priced downtime stands for the extra cost at equal availability.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Floats, Ints
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.improver import completed
from lorasp.optimise.moves.decision_moves import REPAIR_TOGETHER, apply_policy, polish, restock
from lorasp.optimise.moves.journal import mark, roll_back
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.moves.routes import NO_LOAD


class Alternative(NamedTuple):
    extra_cost: float  # Per year.
    traded: float  # The worth of the downtime that it saves or adds. Dear spares come in steps, and may not follow.
    actions: Ints  # [L]: the component's, and MOVE where none of its units arrives.
    installs: frozenset[int]  # The resources and locations that it would begin to use, by flat index,
    their_price: float  # and their part in the extra cost.
    hours: Floats  # The load that it adds to each installation whose number of testers is pinned or limited,
    excess: Floats  # and what then has to leave there. The extra cost does not count that yet.


class PricedPlan:
    def __init__(self, plan: Solution, *, stocked: bool) -> None:
        """A LORA alone is not `stocked`, and its downtime has no price."""
        self._is_stocked = stocked
        self._search = search = PlanSearch(plan.model, plan.formula)
        search.load(completed(plan), plan.stock, plan.units, plan.not_lent)
        if stocked:
            search.balance(min(max(plan.availability, 1e-6), 1 - 1e-9))
            search.tune_stock()
        self._capped = np.flatnonzero(plan.model.resources.can_fill_up)
        self._load, self._waiting = self._at_capped("load"), self._at_capped("further_cost")
        self._capacity = self._at_capped("most_units") * self._at_capped("max_utilisation") * (1 + 1e-9)

    def _at_capped(self, field: str) -> Floats:
        return self._search.state.installations[field].flat[self._capped]

    def alternatives(self, component: int) -> Iterator[Alternative]:
        """The other policies for the whole network: to repair at one echelon, or to discard.

        Its assembly is treated as before, and its children choose again.
        """
        search, state, model = self._search, self._search.state, self._search.model
        now, before, start = self._ends(component), search.objective, mark(state)
        penalty = float(search.totals["penalty"])
        users, prices = state.installations["users"], state.installations["price"]
        is_new = (users == 0) & (prices > 0)
        actions = [REPAIR, *[REPAIR_TOGETHER] * bool(model.product.end[component] > component + 1)]
        actions += [DISCARD] * (REPAIR in now)  # To discard in another place is no other policy.
        for depth in range(model.network.depth.max() + 1) if (now != MOVE).any() else ():
            for action in actions:
                if apply_policy(state, component, 0, depth, action):
                    restock(state, component)
                    polish(state, component, 0, depth)
                    extra, ends = search.objective - before, self._ends(component)
                    traded = abs(float(search.totals["penalty"]) - penalty)
                    installs = np.flatnonzero(is_new & (users > 0))
                    load, waiting = self._at_capped("load"), self._at_capped("further_cost")
                    roll_back(state, start)
                    if REPAIR not in ends if action == DISCARD else (ends != now).any():
                        # The search deters an overload by a prohibitive cost, which is no estimate.
                        extra -= (waiting - self._waiting)[np.maximum(load, self._load) > self._capacity].sum()
                        excess = (load - np.maximum(self._capacity, self._load)).clip(0)
                        equipment = frozenset(installs.tolist()), prices.flat[installs].sum()
                        yield Alternative(extra, traded, ends, *equipment, load - self._load, excess)

    def _ends(self, component: int) -> Ints:
        routes = self._search.state.routes[component]
        return np.where(routes["failed"] > 0, routes["action"], MOVE)

    def savings_in(self, better: Model) -> Floats:
        """[F]: what each family saves in a model with other figures, under the same decisions and prices."""
        search, plan = PlanSearch(better, self._search.formula), self._search.solution()
        search.load(plan.actions, plan.stock, plan.units, plan.not_lent)
        if self._is_stocked:
            search.prices = self._search.prices
            search.set_prices()
            search.tune_stock()
        return _by_family(self._search) - _by_family(search)


def ranked(alternatives: Sequence[Sequence[Alternative]], family: Ints) -> Iterator[list[Alternative]]:
    """For each component, the cheapest first, with what each means for the other families.

    They gain from the equipment that it installs, and have to make room for its hours on a tester that is full.
    """
    takers = [
        (family[component], found.installs, found.their_price - found.extra_cost)
        for component, own in enumerate(alternatives)
        for found in own
        if found.installs and found.their_price > found.extra_cost and not found.excess.any()
    ]

    @cache
    def gains(installs: frozenset[int]) -> Floats:
        """[F], from one move each, since those within a family overlap."""
        best = np.zeros(family[-1] + 1)
        for taker, needed, gain in takers:
            if needed <= installs:
                best[taker] = max(best[taker], gain)
        return best

    @cache
    def leavers(tester: int) -> list[_Leaver]:
        each = (
            _Leaver(max(found.extra_cost, 0.0), -found.hours[tester], family[component])
            for component, own in enumerate(alternatives)
            for found in own
            if found.hours[tester] < -NO_LOAD and not found.excess.any()
        )
        return sorted(each, key=lambda leaver: leaver.cost / leaver.hours)

    def in_full(found: Alternative, own: int) -> Alternative:
        others = gains(found.installs).sum() - gains(found.installs)[own]
        room = sum(_cost_of_room(leavers(at), found.excess[at], own) for at in np.flatnonzero(found.excess).tolist())
        return found._replace(extra_cost=float(found.extra_cost - others + room))

    for own, found in zip(family, alternatives, strict=True):
        possible = (each for each in (in_full(each, own) for each in found) if each.extra_cost < math.inf)
        yield sorted(possible, key=lambda each: each.extra_cost)


class _Leaver(NamedTuple):
    """An alternative that takes work off a tester."""

    cost: float
    hours: float
    family: int


def _cost_of_room(leavers: Sequence[_Leaver], hours: float, own: int) -> float:
    """Other families leave, those first that pay least for an hour. Infinite if they cannot free so many."""
    least, spent, gone = math.inf, 0.0, {own}
    for leaver in leavers:
        if spent + hours * leaver.cost / leaver.hours >= least:
            break
        if leaver.family in gone:  # Moves within a family overlap.
            continue
        if leaver.hours >= hours:  # It would do, but smaller ones may do for less.
            least = min(least, spent + leaver.cost)
        else:
            spent, hours = spent + leaver.cost, hours - leaver.hours
            gone.add(leaver.family)
    return least


def _by_family(search: PlanSearch) -> Floats:
    """[F]: cost plus priced downtime, without the resources."""
    plan, model, state = search.solution(), search.model, search.state
    costs = plan.variable_by_component + plan.holding_by_component.sum(axis=1)
    return np.bincount(model.product.family, costs) + state.losses @ state.groups["price"]
