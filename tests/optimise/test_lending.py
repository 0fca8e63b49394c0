"""Lending groups in the local search, and in every question that a run can be asked."""

from dataclasses import replace

import numpy as np
import pytest

import lorasp
from benchmarks.lending import all_lending, lending_fleet
from benchmarks.mixed_cases import mixed_case
from lorasp import Case, Component, Location, Pin, Settings
from lorasp.model.checks import checked_model
from lorasp.optimise.first_plan import likely_actions
from lorasp.optimise.moves import disturbances
from lorasp.optimise.moves.decision_search import DecisionSearch
from lorasp.optimise.moves.journal import mark, roll_back
from lorasp.optimise.moves.params import MOVES, WALK
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.results.wording import lending_in_words
from tests import reference
from tests.optimise.small_programmes import cheapest, lending_programme

TINY = reference.case("lending-tiny")
UNIT = Component(id="unit", mtbf_hours=90_000, price=50_000, repair_cost=900, repair_days=40, purchase_days=200)


def sites(counts, target, unit=UNIT, **fields):
    site = Location(id="", parent="depot", systems=1, ship_days=30, lending_days=0.5, lending_cost=50)
    rows = [replace(site, id=f"site{n}", count=count, **fields) for n, count in enumerate(counts)]
    return Case(
        settings=Settings(target_availability=target), locations=[Location(id="depot"), *rows], components=[unit]
    )


def without_lending(case):
    return replace(case, locations=[replace(row, lending_days=None, lending_cost=None) for row in case.locations])


def assert_up_to_date(search):
    plan = search.solution()
    assert search.state.losses == pytest.approx(plan.losses, rel=1e-7, abs=1e-11)
    assert search.cost == pytest.approx(plan.cost.total, rel=1e-9)
    assert not plan.underfilled.any()


def test_the_tiny_reference_case_reaches_its_enumerated_cost_without_a_bound():
    result = lorasp.solve(TINY)

    assert result.cost.total == pytest.approx(reference.VERSION_3["lending-tiny"]["best_known"], rel=1e-9)
    assert (result.lower_bound, "lend" in result.no_bound_reason) == (None, True)
    assert result.without_lending.cost == pytest.approx(lorasp.solve(without_lending(TINY)).cost.total)


@pytest.mark.parametrize("subject", ["redundancy", "owned", "pins", "batches", "fill rates"])
@pytest.mark.usefixtures("short_walks")
def test_each_subject_with_lending_is_solved_to_its_enumerated_optimum(subject):
    case = lending_programme(subject, 1)

    result = lorasp.solve(case, no_compare=True)

    assert result.cost.total <= cheapest(case) * (1 + 1e-9)
    assert lorasp.evaluate(case, result).availability >= case.target


@pytest.mark.parametrize("counts", [(1, 1, 1, 1), (4, 1, 2), (1,) * (MOVES.many_dependants + 4)])
def test_one_site_holds_the_spare_for_all(counts):
    case = sites(counts, 1 - 0.005 / sum(counts), replace(UNIT, mtbf_hours=22_000 * sum(counts)))

    result = lorasp.solve(case, no_compare=True)

    assert [(spare.quantity * spare.copies, spare.location[:4]) for spare in result.evaluation.spares] == [(1, "site")]
    assert result.without_lending.cost > 2 * result.cost.total


def test_a_part_whose_loans_cost_more_than_they_save_is_not_lent():
    case = sites((1, 1, 1), 0.9995, lending_cost=10**7)

    result = lorasp.solve(case)

    assert result.not_lent == (("unit", "depot"),)
    assert result.cost.total == pytest.approx(lorasp.solve(without_lending(case)).cost.total)
    assert lending_in_words(result) == "No part is lent in this plan."


@pytest.mark.parametrize(("seed", "formula"), [(2001, "vari-metric"), (2010, "vari-metric"), (2007, "metric")])
def test_the_search_keeps_its_figures_as_a_fresh_evaluation_has_them(seed, formula):
    model, _ = checked_model(all_lending(mixed_case(seed)))
    search = PlanSearch(model, formula)
    search.load_unstocked(likely_actions(model))
    search.balance(0.9995, steps=3)
    DecisionSearch(search).sweep(1)
    search.tune_stock()
    search.track()
    assert search.solution().loans.lent.any()
    start, before = mark(search.state), search.solution()

    for _ in range(60):
        disturbances.disturb_stock(search.state, WALK._replace(lending_share=0.5))
        assert_up_to_date(search)

    assert (search.solution().not_lent != before.not_lent).any()
    roll_back(search.state, start)
    assert np.array_equal(search.solution().not_lent, before.not_lent)
    assert_up_to_date(search)


