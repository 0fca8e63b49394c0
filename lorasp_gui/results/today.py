"""Today's plan against the optimum."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from lorasp.case.problems import InputError
from lorasp.results.programme_tables import underfilled_table
from lorasp.results.result import Result
from lorasp.studies.comparison_tables import figures_table
from lorasp.studies.dossier import TODAY
from lorasp.studies.today import breaches_table, is_comparable, today_against, verdict
from lorasp_gui import formats
from lorasp_gui.page import Context
from lorasp_gui.results import engine_calls
from lorasp_gui.results.plan_tabs import UNDERFILLED, side_by_side
from lorasp_gui.results.sub_tabs import SubTabs
from lorasp_gui.results.today_dialog import TodayDialog
from lorasp_gui.widgets.data_model import NO_TABLE
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.notice import Notice
from lorasp_gui.worker import Job


class TodayView(QWidget):
    """`today` is today's plan evaluated on the same data as the run, so that the two compare fairly."""

    changed = Signal()
    entered = Signal()
    comparison_requested = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self.today: Result | None = None
        self._shown_for: tuple[Result | None, Result | None] = (None, None)
        self._job: Job | None = None
        self.verdict = Notice("calendar-today", "accent", "selection")
        self.verdict.add_button("Edit…", self.edit)
        self._compare = self.verdict.add_button("Compare…", self.comparison_requested.emit)
        self.figures, self.breaches, self.underfilled = DataView(), DataView(), DataView()
        self._tables = SubTabs(
            "Figures", side_by_side(self.figures, self.breaches, (3, 2)), {UNDERFILLED: self.underfilled}
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.verdict)
        layout.addWidget(self._tables, 1)

    def edit(self) -> None:
        dialog = TodayDialog(self.window(), self._context)
        dialog.evaluated.connect(self._keep)
        dialog.open()

    def refresh(self) -> None:
        kept, run = self._document.dossier.today, self._document.dossier.latest
        if kept is self._shown_for[0] and run is self._shown_for[1]:
            return
        self._shown_for, self._job = (kept, run), None
        if kept is None or run is None or is_comparable(kept, run):
            self._show(kept)
            return
        self._show(None, "Evaluating today's plan on the data of this run…")
        call = (engine_calls.outcome_of, today_against, kept, replace(run, iterations=(), frontier=()))
        self._job = self._context.start("Evaluating today's plan", *call)
        self._job.finished.connect(self._receive)

    def _receive(self, outcome: Result | InputError) -> None:
        if self.sender() is not self._job:
            return
        if isinstance(outcome, Result):
            self._show(outcome)
        else:
            first = replace(outcome.problems[0], remedy="").in_words(self._document.content.schema)
            self._show(None, f"Today's plan does not fit the case of this run. {first} Edit it.")

    def _keep(self, today: Result) -> None:
        document = self._document
        dossier = replace(document.dossier, today=today)
        if document.dossier.today is None:
            document.record(dossier, is_work=True)
        else:
            document.change(dossier, "Change today's plan")
        self.entered.emit()

    def _show(self, today: Result | None, otherwise: str = "") -> None:
        self.today, run = today, self._document.result
        self.verdict.say(verdict(today, run, formats.number) if today else otherwise)
        self.figures.show_table(figures_table({TODAY: today, "The run's plan": run}) if today and run else None)
        self._compare.setEnabled(bool(today and run))
        breaches = breaches_table(today.evaluation) if today else None
        self.breaches.show_table(breaches, dict.fromkeys(range(len(breaches.rows) if breaches else 0), "error_fill"))
        self.breaches.setVisible(bool(breaches and breaches.rows))
        self._tables.show_further(underfilled_table(today.evaluation) if today else NO_TABLE)
        self.changed.emit()
