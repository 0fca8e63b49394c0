"""A simulated fleet: every copy of every location, with nothing under way and idle testers at time 0."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lorasp.case.problems import refusal
from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Floats, Ints
from lorasp.simulation.events import advance
from lorasp.simulation.layout import mean_lumps
from lorasp.simulation.records import (
    CLOCK,
    DEMAND,
    DUE,
    ENTRY,
    EVENT,
    FIRST_CAUSE,
    LUMP,
    NONE,
    RECORDED,
    SHELF,
    SOCKET,
    SYSTEM,
    TALLY,
    WORK,
    Layout,
    Records,
    State,
    records,
)

MOST_UNITS_UNDER_WAY = 30_000_000
EVENTS_PER_SLICE = 200_000  # Some hundredths of a second, between two looks at `stop`.
NOTHING, NO_LUMPS = np.zeros((0, 2), dtype=np.int64), np.zeros(0, LUMP)


class Period(NamedTuple):
    """Means over a stretch of time, and over all copies of a location. S are the shelves watched, T the testers."""

    backorders: Floats  # [groups]
    short: Floats  # [groups]: systems that are down for want of a spare.
    down: Floats  # [groups]: systems that are down for any reason.
    asked: Floats  # [S]: requests per year.
    met: Floats  # [S]: those that were met at once.
    jobs: Floats  # [T], per year.
    queueing: Floats  # [T]: jobs that wait.
    busy: Floats  # [T]: testers.
    variable_cost: Floats  # This and `loans` are single numbers, per year.
    loans: Floats


class Fleet:
    """Runs the event loop. `watched` has each shelf to report on, by part and location, and `lumps` a history."""

    def __init__(
        self, model: Model, layout: Layout, stock: Ints, seed: int, watched: Ints = NOTHING, lumps: Records = NO_LUMPS
    ) -> None:
        self._layout, self._watched, self._random = layout, tuple(watched.T), np.random.default_rng(seed)
        self._state = _start(layout, stock, lumps, self._random)
        sources, scheduled = layout.sources, layout.sources[layout.schedules["source"]]
        positions = layout.groups["systems"][scheduled["group"]] * scheduled["running"]
        self.lumps_per_year = float(layout.cumulative_rate[-1] + (positions / layout.schedules["years"]).sum())
        following = sources["removals"] * (1 - 1 / mean_lumps(sources))
        self.removals_per_year = self.lumps_per_year + float(following.sum())
        self.memory_years = max(_longest_resupply(model, layout), 1 / (self.lumps_per_year or np.inf))
        advance(layout, self._state, self._random, 0.0, 0)  # Compiles now, outside any time limit.

    @property
    def removals(self) -> int:
        return int(self._state.clock["removals"][0])

    @property
    def steps(self) -> int:
        """A measure of the work so far. It is the removals, less those that went together with another."""
        return int(self._state.clock["steps"][0])

    @property
    def years(self) -> float:
        return float(self._state.clock["now"][0])

    def run(self, years: float, go_on: Callable[[], bool]) -> Period | None:
        """Simulate so many years more. Return None if `go_on`, which is asked often, says no."""
        clock, tallies = self._state.clock, self._state.tallies
        until = self.years + years
        clock["cost"] = clock["loans"] = tallies["waited"] = tallies["shortage"] = tallies["stoppage"] = 0
        self._state.demands[:] = self._state.work[:] = 0
        while go_on():
            self._make_room()
            if advance(self._layout, self._state, self._random, until, EVENTS_PER_SLICE):
                return self._period(years)
        return None

    def _period(self, years: float) -> Period:
        state, groups = self._state, self._layout.groups
        tallies, demands, work = state.tallies, state.demands[self._watched], state.work[self._layout.testers > 0]
        downtime = tallies["stoppage"] + groups["systems"] * groups["planned_downtime"] * years
        sums = [tallies["waited"], tallies["shortage"], downtime, demands["asked"], demands["met"]]
        sums += [work["jobs"], work["waited"], work["busy"], state.clock["cost"][0], state.clock["loans"][0]]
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


def _start(layout: Layout, stock: Ints, lumps: Records, random: np.random.Generator) -> State:
    systems, planned = layout.groups["systems"].astype(np.int64), _first_planned(layout, lumps, random)
    first_removal = random.standard_exponential() / rate if (rate := layout.cumulative_rate[-1]) else np.inf
    shelves = records(SHELF, on_hand=np.minimum(stock.T[layout.row], 2**30).ravel(), first=NONE)
    if layout.order_quantity.max() > 1:  # Each shelf is anywhere within its cycle of orders.
        shelves["excess"] = random.integers(layout.order_quantity.T[layout.row].ravel())
        shelves["on_hand"] += shelves["excess"]
    return State(
        clock=records(CLOCK, removal=[first_removal], events=len(planned), free=NONE),
        event=np.zeros(1, EVENT),
        calendar=planned,
        lumps=lumps,
        entries=np.zeros(0, ENTRY),
        shelves=shelves,
        sockets=np.zeros(systems[layout.sources["group"]].sum(), SOCKET),
        systems=np.zeros(systems.sum(), SYSTEM),
        free_at=np.zeros((layout.testers @ np.diff(layout.first_node)).sum()),
        tallies=np.zeros(len(systems), TALLY),
        demands=np.zeros(stock.shape, DEMAND),
        work=np.zeros(layout.testers.shape, WORK),
    )


def _first_planned(layout: Layout, lumps: Records, random: np.random.Generator) -> Records:
    """Return the first calendar: the lumps, and a removal within the interval of each unit that has one.

    Sorted by time, the events are a heap.
    """
    recorded = {name: lumps[name] for name in ("time", "place", "units")}
    events = [records(EVENT, kind=RECORDED, subject=np.arange(len(lumps)), **recorded)]
    for number, schedule in enumerate(layout.schedules):
        source = layout.sources[schedule["source"]]
        places = np.arange(layout.groups["systems"][source["group"]]).repeat(source["running"])
        times = schedule["years"] * random.random(len(places))
        events.append(records(EVENT, time=times, kind=DUE, subject=number, place=places, units=1))
    unsorted = np.concatenate(events, dtype=EVENT)
    return unsorted[np.argsort(unsorted["time"])]


def _longest_resupply(model: Model, layout: Layout) -> float:
    """Return the years of a trip up and down, a repair per indenture, a purchase, a fitting and a loan.

    Queues apart, no removal has an effect for longer than that.
    """
    network, years, actions = model.network, np.nan_to_num(layout.years), layout.actions
    trips = years[:, :, MOVE].max(axis=0) + network.return_years
    works = [REPAIR, *range(FIRST_CAUSE, years.shape[2])]
    repairs = np.where(actions == REPAIR, years[:, :, works].max(axis=2), 0).max(axis=1)
    scrapped = (actions == DISCARD).any(axis=1) | (layout.scrap_rate > 0)
    fitting_hours, owners = np.zeros(len(actions)), np.arange(len(actions)).repeat(np.diff(layout.first_way))
    np.maximum.at(fitting_hours, owners, layout.ways["replace_hours"])
    return float(
        sum(trips[network.depth == depth].max() for depth in range(1, network.depth.max() + 1))
        + sum(repairs[layout.depth == depth].max() for depth in range(layout.depth.max() + 1))
        + years[scrapped, :, DISCARD].max(initial=0)
        + (fitting_hours[layout.sources["component"]] + layout.sources["delay_hours"]).max() / HOURS_PER_YEAR
        + layout.lending_years.max()
    )
