import json
from dataclasses import replace

import pytest

import lorasp
from lorasp import Pin
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier
from tests import reference


def cash_of(evaluation):
    return sum(row.cash for row in evaluation.purchases)


@pytest.mark.parametrize("name", ["tiny", "uneven-tiny", "programme-tiny"])
def test_no_point_of_the_frontier_gives_more_for_the_cash(name, request):
    case = reference.case(name)
    frontier = lorasp.solve(case, frontier=True).frontier
    middle = frontier[len(frontier) // 2]
    assert middle.cash == pytest.approx(cash_of(lorasp.evaluate(case, middle.plan)))
    request.getfixturevalue("short_walks")  # Only now, since the yardstick must have the full walks.

    for budget in (middle.cash, 0.99 * middle.cash):
        result = lorasp.solve(case, spares_budget=budget)
        assert cash_of(result.evaluation) <= budget
        assert result.availability >= max(point.availability for point in frontier if point.cash <= budget)
        assert (result.target, result.lower_bound, result.frontier) == (result.availability, None, ())


def test_pinned_spares_can_put_a_budget_out_of_reach():
    case = reference.case("tiny")
    pinned = replace(case, pins=(Pin(component=case.components[0].id, location="site", quantity=1),))

    with pytest.raises(lorasp.UnreachableTargetError, match="spares budget"):
        lorasp.solve(pinned, spares_budget=1)


@pytest.mark.parametrize("other", [{"budget": 1e6}, {"method": "sequential"}])
def test_it_goes_with_no_yearly_budget_or_other_method(other):
    with pytest.raises(lorasp.InputError, match="spares_budget"):
        lorasp.solve(reference.case("tiny"), spares_budget=1e5, **other)


def test_a_part_without_a_price_is_named():
    first, *others = (case := reference.case("tiny")).components
    unpriced = replace(first, price=None, holding_cost_per_year=100, discard_cost=1000)

    with pytest.raises(lorasp.InputError, match=f"{first.id}.*price"):
        lorasp.solve(replace(case, components=(unpriced, *others)), spares_budget=1e5)


def test_the_command_saves_the_budget_as_the_cases_question(tmp_path, capsys):
    lorasp.save(reference.case("tiny"), path := str(tmp_path / "tiny.lorasp"))

    assert main(["solve", path, "--spares-budget", "50000", "--frontier", "--json", "-o", path]) == 0
    printed, dossier = json.loads(capsys.readouterr().out), load_dossier(path)
    assert printed["spares_budget"] == dossier.question.spares_budget == 50000
    assert [point.cash for point in dossier.current.frontier] == [point["cash"] for point in printed["frontier"]]
    assert replace(dossier, question=replace(dossier.question, spares_budget=1)).current is None
