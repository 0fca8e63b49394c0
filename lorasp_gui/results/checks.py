"""How sure is this? The verdict of each check, with a button for what to do next, and the notes on the plan."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from lorasp.case.error_factors import has_error_factors
from lorasp.results.data_tables import DataTable
from lorasp.results.glossary import meaning
from lorasp.results.request import METHOD_NAMES
from lorasp.results.result import Result
from lorasp.studies.plan_checks import NAMES_AND_QUESTIONS, Check
from lorasp.studies.summary import Summary
from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.results import engine_calls
from lorasp_gui.results.key_figures import MARKS
from lorasp_gui.shell.pages import RESULTS

STUDIES = {"simulation": "Simulate", "back-test": "Back-test", "confidence": "Study the risk"}
TOO_LARGE = "The exact formula would take too long for this case. A simulation checks the same."
UNCHECKED: tuple[str, theme.Role] = ("minus-circle-outline", "muted")
QUESTION_LINES = 24  # The width of the first column, in heights of a line.


def _label(text: str = "", *, is_heading: bool = False) -> QLabel:
    label = formats.plain_label(text, wrap=True)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    if is_heading:
        label.setFont(theme.heading_font(1.0))
    return label


def _in_a_line(table: DataTable) -> str:
    cells = zip(table.columns, table.rows[0], strict=True)
    return " ".join(f"{column.header}: {column.shown(value, formats.number)}." for column, value in cells)


class CheckRow(QWidget):
    """One check: its question at the left, its verdict and reason in the middle, and its button at the right."""

    def __init__(self, key: str) -> None:
        super().__init__()
        name, question = NAMES_AND_QUESTIONS[key]
        self.act: Callable[[], object] = lambda: None
        self.mark, self.button = QToolButton(), QPushButton()  # A button's icon follows the theme; a label's does not.
        self.verdict, self.explanation, asked = _label(is_heading=True), _label(), hint(question)
        self.mark.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.clicked.connect(lambda: self.act())
        title, grid, line = _label(name, is_heading=True), QGridLayout(self), self.fontMetrics().height()
        for label in (title, asked):
            label.setToolTip(formats.tooltip(meaning(name.lower())))
            label.setFixedWidth(QUESTION_LINES * line)
        asked.setAlignment(title.alignment())
        self.button.setMinimumWidth(11 * line)
        self.mark.setFixedSize(line + 2, line + 2)
        self.mark.setStyleSheet("border: none")
        grid.setContentsMargins(0, 4, 0, 4)
        grid.setVerticalSpacing(0)
        for widget, row, column in ((title, 0, 0), (asked, 1, 0), (self.verdict, 0, 2), (self.explanation, 1, 2)):
            grid.addWidget(widget, row, column)
        grid.addWidget(self.mark, 0, 1)
        grid.addWidget(self.button, 0, 3, 2, 1)
        grid.setColumnStretch(2, 1)


class ChecksView(QScrollArea):
    def __init__(self, context: Context) -> None:
        super().__init__(widgetResizable=True)
        self._context, self._document = context, context.document
        self._shown: tuple[Result, Summary] | None = None
        self._too_large: Result | None = None
        self.rows = {key: CheckRow(key) for key in NAMES_AND_QUESTIONS}
        self.notes, self.details = _label(), _label()
        column, line = QVBoxLayout(sheet := QWidget()), self.fontMetrics().height()
        column.setContentsMargins(line, 0, line, 0)
        column.setSpacing(0)
        for row in self.rows.values():
            column.addWidget(row)
        for words, text in (("Good to know", self.notes), ("How it was found", self.details)):
            column.addLayout(pair := QHBoxLayout())
            pair.setContentsMargins(0, 5, 0, 5)
            pair.addWidget(title := _label(words, is_heading=True))
            pair.addWidget(text, 1)
            title.setFixedWidth(QUESTION_LINES * line)
        column.addStretch(1)
        self.setWidget(sheet)
        sheet.setBackgroundRole(QPalette.ColorRole.Base)
        context.work_changed.connect(self._refresh)

    def show_summary(self, result: Result, summary: Summary) -> None:
        self._shown = (result, summary)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if self._shown is None or not self.isVisible():
            return
        (result, summary), is_solving = self._shown, self._context.transcript is not None
        checks = {check.key: check for check in summary.checks}
        if result is self._too_large:
            checks["exact"] = Check("exact", "Not possible", TOO_LARGE)
        for key, row in self.rows.items():
            row.setVisible(key in checks)
            if check := checks.get(key):
                # The check may have been started on another page.
                is_under_way = check.name in self._context.work.values()
                row.mark.setIcon(theme.icon(*MARKS[check.tone]) if check.has_run else theme.icon(*UNCHECKED))
                row.verdict.setText("Checking…" if is_under_way else check.verdict)
                row.explanation.setText(check.explanation)
                text, row.act = self._next_step(check, result)
                row.button.setText(text)
                row.button.setVisible(bool(text))
                row.button.setEnabled(not is_solving and not is_under_way)
        self.notes.setText("\n".join(f"• {note}" for note in (summary.aim, *summary.notes)))
        self.details.setText("The run goes on." if is_solving else _in_a_line(summary.details))

    def _next_step(self, check: Check, result: Result) -> tuple[str, Callable[[], object]]:
        """Return the text of the check's button, which is "" if there is nothing to do, and what the button does."""
        if check.key == "bound":
            # The plan is a point of the frontier.
            is_adopted = not (result.stages or result.has_budget or result.lower_bound)
            method = "lora" if result.method == "lora" else "joint"
            text = "Run to the end" if method == result.method else METHOD_NAMES[method]
            return text * (is_adopted or not check.has_run), partial(self._run, method=method, time_limit=None)
        if check.key != "exact":
            return self._step_of_study(check, result)
        if not check.has_run:
            return "Work it out", partial(self._work_out_exactly, check.name, result)
        is_under = not result.has_budget and (result.exact_availability or 1) < result.target
        is_short = result.evaluation.formula != "exact" and (is_under or check.tone == "bad")
        return "Run by the exact figure" * is_short, partial(self._run, evaluation="exact")

    def _step_of_study(self, check: Check, result: Result) -> tuple[str, Callable[[], object]]:
        context, dossier, key = self._context, self._document.dossier, check.key
        # A run for a confidence has a chance without a study.
        if check.has_run and (key != "confidence" or dossier.confidence_of(result)):
            return "Details", partial(context.show_study, key)
        if key == "back-test" and dossier.history is None:
            return "Import a history…", partial(context.start_study, key)
        if key == "confidence" and not has_error_factors(dossier.content):
            return "Enter error factors…", partial(context.start_study, key)
        if key != "simulation" and dossier.outdated(result):  # The other two study the case as it is now.
            return "Run again first", context.run
        return STUDIES[key], partial(self._study, key)

    def _study(self, key: str) -> None:
        """Start a study, and stay on this page, where its verdict arrives."""
        self._context.start_study(key)
        self._context.show_page(RESULTS)

    def _run(self, **changes: Any) -> None:
        self._context.run(replace(self._document.dossier.question, **changes))

    def _work_out_exactly(self, name: str, result: Result) -> None:
        job = self._context.start(name, engine_calls.with_exact_availability, result)
        job.finished.connect(lambda checked: self._keep_exact(result, checked.exact_availability))

    def _keep_exact(self, result: Result, exact: float | None) -> None:
        dossier = self._document.dossier
        if exact is None:
            self._too_large = result
            self._refresh()
        elif dossier.latest is result:
            self._document.record(replace(dossier, latest=replace(result, exact_availability=exact)))
