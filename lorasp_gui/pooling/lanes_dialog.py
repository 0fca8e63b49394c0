"""The dialog that asks for the time and cost of lanes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFormLayout, QWidget

from lorasp.case.fields import Field
from lorasp.pooling.checks import missing_pairs
from lorasp.pooling.from_case import with_missing_lanes
from lorasp.pooling.tables import SCHEMA, Study
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors.entry_dialog import EntryDialog, checked_value
from lorasp_gui.editors.forms import ValueEdit, field_label

LANE_TIME = replace(SCHEMA.table("lanes").field("hours"), label="Lane time", help="Of one lateral shipment.")
LANE_COST = replace(SCHEMA.table("lanes").field("cost"), label="Lane cost", help="Of one lateral shipment.")


class LanesDialog(EntryDialog):
    """A dialog that gives the same lane to every pair of warehouses that has none."""

    def __init__(self, parent: QWidget, document: Document, title: str, about: str, verb: str) -> None:
        super().__init__(parent, document, title, about, verb)
        self.form = QFormLayout()
        self.body.addLayout(self.form)
        self.hours, self.cost = self.ask_for(LANE_TIME), self.ask_for(LANE_COST)
        self.accept_button.setEnabled(False)
        self.hours.setFocus()

    def sizeHint(self) -> QSize:
        """Return a size of a fixed width. Qt would measure the wrapped text at a narrower width, and leave gaps."""
        width = 38 * self.fontMetrics().height()
        return QSize(width, self.heightForWidth(width))

    def ask_for(self, field: Field, value: float | None = None) -> ValueEdit:
        box = ValueEdit(field, value)
        box.textChanged.connect(self.propose)
        self.form.addRow(field_label(field, self.case.settings.currency), box)
        return box

    def study(self) -> Study | None:
        """Return the study that gets the lanes, once the entries allow. This may raise a refusal."""
        return self.case

    def proposal(self) -> Callable[[], Study] | None:
        hours, cost = checked_value(self.hours), checked_value(self.cost)
        if hours is None or (study := self.study()) is None:
            return None
        return partial(with_missing_lanes, study, hours, cost)


def ask_for_missing_lanes(parent: QWidget, document: Document) -> bool:
    """Open the dialog for the missing lanes, or return False if none are missing."""
    if missing := len(missing_pairs(document.content)):
        about = (
            f"{formats.count(missing, 'pair of warehouses has', 'pairs of warehouses have')} no lane. "
            "Each gets this time and cost, both ways; you can then change them one by one."
        )
        LanesDialog(parent, document, "Add missing lanes", about, "Add lanes").open()
    return bool(missing)
