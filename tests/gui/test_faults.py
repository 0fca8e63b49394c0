import sys
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lorasp_gui import faults
from tests import reference
from tests.gui.dialog_driving import errors_shown


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_once_and_logged_and_leaves_the_work(window, qtbot, monkeypatch, caplog):
    def faulty():
        raise KeyError("<b>no such row</b>")

    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    faults.catch_errors(window)
    window.filing.open_content(reference.case("tiny"))
    for _ in range(3):
        QTimer.singleShot(0, faulty)
    qtbot.waitUntil(lambda: bool(errors_shown(window)))
    qtbot.wait(10)

    [dialog] = errors_shown(window)
    dialog.copy_button.click()
    for text in (QApplication.clipboard().text(), caplog.text):
        assert "in faulty" in text
        assert "KeyError: '<b>no such row</b>'" in text
    assert window.document.content == reference.case("tiny")
    assert window.isWindowModified()
