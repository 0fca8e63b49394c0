"""A sheet and its cells. Rows and columns count from 0."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from lorasp.case.problems import InputError, refusal

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # These are Excel's own limits.
MOST_CELLS = 20_000_000


@dataclass(frozen=True, slots=True)
class Formatted:
    """A number whose format says more than its value: 20%, 00123, € 5 or 12 h."""

    value: int | float
    unit: str = ""  # With "%" the value stays a fraction.
    digits: int = 0  # The number is shown with leading zeros up to this many digits.


@dataclass(frozen=True, slots=True)
class Fault:
    """A cell that has no usable value."""

    text: str
    message: str
    remedy: str


# A cell is text, a number, a flag, a date or time, a duration, Formatted, Fault, or None for a blank.
Cell: TypeAlias = Any


@dataclass(slots=True)
class Sheet:
    name: str
    rows: list[Sequence[Cell]] = field(default_factory=list)  # The rows may differ in length.
    hidden: bool = False
    separator: str = ""  # Only a text file has one.
    encoding: str = ""  # This names a text file's encoding, if it had to be guessed.
    indents: dict[tuple[int, int], int] = field(default_factory=dict)
    groups: dict[int, int] = field(default_factory=dict)  # The outline level of grouped rows.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # Top, left, bottom and right, inclusive.
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)  # Cells of which some text is struck through.
    starts: list[int] = field(default_factory=list)  # The first row of each sheet, if several were joined.
    size: int = 0  # The number of cells, blank ones included.

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if column < len(cells) else None

    def put(self, row: int, column: int, cell: Cell) -> None:
        if not (0 <= row < MOST_ROWS and 0 <= column < MOST_COLUMNS):
            raise too_large(self.name)
        if row >= len(self.rows):
            self.rows.extend([()] * (row + 1 - len(self.rows)))
        cells = self.rows[row]
        if not isinstance(cells, list):
            cells = self.rows[row] = []
        if (missing := column + 1 - len(cells)) > 0:
            cells.extend([None] * missing)
            self.size += missing
            if self.size > MOST_CELLS:
                raise too_large(self.name)
        cells[column] = cell

    def place(self, row: int, column: int | None = None) -> str:
        """Names a cell or a row for a message, such as "Parts!C7" or "Parts, row 7"."""
        return f"{self.name}, row {row + 1}" if column is None else f"{self.name}!{column_letters(column)}{row + 1}"


def too_large(source: str) -> InputError:
    message = f"The sheet is larger than {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells."
    return refusal(message, "Save only the table that is needed.", source=source)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def error_cell(code: str) -> Fault:
    return Fault(code, f"The cell holds the error {code}.", "Correct the formula, or clear the cell.")


def uncalculated(formula: str) -> Fault:
    remedy = "Open the file in Excel or LibreOffice, recalculate and save it."
    return Fault(f"={formula}", "The formula has no stored result.", remedy)


def is_empty(cell: Cell) -> bool:
    return cell is None or (type(cell) is str and not cell.strip())


def is_number(cell: Cell) -> bool:
    return type(cell) in (int, float, Formatted)


def text_of(cell: Cell) -> str:
    """The cell as a person would retype it: 2.0 is "2", and a part number keeps the zeros that it shows."""
    if type(cell) is str:
        return cell
    if isinstance(cell, Formatted):
        if cell.unit == "%":
            return f"{100 * cell.value:.12g}%"
        return f"{text_of(cell.value).zfill(cell.digits)} {cell.unit}".strip()
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.text if isinstance(cell, Fault) else "" if cell is None else str(cell)


def plain_value(cell: Cell) -> Any:
    """The cell as a value of one of the user's own columns, which is text, a number or a flag."""
    if isinstance(cell, Formatted) and not cell.digits:
        return cell.value
    return cell if type(cell) in (str, int, float, bool) else text_of(cell)
