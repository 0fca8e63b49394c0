"""One item of a study as arrays. Times are in hours, and warehouse i also stands for the region it serves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.pooling.checks import failure_rates
from lorasp.pooling.tables import Study


class Lanes(NamedTuple):
    """The lanes between the warehouses, which all items share. Each array is [w, w]."""

    hours: Floats  # [from, to]
    cost: Floats  # [from, to]
    order: Ints  # [region, k]: the k-th warehouse that the region asks.
    least_cost: Floats  # [region, k]: of a shipment from that warehouse or any later one.


class Pool(NamedTuple):
    lanes: Lanes
    rate: Floats  # [w]: failures per hour.
    regions: Ints  # The regions whose sourcing is worked out: at least all that have demand.
    repair_hours: float
    order_ship_hours: float
    holding_cost: float  # Of one spare for a year.
    emergency_cost: float
    target: float

    @property
    def most_waiting(self) -> float:
        """The mean number of units waiting at which availability equals the target."""
        return (1 - self.target) / max(self.target, 1e-100)  # Stays finite.

    @property
    def in_repair(self) -> float:
        return float(self.rate.sum()) * self.repair_hours


def lanes_from(hours: Floats, cost: Floats) -> Lanes:
    """Order each region's warehouses: its own first, then the others by rising time, ties to the lower index."""
    hours, cost = np.array(hours, dtype=float, order="C"), np.array(cost, dtype=float, order="C")
    order = np.ascontiguousarray(np.argsort(hours.T - np.eye(len(hours)), axis=1, kind="stable"), dtype=np.int64)
    from_the_end = np.minimum.accumulate(np.take_along_axis(cost.T, order, axis=1)[:, ::-1], axis=1)
    return Lanes(hours, cost, order, from_the_end[:, ::-1].copy())


def pools_of(study: Study) -> list[Pool]:
    """Return a pool for each item of a study that has no errors."""
    index = {warehouse.id: number for number, warehouse in enumerate(study.warehouses)}
    lanes, rates, settings = _lanes_of(study, index), failure_rates(study), study.settings
    pools = []
    for item in study.items:
        rate = np.zeros(len(index))
        for warehouse, failures in rates[item.id].items():
            rate[index[warehouse]] = failures
        pools.append(
            Pool(
                lanes=lanes,
                rate=rate,
                regions=np.flatnonzero(rate).astype(np.int64),
                repair_hours=float(item.filled("repair_hours")),
                order_ship_hours=float(settings.filled("order_ship_hours")),
                holding_cost=float(item.filled("price") * settings.filled("holding_rate")),
                emergency_cost=float(settings.filled("emergency_cost")),
                target=float(item.target_availability or study.target),
            )
        )
    return pools


def _lanes_of(study: Study, index: dict[str, int]) -> Lanes:
    sources, sinks = [index[lane.from_] for lane in study.lanes], [index[lane.to] for lane in study.lanes]
    hours, cost = np.zeros((2, len(index), len(index)))
    for matrix, field in ((hours, "hours"), (cost, "cost")):
        values = [lane.filled(field) for lane in study.lanes]
        matrix[sinks, sources] = values
        matrix[sources, sinks] = values  # Second, so that a listed direction wins over its reverse.
    return lanes_from(hours, cost)
