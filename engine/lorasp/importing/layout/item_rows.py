"""Settles which rows are items.

Totals, repeated headers and rows that are not in force are no items. Nor are the rows that the user's filter leaves
out, and perhaps those that the file marks as hidden, struck through or not fitted.
"""

from __future__ import annotations

import datetime
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from lorasp.case.phrases import more_like_it, quoted
from lorasp.case.problems import InputError, refusal
from lorasp.files.grids.dates import possible_days
from lorasp.files.grids.sheet import Cell, is_empty, is_number, text_of
from lorasp.files.grids.values import is_total
from lorasp.importing.choices import MOST_LIKE_FINDINGS, Findings
from lorasp.importing.layout.columns import (
    SAMPLE,
    Column,
    Roles,
    folded_key,
    guessed_as,
    label_of,
    named_column,
    unused,
)
from lorasp.importing.layout.spellings import MODE_SHARES, YES
from lorasp.importing.layout.table import Layout, SourceTable
from lorasp.importing.roles import IDENTITY, STOCK_ROLES, TREE_ROLES

_MODE = re.compile(
    r"\bmodes?\b|\bfm\b|fehlerart|ausfallart|faalwijze|faalvorm|faalmechanisme|failure (cause|mechanism)"
)
_NOT_FITTED = re.compile(
    r"dn[pfil]|do not (populate|load|fit|place|install)|not fitted|deleted|deletion (flag|indicator)"
)


def only_items(layout: Layout) -> Layout:
    """Return the layout with only the rows that can be items, and with blanks that mean "as above" filled in."""
    table, kept = layout.table, _item_rows(layout.table, layout.roles, layout.findings)
    if not kept:
        raise no_rows(table.sheet.name, layout.findings)
    if len(kept) < len(table.rows):
        layout = _replaced(layout, {column: column.only(kept) for column in layout.columns})
    placing = map(layout.roles.of, ("parent", "level", "group", "location", "part"))
    single = (*(chosen[0] for chosen in placing if len(chosen) == 1), *layout.roles.of("date"))
    merged = (column for column in single if table.sheet.merged and column.sheet is table.sheet)
    layout = _replaced(layout, {column: column.unmerged() for column in merged})
    return _replaced(layout, _with_blanks_filled(layout.columns, layout.roles, layout.findings))


def _replaced(layout: Layout, by: Mapping[Column, Column]) -> Layout:
    roles = Roles({role: [by.get(column, column) for column in chosen] for role, chosen in layout.roles.items()})
    return replace(layout, columns=[by.get(column, column) for column in layout.columns], roles=roles)


def no_rows(source: str, findings: Findings) -> InputError:
    counts = Counter(findings.left_out.values()).most_common(MOST_LIKE_FINDINGS)
    reasons = "; ".join(f"{reason} ({count:,})" for reason, count in counts) or "none is an item"
    return refusal(f"No row can be used: {reasons}.", "Check the sheet, header row, form and filter.", source=source)


def _item_rows(table: SourceTable, roles: Roles, findings: Findings) -> list[int]:
    """Return the table's rows that remain. The others are entered in the findings."""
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
    """Return the first rows, without those that are plainly no items and so would blur what the columns show."""
    header, lines = _header(table), [table.sheet.rows[number] for number in table.rows[: 2 * SAMPLE]]
    while len(lines) > 1 and len(table.columns) > 2 and sum(not is_empty(cell) for cell in lines[-1]) == 1:
        lines.pop()  # Notes.
    are_noise = (_is_header(cells, header) or is_total(cells) or _is_filler(cells) for cells in lines)
    kept = [row for row, is_noise in enumerate(are_noise) if not is_noise] or [0]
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


def _is_stock_or_field_data(roles: Roles) -> bool:
    return roles.has(*STOCK_ROLES, "part")


def _is_filler(cells: Sequence[Cell]) -> bool:
    has_content = any(cell and text_of(cell).strip("0.,- €$£") for cell in cells)
    return not has_content and any("0" in text_of(cell) for cell in cells)


def _is_only_a_total(table: SourceTable, roles: Roles, row: int) -> bool:
    """Tell a row of totals from a "Total pressure sensor", which has a level, number or quantity of its own."""
    anchors = [c.labels[row] for c in roles.of(*TREE_ROLES, "id", "part_number") if not _is_the_sum(c, row)]
    if any(label and not is_total([label], loosely=True) for label in anchors):
        return False
    if is_total(table.sheet.rows[table.rows[row]]):
        return True
    counts = [column.labels[row] for column in roles.of("quantity")]
    placed = [column.labels[row] for column in roles.of("level", "outline", "lcn")]
    return (len(placed) == 1 and not placed[0]) or (bool(counts) and not counts[0])


