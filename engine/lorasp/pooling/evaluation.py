"""Cost and waiting of one allocation: exactly, by the paper's product form, or by the overflow approximation."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc

from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.model.axes import Floats, Ints
from lorasp.pooling.chain import solve_chain
from lorasp.pooling.model import Pool
from lorasp.pooling.overflow import solve_overflow
from lorasp.pooling.sourcing import independent_shares, lateral_sums, stocked_choices
from lorasp.pooling.turns import Steps

MOST_STATES = 65_536
NO_START = np.zeros(0)


class Floor(NamedTuple):
    """What follows from the total number of spares alone; lateral shipments can only add to it."""

    blocking: float  # The share of failures that find every warehouse empty.
    served: float  # The rest, worked out by itself since either can be tiny.
    waiting: float
    holding: float
    emergency: float

    @property
    def cost(self) -> float:
        return self.holding + self.emergency


class Outcome(NamedTuple):
    stock: Ints
    floor: Floor
    cost: float  # Per year.
    waiting: float  # The mean number of units without a spare.
    lateral_cost: float
    lateral_waiting: float
    share: Floats  # [pool.regions, w]: of a region's failures, those that a warehouse serves.
    empty: Floats  # [w]; after an exact evaluation, see `Evaluator.stockouts`.
    is_exact: bool

    @property
    def availability(self) -> float:
        return 1 / (1 + self.waiting)

    @property
    def total(self) -> int:
        return int(self.stock.sum())


def states_of(stock: Ints) -> int:
    return math.prod([spares + 1 for spares in stock.tolist() if spares])


class Evaluator:
    """Evaluates the allocations of one item, and counts the chains it solves."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.chain_solves = 0
        self._demand = float(pool.rate.sum())
        self._floors: dict[int, Floor] = {}

    def floor(self, total: int) -> Floor:
        """Return a total's floor.

        The units in repair are Poisson, and all shelves are empty once they reach the total.
        """
        if total not in self._floors:
            pool = self.pool
            blocking = float(gammainc(total, pool.in_repair)) if total else 1.0
            emergencies = self._demand * blocking
            self._floors[total] = Floor(
                blocking=blocking,
                served=float(gammaincc(total, pool.in_repair)) if total else 0.0,
                waiting=emergencies * (pool.repair_hours + pool.order_ship_hours),
                holding=total * pool.holding_cost,
                emergency=HOURS_PER_YEAR * emergencies * pool.emergency_cost,
            )
        return self._floors[total]

    def exactly(self, stock: Ints) -> Steps[Outcome]:
        """Evaluate an allocation by the Markov chain, which must have at most `MOST_STATES` states."""
        settled, start = False, NO_START
        while not settled:
            yield
            settled, start, share, empty, waiting, cost = solve_chain(self.pool, stock, start)
        self.chain_solves += 1
        return self._outcome(stock, share, empty, waiting, cost, True)

    def approximately(self, stock: Ints) -> Outcome:
        served = self.floor(sum(stock.tolist())).served
        return self._outcome(stock, *solve_overflow(self.pool, stock, served), False)

    def as_well_as_possible(self, stock: Ints, most_states: int = MOST_STATES) -> Steps[Outcome]:
        if states_of(stock) <= most_states:
            return (yield from self.exactly(stock))
        yield
        return self.approximately(stock)

    def by_product_form(self, exact: Outcome) -> Outcome:
        """Evaluate an allocation by formula (3) of the paper, from the chain's stockout probabilities."""
        empty = self.stockouts(exact)
        share = independent_shares(stocked_choices(self.pool, exact.stock), empty)
        return self._outcome(exact.stock, share, empty, *lateral_sums(self.pool, share), False)

    @staticmethod
    def stockouts(exact: Outcome) -> Floats:
        """[w]: the probability that each warehouse is empty. The chain leaves out the time when all are."""
        return np.where(exact.stock > 0, exact.empty + exact.floor.blocking, 1.0)

    def _outcome(self, stock: Ints, share: Floats, empty: Floats, waiting: float, cost: float, exact: bool) -> Outcome:
        floor, lateral = self.floor(sum(stock.tolist())), HOURS_PER_YEAR * cost
        return Outcome(
            stock, floor, floor.cost + lateral, floor.waiting + waiting, lateral, waiting, share, empty, exact
        )
