"""A reasonable plan at once, without an integer program."""

from __future__ import annotations

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Actions, Flags
from lorasp.optimise.lora.cheapest import cheapest_actions, decision_costs
from lorasp.optimise.max_availability import with_ample_stock
from lorasp.optimise.run import Run
from lorasp.optimise.stocked import Stocked, Stocker


def likely_actions(model: Model, installed: Flags | None = None) -> Actions:
    """Return the cheapest usable action everywhere, with each resource's cost spread over the units that could use it.

    If some are `installed` [R, L], those are free and each component pays for any other by itself.
    """
    component, _, resource = model.resources.needs.T
    units = model.units_under[component]
    if installed is None:
        shared = np.zeros(model.installation_cost.shape)
        np.add.at(shared, resource, units)
        units = shared[resource]
    unpaid = model.installation_cost if installed is None else model.installation_cost * ~installed
    costs = decision_costs(model) + model.over_needs(unpaid[resource] / np.maximum(units, 1e-9))
    return cheapest_actions(model, costs, model.usable)[0]


def starting_actions(run: Run) -> Actions:
    """Return likely actions, or the most available ones if no stock lets the likely ones meet the target."""
    model, actions = run.model, likely_actions(run.model)
    sites = np.ix_(model.product.part[model.product.lrus], model.fleet.location)
    is_hindered = (model.fixed_stock[sites] >= 0).any() or model.resources.can_fill_up.any()
    if is_hindered and not with_ample_stock(model, actions, run.formula).meets(run.target):
        return run.most_available.actions
    return actions


def first_plan(run: Run, stocker: Stocker) -> Stocked | None:
    return stocker.stock(starting_actions(run), run.fleet_target)
