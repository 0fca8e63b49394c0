"""The filter of one column, as in Excel: tick the values whose rows count, or take the latest row."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from lorasp.importing.choices import Choices
from lorasp_gui import formats, theme

COUNTS, ROWS, SUBTRACT = range(3)
_ON, _OFF = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class FilterMenu(QDialog):
    """The filter's pop-up. `values` says how many rows have each value, and is empty if there are too many to list."""

    chosen = Signal(object)  # The new Choices.

    def __init__(
        self, parent: QWidget, header: str, values: Mapping[str, int], choices: Choices, *, subtracts: bool
    ) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        theme.set_style(self, "FilterMenu { border: 1px solid $muted }")
        self._header, self._choices = header, choices
        self.everything, self.latest = QCheckBox("&All values"), QCheckBox("Only the &latest of each part's rows")
        self.latest.setChecked(choices.latest == header)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels([header, "Rows", "Subtract"][: 3 if subtracts else 2])
        self.list.setAccessibleName(f"Values of {header}")
        self.items: dict[str, QTreeWidgetItem] = {}
        for value in sorted(values, key=str.casefold):
            item = self.items[value] = QTreeWidgetItem(self.list, [value or "(blank)", formats.number(values[value])])
            item.setCheckState(COUNTS, _ON if value in choices.where.get(header, values) else _OFF)
            item.setTextAlignment(ROWS, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if subtracts:
                item.setCheckState(SUBTRACT, _ON if value in choices.subtract.get(header, ()) else _OFF)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(COUNTS, QHeaderView.ResizeMode.Stretch)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok_button = buttons.button(QDialogButtonBox.StandardButton.Ok)
        layout = QVBoxLayout(self)
        listing = (self.everything, self.list) if values else (formats.plain_label("Too many values to list."),)
        for widget in (*listing, self.latest, buttons):
            layout.addWidget(widget)
        self.everything.clicked.connect(self._tick_all)
        self.list.itemChanged.connect(self._follow_ticks)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._follow_ticks()

    def accept(self) -> None:
        header, ticked = self._header, self._ticked(COUNTS)
        choices = self._choices.answered(f"where:{header}", None if len(ticked) == len(self.items) else ticked)
        taken_off = tuple(value for value in self._ticked(SUBTRACT) if value in ticked)
        choices = choices.answered(f"subtract:{header}", taken_off or None)
        if self.latest.isChecked() or choices.latest == header:
            choices = choices.answered("latest", header if self.latest.isChecked() else None)
        self.chosen.emit(choices)
        super().accept()

    def _ticked(self, column: int) -> tuple[str, ...]:
        return tuple(value for value, item in self.items.items() if item.checkState(column) == _ON)

    def _tick_all(self, is_on: bool) -> None:
        self.list.blockSignals(True)
        for item in self.items.values():
            item.setCheckState(COUNTS, _ON if is_on else _OFF)
        self.list.blockSignals(False)
        self._follow_ticks()

    def _follow_ticks(self) -> None:
        ticked = self._ticked(COUNTS)
        self.everything.setChecked(len(ticked) == len(self.items))
        self.ok_button.setEnabled(bool(ticked) or not self.items)
