"""The process in which calculations run. It imports no Qt, and never outlives the window."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Any

from lorasp.case.problems import InputError, UnreachableTargetError

STOP = b"stop"  # Any other message from the window is a pickled call.


class EngineError(RuntimeError):
    """A fault of ours inside the engine process. The text is its traceback."""


def serve(connection: Any) -> None:
    """Answer each call with any number of ("progress", report), then ("finished", value) or ("failed", error)."""
    if sys.platform != "win32":
        os.setsid()  # Worker processes join this group, and so end together with us.
    calls: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, calls), daemon=True).start()
    sending = threading.Lock()

    def send(kind: str, value: object) -> None:
        message = pickle.dumps((kind, value))
        with sending, contextlib.suppress(OSError):  # The window has gone, and the listener is ending us.
            connection.send_bytes(message)

    _report_compiling(send)
    while True:
        call, stopping = calls.get()
        try:
            function, args, kwargs = pickle.loads(call)
            value = function(*args, stop=stopping.is_set, on_progress=lambda report: send("progress", report), **kwargs)
            send("finished", value)
        except (InputError, UnreachableTargetError) as error:
            send("failed", error)
        except Exception:
            send("failed", EngineError(traceback.format_exc()))


def _report_compiling(send: Callable[[str, object], None]) -> None:
    """Send ("compiling", True) and ("compiling", False) round each kernel that is not on disk yet."""
    from numba.core import event

    class Listener(event.Listener):
        depth = 0  # A kernel compiles those that it calls.

        def on_start(self, _event: object) -> None:
            self.depth += 1
            if self.depth == 1:
                send("compiling", True)

        def on_end(self, _event: object) -> None:
            self.depth -= 1
            if self.depth == 0:
                send("compiling", False)

    event.register("numba:compile", Listener())


def _listen(connection: Any, calls: queue.SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    stopping = threading.Event()
    with contextlib.suppress(EOFError, OSError):
        while True:
            message = connection.recv_bytes()
            if message == STOP:
                stopping.set()
            else:
                stopping = threading.Event()
                calls.put((message, stopping))
    end_with_workers(os.getpid())  # The pipe closes however the window ends.


def end_with_workers(process_id: int) -> None:
    """Kill an engine process and all that it started."""
    if sys.platform == "win32":
        command = ["taskkill", "/F", "/T", "/PID", str(process_id)]
        subprocess.run(command, capture_output=True, check=False, creationflags=subprocess.CREATE_NO_WINDOW)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process_id, signal.SIGKILL)
