"""Moves that change where a component is repaired or discarded, with the stock tuned round them.

A *policy* is a location `top` and a depth: the units that fail under `top` are moved up to that depth, which may lie
above `top`, and one action is taken there. A policy can also decide at `top` ALONE, or EVERYWHERE under it. A *move* is
a component, a policy and an action. An assembly has two more actions: to be repaired together with the descendants that
are repaired beside it now, and to be repaired with its children sent up.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.model.axes import MOVE, REPAIR, Floats, Ints
from lorasp.model.records import Records
from lorasp.optimise.moves.columns import Columns, note_column
from lorasp.optimise.moves.journal import has_room, mark, roll_back
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.routes import log_route, reroute
from lorasp.optimise.moves.shelves import objective, touch
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.optimise.moves.stock_moves import note_tuned, price_owned, tune_part
from lorasp.runtime.jit import by_reference, compiled_apart, compiled_in_place, compiled_inline, compiled_lightly

ALONE, EVERYWHERE = -1, -2  # In place of a depth.
REPAIR_TOGETHER, REPAIR_SENDING, MOVE_ACTIONS = 3, 4, 5
MOVE_NUMBER, TRIAL, REGRET, NEED, HERE, SIGN = range(6)  # The columns of `Memory.uses`.
MOVE_RECORD = np.dtype(
    [
        ("miss", np.float32),  # What the move added to the objective, over its `_most_saving`; 0 if it is to be tried.
        ("penalty", np.float32),  # The part of that which is priced loss, and so changes with the prices.
        ("trial", np.uint16),  # Counts up whenever the uses that were noted for the move no longer hold.
        ("is_noted", np.bool_),
    ],
    align=True,
)


@by_reference
class Memory(NamedTuple):
    """What the sweeps have learnt of the moves that they did not make."""

    policies: Ints  # [policies, 2]: top and depth.
    care: float  # A multiple of the margins within which a move is tried again, and polished.
    actions: int  # How many of the MOVE_ACTIONS are tried for an assembly.
    moves: Records  # [C, policies, MOVE_ACTIONS]
    uses: Floats  # One row for each use of an installation that such a move would begin (+1) or end (-1).


@compiled_in_place
def apply_policy(s: State, component: int, top: int, depth: int, action: int) -> bool:
    """Make a move, and leave the shelves stale. Return False, with nothing changed, if it affects no failed unit."""
    for applying in (False, True):
        if not _follow_policy(s, component, top, depth, action, applying):
            return False
    reroute(s, component, top, action >= REPAIR_TOGETHER)
    return True


@compiled_inline
def _follow_policy(s: State, component: int, top: int, depth: int, move_action: int, applying: bool) -> bool:
    """Visit a policy's locations, and return whether the move is possible and affects any failed unit.

    The routes get their new actions only when `applying`.
    """
    is_together, noticed, possible, takes_along = move_action >= REPAIR_TOGETHER, False, False, False
    action, following, is_climbing = REPAIR if is_together else move_action, top, False
    while following >= 0:
        here, level = following, s.places[following].depth
        decides = level == depth or depth < 0
        route, wanted = s.routes[component, here], action if decides else MOVE
        is_barred = level >= depth and not route.usable >> wanted & 1
        skips_subtree = is_barred and depth != EVERYWHERE
        if skips_subtree and (is_climbing or here == top):
            return False
        following, is_climbing = _next_location(s, top, depth, here, skips_subtree, is_climbing)
        if is_barred or level < depth:
            continue
        possible |= decides
        if route.action != wanted:
            noticed |= route.failed > 0
            if applying:
                log_route(s, component, here)
                route.action = wanted
        if is_together and wanted == REPAIR and route.repaired == 0:
            takes_along |= _take_children_along(s, component, top, here, move_action, applying)
    return noticed and possible and takes_along == is_together


@compiled_inline
def _next_location(s: State, top: int, depth: int, here: int, skips: bool, is_climbing: bool) -> tuple[int, bool]:
    """Return a policy's next location, or -1, and whether it lies above `top`. The subtree comes first."""
    following = s.places[here].end if skips else here + 1
    if not is_climbing and following < (top + 1 if depth == ALONE else s.places[top].end):
        return following, False
    last = s.places[here if is_climbing else top]
    return last.parent if 0 <= depth < last.depth else -1, True


