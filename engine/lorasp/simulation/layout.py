"""A case and a plan laid out for the event loop.

The model gives only the shape of the network and the numbers of the parts. Rates, costs, times, causes of removal,
modes, testers and loans are read from the case's own rows, so that the simulation also checks how the model has those.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.plan import ResourceUnits
from lorasp.case.problems import refusal
from lorasp.case.systems import Group, configurations_of, units_in
from lorasp.case.tables import DAYS_PER_YEAR, Case, Location
from lorasp.model.arrays import Model, as_choices
from lorasp.model.axes import DISCARD, REPAIR, Actions, Flags, Floats, Ints
from lorasp.simulation.product import Product, numbers
from lorasp.simulation.records import FIRST_CAUSE, GROUP, NONE, SCHEDULE, SOURCE, Layout, Records, records, starts

MOST_SHELVES = 30_000_000  # Of 16 bytes each; also the most installed LRUs, systems and testers.


class Choices(Protocol):
    """All that the simulation may know of a `Solution`: what was chosen, and none of its figures."""

    @property
    def model(self) -> Model: ...
    @property
    def actions(self) -> Actions: ...
    @property
    def stock(self) -> Ints: ...
    @property
    def not_lent(self) -> Flags | None: ...


def layout_of(
    case: Case, plan: Choices, groups: Sequence[Group], testers: Sequence[ResourceUnits], recorded: Sequence[int] = ()
) -> Layout:
    """Lay out a case and a plan. The LRUs of the `recorded` parts come off only as a history says."""
    model, network = plan.model, plan.model.network
    check_size("pairs of a component and a location", network.copies.sum() * len(model.product))
    places = [case.locations[row] for row in network.rows]
    product, rows = Product(case, places), np.array([network.index[group.location] for group in groups])
    systems = np.array([group.systems for group in groups]) * network.copies[rows]
    in_model = np.array([model.product.index[component.id] for component in product.rows])
    part, actions = model.product.part[in_model[product.unit]], plan.actions[in_model]
    is_recorded = np.isin(part, recorded) & (product.parent < 0)
    first_way, ways, per_hour = product.ways(is_recorded)
    sources, usage = _sources(case, product, per_hour, groups, systems, numbers(places, "logistic_delay_hours")[rows])
    sources["position"] = in_model[sources["component"]]
    check_size("systems", systems.sum())
    units = np.zeros(model.resources.cost.shape, dtype=np.int64)
    for resource, location, quantity in testers:
        units[model.resources.ids.index(resource), network.index[location]] = quantity
    check_size("testers", (units * network.copies).sum())

    first_node, row = starts(network.copies), np.repeat(np.arange(len(network)), network.copies.astype(np.int64))
    copy = np.arange(len(row)) - first_node[row]
    above = first_node[network.parent[row]] + copy // network.count[row].astype(np.int64)  # Unused at the top.
    first_child, children, limits = product.children()
    first_visit, visits, tester_years = product.visits(model.resources.ids)
    success, scrap_rate = product.success(), numbers(product.rows, "scrap_rate")
    is_plain = ((np.diff(first_child) == 0) & (first_visit == NONE))[:, None] | product.outsourced
    schedules = _schedules(product, sources, usage)
    schedules = schedules[~is_recorded[sources["component"][schedules["source"]]]]

    order_quantity = _order_quantities(model, plan.actions, part, numbers(product.rows, "order_quantity"))
    lending_days = numbers(places, "lending_days")
    members = np.flatnonzero(~np.isnan(lending_days[row]))
    lent = _lent(plan, places, part[product.parent[product.unit] >= 0], order_quantity)
    removals = sources["removals"] * (product.parent[sources["component"]] < 0)
    planned = sources[schedules["source"]]
    np.add.at(removals, schedules["source"], systems[planned["group"]] * planned["running"] / schedules["years"])
    demand = np.zeros(lent.shape)
    np.add.at(demand, (part[sources["component"]], rows[sources["group"]]), removals)
    return Layout(
        sources=sources,
        cumulative_rate=np.cumsum(sources["removals"] / mean_lumps(sources) * ~is_recorded[sources["component"]]),
        first_way=first_way,
        ways=ways,
        schedules=schedules,
        groups=records(
            GROUP,
            row=rows,
            at_node=[group.systems for group in groups],
            systems=systems,
            first_system=starts(systems)[:-1],
            planned_downtime=[group.planned_downtime for group in groups],
        ),
        part=part,
        parts=len(plan.stock),
        depth=product.depth,
        first_child=first_child,
        children=children,
        child_limits=limits,
        actions=actions,
        together=(actions != REPAIR) | (is_plain & (success == 1) & (scrap_rate == 0)[:, None]),
        success=success,
        scrap_rate=scrap_rate,
        years=product.years(),
        cost=product.costs(model.product.price[part]),
        first_visit=first_visit,
        visits=visits,
        tester_years=tester_years,
        testers=units,
        first_tester=starts(units * network.copies)[:-1].reshape(units.shape),
        return_years=network.return_years,
        outsourced=network.outsourced,
        buys=network.buys,
        order_quantity=order_quantity,
        lends=bool(lent.any()),
        lent=lent,
        demand=demand / network.copies,
        lending_years=np.nan_to_num(lending_days) / DAYS_PER_YEAR,
        lending_cost=numbers(places, "lending_cost"),
        first_member=starts(np.bincount(above[members], minlength=len(row))),
        members=members[np.argsort(above[members], kind="stable")],
        first_node=first_node,
        row=row,
        above=above,
        headroom=int(limits.max(initial=0)) + 2 * int(network.depth.max()) + 8,
    )


def check_size(what: str, size: float) -> None:
    if size > MOST_SHELVES:
        message = f"The fleet has {size:,.0f} {what}; the simulation takes up to {MOST_SHELVES:,}."
        raise refusal(message, "Simulate part of the product or the fleet.")


def mean_lumps(sources: Records) -> Floats:
    """Return each source's mean lump size, which is that of its logarithmic distribution."""
    t = sources["lumpiness"]
    return np.divide(t / (t - 1), np.log1p(-t), out=np.ones(len(t)), where=t > 0)


