"""Lower bounds on the lateral sums, and the depth-first walk over the allocations of one total that they prune.

A region's request passes its first k warehouses when those are all empty and another is not. Each bound puts a floor
under that probability, through a loss system that is offered only demand which is sure to come their way.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.pooling.model import Pool
from lorasp.pooling.sourcing import stocked_choices
from lorasp.runtime.jit import compiled

FOUND, EXHAUSTED, PAUSED = 0, 1, 2
WORK_PER_CALL = 5_000_000


class Tree(NamedTuple):
    """The walk over one total. It changes `stock`, `depth` and `unplaced` in place, and so can be resumed."""

    sequence: Ints  # The warehouses in the order in which their stock is fixed.
    position: Ints  # Of each warehouse in `sequence`.
    own_loss: Floats  # [regions, total + 1]: Erlang's loss for a region's own load.
    all_loss: float  # Erlang's loss for all spares and the whole load.
    unblocked: float  # P(units in repair <= total)
    stock: Ints
    depth: Ints  # [1]: the last position that is fixed.
    unplaced: Ints  # [1]


class Room(NamedTuple):
    """What the lateral sums may come to, on top of the total's floor."""

    waiting: float
    to_tie: float  # Cost per hour.
    to_win: float
    rival: Ints  # The allocation that a tie must exceed lexicographically.


@compiled
def next_candidate(pool: Pool, tree: Tree, room: Room) -> int:
    """Walk on until `tree.stock` is an allocation that the bounds cannot rule out."""
    stock, sequence, size = tree.stock, tree.sequence, len(tree.stock)
    depth, unplaced, work, status = tree.depth[0], tree.unplaced[0], 0, PAUSED
    while status == PAUSED and work < WORK_PER_CALL:
        # The next node gives the warehouse at this depth one spare fewer; the last one has to take all that is left.
        here = sequence[depth]
        if stock[here] == 0 or (depth == size - 1 and unplaced >= 0):
            unplaced += stock[here]
            stock[here] = 0
            depth -= 1
            if depth < 0:
                status = EXHAUSTED
            continue
        stock[here] -= 1
        unplaced += 1
        work += size * len(pool.regions)
        most_cost = room.to_tie if _can_win_tie(tree, depth, unplaced, room.rival) else room.to_win
        if not _node_fits(pool, tree, depth, unplaced, room.waiting, most_cost):
            continue
        if unplaced > 0:
            depth += 1
            stock[sequence[depth]], unplaced = unplaced + 1, -1
        else:
            work += len(pool.regions) ** 2 * min(size, tree.own_loss.shape[1])
            if _allocation_fits(pool, tree, room.waiting, most_cost):
                status = FOUND
    tree.depth[0], tree.unplaced[0] = depth, unplaced
    return status


@compiled
def _can_win_tie(tree: Tree, depth: int, unplaced: int, rival: Ints) -> bool:
    """Return whether the node's lexicographically largest completion exceeds the rival.

    That completion gives all unplaced spares to the first undecided warehouse.
    """
    for warehouse in range(len(rival)):
        spares = tree.stock[warehouse]
        if tree.position[warehouse] > depth:
            spares, unplaced = unplaced, 0
        if spares != rival[warehouse]:
            return spares > rival[warehouse]
    return False


@compiled
def _node_fits(pool: Pool, tree: Tree, depth: int, unplaced: int, most_waiting: float, most_cost: float) -> bool:
    """Offer a region's first warehouses its own demand only, and let the first undecided one hold all that is left."""
    order, hours, least_cost = pool.lanes.order, pool.lanes.hours, pool.lanes.least_cost
    waiting = cost = 0.0
    for row in range(len(pool.regions)):
        region = pool.regions[row]
        spares, left = 0, unplaced
        for rank in range(len(order) - 1):
            warehouse = order[region, rank]
            spares += tree.stock[warehouse]
            if tree.position[warehouse] > depth:
                spares, left = spares + left, 0
            passing = tree.own_loss[row, spares] - tree.all_loss
            if passing <= 0:
                break
            weight = pool.rate[region] * tree.unblocked * passing
            waiting += weight * (hours[order[region, rank + 1], region] - hours[warehouse, region])
            cost += weight * (least_cost[region, rank + 1] - least_cost[region, rank])
        if waiting > most_waiting or cost > most_cost:
            return False
    return True


@compiled
def _allocation_fits(pool: Pool, tree: Tree, most_waiting: float, most_cost: float) -> bool:
    """Offer the j-th spare of a group of warehouses the demand of every region that asks j of its spares first."""
    stock, hours, choices = tree.stock, pool.lanes.hours, stocked_choices(pool, tree.stock)
    regions, stocked = choices.shape
    asked, passed = np.zeros(regions, np.int64), np.zeros(regions, np.int64)
    group_of, offered = np.zeros(len(stock), np.int64), np.zeros(tree.own_loss.shape[1] + 1)
    least_cost = np.zeros(stocked + 1)
    waiting = cost = 0.0
    for row in range(regions):
        region = pool.regions[row]
        least_cost[stocked] = np.inf
        for rank in range(stocked - 1, -1, -1):
            least_cost[rank] = min(least_cost[rank + 1], pool.lanes.cost[choices[row, rank], region])
        for other in range(regions):
            asked[other] = passed[other] = 0
        spares, loss, hours_so_far, cost_so_far = 0, 1.0, 0.0, 0.0
        for rank in range(stocked):
            warehouse = choices[row, rank]
            weight = pool.rate[region] * tree.unblocked * max(0.0, loss - tree.all_loss)
            waiting += weight * (hours[warehouse, region] - hours_so_far)
            cost += weight * (least_cost[rank] - cost_so_far)
            if rank == stocked - 1 or weight == 0:
                break
            hours_so_far, cost_so_far = hours[warehouse, region], least_cost[rank]
            group_of[warehouse] = row + 1
            spares += stock[warehouse]
            for level in range(spares + 2):
                offered[level] = 0.0
            for other in range(regions):
                while group_of[choices[other, asked[other]]] == row + 1:
                    passed[other] += stock[choices[other, asked[other]]]
                    asked[other] += 1
                offered[passed[other]] += pool.rate[pool.regions[other]] * pool.repair_hours
            for level in range(spares, 0, -1):
                offered[level] += offered[level + 1]
            loss = 1.0
            for level in range(1, spares + 1):
                loss = offered[level] * loss / (level + offered[level] * loss)
        if waiting > most_waiting or cost > most_cost:
            return False
    return True
