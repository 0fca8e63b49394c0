"""A coloured line of text with buttons: what the user should know, why an entry was refused, or a question."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QToolButton, QWidget

from lorasp_gui import formats, theme


class Notice(QWidget):
    """A notice, which is hidden while it has no text. What it refuses or asks can also be dismissed."""

    def __init__(
        self, icon: str = "alert-outline", ink: theme.Role = "warning", fill: theme.Role = "warning_fill"
    ) -> None:
        super().__init__()
        self._icon, self._fill = theme.icon(icon, ink), fill
        self.label = formats.plain_label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: list[QPushButton] = []  # The answers to the last `refuse` or `ask`.
        self._dismiss = QToolButton(autoRaise=True)
        self._dismiss.setToolTip("Dismiss")
        self._dismiss.setIcon(theme.icon("close"))
        self._dismiss.clicked.connect(self.hide)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(self.fontMetrics().height() + 14, 3, 4, 3)
        self._row.addWidget(self.label, 1)
        self._row.addWidget(self._dismiss)
        self._dismiss.hide()
        self.hide()

    @property
    def text(self) -> str:
        return self.label.text()

    def say(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))

    def refuse(self, text: str, offers: Mapping[str, Callable[[], object]] | None = None) -> None:
        self._icon, self._fill = theme.icon("alert-circle-outline", "error"), "error_fill"
        self._offer(text, offers or {})

    def ask(self, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
        self._icon, self._fill = theme.icon("help-circle-outline", "warning"), "warning_fill"
        self._offer(text, answers)

    def tell(self, text: str, offers: Mapping[str, Callable[[], object]]) -> None:
        self._icon, self._fill = theme.icon("information-outline", "accent"), "selection"
        self._offer(text, offers)

    def add_button(self, text: str, slot: Callable[[], object], tip: str = "") -> QPushButton:
        button = QPushButton(formats.menu_text(text))
        button.setToolTip(formats.tooltip(tip))
        button.setAutoDefault(False)
        button.clicked.connect(lambda: slot())
        self._row.insertWidget(self._row.count() - 1, button)
        return button

    def paintEvent(self, event: QPaintEvent) -> None:
        side = self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(self._fill))
            painter.drawRoundedRect(self.rect(), 4, 4)
            self._icon.paint(painter, 7, (self.height() - side) // 2, side, side)

    def _offer(self, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = [self.add_button(label, partial(self._answer, answer)) for label, answer in answers.items()]
        self._dismiss.show()
        self.say(formats.shortened(text))
        self.update()

    def _answer(self, answer: Callable[[], object]) -> None:
        self.hide()
        answer()
