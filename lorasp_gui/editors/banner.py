"""The line above a table that says why an entry was refused, or asks what was meant."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QWidget

from lorasp_gui import formats, theme


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.label = formats.plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: list[QPushButton] = []
        self._role: theme.Role = "error_fill"
        close = QToolButton(autoRaise=True)
        close.setToolTip("Dismiss")
        close.setIcon(theme.icon("close"))
        close.clicked.connect(self.hide)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 4, 4)
        self._row.addWidget(self.label, 1)
        self._row.addWidget(close)
        self.hide()

    def refuse(self, text: str, offers: Mapping[str, Callable[[], object]] | None = None) -> None:
        self._show(text, offers or {}, "error_fill")

    def ask(self, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
        self._show(text, answers, "warning_fill")

    def _show(self, text: str, answers: Mapping[str, Callable[[], object]], role: theme.Role) -> None:
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = [QPushButton(formats.menu_text(label)) for label in answers]
        for button, answer in zip(self.buttons, answers.values(), strict=True):
            button.clicked.connect(partial(self._answer, answer))
            self._row.insertWidget(self._row.count() - 1, button)
        self._role = role
        self.label.setText(text)
        self.show()
        self.update()

    def _answer(self, answer: Callable[[], object]) -> None:
        self.hide()
        answer()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(self._role))
            painter.drawRoundedRect(self.rect(), 4, 4)
