"""Compiling on several cores, ahead of the calculation that needs the kernels.

Helper processes scout a rehearsal, a tiny calculation that needs the same kernels, and share out what they find.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import time
import warnings
from collections.abc import Callable, Iterator
from multiprocessing.process import BaseProcess
from typing import TYPE_CHECKING, TypeAlias

from numba.core import event

from lorasp.runtime.jit import Interruption, on_compiling
from lorasp.runtime.numba_parts import COMPILING
from lorasp.runtime.processes import core_count, deaf_to_interrupts, follow_parent
from lorasp.runtime.running import POLL_SECONDS, Stop

if TYPE_CHECKING:
    from lorasp.runtime.scout import Call

Rehearsal: TypeAlias = Callable[..., object]  # It must pickle, and run without arguments.

MOST_HELPERS = 4  # Each takes some 300 MB, and kernels wait for those that they call, so more would stand idle.

_helpers: dict[Rehearsal, list[BaseProcess]] = {}


def load_kernels(rehearsal: Rehearsal, stop: Stop) -> None:
    """Load a rehearsal's kernels. Helpers compile the missing ones, and go on with that after a stop."""
    if rehearsal not in _helpers:
        with contextlib.suppress(Interruption), on_compiling(_interrupt):
            rehearsal(stop=stop)
            return
        _helpers[rehearsal] = _started(rehearsal, core_count())
    with event.trigger_event(COMPILING):
        while any(helper.is_alive() for helper in _helpers[rehearsal]):
            if stop():
                return
            time.sleep(POLL_SECONDS)
    rehearsal(stop=stop)


@contextlib.contextmanager
def helped_by(rehearsal: Rehearsal) -> Iterator[None]:
    """Start helpers on the rehearsal's kernels as soon as the calculation within meets one that is not compiled."""
    helpers: list[BaseProcess] = []

    def start(_is_compiling: bool) -> None:
        if not helpers:
            helpers.extend(_started(rehearsal, core_count() - 1))

    try:
        with on_compiling(start):
            yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.join()


def _interrupt(is_compiling: bool) -> None:
    if is_compiling:
        raise Interruption


def _started(rehearsal: Rehearsal, count: int) -> list[BaseProcess]:
    helpers: list[BaseProcess] = []
    with contextlib.suppress(OSError), deaf_to_interrupts():  # Without helpers, the caller compiles.
        for _ in range(min(count, MOST_HELPERS)):
            helper = multiprocessing.get_context("spawn").Process(target=_help, args=(rehearsal,), daemon=True)
            helper.start()
            helpers.append(helper)
    return helpers


def _help(rehearsal: Rehearsal) -> None:
    from lorasp.runtime.scout import Scout  # Without Numba's private parts there is no scout, and no helper starts.

    follow_parent()
    warnings.simplefilter("ignore")  # NumPy warns of overflows that compiled code passes over.
    tried: set[Call] = set()
    while pending := {call: callees for call, callees in Scout().missing(rehearsal).items() if call not in tried}:
        tried |= pending.keys()
        while pending:
            ready = (call for call, callees in pending.items() if not callees & pending.keys())
            if done := next(filter(_is_dealt_with, ready), None):
                del pending[done]
            else:
                time.sleep(POLL_SECONDS)


def _is_dealt_with(call: Call) -> bool:
    try:
        return call[0].compile_unless_claimed(call[1])
    except Exception:  # Types that only plain Python passes; or a fault, which the real calculation will report.
        return True
