"""Finding out which kernels a calculation needs, before any is compiled.

Numba learns that only on the way, one kernel at a time. A scout runs the missing kernels as plain Python, which shows
each with the types of its arguments. Nothing else is taken from that run: at worst, time is lost.
"""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numba import typeof
from numba.core import types
from numba.core.dispatcher import OmittedArg

from lorasp.runtime.interpreter import plain, with_attributes
from lorasp.runtime.jit import Interruption
from lorasp.runtime.kernel import Kernel

Call: TypeAlias = tuple[Kernel, tuple[types.Type, ...]]

SCOUTING_SECONDS = 0.7  # Then the kernels met so far are compiled, which takes the next scout further.


class Scout:
    """Goes through a rehearsal once, and notes the kernels that are missing."""

    def __init__(self) -> None:
        self._callees: dict[Call, set[Call]] = {}  # Only those that ended before it, so that there is no circle.
        self._turns: dict[Call, tuple[int, int]] = {}
        self._types: dict[int, tuple[object, types.Type]] = {}  # By id; holding the object keeps that its own.
        self._calls_from_python = 0
        self._thread = threading.local()
        self._deadline = 0.0

    def missing(self, rehearsal: Callable[[], object]) -> dict[Call, set[Call]]:
        """Return each missing kernel with those that it calls, the most urgent first.

        Under one call from Python the last come first, as the real calculation starts at the other end.
        """
        # Numba asks this method what to call, where it has no machine code.
        Kernel._compile_for_args = lambda kernel, *arguments: self._stand_in(kernel, arguments)
        with contextlib.suppress(Interruption, Exception):  # Plain Python also raises where compiled code does not.
            rehearsal()
        del Kernel._compile_for_args
        return {call: self._callees[call] for call in sorted(self._turns, key=self._turns.__getitem__)}

    def _stand_in(self, kernel: Kernel, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        kinds = tuple(map(self._type_of, arguments))
        if (kernel, kinds) not in self._callees and kernel.is_at_hand(kinds):
            return kernel.compile(kinds)
        self._deadline = self._deadline or time.process_time() + SCOUTING_SECONDS
        if time.process_time() > self._deadline:
            raise Interruption
        return partial(self._interpret, (kernel, kinds))

    def _interpret(self, call: Call, *arguments: Any) -> Any:
        siblings = getattr(self._thread, "callees", None)
        if siblings is None:
            self._calls_from_python += 1
            arguments = with_attributes(arguments)
        else:
            siblings.add(call)
        self._thread.callees = callees = set[Call]()
        try:
            given = (value.value if isinstance(value, OmittedArg) else value for value in arguments)
            return call[0].py_func(*map(plain, given))
        finally:
            self._thread.callees = siblings
            self._callees.setdefault(call, callees & self._callees.keys())
            self._turns.setdefault(call, (self._calls_from_python, -len(self._turns)))

    def _type_of(self, value: Any) -> types.Type:
        """Return a value's Numba type. Those of records are kept, since they take long to work out and recur."""
        if isinstance(value, OmittedArg):
            return types.Omitted(value.value)
        if not isinstance(value, tuple | np.void):
            return typeof(value)
        holder = value.dtype if isinstance(value, np.void) else value
        if id(holder) not in self._types:
            self._types[id(holder)] = holder, typeof(value)
        return self._types[id(holder)][1]
