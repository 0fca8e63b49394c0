"""A part or a place that is named on the first of its rows, and left blank on the others."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from lorasp.importing.choices import Findings, more_like_it
from lorasp.importing.layout.columns import Column, Roles, unused
from lorasp.importing.layout.spellings import MODE_SHARES
from lorasp.importing.roles import IDENTITY, STOCK_ROLES, TREE_ROLES

_MODE = re.compile(
    r"\bmodes?\b|\bfm\b|fehlerart|ausfallart|faalwijze|faalvorm|faalmechanisme|failure (cause|mechanism)"
)


def mode_column(columns: Sequence[Column]) -> Column | None:
    named = (c for c in columns if c.role is None and _MODE.search(" ".join(c.words)) and not c.says(MODE_SHARES))
    return min(named, key=lambda column: column.is_numeric, default=None)


def with_blanks_filled(columns: Sequence[Column], roles: Roles, findings: Findings) -> dict[Column, Column]:
    """For each column that this changes, the one to take its place."""
    names = [column for role in (*IDENTITY, "part") for column in roles.get(role, ())]
    own = [column for column in names if not all(column.labels)]  # A complete one numbers the rows.
    rows = _further_rows(own, columns, roles, findings) if own else []
    above = (*own, *(column for role in (*TREE_ROLES, "group") for column in roles.get(role, ())))
    filled = {column: _carried_down(column, rows) for column in above if rows}
    for place in roles.get("location", ()) if names else ():
        # A blank beside the part of the row above is rather that part's total.
        parts = filled.get(names[-1], names[-1]).labels
        rows = [row for row, (before, part) in enumerate(itertools.pairwise(parts), start=1) if part != before]
        if place.labels[0] and len(set(place.filled)) == len(place.filled):
            filled[place] = _carried_down(place, rows)
    return filled


def _further_rows(names: Sequence[Column], columns: Sequence[Column], roles: Roles, findings: Findings) -> list[int]:
    """The rows without a name that go on about the part above: its failure modes, places, serials or months."""
    free = unused(columns, roles)
    unnamed = [row for row in range(1, len(names[0].cells)) if not any(column.labels[row] for column in names)]
    if "part" not in roles and (mode := mode_column(free)):
        return [row for row in unnamed if mode.labels[row]]
    if roles.keys().isdisjoint((*STOCK_ROLES, "part")) or len(set(names[0].filled)) < len(names[0].filled):
        return []
    marks = [*roles.get("location", ()), *roles.get("serial", ()), *(c for c in free if not c.is_numeric)]
    called = [column for column in free if column.role in IDENTITY]
    rows = [
        row
        for row in unnamed
        if any(c.labels[row] and c.labels[row - 1] not in ("", c.labels[row]) for c in marks)
        and not any(c.labels[row] not in ("", c.labels[row - 1]) for c in called)
    ]
    if not rows:
        return []
    answers = {"above": "They are about the part above", "skip": "They are left out"}
    evident = "above" if 5 * len(rows) >= len(names[0].cells) else "skip"  # Here and there, a name is just missing.
    message = f"This row names no part.{more_like_it(rows)}"
    return rows if findings.choose("unnamed", names[0].place(rows[0]), message, answers, evident) == "above" else []


def _carried_down(column: Column, rows: Sequence[int]) -> Column:
    cells = list(column.cells)
    for row in (row for row in rows if not column.labels[row]):
        cells[row] = cells[row - 1]
    return replace(column, cells=cells)
