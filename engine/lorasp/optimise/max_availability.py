"""How much availability is to be had at any price, where some locations hold no stock."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lorasp.case.tables import MOST_SPARES
from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, UNDECIDED, Actions, Floats
from lorasp.model.solution import Solution
from lorasp.optimise.moves.most_available import more_available, with_ample_testers
from lorasp.runtime.running import Stop, never


def with_ample_stock(model: Model, actions: Actions, formula: str) -> Solution:
    """Return the most available plan with these decisions: it has ample stock and testers."""
    stock = np.where(model.fixed_stock < 0, MOST_SPARES, model.fixed_stock)
    return with_ample_testers(Solution(model, actions, stock, "metric" if formula == "metric" else "vari-metric"))


def most_available(model: Model, formula: str, stop: Stop = never) -> Solution:
    """Return the most available plan that can be found, whatever it costs."""
    plan = with_ample_stock(model, quickest(model)[0], formula)
    is_unhindered = plan.supply_losses.sum() < 1e-12 and not plan.overloaded
    if is_unhindered or (plan.meets(0.0) and plan.availability >= upper_bound(model, formula).availability):
        return plan
    return more_available(plan, stop)


def upper_bound(model: Model, formula: str) -> Solution:
    """Return a plan, which need not be legal, that gives every group at least the availability of any other.

    It has no queues, and ample stock on every shelf that another waits on, that lends or that may have cycle stock.
    The other shelves' pipelines then have a fixed ratio of variance to mean, each position adds to them by its own
    decision alone, and the quickest decision adds least.
    """
    network, product, resources = model.network, model.product, model.resources
    is_source = np.zeros(model.fixed_stock.shape, dtype=bool)
    is_source[product.part[product.parent >= 0]] = is_source[:, network.parent[1:]] = True
    is_source[product.order_quantity > 1] = is_source[:, network.lends] = True
    relaxed = replace(
        model,
        network=replace(network, stocks=np.ones_like(network.stocks)),
        pinned_stock=np.where(is_source, -1, model.fixed_stock),
        resources=replace(resources, job_years=np.zeros_like(resources.job_years)),
    )
    return with_ample_stock(relaxed, quickest(relaxed)[0], formula)


def quickest(model: Model) -> tuple[Actions, Floats]:
    """Return the decisions that keep systems waiting least when stock is ample, and each choice's wait [C, L, 3].

    A location with ample stock passes no wait on; one whose level is fixed is taken to pass on all of its own,
    which overstates the wait behind a pinned level.
    """
    network, product = model.network, model.product
    passes_on = model.fixed_stock[product.part] >= 0
    waits = np.full(model.usable.shape, np.inf)
    failed, ordered = np.zeros(model.shape), np.zeros(model.shape)  # What a request to each stock waits.
    years = np.nan_to_num(model.years)
    for here in range(len(network)):
        above, outcome = network.parent[here], years[:, here].copy()
        if above >= 0:
            outcome[:, MOVE] += failed[:, above] + passes_on[:, above] * network.return_years[here]
        if not network.buys[here]:
            outcome[:, DISCARD] = years[:, here, MOVE] + ordered[:, above]
        ordered[:, here] = passes_on[:, here] * outcome[:, DISCARD]
        for level in reversed(product.indentures):
            wait = outcome[level]
            wait[:, REPAIR] = (wait * model.repair_split[level, here]).sum(axis=1)
            waits[level, here] = np.where(model.usable[level, here], wait, np.inf)
            failed[level, here] = passes_on[level, here] * np.nan_to_num(waits[level, here].min(axis=1), posinf=0.0)
            if not network.outsourced[here] and product.parent[level[0]] >= 0:
                np.add.at(outcome[:, REPAIR], product.parent[level], product.share[level] * failed[level, here])
    actions = np.where(model.usable.any(axis=2), waits.argmin(axis=2), UNDECIDED).astype(np.int8)
    return actions, waits
