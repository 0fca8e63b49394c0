"""Reading our workbook, also after people have worked in it, and any workbook with our table and field names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.fields import Schema, Table, Tables
from lorasp.case.problems import InputError, Problem, refusal
from lorasp.files.disk import FilePath
from lorasp.files.grids.opening import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet, text_of
from lorasp.files.kinds import KINDS
from lorasp.files.mappings import kind_of
from lorasp.files.workbook import hidden
from lorasp.files.workbook.headers import CARRIED, key_of
from lorasp.files.workbook.sheet_rows import SheetRows, header_row, matches_in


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
    """They have our hidden sheet, or else so many tables under our names: one "Components" can be anyone's."""
    return bool(_marker(sheets)) or any(_likeness(kind.schema, sheets) >= least_tables for kind in KINDS)


def document_in(sheets: Sequence[Sheet], source: str) -> Tables | None:
    """None if the sheets are not ours."""
    if marker := _marker(sheets):
        entries = hidden.entries_of(marker)
        name, version = (text_of(entries.get(key, [""])[0]).strip().lower() for key in ("format", "version"))
        kind = kind_of(name, int(version[:9]) if version.isdecimal() else None, source)
        kept = hidden.read_hidden(marker)
    elif are_ours(sheets, least_tables=1):
        kind, kept = max(KINDS, key=lambda kind: _likeness(kind.schema, sheets)), hidden.Hidden()
    else:
        return None

    schema, found = kind.schema, _sheets_of(kind.schema, sheets)
    if not found:
        raise refusal(f"The sheets of its {schema.noun} are missing.", "Go back to an earlier copy.", source=source)
    problems: list[Problem] = []
    contents = {}
    for table in (schema.settings, *schema.tables):
        if table.name in found:
            reader = SheetRows(found[table.name], table, kept, problems)
            contents[table.name] = reader.settings() if table is schema.settings else reader.rows()
    if problems:
        raise InputError(problems)
    document = kind(**contents, extra=kept.extra)
    return _with_version_checked(document, source)


def _marker(sheets: Sequence[Sheet]) -> Sheet | None:
    named = (sheet for sheet in sheets if sheet.name.strip().upper() == hidden.SHEET_NAME)
    return next((sheet for sheet in named if "format" in hidden.entries_of(sheet)), None)


def _with_version_checked(document: Tables, source: str) -> Tables:
    """A plain workbook may give the format and version among its settings."""
    name = document.schema.settings.name
    settings = document.rows(name)[0]
    if settings.extra.get("format") != document.schema.format:
        return document
    kind_of(document.schema.format, settings.extra.get("version", 1), source)
    extra = {key: value for key, value in settings.extra.items() if key not in ("format", "version")}
    return replace(document, **{name: replace(settings, extra=extra)})


def _sheets_of(schema: Schema, sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    named = {key_of(sheet.name): sheet for sheet in reversed(sheets)}
    prefix = CARRIED if key_of(CARRIED + schema.settings.name) in named else ""
    found = {
        table.name: named[key]
        for table in (schema.settings, *schema.tables)
        for name in (table.label, table.name)
        if (key := key_of(prefix + name)) in named
    }
    for table in schema.tables:  # A sheet that was renamed still has all its headers.
        for sheet in sheets:
            is_free = table.name not in found and not any(sheet is other for other in found.values())
            if is_free and _exact_headers(sheet, table) == len(table.fields):
                found[table.name] = sheet
    return found


def _exact_headers(sheet: Sheet, table: Table) -> int:
    row = header_row(sheet, table)
    return 0 if row is None else len({m.field for m in matches_in(sheet.rows[row], table).values() if m.exact})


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
