"""The other sheets of a workbook.

Those with the same headers are one list that was split up, or revisions or variants of it. Those that list the same
items, such as a price list beside the bill of materials, add their columns.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lorasp.case.phrases import quoted
from lorasp.files.grids.sheet import Cell, Fault, Sheet, text_of
from lorasp.importing.choices import Findings
from lorasp.importing.layout.column_roles import assign_roles
from lorasp.importing.layout.columns import Column, Roles, folded_key, guessed_as
from lorasp.importing.layout.headers import Guess
from lorasp.importing.layout.table import SourceTable, unique
from lorasp.importing.roles import FIGURES, IDENTITY, TREE_ROLES, VAGUE
from lorasp.importing.trees.system_types import ASSEMBLIES, TOGETHER, TYPES

ONE = "one"
_LIKENESS = 0.7  # The share of headers in common: one sheet of five columns may have one more.


@dataclass(slots=True)
class Stack(Sheet):
    """The rows of several sheets under one header. Places still name the sheet that a row came from."""

    origins: list[tuple[SourceTable, dict[int, int]]] = field(default_factory=list)  # With its column for each of ours.

    def place(self, row: int, column: int | None = None) -> str:
        at = max(0, bisect_right(self.starts, row) - 1)
        (table, columns), below = self.origins[at], row - self.starts[at]
        return table.sheet.place(table.header_rows.stop + below, None if column is None else columns.get(column))


def like_tables(table: SourceTable, tables: Sequence[SourceTable]) -> list[SourceTable]:
    """Return in the workbook's order, with the table itself. A sheet that adds a figure is to be joined instead."""

    def is_like(other: SourceTable) -> bool:
        ours, theirs = ({column.words: column.role for column in t.columns if column.title} for t in (table, other))
        shared = ours.keys() & theirs.keys()
        is_named = any(ours[header] in (*IDENTITY, VAGUE) for header in shared)
        if not (table.rows and other.rows and is_named and len(shared) >= _LIKENESS * len(ours.keys() | theirs.keys())):
            return False
        return set(theirs.values()).intersection(FIGURES) <= set(ours.values()) or not _overlap(table, [other])

    return [other for other in tables if other is table or is_like(other)]


def sheets_reading(table: SourceTable, like: list[SourceTable], findings: Findings, is_named: bool) -> str | None:
    """Settle how sheets with the same headers are read: as ONE, TOGETHER, ASSEMBLIES or TYPES.

    Sheets that list different parts evidently belong together. `is_named` says that the user chose the table's sheet.
    """
    keys = [_keys(other) for other in like]
    are_apart = 4 * len(set().union(*keys)) > 3 * sum(map(len, keys)) and not any(
        2 * len(own & other) > min(len(own), len(other)) for at, own in enumerate(keys) for other in keys[:at]
    )
    message = f"The sheets {quoted(other.sheet.name for other in like)} have the same headers"
    message += " and list different parts." if are_apart else " and many of the same parts."
    answers = {
        TOGETHER: "They are one list",
        ASSEMBLIES: "Each is an assembly",
        TYPES: "Each is a system type",
        ONE: f"Import only '{table.sheet.name}'",
    }
    evident = (ASSEMBLIES if _name_parts(like) else TOGETHER) if are_apart else None
    return findings.choose("sheets", table.sheet.name, message, answers, ONE if is_named else evident)


def set_instead(table: SourceTable, tables: Sequence[SourceTable], findings: Findings) -> list[SourceTable]:
    """Return like sheets to import in place of the table, which may be only their summary."""
    for other in tables:
        like = like_tables(other, tables)
        if len(like) > 1 and sum(len(own.rows) for own in like) > len(table.rows) and not _overlap(table, like):
            message = f"The sheets {quoted(own.sheet.name for own in like)} list parts that '{table.sheet.name}' lacks."
            answers = {"those": "Import those sheets", "this": f"Import '{table.sheet.name}'"}
            return like if findings.choose("summary", table.sheet.name, message, answers) == "those" else []
    return []


def _overlap(table: SourceTable, others: Sequence[SourceTable]) -> bool:
    """Tell whether most of the others' parts are in the table too."""
    theirs, ours = set().union(*map(_keys, others)), {label for column in table.columns for label in column.filled}
    return 2 * len(theirs & ours) >= len(theirs)


def stacked(tables: Sequence[SourceTable], reading: str) -> tuple[SourceTable, Column]:
    """Return the tables as one, and a column with the name of each row's sheet."""
    models: dict[str, Column] = {}
    for column in (column for table in tables for column in table.columns):
        models.setdefault(_heading(column), column)
    index = {heading: at for at, heading in enumerate(models)}
    stack = Stack(" + ".join(table.sheet.name for table in tables)[:60], [[c.header for c in models.values()]])
    rows: list[int] = []
    names: list[Cell] = []
    for table in tables:
        start = len(stack.rows)
        _append(stack, table, {column.index: index[_heading(column)] for column in table.columns})
        rows += [row + start - table.header_rows.stop for row in table.rows]
        names += [table.sheet.name] * len(table.rows)
    taken: set[str] = set()
    columns = [
        Column(unique(c.header, taken), c.guess, [stack.cell(row, at) for row in rows], stack, at, rows, c.title)
        for at, c in enumerate(models.values())
    ]
    is_flat = not guessed_as(columns, *TREE_ROLES)
    role = "parent" if reading == ASSEMBLIES and is_flat and _name_parts(tables) else "group"
    guess = None if reading == TOGETHER else Guess(role, 0)
    by_sheet = Column(unique("Sheet", taken), guess, names, stack, len(columns), rows, "Sheet")
    return SourceTable(stack, range(1), rows, columns), by_sheet


