"""What a case has beyond the papers' model: one chain of identical locations and a tree of distinct parts.

Each optimiser declares the features that it supports, and is never given a case with another. What the compiler
folds into the basic arrays (duty, no-fault-found, overhauls, usage) is no feature, since no optimiser can miss it.
"""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum, auto

import numpy as np
from numpy.typing import ArrayLike

from lorasp.case.phrases import in_a_series
from lorasp.model.arrays import Model
from lorasp.model.axes import REPAIR

MOST_CLAUSES = 3  # The clauses stand in a headline, which must stay short.


class Feature(Enum):
    UNEVEN_SITES = auto()
    COMMON_PARTS = auto()
    PARTIAL_REPAIRS = auto()
    SYSTEM_TYPES = auto()  # Several groups of systems at one location.
    OTHER_DOWNTIME = auto()  # Fitting, logistic delay or planned maintenance count against the target.
    REDUNDANCY = auto()
    OWNED_SPARES = auto()
    QUEUES = auto()
    MODES = auto()  # Several positions of an LRU's part, of which one has the loss.
    UNCERTAIN_RATES = auto()
    LENDING = auto()
    LUMPS = auto()
    BATCHES = auto()
    CRITICALITY = auto()
    FILL_RATES = auto()


def features_of(model: Model) -> dict[Feature, str]:
    """Return the features that a model uses, each with a clause that says so in the user's words."""
    product, fleet = model.product, model.fleet
    partial = ((model.success < 1) & model.usable[:, :, REPAIR]).any(axis=1)
    positions, with_modes = np.bincount(product.part, ~product.is_mode), np.bincount(product.owner, product.is_mode)
    found = {
        Feature.UNEVEN_SITES: (not model.network.is_symmetric) and "the sites differ",
        Feature.COMMON_PARTS: _counted(positions > 1, "part is common", "parts are common"),
        Feature.MODES: _counted(with_modes, "LRU has modes", "LRUs have modes"),
        Feature.PARTIAL_REPAIRS: _counted(partial, "component has partial repairs", "components have partial repairs"),
        Feature.SYSTEM_TYPES: len(set(fleet.location.tolist())) < len(fleet) and "system types share a site",
        Feature.OTHER_DOWNTIME: fleet.is_operational and fleet.has_other_downtime and "other downtime counts too",
        Feature.REDUNDANCY: _counted(fleet.is_redundant.any(axis=1), "LRU is redundant", "LRUs are redundant"),
        Feature.OWNED_SPARES: _counted(product.owned > 0, "part has owned spares", "parts have owned spares"),
        Feature.QUEUES: _counted(model.resources.has_queue, "resource has a queue", "resources have a queue"),
        Feature.UNCERTAIN_RATES: bool(product.rate_variance.any()) and "the failure rates are uncertain",
        Feature.LENDING: bool(model.network.lends.any()) and "sites lend each other spares",
        Feature.LUMPS: _counted(product.variance_to_mean > 1, "part has lumpy demand", "parts have lumpy demand"),
        Feature.BATCHES: _counted(product.order_quantity > 1, "part comes in batches", "parts come in batches"),
        Feature.CRITICALITY: bool((fleet.criticality < 1).any()) and "not every LRU is critical",
        Feature.FILL_RATES: bool(model.least_fill_rate.any()) and "parts have a least fill rate",
    }
    return {feature: clause for feature, clause in found.items() if clause}


def obstacles(model: Model, supported: Collection[Feature]) -> str:
    """Say what keeps an optimiser from a model, such as "the sites differ and 3 parts are common"; "" if nothing."""
    clauses = [clause for feature, clause in features_of(model).items() if feature not in supported]
    if len(clauses) > MOST_CLAUSES:
        return f"{' and '.join(clauses[: MOST_CLAUSES - 1])}, among other things"
    return in_a_series(clauses)


def _counted(marks: ArrayLike, one: str, many: str) -> str:
    count = int(np.count_nonzero(marks))
    return "" if not count else f"{count:,} {one if count == 1 else many}"
