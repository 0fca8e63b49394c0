"""Keeping a large run answerable, although single steps of it take seconds and cannot be interrupted."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from lorasp.optimise.run import Clock
from lorasp.results.result import Progress, Result
from lorasp.results.transcript import Transcript
from lorasp.runtime.running import POLL_SECONDS, Stop
from lorasp.runtime.stopwatch import working_seconds

GRACE_SECONDS = 0.5  # For the run to end by itself, within the second that Stop may take.


def watched(
    solve: Callable[[Stop, Callable[[Progress], None]], Result],
    transcript: Transcript,
    clock: Clock,
    on_progress: Callable[[Progress], None],
) -> Result:
    """Solve on another thread, and pass its news on from this one.

    If it is slow to heed the clock, the result is what it has reported so far, and it is left to wind down unheard.
    """
    news: queue.SimpleQueue[Progress | Result | Exception] = queue.SimpleQueue()
    stopping, since = threading.Event(), None

    def work() -> None:
        try:
            news.put(solve(stopping.is_set, news.put))
        except Exception as error:
            news.put(error)

    on_progress(Progress(message="Checking the case"))
    threading.Thread(target=work, daemon=True).start()
    try:
        while True:
            try:
                item = news.get(timeout=POLL_SECONDS)
            except queue.Empty:
                item = None
            if isinstance(item, Exception):
                raise item
            if isinstance(item, Result):
                return item
            if item:
                transcript.add(item)
                on_progress(item)
            if clock() and clock.ending:
                since = since or time.monotonic()
                if clock.ending == "stopped":  # It keeps the time limit by a clock of its own.
                    stopping.set()
                if time.monotonic() - since > GRACE_SECONDS and (result := transcript.result(clock.ending)):
                    return replace(result, seconds=working_seconds() - clock.started)
    finally:
        stopping.set()