def test_a_large_group_passes_on_what_it_deferred():
    case = sites((1, 2) * MOVES.many_dependants, 0.99, replace(UNIT, mtbf_hours=9_000), move_cost=50)
    model, _ = checked_model(
        replace(case, locations=[replace(row, ship_days=n) for n, row in enumerate(case.locations)])
    )
    search = PlanSearch(model, "vari-metric")
    search.load_unstocked(np.array([[0] + [2] * (len(model.network) - 1)], dtype=np.int8))
    search.balance(0.99)
    decisions = DecisionSearch(search)
    decisions._moves["miss"][:, decisions.policies[:, 0] == 0] = np.inf  # Only moves at single sites are left.

    decisions.sweep(2)

    assert (search.solution().actions[0, 1:] == 0).any()
    assert_up_to_date(search)


@pytest.mark.usefixtures("short_walks")
def test_a_least_fill_rate_holds_for_the_group_that_a_site_without_spares_drains():
    case = sites((1, 6), 0.5, replace(UNIT, mtbf_hours=9_000, min_fill_rate=0.9))
    case = replace(case.with_target(0.99), pins=[Pin(component="unit", location="site1", quantity=0)])

    result = lorasp.solve(case)

    assert (result.without_lending, result.loans_per_year > 5) == (None, True)  # Only loans reach the target.
    assert [row.location for row in result.evaluation.underfilled] == ["site1"]


def test_a_lent_shelf_that_a_fresh_evaluation_finds_short_is_raised_by_its_fill_rate_with_loans():
    case = sites((1, 6), 0.5, replace(UNIT, mtbf_hours=9_000, min_fill_rate=0.9))
    pins = [Pin(component="unit", location=location, quantity=0) for location in ("depot", "site1")]
    model, _ = checked_model(replace(case, pins=pins))
    search = PlanSearch(model, "vari-metric")
    search.state.shelves["least_fill_rate"][0, 1] = 0.5  # As if its own figures were too hopeful, as under `exact`.
    search.load(likely_actions(model), np.zeros_like(model.fixed_stock))
    short = search.solution()
    assert short.loans.fill_rate[0, 1] < 0.9 < short.shelves.fill_rate[0, 1]  # Without loans it would have enough.

    plan = search.fit(0.5)

    assert plan is not None and plan.loans.fill_rate[0, 1] >= 0.9


@pytest.mark.parametrize("method", ["sequential", "iterative"])
def test_the_published_methods_stock_with_lending(method):
    result = lorasp.solve(TINY, method)

    assert result.loans_per_year > 0
    assert result.cost.total < result.without_lending.cost


@pytest.mark.parametrize(("seed", "is_warned"), [(5, True), (15, False)])
def test_a_plan_that_counts_on_lenders_never_running_out_gets_a_warning(seed, is_warned):
    """Simulated, the first has 28% more downtime than calculated, and the second 3%."""
    result = lorasp.solve(lending_fleet(seed), no_compare=True)

    assert any("empty the lenders' shelves" in warning for warning in result.warnings) == is_warned


def test_the_integrated_method_says_that_it_cannot_lend():
    with pytest.raises(lorasp.InputError, match="sites lend each other spares"):
        lorasp.solve(sites((3,), 0.99), "integrated")


@pytest.mark.parametrize("question", [{"budget": 49_622}, {"spares_budget": 69_300}])
def test_a_budget_buys_more_with_lending(question):
    result = lorasp.solve(TINY, **question)

    assert 1 - result.availability < 0.7 * (1 - result.without_lending.availability)
    assert lorasp.evaluate(TINY, result).availability == pytest.approx(result.availability)
    assert "Without lending the same budget buys" in lending_in_words(result)


@pytest.mark.parametrize("question", [{"confidence": 0.8}, {"evaluation": "exact"}, {"frontier": True}])
@pytest.mark.usefixtures("short_walks")
def test_what_is_not_lent_survives_each_later_step(question):
    case = replace(TINY, settings=replace(TINY.settings, mtbf_error_factor=1.5))

    result = lorasp.solve(case, **question)

    assert (result.not_lent, result.loans_per_year > 0) == ((("B", "depot"),), True)
    for point in result.frontier:
        assert lorasp.evaluate(case, point.plan).cost.total == pytest.approx(point.cost)
