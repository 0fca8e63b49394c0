"""The What if dialog, which pins a decision, a stock level or a resource."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from lorasp.case.limits import MOST_TESTERS
from lorasp.case.modes import IN_PLACE
from lorasp.case.phrases import with_name
from lorasp.case.tables import ACTIONS, MOST_SPARES, Case, Pin
from lorasp.case.trees import failing_rows, tree_of
from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE
from lorasp.model.compiler import build_model
from lorasp.results.evaluation import Evaluation
from lorasp.studies.pins import with_pins
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.results.plan_views import Subject

KINDS = {"decision": "A repair decision", "stock": "A stock level", "resource": "A resource"}
HINTS = {
    "decision": "Excluded actions are not offered. A repair or discard also pins the moves that bring the units here. "
    "A component inside an LRU gets here only if its parent is repaired here or lower.",
    "stock": "Where the location stands for several identical sites, each holds this many.",
    "resource": "A resource that is pinned as installed is paid for, whether or not it is used.",
}


def decision_pins(model: Model, component: str, location: str, action: str) -> list[Pin]:
    """Pin the action and, unless it is a move, those moves that bring failed units there and are allowed."""
    network, here = model.network, model.network.index[location]
    below = () if action == "move" else range(network.end[here] - 1, here, -1)
    moving = [network.ids[row] for row in below if model.allowed[model.product.index[component], row, MOVE]]
    moves = [Pin(component=component, location=place, action="move") for place in moving]
    return [*moves, Pin(component=component, location=location, action=action)]


def pin_and_run(context: Context, pins: Iterable[Pin]) -> None:
    context.document.edit(with_pins(context.document.content, pins), "Pin")
    context.run(is_what_if=True)


class PinDialog(QDialog):
    """The dialog, which starts from what the plan does with the selected row."""

    def __init__(self, parent: QWidget, case: Case, evaluation: Evaluation, subject: Subject | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("What if")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._case, self._model, self._evaluation = case, build_model(case), evaluation
        self.kind, self.item, self.location, self.choice = QComboBox(), QComboBox(), QComboBox(), QComboBox()
        for kind, text in KINDS.items():
            if kind != "resource" or case.resources:
                self.kind.addItem(text, kind)
        self.item.setEditable(True)
        self.item.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if completer := self.item.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        for box in (self.item, self.location):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(36)
        self.quantity = QSpinBox(maximum=MOST_SPARES)
        self.units = QSpinBox(maximum=MOST_TESTERS)
        self.units.setSpecialValueText("As many as is best")
        self._hint = hint()
        self._hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._hint.setMinimumHeight(4 * self.fontMetrics().height())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.pin_button = buttons.addButton("Pin and run", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._form = QFormLayout(self)
        fields = {"Pin": self.kind, "Of": self.item, "At": self.location, "To": self.choice, "Spares": self.quantity}
        for label, field in (fields | {"Number": self.units}).items():
            self._form.addRow(label, field)
        self._form.addRow(self._hint)
        self._form.addRow(buttons)

        self.kind.setCurrentIndex(max(0, self.kind.findData(subject.kind if subject else "decision")))
        self._change_kind()
        if subject is not None:
            self.item.setCurrentIndex(max(0, self.item.findData(subject.id)))
            self.location.setCurrentIndex(max(0, self.location.findData(subject.location or self._end_of(subject.id))))
        self.choice.currentIndexChanged.connect(self._offer_number)
        self._offer_choices()
        self.kind.currentIndexChanged.connect(self._change_kind)
        for box in (self.item, self.location):
            box.currentTextChanged.connect(self._offer_choices)

    @property
    def pins(self) -> list[Pin]:
        kind, item, location = self.kind.currentData(), self._item_id(), self.location.currentData()
        if kind == "resource":
            number = self.units.value() if self._form.isRowVisible(self.units) else 0
            return [Pin(resource=item, location=location, installed=self.choice.currentData(), quantity=number or None)]
        if kind == "stock":
            return [Pin(component=item, location=location, quantity=self.quantity.value())]
        return decision_pins(self._model, item, location, self.choice.currentData())

    def _item_id(self) -> str:
        """Return the id for the text in the box, which can be typed without being chosen, or "" if it is no item."""
        text = self.item.currentText()
        return self.item.itemData(max(self.item.findText(text), self.item.findData(text))) or ""

    def _end_of(self, component: str) -> str | None:
        decisions = self._evaluation.plan.decisions
        return next((row.location for row in decisions if row.component == component and row.action != "move"), None)

    def _change_kind(self) -> None:
        case, kind = self._case, self.kind.currentData()
        lrus = {row.id: row.parent for row in case.components if row.mode}
        components = [case.components[row] for row in failing_rows(case.components, tree_of(case.components))]
        components = [row for row in components if not row.mode or (kind == "decision" and row.mode != IN_PLACE)]
        places = [case.locations[row] for row in reversed(tree_of(case.locations).order)]
        suits = {"stock": lambda row: row.filled("stocks_spares"), "resource": lambda row: not row.outsourced}
        for box, rows in (
            (self.item, case.resources if kind == "resource" else components),
            (self.location, list(filter(suits.get(kind, bool), places))),
        ):
            chosen = box.currentData()
            box.blockSignals(True)
            box.clear()
            for row in rows:
                box.addItem(with_name(row.id, row.name), row.id)
            box.setCurrentIndex(max(0, box.findData(chosen if box.findData(chosen) >= 0 else lrus.get(chosen))))
            box.blockSignals(False)
        self._form.setRowVisible(self.choice, kind != "stock")
        self._form.setRowVisible(self.quantity, kind == "stock")
        self._hint.setText(HINTS[kind])
        self._offer_choices()

    def _offer_choices(self) -> None:
        """Offer only what the case allows, so that no pin turns into an error."""
        kind, item, location = self.kind.currentData(), self._item_id(), self.location.currentData()
        model, plan = self._model, self._evaluation
        self.choice.clear()
        if item and location and kind == "resource":
            at = model.resources.ids.index(item), model.network.index[location]
            if model.resources.allowed[at] and model.resources.max_units[at]:
                self.choice.addItem("Installed", True)
            self.choice.addItem("Not installed", False)
        elif item and location and kind == "decision":
            allowed = model.allowed[model.product.index[item], model.network.index[location]]
            for action in itertools.compress(ACTIONS, allowed):
                self.choice.addItem(action.capitalize(), action)
            taken = (row.action for row in plan.plan.decisions if (row.component, row.location) == (item, location))
            self.choice.setCurrentIndex(max(0, self.choice.findData(next(taken, ""))))
        self.quantity.setValue(sum(s.quantity for s in plan.spares if item in s.used_in and s.location == location))
        self.pin_button.setEnabled(bool(item and location and (kind == "stock" or self.choice.count())))
        self.units.setValue(sum(row.quantity for row in plan.plan.resources if row[:2] == (item, location)))
        self._offer_number()

    def _offer_number(self) -> None:
        is_limited = any(row.id == self._item_id() and row.hours_per_year for row in self._case.resources)
        is_installed = self.kind.currentData() == "resource" and bool(self.choice.currentData())
        self._form.setRowVisible(self.units, is_limited and is_installed)
