"""Measuring, wrapping and drawing text on paper, in points. Text is never taken for markup."""

from __future__ import annotations

import unicodedata
from functools import cache

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QTextLayout, QTextOption

from lorasp.report import look
from lorasp.report.blocks import printable

FINE = 10  # A font's size is a whole number, so text is drawn this many times too large, and scaled.
UNSEEN = ("Cc", "Cf", "Cs", "Zl", "Zp")  # Characters of these categories are not drawn.


class Typeface:
    def __init__(self, points: float, colour: str, bold: bool) -> None:
        self.font = QFont([*look.FONTS, QGuiApplication.font().family()])
        self.font.setPixelSize(round(FINE * points))
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setBold(bold)
        self.metrics, self.colour, self.line = QFontMetricsF(self.font), QColor(f"#{colour}"), look.LINE * points

    def width_of(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text) / FINE

    def wrap(self, text: str, width: float, taken: float = 0.0) -> list[str]:
        """Breaks a text into lines of this width. The width `taken` of the first line is in use already."""
        first, *others = printable(text).split("\n")
        return [*self._wrap(first, width, taken), *(line for other in others for line in self._wrap(other, width, 0))]

    def write(self, painter: QPainter, text: str, x: float, y: float) -> None:
        """Draws one line of text, with its top at `y`."""
        painter.save()
        painter.scale(1 / FINE, 1 / FINE)
        painter.setFont(self.font)
        painter.setPen(self.colour)
        painter.drawText(QPointF(x, y + 0.76 * self.line) * FINE, text)
        painter.restore()

    def _wrap(self, text: str, width: float, taken: float) -> list[str]:
        if self.width_of(text) <= width - taken:
            return [text]
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout = QTextLayout(text, self.font)
        layout.setTextOption(option)
        units, lines = text.encode("utf-16-le"), list[str]()  # Qt counts in units of UTF-16.
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(FINE * (width if lines else width - taken))
            start = 2 * line.textStart()
            lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines


@cache
def typeface_of(points: float, colour: str = look.INK, bold: bool = False) -> Typeface:
    return Typeface(points, colour, bold)


def measure(text: str, bold: bool) -> float:
    """The width of a text, for each point of its type."""
    return typeface_of(10, bold=bold).width_of(text) / 10


def missing_letters(letters: set[str]) -> list[str]:
    """Those of the letters that no installed font has."""

    def is_missing(letter: str) -> bool:
        layout = QTextLayout(letter, typeface_of(10).font)
        layout.beginLayout()
        layout.createLine()
        layout.endLayout()
        return any(0 in run.glyphIndexes() for run in layout.glyphRuns())

    visible = (letter for letter in letters if not letter.isascii() and unicodedata.category(letter) not in UNSEEN)
    return sorted(filter(is_missing, visible))
