"""Making the fixes that problems offer. Each edit takes all the problems that it is to mend in one table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lorasp.case.editing.cells import set_cells, set_column
from lorasp.case.editing.fleet import name_standard_type
from lorasp.case.editing.guesses import as_guess
from lorasp.case.editing.network import with_manufacturer
from lorasp.case.editing.options import Choice, set_allowed
from lorasp.case.editing.references import T
from lorasp.case.editing.rows import delete_rows
from lorasp.case.field_checks import name_of
from lorasp.case.problems import Fix, Problem
from lorasp.case.tables import Case


def fixed(document: T, fix: Fix, problems: Sequence[Problem]) -> T:
    """Apply the fix for these problems.

    A problem whose row has moved since the check is passed over, since another row may stand there now.
    """
    by_table = defaultdict(list)
    for problem in problems:
        table, rows = document.schema.table(problem.table), document.rows(problem.table)
        if (index := _index(problem)) < len(rows) and name_of(table, rows[index]) == problem.id:
            by_table[problem.table].append(problem)
    for found in by_table.values():
        document = _EDITS[fix](document, found)
    return document


def _index(problem: Problem) -> int:
    return (problem.row or 1) - 1


def _clear(document: T, problems: Sequence[Problem]) -> T:
    cells: dict[int, dict[str, Any]] = defaultdict(dict)
    for problem in problems:
        cells[_index(problem)][problem.field] = None
    return set_cells(document, problems[0].table, cells)


def _delete(document: T, problems: Sequence[Problem]) -> T:
    return delete_rows(document, problems[0].table, set(map(_index, problems)))


def _with_options(
    action: str, reason: str, case: Case, problems: Sequence[Problem], *, own: bool | None, vendor: bool | None
) -> Case:
    """Allow or exclude the action at our own locations and at the vendors, for all positions of these parts."""
    rows = [case.components[_index(problem)] for problem in problems]
    ids, numbers = {row.id for row in rows}, {row.part_number for row in rows if row.part_number}
    allowed = {
        Choice(row.id, place.id, action): allow
        for row in case.components
        if row.id in ids or row.part_number in numbers
        for place in case.locations
        if (allow := vendor if place.outsourced else own) is not None
    }
    return set_allowed(case, allowed, reason)


def _vendor_only(case: Case, problems: Sequence[Problem]) -> Case:
    """Leave the repair to the vendor. It is allowed outright, or a part that has no quote yet would be discarded."""
    if not any(place.outsourced for place in case.locations):
        case = _with_guessed_manufacturer(case)
    return _with_options("repair", Fix.VENDOR_ONLY.label, case, problems, own=False, vendor=True)


def _with_guessed_manufacturer(case: Case) -> Case:
    maker, *places = with_manufacturer(case).locations
    for index, before in enumerate(case.locations):
        for name in ("ship_days", "return_days"):
            if getattr(before, name) != getattr(places[index], name):
                places[index] = replace(places[index], **as_guess(places[index], name, {}))
    return replace(case, locations=(maker, *places))


def _never_fails(case: Case, problems: Sequence[Problem]) -> Case:
    return set_column(case, "components", map(_index, problems), "never_fails", True)


_EDITS: dict[Fix, Callable[[Any, Sequence[Problem]], Any]] = {
    Fix.CLEAR: _clear,
    Fix.DELETE: _delete,
    Fix.NEVER_FAILS: _never_fails,
    Fix.NOT_REPAIRABLE: partial(_with_options, "repair", Fix.NOT_REPAIRABLE.label, own=False, vendor=False),
    Fix.VENDOR_ONLY: _vendor_only,
    Fix.NOT_AT_VENDOR: partial(_with_options, "repair", Fix.NOT_AT_VENDOR.label, own=None, vendor=False),
    Fix.NEVER_DISCARDED: partial(_with_options, "discard", Fix.NEVER_DISCARDED.label, own=False, vendor=False),
    Fix.SAME_SYSTEMS: _clear,
    Fix.OTHER_SYSTEMS: lambda case, _: name_standard_type(case),
}
