"""Random walks from the plan of a small case, side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from lorasp.model.solution import Solution
from lorasp.optimise.moves.decision_moves import Memory
from lorasp.optimise.moves.params import SEARCH, WALK
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.moves.random_walk import Cash, Walk, walk
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.state import copy_plan, empty_state

NO_LIMIT = Cash()


class Walker:
    def __init__(self, search: PlanSearch, memory: Callable[[], Memory]) -> None:
        self._search, self._memory, self._seed = search, memory, 0

    @cached_property
    def _states(self) -> list[State]:
        return [empty_state(self._search.model, self._search.formula) for _ in range(SEARCH.walks)]

    def rounds(self, share: float) -> Iterator[int]:
        """Yield the work of each round, for this share of the usual work in all, until the search must stop."""
        work = int(share * min(SEARCH.walk_work, SEARCH.walk_work_per_shelf * self._search.state.shelves.size))
        count = math.ceil(work / SEARCH.work_of_round)
        return (work // count for _ in range(count) if not self._search.stop())

    def walk(self, work: int, *, deciding: bool, adding_testers: bool = True, cash: Cash = NO_LIMIT) -> list[Solution]:
        """Return the better plans found from the one that the search is tracking, which stays as it is."""
        search, calls = self._search, []
        for state in self._states:
            copy_plan(search.state, state)
            state.totals["random"] = self._seed = (self._seed + 0x9E3779B97F4A7C15) % 2**64
            known = search.prices.targets
            effects = np.full((2 * len(known.worth), known.effects.shape[1]), np.nan)
            targets = known._replace(gaps=known.gaps.copy(), worth=known.worth.copy(), effects=effects)
            own = Walk(
                work=work,
                params=WALK,
                has_queues=search.has_queues,
                may_decide=deciding,
                may_add_testers=adding_testers,
                cash=cash,
                part_prices=search.model.product.price,
                extra_units=state.installations["extra_units"].flatten(),
                saved=np.empty((2, *effects.shape)),
            )
            calls.append(partial(walk, state, targets, own, self._memory()))
        search.side_by_side(calls, self._states)
        return [search.solution(state) for state in self._states if _differ(state, search.state)]


def _differ(one: State, other: State) -> bool:
    return not (
        np.array_equal(one.losses, other.losses) and np.array_equal(one.routes["action"], other.routes["action"])
    )
