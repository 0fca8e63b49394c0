"""Choosing one plan for each family so that the losses fit: a multiple-choice knapsack."""

from __future__ import annotations

import numpy as np

from lorasp.case.model import Floats, Ints
from lorasp.spares.compiling import compiled
from lorasp.spares.pruning import ranking

MOST_STATES = 600


@compiled
def cheapest_choice(start: Ints, cost: Floats, loss: Floats, limit: float, tolerance: float) -> Ints:
    """One column for each family, whose columns begin at `start`; empty if nothing fits.

    Starts from the best choice at the price of a unit of loss where they just fit. It then tries changes,
    family by family, as long as their reduced costs leave room for saving more than the tolerance.
    """
    families = len(start) - 1
    choice = np.zeros(families, dtype=np.int64)
    low, high = 1e-12, 1e30
    if _best_at(start, cost, loss, high, choice) > limit:
        return choice[:0]
    while high > low * (1 + 1e-7):
        price = np.sqrt(low * high)
        if _best_at(start, cost, loss, price, choice) > limit:
            low = price
        else:
            high = price
    room = limit - _best_at(start, cost, loss, high, choice)

    reduced, nearest = np.empty(len(cost)), np.full(families, np.inf)
    for family in range(families):
        base = choice[family]
        for column in range(start[family], start[family + 1]):
            reduced[column] = cost[column] - cost[base] + high * (loss[column] - loss[base])
            if column != base:
                nearest[family] = min(nearest[family], reduced[column])

    # A state is a complete choice, held as its change in cost and loss and the last of a chain of swaps.
    states, last = np.zeros((1, 2)), np.full(1, -1, dtype=np.int64)
    swaps = [(-1, -1, -1)]  # The swap before it, family and column.
    best_change, best_last = 0.0, -1
    for family in ranking(nearest):
        allowance = best_change + high * room - tolerance
        if nearest[family] > allowance:
            break
        base, columns = choice[family], np.arange(start[family], start[family + 1])
        columns = columns[reduced[start[family] : start[family + 1]] <= max(allowance, 0.0)]
        tried, origins = np.empty((len(states) * len(columns), 2)), np.empty((len(states) * len(columns), 2), np.int64)
        count = 0
        for column in columns:
            for state in range(len(states)):
                change = states[state, 0] + cost[column] - cost[base]
                added = states[state, 1] + loss[column] - loss[base]
                if change + high * added <= allowance or (added <= room and change < best_change):
                    tried[count, 0], tried[count, 1], origins[count, 0], origins[count, 1] = (
                        change,
                        added,
                        state,
                        column,
                    )
                    count += 1
        kept = _promising(tried[:count], high, room)
        states, earlier, last = np.empty((len(kept), 2)), last, np.empty(len(kept), dtype=np.int64)
        for state, row in enumerate(kept):
            states[state, 0], states[state, 1], last[state] = tried[row, 0], tried[row, 1], earlier[origins[row, 0]]
            if origins[row, 1] != base:
                swaps.append((last[state], family, origins[row, 1]))
                last[state] = len(swaps) - 1
            if states[state, 1] <= room and states[state, 0] < best_change:
                best_change, best_last = states[state, 0], last[state]
    while best_last >= 0:
        best_last, family, column = swaps[best_last]
        choice[family] = column
    return choice


@compiled
def _best_at(start: Ints, cost: Floats, loss: Floats, price: float, choice: Ints) -> float:
    """Fill in each family's best column at this price, and return their total loss."""
    total = 0.0
    for family in range(len(choice)):
        best = start[family]
        for column in range(best + 1, start[family + 1]):
            if cost[column] - cost[best] + price * (loss[column] - loss[best]) < 0:
                best = column
        choice[family] = best
        total += loss[best]
    return total


@compiled
def _promising(tried: Floats, price: float, room: float) -> Ints:
    """The undominated states; if those are many, the ones with little reduced cost that nearly fill the room."""
    kept, count, least = np.empty(len(tried), dtype=np.int64), 0, np.inf
    for row in ranking(tried[:, 0].copy()):
        if tried[row, 1] < least:
            kept[count], least = row, tried[row, 1]
            count += 1
    if count <= MOST_STATES:
        return kept[:count]
    scores = np.empty(count)
    for entry in range(count):
        change, added = tried[kept[entry], 0], tried[kept[entry], 1]
        scores[entry] = change + price * (added + 0.05 * abs(room - added))
    return kept[ranking(scores)[:MOST_STATES]]
