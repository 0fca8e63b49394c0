"""A simulated fleet: every copy of every location, with full shelves and idle testers at time 0."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lorasp.case.problems import refusal
from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Floats, Ints
from lorasp.simulation.events import advance
from lorasp.simulation.layout import records
from lorasp.simulation.records import (
    CLOCK,
    DEMAND,
    DUE,
    ENTRY,
    EVENT,
    FIRST_CAUSE,
    NONE,
    SHELF,
    SOCKET,
    SYSTEM,
    TALLY,
    WORK,
    Layout,
    Records,
    State,
)

MOST_UNITS_UNDER_WAY = 30_000_000
EVENTS_PER_SLICE = 200_000  # Some hundredths of a second, between two looks at `stop`.


class Period(NamedTuple):
    """Means over a stretch of time, and over all copies of a location. S are the shelves with stock, T the testers."""

    backorders: Floats  # [groups]
    short: Floats  # [groups]: systems that are down for want of a spare.
    down: Floats  # [groups]: systems that are down for any reason.
    asked: Floats  # [S]: requests per year.
    met: Floats  # [S]: those that were met at once.
    jobs: Floats  # [T], per year.
    queueing: Floats  # [T]: jobs that wait.
    busy: Floats  # [T]: testers.
    variable_cost: Floats  # Per year; a single number.


class Fleet:
    def __init__(self, model: Model, layout: Layout, stock: Ints, seed: int) -> None:
        self._layout, self._stocked, self._random = layout, np.nonzero(stock), np.random.default_rng(seed)
        self._state = _start(layout, stock, self._random)
        scheduled = layout.sources[layout.schedules["source"]]
        positions = layout.groups["systems"][scheduled["group"]] * scheduled["running"]
        self.removals_per_year = float(layout.cumulative_rate[-1] + (positions / layout.schedules["years"]).sum())
        self.memory_years = max(_longest_resupply(model, layout), 1 / self.removals_per_year)
        advance(layout, self._state, self._random, 0.0, 0)  # Compiles now, outside any time limit.

    @property
    def removals(self) -> int:
        return int(self._state.clock["removals"][0])

    def run(self, years: float, go_on: Callable[[], bool]) -> Period | None:
        """None if `go_on`, which is asked often, said no."""
        clock, tallies = self._state.clock, self._state.tallies
        until = float(clock["now"][0]) + years
        clock["cost"] = tallies["waited"] = tallies["shortage"] = tallies["stoppage"] = 0
        self._state.demands[:] = self._state.work[:] = 0
        while go_on():
            self._make_room()
            if advance(self._layout, self._state, self._random, until, EVENTS_PER_SLICE):
                return self._period(years)
        return None

    def _period(self, years: float) -> Period:
        state, groups = self._state, self._layout.groups
        tallies, demands, work = state.tallies, state.demands[self._stocked], state.work[self._layout.testers > 0]
        downtime = tallies["stoppage"] + groups["systems"] * groups["planned_downtime"] * years
        sums = [tallies["waited"], tallies["shortage"], downtime, demands["asked"], demands["met"]]
        sums += [work["jobs"], work["waited"], work["busy"], state.clock["cost"][0]]
        return Period(*(values / years for values in sums))

    def _make_room(self) -> None:
        def roomy(table: Records, used: int) -> Records:
            needed = used + self._layout.headroom
            if needed > MOST_UNITS_UNDER_WAY:
                message = f"Over {MOST_UNITS_UNDER_WAY:,} units are under way at once, too many to simulate."
                raise refusal(message, "Simulate part of the product or the fleet.")
            if needed <= len(table):
                return table
            larger = np.zeros(len(table) + needed, table.dtype)
            larger[: len(table)] = table
            return larger

        state = self._state
        self._state = state._replace(
            calendar=roomy(state.calendar, int(state.clock["events"][0])),
            entries=roomy(state.entries, int(state.clock["used"][0])),
        )


def _start(layout: Layout, stock: Ints, random: np.random.Generator) -> State:
    systems, planned = layout.groups["systems"].astype(np.int64), _first_planned(layout, random)
    first_removal = random.standard_exponential() / layout.cumulative_rate[-1]
    return State(
        clock=records(CLOCK, removal=[first_removal], events=len(planned), free=NONE),
        calendar=planned,
        entries=np.zeros(0, ENTRY),
        shelves=records(SHELF, on_hand=np.minimum(stock.T[layout.row], 2**30).ravel(), first=NONE),
        sockets=np.zeros(systems[layout.sources["group"]].sum(), SOCKET),
        systems=np.zeros(systems.sum(), SYSTEM),
        free_at=np.zeros((layout.testers @ np.diff(layout.first_node)).sum()),
        tallies=np.zeros(len(systems), TALLY),
        demands=np.zeros(stock.shape, DEMAND),
        work=np.zeros(layout.testers.shape, WORK),
    )


def _first_planned(layout: Layout, random: np.random.Generator) -> Records:
    """One for each running unit that has an interval, anywhere within it. Sorted by time, they are a heap."""
    events = [np.zeros(0, EVENT)]
    for number, schedule in enumerate(layout.schedules):
        source = layout.sources[schedule["source"]]
        places = np.arange(layout.groups["systems"][source["group"]]).repeat(source["running"])
        times = schedule["years"] * random.random(len(places))
        events.append(records(EVENT, time=times, kind=DUE, subject=number, place=places))
    unsorted = np.concatenate(events, dtype=EVENT)
    return unsorted[np.argsort(unsorted["time"])]


def _longest_resupply(model: Model, layout: Layout) -> float:
    """Queues apart, no removal has an effect after a trip up and down, a repair per indenture, and a purchase."""
    network, years, actions = model.network, np.nan_to_num(layout.years), layout.actions
    trips = years[:, :, MOVE].max(axis=0) + network.return_years
    works = [REPAIR, *range(FIRST_CAUSE, years.shape[2])]
    repairs = np.where(actions == REPAIR, years[:, :, works].max(axis=2), 0).max(axis=1)
    scrapped = (actions == DISCARD).any(axis=1) | (layout.scrap_rate > 0)
    return float(
        sum(trips[network.depth == depth].max() for depth in range(1, network.depth.max() + 1))
        + sum(repairs[level].max() for level in model.product.indentures)
        + years[scrapped, :, DISCARD].max(initial=0)
        + layout.sources["fitting_years"].max()
    )
