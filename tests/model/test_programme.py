import json
import math
import pickle
from dataclasses import replace

import pytest
from scipy import stats

import lorasp
from lorasp import Case, Component, Decision, Location, Need, Plan, Resource, ResourceUnits, Settings, Stock
from lorasp.files.plan_files import plan_from_mapping
from lorasp.files.result_json import evaluation_to_mapping
from tests import reference

SITE = Location(id="site", systems=4)
PUMP = Component(id="pump", mtbf_hours=8760, price=1000, repair_cost=100, repair_days=73, purchase_days=365)


def evaluated(pump=PUMP, spares=0, formula="vari-metric", units=(), **tables):
    """Four pumps fail a year and are away for a fifth of it."""
    plan = Plan(
        decisions=(Decision("pump", "site", "repair"),), stock=(Stock("pump", "site", spares),), resources=units
    )
    return lorasp.evaluate(Case(**{"locations": [SITE], "components": [pump]} | tables), plan, formula)


def with_bench(hours, **details):
    bench = Resource(id="bench", cost_per_year=50, hours_per_year=1000)
    return evaluated(resources=[bench], needs=[Need(component="pump", resource="bench", hours=hours)], **details)


@pytest.mark.parametrize("name", reference.PROGRAMME)
def test_reference_plans_have_the_figures_of_an_independent_implementation(name):
    expected, found = reference.PROGRAMME[name], lorasp.evaluate(reference.case(name), reference.plan(name))

    figures = evaluation_to_mapping(found) | {"sites": {site.location: site.availability for site in found.sites}}
    for key, value in expected["plan"].items():
        assert figures[key] == pytest.approx(value, rel=1e-6), key
    assert dict(found.system_types) == pytest.approx(expected["types"], rel=1e-6)
    testers = {
        (row.resource, row.location): (row.quantity, row.utilisation) for row in found.resources if row.utilisation
    }
    assert testers == {
        (row["resource"], row["location"]): (row["quantity"], pytest.approx(row["utilisation"]))
        for row in expected["testers"]
    }


def test_a_plan_without_a_number_gets_the_fewest_testers_within_the_cap():
    assert [with_bench(hours).resources[0].quantity for hours in (212.5, 213)] == [1, 2]
    assert with_bench(213).cost.resources == 100


@pytest.mark.parametrize("quantity", [0, 1])
def test_an_overloaded_plan_is_refused_by_name(quantity):
    with pytest.raises(lorasp.InputError, match=r"'bench' at 'site' is overloaded.*at least 2"):
        with_bench(250, units=(ResourceUnits("bench", "site", quantity),))


def test_a_load_for_millions_of_testers_is_a_named_problem():
    with pytest.raises(lorasp.InputError, match=r"bench.*could take 4,705,883 units"):
        with_bench(1e9)


def test_a_plan_cannot_install_a_resource_that_has_no_cost():
    with pytest.raises(lorasp.InputError, match=r"rig / site.*no yearly cost"):
        evaluated(resources=[Resource(id="rig")], units=(ResourceUnits("rig", "site", 1),))


def test_a_result_read_as_a_plan_keeps_its_testers():
    found = with_bench(100, units=(ResourceUnits("bench", "site", 3),))

    assert plan_from_mapping(json.loads(json.dumps(evaluation_to_mapping(found)))).resources == (("bench", "site", 3),)


def test_exact_takes_a_queue_as_a_negative_binomial_of_its_own():
    # One tester at half load: the wait has mean 1/8 year and variance 3/64, for 4 jobs a year.
    queue = stats.nbinom(0.5**2 / 0.75, 0.5 / 1.25)
    empty = queue.pmf(0) * math.exp(-0.8)

    assert with_bench(125, spares=1, formula="exact").backorders == pytest.approx(0.8 + 0.5 - 1 + empty)


@pytest.mark.parametrize("formula", ["vari-metric", "exact"])
def test_the_fill_rate_is_the_chance_that_the_pipeline_is_below_the_stock(formula):
    (line,) = evaluated(spares=2, formula=formula).spares

    assert (line.demand_per_year, line.fill_rate) == pytest.approx((4, stats.poisson.cdf(1, 0.8)))


@pytest.mark.parametrize("formula", ["vari-metric", "exact"])
def test_a_standby_pair_is_down_when_both_units_are_missing(formula):
    found = evaluated(replace(PUMP, quantity=2, required=1, standby=True), formula=formula)

    assert found.availability == pytest.approx(stats.poisson.cdf(1, 0.2))


def test_owned_spares_are_used_before_any_is_bought():
    few, many = (evaluated(replace(PUMP, owned=owned), spares=3) for owned in (1, 5))

    assert (few.cost.holding, few.purchases) == (400, (("pump", 3, 1, 2, 0, 2000),))
    assert (many.cost.holding, many.purchases) == (0, (("pump", 3, 5, 0, 2, 0),))


def test_downtime_is_shared_among_its_causes():
    late = replace(SITE, logistic_delay_hours=30)
    found = evaluated(replace(PUMP, replace_hours=10), 1, locations=[late], settings=Settings(planned_downtime=0.02))

    (site,), (pump,) = found.site_downtime, found.lru_downtime
    assert found.measure == "operational"
    assert sum(site[2:]) == pytest.approx(1 - found.operational_availability)
    assert site.logistic_delay == pytest.approx(3 * site.replacement)
    assert pump[2:5] == pytest.approx(site[2:5])


def test_a_supply_target_leaves_the_other_downtime_as_a_figure():
    found = evaluated(settings=Settings(planned_downtime=0.1, target_measure="supply"))

    assert (found.measure, found.availability, found.operational_availability) == pytest.approx(("supply", 0.8, 0.72))


@pytest.mark.parametrize(("rate", "cost"), [(0, 800), (0.25, 400 / 1.25 + 400 / 1.25**2)])
def test_life_cycle_cost_is_the_present_value_of_the_yearly_cost(rate, cost):
    assert evaluated(settings=Settings(life_years=2, discount_rate=rate)).life_cycle_cost == pytest.approx(cost)
    assert evaluated().life_cycle_cost is None


def test_rows_that_gained_figures_still_unpack_as_released():
    found = pickle.loads(pickle.dumps(with_bench(100, spares=1)))

    assert found.resources == (("bench", "site", 1, 50.0),)
    assert len(found.spares[0]) == 7
    assert found.resources[0]._replace(cost=0).utilisation == pytest.approx(0.4)


def test_no_child_is_replaced_where_only_sound_units_are_worked_on():
    pump = replace(PUMP, scrap_rate=1, no_fault_found=0.5, test_cost=10)
    found = evaluated(components=[pump, replace(PUMP, id="seal", parent="pump")])

    assert found.cost.variable == pytest.approx(4 * 1000 + 4 * 10)
