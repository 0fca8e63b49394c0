"""Reading our workbook, also after people have worked in it, and any workbook with our table and field names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.fields import Field, Row, Schema, Table, Tables
from lorasp.case.problems import InputError, Problem, refusal
from lorasp.files.disk import FilePath
from lorasp.files.grids.any_format import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet, text_of
from lorasp.files.kinds import KINDS
from lorasp.files.units import words_of
from lorasp.files.versions import field_names, kind_of, schema_of
from lorasp.files.workbook import hidden
from lorasp.files.workbook.headers import CARRIED, key_of, usual_fields
from lorasp.files.workbook.sheet_rows import SEARCHED_ROWS, SheetRows, header_row, matches_in


def read_workbook(path: FilePath) -> Tables:
    document = document_in(read_sheets(path, Meter()), str(path))
    if document is None:
        remedy = "Bring it in with Import, or with 'lorasp import'."
        raise refusal("This is not a LORASP workbook.", remedy, source=str(path))
    return document


def is_our_workbook(path: FilePath) -> bool:
    """Whether the file is to be opened rather than imported. It may still have faults."""
    try:
        return are_ours(read_sheets(path, Meter()))
    except InputError:
        return False


def are_ours(sheets: Sequence[Sheet], least_tables: int = 2) -> bool:
    """Whether the sheets include our hidden sheet, or else so many of our tables. One "Components" can be anyone's."""
    return bool(_marker(sheets)) or any(_likeness(kind.schema, sheets) >= least_tables for kind in KINDS)


def document_in(sheets: Sequence[Sheet], source: str) -> Tables | None:
    """The case or pooling study in these sheets, or None if the sheets are not ours."""
    if marker := _marker(sheets):
        entries = hidden.entries_of(marker)
        name, stated = (text_of(entries.get(key, [""])[0]).strip().lower() for key in ("format", "version"))
        version: float = int(stated[:9]) if stated.isdecimal() else 0
        kind, kept = kind_of(name, version, source), hidden.read_hidden(marker)
    elif are_ours(sheets, least_tables=1):
        kind, kept = max(KINDS, key=lambda kind: _likeness(kind.schema, sheets)), hidden.Hidden()
        version = _version_of_plain(kind, sheets, source)
    else:
        return None

    schema = schema_of(kind, version)
    if not (found := _sheets_of(schema, sheets)):
        raise refusal(f"The sheets of its {schema.noun} are missing.", "Go back to an earlier copy.", source=source)
    problems: list[Problem] = []
    settings, _ = _settings(schema, found, kept, problems)
    contents: dict[str, Any] = {schema.settings.name: settings}
    if (in_its_units := kind(**contents).schema) is not kind.schema:  # The settings choose the units of some columns.
        known = field_names(schema)
        schema = in_its_units.with_fields(lambda table: tuple(f for f in table.fields if (table.name, f.name) in known))
        found = _sheets_of(schema, sheets)
    for table in schema.tables:
        if table.name in found:
            contents[table.name] = SheetRows(found[table.name], table, kept, problems).rows()
    if problems:
        raise InputError(problems)
    return kind(**contents, extra=kept.extra)


def _marker(sheets: Sequence[Sheet]) -> Sheet | None:
    named = (sheet for sheet in sheets if sheet.name.strip().upper() == hidden.SHEET_NAME)
    return next((sheet for sheet in named if "format" in hidden.entries_of(sheet)), None)


def _settings(schema: Schema, found: dict[str, Sheet], kept: hidden.Hidden, problems: list[Problem]) -> tuple[Row, Any]:
    """The settings, and the format's version if lines "format" and "version" among them state it, or else None."""
    table = schema.settings
    if table.name not in found:
        return table.row_type(), None
    # These two lines are read under names of their own, since the user may have a setting called "version" too.
    headers = {"stated format": "format", "stated version": "version", **kept.own.get(table.name, {})}
    faults: list[Problem] = []
    row = SheetRows(found[table.name], table, replace(kept, own={table.name: headers}), faults).settings()
    own = dict(row.extra)
    if own.pop("stated format", None) != schema.format:
        return SheetRows(found[table.name], table, kept, problems).settings(), None
    problems += faults
    version = own.pop("stated version", None)
    return replace(row, extra=own), version


def _version_of_plain(kind: type[Tables], sheets: Sequence[Sheet], source: str) -> float:
    """The format version of a workbook that lacks the hidden sheet.

    Its settings may state the version. Otherwise it is the first, unless a header shows a later one.
    """
    schema, found = kind.schema, _sheets_of(kind.schema, sheets)
    if (stated := _settings(schema, found, hidden.Hidden(), [])[1]) is not None:
        kind_of(schema.format, stated, source)
        return float(stated)
    headers = {}  # Only headers of several words count, since "Duty" or "owned" may be anyone's column.
    for name, sheet in found.items():
        table = schema.table(name)
        top = header_row(sheet, table) or 0
        for cells in sheet.rows[:SEARCHED_ROWS] if table is schema.settings else sheet.rows[top : top + 1]:
            for at, match in matches_in(cells, table).items():
                if match.exact and len(words_of(text_of(cells[at]))) > 1:
                    headers[name, match.field.name] = text_of(cells[at])
    first, second = (field_names(schema_of(kind, version)) for version in (1, 2))
    # "Order quantity" may be anyone's too, and so may a name such as "min_fill_rate" among headers that are labels.
    are_names = any("_" in text for key, text in headers.items() if key in second)
    later = (text for key, text in headers.items() if key not in second and key[1] != "order_quantity")
    if any(are_names or "_" not in text for text in later):
        return schema.version
    return 2 if headers.keys() & (second - first) else 1


def _sheets_of(schema: Schema, sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """The sheet of each table that has one, by the table's name."""
    named = {key_of(sheet.name): sheet for sheet in reversed(sheets)}
    prefix = CARRIED if key_of(CARRIED + schema.settings.name) in named else ""
    found = {
        table.name: named[key]
        for table in (schema.settings, *schema.tables)
        for name in (table.label, table.name)
        if (key := key_of(prefix + name)) in named
    }
    for sheet in sheets:  # A sheet that was renamed still has all the headers that we always write.
        if not any(sheet is other for other in found.values()):
            headers = {table: _exact_headers(sheet, table) for table in schema.tables}
            if whole := [table for table in headers if headers[table].issuperset(usual_fields(schema, table))]:
                found.setdefault(max(whole, key=lambda table: len(headers[table])).name, sheet)
    return found


def _exact_headers(sheet: Sheet, table: Table) -> set[Field]:
    row = header_row(sheet, table)
    return set() if row is None else {m.field for m in matches_in(sheet.rows[row], table).values() if m.exact}


def _likeness(schema: Schema, sheets: Sequence[Sheet]) -> int:
    """How many tables have a sheet with their required headers, and mostly our headers."""
    found, count = _sheets_of(schema, sheets), 0
    for table in schema.tables:
        if table.name in found and (row := header_row(found[table.name], table)) is not None:
            cells = found[table.name].rows[row]
            exact = {match.field for match in matches_in(cells, table).values() if match.exact}
            mostly = len(found) > 1 or 2 * len(exact) > sum(cell is not None for cell in cells)
            count += mostly and all(field in exact for field in table.fields if field.required)
    return count
