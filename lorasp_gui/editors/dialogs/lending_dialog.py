"""The dialog that lets the selected sites lend to each other, and asks the time and cost of a loan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QFormLayout, QWidget

from lorasp.case.editing.lending import start_lending
from lorasp.case.lending import lending_groups
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors.diagram import title_of
from lorasp_gui.editors.entry_dialog import EntryDialog, checked_value
from lorasp_gui.editors.forms import ValueEdit, field_label

LEND = "Lend to each other"
ABOUT = (
    "A site that is out of an LRU borrows it from another site with the same supplier, which then gets the "
    "replacement. The plan chooses which parts are worth lending."
)


class LendingDialog(EntryDialog):
    def __init__(self, parent: QWidget, document: Document, indexes: Sequence[int]) -> None:
        """Raises InputError if these locations cannot form groups."""
        case = document.content
        groups = lending_groups(start_lending(case, indexes, 0, None))
        super().__init__(parent, document, LEND, ABOUT, "Lend")
        self._indexes = indexes
        suppliers = dict.fromkeys(case.locations[index].parent for index in indexes)
        lines = (f"Supplied by {supplier}: {', '.join(map(title_of, groups[supplier]))}" for supplier in suppliers)
        members = [place for supplier in suppliers for place in lending_groups(case).get(supplier, ())]
        which = "These lend to each other." if len(suppliers) == 1 else "Each line is a group of its own."
        self.groups = formats.plain_label(formats.shortened("\n".join((which, *lines))), wrap=True)
        form = QFormLayout()
        self.boxes: dict[str, ValueEdit] = {}
        for name in ("lending_days", "lending_cost"):
            known = (getattr(place, name) for place in members)
            field = case.schema.table("locations").field(name)
            box = self.boxes[name] = ValueEdit(field, next((value for value in known if value is not None), None))
            box.textChanged.connect(self.propose)
            form.addRow(formats.plain_label(field_label(field, case.settings.currency)), box)
        self.boxes["lending_days"].setPlaceholderText("such as 1, or 6 h")
        self.body.addWidget(self.groups)
        self.body.addLayout(form)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 72)
        self.propose()

    def proposal(self) -> Callable[[], Any] | None:
        days, cost = map(checked_value, self.boxes.values())
        return None if days is None else partial(start_lending, self.case, self._indexes, days, cost)
