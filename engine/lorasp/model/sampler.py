"""One plan under many draws of the failure rates.

Under fixed decisions each flow of a component is linear in its own rate, and its modes', so the flows are scaled and
not followed again. The draws are then laid end to end as if they were further parts, and go through the evaluator's
own kernels.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lorasp.model.availability import lru_losses
from lorasp.model.axes import REPAIR, Flags, Floats, Ints
from lorasp.model.formulas import in_queue, queue_wait
from lorasp.model.loans import supply_of
from lorasp.model.pipelines import PartFlows, PartLinks, PartQueues, queue_rows, shelves_of
from lorasp.model.records import Records, positions_of
from lorasp.model.solution import Solution
from lorasp.model.uncertainty import ROUNDING, Uncertainty
from lorasp.runtime.jit import compiled_in_place, in_python

BATCH_SHELVES = 100_000  # A batch's arrays then stay in a core's cache, and it ends soon enough for Stop.
MOST_IN_BATCH = 200
ENDLESS_YEARS = 1e4  # The wait for testers that cannot cope: whatever needs them is out for good.
BUSIEST_EXACT = 0.95  # Beyond this utilisation a queue's distribution is too wide to carry, and is fitted.
HOPELESS_MISSING = 50.0  # A redundant LRU that misses so many times its units on average counts as not redundant.


class Outcomes(NamedTuple):
    """The figures of one plan, with a row for each draw."""

    availability: Floats  # [draws, targets]: of the fleet, and then for each of the model's minima.
    cost: Floats  # [draws]
    utilisation: Floats  # [draws, queues], in the order of `Sampler.queues`.
    common: Floats  # [draws]: the multiple that all rates had in common.

    @property
    def copes(self) -> Flags:
        """[draws]: whether no tester has more work than hours."""
        return self.utilisation.max(axis=1, initial=0.0) < 1

    def meets(self, least: Floats) -> Flags:
        """[draws]: whether every target has its `least` availability, and the testers cope."""
        return (self.availability >= least).all(axis=1) & self.copes


def joined(batches: Iterable[Outcomes]) -> Outcomes:
    return Outcomes(*map(np.concatenate, zip(*batches, strict=True)))


def sampling_error(chance: float, draws: int) -> float:
    """Return the longer half of Wilson's 95% interval, which unlike the usual one is not 0 at a chance of 0 or 1."""
    spread = 1.96**2 / draws
    return (abs(0.5 - chance) * spread + math.sqrt(spread * (chance * (1 - chance) + spread / 4))) / (1 + spread)


class _Linear(NamedTuple):
    """Sums of rows [size, n], each row a fixed amount plus a slope times one component's rate."""

    component: Ints
    total: Ints  # The sum that each row is part of.
    fixed: Floats
    slope: Floats
    size: int

    def at(self, rates: Floats) -> Floats:
        """[draws x size, n]: the sums at each draw's rates."""
        sums = np.zeros((len(rates), self.size, self.fixed.shape[1]))
        _add_rows(self.component, self.total, self.fixed, self.slope, rates, sums)
        return sums.reshape(len(rates) * self.size, self.fixed.shape[1])


