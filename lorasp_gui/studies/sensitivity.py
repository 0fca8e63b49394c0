"""The sensitivity study in the window."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from lorasp.case.tables import Case
from lorasp.files.study_workbooks import write_sweep_workbook
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.sensitivity.sweep import sweep_case
from lorasp.studies.sensitivity.sweep_result import Sweep
from lorasp.studies.sensitivity.sweep_tables import sweep_explanation, sweep_tables, sweep_verdict
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.studies.charts import ResponseChart, TornadoChart
from lorasp_gui.studies.plan_study_tab import TabledStudyTab
from lorasp_gui.studies.sweep_form import SweepForm
from lorasp_gui.widgets.layouts import split

QUESTION = "What if an input is wrong?"
INVITATION = (
    f"{QUESTION}\n\nTick the inputs to vary and press Start. The case is solved again for each value, as the toolbar "
    "asks. You see how far the cost moves, at which values decisions change, and what becomes of a plan that is kept."
)


class SensitivityTab(TabledStudyTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Sensitivity", "Start")
        self.sweep: Sweep | None = None
        self._picked: Variation | None = None
        self.form = SweepForm(self.document)
        self.tornado, self.response = TornadoChart(), ResponseChart()
        self.tornado.setToolTip("Click a line to see the cost along that input")
        self.tornado.picked.connect(self._show_variation)
        self.flips, self.points, self.swings = self.views[:3]
        self.flips.empty_text = "No decision changes at these values."
        self.flips.row_selected.connect(self._show_flip)
        charts = split({self.tornado: 55, self.response: 45}, collapsible=False)
        self.form.changed.connect(lambda: self.keep(sweep_settings=self.form.settings))
        self.lay_out(self.form, split({charts: 55, self.table_panel: 45}, stacked=True, collapsible=False))

    def start(self) -> None:
        if (dossier := self.context.asked("Starting the study")) is None:
            return
        case, settings = dossier.content, self.form.settings
        job = self.launch(
            sweep_case,
            case,
            dossier.request,
            settings.variations,
            settings.scales,
            answer=dossier.current,
            bisections=settings.bisections,
            scheduler=self.form.scheduler.text().strip() or None,
        )
        job.progress.connect(lambda report: self._receive(case, report.sweep))
        job.finished.connect(partial(self._receive, case))

    def _receive(self, case: Case, sweep: Sweep | None) -> None:
        if sweep is not None:
            self.keep_finding("sweep", sweep, case)

    def _show_sweep(self, sweep: Sweep) -> None:
        self.verdict.say(QUESTION, sweep_verdict(sweep), sweep_explanation(sweep, formats.number))
        self.tornado.show_sweep(sweep)
        picked = self._picked if self._picked in sweep.points else None
        self.response.show_variation(sweep, picked or sweep.tornado()[0].variation)
        swings, flips, points = sweep_tables(sweep)
        self.show_tables((flips, points, swings))

    def workbook_writer(self) -> Callable[[Path], None]:
        assert self.sweep is not None
        return partial(write_sweep_workbook, self.sweep)

    def refresh(self) -> None:
        dossier = self.document.dossier
        if dossier.sweep_settings != self.form.settings:
            self.form.show_settings(dossier.sweep_settings)
        if self.isVisible():
            self.form.offer_factors()
        if dossier.sweep is not self.sweep and dossier.sweep is not None:
            self.sweep = dossier.sweep
            self._show_sweep(self.sweep)
        reason = dossier.outdated(self.sweep) if self.sweep and self.job is None else ""
        self.notice.say(f"Out of date: {reason}. Press Start to bring the study up to date." if reason else "")
        self.invitation.setText(INVITATION if self.job is None else "Solving the case for each value…")
        self.show_state(can_start=bool(self.form.settings.variations), has_findings=self.sweep is not None)

    def _show_variation(self, variation: Variation) -> None:
        self._picked = variation
        if self.sweep is not None:
            self.response.show_variation(self.sweep, variation)

    def _show_flip(self, row: int) -> None:
        if self.sweep is not None and row >= 0:
            self._show_variation(self.sweep.flips()[row].variation)
