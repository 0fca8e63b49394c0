"""The parts of a form: its labels, and the box in which one value is typed."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPalette
from PySide6.QtWidgets import (
    QLabel,
    QLineEdit,
    QWidget,
)

from lorasp.case.fields import Field
from lorasp.case.problems import Problem
from lorasp.files.numbers import NumberError
from lorasp_gui import formats, theme
from lorasp_gui.editors import values

LONGEST_TEXT = 2**31 - 1  # Qt would cut a text off at 32,767 characters.


def hint(text: str = "", *, wrap: bool = True) -> QLabel:
    label = formats.plain_label(text, wrap=wrap)
    label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def heading(text: str = "") -> QLabel:
    label = formats.plain_label(text)
    label.setFont(theme.heading_font(1.05))
    return label


def field_label(field: Field, currency: str | None) -> str:
    return f"{field.label} ({unit})" if (unit := field.unit_in(currency)) else field.label


def tint(widget: QWidget, fill: theme.Role | None) -> None:
    palette = QPalette()
    if fill:
        palette.setColor(QPalette.ColorRole.Base, theme.colour(fill))
    widget.setPalette(palette)


class ValueEdit(QLineEdit):
    """One field's value. Text that does not fit stays in the box, marked, until it is corrected or Esc is pressed."""

    entered = Signal(object)
    refused = Signal(str)

    def __init__(self, field: Field, value: Any = None) -> None:
        super().__init__()
        self.field = field
        self._value, self._text = None, ""
        self._problem: Problem | None = None
        if field.is_numeric:
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
            self.setMaximumWidth(self.fontMetrics().averageCharWidth() * 20)
        self.setMaxLength(LONGEST_TEXT)
        self.setAccessibleName(field.label)
        self.set_value(value)
        self.mark(None)
        self.editingFinished.connect(self._finish)
        self.textChanged.connect(self._colour)

    def set_value(self, value: Any, stand_in: str | None = None) -> None:
        """Show the value. `stand_in` shows greyed while the box is empty, and by default is the field's own default."""
        self._value = value
        self._show(values.grouped(self.field, value))
        self.setPlaceholderText(values.shown(self.field, self.field.default) if stand_in is None else stand_in)

    @property
    def is_being_typed(self) -> bool:
        return self.hasFocus() and self.text() != self._text

    def value(self) -> Any:
        """Return the typed value. Text that does not fit raises NumberError."""
        if self.text() == self._text:
            return self._value
        return values.parsed(self.field, self.text(), values.decimal_mark())

    def mark(self, problem: Problem | None) -> None:
        self._problem = problem
        self.setToolTip(
            formats.tooltip(f"{problem.message} {problem.remedy}" if problem else values.explained(self.field))
        )
        self._colour()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self._text)
        super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """As in a spreadsheet, a number is edited without the marks between its thousands."""
        if self.text() == self._text and event.reason() == Qt.FocusReason.MouseFocusReason:
            self._show(values.editable(self.field, self._value))
        super().focusInEvent(event)

    def _show(self, text: str) -> None:
        self._text = text
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def _colour(self) -> None:
        fill: theme.Role | None = None
        if self._problem:
            fill = "error_fill" if self._problem.is_error else "warning_fill"
        try:
            self.value()
        except NumberError:
            fill = "error_fill"
        tint(self, fill)

    def _finish(self) -> None:
        if self.text() == self._text:
            self._show(values.grouped(self.field, self._value))
            return
        try:
            value = self.value()
        except NumberError as error:
            self.refused.emit(f"{self.field.label} was not changed. {error}")
        else:
            self.set_value(value, self.placeholderText())
            self.entered.emit(value)
