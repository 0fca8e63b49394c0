"""Plain enumeration: the reference that the other methods are held against."""

from __future__ import annotations

from lorasp.pooling.search import MOST_ALLOCATIONS, Search, allocation_count, allocations
from lorasp.pooling.turns import Steps


def enumerate_all(search: Search) -> Steps[None]:
    """Try all allocations until holding alone is too dear, as the first total with the target may not be best."""
    size = len(search.pool.rate)
    if allocation_count(next(search.open_totals()), size + 1) > MOST_ALLOCATIONS:
        return
    total = 0
    while not search.is_beyond(total) and allocation_count(total, size + 1) <= MOST_ALLOCATIONS:
        exact = True
        for stock in allocations(total, size):
            exact &= (yield from search.consider(stock)).is_exact
        if exact:
            search.settled.add(total)
        total += 1
