"""The master problem in HiGHS, and its linear relaxation by column generation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lorasp.model.axes import Flags, Floats, Ints
from lorasp.optimise.decomposition.master import Master
from lorasp.optimise.solvers.highs import Highs, SolverError, Status
from lorasp.runtime.running import Stop, StoppedError, never


@dataclass(frozen=True, kw_only=True)
class RelaxationParams:
    # The limit and the cost of a choice that fits are scaled to these, so that HiGHS's tolerances hardly matter.
    scaled_limit: float = 1e3
    scaled_cost: float = 1e5
    # A scaled cost or loss is cut down to this, or HiGHS may fail. Lower ones only relax the problem.
    largest: float = 1e9
    largest_excess_price: float = 1e7  # The price of excess loss is cut too. Duals are up to `scaled_limit` times this.
    # Times the likely one. The first choice that fits gives the scale, and with the one before the first columns.
    first_prices: tuple[float, ...] = (0.0, 0.5, 1.1, 3.0, 30.0, 1e3, 1e6, 1e12)
    tolerance: float = 1e-7  # HiGHS's own, for reduced costs and for values.
    margin: float = 1e-9  # Of a cost, for rounding, before a reduced cost rules anything out.


RELAXATION = RelaxationParams()
PRIMAL_SIMPLEX = 4  # HiGHS's number for it.


@dataclass(frozen=True, slots=True)
class Relaxation:
    """A solution of the linear relaxation. Any choice costs at least `bound` plus its columns' reduced costs."""

    bound: float
    price: float  # Of a unit of loss.
    reduced: Floats  # [columns]
    link_duals: Floats  # [links]: each family's share in the cost of an installation.
    installed: Floats  # [installations]
    columns: Ints  # Those in the solution,
    shares: Floats  # and their values.

    def room(self, cost: float) -> float:
        """Return the most that the reduced costs of a choice with this cost can add up to."""
        return max(cost * (1 + RELAXATION.margin) - self.bound, 0.0)


