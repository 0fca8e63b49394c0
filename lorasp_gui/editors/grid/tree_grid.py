"""Opening, closing and dragging the rows of a tree."""

from __future__ import annotations

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication

from lorasp_gui import theme
from lorasp_gui.editors.grid.cell_painter import expander_rect, glyph_rect
from lorasp_gui.editors.grid.entry_grid import EntryGrid
from lorasp_gui.editors.grid.tree_model import TreeModel


class TreeGrid(EntryGrid):
    """A drag starts on a row's icon or on a selected id; anywhere else it selects a block."""

    dropped = Signal(object, object)  # The new parent and the sibling to go before: each an index or None.

    grid: TreeModel

    def __init__(self, grid: TreeModel) -> None:
        super().__init__(grid)
        self._grabbed: QPoint | None = None
        self._over: QPoint | None = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        index = self.indexAt(point)
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if self._toggle_branch(event):
            return
        if is_plain and index.column() == 0 and 0 <= index.row() < len(self.grid.shown) and self.grid.owns_rows:
            if self.is_highlighted(index):
                self.finish_typing()
                self._grabbed = point
                return
            if glyph_rect(self.visualRect(index), self.grid.look(index.row(), 0)).contains(point):
                self._grabbed = point
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if self._toggle_branch(event):
            return
        if index.column() == 0 and self.grid.owns_rows:
            self.setCurrentIndex(index)
            self.edit(index)
        else:
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._grabbed is None:
            super().mouseMoveEvent(event)
        elif self._over or (point - self._grabbed).manhattanLength() >= QApplication.startDragDistance():
            self._over = point
            bar = self.verticalScrollBar()
            bar.setValue(bar.value() + (point.y() > self.viewport().height() - 12) - (point.y() < 12))
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grabbed, over = self._grabbed, self._over
        self._end_drag()
        if grabbed is None:
            super().mouseReleaseEvent(event)
        elif over is None:
            self.setCurrentIndex(self.indexAt(grabbed))
        elif self.viewport().rect().contains(over):
            parent, before, _ = self._target(over)
            if not {parent, before}.intersection(self.selected_rows()):
                self.dropped.emit(parent, before)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        is_space = event.key() == Qt.Key.Key_Space and not event.modifiers()
        if event.key() == Qt.Key.Key_Escape and self._over:
            self._over = QPoint(-1, -1)
            self.viewport().update()
        elif is_space and current.column() == 0 and self.grid.look(current.row(), 0).is_open is not None:
            self.grid.toggle(current.row())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._over and self.viewport().rect().contains(self._over):
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(theme.colour("accent"), 2))
                painter.drawRect(self._target(self._over)[2])

    def _toggle_branch(self, event: QMouseEvent) -> bool:
        point = event.position().toPoint()
        index = self.indexAt(point)
        if index.column() != 0 or (look := self.grid.look(index.row(), 0)).is_open is None:
            return False
        if not expander_rect(self.visualRect(index), look).adjusted(-2, -3, 0, 3).contains(point):
            return False
        self.setCurrentIndex(index)
        self.grid.toggle(index.row())
        return True

    def _end_drag(self) -> None:
        self._grabbed = self._over = None
        self.viewport().unsetCursor()
        self.viewport().update()

    def _target(self, point: QPoint) -> tuple[int | None, int | None, QRect]:
        """Return the parent and next sibling for a drop here, and the mark that shows it on or above a row."""
        position, width = self.rowAt(point.y()), self.viewport().width() - 2
        if not 0 <= position < len(self.grid.shown):
            return None, None, QRect(1, self.rowViewportPosition(len(self.grid.shown)), width, 0)
        index, cell = self.grid.shown[position], self.visualRect(self.grid.index(position, 0))
        if point.y() - cell.top() > cell.height() // 4:
            return index, None, QRect(1, cell.top(), width, cell.height())
        parent, left = self.grid.tree.parent[index], glyph_rect(cell, self.grid.look(position, 0)).left()
        return parent if parent >= 0 else None, index, QRect(left, cell.top(), width - left, 0)
