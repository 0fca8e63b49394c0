"""A solution's figures as the rows of an `Evaluation`."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import compress
from typing import TypeAlias

import numpy as np

from lorasp.case.cost_factors import present_value_factor
from lorasp.case.plan import Decision, NotLent, Plan, Stock
from lorasp.case.tables import ACTIONS, DAYS_PER_YEAR
from lorasp.model.availability import downtime
from lorasp.model.axes import Floats, ratio, summed_by
from lorasp.model.cause_notes import cause_notes
from lorasp.model.demand_notes import demand_notes
from lorasp.model.lending_notes import lending_notes
from lorasp.model.loans import can_lend
from lorasp.model.mode_notes import mode_notes
from lorasp.model.pipelines import units_queued
from lorasp.model.solution import Solution
from lorasp.model.variable_costs import cause_costs, variable_costs
from lorasp.results.evaluation import (
    Driver,
    Evaluation,
    InstalledResource,
    Loans,
    PartFillRate,
    Purchase,
    Site,
    Spare,
    TypeAvailability,
    Underfilled,
    chosen_units,
)
from lorasp.runtime.garbage_collector import without_collecting

RowMakers: TypeAlias = tuple[Callable[..., Decision], Callable[..., Stock]]


@without_collecting()
def evaluation_of(solution: Solution) -> Evaluation:
    model, network, fleet = solution.model, solution.model.network, solution.model.fleet
    timed = not math.isnan(solution.availability)
    backorders = solution.waiting.sum(axis=0) * network.copies
    supply = np.exp(-solution.supply_losses.sum(axis=0))
    operational = np.exp(-solution.operational_losses.sum(axis=0) - fleet.planned_loss)
    split = timed and fleet.has_other_downtime
    by_site, by_lru = downtime(model, solution.supply_losses, solution.operational_losses) if split else ((), ())
    return Evaluation(
        plan=plan_of(solution),
        formula=solution.formula,
        cost=solution.cost,
        availability=_known(solution.availability),
        backorders=_known(backorders.sum()),
        sites=tuple(
            Site(
                network.ids[here],
                int(network.systems[here] * network.copies[here]),
                float(solution.site_availability[here]),
                float(backorders[here]),
            )
            for here in np.flatnonzero(network.systems * timed)
        ),
        resources=resources_of(solution),
        spares=_spares(solution),
        drivers=_drivers(solution),
        measure="operational" if fleet.is_operational and fleet.has_other_downtime else "supply",
        supply_availability=_known(supply @ model.group_share),
        operational_availability=_known(operational @ model.group_share),
        system_types=_types(solution),
        site_downtime=by_site,
        lru_downtime=by_lru,
        life_cycle_cost=_known(solution.cost.total * present_value_factor(model.life_years, model.discount_rate)),
        purchases=purchases_of(solution),
        loans_per_year=float((solution.loans.per_year @ network.copies).sum()),
        loans=_loans(solution),
        underfilled=_underfilled(solution),
        notes=(
            *cause_notes(solution),
            *(demand_notes(solution) if timed else ()),
            *mode_notes(solution),
            *lending_notes(solution),
        ),
        causes=cause_costs(solution),
        variable_costs=variable_costs(solution),
        fill_rates=_fill_rates(solution) if timed else (),
    )


def plan_of(solution: Solution, rows: RowMakers = (Decision, Stock)) -> Plan:
    """Return the plan's rows, with only the decisions that some units reach.

    A part's stock is listed under its first position.

    Many similar plans can share their rows, if the `rows` are made by functions that cache.
    """
    model, stock, reached = solution.model, solution.stock, solution.flows.failed > 0
    components, locations = np.array(model.product.ids, dtype=object), np.array(model.network.ids, dtype=object)
    first = components[[positions[0] for positions in model.product.positions]]
    (component, here), (part, there) = np.nonzero(reached), np.nonzero(stock)
    actions = np.array(ACTIONS, dtype=object)[solution.actions[reached]]
    kept = can_lend(model.network, solution.part_flows, stock) & ~solution.lends
    return Plan(
        decisions=tuple(map(rows[0], components[component], locations[here], actions)),
        stock=tuple(map(rows[1], first[part], locations[there], stock[part, there].tolist())),
        resources=chosen_units(resources_of(solution)),
        not_lent=tuple(NotLent(first[item], locations[above]) for item, above in np.argwhere(kept)),
    )


def resources_of(solution: Solution) -> tuple[InstalledResource, ...]:
    network, resources, testers = solution.model.network, solution.model.resources, solution.testers
    return tuple(
        InstalledResource(
            resources.ids[resource],
            network.ids[here],
            int(network.copies[here]),
            float(solution.resource_costs[resource, here]),
            quantity=(units := int(testers.units[resource, here])),
            utilisation=float(testers.load[resource, here]) / units if resources.is_limited[resource] else None,
            wait_days=float(testers.wait[resource, here]) * DAYS_PER_YEAR,
        )
        for resource, here in np.argwhere(solution.installed).tolist()
    )


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _names(solution: Solution) -> list[tuple[str, tuple[str, ...]]]:
    """Return each part's name, and the ids of its positions other than modes."""
    product = solution.model.product
    is_mode = product.is_mode.tolist()
    used_in = [tuple(product.ids[row] for row in positions if not is_mode[row]) for positions in product.positions]
    return [(product.part_name(part), ids) for part, ids in enumerate(used_in)]


