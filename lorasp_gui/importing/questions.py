"""The band that says what stands in the way of an import, with the answers at hand, and the list of those given."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QWidget

from lorasp.case.phrases import and_more
from lorasp.importing.choices import Question, without_options
from lorasp.importing.preview import Preview
from lorasp_gui import formats, theme
from lorasp_gui.importing.choice_box import ChoiceBox

MOST_SHOWN = 3
MOST_BUTTONS = 4
LONGEST_TEXT = 400


class _Band(QFrame):
    answered = Signal(str, object)  # As `Choices.answered` takes them.

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, ChoiceBox] = {}
        self._grid = QGridLayout(self)
        self.hide()

    def _clear(self) -> None:
        self.boxes = {}
        while item := self._grid.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()

    def _box(self, question: Question, first: int = 0) -> ChoiceBox:
        box = self.boxes[question.topic] = ChoiceBox(question.answers[first:])
        box.setAccessibleName(question.message[:LONGEST_TEXT])
        box.chosen.connect(partial(self.answered.emit, question.topic))
        return box


class Questions(_Band):
    """Shows the open questions. The likeliest answers are buttons, and any others are in a drop-down beside them."""

    filter_requested = Signal(str, object)  # A header, and the button to open its filter under.

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []
        self.buttons: dict[tuple[str, Any], QPushButton] = {}  # By topic and answer.
        theme.set_style(self, "Questions { background: $warning_fill; border: 1px solid $warning; border-radius: 4px }")

    def show_preview(self, preview: Preview) -> None:
        self._clear()
        self.buttons = {}
        entries: list[tuple[str, Question | None]] = [(str(without_options(p)), None) for p in preview.errors]
        for question in preview.imported.questions if preview.imported else ():
            asked = ": ".join(filter(None, (question.source, question.message)))
            entries.append((asked, question) if question.answers else (str(without_options(question.problem)), None))
        self.texts, widgets = [text for text, _ in entries], list[QWidget]()
        for text, asking in entries[:MOST_SHOWN]:
            widgets.append(formats.plain_label(text[:LONGEST_TEXT], wrap=True))
            if asking and not any(topic == asking.topic for topic, _ in self.buttons):
                widgets.append(self._answers(asking))
        if len(entries) > MOST_SHOWN:
            widgets.append(formats.plain_label(and_more(len(entries) - MOST_SHOWN)))
        for row, widget in enumerate(widgets):
            self._grid.addWidget(widget, row, 0)
        self.setVisible(bool(entries))

    def _answers(self, question: Question) -> QWidget:
        widget = QWidget()
        line = QHBoxLayout(widget)
        line.setContentsMargins(0, 0, 0, 4)
        room = max(2, MOST_BUTTONS - len(question.filters) - bool(question.header))
        count = room if len(question.answers) <= room else room - 1
        for label, topic, answer in question.filters:
            line.addWidget(self._button(label, (topic, answer), partial(self.answered.emit, topic, answer)))
        if header := question.header:
            key = ("filter", header)
            line.addWidget(
                self._button("Tick values…", key, lambda: self.filter_requested.emit(header, self.buttons[key]))
            )
        for label, answer in question.answers[:count]:
            line.addWidget(
                self._button(label, (question.topic, answer), partial(self.answered.emit, question.topic, answer))
            )
        if question.answers[count:]:
            line.addWidget(box := self._box(question, count))
            box.setPlaceholderText("Other…")
            box.setCurrentIndex(-1)
        line.addStretch()
        return widget

    def _button(self, label: str, key: tuple[str, Any], slot: Callable[[], object]) -> QPushButton:
        button = self.buttons[key] = QPushButton(label[:60].replace("&", "&&"))
        button.setAutoDefault(False)
        button.clicked.connect(lambda: slot())
        return button


class Settled(_Band):
    """Shows what was answered or was evident from the file, each in a drop-down that changes it."""

    def __init__(self) -> None:
        super().__init__()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(0, 1)

    def show_preview(self, preview: Preview) -> None:
        self._clear()
        settled = preview.imported.findings.settled[-2 * MOST_SHOWN :] if preview.imported else ()
        for row, question in enumerate(settled):
            box = self._box(question)
            box.setMinimumContentsLength(30)
            box.select(question.chosen)
            self._grid.addWidget(formats.plain_label(question.message[:LONGEST_TEXT], wrap=True), row, 0)
            self._grid.addWidget(box, row, 1)
        self.setVisible(bool(settled))
