import errno
import json
import os
import sys
from dataclasses import replace
from unittest.mock import Mock

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

import lorasp
from lorasp.results.request import Request
from lorasp.results.result import SavedRun
from lorasp_gui import preferences
from lorasp_gui.importing import assistant
from lorasp_gui.widgets import save_dialog
from tests import reference
from tests.gui.dialog_driving import answer_next_question, errors_shown


@pytest.fixture
def path(tmp_path):
    path = tmp_path / ("R&D [1].lorasp" if sys.platform == "win32" else "R&D [*].lorasp")  # No name there has a *.
    lorasp.save(reference.case("tiny"), path)
    return path


@pytest.fixture
def edited(window, path):
    """A window with an unsaved edit to that file."""
    window.filing.open(path)
    window.document.edit(window.document.content.with_target(0.8), "Set target")
    return window


def will_save_as(monkeypatch, path):
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: path)


def drop(window, path):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(path)])
    details = (
        QPointF(5, 5),
        Qt.DropAction.CopyAction,
        dragged,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(window, QDragEnterEvent(*details))
    QApplication.sendEvent(window, QDropEvent(*details))


@pytest.mark.parametrize("ending", [".lorasp", ".xlsx"])
def test_the_last_result_and_named_runs_are_saved_with_the_case(edited, path, ending, settle, monkeypatch):
    document = edited.document
    edited.context.run(Request(compare=True))
    settle(edited.context)
    result = document.result
    document.record(replace(document.dossier, runs=(SavedRun("Offer", result),)))
    will_save_as(monkeypatch, path.with_name("copy").with_suffix(ending))
    edited.commands.save_as.trigger()
    assert not edited.isWindowModified()

    edited.commands.close.trigger()
    edited.centralWidget().cards[f"copy{ending}"].click()
    assert edited.document.content == document.content
    assert (edited.document.result, edited.document.dossier.runs) == (result, (SavedRun("Offer", result),))
    assert not edited.document.result_is_stale
    assert edited.workspace.page_name == "Results"


def test_a_result_saved_out_of_date_opens_out_of_date(edited, path, settle):
    edited.context.run()
    settle(edited.context)
    edited.commands.undo.trigger()
    edited.commands.save.trigger()
    edited.filing.open(path)
    assert edited.document.result.target == 0.8
    assert edited.document.result_is_stale


@pytest.mark.parametrize(
    ("answer", "closes", "saves"), [("Save", True, True), ("Don't save", True, False), ("Cancel", False, False)]
)
def test_closing_asks_before_losing_changes(edited, path, answer, closes, saves):
    asked = answer_next_question(answer)
    assert edited.close() == closes
    assert path.name in asked[0]
    assert (lorasp.load(path).target == 0.8) == saves


def test_cancelling_save_as_cancels_the_closing(window, monkeypatch):
    window.filing.open_content(reference.case("tiny"))
    will_save_as(monkeypatch, None)
    answer_next_question("Save")
    window.commands.new_case.trigger()
    assert window.document.content == reference.case("tiny")


def test_save_takes_in_a_cell_that_is_being_typed(window, path, qtbot):
    window.filing.open(path)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    window.context.reveal(lorasp.Problem(message="", remedy="", table="components", row=1, field="price"))
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_F2)
    assert isinstance(window.focusWidget(), QLineEdit)
    window.focusWidget().setText("1234")
    window.commands.save.trigger()
    assert lorasp.load(path).components[0].price == 1234


def test_a_failed_write_leaves_the_file_and_the_edits(edited, path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full_disk)
    answer_next_question("Save")
    assert not edited.close()
    assert "No space left" in errors_shown(edited)[0].text
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)
    assert edited.document.content.target == 0.8
    assert edited.isWindowModified()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "cannot be read"),
        ("{", "not valid JSON"),
        (json.dumps({"format": "lorasp-case", "version": 99}), "newer"),
    ],
)
def test_a_failed_open_changes_nothing(edited, path, content, words):
    document, bad = edited.document, path.with_name("bad.lorasp")
    if content is not None:
        bad.write_text(content)
    edited.filing.open(bad)
    assert words in errors_shown(edited)[0].text
    assert edited.document is document
    assert edited.isWindowModified()
    assert preferences.recent_files() == [path]


def test_reopening_a_file_after_saving_at_the_prompt_shows_what_was_saved(edited, path):
    answer_next_question("Save")
    edited.filing.open(path)
    assert edited.document.content.target == 0.8


def test_save_asks_before_overwriting_the_changes_of_someone_else(edited, path, monkeypatch):
    theirs = replace(reference.case("tiny"), needs=())
    lorasp.save(theirs, path)
    os.utime(path, (1, 1))
    will_save_as(monkeypatch, path.with_name("mine.lorasp"))
    answer_next_question("Cancel")
    assert not edited.filing.save() and not path.with_name("mine.lorasp").exists()
    answer_next_question("Choose another name…")
    edited.commands.save.trigger()
    assert lorasp.load(path) == theirs
    assert lorasp.load(path.with_name("mine.lorasp")).target == 0.8


@pytest.mark.parametrize(
    ("answer", "chosen"), [("Overwrite", "tiny.lorasp"), ("Choose another name…", "new.lorasp"), ("Cancel", None)]
)
def test_a_name_that_is_taken_can_be_overwritten_changed_or_given_up(window, path, monkeypatch, answer, chosen):
    path.with_name("tiny.lorasp").touch()
    typed = iter(("tiny", "new"))
    monkeypatch.setattr(QFileDialog, "exec", lambda _: True)
    monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [str(path.with_name(next(typed)))])
    asked = answer_next_question(answer)

    found = save_dialog.ask_save_path(window, "Save as", "tiny", {"lorasp": "Case"})

    assert (found and found.name, asked) == (chosen, ["tiny.lorasp already exists."])


def test_a_dropped_workbook_opens_but_save_leaves_it_alone(window, path, qtbot, monkeypatch):
    workbook = path.with_name("tiny.xlsx")
    lorasp.save(reference.case("tiny"), workbook)
    before = workbook.read_bytes()
    drop(window, workbook)
    qtbot.waitUntil(lambda: window.document is not None)
    will_save_as(monkeypatch, workbook.with_suffix(".lorasp"))
    window.commands.save.trigger()
    assert workbook.read_bytes() == before
    assert lorasp.load(workbook.with_suffix(".lorasp")) == reference.case("tiny")


def test_a_dropped_foreign_spreadsheet_goes_to_the_import_assistant(edited, path, qtbot, monkeypatch):
    parts, calls = path.with_name("parts.csv"), []
    parts.write_text("Part,Price\nPump,100\n")
    monkeypatch.setattr(assistant, "run_import", lambda *arguments: calls.append(arguments) or Mock())
    drop(edited, parts)
    qtbot.waitUntil(lambda: calls == [(edited.context, edited, parts, edited.document.content)])


def test_recent_files_are_newest_first_without_repeats(window, path):
    other = path.with_name("other.lorasp")
    lorasp.save(reference.case("two-bases"), other)
    for file in (path, other, path):
        window.filing.open(file)
    window.menuBar().actions()[0].menu().aboutToShow.emit()
    actions = window.menus.recent.actions()
    assert [action.data() for action in actions] == [path, other]
    actions[1].trigger()
    assert window.document.path == other
