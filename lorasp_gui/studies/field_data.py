"""The import of field data or a history of removals, with a preview of what it does to the figures of the case."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from lorasp.importing.preview import Preview
from lorasp.importing.roles import FIELD_DATA_ROLES
from lorasp_gui.context import Context
from lorasp_gui.dialogs import questions
from lorasp_gui.importing.reading_dialog import ReadingDialog
from lorasp_resources import example_history

ABOUT = (
    "Each row gives a part, its confirmed failures, and the {usage} that all its units ran together: 10 units for "
    "500 {usage} make 5,000. Import each period once only, or its failures count twice."
)


def import_field_data(parent: QWidget, context: Context, title: str) -> None:
    suggested = example_history(context.document.content.settings.name)
    if path := questions.file_to_open(parent, title, "Lists (*.xls* *.ods *.csv *.tsv *.txt)", suggested):
        FieldDataDialog(parent, context, path).open()


class FieldDataDialog(ReadingDialog):
    def __init__(self, parent: QWidget, context: Context, path: Path) -> None:
        super().__init__(context, parent, path, FIELD_DATA_ROLES, has_tree=False)
        self._case = context.document.content
        self.setWindowTitle(f"Import field data from {path.name}")
        self._try(self._choices)

    def _arguments(self) -> dict[str, Any]:
        return {"into": self._case, "as_field_data": True, "earlier": self._context.document.dossier.history}

    def _apply(self, preview: Preview) -> None:
        document, kept = self._context.document, preview.imported and preview.imported.kept
        if preview.document is not None and kept:
            document.change(replace(document.dossier.with_content(preview.document), history=kept), "Import history")
        elif preview.document is not None:
            document.edit(preview.document, "Import field data")

    def _summary(self, preview: Preview) -> str:
        if preview.imported and preview.imported.kept:
            return preview.imported.changes.note
        return ABOUT.format(usage=self._case.settings.filled("usage_unit"))
