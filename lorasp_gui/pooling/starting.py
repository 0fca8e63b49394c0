"""The command "Start a pooling study from this case"."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from lorasp.case.problems import InputError
from lorasp.pooling.from_case import CaseOutline
from lorasp.pooling.tables import SCHEMA, Study
from lorasp_gui import formats
from lorasp_gui.editors.entry_dialog import checked_value
from lorasp_gui.editors.forms import hint
from lorasp_gui.page import Context
from lorasp_gui.pooling.lanes_dialog import LanesDialog

TARGET = replace(SCHEMA.settings.field("target_availability"), label="Target per item", default=None)
NAMES_SHOWN = 2


def start_from_case(context: Context, parent: QWidget) -> None:
    try:
        outline = CaseOutline(context.document.content)
    except InputError as error:
        context.show_error("Starting a pooling study", error)
    else:
        StartDialog(parent, context, outline).open()


class StartDialog(LanesDialog):
    def __init__(self, parent: QWidget, context: Context, outline: CaseOutline) -> None:
        about = (
            f"The study takes the sites, operating hours and {formats.count(outline.item_count, 'LRU')} of this case. "
            "Its warehouses lend spares to each other, so it also needs lanes between them, and a target of its own."
        )
        super().__init__(parent, context.document, "Start a pooling study", about, "Start study")
        self._context = context
        self._study_down_to = lru_cache(1)(outline.study)  # Not built anew for each key that is typed.
        self.echelon = QComboBox()
        for depth, (ids, warehouses) in outline.echelons().items():
            names = ", ".join(name[:24] for name in ids[:NAMES_SHOWN]) + ", …" * (len(ids) > NAMES_SHOWN)
            self.echelon.addItem(f"{names} ({formats.count(warehouses, 'warehouse')} in all)", depth)
        self.echelon.setCurrentIndex(self.echelon.count() - 1)
        self.echelon.currentIndexChanged.connect(self.propose)
        self.form.insertRow(0, "Warehouses down to", self.echelon)
        self.form.addRow(hint("Every lane starts with these. Change them one by one on the Warehouses page."))
        suggested = min(outline.suggested_target, 1 - 1e-9)
        self.target = self.ask_for(TARGET, round(suggested, 1 + math.ceil(-math.log10(min(suggested, 1 - suggested)))))
        explanation = (
            f"The case's {formats.percent(self.case.target)} is for one system with all its LRUs. A study's target is "
            "for each item and the whole fleet: the share of time that no unit anywhere waits for that item. "
            "The figure suggested allows about as much waiting in all as the case does."
        )
        self.form.addRow(hint(explanation))
        self.setTabOrder(self.echelon, self.hours)
        self.setTabOrder(self.hours, self.cost)
        self.setTabOrder(self.cost, self.target)

    def study(self) -> Study | None:
        target = checked_value(self.target)
        return None if target is None else self._study_down_to(self.echelon.currentData()).with_target(target)

    def accept(self) -> None:
        """The study is a new document, not an edit of the case."""
        self.propose()
        if self._edit is not None:
            QDialog.accept(self)
            self._context.open_document(self._edit())
