"""The cases that the families' curves describe exactly, and those for which they still give a lower bound."""

from __future__ import annotations

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE, REPAIR
from lorasp.model.features import Feature, obstacles

SUPPORTED = frozenset({Feature.PARTIAL_REPAIRS, Feature.OTHER_DOWNTIME, Feature.OWNED_SPARES, Feature.CRITICALITY})
# The curves take the hopeful side of these, as docs/methods.md shows. Their points are then no plans, but no plan
# is cheaper.
RELAXED = frozenset({Feature.SYSTEM_TYPES, Feature.REDUNDANCY, Feature.QUEUES})


def why_no_bound(model: Model) -> str:
    """A clause in the user's words; "" if the curves give a bound."""
    return obstacles(model, SUPPORTED | RELAXED)


def why_not_separable(model: Model) -> str:
    """Likewise; "" if each point of a curve is a plan, and families meet in the target and the resources only."""
    if reasons := obstacles(model, SUPPORTED):
        return reasons
    return "an assembly can be partly repaired at each of two echelons" if _opens_twice(model) else ""


def is_separable(model: Model) -> bool:
    return not why_not_separable(model)


def _opens_twice(model: Model) -> bool:
    """Whether one plan can have an assembly opened at two echelons, so that a child's shelf serves two others."""
    product = model.product
    assemblies = np.unique(product.parent[product.parent >= 0])
    if (model.success[assemblies] == 1).all():
        return False
    opens = (model.reach(model.usable)[1][:, :, REPAIR] & ~model.network.outsourced)[assemblies]
    passes_on = opens & (model.repair_split[assemblies, :, MOVE] > 0)
    return bool((passes_on & (np.cumsum(opens, axis=1) > 1)).any())
