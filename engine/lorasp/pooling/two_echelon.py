"""One item stocked the classic way, by VARI-METRIC (Sherbrooke, 1986), to set beside its pooled allocation.

Repaired units arrive at the central warehouse after the repair time. It serves its own region from its shelf, and
resupplies each other warehouse one for one, at the time and cost of the lane. Nothing moves sideways.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.model.axes import Ints
from lorasp.model.backorders import backorders, shortfall
from lorasp.model.hull import lower_hulls
from lorasp.pooling.checks import MOST_IN_REPAIR
from lorasp.pooling.model import Pool
from lorasp.pooling.result import ItemResult, TwoEchelon
from lorasp.pooling.turns import Steps


class Allocation(NamedTuple):
    cost: float
    waiting: float
    stock: Ints


def pooled_waiting(pool: Pool, pooled: ItemResult) -> float:
    """Return the pooled allocation's waiting: for lateral shipments, as backorders, and for emergencies' ship time.

    The study charges every emergency a whole repair time, whereas a backorder takes the first unit to return, and
    VARI-METRIC counts just that. Compared on the study's figure, one warehouse would differ from itself.
    """
    short, _ = backorders(pool.in_repair, pool.in_repair, pooled.spares)
    return pooled.lateral_waiting + short + float(pool.rate.sum()) * pooled.blocking * pool.order_ship_hours


def compare_item(pool: Pool, pooled: ItemResult, central: int) -> Steps[TwoEchelon | None]:
    """Stock an item with two echelons, or return None if it is beyond the reach of a search spare by spare."""
    if pool.rate @ pool.lanes.hours[central] > MOST_IN_REPAIR:
        return None
    limit = pooled_waiting(pool, pooled)
    best, points, negligible = None, [], 1e-9 * limit
    # Much further below the mean, the central shelf is always empty and it makes no difference where spares lie.
    spares = max(0, math.floor(pool.in_repair - 5 * math.sqrt(pool.in_repair) - pooled.waiting))
    while best is None or (spares - 1) * pool.holding_cost < best.cost:
        for found in marginal_analysis(pool, central, spares, negligible):
            yield
            points.append((found.waiting, found.cost))
            if found.waiting <= limit * (1 + 1e-9) and (best is None or found.cost < best.cost):
                best = found
            if best is not None and found.stock.sum() * pool.holding_cost > best.cost:
                break
        if best is not None and backorders(pool.in_repair, pool.in_repair, spares)[0] <= negligible:
            break
        spares += 1
    waiting, cost = np.array(points).T.copy()
    hull = lower_hulls(cost, waiting, np.zeros(len(points), dtype=np.int64))[::-1]
    return TwoEchelon(
        id=pooled.id,
        pooled_waiting=limit,
        stock=tuple(best.stock.tolist()),
        cost=best.cost,
        waiting=best.waiting,
        equal_cost=float(np.interp(limit, waiting[hull], cost[hull])),
    )


def marginal_analysis(pool: Pool, central: int, spares: int, negligible: float = 0.0) -> Iterator[Allocation]:
    """Yield allocations with so many spares at the centre, adding one at a time where it cuts backorders most.

    A failure that finds both its own shelf and the centre's empty is an emergency, as in the study. The two go
    together so closely that the smaller of their probabilities stands for both.
    """
    regions, rate = pool.regions, pool.rate[pool.regions]
    central_mean, central_variance = backorders(pool.in_repair, pool.in_repair, spares)
    central_empty = sum(shortfall(pool.in_repair, pool.in_repair, spares)[2:])
    share, on_the_way = rate / pool.rate.sum(), rate * pool.lanes.hours[central, regions]
    mean = on_the_way + share * central_mean
    variance = on_the_way + share * ((1 - share) * central_mean + share * central_variance)
    resupply_cost = HOURS_PER_YEAR * float(rate @ pool.lanes.cost[central, regions])

    stock = np.zeros(len(pool.rate), dtype=np.int64)
    stock[central] = spares
    short, emergency = mean.copy(), np.full(len(regions), central_empty)
    gain = np.array([shortfall(*moments, 0)[2] for moments in zip(mean.tolist(), variance.tolist(), strict=True)])
    gain[regions == central] = 0
    while True:
        emergencies = float(rate @ emergency)
        cost = int(stock.sum()) * pool.holding_cost + resupply_cost + HOURS_PER_YEAR * emergencies * pool.emergency_cost
        yield Allocation(cost, float(short.sum()) + emergencies * pool.order_ship_hours, stock.copy())
        if gain.max() <= negligible:
            return
        row = gain.argmax()
        stock[regions[row]] += 1
        emergency[row] = min(central_empty, gain[row])
        short[row], _, gain[row], _ = shortfall(float(mean[row]), float(variance[row]), int(stock[regions[row]]))
