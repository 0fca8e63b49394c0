from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

import lorasp
from tests import reference
from tests.reference import EXPECTED


@cache
def frontier(name):
    return lorasp.solve(reference.case(name), frontier=True).frontier


@pytest.mark.parametrize(("name", "least"), [("sensor-210", 30), ("uneven-tiny", 10)])
@pytest.mark.usefixtures("short_walks")
def test_the_frontier_rises_to_99_5_and_each_point_is_its_plan(name, least):
    points = frontier(name)

    assert len(points) >= least
    assert points[-1].availability >= 0.995
    assert all(a.cost < b.cost and a.availability < b.availability for a, b in pairwise(points))
    for point in points:
        afresh = lorasp.evaluate(reference.case(name), point.plan)
        assert (afresh.cost.total, afresh.availability) == pytest.approx((point.cost, point.availability))


def test_the_frontier_starts_at_the_cheapest_plan():
    assert frontier("sensor-210")[0].cost == pytest.approx(EXPECTED["sensor-210"]["lora_optimum"])


def test_decisions_and_resources_change_along_the_frontier():
    assert len({point.plan.decisions for point in frontier("sensor-210")}) > 10
    assert len({point.resources for point in frontier("sensor-210")}) > 2


def test_frontier_points_cost_within_half_a_percent_of_a_solve():
    for point in frontier("sensor-210")[1::5]:
        solved = lorasp.solve(reference.case("sensor-210"), target=point.availability * (1 - 1e-9), gap=0.002)
        assert point.cost <= 1.005 * solved.lower_bound


def test_the_frontier_ends_at_what_is_reachable():
    case = reference.case("tiny")
    case = replace(case, locations=[replace(p, stocks_spares=p.id == "depot") for p in case.locations])
    with pytest.raises(lorasp.UnreachableTargetError) as refusal:
        lorasp.solve(case)

    points = lorasp.solve(case, target=0.4, frontier=True).frontier

    assert points[-1].availability == pytest.approx(refusal.value.reachable, abs=1e-4)


@pytest.mark.parametrize(("name", "method"), [("tiny", "joint"), ("uneven-tiny", "joint"), ("flat-100", "sequential")])
def test_a_plans_cost_as_the_budget_buys_its_availability(name, method, request):
    case = reference.case(name)
    planned = lorasp.solve(case, method)
    request.getfixturevalue("short_walks")  # Only now, since the yardstick must have the full walks.

    bought = lorasp.solve(case, method, budget=planned.cost.total * (1 + 1e-9))

    assert bought.cost.total <= planned.cost.total * (1 + 1e-9)
    assert bought.availability >= planned.availability - 1e-9


def test_a_budget_under_the_cheapest_plan_names_that_cost():
    with pytest.raises(lorasp.UnreachableTargetError, match=r"68,135\.56") as refusal:
        lorasp.solve(reference.case("tiny"), budget=1_000)

    assert refusal.value.reachable == pytest.approx(EXPECTED["tiny"]["lora_optimum"])
