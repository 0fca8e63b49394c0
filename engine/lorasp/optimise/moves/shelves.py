"""Bringing the shelves' backorders up to date after a change, one shelf at a time.

A change marks its shelf as stale and notes in the journal what it was. `settle` evaluates the stale shelves, sources
first, and marks those that wait on them. After it, every figure is what a fresh evaluation would give.

There is one exception. A move at one of many sites changes the wait at their depot a little, and evaluating all the
others again would make the work grow with the square of their number. While such a move is tried, the depot's shelf
*defers*: the change is priced at a slope measured before, and passed on only if the move is to be kept.
"""

from __future__ import annotations

import math

from lorasp.model.axes import Floats
from lorasp.model.backorders import backorder_variance, deviation, share_of, shortfall, uncertainty_excess
from lorasp.model.distributions import SIZE, TERMS, add, add_share, fill_fitted, redundant_loss, take_stock
from lorasp.model.formulas import series_loss, stock_cost
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import NARROW, WIDE, Record, State
from lorasp.runtime.compiling import compiled_in_place

# An LRU's loss is continued in a straight line from this share of its units missing, where it would run to infinity.
# A group with that much loss counts as having no availability at all.
MOST_MISSING = 0.999
HOPELESS_LOSS = -math.log1p(-MOST_MISSING)
NEGLIGIBLE = 1e-12  # A probability. Every plan is evaluated afresh before it is offered.
LONGEST_EXACT = 150.0  # A longer pipeline is fitted, as VARI-METRIC is then at its most accurate.


@compiled_in_place
def objective(s: State) -> float:
    return float(s.totals[0].cost + s.totals[0].equipment + s.totals[0].penalty)


@compiled_in_place
def touch(s: State, part: int, here: int) -> None:
    """Call this before changing a shelf."""
    shelf, record, totals = s.shelves[part, here], s.parts[part], s.totals[0]
    if shelf.is_stale:
        return
    entry = min(totals.shelves_logged, len(s.shelf_journal) - 1)  # `has_room` keeps a move from getting that far.
    s.shelf_journal[entry] = shelf
    totals.shelves_logged, shelf.is_stale = entry + 1, True
    if totals.is_exact:
        copy_row(s.terms[(part * len(s.places) + here) * NARROW :], s.scratch[2 * WIDE + entry * NARROW :])
    if record.is_stale:
        record.low, record.high = min(record.low, here), max(record.high, here)
        return
    record.is_stale, record.low, record.high = True, here, here
    if totals.first_stale < part:
        record.next_stale, totals.first_stale = totals.first_stale, part
        return
    before = s.parts[totals.first_stale]
    while before.next_stale > part:
        before = s.parts[before.next_stale]
    record.next_stale, before.next_stale = before.next_stale, part


@compiled_in_place
def copy_row(source: Floats, target: Floats) -> None:
    for entry in range(TERMS + int(source[SIZE])):
        target[entry] = source[entry]


@compiled_in_place
def spares_of(s: State, part: int) -> float:
    total = 0.0
    for here in range(len(s.places)):
        total += s.shelves[part, here].stock * s.places[here].copies
    return total


@compiled_in_place
def change_stock(s: State, part: int, here: int, change: int) -> None:
    shelf, record, totals = s.shelves[part, here], s.parts[part], s.totals[0]
    touch(s, part, here)
    if record.owned > 0 and not totals.is_priced:
        before = spares_of(s, part)
        after = before + change * s.places[here].copies
        totals.cost += stock_cost(record.holding, after, record.owned) - stock_cost(
            record.holding, before, record.owned
        )
    else:
        totals.cost += change * shelf.holding
    shelf.stock += change


@compiled_in_place
def set_loss(position: Record, group: Record, loss: float, is_tracking: bool) -> None:
    if is_tracking:
        group.loss += loss - position.loss
        group.availability = group.ceiling * math.exp(-group.loss) if group.loss < HOPELESS_LOSS else 0.0
    position.loss = loss


@compiled_in_place
def settle(s: State) -> None:
    totals = s.totals[0]
    while totals.first_stale >= 0:
        part = totals.first_stale  # It marks only later shelves of its own, and parts with a lower number.
        record = s.parts[part]
        totals.first_stale, here = record.next_stale, record.low
        while here <= record.high:
            if s.shelves[part, here].is_stale and _evaluate(s, part, here):
                shelf, below = s.shelves[part, here], here + 1
                wait, deferred = shelf.backorders / max(shelf.demand, 1e-300), 0.0
                is_small = abs(shelf.demand - shelf.seen_demand) < MOVES.small_change * shelf.seen_demand
                if is_small and shelf.slope > 0 and here < totals.moved_top:
                    below, deferred = s.places[here].end, shelf.slope * (wait - shelf.seen_wait) or 1e-300
                else:
                    shelf.seen_wait, shelf.seen_demand = wait, shelf.demand
                totals.penalty, shelf.deferred = totals.penalty + deferred - shelf.deferred, deferred
                while below < s.places[here].end:
                    if s.shelves[part, below].requests > 0:
                        touch(s, part, below)
                    below = s.places[below].end
                for entry in range(record.users, record.above):
                    if s.shelves[s.lists[entry], here].demand > 0:
                        touch(s, s.lists[entry], here)
            here += 1
        record.is_stale = False


