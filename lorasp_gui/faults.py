"""The log, and the handler of every error that the window's own code does not catch."""

from __future__ import annotations

import contextlib
import faulthandler
import logging
import os
import sys
import threading
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler

from lorasp.runtime import folders
from lorasp_gui.no_window import library_advice, refuse_window
from lorasp_gui.window import MainWindow

MOST_LOG_BYTES = 1_000_000

_log = logging.getLogger("lorasp_gui")


def start_log() -> None:
    """Start logging to a file. Without a writable folder the program still starts, and logs to the terminal."""
    with contextlib.suppress(OSError):
        path = folders.log_file()
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=MOST_LOG_BYTES, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        _log.addHandler(handler)
        faulthandler.enable(os.open(path.with_name("crash.log"), os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666))
    qInstallMessageHandler(_log_qt_message)


def catch_errors(window: MainWindow) -> None:
    """Show each uncaught exception in a dialog, and carry on."""

    def show(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        # It is shown later, since this may be the middle of a paint event.
        QTimer.singleShot(0, window, lambda: _show(window, error))

    sys.excepthook = show
    threading.excepthook = lambda fault: _log.error("Unexpected error in a thread", exc_info=fault.exc_value)


def _show(window: MainWindow, error: BaseException) -> None:
    try:
        (window.windows or [window])[-1].show_error("", error)
    except Exception:  # This error must not come back to the hook.
        _log.exception("This error could not be shown: %r", error)


def _log_qt_message(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
    _log.warning("Qt: %s", message)
    if kind == QtMsgType.QtFatalMsg and "platform plugin" in message:  # Qt would abort, blaming the wrong library.
        os._exit(refuse_window(f"The display cannot be reached or used. {library_advice()}"))
