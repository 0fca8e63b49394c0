"""The efficient points of a trade-off between a cost and a loss."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.runtime.jit import compiled

STRAIGHT = 1e-9  # Slopes this alike count as one, so that rounding drops no point from a straight stretch.


def lower_hulls(cost: Floats, loss: Floats, group: Ints) -> Ints:
    """Return the points on their group's lower convex hull, by group and then by rising cost and falling loss."""
    rows = np.lexsort((loss, cost, group))
    return keep_hulls(cost, loss, group, int(group.max()) + 1, rows)


@compiled
def keep_hulls(cost: Floats, loss: Floats, group: Ints, groups: int, rows: Ints) -> Ints:
    """Return those of the `rows` that are on their group's hull. They must rise in cost, and are overwritten.

    Invariant (Andrew's monotone chain): `top[g]`, `before[top[g]]` and so on are the hull of the points of group g
    seen so far, from the dearest back.
    """
    top, before = np.empty(groups, dtype=np.int64), np.empty(len(rows), dtype=np.int64)
    for own in range(groups):
        top[own] = -1
    for entry in range(len(rows)):
        right = rows[entry]
        last = top[group[right]]
        if last >= 0 and loss[right] >= loss[rows[last]]:
            rows[entry] = -1
            continue
        while last >= 0:
            middle = rows[last]
            if cost[right] > cost[middle]:
                if before[last] < 0:
                    break
                left = rows[before[last]]
                gain_before = (loss[left] - loss[middle]) * (cost[right] - cost[middle])
                gain_after = (loss[middle] - loss[right]) * (cost[middle] - cost[left])
                if gain_before >= gain_after * (1 - STRAIGHT):
                    break
            rows[last] = -1
            last = before[last]
        before[entry], top[group[right]] = last, entry
    count = 0
    for entry in range(len(rows)):
        if rows[entry] >= 0:
            rows[count] = rows[entry]
            count += 1
    return rows[:count]
