"""What a plan means for the modes: its cost by cause, and where it tests for sound units too late."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.modes import FAILURE, IN_PLACE
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Floats, ratio, summed_by
from lorasp.model.solution import Solution
from lorasp.results.evaluation import CauseCost
from lorasp.results.wording import shortened


def cause_costs(plan: Solution) -> tuple[CauseCost, ...]:
    """In the order of the model's rows. The children's costs count for the failures that cause them."""
    model, product, lrus = plan.model, plan.model.product, plan.model.product.lrus
    if not model.works:
        return ()
    copies = model.network.copies
    units, removals = plan.flows.units * copies[:, None], plan.flows.removals[lrus] @ copies
    spent = _paid(units, model.cost)
    of_children = summed_by(product.family, spent.sum(axis=1) * (product.parent >= 0)[:, None], len(lrus))
    beyond_repair = (spent[lrus, :, DISCARD] * (plan.actions[lrus] == REPAIR)).sum(axis=1)
    removed = np.sum([work.units for work in model.works.values()], axis=0)
    scrapped, figures = removed * product.scrap_rate[lrus], {}
    for cause, work in model.works.items():
        share, is_failure = ratio(work.units, removed), cause == FAILURE
        of_repairs = ratio(work.units - scrapped * is_failure, removed - scrapped)
        repairs = _paid(units[lrus, :, REPAIR] * of_repairs[:, None], work.cost).sum(axis=1)
        discards = share * (spent[lrus, :, DISCARD].sum(axis=1) - beyond_repair) + beyond_repair * is_failure
        costs = np.column_stack([repairs, discards, share * spent[lrus, :, MOVE].sum(axis=1)])
        figures[cause] = np.column_stack([share * removals, costs + of_children * is_failure])
    figures[IN_PLACE] = np.zeros((len(lrus), 4))
    figures[IN_PLACE][:, :2] = np.column_stack([model.in_place[lrus] @ copies, model.in_place_cost[lrus] @ copies])
    return tuple(
        CauseCost(product.ids[lru], cause, *rows[family].tolist())
        for family, lru in enumerate(lrus.tolist())
        for cause, rows in figures.items()
        if rows[family, 0] > 0
    )


def mode_notes(plan: Solution) -> Iterator[str]:
    """A unit is known to have failed only once it is tested, so it cannot be repaired or discarded before that."""
    model, product, lrus = plan.model, plan.model.product, plan.model.product.lrus
    for name, cause in CAUSES.items():
        if not (cause.is_found_by_test and name in model.works):
            continue
        units, is_failed = plan.flows.units[lrus], model.works[FAILURE].units > 0
        ended = product.with_modes(units[:, :, :MOVE].sum(axis=2) * is_failed[:, None])[product.owner_family]
        is_tested_apart = product.is_mode[lrus] & (model.works[name].units > 0)
        late = np.argwhere(is_tested_apart[:, None] & (plan.actions[lrus] == MOVE) & (units[:, :, MOVE] * ended > 0))
        if len(late):
            (family, here), others = late[0], len(set(late[:, 0].tolist())) - 1
            lru, place = shortened(product.ids[product.owner[lrus[family]]]), shortened(model.network.ids[here])
            yield (
                f"Failed units of '{lru}' are repaired or discarded at '{place}', but the test that tells them from "
                f"sound ones is done higher up.{f' The same holds for {others:,} more.' * (others > 0)} "
                "Pin the test there, or the failed units' move."
            )


def _paid(units: Floats, each: Floats) -> Floats:
    """A blank cost does no harm where nothing flows."""
    return np.where(units > 0, units * each, 0.0)
