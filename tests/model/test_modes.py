"""Modes in the evaluation, in the checks and in a plan's tables."""

from dataclasses import replace

import numpy as np
import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Need, Option, Pin, Plan, Resource, Stock
from lorasp.case.editing.options import Choice
from lorasp.model.compiler import build_model
from lorasp.model.options_left import LEFT_OUT, options_left, usual_values
from lorasp.model.screening import discard_below, mark_never_failing
from lorasp.results.mode_tables import causes_table
from lorasp.results.provisioning import recommended_table
from lorasp.results.smr_codes import smr_codes
from lorasp.results.tables import decisions_table
from tests import reference

PLACES = (
    Location(id="maker", outsourced=True, stocks_spares=False),
    Location(id="depot", parent="maker", ship_days=10, return_days=0),
    Location(id="site", parent="depot", systems=10, ship_days=5, return_days=0, repair_cost_factor=2),
)
PUMP = Component(id="pump", mtbf_hours=8760, price=1000, repair_cost=100, repair_days=20, purchase_days=90, move_cost=5)


def mode(name, kind="failure", share=None, **figures):
    return Component(**{"id": name, "parent": "pump", "mode": kind, "mtbf_hours": share and 8760 / share} | figures)


def case_of(*modes, options=(), needs=(), pins=(), **figures):
    """Ten pumps fail in a year."""
    resources = [Resource(id=name, cost_per_year=70) for name in {need.resource for need in needs}]
    tables = {"options": options, "needs": needs, "pins": pins, "resources": resources}
    return Case(locations=PLACES, components=(replace(PUMP, **figures), *modes), **tables)


def plan_of(**ends):
    """Each row is repaired at the location given, or discarded there if that ends in a minus."""
    decisions = []
    for row, end in ends.items():
        for place in ("site", "depot", "maker"):
            action = "repair" if place == end else "discard" if place == end[:-1] else "move"
            decisions.append(Decision(row, place, action))
    return Plan(decisions=tuple(decisions), stock=(Stock("pump", "site", 1),))


def repair_costs(case):
    """By row: at the maker, the depot and the site."""
    model = build_model(case)
    return dict(zip(model.product.ids, model.cost[:, :, 0].tolist(), strict=True))


@pytest.mark.parametrize("name", ["modes-tiny", "modes", "everything"])
def test_reference_plans_have_the_figures_of_an_independent_implementation(name):
    reference.assert_version_3_figures(name)


@pytest.mark.parametrize("formula", ["vari-metric", "metric", "exact"])
@pytest.mark.parametrize("shares", [(0.2, 0.3), (0.5, 0.5)])
def test_an_lru_split_into_alike_modes_has_the_figures_of_the_unsplit_one(formula, shares):
    case = reference.case("programme")
    plan = lorasp.evaluate(case, reference.plan("programme")).plan
    assemblies = {row.parent for row in case.components}
    lrus = {row.id: row for row in case.components if not row.parent and row.id not in assemblies and row.mtbf_hours}

    def for_modes(rows):
        return (replace(row, component=f"{row.component}/{n}") for row in rows if row.component in lrus for n in (0, 1))

    modes = (
        Component(id=f"{name}/{n}", parent=name, mode="failure", mtbf_hours=lru.mtbf_hours / share)
        for name, lru in lrus.items()
        for n, share in enumerate(shares)
    )
    split = replace(case, components=(*case.components, *modes), needs=(*case.needs, *for_modes(case.needs)))
    decisions = (row._replace(component=f"{row.component}/{n}") for row in plan.decisions for n in (0, 1))
    decisions = (*plan.decisions, *(row for row in decisions if row.component[:-2] in lrus))

    whole = lorasp.evaluate(case, plan, formula)
    found = lorasp.evaluate(split, replace(plan, decisions=decisions), formula)

    assert len(lrus) > 5 and any(lru.no_fault_found or lru.overhaul_interval_hours for lru in lrus.values())
    for name in ("availability", "supply_availability", "backorders"):
        assert getattr(found, name) == pytest.approx(getattr(whole, name), rel=1e-9)
    assert found.cost.total == pytest.approx(whole.cost.total, rel=1e-9)
    assert [row[:5] for row in found.spares] == [row[:5] for row in whole.spares]
    assert [row.component for row in found.drivers] == [row.component for row in whole.drivers]
    assert np.array([row[1:] for row in found.drivers]) == pytest.approx(np.array([row[1:] for row in whole.drivers]))
    assert recommended_table(split, found).rows[0] == pytest.approx(recommended_table(case, whole).rows[0])


