from dataclasses import replace

import numpy as np
import pytest

import lorasp
from lorasp import Case, Component, InputError, Location, Option, ResourceSite, check
from lorasp.case.trees import failures_per_hour, tree_of
from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.model.compiler import build_model
from lorasp.studies.sensitivity.factors import FACTORS, Variation, check_variation, factors_for, reached_scale, scaled
from tests import reference

TINY = reference.case("tiny")
OVERRIDDEN = replace(
    TINY,
    locations=(replace(TINY.locations[0], extra_repair_days=5), replace(TINY.locations[1], return_days=4)),
    options=tuple(
        Option(component="C1", location="site", action=a, cost=7, days=9) for a in ("repair", "discard", "move")
    ),
    resource_sites=(ResourceSite(resource="R0", location="site", cost_per_year=11),),
)


def ratios(variation, pick):
    return pick(build_model(scaled(OVERRIDDEN, variation, 2))) / pick(build_model(OVERRIDDEN))


@pytest.mark.parametrize(
    ("factor", "pick"),
    [
        ("failure-rates", lambda model: model.product.share[model.product.lrus]),
        ("prices", lambda model: np.append(model.product.holding, model.cost[:, :, DISCARD])),
        ("repair-costs", lambda model: model.cost[:, :, REPAIR]),
        ("repair-times", lambda model: model.years[:, :, REPAIR]),
        ("purchase-times", lambda model: model.years[:, :, DISCARD]),
        ("transport-times", lambda model: np.append(model.years[:, 1, MOVE], model.network.return_years[1])),
        ("times", lambda model: np.append(model.years[:, 1], model.network.return_years[1])),
        ("resource-costs", lambda model: model.resources.cost),
        ("fleet-size", lambda model: model.network.copies @ model.network.systems),
    ],
)
def test_every_final_value_is_scaled_overrides_included(factor, pick):
    assert ratios(Variation(factor), pick) == pytest.approx(2)


def test_a_selected_repair_time_is_scaled_with_the_extra_days_and_no_other_is():
    found = ratios(Variation("repair-times", ("C1",)), lambda model: model.years[:, :, REPAIR])

    expected = np.ones_like(found)
    expected[build_model(TINY).product.index["C1"]] = 2
    assert found == pytest.approx(expected)


def test_a_selected_failure_rate_takes_its_children_along_and_adds_to_its_parent():
    rows = [("rack", None, 100, 1), ("unit", "rack", 1000, 2), ("card", "unit", 2000, 1), ("fan", "rack", 500, 1)]
    case = Case(components=[Component(id=i, parent=p, mtbf_hours=m, quantity=q) for i, p, m, q in rows])

    components = scaled(case, Variation("failure-rates", ("unit",)), 3).components

    assert failures_per_hour(components, tree_of(components)) == pytest.approx([0.014, 0.003, 0.0015, 0.002])


def test_fleets_stay_whole_and_the_scale_says_so():
    base = Location(id="base", systems=3)

    assert scaled(TINY, Variation("fleet-size"), 1.3).locations[1].count == 5
    assert reached_scale(TINY, Variation("fleet-size"), 1.3) == 1.25
    assert scaled(Case(locations=[base]), Variation("fleet-size"), 0.01).locations == (replace(base, systems=1),)


def test_usage_ends_at_the_hours_of_a_year():
    case = Case(locations=[Location(id="base", systems=3, operating_hours_per_year=7300)])

    assert reached_scale(case, Variation("usage"), 0.5) == 0.5
    assert reached_scale(case, Variation("usage"), 2) == pytest.approx(1.2)


@pytest.mark.parametrize("factor", factors_for(TINY))
def test_selecting_one_position_of_a_common_part_leaves_a_valid_case(factor):
    case = reference.case("common-parts")
    numbers = [component.part_number for component in case.components]
    common = next(row for row in case.components if row.part_number and numbers.count(row.part_number) > 1)
    table = FACTORS[factor].table

    changed = scaled(case, Variation(factor, (common.id if table == "components" else case.rows(table)[-1].id,)), 0.4)

    assert changed != case
    assert [problem for problem in check(changed) if problem.is_error] == []


def test_an_unknown_factor_or_id_is_named():
    with pytest.raises(InputError, match="Choose from failure-rates"):
        check_variation(TINY, Variation("weather"))
    with pytest.raises(InputError, match="resources: There is no 'C1'"):
        check_variation(TINY, Variation("resource-costs", ("C1",)))


@pytest.mark.parametrize("name", ["programme", "testers"])
def test_every_factor_that_a_case_is_offered_changes_what_its_plan_gives(name):
    case, plan = reference.case(name), reference.plan(name)
    before = lorasp.evaluate(case, plan)
    for factor in factors_for(case):
        after = lorasp.evaluate(scaled(case, Variation(factor), 0.5 if factor != "overhaul-intervals" else 2), plan)
        assert (after.cost, after.availability) != (before.cost, before.availability), factor


def test_a_simple_case_is_offered_no_factor_of_a_programme():
    assert factors_for(TINY) == list(FACTORS)[:10]


@pytest.mark.parametrize("factor", ["fleet-size", "usage"])
def test_deployed_systems_and_their_usage_are_varied_too(factor):
    case, plan, scale = reference.case("programme"), reference.plan("programme"), {"usage": 0.5}.get(factor, 2)
    assert case.deployments and reached_scale(case, Variation(factor), scale) == pytest.approx(scale)
    varied = lorasp.evaluate(scaled(case, Variation(factor), scale), plan)
    assert varied.cost.variable == pytest.approx(scale * lorasp.evaluate(case, plan).cost.variable)
