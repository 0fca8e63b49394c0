"""Lumps, order quantities, criticality and least fill rates in the evaluation."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import lorasp
from lorasp import Case, Component, Decision, Location, Plan, Settings, Stock
from lorasp.model.backorders import batch_shortfall, shortfall
from lorasp.model.compiler import build_model
from lorasp.results.provisioning import purchases_table
from tests import reference

AXSATER = json.loads((reference.CASES.parent / "version-3" / "axsater-batches.json").read_text())["rows"]


def store(mean, **fields):
    """One part that is discarded and bought, with this mean pipeline."""
    part = Component(id="A", mtbf_hours=8760 / mean, price=10, repair_cost=99, repair_days=1, purchase_days=365)
    return Case(locations=[Location(id="store", systems=1)], components=[replace(part, **fields)])


def stocked(case, stock, formula="vari-metric"):
    plan = Plan(decisions=(Decision("A", "store", "discard"),), stock=(Stock("A", "store", stock),))
    return lorasp.evaluate(case, plan, formula)


def pipeline(mean, ratio):
    return stats.nbinom(mean / (ratio - 1), 1 / ratio) if ratio > 1 else stats.poisson(mean)


@pytest.mark.parametrize("name", ["demand", "demand-tiny"])
def test_a_reference_plan_has_its_expected_figures(name):
    reference.assert_version_3_figures(name)


@pytest.mark.parametrize(
    ("mean", "ratio", "stock", "batch"),
    [
        *[(3.0, 1, 2, 12), (0.01, 1, 0, 500), (900.0, 1, 850, 40), (2.0, 4, 5, 1), (2.0, 4, 0, 7), (40.0, 30, 300, 1)],
        *[(0.5, 900, 3, 1), (5e3, 3, 4900, 250), (1e3, 30, 200, 2), (2e3, 2.5, 2600, 1), (3e4, 1e5, 500_000, 3)],
    ],
)
def test_backorders_and_fill_rate_are_those_of_the_distributions_summed(mean, ratio, stock, batch):
    counts = np.arange(int(stock + batch + 2 * mean + 45 * ratio + 99))
    chances, levels = pipeline(mean, ratio).pmf(counts), range(stock, stock + batch)
    moments = [np.mean([chances @ (counts - level).clip(0) ** float(n) for level in levels]) for n in (1, 2)]
    lumps = stats.logser(1 - 1 / ratio).pmf(counts + 1) if ratio > 1 else (counts == 0) * 1.0
    ahead, within = lumps[::-1].cumsum()[::-1] / (lumps @ (counts + 1)), chances.cumsum()
    fill_rate = np.mean([ahead[:level] @ within[:level][::-1] for level in levels])

    found = stocked(store(mean, variance_to_mean=ratio, order_quantity=batch), stock)

    assert batch_shortfall(mean, mean * float(ratio), stock, batch)[:2] == pytest.approx(moments, rel=1e-7)
    assert found.backorders == pytest.approx(moments[0], rel=1e-7)
    assert found.spares[0].fill_rate == pytest.approx(fill_rate, abs=1e-8)


@pytest.mark.parametrize("ratio", [2.1, 15.0, 3e3, 1e7])
@pytest.mark.parametrize("mean", [1e-4, 1.0, 700.0, 9e5])
def test_the_tail_of_a_wide_pipeline_is_scipys(mean, ratio):
    for stock in (int(mean + safety * math.sqrt(mean * ratio) + safety * ratio) for safety in (0, 0.1, 1, 3, 9)):
        expected = pipeline(mean, ratio).sf(stock), pipeline(mean, ratio).pmf(stock)  # SciPy rounds 1 - p.
        assert shortfall(mean, mean * ratio, stock)[2:] == pytest.approx(expected, rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("row", AXSATER)
def test_exact_gives_axsaters_costs(row):
    bases, stocks = row["bases"], (row["depot_reorder_point"] + 1, row["base_reorder_point"] + 1)
    case = replace(
        store(row["demand_per_base"], order_quantity=row["depot_batch"], holding_cost_per_year=1),
        locations=[Location(id="depot"), Location(id="base", parent="depot", count=bases, systems=1, ship_days=365)],
    )
    plan = Plan(
        decisions=(Decision("A", "base", "discard"),),
        stock=tuple(Stock("A", *level) for level in zip(("depot", "base"), stocks, strict=True)),
    )

    found = lorasp.evaluate(case, plan, "exact")

    on_hand = found.cost.holding - 2 * bases * row["demand_per_base"] + found.backorders
    assert on_hand + row["backorder_cost"] * found.backorders == pytest.approx(row["exact_cost"], abs=0.0051)


def test_exact_and_the_fit_agree_where_the_fit_is_the_distribution():
    case = replace(
        store(2.0, variance_to_mean=3, order_quantity=5),
        locations=[Location(id="top"), Location(id="store", parent="top", systems=1, ship_days=200, buys=True)],
    )
    other = replace(case.components[0], id="B", variance_to_mean=None, order_quantity=None)
    decisions = Decision("A", "store", "discard"), Decision("B", "store", "move"), Decision("B", "top", "discard")
    plan = Plan(decisions=decisions, stock=(Stock("A", "store", 4),))

    fitted, exact = (
        lorasp.evaluate(replace(case, components=[*case.components, other]), plan, formula)
        for formula in ("vari-metric", "exact")
    )

    assert exact.spares[0].fill_rate == pytest.approx(fitted.spares[0].fill_rate, rel=1e-9)
    assert exact.drivers[0].backorders == pytest.approx(fitted.drivers[0].backorders, rel=1e-9)


def test_metric_ignores_lumps_and_says_so():
    lumpy, plain = stocked(store(2.0, variance_to_mean=9), 3, "metric"), stocked(store(2.0), 3, "metric")

    assert (lumpy.backorders, lumpy.spares[0].fill_rate) == (plain.backorders, plain.spares[0].fill_rate)
    assert "METRIC ignores lumps" in lumpy.notes[0] and not plain.notes


def test_a_child_has_thinner_lumps_and_a_common_part_the_mean_by_failures():
    lrus = [Component(id="A", mtbf_hours=100, variance_to_mean=9), Component(id="B", mtbf_hours=50)]
    children = [Component(id=f"{row.id}1", parent=row.id, mtbf_hours=400, part_number="x") for row in lrus]

    product = build_model(replace(store(1.0), components=lrus + children)).product

    assert product.variance_to_mean[product.part].tolist() == pytest.approx([9, (3 + 1) / 2, 1, 2])


def test_cycle_stock_is_held_and_bought_in_whole_orders():
    case = store(2.0, order_quantity=12, owned=3)

    found = stocked(case, 10)

    assert found.cost.holding == pytest.approx(2 * (10 + 5.5 - 3))
    assert (found.spares[0].reorder_point, found.spares[0].order_quantity) == (9, 12)
    assert found.purchases == (("A", 16, 3, 24, 0, 240),)
    assert "9 at store" in purchases_table(case, found).rows[0]
    assert stocked(case, 0).spares[0].reorder_point == -1


def test_an_order_that_lasts_over_ten_years_gets_a_warning():
    assert "'A' would last over 10 years" in stocked(store(2.0, order_quantity=21), 1).notes[0]
    assert not stocked(store(2.0, order_quantity=19), 1).notes


def test_criticality_scales_the_downtime_and_leaves_the_backorders():
    whole, half = (stocked(store(0.2, criticality=share, replace_hours=99), 1) for share in (1, 0.5))

    assert 1 - half.availability == pytest.approx((1 - whole.availability) / 2)
    assert half.backorders == whole.backorders


def test_an_lru_that_stops_nothing_and_has_no_protection_is_told_so():
    case = store(2.0, criticality=0)

    assert "gets no spares for its own sake" in lorasp.check(case)[0].message
    assert not lorasp.check(replace(case, settings=Settings(min_fill_rate=0.9)))


def test_an_evaluation_lists_the_shelves_under_their_least_fill_rate():
    case = store(2.0, min_fill_rate=0.9)

    assert stocked(case, 4).underfilled == (("A", "store", pytest.approx(stats.poisson(2).cdf(3)), 0.9),)
    assert not stocked(case, 5).underfilled


def test_the_positions_of_a_part_must_agree_on_its_order_quantity():
    first = store(2.0, part_number="x", order_quantity=5).components[0]

    def problems(quantity):
        return lorasp.check(replace(store(2.0), components=[first, replace(first, id="B", order_quantity=quantity)]))

    assert [(problem.id, problem.field) for problem in problems(6)] == [("B", "order_quantity")]
    assert not problems(None)


def test_years_of_stock_that_lumps_and_a_fill_rate_ask_for_are_warned_of():
    def warning(*changes):
        case = store(2.0, variance_to_mean=12, min_fill_rate=0.95, criticality=0, purchase_days=60, repair_days=60)
        parts = [replace(case.components[0], id=name, **fields) for name, fields in zip("AB", changes, strict=False)]
        return " ".join(lorasp.solve(replace(case, components=parts)).evaluation.notes)

    assert "100% of the cash buys over 3 years of demand for 'B' and 'A'" in warning({}, {"price": 20})
    assert not warning({}, {"price": 1e4, "variance_to_mean": 1})  # It is little of the cash.
    assert not warning({"mtbf_hours": 100})  # It is soon used up.
    assert not warning({"mtbf_hours": 1e6, "variance_to_mean": 1.05})  # Without lumps it takes as much.
    assert not warning({"criticality": 1, "min_fill_rate": 0.1})  # The availability asks for it.
