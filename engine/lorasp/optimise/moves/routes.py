"""Bringing the flows and the installations up to date after a decision changes: steps 1 to 4, route by route."""

from __future__ import annotations

from lorasp.model.flows import route_flows
from lorasp.model.formulas import cycle_stock, fewest_units, in_queue, queue_wait
from lorasp.model.records import Record
from lorasp.optimise.moves.params import MOVES
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import cost_of_change, touch
from lorasp.runtime.jit import compiled_apart, compiled_in_place

NO_LOAD = 1e-12  # What rounding leaves of a load whose jobs have all gone.


@compiled_in_place
def log_route(s: State, component: int, here: int) -> None:
    """Note a route in the journal. Call this before changing it."""
    entry = min(s.totals[0].routes_logged, len(s.route_journal) - 1)
    s.route_journal[entry] = s.routes[component, here]
    s.totals[0].routes_logged = entry + 1


@compiled_apart
def reroute(s: State, first: int, top: int, is_all: bool) -> None:
    """Update the flows of a component and its descendants, after its decisions at or under `top` have changed.

    Only the routes under `top` and on the way up from it can differ. Each is worked out from those right under it,
    and not by differences, so that no rounding builds up. The shelves are left stale.
    """
    for component in range(first, s.components[first].end):
        record = s.components[component]
        record.repairs_changed = False
        follows = is_all or component == first or s.components[record.parent].repairs_changed
        here = s.places[top].end - 1 if follows else -1
        while here >= 0:
            now, place = s.routes[component, here], s.places[here]
            removals = now.removals
            if record.parent >= 0 and not place.outsourced:
                removals = s.routes[record.parent, here].repaired * record.share
            failed, wanted, own, below = removals, 0.0, 0.0, here + 1
            while below < place.end:
                sent, count = s.routes[component, below], s.places[below].count
                failed, wanted = failed + count * sent.moved, wanted + count * sent.ordered
                own += count * sent.moved * s.places[below].return_years
                below = s.places[below].end
            repaired, scrapped, moved, ordered, bought, demand, under_way, variable = route_flows(
                now.action,
                failed,
                wanted,
                place.buys,
                (now.repaired_share, now.scrapped_share, now.moved_share),
                (now.repair_years, now.purchase_years, now.ship_years),
                (now.repair_cost, now.discard_cost, now.move_cost),
            )
            own += under_way
            same = removals == now.removals and repaired == now.repaired and moved == now.moved
            if not (same and failed == now.failed and own == now.own and demand == now.demand):
                log_route(s, component, here)
                record.repairs_changed |= repaired != now.repaired
                use_resources(s, component, here, (repaired > 0) + 2 * (scrapped > 0) + 4 * (moved > 0), repaired)
                s.totals[0].cost += (variable - now.variable) * place.copies
                now.removals, now.failed, now.moved, now.ordered = removals, failed, moved, ordered
                now.bought, now.demand, now.own, now.variable = bought, demand, own, variable
                gather(s, record.part, here)
            here = here - 1 if here > top else place.parent


@compiled_in_place
def gather(s: State, part: int, here: int) -> None:
    """Sum a part's flows over its positions, with the units in its queues."""
    touch(s, part, here)
    shelf, record = s.shelves[part, here], s.parts[part]
    shelf.own = shelf.queued = shelf.excess = shelf.demand = shelf.requests = jobs = bought = 0.0
    shelf.is_rerouted, component = True, record.position
    while component >= 0:
        now = s.routes[component, here]
        shelf.own, shelf.demand = shelf.own + now.own, shelf.demand + now.demand
        shelf.requests, bought = shelf.requests + (now.moved + now.ordered), bought + now.bought
        component = s.components[component].next
    if (batch := s.traits[part].order_quantity if bought > 0 else 1) != shelf.batch:
        s.totals[0].cost += cost_of_change(s, part, here, cycle_stock(batch) - cycle_stock(shelf.batch))
        shelf.batch, shelf.is_least_known = batch, False
    for entry in range(record.queues, record.lists_end):
        need = s.needs[s.lists[entry]]
        jobs += s.routes[need.component, here].repaired
        if entry + 1 == record.lists_end or s.needs[s.lists[entry + 1]].resource != need.resource:
            installation = s.installations[need.resource, here]
            mean, excess = in_queue(jobs, installation.wait, installation.wait_variance)
            shelf.queued, shelf.excess, jobs = shelf.queued + mean, shelf.excess + excess, 0.0


