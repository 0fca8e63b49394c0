"""The list of the pins in force, with the buttons that remove them."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from lorasp.studies.pins import pins_table
from lorasp_gui.context import Context
from lorasp_gui.widgets.data_view import DataView


class PinList(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.view = DataView()
        self.remove_button, self.clear_button = QPushButton("Remove selected"), QPushButton("Remove all and run")
        self.remove_button.clicked.connect(self._remove_selected)
        self.clear_button.clicked.connect(self._remove_all)
        self.view.row_selected.connect(self._enable)
        self.view.addAction("Remove", self._remove_selected).setShortcuts(QKeySequence.listFromString("Del; Backspace"))
        self.view.actions()[-1].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 0, 0, 1, 2)
        layout.addWidget(self.remove_button, 1, 0)
        layout.addWidget(self.clear_button, 1, 1)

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
