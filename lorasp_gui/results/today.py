"""Today's plan against the optimum."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from lorasp.case.plan import Plan
from lorasp.case.problems import InputError
from lorasp.results.programme_tables import underfilled_table
from lorasp.results.result import Result
from lorasp.studies.comparison_tables import figures_table
from lorasp.studies.dossier import TODAY
from lorasp.studies.today import DRAFT, breaches_table, is_comparable, today_against, verdict
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.results import engine_calls
from lorasp_gui.results.today_dialog import TodayDialog
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.layouts import split
from lorasp_gui.widgets.notice import Notice
from lorasp_gui.worker import Job, under_way


class TodayView(QWidget):
    """The view of today's plan beside the run's.

    `today` is the confirmed plan, evaluated on the same data as the run so that the two compare fairly.
    A draft has no figures: the view then only says how to confirm it.
    """

    changed = Signal()
    entered = Signal()
    comparison_requested = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self.today: Result | None = None
        self._shown_for: tuple[Result | Plan | None, Result | None] = (None, None)
        self._job: Job | None = None
        self.verdict = Notice("calendar-today", "accent", "selection")
        self._again = self.verdict.add_button("Evaluate again", self._evaluate_again)
        self.verdict.add_button("Edit…", self.edit)
        self._compare = self.verdict.add_button("Compare…", self.comparison_requested.emit)
        self.withdraw_button = self.verdict.add_button("Withdraw", self._withdraw, "Make it a draft again.")
        self.draft = Notice("calendar-today")
        self.draft.add_button("Check and confirm…", self.edit)
        self.discard_button = self.draft.add_button("Discard", self._discard, "The case keeps its owned spares.")
        self.figures, self.breaches, self.underfilled = DataView(), DataView(), DataView()
        self._tables = split({self.figures: 42, self.breaches: 29, self.underfilled: 29})
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.draft)
        layout.addWidget(self.verdict)
        layout.addWidget(self._tables, 1)
        layout.addStretch()

    @property
    def has_content(self) -> bool:
        """Tell whether there is a confirmed plan or a draft, and so a reason to offer this view."""
        return bool(self._document.dossier.today or self._document.dossier.today_draft)

    @property
    def is_pending(self) -> bool:
        """Tell whether today's plan is still being evaluated, so that a document written now would lack it."""
        return bool(under_way(self._job))

    def edit(self) -> None:
        dialog = TodayDialog(self.window(), self._context)
        dialog.entered.connect(self._keep)
        dialog.open()

    def refresh(self) -> None:
        dossier = self._document.dossier
        kept, run = dossier.today or dossier.today_draft, dossier.latest
        if kept is self._shown_for[0] and run is self._shown_for[1]:
            return
        self._shown_for, self._job = (kept, run), None
        self.draft.say(DRAFT if dossier.today_draft else "")
        if not isinstance(kept, Result):
            self._show(None)
            return
        if run is None or is_comparable(kept, run):
            self._show(kept)
            return
        call = (engine_calls.outcome_of, today_against, kept, replace(run, iterations=(), frontier=()))
        self._job = self._context.start("Evaluating today's plan", *call)
        self._show(None, "Evaluating today's plan on the data of this run…")
        self._job.finished.connect(self._receive)
        for outcome in (self._job.failed, self._job.killed):
            outcome.connect(self._give_up)

    def _give_up(self) -> None:
        if self.sender() is self._job:
            self._show(None, "Today's plan is left out, since its evaluation did not finish.")
            self._again.show()

    def _evaluate_again(self) -> None:
        self._shown_for = (None, None)
        self.refresh()

    def _receive(self, outcome: Result | InputError) -> None:
        if self.sender() is not self._job:
            return
        if isinstance(outcome, Result):
            self._show(outcome)
        else:
            first = replace(outcome.problems[0], remedy="").in_words(self._document.content.schema)
            self._show(None, f"Today's plan does not fit the case of this run. {first} Edit it.")

    def _keep(self, today: Result | Plan) -> None:
        document = self._document
        dossier = document.dossier.with_today(today)
        if self.has_content:
            document.change(dossier, "Confirm today's plan" if dossier.today else "Keep today's plan as a draft")
        else:
            document.record(dossier, is_work=True)
        self.entered.emit()

    def _withdraw(self) -> None:
        if today := self._document.dossier.today:
            self._document.change(self._document.dossier.with_today(today.plan), "Withdraw today's plan")

    def _discard(self) -> None:
        self._document.change(self._document.dossier.with_today(None), "Discard the draft of today's plan")

    def _show(self, today: Result | None, otherwise: str = "") -> None:
        self.today, run = today, self._document.result
        self.verdict.say(verdict(today, run, formats.number) if today else otherwise)
        self.figures.show_table(figures_table({TODAY: today, "The run's plan": run}) if today and run else None)
        self._again.hide()
        self._tables.setVisible(today is not None)
        self._compare.setEnabled(bool(today and run))
        breaches = breaches_table(today.evaluation) if today else None
        self.breaches.show_table(breaches, dict.fromkeys(range(len(breaches.rows) if breaches else 0), "error_fill"))
        self.breaches.setVisible(bool(breaches and breaches.rows))
        self.underfilled.show_table(underfilled_table(today.case, today.evaluation) if today else None)
        self.underfilled.setVisible(bool(today and today.evaluation.underfilled))
        self.changed.emit()
