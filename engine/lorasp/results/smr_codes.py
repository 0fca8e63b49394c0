"""The maintenance part of each component's SMR code: its third, fourth and fifth letter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from lorasp.case.causes import CAUSES
from lorasp.case.modes import FAILURE, modes_by_lru
from lorasp.case.plan import Plan
from lorasp.case.smr import CONTRACTOR, NOT_REPAIRED, USUAL_LETTERS, maintenance_levels
from lorasp.case.tables import ACTIONS, Case
from lorasp.case.trees import failures_left, failures_per_hour, tree_of
from lorasp.results.columns import NAME, PART_NUMBER
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.glossary import meaning
from lorasp.results.wording import shortened

RANKED = USUAL_LETTERS + CONTRACTOR
ID = Column("Component id")  # The codes can be imported again, where a bare "Component" could be taken for a name.


def letters_of(case: Case) -> dict[str, str]:
    """Return the letter that stands for each location in an SMR code."""
    levels = maintenance_levels(case.locations)
    return {row.id: CONTRACTOR if row.outsourced else USUAL_LETTERS[levels[row.id]] for row in case.locations}


def smr_codes(case: Case, plan: Plan) -> dict[str, str]:
    """Return the code of each component that the plan decides on.

    Each letter is the lowest level at which the plan does that work, so the codes exclude nothing that it does.
    An LRU with modes has one code. Its repair is complete at the lowest level that can take on each kind of failure
    that is repaired at all, so a lighter repair may be done lower. Overhauls count only if no failure is repaired.
    """
    letters, taken, modes = letters_of(case), defaultdict(set), modes_by_lru(case)
    tree = tree_of(case.components)
    rates = failures_per_hour(case.components, tree) if modes else []
    for component, location, action in plan.decisions:
        taken[component].add((action, letters[location]))

    def lowest(rows: Sequence[str], *actions: str) -> str:
        found = (letter for row in rows for action, letter in taken.get(row, ()) if action in actions)
        return min(found, key=RANKED.index, default=NOT_REPAIRED)

    def code(component: str) -> str:
        own = modes.get(component, [])
        failed = [row.id for row in own if row.mode == FAILURE]
        if not own or failures_left(case.components, tree, rates, tree.index[component]):
            failed.append(component)
        if lowest(failed, "repair") == NOT_REPAIRED:
            failed += [row.id for row in own if row.mode in CAUSES and CAUSES[row.mode].is_planned]
        removal, levels = (
            lowest([component, *(row.id for row in own)], *ACTIONS),
            {lowest([r], "repair") for r in failed},
        )
        if not (repairs := levels - {NOT_REPAIRED}):
            return removal + 2 * NOT_REPAIRED
        complete = max(repairs, key=RANKED.index)
        return removal + complete + min(complete, lowest(failed, "discard"), key=(RANKED + NOT_REPAIRED).index)

    lru_of = {row.id: lru for lru, rows in modes.items() for row in rows}
    return {component: code(component) for component in dict.fromkeys(lru_of.get(row, row) for row in taken)}


def smr_table(case: Case, plan: Plan) -> DataTable:
    codes, letters = smr_codes(case, plan), letters_of(case)
    items = (case.components[row] for row in tree_of(case.components).order)
    rows = [(item.id, item.name, item.part_number, codes[item.id]) for item in items if item.id in codes]
    places = {letter: [place for place in letters if letters[place] == letter] for letter in RANKED}
    legend = "; ".join(f"{letter} is {shortened(', '.join(found))}" for letter, found in places.items() if found)
    note = (
        "The third to fifth letter of the source, maintenance and recoverability code: the lowest level that removes "
        f"the item, that repairs it, and that condemns it. {legend}; {NOT_REPAIRED} is not repaired. "
        "An item that stays in its assembly has no code."
    )
    if modes_by_lru(case):
        note += " For an LRU with modes, the repair level is the lowest that does a complete repair, of any failure."
    columns = (ID, NAME, PART_NUMBER, Column("SMR code", help=meaning("SMR code")))
    return without_blank_columns(DataTable("SMR codes", columns, rows, note))
