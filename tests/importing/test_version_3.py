"""The fields of format 3 in other people's lists, and a FMECA's rows as failure modes."""

import csv

import pytest

from lorasp.case.mode_checks import check_modes
from lorasp.importing.roles import FIELDS
from tests import reference
from tests.spreadsheets import column, doubts, imported, obstacles, shape, text_file, warnings


def listed(folder, header, first, second):
    return text_file(folder, f"Part number,Price,{header}\nA-1,5,{first}\nB-2,6,{second}")


@pytest.mark.parametrize(
    ("header", "cells", "field", "values"),
    [
        ("Criticality", ("0.5", "1"), "criticality", [0.5, 1]),
        ("Criticality (%)", ("50", "0"), "criticality", [0.5, 0]),
        ("Criticality", ("yes", "no"), "criticality", [1, 0]),
        ("Criticality", ("1", "0"), "criticality", [1, 0]),
        ("Order quantity", ("10", "25"), "order_quantity", [10, 25]),
        ("MOQ", ("10", "0"), "order_quantity", [10, None]),
    ],
)
def test_a_column_that_may_mean_something_else_is_asked_about(tmp_path, header, cells, field, values):
    path = listed(tmp_path, header, *cells)

    unasked, chosen = imported(path), imported(path, columns={field: (header,)})

    assert column(unasked.case, field) == [None, None] and header in unasked.case.components[0].extra
    assert f"{field}={header}" in doubts(unasked)
    assert column(chosen.case, field) == values and not chosen.questions


@pytest.mark.parametrize(("header", "cells"), [("Criticality", "AC"), ("Criticality", "14"), ("Mode", ("Air", "Sea"))])
def test_classes_stay_the_users_own(tmp_path, header, cells):
    outcome = imported(listed(tmp_path, header, *cells))

    assert [row.extra for row in outcome.case.components] == [{header: cell} for cell in cells]
    assert not outcome.questions and ("holds classes" in warnings(outcome)) == (header == "Criticality")


def test_classes_that_are_chosen_as_the_field_are_not_taken_for_percentages(tmp_path):
    assert "no clear unit" in obstacles(listed(tmp_path, "Class", 1, 4), columns={"criticality": ("Class",)})


def test_a_list_made_for_us_asks_nothing(tmp_path):
    outcome = imported(text_file(tmp_path, "Id,VMR,Least fill rate,Order quantity,Criticality\nA,4.5,95%,10,50%"))

    (row,) = outcome.case.components
    assert (row.variance_to_mean, row.min_fill_rate, row.order_quantity, row.criticality) == (4.5, 0.95, 10, 0.5)
    assert not outcome.questions


def test_our_own_table_of_components_comes_back_with_its_modes(tmp_path):
    components = reference.case("modes").components
    with (tmp_path / "ours.csv").open("w", newline="") as file:
        csv.writer(file).writerows([FIELDS, *([getattr(row, name) for name in FIELDS] for row in components)])

    case = imported(tmp_path / "ours.csv").case

    assert {row.id: row for row in case.components} == {row.id: row for row in components}


OWN_RATES = """
    Part number,Name,Failure mode,Effect,FPMH,Repair cost,Price
    P-1,Pump,Leak,Drip,30,100,900
    P-1,Pump,Leak,Puddle,30,100,900
    P-1,Pump,Seizure,Stop,10,700,900
    F-1,Fan,Noise,None,50,20,80
"""
SHARES = """
    Part number,Name,Failure mode,Mode ratio,FPMH,Repair cost,Price
    P-1,Pump,Leak,75%,40,100,900
    P-1,Pump,Seizure,25%,40,700,900
    F-1,Fan,Noise,100%,50,20,80
"""


@pytest.mark.parametrize("text", [OWN_RATES, SHARES])
def test_a_fmeca_is_folded_unless_its_modes_are_to_be_kept(tmp_path, text):
    path = text_file(tmp_path, text)

    folded, kept = imported(path), imported(path, answers={"fmeca": "modes"})

    assert (shape(folded.case), column(folded.case, "mtbf_hours")) == ("Pump Fan", [25_000, 20_000])
    assert "--answer fmeca=modes" in warnings(folded) and not folded.questions
    assert shape(kept.case) == "Pump(Leak Seizure) Fan" and not kept.account.left_out
    assert column(kept.case, "mode") == [None, "failure", "failure", None]
    assert column(kept.case, "mtbf_hours") == pytest.approx([25_000, 1e6 / 30, 1e6 / 10, 20_000])
    assert column(kept.case, "repair_cost") == [100, None, 700, 20]
    assert not list(check_modes(kept.case))


def test_modes_without_a_share_or_inside_an_lru_are_folded_with_a_warning(tmp_path):
    text = "Level,Name,Failure mode,FPMH\n1,Pump,Leak,40\n1,Pump,Wear,40\n1,Rack,,\n2,Fan,Hum,5\n2,Fan,Stop,5"

    outcome = imported(text_file(tmp_path, text), answers={"modes": "one", "fmeca": "modes"})

    assert shape(outcome.case) == "Pump Rack(Fan)"
    assert "no rate or share" in warnings(outcome) and "are folded (1)" in warnings(outcome)