def _is_the_sum(column: Column, row: int) -> bool:
    """Tell whether the last cell is the column's sum. A row of totals may even add up the levels."""
    if row < len(column.cells) - 1 or not is_number(last := column.cells[row]):
        return False
    return text_of(last) == text_of(sum(cell for cell in column.cells[:row] if type(cell) in (int, float))) and row > 2


def _out_of_force(roles: Roles, row: int, today: datetime.date, findings: Findings) -> str | None:
    for role, reason in (("valid_to", "expired"), ("valid_from", "not yet in force")):
        for column in roles.get(role, ()):
            if column.labels[row].strip("0-./: "):
                days = possible_days(column.cells[row])
                verdicts = {day < today if role == "valid_to" else day > today for day in days}
                if verdicts == {True}:
                    return f"{reason} by {column.header}"
                if verdicts != {False} and role == "valid_to":
                    message = f"It is not clear whether '{column.labels[row]:.40}' has passed, so the row is kept."
                    findings.warn(column.place(row), message, "Write the date as 2024-12-31.", kind="unclear dates")
    return None


def _check_widths(table: SourceTable, findings: Findings) -> None:
    """Ask about rows with too many cells.

    In a text file, a separator in an unquoted value shifts all cells after it.
    """
    sheet = table.sheet
    if not sheet.separator or not table.header_rows:
        return
    width = max(len(sheet.rows[row]) for row in table.header_rows)
    for number in table.rows:
        if number not in findings.left_out and not all(map(is_empty, (cells := sheet.rows[number])[width:])):
            message = f"The row has {len(cells)} cells and the header {width}, so its values may have shifted."
            remedy = f"Put quotation marks round values that hold a {sheet.separator!r}, or add the missing header."
            findings.ask(sheet.place(number), message, remedy)


def mode_column(columns: Sequence[Column]) -> Column | None:
    free = guessed_as(columns, None, "mode")
    named = (c for c in free if _MODE.search(" ".join(c.words)) and not c.says(MODE_SHARES))
    return min(named, key=lambda column: column.is_numeric, default=None)


def _with_blanks_filled(columns: Sequence[Column], roles: Roles, findings: Findings) -> dict[Column, Column]:
    """Return, for each column that this changes, the one to take its place."""
    names = roles.of(*IDENTITY, "part")
    own = [column for column in names if not all(column.labels)]  # A complete one numbers the rows.
    rows = _further_rows(own, columns, roles, findings) if own else []
    above = (*own, *roles.of(*TREE_ROLES, "group"))
    filled = {column: _carried_down(column, rows) for column in above if rows}
    for place in roles.of("location") if names else ():
        # A blank beside the part of the row above is rather that part's total.
        parts = filled.get(names[-1], names[-1]).labels
        rows = [row for row, (before, part) in enumerate(itertools.pairwise(parts), start=1) if part != before]
        if place.labels[0] and len(set(place.filled)) == len(place.filled):
            filled[place] = _carried_down(place, rows)
    return filled


def _further_rows(names: Sequence[Column], columns: Sequence[Column], roles: Roles, findings: Findings) -> list[int]:
    """Return the rows without a name that go on about the part above: its failure modes, places, serials or months."""
    free = unused(columns, roles)
    unnamed = [row for row in range(1, len(names[0].cells)) if not any(column.labels[row] for column in names)]
    if "part" not in roles and (mode := mode_column(free)):
        return [row for row in unnamed if mode.labels[row]]
    is_numbered = any(column not in names for column in roles.of("part_number"))  # On every row.
    if not _is_stock_or_field_data(roles) or names[0].repeats or is_numbered:
        return []
    marks, called = (
        [*roles.of("location", "serial"), *(c for c in free if not c.is_numeric)],
        guessed_as(free, *IDENTITY),
    )
    if not (rows := [row for row in unnamed if _goes_on(row, marks, called)]):
        return []
    answers = {"above": "They are about the part above", "skip": "They are left out"}
    evident = "above" if 5 * len(rows) >= len(names[0].cells) else "skip"  # Here and there, a name is just missing.
    message = f"This row names no part.{more_like_it(rows)}"
    return rows if findings.choose("unnamed", names[0].place(rows[0]), message, answers, evident) == "above" else []


