"""Asking where to write an export, and saying so when it cannot be written."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from lorasp.case.problems import InputError
from lorasp.files.paths import reachable
from lorasp_gui import preferences


def ask_save_path(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` gives each ending its description, as in {"png": "PNG picture"}. The path has one of them."""
    endings = {f"{description} (*.{ending})": ending for ending, description in kinds.items()}
    dialog = QFileDialog(parent, title, str(preferences.last_folder()))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(endings))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(endings[chosen]))
    dialog.selectFile(re.sub(r'[\\/:*?"<>|.\s]+', " ", name).strip()[:100])
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    preferences.remember_folder(path.parent)
    if path.suffix[1:].lower() in kinds:
        return path
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    # The dialog has asked about the name as it was typed, not about this one.
    return path if not reachable(path).exists() or _may_replace(parent, title, path) else None


def save_as(parent: QWidget, title: str, name: str, kinds: Mapping[str, str], write: Callable[[Path], None]) -> None:
    """Ask for a path and write to it at once; for exports that take no time."""
    if path := ask_save_path(parent, title, name, kinds):
        try:
            write(path)
        except InputError as error:
            _box(parent, title, str(error)).open()


def _may_replace(parent: QWidget, title: str, path: Path) -> bool:
    box = _box(parent, title, f"{path.name} already exists. Replace it?")
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    return box.exec() == QMessageBox.StandardButton.Yes


def _box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box
