"""Adding, duplicating, deleting and sorting rows, in any kind of document."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import Values, set_cells, with_values
from lorasp.case.editing.modes import refuse_misplaced
from lorasp.case.editing.references import (
    FreshIds,
    T,
    has_ids,
    is_tree,
    redirected,
    referrers,
    rows_naming,
    with_rows,
)
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.fields import Tables
from lorasp.case.problems import refusal
from lorasp.case.subjects import Subject


def add_rows(document: T, table: str, entries: Sequence[Values], at: int | None = None) -> T:
    """Insert rows before the index `at`, or last. A row without an id gets one; a repeated id raises InputError."""
    described, rows = document.schema.table(table), document.rows(table)
    if has_ids(described):
        taken = {row.id for row in rows}
        for name in filter(None, (values.get("id") for values in entries)):
            if name in taken:
                raise refusal(f"Two rows would have the id '{name}'.", "Give each row an id of its own.")
            taken.add(name)
        fresh, first = FreshIds((), taken), f"{described.label.removesuffix('s')} 1"
        entries = [values if values.get("id") else {**values, "id": fresh.like(first)} for values in entries]
    blank = described.row_type()
    at = len(rows) if at is None else at
    return with_rows(document, table, (*rows[:at], *(with_values(blank, values) for values in entries), *rows[at:]))


def with_descendants(document: Tables, table: str, indexes: Collection[int]) -> list[int]:
    """Return these rows and, in a tree, all below them, in the order of the table."""
    chosen = set(indexes)
    if is_tree(document.schema.table(table)):
        tree = shared_tree(document.rows(table))
        chosen.update(row for index in indexes for row in tree.subtree(index))
    return sorted(chosen)


def delete_rows(document: T, table: str, indexes: Collection[int]) -> T:
    """Delete rows, their descendants, and the rows of other tables that name them."""
    rows, gone = document.rows(table), set(with_descendants(document, table, indexes))
    kept = [row for index, row in enumerate(rows) if index not in gone]
    document = with_rows(document, table, kept)
    if not has_ids(document.schema.table(table)):
        return document
    lost = {rows[index].id for index in gone} - {row.id for row in kept} - {""}
    for other, attributes in referrers(document, table):
        others = list(document.rows(other))
        if not (naming := rows_naming(document.rows(other), attributes, lost)):
            continue
        if _stands_alone(document, other):
            for index in naming:
                others[index] = with_values(
                    others[index], {name: None for name in attributes if getattr(others[index], name) in lost}
                )
            document = with_rows(document, other, others)
        else:
            document = delete_rows(document, other, naming)
    return document


def without_subject(document: T, subject: str) -> T:
    """Delete a subject's rows, and clear its cells."""
    if subject == Subject.MODES:
        document = _without_modes(document)
    for table in (document.schema.settings, *document.schema.tables):
        if table.subject == subject:
            document = with_rows(document, table.name, ())
        elif cleared := {field.attribute: None for field in table.fields if field.subject == subject}:
            document = set_cells(document, table.name, dict.fromkeys(range(len(document.rows(table.name))), cleared))
    return document


def _without_modes(document: T) -> T:
    """Delete the modes, and give the parts under them to their LRUs.

    With only its cell cleared, a mode would pass for a part.
    """
    rows = document.rows("components")
    lrus = {row.id: row.parent for row in rows if row.mode and row.parent}
    parts = {index: {"parent": lrus[row.parent]} for index, row in enumerate(rows) if row.parent in lrus}
    modes = [index for index, row in enumerate(rows) if row.mode and row.parent]
    return delete_rows(set_cells(document, "components", parts), "components", modes)


def _stands_alone(document: Tables, table: str) -> bool:
    """Tell whether the table's rows mean something without the rows they name."""
    return table == document.schema.settings.name or has_ids(document.schema.table(table))


def duplicate_rows(document: T, table: str, indexes: Collection[int]) -> tuple[T, list[int]]:
    """Copy rows with their descendants and all that names them. Also returns where the copies of `indexes` are."""
    rows, chosen = document.rows(table), with_descendants(document, table, indexes)
    copies = [rows[index] for index in chosen]
    if has_ids(document.schema.table(table)):
        fresh = FreshIds(rows)
        names = [fresh.like(row.id) for row in copies]
        new_ids = {row.id: name for row, name in zip(copies, names, strict=True) if row.id}
        inward = dict(referrers(document, table)).get(table, [])
        copies = [replace(redirected(row, inward, new_ids), id=name) for row, name in zip(copies, names, strict=True)]
        document = copy_dependants(document, table, [new_ids])
    at, asked = chosen[-1] + 1, set(indexes)
    places = [at + number for number, index in enumerate(chosen) if index in asked]
    refuse_misplaced(document, doubled := with_rows(document, table, (*rows[:at], *copies, *rows[at:])))
    return doubled, places


def copy_dependants(document: T, table: str, copies: Sequence[Mapping[str, str]]) -> T:
    """For each mapping from originals to copies, give the copies the rows that other tables have on the originals."""
    for other, attributes in referrers(document, table):
        rows = document.rows(other)
        if not _stands_alone(document, other) and (naming := rows_naming(rows, attributes, copies[0])):
            added = (redirected(rows[index], attributes, new_ids) for new_ids in copies for index in naming)
            document = with_rows(document, other, (*rows, *added))
    return document


def sort_rows(document: T, table: str, value_at: Callable[[int], Any], *, descending: bool = False) -> T:
    """Order the rows by a value for each index, blanks last. In a tree this orders the children of each parent."""
    rows = document.rows(table)
    values = {index: value_at(index) for index in range(len(rows))}
    filled = [index for index, value in values.items() if value not in (None, "")]
    blank = [index for index, value in values.items() if value in (None, "")]
    order = [*sorted(filled, key=lambda index: natural_order(values[index]), reverse=descending), *blank]
    return document if order == list(values) else with_rows(document, table, (rows[index] for index in order))


def natural_order(value: Any) -> tuple[int, Any]:
    """Return a sort key that puts numbers before text, and 'C2' before 'C10'."""
    if isinstance(value, int | float):
        return 0, value
    return 1, re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), str(value).casefold())
