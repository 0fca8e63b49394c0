"""Each LRU's curve under the exact evaluation, for two echelons and one indenture level (Graves, 1985).

The depot's pipeline is Poisson there, so every pair of stock levels can be tried for each way to treat a failed unit.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from lorasp.case.problems import refusal
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats
from lorasp.model.pipelines import poisson
from lorasp.optimise.decomposition.curves import FamilyCurveBuilder, Precision, Recursion
from lorasp.optimise.decomposition.point_sets import Level, PointSet, Trace, Union, united
from lorasp.optimise.decomposition.points import NONE_LEFT
from lorasp.optimise.decomposition.pruning import COLUMNS, COST, COST_LOWER_BOUND, MASK, MEAN, VARIANCE
from lorasp.optimise.decomposition.routes import Inflow, Step
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.decomposition.shared_shelves import SharingBuilder

DEPOT, SITE = 0, 1
LONGEST_PIPELINE = 1_000  # The pairs of stock levels grow with its square.


def has_exact_curves(model: Model) -> bool:
    product = model.product
    is_plain = not (product.depth.any() or product.is_mode.any() or product.owned.any())
    return len(model.network) <= 2 and is_plain and is_separable(model)


def builder_type(model: Model, formula: str) -> type[FamilyCurveBuilder]:
    """Return the builder for a model. At a single location all pipelines are Poisson, so VARI-METRIC is exact."""
    if model.product.is_mode.any():
        return SharingBuilder
    return _ExactBuilder if formula == "exact" and len(model.network) == 2 else FamilyCurveBuilder


class _ExactBuilder(FamilyCurveBuilder):
    def recursion(self, family: int, precision: Precision) -> Recursion:
        return _ExactRecursion(self, family, precision)


class _ExactRecursion(Recursion):
    def plans(self) -> PointSet:
        steps, inflow = (
            partial(self.routes.steps, self.lru),
            Inflow(self.model.fleet_removals.item(self.lru), 0.0, (0.0,)),
        )
        ways = [(depot, site) for site in steps(SITE, inflow) for depot in steps(DEPOT, site.upstream)]
        return united([self._levels(*way) for way in ways]).pruned(self.params(self.lru, SITE))

    def _levels(self, depot: Step, site: Step) -> PointSet:
        lru, at_depot = self.lru, depot.pipeline + site.returning
        if max(at_depot, site.pipeline) > LONGEST_PIPELINE:
            raise refusal(
                f"'{self.model.product.ids[lru]}' has too long a pipeline to optimise under the exact evaluation.",
                "Solve with vari-metric, and evaluate its plan exactly.",
            )
        table = site_backorders(at_depot, self.copies[DEPOT] / self.copies[SITE], site.pipeline)
        useful = (table[:, 0] > table[-1, 0] + NONE_LEFT).sum(), (table[0] > NONE_LEFT).sum()
        shelves = [self.blocks(lru, here, 0.0, 0.0)[0][0] for here in (DEPOT, SITE)]
        tried = (
            np.arange(s.lowest, max(s.lowest, min(s.highest, n)) + 1) for s, n in zip(shelves, useful, strict=True)
        )
        stock = np.stack(np.meshgrid(*tried), axis=2).reshape(-1, 2)
        (cost, mask), (more_cost, more_mask) = self.equipped(lru, DEPOT, depot), self.equipped(lru, SITE, site)
        holding = stock @ [shelf.holding * shelf.copies for shelf in shelves]
        points = np.empty((len(stock), COLUMNS))
        points[:, COST] = points[:, COST_LOWER_BOUND] = cost + more_cost + holding
        points[:, MEAN] = points[:, VARIANCE] = table[tuple(np.minimum(stock, np.array(table.shape) - 1).T)]
        points[:, MASK] = mask | more_mask
        trace = Trace()
        for here, step in enumerate((depot, site)):
            origins = np.column_stack([np.arange(len(stock)), stock[:, here]]).astype(np.int32)
            trace = Level((lru, here), Union((len(stock),), (trace,), (lru, here), (step.action,)), origins)
        return PointSet(points, trace)


def site_backorders(at_depot: float, share: float, own: float) -> Floats:
    """Return the mean backorders at a site [depot stock, site stock]. More stock than that changes nothing.

    The site's pipeline is a Poisson with mean `own` plus its `share` of the depot's backorders. Going down in
    depot stock, each step adds one more backorder to all cases that had some already.
    """
    depot, local = (np.concatenate([np.zeros(low), terms]) for low, terms in (poisson(at_depot), poisson(own)))
    local = np.concatenate([local, np.zeros(len(depot))])
    pipelines = np.outer(np.cumsum(depot), local)  # The depot owes nothing.
    owing = np.zeros(len(local))
    for stock in reversed(range(len(depot) - 1)):
        owing += depot[stock + 1] * local
        owing[1:] = (1 - share) * owing[1:] + share * owing[:-1]
        owing[0] *= 1 - share
        pipelines[stock] += owing
    at_least = np.cumsum(pipelines[:, :0:-1], axis=1)
    return np.column_stack([np.cumsum(at_least, axis=1)[:, ::-1], np.zeros(len(depot))])
