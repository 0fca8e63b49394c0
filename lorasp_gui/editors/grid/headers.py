"""The headings of a grid. They paint themselves: Qt's own ask the model about every row of a selected column."""

from __future__ import annotations

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView

from lorasp.case.fields import Kind
from lorasp_gui import theme
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.values import LONGEST_SHOWN

PADDING = 7
_ALIGN = Qt.AlignmentFlag


class ColumnHeader(QHeaderView):
    """Shows each column's label with the unit under it, or its group with the label under it."""

    frozen_pressed = Signal(int)  # While other columns lie under it.

    def __init__(self, grid: GridModel) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._grid = grid
        self.setSectionsClickable(True)

    @property
    def frozen(self) -> int:
        """How many columns stay in view: the id, and the name too if that leaves half of the room to the others."""
        has_name = [column.name for column in self._grid.columns[1:2]] == ["name"]
        return 1 + (has_name and 2 * (self.sectionSize(0) + self.sectionSize(1)) <= self.width())

    @property
    def frozen_width(self) -> int:
        return sum(map(self.sectionSize, range(self.frozen)))

    def number_at(self, x: int) -> int:
        return int(x >= self.sectionSize(0)) if x < self.frozen_width else self.logicalIndexAt(x)

    def width_for(self, number: int) -> int:
        first, second = self._lines(number)
        left, right = self._group_of(number)
        above = QFontMetrics(self._bold()).horizontalAdvance(first) // (right - left + 1)
        return max(above, self.fontMetrics().horizontalAdvance(second)) + self._funnel_size(number)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.offset() and (x := round(event.position().x())) < self.frozen_width:
            self.frozen_pressed.emit(self.number_at(x))
        else:
            super().mousePressEvent(event)

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), theme.colour("window"))
            last = self.logicalIndexAt(self.width() - 1)
            numbers = range(max(self.frozen, self.logicalIndexAt(0)), (self.count() - 1 if last < 0 else last) + 1)
            for number in numbers:
                self._paint(painter, number, self.sectionViewportPosition(number))
            for number in range(self.frozen):
                self._paint(painter, number, self.sectionPosition(number))
            painter.setPen(theme.colour("line"))
            painter.drawLine(0, self.height() - 1, self.width(), self.height() - 1)

    def _bold(self) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return font

    def _funnel_size(self, number: int) -> int:
        return self.fontMetrics().height() * (self._grid.columns[number].key in self._grid.column_filters)

    def _lines(self, number: int) -> tuple[str, str]:
        column = self._grid.columns[number]
        if column.group:
            return column.group[:LONGEST_SHOWN], column.field.label
        return column.field.label[:LONGEST_SHOWN], column.field.unit_in(self._grid.content.settings.currency)

    def _group_of(self, number: int) -> tuple[int, int]:
        """Return the first and the last of the columns that share this one's upper line."""
        columns, group = self._grid.columns, self._grid.columns[number].group
        first = last = number
        while group and columns[first - 1].group == group:
            first -= 1
        while group and last + 1 < len(columns) and columns[last + 1].group == group:
            last += 1
        return first, last

    def _paint(self, painter: QPainter, number: int, left: int) -> None:
        column, cell = self._grid.columns[number], QRect(left, 0, self.sectionSize(number), self.height())
        first, last = self._group_of(number)
        span = cell.adjusted(
            -sum(map(self.sectionSize, range(first, number))),
            0,
            sum(map(self.sectionSize, range(number + 1, last + 1))),
            0,
        )
        align = _ALIGN.AlignRight if column.field.is_numeric else _ALIGN.AlignLeft
        if column.field.kind is Kind.FLAG:
            align = _ALIGN.AlignHCenter
        painter.save()
        painter.setClipRect(cell & self.viewport().rect())  # With a wider clip, Qt lets text spill out of the widget.
        painter.fillRect(cell, theme.colour("window"))
        line = self.fontMetrics().height()
        if size := self._funnel_size(number):
            funnel = QRect(left + 2 if column.field.is_numeric else cell.right() - size - 2, 4 + line, size, size)
            theme.icon("filter", "accent").paint(painter, funnel)
        for text, box, font, role, top in zip(
            self._lines(number),
            (span, cell),
            (self._bold(), self.font()),
            ("text", "muted"),
            (4, 4 + line),
            strict=True,
        ):
            room = QRect(box.left() + PADDING - 2, top, box.width() - 2 * PADDING + 2, line)
            painter.setFont(font)
            painter.setPen(theme.colour("text" if role == "text" else "muted"))
            painter.drawText(
                room,
                _ALIGN.AlignHCenter if column.group and box is span else align,
                QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room.width()),
            )
        painter.setPen(theme.colour("line"))
        painter.drawLine(cell.right(), 0 if number == last else line + 6, cell.right(), cell.bottom())
        painter.restore()


class RowHeader(QHeaderView):
    """Shows each row's number in its table, which is how problems name the row."""

    def __init__(self, grid: GridModel) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._grid = grid
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 9)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance(str(max(99, len(self._grid.rows)))) + 2 * PADDING, 0)

    def paintSection(self, painter: QPainter, rect: QRect, position: int) -> None:
        painter.fillRect(rect, theme.colour("window"))
        painter.setPen(theme.colour("line"))
        painter.drawLine(rect.topRight(), rect.bottomRight())
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        if position < len(self._grid.shown):
            painter.setPen(theme.colour("muted"))
            painter.drawText(rect, _ALIGN.AlignCenter, str(self._grid.shown[position] + 1))
