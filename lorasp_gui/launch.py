"""The `lorasp` program: opens the window, or hands over to the command line without importing Qt."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from lorasp_gui.no_window import library_advice, refuse_window
from lorasp_resources import EXAMPLES


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not wants_window(arguments):
        from lorasp.cli.main import main as command_line

        return command_line(arguments)
    options = window_parser().parse_args(arguments[1:] if arguments[:1] == ["gui"] else arguments)
    if not _has_display():
        return refuse_window("There is no display to open the window on.")
    try:
        from lorasp_gui.application import run_window
    except ImportError as error:
        return refuse_window(f"The window cannot start: {error}. {library_advice()}")
    return run_window(options)


def wants_window(arguments: Sequence[str]) -> bool:
    """Tell whether the arguments ask for the window.

    A file is told from a command by its ending, so that a mistyped command gets the command line's message.
    """
    return not arguments or arguments[0] == "gui" or (not arguments[0].startswith("-") and "." in arguments[0])


def _has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, variables))


def window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lorasp gui", description="Open the window.")
    what = parser.add_mutually_exclusive_group()
    files = "A case, a pooling study or a LORASP workbook. Any other spreadsheet goes to the import assistant."
    what.add_argument("file", nargs="?", type=Path, metavar="FILE", help=files)
    what.add_argument("--example", choices=[example.name for example in EXAMPLES], help="Open this example.")
    parser.add_argument("--run", action="store_true", help="Press Run once the case is open.")
    # For testing an installation: print the headline and close when the run and the warm-up are done.
    parser.add_argument("--close-when-done", action="store_true", help=argparse.SUPPRESS)
    return parser
