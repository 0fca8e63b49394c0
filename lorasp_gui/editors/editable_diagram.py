"""The network diagram with handles: a plus to add a location, and dragging to change its supplier."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication

from lorasp_gui import theme
from lorasp_gui.editors.diagram import NetworkDiagram

HANDLE = 10
ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class EditableDiagram(NetworkDiagram):
    """A diagram that asks for edits through its signals, which carry rows of the locations."""

    add_requested = Signal(int)
    edit_requested = Signal(int)
    toggle_requested = Signal(int)  # Into the selection, or out of it.
    move_requested = Signal(int, int)  # The row, and its new supplier.

    def __init__(self) -> None:
        super().__init__()
        self._hovered: int | None = None
        self._grabbed: tuple[int, QPoint] | None = None
        self._over: QPoint | None = None
        self.viewport().setMouseTracking(True)

    def handle_of(self, row: int) -> QRectF:
        rect = self.boxes[row].rect
        return QRectF(rect.right() - HANDLE, rect.center().y() - HANDLE, 2 * HANDLE, 2 * HANDLE)

    def draw(self, painter: QPainter, visible: QRectF) -> None:
        super().draw(painter, visible)
        for row, box in self.boxes.items():
            if row == self._hovered or (box.location.id in self.selected and len(self.selected) == 1):
                self._draw_handle(painter, self.handle_of(row))
        if self._grabbed and self._over and self._grabbed[0] in self.boxes:
            painter.setPen(QPen(theme.colour("accent"), 2, Qt.PenStyle.DashLine))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            rect = self.boxes[self._grabbed[0]].rect
            painter.drawLine(QPointF(rect.left(), rect.center().y()), self.to_drawing(self._over))
            if (target := self.row_at(self._over)) is not None:
                painter.drawRoundedRect(self.boxes[target].rect, 7, 7)

    def tip_at(self, point: QPoint) -> str:
        if (row := self._handle_at(point)) is not None:
            return f"Add a location that '{self.boxes[row].location.id}' supplies"
        return super().tip_at(point)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, is_left = event.position().toPoint(), event.button() == Qt.MouseButton.LeftButton
        if is_left and not event.modifiers() and (row := self._handle_at(point)) is not None:
            self.add_requested.emit(row)
            return
        if (row := self.row_at(point)) is None:
            return
        if is_left and event.modifiers() & ADDING:
            self.toggle_requested.emit(row)
        elif is_left or self.boxes[row].location.id not in self.selected:  # A menu is for all that is selected.
            super().mousePressEvent(event)
            self._grabbed = (row, point) if is_left else None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.modifiers() & ADDING:
            self.mousePressEvent(event)
        elif self._handle_at(point) is None and (row := self.row_at(point)) is not None:
            self.edit_requested.emit(row)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._grabbed and (point - self._grabbed[1]).manhattanLength() >= QApplication.startDragDistance():
            self._over = point
        handle = self._handle_at(point)
        self._hovered = self.row_at(point) if handle is None else handle
        self.viewport().setCursor(Qt.CursorShape.ArrowCursor if handle is None else Qt.CursorShape.PointingHandCursor)
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grabbed, over, self._grabbed, self._over = self._grabbed, self._over, None, None
        target = self.row_at(event.position().toPoint())
        if grabbed and over and target not in (None, grabbed[0]):
            self.move_requested.emit(grabbed[0], target)
        self.viewport().update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.viewport().update()

    def _handle_at(self, point: QPoint) -> int | None:
        place = self.to_drawing(point)
        return next((row for row in self.boxes if self.handle_of(row).contains(place)), None)

    def _draw_handle(self, painter: QPainter, handle: QRectF) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("accent"))
        painter.drawEllipse(handle)
        painter.setPen(QPen(theme.colour("on_accent"), 2))
        for arm in (QPointF(HANDLE / 2.4, 0), QPointF(0, HANDLE / 2.4)):
            painter.drawLine(handle.center() - arm, handle.center() + arm)
