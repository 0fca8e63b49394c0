"""The product as the case's own rows give it: how units come off, and what each outcome costs and takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lorasp.case.causes import CAUSES, COST_FIELDS, DAYS_FIELDS
from lorasp.case.fields import Row
from lorasp.case.tables import ACTIONS, DAYS_PER_YEAR, Case, Component, Location
from lorasp.case.trees import RATE_ROUNDING, failing_rows, failures_per_hour, tree_of
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Flags, Floats, Ints, ratio
from lorasp.simulation.records import FIRST_CAUSE, NONE, VISIT, WAY, Records, records, starts

WORKS = {"failure": REPAIR, "in_place": NONE} | {cause: work for work, cause in enumerate(CAUSES, FIRST_CAUSE)}
PLANNED = [WORKS[name] for name, cause in CAUSES.items() if cause.is_planned]


def numbers(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row.filled(name) for row in rows], dtype=float)


class Product:
    """The components that fail and their modes [C], in depth-first order, at the locations [L], top first."""

    def __init__(self, case: Case, places: Sequence[Location]) -> None:
        tree = tree_of(case.components)
        rows = failing_rows(case.components, tree)
        self._case, self._places, self.rows = case, places, [case.components[row] for row in rows]
        self.index = {row.id: number for number, row in enumerate(self.rows)}
        self.parent = np.array([self.index.get(row.parent or "", NONE) for row in self.rows], dtype=np.int64)
        self.depth = np.array(tree.depth)[rows]
        self.modes = {number: WORKS[row.mode] for number, row in enumerate(self.rows) if row.mode}
        self.unit = np.arange(len(rows))  # Whose units each row routes: its own, or a mode's LRU's.
        self._failures = np.array(failures_per_hour(case.components, tree))[rows]
        whole = self._failures.copy()
        for mode in self.modes:
            self.unit[mode] = lru = self.parent[mode]
            self.rows[mode] = _with_blanks_of(self.rows[lru], self.rows[mode])
            self._failures[lru] -= self._failures[mode]
        self._failures[self._failures < RATE_ROUNDING * whole] = 0.0
        self._routes = {(int(self.parent[mode]), work): mode for mode, work in self.modes.items()}

    def route_of(self, lru: int, work: int) -> int:
        """Return the row that routes the units that come off for a cause."""
        return self._routes.get((lru, work), lru)

    def ways(self, recorded: Flags) -> tuple[Ints, Records, Floats]:
        """Return each row's first way, the ways, and how often in an hour each row's befall one unit.

        Only LRUs and modes in place have any. A history has the planned removals of the `recorded` LRUs too.
        """
        ways: list[tuple[int, int, int, float]] = []  # Whose way it is, its route, its work and its rate.
        failures, own = self._failures.tolist(), {lru: list[int]() for lru in np.flatnonzero(self.parent < 0).tolist()}
        for mode, work in self.modes.items():
            if work == NONE:
                ways.append((mode, mode, NONE, failures[mode]))
            elif work == REPAIR:
                own[self.parent[mode]].append(mode)
        for lru, modes in own.items():
            removed = failures[lru] + sum(failures[mode] for mode in modes)
            for work, cause in enumerate(CAUSES.values(), FIRST_CAUSE):
                if (amount := getattr(self.rows[lru], cause.amount_field)) and (cause.per_failure or recorded[lru]):
                    rate = removed * cause.per_failure(amount) if cause.per_failure else 1 / amount
                    ways.append((lru, self.route_of(lru, work), work, rate))
            ways += [(lru, row, REPAIR, failures[row]) for row in (*modes, lru) if failures[row]]
        owners, routes, works, rates = map(np.array, zip(*sorted(ways, key=lambda way: way[0]), strict=True))
        first, totals = self._firsts(owners), np.bincount(owners, rates, len(self.rows)).astype(float)
        limits, hours = _running_sums(rates / totals[owners], first), numbers(self.rows, "replace_hours")
        table = records(WAY, component=routes, work=works, is_planned=np.isin(works, PLANNED))
        table["limit"], table["replace_hours"] = limits, hours[routes]
        return first, table, totals

    def children(self) -> tuple[Ints, Ints, Floats]:
        """Return each row's first child, the children, and each parent's running sum of those replaced per repair."""
        children = np.flatnonzero((self.parent >= 0) & (self.unit != self.parent))
        children = children[np.argsort(self.parent[children], kind="stable")]
        parents, replaced = self.parent[children], numbers(self.rows, "quantity") * self._failures
        first = self._firsts(parents)
        return first, children, _running_sums(ratio(replaced[children], self._failures[parents]), first)

    def _firsts(self, owners: Ints) -> Ints:
        return starts(np.bincount(owners, minlength=len(self.rows)))

    def success(self) -> Floats:
        """[C, L]: the share of repairs that succeed. It is 1 at the top, which has nowhere to send the rest."""
        given = self._options("success")[:, :, REPAIR]
        given[:, 0] = np.nan
        return _first_given(given, given[self.unit], 1.0)

    def costs(self, price: Floats) -> Floats:
        """[C, L, 3 + causes]: the cost of each outcome. `price` [C] is that of each row's part."""
        factor = numbers(self._places, "repair_cost_factor")
        costs = self._by_outcome(
            "cost",
            [self._column(name) * factor for name in ("repair_cost", *COST_FIELDS)],
            vendor=self._column("vendor_repair_cost"),
            discard=_first_given(self._column("discard_cost"), price[:, None]),
            move=self._column("move_cost") + numbers(self._places, "move_cost"),
        )
        for mode, work in self.modes.items():
            if work == NONE:
                costs[mode, :, REPAIR] = (self.rows[mode].filled("repair_cost") or 0.0) * factor
            elif self.rows[mode].mode == "no_fault":  # The failed units were tested too, to find this one.
                costs[mode, ~self.outsourced, work] /= self.rows[self.unit[mode]].no_fault_found or 1.0
        return costs

    def years(self) -> Floats:
        """[C, L, 3 + causes]: the time of each work, of a purchase, and of a shipment into the location."""
        extra = numbers(self._places, "extra_repair_days")
        days = self._by_outcome(
            "days",
            [self._column(name) + extra for name in ("repair_days", *DAYS_FIELDS)],
            vendor=self._column("vendor_repair_days"),
            discard=self._column("purchase_days"),
            move=numbers(self._places, "ship_days"),
        )
        return days / DAYS_PER_YEAR

    @property
    def outsourced(self) -> Flags:
        return numbers(self._places, "outsourced") > 0

    def _by_outcome(self, name: str, ours: list[Floats], *, vendor: Floats, discard: Floats, move: Floats) -> Floats:
        """Stack the outcomes' figures.

        `name` is the options' field, and `ours` has those of a repair and each cause.
        """
        options, outsourced = self._options(name), self.outsourced
        repair = _first_given(options[:, :, REPAIR], np.where(outsourced, vendor, ours[0]))
        others = _first_given(options[:, :, DISCARD], discard), _first_given(options[:, :, MOVE], move)
        causes = (_first_given(np.where(outsourced, np.nan, own), repair) for own in ours[1:])
        figures = np.dstack([repair, *others, *causes])
        for mode, work in self.modes.items():
            figures[mode] = figures[self.unit[mode]]
            for action in (DISCARD, MOVE):
                figures[mode, :, action] = _first_given(options[mode, :, action], figures[mode, :, action])
            if work != NONE:
                figures[mode, :, work] = _first_given(repair[mode], figures[mode, :, work])
        return figures

    def _column(self, name: str) -> Floats:
        return numbers(self.rows, name)[:, None]

    def _options(self, name: str) -> Floats:
        """[C, L, 3]: the options' values of this field; NaN where no option gives one."""
        places = {place.id: number for number, place in enumerate(self._places)}
        given = np.full((len(self.rows), len(places), len(ACTIONS)), np.nan)
        for option in self._case.options:
            if option.component in self.index and (value := getattr(option, name)) is not None:
                given[self.index[option.component], places[option.location], ACTIONS.index(option.action)] = value
        return given

    def visits(self, resources: Sequence[str]) -> tuple[Ints, Records, Floats]:
        """Return each row's first visit, the visits as linked lists, and each row's years on testers."""
        capacity = {resource.id: resource.hours_per_year for resource in self._case.resources}
        index = {name: number for number, name in enumerate(resources)}
        first, total = np.full(len(self.rows), NONE, dtype=np.int64), np.zeros(len(self.rows))
        visits = np.zeros(len(self._case.needs), VISIT)
        for visit, need in reversed(list(enumerate(self._case.needs))):
            component = self.index.get(need.component)
            if component is not None and need.hours and (hours_per_year := capacity[need.resource]):
                visits[visit]["resource"], visits[visit]["next"] = index[need.resource], first[component]
                visits[visit]["years"] = need.hours / hours_per_year
                first[component] = visit
                total[component] += need.hours / hours_per_year
        return first, visits, total


def _with_blanks_of(lru: Component, mode: Component) -> Component:
    """Fill a mode's blanks from its LRU. The price is for the costs that a mode gives as a share of it."""
    blank = (name for name in ("price", "scrap_rate", "replace_hours") if getattr(mode, name) is None)
    return replace(mode, **{name: getattr(lru, name) for name in blank})


def _first_given(values: Floats, *fallbacks: Floats | float) -> Floats:
    for fallback in fallbacks:
        values = np.where(np.isnan(values), fallback, values)
    return values


def _running_sums(shares: Floats, first: Ints) -> Floats:
    """Return the running sums of the shares, which start afresh at each of `first`."""
    sums = shares.copy()
    for row in np.flatnonzero(np.diff(first) > 1):
        sums[first[row] : first[row + 1]] = np.cumsum(shares[first[row] : first[row + 1]])
    return sums
