"""A plan as arrays, which works out its figures when they are asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lorasp.case.problems import refusal
from lorasp.model import pipelines
from lorasp.model.arrays import Model
from lorasp.model.availability import lru_losses, mean_by
from lorasp.model.axes import Actions, Flags, Floats, Ints, ratio
from lorasp.model.flows import Flows, flows_of
from lorasp.model.formulas import cycle_stock, fewest_units, stock_cost, units_to_buy
from lorasp.model.loans import Supply, can_lend, supply_of
from lorasp.model.records import positions_of
from lorasp.model.testers import Testers, testers_of
from lorasp.results.evaluation import Cost
from lorasp.runtime.jit import in_python


@dataclass(frozen=True, eq=False)
class Solution:
    model: Model
    actions: Actions  # [C, L]
    stock: Ints  # [P, L]
    formula: str = "vari-metric"
    units: Ints | None = None  # [R, L]: testers at each copy; where 0 or None, the fewest that carry the load.
    not_lent: Flags | None = None  # [P, L]: the group under that location does not lend the part.

    def with_stock(self, stock: Ints) -> Solution:
        """Return the same plan with other stock, without working out the flows again."""
        other = replace(self, stock=stock)
        vars(other).update(flows=self.flows, testers=self.testers, part_flows=self.part_flows)
        return other

    @cached_property
    def flows(self) -> Flows:
        return flows_of(self.model, self.actions)

    @cached_property
    def testers(self) -> Testers:
        return testers_of(self.model, self.flows, self.units)

    @cached_property
    def part_flows(self) -> pipelines.PartFlows:
        return pipelines.part_flows(self.model, self.flows, self.testers)

    @property
    def installed(self) -> Flags:
        """[R, L]: where a resource stands."""
        return self.testers.units > 0

    @cached_property
    def resource_costs(self) -> Floats:
        """[R, L]: the yearly cost of the resources, over all copies."""
        return np.where(self.installed, self.testers.units * self.model.resources.cost * self.model.network.copies, 0.0)

    @cached_property
    def spares(self) -> Floats:
        """[P, L], over all copies: the stock, and the cycle stock of the shelves that buy in batches."""
        has_batches = (self.model.product.order_quantity > 1).any()
        cycle = in_python(cycle_stock)(self.part_flows.batch) if has_batches else 0.0
        return (self.stock + cycle) * self.model.network.copies

    @cached_property
    def holding(self) -> Floats:
        """[P, L], over all copies: what a part's stock costs, shared among its shelves by their stock."""
        product, spares = self.model.product, self.spares
        each, totals = product.holding.copy(), spares.sum(axis=1)
        for part in np.flatnonzero(product.owned * totals):
            each[part] = stock_cost(each[part], totals[part], product.owned[part]) / totals[part]
        return np.where(spares > 0, spares * each[:, None], 0.0)

    @cached_property
    def holding_by_component(self) -> Floats:
        """[C, L]: the holding costs, shared among each part's positions."""
        return self._by_component(self.holding)

    @cached_property
    def variable_by_component(self) -> Floats:
        """[C]: the yearly variable cost over all copies, with the loans."""
        loans = self._by_component(self.loan_costs).sum(axis=1) if self.loan_costs.any() else 0.0
        return self.flows.variable @ self.model.network.copies + loans

    def _by_component(self, costs: Floats) -> Floats:
        """Share the parts' costs [P, L] among their positions by demand, or equally where there is none."""
        part = self.model.product.part
        demand = self.part_flows.demand[part]
        equal = np.ones_like(demand) / np.bincount(part)[part, None]
        return costs[part] * np.divide(self.flows.demand, demand, out=equal, where=demand > 0)

    @property
    def beyond_owned(self) -> Floats:
        """[P]: the spares in the whole network that are not owned yet."""
        return (self.spares.sum(axis=1) - self.model.product.owned).clip(0)

    @cached_property
    def to_buy(self) -> Floats:
        """[P]: the spares beyond those owned, in whole orders."""
        product = self.model.product
        return in_python(units_to_buy)(self.spares.sum(axis=1), product.owned, product.order_quantity)

    @cached_property
    def cash(self) -> float:
        """The price of all spares `to_buy`; NaN if one of them has no price."""
        return float(sum((self.to_buy * self.model.product.price)[self.to_buy > 0].tolist()))

    @cached_property
    def cost(self) -> Cost:
        return Cost(
            variable=float((self.flows.variable * self.model.network.copies).sum() + self.loan_costs.sum()),
            resources=float(self.resource_costs.sum()),
            holding=float(self.holding.sum()),
        )

    @cached_property
    def shelves(self) -> pipelines.Shelves:
        """Each shelf's figures by itself, without loans; all NaN if a time is blank or a tester cannot cope."""
        if self._is_unknown:
            return pipelines.Shelves._make([np.full(self.stock.shape, np.nan)] * len(pipelines.Shelves._fields))
        return pipelines.shelves_of(self.part_flows, self.model.network.parent, self.stock, self.formula)

    @cached_property
    def lends(self) -> Flags:
        """[P, L]: whether the group under that location lends the part."""
        possible = can_lend(self.model.network, self.part_flows, self.stock)
        return possible if self.not_lent is None else possible & ~self.not_lent

    @cached_property
    def loans(self) -> Supply:
        lends = self.lends & (not self._is_unknown)
        return supply_of(self.model.network, self.part_flows, self.stock, self.shelves, lends, self.formula)

    @cached_property
    def loan_costs(self) -> Floats:
        """[P, L]: the yearly cost of the loans, over all copies."""
        network = self.model.network
        if not (network.lends.any() and self.lends.any()):  # The shelves are then not needed for the cost.
            return np.zeros(self.stock.shape)
        return self.loans.per_year * network.lending_cost * network.copies

    @cached_property
    def _is_unknown(self) -> bool:
        return bool(np.isnan(self.part_flows.own).any() or np.isinf(self.testers.wait).any())

    def _losses_with(self, fitting: Floats | float) -> Floats:
        model = self.model
        if self._is_unknown:
            return np.where(model.fleet.quantity > 0, np.nan, 0.0)
        positions, part = positions_of(model, fitting), model.product.part[model.product.lrus]
        losses, is_complete = lru_losses(positions, part, model.fleet.location, self.loans)
        if not is_complete:
            raise refusal(
                "The pipeline of a redundant LRU varies too much to be worked out.",
                "Add testers where they are busy, and check its variance-to-mean ratio and its order quantity.",
            )
        return losses

    @cached_property
    def waiting(self) -> Floats:
        """[F, L]: the backorders at one copy that keep systems waiting."""
        lrus = self.model.product.lrus
        part = self.model.product.part[lrus]
        return self.loans.backorders[part] * ratio(self.flows.removals[lrus], self.part_flows.demand[part])

    @cached_property
    def supply_losses(self) -> Floats:
        """[F, G]: each LRU's loss in supply availability."""
        return self._losses_with(0.0)

    @cached_property
    def operational_losses(self) -> Floats:
        """[F, G]: each LRU's loss in operational availability, without the planned downtime."""
        fitting = self.model.fleet.fitting
        return self._losses_with(fitting) if fitting.any() else self.supply_losses

    @property
    def losses(self) -> Floats:
        """[F, G]: each LRU's loss, in the measure of the targets."""
        return self.operational_losses if self.model.fleet.is_operational else self.supply_losses

    @cached_property
    def group_availability(self) -> Floats:
        """[G]: each group's availability. This and the other availabilities are in the measure of the targets."""
        return np.exp(-self.losses.sum(axis=0) - self.model.fleet.counted_planned_loss)

    @cached_property
    def site_availability(self) -> Floats:
        """[L]: the mean availability of the systems at each location; 1 where there are none."""
        model = self.model
        means = mean_by(model, model.fleet.location, self.group_availability[:, None], len(model.network))
        return np.where(model.network.systems > 0, means[:, 0], 1.0)

    @cached_property
    def availability(self) -> float:
        return float(self.group_availability @ self.model.group_share)

    @property
    def overloaded(self) -> list[tuple[int, int]]:
        """The resources and locations whose testers are busier, or more, than an optimiser may plan for."""
        load, units, resources = self.testers.load, self.testers.units, self.model.resources
        return [
            (r, here)
            for r, here in np.argwhere(load).tolist()
            if not fewest_units(load[r, here], resources.max_utilisation[r])
            <= units[r, here]
            <= resources.max_units[r, here]
        ]

    @property
    def underfilled(self) -> Flags:
        """[P, L]: the shelves under their least fill rate."""
        return self.loans.fill_rate.clip(0) < self.model.least_fill_rate

    def meets(self, target: float) -> bool:
        """Return whether the fleet has the target, each site and type its minimum, and no tester is overloaded.

        Each shelf must have its least fill rate too, unless its level is pinned.
        """
        if self.model.least_fill_rate.any() and self.underfilled[self.model.fixed_stock < 0].any():
            return False
        minima = (self.group_availability @ minimum.weights >= minimum.least for minimum in self.model.minima)
        return self.availability >= target and all(minima) and not self.overloaded
