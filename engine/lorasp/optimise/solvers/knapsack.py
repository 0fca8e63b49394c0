"""Choosing one plan for each family so that the losses fit: a multiple-choice knapsack."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.model.hull import lower_hulls
from lorasp.optimise.solvers.sorting import count_up_to, ranking
from lorasp.runtime.jit import compiled, compiled_in_place


@dataclass(frozen=True, kw_only=True)
class KnapsackParams:
    prices: tuple[float, float] = (1e-30, 1e30)  # Of a unit of loss: wide enough for any currency, on either side.
    price_accuracy: float = 1e-7  # Families whose steps are priced this alike are left to the beam search.
    beam_widths: tuple[int, ...] = (2, 30, 400)  # Each search narrows down the columns for the next.
    most_tries: int = 5_000_000  # Columns times width: a fraction of a second, which Stop can wait for.


KNAPSACK = KnapsackParams()


def cheapest_choice(start: Ints, cost: Floats, loss: Floats, limit: float, tolerance: float) -> Ints | None:
    """Return one column for each family, whose columns begin at `start`; None if nothing fits.

    The base is the best choice at the price of a unit of loss where they just fit. Ever wider beam searches then
    look for changes to it, among the columns whose reduced cost leaves room to save more than the tolerance.
    """
    base, (low, high) = np.zeros(len(start) - 1, dtype=np.int64), KNAPSACK.prices
    if _best_at(start, cost, loss, high, base) > limit:
        return None
    while high > low * (1 + KNAPSACK.price_accuracy):
        price = (low * high) ** 0.5
        low, high = (price, high) if _best_at(start, cost, loss, price, base) > limit else (low, price)
    room = limit - _best_at(start, cost, loss, high, base)
    family = np.repeat(np.arange(len(base)), np.diff(start))
    dearer, worse = cost - cost[base][family], loss - loss[base][family]
    reduced, best = dearer + high * worse, base
    for width in KNAPSACK.beam_widths:
        to_beat = dearer[best].sum() - tolerance
        if to_beat + high * room <= 0:
            break
        columns = np.flatnonzero((reduced <= to_beat + high * room) | (np.arange(len(cost)) == base[family]))
        open_ = np.bincount(family[columns]) > 1
        columns = columns[open_[family[columns]]]
        if not len(columns) or len(columns) * width > KNAPSACK.most_tries:
            break
        own = (np.cumsum(open_) - 1)[family[columns]]
        rows = _changes(own, dearer[columns], worse[columns], room, to_beat, width)
        if len(rows):
            changed = base.copy()
            changed[open_] = columns[rows]
            best = changed if loss[changed].sum() <= limit else best
    return best


@compiled_in_place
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


def _changes(family: Ints, cost: Floats, loss: Floats, room: float, to_beat: float, width: int) -> Ints:
    """Return a cheaper column for each family, or nothing. Costs and losses are relative to the base.

    The families with the largest steps next to the base are decided first, since the relaxation of small steps
    is close.
    """
    hull = lower_hulls(cost, loss, family)
    is_last = np.append(np.diff(family[hull]) > 0, True)
    cheaper, dearer = hull[~is_last], hull[1:][~is_last[:-1]]
    steps = np.column_stack([family[cheaper], loss[cheaper] - loss[dearer], cost[cheaper] - cost[dearer]])
    size, is_near = np.zeros(family[-1] + 1), loss[cheaper] * loss[dearer] <= 0
    np.maximum.at(size, family[cheaper[is_near]], steps[is_near, 1])
    start = np.searchsorted(family, np.arange(len(size) + 1))
    order, steps = np.argsort(-size, kind="stable"), steps[np.argsort(steps[:, 2] / steps[:, 1], kind="stable")]
    return _beam_search(start, cost, loss, order, hull[is_last], steps, room, to_beat, width)


@compiled
def _beam_search(
    start: Ints,
    cost: Floats,
    loss: Floats,
    order: Ints,
    least: Ints,
    steps: Floats,
    room: float,
    to_beat: float,
    width: int,
) -> Ints:
    """Return a choice that fits and is cheaper than `to_beat`, or nothing.

    Invariant: after each stage the states are partial choices for the families so far in `order`, none beaten by
    another in both loss and cost, and with the `width` lowest bounds. A state's bound is its cost plus the linear
    relaxation of the families to come: from each one's `least` loss along `steps` (family, loss and cost, best
    first) until the room is used up. `trail` has each state's predecessor and column.
    """
    families, first_loss, first_cost = len(order), 0.0, 0.0
    stage_of = np.empty(families, dtype=np.int64)
    for stage in range(families):
        stage_of[order[stage]] = stage
        first_loss, first_cost = first_loss + loss[least[stage]], first_cost + cost[least[stage]]
    rest_loss, rest_cost = np.empty(len(steps) + 1), np.empty(len(steps) + 1)
    trail = np.empty((families, 2 * width), dtype=np.int64)
    states, before, kept = np.empty((width, 2)), np.empty((width, 2)), 1
    states[0, 0] = states[0, 1] = 0.0
    for stage in range(families):
        family = order[stage]
        first_loss, first_cost = first_loss - loss[least[family]], first_cost - cost[least[family]]
        rest_loss[0], rest_cost[0], last = first_loss, first_cost, 0
        for step in range(len(steps)):
            if stage_of[int(steps[step, 0])] > stage:
                rest_loss[last + 1] = rest_loss[last] + steps[step, 1]
                rest_cost[last + 1] = rest_cost[last] + steps[step, 2]
                last += 1
        most = kept * (start[family + 1] - start[family])
        bounds, origins, count = np.empty(most), np.empty(most, dtype=np.int64), 0
        for column in range(start[family], start[family + 1]):
            for state in range(kept):
                allowed = room - states[state, 0] - loss[column]
                step = count_up_to(rest_loss, 0, last + 1, allowed) - 1
                if step < 0:
                    continue
                bound = states[state, 1] + cost[column] + rest_cost[step]
                if step < last:
                    taken = (allowed - rest_loss[step]) / (rest_loss[step + 1] - rest_loss[step])
                    bound += taken * (rest_cost[step + 1] - rest_cost[step])
                if bound < to_beat:
                    bounds[count], origins[count] = bound, column * width + state
                    count += 1
        before, states, kept = states, before, 0
        for entry in ranking(bounds[:count]):
            column, state = origins[entry] // width, origins[entry] % width
            states[kept, 0], states[kept, 1] = before[state, 0] + loss[column], before[state, 1] + cost[column]
            other = 0
            while states[other, 0] > states[kept, 0] or states[other, 1] > states[kept, 1]:
                other += 1
            if other == kept:  # No earlier state is as good in both.
                trail[stage, 2 * kept], trail[stage, 2 * kept + 1] = state, column
                kept += 1
                if kept == width:
                    break
        if not kept:
            return order[:0]
    choice, state = np.empty(families, dtype=np.int64), 0
    for stage in range(families - 1, -1, -1):
        choice[order[stage]], state = trail[stage, 2 * state + 1], trail[stage, 2 * state]
    return choice
