"""Choosing the values of one column that rows must have to be shown."""

from __future__ import annotations

import operator
import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout

from lorasp.case.editing.rows import natural_order
from lorasp.case.phrases import and_more
from lorasp.files.numbers import NumberError
from lorasp_gui import theme
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import hint
from lorasp_gui.editors.grid.columns import Column
from lorasp_gui.editors.grid.view import GridView

MOST_LISTED = 500  # Nobody ticks through more; typing narrows the list.
_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt, "=": operator.eq}
_COMPARISON = re.compile(rf"({'|'.join(_COMPARISONS)})([^<>=]+)")
_TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class ColumnFilterDialog(QDialog):
    """As in Excel, the rows that stay are those whose value is both found and ticked."""

    def __init__(self, view: GridView, column: Column) -> None:
        super().__init__(view)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Filter by {column.field.label:.60}")
        self._view, self._column, grid = view, column, view.grid
        self._held: dict[str, list[float]] = {}  # Values that differ may be shown alike.
        for index in grid.order():
            value = column.filled(grid.rows[index], index) if column.field.is_numeric else None
            self._held.setdefault(grid.listed(index, column), []).extend([] if value is None else [value])
        self._texts = self._found = sorted(
            self._held, key=lambda text: natural_order(min(self._held[text], default=text))
        )
        self._ticked = set(grid.column_filters.get(column.key, self._texts))
        self.search = QLineEdit(placeholderText="Search, or >100 <500" if column.field.is_numeric else "Search")
        self.everything, self.listing, self._more = QCheckBox("All of these"), QListWidget(), hint()
        theme.set_style(self.listing, "QListView::indicator:unchecked { border: 1px solid $disabled; }")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        layout = QVBoxLayout(self)
        for widget in (self.search, self.everything, self.listing, self._more, self.buttons):
            layout.addWidget(widget)
        self.search.textChanged.connect(self._narrow)
        self.everything.clicked.connect(self._tick_all)
        self.listing.itemChanged.connect(self._tick)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._list()

    def accept(self) -> None:
        grid, kept = self._view.grid, self._ticked.intersection(self._found)
        grid.column_filters.pop(self._column.key, None)
        if len(kept) < len(self._texts):
            grid.column_filters[self._column.key] = kept
        grid.rearrange()
        self._view.go_to_first_match()
        self._view.widen([self._view.currentIndex().column()], [])
        super().accept()

    def _narrow(self, wanted: str) -> None:
        self._found = [text for text in self._texts if wanted.strip().casefold() in text.casefold()]
        if self._column.field.is_numeric and (comparisons := _COMPARISON.findall(wanted)):
            self._found = self._texts
            for sign, limit in comparisons:
                self._found = self._compared(sign, limit.strip())
        self._tick_all(True)

    def _compared(self, sign: str, text: str) -> list[str]:
        try:
            limit = values.parsed(self._column.field, text, values.decimal_mark())
        except NumberError:
            return []
        compare = _COMPARISONS[sign]
        return [found for found in self._found if limit is None or any(compare(v, limit) for v in self._held[found])]

    def _tick_all(self, tick: bool) -> None:
        self._ticked = set(self._found if tick else ())
        self._list()

    def _tick(self, item: QListWidgetItem) -> None:
        (self._ticked.add if item.checkState() == _TICKS[True] else self._ticked.discard)(item.text())
        self.everything.setChecked(self._ticked.issuperset(self._found))

    def _list(self) -> None:
        self.listing.clear()
        for text in self._found[:MOST_LISTED]:
            item = QListWidgetItem(text)
            item.setCheckState(_TICKS[text in self._ticked])
            self.listing.addItem(item)
        self._more.setText(f"{and_more(len(self._found) - MOST_LISTED)} Type to narrow the list.")
        self._more.setVisible(len(self._found) > MOST_LISTED)
        self.everything.setChecked(self._ticked.issuperset(self._found))
