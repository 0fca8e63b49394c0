"""Dropping the partial plans that cannot be part of a good plan.

A set of partial plans is an array with one row a point. MEAN and VARIANCE are of its pipeline or its backorders.
MASK has a bit for each shared installation that it needs, and ORIGIN and the column after it say what it was made of.

Invariant of every step that builds or prunes a set: each partial plan has a point that stands in for it. That point
needs no more installations, and either has fewer and steadier backorders and a COST_LOWER_BOUND no higher than the
plan's cost, or a COST_LOWER_BOUND that is lower by all that its backorders are `worth`.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.model.hull import keep_hulls
from lorasp.optimise.solvers.sorting import count_up_to, ranking
from lorasp.runtime.jit import compiled

COST, COST_LOWER_BOUND, MEAN, VARIANCE, MASK, ORIGIN = range(6)
COLUMNS = ORIGIN + 2
MOST_MASK_BITS = 52  # What a float holds exactly.


class TooManyMasksError(Exception):
    """A family's plans need more different combinations of shared installations than we keep apart."""


class PruningParams(NamedTuple):
    """How hard to prune one set. It is a tuple so that kernels can take it."""

    price_cap: float  # The most we would pay for one unit of loss.
    max_loss_slope: float  # The most that one backorder here adds to the loss.
    min_worth: float = 0.0  # A guess at the least that it costs to make up for one. The bound does not rest on it.
    cost_tolerance: float = 0.0  # Points whose costs differ by less than this may stand in for each other.
    ahead: float = 0.0  # The least Poisson pipeline that these backorders join before they meet a stock.
    convex: bool = False  # Keep only the convex hull of cost and mean, as VARI-METRIC does.
    roughness: float = 0.0  # A cost that widens the `tolerance`, where a step would otherwise take too long.


class PruningTuning(NamedTuple):
    # The allowance is slope m^2 / (knee + m). docs/development/methods.md derives both numbers.
    allowance_slope: float = 1.5
    allowance_knee: float = 15.0
    understock_share: float = 0.4  # Of what an understocked point costs too much, its tolerance may hide so much.
    # The likeliest worth of a backorder, over `min_worth`: a little more than the spare that makes up for it.
    likely_worth: float = 1.4
    finest_tolerance: float = 1e-11  # Of a set's range of costs; the sort keys have no more digits.
    most_masks: int = 400  # The work of comparing them grows with their square.
    mask_slots: int = 1021  # A prime that leaves their hash table mostly empty.
    screened_from: int = 50  # Points for each mask; fewer are sorted as quickly as they are screened.
    points_per_slot: int = 4  # The screen's slots then take less time than its points.


TUNING = PruningTuning()


@compiled
def worth(params: PruningParams, variance: float) -> float:
    """Return the most that getting rid of these backorders can be worth.

    Their variance, never below their mean, bounds what they add downstream, and x / (1 - x) bounds -log(1 - x).
    """
    loss = params.max_loss_slope * variance
    return params.price_cap * loss / (1 - loss) if loss < 1 else math.inf


@compiled
def unsteadiness(params: PruningParams, mean: float, variance: float) -> float:
    """Return the second measure, after the mean, on which a point must be no worse than one that it replaces.

    The variance will not do: at equal variance the lower mean has the heavier tail. What counts is the excess of
    the variance over the mean, with an allowance by which a lower mean makes up for some of it.
    """
    if params.convex:
        return 0.0
    pipeline = mean + params.ahead
    return variance - mean + TUNING.allowance_slope * pipeline * pipeline / (TUNING.allowance_knee + pipeline)


@compiled
def tolerance(params: PruningParams, distance: float, excess: float) -> float:
    """Return by how much a point may be dearer than those that it stands in for.

    That is least at the point which is best at the likely worth of a backorder, since good plans are near it. It
    grows with the `distance` in cost from there, and with the `excess` by which an understocked point loses to that
    one even at `min_worth`.
    """
    understock = TUNING.understock_share * max(excess, 0.0)
    return params.cost_tolerance + math.sqrt(params.roughness * abs(distance)) + understock


