"""The icons of symbols.svg, drawn at any size and in the colours of the moment. Other modules call `theme.icon`."""

from __future__ import annotations

import logging
from functools import cache

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from lorasp_resources import symbols_path


class Symbol(QIconEngine):
    """An icon that holds on to its two colours, so that a change to those objects shows at the next painting."""

    def __init__(self, name: str, ink: QColor, disabled_ink: QColor) -> None:
        super().__init__()
        self._name, self._ink, self._disabled_ink = name, ink, disabled_ink

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, _state: QIcon.State) -> None:
        ink = self._disabled_ink if mode == QIcon.Mode.Disabled else self._ink
        _drawing(self._name, ink.name()).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        picture = QPixmap(size)
        picture.fill(Qt.GlobalColor.transparent)
        if not picture.isNull():
            with QPainter(picture) as painter:
                self.paint(painter, picture.rect(), mode, state)
        return picture

    def clone(self) -> Symbol:
        return Symbol(self._name, self._ink, self._disabled_ink)


@cache
def _drawing(name: str, ink: str) -> QSvgRenderer:
    opening, *symbols, closing = symbols_path().read_text(encoding="utf-8").splitlines()
    shapes = "".join(line for line in symbols if line.startswith(f'<g id="{name}">'))
    if not shapes:
        logging.getLogger(__name__).error("symbols.svg has no icon named %s.", name)
    drawing = QSvgRenderer((opening + shapes + closing).replace("currentColor", ink).encode())
    drawing.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    return drawing