@compiled_inline
def _take_children_along(s: State, assembly: int, top: int, here: int, move_action: int, applying: bool) -> bool:
    """Have an assembly's descendants repaired here too, or sent up. Return whether that changes any of them."""
    action, changes = REPAIR if move_action == REPAIR_TOGETHER else MOVE, False
    for child in range(assembly + 1, s.components[assembly].end):
        route = s.routes[child, here]
        is_new = route.action != action and route.usable >> action & 1
        if is_new and (action == MOVE or _is_repaired_with_parent(s, child, top)):
            changes = True
            if applying:
                log_route(s, child, here)
                route.action = action
    return changes


@compiled_in_place
def _is_repaired_with_parent(s: State, child: int, top: int) -> bool:
    """Return whether a child is repaired where most of it is removed, under `top` or above it.

    That is true too if it is removed nowhere there.
    """
    busiest, most, here = 0, 0.0, s.places[top].end - 1
    while here >= 0:
        if s.routes[child, here].removals * s.places[here].copies > most:
            busiest, most = here, s.routes[child, here].removals * s.places[here].copies
        here = here - 1 if here > top else s.places[here].parent
    return bool(most == 0 or s.routes[child, busiest].repaired > 0)


@compiled_in_place
def _related(s: State, component: int, number: int) -> int:
    """Return one of the parts whose stock a component's decisions affect: its descendants', its own, those above."""
    record = s.components[component]
    descendants = record.end - component - 1
    if number < descendants:
        return int(s.components[record.end - 1 - number].part)
    return int(s.lists[s.parts[record.part].above + number - descendants])


@compiled_in_place
def _count_related(s: State, component: int) -> int:
    record = s.components[component]
    return int(record.end - component - 1 + s.parts[record.part].queues - s.parts[record.part].above)


@compiled_apart
def restock(s: State, component: int) -> None:
    """After a change for a component, tune the stocks whose pipelines have changed by more than a little."""
    settle(s)
    is_rough = s.totals[0].is_rough
    for _ in range(1 if is_rough else 2):
        improved = False
        for number in range(_count_related(s, component)):
            part = _related(s, component, number)
            improved |= tune_part(s, part, MOVES.rough_change if is_rough else MOVES.change)
            if not is_rough:
                price_owned(s, part)
        if not improved:
            return


@compiled_in_place
def _most_saving(s: State, component: int, top: int) -> float:
    """Estimate the most that new decisions under `top` could save in stock and loss. Margins are shares of this."""
    total, place = 0.0, s.places[top]
    for number in range(_count_related(s, component)):
        part = _related(s, component, number)
        for here in range(top, place.end):
            total += s.shelves[part, here].stock * s.shelves[part, here].holding + s.shelves[part, here].loan_cost
        total += 2 * s.shelves[part, top].mean_worth * s.shelves[part, top].mean  # Twice its share of a group's stock.
        sent, here = s.shelves[part, top].requests * place.copies, place.parent
        while here >= 0:  # Upstream it may save twice its share of each stock, and one spare more.
            shelf = s.shelves[part, here]
            if shelf.stock and shelf.demand > 0:
                total += (
                    min(shelf.stock, 2 * shelf.stock * sent / (shelf.demand * shelf.copies) + (sent > 0))
                    * shelf.holding
                )
            here = s.places[here].parent
        lru = s.components[s.parts[part].position]
        for group in range(place.first_group, s.places[place.end - 1].last_group if lru.parent < 0 else 0):
            total += s.losses[lru.family, group] * s.groups[group].price
    return total


