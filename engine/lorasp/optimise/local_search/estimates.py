"""What a change to a plan would cost, without solving again.

Downtime is charged at the price at which the plan's own stock just gives its availability. The change is made, the
stock round it is tuned, and the rise in cost plus priced downtime stands for the extra cost at equal availability.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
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

ROOM_STEPS = 4_000  # Of a tester's hours. Rounding those of 300 families then adds up to some 0.1% of them.


class Alternative(NamedTuple):
    extra_cost: float  # Per year.
    traded: float  # The worth of the downtime that it saves or adds. Dear spares come in steps, and may not follow.
    actions: Ints  # [L]: the component's, and MOVE where none of its units arrives.
    installs: frozenset[int]  # The resources and locations that it would begin to use, by flat index,
    equipment: float  # and their share of the extra cost.
    hours: Floats  # The load that it adds to each installation whose number of testers is pinned or limited.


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
        self.free_hours = (self._capacity - self._load).clip(NO_LOAD)  # Like an alternative's `hours`.

    def _at_capped(self, field: str) -> Floats:
        return self._search.state.installations[field].flat[self._capped]

    def alternatives(self, component: int) -> Iterator[Alternative]:
        """Yield a component's other policies for the whole network: to repair at one echelon, or to discard.

        Its assembly is treated as before, and its children choose again.
        """
        search, state, model = self._search, self._search.state, self._search.model
        now, before, start = self._ends(component), search.objective, mark(state)
        penalty = float(search.totals["penalty"])
        users, first_costs = state.installations["users"], state.installations["first_cost"]
        is_new = (users == 0) & (first_costs > 0)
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
                        equipment = frozenset(installs.tolist()), first_costs.flat[installs].sum()
                        yield Alternative(extra, traded, ends, *equipment, load - self._load)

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


def ranked(alternatives: Sequence[Sequence[Alternative]], family: Ints, free: Floats) -> Iterator[list[Alternative]]:
    """Yield each component's alternatives, the cheapest first, with what each means for the other families.

    They gain from the equipment that it installs, and on a tester that is full they make room for its hours or take up
    those that it leaves. Each tester has so many hours `free`.
    """
    every = [(own, found) for own, its in zip(family.tolist(), alternatives, strict=True) for found in its]
    is_full = np.any([free < 0, *(found.hours > free for _, found in every)], axis=0)
    takers = [
        (own, found.installs, found.equipment - found.extra_cost)
        for own, found in every
        if found.installs and found.equipment > found.extra_cost and not (found.hours > free).any()
    ]

    @cache
    def gains(installs: frozenset[int]) -> Floats:
        """[F]: what each family gains from these installations, by one move, since a family's moves overlap."""
        best = np.zeros(family[-1] + 1)
        for taker, needed, gain in takers:
            if needed <= installs:
                best[taker] = max(best[taker], gain)
        return best

    @cache
    def room(tester: int) -> _Room:
        is_other = np.arange(len(free)) != tester
        moves = [
            (own, found.hours[tester], found.extra_cost)
            for own, found in every
            if abs(found.hours[tester]) > NO_LOAD and not (found.hours > free)[is_other].any()
        ]
        return _Room(moves, free[tester])

    def in_full(found: Alternative, own: int) -> Alternative:
        others = gains(found.installs).sum() - gains(found.installs)[own]
        touched = np.flatnonzero(is_full & (np.abs(found.hours) > NO_LOAD)).tolist()
        for_room = sum(room(tester).cost(own, found.hours[tester]) for tester in touched)
        return found._replace(extra_cost=float(found.extra_cost - others + for_room))

    for own, found in zip(family, alternatives, strict=True):
        possible = (each for each in (in_full(each, own) for each in found) if each.extra_cost < math.inf)
        yield sorted(possible, key=lambda each: each.extra_cost)


class _Room:
    """A full tester as a knapsack: each family can make one move that adds hours to it, or takes some off."""

    def __init__(self, moves: Sequence[tuple[int, float, float]], free: float) -> None:
        """Each move is a family, its hours and its cost."""
        leaving: dict[int, float] = {}
        for family, hours, _ in moves:
            leaving[family] = max(leaving.get(family, 0.0), -hours)
        self._step = max(free + sum(leaving.values()), NO_LOAD) / ROOM_STEPS
        # Sizes count from a family's least, and so `_left` is the room that is left when all have gone that can.
        self._staying = {family: round(hours / self._step) for family, hours in leaving.items()}
        self._left = int(free / self._step) + sum(self._staying.values())
        options = {family: [(size, 0.0)] for family, size in self._staying.items()}
        for family, hours, cost in moves:
            options[family].append((self._staying[family] + round(hours / self._step), cost))
        self._number = {family: number for number, family in enumerate(options)}
        nothing = np.zeros(self._left + 1)
        self._before = list(accumulate(options.values(), _with_one_of, initial=nothing))
        self._after = list(accumulate(reversed(options.values()), _with_one_of, initial=nothing))[::-1]

    def cost(self, family: int, hours: float) -> float:
        """Return what these further hours of one family cost the others; infinite if they cannot make room.

        The plan is taken to use the tester at its best already, so a gain that the estimates see anyway does not count.
        """
        number = self._number.get(family, len(self._number))
        before, after = self._before[number], self._after[min(number + 1, len(self._number))]
        left = min(self._left - self._staying.get(family, 0) - round(hours / self._step), self._left)
        return float((before[: left + 1] + after[left::-1]).min() - self._before[-1][-1]) if left >= 0 else math.inf


def _with_one_of(least: Floats, options: Sequence[tuple[int, float]]) -> Floats:
    """Return the least cost within each size, when one of these sizes and costs is added."""
    extended = np.full(len(least), np.inf)
    for size, cost in options:
        if size < len(least):
            np.minimum(extended[size:], least[: len(least) - size] + cost, out=extended[size:])
    return extended


def _by_family(search: PlanSearch) -> Floats:
    """[F]: cost plus priced downtime, without the resources."""
    plan, model, state = search.solution(), search.model, search.state
    costs = plan.variable_by_component + plan.holding_by_component.sum(axis=1)
    return np.bincount(model.product.family, costs) + state.losses @ state.groups["price"]
