import ast
import math
from dataclasses import replace
from pathlib import Path

import pytest

from lorasp import Case, Component, Decision, InputError, Location, Option, Plan, Stock
from lorasp.simulation import events, fleet, layout, loans, lumps, product, queues, removals, uptime
from lorasp.simulation.batches import simulate_plan
from lorasp.studies.plan_checks import simulation_check
from tests import reference

# One failure every ten days, in a system that runs all year.
PUMP = Component(id="pump", mtbf_hours=240, price=1000, repair_cost=100, repair_days=10, purchase_days=40)
DEPOT = Location(id="depot")
SITE = Location(id="site", parent="depot", systems=1, ship_days=2, return_days=3)


def plan_of(*decisions, stock=()):
    return Plan(decisions=tuple(Decision(*text.split()) for text in decisions), stock=tuple(stock))


def simulated(plan, components=(PUMP,), locations=(DEPOT, SITE), options=(), **settings):
    return simulate_plan(Case(components=components, locations=locations, options=options), plan, **settings)


def agrees(estimate, expected):
    """Twice the 95% half-width is four standard errors."""
    return abs(estimate.simulated - expected) <= 2 * estimate.half_width


@pytest.mark.parametrize("name", ["uneven-fleet", "common-parts", "sensor-210"])
def test_simulated_backorders_are_within_three_percent_of_calculated(name):
    simulation = simulate_plan(reference.case(name), reference.plan(name))

    backorders = simulation.backorders
    assert simulation.status == "precise"
    assert backorders.half_width <= 0.01 * backorders.simulated
    assert backorders.calculated == pytest.approx(reference.EXPECTED[name]["plan"]["backorders"])
    assert backorders.simulated == pytest.approx(backorders.calculated, rel=0.03)
    assert sum(site.backorders.simulated for site in simulation.sites) == pytest.approx(backorders.simulated)
    assert agrees(simulation.variable_cost, simulation.variable_cost.calculated)


def test_one_system_is_available_while_the_poisson_pipeline_is_within_its_stock():
    simulation = simulated(plan_of("pump site repair", stock=[Stock("pump", "site", 1)]))

    # One unit in repair on average: P(X <= 1) = 2/e and E(X - 1)+ = 1/e. The formula's 1 - B is lower.
    assert agrees(simulation.availability, 2 / math.e)
    assert agrees(simulation.backorders, 1 / math.e)
    assert simulation.availability.calculated == pytest.approx(1 - 1 / math.e)


def test_failures_fall_on_filled_slots_of_systems_with_several_units():
    pumps = replace(PUMP, quantity=2, mtbf_hours=2400)

    simulation = simulated(plan_of("pump site repair"), [pumps], [DEPOT, replace(SITE, systems=20, count=3)])

    # Each of 40 slots at a site is empty a tenth of the time.
    assert agrees(simulation.backorders, 12)
    assert simulation.availability.simulated == pytest.approx(0.9**2, abs=0.003)


MOVED = ("pump site move", "pump depot repair")
SEAL = Component(id="seal", parent="pump", mtbf_hours=480, price=10, repair_cost=5, repair_days=8, purchase_days=20)
VENDOR = replace(DEPOT, outsourced=True, stocks_spares=False)
QUOTED = replace(PUMP, vendor_repair_cost=300, vendor_repair_days=25)
HALF_ABLE = Option(component="pump", location="site", action="repair", success=0.5)


