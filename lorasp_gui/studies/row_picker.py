"""The dialog in which the user chooses the rows for which an input is varied."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from lorasp.case.phrases import with_name
from lorasp_gui import formats

CHECKED, UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class RowPicker(QDialog):
    def __init__(self, parent: QWidget, title: str, rows: Sequence[Any], chosen: Collection[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._ids, chosen = [row.id for row in rows], set(chosen)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.textChanged.connect(self._filter)
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        for row in rows:
            item = QListWidgetItem(" ".join(with_name(row.id, row.name).split()), self.list)
            item.setCheckState(CHECKED if row.id in chosen else UNCHECKED)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.tick_button = buttons.addButton("&Tick Shown", QDialogButtonBox.ButtonRole.ResetRole)
        self.tick_button.clicked.connect(self._tick_shown)
        buttons.addButton("C&lear", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(self._clear)
        layout = QVBoxLayout(self)
        hint = formats.plain_label("The ticked rows change together. With none ticked, all rows do.")
        for widget in (hint, self.search, self.list, buttons):
            layout.addWidget(widget)
        self.resize(self.sizeHint().width(), 26 * self.fontMetrics().height())

    @property
    def chosen(self) -> tuple[str, ...]:
        return tuple(name for name, item in zip(self._ids, self._items(), strict=True) if item.checkState() == CHECKED)

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(row) for row in range(self.list.count())]

    def _filter(self, text: str) -> None:
        for item in self._items():
            item.setHidden(text.casefold() not in item.text().casefold())

    def _tick_shown(self) -> None:
        for item in self._items():
            if not item.isHidden():
                item.setCheckState(CHECKED)

    def _clear(self) -> None:
        for item in self._items():
            item.setCheckState(UNCHECKED)
