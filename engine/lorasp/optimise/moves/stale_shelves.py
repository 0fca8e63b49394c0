"""Bringing the shelves' backorders up to date after a change, one shelf at a time.

A change marks its shelf as stale and notes in the journal what it was. `settle` evaluates the stale shelves, sources
first, and marks those that wait on them. After it, every figure is what a fresh evaluation would give.

There is one exception. A move at one of many sites changes the wait at their depot a little, and evaluating all the
others again would make the work grow with the square of their number. While such a move is tried, the depot's shelf
*defers*: the change is priced at a slope measured before, and passed on only if the move is to be kept.
"""

from __future__ import annotations

from lorasp.optimise.moves.lent_shelves import settle_group
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import evaluate, touch
from lorasp.runtime.jit import compiled_apart


@compiled_apart
def settle(s: State) -> None:
    totals = s.totals[0]
    while totals.first_stale >= 0:
        part = totals.first_stale  # It marks only later shelves of its own, and parts with a lower number.
        record = s.parts[part]
        totals.first_stale, here = record.next_stale, record.low
        while here <= record.high:
            if s.shelves[part, here].is_stale and s.shelves[part, here].is_lent:
                settle_group(s, part, here)
            elif s.shelves[part, here].is_stale and evaluate(s, part, here):
                shelf, below = s.shelves[part, here], here + 1
                wait, deferred = shelf.backorders / max(shelf.demand, 1e-300), 0.0
                is_small = abs(shelf.demand - shelf.seen_demand) < MOVES.small_change * shelf.seen_demand
                if is_small and shelf.slope > 0 and here < totals.moved_top:
                    below, deferred = s.places[here].end, shelf.slope * (wait - shelf.seen_wait) or 1e-300
                else:
                    shelf.seen_wait, shelf.seen_demand = wait, shelf.demand
                totals.penalty, shelf.deferred = totals.penalty + deferred - shelf.deferred, deferred
                while below < s.places[here].end:
                    if s.shelves[part, below].requests > 0:
                        touch(s, part, below)
                    below = s.places[below].end
                for entry in range(record.users, record.above):
                    if s.shelves[s.lists[entry], here].demand > 0:
                        touch(s, s.lists[entry], here)
            here += 1
        record.is_stale = False
