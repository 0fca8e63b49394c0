"""The decorators that turn our hot loops into kernels, which Numba compiles just in time."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from lorasp.runtime.interpreter import interpreted
from lorasp.runtime.numba_parts import COMPILING, missing_parts

Function = TypeVar("Function", bound=Callable[..., Any])
Kind = TypeVar("Kind", bound=type)
Table = TypeVar("Table", NDArray[np.float64], NDArray[np.int64])

OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy"}


class Interruption(BaseException):
    """Leaves a calculation from within a kernel, past any handler."""


def compiled(function: Function) -> Function:
    """Compile with Numba on first use, and keep the machine code on disk."""
    return _kernel(function)


def compiled_in_place(function: Function) -> Function:
    """Compile a kernel that allocates nothing, without the reference counts that would take most of its time."""
    return _kernel(function, _nrt=False)


def compiled_lightly(function: Function) -> Function:
    """Compile in place and in half the time, for a kernel that spends its time in the kernels that it calls."""
    return _kernel(function, is_light=True, _nrt=False)


def compiled_apart(function: Function) -> Function:
    """Compile in place and never copy into a caller, for a large kernel whose many callers then compile sooner."""
    return _kernel(function, is_apart=True, _nrt=False)


def compiled_inline(function: Function) -> Function:
    """Compile in place and within each caller, for a short step of a hot loop to which a call would add much."""
    return _kernel(function, _nrt=False, forceinline=True)


def by_reference(kind: Kind) -> Kind:
    """Pass a named tuple of many arrays as one pointer. In-place kernels can read it, but not make or return it."""
    if not numba.config.DISABLE_JIT and _has_private_parts():
        from lorasp.runtime.references import register

        register(kind)
    return kind


def in_python(kernel: Function) -> Function:
    """Return a kernel's formula uncompiled, for whole arrays: NumPy is as quick, and compiling takes seconds."""
    return cast(Function, getattr(kernel, "py_func", kernel))


def _kernel(function: Function, *, is_light: bool = False, is_apart: bool = False, **tuning: object) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, interpreted(function))
    if not _has_private_parts():
        # Numba's own cache stays off: it would keep stale code after an edit to a kernel in another file.
        return cast(Function, numba.jit(**OPTIONS)(function))
    from lorasp.runtime.kernel import Kernel

    return cast(Function, Kernel(function, {**tuning, **OPTIONS, "no_cfunc_wrapper": True}, is_light, is_apart))


@cache
def _has_private_parts() -> bool:
    if missing := missing_parts():
        logging.getLogger(__name__).warning(
            "Numba %s lacks %s, so the solver is slower and is compiled at every start. "
            "Install LORASP again, to get a Numba that suits it.",
            *(numba.__version__, missing[0]),
        )
    return not missing


def on_compiling(tell: Callable[[bool], object]) -> AbstractContextManager[object]:
    """Within this context, call `tell` with True before a kernel that is not on disk is compiled, and False after."""

    class Listener(event.Listener):
        depth = 0  # A kernel compiles those that it calls.

        def on_start(self, _event: object) -> None:
            self.depth += 1
            if self.depth == 1:
                tell(True)

        def on_end(self, _event: object) -> None:
            self.depth -= 1
            if self.depth == 0:
                tell(False)

    return event.install_listener(COMPILING, Listener())


@compiled
def doubled(table: Table) -> Table:
    """Return a copy of a table with twice the rows. np.concatenate would take seconds to compile."""
    larger = np.empty((2 * len(table), table.shape[1]), dtype=table.dtype)
    for row in range(len(table)):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger
