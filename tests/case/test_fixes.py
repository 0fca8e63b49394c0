import pickle
from dataclasses import replace

import pytest

from lorasp import Case, Component, Configuration, Deployment, Pin, SystemType, check
from lorasp.case.editing.fixes import fixed
from lorasp.case.editing.fleet import fleet_size
from lorasp.case.editing.guesses import guesses
from lorasp.case.editing.network import with_template
from lorasp.case.problems import Fix
from lorasp.files.plain_values import plain
from lorasp.model.checks import check_case
from tests.case.test_checks import CASE, added, edited, twin

BLANK = {"repair_cost": None, "repair_days": None}
TYPES = added(
    *(SystemType(id="A"), SystemType(id="B"), Configuration(component="pump", system_type="A")),
    case=edited(site={"systems": None}),
)


def mend(case, fix):
    return fixed(case, fix, [problem for problem in check(case) if fix in problem.fixes])


def cells(case):
    return [(problem.id, problem.field, *problem.other_fields) for problem in check(case)]


def test_a_blank_repair_is_one_problem_a_part_and_its_modes_add_none():
    mode = Component(id="leak", parent="pump", mode="failure", mtbf_hours=9000)
    case = added(mode, case=edited(pump=BLANK, seal={"repair_days": None}))

    assert cells(case) == [("pump", "repair_cost", "repair_days"), ("seal", "repair_days")]
    assert [problem.other_fields for problem in check_case(case, costs_only=True)] == [()]
    assert check(mend(case, Fix.NOT_REPAIRABLE)) == []


@pytest.mark.parametrize(
    ("case", "fix"),
    [
        (edited(seal={"purchase_days": None}), Fix.NEVER_DISCARDED),
        (edited(seal={"mtbf_hours": None}), Fix.NEVER_FAILS),
        (edited(seal={"duty": 0.5, "replace_hours": 2}, site={"lending_days": 1}), Fix.CLEAR),
        (added(*[Pin(resource="bench", location="depot")] * 3), Fix.DELETE),
        (edited(twin(**BLANK), seal=BLANK), Fix.NOT_REPAIRABLE),
    ],
)
def test_a_fix_leaves_no_problem(case, fix):
    assert check(case)
    assert check(mend(case, fix)) == []


def test_a_fix_for_one_position_goes_to_the_parts_others():
    case = edited(twin(**BLANK), seal=BLANK)
    assert check(fixed(case, Fix.NOT_REPAIRABLE, check(case)[:1])) == []


def test_vendor_only_asks_for_the_quote_instead_of_discarding_the_part():
    case = mend(edited(pump=BLANK), Fix.VENDOR_ONLY)

    assert cells(case) == [("pump", "vendor_repair_cost", "vendor_repair_days")]
    assert [(guess.id, guess.field.attribute) for guess in guesses(case)] == [
        ("depot", "ship_days"),
        ("depot", "return_days"),
    ]
    assert check(edited(case, pump={"vendor_repair_cost": 5, "vendor_repair_days": 9})) == []
    assert check(mend(case, Fix.NOT_AT_VENDOR)) == []


def test_a_fix_spares_the_row_that_has_taken_its_problems_place():
    problems = check(edited(seal={"mtbf_hours": None}))
    turned = replace(CASE, components=CASE.components[::-1])
    assert fixed(turned, Fix.NEVER_FAILS, problems) == turned


def test_fixes_reach_the_window_but_not_the_json():
    (problem,) = check(edited(pump=BLANK))
    assert pickle.loads(pickle.dumps(problem)).fixes == (Fix.NOT_REPAIRABLE, Fix.VENDOR_ONLY)
    assert set(plain(problem)) == {"message", "remedy", "severity", "table", "row", "id", "field", "source"}


def test_types_without_systems_lead_to_the_fleet_alone():
    assert [problem.step for problem in check(Case())] == ["enter the product", "enter the network"]
    for case in (TYPES, with_template(TYPES, "Two echelons")):
        assert [(problem.table, problem.is_error) for problem in check(case)] == [("deployments", True)]


def test_systems_that_stand_twice_are_counted_once_or_told_apart():
    typed = (Deployment(location="site", system_type=kind, systems=count) for kind, count in (("A", 10), ("B", 4)))
    case = added(*typed, case=edited(TYPES, site={"systems": 8}))

    assert [problem.message for problem in check(case)] == [
        "'site' counts 22 systems: 14 by type and 8 without a type."
    ]
    for fix, size in ((Fix.SAME_SYSTEMS, 14), (Fix.OTHER_SYSTEMS, 22)):
        assert (fleet_size(mend(case, fix)), check(mend(case, fix))) == (size, [])
