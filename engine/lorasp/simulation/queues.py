"""The lines in which things wait: the calendar of events, the requests at a shelf, and the jobs at a tester."""

from __future__ import annotations

from typing import Any

from lorasp.runtime.jit import compiled_in_place, compiled_inline
from lorasp.simulation.records import DELIVERY, NONE, TO_TESTER, Layout, Records, State


@compiled_in_place
def schedule(clock: Any, calendar: Records, time: float, kind: int, subject: int, place: int, units: int) -> None:
    position = clock["events"]
    clock["events"] += 1
    while position and calendar[(position - 1) // 2]["time"] > time:
        calendar[position] = calendar[(position - 1) // 2]
        position = (position - 1) // 2
    event = calendar[position]
    event["time"], event["kind"], event["subject"], event["place"], event["units"] = time, kind, subject, place, units


@compiled_in_place
def take_next(clock: Any, calendar: Records, in_hand: Records) -> None:
    in_hand[0] = calendar[0]
    clock["events"] -= 1
    last, position = clock["events"], 0
    while 2 * position + 1 < last:
        below = 2 * position + 1
        if below + 1 < last and calendar[below + 1]["time"] < calendar[below]["time"]:
            below += 1
        if calendar[below]["time"] >= calendar[last]["time"]:
            break
        calendar[position] = calendar[below]
        position = below
    calendar[position] = calendar[last]


@compiled_in_place
def take(shelf: Any, demand: Any, units: int) -> int:
    """Take as many of the units off the shelf as it has, and return how many that is."""
    met = min(int(shelf["on_hand"]), units)
    shelf["on_hand"] -= met
    demand["asked"] += units
    demand["met"] += met
    return met


@compiled_in_place
def new_entry(clock: Any, entries: Records, ticket: int, subject: int, place: int, years: float, awaited: int) -> int:
    number = int(clock["free"])
    if number == NONE:
        number = int(clock["used"])
        clock["used"] += 1
    else:
        clock["free"] = entries[number]["next"]
    entry = entries[number]
    entry["next"], entry["ticket"], entry["subject"], entry["place"] = NONE, ticket, subject, place
    entry["years"], entry["awaited"] = years, awaited
    return number


@compiled_in_place
def release(clock: Any, entries: Records, number: int) -> None:
    """Return an entry to the pool. It can still be read until the next one is made."""
    entries[number]["next"], clock["free"] = clock["free"], number


@compiled_in_place
def wait(entries: Records, shelf: Any, request: int) -> None:
    if shelf["first"] == NONE:
        shelf["first"] = request
    else:
        entries[shelf["last"]]["next"] = request
    shelf["last"] = request


@compiled_in_place
def hand_over(clock: Any, calendar: Records, entries: Records, ticket: int, time: float) -> None:
    entry = entries[ticket]
    entry["awaited"] -= 1
    if entry["awaited"]:
        return
    if entry["next"] == NONE:
        schedule(clock, calendar, time + entry["years"], DELIVERY, NONE, int(entry["subject"]), 1)
        release(clock, entries, ticket)
    else:
        schedule(clock, calendar, time, TO_TESTER, ticket, NONE, 1)


@compiled_inline
def visit_tester(layout: Layout, state: State, ticket: int, relative_length: float) -> None:
    """Give a job the tester that is free soonest. Jobs are served in order, so its end is known as it arrives."""
    clock, entry = state.clock[0], state.entries[ticket]
    visit, node = layout.visits[entry["next"]], entry["place"]
    at = visit["resource"], layout.row[node]
    tester = first = layout.first_tester[at] + (node - layout.first_node[at[1]]) * layout.testers[at]
    for other in range(first + 1, first + layout.testers[at]):
        if state.free_at[tester] <= clock["now"]:
            break
        if state.free_at[other] < state.free_at[tester]:
            tester = other
    start, years, work = max(clock["now"], state.free_at[tester]), relative_length * visit["years"], state.work[at]
    state.free_at[tester] = start + years
    work["jobs"] += 1
    work["waited"] += start - clock["now"]
    work["busy"] += years
    entry["next"], entry["awaited"] = visit["next"], 1
    hand_over(clock, state.calendar, state.entries, ticket, start + years)
