"""A dialog that turns a few entries into one edit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from lorasp.case.field_checks import check_range
from lorasp.case.fields import Field
from lorasp.case.problems import refusal
from lorasp.files.numbers import NumberError
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import ValueEdit, hint
from lorasp_gui.widgets.notice import Notice


class EntryDialog(QDialog):
    """The common part of such dialogs. A subclass fills `body`, and calls `propose` whenever an entry changes."""

    def __init__(self, parent: QWidget, document: Document, title: str, about: str, verb: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.document, self.case = document, document.content
        self.body, self.banner = QVBoxLayout(), Notice()
        self._edit: Callable[[], Any] | None = None
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.accept_button = buttons.addButton(formats.menu_text(verb), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(hint(about))
        layout.addLayout(self.body, 1)
        layout.addWidget(self.banner)
        layout.addWidget(buttons)
        # Only now that the dialog owns the buttons; otherwise Enter cancels whenever it opens with nothing to accept.
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.accept_button.setDefault(True)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if first := self.findChild(ValueEdit):
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def proposal(self) -> Callable[[], Any] | None:
        """Show the outcome of the entries and return the edit, or None if there is none. May raise a refusal."""
        raise NotImplementedError

    def propose(self) -> None:
        try:
            self._edit = self.proposal()
            self.banner.hide()
        except values.REFUSALS as error:
            self._edit = None
            self.banner.refuse(str(error))
        self.accept_button.setEnabled(self._edit is not None)

    def accept(self) -> None:
        self.propose()
        if self._edit is not None:
            self.document.edit(self._edit(), self.windowTitle())
            super().accept()


def checked_value(box: ValueEdit) -> Any:
    """Return the box's value. One that is unreadable or out of range raises InputError, which names the field."""
    field: Field = box.field
    try:
        value = box.value()
    except NumberError as error:
        raise refusal(f"{field.label}: {error.message}", error.remedy) from error
    check_range(field, value)
    return value
