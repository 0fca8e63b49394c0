"""Sorting and searching inside kernels. Numba takes seconds to compile NumPy's own, in every caller."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.runtime.jit import compiled


@compiled
def ranking(keys: Floats) -> Ints:
    """Rank the keys as a stable np.argsort does, by a merge sort in which `order` has sorted runs of `width`."""
    count, width = len(keys), 1
    order, merged = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    for entry in range(count):
        order[entry] = entry
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for entry in range(start, end):
                if right == end or (left < middle and keys[order[left]] <= keys[order[right]]):
                    merged[entry] = order[left]
                    left += 1
                else:
                    merged[entry] = order[right]
                    right += 1
        order, merged, width = merged, order, 2 * width
    return order


@compiled
def count_up_to(rising: Floats, low: int, high: int, value: float) -> int:
    """Return the index after the last entry between `low` and `high` that is at most the value."""
    while low < high:
        middle = (low + high) >> 1
        if rising[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low
