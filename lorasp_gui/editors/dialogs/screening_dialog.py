"""The screening rules, with a preview of what they would change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QWidget

from lorasp.case.fields import MONEY, Field, Kind
from lorasp.case.tables import Case
from lorasp.model import screening
from lorasp.model.options_left import OptionsLeft, options_left
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors.entry_dialog import EntryDialog, checked_value
from lorasp_gui.editors.forms import ValueEdit, field_label, heading
from lorasp_gui.editors.grid.columns import CaptionColumn, Column, ComputedColumn
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.view import GridView
from lorasp_gui.editors.page_grids.option_matrix import CountColumn

PREVIEW_DELAY_MS = 200
PRICE = Field(label="Price below", kind=Kind.NUMBER, unit=MONEY, above=0, help="Every repair of these is excluded.")
MTBF = Field(label="MTBF above", kind=Kind.NUMBER, unit="h", above=0, help="These are left out of the analysis.")
WORDS = Field(label="Id or name contains", kind=Kind.TEXT, help="Any one of these words, separated by commas.")


class PreviewModel(GridModel):
    owns_rows = False

    def __init__(self, document: Document, before: OptionsLeft) -> None:
        self.before = self.after = before
        self.changes: dict[int, str] = {}
        super().__init__(document, "components")

    def build_columns(self) -> list[Column]:
        change = ComputedColumn("Change", Kind.TEXT, "What the rules do to it.", lambda row: self.changes.get(row))
        change.characters = 30
        return [
            *(CaptionColumn(self.table.field(name)) for name in ("id", "name", "price")),
            change,
            CountColumn("Options now", lambda: self.before),
            CountColumn("Options after", lambda: self.after),
        ]


class ScreeningDialog(EntryDialog):
    def __init__(self, parent: QWidget, document: Document, before: OptionsLeft) -> None:
        about = "Fill in any of the rules. Nothing changes until you apply them, and Undo takes them back."
        super().__init__(parent, document, "Screening rules", about, "Apply")
        mtbf = replace(MTBF, unit=self.case.schema.table("components").field("mtbf_hours").unit)
        self.price, self.mtbf, self.words = ValueEdit(PRICE), ValueEdit(mtbf), ValueEdit(WORDS)
        self.words.setPlaceholderText("casing, screw, bracket")
        self.without_mtbf = QCheckBox("Parts that have no MTBF")
        self.location = QComboBox()
        self.location.addItem("Choose a location", None)
        for place in self.case.locations:
            self.location.addItem(place.id[:60], place.id)
        currency = self.case.settings.currency
        lines: tuple[tuple[str, str, QWidget], ...] = (
            ("Discard what is cheap", field_label(PRICE, currency), self.price),
            ("Mark what never fails", field_label(mtbf, currency), self.mtbf),
            ("", WORDS.label, self.words),
            ("", "", self.without_mtbf),
            ("No repair at a location", "Location", self.location),
        )
        rules = QGridLayout()
        rules.setHorizontalSpacing(16)
        rules.setColumnStretch(3, 1)
        for row, (title, label, box) in enumerate(lines):
            for column, widget in enumerate((heading(title), formats.plain_label(label), box)):
                rules.addWidget(widget, row, column)

        self.preview = PreviewModel(document, before)
        self.preview.setParent(self)
        self.summary = formats.plain_label(wrap=True)
        view = GridView(self.preview)
        view.filtered_text = "The components that the rules would change appear here. So far there are none."
        self.body.addLayout(rules)
        self.body.addWidget(view, 1)
        self.body.addWidget(self.summary)
        self.resize(view.horizontalHeader().length() + 90, self.fontMetrics().height() * 34)

        timer = QTimer(self, singleShot=True, interval=PREVIEW_DELAY_MS)
        timer.timeout.connect(self.propose)
        for edit in (self.price, self.mtbf, self.words):
            edit.textChanged.connect(lambda: timer.start())
        self.without_mtbf.toggled.connect(self.propose)
        self.location.currentIndexChanged.connect(self.propose)
        self.propose()

    def proposal(self) -> Callable[[], Any] | None:
        case, changes = self._screened()
        preview = self.preview
        preview.after = options_left(case, preview.before)
        before, after = preview.before.count, preview.after.count
        follows = {int(row): "Follows from its parent or child" for row in (before != after).nonzero()[0]}
        preview.changes = follows | changes
        preview.set_filter("", preview.changes.__contains__)
        stuck = int(((after == 0) & (before != 0)).sum())
        warning = f" {formats.count(stuck, 'component')} would have no option left." if stuck else ""
        summary = f"The rules change {formats.count(len(changes), 'component')}.{warning}"
        self.summary.setText(summary if changes else "")
        return (lambda: case) if changes else None

    def _screened(self) -> tuple[Case, dict[int, str]]:
        words = [word.strip() for word in self.words.text().split(",") if word.strip()]
        case, rows = screening.mark_never_failing(
            self.case, without_mtbf=self.without_mtbf.isChecked(), mtbf_above=checked_value(self.mtbf), words=words
        )
        changes = dict.fromkeys(rows, "Marked as never failing")
        if (price := checked_value(self.price)) is not None:
            case, rows = screening.discard_below(case, price)
            changes |= dict.fromkeys(rows, "No repair anywhere")
        if (location := self.location.currentData()) is not None:
            case, rows = screening.no_repair_at(case, location)
            changes |= dict.fromkeys(rows, f"No repair at {location}")
        return case, changes
