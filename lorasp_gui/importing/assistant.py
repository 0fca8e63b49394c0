"""The import assistant: a new case from a spreadsheet, or that spreadsheet merged into the open case."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from lorasp.case.plan import Plan
from lorasp.case.tables import Case
from lorasp.importing import memory
from lorasp.importing.importer import Imported
from lorasp.importing.layout.sheets import HISTORY
from lorasp.importing.preview import Preview
from lorasp.importing.roles import ROLES
from lorasp.studies.dossier import Dossier
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.importing.additions_dialog import AdditionsDialog
from lorasp_gui.importing.choice_box import ChoiceBox
from lorasp_gui.importing.reading_dialog import ReadingDialog
from lorasp_gui.widgets.data_view import DataView

STOCK_IS_A_DRAFT = (
    " The stock is kept as a draft of today's plan, and stays out of the results until you confirm it: "
    "on the Results page, choose Edit > Today's plan."
)


def run_import(context: Context, parent: QWidget | None, path: Path, case: Case | None) -> ImportAssistant:
    """Open the assistant and return at once.

    On Import it opens the new case, or merges into `case` as one undo step.
    """
    assistant = ImportAssistant(context, parent, path, case)
    assistant.open()
    return assistant


class ImportAssistant(ReadingDialog):
    history_left = Signal(object)  # The case, if the file's history is to be read into it next.

    def __init__(self, context: Context, parent: QWidget | None, path: Path, case: Case | None) -> None:
        super().__init__(context, parent, path, ROLES, has_tree=True)
        self._case = case
        self._merging = case is not None and not case.components and bool(case.locations)
        self._may_turn_to_merging = case is not None
        self.setWindowTitle(f"Import {path.name}")
        self.worked_row = DataView()
        self.worked_row.setAccessibleName("One row, field by field")
        self.outcome.insertTab(2, self.worked_row, "Worked row")
        self.destination = ChoiceBox([("As a new case", False), ("Merge into the open case", True)])
        self.destination.setMinimumContentsLength(20)
        self.destination.setAccessibleName("Where the import goes")
        self.destination.chosen.connect(self._choose_destination)
        self.remembers = QCheckBox("&Remember for files with these headers")
        self.remembers.setChecked(True)
        self.additions = QPushButton("Add what the file &lacks…", autoDefault=False)
        self.additions.setToolTip("A network of one store, that nothing is repaired, or one value for all rows")
        self.additions.clicked.connect(self._open_additions)
        self.foot.insertWidget(0, self.destination)
        self.foot.insertWidget(1, self.additions)
        self.foot.insertWidget(2, self.remembers, 1)
        self.destination.setVisible(case is not None)
        self._try(self._choices)

    def _arguments(self) -> dict[str, Any]:
        if not self._merging:
            return {}
        dossier = self._context.document.dossier
        plans = Dossier(content=self._case, question=dossier.question)
        return {"into": self._case, "dossier": plans.with_today(dossier.today or dossier.today_draft)}

    def _apply(self, preview: Preview) -> None:
        if preview.imported and self.remembers.isChecked():
            memory.remember(preview.sheet_headers, preview.choices)
        if self._merging:
            before = self._context.document.dossier
            if (after := preview.merged_into(before)) != before:
                self._context.document.change(after, f"Import {self._path.name}")
        elif preview.document is not None:
            self._context.open_document(preview.document)
        if preview.has_history:
            self.history_left.emit(preview.document)

    @property
    def _has_network(self) -> bool:
        return bool(self._merging and self._case and self._case.locations)

    def _choose(self, topic: str, answer: Any) -> None:
        super()._choose(topic, answer)
        if (topic, answer) == ("answers:periods", HISTORY) and not (self._has_network or self._choices.store):
            self._open_additions()  # A history gives MTBFs only for a fleet.

    def _open_additions(self) -> None:
        dialog = AdditionsDialog(self, self._choices, has_network=self._has_network)
        dialog.chosen.connect(self._try)
        dialog.open()

    def _summary(self, preview: Preview) -> str:
        if preview.imported:
            return preview.imported.summary(formats.number) + STOCK_IS_A_DRAFT * isinstance(preview.today, Plan)
        return (
            "This is a LORASP workbook, so all its tables are taken as they are." if preview.whole is not None else ""
        )

    def _choose_destination(self, merging: bool) -> None:
        self._merging, self._may_turn_to_merging = merging, False
        self._try(replace(self._choices, add_unmatched=None))

    def _show(self, preview: Preview) -> None:
        may_turn, self._may_turn_to_merging = self._may_turn_to_merging and not self._merging, False
        if may_turn and self._case and preview.imported and _revises(preview.imported, self._case):
            self._merging = True
            self._try(self._choices)
            return
        super()._show(preview)
        self.worked_row.show_table(preview.imported.worked_row if preview.imported else None)
        self.additions.setVisible(preview.whole is None)
        self.destination.select(self._merging)
        self.import_button.setText("&Merge" if self._merging else "&Import")


def _revises(imported: Imported, case: Case) -> bool:
    """Tell whether the file probably revises the open case: it is a flat list, or a tree of mostly its parts."""
    known = {row.part_number or row.id for row in case.components}
    parts = {row.part_number or row.id for row in imported.case.components}
    return bool(known) and (imported.form in ("flat", "grouped") or 2 * len(parts & known) > len(parts))
