"""The dialog that asks where to write an export, and the message for when it cannot be written."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from lorasp.case.problems import InputError
from lorasp.files.paths import reachable
from lorasp_gui import preferences
from lorasp_gui.dialogs import questions


def ask_save_path(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """Ask for a path that has one of the endings in `kinds`, which describes each, as in {"png": "PNG picture"}."""
    endings = {f"{description} (*.{ending})": ending for ending, description in kinds.items()}
    dialog = QFileDialog(parent, title, str(preferences.last_folder()))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(endings))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(endings[chosen]))
    dialog.selectFile(re.sub(r'[\\/:*?"<>|.\s]+', " ", name).strip()[:100])
    # Qt's own question has no Cancel, and misses an added ending.
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    path, answer = None, "other"
    while answer == "other" and dialog.exec():
        path = Path(dialog.selectedFiles()[0])
        preferences.remember_folder(path.parent)
        if path.suffix[1:].lower() not in kinds:
            path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
        is_taken = reachable(path).exists()
        answer = questions.about_overwriting(parent, f"{path.name} already exists.") if is_taken else "new"
    dialog.deleteLater()
    return path if answer in ("new", "overwrite") else None


def save_as(parent: QWidget, title: str, name: str, kinds: Mapping[str, str], write: Callable[[Path], None]) -> None:
    """Ask for a path and write to it at once. This suits exports that take no time."""
    if path := ask_save_path(parent, title, name, kinds):
        try:
            write(path)
        except InputError as error:
            box = QMessageBox(QMessageBox.Icon.Warning, title, str(error), parent=parent)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            box.open()
