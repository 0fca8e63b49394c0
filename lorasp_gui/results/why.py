"""Why and What if, for the selected row: its alternatives, each with the rest of the plan optimised again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QVBoxLayout, QWidget

from lorasp.case.modes import IN_PLACE
from lorasp.case.phrases import with_name
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.result import Result
from lorasp.studies.decisions.alternatives import alternatives_of
from lorasp.studies.decisions.why_result import NOT_REACHED, NOTE, Alternative, Answer, Why, alternatives_table
from lorasp.studies.pins import with_pins, without_pins
from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.results.plan_views import Subject
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.worker import Job

INVITATION = "Why? gives the extra cost of each alternative.\nWhat if fixes your own choice, and runs again."
CHEAPER = "Below zero, this search found a cheaper plan than the run did."
NO_DECISION = "A repair in place takes no unit off, so there is no decision to explain."


def _question(subject: Subject) -> Answer:
    return Answer(resource=subject.id) if subject.kind == "resource" else Answer(component=subject.id)


def _brief_table(currency: str | None, alternatives: Sequence[Alternative]) -> DataTable:
    def extra(item: Alternative) -> float | str:
        missing = "Not solved" if item.obstacle == NOT_REACHED else "Not possible"
        return "In the plan" if item.chosen else missing if item.extra_cost is None else item.extra_cost

    columns = (Column("Alternative"), yearly("Extra cost", currency, help=NOTE))
    return DataTable("Alternatives", columns, [(item.label, extra(item)) for item in alternatives])


class WhyView(QWidget):
    """The view of the alternatives.

    The answers about one plan are kept in the dossier, so a question that is asked again needs no solving.
    """

    def __init__(self, context: Context, actions: Sequence[QAction]) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self._job: Job | None = None
        self._asked: Answer | None = None  # The question that the job is answering.
        self._about: tuple[Result, Subject] | None = None
        self._is_whole = False
        self.answer: Answer | None = None
        self.title = ""
        self.view, self.remark = DataView(wraps=True), hint()
        self.view.row_selected.connect(self._describe)
        self.pin_button = QPushButton("Pin this and run")
        self.pin_button.setToolTip("Keep to the selected alternative.")
        self.pin_button.clicked.connect(self._pin)
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        for action in actions:
            button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(action)
            buttons.addWidget(button)
        buttons.addStretch()
        buttons.addWidget(self.pin_button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(buttons)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.remark)

    def show_subject(self, result: Result, subject: Subject) -> None:
        """Show a row, with the answer about it if that is known."""
        self._about = (result, subject)
        self._refresh()

    def show_all_figures(self, is_whole: bool) -> None:
        """Show or hide the further columns. Beside the plan there is room for the extra cost alone."""
        self._is_whole = is_whole
        self._refresh()

    def ask(self) -> None:
        if self._about is None or self._is_repair_in_place() or (self.answer and self.answer.is_whole):
            return
        result, asked = self._about[0], _question(self._about[1])
        self.drop_question()
        job = self._context.start("Why", alternatives_of, result, **asked.subject)
        self._job, self._asked = job, asked
        job.finished.connect(lambda found: self._end(job, result, replace(asked, alternatives=found)))
        job.ended.connect(lambda: self._end(job, result, asked))
        self._refresh()

    def drop_question(self) -> None:
        job, self._job, self._asked = self._job, None, None
        if job is not None:
            job.stop()

    def _is_repair_in_place(self) -> bool:
        if self._about is None or self._about[1].kind != "decision":
            return False
        return any(row.mode == IN_PLACE and row.id == self._about[1].id for row in self._about[0].case.components)

    def _end(self, job: Job, result: Result, answer: Answer) -> None:
        if job is not self._job:
            return
        self._job, self._asked, document = None, None, self._document
        if answer.alternatives and (why := document.dossier.why_of(result)):
            others = (each for each in why.answers if each.subject != answer.subject)
            document.record(replace(document.dossier, why=replace(why, answers=(*others, answer))))
        elif answer.alternatives:
            why = Why(case=result.case, method=result.method, cost=result.cost.total, answers=(answer,))
            document.keep_finding("why", document.up_to_date(why, result.case), "Replace the answers to Why")
        self._refresh()

    def _refresh(self) -> None:
        if self._about is None:
            return
        result, subject = self._about
        case, asked, why = result.case, _question(subject), self._document.dossier.why_of(result)
        rows = case.resources if subject.kind == "resource" else case.components
        self.title = next((with_name(row.id, row.name) for row in rows if row.id == subject.id), subject.id)
        self.answer = next((each for each in why.answers if each.subject == asked.subject), None) if why else None
        waiting = "Solving each alternative…" if asked == self._asked else INVITATION
        self.view.empty_text = NO_DECISION if self._is_repair_in_place() else waiting
        found = self.answer.alternatives if self.answer else ()
        table = _brief_table(case.settings.currency, found)
        if self._is_whole:
            table = without_blank_columns(alternatives_table(case, found))
        fills: dict[int, theme.Role] = {row: "good_fill" for row, item in enumerate(found) if item.chosen}
        self.view.show_table(table if found else None, fills)
        self._describe()

    def _describe(self) -> None:
        row, found = self.view.selected_row, self.answer.alternatives if self.answer else ()
        item = found[row] if row >= 0 else None
        is_beaten = any(round(each.extra_cost or 0) < 0 for each in found)
        self.pin_button.setVisible(self.answer is not None)
        self.pin_button.setEnabled(bool(item and item.pins))
        self.remark.setText(formats.shortened(item.obstacle, 300) if item and item.obstacle else CHEAPER * is_beaten)
        self.remark.setVisible(bool(self.remark.text()))

    def _pin(self) -> None:
        if self.answer is not None:
            pins = self.answer.alternatives[self.view.selected_row].pins
            self._document.edit(with_pins(without_pins(self._document.content, **self.answer.subject), pins), "Pin")
            self._context.run(is_what_if=True)
