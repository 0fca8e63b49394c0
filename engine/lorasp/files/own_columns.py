"""Turning a column of the user's own into the field of the same name, which a later release may have brought."""

from __future__ import annotations

from typing import Any

from lorasp.case.editing.cells import OWN, set_cells
from lorasp.case.editing.references import T
from lorasp.case.field_checks import has_kind
from lorasp.case.fields import Field, Table
from lorasp.files.field_text import parse_field
from lorasp.files.kinds import check_document
from lorasp.files.numbers import NumberError


def field_named(table: Table, name: str) -> Field | None:
    """The field with this name or label, if any. A row's key does not count, since it is filled in already."""
    for field in table.fields:
        if field.attribute not in table.key and _plain(name) in (_plain(field.name), _plain(field.label)):
            return field
    return None


def into_field(document: T, table: str, name: str, field: Field) -> tuple[T, dict[int, str]]:
    """Moves each value of the user's column into the field, if it fits there.

    The other values stay where they are. Returns the document, and by row index the reason why a value stayed.
    """
    fitting, misfits = {}, {}
    for index, row in enumerate(document.rows(table)):
        if name not in row.extra:
            continue
        try:
            value = _read(field, row.extra[name])
        except NumberError as error:
            misfits[index] = error.message
            continue
        if value in (None, ""):
            misfits[index] = f"'{row.extra[name]!s:.60}' is no value."
        elif getattr(row, field.attribute) not in (None, value):
            misfits[index] = f"{field.label} holds another value already."
        else:
            fitting[index] = {field.attribute: value, OWN + name: None}
    known = set(check_document(document))
    for problem in check_document(set_cells(document, table, fitting)):
        index = (problem.row or 0) - 1
        if problem.is_error and problem.table == table and index in fitting and problem not in known:
            misfits.setdefault(index, problem.message)
    moved = {index: cells for index, cells in fitting.items() if index not in misfits}
    return set_cells(document, table, moved), dict(sorted(misfits.items()))


def _read(field: Field, value: Any) -> Any:
    """The field's value for a cell of the user's column. As in a file, a bare share is a fraction."""
    return value if field.is_numeric and has_kind(field, value) else parse_field(field, str(value))


def _plain(name: str) -> str:
    return name.strip().casefold().replace("_", " ")