def test_each_cause_costs_what_it_does_by_hand():
    case = case_of(
        mode("fuse", share=0.3, repair_cost=10),
        mode("reset", "in_place", 0.2, repair_cost=4),
        mode("sound", "no_fault", repair_cost=3),
        no_fault_found=0.2,
        overhaul_interval_hours=4 * 8760,
        overhaul_cost=400,
        scrap_rate=0.1,
    )

    found = lorasp.evaluate(case, plan_of(pump="depot", fuse="site", sound="site"))

    assert {row[:2]: row[2:] for row in found.causes} == {
        ("pump", "failure"): pytest.approx((5, 4.5 * 100, 0.5 * 1000, 5 * 5)),
        ("pump", "overhaul"): pytest.approx((2.5, 2.5 * 400, 0, 2.5 * 5)),
        ("fuse", "failure"): pytest.approx((3, 2.7 * 20, 0.3 * 1000, 0)),
        ("reset", "in_place"): pytest.approx((2, 2 * 8, 0, 0)),
        ("sound", "no_fault"): pytest.approx((2, (8 + 2) * 6, 0, 0)),
    }
    assert dict(found.variable_costs) == pytest.approx(
        {"Repairs": 450 + 54 + 16, "Tests": 60, "Overhauls": 1000, "Purchases": 800, "Transport": 37.5}
    )
    assert not found.notes


@pytest.mark.parametrize("name", ["tiny", "uneven-fleet", "programme", "lending", "everything"])
def test_the_kinds_add_up_to_the_variable_cost(name):
    found = lorasp.evaluate(reference.case(name), reference.plan(name))

    assert sum(row.cost for row in found.variable_costs) == pytest.approx(found.cost.variable, rel=1e-12)
    assert dict(found.variable_costs).get("Loans", 0) == pytest.approx(sum(row.cost for row in found.loans))


@pytest.mark.parametrize("name", ["modes", "everything"])
def test_the_causes_add_up_to_the_variable_cost(name):
    found = lorasp.evaluate(reference.case(name), reference.plan(name))

    by_cause = causes_table(reference.case(name), found)

    assert by_cause.totals[5] == pytest.approx(found.cost.variable)
    plain = reference.case("tiny")
    assert causes_table(plain, lorasp.evaluate(plain, reference.plan("tiny"))).rows == []


def test_a_modes_cost_is_its_own_option_or_figure_then_its_causes_then_the_lrus_option():
    case = case_of(
        mode("plain", share=0.1),
        mode("own", share=0.1, repair_cost_share=0.03),
        mode("service", "overhaul", vendor_repair_cost=900),
        overhaul_interval_hours=1e5,
        overhaul_cost=400,
        options=[
            Option(component="pump", location="maker", action="repair", cost=555),
            Option(component="pump", location="depot", action="repair", cost=77),
            Option(component="service", location="site", action="repair", cost=11),
        ],
    )

    assert repair_costs(case) == {
        "pump": [555, 77, 200],
        "plain": [555, 77, 200],
        "own": [555, 30, 60],
        "service": [900, 400, 11],
    }
    choices = [Choice(row, "depot", "repair") for row in ("pump", "plain", "service")]
    assert [cost for cost, _ in usual_values(case, choices)] == [100, 77, 400]


def test_a_mode_has_the_lrus_needs_for_a_move_but_not_for_a_repair():
    needs = [Need(component="pump", resource="bench"), Need(component="pump", resource="crate", action="move")]

    found = lorasp.evaluate(case_of(mode("fuse", share=1), needs=needs), plan_of(fuse="depot"))

    assert [row[:2] for row in found.resources] == [("crate", "site")]


def test_an_lru_without_an_mtbf_fails_as_often_as_its_children_and_modes():
    seal = replace(PUMP, id="seal", parent="pump", quantity=2)

    model = build_model(case_of(mode("fuse", share=1), seal, mtbf_hours=None, quantity=3, variance_to_mean=4))

    assert model.product.ids == ("pump", "seal", "fuse")
    assert model.fleet_removals == pytest.approx([60, 60, 30])
    assert model.product.variance_to_mean[model.product.part] == pytest.approx([4, 3, 4])


def test_a_plan_that_tests_higher_than_it_repairs_gets_a_warning():
    case = case_of(mode("sound", "no_fault"), no_fault_found=0.2, test_cost=3)

    def notes(**ends):
        return " ".join(lorasp.evaluate(case, plan_of(**ends)).notes)

    assert "'pump' are repaired or discarded at 'site'" in notes(pump="site", sound="depot")
    assert "at 'site'" in notes(pump="site-", sound="depot")
    assert notes(pump="depot", sound="depot") == notes(pump="depot", sound="site") == ""


