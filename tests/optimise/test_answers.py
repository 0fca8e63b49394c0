"""One question asked in two ways gets one answer. Each stored plan proves what can be had in its case."""

import gc
import json
from dataclasses import replace

import pytest

import lorasp
from benchmarks import agreement, mixed_cases
from lorasp.cli.main import main
from lorasp.model.checks import checked_model
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.questions.spares_budget import spend_cash
from lorasp.optimise.run import Clock, Run
from lorasp.results.evaluation import cash_for
from lorasp.results.request import Request
from lorasp.runtime.running import never
from lorasp.studies.uncertainty.confidence import study_confidence
from tests import reference


def proof(name):
    return lorasp.evaluate(reference.case(name), reference.plan(name))


def solved(name, **options):
    return lorasp.solve(reference.case(name), no_compare=True, **options)


def cash_of(result):
    return cash_for(result.evaluation.purchases)


@pytest.mark.usefixtures("short_walks")
def test_the_frontier_passes_through_the_plan_that_a_solve_finds():
    known, points = proof("frontier-dear"), solved("frontier-dear", frontier=True).frontier

    assert known.cost.total == pytest.approx(38_531, abs=1)
    assert max(point.cost for point in points if point.availability <= known.availability) <= 1.002 * known.cost.total
    assert min(point.cost for point in points if point.availability > known.availability) < 1.03 * known.cost.total


