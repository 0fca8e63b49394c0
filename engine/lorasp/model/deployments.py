"""Compiling the systems of a case into groups, with what each group's systems contain and how much that runs."""

from __future__ import annotations

import numpy as np

from lorasp.case.tables import HOURS_PER_YEAR, Case
from lorasp.model.arrays import Product
from lorasp.model.axes import Floats
from lorasp.model.causes import column
from lorasp.model.fleet import STANDARD_TYPE, Fleet


def fleet_of(case: Case, order: list[int], product: Product) -> Fleet:
    """Build the fleet with failures as the only cause of removal. `order` has the locations' rows in model order."""
    types = {row.id: row for row in case.system_types}
    type_number = {name: number for number, name in enumerate(types)}
    places = [case.locations[row] for row in order]
    place_number = {place.id: number for number, place in enumerate(places)}
    usual_usage, usual_downtime = column(places, "operating_hours_per_year"), case.settings.filled("planned_downtime")
    groups = [(n, STANDARD_TYPE, place.filled("systems"), usual_usage[n]) for n, place in enumerate(places)]
    for row in case.deployments:
        if row.location in place_number and row.system_type in types:
            here, usage = place_number[row.location], row.operating_hours_per_year
            usage = usual_usage[here] if usage is None else usage
            groups.append((here, type_number[row.system_type], row.filled("systems") or 0, usage))
    table = np.array(sorted(group for group in groups if group[2] > 0), dtype=float).reshape(-1, 4)
    location, system_type = table[:, 0].astype(np.int64), table[:, 1].astype(np.int64)

    lrus = [case.components[row] for row in product.rows[product.lrus]]
    deployed, columns = np.unique(system_type, return_inverse=True)
    names = [*types, None]  # The standard type is the last.
    by_type = _configurations(case, product, [names[number] for number in deployed])
    quantity, required = (figures[:, columns] for figures in by_type)
    standby = column(lrus, "standby") > 0
    running = table[:, 3] * column(lrus, "duty")[:, None] * np.where(standby[:, None], required, quantity)
    removed = product.with_modes((product.share / product.quantity)[product.lrus])
    removals, failures = (
        np.where(running > 0, running * rate[:, None], 0.0) for rate in (removed, product.rate[product.lrus])
    )
    planned = np.array([row.planned_downtime for row in types.values()] + [None], dtype=float)
    return Fleet(
        location=location,
        system_type=system_type,
        systems=table[:, 2].copy(),
        usage=table[:, 3].copy(),
        planned_downtime=np.nan_to_num(planned, nan=usual_downtime)[system_type],
        delay_years=column(places, "logistic_delay_hours")[location] / HOURS_PER_YEAR,
        quantity=np.ascontiguousarray(quantity),
        required=np.ascontiguousarray(required),
        removals=removals,
        unplanned=failures,
        standby=standby,
        replace_years=column(lrus, "replace_hours") / HOURS_PER_YEAR,
        criticality=column(lrus, "criticality"),
        min_fill_rate=np.nan_to_num(column(lrus, "min_fill_rate"), nan=case.settings.min_fill_rate or 0.0),
        type_ids=tuple(types),
        type_minimum=np.nan_to_num(column(list(types.values()), "min_availability")),
        is_operational=case.settings.filled("target_measure") == "operational",
    )


def _configurations(case: Case, product: Product, types: list[str | None]) -> tuple[Floats, Floats]:
    """Return the units fitted and the units required [F, types]. The type None is the standard one."""
    usual, known = product.quantity[product.lrus], {row.id for row in case.system_types}
    type_number = {name: number for number, name in enumerate(types)}
    family = {product.ids[lru]: number for number, lru in enumerate(product.lrus.tolist())}
    rows = [row for row in case.configurations if row.component in family and row.system_type in known]
    quantity = np.repeat(usual[:, None], len(types), axis=1)
    quantity[[family[row.component] for row in rows]] = 0.0
    required = np.empty_like(quantity)
    required[:] = column([case.components[row] for row in product.rows[product.lrus]], "required")[:, None]
    for row in (row for row in rows if row.system_type in type_number):
        at = family[row.component], type_number[row.system_type]
        quantity[at] = usual[at[0]] if row.quantity is None else row.quantity
        if row.required is not None:
            required[at] = row.required
    quantity[product.is_mode[product.lrus]] = 0.0
    return quantity, np.fmin(required, quantity)