@compiled_in_place
def use_resources(s: State, component: int, here: int, outcomes: int, repaired: float) -> None:
    """Set a route's `outcomes` and `repaired`, and update the users and loads of its installations."""
    now, record, totals = s.routes[component, here], s.components[component], s.totals[0]
    for number in range(record.first_need, record.first_need if s.places[here].outsourced else record.last_need):
        need = s.needs[number]
        installation = s.installations[need.resource, here]
        users = installation.users + (outcomes >> need.action & 1) - (now.outcomes >> need.action & 1)
        totals.equipment += installation.first_cost * ((users > 0) - (installation.users > 0))
        totals.equipment += installation.surcharge * (users - installation.users)
        installation.users = users
        if need.job_years > 0:
            jobs = repaired - now.repaired
            installation.load += jobs * need.job_years
            installation.load_years += jobs * need.job_years * need.job_years
            installation.waiting_cost += (
                jobs * MOVES.spares_per_unit * s.parts[record.part].holding * s.places[here].copies
            )
            price_units(installation, totals)
    now.outcomes, now.repaired = outcomes, repaired


@compiled_in_place
def units_of(installation: Record) -> int:
    if installation.pinned_units:
        return int(installation.pinned_units)
    wanted = fewest_units(installation.load, installation.max_utilisation) + installation.extra_units
    return int(min(wanted, installation.most_units))


@compiled_in_place
def price_units(installation: Record, totals: Record) -> None:
    """Enter the cost of the units beyond the first.

    Priced, the shelves keep the wait that they were evaluated with, so that clusters stay independent. What a change
    of load does to the wait is then estimated here, at the best number of units.
    """
    load, cap, cost = installation.load, installation.max_utilisation, 0.0
    if load > NO_LOAD:
        fewest, pinned, most = fewest_units(load, cap), installation.pinned_units, installation.most_units
        if fewest > most:
            cost = totals.overload_cost * (1 + load - cap * most)
        elif not totals.is_priced:
            cost = 0.0 if pinned else installation.unit_cost * (units_of(installation) - 1)
        elif totals.is_smooth and not pinned and fewest < most:
            cost = installation.unit_cost * max(0.0, load / cap - 0.5)  # Rounding up adds half a unit on average.
        else:
            units, cost = max(fewest, pinned), totals.overload_cost
            while True:
                longer = queue_wait(load, installation.load_years, units)[0] - installation.wait
                value = installation.waiting_cost * longer + (0.0 if pinned else installation.unit_cost * (units - 1))
                if value >= cost - totals.tolerance:
                    break
                units, cost = min(units + 1, most), value
    totals.cost += cost - installation.further_cost
    installation.further_cost = cost


@compiled_in_place
def update_queue(s: State, resource: int, here: int) -> None:
    """Let the wait follow the load and the units. The users' shelves are left stale."""
    installation = s.installations[resource, here]
    price_units(installation, s.totals[0])
    wait = variance = 0.0
    if installation.load > NO_LOAD:  # Units that are too few cost dearly, and wait as if they were enough.
        units = max(units_of(installation), fewest_units(installation.load, installation.max_utilisation))
        wait, variance = queue_wait(installation.load, installation.load_years, units)
    if abs(wait - installation.wait) > 1e-12 * wait:
        installation.wait, installation.wait_variance = wait, variance
        for need in s.needs:
            if need.resource == resource and need.job_years > 0 and s.routes[need.component, here].repaired > 0:
                gather(s, s.components[need.component].part, here)
