"""The record of a run's reports, from which its result is made."""

from __future__ import annotations

from lorasp.case.tables import Case
from lorasp.results.evaluation import Evaluation
from lorasp.results.request import Request
from lorasp.results.result import CurvePoint, FrontierPoint, Iteration, Progress, Result, Stage, Status


class Transcript:
    """All that a run has reported. A listener that keeps one has the best plan even if the run dies."""

    def __init__(self, case: Case, request: Request) -> None:
        self.case, self.request = case, request
        self.best: Evaluation | None = None
        self.lower_bound: float | None = None
        self.iterations: list[Iteration] = []
        self.stages: list[Stage] = []
        self.curve: tuple[CurvePoint, ...] = ()
        self._points: list[FrontierPoint] = []

    def add(self, progress: Progress) -> None:
        if progress.best is not None:
            self.best = progress.best
        if progress.lower_bound is not None:
            self.lower_bound = progress.lower_bound
        if self.best is not None and (self.lower_bound or 0.0) > self.best.cost.total:
            self.lower_bound = None  # A bound above a plan's cost is no bound. The run logs that.
        if progress.iteration is not None:
            self.iterations.append(progress.iteration)
        if progress.stage is not None:
            self.stages.append(progress.stage)
        if progress.curve is not None:
            self.curve = progress.curve
        if progress.point is not None:
            self._points.append(progress.point)

    @property
    def frontier(self) -> tuple[FrontierPoint, ...]:
        """Return the reported points that no other beats, by rising cost."""
        kept: list[FrontierPoint] = []
        for point in sorted(self._points, key=lambda point: (point.cost, -point.availability)):
            if not kept or point.availability > kept[-1].availability:
                kept.append(point)
        return tuple(kept)

    def result(self, status: Status, seconds: float = 0.0) -> Result | None:
        """Return the result so far, or None until a plan has been reported."""
        if self.best is None:
            return None
        request = self.request
        target = request.target or self.case.target
        return Result(
            case=self.case,
            method=request.method,
            status=status,
            target=self.best.availability or 0.0 if request.has_budget else target,
            budget=request.budget,
            spares_budget=request.spares_budget,
            keeps_target=request.spares_budget is not None and not request.has_budget,
            confidence=request.confidence,
            evaluation=self.best,
            lower_bound=self.lower_bound,
            stages=tuple(self.stages),
            iterations=tuple(self.iterations),
            curve=self.curve,
            frontier=self.frontier,
            seconds=seconds,
        )
