"""The causes for which an LRU is removed, folded into the model's arrays so that no solver knows of them.

The mix of causes is the same wherever the units go, and one decision routes them all. So a repair has the mean
cost and time of its mix, and only the failed share can be scrapped or have a child replaced.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lorasp.case.causes import CAUSES, Cause
from lorasp.case.fields import Row
from lorasp.case.tables import DAYS_PER_YEAR, Case
from lorasp.model.arrays import Model
from lorasp.model.axes import REPAIR, Floats


def column(rows: Sequence[Row], attribute: str) -> Floats:
    """A field of each row, with its default; NaN where it is blank."""
    return np.array([row.filled(attribute) for row in rows], dtype=float)


def removals_per_failure(cause: Cause, lrus: Sequence[Row], failure_rate: Floats) -> Floats:
    """[F]. The failure rate is that of one unit."""
    amount = column(lrus, cause.amount_field)
    return np.nan_to_num(cause.per_failure(amount) if cause.per_failure else 1 / (amount * failure_rate))


def with_all_causes(model: Model, case: Case) -> Model:
    """From a model in which every removal is a failure."""
    network, product, fleet, lrus = model.network, model.product, model.fleet, model.product.lrus
    rows = [case.components[row] for row in product.rows[lrus]]
    failure_rate = product.share[lrus] / product.quantity[lrus]
    per_failure = {cause: removals_per_failure(cause, rows, failure_rate) for cause in CAUSES.values()}
    causes = [cause for cause, removals in per_failure.items() if removals.any()]
    if not causes:
        return model
    places = [case.locations[row] for row in network.rows]
    factor, extra_days = column(places, "repair_cost_factor"), column(places, "extra_repair_days")
    removed = np.ones(len(lrus)) + sum(per_failure[cause] for cause in causes)
    scrapped = product.scrap_rate[lrus]
    worked_on = removed - scrapped  # Like `removed` and `scrapped`, for each failure.

    def mixed(of_repair: Floats, of_causes: list[Floats]) -> Floats:
        figures = of_repair.copy()
        usual = of_repair[lrus, :, REPAIR]
        for cause, own in zip(causes, of_causes, strict=True):
            share = (per_failure[cause] / np.maximum(worked_on, 1e-300))[:, None]
            figures[lrus, :, REPAIR] += np.where(np.isnan(own) | network.outsourced, 0.0, share * (own - usual))
        return figures

    scrap_rate, share, opened = product.scrap_rate.copy(), product.share.copy(), np.ones(len(product))
    scrap_rate[lrus] = scrapped / removed
    opened[lrus] = np.divide(1 - scrapped, worked_on, out=np.ones(len(lrus)), where=worked_on > 0)
    share[lrus] *= removed
    share[product.parent >= 0] *= opened[product.parent[product.parent >= 0]]
    unplanned = np.ones(len(lrus)) + sum(per_failure[cause] for cause in causes if not cause.is_planned)
    costs = [column(rows, cause.cost_field)[:, None] * factor for cause in causes]
    years = [(column(rows, cause.days_field)[:, None] + extra_days) / DAYS_PER_YEAR for cause in causes]
    return replace(
        model,
        product=replace(product, scrap_rate=scrap_rate, share=share),
        fleet=replace(fleet, removals=fleet.removals * removed[:, None], unplanned=fleet.removals * unplanned[:, None]),
        cost=mixed(model.cost, costs),
        years=mixed(model.years, years),
    )
