"""Undoing the search's changes, from the journals that note what each changed record was before."""

from __future__ import annotations

from lorasp.model.distributions import copy_row
from lorasp.optimise.moves.records import Mark, State
from lorasp.optimise.moves.routes import use_resources
from lorasp.optimise.moves.shelves import set_loss
from lorasp.runtime.jit import compiled_in_place


@compiled_in_place
def mark(s: State) -> Mark:
    """Return a point to roll back to. No shelf may be stale."""
    totals = s.totals[0]
    return totals.shelves_logged, totals.routes_logged, totals.losses_logged, totals.cost, totals.penalty


@compiled_in_place
def commit(s: State) -> None:
    """Keep all changes for good."""
    totals = s.totals[0]
    totals.shelves_logged = totals.routes_logged = totals.losses_logged = 0


@compiled_in_place
def has_room(s: State) -> bool:
    """Return whether another step may be taken: the journals have room, and the search need not stop."""
    totals = s.totals[0]
    return bool(max(totals.shelves_logged, totals.routes_logged) < len(s.shelf_journal) // 2 and not totals.must_stop)


@compiled_in_place
def roll_back(s: State, to: Mark) -> None:
    """Undo all changes since the mark, but for the queues' waits."""
    totals = s.totals[0]
    while totals.first_stale >= 0:
        s.parts[totals.first_stale].is_stale = False
        totals.first_stale = s.parts[totals.first_stale].next_stale
    for entry in range(totals.shelves_logged - 1, to[0] - 1, -1):
        shelf = s.shelf_journal[entry]
        s.shelves[shelf.part, shelf.here] = shelf
        if totals.is_exact:
            copy_row(s.term_journal[entry], s.terms[shelf.part, shelf.here])
    for entry in range(totals.routes_logged - 1, to[1] - 1, -1):
        route = s.route_journal[entry]
        use_resources(s, route.component, route.here, route.outcomes, route.repaired)
        s.routes[route.component, route.here] = route
    for entry in range(totals.losses_logged - 1, to[2] - 1, -1):
        family, group = int(s.loss_journal[entry, 0]), int(s.loss_journal[entry, 1])
        set_loss(s, family, group, s.loss_journal[entry, 2])
    totals.shelves_logged, totals.routes_logged, totals.losses_logged, totals.cost, totals.penalty = to
