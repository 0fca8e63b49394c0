"""The families' curves, kept ready for the master problem."""

from __future__ import annotations

import contextlib
from dataclasses import replace

import numpy as np

from lorasp.model.axes import Flags, Floats, Ints
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.curves import (
    Charges,
    Curve,
    FamilyCurveBuilder,
    Precision,
    solution_of,
)
from lorasp.optimise.decomposition.exact_curves import builder_type
from lorasp.optimise.decomposition.master import Master
from lorasp.optimise.decomposition.pruning import TooManyMasksError
from lorasp.optimise.decomposition.relaxation import Relaxation, settled_installations
from lorasp.optimise.decomposition.shelves import pinned_cost
from lorasp.optimise.run import Run
from lorasp.results.result import Progress

FAMILIES_PER_REPORT = 64


class Columns:
    """The curves of all families, and the state of each installation. All masks here are [R, L].

    An installation is *closed* or *sunk* once it is known to be absent from, or in, every plan of interest. One with
    several users is otherwise *tracked* in the plans' masks, unless a family has too many of those: then it is
    *loose*, and its cost is shared among its users. No sharing overstates a plan's cost, so bounds hold.
    """

    def __init__(self, run: Run, precision: Precision) -> None:
        model = run.model
        self.run, self.model, self.precision = run, model, precision
        self._users = model.resource_users
        self.closed, self.sunk, self.loose = (np.zeros(self._users.shape, dtype=bool) for _ in range(3))
        self.cost_shares = 1 / self._users[tuple(model.resource_uses[:2])]  # Of the installation's cost, for each use.
        self.curves: list[Curve] = []
        self.work = 0
        self._pinned_cost = pinned_cost(model)

    @property
    def fixed_cost(self) -> float:
        """What every plan costs beyond its columns and tracked installations."""
        return self._pinned_cost + float(self.model.installation_cost[self.sunk].sum())

    def build(self) -> Master:
        """Build all curves at the present precision. Raises StoppedError."""
        families, self.curves, builder = len(self.model.product.lrus), [], self._builder()
        while (family := len(self.curves)) < families:
            if family % FAMILIES_PER_REPORT == 0:
                self.run.report(Progress(message="Listing each LRU's efficient plans", fraction=family / families))
            try:
                self.curves.append(self._curve(builder, family, self.precision))
            except TooManyMasksError:
                resource, here, component = self.model.resource_uses
                own = self.model.product.whole_family[component] == family
                self.loose[resource[own], here[own]] = self._users[resource[own], here[own]] > 1
                self.curves, builder = [], self._builder()
        return self.master()

    def refine(self, hidden: Floats, effort: int, negligible: float, most_work: int) -> bool:
        """Build again, with more effort, the curves whose thinning hides most [F], until what is left is negligible."""
        builder, left, refined = self._builder(), float(hidden.sum()), False
        for family in np.argsort(-hidden, kind="stable")[: np.count_nonzero(hidden)].tolist():
            if left <= negligible or self.work > most_work:
                break
            left -= hidden[family]
            with contextlib.suppress(TooManyMasksError):  # Finer sets can hold more masks.
                self.curves[family] = self._curve(builder, family, replace(self.precision, effort=effort))
                refined = True
        return refined

    def settle(self, master: Master, relaxation: Relaxation, cost: float) -> None:
        """Close and sink the installations that every plan within this cost agrees on."""
        never, always = settled_installations(master, relaxation, cost - self.fixed_cost)
        self.closed[tuple(master.installations[never & ~always].T)] = True
        self.sunk[tuple(master.installations[always & ~never].T)] = True

    def fixed(self, installed: Flags) -> Columns | None:
        """Return new columns for just the plans that agree with `installed` where these are loose, if there are any."""
        fixed, model = Columns(self.run, self.precision), self.model
        fixed.closed, fixed.sunk = self.loose & ~installed, self.loose & installed
        return fixed if fixed._choices()[model.removals > 0].any(axis=1).all() else None

    def solution(self, master: Master, choice: Ints) -> Solution:
        return solution_of(self.model, self.curves, master.row[choice].tolist(), self.run.formula)

    def master(self) -> Master:
        return Master(self.curves, self.model.installation_cost * ~self.sunk, self.precision.price_cap)

    def _choices(self) -> Flags:
        model, resources = self.model, self.model.resources
        available = resources.available & ~self.closed
        return model.usable_with(available) if self.closed.any() else model.usable

    def _builder(self) -> FamilyCurveBuilder:
        model = self.model
        cost, used = model.installation_cost * ~self.sunk, tuple(model.resource_uses[:2])
        loose = self.loose[used]
        uses, shares = model.resource_uses.T[loose].tolist(), (self.cost_shares * cost[used])[loose].tolist()
        tracked = (self._users > 1) & (cost > 0) & ~(self.loose | self.closed)
        charges = Charges(cost=cost, own=dict(zip(map(tuple, uses), shares, strict=True)), tracked=tracked)
        return builder_type(model, self.run.formula)(model, self.run.formula, self._choices(), charges, self.run.stop)

    def _curve(self, builder: FamilyCurveBuilder, family: int, precision: Precision) -> Curve:
        curve = builder.curve(family, precision)
        self.work += curve.work
        return curve
