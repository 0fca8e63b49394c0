"""What the three optimisers share: the best allocation so far, and which totals could still beat it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from lorasp.model.axes import Ints
from lorasp.pooling.evaluation import Evaluator, Outcome
from lorasp.pooling.model import Pool
from lorasp.pooling.turns import Steps

EQUAL = 1e-9  # Costs this close, relatively, are equal: the smaller total wins, then the larger first stock.
SAFETY = 1.1  # The approximation understates waiting, so what it alone vouches for must stay this far inside.
MOST_ALLOCATIONS = 10_000_000  # For the methods that evaluate every allocation of a total.


class Search:
    """The state of one item's optimisation, from which an answer can be read at any time."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.evaluator = Evaluator(pool)
        self.limit = pool.most_waiting
        self.best: Outcome | None = None
        self.fallback: Outcome | None = None  # From the heuristic, for when the method has nothing better yet.
        self.settled: set[int] = set()  # The totals whose allocations are all evaluated exactly or ruled out.

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost

    @property
    def is_proven(self) -> bool:
        return self.best is not None and self.best.is_exact and all(t in self.settled for t in self.open_totals())

    @property
    def answer(self) -> Outcome | None:
        if self.best is None or self.fallback is None:
            return self.best or self.fallback
        same = np.array_equal(self.best.stock, self.fallback.stock)
        return self.best if same or self.cost <= self.fallback.cost or self.is_proven else self.fallback

    def lower_bound(self, ceiling: float) -> float:
        """Return a cost, at most `ceiling`, that no allocation which meets the target is under."""
        bound = min(ceiling, self.cost)
        for total in self.open_totals():
            floor = self.evaluator.floor(total)
            if floor.holding >= bound:
                break
            if total not in self.settled:
                bound = min(bound, floor.cost)
        return bound

    def meets_target(self, outcome: Outcome) -> bool:
        return outcome.waiting * (1 if outcome.is_exact else SAFETY) <= self.limit

    def consider(self, stock: Ints) -> Steps[Outcome]:
        """Evaluate an allocation, and keep it if it is the best so far."""
        outcome = yield from self.evaluator.as_well_as_possible(stock)
        if outcome.cost <= self.cost * (1 + EQUAL) and self.meets_target(outcome) and self._wins(outcome):
            self.best = outcome
        return outcome

    def is_beyond(self, total: int) -> bool:
        """Return whether holding alone rules out this total and all above it."""
        return self.best is not None and total > self.best.total and total * self.pool.holding_cost >= self.cost

    def is_open(self, total: int) -> bool:
        """Return whether this total could win if lateral shipments took no time and no money."""
        floor = self.evaluator.floor(total)
        return floor.waiting <= self.limit * (1 + EQUAL) and floor.cost <= self.cost * (1 + EQUAL)

    def open_totals(self) -> Iterator[int]:
        """Yield the open totals in rising order, each judged against the best allocation at that moment."""
        for total in count():
            if self.is_beyond(total):
                return
            if self.is_open(total):
                yield total

    def _wins(self, outcome: Outcome) -> bool:
        best = self.best
        if best is None or outcome.cost < best.cost * (1 - EQUAL):
            return True
        return (-outcome.total, outcome.stock.tolist()) > (-best.total, best.stock.tolist())


def allocation_count(total: int, warehouses: int) -> int:
    return math.comb(total + warehouses - 1, total)


def allocations(total: int, warehouses: int) -> Iterator[Ints]:
    """Yield every way to share out the total, in falling lexicographic order."""
    stock = [total] + [0] * (warehouses - 1)
    while True:
        yield np.array(stock, dtype=np.int64)
        last, stock[-1] = stock[-1], 0
        if last == total:
            return
        place = warehouses - 2
        while not stock[place]:
            place -= 1
        stock[place] -= 1
        stock[place + 1] = last + 1
