"""New, Open, Import, Save and Close. None of them loses work without asking, and a failed one changes nothing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication

from lorasp.case.fields import Tables
from lorasp.case.problems import InputError
from lorasp.case.tables import Case
from lorasp.files.disk import is_folder
from lorasp.files.documents import WORKBOOK_SUFFIXES
from lorasp.files.dossier_file import dossier_in, has_unreadable, load_dossier, save_dossier
from lorasp.files.paths import familiar, reachable
from lorasp.pooling.tables import Study
from lorasp.studies.dossier import Dossier
from lorasp_gui import preferences
from lorasp_gui.dialogs import questions
from lorasp_gui.document import Document
from lorasp_gui.shell import recovery
from lorasp_gui.shell.document_window import DocumentWindow
from lorasp_gui.widgets import save_dialog
from lorasp_resources import example_path

SPREADSHEET_SUFFIXES = (*WORKBOOK_SUFFIXES, ".xlsb", ".csv", ".tsv", ".txt")
SPREADSHEETS = " ".join(f"*{suffix}" for suffix in SPREADSHEET_SUFFIXES)
CHANGED_ELSEWHERE = "Someone else has changed {} since you opened it.\n\nSaving over it loses their changes."


class Filing(QObject):
    def __init__(self, window: DocumentWindow) -> None:
        super().__init__(window)
        self._window = window
        self._history: tuple[Path, Case] | None = None  # A file to be read again, as the history of its parts.

    def new_case(self) -> None:
        self._replace(Document(Case()))

    def new_study(self) -> None:
        self._replace(Document(Study()))

    def open_content(self, content: Tables | Dossier) -> None:
        document = Document(content if isinstance(content, Dossier) else dossier_in(content))
        document.mark_unsaved()
        if self._replace(document) and self._history:
            self._read_history()
        self._history = None

    def open_example(self, name: str) -> bool:
        return self._replace(Document(load_dossier(example_path(name))))

    def choose_and_open(self) -> None:
        kinds = f"Cases, studies and spreadsheets (*.lorasp {SPREADSHEETS})"
        if path := questions.file_to_open(self._window, "Open", kinds):
            self.open(path)

    def choose_and_import(self) -> None:
        if path := questions.file_to_open(self._window, "Import from Excel", f"Spreadsheets ({SPREADSHEETS})"):
            self.import_file(path)

    def open(self, path: Path) -> bool:
        """Open a file, and tell whether it is now open.

        A spreadsheet that is not our workbook goes to the import assistant.
        """
        path = familiar(path)
        is_spreadsheet = path.suffix.lower() in SPREADSHEET_SUFFIXES
        if is_spreadsheet and _time_of(path) is not None and not is_folder(path) and not _is_our_workbook(path):
            self.import_file(path)
            return False
        read_at, document = _time_of(path), self._read(path)
        if document is None or not self.may_close():
            return False
        if _time_of(path) != read_at and (document := self._read(path)) is None:  # It was saved at the prompt.
            return False
        # Saving over a workbook would drop the formulas and sheets that people add to it.
        document.path = path if path.suffix.lower() in (".lorasp", ".json") else None
        document.source = path
        document.file_time = _time_of(path)
        preferences.remember_file(path)
        with _waiting():
            self._window.show_document(document)
        if has_unreadable(document.dossier):
            self._window.status.notify("A saved run or study cannot be read and is not shown. It stays in the file.")
        return True

    def import_file(self, path: Path) -> None:
        from lorasp_gui.importing.assistant import run_import

        self._window.commit_editing()
        preferences.remember_folder(path.parent)
        document = self._window.document
        case = document.content if document and isinstance(document.content, Case) else None
        assistant = run_import(self._window.context, self._window, path, case)
        assistant.history_left.connect(partial(self._expect_history, path))

    def _expect_history(self, path: Path, case: Case) -> None:
        """Read the file again as a history once this case is open.

        A case that was merged into is open already, and a new one only after the usual prompt.
        """
        self._history = path, case
        self._read_history()

    def _read_history(self) -> None:
        from lorasp_gui.studies.field_data import FieldDataDialog

        if self._history and self._window.document and self._window.document.content == self._history[1]:
            (path, _), self._history = self._history, None
            FieldDataDialog(self._window, self._window.context, path).open()

    def save(self) -> bool:
        document = self._window.document
        if document is None or document.path is None:
            return self.save_as()
        now = _time_of(document.path)
        if now is not None and document.file_time not in (None, now):
            answer = questions.about_overwriting(self._window, CHANGED_ELSEWHERE.format(document.path.name))
            if answer != "overwrite":
                return answer == "other" and self.save_as()
        return self._write(document, document.path)

    def save_as(self) -> bool:
        document = self._window.document
        if document is None:
            return False
        kinds = {"lorasp": f"LORASP {document.content.schema.noun}", "xlsx": "Excel workbook"}
        known = document.path or document.source
        path = save_dialog.ask_save_path(self._window, "Save as", known.stem if known else document.title, kinds)
        return path is not None and self._write(document, path)

    def close(self) -> None:
        self._replace(None)

    def may_close(self) -> bool:
        self._window.commit_editing()
        document = self._window.document
        if document is None or not document.is_modified:
            return True
        answer = questions.about_unsaved(self._window, document.title)
        return self.save() if answer == "save" else answer == "discard"

    def offer_recovery(self) -> bool:
        """Offer unsaved work from a crash, and tell whether any was opened. Other copies stay for the next start."""
        recovered = False
        for copy in recovery.abandoned_copies():
            if recovered:
                copy.release()
            else:
                recovered = self._offer(copy)
        return recovered

    def _offer(self, copy: recovery.Copy) -> bool:
        try:
            document = copy.read()
        except InputError as error:
            self._window.show_error("Recovering unsaved work", error)
            copy.path.replace(copy.path.with_suffix(".damaged"))
            copy.release()
            return False
        answer = questions.about_recovery(self._window, document.title, copy.written)
        if answer == "recover":
            self._window.show_document(document, copy)
        elif answer == "discard":
            copy.discard()
        else:
            copy.release()
        return answer == "recover"

    def _replace(self, document: Document | None) -> bool:
        if may := self.may_close():
            with _waiting():
                self._window.show_document(document)
        return may

    def _read(self, path: Path) -> Document | None:
        try:
            with _waiting():
                return Document(load_dossier(path))
        except InputError as error:
            self._window.show_error(f"Opening {path.name}", error)
            return None

    def _write(self, document: Document, path: Path) -> bool:
        self._window.commit_editing()
        try:
            with _waiting():
                save_dossier(document.dossier, path)
        except InputError as error:
            self._window.show_error(f"Saving {path.name}", error)
            return False
        document.file_time = _time_of(path)
        document.mark_saved(path)
        preferences.remember_file(path)
        self._window.status.notify(f"Saved {path}")
        return True


def _is_our_workbook(path: Path) -> bool:
    from lorasp.files.workbook.reader import is_our_workbook  # The readers are slow to import.

    with _waiting():
        return is_our_workbook(path)


def _time_of(path: Path) -> int | None:
    try:
        return reachable(path).stat().st_mtime_ns
    except OSError:
        return None


@contextmanager
def _waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()