@compiled_in_place
def _note_uses(s: State, uses: Floats, row: int, move: int, trial: int, regret: float) -> tuple[int, float]:
    """List the uses that the journal's changes begin and end. Return the next row, and the cost of those ended."""
    ended = 0.0
    for entry in range(s.totals[0].routes_logged):
        old = s.route_journal[entry]
        now, record = s.routes[old.component, old.here], s.components[old.component]
        if not now.is_noted and not s.places[old.here].outsourced:  # A route's first entry is from before the move.
            for need in range(record.first_need, record.last_need):
                sign = (now.outcomes >> s.needs[need].action & 1) - (old.outcomes >> s.needs[need].action & 1)
                first_cost = s.installations[s.needs[need].resource, old.here].first_cost
                if sign and first_cost > 0 and row < len(uses):
                    uses[row, MOVE_NUMBER], uses[row, REGRET], uses[row, NEED] = move, regret, need
                    uses[row, TRIAL], uses[row, HERE], uses[row, SIGN] = trial, old.here, sign
                    row, ended = row + 1, ended + first_cost * (sign < 0)
        now.is_noted = True
    for entry in range(s.totals[0].routes_logged):
        s.routes[s.route_journal[entry].component, s.route_journal[entry].here].is_noted = False
    return row, ended


@compiled_lightly
def choose_again(s: State, component: int, top: int, depth: int) -> None:
    """Give a component the action under this policy that has the lowest objective."""
    for action in range(3):
        before, back = objective(s), mark(s)
        if has_room(s) and apply_policy(s, component, top, depth, action):
            restock(s, component)
            if objective(s) > before - s.totals[0].tolerance:
                roll_back(s, back)


@compiled_lightly
def polish(s: State, component: int, top: int, depth: int) -> None:
    """Let the descendants choose again where the component is now repaired, and tune the stock with care."""
    s.totals[0].is_rough = True
    for child in range(component + 1, s.components[component].end):
        choose_again(s, child, top, depth)
    s.totals[0].is_rough = False
    restock(s, component)


@compiled_lightly
def _try_move(
    s: State, memory: Memory, columns: Columns, row: int, component: int, policy: int, action: int
) -> tuple[bool, int]:
    """Make the move if it pays, and otherwise remember it. Returns whether it did, and the next row of `uses`.

    Its regret is what it adds to the objective apart from the cost of installations. A rough tuning sorts out most
    moves; only a close one is polished.
    """
    totals, top, depth = s.totals[0], memory.policies[policy, 0], memory.policies[policy, 1]
    saving, start, before, equipment = _most_saving(s, component, top), mark(s), objective(s), totals.equipment
    record, move = (
        memory.moves[component, policy, action],
        (component * len(memory.policies) + policy) * MOVE_ACTIONS + action,
    )
    record.trial, record.is_noted, testers = record.trial + 1, False, further_testers(s, columns)
    if not apply_policy(s, component, top, depth, action):
        return False, row
    # The move is worth noting if it adds less than the cost of the installations that it helps to do without.
    allowed = _note_uses(s, memory.uses, row, move, 0, 0.0)[1] + max(0.0, equipment - totals.equipment)
    regret = totals.cost - start[3] - saving
    if regret < allowed:
        totals.is_rough, totals.moved_top = True, top
        restock(s, component)
        has_children = s.components[component].end > component + 1
        margin = (MOVES.assembly_margin if has_children else MOVES.margin) * memory.care * saving
        if objective(s) - before < margin or (
            has_children and totals.cost + totals.penalty < start[3] + start[4] + margin
        ):
            polish(s, component, top, depth)
        totals.moved_top = -1
        if objective(s) < before - totals.tolerance:
            for entry in range(totals.shelves_logged):
                shelf = s.shelves[s.shelf_journal[entry].part, s.shelf_journal[entry].here]
                if shelf.deferred:
                    touch(s, shelf.part, shelf.here)
                    shelf.is_rerouted = True
            restock(s, component)
        note_column(s, columns, columns.cluster[component], max(0.0, further_testers(s, columns) - testers))
        if objective(s) < before - totals.tolerance:
            note_tuned(s)
            return True, row
        regret = totals.cost + totals.penalty - start[3] - start[4]
    if regret < allowed:
        row, record.is_noted = _note_uses(s, memory.uses, row, move, int(np.int64(record.trial)), regret)[0], True
    record.miss = max(regret, regret + totals.equipment - equipment) / (saving + totals.tolerance)
    if regret > totals.overload_cost / 2:  # The move fails to pay only for as long as others fill the tester.
        record.miss = 0.0
    record.penalty = (totals.penalty - start[4]) / (saving + totals.tolerance)
    roll_back(s, start)
    return False, row


