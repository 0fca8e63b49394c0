"""Columns from other sheets that list the same items, such as a price list beside the bill of materials."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from lorasp.files import units
from lorasp.files.grids.sheet import Cell, Fault, text_of
from lorasp.importing.choices import Findings
from lorasp.importing.layout.column_roles import assign_roles
from lorasp.importing.layout.columns import Column, Roles, key_of
from lorasp.importing.layout.table import SourceTable, unique
from lorasp.importing.roles import FIGURES, TREE_ROLES


def joined_columns(
    table: SourceTable, roles: Roles, others: Sequence[SourceTable], wanted: Sequence[str], findings: Findings
) -> list[Column]:
    """From each other table that has a figure or name which is still missing, or a header that the user named."""
    taken = {column.header.casefold() for column in table.columns}
    have = {role for role, chosen in roles.items() if chosen[0].filled}
    joined = []
    for other in (other for other in others if other.rows):
        theirs = assign_roles(other.columns, {}, Findings())
        news = {role for role in (*FIGURES, "name", "smr") if role in theirs} - have
        is_wanted = any(column.is_called(header) for column in other.columns for header in wanted)
        is_tree = theirs.keys() & TREE_ROLES
        if not (is_wanted or (news and not is_tree)) or not (pair := _keys(roles, theirs)):
            tell_unused(other, findings)
            continue
        have |= news
        key, found = pair[1], _rows_there(*pair, findings)
        for column in other.columns:
            if column is not key and (column.title.casefold() not in taken or column.role in news):
                cells = [_one_of([column.cells[row] for row in own if column.labels[row]]) for own in found]
                places = [column.rows[own[0]] if own else other.header_rows.start for own in found]
                joined.append(replace(column, header=unique(column.header, taken), cells=cells, rows=places))
    return joined


def tell_unused(table: SourceTable, findings: Findings) -> None:
    remedy = "Import it on its own if it is needed."
    findings.warn(table.sheet.name, "This sheet is not used.", remedy, kind="unused sheets")


def _rows_there(ours: Column, key: Column, findings: Findings) -> list[list[int]]:
    """For each of our rows, those of the other table with its key."""
    rows = defaultdict(list)
    for row, label in enumerate(key.labels):
        rows[key_of(label).casefold()].append(row)
    found = [rows.get(key_of(label).casefold(), []) if label else [] for label in ours.labels]
    message = f"Its columns are joined by '{key.header}' to {sum(map(bool, found)):,} of the {len(found):,} rows."
    findings.warn(key.sheet.name, message)
    for row in sorted(set(range(len(key.cells))).difference(*found)):
        message = f"'{key.labels[row]:.60}' is not in {ours.sheet.name}."
        findings.warn(key.place(row), message, "The row is left out.", kind="rows that join nothing")
    return found


def _keys(ours: Roles, theirs: Roles) -> tuple[Column, Column] | None:
    def shared(pair: tuple[Column, Column]) -> int:
        first, second = ({key_of(label).casefold() for label in column.filled} for column in pair)
        return len(first & second)

    names = ("part_number", "id", "lcn", "name")
    pairs = [(ours[a][0], theirs[b][0]) for a in names if a in ours for b in names if b in theirs]
    # Two columns that only count rows agree by chance, unless their header says that they are the item's id.
    sound = [pair for pair in pairs if not pair[1].is_numbering or units.words_of(pair[1].title) != ("id",)]
    best = max(sound, key=shared, default=None)
    return best if best and 3 * shared(best) >= min(len(set(column.filled)) for column in best) > 0 else None


def _one_of(cells: list[Cell]) -> Cell:
    """An item can have several rows there, such as one for each failure mode. Zeros then give way."""
    distinct = list({text_of(cell): cell for cell in cells}.values())
    if len(distinct) > 1:
        distinct = [cell for cell in distinct if text_of(cell).strip("0.,")] or distinct[:1]
    if len(distinct) > 1:
        text = "; ".join(map(text_of, distinct))
        return Fault(text, f"The item has several rows here, with different values: {text:.60}.", "Keep one of them.")
    return distinct[0] if distinct else None
