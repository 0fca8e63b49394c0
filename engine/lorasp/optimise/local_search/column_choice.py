"""Choosing one column for each cluster, so that the losses fit under several targets at once."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.solvers.knapsack import cheapest_choice

TOLERANCE = 1e-6  # Of the cost: a better choice than this is not searched for.
MOST_NODES = 30  # HiGHS's heuristics find the good choices at once; proving them best takes long, and serves nothing.


def best_columns(search: PlanSearch, cluster: Ints, cost: Floats, loss: Floats, *, quickly: bool) -> Ints | None:
    """`cost` and `loss` [columns, G] are changes from the search's plan, which must be among each cluster's columns.

    A mean availability is convex in the groups' losses, so a choice that meets its tangent at the present plan meets
    the target. With `quickly`, several targets are merged by their prices, and the choice may need a spare more.
    """
    prices, tolerance = search.prices, TOLERANCE * search.cost
    tangents = prices.weights * search.state.groups["availability"]
    used, room = loss @ tangents.T, tangents.sum(axis=1) - prices.targets.least
    choice = _under_one_limit(cluster, cost, used[:, 0], room[0], tolerance)
    if choice is None or (used[choice].sum(axis=0) <= room).all():
        return choice
    if quickly:
        shares = prices.binding() / prices.targets.least
        return _under_one_limit(cluster, cost, used @ shares, room @ shares, tolerance)
    return _under_all_limits(
        search, cluster, cost / tolerance, used / (1 - prices.targets.least), room / (1 - prices.targets.least)
    )


def _under_one_limit(cluster: Ints, cost: Floats, used: Floats, room: float, tolerance: float) -> Ints | None:
    order = np.lexsort((used, cost, cluster))
    # A column is of use only if it takes less than every cheaper one of its cluster.
    rank = np.unique(used, return_inverse=True)[1][order] - cluster[order] * len(used)
    order = order[rank < np.append(len(used), np.minimum.accumulate(rank)[:-1])]
    start = np.append(np.flatnonzero(np.diff(cluster[order], prepend=-1)), len(order))
    choice = cheapest_choice(start, cost[order], used[order], float(room), tolerance)
    return None if choice is None else order[choice]


def _under_all_limits(search: PlanSearch, cluster: Ints, cost: Floats, used: Floats, room: Floats) -> Ints | None:
    from lorasp.optimise.solvers.highs import Highs, SolverError  # Slow to import.

    columns = np.concatenate([_undominated(np.flatnonzero(cluster == n), cost, used) for n in np.unique(cluster)])
    row = np.unique(cluster[columns], return_inverse=True)[1]
    count, targets, clusters = len(columns), len(room), int(row.max()) + 1
    highs, nothing = Highs(), np.zeros(0, dtype=np.int32)
    lower, upper = np.append(np.full(targets, -np.inf), np.ones(clusters)), np.append(1e3 * room, np.ones(clusters))
    rows = np.column_stack([np.tile(np.arange(targets), (count, 1)), targets + row]).astype(np.int32).ravel()
    values = np.column_stack([1e3 * used[columns], np.ones(count)]).ravel()  # Well above the solver's tolerances.
    try:
        highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), dtype=np.int32), nothing, np.zeros(0))
        starts = np.arange(0, len(rows), targets + 1, dtype=np.int32)
        highs.addCols(count, cost[columns], np.zeros(count), np.ones(count), len(rows), starts, rows, values)
        highs.require_integers(np.arange(count))
        for option, value in {"mip_max_nodes": MOST_NODES, "mip_abs_gap": 1.0, "mip_rel_gap": 0.0}.items():
            highs.setOptionValue(option, value)
        highs.solve(search.stop)
    except SolverError:
        return None
    choice = columns[np.array(highs.getSolution().col_value) > 0.5]
    return choice if len(choice) == clusters else None


def _undominated(columns: Ints, cost: Floats, used: Floats) -> Ints:
    table, first = np.unique(np.column_stack([cost[columns], used[columns]]), axis=0, return_index=True)
    is_beaten = np.triu((table[:, None] <= table[None]).all(axis=2), 1).any(axis=0)
    return columns[first[~is_beaten]]
