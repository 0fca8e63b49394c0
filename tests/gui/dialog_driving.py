"""Finding and answering the window's dialogs."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from lorasp_gui.dialogs.errors import ErrorDialog


def answer_next_question(button_text):
    """Clicks that button once a message box is up. The list then holds the question."""
    asked = []

    def answer():
        box = QApplication.activeModalWidget()
        assert isinstance(box, QMessageBox)
        asked.append(box.text())
        next(button for button in box.buttons() if button.text().replace("&", "") == button_text).click()

    QTimer.singleShot(0, answer)
    return asked


def errors_shown(window):
    return [dialog for dialog in window.findChildren(ErrorDialog) if dialog.isVisible()]
