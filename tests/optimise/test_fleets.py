"""Realistic fleets: cases that once went wrong, and answers that must agree with each other."""

import random
import threading
from dataclasses import replace
from functools import cache

import pytest

import lorasp
from benchmarks import realistic
from lorasp.optimise import solving
from lorasp.optimise.moves import clusters
from lorasp.optimise.solving import solve_case
from lorasp.results.request import Request
from lorasp.simulation.batches import simulate_plan
from tests import reference
from tests.reference import FLEETS

SEEDS = (200, 201, 202, 204)
EXTRAS = ("scrap", "vendor", "return_times", "exclusions", "resources", "min_availability")


@cache
def fleet(seed):
    return realistic.as_case(realistic.case(seed, plain=seed % 3 == 0, components=14 + 6 * (seed % 4), extras=EXTRAS))


@cache
def solved(seed):
    return lorasp.solve(fleet(seed))


@pytest.mark.parametrize(("name", "slack"), [("fleet-60x3", 5e-4), ("missed-plan", 1e-9), ("pinned-stock", 1e-9)])
def test_the_best_known_cost_is_reached(name, slack):
    assert lorasp.solve(reference.case(name)).cost.total <= FLEETS[name]["best_known"] * (1 + slack)


@pytest.mark.parametrize(("name", "budget"), [("pinned-stock", 100_000), ("short-budget", 5_290_402)])
@pytest.mark.usefixtures("short_walks")
def test_a_budget_buys_at_least_the_known_plan(name, budget):
    result = lorasp.solve(reference.case(name), budget=budget)

    assert result.cost.total <= budget
    assert result.availability >= FLEETS[name]["availability"] - 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_the_rows_does_not_matter(seed):
    case, draw = fleet(seed), random.Random(seed)
    tables = {table.name: draw.sample(rows := case.rows(table.name), len(rows)) for table in case.schema.tables}

    assert lorasp.solve(replace(case, **tables)).cost.total == pytest.approx(solved(seed).cost.total, rel=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_less_asked_never_costs_more(seed, request):
    case, most = fleet(seed), solved(seed).cost.total * 1.001
    exclusions = [option for option in case.options if option.allowed is False]
    request.getfixturevalue("short_walks")  # Only now, since the yardstick must have the full walks.

    assert lorasp.solve(case, target=case.target - 0.02 * (1 - case.target)).cost.total <= most
    assert lorasp.solve(replace(case, options=[o for o in case.options if o not in exclusions[::2]])).cost.total <= most


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_a_plans_cost_as_the_budget_buys_its_availability(seed, request):
    planned, case = solved(seed), fleet(seed).with_target(0.5)  # The budget's run is not told the target.
    request.getfixturevalue("short_walks")  # Only now, since the yardstick must have the full walks.

    assert 1 - lorasp.solve(case, budget=planned.cost.total).availability <= 1.01 * (1 - planned.availability)


def test_the_plan_is_the_same_on_any_number_of_cores(monkeypatch):
    case, plans = realistic.fleet(120, 10), []
    for cores in (1, 3):
        monkeypatch.setattr(clusters, "core_count", lambda cores=cores: cores)
        plans.append(lorasp.solve(case).plan)

    assert plans[0] == plans[1]


def test_a_plan_solved_exactly_has_its_target_in_simulation_and_costs_less_than_a_raised_target():
    case = reference.case("too-hopeful")

    exact, raised = lorasp.solve(case, evaluation="exact"), lorasp.solve(case, target=0.957)

    assert raised.exact_availability < case.target <= lorasp.evaluate(case, exact, "exact").availability
    assert exact.cost.total < raised.cost.total
    simulated, half_width, _ = simulate_plan(case, exact.plan, precision=0.05).availability
    assert simulated + half_width >= case.target


@pytest.mark.parametrize("method", ["sequential", "iterative", "joint"])
@pytest.mark.parametrize("name", ["tiny", "uneven-tiny", "testers-tiny"])
@pytest.mark.usefixtures("short_walks")
def test_every_method_takes_the_exact_evaluation(name, method):
    result = lorasp.solve(reference.case(name), method, evaluation="exact")

    assert (result.evaluation.formula, result.lower_bound) == ("exact", None)
    assert lorasp.evaluate(reference.case(name), result, "exact").availability >= reference.case(name).target


def test_a_budget_under_the_exact_evaluation_is_kept_and_well_spent(request):
    case = reference.case("uneven-tiny")
    planned = lorasp.solve(case, evaluation="exact")
    request.getfixturevalue("short_walks")  # Only now, since the yardstick must have the full walks.

    bought = lorasp.solve(case, evaluation="exact", budget=planned.cost.total)

    assert bought.evaluation.formula == "exact" and bought.cost.total <= planned.cost.total
    assert 1 - bought.availability <= 1.01 * (1 - planned.availability)


@pytest.mark.parametrize(("name", "formula"), [("busy", "exact"), ("tiny", "vari-metric")])
def test_a_run_goes_on_to_the_exact_plan_only_if_the_shortfall_matters(name, formula):
    result = solve_case(reference.case(name), Request(make_exact=True))

    assert result.evaluation.formula == formula
    assert 1 - result.exact_availability <= 1.01 * (1 - result.target)


def test_a_small_run_without_time_still_has_tuned_stock():
    case = reference.case("uneven-tiny")

    assert lorasp.solve(case, time_limit=0).cost.total <= 1.05 * lorasp.solve(case).cost.total


def test_a_large_run_that_does_not_heed_stop_is_left_behind_with_its_rough_plan(monkeypatch):
    released, messages = threading.Event(), []
    monkeypatch.setattr(solving, "LARGE", 0)
    monkeypatch.setattr(solving, "_method", lambda _: lambda _run: released.wait(60))
    case = reference.case("uneven-fleet")

    result = lorasp.solve(case, stop=lambda: True, on_progress=lambda _: messages.append(threading.current_thread()))
    released.set()

    assert result.status == "stopped" and lorasp.evaluate(case, result).availability >= case.target
    assert set(messages) == {threading.current_thread()}
