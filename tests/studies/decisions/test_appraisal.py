"""The estimates, against solving again."""

from dataclasses import replace
from functools import cache

import pytest

import lorasp
from benchmarks.documents import extra_cost, twice_as_reliable
from lorasp import Decision
from lorasp.case.tables import CostFactors
from lorasp.studies.comparison import endings_of
from lorasp.studies.decisions.appraisal import appraise
from lorasp.studies.decisions.item_tables import policy_table, screened_table
from lorasp.studies.decisions.runners_up import ending_at
from lorasp.studies.pins import excluding
from tests import reference
from tests.results.test_provisioning import CASE, DECISIONS, PUMP, SEAL


@cache
def appraised(name):
    result = lorasp.solve(reference.case(name))
    return result, appraise(result, solved_items=0)


def by_hand(case):
    evaluation = lorasp.evaluate(case, lorasp.Plan(decisions=DECISIONS))
    return lorasp.Result(case=case, method="lora", status="finished", target=0.95, evaluation=evaluation)


def estimated_and_solved(name, component):
    result, appraisal = appraised(name)
    endings, estimate, _ = appraisal.runners_up[component]
    assert endings != endings_of(result.plan)[component]
    return estimate, extra_cost(result, ending_at(result.case, result.plan, component, endings))


# C38 needs two new resources, from which eight other items then gain.
@pytest.mark.parametrize("item", ["flat-100 C16", "flat-100 C38", "fleet-60x3 C0", "fleet-60x3 C1"])
def test_a_runner_up_costs_about_what_a_pinned_solve_does(item):
    estimate, solved = estimated_and_solved(*item.split())
    assert estimate == pytest.approx(solved, rel=0.05)


def test_the_estimate_is_too_high_where_one_new_resource_makes_others_pay():
    estimate, solved = estimated_and_solved("flat-100", "C70")
    assert solved < estimate < 1.5 * solved


def test_twice_the_mtbf_saves_about_what_solving_again_does():
    result, appraisal = appraised("fleet-60x3")

    for lru in sorted(appraisal.savings, key=appraisal.savings.get)[-2:]:
        saving = -extra_cost(result, twice_as_reliable(result.case, lru))
        assert appraisal.savings[lru] == pytest.approx(saving, rel=0.1)


def test_without_spares_the_figures_can_be_checked_by_hand():
    locations = (CASE.locations[0], *(replace(row, repair_cost_factor=20) for row in CASE.locations[1:]))
    case = replace(CASE, locations=locations, cost_factors=(CostFactors(component="pump", labour_hours=3),))
    appraisal = appraise(by_hand(case))

    # Ten pumps a year are repaired for 100 and five seals bought for 10; a pump costs 1,000 new, a seal 9 to repair.
    assert appraisal.runners_up["pump"].extra_cost == pytest.approx(10_000 - 1_050)
    assert appraisal.runners_up["seal"] == ((("repair", "depot"),), pytest.approx(-5), True)
    assert appraisal.savings == {"pump": pytest.approx(525)}
    assert appraisal.workloads == (("depot", 1, 10, 5, 30),)
    assert policy_table(by_hand(case), appraisal).rows == [("Repaired at the depot", 1, 0, 1), ("Discarded", 0, 1, 1)]


def test_a_runner_up_is_given_however_dear():
    case = replace(CASE, components=(replace(PUMP, discard_cost=1e9), SEAL))
    banned = (Decision("pump", place, "repair") for place in ("hub", "ship"))

    assert appraise(by_hand(excluding(case, banned))).runners_up["pump"].extra_cost == pytest.approx(1e10 - 1_050)


def test_what_never_fails_is_listed_as_screened_out_with_all_inside_it():
    casing = lorasp.Component(id="casing", never_fails=True, note="Cast iron")
    case = replace(CASE, components=(PUMP, SEAL, casing, lorasp.Component(id="bolt", parent="casing")))

    assert screened_table(by_hand(case)).rows == [
        ("casing", "Never fails", "Cast iron"),
        ("bolt", "Inside casing", None),
    ]
