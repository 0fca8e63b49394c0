import warnings
from dataclasses import replace

import numpy as np
import pytest

import lorasp
from lorasp import Option, Pin
from lorasp.model.compiler import build_model
from lorasp.optimise.lora.cheapest import following
from tests import reference
from tests.optimise.small_programmes import SUBJECTS, all_plans, cheapest, programme


@pytest.mark.parametrize("name", ["programme-tiny", "testers-tiny"])
def test_the_tiny_reference_cases_reach_their_enumerated_cost(name):
    assert lorasp.solve(reference.case(name)).cost.total <= reference.PROGRAMME[name]["best_known"] * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("subject", SUBJECTS)
@pytest.mark.usefixtures("short_walks")
def test_each_subject_is_solved_to_its_enumerated_optimum(subject, seed):
    case = programme(subject, seed)

    assert lorasp.solve(case).cost.total == pytest.approx(cheapest(case), rel=0.005)


@pytest.mark.parametrize("method", ["sequential", "iterative", "joint"])
@pytest.mark.usefixtures("short_walks")
def test_every_method_meets_the_targets_of_a_case_with_all_subjects(method):
    case = reference.case("programme-tiny")
    case = replace(case, system_types=[replace(case.system_types[0], min_availability=0.975)])

    found = lorasp.evaluate(case, lorasp.solve(case, method))

    assert found.operational_availability >= case.target
    assert found.system_types[0].availability >= 0.975


def test_an_extra_tester_is_bought_where_it_beats_extra_spares():
    case = programme("testers", 2)

    fewest, iterated, best = (lorasp.solve(case, method) for method in ("sequential", "iterative", "joint"))

    for result, has_extra in ((fewest, False), (best, True)):
        assert any(row.utilisation * row.quantity <= 0.85 * (row.quantity - 1) for row in result.resources) == has_extra
    assert best.cost.total == pytest.approx(cheapest(case), rel=0.005)
    assert iterated.cost.total < fewest.cost.total


def test_work_goes_elsewhere_where_that_beats_a_queue_or_another_tester():
    case = reference.case("testers-tiny")
    case = replace(
        case,
        settings=replace(case.settings, target_availability=0.8),
        components=[case.components[0], replace(case.components[1], discard_cost=1_500, purchase_days=14)],
    )

    result = lorasp.solve(case)

    assert {("A", "depot", "repair"), ("B", "depot", "discard")} <= set(result.decisions)
    assert result.cost.total == pytest.approx(cheapest(case, 5), rel=0.005)


@pytest.mark.parametrize("method", ["lora", "sequential", "joint"])
def test_a_pinned_number_of_testers_is_kept_and_not_overloaded(method):
    case = replace(reference.case("testers-tiny"), pins=[Pin(resource="bench", location="depot", quantity=1)])

    benches = {row.location: row for row in lorasp.solve(case, method).resources}

    assert benches["depot"].quantity == 1
    assert all(row.utilisation <= 0.85 for row in benches.values())


def test_owned_spares_change_the_repair_decision():
    case = programme("duty", 0)
    slow = replace(case.components[0], discard_cost=case.components[0].repair_cost / 2, purchase_days=700, price=90_000)

    without, owning = (
        {d.action for d in lorasp.solve(replace(case, components=[lru, case.components[1]])).decisions if d[0] == "A"}
        for lru in (replace(slow, no_fault_found=None), replace(slow, no_fault_found=None, owned=60))
    )

    assert "repair" in without and "repair" not in owning


def test_a_surplus_of_owned_spares_is_free_whatever_their_price():
    case = programme("duty", 1)
    costs = [
        lorasp.solve(
            replace(case, components=[replace(lru, price=price, discard_cost=9e3, owned=40) for lru in case.components])
        ).cost.total
        for price in (1e4, 1e11)
    ]

    assert costs[0] == pytest.approx(costs[1])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.usefixtures("short_walks")
