"""The cases that the families' curves describe exactly, and those for which they still give a lower bound."""

from __future__ import annotations

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE, REPAIR
from lorasp.model.features import Feature, obstacles

SUPPORTED = frozenset(
    {Feature.PARTIAL_REPAIRS, Feature.OTHER_DOWNTIME, Feature.OWNED_SPARES, Feature.CRITICALITY, Feature.MODES}
)
# The curves take the hopeful side of these, as docs/development/methods.md shows. Their points are then no plans,
# but no plan is cheaper.
RELAXED = frozenset({Feature.SYSTEM_TYPES, Feature.REDUNDANCY, Feature.QUEUES})
# An LRU's curve tries every combination of the ways in which its modes can end. All LRUs together may have so many
# further ones, which take about five seconds.
MOST_COMBINATIONS = 150_000


def why_no_bound(model: Model) -> str:
    """Return why the curves give no bound, as a clause in the user's words; "" if they give one."""
    return obstacles(model, SUPPORTED | RELAXED) or _too_many_modes(model)


def why_not_separable(model: Model) -> str:
    """Return why the case is not separable, as such a clause; "" if each point of a curve is a plan."""
    if reasons := obstacles(model, SUPPORTED) or _too_many_modes(model):
        return reasons
    return "an assembly can be partly repaired at each of two echelons" if _opens_twice(model) else ""


def is_separable(model: Model) -> bool:
    return not why_not_separable(model)


def _too_many_modes(model: Model) -> str:
    product = model.product
    endings = np.where(model.fleet_removals > 0, model.usable[:, :, :MOVE].sum(axis=(1, 2)), 1).clip(1)
    combinations = np.ones(len(product))
    np.multiply.at(combinations, product.owner, endings)
    is_too_many = (combinations - endings)[np.unique(product.owner[product.is_mode])].sum() > MOST_COMBINATIONS
    return "the modes can be routed in too many combinations" if is_too_many else ""


def _opens_twice(model: Model) -> bool:
    """Return whether a plan can open an assembly at two echelons, so that a child's shelf serves two others."""
    product = model.product
    assemblies = np.unique(product.parent[product.parent >= 0])
    if (model.success[assemblies] == 1).all():
        return False
    opens = (model.reach(model.usable)[1][:, :, REPAIR] & ~model.network.outsourced)[assemblies]
    passes_on = opens & (model.repair_split[assemblies, :, MOVE] > 0)
    return bool((passes_on & (np.cumsum(opens, axis=1) > 1)).any())
