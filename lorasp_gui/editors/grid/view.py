"""The grid on screen: a table whose ids and names stay in view."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

from PySide6.QtCore import QItemSelection, QModelIndex, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPen, QRegion, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from lorasp.case.fields import Kind
from lorasp_gui import theme
from lorasp_gui.editors.grid.cell_painter import paint_cell, text_rect
from lorasp_gui.editors.grid.delegate import CellDelegate
from lorasp_gui.editors.grid.headers import PADDING, ColumnHeader, RowHeader
from lorasp_gui.editors.grid.highlight import HighlightView
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.widgets.data_model import Index

MEASURED_ROWS = 40
WIDEST_CHARACTERS = 38
NARROW_CHARACTERS = {"id": 30, "name": 26, "parent": 14}  # Until dragged wider, so that the figures fit beside them.
FIT_MS = 200  # A pause in the typing.
STYLE = """
QTableView { gridline-color: $line; }
QTableCornerButton::section { background: $window; border: 1px solid $line; border-top: none; border-left: none; }
"""


class GridView(HighlightView):
    def __init__(self, grid: GridModel) -> None:
        super().__init__(grid)
        self.empty_text = ""  # Shown while the table has no rows.
        self.filtered_text = "No row passes the filter."
        self._widths: dict[str, int] = {}  # By the column's key.
        self._header = ColumnHeader(grid)
        self._header.sectionResized.connect(self._note_width)
        self.setHorizontalHeader(self._header)
        self.setVerticalHeader(RowHeader(grid))
        for header in (self._header, self.verticalHeader()):
            header.setSelectionModel(self.selectionModel())
        self._header.frozen_pressed.connect(self.select_column)
        self._delegate = CellDelegate(grid, self, self.is_highlighted)
        self.setItemDelegate(self._delegate)
        self.setAccessibleName(grid.table.label)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        theme.set_style(self, STYLE)
        self.highlight_changed.connect(self.repaint_all)
        grid.columns_changed.connect(self._size_columns)
        self._fitting = QTimer(self, singleShot=True, interval=FIT_MS)
        self._fitting.timeout.connect(self._fit_numbers)
        grid.document.changed.connect(self._fitting.start)
        self._size_columns()
        self.keep_cursor_highlighted()

    def widen(self, numbers: Iterable[int], positions: Sequence[int]) -> None:
        """Make room for what these cells now hold."""
        for number in numbers:
            if number < len(self.grid.columns) and (width := self._width(number, positions)) > self.columnWidth(number):
                self.setColumnWidth(number, width)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fitting.start()

    def repaint_all(self) -> None:
        for widget in (self, self._header, self.verticalHeader()):
            widget.viewport().update()

    def sizeHintForColumn(self, column: int) -> int:
        return self._width(column, range(len(self.grid.shown) + self.grid.owns_rows), WIDEST_CHARACTERS)

    def column_at(self, x: int) -> int:
        return self._header.number_at(x)

    def indexAt(self, point: QPoint) -> QModelIndex:
        if 0 <= point.x() < self._header.frozen_width:
            return self.grid.index(self.rowAt(point.y()), self.column_at(point.x()))
        return super().indexAt(point)

    def visualRect(self, index: Index) -> QRect:
        rect = super().visualRect(index)
        if 0 <= index.column() < self._header.frozen:
            rect.moveLeft(self._header.sectionPosition(index.column()))
        return rect

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        return QRegion(self.viewport().rect())

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        covered = self._header.frozen_width - self.columnViewportPosition(index.column())
        if index.column() >= self._header.frozen and covered > 0:
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - covered)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self.repaint_all()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            self._paint_group_edges(painter)
            self._paint_following(painter)
            if self.horizontalOffset():
                self._paint_frozen(painter)
            self._paint_current(painter)
            if not self.grid.shown:
                self._paint_empty(painter)

    def _paint_group_edges(self, painter: QPainter) -> None:
        columns, last = self.grid.columns, self.columnAt(self.viewport().width() - 1)
        bottom = self.verticalHeader().length() - self.verticalOffset()
        for number in range(max(1, self.columnAt(0)), len(columns) if last < 0 else last + 1):
            if columns[number].group != columns[number - 1].group:
                painter.fillRect(self.columnViewportPosition(number) - 1, 0, 1, bottom, theme.colour("disabled"))

    def _paint_frozen(self, painter: QPainter) -> None:
        last = self.rowAt(self.viewport().height() - 1)
        positions = range(max(0, self.rowAt(0)), self.grid.rowCount() if last < 0 else last + 1)
        for position, number in product(positions, range(self._header.frozen)):
            index = self.grid.index(position, number)
            cell = self.visualRect(index)
            painter.fillRect(cell.adjusted(0, 0, 1, 1), theme.colour("line"))
            painter.fillRect(cell, theme.colour("base"))
            paint_cell(painter, cell, self.grid.look(position, number), QFont(self.font()), self.is_highlighted(index))
        bottom = self.verticalHeader().length() - self.verticalOffset()
        painter.fillRect(self._header.frozen_width - 1, 0, 1, bottom, theme.colour("disabled"))

    def _paint_following(self, painter: QPainter) -> None:
        """Mark the other positions that an entry would reach, dashed and half as strong as the selection."""
        following, fill = self.following() if self.grid.edits_parts_once else {}, theme.colour("accent")
        fill.setAlphaF(0.1)
        painter.setBrush(fill)
        painter.setPen(QPen(theme.colour("accent"), 1, Qt.PenStyle.DashLine))
        last = self.rowAt(self.viewport().height() - 1)
        for position in range(len(self.grid.shown))[max(0, self.rowAt(0)) : None if last < 0 else last + 1]:
            for number, indexes in following.items():
                if self.grid.shown[position] in indexes:
                    painter.drawRect(self.visualRect(self.grid.index(position, number)).adjusted(0, 0, -1, -1))

    def _paint_current(self, painter: QPainter) -> None:
        index = self.currentIndex()
        if index.isValid() and self.hasFocus():
            painter.save()
            if index.column() >= self._header.frozen:
                painter.setClipRect(self.viewport().rect().adjusted(self._header.frozen_width - 1, 0, 0, 0))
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
        """Size the columns after a change. Those that stay keep their width, and new ones are brought into view."""
        widths, positions = self._widths, range(len(self.grid.shown) + self.grid.owns_rows)
        self._widths = {column.key: 0 for column in self.grid.columns}
        for number, column in enumerate(self.grid.columns):
            width = max(widths.get(column.key, 0), self._header.width_for(number) + 2 * PADDING)
            self.setColumnWidth(number, width if column.key in widths else self._width(number, positions))
            self._widths[column.key] = self.columnWidth(number)
        if widths and (new := [number for number, key in enumerate(self._widths) if key not in widths]):
            self.updateGeometries()
            for number in (new[-1], new[0]):
                self.scrollTo(self.grid.index(max(0, self.rowAt(0)), number))

    def _fit_numbers(self) -> None:
        """Widen columns for the longer numbers that an import or an undo may bring, since a cut number reads as
        another.
        """
        if self.isVisible() and self.state() is not QAbstractItemView.State.EditingState:
            numeric = (number for number, column in enumerate(self.grid.columns) if column.field.is_numeric)
            self.widen(numeric, range(len(self.grid.shown))[max(0, self.rowAt(0)) :][:MEASURED_ROWS])

    def _note_width(self, number: int, _before: int, width: int) -> None:
        self._widths[self.grid.columns[number].key] = width

    def _width(self, number: int, positions: Sequence[int], most: int = 0) -> int:
        column, metrics = self.grid.columns[number], self.fontMetrics()
        character = metrics.horizontalAdvance("0")
        if column.characters:
            return column.characters * character + 2 * PADDING
        least = 16 if number == 0 else 11 if column.field.kind is Kind.TEXT else 5
        width = max(least * character, self._header.width_for(number))
        cell = QRect(0, 0, 1000, self.verticalHeader().defaultSectionSize())
        for position in positions[:: 1 + len(positions) // MEASURED_ROWS]:
            look = self.grid.look(position, number)
            text = metrics.horizontalAdvance(look.text[:100]) * (1.2 if look.bold else 1.1)
            width = max(width, text_rect(cell, look).left() + round(text))
        most = most or NARROW_CHARACTERS.get(column.name, WIDEST_CHARACTERS)
        return min(width, most * character) + 2 * PADDING