@pytest.mark.parametrize(
    ("days", "decisions", "details"),
    [
        (3 + 10 + 2, MOVED, {}),
        (40 + 2, ["pump site discard"], {}),
        (40, ["pump site discard"], {"locations": [DEPOT, replace(SITE, buys=True)]}),
        (3 + 40 + 2, ["pump site move", "pump depot discard"], {}),
        (0.75 * 10 + 0.25 * 42, ["pump site repair"], {"components": [replace(PUMP, scrap_rate=0.25)]}),
        (0.5 * 10 + 0.5 * 15, ["pump site repair", "pump depot repair"], {"options": [HALF_ABLE]}),
        (10 + 0.5 * 8, ["pump site repair", "seal site repair"], {"components": [PUMP, SEAL]}),
        (10 + 0.5 * 22, ["pump site repair", "seal site discard"], {"components": [PUMP, SEAL]}),
        (3 + 25 + 2, MOVED, {"components": [QUOTED, SEAL], "locations": [VENDOR, SITE]}),
        (3 + 10 + 7, MOVED, {"options": [Option(component="pump", location="site", action="move", days=7)]}),
        (14, ["pump site repair"], {"locations": [DEPOT, replace(SITE, extra_repair_days=4)]}),
        (5, ["pump site repair"], {"locations": [DEPOT, replace(SITE, operating_hours_per_year=4380)]}),
    ],
)
def test_without_stock_a_system_waits_for_the_whole_way_of_the_unit(days, decisions, details):
    assert agrees(simulated(plan_of(*decisions), **details).backorders, days / 10)


def test_positions_of_a_common_part_draw_on_one_stock():
    twins = [replace(PUMP, id=name, part_number="P", mtbf_hours=480) for name in ("left", "right")]

    simulation = simulated(plan_of("left site repair", "right site repair", stock=[Stock("left", "site", 1)]), twins)

    assert agrees(simulation.backorders, 1 / math.e)


def test_a_repair_that_replaces_two_children_waits_for_both_at_once():
    seals = replace(SEAL, mtbf_hours=240, quantity=2)

    simulation = simulated(plan_of("pump site repair", "seal site repair"), [PUMP, seals])

    assert agrees(simulation.backorders, 1.8)


def test_sites_that_share_a_stock_wait_for_their_own_units_where_the_formulas_average():
    rare, plan = replace(PUMP, mtbf_hours=2_400_000), plan_of("pump depot repair", "pump site discard")

    simulation = simulated(plan, [rare], [replace(DEPOT, systems=1), SITE])

    # Failures hardly ever overlap, so the depot waits 10 days for its repair, and the site 40 + 2 for a new unit.
    depot, site = (site.backorders for site in simulation.sites)
    assert (depot.simulated, site.simulated) == pytest.approx((10e-5, 42e-5), rel=0.03)
    assert (depot.calculated, site.calculated) == pytest.approx((25e-5, 27e-5))


def test_the_intervals_hold_the_exact_value_about_as_often_as_they_claim():
    case, plan = reference.case("two-bases"), reference.plan("two-bases")

    runs = [simulate_plan(case, plan, seed=seed, precision=0.5, formula="exact").backorders for seed in range(40)]

    assert sum(abs(run.simulated - run.calculated) <= run.half_width for run in runs) >= 35


def test_a_seed_fixes_the_figures():
    first, again, other = (simulated(plan_of(*MOVED), seed=seed).backorders for seed in (5, 5, 6))

    assert first == again != other


def test_backorders_that_never_occur_are_not_called_precise():
    simulation = simulated(plan_of(*MOVED, stock=[Stock("pump", "site", 50)]), most_failures=50_000)

    assert (simulation.status, simulation.backorders.simulated) == ("failure_limit", 0)
    assert "too rare" in simulation_check(simulation, None).explanation


def test_a_stopped_simulation_keeps_its_estimate_once_it_has_one():
    reports = []

    simulation = simulated(plan_of(*MOVED), precision=1e-6, on_progress=reports.append, stop=lambda: len(reports) > 30)

    assert simulation.status == "stopped"
    assert agrees(simulation.backorders, 1.5)
    assert simulated(plan_of(*MOVED), stop=lambda: True) is None


def test_a_fleet_too_large_for_memory_is_refused():
    crowd = replace(SITE, count=1_000_000, systems=100, operating_hours_per_year=1)

    with pytest.raises(InputError, match="100,000,000 installed LRUs"):
        simulated(plan_of(*MOVED), locations=[DEPOT, crowd])


def test_the_event_loop_takes_nothing_from_the_evaluator():
    for module in (events, fleet, layout, loans, lumps, product, queues, removals, uptime):
        nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text())))
        imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
        of_the_model = {name for name in imported if name.startswith("lorasp.model")}
        assert of_the_model <= {"lorasp.model.arrays", "lorasp.model.axes"}
