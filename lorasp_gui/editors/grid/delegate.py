"""Painting the cells of a grid, and the box in which one is typed."""

from __future__ import annotations

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QImage, QKeyEvent, QPainter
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
from lorasp_gui.editors.grid.columns import Look
from lorasp_gui.editors.grid.headers import PADDING
from lorasp_gui.editors.grid.model import GridModel, Index

_ALIGN = Qt.AlignmentFlag
_KEY = Qt.Key
STEPS: dict[int, tuple[int, int]] = {  # Down and across, for each key that ends the typing.
    **{_KEY.Key_Return: (1, 0), _KEY.Key_Enter: (1, 0), _KEY.Key_Tab: (0, 1), _KEY.Key_Backtab: (0, -1)},
    **{_KEY.Key_Up: (-1, 0), _KEY.Key_Down: (1, 0), _KEY.Key_Left: (0, -1), _KEY.Key_Right: (0, 1)},
}
# As in Excel: in a box that was opened by typing, rather than by F2 or a double click, left and right leave the cell.
TYPED_OVER = "typed_over"

_pictures: dict[str, QImage] = {}


def glyph_size(cell: QRect) -> int:
    return cell.height() - 7


def expander_rect(cell: QRect, look: Look) -> QRect:
    size = glyph_size(cell)
    return QRect(cell.left() + 2 + (look.depth or 0) * size, cell.top() + (cell.height() - size) // 2, size, size)


def glyph_rect(cell: QRect, look: Look) -> QRect:
    """Where the check box or icon is."""
    rect = expander_rect(cell, look)
    if look.tick is not None:
        rect.moveLeft(cell.left() + (cell.width() - rect.width()) // 2)
        return rect
    return rect.translated(PADDING - 2 if look.depth is None else rect.width(), 0)


def text_rect(cell: QRect, look: Look) -> QRect:
    left = glyph_rect(cell, look).right() + 6 if look.icon else cell.left() + PADDING - 2
    return QRect(left, cell.top(), cell.right() - PADDING + 2 - left, cell.height())


def _paint_icon(painter: QPainter, rect: QRect, name: str, role: theme.Role) -> None:
    """From a cached picture: a matrix has hundreds of them on screen."""
    ratio = painter.device().devicePixelRatioF()
    key = f"{name} {theme.colour(role).rgb()} {rect.width()} {ratio}"
    if (picture := _pictures.get(key)) is None:
        picture = _pictures[key] = QImage(rect.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as own:
            theme.icon(name, role).paint(own, picture.rect())
        picture.setDevicePixelRatio(ratio)
    painter.drawImage(rect.topLeft(), picture)


def paint_cell(painter: QPainter, cell: QRect, look: Look, font: QFont, is_selected: bool) -> None:
    if is_selected or look.fill:
        painter.fillRect(cell, theme.colour("selection" if is_selected or not look.fill else look.fill))
    if look.is_open is not None:
        _paint_icon(painter, expander_rect(cell, look), "chevron-down" if look.is_open else "chevron-right", "muted")
    if look.icon:
        _paint_icon(painter, glyph_rect(cell, look), look.icon, look.icon_role)
    elif look.tick is not None:
        name = "checkbox-marked" if look.tick else "checkbox-blank-outline"
        role: theme.Role = "disabled" if look.role == "muted" else "accent"
        _paint_icon(painter, glyph_rect(cell, look), name, role)
    if look.text:
        room = text_rect(cell, look)
        font.setWeight(QFont.Weight.DemiBold if look.bold else QFont.Weight.Normal)
        painter.setFont(font)
        painter.setPen(theme.colour(look.role))
        text = painter.fontMetrics().elidedText(look.text[:300], Qt.TextElideMode.ElideRight, room.width())
        painter.drawText(
            room, _ALIGN.AlignVCenter | (_ALIGN.AlignRight if look.to_the_right else _ALIGN.AlignLeft), text
        )
    if look.corner:
        corner = cell.topRight() + QPoint(1, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(look.corner))
        painter.drawPolygon([corner, corner + QPoint(-7, 0), corner + QPoint(0, 7)])


class CellDelegate(QStyledItemDelegate):
    typed = Signal(object, str)  # The cell's index and its new text.
    confirmed = Signal(object, object)  # The box, and the key event that ends the typing.

    def __init__(self, grid: GridModel, parent: QObject) -> None:
        super().__init__(parent)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        look = self._grid.look(index.row(), index.column())
        paint_cell(painter, option.rect, look, QFont(option.font), QStyle.StateFlag.State_Selected in option.state)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box, field = QLineEdit(parent), self._grid.columns[index.column()].field
        box.setMaxLength(2**31 - 1)
        if field.is_numeric:
            box.setAlignment(_ALIGN.AlignRight)
        choices = [row.id for row in self._grid.content.rows(field.refers_to)] if field.refers_to else field.choices
        if choices:
            completer = QCompleter(list(choices), box)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            box.setCompleter(completer)
            completer.activated.connect(self._choose, Qt.ConnectionType.QueuedConnection)
            QTimer.singleShot(0, completer, completer.complete)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        field = self._grid.columns[index.column()].field
        editor.setText(values.editable(field, self._grid.value(index.row(), index.column())))
        editor.setProperty("original", editor.text())

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        if (text := editor.text()) != editor.property("original"):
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
            if event.key() in STEPS and (not is_sideways or (watched.property(TYPED_OVER) and not event.modifiers())):
                self.confirmed.emit(watched, event)
                return True
        return super().eventFilter(watched, event)

    def _choose(self) -> None:
        box = self.sender().parent() if self.sender() else None
        if isinstance(box, QLineEdit) and box.isVisible():
            self.commitData.emit(box)
            self.closeEditor.emit(box, QAbstractItemDelegate.EndEditHint.NoHint)
