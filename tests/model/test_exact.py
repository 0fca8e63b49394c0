import json

import numpy as np
import pytest
from scipy import stats

import lorasp
from lorasp.case.plan import Decision, Plan, Stock
from lorasp.case.tables import Case, Component, Location
from lorasp.model import pipelines
from lorasp.model.evaluation import evaluate_plan
from tests import reference

AXSATER = json.loads((reference.CASES / "axsater-exact.json").read_text())["rows"]


def backorders(demand, bases, depot_stock, base_stock):
    """Over all bases, with a year to repair at the depot and a year to ship."""
    case = Case(
        locations=(
            Location(id="depot"),
            Location(id="base", parent="depot", count=bases, systems=1, ship_days=365, return_days=0),
        ),
        components=(
            Component(id="x", mtbf_hours=8760 / demand, price=1, repair_cost=0, repair_days=365, purchase_days=1),
        ),
    )
    plan = Plan(
        decisions=(Decision("x", "base", "move"), Decision("x", "depot", "repair")),
        stock=(Stock("x", "depot", depot_stock), Stock("x", "base", base_stock)),
    )
    return evaluate_plan(case, plan, "exact").backorders


@pytest.mark.parametrize("row", AXSATER)
def test_axsaters_costs_match_to_the_printed_digits(row):
    demand, bases = row["demand_per_base"], row["bases"]
    short = backorders(demand, bases, row["depot_stock"], row["base_stock"])
    on_hand = row["depot_stock"] + bases * row["base_stock"] - 2 * demand * bases + short
    assert round(on_hand + row["backorder_cost"] * short, 2) == row["published_cost"]


def test_the_busy_plan_falls_short_of_its_95_percent():
    assert round(evaluate_plan(reference.case("busy"), reference.plan("busy"), "exact").availability, 4) == 0.9489


@pytest.mark.parametrize(("depot_stock", "base_stock"), [(0, 2050), (1500, 1500), (2990, 1030), (9000, 1100)])
def test_pipelines_in_the_thousands_match_a_direct_summation(depot_stock, base_stock):
    counts = np.arange(4000)
    at_depot = counts[2500:3500]
    splits = stats.binom.pmf(counts[:1500, None], np.maximum(at_depot - depot_stock, 0), 1 / 3)
    pipeline = np.convolve(splits @ stats.poisson.pmf(at_depot, 3000), stats.poisson.pmf(counts, 1000))[:4000]
    expected = 3 * pipeline @ np.maximum(counts - base_stock, 0)
    assert backorders(1000, 3, depot_stock, base_stock) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", ["uneven-fleet", "common-parts"])
def test_without_spares_every_pipeline_is_poisson(name):
    case, plan = reference.case(name), Plan(decisions=reference.plan(name).decisions)
    expected = evaluate_plan(case, plan, "metric").backorders
    assert evaluate_plan(case, plan, "exact").backorders == pytest.approx(expected, rel=1e-10)


def test_too_much_work_is_refused_with_a_remedy(monkeypatch):
    monkeypatch.setattr(pipelines, "MOST_STEPS", 1e4)
    with pytest.raises(lorasp.InputError, match="Use vari-metric"):
        backorders(1000, 3, 0, 0)
