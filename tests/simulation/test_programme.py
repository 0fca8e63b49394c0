"""Each subject of a programme against a result that is known exactly, and then all together against the formulas."""

import math
from dataclasses import replace

import pytest

from benchmarks.programmes import (
    EVERYTHING,
    FREQUENT_OVERHAULS,
    LUMPS,
    REAL_DEMAND,
    REDUNDANT_LUMPS,
    SUBJECTS,
    agreement,
)
from lorasp import Case, Configuration, Deployment, InputError, Location, Need, Resource, Settings, Stock, SystemType
from lorasp.case.plan import ResourceUnits
from lorasp.files.study_json import simulation_to_mapping
from lorasp.simulation.batches import simulate_plan
from lorasp.simulation.tables import simulation_tables
from tests import reference
from tests.simulation.test_simulation import DEPOT, MOVED, PUMP, QUOTED, SEAL, SITE, VENDOR, agrees, plan_of

AT_SITE = plan_of("pump site repair")
PLENTY = plan_of("pump site repair", stock=[Stock("pump", "site", 99)])


def simulated(plan=AT_SITE, pump=None, precision=0.01, **tables):
    case = Case(**{"components": [replace(PUMP, **pump or {})], "locations": [DEPOT, SITE], **tables})
    return simulate_plan(case, plan, precision=precision, most_failures=10 / precision**2)


def test_fitting_and_logistic_delay_count_for_operational_availability_only():
    simulation = simulated(PLENTY, {"replace_hours": 18}, locations=[DEPOT, replace(SITE, logistic_delay_hours=6)])

    # A day of work every ten days: the system is up while none is under way.
    assert agrees(simulation.operational_availability, math.exp(-0.1))
    assert simulation.availability == simulation.operational_availability
    assert simulation.supply_availability.simulated == 1


def test_fitting_starts_when_the_spare_has_come():
    simulation = simulated(pump={"replace_hours": 48})

    assert agrees(simulation.supply_availability, math.exp(-1))
    assert agrees(simulation.operational_availability, math.exp(-1.2))


@pytest.mark.parametrize(("measure", "counted"), [("operational", 0.75), ("supply", 1)])
def test_planned_downtime_overlaps_with_waiting_and_counts_in_the_measure_of_the_target(measure, counted):
    simulation = simulated(settings=Settings(planned_downtime=0.25, target_measure=measure))

    assert agrees(simulation.operational_availability, 0.75 / math.e)
    assert agrees(simulation.sites[0].availability, counted / math.e)


def test_missing_units_of_an_active_group_do_not_fail():
    simulation = simulated(pump={"quantity": 3, "required": 2, "mtbf_hours": 960})

    # Each unit by itself runs for 40 days and is away for 10.
    assert agrees(simulation.availability, 0.8**3 + 3 * 0.8**2 * 0.2)
    assert agrees(simulation.backorders, 3 * 0.2)


def test_a_unit_on_standby_does_not_fail():
    simulation = simulated(pump={"quantity": 2, "required": 1, "standby": True})

    # Erlang's loss system with two servers and a load of 1.
    assert agrees(simulation.availability, 1 - 0.5 / (1 + 1 + 0.5))


def test_a_redundant_unit_that_is_being_fitted_is_missing_too():
    simulation = simulated(PLENTY, {"quantity": 2, "required": 1, "replace_hours": 60})

    assert agrees(simulation.operational_availability, 1 - 0.2**2)


SOUND = {"no_fault_found": 0.5, "test_cost": 20, "test_days": 2}
WORN = {"overhaul_interval_hours": 480, "overhaul_cost": 400, "overhaul_days": 30}
DEAR_SITE = replace(SITE, repair_cost_factor=2, extra_repair_days=1)


