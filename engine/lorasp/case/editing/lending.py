"""Making and dissolving groups of sites that lend each other spares."""

from __future__ import annotations

from collections.abc import Collection

from lorasp.case.editing.cells import set_cells
from lorasp.case.lending import check_lending, lending_groups
from lorasp.case.problems import refusal
from lorasp.case.tables import Case

APART = {"lending_days": None, "lending_cost": None}
WHO_CAN = (
    "Select sites that have the same supplier, hold spares and supply no others: two or more, or one with a count."
)


def start_lending(case: Case, indexes: Collection[int], days: float, cost: float | None) -> Case:
    """Let the sites under each supplier form a group, or join its group. A site that cannot raises InputError."""
    case = set_cells(case, "locations", {index: {"lending_days": days, "lending_cost": cost} for index in indexes})
    for problem in check_lending(case):
        if problem.row and problem.row - 1 in indexes:
            raise refusal(f"'{problem.id:.60}' cannot join a group. {problem.message}", WHO_CAN)
    return case


def stop_lending(case: Case, indexes: Collection[int]) -> Case:
    """Take these sites out of their groups, and likewise a site that is left with nobody to lend to."""
    suppliers = {case.locations[index].parent for index in indexes if case.locations[index].lending_days is not None}
    case = set_cells(case, "locations", dict.fromkeys(indexes, APART))
    groups = lending_groups(case)
    alone = [
        index
        for index, place in enumerate(case.locations)
        if place.parent in suppliers and groups.get(place.parent or "") == [place] and place.filled("count") == 1
    ]
    return set_cells(case, "locations", dict.fromkeys(alone, APART))
