"""A digest of everything that a kernel's machine code depends on.

Numba builds the kernels that a kernel calls, and the values of its globals, into its code, yet checks only the
kernel's own file for changes. We follow the bytecode instead. Paths, line numbers, comments, docstrings and the rest
of a module do not count, so every copy of the same kernel has the same digest. Only the body of a
`numba.extending.overload` cannot be reached this way, so write none.
"""

from __future__ import annotations

import dis
import hashlib
from collections import defaultdict
from collections.abc import Iterable
from enum import EnumMeta
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types
from numba.core.dispatcher import Dispatcher

_LIBRARIES = ("builtins", "math", "numba", "numpy")  # Their versions stand for their contents.

# A global that changes while the program runs may live on in compiled code, so its earlier values keep counting.
_descriptions: defaultdict[FunctionType, set[str]] = defaultdict(set)


def fingerprint(kernel: Dispatcher, arguments: Iterable[types.Type], setting: str) -> str:
    """Return the digest of a kernel for these types of arguments. `setting` names the compiler and the processor."""
    reached: list[FunctionType] = []
    lines = [setting, _described((kernel, *arguments), reached)]
    for function in reached:  # Grows as we go.
        _descriptions[function].add(_function_described(function, reached))
        lines += sorted(_descriptions[function])
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:32]


def _function_described(function: FunctionType, reached: list[FunctionType]) -> str:
    instructions, paths = _read(function.__code__)
    values = [function.__defaults__, *(cell.cell_contents for cell in function.__closure__ or ())]
    for name, *attributes in paths:
        value = function.__globals__.get(name)
        while attributes and isinstance(value, ModuleType) and not _is_of_library(value.__name__):
            value = getattr(value, attributes.pop(0), None)
        values.append(value)
    return instructions + _described(tuple(values), reached)


@cache
def _read(code: CodeType) -> tuple[str, list[list[str]]]:
    """Return a digest of the instructions, and each global that they load with the attributes that they take of it."""
    steps: list[object] = [code.co_argcount, code.co_varnames, code.co_exceptiontable]
    paths: list[list[str]] = []
    path: list[str] = []
    for instruction in dis.get_instructions(code):
        name = instruction.opname
        operand = code.co_consts[instruction.arg or 0] if instruction.opcode in dis.hasconst else instruction.argval
        if isinstance(operand, CodeType):
            operand, inner_paths = _read(operand)
            paths += inner_paths
        if name == "LOAD_GLOBAL":
            paths.append(path := [operand])
        elif name in ("LOAD_ATTR", "LOAD_METHOD"):
            path.append(operand)
        elif name != "EXTENDED_ARG":
            path = []
        steps.append((name, operand))
    return hashlib.sha256(repr(steps).encode()).hexdigest(), paths


def _described(value: Any, reached: list[FunctionType]) -> str:
    """Describe a global's value or an argument's type as text, and add the functions in it to `reached`."""
    parts: Iterable[object]
    if isinstance(value, Dispatcher):
        parts = value.py_func, sorted(value.targetoptions.items()), value.locals
    elif isinstance(value, FunctionType) and not _is_of_library(value.__module__):
        if value not in reached:
            reached.append(value)
        parts = value.__module__, value.__qualname__
    elif type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__"):  # An intrinsic or a ufunc.
        parts = type(value), value.__wrapped__
    elif isinstance(value, types.Type):  # Its name leaves out the fields of named tuples.
        parts = value.name, *(getattr(value, part, None) for part in ("instance_class", "types", "dtype"))
    elif isinstance(value, tuple):
        parts = type(value), *value
    elif isinstance(value, np.ndarray):
        parts = value.dtype, value.shape, value.strides, hashlib.sha256(value.tobytes()).hexdigest()
    elif isinstance(value, EnumMeta):
        parts = repr(value), dict(value.__members__)
    elif isinstance(value, type) and issubclass(value, tuple):
        parts = repr(value), getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    elif isinstance(value, ModuleType | FunctionType):
        parts = getattr(value, "__module__", None), value.__name__
    else:
        return repr(value)
    return f"({', '.join(_described(part, reached) for part in parts)})"


def _is_of_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
