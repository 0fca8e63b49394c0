from dataclasses import replace

import pytest

import lorasp
from lorasp.case.editing.blanks import find_blanks, unquoted
from lorasp.case.editing.cells import set_cells, set_column
from lorasp.case.editing.modes import add_modes, set_shares
from lorasp.case.editing.options import Choice, set_allowed
from lorasp.case.editing.rows import delete_rows, duplicate_rows, without_subject
from lorasp.case.editing.tree_moves import indent_rows, move_rows, outdent_rows
from lorasp.case.problems import InputError
from lorasp.case.subjects import Subject
from lorasp.case.tables import Need
from tests.case.editing.sample import MODES, PUMPS

PUMP, LEAK, OVERHAUL, MOTOR, SEAL, FAN = range(6)


def test_a_mode_follows_its_lru_and_takes_the_needs_of_its_repair():
    needs = (Need(component="Pump", resource="Bench", hours=2), Need(component="Pump", resource="Bench", action="move"))
    case, ids = add_modes(replace(PUMPS, needs=needs), [1, 2, 3], "failure")
    case, _ = add_modes(case, [0], "in_place")

    assert ids == ["Pump mode 1", "Fan mode 1"]
    assert [(row.id, row.parent, row.mode) for row in case.components if row.mode or not row.parent] == [
        ("Pump", None, None),
        ("Pump mode 1", "Pump", "failure"),
        ("Pump in place", "Pump", "in_place"),
        ("Fan", None, None),
        ("Fan mode 1", "Fan", "failure"),
    ]
    assert case.needs == (*needs, Need(component="Pump mode 1", resource="Bench", hours=2))


def test_an_lru_gets_one_mode_for_its_overhauls():
    assert add_modes(MODES, [PUMP, FAN], "overhaul")[1] == ["Fan overhaul"]
    with pytest.raises(InputError, match="separately already"):
        add_modes(MODES, [MOTOR], "overhaul")


def test_shares_that_add_up_to_the_whole_are_no_error():
    case = set_column(PUMPS, "components", [3], "mtbf_hours", 7777)
    for _ in range(3):
        case, _ = add_modes(case, [3], "failure")
    case = set_shares(case, {4: 0.7, 5: 0.2, 6: 0.1})

    assert [row.mtbf_hours for row in case.components[4:]] == pytest.approx([11110, 38885, 77770])
    assert not any(problem.is_error for problem in lorasp.check(case))


@pytest.mark.parametrize(
    ("case", "row", "share", "words"),
    [
        (MODES, MOTOR, 0.5, "no failure mode"),
        (MODES, OVERHAUL, 0.5, "no failure mode"),
        (MODES, LEAK, 1.2, "120% is no share"),
        (MODES, LEAK, 0, "0% is no share"),
        (set_column(MODES, "components", [PUMP], "mtbf_hours", None), LEAK, 0.5, "MTBF of 'Pump'"),
    ],
)
def test_a_share_that_means_nothing_is_refused(case, row, share, words):
    with pytest.raises(InputError, match=words):
        set_shares(case, {row: share})


@pytest.mark.parametrize(
    "edit",
    [
        lambda: outdent_rows(MODES, "components", [LEAK]),
        lambda: indent_rows(MODES, "components", [OVERHAUL]),
        lambda: indent_rows(MODES, "components", [MOTOR]),
        lambda: move_rows(MODES, "components", [PUMP], FAN),
        lambda: duplicate_rows(MODES, "components", [OVERHAUL]),
    ],
)
def test_no_edit_puts_a_mode_where_it_cannot_stand(edit):
    with pytest.raises(InputError, match="cannot stand there"):
        edit()


def test_modes_are_copied_moved_and_deleted_where_that_makes_sense():
    doubled, _ = duplicate_rows(MODES, "components", [PUMP])
    assert [row.parent for row in doubled.components if row.mode] == ["Pump", "Pump", "Pump 2", "Pump 2"]
    assert move_rows(MODES, "components", [LEAK], FAN).components[-1].parent == "Fan"
    assert [need.component for need in delete_rows(MODES, "components", [LEAK]).needs] == ["Motor"]


def test_switching_modes_off_deletes_them_and_keeps_their_parts():
    case = without_subject(move_rows(MODES, "components", [SEAL], LEAK), Subject.MODES)
    assert {row.id: row.parent for row in case.components} == {row.id: row.parent for row in PUMPS.components}
    assert case.needs == PUMPS.needs


def test_fill_blanks_leaves_a_mode_what_it_takes_from_its_lru():
    case = set_cells(delete_rows(MODES, "components", [LEAK, MOTOR, SEAL]), "components", {0: {"mtbf_hours": None}})
    blanks = {found.attribute: found.rows for found in find_blanks(case)}
    assert blanks == {"mtbf_hours": (0,), "vendor_repair_cost": (0, 2), "vendor_repair_days": (0, 2)}
    assert unquoted(MODES) == [PUMP, MOTOR, SEAL, FAN]


def test_a_mode_can_be_allowed_what_its_lru_is_not():
    pump, leak = Choice("Pump", "Ship", "repair"), Choice("Leak", "Ship", "repair")
    case = set_allowed(MODES, {leak: True, pump: False})
    assert [(row.component, row.allowed) for row in case.options[1:]] == [("Pump", False), ("Leak", True)]
    assert set_allowed(case, {leak: True, pump: True}) == MODES