@pytest.mark.parametrize(
    ("days", "cost", "decisions", "pump", "tables"),
    [
        (5, 50, ["pump site repair"], {"duty": 0.5}, {}),
        (10 + 2, 100 + 20, ["pump site repair"], SOUND, {}),
        (10 + 10, 100 + 100, ["pump site repair"], {"no_fault_found": 0.5}, {}),
        (42 + 2, 1000 + 20, ["pump site repair"], {**SOUND, "scrap_rate": 1}, {}),
        (2 * 42, 2 * 1000, ["pump site discard"], SOUND, {}),
        (15 + 7, 100 + 20, MOVED, SOUND, {}),
        (10 + 30 / 2, 100 + 400 / 2, ["pump site repair"], WORN, {}),
        (5 + 30 / 4, 50 + 400 / 4, ["pump site repair"], {**WORN, "duty": 0.5}, {}),
        (11 + 3 + 31 / 2, 2 * (120 + 200), ["pump site repair"], SOUND | WORN, {"locations": [DEPOT, DEAR_SITE]}),
        (2 * 30, 2 * 300, MOVED, {}, {"components": [replace(QUOTED, **SOUND)], "locations": [VENDOR, SITE]}),
        (
            *(10 + 2 + 8 / 2, 120 + 5 / 2, ["pump site repair", "seal site repair"], {}),
            {"components": [replace(PUMP, **SOUND), SEAL]},
        ),
    ],
)
def test_each_cause_of_removal_takes_its_own_time_and_cost_for_each_failure(days, cost, decisions, pump, tables):
    simulation = simulated(plan_of(*decisions), pump, **tables)

    assert agrees(simulation.backorders, days / 10)
    assert agrees(simulation.variable_cost, 36.5 * cost)


def test_overhauls_keep_their_schedule_and_take_no_fitting_time():
    pump = {**WORN, "mtbf_hours": 1e12, "overhaul_days": 15, "replace_hours": 24}

    simulation = simulated(plan_of("pump site repair", stock=[Stock("pump", "site", 1)]), pump)

    # One every 20 days never meets the one before it, where a Poisson process would.
    assert simulation.operational_availability.simulated == simulation.spares[0].fill_rate.simulated == 1
    assert simulation.spares[0].fill_rate.calculated == pytest.approx(math.exp(-0.75))


def test_types_share_a_stock_and_have_their_own_units_usage_and_planned_downtime():
    simulation = simulated(
        plan_of("pump site repair", stock=[Stock("pump", "site", 1)]),
        locations=[DEPOT, replace(SITE, count=2)],
        system_types=[SystemType(id="A"), SystemType(id="B"), SystemType(id="C", planned_downtime=0.1)],
        deployments=[
            Deployment(location="site", system_type="A", systems=1, operating_hours_per_year=2190),
            Deployment(location="site", system_type="B", systems=1, operating_hours_per_year=3285),
            Deployment(location="site", system_type="C", systems=3),
        ],
        configurations=[
            Configuration(component="pump", system_type=kind, quantity=n) for kind, n in (("A", 1), ("B", 2))
        ],
    )

    # One unit in repair at a site, as in the simplest case. Of n > 1 there, n - 1 are waited for, a quarter by type A.
    without_a = sum(0.75 ** max(0, n - 1) / math.factorial(n) for n in range(20)) / math.e
    first, _, third = simulation.system_types
    assert agrees(simulation.backorders, 2 / math.e)
    assert agrees(first.availability, without_a)
    assert (third.systems, third.availability.simulated) == (6, pytest.approx(0.9))
    assert simulation.sites[0].systems == 12


def with_testers(quantity, *hours):
    """The pump's repairs from two sites meet at a depot whose testers work all year."""
    names = [f"bench {number}" for number in range(len(hours))]
    return simulated(
        replace(plan_of(*MOVED), resources=tuple(ResourceUnits(name, "depot", quantity) for name in names)),
        {"repair_days": 20},
        precision=0.003,
        locations=[
            Location(id="top"),
            replace(SITE, id="depot", parent="top", systems=0, count=2),
            replace(SITE, count=2),
        ],
        resources=[Resource(id=name, cost_per_year=1, hours_per_year=8760) for name in names],
        needs=[Need(component="pump", resource=name, hours=time) for name, time in zip(names, hours, strict=True)],
    )


def erlang_wait(load, servers):
    """The mean wait of M/M/c, in lengths of a job."""
    all_busy = load**servers / math.factorial(servers) / (1 - load / servers)
    return all_busy / (all_busy + sum(load**n / math.factorial(n) for n in range(servers))) / (servers - load)


