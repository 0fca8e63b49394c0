"""Turning a plan's holding costs into costs of its repair and discard decisions, for the next LORA."""

from __future__ import annotations

import numpy as np

from lorasp.case.tables import ACTIONS
from lorasp.model.arrays import Model, as_choices
from lorasp.model.axes import MOVE, REPAIR, Flags, Floats, ratio
from lorasp.model.solution import Solution
from lorasp.optimise.lora.cheapest import decision_costs
from lorasp.results.result import FeedbackOption


def decided_units(solution: Solution) -> Floats:
    """[C, L, 3]: units per year, over all copies, for which each action is decided."""
    return (solution.flows.failed * solution.model.network.copies)[:, :, None] * as_choices(solution.actions)


def holding_per_unit(solution: Solution) -> Floats:
    """[C, L, 3]: the holding cost to charge for each unit decided, where the plan decides so.

    A stock's cost is spread over the demand it meets, and each unit carries its share to where it is repaired or
    scrapped. On a plain case that is the component's whole holding cost over its failures, as in section 4 of
    Basten, van der Heijden and Schutten (2011). Where units from several places meet, they carry on with the least
    of their shares, and the rest is charged to the move: a far site's dear stock then counts against that site.
    """
    model, flows = solution.model, solution.flows
    network = model.network
    per_demand = ratio(solution.holding_by_component, flows.demand * network.copies)
    for_order = np.zeros(model.shape)
    for here in np.flatnonzero(~network.buys).tolist():
        for_order[:, here] = per_demand[:, network.parent[here]] + for_order[:, network.parent[here]]
    carried, per_unit = np.where(flows.removals > 0, 0.0, np.inf), np.zeros(model.shape)
    for here in reversed(range(len(network))):
        carried[:, here] = np.nan_to_num(carried[:, here], posinf=0.0)
        per_unit[:, here] = per_demand[:, here] + carried[:, here]
        if (above := network.parent[here]) >= 0:
            moved = flows.units[:, here, MOVE] > 0
            carried[moved, above] = np.minimum(carried[moved, above], per_unit[moved, here])
    charges = np.stack([per_unit, per_unit + for_order, per_unit - carried[:, network.parent]], axis=2)
    charges[:, :, MOVE] = np.maximum(charges[:, :, MOVE], 0.0)
    charges[:, :, REPAIR] = (charges * model.repair_split).sum(axis=2)
    return charges


class FeedbackTable:
    """The layout of the paper's Table 1: one line for each way that a component's failed units can end."""

    def __init__(self, model: Model) -> None:
        network, product = model.network, model.product
        self._shown: Flags = model.usable & model.reach(model.usable)[0][:, :, None]
        self._shown[:, :, MOVE] &= not network.is_symmetric  # On a chain nothing is ever charged to a move.
        self._units = model.units_under[:, :, None]
        costs = decision_costs(model)
        moves = np.zeros(model.shape)
        for here in range(len(network) - 1, 0, -1):
            moves[:, network.parent[here]] += moves[:, here] + model.units_under[:, here] * costs[:, here, MOVE]
        costs = costs * self._units + (moves * (product.parent < 0)[:, None])[:, :, None] * (np.arange(3) != MOVE)
        costs += model.over_needs(model.installation_cost[model.resources.needs[:, 2]])
        self.options = tuple(
            FeedbackOption(product.ids[component], network.ids[here], ACTIONS[action], cost)
            for (component, here, action), cost in zip(
                np.argwhere(self._shown).tolist(), costs[self._shown].tolist(), strict=True
            )
        )

    def yearly(self, per_unit: Floats) -> tuple[float, ...]:
        return tuple((per_unit * self._units)[self._shown].tolist())

    def marks(self, chosen: Flags) -> tuple[bool, ...]:
        return tuple(chosen[self._shown].tolist())
