"""A document to and from plain dictionaries, as they stand in a `.lorasp` file."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from lorasp._version import __version__
from lorasp.case.field_checks import has_kind
from lorasp.case.fields import Field, Kind, Row, Table, Tables, fields_of
from lorasp.case.problems import InputError, Problem, refusal
from lorasp.files.kinds import KINDS, check_document

WANTED = {
    Kind.TEXT: "text in quotes",
    Kind.CHOICE: "text in quotes",
    Kind.NUMBER: "a number, without quotes or unit",
    Kind.WHOLE: "a whole number, without quotes",
    Kind.FLAG: "true or false",
}


def to_mapping(document: Tables) -> dict[str, Any]:
    schema = document.schema
    mapping: dict[str, Any] = {"format": schema.format, "version": schema.version}
    mapping[schema.settings.name] = row_to_mapping(document.rows(schema.settings.name)[0])
    for table in schema.tables:
        if rows := document.rows(table.name):
            mapping[table.name] = [row_to_mapping(row) for row in rows]
    return mapping | {name: value for name, value in document.extra.items() if name not in mapping}


def row_to_mapping(row: Row) -> dict[str, Any]:
    mapping = {
        field.name: value
        for attribute, field in fields_of(type(row)).items()
        if (value := getattr(row, attribute)) is not None and value != ""
    }
    return {**mapping, **row.extra, **mapping}


def kind_of(format_name: Any, version: Any, source: str) -> type[Tables]:
    """The class of document that a file's format and version announce. A newer version is refused by name."""
    for kind in KINDS:
        if format_name == kind.schema.format:
            break
    else:
        names = " or ".join(f'"{kind.schema.format}"' for kind in KINDS)
        remedy = f'A LORASP file has "format": {names}. Bring in other files with Import.'
        raise refusal("This is not a LORASP file.", remedy, source=source)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise refusal("The format version is missing or no number.", 'Add "version": 1.', source=source)
    if version > kind.schema.version:
        raise refusal(
            f"This is a {kind.schema.format} file of version {version}, from a newer LORASP; "
            f"LORASP {__version__} reads up to version {kind.schema.version}.",
            "Update LORASP to open it.",
            source=source,
        )
    return kind


def from_mapping(mapping: Any, source: str = "") -> Tables:
    """Raises InputError if a value cannot be stored, and then lists the document's other errors too."""
    mapping = mapping if isinstance(mapping, Mapping) else {}
    kind = kind_of(mapping.get("format"), mapping.get("version"), source)
    schema = kind.schema
    problems: list[Problem] = []
    settings = mapping.get(schema.settings.name)
    contents: dict[str, Any] = {
        schema.settings.name: _rows(schema.settings, [{} if settings is None else settings], problems)[0]
    }
    for table in schema.tables:
        entries = mapping.get(table.name)
        if entries is not None and not isinstance(entries, list):
            problems.append(Problem(table=table.name, message="This is no list.", remedy="Put its rows in [ ]."))
        contents[table.name] = _rows(table, entries if isinstance(entries, list) else [], problems)
    extra = {name: value for name, value in mapping.items() if name not in ("format", "version", *contents)}
    document = kind(**contents, extra=extra)
    if problems:
        told = {(problem.table, problem.row, problem.field) for problem in problems}
        others = (problem for problem in check_document(document) if problem.is_error)
        raise InputError([*problems, *(p for p in others if (p.table, p.row, p.field) not in told)])
    return document


def _rows(table: Table, entries: list[Any], problems: list[Problem]) -> tuple[Row, ...]:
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
        rows.append(table.row_type(**values, extra=extra))
    return tuple(rows)


def _stored(field: Field, value: Any) -> Any:
    """The value as a row holds it, or None if it is blank or does not fit."""
    if field.kind is Kind.TEXT and type(value) is int:
        return str(value)
    if value == "" or not has_kind(field, value) or (field.is_numeric and not math.isfinite(value)):
        return None
    return int(value) if field.kind is Kind.WHOLE and value == int(value) else value
