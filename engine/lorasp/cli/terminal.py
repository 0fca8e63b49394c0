"""What every command prints with. Answers go to standard output; progress, warnings and errors to standard error."""

from __future__ import annotations

import contextlib
import errno
import io
import json
import os
import re
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TextIO

from lorasp.case.phrases import and_more
from lorasp.case.problems import Problem
from lorasp.results.data_tables import DataTable

DONE, BAD_INPUT, UNREACHABLE, INTERRUPTED = 0, 2, 3, 130

lost_output: list[str] = []  # Why text did not reach a reader that was still waiting for it.

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+±]?\s?\d[\d.,]*(e[-+]?\d+)?\s?%?|-|")


def prepare_streams() -> None:
    """Has both streams write the characters that the terminal's encoding lacks as escapes."""
    lost_output.clear()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str = "") -> None:
    _write(sys.stdout, f"{printable(text)}\n")


def note(text: str) -> None:
    _write(sys.stderr, f"{printable(text)}\n")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"warning: {warning}")


def flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        _write(stream, "")


def printable(text: str) -> str:
    """The text with its control characters as codes, so that it cannot move the cursor or recolour the terminal."""
    return _CONTROLS.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def print_json(mapping: Any) -> None:
    """Prints one object of strict JSON in ASCII, so that it reads the same under every encoding."""
    _write(sys.stdout, json.dumps(mapping, allow_nan=False) + "\n")


def print_problems(problems: Iterable[Problem]) -> None:
    for problem in problems:
        note(f"{problem.severity}: {problem}")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, title: str = "", most: int = 0) -> None:
    """Prints a table after a blank line, with figures aligned right. Rows beyond `most` are only counted."""
    cells = [[" ".join(printable(cell).split("\n")) for cell in row] for row in rows]
    shown = cells[:most] if most else cells
    columns = list(zip(headers, *shown, strict=True))
    widths = [max(map(len, column)) for column in columns]
    aligners = [str.rjust if all(map(_FIGURE.fullmatch, column[1:])) else str.ljust for column in columns]
    lines = ["", title] if title else [""]
    for row in (headers, ["-" * width for width in widths], *shown):
        aligned = (align(cell, width) for align, cell, width in zip(aligners, row, widths, strict=True))
        lines.append(f"  {'  '.join(aligned)}".rstrip())
    if len(cells) > len(shown):
        lines.append(f"  {and_more(len(cells) - len(shown))}")
    say("\n".join(lines))


def print_data_table(table: DataTable, *, most: int = 0) -> None:
    """Prints a table without the columns that are blank throughout. A table without rows prints nothing."""
    kept = [
        (number, column)
        for number, column in enumerate(table.columns)
        if any(row[number] not in (None, "") for row in table.rows)
    ]
    units = [column.unit for _, column in kept if column.unit]
    shared = units[0] if len(set(units)) == 1 and len(units) > 2 else ""  # It then stands once, in the title.
    if kept:
        print_table(
            [column.label if shared else column.header for _, column in kept],
            ([column.shown(row[number]) for number, column in kept] for row in table.rows),
            title=f"{table.title} ({shared})" if shared else table.title,
            most=most,
        )


class Watch:
    """The `stop` and `on_progress` to hand to a calculation."""

    def __init__(self, bar: Any) -> None:
        self._bar, self.stopped = bar, False

    def stop(self) -> bool:
        return self.stopped

    def on_progress(self, report: Any) -> None:
        """Takes any report with a `message` and a `fraction`, which may be None."""
        if report.fraction is not None:
            self._bar.n = min(100, max(0, round(100 * report.fraction)))
        if report.message:
            self._bar.set_description_str(f"{' '.join(printable(report.message).split()):40.40}", refresh=False)
        self._bar.update(0)


@contextlib.contextmanager
def watching(title: str) -> Iterator[Watch]:
    """Shows a progress bar. The first Ctrl-C asks the calculation to stop; a second one leaves at once."""
    from tqdm import tqdm

    live = sys.stderr is not None and sys.stderr.isatty()
    bar = tqdm(
        total=100,
        desc=f"{title:40.40}",
        file=_ErrorStream(),
        bar_format="{desc} {percentage:3.0f}%|{bar:24}| {elapsed}",
        miniters=0,
        mininterval=0.1 if live else 5,  # A log file gets a line now and then.
        leave=False,
    )
    watch = Watch(bar)

    def interrupted(*_: object) -> None:
        if watch.stopped:
            raise KeyboardInterrupt
        watch.stopped = True

    with contextlib.ExitStack() as stack:
        stack.callback(bar.close)
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, interrupted))
        yield watch


class _ErrorStream:
    """Standard error as the progress bar sees it. It may be closed, and unless it is a terminal it gets whole lines."""

    @property
    def encoding(self) -> str:
        return getattr(sys.stderr, "encoding", None) or "ascii"

    def write(self, text: str) -> None:
        if sys.stderr is not None and sys.stderr.isatty():
            _write(sys.stderr, text)
        elif text.strip():
            _write(sys.stderr, f"{text.strip()}\n")

    def flush(self) -> None:
        return None


def _write(stream: TextIO | None, text: str) -> None:
    """Writes to a stream.

    A full disk, or a reader such as `head` that has left, ends the output but not the command.
    """
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL.
            lost_output.append(error.strerror or str(error))
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
