"""A case and a plan laid out for the event loop.

The network, the tree and the figures of the three actions come from the model. Systems, causes of removal and
testers are read from the case's own rows, so that the simulation also checks how the model works those in.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from lorasp.case.causes import CAUSES, COST_FIELDS, DAYS_FIELDS
from lorasp.case.fields import Row
from lorasp.case.plan import ResourceUnits
from lorasp.case.problems import refusal
from lorasp.case.systems import Group, configurations_of, units_in
from lorasp.case.tables import DAYS_PER_YEAR, HOURS_PER_YEAR, Case
from lorasp.case.trees import failures_per_hour, tree_of
from lorasp.model.arrays import Model
from lorasp.model.axes import REPAIR, Actions, Floats, Ints
from lorasp.simulation.records import FIRST_CAUSE, GROUP, NONE, SCHEDULE, SOURCE, VISIT, Layout, Records

MOST_SHELVES = 30_000_000  # Of 12 bytes each; also the most installed LRUs, systems and testers.


def layout_of(
    case: Case, model: Model, groups: Sequence[Group], actions: Actions, testers: Sequence[ResourceUnits]
) -> Layout:
    """`model` takes every removal for a failure."""
    network, product = model.network, model.product
    check_size("pairs of a component and a location", network.copies.sum() * len(product))
    rows = np.array([network.index[group.location] for group in groups])
    systems = _numbers(groups, "systems") * network.copies[rows]
    components = [case.components[row] for row in product.rows]
    sources, failures = _sources(case, model, groups, rows, systems)
    per_failure = _unplanned_per_failure(components)
    unplanned = 1 + per_failure.sum(axis=1)
    check_size("systems", systems.sum())
    units = np.zeros(model.resources.cost.shape, dtype=np.int64)
    for resource, location, quantity in testers:
        units[model.resources.ids.index(resource), network.index[location]] = quantity
    check_size("testers", (units * network.copies).sum())

    first_node, row = starts(network.copies), np.repeat(np.arange(len(network)), network.copies.astype(np.int64))
    copy = np.arange(len(row)) - first_node[row]
    children = np.argsort(product.parent, kind="stable")[len(product.lrus) :]
    first_child = starts(np.bincount(product.parent[children], minlength=len(product)))
    limits = np.concatenate([np.cumsum(shares) for shares in np.split(product.share[children], first_child[1:-1])])
    cost, years = _outcomes(case, model)
    first_visit, visits, tester_years = _visits(case, model)
    return Layout(
        sources=sources,
        cumulative_rate=np.cumsum(failures * unplanned[sources["component"]]),
        cause_limits=np.cumsum(per_failure, axis=1) / unplanned[:, None],
        schedules=_schedules(components, groups, sources),
        groups=records(
            GROUP,
            row=rows,
            at_node=_numbers(groups, "systems"),
            systems=systems,
            first_system=starts(systems)[:-1],
            planned_downtime=_numbers(groups, "planned_downtime"),
        ),
        part=product.part,
        parts=len(product.price),
        first_child=first_child,
        children=children,
        child_limits=limits,
        actions=actions,
        success=model.success,
        scrap_rate=product.scrap_rate,
        years=years,
        cost=cost,
        first_visit=first_visit,
        visits=visits,
        tester_years=tester_years,
        testers=units,
        first_tester=starts(units * network.copies)[:-1].reshape(units.shape),
        return_years=network.return_years,
        outsourced=network.outsourced,
        buys=network.buys,
        first_node=first_node,
        row=row,
        above=first_node[network.parent[row]] + copy // network.count[row].astype(np.int64),  # Unused at the top.
        headroom=int(limits.max(initial=0)) + 2 * int(network.depth.max()) + 8,
    )


def check_size(what: str, size: float) -> None:
    if size > MOST_SHELVES:
        message = f"The fleet has {size:,.0f} {what}; the simulation takes up to {MOST_SHELVES:,}."
        raise refusal(message, "Simulate part of the product or the fleet.")


def starts(sizes: Ints | Floats) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def records(kind: np.dtype[Any], /, **columns: Any) -> Records:
    table = np.zeros(np.broadcast_shapes(*map(np.shape, columns.values())), kind)
    for name, values in columns.items():
        table[name] = values
    return table


def _numbers(rows: Sequence[Row] | Sequence[Group], name: str) -> Floats:
    return np.array([row.filled(name) if isinstance(row, Row) else getattr(row, name) for row in rows], dtype=float)


def _sources(case: Case, model: Model, groups: Sequence[Group], rows: Ints, systems: Floats) -> tuple[Records, Floats]:
    """Each LRU in each group in which it runs, with its failures per year in all those systems."""
    own_rows, configurations = model.product.rows[model.product.lrus], configurations_of(case)
    lrus = [case.components[row] for row in own_rows]
    by_type = {
        kind: np.array([units_in(lru, configurations.get(lru.id), kind) for lru in lrus], dtype=float)
        for kind in {group.system_type for group in groups}
    }
    quantity, required = np.stack([by_type[group.system_type].T for group in groups], axis=2)
    check_size("installed LRUs", (quantity * systems).sum())
    usage = np.outer(_numbers(lrus, "duty"), _numbers(groups, "usage"))  # Of one running unit.
    lru, group = at = np.nonzero(quantity * usage)
    running = np.where(_numbers(lrus, "standby")[lru], required[at], quantity[at])
    delay = _numbers(case.locations, "logistic_delay_hours")
    sources = records(
        SOURCE,
        component=model.product.lrus[lru],
        group=group,
        quantity=quantity[at],
        running=running,
        spare=quantity[at] - required[at],
        first_socket=starts(systems[group])[:-1],
        fitting_years=(_numbers(lrus, "replace_hours")[lru] + delay[model.network.rows[rows[group]]]) / HOURS_PER_YEAR,
    )
    failure_rate = np.array(failures_per_hour(case.components, tree_of(case.components)))[own_rows[lru]]
    return sources, systems[group] * running * usage[at] * failure_rate


def _unplanned_per_failure(components: Sequence[Row]) -> Floats:
    """[C, causes]: the removals for each failure; 0 for a planned cause."""
    removals = np.zeros((len(components), len(CAUSES)))
    for number, cause in enumerate(CAUSES.values()):
        if cause.per_failure:
            removals[:, number] = np.nan_to_num(cause.per_failure(_numbers(components, cause.amount_field)))
    return removals


def _schedules(components: Sequence[Row], groups: Sequence[Group], sources: Records) -> Records:
    """One for each source and each planned cause for which it has an interval."""
    usage = _numbers(components, "duty")[sources["component"]] * _numbers(groups, "usage")[sources["group"]]
    schedules = [np.zeros(0, SCHEDULE)]
    for work, cause in enumerate(CAUSES.values(), FIRST_CAUSE):
        if cause.is_planned:
            years = _numbers(components, cause.amount_field)[sources["component"]] / usage
            schedules.append(records(SCHEDULE, source=np.flatnonzero(years > 0), work=work, years=years[years > 0]))
    return np.concatenate(schedules, dtype=SCHEDULE)


def _outcomes(case: Case, model: Model) -> tuple[Floats, Floats]:
    """The cost and the years [C, L, 3 + causes] of the three actions, and of the work for each cause of removal."""
    components = [case.components[row] for row in model.product.rows]
    places = [case.locations[row] for row in model.network.rows]
    factor, extra_days = _numbers(places, "repair_cost_factor"), _numbers(places, "extra_repair_days")

    def with_further(usual: Floats, further: list[Floats]) -> Floats:
        return np.dstack(
            [usual, *(np.where(np.isnan(f) | model.network.outsourced, usual[:, :, REPAIR], f) for f in further)]
        )

    costs = [np.outer(_numbers(components, name), factor) for name in COST_FIELDS]
    years = [np.add.outer(_numbers(components, name), extra_days) / DAYS_PER_YEAR for name in DAYS_FIELDS]
    return with_further(model.cost, costs), with_further(model.years, years)


def _visits(case: Case, model: Model) -> tuple[Ints, Records, Floats]:
    """Each component's first visit, the visits as linked lists, and each component's years on testers."""
    capacity = {resource.id: resource.hours_per_year for resource in case.resources}
    numbers = {name: number for number, name in enumerate(model.resources.ids)}
    first, total = np.full(len(model.product), NONE, dtype=np.int64), np.zeros(len(model.product))
    visits = np.zeros(len(case.needs), VISIT)
    for visit, need in reversed(list(enumerate(case.needs))):
        component = model.product.index.get(need.component)
        if component is not None and need.hours and (hours_per_year := capacity[need.resource]):
            visits[visit]["resource"], visits[visit]["next"] = numbers[need.resource], first[component]
            visits[visit]["years"] = need.hours / hours_per_year
            first[component] = visit
            total[component] += need.hours / hours_per_year
    return first, visits, total
