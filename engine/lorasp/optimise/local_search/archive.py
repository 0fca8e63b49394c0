"""The plans that the search has passed through, and the best mix of them, cluster by cluster."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Actions, Flags, Floats, Ints, summed_by
from lorasp.optimise.local_search.column_choice import best_columns
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import PlanSearch


class _Plan(NamedTuple):
    actions: Actions
    stock: Ints
    uses: Flags  # [needs, L]
    waits: Floats  # [R, L]. A cluster's figures hold only while those of its testers stay the same.
    cost: Floats  # [clusters], without the resources.
    loss: Floats  # [clusters, G]


class EliteArchive:
    def __init__(self, search: PlanSearch) -> None:
        self._search, self._plans = search, list[_Plan]()
        product, cluster = search.model.product, search.cluster
        self._size = int(cluster.max()) + 1
        self._of_part = cluster[search.state.parts["position"]]
        self._of_need, self._of_family = cluster[search.state.needs["component"]], cluster[product.lrus]
        self._most = min(max(2, SEARCH.most_archived_shelves // search.state.shelves.size), SEARCH.most_plans)

    def add(self) -> None:
        """The search's present plan."""
        search, state = self._search, self._search.state
        cost = np.bincount(search.cluster, state.routes["variable"] @ search.model.network.copies).astype(float)
        cost += np.bincount(self._of_part, search.holding())
        loss = summed_by(self._of_family, state.losses, self._size)
        actions, stock = state.routes["action"].astype(np.int8), state.shelves["stock"].copy()
        self._plans.append(_Plan(actions, stock, search.uses(), state.installations["wait"].copy(), cost, loss))
        del self._plans[: -self._most]

    def load_best_mix(self) -> bool:
        """The cheapest mix that needs no more installations than the present plan; false if none fits the targets."""
        self.add()
        search, plans, state = self._search, self._plans, self._search.state
        installations = state.installations[state.needs["resource"]]
        is_missing = (installations["users"] == 0) & (installations["price"] > 0)
        fits = np.ones((len(plans), self._size), dtype=bool)
        for number, plan in enumerate(plans):
            is_other = np.abs(plan.waits - plans[-1].waits) > 1e-9 * plan.waits
            fits[number, self._of_need[(plan.uses & (is_missing | is_other[state.needs["resource"]])).any(axis=1)]] = (
                False
            )
        cost = np.concatenate([(plan.cost - plans[-1].cost)[own] for plan, own in zip(plans, fits, strict=True)])
        loss = np.concatenate([(plan.loss - plans[-1].loss)[own] for plan, own in zip(plans, fits, strict=True)])
        source, cluster = np.nonzero(fits)
        if (choice := best_columns(search, cluster, cost, loss)) is None:
            return False
        source, actions, stock = source[choice], plans[-1].actions.copy(), plans[-1].stock.copy()
        for number in np.unique(source).tolist():
            components, parts = source[search.cluster] == number, source[self._of_part] == number
            actions[components], stock[parts] = plans[number].actions[components], plans[number].stock[parts]
        search.load(actions, stock, search.solution().units)
        return True
