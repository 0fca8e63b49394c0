"""A problem's text with a button for each of its fixes. They are painted, since a list can have thousands of rows."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView, QToolTip

from lorasp.case.problems import Fix
from lorasp_gui import formats, theme
from lorasp_gui.widgets.data_model import Index

PROBLEM_ROLE = Qt.ItemDataRole.UserRole
GAP, PADDING = 6, 10


class FixButtons(QStyledItemDelegate):
    pressed = Signal(object, object, QPoint)  # The problem, the fix, and the place on screen under its button.

    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._view = view
        view.viewport().installEventFilter(self)

    def boxes(self, index: Index) -> dict[Fix, QRect]:
        """Return the rectangle of each of the problem's buttons, laid out from the right."""
        cell, boxes = self._view.visualRect(index), {}
        right = cell.right()
        for fix in reversed(index.data(PROBLEM_ROLE).fixes):
            width = self._view.fontMetrics().horizontalAdvance(fix.label) + 2 * PADDING
            right -= width + GAP
            boxes[fix] = QRect(right, cell.top() + 2, width, cell.height() - 4)
        return boxes

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        boxes, text = self.boxes(index), QStyleOptionViewItem(option)
        text.rect = option.rect.adjusted(0, 0, -sum(box.width() + GAP for box in boxes.values()), 0)
        super().paint(painter, text, index)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(theme.colour("window"))
        for fix, box in boxes.items():
            painter.setPen(theme.colour("disabled"))
            painter.drawRoundedRect(box.toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
            painter.setPen(theme.colour("text"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, fix.label)
        painter.restore()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Handle the tooltips of the buttons and clicks on them.

        The view hears nothing of a click on a button, and so keeps its selection.
        """
        if isinstance(event, QHelpEvent) and (fix := self._fix_at(event.pos())):
            QToolTip.showText(event.globalPos(), formats.tooltip(fix.help), self._view)
            return True
        if not (isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.LeftButton):
            return False
        point = event.position().toPoint()
        if (fix := self._fix_at(point)) and event.type() == QEvent.Type.MouseButtonPress:
            index = self._view.indexAt(point)
            under = self._view.viewport().mapToGlobal(self.boxes(index)[fix].bottomLeft())
            self.pressed.emit(index.data(PROBLEM_ROLE), fix, under)
        return fix is not None

    def _fix_at(self, point: QPoint) -> Fix | None:
        index = self._view.indexAt(point)
        boxes = self.boxes(index) if index.column() == 1 else {}
        return next((fix for fix, box in boxes.items() if box.contains(point)), None)
