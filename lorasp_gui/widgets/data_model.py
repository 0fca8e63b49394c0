"""A DataTable as a Qt model that sorts and filters on the values, not on their text."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from lorasp.results.data_tables import Column, DataTable
from lorasp_gui import formats, theme

Index: TypeAlias = QModelIndex | QPersistentModelIndex

NO_TABLE = DataTable("", (), ())
TOP = QModelIndex()
TOTALS = -1  # It stands for the line of totals among the rows' numbers.

# These are looked up once: Qt asks for seven roles of every cell that it paints, and the attributes are slow.
DISPLAY, TOOLTIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value
ALIGNMENT, FONT = Qt.ItemDataRole.TextAlignmentRole.value, Qt.ItemDataRole.FontRole.value
BACKGROUND, FOREGROUND = Qt.ItemDataRole.BackgroundRole.value, Qt.ItemDataRole.ForegroundRole.value
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def header_lines(column: Column) -> list[str]:
    """Return the lines of a header: the label, broken in two if it is far wider than a number, and then the unit."""
    label = column.label
    width = max(10, len(label) * 2 // 3)
    lines = textwrap.wrap(label, width, break_long_words=False) if column.is_numeric and len(label) > 12 else [label]
    lines = [lines[0], " ".join(lines[1:])] if len(lines) > 2 else lines
    return [*lines, column.unit] if column.unit else lines


class DataModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = NO_TABLE
        self.order: list[int] = []  # The table's row that each line shows.
        self._fills: Mapping[int, theme.Role] = {}
        self._totals: Sequence[Any] | None = None
        self._sorting: tuple[int, bool] = (-1, False)
        self._filter = ""
        self._headers: list[list[str]] = []
        self._bold = QFont()
        self._bold.setBold(True)

    def set_table(self, table: DataTable, fills: Mapping[int, theme.Role]) -> None:
        self.beginResetModel()
        if table.columns != self.table.columns:
            self._headers = list(map(header_lines, table.columns))
        self.table, self._fills = table, fills
        self._arrange()
        self.endResetModel()

    def set_headers(self, headers: list[list[str]]) -> None:
        """Set the lines of each column's header."""
        if headers != self._headers:
            self._headers = headers
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headers) - 1)

    def set_filter(self, text: str) -> None:
        self._filter = text.strip().casefold()
        self.set_table(self.table, self._fills)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self.set_table(self.table, self._fills)

    def values(self, line: int) -> Sequence[Any]:
        row = self.order[line]
        return self._totals or () if row == TOTALS else self.table.rows[row]

    def text(self, line: int, column: int) -> str:
        return self.table.columns[column].shown(self.values(line)[column], formats.number)

    def gap(self, column: int) -> str:
        """Return the space that sets a column of text off from the numbers that end right before it."""
        columns = self.table.columns
        return "\N{EM SPACE}" if column and columns[column - 1].is_numeric and not columns[column].is_numeric else ""

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            return self.gap(index.column()) + self.text(index.row(), index.column())
        if role == ALIGNMENT:
            return RIGHT if self.table.columns[index.column()].is_numeric else LEFT
        if role == FONT:
            return self._bold if self.order[index.row()] == TOTALS else None
        if role == BACKGROUND:
            fill = self._fills.get(self.order[index.row()])
            return None if fill is None else theme.colour(fill)
        if role == TOOLTIP and len(text := self.text(index.row(), index.column())) > 20:
            return formats.tooltip(text[:2000])
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        column = self.table.columns[section]
        if role == DISPLAY:
            return "\n".join(self.gap(section) + line for line in self._headers[section])
        if role == ALIGNMENT:
            return RIGHT if column.is_numeric else LEFT
        return formats.tooltip(column.help or column.header) if role == TOOLTIP else None

    def _arrange(self) -> None:
        rows, (column, descending) = self.table.rows, self._sorting
        order = list(range(len(rows)))
        if self._filter:
            order = [n for n in order if any(isinstance(v, str) and self._filter in v.casefold() for v in rows[n])]
        if 0 <= column < len(self.table.columns):
            blanks = [n for n in order if rows[n][column] is None]
            order = [n for n in order if rows[n][column] is not None]
            order.sort(key=lambda n: _sort_key(rows[n][column]), reverse=descending)
            order += blanks
        self._totals = DataTable("", self.table.columns, [rows[n] for n in order]).totals
        self.order = order if self._totals is None else [*order, TOTALS]


def _sort_key(value: Any) -> tuple[bool, Any]:
    return (True, value.casefold()) if isinstance(value, str) else (False, value)
