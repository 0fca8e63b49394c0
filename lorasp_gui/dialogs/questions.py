"""The few questions that must be answered before the program can go on."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from lorasp_gui import preferences

Role = QMessageBox.ButtonRole


def about_unsaved(parent: QWidget, title: str) -> str:
    """Ask what to do with unsaved changes, and return "save", "discard" or "cancel"."""
    return _ask(
        parent,
        f"Save the changes to {title}?\n\nThey are lost if you do not.",
        save=("&Save", Role.AcceptRole),
        discard=("Do&n't save", Role.DestructiveRole),
        cancel=("Cancel", Role.RejectRole),
    )


def about_recovery(parent: QWidget, title: str, written: datetime) -> str:
    """Ask what to do with work that a crash has left, and return "recover", "discard" or "later"."""
    moment = QDateTime.fromSecsSinceEpoch(int(written.timestamp()))
    when = QLocale().toString(moment, QLocale.FormatType.ShortFormat)
    return _ask(
        parent,
        f"LORASP ended with unsaved changes to {title}.\n\nThey were kept as they stood at {when}.",
        recover=("&Recover", Role.AcceptRole),
        discard=("&Discard", Role.DestructiveRole),
        later=("Ask me &later", Role.RejectRole),
    )


def about_overwriting(parent: QWidget, text: str) -> str:
    """Ask whether to overwrite a file, and return "overwrite", "other" or "cancel"."""
    return _ask(
        parent,
        text,
        overwrite=("&Overwrite", Role.DestructiveRole),
        other=("Choose &another name…", Role.AcceptRole),
        cancel=("Cancel", Role.RejectRole),
    )


def file_to_open(parent: QWidget, title: str, kinds: str, suggested: Path | None = None) -> Path | None:
    start = str(suggested or preferences.last_folder())
    name, _ = QFileDialog.getOpenFileName(parent, title, start, f"{kinds};;All files (*)")
    return Path(name) if name else None


def _ask(parent: QWidget, text: str, **answers: tuple[str, QMessageBox.ButtonRole]) -> str:
    """Ask a question, and return the key of the answer.

    Closing the box gives the last answer, and Enter the first that destroys nothing.
    """
    box = QMessageBox(QMessageBox.Icon.Question, "LORASP", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {answer: box.addButton(*details) for answer, details in answers.items()}
    box.setDefaultButton(next(buttons[answer] for answer in answers if answers[answer][1] != Role.DestructiveRole))
    box.exec()
    box.deleteLater()
    return next((answer for answer, button in buttons.items() if button is box.clickedButton()), list(answers)[-1])
