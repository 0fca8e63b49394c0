"""What a plan's variable cost is spent on: by kind of work, and by the cause for which the units came off."""

from __future__ import annotations

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.modes import FAILURE, IN_PLACE
from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Floats, ratio, summed_by
from lorasp.model.solution import Solution
from lorasp.results.evaluation import CauseCost, VariableCost


def variable_costs(plan: Solution) -> tuple[VariableCost, ...]:
    totals = {cause: rows[:, 1:].sum(axis=0) for cause, rows in _by_cause(plan).items()}
    costs = {
        "Repairs": totals[FAILURE][REPAIR] + totals[IN_PLACE][REPAIR],
        **{f"{CAUSES[cause].work.capitalize()}s": row[REPAIR] for cause, row in totals.items() if cause in CAUSES},
        "Purchases": sum(row[DISCARD] for row in totals.values()),
        "Transport": sum(row[MOVE] for row in totals.values()),
        "Loans": plan.loan_costs.sum(),
    }
    return tuple(VariableCost(kind, float(cost)) for kind, cost in costs.items() if cost > 0)


def cause_costs(plan: Solution) -> tuple[CauseCost, ...]:
    """Return the costs by cause, in the order of the model's rows; nothing if the case has no modes."""
    product = plan.model.product
    if not product.is_mode.any():
        return ()
    figures = _by_cause(plan)
    return tuple(
        CauseCost(product.ids[lru], cause, *rows[family].tolist())
        for family, lru in enumerate(product.lrus.tolist())
        for cause, rows in figures.items()
        if rows[family, 0] > 0
    )


def units_worked_on(plan: Solution) -> dict[str, Floats]:
    """[F, L] for each cause: the units of each LRU or mode that are repaired, tested or overhauled, over all copies."""
    model, lrus = plan.model, plan.model.product.lrus
    repaired = plan.flows.units[lrus, :, REPAIR] * model.network.copies
    removed = _units_routed(model)
    scrapped = removed * model.product.scrap_rate[lrus]
    return {
        cause: repaired * ratio(work.units - scrapped * (cause == FAILURE), removed - scrapped)[:, None]
        for cause, work in model.works.items()
    }


def _by_cause(plan: Solution) -> dict[str, Floats]:
    """[F, 4] for each cause: the events in a year, and the cost of each action.

    The children's costs count for the failures that cause them.
    """
    model, product, lrus = plan.model, plan.model.product, plan.model.product.lrus
    copies = model.network.copies
    spent = _paid(plan.flows.units * copies[:, None], model.cost)
    of_children = summed_by(product.family, spent.sum(axis=1) * (product.parent >= 0)[:, None], len(lrus))
    beyond_repair = (spent[lrus, :, DISCARD] * (plan.actions[lrus] == REPAIR)).sum(axis=1)
    discarded, moved = spent[lrus, :, DISCARD].sum(axis=1) - beyond_repair, spent[lrus, :, MOVE].sum(axis=1)
    removed, removals = _units_routed(model), plan.flows.removals[lrus] @ copies
    figures = {}
    for cause, units in units_worked_on(plan).items():
        work, is_failure = model.works[cause], cause == FAILURE
        share, repairs = ratio(work.units, removed), _paid(units, work.cost).sum(axis=1)
        costs = np.column_stack([repairs, share * discarded + beyond_repair * is_failure, share * moved])
        figures[cause] = np.column_stack([share * removals, costs + of_children * is_failure])
    figures[IN_PLACE] = np.zeros((len(lrus), 4))
    figures[IN_PLACE][:, :2] = np.column_stack([model.in_place[lrus] @ copies, model.in_place_cost[lrus] @ copies])
    return figures


def _units_routed(model: Model) -> Floats:
    """[F]: the units that each LRU or mode routes for all causes, for each failure of the whole LRU."""
    return np.sum([work.units for work in model.works.values()], axis=0)


def _paid(units: Floats, each: Floats) -> Floats:
    """Multiply units by their costs. A blank cost is ignored where nothing flows."""
    return np.where(units > 0, units * each, 0.0)
