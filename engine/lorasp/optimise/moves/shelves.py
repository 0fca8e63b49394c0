"""One shelf of the search: changing it, evaluating it, and entering the losses of the systems that wait on it."""

from __future__ import annotations

import math

from lorasp.model.backorders import fit
from lorasp.model.distributions import SIZE, TERMS, copy_row
from lorasp.model.fill_rates import chance_below, fill_rate_of, least_stock
from lorasp.model.formulas import cycle_stock, stock_cost
from lorasp.model.lru_loss import is_redundant, lru_loss
from lorasp.model.records import Record
from lorasp.model.shelf import (
    FITTED,
    Backorders,
    Pipeline,
    backorders_of,
    fill_backorders,
    fitted_variance,
    own_pipeline,
    with_batch,
    with_queue,
    with_source,
)
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import NARROW, State
from lorasp.runtime.jit import compiled_apart, compiled_in_place, compiled_inline

# An LRU's loss is continued in a straight line from this share of its units missing, where it would run to infinity.
# A group with that much loss counts as having no availability at all.
MOST_MISSING = 0.999
HOPELESS_LOSS = -math.log1p(-MOST_MISSING)
LONGEST_EXACT = 150.0  # A longer pipeline is fitted, as VARI-METRIC is then at its most accurate.


@compiled_in_place
def objective(s: State) -> float:
    return float(s.totals[0].cost + s.totals[0].equipment + s.totals[0].penalty)


@compiled_in_place
def touch(s: State, part: int, here: int) -> None:
    """Note a shelf in the journal and mark it as stale. Call this before changing it."""
    shelf, record, totals = s.shelves[part, here], s.parts[part], s.totals[0]
    if shelf.is_stale:
        return
    entry = min(totals.shelves_logged, len(s.shelf_journal) - 1)  # `has_room` keeps a move from getting that far.
    s.shelf_journal[entry] = shelf
    totals.shelves_logged, shelf.is_stale = entry + 1, True
    if totals.is_exact:
        copy_row(s.terms[part, here], s.term_journal[entry])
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
def spares_of(s: State, part: int) -> float:
    total = 0.0
    for here in range(len(s.places)):
        total += (s.shelves[part, here].stock + cycle_stock(s.shelves[part, here].batch)) * s.places[here].copies
    return total


@compiled_inline
def cost_of_change(s: State, part: int, here: int, change: float) -> float:
    if s.parts[part].owned == 0 or s.totals[0].is_priced:
        return float(change * s.shelves[part, here].holding)
    return _cost_beyond_owned(s, part, change * s.places[here].copies)


@compiled_in_place
def _cost_beyond_owned(s: State, part: int, more: float) -> float:
    record, before = s.parts[part], spares_of(s, part)
    after = before + more
    return stock_cost(record.holding, after, record.owned) - stock_cost(record.holding, before, record.owned)


@compiled_in_place
def change_stock(s: State, part: int, here: int, change: int) -> None:
    touch(s, part, here)
    s.totals[0].cost += cost_of_change(s, part, here, change)
    s.shelves[part, here].stock += change


@compiled_in_place
def set_loss(s: State, family: int, group: int, loss: float) -> None:
    if not s.totals[0].is_priced:
        record = s.groups[group]
        record.loss += loss - s.losses[family, group]
        record.availability = record.ceiling * math.exp(-record.loss) if record.loss < HOPELESS_LOSS else 0.0
    s.losses[family, group] = loss


