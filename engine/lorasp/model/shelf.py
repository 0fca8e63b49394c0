"""One shelf: its pipeline, and the backorders that a stock leaves. These are steps 4 to 6 of the evaluation.

The evaluator, the sampler and the local search all build a pipeline with `own_pipeline`, `with_queue` and
`with_source`, close it with `with_batch`, and end with `backorders_of`. A pipeline always has its two moments. Under
the exact evaluation it is also carried whole, in a `Room`; without a room that code is not even compiled.
"""

from __future__ import annotations

from typing import NamedTuple

from lorasp.model.axes import Floats
from lorasp.model.backorders import backorder_variance, batch_shortfall, share_of, shortfall, uncertainty_excess
from lorasp.model.distributions import SIZE, add, add_share, copy_row, fill_fitted, take_batch, take_stock
from lorasp.model.records import Record
from lorasp.runtime.jit import compiled_in_place, compiled_inline


class Room(NamedTuple):
    """Two rows of `distributions` to work in."""

    pipeline: Floats
    backorders: Floats  # It also serves as scratch while the pipeline is built.
    negligible: float  # Terms with a smaller probability are cut off.
    most_steps: float  # The multiplications that a pipeline may take. One that needs more is fitted.


class Pipeline(NamedTuple):
    own: float  # The part of the mean that waits for no other shelf.
    mean: float
    variance: float
    steps: float  # The multiplications so far, or FITTED if the room does not hold its distribution.
    batch: int  # The shelf's order quantity. The room then holds the pipeline less the cycle stock.


class Backorders(NamedTuple):
    mean: float
    variance: float
    tail: float  # The backorders that one more spare avoids,
    tail_before: float  # and those that the last one did.


FITTED = -1.0


@compiled_inline
def own_pipeline(part: Record, units: float, steps: float, room: Room | None) -> Pipeline:
    """Start a pipeline with the units in repair, on order and under way. With `steps` FITTED, only moments count."""
    variance = part.variance_to_mean * units
    if room is not None:  # noqa: SIM102  # Numba drops the branch only if this test stands alone.
        if steps != FITTED and fill_fitted(room.pipeline, units, variance, room.negligible):
            return Pipeline(units, units, variance, steps, 1)
    return Pipeline(units, units, variance, FITTED, 1)


@compiled_inline
def with_queue(pipeline: Pipeline, part: Record, units: float, excess: float, room: Room | None) -> Pipeline:
    """Add the units that wait for a tester, as `in_queue` gives them."""
    variance, steps = part.variance_to_mean * units + excess, pipeline.steps
    if room is not None:  # noqa: SIM102
        if steps != FITTED:
            steps = _add_fitted(room, units, variance, steps)
    return Pipeline(pipeline.own + units, pipeline.mean + units, pipeline.variance + variance, steps, 1)


@compiled_inline
def with_source(
    pipeline: Pipeline, part: Record, share: float, mean: float, variance: float, row: Floats, room: Room | None
) -> Pipeline:
    """Add a share of the backorders of the shelf above, or of a child's shelf; `part` is that shelf's.

    The `row` has their distribution, or a size of 0 if it was too wide to keep. A share of lumps is always fitted.
    """
    (waiting, spread), steps = share_of(share, mean, variance, part.variance_to_mean), pipeline.steps
    if room is not None:  # noqa: SIM102
        if steps != FITTED:
            is_whole = row[SIZE] > 0 and (part.variance_to_mean == 1 or share >= 1)
            steps = _add_share(room, row, share, steps) if is_whole else _add_fitted(room, waiting, spread, steps)
    return Pipeline(pipeline.own, pipeline.mean + waiting, pipeline.variance + spread, steps, 1)


@compiled_inline
def with_batch(pipeline: Pipeline, batch: int, room: Room | None) -> Pipeline:
    """Close the pipeline of a shelf that buys so many at a time, and so has levels up to `batch` - 1 over its stock."""
    steps = pipeline.steps
    if room is not None:  # noqa: SIM102
        if steps != FITTED and batch > 1 and not take_batch(room.pipeline, batch):
            steps = FITTED
    return Pipeline(pipeline.own, pipeline.mean, pipeline.variance, steps, batch)


@compiled_in_place
def _add_fitted(room: Room, mean: float, variance: float, steps: float) -> float:
    if not fill_fitted(room.backorders, mean, variance, room.negligible):
        return FITTED
    steps += room.backorders[SIZE] * room.pipeline[SIZE]
    return steps if steps < room.most_steps and add(room.pipeline, room.backorders, room.negligible) else FITTED


@compiled_in_place
def _add_share(room: Room, row: Floats, share: float, steps: float) -> float:
    steps += row[SIZE] * (row[SIZE] + room.pipeline[SIZE])
    fits = steps < room.most_steps and add_share(room.pipeline, row, share, room.backorders, room.negligible)
    return steps if fits else FITTED


@compiled_inline
def fitted_variance(pipeline: Pipeline, part: Record, is_poisson: bool) -> float:
    """Return the variance that the finished pipeline's distribution is fitted to. METRIC takes it to be Poisson."""
    if is_poisson:
        return pipeline.mean
    return pipeline.variance + uncertainty_excess(part.rate_variance, pipeline.own, pipeline.mean)


@compiled_inline
def backorders_of(pipeline: Pipeline, part: Record, stock: int, is_poisson: bool, room: Room | None) -> Backorders:
    """Return the backorders at a stock. If the pipeline is whole, the room gets their distribution too."""
    first = second = tail = at_stock = 0.0
    if room is not None:  # noqa: SIM102
        if pipeline.steps != FITTED:
            copy_row(room.pipeline, room.backorders)
            first, second, tail, at_stock = take_stock(room.backorders, stock)
    if pipeline.steps == FITTED:
        variance = fitted_variance(pipeline, part, is_poisson)
        if pipeline.batch > 1:
            first, second, tail, at_stock = batch_shortfall(pipeline.mean, variance, stock, pipeline.batch)
        else:
            first, second, tail, at_stock = shortfall(pipeline.mean, variance, stock)
    return Backorders(first, backorder_variance(first, second), tail, tail + at_stock)


@compiled_in_place
def fill_backorders(room: Room, mean: float, variance: float, batch: int, stock: int) -> None:
    """Give the room the distribution of a fitted pipeline's backorders, with a size of 0 if it is too wide."""
    if fill_fitted(room.backorders, mean, variance, room.negligible) and (
        batch == 1 or take_batch(room.backorders, batch)
    ):
        take_stock(room.backorders, stock)
    else:
        room.backorders[SIZE] = 0.0