def _sources(
    case: Case, product: Product, per_hour: Floats, groups: Sequence[Group], systems: Floats, delay_hours: Floats
) -> tuple[Records, Floats]:
    """Return a source for each LRU or mode in place in each group where it runs, and a running unit's yearly usage."""
    components = np.array([row for row, parent in enumerate(product.parent) if parent < 0 or per_hour[row]])
    lrus, configurations = [product.rows[row] for row in product.unit[components]], configurations_of(case)
    by_type = {
        kind: np.array([units_in(lru, configurations.get(lru.id), kind) for lru in lrus], dtype=float)
        for kind in {group.system_type for group in groups}
    }
    quantity, required = np.stack([by_type[group.system_type].T for group in groups], axis=2)
    check_size("installed LRUs", (quantity * systems).sum())
    usage = np.outer(numbers(lrus, "duty"), np.array([group.usage for group in groups], dtype=float))
    lru, group = at = np.nonzero(quantity * usage)
    component, running = components[lru], np.where(numbers(lrus, "standby")[lru], required[at], quantity[at])
    is_removed, keys = component == product.unit[component], component * len(groups) + group
    sockets = starts(systems[group] * is_removed)  # A mode in place has those of its LRU.
    sources = records(
        SOURCE,
        component=component,
        group=group,
        quantity=quantity[at],
        running=running,
        spare=quantity[at] - required[at],
        first_socket=sockets[np.searchsorted(keys, product.unit[component] * len(groups) + group)],
        removals=systems[group] * running * usage[at] * per_hour[component],
        lumpiness=(1 - 1 / numbers(lrus, "variance_to_mean")[lru]) * is_removed,
        criticality=numbers(lrus, "criticality")[lru],
        delay_hours=delay_hours[group],
    )
    return sources, usage[at]


def _schedules(product: Product, sources: Records, usage: Floats) -> Records:
    """Return a schedule for each source and each planned cause for which it has an interval."""
    schedules = [np.zeros(0, SCHEDULE)]
    for work, cause in enumerate(CAUSES.values(), FIRST_CAUSE):
        if cause.is_planned:
            years = numbers(product.rows, cause.amount_field)[sources["component"]] / usage
            due = np.flatnonzero(years > 0)
            routes = [product.route_of(lru, work) for lru in sources["component"][due].tolist()]
            schedules.append(records(SCHEDULE, source=due, component=routes, work=work, years=years[due]))
    return np.concatenate(schedules, dtype=SCHEDULE)


def _order_quantities(model: Model, actions: Actions, part: Ints, entered: Floats) -> Ints:
    """[P, L]: the part's order quantity at the locations that the orders for its scrapped units reach."""
    network, buys = model.network, np.zeros((len(model.product.price), len(model.network)), dtype=bool)
    quantity = np.ones(len(buys), dtype=np.int64)
    np.maximum.at(quantity, part, entered.astype(np.int64))
    if quantity.max() > 1:
        np.logical_or.at(buys, model.product.part, model.reach(as_choices(actions))[1][:, :, DISCARD])
        for here in np.flatnonzero(~network.buys)[::-1]:
            buys[:, network.parent[here]] |= buys[:, here]
    return np.where(buys & network.buys, quantity[:, None], 1)


def _lent(plan: Choices, places: Sequence[Location], parts_of_children: Ints, order_quantity: Ints) -> Flags:
    """[P, L]: true at the members of the groups that lend the part."""
    lent, parent = np.zeros(plan.stock.shape, dtype=bool), plan.model.network.parent
    is_member = np.array([place.lending_days is not None for place in places])
    for above in np.unique(parent[is_member]):
        members = is_member & (parent == above)
        is_lent = plan.stock[:, members].any(axis=1) & (order_quantity[:, members] == 1).all(axis=1)
        lent[:, members] = (is_lent if plan.not_lent is None else is_lent & ~plan.not_lent[:, above])[:, None]
    lent[parts_of_children] = False
    return lent