@compiled
def survivors(points: Floats, params: PruningParams) -> Ints:
    """Return the rows to keep, roughly by rising cost, and lower the bounds of those that stand in for others."""
    group, within = _mask_groups(points)
    rows = _paying_back(points, group, within, params)
    low, high = math.inf, -math.inf
    for row in rows:
        low, high = min(low, points[row, COST_LOWER_BOUND]), max(high, points[row, COST_LOWER_BOUND])
    if len(rows) > TUNING.screened_from * len(within) and high > low:
        rows = _screened(points, rows, group, within, low, high, params)
    order = ranking(_keys(points, rows, group, len(within), low, high, params))
    rows = _undominated(points, rows, order, group, within, params)
    if not params.convex:
        return rows
    cost, mean = np.empty(len(points)), np.empty(len(points))
    for row in rows:
        cost[row], mean[row] = points[row, COST], points[row, MEAN]
    return keep_hulls(cost, mean, group, len(within), rows)


@compiled
def _mask_groups(points: Floats) -> tuple[Ints, Ints]:
    """Return each row's group of equal masks, and for each group a count and then the groups that need no more."""
    group, masks = np.empty(len(points), dtype=np.int64), np.empty(TUNING.most_masks, dtype=np.int64)
    slots, groups = np.empty(TUNING.mask_slots, dtype=np.int64), 0
    for slot in range(len(slots)):
        slots[slot] = -1
    for row in range(len(points)):
        mask = int(points[row, MASK])
        slot = mask % TUNING.mask_slots
        while slots[slot] >= 0 and masks[slots[slot]] != mask:
            slot = (slot + 1) % TUNING.mask_slots
        if slots[slot] < 0:
            if groups == TUNING.most_masks:
                raise TooManyMasksError
            slots[slot], masks[groups] = groups, mask
            groups += 1
        group[row] = slots[slot]
    within = np.empty((groups, groups + 1), dtype=np.int64)
    for larger in range(groups):
        within[larger, 0] = 0
        for offset in range(groups):  # Its own group first, where a better point is likeliest.
            smaller = (larger + offset) % groups
            if masks[smaller] & ~masks[larger] == 0:
                within[larger, 0] += 1
                within[larger, within[larger, 0]] = smaller
    return group, within


@compiled
def _paying_back(points: Floats, group: Ints, within: Ints, params: PruningParams) -> Ints:
    """Return the rows that no cheaper point beats even when all its backorders are paid for."""
    own, ceiling = np.empty(len(within)), np.empty(len(within))
    for larger in range(len(within)):
        own[larger] = ceiling[larger] = math.inf
    for row in range(len(points)):
        own[group[row]] = min(own[group[row]], points[row, COST_LOWER_BOUND] + worth(params, points[row, VARIANCE]))
    for larger in range(len(within)):
        for entry in range(1, within[larger, 0] + 1):
            ceiling[larger] = min(ceiling[larger], own[within[larger, entry]])
    rows, count = np.empty(len(points), dtype=np.int64), 0
    for row in range(len(points)):
        if points[row, COST_LOWER_BOUND] <= ceiling[group[row]]:
            rows[count] = row
            count += 1
    return rows[:count]


@compiled
def _screened(
    points: Floats, rows: Ints, group: Ints, within: Ints, low: float, high: float, params: PruningParams
) -> Ints:
    """Spare the sort most of its work, by dropping the points that one cheap comparison shows to be dominated.

    The range of costs is cut into slots. Invariant: `means[g, s]` and `spreads[g, s]` are of the point with the
    lowest mean in the slots before s, among the groups that need no more than g. It is cheaper than any point in s,
    so no bound changes.
    """
    groups = len(within)
    slots = len(rows) // (groups * TUNING.points_per_slot) + 1
    per_cost = (slots - 1) / (high - low)
    own = np.empty((groups, slots), dtype=np.int64)
    means, spreads = np.empty((groups, slots)), np.empty((groups, slots))
    for larger in range(groups):
        for slot in range(slots):
            own[larger, slot] = -1
    for row in rows:
        cell = group[row], int((points[row, COST_LOWER_BOUND] - low) * per_cost)
        if own[cell] < 0 or points[row, MEAN] < points[own[cell], MEAN]:
            own[cell] = row
    for larger in range(groups):
        mean, spread = math.inf, 0.0
        for slot in range(slots):
            means[larger, slot], spreads[larger, slot] = mean, spread
            for entry in range(1, within[larger, 0] + 1):
                row = own[within[larger, entry], slot]
                if row >= 0 and points[row, MEAN] < mean:
                    mean = points[row, MEAN]
                    spread = unsteadiness(params, mean, points[row, VARIANCE])
    count = 0
    for row in rows:
        cell, mean = (group[row], int((points[row, COST_LOWER_BOUND] - low) * per_cost)), points[row, MEAN]
        if mean < means[cell] or unsteadiness(params, mean, points[row, VARIANCE]) < spreads[cell]:
            rows[count] = row
            count += 1
    return rows[:count]


