"""Dataclasses and named tuples to and from what strict JSON can hold, guided by their annotations."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from lorasp.case.fields import Tables
from lorasp.case.problems import UNSAVED
from lorasp.files.mappings import from_mapping, to_mapping


def plain(value: Any) -> Any:
    """The value in a form that strict JSON can hold.

    A record becomes an object, a tuple a list, and a mapping whose keys are not text a list of pairs. JSON has no NaN
    or infinity, so these become null.
    """
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, tuple | list):
        if hasattr(value, "_fields"):
            return {name: plain(getattr(value, name)) for name in _hints(type(value))}
        return list(map(plain, value))
    if isinstance(value, Mapping):
        has_names = all(isinstance(name, str) for name in value)
        return {name: plain(item) for name, item in value.items()} if has_names else plain(list(value.items()))
    if isinstance(value, Tables):
        return to_mapping(dataclasses.replace(value, extra={}))
    if dataclasses.is_dataclass(value):
        return plain_fields(value)
    return plain(value.item())  # What is left is one of NumPy's numbers.


def plain_fields(record: Any, *, without: tuple[str, ...] = ()) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(record) if UNSAVED not in field.metadata)
    return {name: plain(getattr(record, name)) for name in names if name not in without}


def restored(kind: Any, value: Any, **given: Any) -> Any:
    """The value of this kind that `plain` turned into `value`.

    The `given` fields of a record are taken as they are. Raises ValueError where the value has another shape.
    """
    if kind is float and (value is None or type(value) in (int, float)):
        return math.nan if value is None else float(value)
    if type(value) is kind:
        return value
    if kind is date and isinstance(value, str):
        return date.fromisoformat(value)
    if origin := get_origin(kind):
        return _restored_generic(kind, origin, value)
    if isinstance(value, Mapping) and issubclass(kind, Tables):
        return restored(kind, from_mapping(value))
    if isinstance(value, Mapping) and (hints := _hints(kind)):
        found = {n: restored(hint, value[n]) for n, hint in hints.items() if n in value and n not in given}
        try:
            return kind(**found, **given)
        except TypeError as error:
            raise ValueError(f"a field of {kind.__name__} is missing") from error
    raise _misfit(kind, value)


def _restored_generic(kind: Any, origin: Any, value: Any) -> Any:
    """Restores an optional value, a literal, a tuple or a mapping."""
    arguments = get_args(kind)
    if origin in (Union, UnionType):
        return None if value is None else restored(next(item for item in arguments if item is not NoneType), value)
    if origin is Literal and value in arguments:
        return value
    if origin is tuple and isinstance(value, list):
        kinds = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
        return tuple(restored(item_kind, item) for item_kind, item in zip(kinds, value, strict=True))
    if origin in (dict, Mapping) and isinstance(value, dict | list):
        pairs = value.items() if isinstance(value, dict) else value
        return {restored(arguments[0], key): restored(arguments[1], item) for key, item in pairs}
    raise _misfit(kind, value)


def _misfit(kind: Any, value: Any) -> ValueError:
    return ValueError(f"{value!r:.40} is not of the kind {getattr(kind, '__name__', kind)}")


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)
