from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import lorasp
from benchmarks import hard_cases
from lorasp import Decision, Plan, Stock
from lorasp.studies.findings import Findings
from lorasp.studies.summary import summary_of
from tests import reference
from tests.optimise.enumeration import cheapest_by_enumeration
from tests.optimise.small_cases import uneven_case
from tests.reference import EXPECTED


@cache
def solved(name):
    return lorasp.solve(reference.case(name))


@pytest.mark.parametrize("name", ["uneven-tiny", "two-bases"])
def test_small_fleets_reach_their_best_known_cost(name):
    assert solved(name).cost.total <= EXPECTED[name]["best_known"] * (1 + 1e-9)


def test_a_result_without_a_bound_says_so():
    assert solved("two-bases").lower_bound is None
    assert "No lower bound proves" in summary_of(Findings(solved("two-bases"))).paragraph


@pytest.mark.usefixtures("short_walks")
def test_nearly_all_small_random_fleets_are_solved_to_their_enumerated_optimum():
    cases = [uneven_case(seed) for seed in range(40)]

    costs = [lorasp.solve(case).cost.total for case in cases]

    optima = [cheapest_by_enumeration(case, cost, most_spares=3) for case, cost in zip(cases, costs, strict=True)]
    assert (
        np.mean([optimum / 1.005 <= cost <= 1.005 * optimum for cost, optimum in zip(costs, optima, strict=True)])
        >= 0.95
    )


@pytest.mark.parametrize("name", ["uneven-fleet", "common-parts"])
def test_each_method_is_no_dearer_than_the_one_before_and_meets_the_target(name):
    case = reference.case(name)

    results = [lorasp.solve(case, "sequential"), lorasp.solve(case, "iterative"), solved(name)]

    sequential, iterative, joint = (result.cost.total for result in results)
    assert joint <= iterative <= sequential
    assert all(lorasp.evaluate(case, result).availability >= case.target for result in results)


def test_the_far_station_is_treated_otherwise_than_the_home_fleet():
    actions = {(d.component, d.location): d.action for d in solved("uneven-tiny").decisions}

    assert (actions["L1", "overseas"], actions["L1", "home"]) == ("repair", "move")


@pytest.mark.parametrize("name", ["default-350", "sensor-210"])
def test_a_slightly_uneven_case_costs_no_more_than_the_plain_optimum_does_on_it(name):
    case, plain = hard_cases.slightly_uneven(reference.case(name)), solved(name).plan
    split = [location.id for location in reference.case(name).locations[-2:]]
    both = Plan(
        decisions=plain.decisions + tuple(Decision(c, f"{at}-2", a) for c, at, a in plain.decisions if at in split),
        stock=plain.stock + tuple(Stock(c, f"{at}-2", n) for c, at, n in plain.stock if at in split),
    )

    assert lorasp.solve(case).cost.total <= 1.003 * lorasp.evaluate(case, both).cost.total


@pytest.mark.parametrize("name", ["default-350", "sensor-210"])
def test_a_nearly_certain_repair_costs_no_more_than_the_plain_optimum(name):
    top = reference.case(name).locations[0].id
    repair = next(d for d in solved(name).decisions if d.action == "repair" and d.location != top)

    result = lorasp.solve(hard_cases.nearly_certain(reference.case(name), repair.component, repair.location))

    assert result.cost.total <= 1.003 * solved(name).cost.total


@pytest.mark.parametrize("method", ["sequential", "iterative", "joint"])
@pytest.mark.usefixtures("short_walks")
def test_every_site_gets_its_minimum(method):
    case = reference.case("uneven-tiny")
    case = replace(case, locations=[replace(p, min_availability=0.97) if p.id == "home" else p for p in case.locations])

    sites = {site.location: site.availability for site in lorasp.solve(case, method).evaluation.sites}

    assert sites["home"] >= 0.97


def test_a_common_part_has_one_line_per_location_that_says_where_it_is_used():
    spares = solved("common-parts").evaluation.spares

    assert len({(line.part, line.location) for line in spares}) == len(spares)
    assert any(len(line.used_in) > 1 for line in spares)
