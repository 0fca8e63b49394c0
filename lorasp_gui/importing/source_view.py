"""The rows of the source file, with a choice of field, unit and filter above each column."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTableView,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from lorasp.importing.account import UNUSED
from lorasp.importing.choices import Choices
from lorasp.importing.preview import SHOWN_COLUMNS, SHOWN_ROWS, Preview
from lorasp.importing.roles import UNITS
from lorasp_gui import formats, theme
from lorasp_gui.importing.account_view import Behind
from lorasp_gui.importing.choice_box import ChoiceBox
from lorasp_gui.widgets.notice import Notice

OWN = ""


class SourceModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.numbers: list[int] = []
        self._rows: list[list[str]] = []
        self._shown_numbers: list[int] = []  # Where sheets are stacked, each has its own.
        self._reasons: dict[int, str] = {}
        self._width = 0

    def show(self, preview: Preview, numbers: list[int]) -> None:
        self.beginResetModel()
        self.numbers, self._rows = numbers, [preview.rows[number] for number in numbers]
        self._width = len(preview.headers[:SHOWN_COLUMNS])
        self._shown_numbers = [preview.origin(number)[1] for number in self.numbers]
        left_out = preview.imported.account.left_out if preview.imported else {}
        self._reasons = {row: reason for reason, rows in left_out.items() for row in rows}
        self.endResetModel()

    def rowCount(self, _parent: Any = None) -> int:
        return len(self._rows)

    def columnCount(self, _parent: Any = None) -> int:
        return self._width

    def data(self, index: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text, reason = self._rows[index.row()][index.column()], self._reasons.get(self.numbers[index.row()])
        if role == Qt.ItemDataRole.DisplayRole:
            return text
        if role == Qt.ItemDataRole.ToolTipRole:
            return formats.tooltip(f"Not imported: {reason}." if reason else text)
        return theme.colour("warning_fill") if role == Qt.ItemDataRole.BackgroundRole and reason else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        is_row_number = orientation == Qt.Orientation.Vertical and role == Qt.ItemDataRole.DisplayRole
        return str(self._shown_numbers[section]) if is_row_number and section < len(self.numbers) else None


class SourceView(QWidget):
    role_chosen = Signal(str, str)  # The header, and a role or OWN.
    unit_chosen = Signal(str, object)  # The role, and a unit or None.
    filter_requested = Signal(str, object)  # The header, and the button to open it under.

    def __init__(self, roles: Mapping[str, str], without_role: str) -> None:
        super().__init__()
        self._offered = [(without_role, OWN), *((label, role) for role, label in roles.items())]
        self._preview: Preview | None = None
        self.filter_buttons: dict[str, QPushButton] = {}
        self.part = Notice("information-outline", "muted", "stripe")
        self.all_button = self.part.add_button("Show all", lambda: self.show_part(None))
        self.role_boxes: dict[str, ChoiceBox] = {}
        self.unit_boxes: dict[str, ChoiceBox] = {}
        self._roles: dict[str, str] = {}
        self.rows, self._model, self._strip = QTableView(), SourceModel(self), QTableWidget(3, 0)
        self.rows.setModel(self._model)
        self.rows.horizontalHeader().hide()
        self.rows.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.rows.setWordWrap(False)
        self.rows.setTabKeyNavigation(False)
        self.rows.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self._strip.setVerticalHeaderLabels(["Field", "Unit", "Filter"])
        self._strip.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self._strip.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self._strip.setTabKeyNavigation(False)
        self._strip.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._strip.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._strip.setFixedHeight(4 * ChoiceBox().sizeHint().height() + 6)
        self._strip.horizontalHeader().sectionResized.connect(self._follow_width)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for view, other in ((self._strip, self.rows), (self.rows, self._strip)):
            view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            view.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance("0000000"))
            view.horizontalScrollBar().valueChanged.connect(other.horizontalScrollBar().setValue)
        self._strip.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rows.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        above = QHBoxLayout()
        above.addWidget(self._strip)
        above.addSpacing(self.rows.verticalScrollBar().sizeHint().width())  # So that the columns of both line up.
        layout.addLayout(above)
        layout.addWidget(self.rows)
        layout.addWidget(self.part)

    def show_preview(self, preview: Preview) -> None:
        positions = [bar.value() for bar in (self.rows.horizontalScrollBar(), self.rows.verticalScrollBar())]
        self._preview = preview
        if (headers := preview.headers[:SHOWN_COLUMNS]) != list(self.role_boxes):
            self._build(headers, list(preview.rows.values())[:50])
            positions = [0, 0]
        self.show_part(None)
        self._roles = preview.roles
        asked = {question.topic for question in preview.imported.questions} if preview.imported else set()
        unused = preview.imported.account.columns.get(UNUSED, ()) if preview.imported else ()
        for header in headers:
            self.role_boxes[header].setItemText(0, "Not used" if header in unused else self._offered[0][0])
            role = preview.roles.get(header, OWN)
            self.role_boxes[header].select(role, emphasised=role != OWN)
            box = self.unit_boxes[header]
            first = "Which unit?" if f"units:{role}" in asked else "As in the file"
            box.offer(
                [(first, None), *((unit.replace("-", " "), unit) for unit in UNITS[role])] if role in UNITS else []
            )
            box.select(preview.imported.units.get(role) if preview.imported else None)
            box.setEnabled(role in UNITS)
            self._show_filter(header, preview.choices)
        self.rows.horizontalScrollBar().setValue(positions[0])
        self.rows.verticalScrollBar().setValue(positions[1])

    def show_part(self, part: Behind | None) -> None:
        """Only the rows or columns behind a figure, or else all."""
        if (preview := self._preview) is None:
            return
        rows = preview.rows if part is None or part.rows is None else part.rows
        self._model.show(preview, [number for number in rows if number in preview.rows][:SHOWN_ROWS])
        for number, header in enumerate(self.role_boxes):
            for view in (self._strip, self.rows):
                view.setColumnHidden(number, bool(part and part.headers and header not in part.headers))
            if not self._strip.isColumnHidden(number):
                self.rows.setColumnWidth(number, self._strip.columnWidth(number))
        count = formats.count(len(part.rows), "row") if part and part.rows is not None else ""
        count += f", of which the first {formats.number(SHOWN_ROWS)} are shown" * (
            len(rows) > SHOWN_ROWS and bool(count)
        )
        self.part.say(formats.shortened(f"{part.label}: {count}" if count else part.label) if part else "")

    def _show_filter(self, header: str, choices: Choices) -> None:
        parts = [formats.count(len(choices.where[header]), "value")] if header in choices.where else []
        parts += ["subtracts"] * (header in choices.subtract) + ["latest"] * (header == choices.latest)
        button = self.filter_buttons[header]
        font = button.font()
        font.setBold(bool(parts))
        button.setFont(font)
        button.setText(", ".join(parts).capitalize() or "All rows")

    def _build(self, headers: list[str], sample: list[list[str]]) -> None:
        self._strip.setColumnCount(0)
        self._strip.setColumnCount(len(headers))
        self._strip.setHorizontalHeaderLabels(headers)
        self.role_boxes, self.unit_boxes, self.filter_buttons = {}, {}, {}
        metrics = self.fontMetrics()
        for number, header in enumerate(headers):
            roles, units = ChoiceBox(self._offered), ChoiceBox()
            roles.setAccessibleName(f"Field of {header}")
            units.setAccessibleName(f"Unit of {header}")
            roles.chosen.connect(partial(self.role_chosen.emit, header))
            units.chosen.connect(partial(self._choose_unit, header))
            self._strip.setCellWidget(0, number, roles)
            self._strip.setCellWidget(1, number, units)
            button = self.filter_buttons[header] = QPushButton(theme.icon("filter"), "")
            button.setAutoDefault(False)
            button.setAccessibleName(f"Filter of {header}")
            button.clicked.connect(partial(self._request_filter, header))
            self._strip.setCellWidget(2, number, button)
            self.role_boxes[header], self.unit_boxes[header] = roles, units
            texts = ["Stock location   v v", header[:28], *(row[number][:24] for row in sample)]
            self._strip.setColumnWidth(number, max(map(metrics.horizontalAdvance, texts)) + metrics.height())

    def _request_filter(self, header: str) -> None:
        self.filter_requested.emit(header, self.filter_buttons[header])

    def _choose_unit(self, header: str, unit: str | None) -> None:
        self.unit_chosen.emit(self._roles[header], unit)

    def _follow_width(self, column: int, _before: int, width: int) -> None:
        if width:  # Not when it is hidden.
            self.rows.setColumnWidth(column, width)