@compiled_apart
def evaluate(s: State, part: int, here: int) -> bool:
    """Work out steps 5 to 7 for one shelf, and return whether the shelves that wait on it must follow.

    Priced, a last shelf takes its best stock. The loss is convex in the backorders, so its slope shows whether a step
    can pay; one that can is tried, and taken back if it does not. A lent shelf leaves stock and losses to its group.
    """
    shelf, traits, totals = s.shelves[part, here], s.traits[part], s.totals[0]
    pipeline = _pipeline(s, part, here)
    deviation = math.sqrt(fitted_variance(pipeline, traits, totals.is_poisson))
    stock = _starting_stock(s, part, here, pipeline, deviation)
    chooses, stride = totals.is_priced and shelf.is_last, 1 + int(deviation * MOVES.stride)
    step, before, is_first = 0, math.inf, True
    while True:
        short = backorders_of(pipeline, traits, stock, totals.is_poisson, s.room)
        totals.work += 1 + (stock >> 5) + 8 * (pipeline.steps != FITTED)  # In the time of a plain, short shelf.
        changed = shelf.is_rerouted or short.mean != shelf.backorders or short.variance != shelf.variance
        if totals.is_exact:
            _keep_terms(s, part, here, pipeline)
        if shelf.is_lent:
            _keep_fill_rates(s, part, here, pipeline, short, stock)
        if shelf.is_lent or not (changed or chooses or step):
            break
        value, slope = enter_losses(s, part, here, pipeline, stock, short.mean, shelf.demand, 0.0, is_first)
        if not chooses:
            break
        if value + stock * shelf.holding >= before:
            stock, chooses = stock - step, False
        elif step >= 0 and slope * short.tail > shelf.holding and not totals.must_stop:
            step, before = stride, value + stock * shelf.holding
        elif step <= 0 and stock > shelf.least_stock and slope * short.tail_before < shelf.holding:
            step, before = -min(stride, stock - shelf.least_stock), value + stock * shelf.holding
        else:
            break
        stock, is_first = stock + step * chooses, False
    if stock != shelf.stock:
        totals.cost += cost_of_change(s, part, here, stock - shelf.stock)
    shelf.is_held_up = stock == shelf.least_stock
    shelf.stock, shelf.mean, shelf.deviation = stock, pipeline.mean, deviation
    shelf.backorders, shelf.variance, shelf.tail = short.mean, short.variance, short.tail
    shelf.is_stale = shelf.is_rerouted = False
    return bool(changed)


@compiled_inline
def _pipeline(s: State, part: int, here: int) -> Pipeline:
    shelf, record = s.shelves[part, here], s.parts[part]
    is_whole = s.totals[0].is_exact and shelf.own + shelf.queued < LONGEST_EXACT
    pipeline = own_pipeline(s.traits[part], shelf.own, 0.0 if is_whole else FITTED, s.room)
    if shelf.queued > 0:
        pipeline = with_queue(pipeline, s.traits[part], shelf.queued, shelf.excess, s.room)
    source, there, requests, entry = part, s.places[here].parent, shelf.requests, record.children
    while True:  # The location above, and then each child part.
        if requests > 0:
            above, row = s.shelves[source, there], s.terms[source, there]
            share = requests / above.demand
            pipeline = with_source(pipeline, s.traits[source], share, above.backorders, above.variance, row, s.room)
        if entry == record.users:
            return with_batch(pipeline, shelf.batch, s.room)
        source, there, requests = s.components[s.lists[entry]].part, here, 0.0
        while entry < record.users and s.components[s.lists[entry]].part == source:
            requests += s.routes[s.lists[entry], here].removals
            entry += 1


@compiled_inline
def _starting_stock(s: State, part: int, here: int, pipeline: Pipeline, deviation: float) -> int:
    """Return the shelf's stock, adapted to a large change in its pipeline and to its least fill rate."""
    shelf = s.shelves[part, here]
    stock, is_unused = shelf.stock, pipeline.mean == 0 and not shelf.is_lent
    if s.totals[0].is_priced and shelf.is_free and (abs(pipeline.mean - shelf.mean) >= 1 or is_unused):
        stock = _with_same_safety(shelf, pipeline.mean, deviation)
    return _with_least_fill_rate(s, part, here, pipeline, deviation, stock) if shelf.least_fill_rate > 0 else stock


@compiled_in_place
def _with_least_fill_rate(s: State, part: int, here: int, pipeline: Pipeline, deviation: float, stock: int) -> int:
    """Raise a stock to the shelf's least fill rate. A stock that only that rate held up follows it down too."""
    shelf, totals, traits = s.shelves[part, here], s.totals[0], s.traits[part]
    follows = shelf.is_held_up and shelf.stock <= shelf.least_stock
    if not (shelf.is_least_known and pipeline.mean == shelf.mean and deviation == shelf.deviation):
        guess = shelf.least_stock or int(pipeline.mean + deviation + traits.variance_to_mean)
        shelf.least_stock = least_stock(pipeline, traits, shelf.least_fill_rate, guess, totals.is_poisson, s.room)
        shelf.is_least_known, totals.work = True, totals.work + 2 + (shelf.least_stock >> 3)
    return int(shelf.least_stock if follows else max(stock, shelf.least_stock))


