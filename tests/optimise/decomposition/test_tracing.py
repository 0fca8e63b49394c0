import itertools
import random
from dataclasses import replace

import pytest

import lorasp
from tests import reference
from tests.optimise.decomposition.cases import case_with
from tests.optimise.small_cases import plain_case


def test_the_textbook_metric_case_gets_its_best_known_plan_a_bound_and_a_frontier():
    result = lorasp.solve(reference.case("metric-500"), evaluation="metric", frontier=True)

    assert result.lower_bound <= result.cost.total <= 1.0005 * reference.FLEETS["metric-500"]["best_known"]
    assert result.status == "within_gap" and len(result.frontier) > 40


def test_slow_plain_ends_within_the_gap():
    assert lorasp.solve(reference.case("slow-plain")).status == "within_gap"


@pytest.mark.parametrize("seed", range(6))
def test_a_small_plans_cost_buys_its_availability_and_optimal_means_that_no_more_is_to_be_had(seed):
    case = case_with("other downtime", seed) if seed % 2 else plain_case(seed)
    planned = lorasp.solve(case)

    for budget in (planned.cost.total, 1.1 * planned.cost.total):
        bought = lorasp.solve(case, budget=budget)

        assert bought.cost.total <= budget and bought.availability >= planned.availability - 1e-12
        assert bought.status == "optimal"
        assert lorasp.solve(case, target=bought.availability + 1e-6).cost.total > budget


@pytest.mark.parametrize("name", ["flat-100", "sensor-210"])
def test_a_large_plans_cost_buys_its_availability_but_not_as_optimal(name):
    planned = lorasp.solve(reference.case(name))

    bought = lorasp.solve(reference.case(name), budget=planned.cost.total)

    assert bought.cost.total <= planned.cost.total and bought.status == "within_gap"
    assert bought.availability >= reference.case(name).target
    assert 1 - bought.availability <= 1.003 * (1 - planned.availability)


def test_a_budget_far_from_the_cases_target_buys_the_availability_of_the_plan_that_costs_it():
    planned = lorasp.solve(case := reference.case("flat-100"), target=0.999)

    bought = lorasp.solve(case, budget=planned.cost.total)

    assert bought.cost.total <= planned.cost.total
    assert 1 - bought.availability <= 1.003 * (1 - planned.availability)


@pytest.mark.parametrize(("name", "within"), [("tiny", 1e-9), ("sensor-210", 0.0005)])
def test_the_order_of_rows_does_not_matter(name, within):
    case, draw = reference.case(name), random.Random(1)
    tables = {table: getattr(case, table) for table in ("locations", "components", "resources", "needs", "options")}
    shuffled = replace(case, **{table: draw.sample(rows, len(rows)) for table, rows in tables.items()})

    assert lorasp.solve(shuffled).cost.total == pytest.approx(lorasp.solve(case).cost.total, rel=within)


@pytest.mark.parametrize("asked", [{"frontier": True}, {"budget": 100_000}], ids=str)
def test_wherever_stop_comes_the_run_ends_with_a_legal_plan(asked, caplog):
    case, questions = reference.case("tiny"), itertools.count()
    lorasp.solve(case, **asked, stop=lambda: next(questions) < 0)

    for after in range(0, total := next(questions), total // 8):
        seen = itertools.count(-after)
        result = lorasp.solve(case, **asked, stop=lambda seen=seen: next(seen) >= 0)

        assert lorasp.evaluate(case, result).availability >= result.target * (1 - 1e-9)
        assert result.status == "stopped" or "The frontier was cut short; the plan was not." in result.warnings
    assert not caplog.text


@pytest.mark.parametrize("method", ["joint", "sequential", "integrated"])
def test_a_first_plan_that_takes_too_long_gives_way_to_a_rough_one_on_stop(method, monkeypatch):
    case = reference.case("flat-100")
    monkeypatch.setattr("lorasp.optimise.stockers.PATIENT_SECONDS", 1e9)
    patient = lorasp.solve(case, method, stop=lambda: True)
    monkeypatch.setattr("lorasp.optimise.stockers.PATIENT_SECONDS", -1.0)

    result = lorasp.solve(case, method, stop=lambda: True)

    assert result.status == "stopped" and lorasp.evaluate(case, result).availability >= case.target
    assert patient.cost.total < result.cost.total < 10 * patient.cost.total
