"""What a change to a plan would cost, without solving again.

Downtime is charged at the price at which the plan's own stock just gives its availability. The change is made, the
stock round it is tuned, and the rise in cost plus priced downtime stands for the extra cost at equal availability.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Floats, Ints
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.improver import completed
from lorasp.optimise.moves.decision_moves import REPAIR_TOGETHER, _polish, apply_policy, restock
from lorasp.optimise.moves.journal import mark, roll_back
from lorasp.optimise.moves.plan_search import PlanSearch


class Alternative(NamedTuple):
    extra_cost: float  # Per year.
    actions: Ints  # [L]: the component's, and MOVE where none of its units arrives.
    installs: frozenset[int]  # The resources and locations that it would begin to use, by flat index,
    their_price: float  # and their part in the extra cost.


class PricedPlan:
    def __init__(self, plan: Solution, *, stocked: bool) -> None:
        """A LORA alone is not `stocked`, and its downtime has no price."""
        self._is_stocked = stocked
        self._search = search = PlanSearch(plan.model, plan.formula)
        search.load(completed(plan), plan.stock, plan.units)
        if stocked:
            search.balance(min(max(plan.availability, 1e-6), 1 - 1e-9))
            search.tune_stock()

    def alternatives(self, component: int) -> Iterator[Alternative]:
        """The other policies for the whole network: to repair at one echelon, or to discard.

        Its assembly is treated as before, and its children choose again.
        """
        search, state, model = self._search, self._search.state, self._search.model
        now, before, start = self._ends(component), search.objective, mark(state)
        users, prices = state.installations["users"], state.installations["price"]
        is_new = (users == 0) & (prices > 0)
        actions = [REPAIR, *[REPAIR_TOGETHER] * bool(model.product.end[component] > component + 1)]
        actions += [DISCARD] * (REPAIR in now)  # To discard in another place is no other policy.
        for depth in range(model.network.depth.max() + 1) if (now != MOVE).any() else ():
            for action in actions:
                if apply_policy(state, component, 0, depth, action):
                    restock(state, component)
                    _polish(state, component, 0, depth)
                    extra, ends = search.objective - before, self._ends(component)
                    installs = np.flatnonzero(is_new & (users > 0))
                    roll_back(state, start)
                    is_other = REPAIR not in ends if action == DISCARD else (ends != now).any()
                    overloads = model.resources.pinned_units.any() and extra > search.totals["barrier"] / 2
                    if is_other and not overloads:
                        yield Alternative(extra, ends, frozenset(installs.tolist()), prices.flat[installs].sum())

    def _ends(self, component: int) -> Ints:
        routes = self._search.state.routes[component]
        return np.where(routes["failed"] > 0, routes["action"], MOVE)

    def savings_in(self, better: Model) -> Floats:
        """[F]: what each family saves in a model with other figures, under the same decisions and prices."""
        search, plan = PlanSearch(better, self._search.formula), self._search.solution()
        search.load(plan.actions, plan.stock, plan.units)
        if self._is_stocked:
            search.prices = self._search.prices
            search.set_prices()
            search.tune_stock()
        return _by_family(self._search) - _by_family(search)


def cheapest_of_each(alternatives: Sequence[Sequence[Alternative]], family: Ints) -> Iterator[Alternative | None]:
    """For each component. Other families gain from the equipment that an alternative installs, and that counts."""
    takers = [
        (family[component], found.installs, found.their_price - found.extra_cost)
        for component, own in enumerate(alternatives)
        for found in own
        if found.installs and found.their_price > found.extra_cost
    ]

    @cache
    def gains(installs: frozenset[int]) -> Floats:
        """[F], from one move each, since those within a family overlap."""
        best = np.zeros(family[-1] + 1)
        for taker, needed, gain in takers:
            if needed <= installs:
                best[taker] = max(best[taker], gain)
        return best

    def credited(found: Alternative, own: int) -> Alternative:
        others = gains(found.installs).sum() - gains(found.installs)[own]
        return found._replace(extra_cost=float(found.extra_cost - others))

    for own, found in zip(family, alternatives, strict=True):
        yield min((credited(each, own) for each in found), key=lambda each: each.extra_cost, default=None)


def _by_family(search: PlanSearch) -> Floats:
    """[F]: cost plus priced downtime, without the resources."""
    plan, model, state = search.solution(), search.model, search.state
    costs = plan.flows.variable @ model.network.copies + plan.holding_by_component.sum(axis=1)
    return np.bincount(model.product.family, costs) + state.positions["loss"] @ state.groups["price"]
