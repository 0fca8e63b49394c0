"""The paper's Lagrangian and objective level cut method, with the repairs that docs/development/pooling.md lists.

With t the cost and g the waiting beyond the limit, the relaxation minimises t + multiplier * g over a domain that
each round cuts down to the costs between the lower and the upper bound. Each chain is solved once and remembered.
"""

from __future__ import annotations

import math
from array import array
from itertools import cycle

import numpy as np

from lorasp.pooling.search import EQUAL, MOST_ALLOCATIONS, Search, allocation_count, allocations
from lorasp.pooling.turns import Steps

SUBGRADIENT_STEPS = 20


class _TooLargeError(Exception):
    """The relaxation has more allocations than can be gone through, or chains that cannot be solved."""


def level_cuts(search: Search) -> Steps[None]:
    """Algorithm 2: solve the dual, cut at its value, and repeat until the bounds meet."""
    yield from _upper_bound(search)
    domain = _Domain(search)
    try:
        while domain.lower < search.cost * (1 - EQUAL):
            domain.cut(*(yield from _dual(search, domain)))
        yield from domain.relax(0.0)  # Brings in the totals that can only tie.
    except _TooLargeError:
        return


def _upper_bound(search: Search) -> Steps[None]:
    """Section 4.1.3: deal spares to the warehouses by falling demand until the target is met."""
    pool = search.pool
    stock = np.zeros(len(pool.rate), dtype=np.int64)
    takers = cycle(np.argsort(-pool.rate, kind="stable")[: np.count_nonzero(pool.rate)].tolist())
    while search.best is None:
        if search.is_open(int(stock.sum())):
            yield from search.consider(stock.copy())
        stock[next(takers)] += 1


def _dual(search: Search, domain: _Domain) -> Steps[tuple[float, float]]:
    """Algorithm 1: the best bound that subgradient steps find, and its multiplier."""
    best, multiplier, scale = (-math.inf, 0.0), 0.0, 2.0
    for _ in range(SUBGRADIENT_STEPS):
        value, excess = yield from domain.relax(multiplier)
        if value > best[0]:
            best = value, multiplier
        else:
            scale /= 2
        if excess == 0 or value >= search.cost * (1 - EQUAL):
            break
        multiplier = max(0.0, multiplier + scale * (search.cost - value) / excess)
    return best


class _Domain:
    """The cost and the excess waiting of each allocation that is evaluated and not yet cut off."""

    def __init__(self, search: Search) -> None:
        self.lower = -math.inf
        self._search = search
        self._cost, self._excess = np.zeros(0), np.zeros(0)
        self._evaluated = 0

    def relax(self, multiplier: float) -> Steps[tuple[float, float]]:
        """Return the relaxation's value and subgradient. Only totals whose floor allows a gain are evaluated."""
        search = self._search
        yield
        least = self._least(multiplier)
        for total in search.open_totals():
            floor = search.evaluator.floor(total)
            value = floor.cost + multiplier * (floor.waiting - search.limit)
            if total not in search.settled and value <= least[0] + EQUAL * search.cost:
                yield from self._evaluate(total)
                least = self._least(multiplier)
        return least

    def cut(self, bound: float, multiplier: float) -> None:
        """Cut the domain, but keep what meets the target: the optimum's own Lagrangian can lie below the bound."""
        self.lower = max(self.lower, bound)
        within = (self._cost >= self.lower * (1 - EQUAL)) & (self._cost <= self._search.cost * (1 + EQUAL))
        keep = within & ((self._excess <= 0) | (self._cost + multiplier * self._excess > self.lower))
        self._cost, self._excess = self._cost[keep], self._excess[keep]

    def _least(self, multiplier: float) -> tuple[float, float]:
        if not len(self._cost):
            return math.inf, 0.0
        values = self._cost + multiplier * self._excess
        least = values.argmin()
        return float(values[least]), float(self._excess[least])

    def _evaluate(self, total: int) -> Steps[None]:
        search, size = self._search, len(self._search.pool.rate)
        self._evaluated += allocation_count(total, size)
        if self._evaluated > MOST_ALLOCATIONS:
            raise _TooLargeError
        costs, excesses = array("d"), array("d")
        for stock in allocations(total, size):
            outcome = yield from search.consider(stock)
            if not outcome.is_exact:
                raise _TooLargeError
            if outcome.cost <= search.cost * (1 + EQUAL):
                costs.append(outcome.cost)
                excesses.append(outcome.waiting - search.limit)
        self._cost, self._excess = np.append(self._cost, costs), np.append(self._excess, excesses)
        search.settled.add(total)
