"""A coloured line of text with buttons, for what the user should know about the plan on screen."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from lorasp_gui import formats, theme


class Notice(QWidget):
    """Hidden while it has no text."""

    def __init__(self, icon: str, ink: theme.Role = "warning", fill: theme.Role = "warning_fill") -> None:
        super().__init__()
        self._icon, self._fill = theme.icon(icon, ink), fill
        self.label = formats.plain_label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(self.fontMetrics().height() + 14, 3, 4, 3)
        self._row.addWidget(self.label, 1)
        self.hide()

    @property
    def text(self) -> str:
        return self.label.text()

    def say(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))

    def add_button(self, text: str, slot: Callable[[], object], tip: str = "") -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(formats.tooltip(tip))
        button.setAutoDefault(False)
        button.clicked.connect(lambda: slot())
        self._row.addWidget(button)
        return button

    def paintEvent(self, event: QPaintEvent) -> None:
        side = self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(self._fill))
            painter.drawRoundedRect(self.rect(), 4, 4)
            self._icon.paint(painter, 7, (self.height() - side) // 2, side, side)
