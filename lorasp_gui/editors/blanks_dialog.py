"""Bulk defaults for the blanks of a draft."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from lorasp.case.editing.blanks import Blanks, fill_blanks, find_blanks
from lorasp.case.fields import SHARE, Field, Kind
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors.entry_dialog import EntryDialog, checked_value
from lorasp_gui.editors.forms import ValueEdit, field_label, hint

REPAIR_SHARE = Field(
    label="Repair cost",
    kind=Kind.NUMBER,
    unit=SHARE,
    at_least=0,
    help="As a share of each component's price. It is used if no amount is given.",
)


class BlanksDialog(EntryDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        found = find_blanks(document.content)
        about = "Each value goes into all the blank cells of its column. Leave a box empty to skip that column."
        super().__init__(parent, document, "Fill blanks", about if found else "Nothing needed is blank.", "Fill")
        self.boxes: dict[Blanks, ValueEdit] = {}
        self.share_box: ValueEdit | None = None
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(2, 1)
        for blanks in found:
            table = self.case.schema.table(blanks.table)
            field = table.field(blanks.attribute)
            where = f"blank for {formats.count(len(blanks.rows), table.row_type.__name__.lower())}"
            self.boxes[blanks] = self._add(field, field_label(field, self.case.settings.currency), where)
            if blanks.attribute == "repair_cost":
                self.share_box = self._add(REPAIR_SHARE, "    or as a share of the price (%)", "")
        self.body.addLayout(self._grid)
        self.propose()

    def proposal(self) -> Callable[[], Any] | None:
        entered = {blanks: value for blanks, box in self.boxes.items() if (value := checked_value(box)) is not None}
        share = checked_value(self.share_box) if self.share_box else None
        return partial(fill_blanks, self.case, entered, share) if entered or share is not None else None

    def _add(self, field: Field, label: str, where: str) -> ValueEdit:
        box, row = ValueEdit(field), self._grid.rowCount()
        box.setPlaceholderText("")
        box.textChanged.connect(self.propose)
        for column, widget in enumerate((formats.plain_label(label), box, hint(where, wrap=False))):
            self._grid.addWidget(widget, row, column)
        return box
