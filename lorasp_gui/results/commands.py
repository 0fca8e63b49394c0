"""The actions of the Results page, each defined once for its button, the menus and the tests."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from lorasp_gui import formats, theme

FLAT = """
QToolBar { border: none; spacing: 2px; padding: 1px 0; }
QToolButton { border: none; border-radius: 4px; padding: 2px 5px; color: $muted; }
QToolButton:hover, QToolButton:focus { background: $line; color: $text; }
QToolButton:checked { background: $selection; color: $text; }
"""


class Commands:
    def __init__(self, parent: QObject) -> None:
        def action(icon: str, text: str, tip: str = "") -> QAction:
            made = QAction(theme.icon(icon), text, parent)
            made.setToolTip(formats.tooltip(tip))
            return made

        self.why = action("help-circle-outline", "Why?", "The cost of each alternative for the selected row.")
        self.pin = action("pin-outline", "What if…", "Pin a decision, a stock level or a resource, and solve again.")
        self.pins = action("pin", "Pins", "What you have fixed by hand, and every run keeps to.")
        self.today = action("calendar-today", "Today's plan…")
        self.keep = action("bookmark-outline", "Keep this run…")
        self.compare = action("compare-horizontal", "Compare runs…")
        self.excel = action("microsoft-excel", "Results to Excel…")
        self.report = action("file-pdf-box", "Report as PDF or Word…")


def flat_buttons(
    *actions: QAction, style: Qt.ToolButtonStyle = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
) -> QToolBar:
    """Return a bar of flat buttons, which unlike plain buttons are hidden while their actions are."""
    bar = QToolBar(toolButtonStyle=style)
    bar.setIconSize(QSize(1, 1) * bar.fontMetrics().height())
    theme.set_style(bar, FLAT)
    bar.addActions(actions)
    return bar


def menu_button(icon: str, text: str, actions: Sequence[QAction]) -> QToolButton:
    button = QToolButton()
    button.setText(f"{text} ")  # The space makes room for the arrow.
    button.setIcon(theme.icon(icon))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setMenu(QMenu(button))
    button.menu().addActions(actions)
    return button
