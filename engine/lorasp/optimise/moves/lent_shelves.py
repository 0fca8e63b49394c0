"""The shelves of a lending group, which are evaluated and stocked together.

Each member's shelf is evaluated by itself, and the group then enters the losses of them all. Priced, the group also
takes its best stock, as a last shelf does. A guess at each member's spare more or fewer says which step to try, so
that a step takes time in proportion to the members, and not to their square.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from lorasp.model.fill_rates import fill_rate_of
from lorasp.model.lending import NO_MEMBERS, Group, Member, detour, group_pipeline, member_share, with_member
from lorasp.model.shelf import FITTED, Backorders, Pipeline, backorders_of
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import cost_of_change, enter_losses, evaluate, touch
from lorasp.runtime.jit import compiled_apart, compiled_in_place, compiled_inline

FEWER, MORE, MOVED = range(3)  # The kinds of step. The first two also number the fields of a guess.


class _Answer(NamedTuple):
    group: Group
    pipeline: Pipeline
    short: Backorders
    fill_rate: float
    value: float  # The cost of the stock and the loans, plus the priced loss.
    worth: float  # The slope of that value in the group's backorders,
    by_fill_rate: float  # and its slope in the group's fill rate.
    is_underfilled: bool


@compiled_apart
def settle_group(s: State, part: int, first_stale: int) -> None:
    """Evaluate a group's stale shelves, and choose its stock.

    While a move at one of its members is tried, a large group defers the change as a depot does.
    """
    totals, above = s.totals[0], s.places[first_stale].parent
    if first_stale == totals.moved_top and s.places[above].members > MOVES.many_dependants:
        shelf = s.shelves[part, first_stale]
        mean = shelf.mean
        evaluate(s, part, first_stale)
        change = shelf.mean_worth * (shelf.mean - mean)
        totals.penalty, shelf.deferred = totals.penalty + change, shelf.deferred + change or 1e-300
        return
    here = s.places[above].first_member
    while here >= 0:
        shelf = s.shelves[part, here]
        if shelf.is_stale:
            evaluate(s, part, here)
        else:
            touch(s, part, here)
        totals.penalty, shelf.deferred, shelf.is_stale = totals.penalty - shelf.deferred, 0.0, False
        here = s.places[here].next_member
    _choose(s, part, above)


@compiled_in_place
def _choose(s: State, part: int, above: int) -> None:
    """Add the spares that a least fill rate takes, and when priced make every step that pays."""
    totals, now, is_better = s.totals[0], _enter(s, part, above, True), True
    while is_better and (now.is_underfilled or (totals.is_priced and not totals.must_stop)):
        _guess(s, part, above, now)
        is_better, is_undone, most = False, False, s.places[above].members
        kind = MORE if now.is_underfilled else FEWER
        while kind <= MOVED and not is_better:
            members = _pick_move(s, part, above, now) if kind == MOVED else _pick(s, part, above, now, kind, most)
            if members:
                _change(s, part, above, 1)
                after = _enter(s, part, above, False)
                is_better = now.is_underfilled or (
                    after.value < now.value - totals.tolerance and not after.is_underfilled
                )
                if is_better:
                    now = after
                else:
                    _change(s, part, above, -1)
                is_undone = not is_better
            if members > 1 and kind != MOVED:
                most = members // 4 or 1  # Fewer may still pay.
            else:
                kind += 1
        if is_undone:
            _enter(s, part, above, False)


@compiled_in_place
def _enter(s: State, part: int, above: int, is_logged: bool) -> _Answer:
    """Set the members' losses and loans. Without stock or demand, or with a batch, each stands alone."""
    totals, traits, source = s.totals[0], s.traits[part], s.shelves[part, above]
    group, has_batch, least, here = NO_MEMBERS, False, 0.0, s.places[above].first_member
    while here >= 0:
        shelf = s.shelves[part, here]
        moments = shelf.mean, shelf.deviation**2
        member = Member(shelf.own, shelf.demand, shelf.requests, *moments, shelf.fill_rate, shelf.stock)
        group, has_batch = with_member(group, traits, s.places[here], member), has_batch or shelf.batch > 1
        least, here = max(least, shelf.least_fill_rate), s.places[here].next_member
    spares, lends = int(group.stock), group.stock > 0 and group.demand > 0 and not has_batch
    pipeline = group_pipeline(group, traits, source.demand, source.backorders, source.variance)
    short = backorders_of(pipeline, traits, spares, totals.is_poisson, None)
    fill_rate = fill_rate_of(pipeline, traits, spares, short, totals.is_poisson, None)
    totals.work += 1 + (spares >> 5) + (s.places[above].members >> 2)
    value, worth, by_fill_rate, here = 0.0, 0.0, 0.0, s.places[above].first_member
    while here >= 0:
        shelf, place, borrowed = s.shelves[part, here], s.places[here], 0.0
        if lends:
            borrowed = member_share(shelf.demand, shelf.stock, shelf.fill_rate, group, fill_rate)[1]
            drawn_on = pipeline, spares, short.mean, group.demand
        else:  # The variance is the fitted one already, so the pipeline has no part that uncertainty would widen.
            alone = Pipeline(0.0, shelf.mean, shelf.deviation**2, FITTED, shelf.batch)
            drawn_on = alone, shelf.stock, shelf.backorders, shelf.demand
        loss, slope = enter_losses(s, part, here, *drawn_on, borrowed * place.lending_years, is_logged)
        all_borrowed = shelf.demand * shelf.copies * place.lending_cost
        totals.cost, shelf.loan_cost = totals.cost + borrowed * all_borrowed - shelf.loan_cost, borrowed * all_borrowed
        s.guesses[here].borrowed = borrowed
        s.guesses[here].borrowing = all_borrowed + slope * drawn_on[3] * place.lending_years
        if lends and shelf.stock:
            by_fill_rate += s.guesses[here].borrowing * (shelf.demand / group.demand - (shelf.fill_rate > fill_rate))
        value += loss + shelf.loan_cost + shelf.stock * shelf.holding
        worth += slope * drawn_on[3] / group.demand if slope else 0.0
        shelf.tail, here = max(short.tail, 1 - shelf.fill_rate - shelf.fill_steps[MORE]), place.next_member
    return _Answer(group, pipeline, short, fill_rate, value, worth, by_fill_rate, lends and fill_rate < least)


