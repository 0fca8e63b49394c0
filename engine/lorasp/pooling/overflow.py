"""The overflow approximation: each warehouse is a loss system, fed by what the warehouses before it turn away."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.pooling.model import Pool
from lorasp.pooling.sourcing import NEVER_REACHED, erlang_loss, independent_shares, lateral_sums, stocked_choices
from lorasp.runtime.jit import compiled

MOST_ROUNDS = 1_000


@compiled
def solve_overflow(pool: Pool, stock: Ints, served: float) -> tuple[Floats, Floats, float, float]:
    """Return the shares, rescaled so that each row sums to `served`, then P(empty) [w] and the lateral sums."""
    choices = stocked_choices(pool, stock)
    empty, load = np.zeros(len(stock)), np.zeros(len(stock))
    for _ in range(MOST_ROUNDS):
        for row in range(len(choices)):
            offered, reach = pool.rate[pool.regions[row]] * pool.repair_hours, 1.0
            for warehouse in choices[row]:
                load[warehouse] += offered * reach
                reach *= empty[warehouse]
                if reach < NEVER_REACHED:
                    break
        moved = 0.0
        for warehouse in range(len(stock)):
            loss = erlang_loss(stock[warehouse], load[warehouse])
            moved = max(moved, abs(loss - empty[warehouse]))
            empty[warehouse], load[warehouse] = loss, 0.0
        if moved < 1e-12:
            break
    share = independent_shares(choices, empty)
    for row in range(len(choices)):
        total = 0.0
        for warehouse in choices[row]:
            total += share[row, warehouse]
        for warehouse in choices[row]:
            share[row, warehouse] *= served / total
    waiting, cost = lateral_sums(pool, share)
    return share, empty, waiting, cost


@compiled
def marginal_effects(pool: Pool, stock: Ints, empty: Floats, per_shipment: Floats) -> Floats:
    """[2, w]: roughly what a spare more, and a spare fewer, adds to the lateral sum of `per_shipment` [from, to].

    Only that warehouse's P(empty) is changed. One pass serves all warehouses, where trying each takes w solves.
    """
    size = len(stock)
    load, lever, reach = np.zeros(size), np.zeros(size), np.ones(size + 1)
    for region in pool.regions:
        order = pool.lanes.order[region]
        mean, last = 0.0, 0
        while last < size and reach[last] > NEVER_REACHED:
            warehouse = order[last]
            mean += reach[last] * (1 - empty[warehouse]) * per_shipment[warehouse, region]
            reach[last + 1] = reach[last] * empty[warehouse]
            last += 1
        # Rescaling charges a request that passes every warehouse like the mean of those that are served.
        further = mean / (1 - reach[last]) if reach[last] < 1 else 0.0
        for rank in range(last - 1, -1, -1):
            warehouse = order[rank]
            load[warehouse] += pool.rate[region] * pool.repair_hours * reach[rank]
            lever[warehouse] += pool.rate[region] * reach[rank] * (further - per_shipment[warehouse, region])
            further += (1 - empty[warehouse]) * (per_shipment[warehouse, region] - further)
    effects = np.zeros((2, size))
    for warehouse in range(size):
        for side in range(2):
            loss = erlang_loss(max(0, stock[warehouse] + 1 - 2 * side), load[warehouse])
            effects[side, warehouse] = lever[warehouse] * (loss - empty[warehouse])
    return effects
