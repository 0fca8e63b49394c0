"""What the shell's parts may ask of the main window, which itself imports them."""

from __future__ import annotations

from PySide6.QtWidgets import QAbstractItemView, QApplication, QMainWindow

from lorasp_gui.context import Context
from lorasp_gui.dialogs import errors
from lorasp_gui.document import Document
from lorasp_gui.shell import recovery
from lorasp_gui.shell.status import StatusBar


class DocumentWindow(QMainWindow):
    context: Context  # With nothing open it has an empty case, so that an import can use the engine.
    status: StatusBar

    @property
    def document(self) -> Document | None:
        raise NotImplementedError

    def show_document(self, document: Document | None, copy: recovery.Copy | None = None) -> None:
        """Show this in place of what is open, without asking. None is the welcome screen."""
        raise NotImplementedError

    def commit_editing(self) -> None:
        """Take in a value that is still being typed, as leaving its cell would."""
        editor = self.focusWidget()
        if editor is not None and not isinstance(editor, QAbstractItemView):
            holder = editor.parentWidget()
            while holder is not None and not isinstance(holder, QAbstractItemView):
                holder = holder.parentWidget()
            editor.clearFocus()
            (holder or editor).setFocus()

    def show_error(self, title: str, error: BaseException) -> None:
        errors.show_error(QApplication.activeModalWidget() or self, title, error)