@compiled_in_place
def _guess(s: State, part: int, above: int, now: _Answer) -> None:
    """Estimate what a spare fewer and one more at each member add, through loans and the replacements' ship time."""
    group, by_mean, here = now.group, now.worth * now.short.tail_before, s.places[above].first_member
    on_detour = detour(group)
    while here >= 0:
        shelf, place, guess = s.shelves[part, here], s.places[here], s.guesses[here]
        shelf.mean_worth = by_mean * place.count - guess.borrowing * shelf.fill_steps[FEWER]
        stride = 1 + int(shelf.deviation * MOVES.stride) if shelf.is_free else 0
        guess.steps[FEWER], guess.steps[MORE] = -min(stride, shelf.stock - shelf.least_stock), stride
        for side in range(2):
            step = guess.steps[side]
            guess.placed[side] = 0.0 if step else math.inf
            if step and group.demand > 0:
                filled = abs(step) * float(shelf.fill_steps[side])
                after = member_share(shelf.demand, shelf.stock + step, shelf.fill_rate + filled, group, now.fill_rate)[
                    1
                ]
                change = Member(0.0, 0.0, shelf.requests, 0.0, 0.0, 1 + filled, step)  # All that the detour reads.
                further = detour(with_member(group, s.traits[part], place, change)) - on_detour
                guess.placed[side] = (guess.borrowing * (after - guess.borrowed) + by_mean * further) / (
                    abs(step) * place.count
                )
        here = place.next_member


