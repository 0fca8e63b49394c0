"""Notes on a plan that tests for sound units too late."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.modes import FAILURE
from lorasp.case.phrases import more_like_it
from lorasp.model.axes import MOVE
from lorasp.model.solution import Solution
from lorasp.results.wording import shortened


def mode_notes(plan: Solution) -> Iterator[str]:
    """Yield a note if failed units are repaired or discarded before the test that tells them from sound ones."""
    model, product, lrus = plan.model, plan.model.product, plan.model.product.lrus
    for name, cause in CAUSES.items():
        if not (cause.is_found_by_test and name in model.works and product.is_mode.any()):
            continue
        units, is_failed = plan.flows.units[lrus], model.works[FAILURE].units > 0
        ended = product.with_modes(units[:, :, :MOVE].sum(axis=2) * is_failed[:, None])[product.owner_family]
        is_tested_apart = product.is_mode[lrus] & (model.works[name].units > 0)
        late = np.argwhere(is_tested_apart[:, None] & (plan.actions[lrus] == MOVE) & (units[:, :, MOVE] * ended > 0))
        if len(late):
            (family, here), families = late[0], set(late[:, 0].tolist())
            lru, place = shortened(product.ids[product.owner[lrus[family]]]), shortened(model.network.ids[here])
            yield (
                f"Failed units of '{lru}' are repaired or discarded at '{place}', but the test that tells them from "
                f"sound ones is done higher up.{more_like_it(families)} "
                "Pin the test there, or the failed units' move."
            )
