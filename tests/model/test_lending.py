"""Lending groups in the evaluation, and in what is written of a plan."""

import math
from dataclasses import replace

import numpy as np
import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, NotLent, Plan, Stock
from lorasp.cli.main import main
from lorasp.files.plan_files import load_plan
from lorasp.files.saved_runs import packed_result, unpacked_result
from lorasp.model.compiler import build_model
from lorasp.model.plans import solution_of_plan
from lorasp.model.sampler import Sampler
from lorasp.model.uncertainty import uncertainty_of, with_rates_times
from lorasp.studies.renames import following
from tests import reference

TINY = str(reference.CASES.parent / "version-3" / "lending-tiny.lorasp")
UNIT = Component(id="unit", mtbf_hours=8760, price=1_000, repair_cost=0, repair_days=73, purchase_days=73)
SITE = Location(id="a", parent="depot", systems=1, ship_days=0, lending_days=3.65, lending_cost=100)
PAIR = Case(locations=(Location(id="depot"), SITE, replace(SITE, id="b")), components=(UNIT,))
AT_SITES = (Decision("unit", "a", "repair"), Decision("unit", "b", "repair"))
ONE_FOR_BOTH = Plan(decisions=AT_SITES, stock=(Stock("unit", "a", 1),))


@pytest.mark.parametrize("name", ["lending", "lending-tiny", "everything"])
def test_a_reference_plan_has_its_expected_figures(name):
    reference.assert_version_3_figures(name)


@pytest.mark.parametrize("formula", ["vari-metric", "metric", "exact"])
def test_one_spare_serves_two_sites_as_one_poisson_pipeline(formula):
    filled = math.exp(-0.4)
    loans = 1 + (1 - filled) / 2  # All of b's demand, and half of what a waits for.

    found = lorasp.evaluate(PAIR, ONE_FOR_BOTH, formula)

    assert found.loans_per_year == pytest.approx(loans)
    assert found.backorders == pytest.approx(0.4 - 1 + filled + 0.01 * loans)
    assert found.cost.variable == pytest.approx(100 * loans) == found.drivers[0].variable
    assert (found.spares[0].fill_rate, found.spares[0].loans_per_year) == pytest.approx((filled, loans - 1))
    assert any("fitted to two moments" in note for note in found.notes) == (formula == "exact")


@pytest.mark.parametrize(
    ("components", "plan"),
    [
        ((UNIT,), replace(ONE_FOR_BOTH, not_lent=(NotLent("unit", "depot"),))),
        ((UNIT,), Plan(decisions=AT_SITES, stock=(Stock("unit", "depot", 1),))),
        ((replace(UNIT, order_quantity=2, scrap_rate=0.5),), ONE_FOR_BOTH),
        (
            (
                replace(UNIT, part_number="X"),
                replace(UNIT, id="box"),
                replace(UNIT, id="card", parent="box", part_number="X"),
            ),
            replace(
                ONE_FOR_BOTH, decisions=[Decision(c, at, "repair") for c in ("unit", "box", "card") for at in "ab"]
            ),
        ),
    ],
    ids=["an exception", "no stock", "bought in batches", "also a child"],
)
def test_a_part_that_is_not_lent_has_the_figures_of_the_case_without_lending(components, plan):
    case = replace(PAIR, components=components, locations=[replace(row, buys=True) for row in PAIR.locations])
    plain = replace(case, locations=[replace(row, lending_days=None, lending_cost=None) for row in case.locations])

    found, alone = lorasp.evaluate(case, plan), lorasp.evaluate(plain, plan)

    assert (found.cost, found.sites, found.spares, found.loans) == (alone.cost, alone.sites, alone.spares, ())
    assert (found.plan.not_lent, alone.plan.not_lent) == (plan.not_lent, ())


