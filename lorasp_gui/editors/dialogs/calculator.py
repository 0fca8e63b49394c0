"""The calculators for a resource's yearly cost, the holding rate and a repair's cost."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QHBoxLayout, QLabel, QWidget

from lorasp.case.cost_factors import Calculator
from lorasp.case.fields import SHARE
from lorasp.case.tables import SCHEMA
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors import values
from lorasp_gui.editors.entry_dialog import EntryDialog, checked_value
from lorasp_gui.editors.forms import ValueEdit, field_label, heading


class CalculatorDialog(EntryDialog):
    def __init__(self, parent: QWidget, document: Document, calculator: Calculator, indexes: Sequence[int]) -> None:
        self._field = SCHEMA.table(calculator.table).field(calculator.attribute)
        first = getattr(document.content.rows(calculator.table)[indexes[0]], "id", None)
        whose = "the case" if first is None else f"'{first:.60}'"
        if len(indexes) > 1:
            whose += f" and {formats.count(len(indexes) - 1, 'other row')}"
        label = self._field.label.lower()
        about = f"Works out the {label} of {whose}. What you enter here is kept with the case."
        super().__init__(parent, document, f"Calculate {label}", about, f"Use this {label}")
        self._calculator, self._indexes = calculator, indexes

        entries = QFormLayout()
        entries.setVerticalSpacing(6)
        self.boxes: dict[str, ValueEdit] = {}
        for attribute, kept in calculator.kept_inputs(self.case, indexes[0]).items():
            box = self.boxes[attribute] = ValueEdit(SCHEMA.table("cost_factors").field(attribute), kept)
            box.textChanged.connect(self.propose)
            entries.addRow(formats.plain_label(field_label(box.field, self.case.settings.currency)), box)

        panel = QFrame(frameShape=QFrame.Shape.StyledPanel)
        panel.setMinimumWidth(self.fontMetrics().averageCharWidth() * 44)
        outcome = QFormLayout(panel)
        self._terms = {name: formats.plain_label() for name in calculator.terms({})}
        self.total = heading()
        rows: list[tuple[QLabel, QLabel]] = [(formats.plain_label(name), term) for name, term in self._terms.items()]
        for name, amount in (*rows, (heading(self._field.label), self.total)):
            amount.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            outcome.addRow(name, amount)
        both = QHBoxLayout()
        both.setSpacing(20)
        both.addLayout(entries)
        both.addWidget(panel, 1)
        self.body.addLayout(both)
        steady = self.banner.sizePolicy()  # It comes and goes while one types, and the boxes should not jump.
        steady.setRetainSizeWhenHidden(True)
        self.banner.setSizePolicy(steady)
        self.propose()

    def proposal(self) -> Callable[[], Any] | None:
        for label in (*self._terms.values(), self.total):
            label.setText("–")
        inputs = {attribute: checked_value(box) for attribute, box in self.boxes.items()}
        if all(value is None for value in inputs.values()):
            return None
        for name, amount in self._calculator.terms(inputs).items():
            self._terms[name].setText(self._written(amount))
        self.total.setText(self._written(self._calculator.total(inputs)))
        return partial(self._calculator.apply, self.case, self._indexes, inputs)

    def _written(self, amount: float) -> str:
        if self._field.unit == SHARE:
            return formats.percent(amount, 2)
        return f"{values.shown(self._field, round(amount, 2 if amount < 1000 else 0))} {self._unit}".rstrip()

    @property
    def _unit(self) -> str:
        return self._field.unit_in(self.case.settings.currency)
