"""Adding modes to LRUs, giving them a share of the failures, and keeping them where a mode can stand."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from lorasp.case.causes import CAUSES
from lorasp.case.editing.cells import set_cells
from lorasp.case.editing.references import FreshIds
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.fields import Tables
from lorasp.case.mode_checks import check_modes
from lorasp.case.modes import FAILURE, IN_PLACE
from lorasp.case.phrases import percentage
from lorasp.case.problems import refusal
from lorasp.case.tables import Case, Component

_ID_ENDINGS = {FAILURE: "mode 1", IN_PLACE: "in place", "no_fault": "no fault", "overhaul": "overhaul"}


def lrus_of(case: Case, indexes: Collection[int]) -> list[int]:
    """Return the LRUs that these rows are, or lie in."""
    tree, lrus = shared_tree(case.components), set()
    for index in indexes:
        for _ in range(tree.depth[index]):
            index = tree.parent[index]
        lrus.add(index)
    return sorted(lrus)


def add_modes(case: Case, indexes: Collection[int], mode: str) -> tuple[Case, list[str]]:
    """Give the LRUs of these rows one such mode, with the needs of their repair. Also returns the new ids.

    An LRU that has its one mode for a cause already is passed over; if all are, this raises InputError.
    """
    rows, tree = case.components, shared_tree(case.components)
    fresh, added = FreshIds(rows), {}
    for lru in lrus_of(case, indexes):
        if rows[lru].parent or rows[lru].mode or not rows[lru].id:
            raise refusal(f"'{rows[lru].id:.60}' is no LRU, and lies in none.", "Correct its id, parent or mode first.")
        modes = [child for child in tree.children[lru] if rows[child].mode]
        if mode not in CAUSES or all(rows[child].mode != mode for child in modes):
            name = fresh.like(f"{rows[lru].id} {_ID_ENDINGS[mode]}")
            added[max([lru, *modes])] = Component(id=name, parent=rows[lru].id, mode=mode)
    if not added:
        raise refusal("These units are routed separately already.", "An LRU has one such mode; edit that row.")
    of_lru = {row.parent: row.id for row in added.values() if mode != IN_PLACE}
    needs = (
        replace(need, component=of_lru[need.component])
        for need in case.needs
        if need.component in of_lru and need.filled("action") == "repair"
    )
    components = (row for index, before in enumerate(rows) for row in (before, added.get(index)) if row)
    return replace(case, components=tuple(components), needs=(*case.needs, *needs)), [row.id for row in added.values()]


def set_shares(case: Case, shares: Mapping[int, float]) -> Case:
    """Give each of these modes the MTBF at which it causes that share of its LRU's failures. Raises InputError."""
    rows, tree, changes = case.components, shared_tree(case.components), {}
    for index, share in shares.items():
        if rows[index].mode in (None, *CAUSES) or tree.parent[index] < 0:
            raise refusal(f"'{rows[index].id:.60}' is no failure mode, and so has no share.", "Type its MTBF.")
        lru = rows[tree.parent[index]]
        if not lru.mtbf_hours:
            remedy = "Enter that first, or type the mode's own MTBF."
            raise refusal(f"A share needs the MTBF of '{lru.id:.60}' as a whole, which is not entered.", remedy)
        if not 1e-12 < share <= 1:
            raise refusal(f"{percentage(share)} is no share of the failures.", "Type one above 0% and up to 100%.")
        changes[index] = {"mtbf_hours": lru.mtbf_hours / share}
    return set_cells(case, "components", changes)


def refuse_misplaced(before: Tables, after: Tables) -> None:
    """Raise InputError if an edit puts a mode, or a row under one, where it cannot stand."""
    if isinstance(before, Case) and isinstance(after, Case) and (faults := _misplaced(after)):
        known = _misplaced(before)
        for name, message in faults.items():
            if name not in known:
                raise refusal(f"'{name:.60}' cannot stand there.", message)


def _misplaced(case: Case) -> dict[str, str]:
    problems = (problem for problem in check_modes(case) if problem.is_error)
    return {problem.id: problem.message for problem in problems if problem.field in ("parent", "mode")}
