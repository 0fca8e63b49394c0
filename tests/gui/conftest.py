"""Fixtures for all tests of the window. They share one engine process, since a new one takes seconds to warm up."""

import gc
import multiprocessing
import threading

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from lorasp_gui import theme
from lorasp_gui.context import Context
from lorasp_gui.document import Document
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Engine
from tests.gui.processes import PATIENCE_MS


@pytest.fixture(autouse=True)
def user_folders(tmp_path_factory, monkeypatch):
    """Settings, recovery copies and logs go to a scratch folder, and numbers are written the English way."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("LORASP_HOME", str(folder))
    QLocale.setDefault(QLocale("en_GB"))
    return folder


@pytest.fixture(autouse=True, scope="module")
def garbage_collected_in_this_thread():
    """As in the program: Qt's objects must not be deleted by a collection that starts in another thread."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()


@pytest.fixture(scope="session")
def shared_engine(qapp):
    theme.apply("light")
    engine = Engine()
    yield engine
    engine.shut_down()


@pytest.fixture(autouse=True)
def nothing_left_running(shared_engine, qtbot):
    threads, processes = set(threading.enumerate()), set(multiprocessing.active_children())
    yield
    while (dialog := QApplication.activeModalWidget()) is not None:  # It would take the next tests' error messages.
        dialog.hide()
    for job in shared_engine.jobs:
        job.blockSignals(True)
        job.stop()
    qtbot.waitUntil(lambda: not shared_engine.jobs, timeout=PATIENCE_MS)
    new_threads = [thread for thread in set(threading.enumerate()) - threads if not thread.daemon]
    assert [
        thread.name for thread in new_threads if not thread.name.startswith(("lorasp-checks", "lorasp-recovery"))
    ] == []
    assert {child.pid for child in set(multiprocessing.active_children()) - processes} <= {shared_engine.process_id}


@pytest.fixture
def engine(shared_engine):
    return shared_engine


@pytest.fixture
def own_engine(qapp):
    """For tests that end the process, so that the shared one stays warm."""
    engine = Engine()
    yield engine
    engine.shut_down()


@pytest.fixture
def make_context(engine, qapp):
    """`make_context(content)` gives a Context without a window. What it would show lands in `.errors` and `.notes`."""
    contexts = []

    def make(content, **details):
        context = Context(Document(content, **details), engine)
        context.errors, context.notes = [], []
        context.error_raised.connect(lambda _title, error: context.errors.append(error))
        context.notified.connect(context.notes.append)
        contexts.append(context)
        return context

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def settle(qtbot):
    """`settle(context)` waits until its jobs have ended and its document has been checked."""

    def wait(context):
        def is_settled():
            return not context.is_busy and context.document.problems_are_current

        qtbot.waitUntil(is_settled, timeout=PATIENCE_MS)
        qtbot.wait(5)  # Results fills its lower half from a timer of 1 ms, which is thus due before this one.
        qtbot.waitUntil(is_settled, timeout=PATIENCE_MS)

    return wait


@pytest.fixture
def window(engine, qapp, qtbot):
    """The main window, on its welcome screen. `window.show_document(Document(case))` opens a case."""
    window = MainWindow(engine)
    window.show()
    qtbot.waitExposed(window)
    yield window
    window.show_document(None)
    window.close()
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
