"""A table of figures as plain data, which the window, the terminal, the report and the exports each show their way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from lorasp.results.number_formats import Digits, has_cents, percent, plain_digits

# A share and an availability are fractions, shown as percentages.
ColumnKind: TypeAlias = Literal["text", "flag", "count", "number", "money", "share", "availability"]
_DECIMALS = {"number": 3, "share": 1, "availability": 2}


@dataclass(frozen=True, slots=True)
class Column:
    """The heading of a column, and how its cells are written."""

    label: str
    kind: ColumnKind = "text"
    unit: str = ""
    summed: bool = False  # A total under this column makes sense.
    help: str = ""
    places: int | None = None  # The number of decimals, where the kind's usual number does not suit.
    formula: str = ""  # A workbook's formula for a cell, with the labels of the row's other columns in braces.
    usual: Any = None  # The column is left out if it holds nothing but this value.
    is_detail: bool = False  # The column is left out where room is short.

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def is_numeric(self) -> bool:
        return self.kind not in ("text", "flag")

    @property
    def decimals(self) -> int:
        return _DECIMALS.get(self.kind, 0) if self.places is None else self.places

    def shown(self, value: Any, digits: Digits = plain_digits) -> str:
        """Write a cell's value as people read it, without the unit."""
        if value is None or isinstance(value, str):
            return value or ""
        if self.kind == "flag":
            return "yes" if value else "no"
        if self.kind == "availability" and 0.9999 < value < 1:
            return percent(value, digits)
        if self.kind in ("share", "availability"):
            return f"{digits(100 * value, self.decimals)}%"
        if self.kind == "money" and self.places is None and has_cents(value):
            return digits(value, 2)
        return digits(value, self.decimals) if self.is_numeric else str(value)


@dataclass(frozen=True, slots=True)
class DataTable:
    """A titled table whose cells are texts, numbers, flags or None.

    A summary has a single row, and reads best through `upright`.
    """

    title: str
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Any]]
    note: str = ""

    @property
    def totals(self) -> tuple[Any, ...] | None:
        """Return a last line with the sums of the summed columns, if there are any.

        A column with a blank has no total.
        """
        if not self.rows or not any(column.summed for column in self.columns):
            return None
        sums = [
            sum(values) if column.summed and None not in values else None
            for column, values in zip(self.columns, zip(*self.rows, strict=True), strict=True)
        ]
        return ("Total", *sums[1:])

    def with_header(self) -> list[Sequence[Any]]:
        """Return the rows under a line of headers, as `csv_export` takes them."""
        return [[column.header for column in self.columns], *self.rows]


def without_blank_columns(table: DataTable) -> DataTable:
    """Drop the columns that are blank or hold only their usual value.

    Many cases give no names, part numbers or identical sites.
    """
    return _keeping(table, range(len(table.columns)))


def upright(table: DataTable, digits: Digits = plain_digits) -> DataTable:
    """Turn a table of one row into a table with a line for each figure and its unit."""
    cells = zip(table.columns, table.rows[0], strict=True)
    lines = [(column.label, f"{column.shown(value, digits)} {column.unit}".strip()) for column, value in cells]
    return DataTable(table.title, (Column("Figure"), Column("Value")), lines)


def in_brief(table: DataTable) -> DataTable:
    """Drop the detail columns and the blank ones, so that the table fits a portrait page or a terminal."""
    return _keeping(table, (n for n, column in enumerate(table.columns) if not column.is_detail))


def _keeping(table: DataTable, wanted: Iterable[int]) -> DataTable:
    def says_something(n: int) -> bool:
        idle = (None, table.columns[n].usual)
        return not table.rows or any(row[n] not in idle for row in table.rows)

    kept = list(filter(says_something, wanted))
    if len(kept) == len(table.columns):
        return table
    rows = [tuple([row[n] for n in kept]) for row in table.rows]
    return replace(table, columns=tuple(table.columns[n] for n in kept), rows=rows)


def money(label: str, currency: str | None, **details: Any) -> Column:
    return Column(label, "money", currency or "", **details)


def yearly(label: str, currency: str | None, **details: Any) -> Column:
    return Column(label, "money", f"{currency}/year" if currency else "per year", **details)
