"""The cheapest action everywhere once the resources are settled: the recursion of Basten et al. (2009), 4.2.2."""

from __future__ import annotations

import numpy as np

from lorasp.model.arrays import Model, as_choices
from lorasp.model.axes import MOVE, REPAIR, UNDECIDED, Actions, Flags, Floats, summed_by

TIE = 1e-9  # Costs this close, relative to their size, count as equal.


def decision_costs(model: Model) -> Floats:
    """[C, L, 3]: variable cost per unit decided for each action, a repair's scrapped and passed-on shares included.

    A blank counts as zero: the checks allow one only where nothing can arrive.
    """
    costs = np.nan_to_num(model.cost)
    costs[:, :, REPAIR] = (costs * model.repair_split).sum(axis=2)
    return costs


def cheapest_actions(
    model: Model, unit_costs: Floats, usable: Flags, previous: Actions | None = None
) -> tuple[Actions, Floats]:
    """Return the best action [C, L], and the cost of one arriving unit with all that follows from it [C, L].

    `unit_costs` [C, L, 3] are per unit decided, as from `decision_costs`. Where every `usable` action leads to a
    dead end, the action is UNDECIDED and the cost infinite. Ties go to the `previous` action, and then to the
    first of repair, discard and move.
    """
    totals, values = choice_values(model, unit_costs, usable)
    tied = totals <= (values + TIE * np.abs(values))[:, :, None]
    actions = tied.argmax(axis=2).astype(np.int8)
    if previous is not None:
        actions = np.where((tied & as_choices(previous)).any(axis=2), previous, actions)
    actions[np.isinf(values)] = UNDECIDED
    return actions, values


def choice_values(model: Model, unit_costs: Floats, usable: Flags) -> tuple[Floats, Floats]:
    """Return a unit's cost with all that best follows from it: for each choice [C, L, 3], and the least [C, L]."""
    network, product = model.network, model.product
    totals = np.where(usable, np.nan_to_num(unit_costs, posinf=np.inf), np.inf)
    values = np.empty(model.shape)
    for here, above in enumerate(network.parent.tolist()):
        options, split = totals[:, here], model.repair_split[:, here]
        onward = values[:, above] if above >= 0 else np.full(len(product), np.inf)
        options[:, MOVE] += onward
        options[:, REPAIR] += cost_share(onward, split[:, MOVE])
        if not network.outsourced[here]:
            for level in product.indentures[:0:-1]:
                parents = product.parent[level]
                removals = product.share[level] * split[parents, REPAIR]
                np.add.at(options[:, REPAIR], parents, cost_share(options[level].min(axis=1), removals))
        values[:, here] = options.min(axis=1)
    return totals, values


def following(model: Model, values: Floats) -> Floats:
    """[C, L, 3]: what follows from each choice for one unit, if a unit that arrives anywhere costs `values` [C, L]."""
    network, product, split = model.network, model.product, model.repair_split
    above = np.where(network.parent >= 0, values[:, network.parent], 0.0)
    children = np.flatnonzero(product.parent >= 0)
    within = summed_by(
        product.parent[children], cost_share(values[children], product.share[children, None]), len(product)
    )
    costs = np.zeros(split.shape)
    costs[:, :, MOVE] = above
    opened = split[:, :, REPAIR] * ~network.outsourced
    costs[:, :, REPAIR] = cost_share(above, split[:, :, MOVE]) + cost_share(within, opened)
    return costs


def cost_share(costs: Floats, shares: Floats) -> Floats:
    """Multiply costs by shares. The infinite cost of a dead end is ignored where no units go."""
    return np.where(shares > 0, costs, 0.0) * shares
