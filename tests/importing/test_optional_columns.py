"""A column that changes the model is taken only beyond doubt, and never stops an import."""

import pytest

from lorasp import Case, Component
from tests.spreadsheets import column, imported, obstacles, shape, text_file, warnings, workbook_file

START = "PN,Qty,MTBF (h),Price"

# Further headers, their cells in two rows, the field, and its values.
TAKEN = [
    ("Duty cycle", ("5%", "8%"), "duty", [0.05, 0.08]),
    ("Duty", ("0.25", "1"), "duty", [0.25, 1]),
    ("Duty (%)", ("60", ""), "duty", [0.6, None]),
    ("Required", ("2", "1"), "required", [2, 1]),
    ("Required,Standby", ("1,yes", "1,no"), "required", [1, 1]),
    ("Redundancy", ("2oo3", "1 out of 2"), "required", [2, 1]),
    ("MTTR (h)", ("2", "3"), "replace_hours", [2, 3]),
]
LEFT = [
    ("Duty", ("3.5%", "6%"), "duty"),
    ("Duty,Tariff code", ("60%,8413", "100%,8537"), "duty"),
    ("Duty", ("45", "80"), "duty"),
    ("Duty cycle", ("0", "50%"), "duty"),
    ("Operating time (%)", ("30", "40"), "duty"),
    ("Required", ("1", "1"), "required"),
    ("Required,Ordered", ("2,1", "1,0"), "required"),
    ("Redundancy", ("2oo4", "1oo2"), "required"),
    ("Redundancy", ("N+1", "hot"), "required"),
    ("MTTR", ("2", "1"), "replace_hours"),
    ("MTTR (h)", ("2", "ask Jo"), "replace_hours"),
    ("MTTR (days)", ("30", "20"), "replace_hours"),
    ("MTTR min,MTTR max", ("2,4", "1,3"), "replace_hours"),
    ("MTTR (h),Swap time (h)", ("2,4", "1,3"), "replace_hours"),
    ("TBO (km)", ("90000", "80000"), "overhaul_interval_hours"),
    ("Stock qty (old)", ("7", "9"), "owned"),
]


def table(tmp_path, headers, cells):
    return text_file(tmp_path, f"{START},{headers}\nA,3,9000,50,{cells[0]}\nB,2,7000,60,{cells[1]}")


@pytest.mark.parametrize(("headers", "cells", "field", "values"), TAKEN)
def test_a_column_is_taken_if_header_cells_and_neighbours_agree(tmp_path, headers, cells, field, values):
    outcome = imported(table(tmp_path, headers, cells))

    assert (column(outcome.case, field), outcome.questions) == (values, [])


@pytest.mark.parametrize(("headers", "cells", "field"), LEFT)
def test_a_doubtful_column_stays_the_users_own_with_a_warning(tmp_path, headers, cells, field):
    outcome, header = imported(table(tmp_path, headers, cells)), headers.split(",")[0]

    assert (column(outcome.case, field), outcome.questions) == ([None, None], [])
    assert header in outcome.case.components[0].extra and header not in outcome.roles
    assert header == "Stock qty (old)" or f"{field}=" in warnings(outcome)


def test_the_users_word_takes_a_doubtful_column_and_then_its_unit_is_asked(tmp_path):
    path, chosen = table(tmp_path, "Duty,MTTR", ("4%,2", "6%,1")), {"duty": ("Duty",), "replace_hours": ("MTTR",)}

    case = imported(path, columns=chosen, units={"replace_hours": "hours"}).case

    assert "--unit replace_hours=" in obstacles(path, columns=chosen)
    assert (column(case, "duty"), column(case, "replace_hours")) == ([0.04, 0.06], [2, 1])
    assert column(imported(path, units={"replace_hours": "minutes"}).case, "replace_hours")[1] == pytest.approx(1 / 60)


def test_a_merged_optional_cell_and_another_usage_unit_stop_nothing(tmp_path):
    rows = ("PN", "MTTR (h)"), ("A", 2), ("B", None)
    merged = workbook_file(tmp_path, *rows, change=lambda sheet: sheet.merge_cells("B2:B3"))
    case = Case(components=(Component(id="A"),))

    assert column(imported(merged).case, "replace_hours") == [None, None]
    assert column(imported(text_file(tmp_path, "PN,Price,TBO (km)\nA,5,9000"), case).case, "price") == [5]


@pytest.mark.parametrize("headers", ["Basic,Deluxe", "Q1 2024,Q2 2024", "Week 1,Week 2", "Red,Green"])
def test_numbers_under_unknown_headers_are_no_system_types(tmp_path, headers):
    outcome = imported(text_file(tmp_path, f"Name,{headers}\nMotor,1,2\nLamp,,3"))

    assert (outcome.case.system_types, outcome.questions, column(outcome.case, "quantity")) == ((), [], [None, None])


@pytest.mark.parametrize("name", ["Alternator", "Fan (alternator)", "Alternating relay"])
def test_an_alternator_is_no_alternative(tmp_path, name):
    assert len(imported(text_file(tmp_path, f"PN,Name\nE-1,Engine\nA-2,{name}")).case.components) == 2


def test_a_column_of_units_is_no_second_figure(tmp_path):
    path = text_file(tmp_path, "PN,MTBF unit,MTBF,Lead time,Lead time unit\nA,years,2,3,weeks\nB,h,900,4,days")
    outcome = imported(path)

    assert (column(outcome.case, "mtbf_hours"), column(outcome.case, "purchase_days")) == ([17_520, 900], [21, 4])
    assert len(outcome.account.columns["used"]) == 5


@pytest.mark.parametrize("header", ["Usable on code", "Apply on Variants"])
def test_the_variants_of_one_system_become_types_and_its_rows_keep_their_order(tmp_path, header):
    rows = "0,Crane,\n1,Battery,E\n1,Boom,\n2,Pin,\n1,Diesel,D\n1,Cab,\n1,Charger,E"
    path = text_file(tmp_path, f"Level,Name,{header}\n{rows}")

    case = imported(path, answers={"products": "types"}).case

    assert "'E' and 'D'" in obstacles(path)
    assert shape(case) == "Battery Boom(Pin) Diesel Cab Charger"
    assert [(row.component, row.system_type) for row in case.configurations if row.quantity] == [
        ("Battery", "E"),
        ("Diesel", "D"),
        ("Charger", "E"),
    ]
    assert shape(imported(path, answers={"products": "D"}).case) == "Boom(Pin) Diesel Cab"


def test_what_a_supplier_has_available_is_not_owned(tmp_path):
    path = text_file(tmp_path, "PN,Unit price,Quantity available\nA,70,25000")

    assert column(imported(path).case, "owned") == [None]
    assert column(imported(path, Case(components=(Component(id="A"),))).case, "owned") == [None]


def test_the_oems_repair_price_is_the_vendors(tmp_path):
    assert column(imported(text_file(tmp_path, "PN,OEM repair price\nA,70")).case, "vendor_repair_cost") == [70]


@pytest.mark.parametrize(
    "text",
    [
        "PN,Price,Pack qty\nA,85,6\nB,9,1",
        "PN,Old price\nA,85",
        "Group,PN\nHull,A\nHull,B\nMast,C\nMast,D",
        "PN,Price\nA,5\nB,9\nC,7\nD,8\nE,6000",
        "Id,PN,Name\na,K-1,Left drive\nb,K-1,Winch",
    ],
)
def test_a_list_that_the_first_release_read_plainly_stops_no_script(tmp_path, text):
    outcome = imported(text_file(tmp_path, text))

    assert len(outcome.questions) == 1 and set(column(outcome.case, "parent")) == {None}
