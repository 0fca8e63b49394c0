"""Choosing the number of testers at each installation."""

from __future__ import annotations

from lorasp.optimise.moves.decision_moves import restock
from lorasp.optimise.moves.journal import commit, has_room, mark, roll_back
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.routes import NO_LOAD, units_of, update_queue
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.optimise.moves.stock_moves import note_tuned
from lorasp.runtime.jit import compiled_lightly


@compiled_lightly
def update_queues(s: State) -> None:
    """Let every wait follow its load."""
    for resource in range(len(s.installations)):
        for here in range(len(s.places)):
            update_queue(s, resource, here)
    settle(s)


@compiled_lightly
def tune_units(s: State) -> None:
    """Add testers, or take extra ones away, while that and the users' new stock lower the priced objective."""
    totals = s.totals[0]
    commit(s)
    for number in range(s.installations.size):
        resource, here = divmod(number, len(s.places))
        installation = s.installations[resource, here]
        step = 1 if installation.load > NO_LOAD and not installation.pinned_units else 0
        has_grown = False
        while step and installation.extra_units + step >= 0 and has_room(s):
            start, before = mark(s), totals.cost - installation.further_cost + totals.penalty
            wait, variance, further_cost = installation.wait, installation.wait_variance, installation.further_cost
            may_pay = MOVES.most_waiting_cost * installation.waiting_cost * wait > installation.unit_cost
            is_better = step < 0 or (may_pay and units_of(installation) < installation.most_units)
            installation.extra_units += step
            if is_better:
                update_queue(s, resource, here)
                for need in s.needs:
                    if need.resource == resource and s.routes[need.component, here].repaired > 0:
                        restock(s, need.component)
                after = totals.cost - installation.further_cost + totals.penalty + step * installation.unit_cost
                is_better = after < before - totals.tolerance
            if is_better:
                note_tuned(s)
                has_grown = True
                continue
            roll_back(s, start)
            installation.extra_units -= step
            installation.wait, installation.wait_variance, installation.further_cost = wait, variance, further_cost
            step = -1 if step > 0 and not has_grown else 0
