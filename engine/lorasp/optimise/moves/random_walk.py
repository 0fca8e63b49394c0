"""Iterated local search among the plans that meet the targets, for the last large steps that no price can find.

The walk makes *excursions* from the best plan. Each begins with a disturbance, which may change decisions or testers,
and goes on with disturbances of the stock alone. After each the plan is fitted to the targets again, and kept if it is
dearer by less than a leeway that shrinks to nothing. An excursion that finds no better plan is undone from the journal.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from lorasp.model.axes import Floats, Ints
from lorasp.model.formulas import stock_cost, units_to_buy
from lorasp.optimise.moves.decision_moves import Memory
from lorasp.optimise.moves.disturbances import disturb_decisions, disturb_location, disturb_stock, disturb_testers, draw
from lorasp.optimise.moves.journal import commit, has_room, mark, roll_back
from lorasp.optimise.moves.marginal_moves import (
    PENALTY,
    Targets,
    adjust_stock,
    deficit,
    forget_effects,
    step_size,
    take_step,
)
from lorasp.optimise.moves.params import WalkParams
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import spares_of
from lorasp.optimise.moves.tester_moves import update_queues
from lorasp.runtime.jit import by_reference, compiled_in_place, compiled_lightly

BEST, PRESENT = range(2)  # The plans whose tables of effects are saved.


class Cash(NamedTuple):
    """A limit on the cash for spares. The model's holding costs include a price on it, which is no real cost."""

    limit: float = math.inf
    price: float = 0.0


@by_reference
class Walk(NamedTuple):
    work: int
    params: WalkParams
    has_queues: bool
    may_decide: bool
    may_add_testers: bool
    cash: Cash
    part_prices: Floats  # [P]
    extra_units: Ints  # [R x L]: those of the best plan.
    saved: Floats  # Two tables of effects.


@compiled_lightly
def walk(s: State, targets: Targets, w: Walk, memory: Memory) -> None:
    """Walk for about `w.work` from a tracked plan that meets the targets.

    The state is left with the best plan found.
    """
    totals = s.totals[0]
    first_work, on_large_steps, is_new = totals.work, 0, True
    while totals.work < first_work + w.work and not totals.must_stop:
        if is_new:
            _learn_effects(s, targets, w)
            _copy(w.saved[PRESENT], w.saved[BEST])
            for number in range(len(w.extra_units)):
                w.extra_units[number] = s.installations[divmod(number, len(s.places))].extra_units
        commit(s)
        home, before = mark(s), totals.work
        is_large = on_large_steps < w.params.large_share * (before - first_work)
        is_new = _excursion(s, targets, w, memory, is_large)
        if not is_new:
            for number in range(len(w.extra_units)):
                s.installations[divmod(number, len(s.places))].extra_units = w.extra_units[number]
            roll_back(s, home)
            if is_large and w.has_queues:
                update_queues(s)
                totals.cost = home[3]
            _copy(w.saved[BEST], w.saved[PRESENT])
            _copy(w.saved[BEST], targets.effects)
        totals.work += 10
        on_large_steps += (totals.work - before) * is_large


@compiled_lightly
def _excursion(s: State, targets: Targets, w: Walk, memory: Memory, is_large: bool) -> bool:
    """Make one excursion, and return whether it ends with a better plan than it began with."""
    totals, params = s.totals[0], w.params
    best, present = _cost(s, w, math.inf), _cost(s, w, params.cash_excess) + params.slack_worth * totals.penalty
    first, leeway = totals.penalty, best * params.most_leeway * params.leeway_range ** draw(totals)
    leap_leeway, leaps = best * params.leap_leeway * params.leeway_range ** draw(totals), 0
    while is_large and (not leaps or draw(totals) < params.further_share):
        leaps += 1
    for trial in range(params.trials):
        start, barred, is_leap = mark(s), -1, trial < leaps
        if is_leap:
            _leap(s, w, memory)
        if not is_leap or draw(totals) < params.both_share:
            barred = disturb_stock(s, params)
        forget_effects(s, targets, start[0])
        is_met = _fit(s, targets, barred)
        if is_met and _cost(s, w, math.inf) + params.tie_worth * (totals.penalty - first) < best - totals.tolerance:
            return True
        rise = _cost(s, w, params.cash_excess) + params.slack_worth * totals.penalty - present
        above = present + rise - best - params.slack_worth * first
        allowed = leeway * (1 - trial / params.trials) * draw(totals)
        if (
            is_met
            and abs(rise) > totals.tolerance
            and (above < leap_leeway * (leaps - trial) if is_leap else rise < allowed)
        ):
            present += rise
            _learn_effects(s, targets, w)
        elif is_leap or not has_room(s):
            break
        else:
            roll_back(s, start)
            _copy(w.saved[PRESENT], targets.effects)
    return False


@compiled_lightly
def _leap(s: State, w: Walk, memory: Memory) -> None:
    """Make one large change, and tune the stock round it to prices that are off by a random factor."""
    totals, params, kind = s.totals[0], w.params, draw(s.totals[0])
    factor = params.price_range ** (draw(totals) - draw(totals))
    _scale_prices(s, factor)
    if kind < params.tester_share and w.has_queues and w.may_add_testers:
        disturb_testers(s, params)
    elif kind < 1 - params.location_share and w.may_decide:
        disturb_decisions(s, memory, params)
    else:
        disturb_location(s)
    _scale_prices(s, 1 / factor)
    if w.has_queues:
        update_queues(s)


@compiled_in_place
def _scale_prices(s: State, factor: float) -> None:
    s.totals[0].penalty, s.totals[0].dearest = s.totals[0].penalty * factor, s.totals[0].dearest * factor
    for group in s.groups:
        group.price *= factor


@compiled_lightly
def _fit(s: State, targets: Targets, barred: int) -> bool:
    """Fit the stock to the targets, and return whether they are met."""
    if deficit(s, targets) > 0:
        adjust_stock(s, targets, 1, barred, False)
        if deficit(s, targets) > 0:
            return False
    for part in s.parts:
        if part.owned > 0:
            adjust_stock(s, targets, 1, barred, False)
            break
    adjust_stock(s, targets, -1, barred, False)
    return True


@compiled_in_place
def _cost(s: State, w: Walk, excess_factor: float) -> float:
    """Return the real yearly cost, plus `excess_factor` times the price of any cash beyond the limit."""
    cost, cash = s.totals[0].cost + s.totals[0].equipment, 0.0
    for part in range(len(s.parts) if w.cash.price else 0):
        price, spares, owned = w.part_prices[part], spares_of(s, part), s.parts[part].owned
        cost -= w.cash.price * stock_cost(price, spares, owned)
        cash += price * units_to_buy(spares, owned, s.traits[part].order_quantity)
    return float(cost + (w.cash.price * excess_factor * (cash - w.cash.limit) if cash > w.cash.limit else 0.0))


@compiled_lightly
def _learn_effects(s: State, targets: Targets, w: Walk) -> None:
    """Fill in the effects that are not known, and save the table as that of the present plan."""
    deficit(s, targets)
    for number in range(len(targets.worth)):
        part, here = divmod(number, len(s.places))
        for side in range(2):
            effect, change = targets.effects[2 * number + side], step_size(s, part, here, 2 * side - 1, 1.0)
            if change and math.isnan(effect[PENALTY]):
                back = mark(s)
                take_step(s, targets, part, here, change, effect)
                roll_back(s, back)
    _copy(targets.effects, w.saved[PRESENT])


@compiled_in_place
def _copy(source: Floats, target: Floats) -> None:
    for row in range(len(source)):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]
