"""The compiled steps that make candidates for a set of partial plans. Each keeps the invariant of `pruning`."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Floats
from lorasp.model.backorders import backorder_variance, fit, one_more, share_of, shortfall
from lorasp.model.formulas import stock_cost
from lorasp.optimise.decomposition.pruning import (
    COLUMNS,
    COST,
    COST_LOWER_BOUND,
    MASK,
    MEAN,
    ORIGIN,
    TUNING,
    VARIANCE,
    PruningParams,
    tolerance,
    worth,
)
from lorasp.runtime.jit import compiled, doubled

NONE_LEFT = 1e-11  # Backorders below this are beyond the accuracy of the evaluation.
KEPT_DIGITS = 1e-7  # `one_more` starts afresh once the backorders are this share of the second moment it began with.


class Shelf(NamedTuple):
    """The stock levels to try for one part at one echelon, and what they cost."""

    lowest: int
    highest: int
    holding: float  # Of one spare.
    copies: float
    owned: float  # The spares, over all copies, that surely cost nothing,
    most_owned: float  # and those that may.
    returning: float  # Failed units on their way here, which lengthen every pipeline.
    is_flat: bool  # The backorders' variance is set to their mean: for METRIC, and where nothing follows.


@compiled
def shifted(points: Floats, weight: float, share: float, pipeline: float, cost: float, mask: int) -> Floats:
    """Return a `weight` of the costs and a `share` of the backorders, plus a Poisson pipeline, a cost and a mask."""
    result = np.empty((len(points), COLUMNS))
    for row in range(len(points)):
        mean, variance = share_of(share, points[row, MEAN], points[row, VARIANCE], 1.0)
        result[row, COST] = weight * points[row, COST] + cost
        result[row, COST_LOWER_BOUND] = weight * points[row, COST_LOWER_BOUND] + cost
        result[row, MEAN], result[row, VARIANCE] = mean + pipeline, variance + pipeline
        result[row, MASK] = int(points[row, MASK]) | mask
    return result


@compiled
def summed(first: Floats, second: Floats) -> Floats:
    """Return every sum of a point from each set; its origin is the two rows."""
    points = np.empty((len(first) * len(second), COLUMNS))
    for left in range(len(first)):
        for right in range(len(second)):
            row = left * len(second) + right
            for column in range(MASK):
                points[row, column] = first[left, column] + second[right, column]
            points[row, MASK] = int(first[left, MASK]) | int(second[right, MASK])
            points[row, ORIGIN], points[row, ORIGIN + 1] = left, right
    return points


@compiled
def stocked(pipelines: Floats, shelf: Shelf, params: PruningParams) -> Floats:
    """Return the backorders of every pipeline at the useful stock levels, with its row and the level as origin.

    Going up, levels are worked out until one more spare costs more than all backorders are worth. Going down again,
    each level that is kept stands in for a stride of those under it, as far as its tolerance reaches: more stock
    never hurts.
    """
    points, levels, count = np.empty((4 * len(pipelines) + 16, COLUMNS)), np.empty((64, MASK)), 0
    for source in range(len(pipelines)):
        mean, variance = pipelines[source, MEAN] + shelf.returning, pipelines[source, VARIANCE] + shelf.returning
        a, b, _ = fit(mean, variance)
        ceiling, least, best, top = math.inf, math.inf, 0, -1
        first = second = tail = at_level = noise = 0.0
        for level in range(shelf.lowest, shelf.highest + 1):
            held = stock_cost(shelf.holding, level * shelf.copies, shelf.most_owned)
            if held > ceiling:
                break
            if at_level == 0 or first < noise:
                first, second, tail, at_level = shortfall(mean, variance, level)
                noise = KEPT_DIGITS * second
            top += 1
            if top == len(levels):
                levels = doubled(levels)
            spread = first if shelf.is_flat else backorder_variance(first, second)
            levels[top, COST_LOWER_BOUND], levels[top, MEAN], levels[top, VARIANCE] = held, first, spread
            value = held + TUNING.likely_worth * params.min_worth * first
            if value < least:
                least, best = value, top
            if first <= NONE_LEFT:
                break
            ceiling = min(ceiling, held + worth(params, spread))
            first, second, tail, at_level = one_more(a, b, level, first, second, tail, at_level)
        while top >= 0:
            held, level, under = levels[top, COST_LOWER_BOUND], shelf.lowest + top, top
            distance = held - levels[best, COST_LOWER_BOUND]
            excess = distance + params.min_worth * (levels[top, MEAN] - levels[best, MEAN]) if top < best else 0.0
            reach = tolerance(params, distance, excess) / 2  # Pruning takes the rest.
            while under > 0 and held - levels[under - 1, COST_LOWER_BOUND] < reach:
                under -= 1
            if count == len(points):
                points = doubled(points)
            points[count, COST] = pipelines[source, COST] + stock_cost(shelf.holding, level * shelf.copies, shelf.owned)
            points[count, COST_LOWER_BOUND] = pipelines[source, COST_LOWER_BOUND] + levels[under, COST_LOWER_BOUND]
            points[count, MEAN], points[count, VARIANCE] = levels[top, MEAN], levels[top, VARIANCE]
            points[count, MASK] = pipelines[source, MASK]
            points[count, ORIGIN], points[count, ORIGIN + 1] = source, level
            count, top = count + 1, under - 1
    return points[:count]
