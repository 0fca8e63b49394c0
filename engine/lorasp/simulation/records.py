"""What the event loop works on.

A *node* is one copy of a location row, and a *shelf* the stock of one part at one node. A *group* is the systems of
one type at all copies of a row, and a *source* one LRU in one group. A *ticket* is a delivery that sets off once the
units it waits for have been handed over: a shipment waits for one unit from above, a repair for the children that it
replaces. A *visit* is the stay of a repair on one tester.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lorasp.model.axes import Actions, Flags, Floats, Ints

Records: TypeAlias = NDArray[Any]
NONE = -1

# After the three actions, each cause of removal has an outcome: the work on a unit that has not failed.
FIRST_CAUSE = 3
# The kinds of event. From 0 up, a unit of component `subject` that needs that outcome's work reaches node `place`.
DELIVERY = -2  # A working unit reaches shelf `place`.
TO_TESTER = -3  # Ticket `subject` joins the queue for its next visit.
FITTED = -4  # A unit of source `subject` is back at work in system `place` of its group.
UNPLANNED = -5  # Such a unit is removed without notice.
DUE = -6  # A unit is removed from system `place` by schedule `subject`.


def _record(whole: str = "", large: str = "", real: str = "") -> np.dtype[Any]:
    kinds = {"f8": real, "i8": large, "i4": whole}
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


# `running` units can fail, and `spare` ones may be missing.
SOURCE = _record("component group quantity running spare", "first_socket", "fitting_years")
SCHEDULE = _record("source work", real="years")  # The planned removals of each running unit, so many years apart.
GROUP = _record("row at_node systems first_system", real="planned_downtime")
VISIT = _record("resource next", real="years")

EVENT = _record("kind subject place", real="time")
SHELF = _record("on_hand first last")
# One pool holds both. A request has the `next` in its queue, and a `ticket` or else a source (`subject`), a `system`
# and the `years` of fitting. A ticket has its `next` visit, a shelf (`subject`), and the `years` after its visits.
ENTRY = _record("next ticket subject system awaited", real="years")
# Of one LRU in one system: the units that wait for a spare, and those that wait or are being fitted.
SOCKET = _record("awaited absent")
# Its LRUs that have too few units by those two counts, and its time in service when the second stopped it.
SYSTEM = _record("short stopped", real="since")
# Of a group: what stands now, since when, and the integrals over time. `stoppage` is outside planned maintenance.
TALLY = _record(large="backorders short", real="since waited shortage stoppage")
DEMAND = _record(large="asked met")
WORK = _record(large="jobs", real="waited busy")
# `removal` is the time of the next unplanned one; `events`, `used` and `free` keep track of the calendar and the pool.
CLOCK = _record(large="removals events used free", real="now removal cost")


class Layout(NamedTuple):
    """What stays the same during a run. Axes: C components, L location rows, N nodes, P parts, R resources."""

    sources: Records
    cumulative_rate: Floats  # Over the sources: unplanned removals per year, while no unit is missing.
    cause_limits: Floats  # [C, causes]: running sum of their shares in the unplanned removals. The rest are failures.
    schedules: Records
    groups: Records
    part: Ints  # [C]
    parts: int
    first_child: Ints  # [C + 1], into the next two.
    children: Ints
    child_limits: Floats  # Running sum, within one parent, of the children replaced per repair.
    actions: Actions  # [C, L]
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
    first_node: Ints  # [L + 1]
    row: Ints  # [N]
    above: Ints  # [N]
    headroom: int  # The most events or entries that one event can add.


class State(NamedTuple):
    clock: Records  # [1]
    calendar: Records  # A binary heap by time.
    entries: Records
    shelves: Records  # [N x P]
    sockets: Records
    systems: Records
    free_at: Floats  # For each tester, when it will have done the jobs that it has been given.
    tallies: Records  # By group.
    demands: Records  # [P, L]
    work: Records  # [R, L]
