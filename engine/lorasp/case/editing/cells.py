"""Changing cells, in any kind of document.

A column is known by its field's attribute. Any other name is one of the user's own columns, as is a name after
`OWN`, which a file of an earlier release may share with a field. None clears a cell.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import Any, TypeAlias

from lorasp.case.editing.references import T, follow_renames, has_ids, rows_naming, with_rows
from lorasp.case.fields import Row, Table, fields_of
from lorasp.case.problems import refusal
from lorasp.case.tables import PRICE_SHARES

Values: TypeAlias = Mapping[str, Any]

OWN = "extra."
GUESSED = "guessed"


def value_of(row: Row, column: str) -> Any:
    return getattr(row, column) if column in fields_of(type(row)) else row.extra.get(column.removeprefix(OWN))


def guessed_columns(row: Row) -> list[str]:
    text = getattr(row, GUESSED, None)
    return text.replace(",", " ").split() if text else []


def marks(columns: Iterable[str]) -> str | None:
    """Return the text of the Guessed field for a row with these guessed columns."""
    return ", ".join(dict.fromkeys(columns)) or None


def with_values(row: Any, values: Values) -> Any:
    """Return the row with these cells changed, or the very same row if they already hold these values."""
    fields = fields_of(type(row))
    changes: dict[str, Any] = {}
    for column, value in {**_displaced(row, values), **values}.items():
        if column in fields:
            stored = fields[column].blank if value is None else value
            if getattr(row, column) != stored:
                changes[column] = stored
        elif row.extra.get(own := column.removeprefix(OWN)) != value:
            extra = {**changes.get("extra", row.extra), own: value}
            changes["extra"] = {name: held for name, held in extra.items() if held is not None}
    return replace(row, **changes) if changes else row


def _displaced(row: Any, values: Values) -> dict[str, Any]:
    """Return the further changes that an entry brings.

    A cost and its share of the price take each other's place, and an entered value is no guess any more.
    """
    displaced: dict[str, Any] = {}
    for cost, share in PRICE_SHARES.items():
        if cost in values and getattr(row, share, None) is not None:
            displaced[share] = None
        if values.get(share) is not None and hasattr(row, share):
            displaced[cost] = None
    if guessed := guessed_columns(row):
        displaced[GUESSED] = marks(name for name in guessed if not values.keys() & {name, PRICE_SHARES.get(name)})
    return displaced


def set_cells(document: T, table: str, changes: Mapping[int, Values]) -> T:
    """Change cells by row index. References follow a changed id; a blank or repeated one raises InputError."""
    if has_ids(document.schema.table(table)) and (new_ids := _renames(document.rows(table), changes)):
        document = follow_renames(document, table, new_ids)
    before = document.rows(table)
    rows = list(before)
    for index, values in changes.items():
        rows[index] = with_values(rows[index], values)
    return document if all(rows[index] is before[index] for index in changes) else with_rows(document, table, rows)


def set_column(document: T, table: str, indexes: Iterable[int], column: str, value: Any) -> T:
    return set_cells(document, table, {index: {column: value} for index in indexes})


def _renames(rows: tuple[Any, ...], changes: Mapping[int, Values]) -> dict[str, str]:
    renamed = {
        index: values["id"]
        for index, values in changes.items()
        if "id" in values and (values["id"] or "") != rows[index].id
    }
    if not renamed:
        return {}
    uses = Counter(renamed.values())
    concerned = {*uses, *(rows[index].id for index in renamed)}
    kept = {rows[index].id for index in rows_naming(rows, ["id"], concerned) if index not in renamed}
    for index, name in renamed.items():
        if not name:
            raise refusal(f"'{rows[index].id}' cannot be left without an id.", "Type another id, or delete the row.")
        if name in kept or uses[name] > 1:
            raise refusal(f"Two rows would have the id '{name}'.", "Give each row an id of its own.")
    # Where two rows shared an id, the references stay with the one that keeps it.
    return {old: name for index, name in renamed.items() if (old := rows[index].id) and old not in kept}


def set_by_key(document: T, table: str, changes: Mapping[tuple[Any, ...], Values]) -> T:
    """Change the rows with these keys in a table of exceptions: add those missing, and drop those left empty."""
    described = document.schema.table(table)
    firsts = {key[0] for key in changes}
    before = document.rows(table)
    rows, waiting = [], dict(changes)
    for row in before:
        if getattr(row, described.key[0]) in firsts and (key := described.key_of(row)) in changes:
            waiting.pop(key, None)
            row = with_values(row, changes[key])
            if _is_bare(described, row):
                continue
        rows.append(row)
    for key, values in waiting.items():
        if any(value is not None for value in values.values()):
            rows.append(described.row_type(**dict(zip(described.key, key, strict=True)), **values))
    unchanged = len(rows) == len(before) and all(new is old for new, old in zip(rows, before, strict=True))
    return document if unchanged else with_rows(document, table, rows)


def _is_bare(table: Table, row: Row) -> bool:
    return not row.extra and all(getattr(row, name) is None for name in fields_of(type(row)) if name not in table.key)


def own_columns(rows: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(map(attrgetter("extra"), rows))))


def check_column_name(table: Table, name: str, own: Iterable[str]) -> None:
    """Raise InputError unless the name is free for a column of the user's own."""
    ours = (text for field in table.fields for text in (field.attribute, field.name, field.label))
    if not name or name.casefold() in {text.casefold() for text in (*ours, *own)}:
        raise refusal(f"There is already a column '{name}'." if name else "The name is blank.", "Choose another name.")


def rename_column(document: T, table: str, old: str, new: str | None) -> T:
    """Rename one of the user's own columns, or with None delete it."""
    rows = document.rows(table)
    if new is not None:
        check_column_name(document.schema.table(table), new, set(own_columns(rows)) - {old})

    def renamed(row: Row) -> Row:
        entries = ((new if name == old else name, value) for name, value in row.extra.items())
        return replace(row, extra={name: value for name, value in entries if name is not None})

    return with_rows(document, table, (renamed(row) if old in row.extra else row for row in rows))
