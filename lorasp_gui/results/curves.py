"""What the cost-availability plot shows of a run, as named series of points with their read-outs."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lorasp.case.phrases import first_lines
from lorasp.model.axes import Floats
from lorasp.results.evaluation import Evaluation, cash_for
from lorasp.results.result import TODAY, CurvePoint, FrontierPoint, Iteration, Result
from lorasp.results.transcript import Transcript
from lorasp.studies import comparison
from lorasp.studies.steps import THIS_PLAN, USUAL_PRACTICE
from lorasp.studies.uncertainty.confidence_result import Confidence

SEQUENTIAL, ITERATIONS, SELECTED_ITERATION = USUAL_PRACTICE, "Iterations", "Selected iteration"
STOCK_CURVE, FRONTIER, RESOURCE_CHANGES = "This plan, other stock", "Frontier", "Resources change"
PLAN, SELECTED_POINT = THIS_PLAN, "Selected point"
BAND = "Nine times in ten"

MOST_CURVE_POINTS = 600
MOST_NOTES = 6


@dataclass(frozen=True, slots=True)
class Series:
    # Each is a cost and an availability. NaN breaks the line.
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    notes: Sequence[str] = ()  # The read-out of each point. Without any, the read-out gives the series' name.
    cash: Sequence[float | None] = ()  # The cash for the spares of each point. Only whole plans have it.

    @property
    def by_cash(self) -> Floats:
        """Return the points with their cash in place of their cost, or no points unless all have a cash figure."""
        is_known = len(self.cash) and None not in self.cash
        return np.column_stack([np.array(self.cash), self.points[:, 1]]) if is_known else self.points[:0]


def series_of(points: Sequence[CurvePoint | FrontierPoint | tuple[float, float]], notes: Sequence[str] = ()) -> Series:
    cash = [point.cash for point in points if isinstance(point, FrontierPoint)]
    return Series(np.array([point[:2] for point in points], dtype=float).reshape(-1, 2), notes, cash)


def _plan_series(plan: Evaluation | None) -> Series:
    if plan is None:
        return Series()
    return Series(np.array([[plan.cost.total, plan.availability or 0.0]]), cash=[cash_for(plan.purchases)])


def thinned(curve: Sequence[CurvePoint]) -> Series:
    """Thin a curve out.

    A large case has a point for each of thousands of spares, which is more than there are pixels.
    """
    step = -(-len(curve) // MOST_CURVE_POINTS) or 1
    return series_of([*curve[:-1:step], *curve[-1:]])


def iteration_curves(iterations: Sequence[Iteration]) -> Series:
    if not iterations:
        return Series()
    curves = [np.vstack([thinned(iteration.curve).points, [np.nan, np.nan]]) for iteration in iterations]
    names = ([f"Iteration {i.number}"] * len(curve) for i, curve in zip(iterations, curves, strict=True))
    return Series(np.vstack(curves), list(itertools.chain.from_iterable(names)))


def frontier_series(frontier: Sequence[FrontierPoint]) -> dict[str, Series]:
    notes, marked = [FRONTIER] * len(frontier), []
    for number, (before, after) in enumerate(itertools.pairwise(frontier), start=1):
        if changes := comparison.resource_changes(before.resources, after.resources):
            notes[number] = "\n".join([FRONTIER, *first_lines(changes, MOST_NOTES)])
            marked.append(number)
    return {
        FRONTIER: series_of(frontier, notes),
        RESOURCE_CHANGES: series_of([frontier[n] for n in marked], [notes[n] for n in marked]),
    }


def run_series(run: Result | Transcript) -> dict[str, Series]:
    """Return all series of a run but the frontier."""
    best, method = (run.evaluation, run.method) if isinstance(run, Result) else (run.best, run.request.method)
    placed = best is not None and best.availability is not None and method != "lora"
    is_an_iteration = any(iteration.curve == run.curve for iteration in run.iterations[:1])
    return {
        SEQUENTIAL: thinned(run.iterations[0].curve if run.iterations else ()),
        ITERATIONS: iteration_curves(run.iterations[1:]),
        STOCK_CURVE: thinned(() if is_an_iteration else run.curve),
        PLAN: _plan_series(best if placed else None),
    }


def band_series(study: Confidence | None) -> dict[str, Series]:
    """Return the outline of the band round the frontier."""
    band = study.band if study else ()
    low, high = (
        [(point.cost.entered, getattr(point.availability, side)) for point in band] for side in ("low", "high")
    )
    return {BAND: series_of(low + high[::-1])}


def today_series(today: Result | None) -> dict[str, Series]:
    return {TODAY: _plan_series(today.evaluation if today else None)}
