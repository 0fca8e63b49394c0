"""The cheapest plan of a very small case, by trying every set of decisions and every stock up to a limit."""

import itertools
from dataclasses import replace

import numpy as np

from lorasp.model.arrays import as_choices
from lorasp.model.axes import MOVE, UNDECIDED
from lorasp.model.compiler import build_model
from lorasp.model.pipelines import Shelves, fill_shelves
from lorasp.model.solution import Solution
from lorasp.runtime.jit import compiled


def cheapest_by_enumeration(case, at_most, most_spares=6):
    """The least cost that meets the targets, looking no further than plans that cost `at_most`. No redundancy."""
    model = build_model(case)
    network = model.network
    combined = {frozenset(): np.append(0.0, np.exp(-model.fleet.counted_planned_loss))[None]}
    for group in _independent_groups(case):
        own = _group_plans(build_model(replace(case, components=group)), at_most * (1 + 1e-9), most_spares)
        merged = {}
        for (first, left), (second, right) in itertools.product(combined.items(), own.items()):
            rows = (left[:, None] * right[None]).reshape(-1, left.shape[1])
            rows[:, 0] = (left[:, None, 0] + right[None, :, 0]).ravel()
            merged.setdefault(first | second, []).append(rows[rows[:, 0] <= at_most * (1 + 1e-9)])
        combined = {pairs: _efficient(np.concatenate(rows)) for pairs, rows in merged.items()}
    least = np.inf
    for pairs, rows in combined.items():
        meets = rows[:, 1:] @ model.group_share >= case.target
        for minimum in model.minima:
            meets &= rows[:, 1:] @ minimum.weights >= minimum.least
        resources = sum(model.resources.cost[pair] * network.copies[pair[1]] for pair in pairs)
        least = min(least, rows[meets, 0].min(initial=np.inf) + resources)
    return least


def _independent_groups(case):
    """Families, joined where they share a part."""
    group = {}
    for component in case.components:
        group[component.id] = group.get(component.parent, component.id)
    for first, second in itertools.combinations(case.components, 2):
        if first.part_number and first.part_number == second.part_number:
            old, new = group[first.id], group[second.id]
            group = {name: new if value == old else value for name, value in group.items()}
    return [[c for c in case.components if group[c.id] == name] for name in dict.fromkeys(group.values())]


def _decisions(model, actions):
    arrives, possible_outcomes = model.reach(as_choices(actions))
    if (model.resources_used(possible_outcomes) & ~model.resources.allowed).any() or possible_outcomes[
        :, 0, MOVE
    ].any():
        return
    waiting = np.argwhere(arrives & (actions == UNDECIDED))
    if not len(waiting):
        yield actions
        return
    cell = tuple(waiting[0])
    for action in np.flatnonzero(model.allowed[cell] & model.unpinned[cell]):
        decided = actions.copy()
        decided[cell] = action
        yield from _decisions(model, decided)


def _group_plans(model, at_most, most_spares):
    """For each set of resources, rows of cost and availability of each group of systems."""
    network, product, fleet = model.network, model.product, model.fleet
    found = {}
    for actions in _decisions(model, np.full(model.shape, UNDECIDED, dtype=np.int8)):
        base = Solution(model, actions, np.maximum(model.fixed_stock, 0))
        flows, part = base.part_flows, product.part[product.lrus]
        cells = np.argwhere((flows.demand > 0) & (model.fixed_stock < 0))
        exposure = fleet.critical_removals / np.maximum(flows.demand[part][:, fleet.location], 1e-300)
        rows = _all_stocks(
            flows,
            network.parent,
            base.stock.copy(),
            np.ascontiguousarray(cells),
            (product.holding, product.owned, network.copies),
            base.cost.variable,
            at_most - base.cost.resources,
            most_spares,
            (
                part,
                fleet.location,
                *(np.array(a, order="C") for a in (exposure, fleet.counted_fitting, fleet.quantity)),
            ),
        )
        found.setdefault(frozenset(map(tuple, np.argwhere(base.installed))), []).append(_efficient(rows))
    return {pairs: _efficient(np.concatenate(rows)) for pairs, rows in found.items()}


@compiled
def _holding(stock, prices):
    holding, owned, copies = prices
    total = 0.0
    for part in range(len(stock)):
        spares = -owned[part]
        for here in range(len(copies)):
            spares += stock[part, here] * copies[here]
        total += holding[part] * max(spares, 0.0)
    return total


@compiled
def _all_stocks(flows, parent, stock, cells, prices, variable, at_most, most_spares, lrus):
    parts, sites, exposure, fitting, quantity = lrus
    values, means, unused = [], np.zeros(stock.shape), np.zeros(stock.shape)
    shelves = Shelves(means, np.zeros(stock.shape), unused, unused, unused, stock, np.zeros(0))
    while variable + _holding(stock, prices) <= at_most:
        fill_shelves(flows, parent, stock, False, shelves, None)
        values.append(variable + _holding(stock, prices))
        for site in range(len(sites)):
            availability = 1.0
            for lru in range(len(parts)):
                missing = means[parts[lru], sites[site]] * exposure[lru, site] + fitting[lru, site]
                if quantity[lru, site]:
                    availability *= max(0.0, 1 - missing / quantity[lru, site]) ** quantity[lru, site]
            values.append(availability)
        for digit in range(len(cells)):  # Count upwards, like an odometer.
            part, here = cells[digit, 0], cells[digit, 1]
            stock[part, here] += 1
            if stock[part, here] <= most_spares and variable + _holding(stock, prices) <= at_most:
                break
            stock[part, here] = 0
        else:
            break
    return np.array(values).reshape(-1, 1 + len(sites))


def _efficient(rows):
    rows = rows[np.argsort(rows[:, 0])]
    return rows[_undominated(rows)]


@compiled
def _undominated(rows):
    kept = [0 for _ in range(0)]
    for row in range(len(rows)):
        for entry in range(len(kept) - 1, -1, -1):
            beaten = True
            for site in range(1, rows.shape[1]):
                beaten &= rows[kept[entry], site] >= rows[row, site]
            if beaten:
                break
        else:
            kept.append(row)
    return np.array(kept)
