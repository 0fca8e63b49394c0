import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

import lorasp
from lorasp.runtime import folders
from lorasp.studies.dossier import Dossier
from lorasp_gui.document import Document
from lorasp_gui.shell import recovery
from tests import reference
from tests.gui.dialog_driving import answer_next_question, errors_shown
from tests.gui.processes import PATIENCE_MS

# Opens the file, edits it, and is killed once the recovery copy is there: at once, or halfway through a save.
PROGRAM = """
import os, psutil, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Engine

def die(*_):
    print("killed", flush=True)
    psutil.Process().kill()

application = QApplication()
window = MainWindow(Engine())
window.filing.open(Path(sys.argv[1]))
window.document.edit(window.document.content.with_target(0.8), "Set target")
while not window.keeper.copy.path.exists():
    application.processEvents()
    application.thread().msleep(20)
if sys.argv[2] == "saving":
    os.fsync = die
    window.commands.save.trigger()
    os._exit(1)
die()
"""


def copies():
    return list(folders.recovery_folder().glob("*.lorasp"))


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(recovery, "DELAY_MS", 10)


@pytest.fixture
def abandoned():
    copy = recovery.Copy(folders.recovery_folder() / "left.lorasp")
    copy.write(Dossier(content=reference.case("tiny")), None)
    copy.release()
    return copy.path


@pytest.mark.parametrize("moment", ["editing", "saving"])
def test_killing_the_program_loses_neither_the_file_nor_the_edits(window, tmp_path, moment):
    case, path = reference.case("tiny"), tmp_path / "tiny.lorasp"
    lorasp.save(case, path)
    ended = subprocess.run([sys.executable, "-c", PROGRAM, path, moment], stdout=subprocess.PIPE, text=True)
    assert ended.stdout == "killed\n"
    assert ended.returncode not in (0, 1)
    assert lorasp.load(path) == case

    asked = answer_next_question("Recover")
    assert window.filing.offer_recovery()
    assert "tiny.lorasp" in asked[0]
    assert window.isWindowModified()
    window.commands.save.trigger()
    assert lorasp.load(path) == case.with_target(0.8)
    window.commands.close.trigger()
    assert list(folders.recovery_folder().iterdir()) == []


@pytest.mark.parametrize("knows_the_time", [True, False], ids=["copy", "copy of the first release"])
def test_saving_recovered_work_asks_if_someone_saved_the_file_meanwhile(window, tmp_path, knows_the_time):
    case, path = reference.case("tiny"), tmp_path / "tiny.lorasp"
    lorasp.save(case, path)
    os.utime(path, ns=(10**18, 10**18))
    copy = recovery.Copy(folders.recovery_folder() / "left.lorasp")
    copy.write(Dossier(content=case.with_target(0.8)), path, 10**18 if knows_the_time else None)
    copy.release()
    lorasp.save(case.with_target(0.7), path)
    answer_next_question("Recover")
    window.filing.offer_recovery()

    asked = answer_next_question("Overwrite")
    window.commands.save.trigger()

    assert "Someone else has changed tiny.lorasp" in asked[0]
    assert lorasp.load(path) == case.with_target(0.8)


def test_the_copy_of_an_open_window_is_not_offered_and_goes_when_nothing_is_unsaved(window, quick, qtbot):
    window.filing.open_example("radar")
    window.document.edit(window.document.content.with_target(0.8), "Set target")
    qtbot.waitUntil(lambda: len(copies()) == 1, timeout=PATIENCE_MS)
    assert recovery.abandoned_copies() == []
    window.commands.undo.trigger()
    qtbot.waitUntil(lambda: not copies(), timeout=PATIENCE_MS)


@pytest.mark.parametrize(("answer", "left"), [("Ask me later", 1), ("Discard", 0)])
def test_a_copy_stays_until_it_is_discarded(window, abandoned, answer, left):
    answer_next_question(answer)
    assert not window.filing.offer_recovery()
    assert len(copies()) == left


def test_a_damaged_copy_is_reported_once_and_kept(window, abandoned):
    abandoned.write_text("{")
    assert not window.filing.offer_recovery()
    assert not window.filing.offer_recovery()
    assert len(errors_shown(window)) == 1
    assert abandoned.with_suffix(".damaged").read_text() == "{"


def test_the_user_is_told_when_no_copy_can_be_written(window, quick, qtbot):
    folders.recovery_folder().write_text("a file in the folder's place")
    window.filing.open_content(reference.case("tiny"))
    qtbot.waitUntil(lambda: "No recovery copy" in window.status.line.text(), timeout=PATIENCE_MS)


@pytest.mark.parametrize("patience", [0, 600])
def test_a_write_pauses_for_an_edit_until_its_patience_ends(qapp, monkeypatch, patience):
    pauses, case = [], reference.case("tiny")
    monkeypatch.setattr(recovery, "time", SimpleNamespace(monotonic=lambda: sum(pauses), sleep=pauses.append))
    monkeypatch.setattr(recovery, "PATIENCE_SECONDS", patience)
    document = Document(case)
    keeper = recovery.Keeper(document)
    document.edit(case.with_target(0.8), "Set the target")
    keeper.copy.write(document.dossier, None)
    assert pauses == ([recovery.PAUSE_SECONDS] if patience else [])
    assert keeper.copy.read().content == document.content
    keeper.close()
