"""Source, maintenance and recoverability (SMR) codes: their letters, and the level that each location stands for."""

from __future__ import annotations

from collections.abc import Sequence

from lorasp.case.tables import Location
from lorasp.case.trees import tree_of

SITE, INTERMEDIATE, DEPOT, NOWHERE = range(4)
# The maintenance level that each letter names. Some services write a digit for the lowest.
LEVELS = {
    **dict.fromkeys("CO23456", SITE),
    **dict.fromkeys("FGH", INTERMEDIATE),
    **dict.fromkeys("DKL", DEPOT),
}
USUAL_LETTERS, CONTRACTOR, NOT_REPAIRED = "OFD", "K", "Z"


def maintenance_levels(locations: Sequence[Location]) -> dict[str, int]:
    """Return each location's level.

    Our own highest location is the depot, as is any vendor, and a location that supplies no other is a site.
    """
    tree, levels = tree_of(locations), {}
    own_above = [False] * len(locations)
    for at in tree.order:
        if (above := tree.parent[at]) >= 0:
            own_above[at] = own_above[above] or not locations[above].outsourced
        is_depot = above < 0 or locations[at].outsourced or (not own_above[at] and tree.children[at])
        levels[locations[at].id] = DEPOT if is_depot else INTERMEDIATE if tree.children[at] else SITE
    return levels
