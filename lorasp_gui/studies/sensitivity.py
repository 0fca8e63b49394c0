"""The sensitivity study in the window."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from lorasp.studies.factors import Variation
from lorasp.studies.sweep import sweep_case
from lorasp.studies.sweep_result import Sweep, SweepProgress
from lorasp.studies.sweep_tables import sweep_headline, sweep_tables, write_sweep_workbook
from lorasp_gui import formats
from lorasp_gui.page import Context
from lorasp_gui.studies.charts import ResponseChart, TornadoChart
from lorasp_gui.studies.latest import keep_sweep
from lorasp_gui.studies.study_tab import StudyTab
from lorasp_gui.studies.sweep_form import SweepForm
from lorasp_gui.widgets.data_view import DataView

INVITATION = (
    "What if an input is wrong?\n\nTick the inputs to vary and press Start. The case is solved again for each value, "
    "by the method and for the target in the toolbar. You get the swing in cost, the values at which decisions flip, "
    "and what becomes of the plan if it is kept."
)


class SensitivityTab(StudyTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Sensitivity", "Start")
        self.sweep: Sweep | None = None
        self._picked: Variation | None = None
        self.form = SweepForm(self.document)
        self.tornado, self.response = TornadoChart(), ResponseChart()
        self.tornado.setToolTip("Click a line to see the cost along that input")
        self.tornado.picked.connect(self._show_variation)
        self.swings, self.flips, self.points = DataView(), DataView("No decision flips at these values."), DataView()
        self.flips.row_selected.connect(self._show_flip)
        self._tables = QTabWidget(documentMode=True)
        for view, title in ((self.flips, "Flips"), (self.points, "Values tried"), (self.swings, "Tornado")):
            self._tables.addTab(view, title)
        charts, findings = QSplitter(), QSplitter(Qt.Orientation.Vertical)
        for splitter, halves in ((charts, (self.tornado, self.response)), (findings, (charts, self._tables))):
            splitter.setChildrenCollapsible(False)
            for half in halves:
                splitter.addWidget(half)
            splitter.setSizes([5500, 4500])
        for tick in self.form.ticks.values():
            tick.toggled.connect(self.refresh)
        self.document.changed.connect(self.refresh)
        self.lay_out(self.form, findings)

    def start(self) -> None:
        form, request = self.form, replace(self.context.request, budget=None, compare=False, frontier=False)
        job = self.launch(
            sweep_case,
            self.document.content,
            request,
            form.variations,
            form.scales,
            bisections=form.bisections.value(),
            scheduler=form.scheduler.text().strip() or None,
        )
        job.progress.connect(self._show_news)
        job.finished.connect(self.show_sweep)

    def show_sweep(self, sweep: Sweep) -> None:
        if sweep.case == self.document.content:  # Share the rows again, so that comparing with edits is quick.
            sweep = replace(sweep, case=self.document.content)
        self.sweep = sweep
        keep_sweep(self.document, sweep)
        self.headline.setText(sweep_headline(sweep, formats.number))
        self.tornado.show_sweep(sweep)
        picked = self._picked if self._picked in sweep.points else None
        self.response.show_variation(sweep, picked or sweep.tornado()[0].variation)
        for view, table in zip((self.swings, self.flips, self.points), sweep_tables(sweep), strict=True):
            view.show_table(table)
            self._tables.setTabToolTip(self._tables.indexOf(view), formats.tooltip(table.note))
        self.refresh()

    def workbook_writer(self) -> Callable[[Path], None]:
        assert self.sweep is not None
        return partial(write_sweep_workbook, self.sweep)

    def refresh(self) -> None:
        stale = self.sweep is not None and self.job is None and self.sweep.case != self.document.content
        self.notice.say("The case has changed since this study. Press Start to bring it up to date." if stale else "")
        self.invitation.setText(INVITATION if self.job is None else "Solving the case for each value…")
        self.show_state(can_start=bool(self.form.variations), has_findings=self.sweep is not None)

    def _show_news(self, report: SweepProgress) -> None:
        if report.sweep is not None:
            self.show_sweep(report.sweep)

    def _show_variation(self, variation: Variation) -> None:
        self._picked = variation
        if self.sweep is not None:
            self.response.show_variation(self.sweep, variation)

    def _show_flip(self, row: int) -> None:
        if self.sweep is not None and row >= 0:
            self._show_variation(self.sweep.flips()[row].variation)
