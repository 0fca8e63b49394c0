"""Setting aside the rows that are no items: totals, repeated headers, and links that are not in force."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections.abc import Sequence
from dataclasses import replace

from lorasp.files.grids.sheet import Cell, is_empty, is_number, text_of
from lorasp.files.grids.values import is_total
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import SAMPLE, Column, Roles
from lorasp.importing.layout.table import SourceTable

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FIRST_DAY = datetime.date(1899, 12, 30)  # Of Excel's day numbers.


def item_rows(table: SourceTable, roles: Roles, findings: Findings) -> list[int]:
    """The table's rows that remain. The others are entered in the findings."""
    today, kept, header = datetime.date.today(), [], _header(table)
    is_dated = "valid_to" in roles or "valid_from" in roles
    for row, number in enumerate(table.rows):
        cells = table.sheet.rows[number]
        if _is_header(cells, header):
            findings.left_out[number] = "the header again"
        elif row and is_total(cells, loosely=True) and _is_only_a_total(table, roles, row):
            findings.left_out[number] = "a total"
        elif _is_filler(cells):
            findings.left_out[number] = "nothing but zeros"
        elif is_dated and (reason := _out_of_force(roles, row, today, findings)):
            findings.left_out[number] = reason
        else:
            kept.append(row)
    _check_widths(table, findings)
    return kept


def telling_rows(table: SourceTable) -> SourceTable:
    """The first rows, without those that are plainly no items and so would blur what the columns show."""
    header, lines = _header(table), [table.sheet.rows[number] for number in table.rows[: 2 * SAMPLE]]
    while len(lines) > 1 and len(table.columns) > 2 and sum(not is_empty(cell) for cell in lines[-1]) == 1:
        lines.pop()  # Notes.
    kept = [
        row
        for row, cells in enumerate(lines)
        if not (_is_header(cells, header) or is_total(cells) or _is_filler(cells))
    ]
    kept = kept or [0]
    return replace(table, rows=[table.rows[row] for row in kept], columns=[c.only(kept) for c in table.columns])


def _header(table: SourceTable) -> dict[int, str]:
    cells = table.sheet.rows[table.header_rows[-1]] if table.header_rows else ()
    return {at: text for at, cell in enumerate(cells) if (text := text_of(cell).strip().casefold())}


def _is_header(cells: Sequence[Cell], header: dict[int, str]) -> bool:
    matches = 0
    for at, text in header.items():
        if at < len(cells) and text_of(cells[at]).strip().casefold() != text:
            return False
        matches += at < len(cells)
    return matches > 1


def _is_filler(cells: Sequence[Cell]) -> bool:
    for cell in cells:
        if cell and text_of(cell).strip("0.,- €$£"):
            return False
    return any("0" in text_of(cell) for cell in cells)


def _is_only_a_total(table: SourceTable, roles: Roles, row: int) -> bool:
    """A "Total pressure sensor" has a level, a number or a quantity of its own."""
    anchors = [
        column.labels[row]
        for role in ("level", "outline", "lcn", "parent", "id", "part_number")
        for column in roles.get(role, ())
        if not _is_the_sum(column, row)
    ]
    if any(label and not is_total([label], loosely=True) for label in anchors):
        return False
    if is_total(table.sheet.rows[table.rows[row]]):
        return True
    counts = [column.labels[row] for column in roles.get("quantity", ())]
    placed = [column.labels[row] for role in ("level", "outline", "lcn") for column in roles.get(role, ())]
    return (len(placed) == 1 and not placed[0]) or (bool(counts) and not counts[0])


def _is_the_sum(column: Column, row: int) -> bool:
    """Totals rows sum what makes no sense to sum too, such as levels."""
    if row < len(column.cells) - 1 or not is_number(last := column.cells[row]):
        return False
    return text_of(last) == text_of(sum(cell for cell in column.cells[:row] if type(cell) in (int, float))) and row > 2


def _out_of_force(roles: Roles, row: int, today: datetime.date, findings: Findings) -> str | None:
    for role, reason in (("valid_to", "expired"), ("valid_from", "not yet in force")):
        for column in roles.get(role, ()):
            if column.labels[row].strip("0-./: "):
                days = _dates(column.cells[row])
                verdicts = {day < today if role == "valid_to" else day > today for day in days}
                if verdicts == {True}:
                    return f"{reason} by {column.header}"
                if verdicts != {False} and role == "valid_to":
                    message = f"It is not clear whether '{column.labels[row]:.40}' has passed, so the row is kept."
                    findings.warn(column.place(row), message, "Write the date as 2024-12-31.", kind="unclear dates")
    return None


def _dates(cell: Cell) -> list[datetime.date]:
    """Every date that the cell can mean; with the year alone known, that year's first and last day."""
    if isinstance(cell, datetime.datetime):
        return [cell.date()] if cell.year > 1900 else [datetime.date.max, datetime.date.min]
    text = re.sub(r"[T ]\s*\d+:\d.*", "", text_of(cell).strip()[:60]).lower()
    if re.fullmatch(r"\d{5}(\.\d*)?", text):
        return [_FIRST_DAY + datetime.timedelta(days=int(text[:5]))]
    parts = [text[:4], text[4:6], text[6:]] if re.fullmatch(r"\d{8}", text) else re.findall(r"\d+|[a-z]+", text)
    numbers = [int(part) for part in parts if part.isdecimal()]
    months = [_MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in _MONTHS]
    readings = []
    if len(numbers) == 3:
        a, b, c = numbers
        readings = [(a, b, c)] if a > 31 else [(c, b, a), (c, a, b)]
    elif len(numbers) == 2 and months:
        day, year = numbers[::-1] if numbers[0] > 31 else numbers
        readings = [(year, months[0], day)]
    elif years := [number for number in numbers if 1900 < number <= 9999]:
        readings = [(years[0], 1, 1), (years[0], 12, 31)]
    dates = []
    for year, month, day in readings:
        with contextlib.suppress(ValueError, OverflowError):
            dates.append(datetime.date(year + 2000 * (year < 100), month, day))
    return dates


def _check_widths(table: SourceTable, findings: Findings) -> None:
    """In a text file, a separator inside a value that has no quotation marks shifts all cells after it."""
    sheet = table.sheet
    if not sheet.separator or not table.header_rows:
        return
    width = max(len(sheet.rows[row]) for row in table.header_rows)
    for number in table.rows:
        if number not in findings.left_out and not all(map(is_empty, sheet.rows[number][width:])):
            message = (
                f"The row has {len(sheet.rows[number])} cells and the header {width}, so its values may have shifted."
            )
            remedy = f"Put quotation marks round values that hold a {sheet.separator!r}, or add the missing header."
            findings.ask(sheet.place(number), message, remedy)
