"""Lumps, order quantities, criticality, modes and loans, against closed forms and the reference plans."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import logser, nbinom, poisson

import lorasp
from lorasp import Case, Component, InputError, Option, Stock
from lorasp.case.plan import NotLent
from lorasp.simulation import batches
from lorasp.simulation.batches import simulate_plan
from lorasp.simulation.tables import simulation_tables
from tests import reference
from tests.simulation.test_simulation import DEPOT, MOVED, PUMP, SEAL, SITE, agrees, plan_of, simulated

UNITS = np.arange(400)


def beyond(stock, pipeline):
    return np.maximum(UNITS - stock, 0) @ pipeline.pmf(UNITS)


@pytest.mark.parametrize(
    "changes", [{}, {"criticality": 0}, {"criticality": 0.5, "replace_hours": 5}, {"no_fault_found": 0.5}]
)
def test_lumps_make_the_pipeline_negative_binomial(changes):
    pump = replace(PUMP, variance_to_mean=4, mtbf_hours=480 if "no_fault_found" in changes else 240, **changes)

    simulation = simulated(plan_of(*MOVED, stock=[Stock("pump", "site", 3)]), [pump], precision=0.02)

    pipeline, lump = nbinom(1.5 / 3, 1 / 4), logser(3 / 4)
    assert agrees(simulation.backorders, beyond(3, pipeline))
    assert agrees(simulation.spares[0].fill_rate, sum(lump.sf(j) * pipeline.cdf(2 - j) for j in range(3)) / lump.mean())
    assert agrees(simulation.variable_cost, 3650)


def test_huge_lumps_are_quick_where_they_go_together_and_else_refused(monkeypatch):
    bolts = replace(PUMP, mtbf_hours=0.01, variance_to_mean=300_000, replace_hours=240)

    simulation = simulated(plan_of("pump site discard"), [bolts], precision=0.05)

    # The one system is up if no lump has come off in 42 days, and in the 10 days of fitting before those.
    lumps_per_day = 2400 / logser(1 - 1 / 300_000).mean()
    assert agrees(simulation.backorders, 42 * 2400)
    assert agrees(simulation.supply_availability, np.exp(-42 * lumps_per_day))
    assert agrees(simulation.operational_availability, np.exp(-52 * lumps_per_day))
    monkeypatch.setattr(batches, "MOST_STEPS", 500_000)
    with pytest.raises(InputError, match="lumps are so large"):
        simulated(plan_of("pump site repair"), [replace(bolts, scrap_rate=0.5)])


@pytest.mark.parametrize(("ratio", "pipeline"), [(1, poisson(4)), (3, nbinom(2, 1 / 3))])
def test_orders_make_the_inventory_position_uniform(ratio, pipeline):
    pump, site = replace(PUMP, order_quantity=5, variance_to_mean=ratio), replace(SITE, buys=True)

    simulation = simulated(plan_of("pump site discard", stock=[Stock("pump", "site", 2)]), [pump], [DEPOT, site])

    assert agrees(simulation.backorders, np.mean([beyond(level, pipeline) for level in range(2, 7)]))
    assert agrees(simulation.spares[0].fill_rate, simulation.spares[0].fill_rate.calculated)


def test_only_the_location_that_buys_has_what_is_left_of_an_order():
    pump = replace(PUMP, order_quantity=5)

    bought, repaired = (simulated(plan_of(*plan), [pump]).backorders for plan in (["pump site discard"], MOVED))

    assert agrees(bought, 0.2 + np.mean([beyond(level, poisson(4)) for level in range(5)]))
    assert agrees(repaired, 1.5)


def test_only_the_critical_share_of_shortages_and_replacements_stops_a_system():
    pump = replace(PUMP, criticality=0.25, replace_hours=120)

    simulation = simulated(plan_of("pump site repair"), [pump])

    assert agrees(simulation.backorders, 1)
    assert agrees(simulation.supply_availability, np.exp(-0.25))
    assert agrees(simulation.operational_availability, np.exp(-0.25 * 1.5))


@pytest.mark.parametrize("standby", [False, True])
def test_a_result_warns_where_lumps_defeat_active_redundancy(standby):
    pair = replace(PUMP, quantity=2, required=1, standby=standby, variance_to_mean=4, mtbf_hours=9600)

    result = lorasp.solve(Case(components=(pair,), locations=(DEPOT, replace(SITE, count=8))), target=0.995)

    for words in ("One lump of 'pump'", "under its target of 99.5%"):
        assert any(words in warning for warning in result.warnings) != standby


def mode(kind, **fields):
    return Component(id=kind, parent="pump", mode=kind, **fields)


# The backorders without stock, and the cost, for each of the pump's 36.5 failures a year.
MODES = {
    "a failure with its own route": (
        [PUMP, mode("failure", mtbf_hours=960, repair_cost=20, repair_days=2)],
        (*MOVED, "failure site repair"),
        (0.75 * 1.5 + 0.25 * 0.2, 0.75 * 100 + 0.25 * 20),
    ),
    "children as shares of what is left": (
        [PUMP, replace(SEAL, mtbf_hours=960), mode("failure", mtbf_hours=480)],
        ("pump site repair", "seal site repair", "failure site discard"),
        (0.5 * 1 + 0.25 * 0.8 + 0.5 * 4.2, 0.5 * 100 + 0.25 * 5 + 0.5 * 1000),
    ),
    "a mode's own child and scrap": (
        [PUMP, mode("failure", mtbf_hours=240, scrap_rate=0.5), replace(SEAL, parent="failure")],
        ("failure site repair", "seal site repair"),
        (0.5 * 1 + 0.25 * 0.8 + 0.5 * 4.2, 0.5 * 100 + 0.25 * 5 + 0.5 * 1000),
    ),
    "in place": ([PUMP, mode("in_place", mtbf_hours=960, repair_cost=8)], MOVED, (0.75 * 1.5, 0.75 * 100 + 0.25 * 8)),
    "sound units among those removed": (
        [
            replace(PUMP, no_fault_found=0.2, test_cost=6, test_days=1),
            *(mode("no_fault"), mode("in_place", mtbf_hours=480)),
        ],
        (*MOVED, "no_fault site repair"),
        (0.5 * 1.5 + 0.125 * 0.1, 0.5 * 100 + 0.625 * 6),
    ),
    "overhauls, which are never scrapped": (
        [replace(PUMP, scrap_rate=1, overhaul_interval_hours=480, overhaul_days=20), mode("overhaul", repair_cost=70)],
        ("pump site discard", "overhaul site repair"),
        (4.2 + 0.5 * 2, 1000 + 0.5 * 70),
    ),
}


@pytest.mark.parametrize(("components", "decisions", "expected"), MODES.values(), ids=MODES)
def test_each_mode_takes_its_own_route(components, decisions, expected):
    simulation = simulated(plan_of(*decisions), components)

    assert agrees(simulation.backorders, expected[0])
    assert agrees(simulation.variable_cost, 36.5 * expected[1])


@pytest.mark.parametrize(
    ("own", "option", "days"), [(None, None, 30), (5, None, 5), (5, 2, 2)], ids=["the LRU's", "own time", "own option"]
)
def test_a_mode_has_the_options_of_its_lru_after_its_own_figures(own, option, days):
    options = [
        Option(component=name, location="site", action="repair", days=time)
        for name, time in (("pump", 30), ("failure", option))
    ]
    rows = [PUMP, mode("failure", mtbf_hours=240, repair_days=own)]

    assert agrees(simulated(plan_of("failure site repair"), rows, options=options).backorders, days / 10)


def test_a_repair_in_place_stops_the_system_for_its_own_time():
    rows = [replace(PUMP, replace_hours=12), mode("in_place", mtbf_hours=480, replace_hours=48)]

    simulation = simulated(plan_of("pump site repair", stock=[Stock("pump", "site", 2)]), rows, precision=0.04)

    assert agrees(simulation.supply_availability, poisson(0.5).cdf(2))
    # In 20 days, one replacement takes half a day and one repair in place two days.
    assert simulation.operational_availability.simulated == pytest.approx(0.9856 * np.exp(-0.125), abs=0.003)


def lending(stock, sites=None, not_lent=(), pump=PUMP, action="repair"):
    """Each site has a stock, and may differ from the usual."""
    member = replace(SITE, lending_days=1, lending_cost=7)
    places = [replace(member, id=name, **(sites or {}).get(name, {})) for name in stock]
    plan = plan_of(
        *(f"pump {name} {action}" for name in stock),
        "pump depot repair",
        stock=[Stock("pump", name, quantity) for name, quantity in stock.items()],
    )
    return simulated(replace(plan, not_lent=not_lent), [pump], [DEPOT, *places], precision=0.02)


@pytest.mark.parametrize("pump", [PUMP, replace(PUMP, criticality=0)])
def test_a_group_waits_as_one_stock_and_for_its_loans(pump):
    simulation = lending({"a": 2, "b": 1}, {"b": {"count": 2}}, pump=pump)

    loans = simulation.loans_per_year.simulated
    assert agrees(simulation.backorders, beyond(4, poisson(3)) + loans / 365)
    assert agrees(simulation.variable_cost, 3 * 3650 + 7 * loans)
    assert simulation_tables(simulation)[-1].rows[0][:2] == ("Whole fleet", loans)


def test_a_site_without_stock_borrows_every_unit_and_the_lender_gets_the_replacement():
    simulation = lending({"a": 1, "b": 0}, {"a": {"systems": 0}})

    assert agrees(simulation.loans_per_year, 36.5)
    assert agrees(simulation.backorders, beyond(1, poisson(1)) + 0.1)


def test_a_replacement_takes_the_ship_time_of_the_lender():
    simulation = lending({"a": 14, "b": 0}, {"a": {"ship_days": 20}}, action="move")

    # All of the two sites' units take 33 days, and not 15. The group is hardly ever out.
    assert simulation.spares[0].fill_rate.simulated == pytest.approx(poisson(6.6).cdf(13), abs=0.0015)


def test_the_member_with_the_most_for_its_demand_lends():
    simulation = lending({"busy": 2, "quiet": 1, "none": 0}, {"quiet": {"operating_hours_per_year": 1, "count": 8}})

    # The busy site lends nothing, and its own loans are replaced at the lender: Erlang's loss formula.
    assert agrees(simulation.spares[0].fill_rate, 1 - 0.5 / 2.5)


@pytest.mark.parametrize(
    "how",
    [
        {"not_lent": (NotLent("pump", "depot"),)},
        {"pump": replace(PUMP, order_quantity=2), "sites": {"a": {"buys": True}}, "action": "discard"},
    ],
    ids=["by the plan", "bought in batches"],
)
def test_a_part_that_is_not_lent_has_no_loans(how):
    assert lending({"a": 1, "b": 0}, **how).loans_per_year is None


@pytest.mark.parametrize("name", ["demand-tiny", "demand", "modes-tiny", "modes", "lending-tiny"])
def test_the_reference_plans_have_their_figures_within_a_tenth(name):
    expected = reference.VERSION_3[name]["plan"]

    simulation = simulate_plan(reference.case(name), reference.plan(name), precision=0.03)

    assert simulation.backorders.simulated == pytest.approx(expected["backorders"], rel=0.1)
    assert 1 - simulation.availability.simulated == pytest.approx(1 - expected["availability"], rel=0.1)
    assert simulation.variable_cost.simulated == pytest.approx(expected["cost"]["variable"], rel=0.01)
    if name == "lending-tiny":
        assert simulation.loans_per_year.simulated == pytest.approx(expected["loans"], rel=0.1)


def test_all_subjects_work_together():
    simulation = simulate_plan(reference.case("everything"), reference.plan("everything"), precision=0.1)

    assert simulation.variable_cost.simulated == pytest.approx(simulation.variable_cost.calculated, rel=0.01)
    assert simulation.loans_per_year.simulated == pytest.approx(simulation.loans_per_year.calculated, rel=0.1)
    assert 0.6 < simulation.backorders.simulated / simulation.backorders.calculated < 1.1