@compiled_in_place
def _evaluate(s: State, part: int, here: int) -> bool:
    """Steps 5 to 7 for one shelf; true if those that wait on it must follow.

    Priced, a shelf that responds takes its best stock, and any other keeps its safety stock when its pipeline grows
    or shrinks by whole units, which leaves the tuning a short way to go.
    """
    shelf, place, record, totals = s.shelves[part, here], s.places[here], s.parts[part], s.totals[0]
    pipeline, spare = s.scratch[:WIDE], s.scratch[WIDE : 2 * WIDE]
    mean, variance = shelf.own, shelf.own + shelf.excess
    is_whole = totals.is_exact and mean < LONGEST_EXACT and fill_fitted(pipeline, mean, variance, NEGLIGIBLE)
    source, there, requests, entry = part, place.parent, shelf.requests, record.children
    while True:  # The location above, and then each child part.
        if requests > 0:
            above = s.shelves[source, there]
            waiting, spread = share_of(requests / above.demand, above.backorders, above.variance)
            mean, variance = mean + waiting, variance + spread
            if is_whole:
                row = s.terms[(source * len(s.places) + there) * NARROW :]
                if row[SIZE] > 0:
                    is_whole = add_share(pipeline, row, requests / above.demand, spare, NEGLIGIBLE)
                else:
                    is_whole = fill_fitted(spare, waiting, spread, NEGLIGIBLE) and add(pipeline, spare, NEGLIGIBLE)
        if entry == record.users:
            break
        source, there, requests = s.components[s.lists[entry]].part, here, 0.0
        while entry < record.users and s.components[s.lists[entry]].part == source:
            requests += s.routes[s.lists[entry], here].removals
            entry += 1
    variance = mean if totals.is_poisson else variance + uncertainty_excess(record.rate_variance, shelf.own, mean)

    stock, responds = shelf.stock, totals.is_priced and shelf.responds
    if totals.is_priced and shelf.is_free and (abs(mean - shelf.mean) >= 1 or mean == 0):
        before, after = deviation(record.rate_variance, shelf.mean), deviation(record.rate_variance, mean)
        safety = min(max((stock - shelf.mean) / before, MOVES.least_safety), MOVES.most_safety)
        safety = safety if shelf.mean > 1 else MOVES.first_safety
        stock = max(0, int(mean + safety * after + 0.5)) if stock or shelf.mean <= 1 else 0
    step = 0
    while True:
        if is_whole:
            copy_row(pipeline, spare)
            first, second, tail, at_stock = take_stock(spare, stock)
        else:
            first, second, tail, at_stock = shortfall(mean, variance, stock)
        totals.work += 1 + (min(stock, int(mean)) >> 5) + 8 * is_whole  # In the time of a plain, short shelf.
        if not responds:
            break
        # What the systems here would gain by one more spare, and lose by one fewer, at the middle of each step.
        gain = harm = 0.0
        component = record.position if shelf.demand > 0 else -1
        while component >= 0:
            for group in range(place.first_group, place.last_group):
                position = s.positions[s.components[component].family, group]
                if position.removals > 0:
                    share, price = position.removals / shelf.demand, s.groups[group].price
                    fewer = (share * (first - tail / 2) + position.fitting) / position.quantity
                    more = (share * (first + (tail + at_stock) / 2) + position.fitting) / position.quantity
                    gain += price * share * tail / (1 - min(fewer, MOST_MISSING))
                    harm += price * share * (tail + at_stock) / (1 - min(more, MOST_MISSING))
            component = s.components[component].next
        if step >= 0 and gain > shelf.holding:
            step = 1
        elif step <= 0 and stock and harm < shelf.holding:
            step = -1
        else:
            break
        stock += step
    totals.cost += (stock - shelf.stock) * shelf.holding
    spread = backorder_variance(first, second)
    changed = shelf.is_rerouted or first != shelf.backorders or spread != shelf.variance
    shelf.stock, shelf.mean, shelf.backorders, shelf.variance, shelf.tail = stock, mean, first, spread, tail
    shelf.is_stale = shelf.is_rerouted = False
    if totals.is_exact:
        row = s.terms[(part * len(s.places) + here) * NARROW :]
        row[SIZE] = 0.0
        if is_whole and TERMS + spare[SIZE] <= NARROW:
            copy_row(spare, row)

    component = record.position if changed and place.first_group < place.last_group else -1
    while component >= 0:
        family = s.components[component].family
        for group in range(place.first_group, place.last_group if s.components[component].parent < 0 else 0):
            position = s.positions[family, group]
            if position.removals > 0 and shelf.demand > 0:
                share, quantity = position.removals / shelf.demand, position.quantity
                missing = share * first + position.fitting
                capped = min(missing, MOST_MISSING * quantity)
                loss = series_loss(capped, quantity) + (missing - capped) / (1 - MOST_MISSING)
                if position.required < quantity:
                    if not is_whole and fill_fitted(spare, mean, variance, NEGLIGIBLE):
                        is_whole = take_stock(spare, stock)[0] >= 0
                    if is_whole:
                        needs = int(quantity), int(position.required), position.standby
                        loss = redundant_loss(spare, share, position.fitting, *needs, pipeline)
                        loss = loss if loss < HOPELESS_LOSS else HOPELESS_LOSS + missing
                        totals.work += 4 + (min(int(quantity), WIDE) >> 4)
                entry = min(totals.losses_logged, len(s.loss_journal) - 1)
                s.loss_journal[entry, 0], s.loss_journal[entry, 1], s.loss_journal[entry, 2] = (
                    family,
                    group,
                    position.loss,
                )
                totals.losses_logged = entry + 1
                totals.penalty += s.groups[group].price * (loss - position.loss)
                set_loss(position, s.groups[group], loss, not totals.is_priced)
        component = s.components[component].next
    return bool(changed)