class Sampler:
    """Evaluates one plan under drawn failure rates. The plan stays as it is, and so does its number of testers."""

    def __init__(self, plan: Solution, uncertainty: Uncertainty) -> None:
        model, product, resources, flows = plan.model, plan.model.product, plan.model.resources, plan.part_flows
        doubled = replace(plan, model=uncertainty.doubled) if uncertainty.doubled else None

        by_mode = [(replace(plan, model=changed), mode) for changed, mode in uncertainty.by_mode]

        def linear(rows: Callable[[Solution], Floats], component: Ints, total: Ints, size: int) -> _Linear:
            entered = np.array(rows(plan), dtype=float, order="C")
            slope = entered if doubled is None else np.clip(rows(doubled) - entered, 0, entered)
            terms = [(product.owner[component], total, entered - slope, slope.copy())]
            for changed, mode in by_mode:
                rise = rows(changed) - entered
                follows = (rise > ROUNDING * entered).any(axis=1)
                terms.append((mode[component][follows], total[follows], 0 * rise[follows], rise[follows]))
                terms[0][3][follows] -= rise[follows]
            return _Linear._make(
                (*(np.ascontiguousarray(np.concatenate(each)) for each in zip(*terms, strict=True)), size)
            )

        every, children, parts = np.arange(len(product)), np.flatnonzero(product.parent >= 0), len(product.price)
        self._own = linear(lambda s: s.flows.own, every, product.part, parts)
        self._demand = linear(lambda s: s.flows.demand, every, product.part, parts)
        self._requests = linear(lambda s: s.flows.requests, every, product.part, parts)
        link = flows.links.of_component[children]
        self._replaced = linear(lambda s: s.flows.removals[children], children, link, len(flows.links.child))
        self._variable = linear(lambda s: s.flows.variable @ model.network.copies[:, None], every, 0 * every, 1)
        by_lru = product.lrus, np.arange(len(product.lrus)), len(product.lrus)
        self._removals = linear(lambda s: s.model.fleet.critical_removals, *by_lru)
        self._fitting = linear(lambda s: s.model.fleet.counted_fitting, *by_lru)

        user, _, resource = resources.needs[resources.job_years > 0].T
        years, count = resources.job_years[resources.job_years > 0, None], len(resources.ids)
        _, self._queue_resource, row = queue_rows(model)

        def jobs(solution: Solution) -> Floats:
            return solution.flows.units[user, :, REPAIR] * ~model.network.outsourced

        self._jobs = linear(jobs, user, row, len(self._queue_resource))
        self._load = linear(lambda s: jobs(s) * years, user, resource, count)
        self._load_years = linear(lambda s: jobs(s) * years**2, user, resource, count)
        self.queues = np.nonzero(plan.testers.load)  # Their resources and locations.
        self._units = plan.testers.units[self.queues]

        self.uncertainty, self.batch = uncertainty, min(MOST_IN_BATCH, math.ceil(BATCH_SHELVES / plan.stock.size))
        self._fleet, self._parent, self._lru_part = model.fleet, model.network.parent, product.part[product.lrus]
        self._stock, self._batch, self._formula = plan.stock, flows.batch, plan.formula
        self._positions, self._traits = positions_of(model, 0.0), flows.traits
        self._network, self._lends = model.network, plan.lends
        self._links, self._queue_start = flows.links, flows.queues.start
        self._weights = model.target_weights.T
        self._fixed_cost = plan.cost.resources + plan.cost.holding

    def batches(self, draws: int, *seed: int) -> list[tuple[int, ...]]:
        """Split the draws into batches for `drawn`, each a size and a seed. The split does not depend on the cores."""
        return [(min(self.batch, draws - first), *seed, first) for first in range(0, draws, self.batch)]

    def drawn(self, batch: tuple[int, ...]) -> Outcomes:
        return self.outcomes(self.uncertainty.draw(*batch))

    def outcomes(self, multiples: Floats) -> Outcomes:
        rates = self.uncertainty.rates(multiples)
        losses, utilisation, loan_cost = self._with_loan_cost(rates)
        of_groups = np.exp(-losses.sum(axis=1) - self._fleet.counted_planned_loss)
        cost = self._fixed_cost + self._variable.at(rates)[:, 0] + loan_cost
        return Outcomes(of_groups @ self._weights, cost, utilisation, multiples[:, -1].copy())

    def losses(self, rates: Floats) -> tuple[Floats, Floats]:
        """Return each LRU's loss [draws, F, G], and the testers' utilisation."""
        return self._with_loan_cost(rates)[:2]

    def _with_loan_cost(self, rates: Floats) -> tuple[Floats, Floats, Floats]:
        load = self._at_queues(self._load, rates)
        utilisation, is_exact = load / self._units, self._formula == "exact"
        is_fitted = (utilisation > BUSIEST_EXACT).any(axis=1) | (not is_exact)
        if is_fitted.all():
            losses, loan_cost = self._losses(rates, False)
            return losses, utilisation, loan_cost
        losses, loan_cost = np.empty((len(rates), *self._fleet.quantity.shape)), np.empty(len(rates))
        for among, exactly in ((is_fitted, False), (~is_fitted, True)):
            if among.any():
                losses[among], loan_cost[among] = self._losses(rates[among], exactly)
        return losses, utilisation, loan_cost

    def _losses(self, rates: Floats, exactly: bool) -> tuple[Floats, Floats]:
        draws, flows = len(rates), self._flows(rates)
        stock, part = np.tile(self._stock, (draws, 1)), _repeated(self._lru_part, len(self._stock), draws)
        formula = "vari-metric" if self._formula == "exact" and not exactly else self._formula
        shelves, positions = shelves_of(flows, self._parent, stock, formula), _tiled(self._positions, draws)
        positions["removals"], positions["fitting"] = self._removals.at(rates), self._fitting.at(rates)
        network = self._network
        supply = supply_of(network, flows, stock, shelves, np.tile(self._lends, (draws, 1)), formula)
        losses, _ = lru_losses(positions, part, self._fleet.location, supply, HOPELESS_MISSING)
        loan_cost = supply.per_year @ (network.lending_cost * network.copies)
        return losses.reshape(draws, *self._positions.shape), loan_cost.reshape(draws, -1).sum(axis=1)

    def _flows(self, rates: Floats) -> PartFlows:
        draws, parts, links = len(rates), len(self._stock), self._links
        jobs = self._jobs.at(rates)
        waits = np.zeros((2, draws, self._load.size, len(self._parent)))
        if len(self._units):
            loads = (self._at_queues(linear, rates).ravel() for linear in (self._load, self._load_years))
            found = np.array(list(map(queue_wait, *loads, np.tile(self._units, draws))))
            found[np.isinf(found[:, 0])] = ENDLESS_YEARS, 0.0
            waits[:, :, self.queues[0], self.queues[1]] = found.T.reshape(2, draws, -1)
        wait, variance = waits[:, :, self._queue_resource].reshape(2, *jobs.shape)
        return PartFlows(
            *(linear.at(rates) for linear in (self._own, self._demand, self._requests, self._replaced)),  # type: ignore
            PartLinks(_starts(links.start, draws), _repeated(links.child, parts, draws), links.of_component),
            PartQueues(_starts(self._queue_start, draws), *in_python(in_queue)(jobs, wait, variance)),
            _tiled(self._traits, draws),
            np.tile(self._batch, (draws, 1)),
        )

    def _at_queues(self, linear: _Linear, rates: Floats) -> Floats:
        return linear.at(rates).reshape(len(rates), linear.size, len(self._parent))[:, self.queues[0], self.queues[1]]


def _tiled(table: Records, draws: int) -> Records:
    """Repeat a table for each draw. It is copied as bytes, which is many times quicker than field by field."""
    return np.tile(table.view(np.uint8).ravel(), draws).view(table.dtype).reshape(-1, *table.shape[1:])


def _repeated(numbers: Ints, step: int, draws: int) -> Ints:
    return (numbers + step * np.arange(draws)[:, None]).ravel()


def _starts(start: Ints, draws: int) -> Ints:
    return np.append(_repeated(start[:-1], start[-1], draws), start[-1] * draws)


@compiled_in_place
def _add_rows(component: Ints, total: Ints, fixed: Floats, slope: Floats, rates: Floats, sums: Floats) -> None:
    for draw in range(len(rates)):
        for row in range(len(component)):
            rate, into = rates[draw, component[row]], total[row]
            for column in range(fixed.shape[1]):
                sums[draw, into, column] += fixed[row, column] + rate * slope[row, column]
