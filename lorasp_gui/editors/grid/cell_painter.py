"""Painting a cell of a grid, and where its parts lie."""

from __future__ import annotations

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QFont, QImage, QPainter

from lorasp_gui import theme
from lorasp_gui.editors.grid.columns import Look
from lorasp_gui.editors.grid.headers import PADDING

_ALIGN = Qt.AlignmentFlag
_pictures: dict[str, QImage] = {}


def glyph_size(cell: QRect) -> int:
    return cell.height() - 7


def expander_rect(cell: QRect, look: Look) -> QRect:
    size = glyph_size(cell)
    return QRect(cell.left() + 2 + (look.depth or 0) * size, cell.top() + (cell.height() - size) // 2, size, size)


def glyph_rect(cell: QRect, look: Look) -> QRect:
    """Return where the check box or icon is."""
    rect = expander_rect(cell, look)
    if look.tick is not None:
        rect.moveLeft(cell.left() + (cell.width() - rect.width()) // 2)
        return rect
    return rect.translated(PADDING - 2 if look.depth is None else rect.width(), 0)


def text_rect(cell: QRect, look: Look) -> QRect:
    left = glyph_rect(cell, look).right() + 6 if look.icon else cell.left() + PADDING - 2
    return QRect(left, cell.top(), cell.right() - PADDING + 2 - left, cell.height())


def _paint_icon(painter: QPainter, rect: QRect, name: str, role: theme.Role) -> None:
    """Paint an icon from a cached picture, since a matrix has hundreds of them on screen."""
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
        role: theme.Role = "disabled" if look.role in ("muted", "disabled") else "accent"
        _paint_icon(painter, glyph_rect(cell, look), name, role)
    if look.text:
        room = text_rect(cell, look)
        font.setWeight(QFont.Weight.DemiBold if look.bold else QFont.Weight.Normal)
        font.setItalic(look.italic)
        painter.setFont(font)
        painter.setPen(theme.colour(look.role))
        text = painter.fontMetrics().elidedText(look.text, Qt.TextElideMode.ElideRight, room.width())
        painter.drawText(
            room, _ALIGN.AlignVCenter | (_ALIGN.AlignRight if look.to_the_right else _ALIGN.AlignLeft), text
        )
    if look.corner:
        corner = cell.topRight() + QPoint(1, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(look.corner))
        painter.drawPolygon([corner, corner + QPoint(-7, 0), corner + QPoint(0, 7)])
