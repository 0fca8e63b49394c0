"""The one way our hot loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile with Numba on first use, and keep the machine code on disk.

    Numba notices a change to the function's own file only: after editing a kernel that others call, delete
    the `__pycache__` folders.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
