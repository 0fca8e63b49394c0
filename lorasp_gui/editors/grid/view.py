"""The grid on screen: a table whose first column stays in view, with Excel's ways of selecting."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, QRect, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QAbstractItemView, QTableView

from lorasp.case.fields import Kind
from lorasp_gui import theme
from lorasp_gui.editors.grid.delegate import CellDelegate
from lorasp_gui.editors.grid.headers import PADDING, ColumnHeader, RowHeader
from lorasp_gui.editors.grid.model import GridModel, Index
from lorasp_gui.editors.grid.painting import paint_cell, text_rect

MEASURED_ROWS = 40
WIDEST_CHARACTERS = 38
STYLE = """
QTableView { gridline-color: $line; }
QTableCornerButton::section { background: $window; border: 1px solid $line; border-top: none; border-left: none; }
"""


class GridView(QTableView):
    def __init__(self, grid: GridModel) -> None:
        super().__init__()
        self.grid = grid
        self.empty_text = ""  # Shown while the table has no rows.
        self.filtered_text = "No row passes the filter."
        self._header = ColumnHeader(grid)
        self.setHorizontalHeader(self._header)
        self.setVerticalHeader(RowHeader(grid))
        self.setModel(grid)
        self._delegate = CellDelegate(grid, self)
        self.setItemDelegate(self._delegate)
        self.setAccessibleName(grid.table.label)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        theme.set_style(self, STYLE)
        grid.refreshed.connect(self.repaint_all)
        grid.columns_changed.connect(self._size_columns)
        self._size_columns()

    def blocks(self) -> list[tuple[range, range]]:
        """The selection as positions and column numbers. `selectedIndexes` would ask the model about each cell."""
        selection = self.selectionModel().selection()
        return [
            (range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1))
            for block in map(selection.at, range(selection.count()))
            if block.isValid()
        ]

    def selected_positions(self) -> list[int]:
        """Without the empty row at the end."""
        last = len(self.grid.shown)
        return sorted({position for positions, _ in self.blocks() for position in positions if position < last})

    def selected_columns(self) -> list[int]:
        return sorted({number for _, numbers in self.blocks() for number in numbers})

    def selected_rows(self) -> list[int]:
        """As indexes in the table."""
        return [self.grid.shown[position] for position in self.selected_positions()]

    def current_row(self) -> int | None:
        position = self.currentIndex().row()
        return self.grid.shown[position] if 0 <= position < len(self.grid.shown) else None

    def select_rows(self, indexes: Sequence[int], number: int = 0) -> None:
        """Select one column of these rows, and bring the first into view."""
        if not (positions := self.grid.uncover(indexes)):
            return
        selection = QItemSelection()
        for _, run in groupby(enumerate(positions), lambda pair: pair[1] - pair[0]):
            together = [position for _, position in run]
            selection.select(self.grid.index(together[0], number), self.grid.index(together[-1], number))
        first = self.grid.index(positions[0], number)
        self.setCurrentIndex(first)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(first)

    def widen(self, numbers: Iterable[int], positions: Sequence[int]) -> None:
        """Make room for what these cells now hold."""
        for number in numbers:
            if number < len(self.grid.columns) and (width := self._width(number, positions)) > self.columnWidth(number):
                self.setColumnWidth(number, width)

    def repaint_all(self) -> None:
        for widget in (self, self._header, self.verticalHeader()):
            widget.viewport().update()

    def sizeHintForColumn(self, column: int) -> int:
        return self._width(column, range(len(self.grid.shown) + self.grid.owns_rows))

    def indexAt(self, point: QPoint) -> QModelIndex:
        if 0 <= point.x() < self.columnWidth(0):
            return self.grid.index(self.rowAt(point.y()), 0)
        return super().indexAt(point)

    def visualRect(self, index: Index) -> QRect:
        rect = super().visualRect(index)
        if index.column() == 0:
            rect.moveLeft(0)
        return rect

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        return QRegion(self.viewport().rect())

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        covered = self.columnWidth(0) - self.columnViewportPosition(index.column())
        if index.column() > 0 and covered > 0:
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - covered)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self.repaint_all()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            self._paint_group_edges(painter)
            if self.horizontalOffset():
                self._paint_first_column(painter)
            self._paint_current(painter)
            if not self.grid.shown:
                self._paint_empty(painter)

    def _paint_group_edges(self, painter: QPainter) -> None:
        columns, last = self.grid.columns, self.columnAt(self.viewport().width() - 1)
        bottom = self.verticalHeader().length() - self.verticalOffset()
        for number in range(max(1, self.columnAt(0)), len(columns) if last < 0 else last + 1):
            if columns[number].group != columns[number - 1].group:
                painter.fillRect(self.columnViewportPosition(number) - 1, 0, 1, bottom, theme.colour("disabled"))

    def _paint_first_column(self, painter: QPainter) -> None:
        for position in range(max(0, self.rowAt(0)), self.grid.rowCount()):
            index = self.grid.index(position, 0)
            cell = self.visualRect(index)
            if cell.top() > self.viewport().height():
                break
            painter.fillRect(cell.adjusted(0, 0, 1, 1), theme.colour("line"))
            painter.fillRect(cell, theme.colour("base"))
            paint_cell(painter, cell, self.grid.look(position, 0), QFont(self.font()), self._is_selected(index))

    def _is_selected(self, index: QModelIndex) -> bool:
        return self.selectionModel().isSelected(index)

    def _paint_current(self, painter: QPainter) -> None:
        index = self.currentIndex()
        if index.isValid() and self.hasFocus():
            painter.save()
            if index.column():
                painter.setClipRect(self.viewport().rect().adjusted(self.columnWidth(0) - 1, 0, 0, 0))
            painter.setPen(QPen(theme.colour("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.visualRect(index).adjusted(1, 1, -1, -1))
            painter.restore()

    def _paint_empty(self, painter: QPainter) -> None:
        room = self.viewport().rect().adjusted(24, self.verticalHeader().length() + 8, -24, -8)
        painter.setFont(self.font())
        painter.setPen(theme.colour("muted"))
        text = self.filtered_text if self.grid.rows else self.empty_text
        painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def _size_columns(self) -> None:
        for number in range(len(self.grid.columns)):
            self.setColumnWidth(number, self.sizeHintForColumn(number))

    def _width(self, number: int, positions: Sequence[int]) -> int:
        column, metrics = self.grid.columns[number], self.fontMetrics()
        character = metrics.horizontalAdvance("0")
        if column.characters:
            return column.characters * character + 2 * PADDING
        least = 16 if number == 0 else 11 if column.field.kind is Kind.TEXT else 5
        width = max(least * character, self._header.width_for(number))
        cell = QRect(0, 0, 1000, self.verticalHeader().defaultSectionSize())
        for position in positions[:: 1 + len(positions) // MEASURED_ROWS]:
            look = self.grid.look(position, number)
            text = metrics.horizontalAdvance(look.text[:100]) * (1.2 if look.bold else 1.05)
            width = max(width, text_rect(cell, look).left() + round(text))
        return min(width, WIDEST_CHARACTERS * character) + 2 * PADDING
