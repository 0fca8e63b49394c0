"""Remembering the columns, units and form that the user chose, for the next file with the same headers."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.problems import InputError
from lorasp.files.disk import write_bytes
from lorasp.importing.choices import FORMS, Choices
from lorasp.importing.roles import ROLES, UNITS
from lorasp.runtime.folders import import_mappings_file

MOST_REMEMBERED = 200


def remember(headers: Sequence[str], choices: Choices) -> None:
    """Store the choices for these headers, or forget them if they say nothing. A failure to write is passed over."""
    store, entries = import_mappings_file(), _entries()
    entries.pop(_signature(headers), None)
    if choices.columns or choices.units or choices.form:
        entry = {"columns": dict(choices.columns), "units": dict(choices.units), "form": choices.form}
        entries[_signature(headers)] = entry
    with contextlib.suppress(OSError, InputError):
        store.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(store, json.dumps(dict(list(entries.items())[-MOST_REMEMBERED:])).encode())


def recalled(headers: Sequence[str], choices: Choices) -> Choices | None:
    """Return the choices, with what was remembered wherever they say nothing; None if these headers are new."""
    try:
        entry = _entries()[_signature(headers)]
        named = {header.casefold() for chosen in choices.columns.values() for header in chosen}
        columns = {role: tuple(map(str, chosen)) for role, chosen in entry["columns"].items() if role in ROLES}
        columns = {role: chosen for role, chosen in columns.items() if named.isdisjoint(map(str.casefold, chosen))}
        # A unit belongs to its column, so it does not carry over to one that is chosen anew.
        units = {role: unit for role, unit in entry["units"].items() if unit in UNITS[role]}
        units = {role: unit for role, unit in units.items() if role not in choices.columns}
        form = entry["form"] if entry["form"] in FORMS else None
    except (KeyError, TypeError, AttributeError):
        return None
    columns, units = {**columns, **choices.columns}, {**units, **choices.units}
    return replace(choices, columns=columns, units=units, form=choices.form or form)


def _signature(headers: Sequence[str]) -> str:
    return "\n".join(sorted(header.casefold() for header in headers))


def _entries() -> dict[str, Any]:
    try:
        return dict(json.loads(import_mappings_file().read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
