"""Each move of the local search, made by itself on a case that is small enough to reason about."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from lorasp import Case, Component, Location, Need, Pin, Resource
from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.model.checks import checked_model
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.archive import EliteArchive
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.local_search.walker import Walker
from lorasp.optimise.moves import disturbances, marginal_moves, stock_moves
from lorasp.optimise.moves.decision_moves import (
    ALONE,
    EVERYWHERE,
    REPAIR_SENDING,
    REPAIR_TOGETHER,
    apply_policy,
    choose_again,
)
from lorasp.optimise.moves.decision_search import DecisionSearch
from lorasp.optimise.moves.journal import mark, roll_back
from lorasp.optimise.moves.params import WALK
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.optimise.run import Clock, Run
from lorasp.results.request import Request
from lorasp.runtime.running import never

UNIT = Component(id="unit", mtbf_hours=1_500, price=9_000, repair_cost=900, repair_days=20, purchase_days=120)
CARD = replace(UNIT, id="card", parent="unit", mtbf_hours=3_000, price=800, repair_cost=80)
OTHER = replace(UNIT, id="other", mtbf_hours=4_000, price=2_000, repair_cost=300)
SITE = Location(id="near", parent="depot", systems=3, ship_days=4)
PLACES = (Location(id="depot"), SITE, replace(SITE, id="far", systems=2, ship_days=12))
AT_DEPOT, AT_SITES = [REPAIR, MOVE, MOVE], [REPAIR] * 3
BENCH = Resource(id="bench", cost_per_year=1_000)


def search_of(components, actions, stock=0, *, target=0.9, **tables):
    """Priced for the target if there is one, and otherwise tracking."""
    model, _ = checked_model(Case(locations=tables.pop("locations", PLACES), components=components, **tables))
    search = PlanSearch(model, "vari-metric")
    search.load(np.array(actions, dtype=np.int8), stock + 0 * model.fixed_stock)
    search.totals["random"] = 1
    if target:
        search.balance(target)
        search.set_prices()
    return search


def stocks(search, most=6):
    """Every plan with the search's decisions, and up to so many spares on each shelf."""
    plan = search.solution()
    levels = product(range(most + 1), repeat=plan.stock.size)
    return [Solution(plan.model, plan.actions, np.reshape(each, plan.stock.shape), plan.formula) for each in levels]


def priced(search, plan):
    return plan.cost.total + plan.losses.sum(axis=0) @ search.state.groups["price"]


def actions_of(search):
    return search.state.routes["action"].tolist()


@pytest.mark.parametrize("start", [0, 6])
def test_tuning_a_depot_ends_at_the_best_of_all_stock_levels(start):
    search = search_of([UNIT], [AT_DEPOT])
    search.load(search.solution().actions, np.array([[start, 0, 0]]))
    search.set_prices()

    assert stock_moves.tune_shelf(search.state, 0, 0)

    assert search.objective == pytest.approx(min(priced(search, plan) for plan in stocks(search)))


def test_owned_spares_get_the_shadow_price_at_which_they_are_all_placed():
    search = search_of([replace(UNIT, owned=8)], [AT_DEPOT])
    search.state.shelves["holding"] = search.state.parts["holding"][0]
    search.set_prices()
    search.state.parts["owned"], wanted = 0, 8
    search.tune_stock()
    assert search.solution().stock.sum() < wanted - 2
    search.state.parts["owned"] = wanted

    stock_moves.price_owned(search.state, 0)

    assert abs(search.solution().stock.sum() - wanted) <= 1
    assert search.state.shelves["holding"].max() < search.state.parts["holding"][0]


@pytest.mark.parametrize(
    ("top", "depth", "action", "expected"),
    [
        (0, 1, REPAIR, [AT_SITES, [DISCARD] * 3]),
        (0, 0, DISCARD, [[DISCARD, MOVE, MOVE], [DISCARD] * 3]),
        (2, ALONE, DISCARD, [[REPAIR, MOVE, DISCARD], [DISCARD] * 3]),
        (0, EVERYWHERE, DISCARD, [[DISCARD] * 3, [DISCARD] * 3]),
        (1, ALONE, REPAIR_SENDING, [[REPAIR, REPAIR, MOVE], [DISCARD, MOVE, DISCARD]]),
    ],
)
def test_a_policy_sets_the_actions_and_is_undone_without_trace(top, depth, action, expected):
    search = search_of([UNIT, CARD], [AT_DEPOT, [DISCARD] * 3], 5, target=None)
    before, start = (actions_of(search), search.cost, search.state.losses.tolist()), mark(search.state)

    assert apply_policy(search.state, 0, top, depth, action)
    settle(search.state)

    assert actions_of(search) == expected
    assert search.cost == pytest.approx(search.solution().cost.total)
    assert search.state.losses == pytest.approx(search.solution().losses)
    roll_back(search.state, start)
    assert (actions_of(search), search.cost, search.state.losses.tolist()) == before


