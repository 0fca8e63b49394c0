from dataclasses import replace

import numpy as np
import pytest

from benchmarks import realistic
from lorasp import Case, Component, Location, Need, Resource
from lorasp.model.checks import checked_model
from lorasp.model.plans import solution_of_plan
from lorasp.optimise.first_plan import likely_actions
from lorasp.optimise.local_search.column_choice import best_columns
from lorasp.optimise.local_search.improver import completed
from lorasp.optimise.moves.decision_search import DecisionSearch
from lorasp.optimise.moves.plan_search import PlanSearch
from tests import reference


def balanced(case, formula="vari-metric", plan=None, target=0.9):
    model, _ = checked_model(case)
    search = PlanSearch(model, formula)
    actions = completed(solution_of_plan(case, model, plan)[0]) if plan else likely_actions(model)
    search.load(actions, 0 * model.fixed_stock)
    search.balance(target)
    return search


def assert_equals_a_fresh_evaluation(search, rel=1e-9):
    search.track()
    fresh = search.solution()
    assert search.cost == pytest.approx(fresh.cost.total, rel=1e-9)
    assert search.state.losses.sum(axis=0) == pytest.approx(fresh.losses.sum(axis=0), rel=rel)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("uneven-fleet", "metric"),
        ("common-parts", "vari-metric"),
        ("programme", "vari-metric"),
        ("testers", "vari-metric"),
    ],
)
def test_figures_kept_up_move_by_move_equal_a_fresh_evaluation(name, formula):
    search = balanced(reference.case(name), formula, reference.plan(name))
    before, decisions = search.solution().actions, DecisionSearch(search)

    decisions.sweep(1)
    decisions.move_installations()
    search.tune_testers()

    assert (search.solution().actions != before).sum() > 10
    assert_equals_a_fresh_evaluation(search, 1e-7)


def test_whole_distributions_are_kept_up_too():
    search = balanced(reference.case("programme-tiny"), "exact", target=0.97)

    DecisionSearch(search).sweep(1)

    assert_equals_a_fresh_evaluation(search, 1e-7)


def test_what_a_depot_of_many_sites_defers_is_passed_on_before_a_move_is_kept():
    search = balanced(realistic.fleet(8, 40, common_parts=False))
    before = search.objective

    DecisionSearch(search).sweep(2)

    assert search.state.shelves["slope"].any() and not search.state.shelves["deferred"].any()
    assert search.objective < before
    assert_equals_a_fresh_evaluation(search)


@pytest.mark.parametrize(("price", "stands"), [(2_500, True), (3_500, False)])
def test_a_resource_that_no_user_pays_for_alone_stands_if_they_do_together(price, stands):
    # Each of three LRUs fails once a year, and saves 1,000 by being repaired.
    lru = Component(mtbf_hours=8760, price=1, discard_cost=1_100, repair_cost=100, repair_days=1, purchase_days=1)
    case = Case(
        locations=[Location(id="site", systems=1)],
        components=[replace(lru, id=name) for name in "abc"],
        resources=[Resource(id="bench", cost_per_year=price)],
        needs=[Need(component=name, resource="bench") for name in "abc"],
    )
    search = balanced(case)
    search.load(np.full((3, 1), int(stands), dtype=np.int8), np.zeros((3, 1), dtype=int))  # The wrong way round.
    search.set_prices()
    decisions = DecisionSearch(search)

    decisions.sweep(1)

    assert decisions.move_installations()
    assert search.solution().installed.all() == stands


def test_a_choice_keeps_a_sites_minimum_although_the_fleet_would_allow_more():
    case = reference.case("uneven-tiny")
    search = balanced(
        replace(case, locations=[replace(p, min_availability=0.9) if p.systems else p for p in case.locations])
    )
    search.fit(0.9)
    search.prices.hold_to(0.1)
    # The first cluster can save 5 at the first site's expense, or 1 at nobody's.
    cost, loss = np.array([0.0, -5.0, -1.0]), np.array([[0.0, 0.0], [0.5, 0.0], [0.0, 0.0]])

    assert best_columns(search, np.zeros(3, dtype=int), cost * 1e3, loss).tolist() == [2]
