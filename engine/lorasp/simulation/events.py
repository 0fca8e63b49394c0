"""The event loop of the simulation. It follows the units, and shares no formula with the evaluator."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.runtime.jit import compiled_in_place, compiled_inline
from lorasp.simulation.loans import receive
from lorasp.simulation.queues import hand_over, new_entry, release, schedule, take, take_next, visit_tester, wait
from lorasp.simulation.records import BORROWED, DELIVERY, FITTED, NONE, SHIPMENT, TO_TESTER, UNPLANNED, Layout, State
from lorasp.simulation.removals import draw_lump, fit, remove
from lorasp.simulation.uptime import change_units, close_tallies


@compiled_in_place
def advance(layout: Layout, state: State, random: np.random.Generator, until: float, most_events: int) -> bool:
    """Run to a time and return True, or return False after so many events or when the state needs more room."""
    clock, event, calendar, entries = state.clock[0], state.event[0], state.calendar, state.entries
    for _ in range(most_events):
        if clock["events"] + layout.headroom > len(calendar) or clock["used"] + layout.headroom > len(entries):
            return False
        if not event["units"]:
            planned = calendar[0]["time"] if clock["events"] else np.inf
            clock["now"] = min(planned, clock["removal"], until)
            if clock["now"] == until:
                close_tallies(layout, state)
                return True
            if planned <= clock["removal"]:
                take_next(clock, calendar, state.event)
            else:
                draw_lump(layout, state, random)

        # Each kind deals with some of the event's units, and leaves the rest for the next turn.
        kind, subject, place, units = int(event["kind"]), int(event["subject"]), int(event["place"]), 1
        receiver, served = place, NONE
        if kind <= UNPLANNED:
            kind, subject, place, receiver, units = remove(layout, state, random)
        elif kind >= 0 and event["units"] > 1 and layout.together[subject, layout.row[place]]:
            units = int(event["units"])

        if kind == DELIVERY:
            served, units = _deliver(layout, state, random, place, int(event["units"]))
        elif kind == BORROWED:
            served = subject
            release(clock, entries, served)
        elif kind == FITTED:
            units = int(event["units"])
            change_units(layout, state, layout.sources[subject], place, 0, -units)
        elif kind == TO_TESTER:
            visit_tester(layout, state, subject, random.standard_exponential())
        elif kind != NONE:
            _decide(layout, state, random, kind, subject, place, receiver, units)
        if served != NONE:
            fit(layout, state, entries[served], units)
        event["units"] -= units
    return False


@compiled_inline
def _deliver(layout: Layout, state: State, random: Any, place: int, units: int) -> tuple[int, int]:
    """Give working units to the oldest request. Return that request if it is a system's, and the units placed."""
    clock, entries, shelf = state.clock[0], state.entries, state.shelves[place]
    if layout.lends and layout.lent[place % layout.parts, layout.row[place // layout.parts]]:
        return receive(layout, state, random, place // layout.parts, place % layout.parts), 1
    request = int(shelf["first"])
    if request == NONE:
        shelf["on_hand"] += units
        return NONE, units
    entry = entries[request]
    ticket, units = int(entry["ticket"]), min(units, int(entry["awaited"]))
    entry["awaited"] -= units
    if not entry["awaited"]:
        shelf["first"] = entry["next"]
        release(clock, entries, request)
    if ticket == SHIPMENT:
        schedule(clock, state.calendar, clock["now"] + entry["years"], DELIVERY, NONE, int(entry["subject"]), units)
    elif ticket != NONE:
        hand_over(clock, state.calendar, entries, ticket, clock["now"])
    return request if ticket == NONE else NONE, units


@compiled_inline
def _decide(
    layout: Layout, state: State, random: Any, work: int, component: int, node: int, receiver: int, units: int
) -> None:
    """Carry out the plan's decision on removed units that need this work: a repair, or that of their cause.

    The node `receiver` gets the units that replace them.
    """
    clock, calendar, entries = state.clock[0], state.calendar, state.entries
    row, part = layout.row[node], layout.part[component]
    outcome, to = int(layout.actions[component, row]), receiver * layout.parts + part
    if outcome == REPAIR:
        if random.random() >= layout.success[component, row]:
            outcome = MOVE
        else:
            outcome = DISCARD if work == REPAIR and random.random() < layout.scrap_rate[component] else work
    clock["cost"] += units * layout.cost[component, row, outcome]

    if outcome == work:
        if units > 1:
            schedule(clock, calendar, clock["now"] + layout.years[component, row, work], DELIVERY, NONE, to, units)
        else:
            _repair(layout, state, random, work, component, node, to)
        return

    # Moved units are exchanged one node up. Scrapped ones are ordered from node to node, up to one that buys.
    while outcome == MOVE or not layout.buys[row]:
        years, back = layout.years[component, layout.row[receiver], MOVE], layout.return_years[row]
        if math.isnan(years):  # A lender that orders nothing for itself needs no ship time.
            years = layout.years[component, row, MOVE]
        receiver = node = layout.above[node]
        row, above = layout.row[node], node * layout.parts + part
        met = take(state.shelves[above], state.demands[part, row], units)
        if met:
            schedule(clock, calendar, clock["now"] + years, DELIVERY, NONE, to, met)
        if met < units:
            wait(entries, state.shelves[above], new_entry(clock, entries, SHIPMENT, to, NONE, years, units - met))
        if outcome == MOVE:
            schedule(clock, calendar, clock["now"] + back, work, component, node, units)
            return
        to = above
    batch, shelf = layout.order_quantity[part, row], state.shelves[to]
    if batch > 1:
        left = (shelf["excess"] - units) % batch
        units, shelf["excess"] = int(units + left - shelf["excess"]), left
    if units:
        schedule(clock, calendar, clock["now"] + layout.years[component, row, DISCARD], DELIVERY, NONE, to, units)


@compiled_inline
def _repair(layout: Layout, state: State, random: Any, work: int, component: int, node: int, to: int) -> None:
    """Start the work on one unit, which then goes to shelf `to`."""
    clock, entries, row = state.clock[0], state.entries, layout.row[node]
    is_ours, visit, years = not layout.outsourced[row], NONE, layout.years[component, row, work]
    if is_ours:
        visit, years = layout.first_visit[component], max(0.0, years - layout.tester_years[component])
    # The ticket awaits one hand-over from here, so that it cannot start before all its requests are placed.
    ticket = new_entry(clock, entries, NONE, to, node, years, 1)
    entries[ticket]["next"] = visit
    if is_ours and work == REPAIR:
        # One draw and whole steps from it: each child gets its share, and shares within 1 hit one child at most.
        mark = random.random()
        for number in range(layout.first_child[component], layout.first_child[component + 1]):
            while mark < layout.child_limits[number]:
                mark += 1
                child = layout.children[number]
                shelf = state.shelves[node * layout.parts + layout.part[child]]
                if not take(shelf, state.demands[layout.part[child], row], 1):
                    wait(entries, shelf, new_entry(clock, entries, ticket, NONE, NONE, 0.0, 1))
                    entries[ticket]["awaited"] += 1
                schedule(clock, state.calendar, clock["now"], REPAIR, child, node, 1)
    hand_over(clock, state.calendar, entries, ticket, clock["now"])
