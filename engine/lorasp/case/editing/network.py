"""Edits of the repair network."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from lorasp.case import limits
from lorasp.case.editing.cells import set_cells
from lorasp.case.editing.references import FreshIds
from lorasp.case.editing.rows import copy_dependants, delete_rows
from lorasp.case.problems import refusal
from lorasp.case.tables import Case, Location
from lorasp.case.trees import tree_of

# Each template's echelons from the top down. The figures are a start for the user to overwrite.
TEMPLATES: dict[str, tuple[tuple[str, int], ...]] = {
    "Two echelons": (("Depot", 1), ("Site", 4)),
    "Three echelons": (("Depot", 1), ("Base", 2), ("Site", 5)),
    "Four echelons": (("Depot", 1), ("Region", 2), ("Base", 2), ("Site", 5)),
}
TEMPLATE_DAYS = 7


def with_template(case: Case, template: str) -> Case:
    """Replace the network. What other tables say about a location is kept if the template has the same id."""
    echelons = TEMPLATES[template]
    names = [name for name, _ in echelons]
    locations = [Location(id=names[0])]
    for above, (name, count) in zip(names, echelons[1:], strict=False):
        locations.append(
            Location(id=name, parent=above, count=count, ship_days=TEMPLATE_DAYS, return_days=TEMPLATE_DAYS)
        )
    if not case.system_types:  # With types, the systems are entered for each.
        locations[-1] = replace(locations[-1], systems=1)
    dropped = [replace(place, parent=None) for place in case.locations if place.id not in names]
    both = replace(case, locations=(*dropped, *locations))
    return delete_rows(both, "locations", range(len(dropped)))


def with_manufacturer(case: Case) -> Case:
    """Put a manufacturer above the top: it holds no stock, and repairs at the vendor's price."""
    maker = Location(id=FreshIds(case.locations).like("Manufacturer"), stocks_spares=False, outsourced=True)
    locations = (
        place
        if place.parent
        else replace(
            place,
            parent=maker.id,
            ship_days=TEMPLATE_DAYS if place.ship_days is None else place.ship_days,
            return_days=TEMPLATE_DAYS if place.return_days is None else place.return_days,
        )
        for place in case.locations
    )
    return replace(case, locations=(maker, *locations))


def remove_locations(case: Case, indexes: Collection[int]) -> Case:
    """Delete locations. Those they supplied pass to the next one up, in the same total numbers."""
    tree, gone = tree_of(case.locations), set(indexes)
    changes = {}
    for index in set(tree.order) - gone:
        above, count = tree.parent[index], case.locations[index].filled("count")
        if above in gone:
            while above in gone:
                count *= case.locations[above].filled("count")
                above = tree.parent[above]
            changes[index] = {
                "parent": case.locations[above].id if above >= 0 else None,
                "count": None if count == 1 else count,
            }
    return delete_rows(set_cells(case, "locations", changes), "locations", gone)


def split_location(case: Case, index: int) -> Case:
    """Turn a row with a count into that many rows, each with its own sub-locations, options, sites and pins."""
    place, tree = case.locations[index], tree_of(case.locations)
    count, subtree = place.filled("count"), tree.subtree(index)
    if count < 2:
        raise refusal(f"'{place.id}' stands for one location already.", "Choose a row with a count of 2 or more.")
    if tree.parent[index] < 0:
        raise refusal(f"'{place.id}' is a top, and a network has only one.", "Say what supplies it first.")
    if (size := len(case.locations) + (count - 1) * len(subtree)) > limits.MOST_LOCATION_ROWS:
        raise refusal(
            f"That would make {size:,} location rows; the limit is {limits.MOST_LOCATION_ROWS:,}.",
            "Duplicate the row instead, and divide the count between the two.",
        )
    fresh, originals = FreshIds(case.locations), [case.locations[row] for row in subtree]
    copies, added = [], []
    for number in range(1, int(count) + 1):
        new_ids = {row.id: fresh.like(f"{row.id} {number}") for row in originals}
        copies.append(new_ids)
        for row in originals:
            copy = replace(row, id=new_ids[row.id], name=row.name and f"{row.name} {number}")
            added.append(replace(copy, count=None) if row is place else replace(copy, parent=new_ids[row.parent or ""]))
    case = copy_dependants(case, "locations", copies)
    case = replace(case, locations=(*case.locations[: index + 1], *added, *case.locations[index + 1 :]))
    return delete_rows(case, "locations", [index])
