"""Turns the values that are entered in a grid's cells into an edited document."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from lorasp.case.editing.cells import GUESSED, Values, set_cells
from lorasp.case.editing.rows import add_rows
from lorasp.case.problems import refusal
from lorasp_gui.editors import values
from lorasp_gui.editors.formulas import factor_of
from lorasp_gui.editors.grid.columns import Column, OwnColumn
from lorasp_gui.editors.grid.model import GridModel

Entries: TypeAlias = Mapping[int, Mapping[int, Any]]  # Values by position and column number.


def with_entries(grid: GridModel, entries: Entries, *, keeps_guesses: bool = False) -> Any:
    """Return the content with these values entered; positions past the last row make new rows. Raises InputError."""
    by_column: dict[Column, dict[int, Any]] = {}
    in_new_rows: dict[Column, dict[int, Any]] = {}
    added: list[Values] = []
    for position in sorted(entries):
        cells: dict[str, Any] = {}
        for number, value in entries[position].items():
            column = grid.columns[number]
            if isinstance(column, OwnColumn):
                grid.kept_empty.add(column.field.attribute)
            if position < len(grid.shown) and column.is_editable:
                by_column.setdefault(column, {})[grid.shown[position]] = value
            elif column.is_stored:
                cells.update(column.cells(value))
        if any(value is not None for value in cells.values()):
            for number, value in entries[position].items():
                in_new_rows.setdefault(grid.columns[number], {})[len(grid.rows) + len(added)] = value
            added.append({**grid.new_row(), **cells})
    if grid.edits_parts_once:
        _spread(grid, by_column)
    changes: dict[int, dict[str, Any]] = {}
    for column, written in by_column.items():
        for index, value in written.items() if column.is_stored else ():
            changes.setdefault(index, {}).update(column.cells(value))
            if keeps_guesses and column.is_guess(grid.rows[index]):
                changes[index][GUESSED] = grid.rows[index].guessed
    content = set_cells(grid.content, grid.table.name, changes)
    if added:
        content = add_rows(content, grid.table.name, added)
    for column, written in (*by_column.items(), *in_new_rows.items()):
        content = column.write(content, written)
    return content


def _spread(grid: GridModel, by_column: dict[Column, dict[int, Any]]) -> None:
    """Add the other positions of common parts. A row that gets another part number is no longer one of them."""
    numbers = next((written for column, written in by_column.items() if column.name == "part_number"), {})
    leaving = {index for index, number in numbers.items() if number != grid.rows[index].part_number}
    for column, written in by_column.items():
        following = grid.other_positions([index for index in written if index not in leaving], column)
        written.update({index: written[leader] for index, leader in following.items() if index not in written})


def scaled_entries(grid: GridModel, cells: Mapping[int, Collection[int]], change: str) -> Entries:
    """Return the entries for a change such as +5%, or raise a refusal.

    Derived values go on following what they derive from, unless nothing else is highlighted.
    """
    numeric = [number for number in set().union(*cells.values()) if grid.columns[number].field.is_numeric]
    factors = {number: factor_of(grid.columns[number].field, change, values.decimal_mark()) for number in numeric}
    for with_derived in (False, True):
        entries: dict[int, dict[int, Any]] = {}
        for position, numbers in cells.items():
            index = grid.shown[position]
            has_price = any(grid.columns[number].name == "price" for number in numbers)
            for number in factors.keys() & numbers:
                column, value = grid.columns[number], grid.value(position, number)
                if value is None and (with_derived or not column.field.derived):
                    value = column.fallback(index)
                if value and not (has_price and isinstance(value, str)):  # A share of the price would rise twice.
                    entries.setdefault(position, {})[number] = column.scaled(value, factors[number])
        if entries:
            return entries
    raise refusal(f"There is no number here for {change.strip():.20} to change.", "Type the value itself.")
