"""A table with a spreadsheet's keys. The cursor always lies in the highlighted cells, where every edit lands."""

from __future__ import annotations

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, QModelIndex, QRect, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QTableView

from lorasp_gui.widgets.data_model import Index

_KEY, _WITH, _MOVE = Qt.Key, Qt.KeyboardModifier, QTableView.CursorAction
_FLAG = QItemSelectionModel.SelectionFlag
ARROWS: dict[int, tuple[int, int]] = {  # Down and across.
    **{_KEY.Key_Up: (-1, 0), _KEY.Key_Down: (1, 0), _KEY.Key_Left: (0, -1), _KEY.Key_Right: (0, 1)}
}
_MOVES: dict[int, QTableView.CursorAction] = {
    **{_KEY.Key_Up: _MOVE.MoveUp, _KEY.Key_Down: _MOVE.MoveDown, _KEY.Key_Left: _MOVE.MoveLeft},
    **{_KEY.Key_Right: _MOVE.MoveRight, _KEY.Key_Home: _MOVE.MoveHome, _KEY.Key_End: _MOVE.MoveEnd},
    **{_KEY.Key_PageUp: _MOVE.MovePageUp, _KEY.Key_PageDown: _MOVE.MovePageDown},
}


def held_keys(event: QKeyEvent) -> Qt.KeyboardModifier:
    """On a Mac every arrow key counts as part of the keypad."""
    return event.modifiers() & ~_WITH.KeypadModifier


class SheetView(QTableView):
    """A table that selects as a spreadsheet does.

    Qt's own table moves the cursor alone while Ctrl is held, and selects by pixels, which a frozen column hides.
    """

    def __init__(self, model: QAbstractItemModel) -> None:
        super().__init__()
        self.setModel(model)
        self._dragged: tuple[QModelIndex, QModelIndex] | None = None  # From where to where.
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self.keep_cursor_highlighted)
        self.selectionModel().selectionChanged.connect(self._settle_soon)
        self.selectionModel().currentChanged.connect(self._settle_soon)

    def clear_cells(self) -> None:
        """Blank the highlighted cells."""
        raise NotImplementedError

    def is_filled(self, row: int, column: int) -> bool:
        return bool(self.model().index(row, column).data())

    def last_row(self) -> int:
        return self.model().rowCount() - 1

    def ranges(self) -> list[tuple[range, range]]:
        """Return the selection as rows and columns. `selectedIndexes` would ask the model about each cell."""
        selection = self.selectionModel().selection()
        return [
            (range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1))
            for block in map(selection.at, range(selection.count()))
            if block.isValid()
        ]

    def corner(self) -> tuple[int, int]:
        """Return the top left of the selection, where a paste starts."""
        return min(((rows.start, columns.start) for rows, columns in self.ranges()), default=(0, 0))

    def setCurrentIndex(self, index: Index) -> None:
        """Select this cell alone, whatever keys are held, as some are during a shortcut."""
        self.selectionModel().setCurrentIndex(index, _FLAG.ClearAndSelect)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A panel that opens under the grid must not cover the cursor."""
        super().resizeEvent(event)
        if event.size().height() < self.visualRect(self.currentIndex()).bottom() <= event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def move_cursor(self, index: QModelIndex) -> None:
        """Move the cursor without changing the selection."""
        self.selectionModel().setCurrentIndex(index, _FLAG.NoUpdate)

    def select_block(self, first: QModelIndex, last: QModelIndex) -> None:
        self.selectionModel().select(QItemSelection(first, last), _FLAG.ClearAndSelect)

    def keep_cursor_highlighted(self) -> None:
        current = self.currentIndex()
        if self.selectionModel().isSelected(current):
            return
        if self.ranges():
            self.move_cursor(self.model().index(*self.corner()))
        elif self.model().hasIndex(0, 0):
            self.setCurrentIndex(current if current.isValid() else self.model().index(0, 0))

    def keyboardSearch(self, search: str) -> None:
        """Do nothing, where Qt would jump to another row when one types on a cell that takes no text."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), held_keys(event)
        self.keep_cursor_highlighted()
        if not self.currentIndex().isValid():
            super().keyPressEvent(event)
        elif key in _MOVES:
            anchor, target = self._anchor(), self._destination(key, bool(held & _WITH.ControlModifier))
            self.move_cursor(target)
            self.select_block(anchor if held & _WITH.ShiftModifier else target, target)
        elif key == _KEY.Key_Space and held:
            self._widen_selection(rows=bool(held & _WITH.ShiftModifier))
        elif key in (_KEY.Key_Delete, _KEY.Key_Backspace):
            self.clear_cells()
        elif key == _KEY.Key_F2:  # Which Qt ignores on a Mac.
            self.edit(self.currentIndex(), self.EditTrigger.AllEditTriggers, event)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click beside the cells leaves the selection as it is."""
        if (index := self.indexAt(event.position().toPoint())).isValid():
            extends = event.modifiers() & _WITH.ShiftModifier and self.currentIndex().isValid()
            self._dragged = self._anchor() if extends else index, index
            super().mousePressEvent(event)
        else:
            self._dragged = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged and (index := self.indexAt(event.position().toPoint())).isValid():
            self._dragged = self._dragged[0], index
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._dragged = None
        self.keep_cursor_highlighted()

    def setSelection(self, rect: QRect, command: QItemSelectionModel.SelectionFlag) -> None:
        if self._dragged:
            self.selectionModel().select(QItemSelection(*self._dragged), command)
        else:
            super().setSelection(rect, command)

    def _settle_soon(self) -> None:
        self._settling.start()

    def _anchor(self) -> QModelIndex:
        """Return the corner that stays while Shift extends the selection: the one across from the cursor."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        for rows, columns in reversed(self.ranges()):
            if row in rows and column in columns:
                return self.model().index(_far_end(rows, row), _far_end(columns, column))
        return self.currentIndex()

    def _destination(self, key: int, is_far: bool) -> QModelIndex:
        model, current = self.model(), self.currentIndex()
        if is_far and key in (_KEY.Key_Home, _KEY.Key_End):
            return model.index(0, 0) if key == _KEY.Key_Home else model.index(self.last_row(), model.columnCount() - 1)
        if not (is_far and key in ARROWS):
            return self.moveCursor(_MOVES[key], _WITH.NoModifier)
        (down, across), row, column = ARROWS[key], current.row(), current.column()
        if down:
            ahead = [(at, column) for at in range(row + down, self.last_row() + 1 if down > 0 else -1, down)]
        else:
            columns = range(column + across, model.columnCount() if across > 0 else -1, across)
            ahead = [(row, at) for at in columns if not self.isColumnHidden(at)]
        # As in Excel: to the end of a run of filled cells, or else to the next filled one, or else to the edge.
        cell = row, column
        in_run = bool(ahead) and self.is_filled(*cell) and self.is_filled(*ahead[0])
        for following in ahead:
            is_filled = self.is_filled(*following)
            if in_run and not is_filled:
                break
            cell = following
            if is_filled and not in_run:
                break
        return model.index(*cell)

    def _widen_selection(self, *, rows: bool) -> None:
        """Widen the selection to whole rows, or else to whole columns."""
        model, anchor, current = self.model(), self._anchor(), self.currentIndex()
        if rows:
            self.select_block(anchor.siblingAtColumn(0), current.siblingAtColumn(model.columnCount() - 1))
        else:
            self.select_block(anchor.siblingAtRow(0), current.siblingAtRow(self.last_row()))


def _far_end(span: range, place: int) -> int:
    return span[-1] if place == span[0] else span[0]
