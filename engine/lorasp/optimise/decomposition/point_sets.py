"""Sets of partial plans that remember how they were built, so that any point can be turned into its plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lorasp.model.axes import Actions, Floats, Ints
from lorasp.optimise.decomposition import points as kernels
from lorasp.optimise.decomposition.points import Shelf
from lorasp.optimise.decomposition.pruning import (
    COLUMNS,
    COST_LOWER_BOUND,
    MEAN,
    ORIGIN,
    VARIANCE,
    PruningParams,
    survivors,
)


@dataclass(frozen=True, kw_only=True)
class ThinningParams:
    few_points: int = 50  # So few pipelines are stocked without a look at how many levels that takes,
    short_pipeline: float = 20.0  # if their mean is under this.
    deviations: float = 5.0  # Stock levels end about so many standard deviations above a pipeline's mean.
    levels_per_candidate: float = 8.0  # Working out a level takes about this much less than pruning a candidate.
    sample: int = 6  # Pipelines that are stocked to see how many candidates each gives.
    least_growth: float = 2.5  # Of the roughness. Slower takes more passes, and faster overshoots the effort.


THINNING = ThinningParams()


class Trace:
    """How the rows of a set came about. This base class is the empty plan."""

    __slots__ = ()

    def write(self, row: int, actions: Actions, stock: Ints) -> list[tuple[Trace, int]]:
        """Enter this step's choice for the row, and return the rows it was built on."""
        return []


@dataclass(slots=True)
class _Sum(Trace):
    first: Trace
    second: Trace
    origins: NDArray[np.int32]

    def write(self, row: int, actions: Actions, stock: Ints) -> list[tuple[Trace, int]]:
        return [(self.first, self.origins.item(row, 0)), (self.second, self.origins.item(row, 1))]


@dataclass(slots=True)
class Selection(Trace):
    source: Trace
    rows: Ints

    def write(self, row: int, actions: Actions, stock: Ints) -> list[tuple[Trace, int]]:
        return [(self.source, self.rows.item(row))]


@dataclass(slots=True)
class Union(Trace):
    """Sets one after another. If they are the branches of a decision, that is for this cell."""

    sizes: tuple[int, ...]
    traces: tuple[Trace, ...]
    cell: tuple[int, int] | None = None
    actions: tuple[int, ...] = ()

    def write(self, row: int, actions: Actions, stock: Ints) -> list[tuple[Trace, int]]:
        branch = 0
        while row >= self.sizes[branch]:
            row, branch = row - self.sizes[branch], branch + 1
        if self.cell:
            actions[self.cell] = self.actions[branch]
        return [(self.traces[branch], row)]


@dataclass(slots=True)
class Level(Trace):
    cell: tuple[int, int]
    source: Trace
    origins: NDArray[np.int32]  # [rows, 2]: the source's row, and the stock.

    def write(self, row: int, actions: Actions, stock: Ints) -> list[tuple[Trace, int]]:
        stock[self.cell] = self.origins.item(row, 1)
        return [(self.source, self.origins.item(row, 0))]


def write_plan(waiting: list[tuple[Trace, int]], actions: Actions, stock: Ints) -> None:
    """Enter the decisions [C, L] and stock [C, L] of these rows, and empty the list."""
    while waiting:
        trace, row = waiting.pop()
        waiting += trace.write(row, actions, stock)


