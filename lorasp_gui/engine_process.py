"""The process in which calculations run. It imports no Qt, and never outlives the window."""

from __future__ import annotations

import contextlib
import pickle
import queue
import threading
import traceback
from collections.abc import Callable
from functools import partial
from typing import Any

from lorasp.case.problems import InputError, UnreachableTargetError
from lorasp_gui import process_group

STOP = b"stop"  # Any other message from the window is a pickled call.


class EngineError(RuntimeError):
    """A fault of ours inside the engine process. The text is its traceback."""


def serve(connection: Any) -> None:
    """Answer each call with any number of ("progress", report), then ("finished", value) or ("failed", error).

    ("compiling", True) and ("compiling", False) come round the making of kernels.
    """
    process_group.lead()
    calls: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, calls), daemon=True).start()
    sending = threading.Lock()

    def send(kind: str, value: object) -> None:
        message = pickle.dumps((kind, value))
        with sending, contextlib.suppress(OSError):  # The window has gone, and the listener is ending us.
            connection.send_bytes(message)

    from lorasp.runtime.jit import on_compiling  # The window imports this module, and Numba is slow to import.

    with on_compiling(partial(send, "compiling")):
        while True:
            _answer(*calls.get(), send)


def _answer(call: bytes, stopping: threading.Event, send: Callable[[str, object], None]) -> None:
    try:
        function, args, kwargs = pickle.loads(call)
        send("finished", function(*args, stop=stopping.is_set, on_progress=partial(send, "progress"), **kwargs))
    except (InputError, UnreachableTargetError) as error:
        send("failed", error)
    except Exception:
        send("failed", EngineError(traceback.format_exc()))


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
    process_group.end_our_own()  # The pipe closes however the window ends.
