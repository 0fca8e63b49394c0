"""The light and dark look: palette, colours with a meaning, icons and headings.

A widget that paints with these colours repaints on `QEvent.Type.PaletteChange`. Icons follow by themselves.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from string import Template
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from lorasp_gui.icons import Symbol

THEMES = ("system", "light", "dark")
_SHEET = "themedStyleSheet"

Role: TypeAlias = Literal[
    "text", "muted", "disabled", "window", "base", "stripe", "button", "line", "accent", "on_accent", "selection",
    "good", "warning", "error", "good_fill", "warning_fill", "error_fill",
]  # fmt: skip

_COLOURS: dict[Role, tuple[str, str]] = {  # Each has a light and a dark colour.
    "text": ("#1c2430", "#e4e8ee"),
    "muted": ("#667085", "#98a2b3"),
    "disabled": ("#a3abb8", "#667080"),
    "window": ("#f4f6f9", "#23272e"),
    "base": ("#ffffff", "#1a1d23"),
    "stripe": ("#f7f9fb", "#1f232a"),
    "button": ("#fbfcfd", "#262a32"),
    "line": ("#d9dee6", "#3a404b"),
    "accent": ("#1763c6", "#62a4f7"),
    "on_accent": ("#ffffff", "#0d1726"),
    "selection": ("#d3e4fb", "#274872"),
    "good": ("#18794e", "#55c793"),
    "warning": ("#a86200", "#f0b34e"),
    "error": ("#c62f2f", "#f58383"),
    "good_fill": ("#e1f4ea", "#1c3a2e"),
    "warning_fill": ("#fdf2d7", "#43371c"),
    "error_fill": ("#fde4e4", "#4b2528"),
}
_SERIES = (
    ("#1763c6", "#62a4f7"),
    ("#d9730d", "#f5a350"),
    ("#1a936f", "#4fcfa3"),
    ("#a347ba", "#cf8de0"),
    ("#c9385a", "#f2809b"),
    ("#0f93b0", "#58cbe3"),
    ("#8a7a12", "#d4c455"),
    ("#6b7686", "#a5afbd"),
)

_P = QPalette.ColorRole
_PALETTE: dict[Role, tuple[QPalette.ColorRole, ...]] = {
    "text": (_P.WindowText, _P.Text, _P.ButtonText, _P.ToolTipText, _P.HighlightedText),
    "muted": (_P.PlaceholderText,),
    "window": (_P.Window,),
    "base": (_P.Base, _P.ToolTipBase),
    "stripe": (_P.AlternateBase,),
    "button": (_P.Button,),
    "line": (_P.Mid, _P.Midlight),
    "accent": (_P.Accent, _P.Link, _P.LinkVisited),
    "selection": (_P.Highlight,),
}

# Icons hold on to these very objects, so changing them in place recolours every icon.
_live = {role: QColor(pair[0]) for role, pair in _COLOURS.items()}


def apply(theme: str) -> None:
    """Give the whole application one of THEMES."""
    hints = QGuiApplication.styleHints()
    hints.setColorScheme(
        {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(theme, Qt.ColorScheme.Unknown)
    )
    dark = theme == "dark" or (theme == "system" and hints.colorScheme() == Qt.ColorScheme.Dark)
    _set_colours(dark)
    palette = QPalette(_live["button"], _live["window"])
    for role, targets in _PALETTE.items():
        for target in targets:
            palette.setColor(target, _live[role])
    for target in (_P.WindowText, _P.Text, _P.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, target, _live["disabled"])
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    QApplication.setPalette(palette)
    if dark:  # Fusion outlines these in a darker shade of Window, which cannot be seen on a dark ground.
        palette.setColor(_P.Window, _live["disabled"].lighter(115))
        for kind in ("QLineEdit", "QCheckBox", "QRadioButton"):
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
        for ground in (_P.Base, _P.Window):  # Menus and drop-downs stand out by a lighter ground instead.
            palette.setColor(ground, _live["window"].lighter(135))
        QApplication.setPalette(palette, "QMenu")  # type: ignore[arg-type]
    for widget in QApplication.allWidgets():
        if sheet := widget.property(_SHEET):
            set_style(widget, sheet)


def set_style(widget: QWidget, sheet: str) -> None:
    """Set a style sheet that follows the theme, in which `$accent` and the like stand for the colours."""
    widget.setProperty(_SHEET, sheet)
    widget.setStyleSheet(Template(sheet).substitute({role: value.name() for role, value in _live.items()}))


@contextmanager
def on_paper() -> Iterator[None]:
    """Use the light colours within this context, for printing."""
    dark = is_dark()
    _set_colours(False)
    try:
        yield
    finally:
        _set_colours(dark)


def _set_colours(dark: bool) -> None:
    for role, pair in _COLOURS.items():
        _live[role].setRgb(QColor(pair[dark]).rgb())


def is_dark() -> bool:
    return _live["window"].lightness() < 128


def colour(role: Role) -> QColor:
    """Return the present colour of a role. Use "muted" for defaults and hints, and the fills behind cells."""
    return QColor(_live[role])


def series(number: int) -> QColor:
    """Return the colour of a curve or a bar. There are eight, and then they repeat."""
    return QColor(_SERIES[number % len(_SERIES)][is_dark()])


@cache
def icon(name: str, role: Role = "text") -> QIcon:
    """Return the icon with this id in resources/lorasp_resources/icons/symbols.svg, such as "content-copy"."""
    return QIcon(Symbol(name, _live[role], _live["disabled"]))


def heading_font(scale: float = 1.15) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setWeight(QFont.Weight.DemiBold)
    return font