@pytest.mark.parametrize(("name", "cost"), [("solve-dear", 31_595), ("solve-dear-row-order", 67_802)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_solve_finds_the_known_plan_in_either_order_of_the_rows(name, cost, order):
    case = replace(case := reference.case(name), components=case.components[::order], locations=case.locations[::order])

    assert lorasp.solve(case, no_compare=True).cost.total <= cost + 1


@pytest.mark.parametrize(("name", "cash"), [("spares-budget-low", 111_250), ("spares-budget-refused", 14_757)])
@pytest.mark.usefixtures("short_walks")
def test_a_spares_budget_buys_as_much_as_a_known_plan_within_it(name, cash):
    known, result = proof(name), solved(name, spares_budget=cash)

    assert cash_for(known.purchases) <= cash and cash_of(result) <= cash
    assert 1 - result.availability <= 1.005 * (1 - known.availability)


@pytest.mark.usefixtures("short_walks")
def test_a_spares_budget_with_a_target_gives_the_cheapest_plan_a_year_within_it():
    known, free = proof("spares-budget-refused"), solved("spares-budget-refused")

    result = solved("spares-budget-refused", spares_budget=14_757, target=free.target)

    assert cash_of(result) <= 14_757 < cash_of(free) and result.availability >= result.target == free.target
    assert free.cost.total < result.cost.total <= 1.002 * known.cost.total


@pytest.mark.usefixtures("short_walks")
def test_too_little_cash_for_a_target_is_refused_with_the_least_that_does():
    with pytest.raises(lorasp.UnreachableTargetError, match="too small for the target of 95") as refusal:
        solved("spares-budget-low", spares_budget=50_000, target=0.95)

    assert 50_000 < refusal.value.reachable <= 111_250
    assert solved("spares-budget-low", spares_budget=refusal.value.reachable, target=0.95).availability >= 0.95


@pytest.mark.parametrize("cap", [0.6, 0.85])
@pytest.mark.usefixtures("short_walks")
def test_a_plan_for_confidence_takes_work_off_a_bench_that_may_be_loaded_more(cap):
    (bench,) = (case := reference.case("heli")).resources
    case = replace(case, resources=(replace(bench, max_utilisation=cap),))

    result = lorasp.solve(case, confidence=0.9, no_compare=True)

    assert result.cost.total < 6.24e6 and result.chance >= 0.9


def test_a_plan_for_confidence_is_no_dearer_than_a_point_of_the_frontier_that_has_it():
    """Hedging by itself ends 1.75% above that point."""
    case = reference.case("uneven-tiny")
    case = replace(case, settings=replace(case.settings, mtbf_error_factor=3))

    result = lorasp.solve(case, confidence=0.8, frontier=True, no_compare=True)

    cheaper = max((point for point in result.frontier if point.cost < result.cost.total), key=lambda point: point.cost)
    assert result.chance >= 0.8 > study_confidence(case, cheaper.plan, draws=20_000).chance


@pytest.mark.usefixtures("short_walks")
def test_a_plan_found_at_a_price_on_cash_is_offered_to_the_runs_other_questions(monkeypatch):
    model, _ = checked_model(case := reference.case("spares-budget-low"))
    request = Request(spares_budget=111_250, target=case.target)
    run = Run(model=model, request=request, target=case.target, stop=Clock(never, None), listener=None)
    offered, add = [], run.found.add
    monkeypatch.setattr(run.found, "add", lambda plan: (offered.append(plan), add(plan)))

    spend_cash(run, request, None)

    assert any(plan is run.best for plan in offered) and all(plan.model is model for plan in offered)


def test_a_tester_near_its_capacity_is_solved_to_the_end():
    result = solved("tester-near-capacity")

    assert result.status == "finished" and result.availability >= result.target


def test_a_time_limit_is_heard_among_enormous_lumps():
    """Without it this case takes minutes, and a deaf kernel would end the run as finished, or not at all."""
    case = reference.case("demand-tiny")
    rows = [replace(row, variance_to_mean=3e6, mtbf_hours=row.mtbf_hours / 1e5) for row in case.components]

    result = lorasp.solve(replace(case, components=rows), time_limit=1)

    assert result.status == "time_limit" and result.availability >= result.target


@pytest.mark.usefixtures("short_walks")
def test_an_uneven_case_has_its_stages_unless_they_are_declined(capsys):
    result, path = lorasp.solve(reference.case("iterative-slow")), reference.CASES.parent / "answers/solve-dear.lorasp"

    assert [stage.method for stage in result.stages] == ["sequential", "iterative", "joint"]
    assert result.iterations[0].options
    assert [stage.method for stage in solved("solve-dear").stages] == ["joint"]
    for flags, count in (([], 3), (["--no-compare"], 1)):
        assert main(["solve", str(path), "--json", *flags]) == 0
        assert len(json.loads(capsys.readouterr().out)["stages"]) == count


@pytest.mark.parametrize("seed", [5, 8, 13])
def test_the_answers_agree_on_a_mixed_case(seed, request):
    if seed != 13:  # In the other cases, each solve that serves as a yardstick finds the same cost with short walks.
        request.getfixturevalue("short_walks")

    found = agreement.figures_of(seed)

    assert len(found.changes) >= 3 and max(found.changes.values()) <= agreement.MOST_WRONG
    assert max(found.points) <= agreement.MOST_WRONG
    assert found.spares_budget <= agreement.MOST_DOWNTIME


def test_the_top_of_a_frontier_leaves_the_kind_of_plan_that_its_foot_has():
    """In small steps from the foot it ends 4% dearer, with an item still repaired at the sites."""
    case, _ = mixed_cases.solvable_case(128)

    top = lorasp.solve(case, frontier=True, no_compare=True).frontier[-1]

    solve = lorasp.solve(case, target=top.availability * (1 - 1e-9), no_compare=True)
    assert top.cost <= solve.cost.total * (1 + agreement.MOST_WRONG)


@pytest.mark.usefixtures("short_walks")
def test_a_search_is_freed_with_its_run_and_not_by_a_later_collection():
    gc.collect()
    gc.disable()
    try:
        before = sum(type(found) is PlanSearch for found in gc.get_objects())
        solved("uneven-tiny", frontier=True)
        assert sum(type(found) is PlanSearch for found in gc.get_objects()) == before
    finally:
        gc.enable()
