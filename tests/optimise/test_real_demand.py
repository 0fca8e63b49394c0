"""Lumps, order quantities, criticality and least fill rates in every method and question."""

from dataclasses import replace

import pytest

import lorasp
from lorasp import Pin
from lorasp.results.evaluation import cash_for
from tests import reference
from tests.model.test_real_demand import stocked, store

pytestmark = pytest.mark.usefixtures("short_walks")

TINY = reference.case("demand-tiny")


def test_the_tiny_reference_case_reaches_its_enumerated_cost_and_claims_no_bound():
    result = lorasp.solve(TINY)

    assert result.cost.total == pytest.approx(reference.VERSION_3["demand-tiny"]["best_known"], rel=1e-9)
    assert result.lower_bound is None and "lumpy demand" in result.no_bound_reason


@pytest.mark.parametrize(
    "options",
    [{"method": "sequential"}, {"method": "iterative"}, {"evaluation": "exact"}, {"budget": 6e4}, {"frontier": True}],
)
def test_every_plan_has_its_least_fill_rates(options):
    result = lorasp.solve(TINY, **options)

    for plan in (result.plan, *(point.plan for point in result.frontier)):
        assert not lorasp.evaluate(TINY, plan, result.evaluation.formula).underfilled


def test_a_method_that_cannot_honour_them_says_so():
    assert "ignores order quantities" in lorasp.solve(TINY, "lora").warnings[0]
    with pytest.raises(lorasp.InputError, match="lumpy demand"):
        lorasp.solve(TINY, "integrated")


@pytest.mark.parametrize(("mean", "ratio", "batch"), [(2.0, 1, 1), (5.0, 20, 8), (40_000.0, 300_000, 1)])
def test_a_part_that_stops_nothing_gets_the_least_stock_with_its_fill_rate(mean, ratio, batch):
    case = store(mean, variance_to_mean=ratio, order_quantity=batch, criticality=0, min_fill_rate=0.95)

    stock = lorasp.solve(replace(case, pins=[Pin(component="A", location="store", action="discard")])).stock[0].quantity

    assert stocked(case, stock - 1).spares[0].fill_rate < 0.95 <= stocked(case, stock).spares[0].fill_rate


def test_a_pinned_level_goes_before_a_least_fill_rate_with_a_warning():
    result = lorasp.solve(replace(TINY, pins=[Pin(component="B", location="yard", quantity=0)]))

    assert [(row.part, row.location) for row in result.evaluation.underfilled] == [("B", "yard")]
    assert any("'B' is not met at 1 location, where the level is pinned" in line for line in result.warnings)


@pytest.mark.parametrize("budget", [27_000, 112_000, 140_000])
def test_a_spares_budget_holds_for_whole_orders(budget):
    case = replace(TINY, components=[replace(TINY.components[0], order_quantity=4), TINY.components[1]])

    purchases = lorasp.solve(case, spares_budget=budget).evaluation.purchases

    assert cash_for(purchases) <= budget
    assert {row.part: row.buy for row in purchases}.get("A", 0) == 4 * (budget > 100_000)


def test_a_spares_budget_buys_nothing_where_nothing_stops_a_system():
    assert not lorasp.solve(store(2.0, criticality=0), spares_budget=1_000).stock


def test_lumps_that_queue_get_a_warning():
    case = reference.case("testers-tiny")
    rows = [row if row.parent else replace(row, variance_to_mean=30) for row in case.components]
    lumpy = replace(case, components=rows)

    assert "queue for a resource" in lorasp.evaluate(lumpy, reference.plan("testers-tiny")).notes[0]


def test_the_least_cash_avoids_a_large_order_for_one_spare():
    case = store(0.2)
    single = replace(case.components[0], id="B", price=30, discard_cost=10)
    boxed = replace(case.components[0], order_quantity=50, repair_cost=1, repair_days=365)
    pins = [Pin(component=name, location="store", action=to) for name, to in (("A", "repair"), ("B", "discard"))]
    case = replace(case, components=[boxed, single], pins=pins)

    result = lorasp.solve(case, spares_budget=30, target=0.76)

    assert [(row.component, row.quantity) for row in result.stock] == [("B", 1)]


def test_a_spares_budget_stocks_all_the_units_of_an_order():
    case = store(3.0, order_quantity=10, repair_cost=1, repair_days=365, criticality=0.1)
    case = replace(case, pins=[Pin(component="A", location="store", action="repair")])

    assert lorasp.solve(case, spares_budget=190).evaluation.purchases[0][1:4] == (10, 0, 10)
