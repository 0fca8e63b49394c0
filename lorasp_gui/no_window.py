"""The message that the window cannot open. This module imports no Qt."""

from __future__ import annotations

import ctypes
import sys

NO_WINDOW = 2  # The exit status, as for bad input.
WITHOUT_WINDOW = "To work without a window, use 'lorasp solve CASE'; 'lorasp --help' lists the commands."


def library_advice() -> str:
    if sys.platform == "linux":
        return "'python3 packaging/run.py' names the missing system libraries. See docs/reference/installation.md."
    return "Install LORASP again, as docs/install.md says."


def refuse_window(reason: str) -> int:
    if sys.platform == "win32" and sys.stderr is None:  # The program was started without a console.
        ctypes.windll.user32.MessageBoxW(None, f"{reason}\n{WITHOUT_WINDOW}", "LORASP", 0)
    else:
        print(f"error: {reason}\n{WITHOUT_WINDOW}", file=sys.stderr, flush=True)
    return NO_WINDOW
