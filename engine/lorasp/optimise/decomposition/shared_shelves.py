"""The curve of an LRU with modes: several routes, each with its own decisions and children, feed one chain of shelves.

A shelf's pipeline is the sum of what each route adds there, and of the wait for the shelf above. That shelf depends on
what all routes send to it, so it has a set for each combination. Nothing is relaxed: a child still serves one shelf.
"""

from __future__ import annotations

import itertools
from functools import partial
from typing import NamedTuple

import numpy as np

from lorasp.optimise.decomposition.curves import FamilyCurveBuilder, Precision, Recursion
from lorasp.optimise.decomposition.point_sets import EMPTY_PLAN, PointSet, decided, united
from lorasp.optimise.decomposition.routes import Inflow, Opened


class _Arrival(NamedTuple):
    """What one route brings to a shelf."""

    component: int
    inflow: Inflow
    returning: float
    opened: Opened


class SharingBuilder(FamilyCurveBuilder):
    def recursion(self, family: int, precision: Precision) -> Recursion:
        product = self.model.product
        has_modes = np.count_nonzero(product.owner_family == product.owner_family[family]) > 1
        return (_SharedShelves if has_modes else Recursion)(self, family, precision)


class _SharedShelves(Recursion):
    def __init__(self, builder: FamilyCurveBuilder, family: int, precision: Precision) -> None:
        super().__init__(builder, family, precision)
        self._ways: dict[tuple[_Arrival, int], list[tuple[_Arrival | None, PointSet]]] = {}

    def plans(self) -> PointSet:
        """Return the LRU's plans. A mode's own family has nothing to choose, as its LRU's curve holds its decisions."""
        site, removals = len(self.copies) - 1, self.model.fleet_removals
        arrivals = tuple(
            _Arrival(row, Inflow(removals.item(row), 0.0, (0.0,) * site), 0.0, (None,) * (site + 1))
            for row in np.flatnonzero((self.model.product.owner == self.lru) & (removals > 0)).tolist()
        )
        return self._shelf(site, arrivals, self.shelves.owned[self.lru]) if arrivals else EMPTY_PLAN

    def _shelf(self, here: int, arrivals: tuple[_Arrival, ...], owned: float) -> PointSet:
        if (known := self._known.get(key := (here, arrivals, owned))) is None:
            demand = sum(each.inflow.failed + each.inflow.ordered for each in arrivals)
            returning, pipelines = sum(each.returning for each in arrivals), partial(self._sums, here, arrivals)
            known = self._known[key] = self._stocked(self.lru, here, demand, returning, owned, pipelines)
        return known

    def _sums(self, here: int, arrivals: tuple[_Arrival, ...], owned: float) -> PointSet:
        params, branches = self.params(self.lru, here, is_pipeline=True), []
        for ways in itertools.product(*(self._ways_of(each, here) for each in arrivals)):
            sets = [own for _, own in ways]
            if sent := tuple(upstream for upstream, _ in ways if upstream):
                sets.append(self._shelf(here - 1, sent, owned).shifted(share=self.copies[here - 1] / self.copies[here]))
            total, *others = sorted(sets, key=len)
            for other in others:
                total = self._counted(total.plus(other, params, self.effort))
            branches.append(total)
        return united(branches)

    def _ways_of(self, arrival: _Arrival, here: int) -> list[tuple[_Arrival | None, PointSet]]:
        """List what a route can ask of the shelf above, each with what it then adds here, its children included."""
        if (arrival, here) not in self._ways:
            component, branches = arrival.component, dict[_Arrival | None, list[tuple[int, PointSet]]]()
            for step in self.routes.steps(component, here, arrival.inflow):
                for opened in self._settled(component, here, step, arrival.opened):
                    upstream = _Arrival(component, step.upstream, step.returning, opened) if step.weight else None
                    own = self._after(component, here, step._replace(weight=0.0), opened, 0.0)
                    branches.setdefault(upstream, []).append((step.action, own))
            self._ways[arrival, here] = [(sent, decided((component, here), own)) for sent, own in branches.items()]
        return self._ways[arrival, here]
