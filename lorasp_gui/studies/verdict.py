"""What a study opens with: its question, its verdict in a few words, and the reason."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from lorasp.studies.plan_checks import Check, Tone
from lorasp_gui import formats, theme
from lorasp_gui.editors.forms import hint
from lorasp_gui.results.key_figures import MARKS


class Verdict(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tone: Tone = "plain"
        self.question, self.answer, self.reason = hint(), formats.plain_label(wrap=True), formats.plain_label(wrap=True)
        self.answer.setFont(theme.heading_font(1.25))
        self._side = self.answer.fontMetrics().height()
        column = QVBoxLayout(self)
        column.setContentsMargins(self._side + 8, 0, 0, 4)
        column.setSpacing(2)
        for label in (self.question, self.answer, self.reason):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(label)

    def say(self, question: str, answer: str, reason: str, tone: Tone = "plain") -> None:
        self.tone = tone
        for label, text in ((self.question, question), (self.answer, answer), (self.reason, reason)):
            label.setText(text)
        self.update()

    def show_check(self, check: Check) -> None:
        self.say(check.question, check.verdict, check.explanation, check.tone)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            theme.icon(*MARKS[self.tone]).paint(painter, 0, self.answer.y(), self._side, self._side)
