"""A drop-down of labelled values that reports only what the user picks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox


class ChoiceBox(QComboBox):
    chosen = Signal(object)

    def __init__(self, choices: Sequence[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self.values: list[Any] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.activated.connect(self._report)
        self.offer(choices)

    def offer(self, choices: Sequence[tuple[str, Any]]) -> None:
        self.clear()
        self.addItems([label for label, _ in choices])
        self.values = [value for _, value in choices]

    def select(self, value: Any, *, emphasised: bool = False) -> None:
        self.setCurrentIndex(self.values.index(value) if value in self.values else 0)
        font = self.font()
        font.setBold(emphasised)
        self.setFont(font)

    def needed_width(self) -> int:
        """Return the width that shows the whole of the current choice, and the arrow."""
        metrics = self.fontMetrics()
        return metrics.horizontalAdvance(self.currentText()) + 5 * metrics.height() // 2

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 2 * self.fontMetrics().height())
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling past a column must not change what it is.

    def _report(self, index: int) -> None:
        self.chosen.emit(self.values[index])
