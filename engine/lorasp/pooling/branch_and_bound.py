"""The default optimiser: a good allocation for each total first, then a pruned walk over the rest."""

from __future__ import annotations

import math

import numpy as np

from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.pooling.bounds import EXHAUSTED, FOUND, Room, Tree, next_candidate
from lorasp.pooling.evaluation import MOST_STATES, Outcome, states_of
from lorasp.pooling.heuristic import with_total
from lorasp.pooling.search import EQUAL, SAFETY, Search
from lorasp.pooling.turns import Steps

COST_ERROR = 0.01  # A little more than the approximation is seen to be off by.


def branch_and_bound(search: Search) -> Steps[None]:
    """Search from `search.fallback`. A total whose good allocations have too large a chain stays unsettled."""
    start = search.fallback
    assert start is not None
    if states_of(start.stock) > MOST_STATES**2:  # Far from anything that could be checked exactly.
        return
    yield from search.consider(start.stock)
    workable = []
    for total in search.open_totals():
        start = yield from _try_heuristic(search, start, total)
        if states_of(start.stock) <= MOST_STATES:
            workable.append(total)
        elif search.best is not None and total > search.best.total:
            break
    for total in workable:
        if search.is_open(total) and not search.is_beyond(total):
            yield from _walk(search, total)


def _try_heuristic(search: Search, start: Outcome, total: int) -> Steps[Outcome]:
    for limit in (search.limit, search.limit / SAFETY):
        start = yield from with_total(search.evaluator, start, total, limit)
        known = search.best is not None and np.array_equal(start.stock, search.best.stock)
        if known or start.waiting > limit or start.cost > search.cost * (1 + COST_ERROR):
            break
        if search.meets_target((yield from search.consider(start.stock))):
            break
    return start


def _walk(search: Search, total: int) -> Steps[None]:
    tree, exact = tree_of(search, total), True
    while (status := next_candidate(search.pool, tree, _room(search, total))) != EXHAUSTED:
        yield
        if status == FOUND:
            exact &= (yield from search.consider(tree.stock.copy())).is_exact
    if exact:
        search.settled.add(total)


def tree_of(search: Search, total: int) -> Tree:
    pool = search.pool
    sequence = np.argsort(-pool.rate, kind="stable").astype(np.int64)
    loads = np.append(pool.rate[pool.regions] * pool.repair_hours, pool.in_repair)
    loss = np.ones((len(loads), total + 1))
    for level in range(1, total + 1):
        lost = loads * loss[:, level - 1]
        loss[:, level] = lost / (level + lost)
    stock = np.zeros(len(sequence), dtype=np.int64)
    stock[sequence[0]] = total + 1  # One too many, which the first step of the walk takes away.
    return Tree(
        sequence=sequence,
        position=np.argsort(sequence).astype(np.int64),
        own_loss=loss[:-1],
        all_loss=float(loss[-1, -1]),
        unblocked=search.evaluator.floor(total + 1).served,
        stock=stock,
        depth=np.zeros(1, dtype=np.int64),
        unplaced=np.full(1, -1, dtype=np.int64),
    )


def _room(search: Search, total: int) -> Room:
    floor, best = search.evaluator.floor(total), search.best
    waiting = search.limit * (1 + EQUAL) - floor.waiting
    if best is None:
        return Room(waiting, math.inf, math.inf, np.zeros(len(search.pool.rate), dtype=np.int64))
    to_tie, to_win = ((best.cost * factor - floor.cost) / HOURS_PER_YEAR for factor in (1 + EQUAL, 1 - EQUAL))
    if total != best.total:  # The totals decide a tie.
        to_tie = to_win = to_tie if total < best.total else to_win
    return Room(waiting, to_tie, to_win, best.stock)
