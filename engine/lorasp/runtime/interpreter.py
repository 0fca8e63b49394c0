"""Running a kernel as plain Python, with values that behave as they do in compiled code."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import numpy as np

_thread = threading.local()


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a kernel's function to run as plain Python, for a debugger or a measure of coverage."""

    @wraps(function)
    def kernel(*arguments: Any, **keywords: Any) -> Any:
        if getattr(_thread, "is_in_kernel", False):
            return function(*map(plain, arguments), **keywords)
        _thread.is_in_kernel = True
        try:
            with np.errstate(all="ignore"):  # Compiled code passes over overflows too.
                named = {name: with_attributes(value) for name, value in keywords.items()}
                return function(*with_attributes(arguments), **named)
        finally:
            _thread.is_in_kernel = False

    kernel.py_func = function  # type: ignore[attr-defined]
    return kernel


def plain(value: Any) -> Any:
    """Turn NumPy's integers and flags into Python's, since kernels subtract comparisons and NumPy refuses to."""
    return value.item() if type(value) in (np.int64, np.bool_) else value


def with_attributes(value: Any) -> Any:
    """Return views of records and their arrays, also within tuples, that have their fields as attributes."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(with_attributes, value))
    if isinstance(value, np.ndarray | np.void) and value.dtype.fields:
        return value.view(_as_records(value.dtype))
    return plain(value)


@cache
def _as_records(kind: np.dtype[Any]) -> np.dtype[Any]:
    """Return a record type that, unlike np.record, prefers a field such as `mean` to the method of that name."""

    def attribute(name: str) -> property:
        return property(lambda record: plain(record[name]), lambda record, value: record.__setitem__(name, value))

    return np.dtype((type("Record", (np.void,), {name: attribute(name) for name in kind.names or ()}), kind))