def _spares(solution: Solution) -> tuple[Spare, ...]:
    network, names, held = solution.model.network, _names(solution), np.nonzero(solution.spares)
    quantities, all_copies = solution.stock[held], network.copies[held[1]].astype(np.int64)
    investments = solution.model.product.price[held[0]] * solution.spares[held]
    flows, loans = solution.part_flows, solution.loans
    figures = (table[held] for table in (solution.holding, flows.demand, loans.fill_rate, flows.batch, loans.per_year))
    turnaround = _turnaround_days(solution).tolist()
    columns = (column.tolist() for column in (*held, quantities, all_copies, investments, *figures))
    return tuple(
        Spare(
            *(*names[part], network.ids[here], quantity, copies, _known(investment), holding),
            demand_per_year=demand,
            fill_rate=_known(min(max(fill_rate, 0.0), 1.0)),
            turnaround_days=_known(turnaround[part]) or None,
            order_quantity=batch,
            reorder_point=quantity - 1,
            loans_per_year=lent,
        )
        for part, here, quantity, copies, investment, holding, demand, fill_rate, batch, lent in zip(
            *columns, strict=True
        )
    )


def _loans(solution: Solution) -> tuple[Loans, ...]:
    network, product, loans = solution.model.network, solution.model.product, solution.loans
    per_year, costs = loans.per_year * network.copies, solution.loan_costs
    return tuple(
        Loans(
            product.ids[product.positions[part][0]],
            network.ids[here],
            per_year.item(part, here),
            costs.item(part, here),
        )
        for part, here in np.argwhere(loans.lent & (solution.part_flows.demand > 0)).tolist()
    )


def _fill_rates(solution: Solution) -> tuple[PartFillRate, ...]:
    product = solution.model.product
    removals = summed_by(product.part, solution.flows.removals * solution.model.network.copies, len(product.price))
    demand, met = removals.sum(axis=1), (removals * solution.loans.fill_rate.clip(0, 1)).sum(axis=1)
    parts = np.flatnonzero((demand > 0) & solution.spares.any(axis=1))
    return tuple(map(PartFillRate, map(product.part_name, parts.tolist()), (met[parts] / demand[parts]).tolist()))


def _underfilled(solution: Solution) -> tuple[Underfilled, ...]:
    model, fill_rate = solution.model, solution.loans.fill_rate
    return tuple(
        Underfilled(
            model.product.part_name(part),
            model.network.ids[here],
            max(float(fill_rate[part, here]), 0.0),
            float(model.least_fill_rate[part, here]),
        )
        for part, here in np.argwhere(solution.underfilled).tolist()
    )


def _turnaround_days(solution: Solution) -> Floats:
    """[P]: by Little's law, the units in repair, in queues, on order and under way, over the removals."""
    flows, part, copies = solution.part_flows, solution.model.product.part, solution.model.network.copies
    away = flows.own @ copies + units_queued(flows, copies)
    return DAYS_PER_YEAR * ratio(away, np.bincount(part, solution.flows.removals @ copies))


def purchases_of(solution: Solution) -> tuple[Purchase, ...]:
    product, totals = solution.model.product, np.ceil(solution.spares.sum(axis=1))
    rows = []
    for part in np.flatnonzero(totals + product.owned).tolist():
        total, owned, buy = int(totals[part]), int(product.owned[part]), int(solution.to_buy[part])
        cash = _known(buy and buy * product.price[part])
        rows.append(Purchase(product.part_name(part), total, owned, buy, max(0, owned - total), cash))
    return tuple(rows)


def _types(solution: Solution) -> tuple[TypeAvailability, ...]:
    model, rows = solution.model, []
    for number, name in enumerate(model.fleet.type_ids):
        weights = model.group_share * (model.fleet.system_type == number)
        mean = solution.group_availability @ weights / weights.sum() if weights.any() else math.nan
        rows.append(TypeAvailability(name, _known(mean)))
    return tuple(rows)


def _drivers(solution: Solution) -> tuple[Driver, ...]:
    product, copies = solution.model.product, solution.model.network.copies
    backorders = np.zeros(len(product))
    backorders[product.lrus] = np.nan_to_num(solution.waiting) @ copies
    flows = solution.flows
    columns = (
        flows.removals @ copies,
        solution.variable_by_component,
        solution.holding_by_component.sum(axis=1),
        backorders,
    )
    sums = (np.bincount(product.owner, column, len(product))[~product.is_mode].tolist() for column in columns)
    return tuple(map(Driver, compress(product.ids, ~product.is_mode), *sums))