@dataclass(slots=True)
class PointSet:
    """A set of partial plans. A step on it gets rougher until it tries no more than about `effort` candidates."""

    points: Floats
    trace: Trace
    work: int = 0  # The candidates that the last step tried.

    def __len__(self) -> int:
        return len(self.points)

    def shifted(
        self, weight: float = 1.0, share: float = 1.0, pipeline: float = 0.0, cost: float = 0.0, mask: int = 0
    ) -> PointSet:
        return PointSet(kernels.shifted(self.points, weight, share, pipeline, cost, mask), self.trace)

    def pruned(self, params: PruningParams) -> PointSet:
        points = self.points.copy()
        rows = survivors(points, params)
        return PointSet(points.take(rows, axis=0), Selection(self.trace, rows.copy()), len(points))

    def plus(self, other: PointSet, params: PruningParams, effort: int) -> PointSet:
        """Return the useful sums with another set."""
        first, second, rough = self, other, params
        while (excess := len(first.points) * len(second.points) / effort) > 1:
            cost_range, size = max(self.cost_range, other.cost_range), max(len(first), len(second))
            if not (coarser := _coarser(rough, excess, cost_range, size)):
                break
            rough = coarser
            first, second = (each.pruned(rough) if len(each) > THINNING.few_points else each for each in (self, other))
        points, origins, work = _pruned(kernels.summed(first.points, second.points), params)
        return PointSet(points, _Sum(first.trace, second.trace, origins), work)

    def stocked(self, cell: tuple[int, int], shelf: Shelf, params: PruningParams, effort: int) -> PointSet:
        """Return these pipelines' backorders at the useful stock levels."""
        source, rough, work = self, params, 0
        mean = self.points.item(0, MEAN) + shelf.returning
        if len(self.points) > THINNING.few_points or mean > THINNING.short_pipeline:
            source, rough, work = self._within_effort(shelf, params, effort)
        points, origins, tried = _pruned(kernels.stocked(source.points, shelf, rough), params)
        return PointSet(points, Level(cell, source.trace, origins), max(work, tried))

    def _within_effort(self, shelf: Shelf, params: PruningParams, effort: int) -> tuple[PointSet, PruningParams, int]:
        """Return few enough pipelines, the parameters that give long enough strides, and the work that they take."""
        # A unit more in a pipeline is one more backorder, or else one more spare.
        source, spare = self, 0.0 if shelf.most_owned else shelf.holding * shelf.copies
        min_worth = min(params.min_worth, spare) if shelf.highest else params.min_worth
        while True:
            if not params.convex or params.roughness:  # A hull of the means alone would lose the steadier points.
                source = self.pruned(params._replace(ahead=shelf.returning, min_worth=min_worth, convex=False))
            sample = np.ascontiguousarray(source.points[:: -(-len(source) // THINNING.sample)])
            top = float((sample[:, MEAN] + THINNING.deviations * np.sqrt(sample[:, VARIANCE])).mean()) + shelf.returning
            each = levels = min(top, shelf.highest - shelf.lowest) + 1
            if len(source) * levels > effort:
                each = len(kernels.stocked(sample, shelf, params)) / len(sample)
                if len(source) > THINNING.sample:  # A few pipelines are stocked however long they are.
                    each = max(each, levels / THINNING.levels_per_candidate)
            work, cost_range = len(source) * each, source.cost_range + levels * shelf.holding * shelf.copies
            if work <= effort or not (coarser := _coarser(params, work / effort, cost_range, max(len(source), each))):
                return source, params, int(work)
            params = coarser

    @property
    def cost_range(self) -> float:
        return float(np.ptp(self.points[:, COST_LOWER_BOUND]))


def _coarser(params: PruningParams, excess: float, cost_range: float, size: float) -> PruningParams | None:
    """Return rougher parameters for a step with `excess` times too many candidates; None if there are none.

    A set keeps about 2 sqrt(cost_range / roughness) points or more, so under cost_range / size^2 little would go.
    """
    if params.roughness >= 4 * cost_range:
        return None
    growth = max(excess, THINNING.least_growth)
    return params._replace(roughness=max(params.roughness, cost_range / size**2) * growth)


def _pruned(candidates: Floats, params: PruningParams) -> tuple[Floats, NDArray[np.int32], int]:
    points = candidates.take(survivors(candidates, params), axis=0)
    return points, points[:, ORIGIN:].astype(np.int32), len(candidates)


def united(sets: Sequence[PointSet], cell: tuple[int, int] | None = None, actions: tuple[int, ...] = ()) -> PointSet:
    points, traces = zip(*[(each.points, each.trace) for each in sets], strict=True)
    trace = Union(tuple(map(len, points)), traces, cell, actions)
    return PointSet(points[0] if len(points) == 1 else np.concatenate(points), trace)


def decided(cell: tuple[int, int], branches: Sequence[tuple[int, PointSet]]) -> PointSet:
    """Return the union of the sets that follow from each action."""
    actions, sets = zip(*branches, strict=True)
    return united(sets, cell, actions)


EMPTY_PLAN = PointSet(np.zeros((1, COLUMNS)), Trace())