def test_an_assembly_takes_along_the_child_that_is_repaired_beside_it():
    search = search_of([UNIT, CARD], [AT_DEPOT, AT_DEPOT], target=None)

    assert apply_policy(search.state, 0, 0, 1, REPAIR_TOGETHER)

    assert actions_of(search) == [AT_SITES, AT_SITES]


def test_a_policy_that_no_unit_would_notice_is_no_move():
    search = search_of([UNIT], [AT_SITES], target=None)

    assert not apply_policy(search.state, 0, 0, ALONE, DISCARD)
    assert actions_of(search) == [AT_SITES]


@pytest.mark.parametrize(("repair_cost", "action"), [(80, REPAIR), (5_000, DISCARD)])
def test_a_child_chooses_its_cheapest_action_again(repair_cost, action):
    search = search_of([UNIT, replace(CARD, repair_cost=repair_cost)], [AT_DEPOT, [1 - action, MOVE, MOVE]])

    choose_again(search.state, 1, 0, 0)

    assert actions_of(search)[1][0] == action


def test_a_dear_bench_at_each_site_is_moved_to_the_depot():
    needs = [Need(component=name, resource="bench") for name in ("unit", "other")]
    bench = replace(BENCH, cost_per_year=30_000)
    search = search_of([UNIT, OTHER], [AT_SITES, AT_SITES], resources=[bench], needs=needs)

    assert DecisionSearch(search).relocate()

    assert search.solution().installed.tolist() == [[True, False, False]]


def test_a_small_and_far_site_is_left_without_spares_if_the_fleet_can_make_up_for_it():
    units = [replace(UNIT, id=name) for name in "abcd"]
    places = (PLACES[0], replace(SITE, systems=12), replace(SITE, id="far", systems=1, ship_days=200))
    pins = [Pin(component=unit.id, location=site, action="move") for unit in units for site in ("near", "far")]
    model, _ = checked_model(Case(locations=places, components=units, pins=pins))
    run = Run(model=model, request=Request(), target=0.9, stop=Clock(never, None), listener=None)
    (improver := Improver(model, "vari-metric", never)).start(run)
    improver.descend(run)
    with improver.search.tentatively():
        before = improver.search.fit(0.9)
    assert before.stock[:, 2].all()

    improver.give_up_sites(run)

    after = improver.search.fit(0.9)
    assert not after.stock[:, 2].any() and after.cost.total < 0.95 * before.cost.total


def queued(price):
    bench = replace(BENCH, cost_per_year=price, hours_per_year=1_000)
    return search_of([UNIT], [AT_DEPOT], resources=[bench], needs=[Need(component="unit", resource="bench", hours=28)])


@pytest.mark.parametrize(("price", "units"), [(1_000, 2), (100_000, 1)])
def test_a_further_tester_is_added_if_it_costs_less_than_its_queue(price, units):
    search = queued(price)

    search.tune_testers()

    assert search.solution().testers.units[0, 0] == units


def test_spares_are_added_until_the_target_is_met_and_taken_while_it_holds():
    search = search_of([UNIT, OTHER], [AT_DEPOT, AT_DEPOT])
    for direction, stock in ((1, 0), (-1, 5)):
        search.load(search.solution().actions, np.full((2, 3), stock))

        marginal_moves.adjust_stock(search.state, search.prices.targets, direction, -1, True)

        plan = search.solution()
        assert plan.meets(0.9) and plan.availability < 0.95
    for shelf in np.flatnonzero(plan.stock):
        assert not replace(plan, stock=plan.stock - (np.arange(6) == shelf).reshape(2, 3)).meets(0.9)


def outcomes(search, disturb, figure):
    """What many disturbances of one plan lead to."""
    found = set()
    search.track()
    for _ in range(300):
        with search.tentatively():
            disturb(search.state)
            found.add(tuple(np.ravel(figure(search)).tolist()))
            random = search.totals["random"]
        search.totals["random"] = random
    return found


def test_stock_is_disturbed_by_adding_taking_or_moving_one_spare():
    search = search_of([UNIT], [AT_DEPOT], 1, target=None)

    found = outcomes(search, lambda s: disturbances.disturb_stock(s, WALK), lambda s: s.state.shelves["stock"] - 1)

    assert {tuple(sorted(change)) for change in found} == {(0, 0, 1), (-1, 0, 0), (-1, 0, 1)} and len(found) == 12


def test_a_location_is_emptied_or_filled_as_a_whole():
    search = search_of([UNIT, OTHER], [AT_DEPOT, AT_DEPOT], 1, target=None)

    found = outcomes(search, disturbances.disturb_location, lambda s: s.state.shelves["stock"])

    assert {(0, 1, 1) * 2, (1, 0, 1) * 2, (1, 1, 0) * 2, (2, 1, 1) * 2} <= found
    assert all((np.reshape(stock, (2, 3)) != 1).any(axis=0).sum() <= 1 for stock in found)


