"""Moves that lower cost plus priced loss by changing stock levels."""

from __future__ import annotations

import math

from lorasp.model.axes import Ints
from lorasp.model.records import Record
from lorasp.optimise.moves.journal import commit, has_room, mark, roll_back
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.routes import reroute
from lorasp.optimise.moves.shelves import change_stock, objective, spares_of, switch_lending, touch
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.runtime.jit import compiled_apart, compiled_in_place, compiled_inline, compiled_lightly


@compiled_in_place
def is_open(shelf: Record, totals: Record) -> bool:
    """Return whether a move may choose this stock level."""
    return bool(shelf.is_free and not ((shelf.is_last or shelf.is_lent) and totals.is_priced))


@compiled_in_place
def step_of(s: State, shelf: Record, direction: int) -> int:
    """Return the change of stock to try in this direction; 0 if none can pay.

    One more spare avoids `tail` backorders here, and at most about twice that at the systems. Under a least
    fill rate, it may save spares there whatever a backorder is worth.
    """
    totals = s.totals[0]
    stride = 1 + int(shelf.deviation * (MOVES.rough_stride if totals.is_rough else MOVES.stride))
    if direction > 0:
        may_save = s.parts[shelf.part].is_protected and shelf.tail > MOVES.least_saving_tail
        return stride if may_save or 2 * shelf.tail * totals.dearest > shelf.holding / shelf.copies else 0
    return -min(stride, int(shelf.stock - shelf.least_stock))


@compiled_apart
def tune_shelf(s: State, part: int, here: int) -> bool:
    """Walk one stock level up, then down, and let each shelf that this reaches try a step the other way.

    The walk goes on past a step that does not pay, since it can take several spares at a depot before every site
    can give up one. Far under its pipeline a spare is as good here as downstream, so a third walk leaps that flat
    stretch. It leaves the best plan met, and says whether that is better than the start.
    """
    totals, shelf = s.totals[0], s.shelves[part, here]
    is_lru = s.parts[part].users == s.parts[part].above
    patience = MOVES.patience if is_lru and not totals.is_rough and s.places[here].end > here + 1 else 1
    patience += MOVES.further_patience * s.parts[part].is_protected
    start, first_entry = objective(s), totals.shelves_logged
    for walk in range(3 if totals.is_priced else 2):
        best, kept, misses, direction = start, mark(s), 0, -1 if walk == 1 else 1
        leap = int(shelf.mean - MOVES.first_safety * math.sqrt(shelf.mean)) - shelf.stock if walk == 2 else 0
        while has_room(s) and (walk < 2 or leap > 1 or totals.shelves_logged > first_entry):
            step, leap = leap if leap > 1 else step_of(s, shelf, direction), 0
            if not step:
                break
            before, first = objective(s), totals.shelves_logged
            change_stock(s, part, here, step)
            settle(s)
            _try_opposite_steps(s, first + 1, -direction)
            if objective(s) < best - totals.tolerance:
                best, kept, misses = objective(s), mark(s), 0
            else:
                misses += 1
                if misses >= patience + (objective(s) - before < MOVES.near_miss * shelf.holding * abs(step)):
                    break
        roll_back(s, kept)
        if best < start:
            return True
    return False


@compiled_inline
def _try_opposite_steps(s: State, first_entry: int, direction: int) -> None:
    """Let each shelf in the journal from this entry on take a step in this direction, if that pays."""
    totals = s.totals[0]
    for entry in range(first_entry, totals.shelves_logged):
        reached = s.shelves[s.shelf_journal[entry].part, s.shelf_journal[entry].here]
        step = step_of(s, reached, direction) if is_open(reached, totals) and not reached.deferred else 0
        if step and has_room(s):
            before, back = objective(s), mark(s)
            change_stock(s, reached.part, reached.here, step)
            settle(s)
            if objective(s) > before - totals.tolerance:
                roll_back(s, back)


