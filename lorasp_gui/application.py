"""The start and the end of the window and its engine."""

from __future__ import annotations

import argparse
import gc
import signal
import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox

from lorasp import Result, __version__
from lorasp_gui import faults, formats, preferences, theme
from lorasp_gui.shell.warm_up import Warming
from lorasp_gui.widgets.screen_fit import keep_on_screen
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Engine

SWITCH_SECONDS = 0.0002
COLLECT_MS = 500
RETRY_MS = 200


class _Application(QApplication):
    file_sent = Signal(str)

    def event(self, event: QEvent) -> bool:
        """Take a file from the Finder or the Dock, which macOS passes as an event and not as an argument."""
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_sent.emit(event.file())
            return True
        return super().event(event)


def run_window(options: argparse.Namespace) -> int:
    faults.start_log()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it; unsaved work has its recovery copy.
    application = _Application(sys.argv[:1])
    engine = Engine()
    window = start(application, engine)
    # Qt's own quit on the last window's closing does not always come if the window has only just appeared.
    window.closed.connect(lambda: application.exit(0))
    application.file_sent.connect(partial(_open_when_free, window), Qt.ConnectionType.QueuedConnection)
    warming = Warming(engine, window)
    warming.noted.connect(window.status.engine_note.setText)
    warming.start()
    QTimer.singleShot(0, window, lambda: _open_first(window, warming, options))
    status = application.exec()
    engine.shut_down()
    return status


def start(application: QApplication, engine: Engine) -> MainWindow:
    application.setApplicationName("lorasp")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("lorasp")
    formats.group_thousands()
    _apply_theme()
    application.styleHints().colorSchemeChanged.connect(lambda: QTimer.singleShot(0, _apply_theme))
    application.focusWindowChanged.connect(keep_on_screen)
    application.focusChanged.connect(_plain_dialog_buttons)
    # Painting calls into Python hundreds of times, and each call waits this long for a check or a recovery copy.
    sys.setswitchinterval(SWITCH_SECONDS)
    window = MainWindow(engine)
    faults.catch_errors(window)
    _collect_garbage_on_a_timer(window)
    window.show()
    return window


def _apply_theme() -> None:
    theme.apply(preferences.read("theme", "system"))


def _plain_dialog_buttons() -> None:
    """Remove the dated pictures that Qt puts on OK and Cancel on Linux.

    A style sheet could do that, but would freeze the palettes.
    """
    if isinstance(dialog := QApplication.activeWindow(), QDialog):
        for box in dialog.findChildren(QDialogButtonBox):
            for button in box.buttons():
                button.setIcon(QIcon())


def _collect_garbage_on_a_timer(window: MainWindow) -> None:
    """Collect garbage in the window's thread only.

    Python would collect in whichever thread is busy, but Qt's objects may be deleted in no other.
    """

    def collect() -> None:
        counts = gc.get_count()
        if counts[0] > gc.get_threshold()[0]:
            gc.collect(2 if counts[2] >= 10 and not window.context.is_busy else 1)

    gc.disable()
    gc.freeze()
    timer = QTimer(window)
    timer.timeout.connect(collect)
    timer.start(COLLECT_MS)


def _open_first(window: MainWindow, warming: Warming, options: argparse.Namespace) -> None:
    if options.close_when_done:
        _close_when_done(window, warming)
    elif window.filing.offer_recovery():
        return
    is_open = window.filing.open(options.file) if options.file else False
    if options.example:
        is_open = window.filing.open_example(options.example)
    if is_open and options.run:
        window.run()


def _open_when_free(window: MainWindow, name: str) -> None:
    """Open a file once no dialog is open, since a dialog belongs to the document that would be replaced."""
    if QApplication.activeModalWidget() is not None:
        QTimer.singleShot(RETRY_MS, window, lambda: _open_when_free(window, name))
    elif window.windows:
        window.windows[-1].filing.open(Path(name))


def _close_when_done(window: MainWindow, warming: Warming) -> None:
    from lorasp.studies.findings import Findings
    from lorasp.studies.summary import summary_of

    def look() -> None:
        if not warming.is_under_way and not window.context.is_busy:
            result = window.context.document.result
            if isinstance(result, Result):
                print(summary_of(Findings(result)).headline, flush=True)
            window.show_document(None)
            QApplication.exit(0 if result is not None else 1)

    timer = QTimer(window)
    timer.timeout.connect(look)
    timer.start(100)
