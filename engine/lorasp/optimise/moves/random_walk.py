"""Iterated local search among the plans that meet the targets, for the last large steps that no price can find."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Ints
from lorasp.model.records import Record
from lorasp.optimise.moves.decision_moves import MOVE_ACTIONS, apply_policy, restock
from lorasp.optimise.moves.journal import commit, has_room, mark, roll_back
from lorasp.optimise.moves.marginal_moves import Targets, adjust_stock, deficit
from lorasp.optimise.moves.params import WALK
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.routes import NO_LOAD
from lorasp.optimise.moves.shelves import change_stock, settle
from lorasp.optimise.moves.tester_moves import update_queues
from lorasp.runtime.compiling import compiled_in_place


@compiled_in_place
def _draw(totals: Record) -> float:
    """Uniform on [0, 1), by Knuth's 64-bit linear congruential generator; the same on every machine and thread."""
    totals.random = totals.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(totals.random >> np.uint64(11)) / 2.0**53


@compiled_in_place
def _pick(totals: Record, count: int) -> int:
    return int(_draw(totals) * count)


@compiled_in_place
def walk(s: State, targets: Targets, work: int, actions: Ints, stock: Ints, extra_units: Ints) -> None:
    """Disturb the plan at random and fit it to the targets again, for about so much work; tracking.

    A slightly dearer result is sometimes gone on from. Each plan that is the cheapest so far is copied out.
    """
    totals, families = s.totals[0], len(s.positions)
    end, best = totals.work + work, totals.cost + totals.equipment
    has_queues = False
    for need in s.needs:
        has_queues |= need.job_years > 0
    while totals.work < end and not totals.must_stop:
        commit(s)
        totals.work += 10 + len(targets.worth) // 8
        start, cost, barred, tester, change = mark(s), totals.cost + totals.equipment, -1, s.installations.size, 0
        for _ in range(1 + _pick(totals, 2 * WALK.most_disturbances - 1) // 2):
            if _draw(totals) < WALK.decision_share:
                _disturb_decisions(s)
            elif has_queues and not change and _draw(totals) < WALK.tester_share:
                tester, change = _disturb_testers(s)
            else:
                barred = _disturb_stock(s)
        if has_queues:
            update_queues(s)
        adjust_stock(s, targets, 1, barred, False)
        if deficit(s, targets) == 0:
            adjust_stock(s, targets, -1, barred, False)
            adjust_stock(s, targets, -1, -1, False)
        allowed, now = cost, totals.cost + totals.equipment
        if cost < best * (1 + WALK.leeway / families):
            allowed += WALK.leeway * best / families**2 * _draw(totals) ** 3
        if deficit(s, targets) > 0 or now > allowed:
            if change:
                s.installations[tester // len(s.places), tester % len(s.places)].extra_units -= change
            roll_back(s, start)
            if has_queues:
                update_queues(s)
                totals.cost = start[3]
        elif now < best - totals.tolerance:
            best = now
            for here in range(len(s.places)):
                for component in range(len(actions)):
                    actions[component, here] = s.routes[component, here].action
                for part in range(len(stock)):
                    stock[part, here] = s.shelves[part, here].stock
                for resource in range(len(extra_units)):
                    extra_units[resource, here] = s.installations[resource, here].extra_units


@compiled_in_place
def _disturb_testers(s: State) -> tuple[int, int]:
    """One more or one fewer somewhere; returns where, as resource x L + location, and the change."""
    for _ in range(WALK.attempts):
        number = _pick(s.totals[0], s.installations.size)
        installation = s.installations[number // len(s.places), number % len(s.places)]
        if installation.load > NO_LOAD and not installation.pinned_units:
            change = -1 if installation.extra_units and _draw(s.totals[0]) < 0.5 else 1
            installation.extra_units += change
            return number, change
    return 0, 0


@compiled_in_place
def _disturb_stock(s: State) -> int:
    """Add or take a spare, or empty a location; returns the shelf that should stay as it is now."""
    totals = s.totals[0]
    for _ in range(WALK.attempts):
        part, here, draw = _pick(totals, len(s.parts)), _pick(totals, len(s.places)), _draw(totals)
        shelf = s.shelves[part, here]
        if not shelf.is_free or shelf.demand == 0:
            continue
        if draw < WALK.emptying_share and len(s.parts) < WALK.most_parts_emptied:
            for other in range(len(s.parts)):
                if s.shelves[other, here].is_free:
                    change_stock(s, other, here, -s.shelves[other, here].stock)
        elif draw < WALK.taking_share and shelf.stock > 0:
            change_stock(s, part, here, -1)
        elif draw >= WALK.taking_share and shelf.tail > WALK.least_tail:
            change_stock(s, part, here, 1)
        else:
            continue
        settle(s)
        return int(part * len(s.places) + here)
    return -1


@compiled_in_place
def _disturb_decisions(s: State) -> None:
    """A random move for one component, or for it and all others that need one of its resources."""
    totals = s.totals[0]
    for _ in range(WALK.attempts):
        first, here, action = (
            _pick(totals, len(s.components)),
            _pick(totals, len(s.places)),
            _pick(totals, MOVE_ACTIONS),
        )
        top = here if _draw(totals) < WALK.local_share else 0
        depth = s.places[here].depth if _draw(totals) < WALK.echelon_share else -1
        if not has_room(s) or not apply_policy(s, first, top, depth, action):
            continue
        restock(s, first)
        record = s.components[first]
        if record.first_need < record.last_need and _draw(totals) < WALK.resource_share:
            resource = s.needs[record.first_need + _pick(totals, record.last_need - record.first_need)].resource
            for need in s.needs:
                if need.resource == resource and has_room(s) and apply_policy(s, need.component, top, depth, action):
                    restock(s, need.component)
        return
