"""Bringing a plan to its targets, and as little above them as single spares allow, while the search is tracking.

A target's *gap* is the logarithm of what it asks over what the plan gives. The *effect* of a spare more or fewer on a
shelf is its change to the priced loss and to each gap. A small case keeps a table of effects, so that only the likely
steps need to be evaluated.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from lorasp.model.axes import Floats, Ints
from lorasp.optimise.moves.journal import commit, has_room, mark, roll_back
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import change_stock, cost_of_change
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.runtime.jit import by_reference, compiled_in_place, compiled_inline

# The columns of an effect. Its first is NaN while it is not known, and its second is the cost of what follows the step.
PENALTY, FURTHER_COST, GAPS = range(3)


@by_reference
class Targets(NamedTuple):
    """The fleet's target first, then the minima. Each is a least weighted mean of some groups' availabilities."""

    least: Floats  # [targets]
    start: Ints  # [targets + 1]: each target's first entry in `group` and `weight`.
    group: Ints
    weight: Floats
    # The kernels use the rest as scratch space.
    gaps: Floats  # [targets], as of the last `deficit`.
    worth: Floats  # [P x L]
    effects: Floats  # [P x L x 2, GAPS + targets]: of a spare fewer, and of one more. With one row, none is kept.


@compiled_in_place
def _gap(s: State, targets: Targets, target: int) -> float:
    mean = 0.0
    for entry in range(targets.start[target], targets.start[target + 1]):
        group = s.groups[targets.group[entry]]
        mean += targets.weight[entry] * (group.availability or 1e-12 / group.loss)  # Never quite flat.
    return math.log(targets.least[target] / mean)


@compiled_in_place
def deficit(s: State, targets: Targets) -> float:
    """Return how much loss must go before all targets are met; 0 if they are."""
    total = 0.0
    for target in range(len(targets.least)):
        targets.gaps[target] = _gap(s, targets, target)
        total += max(targets.gaps[target], 0.0)
    return total


@compiled_in_place
def take_step(s: State, targets: Targets, part: int, here: int, change: int, effect: Floats) -> None:
    """Change a stock level, and fill in the effect."""
    totals = s.totals[0]
    change_stock(s, part, here, change)
    penalty, cost = totals.penalty, totals.cost
    settle(s)
    effect[PENALTY], effect[FURTHER_COST] = totals.penalty - penalty, totals.cost - cost
    for target in range(len(targets.least)):
        effect[GAPS + target] = _gap(s, targets, target) - targets.gaps[target]


@compiled_in_place
def forget_effects(s: State, targets: Targets, first: int) -> None:
    """Forget the effects at the shelves that the journal has from this entry on, and at their suppliers."""
    for entry in range(first, s.totals[0].shelves_logged if len(targets.effects) > 1 else 0):
        part, here = s.shelf_journal[entry].part, s.shelf_journal[entry].here
        while here >= 0:
            number = part * len(s.places) + here
            targets.effects[2 * number, PENALTY] = targets.effects[2 * number + 1, PENALTY] = math.nan
            here = s.places[here].parent


@compiled_inline
def step_size(s: State, part: int, here: int, direction: int, short: float) -> int:
    """Return the change to consider on a shelf, or 0. With the targets met, only an owned spare is worth adding."""
    shelf = s.shelves[part, here]
    if not shelf.is_free:
        return 0
    if direction < 0:
        return -1 if shelf.stock > shelf.least_stock else 0
    if short == 0:
        is_wanted = s.parts[part].owned > 0 and shelf.tail > MOVES.least_tail
        return 1 if is_wanted and cost_of_change(s, part, here, 1) <= s.totals[0].tolerance else 0
    far = shelf.backorders * MOVES.far_stride if shelf.tail > MOVES.far_tail else 0.0
    return 1 + int(max(far, shelf.deviation * MOVES.stride)) if shelf.tail > 1e-13 else 0


@compiled_inline
def _worth(s: State, targets: Targets, effect: Floats, cost: float, holding: float, change: int, short: float) -> float:
    """Return a step's value for its cost; 0 or less if it is not to be taken."""
    left, cost = 0.0, cost + effect[FURTHER_COST]
    for target in range(len(targets.least)):
        left += max(targets.gaps[target] + effect[GAPS + target], 0.0)
    if change < 0:
        return -cost / max(effect[PENALTY], 1e-9 * holding) if left == 0 and cost < -s.totals[0].tolerance else 0.0
    if short > 0:
        return (short - left) / max(cost, 1e-6 * holding)
    return -effect[PENALTY] / holding * (left == 0 and cost <= s.totals[0].tolerance)  # Its loans may cost.


@compiled_inline
def _two_best(worth: Floats) -> tuple[int, float, float]:
    """Return where the highest value stands, that value and the second highest. Values under 0 count as 0."""
    number, best, second = 0, 0.0, 0.0
    for other in range(len(worth)):
        if worth[other] > second:
            number, second = (other, best) if worth[other] > best else (number, worth[other])
            best = worth[number]
    return number, best, second


@compiled_in_place
def adjust_stock(s: State, targets: Targets, direction: int, barred: int, is_final: bool) -> None:
    """Add or take single spares by marginal analysis.

    Upwards, it adds the spare that makes up most of the deficit for its cost, until no deficit is left; if there was
    none, it places the owned spares that are over. Downwards, it takes away the spares that the targets do not need,
    the dearest for their effect first. The shelf `barred` stays as it is, and with `is_final` nothing can be undone.

    A step is worth less once others are taken, so only the best of the last known values is looked at again.
    """
    totals, worth, is_kept = s.totals[0], targets.worth, len(targets.effects) > 1
    short, unseen, checked, part, here = deficit(s, targets), 0, -1, 0, -1
    totals.work += len(worth) >> 4
    while has_room(s):
        number, second = unseen, math.inf
        if unseen < len(worth):
            unseen, here = unseen + 1, here + 1
            part, here = (part + 1, 0) if here == len(s.places) else (part, here)
        else:
            number, best, second = _two_best(worth)
            totals.work += len(worth) >> 7
            if best <= 0:
                return
            part, here = divmod(number, len(s.places))
        worth[number], change = 0.0, 0 if number == barred else step_size(s, part, here, direction, short)
        if not change:
            continue
        effect, cost = targets.effects[(2 * number + (direction > 0)) * is_kept], cost_of_change(s, part, here, change)
        holding = s.shelves[part, here].holding
        if is_kept and not math.isnan(effect[PENALTY]):
            worth[number] = _worth(s, targets, effect, cost, holding, change, short)
            if not (worth[number] > 0 and worth[number] >= second):
                continue
        back = mark(s)
        take_step(s, targets, part, here, change, effect)
        worth[number] = _worth(s, targets, effect, cost, holding, change, short)
        if worth[number] > 0 and (worth[number] >= second or number == checked):
            forget_effects(s, targets, back[0])
            if is_final:
                commit(s)
            was_short, short, checked = short > 0, deficit(s, targets), -1
            if was_short and short == 0:
                return
        else:
            roll_back(s, back)
            checked = number if second < math.inf else -1
