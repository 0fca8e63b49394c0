"""A document to and from plain dictionaries, as they stand in a `.lorasp` file."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any

from lorasp.case.field_checks import has_kind
from lorasp.case.fields import Field, Kind, Row, Schema, Table, Tables
from lorasp.case.problems import InputError, Problem
from lorasp.files.kinds import check_document
from lorasp.files.versions import kind_of, schema_of

# From format version 2 on, the user's own columns and tables stand under this key if they have one of our names.
APART, _APART_SINCE = "extra", 2
WANTED = {
    Kind.TEXT: "text in quotes",
    Kind.CHOICE: "text in quotes",
    Kind.NUMBER: "a number, without quotes or unit",
    Kind.WHOLE: "a whole number, without quotes",
    Kind.FLAG: "true or false",
}


def to_mapping(document: Tables, paced: Callable[[Iterable[Any]], Iterable[Any]] = iter) -> dict[str, Any]:
    """The document as it stands in a file. The rows pass through `paced`, as in `json_text.render`."""
    schema = document.schema
    mapping: dict[str, Any] = {"format": schema.format, "version": schema.version}
    mapping[schema.settings.name] = _entries(schema, schema.settings, document.rows(schema.settings.name))[0]
    for table in schema.tables:
        if entries := _entries(schema, table, paced(document.rows(table.name))):
            mapping[table.name] = entries
    return _with_own(schema, mapping, document.extra, {*mapping, *(table.name for table in schema.tables)})


def _entries(schema: Schema, table: Table, rows: Iterable[Row]) -> list[dict[str, Any]]:
    attributes = {field.name: field.attribute for field in table.fields}

    def entered(row: Row) -> dict[str, Any]:
        values = ((name, getattr(row, attribute)) for name, attribute in attributes.items())
        return {name: value for name, value in values if value is not None and value != ""}

    return [_with_own(schema, entered(row), row.extra, attributes) for row in rows]


def _with_own(schema: Schema, entry: dict[str, Any], own: Mapping[str, Any], ours: Container[str]) -> dict[str, Any]:
    """Adds the user's own entries beside ours. Those that have one of our names go under the key APART."""
    for name, value in own.items():
        if schema.version >= _APART_SINCE and (name in ours or name == APART):
            entry.setdefault(APART, {})[name] = value
        else:
            entry.setdefault(name, value)
    return entry


def _gathered(schema: Schema, own: dict[str, Any]) -> dict[str, Any]:
    """The user's own entries, including those that stood under the key APART."""
    if schema.version >= _APART_SINCE and isinstance(own.get(APART), Mapping):
        own.update(own.pop(APART))
    return own


def from_mapping(mapping: Any, source: str = "") -> Tables:
    """The document that a file's mapping holds.

    Raises InputError if a value does not fit its field, and then lists the document's other errors too.
    """
    mapping = mapping if isinstance(mapping, Mapping) else {}
    kind = kind_of(mapping.get("format"), mapping.get("version"), source)
    schema = schema_of(kind, mapping["version"])
    problems: list[Problem] = []
    settings = mapping.get(schema.settings.name)
    contents: dict[str, Any] = {
        schema.settings.name: _rows(schema, schema.settings, [{} if settings is None else settings], problems)[0]
    }
    for table in schema.tables:
        entries = mapping.get(table.name)
        if entries is not None and not isinstance(entries, list):
            problems.append(Problem(table=table.name, message="This is no list.", remedy="Put its rows in [ ]."))
        contents[table.name] = _rows(schema, table, entries if isinstance(entries, list) else [], problems)
    extra = {name: value for name, value in mapping.items() if name not in ("format", "version", *contents)}
    document = kind(**contents, extra=_gathered(schema, extra))
    if problems:
        told = {(problem.table, problem.row, problem.field) for problem in problems}
        others = (problem for problem in check_document(document) if problem.is_error)
        raise InputError([*problems, *(p for p in others if (p.table, p.row, p.field) not in told)])
    return document


def _rows(schema: Schema, table: Table, entries: list[Any], problems: list[Problem]) -> tuple[Row, ...]:
    fields = {field.name: field for field in table.fields}
    rows = []
    for number, entry in enumerate(entries, start=1):
        row = None if table.name == "settings" else number
        if not isinstance(entry, Mapping):
            problems.append(Problem(table=table.name, row=row, message="This is no row.", remedy="Write it in { }."))
            entry = {}
        values, extra = {}, {}
        for name, value in entry.items():
            if value is None:
                continue
            if (field := fields.get(name)) is None:
                extra[name] = value
            elif (stored := _stored(field, value)) is not None:
                values[field.attribute] = stored
            elif value != "":
                problems.append(
                    Problem(
                        table=table.name,
                        row=row,
                        id=" / ".join(str(entry[key]) for key in table.key if key in entry),
                        field=name,
                        message=f"{value!r:.60} does not fit this field.",
                        remedy=f"Write {WANTED[field.kind]}.",
                    )
                )
        rows.append(table.row_type(**values, extra=_gathered(schema, extra)))
    return tuple(rows)


def _stored(field: Field, value: Any) -> Any:
    """The value as a row holds it, or None if it is blank or does not fit."""
    if field.kind is Kind.TEXT and type(value) is int:
        return str(value)
    if value == "" or not has_kind(field, value) or (field.is_numeric and not math.isfinite(value)):
        return None
    return int(value) if field.kind is Kind.WHOLE and value == int(value) else value
