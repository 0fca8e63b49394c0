"""Importing field data: what its failures and running times do to the MTBFs and their factors, and applying that."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from lorasp.importing.preview import Preview
from lorasp.importing.roles import FIELD_DATA_ROLES
from lorasp_gui.importing.reading_dialog import ReadingDialog
from lorasp_gui.page import Context

ABOUT = (
    "Each row gives a part, its confirmed failures, and the {usage} that all its units ran together: 10 units for "
    "500 {usage} make 5,000. Import each period once only, or its failures count twice."
)


class FieldDataDialog(ReadingDialog):
    def __init__(self, parent: QWidget, context: Context, path: Path) -> None:
        super().__init__(context, parent, path, FIELD_DATA_ROLES, has_tree=False)
        self._case = context.document.content
        self.setWindowTitle(f"Import field data from {path.name}")
        self._try(self._choices)

    def _arguments(self) -> dict[str, Any]:
        return {"into": self._case, "as_field_data": True}

    def _apply(self, preview: Preview) -> None:
        if preview.document is not None and preview.document != self._case:
            self._context.document.edit(preview.document, "Import field data")

    def _summary(self, preview: Preview) -> str:
        return ABOUT.format(usage=self._case.settings.filled("usage_unit"))
