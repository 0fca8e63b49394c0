"""The causes for which an LRU is removed, folded into the model's arrays so that no solver knows of them.

An LRU's own row routes all that no mode takes, and that mix is the same wherever the units go. So a repair has the
mean cost and time of its mix, and only the failed share can be scrapped or have a child replaced.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.fields import Row
from lorasp.case.modes import FAILURE
from lorasp.case.tables import DAYS_PER_YEAR, Case
from lorasp.model.arrays import Model, Work
from lorasp.model.axes import REPAIR, Floats, ratio


def column(rows: Sequence[Row], attribute: str) -> Floats:
    """Return a field of each row as an array, with the field's default for a blank, or else NaN."""
    return np.array([row.filled(attribute) for row in rows], dtype=float)


def _works(model: Model, case: Case) -> dict[str, Work]:
    """Return the `Work` for failures and for each other cause that occurs. In `model` every removal is a failure."""
    network, product, lrus = model.network, model.product, model.product.lrus
    rows, owner = [case.components[row] for row in product.rows[lrus]], product.owner_family
    places = [case.locations[row] for row in network.rows]
    factor, extra_days = column(places, "repair_cost_factor"), column(places, "extra_repair_days")
    rate = product.rate[product.owner[lrus]]
    failed = np.where(np.isnan(rate), 1.0, product.share[lrus] / (product.quantity[lrus] * rate))
    taken_off = product.with_modes(failed)[owner]
    repair = Work(failed, model.cost[lrus, :, REPAIR], model.years[lrus, :, REPAIR])
    works = {FAILURE: repair}
    for name, cause in CAUSES.items():
        amount = column(rows, cause.amount_field)[owner]
        units = np.nan_to_num(taken_off * cause.per_failure(amount) if cause.per_failure else 1 / (amount * rate))
        if not units.any():
            continue
        is_its_mode = product.is_mode[lrus] & np.array([row.mode == name for row in rows])
        routes = is_its_mode | ~(product.is_mode[lrus] | (product.with_modes(is_its_mode * 1.0) > 0))
        given = column(rows, cause.cost_field)[:, None] * factor, column(rows, cause.days_field)[:, None] + extra_days
        cost = np.where(np.isnan(given[0]) | network.outsourced, repair.cost, given[0])
        years = np.where(np.isnan(given[1]) | network.outsourced, repair.years, given[1] / DAYS_PER_YEAR)
        if cause.is_found_by_test:
            cost *= 1 + np.outer(ratio(taken_off, units) * is_its_mode, ~network.outsourced)
        works[name] = Work(units * routes, cost, years)
    return works


def with_all_causes(model: Model, case: Case) -> Model:
    """Add the other causes to a model in which every removal is a failure. The case has its modes filled in."""
    product, fleet, lrus = model.product, model.fleet, model.product.lrus
    works = _works(model, case)
    if len(works) == 1 and not product.is_mode.any():
        return replace(model, works=works)
    failed, rate = works[FAILURE].units, product.rate[product.owner[lrus]]
    removed, scrapped = np.sum([work.units for work in works.values()], axis=0), failed * product.scrap_rate[lrus]
    worked_on = removed - scrapped
    mix = [ratio(work.units - scrapped * (cause == FAILURE), worked_on)[:, None] for cause, work in works.items()]

    def mixed(of_actions: Floats, of_causes: list[Floats]) -> Floats:
        figures = of_actions.copy()
        mean = sum(np.where(share > 0, share * own, 0.0) for share, own in zip(mix, of_causes, strict=True))
        figures[lrus, :, REPAIR] = np.where(worked_on[:, None] > 0, mean, of_causes[0])
        return figures

    scrap_rate, share, opened = product.scrap_rate.copy(), product.share.copy(), np.ones(len(product))
    scrap_rate[lrus] = ratio(scrapped, removed)
    opened[lrus] = np.where(worked_on > 0, mix[0][:, 0], 1.0)
    share[lrus] = product.quantity[lrus] * rate * removed
    share[product.parent >= 0] *= opened[product.parent[product.parent >= 0]]
    events = np.where(product.is_in_place[lrus], np.nan_to_num(product.rate[lrus] / rate), 0.0)
    events += sum(work.units for cause, work in works.items() if cause == FAILURE or not CAUSES[cause].is_planned)
    unplanned = product.with_modes(events)
    fleet = replace(
        fleet,
        removals=fleet.unplanned * product.with_modes(removed)[:, None],
        unplanned=fleet.unplanned * unplanned[:, None],
        replace_years=product.with_modes(ratio(events, unplanned[product.owner_family]) * fleet.replace_years),
    )
    return replace(
        model,
        product=replace(product, scrap_rate=scrap_rate, share=share),
        fleet=fleet,
        works=works,
        cost=mixed(model.cost, [work.cost for work in works.values()]),
        years=mixed(model.years, [work.years for work in works.values()]),
    )
