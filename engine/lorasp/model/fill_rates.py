"""The share of a shelf's demand that it meets at once, and the least stock that gives a wanted share: step 6."""

from __future__ import annotations

import math

from lorasp.case.tables import MOST_SPARES
from lorasp.model.backorders import chance_of, fit
from lorasp.model.distributions import LOW, SIZE, TERMS
from lorasp.model.records import Record
from lorasp.model.shelf import FITTED, Backorders, Pipeline, Room, backorders_of, fitted_variance
from lorasp.runtime.jit import compiled, compiled_apart, compiled_inline

LONGEST_LUMP = 30.0  # Times the ratio. Fewer than one unit in 1e14 has more than that ahead of it in its lump.
UNDERFLOW = 1e-250  # A smaller chance is no start for the recursion.


@compiled_inline
def fill_rate_of(
    pipeline: Pipeline, part: Record, stock: int, short: Backorders, is_poisson: bool, room: Room | None
) -> float:
    """Return the fill rate, given `backorders_of` the same pipeline and stock.

    With lumps, the work grows with the stock and with the variance-to-mean ratio.
    """
    if is_poisson or part.variance_to_mean == 1:
        return 1 - short.tail_before
    return 1 - short.tail_before - _late_in_lump(pipeline, part, stock, short, room)


@compiled_apart
def _late_in_lump(pipeline: Pipeline, part: Record, stock: int, short: Backorders, room: Room | None) -> float:
    """Return the chance that a unit's lump finds spares on the shelf, but that the units ahead of it take them all.

    It is summed over the spares that the lump finds. With an order quantity the chance of finding so many is a mean
    of the pipeline's chances, over a window that slides down.
    """
    ratio, mean, batch = part.variance_to_mean, pipeline.mean, pipeline.batch
    variance, longest = fitted_variance(pipeline, part, False), int(LONGEST_LUMP * ratio)
    if stock - longest > mean and chance_of(mean, variance, stock - longest) < UNDERFLOW:
        return 0.0
    a, b, _ = fit(mean, variance)
    found = short.tail_before - short.tail
    lowest = highest = late = 0.0
    # The chances of at least `spares` units ahead and of just one fewer, and the logarithmic series' power.
    as_many, one_fewer, power = 1.0, math.log(ratio) / (ratio - 1), 1 / (ratio - 1)
    for spares in range(1, min(stock + batch, longest)):
        count = stock - spares
        if pipeline.steps == FITTED:
            lowest = chance_below(mean, variance, a, b, count, lowest)
            highest = chance_below(mean, variance, a, b, count + batch, highest) if batch > 1 else 0.0
            found = found + (lowest - highest) / batch if batch > 1 else lowest
        if room is not None:  # noqa: SIM102  # Numba drops the branch only if this test stands alone.
            if pipeline.steps != FITTED:
                entry = count - int(room.pipeline[LOW])
                found = room.pipeline[TERMS + entry] if 0 <= entry < room.pipeline[SIZE] else 0.0
        as_many, power = as_many - one_fewer, power * (1 - 1 / ratio)
        late, one_fewer = late + as_many * found, one_fewer - power / spares
    return late


@compiled
def chance_below(mean: float, variance: float, a: float, b: float, count: int, above: float) -> float:
    """Return P(pipeline = count). `above` is the chance of one unit more, or 0 if that is not known."""
    if above > UNDERFLOW and count >= 0:
        return above * ((count + 1) / (a + b * count))
    return chance_of(mean, variance, count)


@compiled_apart
def least_stock(pipeline: Pipeline, part: Record, least: float, guess: int, is_poisson: bool, room: Room | None) -> int:
    """Return the lowest level with a fill rate of `least`, which is under 1.

    Steps from the guess double until the level is enclosed. The range then shrinks by interpolation, with the Illinois
    rule, since one fill rate can take milliseconds.
    """
    under, enough, gap_under, gap_enough = -1, -1, 0.0, 0.0
    level, step, gap = guess, 1 + guess // 16, 0.0
    while True:
        short = backorders_of(pipeline, part, level, is_poisson, room)
        before, gap = gap, fill_rate_of(pipeline, part, level, short, is_poisson, room) - least
        if gap < 0 and level < MOST_SPARES:
            under, gap_under, gap_enough = level, gap, gap_enough / 2 if before < 0 else gap_enough
        else:
            enough, gap_enough, gap_under = level, max(gap, 1e-300), gap_under if before < 0 else gap_under / 2
        if enough == under + 1:
            return enough
        if enough < 0 or under < 0:
            level, step = under + step if enough < 0 else max(enough - step, 0), 2 * step
        else:
            share = gap_under / (gap_under - gap_enough)
            level = min(max(under + int(share * (enough - under) + 0.5), under + 1), enough - 1)
