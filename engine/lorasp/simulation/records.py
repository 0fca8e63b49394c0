"""What the event loop works on.

A *node* is one copy of a location row, and a *shelf* the stock of one part at one node. A *group* is the systems of
one type at all copies of a row, and a *source* one LRU, or one of its modes in place, in one group. A *way* is one
kind of thing that can be wrong with a source's unit. A *request* waits at a shelf, for a system, a shipment or a
ticket. A *ticket* is a repair, which starts once the children that it replaces have been handed over. A *visit* is the
stay of a repair on one tester.

An event can be about many units. They go together for as long as the same befalls them all, and else one by one.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lorasp.model.axes import Actions, Flags, Floats, Ints

Records: TypeAlias = NDArray[Any]
NONE = -1
SHIPMENT = -2  # In place of a ticket, for a request that a shelf below has made.

# After the three actions, each cause of removal has an outcome: the work on a unit that has not failed.
FIRST_CAUSE = 3
# The kinds of event. From 0 up, a unit of component `subject` that needs that outcome's work reaches node `place`.
DELIVERY = -2  # A working unit reaches shelf `place`.
TO_TESTER = -3  # Ticket `subject` joins the queue for its next visit.
BORROWED = -4  # A unit that was lent reaches the system of request `subject`.
FITTED = -5  # A unit of source `subject` is back at work in system `place` of its group.
UNPLANNED = -6  # Such a unit is removed without notice.
FOLLOWING = -7  # So is one that follows it in a lump.
RECORDED = -8  # So are those of a history's lump `subject`.
DUE = -9  # A unit is removed from system `place` by schedule `subject`.


def _record(whole: str = "", large: str = "", real: str = "") -> np.dtype[Any]:
    kinds = {"f8": real, "i8": large, "i4": whole}
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


# `running` units can fail, and `spare` ones may be missing. `removals` are the unplanned ones in a year, while no unit
# is missing, and `lumpiness` is the parameter of the logarithmic size of their lumps. `position` is the model's number
# for the component.
SOURCE = _record(
    whole="component position group quantity running spare",
    large="first_socket",
    real="removals lumpiness criticality delay_hours",
)
# The component whose decisions route the unit, and the work that it needs: NONE if it stays on the system. `limit` is
# the running sum, within one source, of the ways' shares.
WAY = _record("component work is_planned", real="limit replace_hours")
# The planned removals of each running unit, so many years apart.
SCHEDULE = _record("source component work", real="years")
LUMP = _record("source place units met", real="time")  # Of a history. The run counts the units `met` at once.
GROUP = _record("row at_node systems first_system", real="planned_downtime")
VISIT = _record("resource next", real="years")

EVENT = _record("kind subject place units", real="time")
# `excess` is the inventory position less the plan's stock: what is left of an order, or what is owed to a lender.
SHELF = _record("on_hand first last excess")
# One pool holds requests and tickets, each with the units `awaited`. A request has the `next` in its queue and a
# `ticket`. A system's has a source (`subject`), the system (`place`), whether it `stops` that, and the `years` of
# fitting; a shipment's has a shelf (`subject`) and the `years` on the way. A ticket has its `next` visit, the node of
# its repair (`place`), the shelf that gets the unit (`subject`), and the `years` after its visits.
ENTRY = _record("next ticket subject place stops awaited", real="years")
# Of one LRU in one system, as far as they stop it: the units that wait for a spare, and those that also or only
# wait to be fitted.
SOCKET = _record(large="awaited absent")
# Its LRUs that have too few units by those two counts, and its time in service when the second stopped it.
SYSTEM = _record("short stopped", real="since")
# Of a group: what stands now, since when, and the integrals over time. `stoppage` is outside planned maintenance.
TALLY = _record(large="backorders short", real="since waited shortage stoppage")
DEMAND = _record(large="asked met")
WORK = _record(large="jobs", real="waited busy")
# `removals` counts units, and `steps` the times that some came off together. `removal` is the time of the next random
# one; `events`, `used` and `free` keep track of the calendar and the pool.
CLOCK = _record(large="removals steps loans events used free", real="now removal cost")


class Layout(NamedTuple):
    """What stays the same during a run. Axes: C components, L location rows, N nodes, P parts, R resources."""

    sources: Records
    cumulative_rate: Floats  # Over the sources: random lumps per year, while no unit is missing.
    first_way: Ints  # [C + 1], into `ways`.
    ways: Records
    schedules: Records
    groups: Records
    part: Ints  # [C]
    parts: int
    depth: Ints  # [C]
    first_child: Ints  # [C + 1], into `children` and `child_limits`.
    children: Ints
    child_limits: Floats  # Running sum, within one parent, of the children replaced per repair.
    actions: Actions  # [C, L]
    together: Flags  # [C, L]: the same befalls all units that arrive.
    success: Floats  # [C, L]
    scrap_rate: Floats  # [C]
    years: Floats  # [C, L, 3 + causes], by outcome.
    cost: Floats  # [C, L, 3 + causes]
    first_visit: Ints  # [C]
    visits: Records
    tester_years: Floats  # [C]: the mean time of all visits, which the repair time includes.
    testers: Ints  # [R, L], at each copy.
    first_tester: Ints  # [R, L]
    return_years: Floats  # [L]
    outsourced: Flags  # [L]
    buys: Flags  # [L]
    order_quantity: Ints  # [P, L]; 1 where none of the part is bought.
    lends: bool  # Whether any part is `lent`.
    lent: Flags  # [P, L], at the members of a lending group.
    demand: Floats  # [P, L]: the removals per year at one copy.
    lending_years: Floats  # [L]
    lending_cost: Floats  # [L]
    first_member: Ints  # [N + 1], into `members`: the nodes of the group that each node supplies.
    members: Ints
    first_node: Ints  # [L + 1]
    row: Ints  # [N]
    above: Ints  # [N]
    headroom: int  # The most events or entries that one event can add.


class State(NamedTuple):
    clock: Records  # [1]
    event: Records  # [1]: the event in hand, with the units that are still to be dealt with.
    calendar: Records  # A binary heap by time.
    lumps: Records
    entries: Records
    shelves: Records  # [N x P]
    sockets: Records
    systems: Records
    free_at: Floats  # For each tester, when it will have done the jobs that it has been given.
    tallies: Records  # By group.
    demands: Records  # [P, L]
    work: Records  # [R, L]


def records(kind: np.dtype[Any], /, **columns: Any) -> Records:
    table = np.zeros(np.broadcast_shapes(*map(np.shape, columns.values())), kind)
    for name, values in columns.items():
        table[name] = values
    return table


def starts(sizes: Ints | Floats) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
