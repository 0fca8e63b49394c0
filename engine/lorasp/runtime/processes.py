"""What all our extra processes need: how many to start, and ending with the process that started them."""

from __future__ import annotations

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """Block Ctrl-C, which reaches all processes of a terminal, so that those started here leave it to us."""
    if sys.platform == "win32":
        ignore_interrupts = ctypes.WinDLL("kernel32").SetConsoleCtrlHandler
        ignore_interrupts(None, True)
        try:
            yield
        finally:
            ignore_interrupts(None, False)
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def follow_parent() -> None:
    """Have a new process leave Ctrl-C to its parent, and end when the parent does, however that happens."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
