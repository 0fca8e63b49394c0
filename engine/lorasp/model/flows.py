"""Where the failed units go under given decisions: steps 1 to 4 of the evaluation."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Actions, Flags, Floats, Ints
from lorasp.runtime.jit import compiled, compiled_in_place

Triple: TypeAlias = tuple[float, float, float]


class Flows(NamedTuple):
    """Units per year at one copy of each location; [C, L] unless noted."""

    removals: Floats
    failed: Floats  # Removals, and moved units from below.
    units: Floats  # [C, L, 3]: repaired, scrapped and moved.
    requests: Floats  # Working units asked of the parent location.
    bought: Floats  # New units delivered here.
    demand: Floats
    own: Floats  # Not a rate: the mean units in repair, on order and under way, before any waiting.
    variable: Floats  # The yearly cost of repairing, in place too, scrapping and moving.


class Route(NamedTuple):
    """The `Flows` of one component at one location."""

    repaired: float
    scrapped: float
    moved: float
    ordered: float  # Replacements for scrapped units, asked of the parent location.
    bought: float
    demand: float
    own: float  # Without the units that are on their way back from below.
    variable: float


@compiled
def route_flows(
    action: int, failed: float, wanted: float, buys: bool, split: Triple, years: Triple, cost: Triple
) -> Route:
    """Work out steps 2 to 4 and 8 for one route, given its failed units and the replacements `wanted` from below.

    The triples are the route's rows of the model's `repair_split`, `years` and `cost`.
    """
    repaired, scrapped, moved = 0.0, failed if action == DISCARD else 0.0, failed if action == MOVE else 0.0
    if action == REPAIR:
        repaired, scrapped, moved = failed * split[REPAIR], failed * split[DISCARD], failed * split[MOVE]
    bought, ordered = (wanted + scrapped, 0.0) if buys else (0.0, wanted + scrapped)
    own = _weighted((repaired, bought, moved + ordered), years)
    variable = _weighted((repaired, scrapped, moved), cost)
    return Route(repaired, scrapped, moved, ordered, bought, repaired + bought + (moved + ordered), own, variable)


@compiled
def _weighted(flows: Triple, per_unit: Triple) -> float:
    """Sum three flows times their times or costs. A blank time or cost is ignored where nothing flows."""
    return (
        (flows[0] * per_unit[0] if flows[0] > 0 else 0.0)
        + (flows[1] * per_unit[1] if flows[1] > 0 else 0.0)
        + (flows[2] * per_unit[2] if flows[2] > 0 else 0.0)
    )


def flows_of(model: Model, actions: Actions) -> Flows:
    """Follow the units from the bottom up. Those that reach an undecided place go no further."""
    network, product, shape = model.network, model.product, model.shape
    flows = Flows(model.removals.copy(), np.zeros(shape), np.zeros((*shape, 3)), *np.zeros((5, *shape)))
    places = network.parent, network.count, network.return_years, network.buys, network.outsourced
    options = (np.ascontiguousarray(table) for table in (actions, model.repair_split, model.cost, model.years))
    _follow(flows, places, (product.parent, product.share), tuple(options), np.zeros(shape[1]))
    flows.variable[:] += model.in_place_cost
    return flows


@compiled_in_place
def _follow(
    flows: Flows,
    places: tuple[Ints, Floats, Floats, Flags, Flags],
    components: tuple[Ints, Floats],
    options: tuple[Any, ...],
    wanted: Floats,
) -> None:
    """Fill in the flows. A component comes after its assembly, and a location after those that it supplies."""
    parent, count, return_years, buys, outsourced = places
    assembly, share = components
    actions, splits, cost, years = options
    for item in range(len(assembly)):
        for here in range(len(parent) - 1, -1, -1):
            at = item, here
            if assembly[item] >= 0 and not outsourced[here]:
                flows.removals[at] = flows.units[assembly[item], here, REPAIR] * share[item]
            flows.failed[at] += flows.removals[at]
            units, split, time, price = flows.units[at], splits[at], years[at], cost[at]
            figures = (split[0], split[1], split[2]), (time[0], time[1], time[2]), (price[0], price[1], price[2])
            found = route_flows(int(np.int64(actions[at])), flows.failed[at], wanted[here], buys[here], *figures)
            units[REPAIR], units[DISCARD], units[MOVE], wanted[here] = found.repaired, found.scrapped, found.moved, 0.0
            flows.requests[at], flows.demand[at] = found.moved + found.ordered, found.demand
            flows.bought[at] = found.bought
            flows.own[at], flows.variable[at] = flows.own[at] + found.own, found.variable
            if parent[here] >= 0:
                flows.failed[item, parent[here]] += count[here] * found.moved
                flows.own[item, parent[here]] += count[here] * found.moved * return_years[here]
                wanted[parent[here]] += count[here] * found.ordered