def test_testers_are_disturbed_by_one_but_never_under_the_fewest():
    search = queued(1_000)

    def disturbed():
        disturb = disturbances.disturb_testers
        return outcomes(search, lambda s: disturb(s, WALK), lambda s: s.state.installations["extra_units"])

    assert disturbed() == {(1, 0, 0)}
    search.state.installations["extra_units"][0, 0] = 1
    assert disturbed() == {(0, 0, 0), (2, 0, 0)}


def test_a_disturbance_of_decisions_moves_one_component_or_all_users_of_a_resource():
    needs = [Need(component=name, resource="bench") for name in ("unit", "other")]
    search = search_of([UNIT, OTHER], [AT_DEPOT, AT_DEPOT], resources=[BENCH], needs=needs)
    memory = DecisionSearch(search).memory()

    found = outcomes(search, lambda s: disturbances.disturb_decisions(s, memory, WALK), actions_of)

    assert {(*AT_SITES, *AT_DEPOT), (*AT_DEPOT, *AT_SITES), (*AT_SITES, *AT_SITES)} <= found


def test_a_walk_finds_the_cheapest_stock_of_all_from_a_dear_plan():
    search = search_of([UNIT, OTHER], [AT_DEPOT[:2], AT_DEPOT[:2]], locations=PLACES[:2])
    least = min(plan.cost.total for plan in stocks(search, 4) if plan.meets(0.9))
    search.load(search.solution().actions, np.array([[0, 4], [4, 4]]))
    assert search.solution().meets(0.9)

    found = Walker(search, DecisionSearch(search).memory).walk(20_000, deciding=False)

    assert [plan.cost.total for plan in found] == pytest.approx([least, least]) and found[0].meets(0.9)


def test_a_mix_takes_each_family_from_another_plan():
    search = search_of([UNIT, OTHER], [AT_DEPOT, AT_DEPOT])
    archive, actions = EliteArchive(search), search.solution().actions
    for stock in ([[2, 1, 1], [9, 9, 9]], [[9, 9, 9], [1, 1, 1]]):
        search.load(actions, np.array(stock))
        archive.add()
    search.prices.hold_to(0.8)

    assert archive.load_best_mix()

    assert search.solution().stock.tolist() == [[2, 1, 1], [1, 1, 1]]


def test_a_mix_can_use_the_moves_that_a_sweep_did_not_make_and_other_installations():
    needs = [Need(component=name, resource="bench") for name in ("unit", "other")]
    bench = replace(BENCH, cost_per_year=14_000)
    search = search_of([UNIT, OTHER], [AT_SITES, AT_SITES], resources=[bench], needs=needs)
    archive = EliteArchive(search)
    DecisionSearch(search, archive.extend).sweep(1)
    before = search.fit(0.9)
    assert before.installed.tolist() == [[False, True, True]]

    assert archive.load_best_mix(archive.other_installations()[0])

    after = search.fit(0.9)
    assert after.installed.tolist() == [[True, False, False]] and after.cost.total < before.cost.total


def test_a_walk_swaps_two_users_of_a_tester_that_has_room_for_one():
    """The first saves more by being repaired, but neither can change by itself without a loss."""
    lru = replace(UNIT, mtbf_hours=876, price=1, repair_cost=100)
    search = search_of(
        [replace(lru, discard_cost=600), replace(lru, id="other", discard_cost=300)],
        [[DISCARD], [REPAIR]],
        locations=[Location(id="shop", systems=1)],
        resources=[replace(BENCH, hours_per_year=1_000)],
        needs=[Need(component=name, resource="bench", hours=50) for name in ("unit", "other")],
        pins=[Pin(location="shop", resource="bench", quantity=1)],
    )
    decisions = DecisionSearch(search)
    decisions.sweep(1)
    assert search.fit(0.9).actions.tolist() == [[DISCARD], [REPAIR]]

    found = Walker(search, decisions.memory).walk(20_000, deciding=True)

    assert [plan.actions.tolist() for plan in found] == [[[REPAIR], [DISCARD]]] * 2


def test_the_columns_one_step_away_let_a_mix_exchange_a_dear_spare_for_a_cheap_one():
    search = search_of([UNIT, replace(UNIT, id="cheap", price=900)], [AT_DEPOT, AT_DEPOT])
    search.load(search.solution().actions, np.array([[3, 1, 1], [2, 1, 1]]))
    before, archive = search.solution(), EliteArchive(search)
    search.prices.hold_to(before.availability - 1e-4)

    archive.add_neighbours(np.zeros((0, 2), dtype=np.int64))

    assert archive.load_best_mix()
    assert (search.solution().stock - before.stock).sum(axis=1).tolist() == [-1, 1]
