import ctypes
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from lorasp_gui import launch, no_window
from lorasp_resources import example_path
from tests.gui.processes import have_ended

# Python reads this at the start of the window's process and of the engine's.
NETWORK_WATCH = """
import os, socket, sys

def watch(event, details):
    opens = event == "socket.__new__" and details[1] in (socket.AF_INET, socket.AF_INET6, -1)
    if opens or event.startswith("socket.gethostby") or event == "socket.getaddrinfo" or (
        event == "import" and details[0] == "PySide6.QtNetwork"
    ):
        print("network:", event, details, file=sys.stderr, flush=True)

sys.addaudithook(watch)
print("watching", file=sys.stderr, flush=True)
"""
CLOSE_MID_RUN = """
import sys
from lorasp_gui import launch, window

def run_and_close(self, run=window.MainWindow.run):
    run(self)
    heavy = {"numba", "scipy", "pulp", "highspy", "xlsxwriter"} & set(sys.modules)
    print(sorted(heavy), flush=True)
    self.context.run_progress.connect(lambda _: print(self.context.engine.process_id, flush=True) or self.close())

window.MainWindow.run = run_and_close
sys.exit(launch.main(["gui", "--example", "naval-sensor", "--run"]))
"""
SENT_BY_THE_FINDER = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from lorasp_gui import application, launch

def start(app, engine, start=application.start):
    window = start(app, engine)
    app.postEvent(app, QFileOpenEvent(sys.argv[1]))
    QTimer.singleShot(50, lambda: QTimer.singleShot(0, lambda: print(window.document.path) or window.close()))
    return window

application.start = start
sys.exit(launch.main([]))
"""


def python(*arguments, **variables):
    environment = {name: value for name, value in (os.environ | variables).items() if value is not None}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("arguments", "opens"),
    [("", True), ("gui", True), ("a.lorasp", True), ("gui solve", True), ("solve a.lorasp", False), ("slove", False)],
)
def test_a_file_or_nothing_opens_the_window(arguments, opens):
    assert launch.wants_window(arguments.split()) == opens


def test_a_command_imports_no_qt():
    done = python("-X", "importtime", "-m", "lorasp_gui", "check", example_path("radar"))
    assert done.returncode == 0
    assert "lorasp.cli" in done.stderr
    assert "PySide6" not in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("platform", [None, "no-such-platform"])
def test_without_a_usable_display_there_is_a_message_and_no_abort(platform):
    done = python("-m", "lorasp_gui", DISPLAY=None, WAYLAND_DISPLAY=None, QT_QPA_PLATFORM=platform)
    assert done.returncode == 2
    assert done.stderr.startswith("error: ")
    assert "lorasp solve" in done.stderr


def test_closing_mid_run_leaves_no_process_and_the_window_imported_no_solver(user_folders):
    done = python("-c", CLOSE_MID_RUN)
    heavy, engine, *_ = done.stdout.splitlines()
    assert (done.returncode, heavy) == (0, "[]")
    assert have_ended([int(engine)])
    assert "ERROR" not in (user_folders / "lorasp.log").read_text()


def test_solving_in_the_window_opens_no_network_socket(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(NETWORK_WATCH)
    done = python("-m", "lorasp_gui", example_path("radar"), "--run", "--close-when-done", PYTHONPATH=str(tmp_path))
    assert "supply availability" in done.stdout
    assert done.stderr.count("watching") >= 2
    assert "network:" not in done.stderr


def test_a_file_that_macos_sends_is_opened():
    assert python("-c", SENT_BY_THE_FINDER, example_path("radar")).stdout.strip() == str(example_path("radar"))


def test_without_a_console_windows_shows_why_there_is_no_window(monkeypatch):
    boxes = []
    user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, *_: boxes.append(text))
    monkeypatch.setattr(no_window, "sys", SimpleNamespace(platform="win32", stderr=None))  # As under pythonw.
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)

    assert no_window.refuse_window(f"Qt is missing. {no_window.library_advice()}") == 2
    assert boxes[0].startswith("Qt is missing.")
    assert "python3" not in boxes[0]  # The Store's stub.