@compiled_in_place
def _with_same_safety(shelf: Record, mean: float, deviation: float) -> int:
    """Return a stock with the same safety margin, for a pipeline that has grown or shrunk by whole units."""
    if shelf.mean <= 1:
        return int(mean + MOVES.first_safety * deviation + 0.5)
    safety = min(max((shelf.stock - shelf.mean) / shelf.deviation, MOVES.least_safety), MOVES.most_safety)
    return max(0, int(mean + safety * deviation + 0.5)) if shelf.stock else 0


@compiled_in_place
def _keep_fill_rates(s: State, part: int, here: int, pipeline: Pipeline, short: Backorders, stock: int) -> None:
    """Keep a lent shelf's own fill rate, and what a spare fewer and one more would add to it.

    Those two only guide the group's steps, so they are fitted and ignore lumps.
    """
    shelf, traits, is_poisson = s.shelves[part, here], s.traits[part], s.totals[0].is_poisson
    shelf.fill_rate = fill_rate_of(pipeline, traits, stock, short, is_poisson, s.room)
    variance = fitted_variance(pipeline, traits, is_poisson)
    at_stock, below = short.tail_before - short.tail, shelf.fill_rate
    if stock > 1:
        a, b, _ = fit(pipeline.mean, variance)
        below = chance_below(pipeline.mean, variance, a, b, stock - 1, at_stock)
    shelf.fill_steps[0], shelf.fill_steps[1] = -below, at_stock


@compiled_in_place
def _keep_terms(s: State, part: int, here: int, pipeline: Pipeline) -> None:
    row = s.terms[part, here]
    row[SIZE] = 0.0
    if pipeline.steps != FITTED and TERMS + s.room.backorders[SIZE] <= NARROW:
        copy_row(s.room.backorders, row)


@compiled_inline
def enter_losses(
    s: State,
    part: int,
    here: int,
    pipeline: Pipeline,
    stock: int,
    backorders: float,
    demand: float,
    loan_years: float,
    is_logged: bool,
) -> tuple[float, float]:
    """Set the losses of the LRUs that wait on a shelf. Returns their priced sum, and its slope in the backorders."""
    place, totals = s.places[here], s.totals[0]
    component, has_row, value, slope = s.parts[part].position, pipeline.steps != FITTED, 0.0, 0.0
    row = s.room.backorders
    while component >= 0:
        family = s.components[component].family
        for group in range(place.first_group, place.last_group if s.components[component].parent < 0 else 0):
            position, price = s.positions[family, group], s.groups[group].price
            if position.removals > 0 and demand > 0:
                if is_redundant(position):
                    if not has_row:
                        variance = fitted_variance(pipeline, s.traits[part], totals.is_poisson)
                        fill_backorders(s.room, pipeline.mean, variance, pipeline.batch, stock)
                    has_row, totals.work = True, totals.work + 4 + (int(s.room.backorders[SIZE]) >> 4)
                loss, rise = lru_loss(position, demand, backorders, loan_years, MOST_MISSING, row, s.room)
                if is_logged:
                    entry = min(totals.losses_logged, len(s.loss_journal) - 1)
                    s.loss_journal[entry, 0], s.loss_journal[entry, 1] = family, group
                    s.loss_journal[entry, 2], totals.losses_logged = s.losses[family, group], entry + 1
                totals.penalty += price * (loss - s.losses[family, group])
                set_loss(s, family, group, loss)
                value, slope = value + price * loss, slope + price * rise
        component = s.components[component].next
    return value, slope


@compiled_in_place
def switch_lending(s: State, part: int, above: int) -> None:
    """Have the group under this location lend the part if it does not, and the other way round."""
    here = s.places[above].first_member
    while here >= 0:
        touch(s, part, here)
        shelf = s.shelves[part, here]
        s.totals[0].cost -= shelf.loan_cost
        shelf.is_lent, shelf.is_rerouted, shelf.loan_cost, shelf.mean_worth = not shelf.is_lent, True, 0.0, 0.0
        here = s.places[here].next_member