@compiled_in_place
def tune_lending(s: State, part: int, above: int) -> bool:
    """Switch whether the group under this location lends the part. Keep the switch, and return True, if it pays.

    In a tie, as when it has no stock, the part is lent: a first spare then serves all.
    """
    tolerance, before, back = s.totals[0].tolerance, objective(s), mark(s)
    switch_lending(s, part, above)
    settle(s)
    gain, is_lent = before - objective(s), s.shelves[part, s.places[above].first_member].is_lent
    if gain < (-tolerance if is_lent else tolerance):
        roll_back(s, back)
    return bool(gain > tolerance)


@compiled_in_place
def tune_part(s: State, part: int, change: float) -> bool:
    """Tune the shelves whose pipelines have changed by at least this share since they were last tuned.

    Unless that is done roughly, their lending groups also choose again whether to lend the part.
    """
    improved, tried, totals = False, -1, s.totals[0]
    for here in range(len(s.places)):
        shelf, above = s.shelves[part, here], s.places[here].parent
        if change and not abs(shelf.mean - shelf.tuned_mean) > change * shelf.tuned_mean:
            continue
        if is_open(shelf, totals) and not shelf.deferred:
            improved |= tune_shelf(s, part, here)
        if s.places[here].lends and above != tried and s.parts[part].may_be_lent and not totals.is_rough:
            is_deferring = here == totals.moved_top and s.places[above].members > MOVES.many_dependants
            improved |= not is_deferring and has_room(s) and tune_lending(s, part, above)
            tried = above
    return improved


@compiled_lightly
def price_owned(s: State, part: int) -> None:
    """Find the shadow price, between nothing and the holding cost, at which a part's stock about equals what is owned.

    Cost is then linear in every level, as the other moves need. At any shadow price, shadow x (stock - owned) is at
    most what the stock really costs, so a move that does not pay at the present one does not pay at all.
    """
    record, factor, last = s.parts[part], MOVES.shadow_factor, 0
    while record.owned > 0 and s.totals[0].is_priced and factor > MOVES.last_shadow_factor and has_room(s):
        shadow, beyond = s.shelves[part, 0].holding / s.places[0].copies, spares_of(s, part) - record.owned
        direction = int(beyond > 0) - int(beyond < 0)
        factor, last = math.sqrt(factor) if direction * last < 0 or factor < MOVES.shadow_factor else factor, direction
        least = MOVES.least_shadow * min(record.holding, s.totals[0].dearest)
        new = min(max(shadow * factor**direction, least), record.holding)
        if abs(new - shadow) <= 1e-9 * shadow:
            return
        s.totals[0].cost += (new - shadow) * beyond
        for here in range(len(s.places)):
            touch(s, part, here)
            s.shelves[part, here].holding = new * s.places[here].copies
        settle(s)
        tune_part(s, part, 0.0)


@compiled_in_place
def note_tuned(s: State) -> None:
    """Keep the changes in the journal, and take the stock that they reached as tuned."""
    for entry in range(s.totals[0].shelves_logged):
        shelf = s.shelves[s.shelf_journal[entry].part, s.shelf_journal[entry].here]
        shelf.tuned_mean = shelf.mean
    commit(s)


@compiled_in_place
def refresh(s: State, lrus: Ints, parts: Ints) -> None:
    """Evaluate these parts afresh, and the flows of these LRUs, after their records were changed from outside."""
    for part in parts:  # By rising number, so that each goes to the head of the list.
        for here in range(len(s.places)):
            touch(s, part, here)
            commit(s)
    for lru in lrus:
        reroute(s, lru, 0, True)
        commit(s)
    settle(s)
    commit(s)


@compiled_lightly
def tune_stock(s: State, parts: Ints, passes: int) -> None:
    """Tune these parts, children first. Later passes look only at the parts round those that improved."""
    for number in range(passes):
        for part in parts[::-1]:
            record = s.parts[part]
            if number == 0 or record.needs_tuning:
                record.needs_tuning = False
                price_owned(s, part)
                if tune_part(s, part, 0.0):
                    for entry in range(record.children, record.users):
                        s.parts[s.components[s.lists[entry]].part].needs_tuning = True
                    for entry in range(record.above, record.queues):
                        s.parts[s.lists[entry]].needs_tuning = True
                for here in range(len(s.places)):
                    s.shelves[part, here].tuned_mean = s.shelves[part, here].mean
                commit(s)
