"""The live list of what is wrong with the document."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QIcon, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from lorasp.case.fields import Schema
from lorasp.case.problems import Fix, Problem
from lorasp_gui import formats, theme
from lorasp_gui.document import Document
from lorasp_gui.editors.fix_menu import fix_menu, fixes_of, make_fix
from lorasp_gui.editors.forms import hint
from lorasp_gui.shell.fix_buttons import PROBLEM_ROLE, FixButtons
from lorasp_gui.widgets.data_model import TOP, Index

MEASURED_ROWS = 20
WIDEST_PLACE = 48  # The column of places is at most so many characters wide.


def tally(problems: Sequence[Problem]) -> str:
    faults = [problem for problem in problems if not problem.step]
    errors = sum(problem.is_error for problem in faults)
    counts = ((errors, "error"), (len(faults) - errors, "warning"))
    counted = ", ".join(formats.count(*count) for count in counts if count[0])
    step = next((f"Next: {problem.step}" for problem in problems if problem.step), "")
    return " · ".join(filter(None, (counted, step))) or "No problems"


def icon_of(problems: Sequence[Problem]) -> QIcon:
    """Return the icon for the worst of the problems. A step that is still to be done is no fault."""
    if any(problem.is_error and not problem.step for problem in problems):
        return theme.icon("close-circle", "error")
    if any(problem.step for problem in problems):
        return theme.icon("information-outline", "accent")
    return theme.icon("alert", "warning") if problems else theme.icon("check-circle", "good")


class ProblemsPanel(QWidget):
    chosen = Signal(object)
    closed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._model = _Problems(document.content.schema, self)
        self._tally = hint(wrap=False)
        self.warnings = QCheckBox("Show warnings")
        self.warnings.setChecked(True)
        self.warnings.toggled.connect(self._refresh)
        title = formats.plain_label("Problems")
        title.setFont(theme.heading_font(1))
        close = QToolButton(autoRaise=True)
        close.setIcon(theme.icon("close"))
        close.setToolTip("Hide the problems")
        close.clicked.connect(self.closed)

        self.view = QTableView(showGrid=False, wordWrap=False)
        self.view.setModel(self._model)
        self.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.setTabKeyNavigation(False)
        self.view.horizontalHeader().hide()
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 11)
        self.buttons = FixButtons(self.view)
        self.buttons.pressed.connect(self._offer)
        self.view.setItemDelegateForColumn(1, self.buttons)
        self.view.horizontalHeader().setResizeContentsPrecision(MEASURED_ROWS)
        self.view.clicked.connect(self._choose)
        self.view.activated.connect(self._choose)
        self._copy_action = copy = self.view.addAction(theme.icon("content-copy"), "Copy")
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self._copy)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)

        header = QHBoxLayout()
        header.setSpacing(12)
        header.addWidget(title)
        header.addWidget(self._tally, 1)
        header.addWidget(self.warnings)
        header.addWidget(close)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 0, 8, 6)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(self.view)
        document.problems_changed.connect(self._refresh)

    def _refresh(self) -> None:
        problems = self._document.problems
        self._tally.setText(tally(problems))
        scrolled = self.view.verticalScrollBar().value()
        self._model.show(problems if self.warnings.isChecked() else [one for one in problems if one.is_error])
        self.view.verticalScrollBar().setValue(scrolled)
        if self.isVisible():
            self._fit_places()

    def showEvent(self, event: QShowEvent) -> None:
        self._fit_places()

    def _fit_places(self) -> None:
        character = self.fontMetrics().averageCharWidth()
        self.view.setColumnWidth(0, min(self.view.sizeHintForColumn(0) + 2 * character, WIDEST_PLACE * character))

    def _offer(self, problem: Problem, fix: Fix, at: QPoint) -> None:
        """Make the fix. If other problems have the same fix, first ask for which of them."""
        kind = problem.table, problem.field
        alike = [other for other in self._model.problems if fix in other.fixes and (other.table, other.field) == kind]
        if len(alike) == 1:
            make_fix(self._document, fix, alike)
            return
        selected = [other for other in self._selected() if fix in other.fixes]
        scopes = {f"For '{problem.id:.40}'": [problem]}
        if len(selected) > 1:
            scopes[f"For the {formats.number(len(selected))} selected"] = selected
        scopes[f"For all {formats.number(len(alike))} like it"] = alike
        fix_menu(self, self._document, {text: (fix, found) for text, found in scopes.items()}).popup(at)

    def _show_menu(self, point: QPoint) -> None:
        menu = fix_menu(self, self._document, fixes_of(self._selected()))
        menu.addAction(self._copy_action)
        menu.popup(self.view.viewport().mapToGlobal(point))

    def _selected(self) -> list[Problem]:
        spans = self.view.selectionModel().selection()
        rows = sorted({row for span in spans.toList() for row in range(span.top(), span.bottom() + 1)})
        return [self._model.problems[row] for row in rows]

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self._model.problems[index.row()])

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join(map(str, self._selected())))


class _Problems(QAbstractTableModel):
    def __init__(self, schema: Schema, parent: QWidget) -> None:
        super().__init__(parent)
        self._schema = schema
        self.problems: Sequence[Problem] = ()

    def show(self, problems: Sequence[Problem]) -> None:
        self.beginResetModel()
        self.problems = problems
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.problems)

    def columnCount(self, parent: Index = TOP) -> int:
        return 2

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        problem = self.problems[index.row()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            text = f"{problem.message} {problem.remedy}" if index.column() else problem.place_in_words(self._schema)
            return text if role == Qt.ItemDataRole.DisplayRole else formats.tooltip(text)
        if role == PROBLEM_ROLE:
            return problem
        if role == Qt.ItemDataRole.DecorationRole and index.column() == 0:
            return icon_of([problem])
        return None
