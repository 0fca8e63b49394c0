"""The checks that follow from the field descriptions, for any kind of document."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any, Literal

from lorasp.case.fields import LARGEST_NUMBER, Field, Kind, Row, Table, Tables
from lorasp.case.phrases import figure
from lorasp.case.problems import Fix, Problem, refusal


def problem_at(
    document: Tables,
    table: str,
    index: int,
    field: str,
    message: str,
    remedy: str,
    severity: Literal["error", "warning"] = "error",
    *,
    fixes: tuple[Fix, ...] = (),
) -> Problem:
    """Make a problem in the row with this 0-based index."""
    described = document.schema.table(table)
    return Problem(
        table=table,
        row=None if described is document.schema.settings else index + 1,
        id=name_of(described, document.rows(table)[index]),
        field=field,
        message=message,
        remedy=remedy,
        severity=severity,
        fixes=fixes,
    )


def name_of(table: Table, row: Row) -> str:
    names = table.key or [item.attribute for item in table.fields if item.refers_to]
    return " / ".join(str(value) for name in names if (value := row.filled(name)))


def has_kind(field: Field, value: Any) -> bool:
    """Tell whether a value that is not blank is of the sort the field can store."""
    if field.is_numeric:
        return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    return isinstance(value, bool if field.kind is Kind.FLAG else str)


def check_range(field: Field, value: float | None) -> None:
    """Raise InputError if a number that was entered in a dialog is out of the field's range."""
    if value is not None and field.is_numeric and not field.in_range(value):
        raise refusal(f"{field.label} is out of range.", f"Enter a number that is {field.range_in_words}.")


def check_fields(document: Tables) -> Iterator[Problem]:
    """Check required cells, kinds, ranges, references, repeated keys and misspelt columns."""
    schema = document.schema
    ids = {table.name: {row.id for row in document.rows(table.name)} for table in schema.tables if table.key == ("id",)}
    for table in (schema.settings, *schema.tables):
        rows = document.rows(table.name)
        for field in table.fields:
            for index, row in enumerate(rows):
                value = getattr(row, field.attribute)
                if (value is not None or field.required) and (fault := _fault(field, value, ids)):
                    yield problem_at(document, table.name, index, field.name, *fault)
        yield from _repeated_keys(document, table)
        yield from _misspelt_columns(document, table)
    for name in document.extra:
        for meant in _close_names(name, [table.name for table in (schema.settings, *schema.tables)]):
            yield Problem(
                table=name,
                message="This table is kept as your own and plays no part in the calculation.",
                remedy=_remedy_for_own(name, meant),
                severity="warning",
            )


def _fault(field: Field, value: Any, ids: Mapping[str, set[str]]) -> tuple[str, str] | None:
    if value is None or value == "":
        return (f"{field.label} is blank.", "Fill it in, or delete the row.") if field.required else None
    if not has_kind(field, value):
        return f"{value!r} does not fit this field.", f"Enter a value of the kind: {field.kind.value}."
    if field.is_numeric:
        if not abs(value) <= LARGEST_NUMBER:
            return f"{value} is too large to calculate with.", "Check the value and its unit."
        if not field.in_range(value):
            return f"{field.written(value)} is out of range.", f"Enter a number that is {field.range_in_words}."
        if field.kind is Kind.WHOLE and value != int(value):
            return f"{figure(value, round(value))} is not a whole number.", "Round it."
    elif field.choices and value not in field.choices:
        return f"'{value}' is not one of the choices.", f"Choose from {', '.join(field.choices)}."
    elif field.refers_to and value not in ids[field.refers_to]:
        return f"There is no '{value}' among the {field.refers_to}.", "Add it there, or correct the id here."
    return None


def _repeated_keys(document: Tables, table: Table) -> Iterator[Problem]:
    if not table.key:
        return
    first: dict[tuple[Any, ...], int] = {}
    for index, row in enumerate(document.rows(table.name)):
        key = table.key_of(row)
        if "" not in key and first.setdefault(key, index) != index:
            message = f"Duplicate of row {first[key] + 1}: it has the same {', '.join(table.key)}."
            remedy = "Change one of the two rows, or delete it."
            yield problem_at(document, table.name, index, table.field(table.key[0]).name, message, remedy)


def _misspelt_columns(document: Tables, table: Table) -> Iterator[Problem]:
    rows: tuple[Row, ...] = document.rows(table.name)
    first: dict[str, int] = {}
    for index, row in enumerate(rows):
        for name in row.extra:
            first.setdefault(name, index)
    attributes = {field.name: field.attribute for field in table.fields}
    for name, index in first.items():
        for meant in _close_names(name, list(attributes)):
            if getattr(rows[index], attributes[meant]) is None:
                message = "This column is kept as your own and plays no part in the calculation."
                yield problem_at(document, table.name, index, name, message, _remedy_for_own(name, meant), "warning")


def _remedy_for_own(name: str, meant: str) -> str:
    if name.lower() == meant:
        return f"If you meant LORASP's '{meant}', move the values there, as the window offers. If not, rename it."
    return f"If you meant '{meant}', rename it."


def _close_names(name: str, known: list[str]) -> list[str]:
    return difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.85)
