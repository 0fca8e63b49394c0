"""Notes on a plan with lumpy demand, order quantities or least fill rates."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lorasp.case.phrases import in_a_series
from lorasp.model.arrays import Model
from lorasp.model.axes import Flags, summed_by
from lorasp.model.pipelines import units_queued
from lorasp.model.solution import Solution
from lorasp.results.number_formats import counted
from lorasp.results.wording import shortened

LONGEST_ORDER_YEARS = 10
# Of a part's pipeline. Lumps lengthen a wait about in proportion to their ratio, and less than this is lost in the fit.
NOTICEABLE_WAIT = 0.1
MOST_NAMED = 3


def demand_notes(plan: Solution) -> Iterator[str]:
    product, flows = plan.model.product, plan.part_flows
    if (product.variance_to_mean > 1).any():
        if plan.formula == "metric":
            yield "METRIC ignores lumps, so its figures are too hopeful. Use VARI-METRIC."
        if (is_queued := _lumps_wait_longer(plan)).any():
            yield (
                f"Lumps of {named_parts(plan, is_queued)} queue for a resource. The wait is worked out as if the "
                "units came one at a time, so it is too short. Check the plan by simulation."
            )
        if (is_redundant := redundant_in_lumps(plan.model)).any():
            yield (
                f"One lump of {named_parts(plan, is_redundant)} can take out the redundant units of a system as "
                "well. The formulas allow too little for that, so the downtime can be double. Check the plan by "
                "simulation."
            )
    if (flows.batch > 1).any():
        bought = summed_by(product.part, plan.flows.bought, len(product.price))
        if (is_slow := (flows.batch > 1) & (flows.batch > LONGEST_ORDER_YEARS * bought)).any():
            yield (
                f"One order of {named_parts(plan, is_slow)} would last over {LONGEST_ORDER_YEARS} years. "
                "Ask for a smaller order quantity, and check the shelf life."
            )
    if (is_under := plan.underfilled).any():
        pinned = ", where the level is pinned" * bool((plan.model.pinned_stock[is_under] >= 0).all())
        yield (
            f"The least fill rate of {named_parts(plan, is_under)} is not met at "
            f"{counted(int(is_under.any(axis=0).sum()), 'location')}{pinned}."
        )


def redundant_in_lumps(model: Model) -> Flags:
    """[P]: the lumpy parts with active redundancy. Step 7 has units fail singly, and so underrates a lump."""
    fleet, part = model.fleet, model.product.part[model.product.lrus]
    is_active = fleet.is_redundant.any(axis=1) & ~fleet.standby & (fleet.criticality > 0)
    return (np.bincount(part, is_active, len(model.product.price)) > 0) & (model.product.variance_to_mean > 1)


def _lumps_wait_longer(plan: Solution) -> Flags:
    """[P]: whether the wait that the lumps add would be a noticeable part of a pipeline."""
    flows, copies = plan.part_flows, plan.model.network.copies
    queued = units_queued(flows, copies)
    return (plan.model.product.variance_to_mean - 1) * queued > NOTICEABLE_WAIT * (flows.own @ copies + queued)


def named_parts(plan: Solution, is_meant: Flags) -> str:
    """Name the parts that are marked [P], or that have a marked shelf [P, L]."""
    parts = np.unique(np.nonzero(is_meant)[0]).tolist()
    names = [f"'{shortened(plan.model.product.part_name(part))}'" for part in parts[:MOST_NAMED]]
    names += [counted(len(parts) - MOST_NAMED, "other part")] * (len(parts) > MOST_NAMED)
    return in_a_series(names)
