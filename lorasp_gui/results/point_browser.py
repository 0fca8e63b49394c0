"""The selected point of the frontier, with its full figures and what changed from its neighbour."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from lorasp.case.phrases import with_name
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.evaluation import Evaluation
from lorasp.results.result import FrontierPoint, Result
from lorasp.results.tables import testers_installed
from lorasp.studies.comparison_tables import changes_table
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.results import engine_calls


def target_met_by(availability: float) -> float:
    """Round an availability down to digits that a person would type, close enough to mean the same plan."""
    scale = 10 ** max(4, 2 - math.floor(math.log10(max(min(availability, 1 - availability), 1e-9))))
    return min(max(math.floor(availability * scale), 1), scale - 1) / scale


class PointBrowser(QObject):
    """The selection on the frontier.

    The figures come from the engine process, one point at a time however fast the user steps.
    """

    changed = Signal()

    def __init__(self, context: Context, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._run: Result | None = None
        self._asked: FrontierPoint | None = None
        self.point: FrontierPoint | None = None
        self.evaluation: Evaluation | None = None  # The figures of `point`, once they have arrived.

    @property
    def frontier(self) -> Sequence[FrontierPoint]:
        return self._run.frontier if self._run else ()

    @property
    def number(self) -> int:
        """Return the number of the selected point, or -1 if there is none."""
        place = self.point and self.point[:2]
        return next((number for number, point in enumerate(self.frontier) if point[:2] == place), -1)

    def follow(self, run: Result | None) -> None:
        """Follow a new state of the run. The selection stays while its point is on the frontier."""
        self._run = run
        if self.point is not None and self.number < 0:
            self.select(-1)

    def select(self, number: int) -> None:
        point = self.frontier[number] if 0 <= number < len(self.frontier) else None
        if point is not self.point:
            self.point, self.evaluation = point, None
            self._evaluate()
            self.changed.emit()

    def step(self, direction: int) -> None:
        if self._run is None or not self.frontier:
            return
        cost = self._run.cost.total if self.point is None else self.point.cost
        onward = [n for n, point in enumerate(self.frontier) if direction * (point.cost - cost) > 1e-9 * cost]
        if onward:
            self.select(onward[0 if direction > 0 else -1])

    def select_for(self, target: float) -> None:
        """Select the cheapest point that meets the target, if any does."""
        self.select(next((n for n, point in enumerate(self.frontier) if point.availability >= target), -1))

    def description(self) -> str:
        if self._run is None or self.point is None:
            return ""
        currency, extra = self._run.case.settings.currency, self.point.cost - self._run.cost.total
        figures = f"{formats.short_money(self.point.cost, currency)} a year at {_name(self.point)}"
        if (found := self.evaluation) and not math.isclose(
            found.availability or 0, self.point.availability, abs_tol=5e-5
        ):
            # The run went on to the exact evaluation.
            figures += f" ({formats.percent(found.availability or 0, 2)} exact)"
        if testers := testers_installed(self.point.resources):
            figures += f" with {formats.count(testers, 'tester')}"
        against = f"{formats.short_money(abs(extra), currency)} {'more' if extra > 0 else 'less'} than"
        against = against if abs(extra) >= 0.005 else "the cost of"
        return f"Frontier point {self.number + 1} of {len(self.frontier)}: {figures}, {against} the run's plan."

    def changes(self, *, in_brief: bool) -> DataTable | None:
        """Tabulate the changes from the next cheaper point, or for the cheapest point from the next dearer one.

        In brief, each change is one text.
        """
        if self._run is None or self.point is None or len(self.frontier) < 2:
            return None
        neighbour = self.frontier[abs(self.number - 1)]
        plans = {f"Neighbour, {_name(neighbour)}": neighbour, f"This point, {_name(self.point)}": self.point}
        table = changes_table(self._run.case, plans)
        if not in_brief:
            return without_blank_columns(table)
        lines = [(f"{with_name(id, name)}, {kind.lower()}: {old} → {new}",) for kind, id, name, old, new in table.rows]
        return DataTable(table.title, (Column(f"From {_name(neighbour)} to {_name(self.point)}"),), lines)

    def as_result(self) -> Result | None:
        """Return the point as a run of its own. The run's bound and savings were for another target, so they go."""
        if self._run is None or self.point is None or self.evaluation is None:
            return None
        run, target = self._run, target_met_by(self.evaluation.availability or 0.0)
        return Result(
            case=run.case.with_target(target),
            method="joint",  # The frontier is the joint one, whatever method found the plan.
            status="finished",
            target=target,
            evaluation=self.evaluation,
            frontier=run.frontier,
            seconds=run.seconds,
        )

    def check_exactly(self, then: Callable[[Result], None]) -> None:
        """Pass on the point as a run, with the exact availability that every run has."""
        if result := self.as_result():
            job = self._context.start("Evaluating the plan exactly", engine_calls.with_exact_availability, result)
            job.finished.connect(lambda checked: then(self._context.document.up_to_date(checked, result.case)))

    def adopt(self) -> None:
        """Make the point the result, and its availability the target."""
        self.check_exactly(self._take)

    def _take(self, result: Result) -> None:
        document = self._context.document
        self.select(-1)
        dossier = document.dossier.with_content(document.content.with_target(result.target))
        question = replace(dossier.question, method=result.method, budget=None, spares_budget=None, confidence=None)
        document.change(replace(dossier.with_result(result), question=question), "Adopt a frontier point")

    def _evaluate(self) -> None:
        if self._run is not None and self.point is not None and self._asked is None:
            self._asked, run = self.point, self._run
            call = (engine_calls.evaluate, run.case, self.point.plan, run.evaluation.formula)
            job = self._context.start("Evaluating the plan", *call)
            job.finished.connect(self._receive)
            job.ended.connect(self._end)

    def _receive(self, outcome: Evaluation) -> None:
        if self._asked is self.point:
            self.evaluation = outcome
            self.changed.emit()

    def _end(self) -> None:
        asked, self._asked = self._asked, None
        if asked is not self.point:
            self._evaluate()
        elif self.evaluation is None:
            self.select(-1)


def _name(point: FrontierPoint) -> str:
    return formats.percent(point.availability, 2 if point.availability < 0.999 else 4)
