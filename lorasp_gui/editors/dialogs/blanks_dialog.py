"""The Fill blanks dialog, which gives all blank cells of a column one value."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from lorasp.case.editing.blanks import VENDOR_COST, Blanks, fill_blanks, find_blanks
from lorasp.case.fields import Field
from lorasp.case.tables import PRICE_SHARES
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors.entry_dialog import EntryDialog, checked_value
from lorasp_gui.editors.forms import ValueEdit, field_label, hint

ABOUT = (
    "Each value goes into all the blank cells of its column, and is marked as a guess until you confirm it. "
    "Leave a box empty to skip that column."
)
NO_QUOTE = "A manufacturer does not repair a component that has no vendor repair cost."


class BlanksDialog(EntryDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        found = find_blanks(document.content)
        super().__init__(parent, document, "Fill blanks", ABOUT if found else "Nothing needed is blank.", "Fill")
        self.boxes: dict[Blanks, ValueEdit] = {}
        self.share_boxes: dict[Blanks, ValueEdit] = {}
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(2, 1)
        for blanks in found:
            table = self.case.schema.table(blanks.table)
            field = table.field(blanks.attribute)
            if blanks.attribute == VENDOR_COST:
                self._grid.addWidget(formats.plain_label(f"\n{NO_QUOTE}"), self._grid.rowCount(), 0, 1, 3)
            where = f"blank for {formats.count(len(blanks.rows), table.row_type.__name__.lower())}"
            self.boxes[blanks] = self._add(field, field_label(field, self.case.settings.currency), where)
            if share := PRICE_SHARES.get(blanks.attribute):
                label = "    or as a share of the price (%)"
                self.share_boxes[blanks] = self._add(table.field(share), label, "follows the price")
        self.body.addLayout(self._grid)
        self.propose()

    def proposal(self) -> Callable[[], Any] | None:
        amounts, shares = (
            {blanks: value for blanks, box in boxes.items() if (value := checked_value(box)) is not None}
            for boxes in (self.boxes, self.share_boxes)
        )
        return partial(fill_blanks, self.case, amounts, shares) if amounts or shares else None

    def _add(self, field: Field, label: str, where: str) -> ValueEdit:
        box, row = ValueEdit(field), self._grid.rowCount()
        box.setPlaceholderText("")
        box.textChanged.connect(self.propose)
        for column, widget in enumerate((formats.plain_label(label), box, hint(where, wrap=False))):
            self._grid.addWidget(widget, row, column)
        return box