@compiled_inline
def _anywhere(now: _Answer, side: int, before: float, spares: float) -> float:
    """Estimate what each of so many spares fewer or more adds at any member, apart from its holding cost.

    The spares `before` have been changed already.

    It errs towards the step: the tail is taken to fall by a fixed factor, and to rise by a fixed amount.
    """
    tail, at_stock = now.short.tail, now.short.tail_before - now.short.tail
    middle = before + (spares - 1) / 2
    if side == FEWER:
        return now.worth * min(1.0, now.short.tail_before + middle * at_stock) - now.by_fill_rate * at_stock
    falling = (tail / now.short.tail_before) ** middle if middle > 0 and tail > 0 else 1.0
    return (now.by_fill_rate * at_stock - now.worth * tail) * falling


@compiled_in_place
def _pick(s: State, part: int, above: int, now: _Answer, side: int, most: int) -> int:
    """Give a step to one member after another, as long as that is guessed to pay. Returns how many have one.

    The first is tried whatever the guess if a fill rate needs it, and for a redundant LRU's spare fewer, which the
    slope far overrates.
    """
    _clear(s, above)
    spares = 0.0
    for picked in range(most):
        best, least, here, known, anywhere = -1, math.inf, s.places[above].first_member, 0.0, 0.0
        while here >= 0:
            guess = s.guesses[here]
            size = abs(guess.steps[side]) * s.places[here].count
            if size and not guess.change:
                if size != known:
                    known, anywhere = size, _anywhere(now, side, spares, size)
                if guess.placed[side] + anywhere < least:
                    best, least = here, guess.placed[side] + anywhere
            here = s.places[here].next_member
        if best < 0:
            return picked
        shelf, count = s.shelves[part, best], s.places[best].count
        holding = shelf.holding / count
        is_forced = now.is_underfilled if side == MORE else not shelf.is_last
        if least + (holding if side == MORE else -holding) >= 0 and (picked or not is_forced):
            return picked
        s.guesses[best].change = s.guesses[best].steps[side]
        spares += abs(s.guesses[best].change) * count
    return most


@compiled_in_place
def _pick_move(s: State, part: int, above: int, now: _Answer) -> int:
    """Pick a move of spares from the member that needs them least to the one that needs them most; 0 if none pays.

    Where their counts differ, the group keeps as near to its number of spares as it can.
    """
    _clear(s, above)
    giver = _best_placed(s, above, FEWER, -1)
    taker = _best_placed(s, above, MORE, giver)
    if min(giver, taker) < 0:
        return 0
    shelf, givers, takers = s.shelves[part, giver], s.places[giver].count, s.places[taker].count
    given = min(max(1, round(takers / givers)), shelf.stock - shelf.least_stock)
    taken = max(1, round(given * givers / takers))
    more = taken * takers - given * givers
    added = given * givers * s.guesses[giver].placed[FEWER] + taken * takers * s.guesses[taker].placed[MORE]
    added += more * shelf.holding / givers + abs(more) * _anywhere(now, MORE if more > 0 else FEWER, 0.0, abs(more))
    if not added < -s.totals[0].tolerance:
        return 0
    s.guesses[giver].change, s.guesses[taker].change = -given, taken
    return 2


@compiled_in_place
def _best_placed(s: State, above: int, side: int, barred: int) -> int:
    best, least, here = -1, math.inf, s.places[above].first_member
    while here >= 0:
        if s.guesses[here].placed[side] < least and here != barred:
            best, least = here, s.guesses[here].placed[side]
        here = s.places[here].next_member
    return best


@compiled_in_place
def _clear(s: State, above: int) -> None:
    here = s.places[above].first_member
    while here >= 0:
        s.guesses[here].change, here = 0, s.places[here].next_member


@compiled_in_place
def _change(s: State, part: int, above: int, sign: int) -> None:
    """Make the picked steps, or take them back. The journal has all members already."""
    here = s.places[above].first_member
    while here >= 0:
        change = sign * s.guesses[here].change
        if change:
            s.totals[0].cost += cost_of_change(s, part, here, change)
            s.shelves[part, here].stock += change
            evaluate(s, part, here)
        here = s.places[here].next_member
