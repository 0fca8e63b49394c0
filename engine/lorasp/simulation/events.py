"""The event loop of the simulation. It follows single units, and shares no formula with the evaluator."""

from __future__ import annotations

from typing import Any

import numpy as np

from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.runtime.compiling import compiled_in_place, compiled_inline
from lorasp.simulation.queues import ask, hand_over, open_ticket, schedule, supply, take_next, visit_tester
from lorasp.simulation.records import DELIVERY, DUE, FIRST_CAUSE, FITTED, NONE, TO_TESTER, UNPLANNED, Layout, State
from lorasp.simulation.uptime import change_units, close_tallies

# Systems do not run evenly, so an interval of running takes this much more or less calendar time. Without that, two
# overhauls that once fell together would do so for ever, and the run would never forget how it started.
UNEVEN_RUNNING = 0.2
SYSTEMS_TRIED = 16  # For a unit that is there. With half of them missing, all tries fail once in 65,000 times.


@compiled_in_place
def advance(layout: Layout, state: State, random: np.random.Generator, until: float, most_events: int) -> bool:
    """Run to a time and return True, or return False after so many events or when the state needs more room."""
    clock, calendar, entries = state.clock[0], state.calendar, state.entries
    for _ in range(most_events):
        if clock["events"] + layout.headroom > len(calendar) or clock["used"] + layout.headroom > len(entries):
            return False
        planned = calendar[0]["time"] if clock["events"] else np.inf
        clock["now"] = min(planned, clock["removal"], until)
        if clock["now"] == until:
            close_tallies(layout, state)
            return True

        if planned <= clock["removal"]:
            kind, subject, place = take_next(clock, calendar)
        else:
            clock["removal"] += random.standard_exponential() / layout.cumulative_rate[-1]
            kind, subject = UNPLANNED, _drawn_source(layout, random.random())
            place = int(random.random() * layout.groups[layout.sources[subject]["group"]]["systems"])

        if kind <= UNPLANNED:
            kind, subject, place = _remove(layout, state, random, kind, subject, place)
        if kind == DELIVERY:
            request = supply(clock, calendar, entries, state.shelves[place])
            if request != NONE:
                subject, place = int(entries[request]["subject"]), int(entries[request]["system"])
                years = entries[request]["years"]
                if years:
                    schedule(clock, calendar, clock["now"] + years, FITTED, subject, place)
                change_units(layout, state, layout.sources[subject], place, -1, 0 if years else -1)
        elif kind == FITTED:
            change_units(layout, state, layout.sources[subject], place, 0, -1)
        elif kind == TO_TESTER:
            visit_tester(layout, state, subject, random.standard_exponential())
        elif kind != NONE:
            _decide(layout, state, random, kind, subject, place)
    return False


@compiled_inline
def _drawn_source(layout: Layout, draw: float) -> int:
    low, high, mark = 0, len(layout.cumulative_rate) - 1, draw * layout.cumulative_rate[-1]
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if mark < layout.cumulative_rate[middle] else (middle + 1, high)
    return low


@compiled_inline
def _remove(layout: Layout, state: State, random: Any, kind: int, subject: int, place: int) -> tuple[int, int, int]:
    """Take a unit off a system and ask for another. Returns the event of its arrival, or NONE if none was running."""
    clock, work = state.clock[0], REPAIR
    if kind == DUE:
        planned = layout.schedules[subject]
        years = planned["years"] * (1 + UNEVEN_RUNNING * (2 * random.random() - 1))
        schedule(clock, state.calendar, clock["now"] + years, DUE, subject, place)
        subject, work = int(planned["source"]), int(planned["work"])
    source = layout.sources[subject]
    group, first = layout.groups[source["group"]], source["first_socket"]
    if source["spare"]:  # Missing units of a redundant group do not run.
        if random.random() * source["running"] >= source["quantity"] - state.sockets[first + place]["absent"]:
            return NONE, NONE, NONE
    else:  # The usage is given, so the other systems at the node run in the place of one that is down.
        for _ in range(SYSTEMS_TRIED):
            absent = state.sockets[first + place]["absent"]
            if not absent or random.random() * source["quantity"] >= absent:
                break
            place += int(random.random() * group["at_node"]) - place % group["at_node"]

    clock["removals"] += 1
    component, node = int(source["component"]), layout.first_node[group["row"]] + place // group["at_node"]
    part, years = layout.part[component], source["fitting_years"] if kind == UNPLANNED else 0.0
    shelf, demand = state.shelves[node * layout.parts + part], state.demands[part, group["row"]]
    request = ask(clock, state.entries, shelf, demand, NONE)
    if request != NONE:
        entry = state.entries[request]
        entry["subject"], entry["system"], entry["years"] = subject, place, years
    elif years:
        schedule(clock, state.calendar, clock["now"] + years, FITTED, subject, place)
    if request != NONE or years:
        change_units(layout, state, source, place, int(request != NONE), 1)
    if kind == UNPLANNED and layout.cause_limits[component, -1]:
        mark = random.random()
        for cause in range(layout.cause_limits.shape[1]):
            if mark < layout.cause_limits[component, cause]:
                return FIRST_CAUSE + cause, component, node
    return work, component, node


@compiled_inline
def _decide(layout: Layout, state: State, random: Any, work: int, component: int, node: int) -> None:
    """Carry out the plan's decision on a removed unit that needs this work: a repair, or that of its cause."""
    clock, calendar, entries, shelves = state.clock[0], state.calendar, state.entries, state.shelves
    row, part = layout.row[node], layout.part[component]
    outcome = int(layout.actions[component, row])
    if outcome == REPAIR:
        if random.random() >= layout.success[component, row]:
            outcome = MOVE
        else:
            outcome = DISCARD if work == REPAIR and random.random() < layout.scrap_rate[component] else work
    clock["cost"] += layout.cost[component, row, outcome]

    if outcome == work:
        is_ours, visit, years = not layout.outsourced[row], NONE, layout.years[component, row, work]
        if is_ours:
            visit, years = layout.first_visit[component], max(0.0, years - layout.tester_years[component])
        ticket = open_ticket(clock, entries, node * layout.parts + part, visit, years)
        if is_ours and work == REPAIR:
            # One draw and whole steps from it: each child gets its share, and shares within 1 hit one child at most.
            mark = random.random()
            for number in range(layout.first_child[component], layout.first_child[component + 1]):
                while mark < layout.child_limits[number]:
                    mark += 1
                    child = layout.children[number]
                    its = layout.part[child]
                    ask(clock, entries, shelves[node * layout.parts + its], state.demands[its, row], ticket)
                    schedule(clock, calendar, clock["now"], REPAIR, child, node)
        hand_over(clock, calendar, entries, ticket, clock["now"])
        return

    # A moved unit is exchanged one node up. A scrapped one is ordered from node to node, up to one that buys.
    while outcome == MOVE or not layout.buys[row]:
        ticket = open_ticket(clock, entries, node * layout.parts + part, NONE, layout.years[component, row, MOVE])
        back, node = layout.return_years[row], layout.above[node]
        row = layout.row[node]
        ask(clock, entries, shelves[node * layout.parts + part], state.demands[part, row], ticket)
        hand_over(clock, calendar, entries, ticket, clock["now"])
        if outcome == MOVE:
            schedule(clock, calendar, clock["now"] + back, work, component, node)
            return
    delivery = clock["now"] + layout.years[component, row, DISCARD]
    schedule(clock, calendar, delivery, DELIVERY, NONE, node * layout.parts + part)
