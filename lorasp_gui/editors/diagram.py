"""The repair network as a drawing: suppliers on the left, the locations that they supply to their right."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QFontMetrics,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip, QWidget

from lorasp.case.tables import Location
from lorasp.case.trees import copies_of, tree_of
from lorasp_gui import formats, theme
from lorasp_gui.editors.grid.tree_model import location_icon

MARGIN = 24
TIE = 28  # From the sites of a lending group to the line that joins them.
SMALLEST_FIT = 0.7  # A drawing that would have to shrink further scrolls instead.
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True, slots=True)
class Box:
    location: Location
    rect: QRectF
    parent: int  # The row that supplies it, or -1.
    facts: str
    notes: Sequence[str]


class NetworkDiagram(QAbstractScrollArea):
    """Draws the network, and edits nothing. Ctrl and the wheel zoom."""

    location_clicked = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.boxes: dict[int, Box] = {}  # By row of the locations.
        self.groups: dict[int, list[QRectF]] = {}  # The boxes that lend to each other, by the row of their supplier.
        self.selected: set[str] = set()
        self.faulty: set[str] = set()
        self.extent = QRectF()
        self._zoom: float | None = None
        self.setAccessibleName("Network diagram")

    def show_locations(self, locations: Sequence[Location], notes: Mapping[str, Sequence[str]] | None = None) -> None:
        """Lay out a box for each location. `notes` holds further lines of text for the box of a location id."""
        tree, notes, metrics = tree_of(locations), notes or {}, self.fontMetrics()
        line, character = metrics.height(), metrics.horizontalAdvance("0")
        copies = copies_of(locations)
        facts = {row: _facts(locations[row], copies[locations[row].id]) for row in tree.order}
        bold = QFontMetrics(theme.heading_font(1))
        widths: dict[int, int] = {}
        for row in tree.order:
            place, depth = locations[row], tree.depth[row]
            texts = map(metrics.horizontalAdvance, (facts[row], *notes.get(place.id, ())))
            needed = max(bold.horizontalAdvance(title_of(place)) + line + 8, *texts, 14 * character)
            widths[depth] = min(max(widths.get(depth, 0), needed + 26), 44 * character)
        heights = {row: (2 + len(notes.get(locations[row].id, ()))) * (line + 2) + 18 for row in tree.order}
        bands: dict[int, float] = {}  # The height that a row takes with all that it supplies.
        for row in reversed(tree.order):
            bands[row] = max(heights[row] + line + 4, sum(bands[child] for child in tree.children[row]))
        self.boxes, free = {}, {-1: 0.0}
        for row in tree.order:
            above, depth = tree.parent[row], tree.depth[row]
            top = free[above]
            free[above] += bands[row]
            free[row] = top + (bands[row] - sum(bands[child] for child in tree.children[row])) / 2
            left = sum(widths[level] + 14 * character for level in range(depth))
            rect = QRectF(left, top + (bands[row] - heights[row]) / 2, widths[depth], heights[row])
            self.boxes[row] = Box(locations[row], rect, above, facts[row], notes.get(locations[row].id, ()))
        self.extent, self.groups = QRectF(), {}
        for box in self.boxes.values():
            lends = box.location.lending_days is not None and box.parent >= 0
            if lends:
                self.groups.setdefault(box.parent, []).append(box.rect)
            self.extent |= box.rect.adjusted(-MARGIN, -MARGIN, MARGIN + TIE * lends, MARGIN)
        self._fit()

    def select(self, ids: set[str]) -> None:
        is_new, self.selected = bool(ids) and ids != self.selected, ids
        if is_new:
            self._scroll_to_selected()
        self.viewport().update()

    def row_at(self, point: QPoint) -> int | None:
        place = self.to_drawing(point)
        return next((row for row, box in self.boxes.items() if box.rect.contains(place)), None)

    def to_drawing(self, point: QPoint) -> QPointF:
        return self.transform().inverted()[0].map(QPointF(point))

    def transform(self) -> QTransform:
        """Return the mapping from the drawing to the viewport."""
        scale, room = self._scale(), self.viewport().size()
        left = max(0, (room.width() - self.extent.width() * scale) / 2) - self.horizontalScrollBar().value()
        top = max(0, (room.height() - self.extent.height() * scale) / 2) - self.verticalScrollBar().value()
        moved = QTransform().translate(round(left), round(top)).scale(scale, scale)
        return moved.translate(-round(self.extent.left()), -round(self.extent.top()))

    def draw(self, painter: QPainter, visible: QRectF) -> None:
        for box in self.boxes.values():
            if box.parent >= 0 and visible.intersects(box.rect | self.boxes[box.parent].rect):
                self._draw_link(painter, self.boxes[box.parent].rect, box)
        for members in self.groups.values():
            self._draw_group(painter, members)
        for box in self.boxes.values():
            if visible.intersects(box.rect.adjusted(-9, -9, 9, 9)):
                self._draw_box(painter, box)

    def sizeHint(self) -> QSize:
        return QSize(600, 220)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self.transform())
            self.draw(painter, self.transform().inverted()[0].mapRect(QRectF(self.viewport().rect())))

    def showEvent(self, event: QShowEvent) -> None:
        self._scroll_to_selected()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom = min(2.5, max(0.2, self._scale() * 1.001 ** event.angleDelta().y()))
            self._fit()
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (row := self.row_at(event.position().toPoint())) is not None:
            self.select({self.boxes[row].location.id})
            self.location_clicked.emit(self.boxes[row].location.id)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), formats.tooltip(self.tip_at(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def tip_at(self, point: QPoint) -> str:
        if (row := self.row_at(point)) is None:
            return ""
        box = self.boxes[row]
        return "\n".join(filter(None, (title_of(box.location), box.location.name, box.facts, *box.notes)))

    def _scroll_to_selected(self) -> None:
        """Scroll to the selected box, or else to the top location, which lies halfway down a tall drawing."""
        boxes = list(self.boxes.values())
        chosen = [box for box in boxes if box.location.id in self.selected] or boxes[:1]
        if not chosen:
            return
        rect, room = self.transform().mapRect(chosen[0].rect), QRectF(self.viewport().rect())
        if not room.contains(rect.center()):
            offset = rect.center() - room.center()
            for bar, distance in ((self.horizontalScrollBar(), offset.x()), (self.verticalScrollBar(), offset.y())):
                bar.setValue(bar.value() + round(distance))

    def _scale(self) -> float:
        if self._zoom or self.extent.isEmpty():
            return self._zoom or 1
        room = self.maximumViewportSize()
        fits = min((room.width() - 1) / self.extent.width(), (room.height() - 1) / self.extent.height())
        return min(1, max(SMALLEST_FIT, fits))

    def _fit(self) -> None:
        size, room = self.extent.size() * self._scale(), self.viewport().size()
        for bar, needed, available in (
            (self.horizontalScrollBar(), size.width(), room.width()),
            (self.verticalScrollBar(), size.height(), room.height()),
        ):
            bar.setRange(0, max(0, int(needed) - available))
            bar.setPageStep(available)
            bar.setSingleStep(20)
        self.viewport().update()

    def _draw_link(self, painter: QPainter, source: QRectF, box: Box) -> None:
        start, end = QPointF(source.right(), source.center().y()), QPointF(box.rect.left(), box.rect.center().y())
        bend = start.x() + (end.x() - start.x()) * 0.3
        path = QPainterPath(start)
        for corner in (QPointF(bend, start.y()), QPointF(bend, end.y()), end - QPointF(6, 0)):
            path.lineTo(corner)
        painter.strokePath(path, QPen(theme.colour("disabled"), 1.4))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("disabled"))
        painter.drawPolygon([end, end + QPointF(-8, -4), end + QPointF(-8, 4)])
        if (days := box.location.ship_days) is not None:
            line = self.fontMetrics().height()
            painter.setFont(self.font())
            painter.setPen(theme.colour("muted"))
            room = QRectF(bend, end.y() - line - 3, end.x() - bend - 4, line)
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, _in_days(days))

    def _draw_group(self, painter: QPainter, members: list[QRectF]) -> None:
        """Join a lending group's sites with a dashed line on their free side, and put the sign for loans on it."""
        across, top, bottom = members[0].right() + TIE, members[0].center().y(), members[-1].center().y()
        painter.setPen(QPen(theme.colour("good"), 1.6, Qt.PenStyle.DashLine))
        painter.drawLine(QPointF(across, top), QPointF(across, bottom))
        for rect in members:
            painter.drawLine(QPointF(rect.right(), rect.center().y()), QPointF(across, rect.center().y()))
        sign = QRectF(across - 11, (top + bottom) / 2 - 11, 22, 22)
        painter.setPen(QPen(theme.colour("good"), 1.2))
        painter.setBrush(theme.colour("good_fill"))
        painter.drawEllipse(sign)
        theme.icon("swap-horizontal", "good").paint(painter, sign.adjusted(3, 3, -3, -3).toRect())

    def _draw_box(self, painter: QPainter, box: Box) -> None:
        place, rect, line = box.location, box.rect, self.fontMetrics().height()
        is_selected = place.id in self.selected
        edge: theme.Role = "error" if place.id in self.faulty else "accent" if is_selected else "disabled"
        painter.setPen(QPen(theme.colour(edge), 1.6 if is_selected else 1))
        painter.setBrush(theme.colour("selection" if is_selected else "window"))
        for layer in reversed(range(min(3, max(1, int(place.filled("count")))))):
            painter.drawRoundedRect(rect.translated(4 * layer, -4 * layer), 7, 7)
        room = QRectF(rect.left() + 12, rect.top() + 9, rect.width() - 22, line + 2)
        theme.icon(location_icon(place), "accent").paint(
            painter, QRectF(room.left(), room.top(), line + 2, line + 2).toRect()
        )
        self._write(painter, room.adjusted(line + 8, 0, 0, 0), title_of(place), "text", bold=True)
        for number, text in enumerate((box.facts, *box.notes), start=1):
            self._write(painter, room.translated(0, number * (line + 2) + 1), text, "muted" if number == 1 else "text")

    def _write(self, painter: QPainter, room: QRectF, text: str, role: theme.Role, *, bold: bool = False) -> None:
        painter.setFont(theme.heading_font(1) if bold else self.font())
        painter.setPen(theme.colour(role))
        painter.drawText(
            room, _LEFT, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(room.width()))
        )


def title_of(place: Location) -> str:
    return place.id if (count := place.filled("count")) == 1 else f"{place.id}  ×{formats.number(count)}"


def _in_days(days: float) -> str:
    if 0 < days < 1:
        return f"{formats.number(24 * days, 0 if round(24 * days, 1) % 1 == 0 else 1)} h"
    return f"{formats.number(days, 0 if days == round(days) else 1)} {'day' if days == 1 else 'days'}"


def _facts(place: Location, copies: int) -> str:
    facts = (
        copies != place.filled("count") and formats.count(copies, "location"),
        place.systems and formats.count(place.systems, "system") + " each" * (copies > 1),
        place.outsourced and "outsourced",
        not place.filled("stocks_spares") and "no stock",
        place.lending_days is not None and f"borrows in {_in_days(place.lending_days)}",
    )
    return ", ".join(fact for fact in facts if fact) or "support only"
