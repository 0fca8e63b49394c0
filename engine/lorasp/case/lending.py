"""Which locations lend each other spares, and what keeps one from it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lorasp.case.field_checks import problem_at
from lorasp.case.problems import Fix, Problem
from lorasp.case.tables import Case, Location


def lending_groups(case: Case) -> dict[str, list[Location]]:
    """Return the members of each group, by the id of the location that supplies them."""
    groups: dict[str, list[Location]] = {}
    for place in case.locations:
        if place.lending_days is not None and place.parent:
            groups.setdefault(place.parent, []).append(place)
    return groups


def check_lending(case: Case) -> Iterator[Problem]:
    groups = lending_groups(case)
    supplied = {place.parent: place.id for place in reversed(case.locations) if place.parent}
    for row, place in enumerate(case.locations):
        at = partial(problem_at, case, "locations", row, "lending_days", fixes=(Fix.CLEAR,))
        if place.lending_days is None:
            if place.lending_cost:
                message = "A loan has a cost, but the loan time is blank, so this location neither lends nor borrows."
                yield at(message, "Enter the loan time, or clear the cost.", "warning", fixes=())
        elif place.id in supplied:
            message = f"A location that supplies others cannot lend, and this one supplies '{supplied[place.id]}'."
            yield at(message, "Clear the loan time here, and enter it for the sites.")
        elif not place.filled("stocks_spares"):
            message = "A location that holds no spares can neither lend nor borrow."
            yield at(message, "Let it stock spares, or clear the loan time.")
        elif not place.parent:
            message = "Loans go between locations with the same supplier, and this one has none."
            yield at(message, "Say what supplies it, or clear the loan time.")
        elif len(groups[place.parent]) == 1 and place.filled("count") == 1:
            message = f"No other location supplied by '{place.parent}' has a loan time, so there is nobody to lend to."
            yield at(message, "Enter one for a neighbour too, or clear this one.")
