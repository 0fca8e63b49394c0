"""The random changes that the walk makes to a plan. They are made even if they raise the objective."""

from __future__ import annotations

import numpy as np

from lorasp.model.records import Record
from lorasp.optimise.moves.decision_moves import MOVE_ACTIONS, Memory, apply_policy, choose_again, restock
from lorasp.optimise.moves.journal import has_room
from lorasp.optimise.moves.params import WalkParams
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.routes import NO_LOAD, units_of
from lorasp.optimise.moves.shelves import change_stock, switch_lending
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.runtime.jit import compiled_in_place, compiled_lightly


@compiled_in_place
def draw(totals: Record) -> float:
    """Draw from [0, 1) by Knuth's 64-bit linear congruential generator, the same on every machine and thread."""
    totals.random = totals.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(totals.random >> np.uint64(11)) / 2.0**53


@compiled_in_place
def _pick(totals: Record, count: int) -> int:
    return int(draw(totals) * count)


@compiled_lightly
def disturb_stock(s: State, params: WalkParams) -> int:
    """Add a spare, take one, or move one to another location. Returns the shelf that should stay as it is now."""
    totals, chosen, dearest = s.totals[0], (0, 0, 0, False), -1.0
    for _ in range(params.attempts):
        part, here, is_taken = (
            _pick(totals, len(s.parts)),
            _pick(totals, len(s.places)),
            draw(totals) < params.taking_share,
        )
        shelf, there = s.shelves[part, here], _pick(totals, len(s.places))
        if not shelf.is_free or not (shelf.stock > shelf.least_stock if is_taken else shelf.tail > params.least_tail):
            continue
        if shelf.holding > dearest:
            chosen, dearest = (part, here, there, is_taken), shelf.holding
        if draw(totals) < params.dearer_share:
            continue
        part, here, there, is_taken = chosen
        change_stock(s, part, here, -1 if is_taken else 1)
        if s.places[here].lends and s.parts[part].may_be_lent and draw(totals) < params.lending_share:
            switch_lending(s, part, s.places[here].parent)
        other = s.shelves[part, there]
        if there != here and other.is_free and draw(totals) < params.moving_share:  # noqa: SIM102
            if other.tail > params.least_tail if is_taken else other.stock > other.least_stock:
                change_stock(s, part, there, 1 if is_taken else -1)
        settle(s)
        return int(part * len(s.places) + here)
    return -1


@compiled_lightly
def disturb_location(s: State) -> None:
    """Empty a location or fill it. A mean over the fleet can be cheapest to meet with a site given up."""
    totals = s.totals[0]
    here, is_emptied = _pick(totals, len(s.places)), draw(totals) < 0.5
    for part in range(len(s.parts)):
        shelf = s.shelves[part, here]
        change = -shelf.stock if is_emptied else int(shelf.backorders + shelf.tail + draw(totals))
        if shelf.is_free and change and s.parts[part].users == s.parts[part].above:
            change_stock(s, part, here, change)
    settle(s)


@compiled_in_place
def disturb_testers(s: State, params: WalkParams) -> None:
    """Add a tester at some installation, or take one away. The queues' waits are left as they were."""
    for _ in range(params.attempts):
        installation = s.installations[divmod(_pick(s.totals[0], s.installations.size), len(s.places))]
        if installation.load <= NO_LOAD or installation.pinned_units:
            continue
        is_full = units_of(installation) == installation.most_units
        if installation.extra_units or not is_full:
            installation.extra_units += -1 if is_full or (installation.extra_units and draw(s.totals[0]) < 0.5) else 1
            return


@compiled_lightly
def disturb_decisions(s: State, memory: Memory, params: WalkParams) -> None:
    """Make a random move for one component, the likelier the less it missed by in the sweeps.

    Sometimes the move is for all users of a resource, since one alone seldom pays for it or frees it; each user then
    chooses again. If a tester is overloaded, its other users make room.
    """
    totals = s.totals[0]
    is_for_all = len(s.needs) > 0 and draw(totals) < params.resource_share
    for _ in range(params.attempts * MOVE_ACTIONS):
        chosen = _pick(totals, len(s.needs))
        first = s.needs[chosen].component if is_for_all else _pick(totals, len(s.components))
        policy, action = _pick(totals, len(memory.policies)), _pick(totals, MOVE_ACTIONS)
        top, depth = memory.policies[policy, 0], memory.policies[policy, 1]
        miss = max(memory.moves[first, policy, action].miss, 0.0) / (
            params.near_miss * (1 + params.near_factor * is_for_all)
        )
        if draw(totals) * (1 + miss * miss) > 1 or not has_room(s) or not apply_policy(s, first, top, depth, action):
            continue
        restock(s, first)
        for is_forced in (True, False):
            for need in s.needs[: len(s.needs) * is_for_all]:
                if need.resource == s.needs[chosen].resource and has_room(s):
                    if not is_forced:
                        choose_again(s, need.component, top, depth)
                    elif apply_policy(s, need.component, top, depth, action):
                        restock(s, need.component)
        for number in range(len(s.needs)):
            need = s.needs[(chosen + number) % len(s.needs)]
            if totals.cost > totals.overload_cost and need.job_years > 0 and need.component != first:
                choose_again(s, need.component, top, depth)
        for child in range(first + 1, s.components[first].end):
            choose_again(s, child, top, depth)
        return
