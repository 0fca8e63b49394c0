"""Notes on a plan with lumpy demand, order quantities or least fill rates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lorasp.case.phrases import in_a_series, percentage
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
LONGEST_STOCK_YEARS = 3  # A store's keeper would call a stock that lasts longer excess.
LARGE_CASH_SHARE = 0.25  # With less, trimming those stocks would hardly change the purchase.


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
        yield from _stock_for_lumps(plan)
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


def _stock_for_lumps(plan: Solution) -> Iterator[str]:
    """Warn if much of the cash buys years of demand, only to meet least fill rates in spite of lumps."""
    model, product = plan.model, plan.model.product
    removals = np.bincount(product.part, plan.flows.removals @ model.network.copies)
    is_long = (product.variance_to_mean > 1) & model.least_fill_rate.any(axis=1)
    is_long &= plan.stock @ model.network.copies > LONGEST_STOCK_YEARS * removals
    cash = plan.to_buy * np.nan_to_num(product.price)
    if not cash[is_long].sum() > LARGE_CASH_SHARE * plan.cash:
        return
    # The fill rate is a cause if no spare can go, and the lumps are one if half the stock would do without them.
    one_fewer = plan.with_stock(plan.stock - ((plan.stock > 0) & (model.least_fill_rate > 0)))
    steady = replace(model, product=replace(product, variance_to_mean=np.ones_like(product.variance_to_mean)))
    halved = replace(plan, model=steady, stock=(plan.stock + 1) // 2)
    is_long &= one_fewer.underfilled.any(axis=1) & ~halved.underfilled.any(axis=1)
    is_long &= (cash > 0) & (plan.stock > 1).any(axis=1)  # A single spare cannot be halved.
    if (share := cash[is_long].sum() / plan.cash) > LARGE_CASH_SHARE:
        dearest = sorted(np.flatnonzero(is_long).tolist(), key=lambda part: -cash[part])
        yield (
            f"{percentage(share, figures=2)} of the cash buys over {LONGEST_STOCK_YEARS} years of demand for "
            f"{_named(plan, dearest)}, to meet the least fill rate in spite of lumps. Lower the least fill rate of "
            "such parts, or their variance-to-mean ratio if such lumps cannot happen."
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
    return _named(plan, np.unique(np.nonzero(is_meant)[0]).tolist())


def _named(plan: Solution, parts: Sequence[int]) -> str:
    names = [f"'{shortened(plan.model.product.part_name(part))}'" for part in parts[:MOST_NAMED]]
    names += [counted(len(parts) - MOST_NAMED, "other part")] * (len(parts) > MOST_NAMED)
    return in_a_series(names)
