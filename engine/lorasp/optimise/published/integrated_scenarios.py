"""Trying every scenario of where the shared resources stand, for one price of a backorder.

A table holds a cost for each scenario of some installations (a resource at an echelon), with one axis of two for each.
They are settled in the reverse of the decomposition's order, so groups that it parts never share a table.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Flags, Floats
from lorasp.optimise.decomposition.curves import Curve
from lorasp.optimise.published.integrated_graph import decompose

Installation = tuple[int, int]  # (resource, location)


@dataclass(frozen=True, kw_only=True)
class IntegratedParams:
    most_tried: int = 2**25  # Table entries of eight bytes, worked out at each of some twenty prices.
    most_splits: int = 500  # Of a family's curves by scenario, over all families; each builds them twice.
    cap_over_price: float = 4.0  # The price of a unit of loss is seldom higher than this, over the first plan's.
    cap_growth: float = 8.0  # If it is, the curves are built again.
    curves_share: float = 0.7  # Of the time, for the progress bar.


INTEGRATED = IntegratedParams()


class _Table(NamedTuple):
    places: tuple[int, ...]  # Rising, in `Scenarios.installations`.
    costs: Floats


class Scenarios:
    """The scenarios to try. `needs` lists for each family the installations that some plan of it may need."""

    def __init__(self, needs: Sequence[set[Installation]], installation_cost: Floats) -> None:
        of_resource: dict[int, set[Installation]] = defaultdict(set)
        for installation in (each for own in needs for each in own):
            of_resource[installation[0]].add(installation)
        groups = decompose(
            {resource: 2 ** len(own) for resource, own in of_resource.items()},
            ([resource for resource, _ in own] for own in needs),
        )
        self.count = sum(group.scenarios for group in groups)
        order = [resource for group in groups for resource in group.order]
        self.installations = [each for resource in order for each in sorted(of_resource[resource])]
        self.installation_costs = np.array([installation_cost[each] for each in self.installations])
        self._place = {each: place for place, each in enumerate(self.installations)}
        self.needs = [sorted(own, key=self._place.__getitem__) for own in needs]

    def tried(self) -> int:
        """Count the entries of all tables. A subproblem that a fixed resource does not touch is solved only once."""
        waiting: dict[int, set[int]] = defaultdict(set)
        for places in ({self._place[each] for each in own} for own in self.needs if own):
            waiting[max(places)] |= places
        entries = sum(2 ** len(own) for own in self.needs)
        for last in reversed(range(len(self.installations))):
            entries += 2 ** len(waiting[last])
            if rest := waiting.pop(last) - {last}:
                waiting[max(rest)] |= rest
        return entries

    def best_rows(self, curves: Sequence[Curve], price: float) -> list[int]:
        """Return one point of each curve, least in cost, installations and priced backorders together."""
        values = [curve.cost + price * curve.backorders for curve in curves]
        installed = self._best_scenario([self._table(*pair) for pair in zip(curves, values, strict=True)])
        rows = []
        for curve, value in zip(curves, values, strict=True):
            lacking = sum(1 << bit for bit, each in enumerate(curve.installations) if not installed[self._place[each]])
            rows.append(int(np.where(curve.mask & lacking, np.inf, value).argmin()))
        return rows

    def _table(self, curve: Curve, values: Floats) -> _Table:
        needed = int(np.bitwise_or.reduce(curve.mask))
        bits = sorted((self._place[each], bit) for bit, each in enumerate(curve.installations) if needed >> bit & 1)
        if not bits:
            return _Table((), values)
        costs = np.full((2,) * len(bits), np.inf)
        np.minimum.at(costs, tuple(curve.mask >> bit & 1 for _, bit in bits), values)
        for axis in range(len(bits)):  # A plan is also open to every scenario with more installations.
            halves = costs.reshape(2**axis, 2, -1)
            np.minimum(halves[:, 0], halves[:, 1], out=halves[:, 1])
        return _Table(tuple(place for place, _ in bits), costs)

    def _best_scenario(self, tables: Sequence[_Table]) -> Flags:
        waiting: dict[int, list[_Table]] = defaultdict(list)
        for table in tables:
            if table.places:
                waiting[table.places[-1]].append(table)
        settled = []
        for last in reversed(range(len(self.installations))):
            if last not in waiting:
                continue
            places = sorted({place for table in waiting[last] for place in table.places})
            costs = np.array([0.0, self.installation_costs[last]])
            for table in sorted(waiting.pop(last), key=lambda table: len(table.places)):
                costs = costs + table.costs.reshape([1 + (place in table.places) for place in places])
            settled.append((last, places[:-1], costs[..., 1] < costs[..., 0]))
            if len(places) > 1:
                waiting[places[-2]].append(_Table(tuple(places[:-1]), np.minimum(costs[..., 0], costs[..., 1])))
        installed = np.zeros(len(self.installations), dtype=np.int64)
        for place, others, pays in reversed(settled):
            installed[place] = pays[tuple(installed[others])]
        return installed > 0