def _append(stack: Stack, table: SourceTable, to: dict[int, int]) -> None:
    sheet, first = table.sheet, table.header_rows.stop
    body, shift = range(first, table.rows[-1] + 1), len(stack.rows) - first
    stack.starts.append(len(stack.rows))
    stack.origins.append((table, {ours: theirs for theirs, ours in to.items()}))
    theirs, width = stack.origins[-1][1], len(stack.rows[0])
    stack.rows += [[sheet.cell(row, theirs[at]) if at in theirs else None for at in range(width)] for row in body]
    stack.groups |= {row + shift: level for row, level in sheet.groups.items() if row in body}
    stack.hidden_rows |= {row + shift for row in sheet.hidden_rows if row in body}
    stack.struck |= {(row + shift, to[at]) for row, at in sheet.struck if row in body and at in to}
    stack.indents |= {(row + shift, to[at]): n for (row, at), n in sheet.indents.items() if row in body and at in to}
    merged = ((top, to[left], bottom) for top, left, bottom, _ in sheet.merged if top in body and left in to)
    stack.merged += [(top + shift, at, min(bottom, body[-1]) + shift, at) for top, at, bottom in merged]


def _heading(column: Column) -> str:
    return " ".join(column.words) if column.header == column.title and column.words else column.header


def _keys(table: SourceTable) -> set[str]:
    roles = ("part_number", "name", VAGUE, "id")
    return next((set(c.filled) for role in roles for c in table.columns if c.role == role and c.filled), set())


def _name_parts(tables: Sequence[SourceTable]) -> bool:
    """Tell whether a sheet is called after a part on another, whose own parts it then lists."""
    names = [column for table in tables for column in guessed_as(table.columns, *IDENTITY, VAGUE)]
    return any(other.sheet is not c.sheet and other.sheet.name in c.labels for c in names for other in tables)


def joined_columns(
    table: SourceTable, roles: Roles, others: Sequence[SourceTable], wanted: Sequence[str], findings: Findings
) -> list[Column]:
    """Return the columns of each other table that has a figure or name which is missing, or a header that the user
    named.
    """
    taken = {column.header.casefold() for column in table.columns}
    have = {role for role, chosen in roles.items() if chosen[0].filled}
    joined = []
    for other in (other for other in others if other.rows):
        theirs = assign_roles(other.columns, Roles(), Findings())
        news = {role for role in (*FIGURES, "name", "smr") if role in theirs} - have
        is_wanted = any(column.is_called(header) for column in other.columns for header in wanted)
        is_tree = theirs.keys() & TREE_ROLES
        if not (is_wanted or (news and not is_tree)) or not (pair := _key_pair(roles, theirs)):
            tell_unused(other, findings)
            continue
        have |= news
        key, found = pair[1], _rows_there(*pair, findings)
        for column in other.columns:
            if column is not key and (column.title.casefold() not in taken or column.role in news):
                joined.append(_lined_up(column, found, unique(column.header, taken), other.header_rows.start))
    return joined


def _lined_up(column: Column, found: list[list[int]], header: str, header_row: int) -> Column:
    """Return the column with one cell for each row of the main table. `found` gives that row's rows here."""
    cells = [_one_of([column.cells[row] for row in own if column.labels[row]]) for own in found]
    return replace(
        column, header=header, cells=cells, rows=[column.rows[own[0]] if own else header_row for own in found]
    )


def tell_unused(table: SourceTable, findings: Findings) -> None:
    remedy = "Import it on its own if it is needed."
    findings.warn(table.sheet.name, "This sheet is not used.", remedy, kind="unused sheets")


def _rows_there(ours: Column, key: Column, findings: Findings) -> list[list[int]]:
    """Return, for each of our rows, those of the other table with its key."""
    rows = defaultdict(list)
    for row, label in enumerate(key.labels):
        rows[folded_key(label)].append(row)
    found = [rows.get(folded_key(label), []) if label else [] for label in ours.labels]
    message = f"Its columns are joined by '{key.header}' to {sum(map(bool, found)):,} of the {len(found):,} rows."
    findings.warn(key.sheet.name, message)
    for row in sorted(set(range(len(key.cells))).difference(*found)):
        message = f"'{key.labels[row]:.60}' is not in {ours.sheet.name}."
        findings.warn(key.place(row), message, "The row is left out.", kind="rows that join nothing")
    return found


def _key_pair(ours: Roles, theirs: Roles) -> tuple[Column, Column] | None:
    def shared(pair: tuple[Column, Column]) -> int:
        first, second = ({folded_key(label) for label in column.filled} for column in pair)
        return len(first & second)

    names = ("part_number", "id", "lcn", "name")
    pairs = [(ours[a][0], theirs[b][0]) for a in names if a in ours for b in names if b in theirs]
    # Two columns that only count rows agree by chance, unless their header says that they are the item's id.
    sound = [pair for pair in pairs if not pair[1].is_numbering or pair[1].words != ("id",)]
    best = max(sound, key=shared, default=None)
    return best if best and 3 * shared(best) >= min(len(set(column.filled)) for column in best) > 0 else None


def _one_of(cells: list[Cell]) -> Cell:
    """Return the one value of an item that has several rows, such as one for each failure mode.

    Zeros give way, and different values make a Fault.
    """
    distinct = list({text_of(cell): cell for cell in cells}.values())
    if len(distinct) > 1:
        distinct = [cell for cell in distinct if text_of(cell).strip("0.,")] or distinct[:1]
    if len(distinct) > 1:
        text = "; ".join(map(text_of, distinct))
        return Fault(text, f"The item has several rows here, with different values: {text:.60}.", "Keep one of them.")
    return distinct[0] if distinct else None