class Program:
    """The master in HiGHS. Its variables are the installations, the excess loss, and the `columns` entered so far.

    `price` is a guess at that of a unit of loss. Its methods raise SolverError and StoppedError.
    """

    def __init__(self, master: Master, limit: float, price: float, stop: Stop) -> None:
        self.master, self.limit, self._stop = master, limit, stop
        self.loss_scale = RELAXATION.scaled_limit / limit
        paid, tried = (
            master.cost_lower_bound + master.per_column(master.installation_costs[master.link_installation]),
            [],
        )
        for factor in RELAXATION.first_prices:
            tried.append(master.best(paid + factor * (price or master.price_cap) * master.loss))
            if master.loss[tried[-1]].sum() <= limit:
                break
        self._first_columns = np.concatenate(tried[-2:])
        self.unit = (master.total(tried[-1]) or 1.0) / RELAXATION.scaled_cost
        self.columns = np.zeros(0, dtype=np.int64)
        self._is_entered = np.zeros(len(master.cost), dtype=bool)
        self.highs = highs = Highs()
        families, links, count = master.families, len(master.link_installation), len(master.installation_costs)
        lower = np.append(np.ones(families), np.full(1 + links, -np.inf))
        upper = np.concatenate([np.ones(families), [RELAXATION.scaled_limit], np.zeros(links)])
        highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0))
        order = np.argsort(master.link_installation, kind="stable")
        starts = np.searchsorted(master.link_installation[order], np.arange(count)).astype(np.int32)
        rows, costs = (families + 1 + order).astype(np.int32), _cut(master.installation_costs / self.unit)
        highs.addCols(count, costs, np.zeros(count), np.ones(count), links, starts, rows, -np.ones(links))
        excess_price = min(master.price_cap / self.loss_scale / self.unit, RELAXATION.largest_excess_price)
        highs.addCol(excess_price, 0, np.inf, 1, np.array([families], np.int32), np.array([-1.0]))

    def enter(self, columns: Ints) -> None:
        master, columns = self.master, np.unique(columns[~self._is_entered[columns]])
        starts: list[int] = []
        rows: list[int] = []
        for family, group in zip(master.family[columns].tolist(), master.group[columns].tolist(), strict=True):
            starts.append(len(rows))
            rows += [family, master.families, *(master.families + 1 + link for link in master.group_links[group])]
        values, first, count = np.ones(len(rows)), np.array(starts, dtype=np.int32), len(columns)
        values[first + 1] = _cut(master.loss[columns] * self.loss_scale)
        costs, bounds = _cut(master.cost_lower_bound[columns] / self.unit), (np.zeros(count), np.full(count, np.inf))
        self.highs.addCols(count, costs, *bounds, len(rows), first, np.array(rows, np.int32), values)
        self.columns = np.append(self.columns, columns)
        self._is_entered[columns] = True

    def relax_to(self, limit: float, price: float) -> Relaxation | None:
        """Return the relaxation of the whole problem with this limit; None if no choice fits."""
        master, self.limit = self.master, limit
        if np.minimum.reduceat(master.loss, master.start[:-1]).sum() > limit:
            return None
        self.highs.changeRowBounds(master.families, -np.inf, limit * self.loss_scale)
        return self.relax(
            price, np.ones(len(master.cost), dtype=bool), np.zeros(len(master.installation_costs), dtype=bool)
        )

    def relax(self, price: float, allowed: Flags, forced: Flags) -> Relaxation | None:
        """Solve over the allowed columns with the forced installations, starting near the given price.

        None if some family has no column left.
        """
        master, highs, families, count = self.master, self.highs, self.master.families, len(forced)
        cost = np.where(allowed, master.cost_lower_bound, np.inf)
        first = master.best(cost + price * master.loss)
        if not allowed[first].all():
            return None
        if not len(self.columns):
            highs.setOptionValue("presolve", "off")
            self.enter(self._first_columns)
        self.enter(first)
        lower = np.append(forced, np.zeros(1 + len(self.columns)))
        upper = np.append(np.ones(count), np.where(np.append(True, allowed[self.columns]), np.inf, 0.0))
        highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        while True:
            self._solve()
            solution = highs.getSolution()
            duals = np.array(solution.row_dual) * self.unit
            price = min(max(0.0, -duals[families]) * self.loss_scale, master.price_cap)
            link_duals = np.maximum(0.0, -duals[families + 1 :])
            values = cost + price * master.loss + master.per_column(link_duals)
            best = master.best(values)
            new = best[(values[best] < duals[:families] - RELAXATION.tolerance * self.unit) & ~self._is_entered[best]]
            if not len(new):
                break
            self.enter(new)
        # Any prices that are not negative give a bound, so it does not rest on the solver's accuracy.
        surplus = master.installation_costs - master.per_installation(link_duals)
        bound = values[best].sum() + surplus[forced | (surplus < 0)].sum() - price * self.limit
        installed, _, shares = np.split(np.array(solution.col_value), [count, count + 1])
        used, reduced = shares > RELAXATION.tolerance, values - values[best][master.family]
        return Relaxation(float(bound), price, reduced, link_duals, installed, self.columns[used], shares[used])

    def _solve(self) -> None:
        """Solve the program, which always has a solution. If HiGHS finds none, it tries again by its other method."""
        for is_last in (False, True):
            if self._stop():
                raise StoppedError
            try:
                if self.highs.solve(self._stop) == Status.kOptimal:
                    return
                raise SolverError("HiGHS did not solve the master problem's relaxation.")
            except SolverError:
                if self._stop():
                    raise StoppedError from None
                if is_last:
                    raise
                self.highs.clearSolver()
                self.highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)


def _cut(scaled: Floats) -> Floats:
    return np.minimum(scaled, RELAXATION.largest)


def relax(master: Master, limit: float, price: float, stop: Stop = never) -> Relaxation | None:
    return Program(master, limit, price, stop).relax_to(limit, price)


def settled_installations(master: Master, relaxation: Relaxation, cost: float) -> tuple[Flags, Flags]:
    """Mark the installations that no choice within this cost has, and those that every such choice has."""
    with_link, without = master.least_by_link(relaxation.reduced)
    room = relaxation.room(cost) + np.minimum(
        master.installation_costs - master.per_installation(relaxation.link_duals), 0
    )
    savings = master.per_installation(np.maximum(relaxation.link_duals - with_link, 0))
    return master.installation_costs - savings > room, master.per_installation(without) > room