def test_an_exception_that_names_a_member_is_refused_with_its_supplier():
    with pytest.raises(lorasp.InputError, match=r"not_lent row 1.*Name 'depot'"):
        lorasp.evaluate(PAIR, replace(ONE_FOR_BOTH, not_lent=(NotLent("unit", "a"),)))


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ([replace(SITE, id="b"), Location(id="c", parent="a", systems=1, ship_days=1)], "this one supplies 'c'"),
        ([replace(SITE, id="b", stocks_spares=False)], "holds no spares"),
        ([replace(SITE, id="b", lending_days=None, lending_cost=None)], "nobody to lend to"),
    ],
)
def test_a_member_that_cannot_lend_is_an_error(others, words):
    problems = lorasp.check(replace(PAIR, locations=(Location(id="depot"), SITE, *others)))

    assert [(each.field, words in each.message) for each in problems if each.is_error] == [("lending_days", True)]


def test_the_copies_of_one_row_are_a_group_like_so_many_rows():
    rows = replace(ONE_FOR_BOTH, stock=(Stock("unit", "a", 1), Stock("unit", "b", 1)))
    counted = replace(PAIR, locations=(Location(id="depot"), replace(SITE, count=2)))

    found, expected = (
        lorasp.evaluate(counted, replace(ONE_FOR_BOTH, decisions=AT_SITES[:1])),
        lorasp.evaluate(PAIR, rows),
    )

    assert (found.cost.total, found.availability) == pytest.approx((expected.cost.total, expected.availability))


@pytest.mark.parametrize(("least", "is_warned"), [(0.5, False), (0.88, True)])
def test_a_least_fill_rate_that_loans_undermine_gets_a_warning(least, is_warned):
    """Simulated, the outpost's shelf of A meets 79% at once, where the evaluation has 91%."""
    case = reference.case("lending-tiny")
    case = replace(case, components=(replace(case.components[0], min_fill_rate=least), case.components[1]))
    plan = reference.plan("lending-tiny")

    assert any("empty the lender" in note for note in lorasp.evaluate(case, plan).notes) == is_warned


def test_a_draw_has_the_loans_of_the_case_with_those_rates():
    case, plan = reference.case("lending"), reference.plan("lending")
    case = replace(case, settings=replace(case.settings, mtbf_error_factor=2))
    model = build_model(case)
    uncertainty = uncertainty_of(case, model)
    multiples = np.ones_like(uncertainty.draw(2, 0))
    multiples[1, :-1] = 1.5

    drawn = Sampler(solution_of_plan(case, model, plan)[0], uncertainty).outcomes(multiples)

    expected = [lorasp.evaluate(with_rates_times(case, factor), plan) for factor in (1, 1.5)]
    assert drawn.cost == pytest.approx([each.cost.total for each in expected], rel=1e-9)
    assert drawn.availability[:, 0] == pytest.approx([each.availability for each in expected], rel=1e-9)


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_a_written_result_says_what_lending_saves_and_is_its_plan_again(tmp_path, capsys, ending):
    path = tmp_path / f"result.{ending}"

    assert main(["solve", TINY, "-o", str(path)]) == 0

    printed, plan = capsys.readouterr().out, load_plan(path)
    assert all(words in printed for words in ("Lending saves", "Loans by site", "Lent parts"))
    assert plan.not_lent == (NotLent("B", "depot"),)
    assert lorasp.evaluate(reference.case("lending-tiny"), plan).cost.total == pytest.approx(49621.931952)


@pytest.mark.usefixtures("short_walks")
def test_a_kept_run_has_its_exceptions_and_they_follow_a_rename():
    result = lorasp.solve(reference.case("lending-tiny"), frontier=True)

    renamed = following(result, {"components": {"A": "pump", "B": "fan"}, "locations": {"depot": "hub"}})

    assert unpacked_result(packed_result(result)) == replace(result, case=replace(result.case, extra={}))
    assert any(point.plan.not_lent for point in result.frontier)
    assert renamed.not_lent == (NotLent("fan", "hub"),)
    assert {row.component for row in renamed.evaluation.loans} == {"pump"}
