"""The command "Start a pooling study from this case"."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from lorasp.case.phrases import in_a_series
from lorasp.case.problems import InputError
from lorasp.pooling.from_case import CaseOutline
from lorasp.pooling.result import PoolSettings
from lorasp.pooling.tables import SCHEMA, Study
from lorasp.studies.dossier import Dossier
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.editors.entry_dialog import checked_value
from lorasp_gui.editors.forms import hint
from lorasp_gui.pooling.lanes_dialog import LanesDialog

TARGET = replace(SCHEMA.settings.field("target_availability"), label="Target per item", default=None)
TITLE = "Starting a pooling study"
NAMES_SHOWN = 2


def start_from_case(context: Context, parent: QWidget) -> None:
    if (dossier := context.asked(TITLE)) is None:
        return
    try:
        availability, outline = dossier.availability_asked(), CaseOutline(dossier.content)
    except InputError as error:
        context.show_error(TITLE, error)
    else:
        StartDialog(parent, context, outline, availability).open()


class StartDialog(LanesDialog):
    def __init__(self, parent: QWidget, context: Context, outline: CaseOutline, availability: float) -> None:
        about = (
            f"The study takes the sites, operating hours and {formats.count(outline.item_count, 'LRU')} of this case. "
            "Its warehouses lend spares to each other, so it also needs lanes between them, and a target of its own. "
            f"{outline.left_out}"
        )
        super().__init__(parent, context.document, "Start a pooling study", about, "Start study")
        self._context, self._outline = context, outline
        self._study_down_to = lru_cache(1)(outline.study)  # The study is not built anew for each key that is typed.
        self.echelon = QComboBox()
        for depth, (ids, warehouses) in outline.echelons().items():
            names = in_a_series([name[:24] for name in ids], NAMES_SHOWN)
            self.echelon.addItem(f"{names} ({formats.count(warehouses, 'warehouse')} in all)", depth)
        self.echelon.setCurrentIndex(self.echelon.count() - 1)
        self.echelon.currentIndexChanged.connect(self.propose)
        self.form.insertRow(0, "Warehouses down to", self.echelon)
        self.form.addRow(hint("Every lane starts with these. Change them one by one on the Warehouses page."))
        suggested = min(outline.suggested_target(availability), 1 - 1e-9)
        self.target = self.ask_for(TARGET, round(suggested, 1 + math.ceil(-math.log10(min(suggested, 1 - suggested)))))
        explanation = (
            f"The case's {formats.percent(availability)} is for one system with all its LRUs. A study's target is "
            "for each item and the whole fleet: the share of time that no unit anywhere waits for that item. "
            "The figure suggested allows about as much waiting in all as the case does."
        )
        self.explanation = hint(explanation)
        self.form.addRow(self.explanation)
        self.setTabOrder(self.echelon, self.hours)
        self.setTabOrder(self.hours, self.cost)
        self.setTabOrder(self.cost, self.target)

    def study(self) -> Study | None:
        target = checked_value(self.target)
        return None if target is None else self._study_down_to(self.echelon.currentData()).with_target(target)

    def accept(self) -> None:
        """Open the study as a new document, beside the case."""
        self.propose()
        if self._edit is not None:
            QDialog.accept(self)
            settings = PoolSettings(central=self._outline.central(self.echelon.currentData()))
            self._context.open_beside(Dossier(content=self._edit(), pool_settings=settings))