@compiled_in_place
def further_testers(s: State, columns: Columns) -> float:
    """Return what all testers beyond the first cost, if columns are noted. A column bears its move's change."""
    total = 0.0
    for number in range(s.installations.size if len(columns.figures) else 0):
        total += s.installations[divmod(number, len(s.places))].further_cost
    return total


@compiled_lightly
def _measure_slopes(s: State, component: int) -> None:
    """Measure what waiting costs at the related shelves with many dependants, by making it a little longer."""
    for number in range(_count_related(s, component)):
        part = _related(s, component, number)
        for here in range(len(s.places)):
            shelf, end = s.shelves[part, here], s.places[here].end
            if end - here > MOVES.many_dependants and shelf.backorders > 0:
                start, before, longer = mark(s), objective(s), MOVES.probe * shelf.backorders
                backorders, variance = shelf.backorders, shelf.variance
                shelf.backorders, shelf.variance, below = backorders + longer, (1 + MOVES.probe) * variance, here + 1
                while below < end:
                    touch(s, part, below)
                    below = s.places[below].end
                settle(s)
                slope = (objective(s) - before) * shelf.demand / longer
                roll_back(s, start)
                shelf.backorders, shelf.variance, shelf.slope = backorders, variance, max(slope, 1e-300)


@compiled_lightly
def sweep(s: State, memory: Memory, columns: Columns, lrus: Ints, passes: int) -> int:
    """Try every move that is not known to miss by far, family by family; returns the rows of `uses` written.

    A family is gone through again after a change, so that what is remembered of it holds for its final plan.
    """
    row = 0
    for lru in lrus:
        for _ in range(passes):
            improved = False
            for component in range(lru, s.components[lru].end):
                _measure_slopes(s, component)
                for policy in range(len(memory.policies)):
                    for action in range(3 if s.components[component].end == component + 1 else memory.actions):
                        if memory.moves[component, policy, action].miss <= MOVES.hopeless * memory.care and has_room(s):
                            is_made, row = _try_move(s, memory, columns, row, component, policy, action)
                            if is_made:
                                improved = True
                                _forget(s, memory, component, policy)
            if not improved:
                break
    s.totals[0].is_rough = False
    return row


@compiled_in_place
def _forget(s: State, memory: Memory, changed: int, made: int) -> None:
    """Have the family's moves tried again as far as they decide for the same locations as the one just made.

    A move at one site is too small to matter to wider ones. And a policy for the whole network ends in the same plan
    whatever it starts from, so it misses by no less than before.
    """
    lru, top = changed, memory.policies[made, 0]
    while s.components[lru].parent >= 0:
        lru = s.components[lru].parent
    for policy in range(len(memory.policies)):
        other = memory.policies[policy, 0]
        is_under, is_above = top <= other < s.places[top].end, other < top < s.places[other].end
        for component in range(
            lru, s.components[lru].end if is_under or (is_above and s.places[top].end > top + 1) else 0
        ):
            for action in range(MOVE_ACTIONS):
                record = memory.moves[component, policy, action]
                if component != changed or other > 0 or memory.policies[policy, 1] == ALONE or record.is_noted:
                    record.miss, record.trial = 0.0, record.trial + 1


@compiled_lightly
def make_moves(s: State, memory: Memory, moves: Ints) -> None:
    """Make these moves and tune the stock round them, whether or not they lower the objective."""
    for move in moves:
        component, policy = divmod(move // MOVE_ACTIONS, len(memory.policies))
        top, depth = memory.policies[policy, 0], memory.policies[policy, 1]
        if apply_policy(s, component, top, depth, move % MOVE_ACTIONS):
            s.totals[0].is_rough = True
            restock(s, component)
            polish(s, component, top, depth)
            note_tuned(s)
            _forget(s, memory, component, policy)
