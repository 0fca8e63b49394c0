"""Which warehouse a region draws on, and what that adds up to. Shares are [pool.regions, warehouses]."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.pooling.model import Pool
from lorasp.runtime.jit import compiled

NEVER_REACHED = 1e-40


@compiled
def erlang_loss(spares: int, load: float) -> float:
    loss = 1.0
    for level in range(1, spares + 1):
        loss = load * loss / (level + load * loss)
    return loss


@compiled
def stocked_choices(pool: Pool, stock: Ints) -> Ints:
    """[regions, stocked warehouses]: each region's order, without the warehouses that hold nothing."""
    stocked = 0
    for spares in stock:
        stocked += spares > 0
    choices = np.empty((len(pool.regions), stocked), np.int64)
    for row in range(len(pool.regions)):
        rank = 0
        for warehouse in pool.lanes.order[pool.regions[row]]:
            if stock[warehouse] > 0:
                choices[row, rank] = warehouse
                rank += 1
    return choices


@compiled
def independent_shares(choices: Ints, empty: Floats) -> Floats:
    """Return the shares if warehouses ran empty independently of each other: the paper's product form."""
    share = np.zeros((len(choices), len(empty)))
    for row in range(len(choices)):
        reach = 1.0
        for warehouse in choices[row]:
            share[row, warehouse] = reach * (1 - empty[warehouse])
            reach *= empty[warehouse]
            if reach < NEVER_REACHED:
                break
    return share


@compiled
def lateral_sums(pool: Pool, share: Floats) -> tuple[float, float]:
    """Return the mean number of units waiting for a lateral shipment, and the cost of those shipments per hour."""
    waiting = cost = 0.0
    for row in range(len(pool.regions)):
        region = pool.regions[row]
        for warehouse in range(share.shape[1]):
            if share[row, warehouse] > 0:
                shipments = pool.rate[region] * share[row, warehouse]
                waiting += shipments * pool.lanes.hours[warehouse, region]
                cost += shipments * pool.lanes.cost[warehouse, region]
    return waiting, cost
