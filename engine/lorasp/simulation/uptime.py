"""Which systems are down as units leave them and come back, and for how long."""

from __future__ import annotations

from typing import Any

from lorasp.runtime.jit import compiled_in_place, compiled_inline
from lorasp.simulation.records import Layout, State

PLANNED_STOPS_PER_YEAR = 12  # Mean availability does not depend on it.
STAGGER = 0.618034  # The golden ratio spreads the stops of any number of systems evenly over the month.


@compiled_inline
def change_units(layout: Layout, state: State, source: Any, place: int, awaited: int, absent: int) -> None:
    """Change a system's count of the units that wait for a spare, and of those that are absent for any reason."""
    group, tally, now = layout.groups[source["group"]], state.tallies[source["group"]], state.clock[0]["now"]
    socket, system = state.sockets[source["first_socket"] + place], state.systems[group["first_system"] + place]
    was_short, was_stopped, spare = system["short"] > 0, system["stopped"] > 0, source["spare"]
    system["short"] += int(socket["awaited"] + awaited > spare) - int(socket["awaited"] > spare)
    system["stopped"] += int(socket["absent"] + absent > spare) - int(socket["absent"] > spare)
    socket["awaited"] += awaited
    socket["absent"] += absent
    _integrate(tally, now)
    tally["backorders"] += awaited
    tally["short"] += int(system["short"] > 0) - int(was_short)
    if was_stopped or system["stopped"]:
        _add_stoppage(tally, system, was_stopped, _time_in_service(group, place, now))


@compiled_in_place
def change_backorders(tally: Any, now: float, units: int) -> None:
    """Change the count of the units that are awaited without stopping a system."""
    _integrate(tally, now)
    tally["backorders"] += units


@compiled_in_place
def close_tallies(layout: Layout, state: State) -> None:
    """Bring the integrals up to now."""
    now = state.clock[0]["now"]
    for number in range(len(layout.groups)):
        group, tally = layout.groups[number], state.tallies[number]
        _integrate(tally, now)
        for place in range(group["systems"]):
            system = state.systems[group["first_system"] + place]
            if system["stopped"]:
                _add_stoppage(tally, system, system["stopped"] > 0, _time_in_service(group, place, now))


@compiled_in_place
def _integrate(tally: Any, now: float) -> None:
    tally["waited"] += tally["backorders"] * (now - tally["since"])
    tally["shortage"] += tally["short"] * (now - tally["since"])
    tally["since"] = now


@compiled_in_place
def _add_stoppage(tally: Any, system: Any, was_stopped: bool, time_in_service: float) -> None:
    if was_stopped:
        tally["stoppage"] += time_in_service - system["since"]
    system["since"] = time_in_service


@compiled_in_place
def _time_in_service(group: Any, place: int, now: float) -> float:
    """Read a system's own clock, which stands still during its planned stop at the end of each month."""
    if not group["planned_downtime"]:
        return now
    months, part = divmod(now * PLANNED_STOPS_PER_YEAR + place * STAGGER, 1.0)
    in_service = 1 - group["planned_downtime"]
    return float(months * in_service + min(part, in_service)) / PLANNED_STOPS_PER_YEAR
