"""What the file does not say: a network of one store, that nothing is repaired, and one value for all rows."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QVBoxLayout, QWidget

from lorasp.case.fields import SHARE
from lorasp.case.problems import InputError
from lorasp.files.workbook.headers import header_of
from lorasp.importing.choices import MOST_SYSTEMS, Choices
from lorasp.importing.roles import FIELDS
from lorasp_gui.editors.entry_dialog import checked_value
from lorasp_gui.editors.forms import ValueEdit, hint
from lorasp_gui.importing.choice_box import ChoiceBox
from lorasp_gui.widgets.notice import Notice

ABOUT = "Each value goes into the blanks of all the imported rows. A criticality of 0 means that a part stops nothing."
USUAL = ("criticality", "min_fill_rate")  # What a list of a store's parts mostly lacks.


class AdditionsDialog(QDialog):
    chosen = Signal(object)  # The Choices.

    def __init__(self, parent: QWidget, choices: Choices, *, has_network: bool) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Add what the file lacks")
        self._choices, self._form, self.banner = choices, QFormLayout(), Notice()
        self.boxes: dict[str, ValueEdit] = {}
        self.systems, self.no_repair = QSpinBox(), QCheckBox("&None of the parts is repaired")
        self.systems.setRange(0, MOST_SYSTEMS)
        self.systems.setSpecialValueText("No store")
        self.systems.setValue(choices.store or 0)
        self.no_repair.setChecked(choices.no_repair)
        self.no_repair.setEnabled(has_network or bool(choices.store))
        self.systems.valueChanged.connect(self.no_repair.setEnabled)
        numeric = (field for field in FIELDS.values() if field.is_numeric)
        self.further = ChoiceBox(sorted((field.label, field.attribute) for field in numeric))
        self.further.setAccessibleName("Another field")
        self.further.setPlaceholderText("Another field…")
        self.further.chosen.connect(self._add)

        self._form.addRow("One &store, with this many systems", self.systems)
        self._form.setRowVisible(0, not has_network)
        self._form.addRow(self.no_repair)
        self._form.addRow(hint(ABOUT))
        self._form.addRow(self.further)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self._form)
        layout.addWidget(self.banner)
        layout.addWidget(buttons)
        for name in (*USUAL, *choices.defaults):
            self._add(name)
        (self.no_repair if has_network else self.systems).setFocus(Qt.FocusReason.TabFocusReason)

    def accept(self) -> None:
        try:
            values: dict[str, Any] = {name: checked_value(box) for name, box in self.boxes.items()}
        except InputError as error:
            self.banner.refuse(str(error))
            return
        defaults = {name: value for name, value in values.items() if value is not None}
        no_repair = self.no_repair.isEnabled() and self.no_repair.isChecked()
        self.chosen.emit(
            replace(self._choices, store=self.systems.value() or None, no_repair=no_repair, defaults=defaults)
        )
        super().accept()

    def _add(self, name: str) -> None:
        if name not in self.boxes:
            field, before = FIELDS[name], next(reversed(self.boxes.values()), self.no_repair)
            box = self.boxes[name] = ValueEdit(field, self._choices.defaults.get(name))
            box.setPlaceholderText("")
            label = f"{field.label} (%)" if field.unit == SHARE else header_of(field, None)
            self._form.insertRow(self._form.rowCount() - 1, label, box)
            self.setTabOrder(before, box)
        self.further.setCurrentIndex(-1)
        self.boxes[name].setFocus()