@pytest.mark.parametrize(("servers", "hours"), [(1, [72]), (3, [288]), (2, [144, 168])])
def test_a_queue_has_the_wait_of_m_m_c_and_a_job_waits_for_each_of_its_testers(servers, hours):
    simulation = with_testers(servers, *hours)

    waits = [erlang_wait(time / 120, servers) * time / 24 for time in hours]  # A job arrives every 120 hours.
    for tester, time, wait in zip(simulation.resources, hours, waits, strict=True):
        assert agrees(tester.utilisation, time / 120 / servers)
        assert agrees(tester.wait_days, wait) and tester.wait_days.half_width < 0.05 * wait
        assert tester.wait_days.calculated == pytest.approx(wait)
    assert agrees(simulation.backorders, 4 * (3 + 20 + sum(waits) + 2) / 10)


def test_an_overloaded_tester_is_refused_by_name():
    with pytest.raises(InputError, match="'bench 0' at 'depot' is overloaded"):
        with_testers(1, 121)


def test_the_fill_rate_is_the_chance_that_the_pipeline_is_below_the_stock():
    stock = [Stock("pump", "depot", 2), Stock("seal", "depot", 99), Stock("seal", "site", 1)]

    simulation = simulated(plan_of(*MOVED, "seal depot repair", stock=stock), components=[PUMP, SEAL])

    pump, seal = (shelf.fill_rate for shelf in simulation.spares)  # Nobody asks for a seal at the site.
    assert agrees(pump, math.exp(-1.3) * (1 + 1.3))
    assert seal.simulated == 1


@pytest.mark.parametrize("name", ["programme-tiny", "testers-tiny", "programme"])
def test_a_reference_plan_has_its_calculated_downtime_cost_and_fill_rates(name):
    simulation = simulate_plan(reference.case(name), reference.plan(name), precision=0.02)

    for figure in (simulation.supply_availability, simulation.operational_availability):
        assert 1 - figure.simulated == pytest.approx(1 - figure.calculated, rel=0.2)
    assert simulation.variable_cost.simulated == pytest.approx(simulation.variable_cost.calculated, rel=0.05)
    gaps = [rate.simulated - rate.calculated for *_, rate in simulation.spares if rate.half_width < 0.02]
    assert gaps and sum(map(abs, gaps)) / len(gaps) < 0.02


def test_the_words_tables_and_json_say_which_availability_is_meant():
    simulation = simulate_plan(reference.case("programme-tiny"), reference.plan("programme-tiny"), precision=0.1)

    availability, _, _ = simulation_tables(simulation)
    mapping = simulation_to_mapping(simulation)

    assert f"{simulation.failures:,} removals" in availability.note
    assert availability.title == "Operational availability"
    assert [row[0] for row in availability.rows[-2:]] == ["Type Mk2", "Whole fleet, supply availability"]
    assert availability.rows[-1][2] == mapping["supply_availability"] > mapping["availability"]
    assert mapping["system_types"][0]["calculated"]["availability"] == pytest.approx(0.93484026)
    assert mapping["spares"][0].keys() == {"part", "location", "quantity", "fill_rate", "half_width", "calculated"}


CAUTIOUS = (FREQUENT_OVERHAULS, LUMPS, REAL_DEMAND, "Lumps and standby")
HOPEFUL = (REDUNDANT_LUMPS, EVERYTHING)  # For these a result has a warning, which test_real_world.py tests.


@pytest.mark.parametrize("subject", [name for name in SUBJECTS if name not in ("None", *CAUTIOUS, *HOPEFUL)])
def test_an_optimised_plan_has_its_calculated_downtime_within_a_fifth(subject):
    found = agreement(subject, seed=0, precision=0.03)

    assert abs(found.downtime) < 0.2 and found.half_width < 0.1
    assert found.fill_rate < 0.03


@pytest.mark.parametrize("subject", CAUTIOUS)
def test_frequent_overhauls_and_lumps_are_calculated_on_the_safe_side(subject):
    found = agreement(subject, seed=0, precision=0.03)

    assert found.downtime < -found.half_width
