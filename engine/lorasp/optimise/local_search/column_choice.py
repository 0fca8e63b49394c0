"""Choosing one column for each cluster, so that the losses fit under several targets at once."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.solvers.knapsack import cheapest_choice

TOLERANCE = 1e-6  # Of the cost: a better choice than this is not searched for.
USUAL_EXCESS = 1.0  # Spares often mend a miss of this size for less than the other columns would cost.
MERGINGS, HEAVIER = 4, 4.0  # The tries, and the factor on a missed target's weight: together a range of some sixty.


def best_columns(
    search: PlanSearch, cluster: Ints, cost: Floats, loss: Floats, excess: float = USUAL_EXCESS
) -> Ints | None:
    """Choose a column for each cluster, or return None if no choice fits.

    `cost` and `loss` [columns, G] are changes from the search's plan, which must be among each cluster's columns.

    A mean availability is convex in the groups' losses, so a choice that meets its tangent at the present plan meets
    the target. Several targets are merged by their prices, and one counts for more if the choice misses it by
    over `excess` times the downtime that it allows.
    """
    prices, least, tolerance = search.prices, search.prices.targets.least, TOLERANCE * search.cost
    tangents = prices.weights * search.state.groups["availability"]
    used, room = loss @ tangents.T, tangents.sum(axis=1) - least
    choice, shares = _under_one_limit(cluster, cost, used[:, 0], room[0], tolerance), prices.binding() / least
    for attempt in range(MERGINGS):
        if choice is None:
            break
        is_over = used[choice].sum(axis=0) - room > (excess * (1 - least) if attempt else 0.0)
        if not is_over.any():
            break
        if attempt:
            shares[is_over] = np.maximum(HEAVIER * shares[is_over], shares.max() / HEAVIER)
        choice = _under_one_limit(cluster, cost, used @ shares, room @ shares, tolerance)
    return choice


def _under_one_limit(cluster: Ints, cost: Floats, used: Floats, room: float, tolerance: float) -> Ints | None:
    order = np.lexsort((used, cost, cluster))
    # A column is of use only if it takes less than every cheaper one of its cluster.
    rank = np.unique(used, return_inverse=True)[1][order] - cluster[order] * len(used)
    order = order[rank < np.append(len(used), np.minimum.accumulate(rank)[:-1])]
    start = np.append(np.flatnonzero(np.diff(cluster[order], prepend=-1)), len(order))
    choice = cheapest_choice(start, cost[order], used[order], float(room), tolerance)
    return None if choice is None else order[choice]
