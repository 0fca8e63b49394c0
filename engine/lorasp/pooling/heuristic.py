"""Good allocations without a proof: add spares greedily, then move single spares while that helps.

All is scored by the overflow approximation, shortfall against the limit on waiting first and then cost.
"""

from __future__ import annotations

import numpy as np

from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.model.axes import Floats, Ints
from lorasp.pooling.evaluation import Evaluator, Outcome
from lorasp.pooling.overflow import marginal_effects
from lorasp.pooling.turns import Steps

# Moves are tried in the order of their estimated gain. A small network has all of them tried; a large one, where a
# trial takes a step per region and warehouse, only the most promising.
TRIAL_WORK = 300_000
FEWEST_TRIALS = 24


def first_allocation(evaluator: Evaluator, limit: float) -> Steps[Outcome]:
    """Find an allocation within the limit on waiting quickly: the more spares it has, the more it adds at once."""
    pool = evaluator.pool
    current = evaluator.approximately((pool.rate * pool.repair_hours).astype(np.int64))
    while True:
        yield
        more = _with_more(evaluator, current, 1 + current.total // 16, limit)
        if current.waiting <= limit and not _is_better(more, current, limit):
            return current
        current = more


def with_total(evaluator: Evaluator, current: Outcome, total: int, limit: float) -> Steps[Outcome]:
    """Return a good allocation of exactly so many spares, starting from another."""
    while (lacking := total - current.total) != 0:
        yield
        step = min(abs(lacking), 1 + current.total // 16)
        current = (_with_more if lacking > 0 else _with_fewer)(evaluator, current, step, limit)
    return (yield from improved(evaluator, current, limit, keep_total=True))


def improved(evaluator: Evaluator, current: Outcome, limit: float, *, keep_total: bool = False) -> Steps[Outcome]:
    """Move single spares, and unless the total is kept also add and remove them, while that helps."""
    nowhere = len(current.stock)
    while True:
        for giver, taker in _promising_moves(evaluator, current, limit, keep_total):
            yield
            stock = current.stock.copy()
            if giver != nowhere:
                stock[giver] -= 1
            if taker != nowhere:
                stock[taker] += 1
            if _is_better(trial := evaluator.approximately(stock), current, limit):
                current = trial
                break
        else:
            return current


def _is_better(one: Outcome, other: Outcome, limit: float) -> bool:
    if max(one.waiting, other.waiting) > limit:
        return one.waiting < other.waiting * (1 - 1e-9) or one.waiting <= limit
    return one.cost < other.cost * (1 - 1e-9)


def _effects(evaluator: Evaluator, current: Outcome) -> tuple[Floats, Floats]:
    """Return the effects [2, w] of a spare more and a spare fewer, on lateral waiting and on yearly lateral cost."""
    pool, lanes = evaluator.pool, evaluator.pool.lanes
    waiting, cost = (marginal_effects(pool, current.stock, current.empty, each) for each in (lanes.hours, lanes.cost))
    return waiting, HOURS_PER_YEAR * cost


def _ranked(evaluator: Evaluator, current: Outcome, side: int, limit: float) -> tuple[Ints, Floats]:
    """Rank the warehouses for a spare more (side 0) or fewer (side 1), and return the effect that decides too."""
    waiting, cost = (effect[side] for effect in _effects(evaluator, current))
    first, second = (waiting, cost) if current.waiting > limit else (cost, waiting)
    return np.lexsort((-evaluator.pool.rate, second, first)), first


def _with_more(evaluator: Evaluator, current: Outcome, most: int, limit: float) -> Outcome:
    """Add a spare at up to `most` warehouses, each of which gains at least half as much as the best."""
    ranked, effect = _ranked(evaluator, current, 0, limit)
    stock = current.stock.copy()
    stock[ranked[: max(1, min(most, np.count_nonzero(effect <= effect[ranked[0]] / 2)))]] += 1
    return evaluator.approximately(stock)


def _with_fewer(evaluator: Evaluator, current: Outcome, most: int, limit: float) -> Outcome:
    ranked, _ = _ranked(evaluator, current, 1, limit)
    stocked, stock = ranked[current.stock[ranked] > 0], current.stock.copy()
    stock[stocked[: min(most, 1 + len(stocked) // 4)]] -= 1
    return evaluator.approximately(stock)


def _promising_moves(evaluator: Evaluator, current: Outcome, limit: float, keep_total: bool) -> list[tuple[int, int]]:
    """Return pairs of a giver and a taker. The index after the last warehouse stands for selling or buying."""
    size, total = len(current.stock), current.total
    givers = np.append(np.flatnonzero(current.stock), size)
    fewer, more = evaluator.floor(max(0, total - 1)), evaluator.floor(total + 1)

    def estimate(name: str, effect: Floats) -> Floats:
        padded = np.concatenate([effect, np.zeros((2, 1))], axis=1)
        values = getattr(current, name) + padded[1, givers, None] + padded[0]
        values[-1] += getattr(more, name) - getattr(current.floor, name)
        values[:, -1] += getattr(fewer, name) - getattr(current.floor, name)
        return values

    on_waiting, on_cost = _effects(evaluator, current)
    waiting, cost = estimate("waiting", on_waiting), estimate("cost", on_cost)
    allowed = givers[:, None] != np.arange(size + 1)
    resizing = np.zeros_like(allowed)
    resizing[-1], resizing[:, -1] = True, True
    trials = max(FEWEST_TRIALS, TRIAL_WORK // (size * len(evaluator.pool.regions)))
    moves: list[tuple[int, int]] = []
    for kind in (~resizing,) if keep_total else (resizing, ~resizing):
        rows, takers = np.nonzero(allowed & kind)
        best = np.lexsort((cost[rows, takers], np.maximum(waiting[rows, takers] - limit, 0)))[:trials]
        moves += zip(givers[rows[best]].tolist(), takers[best].tolist(), strict=True)
    return moves
