"""Every window and dialog fits a screen of 1366 x 768."""

from pathlib import Path

import pytest
from PySide6.QtCore import QRect, QSize, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QWidget

from lorasp_gui.widgets.screen_fit import keep_on_screen
from lorasp_resources import example_path

ROOM = QSize(1366, 768 - 40 - 31)  # Less the task bar and a title bar, as on Windows.
DATA = Path(__file__).parents[2] / "data" / "window"


def dialogs_of(window):
    """The size of all that a command or button ending in dots opens, on every page."""
    sizes = {}

    def measure():
        for dialog in QApplication.topLevelWidgets():
            if isinstance(dialog, QDialog) and dialog.isVisible():
                sizes[f"{type(dialog).__name__} {dialog.windowTitle()}"] = dialog.size()
                dialog.done(0)

    timer = QTimer(window, interval=0)  # For those that block.
    timer.timeout.connect(measure)
    timer.start()
    for name in window.workspace.page_actions:
        window.workspace.show_page(name)
        page = window.workspace.page
        for control in (*page.findChildren(QAction), *page.findChildren(QAbstractButton)):
            if control.text().endswith("…"):
                control.trigger() if isinstance(control, QAction) else control.click()
                measure()
    for command in (window.commands.manual, window.commands.about, window.commands.study_from_case):
        command.trigger()
        measure()
    timer.stop()
    return sizes


@pytest.mark.parametrize("path", [DATA / "heli.lorasp", example_path("airports")])
def test_the_window_and_its_dialogs_fit(window, settle, monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "exec", lambda _: False)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: ("", ""))
    window.resize(ROOM)
    window.filing.open(path)
    settle(window.context)

    sizes = dialogs_of(window) | {"window": window.size(), "toolbar": window.toolbar.sizeHint()}

    assert len(sizes) > 4
    assert {name: size for name, size in sizes.items() if size.boundedTo(ROOM) != size} == {}


def test_run_stays_in_sight_in_a_narrow_window(window, qtbot):
    window.resize(1000, 580)  # Less than such a screen has at 125%.
    window.filing.open(DATA / "heli.lorasp")
    qtbot.wait(10)

    button = window.toolbar.stop_button
    assert button.visibleRegion().boundingRect() == button.rect() and window.width() == 1000


def test_labels_and_hints_give_way_before_a_box_or_a_tab_is_cut(window, qtbot):
    window.resize(1800, 580)
    window.filing.open(DATA / "heli.lorasp")
    window.workspace.show_page("Results")
    toolbar, tabs = window.toolbar, window.workspace.page.tabs
    qtbot.waitUntil(lambda: tabs.plan is not None)
    qtbot.wait(10)
    just_too_narrow = {
        toolbar.method: toolbar.sizeHint().width() - 20,
        tabs.bar: window.width() - (tabs.bar.width() - tabs.bar.sizeHint().width()) - 20,
    }

    for widget, width in just_too_narrow.items():
        window.resize(width, 580)
        qtbot.wait(10)
        assert widget.width() >= widget.sizeHint().width()


def test_a_window_is_brought_onto_the_screen_once(qtbot):
    qtbot.addWidget(widget := QWidget())
    room = widget.screen().availableGeometry()
    widget.setGeometry(QRect(room.center(), QSize(room.width() + 50, room.height() - 100)))
    widget.show()
    window = widget.windowHandle()

    keep_on_screen(window)
    assert room.contains(window.frameGeometry()) and window.height() == room.height() - 100

    window.setPosition(room.center())
    keep_on_screen(window)
    assert window.position() == room.center()


def test_a_pooling_study_opens_within_the_screen(window, qtbot):
    window.filing.open_example("airports")
    room = window.screen().availableGeometry()
    window.setGeometry(room)

    with qtbot.waitSignal(window.context.window_requested):
        window.context.open_beside(window.document.dossier)
    qtbot.waitUntil(lambda: len(window.windows) == 2)

    beside = window.windows[1]
    qtbot.addWidget(beside, before_close_func=lambda beside: beside.show_document(None))
    assert room.contains(beside.geometry()) and beside.pos() != window.pos()
