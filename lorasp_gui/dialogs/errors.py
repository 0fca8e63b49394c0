"""The dialog that tells the user that something failed. It does not block the caller."""

from __future__ import annotations

import logging
import traceback

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QGridLayout, QLabel, QPlainTextEdit, QWidget

from lorasp.case.phrases import first_lines
from lorasp.case.problems import InputError, UnreachableTargetError
from lorasp.runtime import folders
from lorasp_gui import formats, theme
from lorasp_gui.dialogs.about import versions
from lorasp_gui.engine_process import EngineError
from lorasp_gui.worker import EngineCrashError

MOST_PROBLEMS = 500


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, error: BaseException) -> None:
        """Build the dialog.

        `title` names what failed, such as "Saving radar.lorasp", and is empty if that is not known.
        """
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("LORASP")
        is_ours = not isinstance(error, InputError | UnreachableTargetError)
        heading, self.text, self.details = _about_fault(title, error) if is_ours else _about_input(title, error)

        line = self.fontMetrics().height()
        picture = QLabel()
        icon = theme.icon("close-circle", "error") if is_ours else theme.icon("alert", "warning")
        picture.setPixmap(icon.pixmap(QSize(1, 1) * (5 * line // 2)))
        heading_label, text_label = formats.plain_label(heading, wrap=True), formats.plain_label(self.text, wrap=True)
        heading_label.setFont(theme.heading_font())
        text_label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        text_label.setMinimumWidth((40 if self.details else 28) * line)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)

        layout = QGridLayout(self)
        layout.setContentsMargins(18, 18, 18, 14)
        layout.setSpacing(10)
        layout.addWidget(picture, 0, 0, 2, 1, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(heading_label, 0, 1)
        layout.addWidget(text_label, 1, 1)
        if self.details:
            box = QPlainTextEdit(self.details, readOnly=True)
            if is_ours:
                box.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            layout.addWidget(box, 2, 1)
            self.copy_button = buttons.addButton("&Copy details", QDialogButtonBox.ButtonRole.ActionRole)
            self.copy_button.setAutoDefault(False)
            self.copy_button.clicked.connect(self._copy)
        layout.addWidget(buttons, 3, 0, 1, 2)
        buttons.button(QDialogButtonBox.StandardButton.Close).setFocus()

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.details)


def show_error(parent: QWidget | None, title: str, error: BaseException) -> None:
    """Show an error, and log it if it is a fault of ours.

    One that repeats, as in painting, gets one dialog at a time.
    """
    dialog = ErrorDialog(parent, title, error)
    for other in QApplication.topLevelWidgets():
        if (
            isinstance(other, ErrorDialog)
            and other.isVisible()
            and (other.text, other.details) == (dialog.text, dialog.details)
        ):
            dialog.deleteLater()
            return
    if not isinstance(error, InputError | UnreachableTargetError):
        logging.getLogger(__name__).error("%s\n%s", title or "Unexpected error", dialog.details or error)
    dialog.open()


def _about_input(title: str, error: BaseException) -> tuple[str, str, str]:
    if not isinstance(error, InputError):
        return "This is out of reach", str(error), ""
    problems = error.problems
    if len(problems) == 1:
        return f"{title} failed", str(error), ""
    listed = first_lines([str(problem) for problem in problems], MOST_PROBLEMS)
    return f"{title} failed", f"There are {formats.number(len(problems))} problems to mend first.", "\n".join(listed)


def _about_fault(title: str, error: BaseException) -> tuple[str, str, str]:
    if isinstance(error, EngineCrashError):
        kept = "Your work is intact, and the best plan that it had reported is kept."
        return "The calculation ended unexpectedly", f"{error} It may have run out of memory. {kept}", ""
    trace = str(error) if isinstance(error, EngineError) else "".join(traceback.format_exception(error))
    text = (
        "This is a fault in LORASP. Your work is still here and can be saved. "
        f"If you report it, please include these details; they are also in {folders.log_file()}."
    )
    return f"{title} met an unexpected error" if title else "An unexpected error", text, f"{trace}\n{versions()}"
