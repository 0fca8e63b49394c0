"""Turning a case into a `Model`.

Rows that cannot be placed are passed over, because the checks and the editors need a model of a faulty case too.
Calculations get theirs from `checks.checked_model`.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.modes import IN_PLACE, with_modes_filled_in
from lorasp.case.tables import ACTIONS, DAYS_PER_YEAR, MOST_ORDERED, MOST_SPARES, Case
from lorasp.case.trees import (
    Tree,
    buying_rows,
    failing_rows,
    failures_left,
    failures_per_hour,
    tree_of,
    with_modes_apart,
)
from lorasp.model.arrays import NO_LIMIT, Model, Network, Product, Resources
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Flags, Floats, Ints, ratio
from lorasp.model.causes import column, with_all_causes
from lorasp.model.deployments import fleet_of
from lorasp.model.fleet import Fleet
from lorasp.model.lumps import with_lumps

ACTION_NUMBERS = {name: number for number, name in enumerate(ACTIONS)}


def build_model(case: Case) -> Model:
    filled = with_modes_filled_in(case)
    return replace(with_all_causes(model_of_failures(filled), filled), case=case)


def model_of_failures(case: Case) -> Model:
    """Build a model in which every removal is a failure, with the costs, times and scrap rates as entered.

    The case has its modes filled in.
    """
    product, tree = _product(case), tree_of(case.locations)
    fleet = fleet_of(case, tree.order, product)
    network = _network(case, tree, fleet)
    product = with_lumps(case, product, fleet.unplanned @ (fleet.systems * network.copies[fleet.location]))
    locations = [case.locations[row] for row in network.rows]
    components = [case.components[row] for row in product.rows]
    shape = (len(product), len(network), len(ACTIONS))

    def of_component(attribute: str) -> Floats:
        return column(components, attribute)[:, None]

    cost, days = np.empty(shape), np.empty(shape)
    cost[:, :, REPAIR] = np.where(
        network.outsourced,
        of_component("vendor_repair_cost"),
        of_component("repair_cost") * column(locations, "repair_cost_factor"),
    )
    days[:, :, REPAIR] = np.where(
        network.outsourced,
        of_component("vendor_repair_days"),
        of_component("repair_days") + column(locations, "extra_repair_days"),
    )
    cost[:, :, DISCARD] = _or_else(of_component("discard_cost"), product.price[product.part, None])
    days[:, :, DISCARD] = of_component("purchase_days")
    cost[:, :, MOVE] = of_component("move_cost") + column(locations, "move_cost")
    days[:, :, MOVE] = column(locations, "ship_days")

    success, entered = np.ones(shape[:2]), np.full(shape, np.nan)
    for option in case.options:
        cell = _cell(product, network, option.component, option.location)
        if cell and option.action in ACTION_NUMBERS:
            place = (*cell, ACTION_NUMBERS[option.action])
            for values, value in ((cost, option.cost), (days, option.days), (entered, option.allowed)):
                if value is not None:
                    values[place] = value
            if option.success is not None and place[2] == REPAIR and network.parent[cell[1]] >= 0:
                success[cell] = option.success

    usual = np.empty(shape, dtype=bool)
    usual[:, :, REPAIR] = ~(network.outsourced & np.isnan(cost[:, :, REPAIR]))
    usual[:, :, DISCARD] = column(locations, "discards") > 0
    usual[:, :, MOVE] = True
    allowed = np.where(np.isnan(entered), usual, entered > 0)
    allowed[:, network.parent < 0, MOVE] = False

    unpinned = np.ones(shape, dtype=bool)
    pinned_stock = np.full((len(product.price), len(network)), -1, dtype=np.int64)
    for pin in case.pins:
        if cell := _cell(product, network, pin.component, pin.location):
            if pin.action in ACTION_NUMBERS:
                unpinned[cell] = [action == pin.action for action in ACTIONS]
            if pin.quantity is not None and 0 <= pin.quantity <= MOST_SPARES:
                pinned_stock[product.part[cell[0]], cell[1]] = pin.quantity

    in_place = _in_place(product, fleet, len(network))
    return Model(
        network=network,
        product=product,
        resources=_resources(case, product, network),
        fleet=fleet,
        allowed=allowed,
        unpinned=unpinned,
        cost=cost,
        years=days / DAYS_PER_YEAR,
        success=success,
        in_place=in_place,
        in_place_cost=np.nan_to_num(in_place * of_component("repair_cost") * column(locations, "repair_cost_factor")),
        pinned_stock=pinned_stock,
        life_years=case.settings.life_years or np.nan,
        discount_rate=case.settings.filled("discount_rate"),
        case=case,
    )


def _in_place(product: Product, fleet: Fleet, locations: int) -> Floats:
    modes, repairs = np.flatnonzero(product.is_in_place), np.zeros((len(product), locations))
    lrus = product.owner[modes]
    failures = fleet.at_locations(fleet.unplanned[product.family[lrus]], locations)
    repairs[modes] = np.nan_to_num(failures * (product.rate[modes] / product.rate[lrus])[:, None])
    return repairs


def _or_else(values: Floats, fallback: Floats) -> Floats:
    return np.where(np.isnan(values), fallback, values)


def _cell(product: Product, network: Network, component: str | None, location: str) -> tuple[int, int] | None:
    if component in product.index and location in network.index:
        return product.index[component], network.index[location]
    return None


def _renumbered_parents(tree: Tree, rows: list[int]) -> Ints:
    number = {row: position for position, row in enumerate(rows)}
    return np.array([number.get(tree.parent[row], -1) for row in rows], dtype=np.int64)


def _network(case: Case, tree: Tree, fleet: Fleet) -> Network:
    locations = [case.locations[row] for row in tree.order]
    parent, count = _renumbered_parents(tree, tree.order), column(locations, "count")
    copies = count.copy()
    for here, above in enumerate(parent):
        if above >= 0:
            copies[here] *= copies[above]
    systems, usage = (
        np.bincount(fleet.location, fleet.systems * each, len(count)).astype(float) for each in (1, fleet.usage)
    )
    return Network(
        ids=tuple(location.id for location in locations),
        rows=np.array(tree.order, dtype=np.int64),
        parent=parent,
        depth=np.array(tree.depth, dtype=np.int64)[tree.order],
        count=count,
        copies=copies,
        systems=systems,
        hours=ratio(usage, systems),
        return_years=column(locations, "return_days") / DAYS_PER_YEAR,
        stocks=column(locations, "stocks_spares") > 0,
        outsourced=column(locations, "outsourced") > 0,
        buys=np.array(buying_rows(case.locations, tree), dtype=bool)[tree.order],
        min_availability=np.nan_to_num(column(locations, "min_availability")),
        lends=~np.isnan(column(locations, "lending_days")) & (parent >= 0),
        lending_years=np.nan_to_num(column(locations, "lending_days")) / DAYS_PER_YEAR,
        lending_cost=column(locations, "lending_cost"),
        ship_years=np.nan_to_num(column(locations, "ship_days")) / DAYS_PER_YEAR,
    )


def _product(case: Case) -> Product:
    entered = tree_of(case.components)
    tree, failing = with_modes_apart(case.components, entered), set(failing_rows(case.components, entered))
    rows = [row for row in tree.order if row in failing]
    components = [case.components[row] for row in rows]
    parent, above = _renumbered_parents(tree, rows), _renumbered_parents(entered, rows)
    owner = np.where(above != parent, above, np.arange(len(rows)))
    quantity = column(components, "quantity")[owner]
    is_in_place = np.array([component.mode == IN_PLACE for component in components], dtype=bool) & (above >= 0)
    rates = failures_per_hour(case.components, entered)
    rate = np.array(rates, dtype=float)[rows]
    routed = np.where(is_in_place, 0.0, rate)
    for lru in np.unique(above[above != parent]).tolist():
        routed[lru] = failures_left(case.components, entered, rates, rows[lru])
    is_blank = ~(rate > 0) & np.array([component.mode not in CAUSES for component in components], dtype=bool)
    rate[is_blank] = routed[is_blank] = np.nan
    of_parent = np.where(parent < 0, 1.0, routed[parent])
    part, part_numbers = _parts([components[row].part_number or row for row in owner.tolist()], parent)

    def of_part(attribute: str) -> Floats:
        values = np.full(len(part_numbers), np.nan)
        np.fmax.at(values, part, column(components, attribute))
        return values

    price = of_part("price")
    return Product(
        ids=tuple(component.id for component in components),
        rows=np.array(rows, dtype=np.int64),
        parent=parent,
        depth=np.array(tree.depth, dtype=np.int64)[rows],
        quantity=quantity,
        owner=owner,
        is_in_place=is_in_place,
        rate=rate,
        share=np.divide(quantity * routed, of_parent, out=np.zeros(len(rows)), where=of_parent != 0),
        scrap_rate=column(components, "scrap_rate"),
        part=part,
        part_numbers=part_numbers,
        price=price,
        holding=_or_else(of_part("holding_cost_per_year"), price * case.settings.filled("holding_rate")),
        owned=np.nan_to_num(of_part("owned")),
        rate_variance=np.zeros(len(price)),
        variance_to_mean=np.ones(len(price)),
        order_quantity=np.nan_to_num(of_part("order_quantity")).clip(1, MOST_ORDERED).astype(np.int64),
    )


def _parts(keys: list[str | int], parent: Ints) -> tuple[Ints, tuple[str | None, ...]]:
    """Return each component's part, and each part's number.

    Without common parts and modes, part and component coincide.
    """
    order = list(dict.fromkeys(keys))
    if len(order) < len(keys):
        sorter: TopologicalSorter[str | int] = TopologicalSorter()
        for key, above in zip(keys, parent.tolist(), strict=True):
            sorter.add(key, *([keys[above]] if above >= 0 else []))
        with contextlib.suppress(CycleError):  # The checks name a part that contains itself.
            order = list(sorter.static_order())
    index = {key: part for part, key in enumerate(order)}
    return (
        np.array([index[key] for key in keys], dtype=np.int64),
        tuple(key if isinstance(key, str) else None for key in order),
    )


def _resources(case: Case, product: Product, network: Network) -> Resources:
    rows: dict[str, int] = {}
    for row, resource in enumerate(case.resources):
        rows.setdefault(resource.id, row)
    index = {name: number for number, name in enumerate(rows)}
    listed = [case.resources[row] for row in rows.values()]
    cost, most = (np.tile(column(listed, name)[:, None], len(network)) for name in ("cost_per_year", "max_units"))
    allowed = np.ones(cost.shape, dtype=bool)
    for site in case.resource_sites:
        if site.resource in index and site.location in network.index:
            pair = index[site.resource], network.index[site.location]
            allowed[pair] = site.filled("allowed")
            for values, value in ((cost, site.cost_per_year), (most, site.max_units)):
                if value is not None:
                    values[pair] = value
    pinned, pinned_away, pinned_units = _resource_pins(case, index, network)
    hours = {
        (product.index[need.component], ACTION_NUMBERS[action], index[need.resource]): need.hours
        for need in case.needs
        if (action := need.filled("action")) in ACTION_NUMBERS
        and need.component in product.index
        and need.resource in index
    }
    keys = sorted(hours)
    needs, capacity = np.array(keys, dtype=np.int64).reshape(-1, 3), column(listed, "hours_per_year")
    job_hours = np.nan_to_num(np.array([hours[key] for key in keys], dtype=float)) * (needs[:, 1] == REPAIR)
    return Resources(
        ids=tuple(rows),
        rows=np.array(list(rows.values()), dtype=np.int64),
        cost=cost,
        allowed=allowed,
        pinned=pinned,
        pinned_away=pinned_away,
        needs=needs,
        job_years=ratio(job_hours, capacity[needs[:, 2]]),
        is_limited=capacity > 0,
        max_utilisation=column(listed, "max_utilisation"),
        pinned_units=pinned_units,
        max_units=np.nan_to_num(most, nan=NO_LIMIT).clip(0, NO_LIMIT).astype(np.int64),
    )


def _resource_pins(case: Case, index: dict[str, int], network: Network) -> tuple[Flags, Flags, Ints]:
    """Return where each resource is pinned, where it is pinned away, and its pinned number; each is [R, L]."""
    pinned, pinned_away = np.zeros((2, len(index), len(network)), dtype=bool)
    units = np.zeros(pinned.shape, np.int64)
    for pin in case.pins:
        if pin.resource and pin.resource in index and pin.location in network.index:
            pair, stands = (index[pin.resource], network.index[pin.location]), pin.filled("installed")
            (pinned if stands and pin.quantity != 0 else pinned_away)[pair] = True
            if stands and pin.quantity is not None and 0 <= pin.quantity <= MOST_SPARES:
                units[pair] = pin.quantity
    return pinned, pinned_away, units
