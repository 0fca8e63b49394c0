"""The columns of the source file, one a line, each with its first values and a choice of field, unit and filter."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QWidget,
)

from lorasp.importing.account import UNUSED
from lorasp.importing.choices import Choices
from lorasp.importing.preview import SHOWN_COLUMNS, Preview
from lorasp.importing.roles import UNITS
from lorasp_gui import formats, theme
from lorasp_gui.importing.choice_box import ChoiceBox

OWN = ""
HEADER, VALUES, FIELD, UNIT, FILTER = range(5)
TITLES = ("In the file", "First values", "Read as", "Unit", "Filter")
KEPT = "It is kept with the case under its own header. Choose a field if it is to count in the calculation."
MOST_VALUES = 5
LONGEST_HEADER = 14  # A width in line heights. A longer header is cut, and its tooltip has it whole.


class ColumnList(QTableWidget):
    role_chosen = Signal(str, str)  # The header, and a role or OWN.
    unit_chosen = Signal(str, object)  # The role, and a unit or None.
    filter_requested = Signal(str, object)  # The header, and the button to open it under.

    def __init__(self, roles: Mapping[str, str], without_role: str) -> None:
        super().__init__(0, len(TITLES))
        self._offered = [(without_role, OWN), *((label, role) for role, label in roles.items())]
        self._roles: dict[str, str] = {}
        self.role_boxes: dict[str, ChoiceBox] = {}
        self.unit_boxes: dict[str, ChoiceBox] = {}
        self.filter_buttons: dict[str, QToolButton] = {}
        self.setHorizontalHeaderLabels(TITLES)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ChoiceBox().sizeHint().height())
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSectionResizeMode(VALUES, QHeaderView.ResizeMode.Stretch)

    def show_preview(self, preview: Preview) -> None:
        if (headers := preview.headers[:SHOWN_COLUMNS]) != list(self.role_boxes):
            self._build(headers)
        self._roles, imported = preview.roles, preview.imported
        asked = {question.topic for question in imported.questions} if imported else set()
        unused = imported.account.columns.get(UNUSED, ()) if imported else ()
        for number, header in enumerate(headers):
            values = dict.fromkeys(row[number][:40] for row in preview.rows.values() if row[number])
            self._write(number, VALUES, "  ·  ".join(islice(values, MOST_VALUES)))
            self.role_boxes[header].setItemText(0, "Not used" if header in unused else self._offered[0][0])
            role = preview.roles.get(header, OWN)
            self.role_boxes[header].setToolTip("" if role != OWN or header in unused else formats.tooltip(KEPT))
            self.role_boxes[header].select(role, emphasised=role != OWN)
            box, first = self.unit_boxes[header], "Which unit?" if f"units:{role}" in asked else "As in the file"
            box.offer([(first, None), *((unit.replace("-", " "), unit) for unit in UNITS.get(role, ()))])
            box.select(imported.units.get(role) if imported else None)
            box.setVisible(role in UNITS)
            self._show_filter(header, preview.choices)
        self.setColumnHidden(UNIT, UNITS.keys().isdisjoint(preview.roles.values()))
        self._fit_columns()

    def show_only(self, headers: Collection[str] | None) -> None:
        for number, header in enumerate(self.role_boxes):
            self.setRowHidden(number, bool(headers and header not in headers))

    def _build(self, headers: list[str]) -> None:
        self.setRowCount(0)
        self.setRowCount(len(headers))
        self.role_boxes, self.unit_boxes, self.filter_buttons = {}, {}, {}
        for number, header in enumerate(headers):
            roles, units = self.role_boxes[header], self.unit_boxes[header] = ChoiceBox(self._offered), ChoiceBox()
            roles.chosen.connect(partial(self.role_chosen.emit, header))
            units.chosen.connect(partial(self._choose_unit, header))
            button = self.filter_buttons[header] = QToolButton(autoRaise=True)
            button.setIcon(theme.icon("filter"))
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setToolTip("Choose by this column which rows count")
            button.clicked.connect(partial(self._request_filter, header))
            self._write(number, HEADER, header)
            for column, name, control in ((FIELD, "Field", roles), (UNIT, "Unit", units), (FILTER, "Filter", button)):
                control.setAccessibleName(f"{name} of {header}")
                cell = QWidget()  # The table would show a hidden control again.
                layout = QHBoxLayout(cell)
                layout.setContentsMargins(0, 0, 2, 0)
                layout.addWidget(control)
                self.setCellWidget(number, column, cell)

    def _write(self, row: int, column: int, text: str) -> None:
        item = QTableWidgetItem(" ".join(text.split("\n")))
        item.setToolTip(formats.tooltip(text))
        if column == VALUES:
            item.setForeground(theme.colour("muted"))
        self.setItem(row, column, item)

    def _fit_columns(self) -> None:
        """Fit the columns to the choices that are made. The first values take the width that is left."""
        line = self.fontMetrics().height()
        self.setColumnWidth(HEADER, min(max(self.sizeHintForColumn(HEADER), 6 * line) + line, LONGEST_HEADER * line))
        for column, boxes in ((FIELD, self.role_boxes), (UNIT, self.unit_boxes)):
            self.setColumnWidth(column, max((box.needed_width() for box in boxes.values()), default=0) + 2)
        widths = (button.sizeHint().width() for button in self.filter_buttons.values())
        self.setColumnWidth(FILTER, max(self.horizontalHeader().sectionSizeHint(FILTER), 0, *widths) + 2)

    def _show_filter(self, header: str, choices: Choices) -> None:
        parts = [formats.count(len(choices.where[header]), "value")] if header in choices.where else []
        parts += ["subtracts"] * (header in choices.subtract) + ["latest"] * (header == choices.latest)
        self.filter_buttons[header].setText(", ".join(parts).capitalize())

    def _request_filter(self, header: str) -> None:
        self.filter_requested.emit(header, self.filter_buttons[header])

    def _choose_unit(self, header: str, unit: str | None) -> None:
        self.unit_chosen.emit(self._roles[header], unit)
