"""Bringing a plan to its targets, and as little above them as single spares allow. All of it is done tracking."""

from __future__ import annotations

import math
from typing import NamedTuple

from lorasp.model.axes import Floats, Ints
from lorasp.optimise.moves.journal import commit, has_room, mark, roll_back
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import change_stock, settle
from lorasp.runtime.compiling import compiled_in_place


class Targets(NamedTuple):
    """The fleet's target first, then the minima. Each is a least weighted mean of some groups' availabilities."""

    least: Floats  # [targets]
    start: Ints  # [targets + 1]: its first entry in the next two.
    group: Ints
    weight: Floats
    worth: Floats  # [P x L], to work in.


@compiled_in_place
def deficit(s: State, targets: Targets) -> float:
    """How much loss must go before all targets are met; 0 if they are."""
    total = 0.0
    for target in range(len(targets.least)):
        mean = 0.0
        for entry in range(targets.start[target], targets.start[target + 1]):
            group = s.groups[targets.group[entry]]
            mean += targets.weight[entry] * (group.availability or 1e-12 / group.loss)  # Never quite flat.
        if mean < targets.least[target]:
            total += math.log(targets.least[target] / mean)
    return total


@compiled_in_place
def adjust_stock(s: State, targets: Targets, direction: int, barred: int, is_final: bool) -> None:
    """Marginal analysis. Upwards, add the spare that makes up most of the deficit for its cost, until none is left;
    owned spares are added even then. Downwards, take away those that the targets do not need, dearest for their
    effect first. The shelf `barred` stays as it is, and with `is_final` nothing can be undone.

    A step is worth less once others are taken, so only the best of the last known values is looked at again.
    """
    totals, worth, locations = s.totals[0], targets.worth, len(s.places)
    short, unseen, checked = deficit(s, targets), 0, -1
    while has_room(s):
        number, second = unseen, math.inf
        if unseen < len(worth):
            unseen += 1
        else:
            number, second = 0, 0.0
            for other in range(1, len(worth)):
                if worth[other] > worth[number]:
                    number, second = other, worth[number]
                elif worth[other] > second:
                    second = worth[other]
            totals.work += len(worth) >> 7
            if worth[number] <= 0:
                return
        part, here = divmod(number, locations)
        shelf, worth[number] = s.shelves[part, here], 0.0
        if direction < 0:
            is_candidate = shelf.stock > 0
        else:
            is_candidate = (
                shelf.tail > 1e-13 if short > 0 else s.parts[part].owned > 0 and shelf.tail > MOVES.least_tail
            )
        if number == barred or not shelf.is_free or not is_candidate:
            continue
        back = mark(s)
        far = direction > 0 and shelf.tail > MOVES.far_tail
        change_stock(s, part, here, 1 + int(shelf.backorders * MOVES.far_stride) if far else direction)
        settle(s)
        left, cost, gain = deficit(s, targets), totals.cost - back[3], back[4] - totals.penalty
        if direction < 0:
            worth[number] = -cost / max(-gain, 1e-9 * shelf.holding) if left == 0 and cost < -totals.tolerance else 0.0
        elif short > 0:
            worth[number] = (short - left) / max(cost, 1e-6 * shelf.holding)
        elif cost <= totals.tolerance:
            worth[number] = 1e30 * gain / shelf.holding
        if worth[number] > 0 and (worth[number] >= second or number == checked):
            if is_final:
                commit(s)
            short, checked = left, -1
        else:
            roll_back(s, back)
            checked = number if second < math.inf else -1