@compiled
def _keys(
    points: Floats, rows: Ints, group: Ints, groups: int, low: float, high: float, params: PruningParams
) -> Floats:
    """Return the sort keys: the cost rounded down to a multiple of the point's `tolerance`, and then the mean.

    A point can thus come before, and stand in for, only those that are cheaper by less than that.
    """
    value, own = np.empty(len(points)), np.empty(groups, dtype=np.int64)
    for number in range(groups):
        own[number] = -1
    for row in rows:
        value[row] = points[row, COST_LOWER_BOUND] + TUNING.likely_worth * params.min_worth * points[row, MEAN]
        if own[group[row]] < 0 or value[row] < value[own[group[row]]]:
            own[group[row]] = row
    keys, unit = np.empty(len(rows)), max(params.cost_tolerance, TUNING.finest_tolerance * (high - low), 1e-300)
    for entry in range(len(rows)):
        row = rows[entry]
        best, cost, mean = own[group[row]], points[row, COST_LOWER_BOUND], points[row, MEAN]
        is_understocked = mean > points[best, MEAN] and points[row, VARIANCE] >= points[best, VARIANCE]
        distance = cost - points[best, COST_LOWER_BOUND]
        excess = distance + params.min_worth * (mean - points[best, MEAN]) if is_understocked else 0.0
        bucket, units = int((cost - low) / unit), tolerance(params, distance, excess * (params.min_worth > 0)) / unit
        if units >= 2:  # By a power of two, so that the buckets of neighbouring points nest.
            bucket -= bucket % (1 << int(math.log2(min(units, 2.0**60))))
        keys[entry] = bucket + mean / (1 + mean)
    return keys


@compiled
def _undominated(points: Floats, rows: Ints, order: Ints, group: Ints, within: Ints, params: PruningParams) -> Ints:
    """Drop a point if an earlier one in `order` needs no more and has fewer and steadier backorders.

    Invariant: from `start[g]` to `end[g]` stands the staircase of group g. That is those of its points so far that
    no other of them beats in both mean and unsteadiness, by falling mean and so by rising unsteadiness. If any point
    so far dominates a new one, the first step with no higher mean does. A new point mostly has the lowest mean, and
    then moves no step. `means` holds the means negated, so that it rises.
    """
    start, end = np.empty(len(within), dtype=np.int64), np.empty(len(within), dtype=np.int64)
    for own in range(len(within)):
        end[own] = 0
    for row in rows:
        end[group[row]] += 1
    count = 0
    for own in range(len(within)):
        start[own], end[own], count = count, count, count + end[own]
    means, spreads, owners = np.empty(len(rows)), np.empty(len(rows)), np.empty(len(rows), dtype=np.int64)
    kept, count = np.empty(len(rows), dtype=np.int64), 0
    for entry in order:
        row = rows[entry]
        own, mean = group[row], -points[row, MEAN]
        spread = unsteadiness(params, -mean, points[row, VARIANCE])
        better = place = -1
        for neighbour in range(1, within[own, 0] + 1):
            other = within[own, neighbour]
            step = count_up_to(means, start[other], end[other], mean)
            if step > start[other] and means[step - 1] == mean:
                step -= 1
            place = step if other == own else place
            if step < end[other] and spreads[step] <= spread:
                better = owners[step]
                break
        if better >= 0:
            points[better, COST_LOWER_BOUND] = min(points[better, COST_LOWER_BOUND], points[row, COST_LOWER_BOUND])
            continue
        kept[count] = row
        count += 1
        first, last = place, place + (place < end[own] and means[place] == mean)
        while first > start[own] and spreads[first - 1] >= spread:
            first -= 1
        shift = first + 1 - last  # The new step replaces those from `first` to `last`.
        for moved in range(end[own] - last if shift else 0):
            step = end[own] - 1 - moved if shift > 0 else last + moved
            means[step + shift], spreads[step + shift], owners[step + shift] = means[step], spreads[step], owners[step]
        end[own] += shift
        means[first], spreads[first], owners[first] = mean, spread, row
    return kept[:count]
