"""Sharing the cost of each loose installation among its users so that the bound is as high as it can be.

The bound is best when a resource that is worth having is paid for in full, and nobody wants one that is not. So
each round moves the costs towards the components that use them. Convex curves are enough to tell which do.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from lorasp.model.axes import Flags, Floats
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.columns import Columns
from lorasp.optimise.decomposition.master import sums
from lorasp.optimise.decomposition.relaxation import relax


@dataclass(frozen=True, kw_only=True)
class CostSharingParams:
    most_rounds: int = 40  # Each builds all curves.
    first_step: float = 4.0  # A user's share grows by this factor: one user in 16 pays half after two rounds.
    slowing: float = 0.7  # The step is raised to this power after a round without progress,
    progress: float = 0.1  # which is less than this share of what is negligible,
    last_step: float = 1.1  # until it is too small to change a decision.


COST_SHARING = CostSharingParams()


def share_costs(columns: Columns, price: float, negligible: float) -> Flags:
    """Leave the best shares in the columns, whose curves must be built again. Return the installations that pay."""
    model, precision, shape = columns.model, columns.precision, columns.loose.shape
    installation = np.ravel_multi_index(tuple(model.resource_uses[:2]), shape)
    columns.precision, step = replace(precision, convex=True), COST_SHARING.first_step
    best, best_shares, worth_having = -math.inf, columns.cost_shares, np.zeros_like(columns.loose)
    for _ in range(COST_SHARING.most_rounds):
        master = columns.build()
        if not (relaxation := relax(master, precision.measure.limit, price, columns.run.stop)):
            break
        taken = _uses_in(columns.solution(master, master.best(relaxation.reduced)))
        paid = sums(installation, columns.cost_shares * taken, columns.loose.size).reshape(shape) * columns.loose
        if relaxation.bound < best + COST_SHARING.progress * negligible:
            step **= COST_SHARING.slowing
        if relaxation.bound > best:
            best, best_shares, worth_having = relaxation.bound, columns.cost_shares, paid > 0.5
        if step < COST_SHARING.last_step or (model.installation_cost * (1 - paid))[paid > 0].sum() <= negligible:
            break
        shares = columns.cost_shares * np.where(taken, step, 1.0)
        columns.cost_shares = shares / sums(installation, shares, columns.loose.size)[installation]
    columns.precision, columns.cost_shares = precision, best_shares
    return worth_having


def _uses_in(solution: Solution) -> Floats:
    """Return 1 for each of the model's resource uses that the plan makes, and 0 for the others."""
    model = solution.model
    component, action, resource = model.resources.needs.T
    need, here = np.nonzero(solution.flows.units[component, :, action])
    shape = (*model.installation_cost.shape, len(model.product))
    made = np.ravel_multi_index((resource[need], here, component[need]), shape)
    return np.isin(np.ravel_multi_index(tuple(model.resource_uses), shape), made).astype(float)
