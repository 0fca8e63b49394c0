"""The box in which a cell of a grid is typed."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QCompleter,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from lorasp_gui import theme
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import LONGEST_TEXT
from lorasp_gui.editors.grid.cell_painter import paint_cell, text_rect
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.sheet import ARROWS, held_keys
from lorasp_gui.widgets.data_model import Index

_KEY = Qt.Key
ENTERS, TABS = (_KEY.Key_Return, _KEY.Key_Enter), (_KEY.Key_Tab, _KEY.Key_Backtab)
STEPS: dict[int, tuple[int, int]] = {  # Down and across, for each key that ends the typing.
    **{_KEY.Key_Return: (1, 0), _KEY.Key_Enter: (1, 0), _KEY.Key_Tab: (0, 1), _KEY.Key_Backtab: (0, -1)},
    **ARROWS,
}
# As in Excel: in a box that was opened by typing, rather than by F2 or a double click, left and right leave the cell.
TYPED_OVER = "typed_over"


class CellDelegate(QStyledItemDelegate):
    typed = Signal(object, str)  # The cell's index and its new text.
    confirmed = Signal(object, object)  # The box, and the key event that ends the typing.

    def __init__(self, grid: GridModel, parent: QObject, is_highlighted: Callable[[Index], bool]) -> None:
        super().__init__(parent)
        self._grid, self._is_highlighted = grid, is_highlighted

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        is_selected = QStyle.StateFlag.State_Selected in option.state
        if is_selected and not (is_selected := self._is_highlighted(index)):
            painter.fillRect(option.rect, theme.colour("base"))  # Qt has painted it as selected already.
        paint_cell(painter, option.rect, self._grid.look(index.row(), index.column()), QFont(option.font), is_selected)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box, field = QLineEdit(parent), self._grid.columns[index.column()].field
        box.setMaxLength(LONGEST_TEXT)
        if field.is_numeric:
            box.setAlignment(Qt.AlignmentFlag.AlignRight)
        choices = [row.id for row in self._grid.content.rows(field.refers_to)] if field.refers_to else field.choices
        if choices:
            completer = QCompleter(list(choices), box)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            box.setCompleter(completer)
            completer.activated.connect(self._choose, Qt.ConnectionType.QueuedConnection)
            if popup := completer.popup():
                popup.installEventFilter(_ChoiceKeys(box, self))
            QTimer.singleShot(0, completer, lambda: completer.complete() if box.isVisible() else None)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        field = self._grid.columns[index.column()].field
        editor.setText(values.editable(field, self._grid.value(index.row(), index.column())))
        editor.setProperty("original", editor.text())

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        if (text := editor.text()) != editor.property("original") or editor.isModified():
            self.typed.emit(index, text)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        cell = QRect(option.rect)
        look = self._grid.look(index.row(), index.column())
        if look.depth is not None:
            cell.setLeft(min(text_rect(cell, look).left() - 4, cell.right() - 60))
        editor.setGeometry(cell)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            is_sideways = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right)
            if event.key() in STEPS and (not is_sideways or (watched.property(TYPED_OVER) and not held_keys(event))):
                self.confirmed.emit(watched, event)
                return True
        return super().eventFilter(watched, event)

    def _choose(self) -> None:
        box = self.sender().parent() if self.sender() else None
        if isinstance(box, QLineEdit) and box.isVisible():
            self.commitData.emit(box)
            self.closeEditor.emit(box, QAbstractItemDelegate.EndEditHint.NoHint)


class _ChoiceKeys(QObject):
    """Enter and Tab end the typing also while the list of choices is open; Qt would only close the list."""

    def __init__(self, box: QLineEdit, delegate: CellDelegate) -> None:
        super().__init__(box)
        self._confirmed = delegate.confirmed

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and isinstance(watched, QWidget)):
            return False
        if event.type() != QEvent.Type.KeyPress or event.key() not in (*ENTERS, *TABS):
            return False
        watched.hide()
        self._confirmed.emit(self.parent(), event)
        return True
