"""Values that were guessed, and stay marked until someone enters or confirms them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from lorasp.case.editing.cells import GUESSED, Values, guessed_columns, marks, set_cells
from lorasp.case.editing.references import T
from lorasp.case.fields import Field, Row, Table
from lorasp.case.tables import Case


class Guess(NamedTuple):
    table: Table
    id: str
    field: Field
    value: Any  # A cost that is a share of the price is given as the amount.


def guesses(case: Case) -> list[Guess]:
    """Return all values that are still to be confirmed, in the order of the tables."""
    return [
        Guess(table, row.id, field, row.filled(field.attribute))
        for table in case.schema.tables
        if any(field.attribute == GUESSED for field in table.fields)
        for row in filter(attrgetter(GUESSED), case.rows(table.name))
        for columns in [guessed_columns(row)]
        for field in table.fields
        if field.attribute in columns and row.filled(field.attribute) is not None
    ]


def as_guess(row: Row, column: str, values: Values) -> Values:
    """Return these values for the row, with the column marked as a guess."""
    return {**values, GUESSED: marks([*guessed_columns(row), column])}


def confirm(document: T, table: str, cells: Mapping[int, Collection[str]]) -> T:
    """Take the mark off these columns, by row index."""
    rows = document.rows(table)
    changes = {
        index: {GUESSED: marks(name for name in guessed if name not in columns)}
        for index, columns in cells.items()
        if (guessed := guessed_columns(rows[index]))
    }
    return set_cells(document, table, changes)
