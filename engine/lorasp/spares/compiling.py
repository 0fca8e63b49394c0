"""The one way our hot loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Compile with Numba on first use, and keep the machine code on disk.

    Numba notices a change to the function's own file only: after editing a kernel that others call, delete
    the `__pycache__` folders.
    """
    return cast(Function, numba.njit(**_OPTIONS)(function))


def compiled_in_place(function: Function) -> Function:
    """For a kernel that allocates nothing. Counting references to its arrays would take most of its time."""
    return cast(Function, numba.njit(**_OPTIONS, _nrt=False)(function))