def _goes_on(row: int, marks: Sequence[Column], names: Sequence[Column]) -> bool:
    """Tell whether a row differs from the one above in a mark, such as its place, and gives no other name."""
    has_new_mark = any(c.labels[row] and c.labels[row - 1] not in ("", c.labels[row]) for c in marks)
    return has_new_mark and all(c.labels[row] in ("", c.labels[row - 1]) for c in names)


def _carried_down(column: Column, rows: Sequence[int]) -> Column:
    cells = list(column.cells)
    for row in (row for row in rows if not column.labels[row]):
        cells[row] = cells[row - 1]
    return replace(column, cells=cells)


def filtered_out(layout: Layout, assemblies: Collection[int | None] = ()) -> dict[int, str]:
    """Return the reason for each row that the user's filter leaves out. An assembly stays if its own cell is blank."""
    reasons: dict[int, str] = {}
    subtracted = rows_with(layout, layout.choices.subtract)
    for column, kept in rows_with(layout, layout.choices.where, warns=True).items():
        rows = set(range(len(column.cells))) - kept - subtracted.get(column, set())
        out = {row: column.labels[row] for row in rows if column.labels[row] or row not in assemblies}
        is_varied = len(set(out.values())) > MOST_LIKE_FINDINGS
        for row, label in out.items():
            value = "not one of the chosen values" if is_varied else quoted([label]) if label else "blank"
            reasons.setdefault(row, f"{column.header} is {value}")
    return reasons


def rows_with(layout: Layout, values: Mapping[str, Sequence[str]], *, warns: bool = False) -> dict[Column, set[int]]:
    """Return, for each header's column, the rows that have one of its values, in any letter case."""
    found: dict[Column, set[int]] = {}
    for header, wanted in values.items():
        column = named_column(layout.columns, header, "to filter by")
        keys, labels = {folded_key(label_of(text)): text for text in wanted}, list(map(folded_key, column.labels))
        found.setdefault(column, set()).update(row for row, label in enumerate(labels) if label in keys)
        if warns and (missing := [keys[key] for key in sorted(keys.keys() - set(labels))]):
            message = f"No row has {quoted(missing)}. The values are {quoted(dict.fromkeys(column.filled), 12)}."
            layout.findings.warn(column.name, message, "Check the spelling.")
    return found


def marked_rows(layout: Layout, among: Collection[int]) -> dict[int, str]:
    """Ask about each kind of mark, and return the reason for each marked row that is to be left out."""
    main, findings, reasons = layout.columns[0], layout.findings, dict[int, str]()
    for topic, reason, marked in _marks(main, layout.roles, unused(layout.columns, layout.roles)):
        if rows := [row for row in marked if row in among and row not in reasons]:
            answers = {"skip": "Leave them out", "keep": "Import them"}
            # Mostly a filter was left on. But a hidden row of stock or field data could take spares out of the plan.
            presumed = "keep" if topic == "hidden" and not _is_stock_or_field_data(layout.roles) else None
            source, message = main.sheet.place(main.rows[rows[0]]), f"This row is {reason}.{more_like_it(rows)}"
            if findings.choose(topic, source, message, answers, presumed=presumed) == "skip":
                reasons |= dict.fromkeys(rows, reason)
    return reasons


def _marks(main: Column, roles: Roles, free: Sequence[Column]) -> Iterator[tuple[str, str, list[int]]]:
    sheet = main.sheet
    if sheet.hidden_rows:  # A group that is folded shut hides nothing from its reader.
        hidden = sheet.hidden_rows - sheet.groups.keys()
        yield "hidden", "hidden", [row for row, number in enumerate(main.rows) if number in hidden]
    if sheet.struck:
        used = {c.index for role, chosen in roles.items() for c in chosen if c.sheet is sheet and role != "note"}
        struck = {number for number, at in sheet.struck if at in used}
        yield "struck", "struck through", [row for row, number in enumerate(main.rows) if number in struck]
    for column in free:
        if _NOT_FITTED.fullmatch(" ".join(column.words)):
            marked = [row for row, label in enumerate(column.labels) if label.lower() in {*YES, *column.words}]
            yield "unfitted", f"marked '{column.header}'", marked
            return
