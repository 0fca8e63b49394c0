"""The upper half of the page: the plot of a run beside the table of its steps."""

from __future__ import annotations

import math
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSplitter, QToolBar

from lorasp.results.data_tables import without_blank_columns
from lorasp.results.result import FrontierPoint, Iteration, Result, Stage
from lorasp.results.transcript import Transcript
from lorasp.studies.steps import TOTAL, stages_of, steps_table
from lorasp_gui import theme
from lorasp_gui.results import curves
from lorasp_gui.results.frontier_plot import FrontierPlot
from lorasp_gui.widgets.data_view import DataView

NO_STEPS = "This plan was not found in steps."
WAITING = "Each method is listed here once it has a plan. The best plan so far is shown below."


class RunView(QSplitter):
    iteration_selected = Signal(object)  # It carries the Iteration, or None.

    def __init__(self) -> None:
        super().__init__()
        self._iterations: Sequence[Iteration] = ()
        self._drawn: dict[str, object] = {}
        self.iteration: Iteration | None = None
        self.plot, self.steps = FrontierPlot(), DataView(NO_STEPS)
        self.steps.setSelectionMode(DataView.SelectionMode.SingleSelection)
        self.steps.setSortingEnabled(False)
        self.steps.row_selected.connect(self._select)
        self.steps.verticalScrollBar().rangeChanged.connect(self._keep_plan_in_view)

        tools = QToolBar(orientation=Qt.Orientation.Vertical)
        tools.setIconSize(QSize(1, 1) * self.fontMetrics().height())
        tools.addActions([self.plot.reset_action, self.plot.whole_action, self.plot.cash_action, self.plot.save_action])
        theme.set_style(tools, "QToolBar { background: $base; border: none; }")
        frame = QFrame(frameShape=QFrame.Shape.StyledPanel)
        row = QHBoxLayout(frame)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.plot, 1)
        row.addWidget(tools)
        self.addWidget(frame)
        self.addWidget(self.steps)
        self.setSizes([4450, 5550])

    def start_over(self) -> None:
        self._drawn.clear()
        self.plot.clear_series()
        self._select(-1)

    def show_run(self, run: Result | Transcript) -> None:
        """Show a run, drawing again only what has changed."""
        self._iterations = tuple(run.iterations)
        self.plot.set_case(run.case)
        best, frontier = run.evaluation if isinstance(run, Result) else run.best, run.frontier
        if self._is_new("curves", (len(run.iterations), run.curve, best and best.cost)):
            self.plot.show_series(curves.run_series(run))
        if self._is_new("frontier", [point[:2] for point in frontier]):
            self.plot.show_series(curves.frontier_series(frontier))
        stages = stages_of(run) if isinstance(run, Result) else run.stages
        if self._is_new("steps", (len(run.iterations), tuple(stages), isinstance(run, Result))):
            self._list_steps(run, stages)

    def mark_point(self, point: FrontierPoint | None) -> None:
        self.plot.show_series({curves.SELECTED_POINT: curves.series_of([point] if point else [])})
        self.plot.bring_selected_into_view()

    def _is_new(self, name: str, state: object) -> bool:
        is_new = name not in self._drawn or self._drawn[name] != state
        self._drawn[name] = state
        return is_new

    def _list_steps(self, run: Result | Transcript, stages: Sequence[Stage]) -> None:
        table = steps_table(run.case, run.iterations, stages)
        is_done = isinstance(run, Result)
        cost = run.cost.total if isinstance(run, Result) else math.nan
        own = [number for number, row in enumerate(table.rows) if math.isclose(row[TOTAL], cost)]
        self.steps.empty_text = NO_STEPS if is_done else WAITING
        self.steps.blockSignals(True)
        self.steps.show_table(without_blank_columns(table) if is_done else table, dict.fromkeys(own[-1:], "good_fill"))
        if self.iteration is not None:
            self.steps.select_row(self.iteration.number - 1)
        self.steps.blockSignals(False)

    def _keep_plan_in_view(self, _first: int, last: int) -> None:
        if self.iteration is None:
            self.steps.verticalScrollBar().setValue(last)

    def _select(self, row: int) -> None:
        self.iteration = self._iterations[row] if 0 <= row < len(self._iterations) else None
        self.plot.show_series(
            {curves.SELECTED_ITERATION: curves.thinned(self.iteration.curve if self.iteration else ())}
        )
        self.iteration_selected.emit(self.iteration)
