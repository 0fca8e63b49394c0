"""Units as they come off the systems, and as their replacements go on."""

from __future__ import annotations

from typing import Any

from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.model.axes import REPAIR
from lorasp.runtime.jit import compiled_inline
from lorasp.simulation.loans import borrow
from lorasp.simulation.queues import new_entry, schedule, take, wait
from lorasp.simulation.records import DUE, FITTED, FOLLOWING, NONE, RECORDED, UNPLANNED, Layout, State
from lorasp.simulation.uptime import change_backorders, change_units

# Systems do not run evenly, so an interval of running takes this much more or less calendar time. Without that, two
# overhauls that once fell together would do so for ever, and the run would never forget how it started.
UNEVEN_RUNNING = 0.2
SYSTEMS_TRIED = 16  # For a unit that is there. With half of them missing, all tries fail once in 65,000 times.
# A lump that could empty each position at its node so many times over stops the same systems in larger pieces.
PIECES_PER_POSITION = 4


@compiled_inline
def draw_lump(layout: Layout, state: State, random: Any) -> None:
    """Make the next random removal the event in hand."""
    event, total = state.event[0], layout.cumulative_rate[-1]
    state.clock[0]["removal"] += random.standard_exponential() / total
    low, high, mark = 0, len(layout.cumulative_rate) - 1, random.random() * total
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if mark < layout.cumulative_rate[middle] else (middle + 1, high)
    source = layout.sources[low]
    event["kind"], event["subject"] = UNPLANNED, low
    event["place"] = int(random.random() * layout.groups[source["group"]]["systems"])
    event["units"] = random.logseries(source["lumpiness"]) if source["lumpiness"] else 1


@compiled_inline
def remove(layout: Layout, state: State, random: Any) -> tuple[int, int, int, int, int]:
    """Take the next units of the event in hand off a system, and ask for others.

    Returns the work that they need (NONE if none came off), the component that routes them, their node, the node that
    is to get their replacements, and how many they are.
    """
    clock, event = state.clock[0], state.event[0]
    kind, subject, place, units = int(event["kind"]), int(event["subject"]), int(event["place"]), int(event["units"])
    component, work, years = NONE, NONE, 0.0
    if kind == DUE:
        planned = layout.schedules[subject]
        interval = planned["years"] * (1 + UNEVEN_RUNNING * (2 * random.random() - 1))
        schedule(clock, state.calendar, clock["now"] + interval, DUE, subject, place, 1)
        subject, component, work = int(planned["source"]), int(planned["component"]), int(planned["work"])
    elif kind == RECORDED:
        subject = int(state.lumps[subject]["source"])
    source = layout.sources[subject]
    group, first = layout.groups[source["group"]], source["first_socket"]
    if source["spare"] and kind != FOLLOWING and kind != RECORDED:  # Missing units of a redundant group do not run.
        if random.random() * source["running"] >= source["quantity"] - state.sockets[first + place]["absent"]:
            return NONE, NONE, NONE, NONE, units
    else:
        place = _running_system(state, source, group, place, random)
    if kind != DUE:
        way, last_way = layout.first_way[source["component"]], layout.first_way[source["component"] + 1] - 1
        if way < last_way:
            way, units = _drawn_way(layout, way, last_way, random.random()), 1
        component, work = int(layout.ways[way]["component"]), int(layout.ways[way]["work"])
        if not layout.ways[way]["is_planned"]:
            years = (layout.ways[way]["replace_hours"] + source["delay_hours"]) / HOURS_PER_YEAR
    share, row = source["criticality"], group["row"]
    stops = share == 1 or (share > 0 and random.random() < share)
    receiver = node = layout.first_node[row] + place // group["at_node"]
    part, met = layout.part[component], 1
    shelf, is_lent = state.shelves[node * layout.parts + part], layout.lends and layout.lent[part, row]
    if units > 1:
        units = _units_together(source, group, shelf, years, units, is_lent, layout.together[component, row])
    clock["steps"] += 1
    if work == NONE:
        clock["cost"] += layout.cost[component, row, REPAIR]
    else:
        clock["removals"] += units
        met = take(shelf, state.demands[part, row], units)
    if met < units:
        request = new_entry(clock, state.entries, NONE, subject, place, years, units - met)
        state.entries[request]["stops"] = stops
        if is_lent:
            receiver = borrow(layout, state, random, node, part, request)
        else:
            wait(state.entries, shelf, request)
    _count_missing(layout, state, subject, place, stops, years, units, met)
    if kind == RECORDED:
        state.lumps[event["subject"]]["met"] += met
    if event["units"] > units:
        event["kind"] = RECORDED if kind == RECORDED else FOLLOWING
        event["place"] = _any_beside(group, place, random.random())
    return work, component, node, receiver, units


@compiled_inline
def _running_system(state: State, source: Any, group: Any, place: int, random: Any) -> int:
    """Return a system that has the unit. The usage is given, so others at the node run in place of one that is down."""
    for _ in range(SYSTEMS_TRIED):
        absent = state.sockets[source["first_socket"] + place]["absent"]
        if not absent or random.random() * source["quantity"] >= absent:
            break
        place = _any_beside(group, place, random.random())
    return place


@compiled_inline
def _drawn_way(layout: Layout, way: int, last_way: int, draw: float) -> int:
    while way < last_way and draw >= layout.ways[way]["limit"]:
        way += 1
    return way


@compiled_inline
def _units_together(source: Any, group: Any, shelf: Any, years: float, units: int, is_lent: bool, alike: bool) -> int:
    """Return how many of a lump's units can come off in one step, because the same befalls them all."""
    if is_lent or not alike:
        return 1
    share = source["criticality"]
    if share and (years or not shelf["on_hand"]):  # Each unit can stop a system of its own.
        units = max(1, int(units * share / PIECES_PER_POSITION / group["at_node"] / source["quantity"]))
    return min(units, int(shelf["on_hand"])) if share and shelf["on_hand"] else units


@compiled_inline
def _count_missing(
    layout: Layout, state: State, subject: int, place: int, stops: bool, years: float, units: int, met: int
) -> None:
    """Enter the units that a system now waits for, and plan the end of the fitting if the shelf had them all."""
    clock, source = state.clock[0], layout.sources[subject]
    if stops and (met < units or years):
        if met == units:
            schedule(clock, state.calendar, clock["now"] + years, FITTED, subject, place, units)
        change_units(layout, state, source, place, units - met, units)
    elif met < units:
        change_backorders(state.tallies[source["group"]], clock["now"], units - met)


@compiled_inline
def fit(layout: Layout, state: State, request: Any, units: int) -> None:
    """Hand units to the system that asked for them."""
    clock, subject, place, years = state.clock[0], int(request["subject"]), int(request["place"]), request["years"]
    if not request["stops"]:
        change_backorders(state.tallies[layout.sources[subject]["group"]], clock["now"], -units)
        return
    if years:
        schedule(clock, state.calendar, clock["now"] + years, FITTED, subject, place, units)
    change_units(layout, state, layout.sources[subject], place, -units, 0 if years else -units)


@compiled_inline
def _any_beside(group: Any, place: int, draw: float) -> int:
    """Draw one of the group's systems at the same node."""
    return int(place + int(draw * group["at_node"]) - place % group["at_node"])