@pytest.mark.parametrize(
    ("ends", "code"),
    [
        ({"pump": "depot", "fuse": "site", "service": "maker"}, "ODD"),
        ({"pump": "depot", "fuse": "site-", "service": "maker"}, "ODO"),
        ({"pump": "site", "fuse": "site", "service": "maker"}, "OOO"),
        ({"pump": "depot-", "fuse": "site", "service": "maker"}, "OOO"),
        ({"pump": "depot-", "fuse": "depot-", "service": "maker"}, "OKD"),
        ({"pump": "site-", "fuse": "site-", "service": "site-"}, "OZZ"),
    ],
)
def test_an_smr_code_has_the_lowest_level_of_a_complete_repair(ends, code):
    modes = mode("fuse", share=0.5), mode("service", "overhaul", vendor_repair_cost=9, vendor_repair_days=9)
    case = case_of(*modes, overhaul_interval_hours=1e5)

    assert smr_codes(case, lorasp.evaluate(case, plan_of(**ends)).plan) == {"pump": code}


def test_the_decisions_list_each_mode_under_its_lru():
    case = case_of(mode("fuse", share=0.6), mode("reset", "in_place", 0.4))

    table = decisions_table(case, lorasp.evaluate(case, plan_of(fuse="depot")))

    assert [row[:3] for row in table.rows] == [
        ("pump", None, "by its modes"),
        ("fuse", "failures of pump", "repair at depot"),
        ("reset", "repairs in place of pump", "repair in place"),
    ]


def test_screening_takes_a_mode_along_with_its_lru():
    case = case_of(mode("seal", share=0.5), mode("reset", "in_place", 0.1), mode("sound", "no_fault"))

    screened, rows = discard_below(case, 2000)

    assert rows == [0, 1, 3] and not build_model(screened).allowed[[0, 1, 3], :, 0].any()
    assert mark_never_failing(case, without_mtbf=True, words=["seal"])[1] == []
    assert options_left(case).count[2] == LEFT_OUT


SEAL = replace(PUMP, id="seal", parent="pump", mtbf_hours=1e6)
SERVICE = mode("service", "overhaul")
PROBLEMS = {
    "add up to 120%": case_of(mode("a", share=0.7), mode("b", "in_place", 0.5)),
    "leave none for its child 'seal'": case_of(mode("a", share=1), SEAL),
    "'a' is a mode": case_of(mode("a", share=0.5), mode("b", share=0.1, parent="a")),
    "'seal' is a child": case_of(SEAL, mode("b", share=0.001, parent="seal")),
    "has no parent": case_of(mode="failure"),
    "Only a failure mode has parts": case_of(mode("a", "in_place", 0.5), replace(SEAL, parent="a")),
    "no 'Price' of its own": case_of(mode("a", share=0.5, price=3)),
    "no 'Owned spares' of its own": case_of(mode("a", share=0.5, owned=3)),
    "no 'Quantity' of its own": case_of(mode("a", share=0.1, quantity=3)),
    "no stock of its own": case_of(mode("a", share=0.5), pins=[Pin(component="a", location="site", quantity=1)]),
    "already routes the overhauls": case_of(SERVICE, replace(SERVICE, id="b"), overhaul_interval_hours=1e5),
    "follows from 'Overhaul interval'": case_of(replace(SERVICE, mtbf_hours=9), overhaul_interval_hours=1e5),
    "cost of a test is blank": case_of(mode("a", "no_fault"), no_fault_found=0.1),
    "(a), mtbf_hours: The MTBF is blank": case_of(mode("a")),
    "(pump), mtbf_hours: The MTBF is blank": case_of(SERVICE, mtbf_hours=None, overhaul_interval_hours=1e5),
    "(pump), price: Price is blank": case_of(mode("a", share=1), price=None),
    "(pump), purchase_days": case_of(mode("a", share=1), purchase_days=None),
}
WARNINGS = {
    "no unit takes this mode": case_of(SERVICE),
    "children and modes together": case_of(mode("a", share=0.9), replace(SEAL, mtbf_hours=20_000)),
    "Overhauls have no 'Scrap rate'": case_of(
        replace(SERVICE, scrap_rate=0.1, repair_cost=9), overhaul_interval_hours=1e5
    ),
    "takes no unit off": case_of(mode("a", "in_place", 0.5), needs=[Need(component="a", resource="kit")]),
}


@pytest.mark.parametrize("words", PROBLEMS | WARNINGS)
def test_a_fault_in_the_modes_is_named_once_with_its_remedy(words):
    (problem,) = lorasp.check((PROBLEMS | WARNINGS)[words])

    assert words in str(problem) and problem.remedy
    assert problem.is_error == (words in PROBLEMS)


def test_an_lru_needs_no_repair_figures_for_failures_that_its_modes_take():
    whole = mode("a", share=1, repair_cost=5, repair_days=5)
    figures = {"repair_cost": None, "repair_days": None, "no_fault_found": 0.2, "test_cost": 1, "test_days": 1}

    assert lorasp.check(case_of(whole, **figures)) == []
