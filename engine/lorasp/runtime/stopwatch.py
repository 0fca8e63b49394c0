"""A clock for calculations, which stands still while kernels are compiled or loaded from disk."""

from __future__ import annotations

import time

from numba.core import event

_compiling = event.TimingListener()
event.register("numba:compiler_lock", _compiling)


def working_seconds() -> float:
    """Return the clock's time, so that a first run gets as far within its time limit as any later one."""
    return time.perf_counter() - (float(_compiling.duration) if _compiling.done else 0.0)
