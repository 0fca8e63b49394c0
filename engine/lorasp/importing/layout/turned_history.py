"""Turns a history with a column for each part and a row for each period the usual way round."""

from __future__ import annotations

import itertools

from lorasp.case.tables import Case
from lorasp.files.grids.periods import UNIT_WORDS, possible_stamp
from lorasp.files.grids.sheet import Sheet, column_letters, text_of
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import count_known, guessed_as
from lorasp.importing.layout.period_headers import FEWEST_NUMBERED, period_titles
from lorasp.importing.layout.stock_columns import known_keys
from lorasp.importing.layout.table import SourceTable, table_on
from lorasp.importing.roles import IDENTITY, PERIOD


class Turned(Sheet):
    """A sheet with rows and columns exchanged. It names places as the file has them."""

    def place(self, row: int, column: int | None = None) -> str:
        return f"{self.name}, column {column_letters(row)}" if column is None else Sheet.place(self, column, row)


def turned_if_needed(table: SourceTable, case: Case | None, findings: Findings) -> SourceTable:
    """Turn the table if its periods run downwards. The parts of a `case` show which way it runs."""
    if len(table.columns) < 2 or not table.header_rows or not ("parts" in findings.answers or _is_turned(table, case)):
        return table
    answers = {"columns": "Each column is a part, and counts as a row here", "rows": "Each row is a part"}
    message = f"The periods run down {table.columns[0].name.rpartition(', ')[2]}."
    if findings.choose("parts", table.sheet.name, message, answers, "columns") == "rows":
        return table
    sheet, top = table.sheet, table.header_rows.stop - 1
    rows = [cells if row >= top else () for row, cells in enumerate(sheet.rows)]  # Without the titles.
    lines = [list(line) for line in itertools.zip_longest(*rows)]
    first = next((c for c in table.columns[:2] if _has_periods(c.cells)), table.columns[0]).index
    for line in lines[: first + 1]:
        line[top] = None
    lines[first][top] = "Id"
    return table_on(Turned(sheet.name, list(lines), separator=sheet.separator), first + 1, ())


def _has_periods(cells: list[object]) -> bool:
    """Tell whether the cells are a series of periods. Years that repeat only head the months or weeks beside them."""
    titles = period_titles(cells)
    return 2 * len(set(titles.values())) > len(cells)


def _is_turned(table: SourceTable, case: Case | None) -> bool:
    first, *others = table.columns
    unknown = len(guessed_as(others, None, PERIOD))
    if case:
        known, top = known_keys(case, *IDENTITY), table.header_rows.stop - 1
        across = count_known((text_of(table.sheet.cell(top, column.index)).strip() for column in others), known)
        down = (count_known(column.labels, known) for column in table.columns[:3])
        is_likely = across > 0 and 2 * unknown > len(others) and (_names_periods(table) or across > max(down))
    else:
        is_likely = len(first.cells) >= FEWEST_NUMBERED and unknown == len(others) and _names_periods(table)
    is_figures = is_likely and all(column.is_numeric or not column.sample for column in others[1:10])
    return is_figures and any(_has_periods(column.cells) for column in table.columns[:2])


def _names_periods(table: SourceTable) -> bool:
    """Tell whether the first column is more than numbers, which could as well be those of parts."""
    first = table.columns[0]
    labels = [label for label in first.sample[:5] if possible_stamp(label)]
    return bool(labels) and (
        first.says(UNIT_WORDS) or first.is_dated or any(len(label) > 5 and not label.isdecimal() for label in labels)
    )