def test_with_pinned_stock_a_target_is_refused_only_if_no_plan_meets_it(seed):
    case = programme("pins", seed)
    most = max((availability @ model.group_share).max() for model, _, availability in all_plans(case, 5))

    assert lorasp.solve(case, target=min(most, 1 - 1e-6) * (1 - 1e-6)).availability >= most - 3e-6
    if most < 0.999:
        with pytest.raises(lorasp.UnreachableTargetError, match="pinned level") as refusal:
            lorasp.solve(case, target=most + 0.0005)
        assert refusal.value.reachable == pytest.approx(most, abs=2e-4)


def test_a_refusal_names_the_minimum_or_the_site_without_spares_that_causes_it():
    case = reference.case("tiny")
    site = next(row.id for row in case.locations if row.systems)

    def at_site(**fields):
        return replace(case, locations=[replace(row, **fields) if row.id == site else row for row in case.locations])

    with pytest.raises(lorasp.UnreachableTargetError, match=f"must meet the minimum availability of 98% at '{site}'"):
        lorasp.solve(at_site(min_availability=0.98), budget=82_000)
    with pytest.raises(lorasp.UnreachableTargetError, match=f"'{site}', where no spares.*target, or tick 'Stocks"):
        lorasp.solve(at_site(stocks_spares=False), target=0.999)


def test_a_cause_that_takes_all_the_time_says_so():
    case = reference.case("uneven-tiny")
    slow = [row if row.parent else replace(row, replace_hours=1e7) for row in case.components]
    with pytest.raises(lorasp.UnreachableTargetError, match=r"logistic delay \(100% of the time"):
        lorasp.solve(replace(case, components=slow))


def test_a_target_out_of_reach_names_what_is_in_the_way():
    with pytest.raises(lorasp.UnreachableTargetError, match=r"In the way: planned downtime \(1\.25%.*replacement time"):
        lorasp.solve(reference.case("programme-tiny"), target=0.99)


@pytest.mark.parametrize("question", [{}, {"budget": 1e6}, {"target": 0.9999}])
def test_pinned_testers_that_no_plan_can_do_with_are_named(question):
    case = programme("testers", 0)
    case = replace(
        case,
        settings=replace(case.settings, planned_downtime=0.001),
        resources=[replace(case.resources[0], hours_per_year=10)],
        options=[Option(component="A", location="depot", action="discard", allowed=False)],
        pins=[Pin(resource="bench", location=place.id, quantity=1) for place in case.locations],
    )

    with warnings.catch_warnings(action="error"), pytest.raises(lorasp.UnreachableTargetError, match="of 'bench'"):
        lorasp.solve(case, **question)


def test_a_redundant_group_of_thousands_is_not_stocked_as_if_it_needed_them_all():
    case = programme("duty", 0)
    modules = replace(case.components[1], quantity=5_000, required=4_700, mtbf_hours=300_000, price=100)

    result = lorasp.solve(replace(case, components=[case.components[0], modules]))

    assert "B" not in {row.component for row in result.stock}


def test_a_budget_under_the_exact_evaluation_keeps_a_minimum_that_only_the_fit_met():
    case = programme("duty", 3)
    fitted = lorasp.solve(case, "sequential", target=0.97)
    least = fitted.evaluation.sites[0].availability - 1e-9
    assert lorasp.evaluate(case, fitted, "exact").sites[0].availability < least
    depot, near, far = case.locations
    case = replace(case, locations=[depot, replace(near, min_availability=least), far])

    result = lorasp.solve(case, "sequential", budget=fitted.cost.total, evaluation="exact")

    assert result.evaluation.sites[0].availability >= least


def test_the_lora_ignores_a_dead_end_for_a_child_that_is_never_replaced():
    case = programme("duty", 0)
    sealed, child = replace(case.components[0], scrap_rate=1), replace(case.components[1], parent="A")
    model = build_model(replace(case, components=[sealed, replace(child, no_fault_found=None, duty=None)]))

    assert not following(model, np.array([[0.0] * 3, [np.inf] * 3]))[0].any()
