"""The joint method's master problem: one plan for each family, within the target, with the resources they share.

    minimise    the plans' costs + the prices of the (resource, echelon) pairs installed
    subject to  one plan for each family
                the plans' losses add up to at most -log(target)
                for each family and pair, the plans that need the pair add up to at most its binary

Bounds hold for the plans that pruning removed too. They use each plan's floor, which allows for thinning, and
they let the losses exceed their limit at the price cap, which is the least that a plan removed by the cap pays.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from lorasp.case.model import Flags, Floats, Ints
from lorasp.case.running import Stop
from lorasp.methods.knapsack import cheapest_choice
from lorasp.spares.curves import Curve

LOSS_SCALE = 1e3  # The knapsack row's right-hand side, so that the solver's tolerances hardly matter.
COST_SCALE = 1e5  # Likewise for the objective.
MOST_COLUMNS = 30_000
MOST_NODES = 2_000


@dataclass(frozen=True, slots=True)
class Relaxation:
    """The linear relaxation. A choice costs at least `bound` plus the reduced costs of its columns."""

    bound: float
    price: float  # Of a unit of loss.
    reduced: Floats  # [columns]
    installed: Floats  # [pairs]
    tolls: Floats  # [links]: each family's share in the price of a pair.


class Master:
    """A column is a plan of one family, and a choice is one column for each family."""

    def __init__(self, curves: Sequence[Curve], pair_prices: Floats, price_cap: float) -> None:
        """`pair_prices` is [R, L]."""
        self.price_cap = price_cap
        sizes = [len(curve.cost) for curve in curves]
        self.start = np.append(0, np.cumsum(sizes))
        self.family = np.repeat(np.arange(len(curves)), sizes)
        self.cost = np.concatenate([curve.cost for curve in curves])
        self.floor = np.concatenate([curve.floor for curve in curves])
        self.loss = np.minimum(np.concatenate([curve.loss for curve in curves]), 1e3)

        # A link is a family's use of a pair, and a group the columns of a family that have the same links.
        pairs: dict[tuple[int, int], int] = {}
        link_pair: list[int] = []
        self._group_links: list[list[int]] = []
        groups = []
        for curve in curves:
            masks, group = np.unique(curve.mask, return_inverse=True)
            groups.append(group + len(self._group_links))
            used = int(np.bitwise_or.reduce(masks))
            links = {}
            for bit, pair in enumerate(curve.pairs):
                if used >> bit & 1:
                    links[bit] = len(link_pair)
                    link_pair.append(pairs.setdefault(pair, len(pairs)))
            self._group_links += [[link for bit, link in links.items() if mask >> bit & 1] for mask in masks.tolist()]
        self.group = np.concatenate(groups)
        self.link_pair = np.array(link_pair, dtype=np.int64)
        self.pairs = np.array(list(pairs), dtype=np.int64).reshape(-1, 2)
        self.pair_price = np.array([pair_prices[pair] for pair in pairs])
        self._entry_group = np.repeat(np.arange(len(self._group_links)), [len(links) for links in self._group_links])
        self._entry_link = np.array([link for links in self._group_links for link in links], dtype=np.int64)
        self._unit = max(float(self.cost[self._best(self.loss)].sum() + self.pair_price.sum()), 1e-9) / COST_SCALE

    def rows(self, choice: Ints) -> list[int]:
        return list(choice - self.start[:-1])

    def pairs_of(self, choice: Ints) -> Flags:
        needed = np.zeros(len(self.pair_price), dtype=bool)
        needed[self.link_pair[self._entry_link[np.isin(self._entry_group, self.group[choice])]]] = True
        return needed

    def total(self, choice: Ints) -> float:
        return float(self.cost[choice].sum() + self.pair_price[self.pairs_of(choice)].sum())

    def relax(self, limit: float, price: float) -> Relaxation | None:
        """Solve the linear relaxation by generating columns, starting near `price`; None if nothing fits."""
        safest = self._best(self.loss)
        if self.loss[safest].sum() > limit:
            return None
        dearest = self._per_column(self.pair_price[self.link_pair])
        new = np.unique(
            np.concatenate(
                [safest]
                + [self._best(self.floor + k * price * self.loss + paid) for k in (0.5, 1.0) for paid in (0, dearest)]
            )
        )
        highs, entered = self._program(limit), np.zeros(len(self.cost), dtype=bool)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_strategy", 4)  # Primal: new columns keep the basis feasible.
        families, pairs = len(self.start) - 1, len(self.pair_price)
        while True:
            self._add(highs, new, limit)
            entered[new] = True
            highs.run()
            solution = highs.getSolution()
            duals = np.array(solution.row_dual) * self._unit
            price = min(max(0.0, -duals[families]) * LOSS_SCALE / limit, self.price_cap)
            tolls = np.maximum(0.0, -duals[families + 1 :])
            values = self.floor + price * self.loss + self._per_column(tolls)
            best = self._best(values)
            new = best[(values[best] < duals[:families] - 1e-7 * self._unit) & ~entered[best]]
            if not len(new):
                break
        # Any prices that are not negative give a bound, so it does not rest on the solver's accuracy.
        surplus = self.pair_price - np.bincount(self.link_pair, tolls, minlength=pairs)
        bound = values[best].sum() + np.minimum(surplus, 0).sum() - price * limit
        installed = np.array(solution.col_value[:pairs])
        return Relaxation(float(bound), price, values - values[best][self.family], installed, tolls)

    def settled_pairs(self, relaxation: Relaxation, cost: float) -> tuple[Flags, Flags]:
        """The pairs that no choice under this cost has, and those that every such choice has."""
        groups, links = len(self._group_links), len(self.link_pair)
        least = np.full(groups, np.inf)
        np.minimum.at(least, self.group, relaxation.reduced)
        group_family, link_family = np.empty(groups, dtype=np.int64), np.empty(links, dtype=np.int64)
        group_family[self.group] = self.family
        link_family[self._entry_link] = group_family[self._entry_group]
        start = np.searchsorted(group_family, np.arange(len(self.start)))
        with_pair, without = np.full(links, np.inf), np.full(links, np.inf)
        for link, family in enumerate(link_family.tolist()):
            for group in range(start[family], start[family + 1]):
                side = with_pair if link in self._group_links[group] else without
                side[link] = min(side[link], least[group])

        def per_pair(values: Floats) -> Floats:
            return np.bincount(self.link_pair, values, minlength=len(self.pair_price))

        room = cost * (1 + 1e-9) - relaxation.bound + np.minimum(self.pair_price - per_pair(relaxation.tolls), 0)
        savings = per_pair(np.maximum(relaxation.tolls - with_pair, 0))
        return self.pair_price - savings > room, per_pair(without) > room

    def choose(self, installed: Flags, limit: float, tolerance: float) -> Ints | None:
        """A cheap choice that needs only these pairs."""
        columns = np.flatnonzero((self._per_column(1.0 * ~installed[self.link_pair]) == 0) & (self.loss <= limit))
        start = np.searchsorted(columns, self.start)
        if not np.diff(start).all():
            return None
        choice = cheapest_choice(start, self.cost[columns], self.loss[columns], limit, tolerance)
        return columns[choice] if len(choice) else None

    def branch(
        self, relaxation: Relaxation, limit: float, incumbent: Ints | None, enough: float, tolerance: float, stop: Stop
    ) -> tuple[Ints | None, float]:
        """Solve the integer problem until its bound is `enough`, or within the tolerance of its best choice.

        Returns that choice, whose losses may exceed the limit, and the bound.
        """
        reach = enough - relaxation.bound
        if (relaxation.reduced <= reach).sum() > MOST_COLUMNS:
            reach = float(np.partition(relaxation.reduced, MOST_COLUMNS)[MOST_COLUMNS])
        columns = np.flatnonzero(relaxation.reduced <= reach)
        if incumbent is not None:
            columns = np.union1d(columns, incumbent)
        highs, pairs = self._program(limit), len(self.pair_price)
        self._add(highs, columns, limit)
        whole = np.append(np.arange(pairs), pairs + 1 + np.arange(len(columns))).astype(np.int32)
        highs.changeColsIntegrality(len(whole), whole, np.full(len(whole), highspy.HighsVarType.kInteger))
        if incumbent is not None:
            values = np.concatenate([self.pairs_of(incumbent), [0.0], np.isin(columns, incumbent)])
            highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", tolerance / self._unit)
        highs.setOptionValue("mip_max_nodes", MOST_NODES)
        highs.cbMipInterrupt.subscribe(
            lambda event: event.interrupt(event.data_out.mip_dual_bound * self._unit >= enough or stop())
        )
        highs.run()
        choice = columns[np.array(highs.getSolution().col_value[pairs + 1 :]) > 0.5]
        if len(choice) != len(self.start) - 1:
            return None, relaxation.bound
        bound = min(highs.getInfo().mip_dual_bound * self._unit, relaxation.bound + reach)
        return choice, max(bound, relaxation.bound)

    def _best(self, values: Floats) -> Ints:
        """Each family's first column with the least value."""
        least = np.flatnonzero(values == np.minimum.reduceat(values, self.start[:-1])[self.family])
        return least[np.searchsorted(least, self.start[:-1])]

    def _per_column(self, per_link: Floats) -> Floats:
        sums = np.bincount(self._entry_group, per_link[self._entry_link], minlength=len(self._group_links))
        return sums[self.group]

    def _program(self, limit: float) -> highspy.Highs:
        """The rows, a column for each pair, and one for the loss in excess of the limit."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        families, links, pairs = len(self.start) - 1, len(self.link_pair), len(self.pair_price)
        lower = np.append(np.ones(families), np.full(1 + links, -highspy.kHighsInf))
        upper = np.concatenate([np.ones(families), [LOSS_SCALE], np.zeros(links)])
        highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0))
        order = np.argsort(self.link_pair, kind="stable")
        starts = np.searchsorted(self.link_pair[order], np.arange(pairs)).astype(np.int32)
        rows = (families + 1 + order).astype(np.int32)
        highs.addCols(
            pairs, self.pair_price / self._unit, np.zeros(pairs), np.ones(pairs), links, starts, rows, -np.ones(links)
        )
        excess_price = self.price_cap * limit / LOSS_SCALE / self._unit
        highs.addCol(excess_price, 0, highspy.kHighsInf, 1, np.array([families], np.int32), np.array([-1.0]))
        return highs

    def _add(self, highs: highspy.Highs, columns: Ints, limit: float) -> None:
        families = len(self.start) - 1
        starts, rows = [], []
        for family, group in zip(self.family[columns].tolist(), self.group[columns].tolist(), strict=True):
            starts.append(len(rows))
            rows += [family, families, *(families + 1 + link for link in self._group_links[group])]
        values, first = np.ones(len(rows)), np.array(starts, dtype=np.int32)
        values[first + 1] = self.loss[columns] * LOSS_SCALE / limit
        count = len(columns)
        bounds = np.zeros(count), np.full(count, highspy.kHighsInf)
        highs.addCols(
            count, self.floor[columns] / self._unit, *bounds, len(rows), first, np.array(rows, np.int32), values
        )
