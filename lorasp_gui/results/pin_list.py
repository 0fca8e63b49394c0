"""The pins in force, and removing them."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QVBoxLayout,
    QWidget,
)

from lorasp.studies.pinning import pins_table
from lorasp_gui.page import Context
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.notice import Notice


class PinList(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.view = DataView()
        bar = Notice("pin", "accent", "selection")
        self.remove_button = bar.add_button("Remove selected", self._remove_selected)
        self.clear_button = bar.add_button("Remove all and run", self._remove_all)
        self.view.row_selected.connect(self._enable)
        self.view.addAction("Remove", self._remove_selected).setShortcuts(QKeySequence.listFromString("Del; Backspace"))
        self.view.actions()[-1].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(bar)
        layout.addWidget(self.view)
        bar.say("Every run keeps to these pins, and its lower bound holds only for plans that do.")

    def refresh(self) -> None:
        self.view.show_table(pins_table(self._context.document.content))
        self._enable()

    def _enable(self) -> None:
        self.remove_button.setEnabled(self.view.selected_row >= 0)

    def _remove_selected(self) -> None:
        case, rows = self._context.document.content, self.view.selected_rows
        kept = tuple(pin for number, pin in enumerate(case.pins) if number not in rows)
        self._context.document.edit(replace(case, pins=kept), "Remove pins")

    def _remove_all(self) -> None:
        self._context.document.edit(replace(self._context.document.content, pins=()), "Remove pins")
        self._context.run()
