import datetime

import pytest

from lorasp.model.checks import check_case
from tests.spreadsheets import column, imported, obstacles, shape, text_file, tried, warnings, workbook_file


def values(tmp_path, header, cells, attribute, **choices):
    lines = "".join(f"P{number};{cell}\n" for number, cell in enumerate(cells))
    return column(imported(text_file(tmp_path, f"PN;{header}\n{lines}"), **choices).case, attribute)


@pytest.mark.parametrize(
    ("header", "cell", "attribute", "expected"),
    [
        ("Specified MTBF (h)", "5000", "mtbf_hours", 5000),
        ("MTBF [years]", "2", "mtbf_hours", 17520),
        ("mtbf_hours", "1 500", "mtbf_hours", 1500),
        ("MTBF", "3 years", "mtbf_hours", 26280),
        ("Predicted MTBF, hrs", "700", "mtbf_hours", 700),
        ("Failure Rate (fpmh)", "20", "mtbf_hours", 50000),
        ("failure_rate [1/y]", "0,5", "mtbf_hours", 17520),
        ("Failure rate per hour", "2E-05", "mtbf_hours", 50000),
        ("λ (1/10^6 h)", "4", "mtbf_hours", 250000),
        ("Failures per million hours", "4", "mtbf_hours", 250000),
        ("FIT", "500", "mtbf_hours", 2_000_000),
        ("Ausfallrate [FIT]", "500", "mtbf_hours", 2_000_000),
        ("TAT (weeks)", "3", "repair_days", 21),
        ("Move cost (EUR)", "7", "move_cost", 7),
        ("Transport cost", "7", "move_cost", 7),
        ("Reparatietijd (uren)", "36", "repair_days", 1.5),
        ("repair_days", "4", "repair_days", 4),
        ("TAT", "36:00:00", "repair_days", 1.5),
        ("TAT (working days)", "10", "repair_days", 14),
        ("Vendor TAT (d)", "9", "vendor_repair_days", 9),
        ("Levertijd in maanden", "12", "purchase_days", 365),
        ("LeadTimeDays", "30", "purchase_days", 30),
        ("Délai de livraison (semaines)", "2", "purchase_days", 14),
        ("Scrap rate", "20", "scrap_rate", 0.2),
        ("Scrap rate", "20%", "scrap_rate", 0.2),
        ("Scrap rate", "0.2", "scrap_rate", 0.2),
        ("Scrap %", "1", "scrap_rate", 0.01),
        ("Cost Each", "$2,000.00", "price", 2000),
        ("Prix unitaire", "2.000,00 €", "price", 2000),
        ("Price (k€)", "1,5", "price", 1500),
        ("Price (total)", "15", "price", None),
        ("Price per 100", "15", "price", 0.15),
        ("Repair hours", "15", "repair_days", None),
        ("MTTR (h)", "15", "repair_days", None),
        ("Holding cost (EUR/year)", "15", "holding_cost_per_year", 15),
        ("Aantal", "4,5", "quantity", 4.5),
        ("Menge", "2 Stk", "quantity", 2),
        ("QUANTITÉ", "3", "quantity", 3),
        ("Order qty", "3", "quantity", None),
    ],
)
def test_a_figure_arrives_in_our_unit(tmp_path, header, cell, attribute, expected):
    assert values(tmp_path, header, [cell], attribute) == [expected]


def test_blanks_in_words_and_an_mtbf_of_zero_are_blank_but_a_cost_of_zero_is_zero(tmp_path):
    cells = ["", "N/A", "None", "---", "0", "70"]

    assert values(tmp_path, "MTBF (h)", cells, "mtbf_hours") == [None] * 5 + [70]
    assert values(tmp_path, "Repair cost", cells, "repair_cost") == [None] * 4 + [0, 70]


@pytest.mark.parametrize(
    ("header", "cell", "option", "choices", "attribute", "expected"),
    [
        ("MTBF", "2", "--unit mtbf_hours=", {"units": {"mtbf_hours": "years"}}, "mtbf_hours", 17520),
        ("MTBF (km)", "2", "--unit mtbf_hours=", {"columns": {"mtbf_hours": ()}}, "mtbf_hours", None),
        ("Failure rate", "2", "--unit failure_rate=", {"units": {"failure_rate": "fit"}}, "mtbf_hours", 5e8),
        ("Levertijd", "2", "--unit purchase_days=", {"units": {"purchase_days": "weeks"}}, "purchase_days", 14),
        ("Scrap %", "0.5", "--unit scrap_rate=", {"units": {"scrap_rate": "percent"}}, "scrap_rate", 0.005),
        ("Price", "1,000", "--decimal", {"decimal": "."}, "price", 1000),
        ("Price", "1,000", "--decimal", {"decimal": ","}, "price", 1),
        ("MTBF (h)", "ask Jo", "--blank-unreadable", {"blank_unreadable": True}, "mtbf_hours", None),
    ],
)
def test_what_is_ambiguous_is_asked_with_its_cell_and_option(
    tmp_path, header, cell, option, choices, attribute, expected
):
    asked = obstacles(text_file(tmp_path, f"PN;{header}\nP;{cell}", "asked.csv"))

    assert "asked.csv!B2" in asked and option in asked
    assert values(tmp_path, header, [cell], attribute, **choices) == [expected]


def test_other_figures_settle_the_decimal_mark(tmp_path):
    assert values(tmp_path, "Price", ["1,000", "2.5"], "price") == [1000, 2.5]
    assert values(tmp_path, "Price;Qty", ["1.000;2,5"], "price") == [1000]


def test_a_column_with_both_decimal_marks_settles_nothing(tmp_path):
    assert "!B4" in obstacles(text_file(tmp_path, "PN;Price\nA;1.5\nB;2,5\nC;1,000"))


def test_units_may_stand_in_a_column_of_their_own(tmp_path):
    assert values(tmp_path, "Lead time;Unit", ["2;weeks", "3;days"], "purchase_days") == [14, 3]


def test_amounts_in_two_currencies_are_not_mixed(tmp_path):
    assert "!B4: This is in GBP" in obstacles(text_file(tmp_path, "PN;Price\nA;€5\nB;EUR 6\nC;£7"))


def test_two_mtbf_columns_are_asked_about(tmp_path):
    path = text_file(tmp_path, "PN,Predicted MTBF (h),Field MTBF (h)\nA,100,200")

    assert "--column mtbf_hours=" in obstacles(path)
    assert column(imported(path, columns={"mtbf_hours": ("field mtbf",)}).case, "mtbf_hours") == [200]


def test_formatted_cells_keep_their_meaning(tmp_path):
    def formats(sheet):
        for cell, code in {"A2": "00000", "C2": "0%", "D2": '#,##0.00\\ "€"', "E2": '0" h"'}.items():
            sheet[cell].number_format = code

    row = (123, datetime.timedelta(hours=36), 0.005, 9.5, 400)
    case = imported(workbook_file(tmp_path, ("PN", "TAT", "Scrap %", "Price", "MTBF"), row, change=formats)).case

    (part,) = case.components
    assert (part.part_number, part.repair_days, part.scrap_rate, part.mtbf_hours) == ("00123", 1.5, 0.005, 400)
    assert (part.price, case.settings.currency) == (9.5, "EUR")


def test_leading_zeros_stay_and_2_is_2_point_0(tmp_path):
    path = text_file(tmp_path, 'Id,Parent,PN\n2,,007\n3,2.0,="0042"\n4.0,,7')

    case = imported(path).case

    assert (shape(case, "id"), column(case, "part_number")) == ("2(3) 4", ["007", "0042", "7"])


def test_a_total_quantity_becomes_a_quantity_per_parent(tmp_path):
    total = text_file(tmp_path, "Level,Name,Total qty\n1,A,3\n2,a,12\n1,B,1", "total.csv")
    both = text_file(tmp_path, "Level,Name,Extended qty,Qty\n1,A,3,3\n2,a,12,4\n1,B,1,1")

    assert column(imported(total).case, "quantity") == column(imported(both).case, "quantity") == [3, 4, 1]


def test_a_column_that_says_per_or_unit_goes_before_a_plain_one(tmp_path):
    assert values(tmp_path, "Quantity;Qty per", ["12;4"], "quantity") == [4]
    assert values(tmp_path, "Price;Unit price", ["12;4"], "price") == [4]


def test_a_failure_rate_fills_in_for_a_blank_mtbf_and_is_checked_against_a_given_one(tmp_path):
    outcome = imported(text_file(tmp_path, "PN,MTBF (h),FPMH\nA,,100\nB,500,100"))

    assert column(outcome.case, "mtbf_hours") == [10000, 500]
    assert "!C3: This rate means an MTBF of 10,000 h" in warnings(outcome)


def test_a_stock_number_and_a_maintenance_level_are_the_users_own(tmp_path):
    case = imported(text_file(tmp_path, "Id,Stock number,Level\nA,0123,D\nB,0123,O")).case

    assert [(row.parent, row.part_number, row.extra["Level"]) for row in case.components] == [
        (None, None, "D"),
        (None, None, "O"),
    ]


def test_odd_quantities_keep_their_row_and_text_and_can_be_marked_as_bulk(tmp_path):
    path = text_file(tmp_path, "Name,Qty,UM\nWire,4.5,\nOil,500mL,\nDrawing,REF,\nGlue,AR,\nHose,2,FT\nFan,2,EA")

    plain, marked = imported(path), imported(path, mark_bulk=True)

    assert column(plain.case, "quantity") == [4.5, None, None, None, 2, 2]
    assert [row.extra.get("Qty (as written)") for row in plain.case.components[1:4]] == ["500mL", "REF", "AR"]
    assert (plain.bulk, column(plain.case, "never_fails")) == (5, [None] * 6)
    assert column(marked.case, "never_fails") == [True] * 5 + [None]


def test_a_price_in_words_is_left_blank_with_a_warning(tmp_path):
    outcome = imported(text_file(tmp_path, "PN,Price\nA,on request\nB,5"))

    assert column(outcome.case, "price") == [None, 5]
    assert "parts.csv!B2" in warnings(outcome)


def test_item_and_number_mean_what_their_cells_show(tmp_path):
    parts = tried(text_file(tmp_path, "No,Item,Number\n1,AB-100,4\n2,AB-200,1\n3,AB-300,4", "a.csv"))
    outline = tried(text_file(tmp_path, "Item,Number,Name\n1,AB-100,x\n1.1,AB-200,y\n2,AB-300,z", "b.csv"))

    assert parts.roles == {"Item": "part_number", "Number": "quantity"}
    assert outline.roles == {"Item": "outline", "Number": "part_number", "Name": "name"}


def test_other_columns_are_kept_as_the_users_own_also_under_a_repeated_header(tmp_path):
    path = workbook_file(
        tmp_path,
        ("PN", "price", "price", "Supplier", "Supplier"),
        ("A", 5, 6, "=x", 7, True),
        change=lambda sheet: setattr(sheet["D2"], "data_type", "s"),
    )

    outcome = imported(path, columns={"price": ("price",)})

    assert outcome.case.components[0].extra == {"price (2)": 6, "Supplier": "=x", "Supplier (2)": 7, "Column F": True}
    assert "with different values: 'price' and 'price (2)'" in obstacles(path)


def test_titles_totals_and_filler_rows_are_all_accounted_for(tmp_path):
    path = text_file(
        tmp_path,
        """
        Radar parts list
        Part number:,R-1

        Level,PN,Name,Qty,Price
        1,A,Total pressure sensor,1,5
        ---,---,---,---,---
        Level,PN,Name,Qty,Price

        1,B,Fan,2,6
        ,,Subtotal fans,,12
        Total,,,3,17
        """,
    )

    outcome = imported(path)

    assert (column(outcome.case, "id"), len(outcome.account.used)) == (["A", "B"], 2)
    assert outcome.account.left_out == {
        "above the header": [1, 2, 3],
        "no id, part number or name": [6],
        "the header again": [7],
        "empty": [8],
        "a total": [10, 11],
    }
    assert outcome.warnings == ()


@pytest.mark.parametrize(
    "header",
    [
        "Part,,Repair,,MTBF\nNumber,Name,Cost,Time (days),(h)",
        "PN,Name,Repair cost,TAT,MTBF\n,,EUR,days,h",
        "PN,Name,Repair cost,TAT,MTBF\n[-],[-],[€],[d],[h]",
        "Identity,,Logistics,,Reliability\nPN,Name,Repair cost,TAT (d),MTBF (h)",
        "PN,Name,Repair,,MTBF (h)\n,,Cost,Time (days),",
    ],
)
def test_a_header_may_take_two_rows(tmp_path, header):
    (part,) = imported(text_file(tmp_path, f"{header}\nA-1,Fan,50,7,900")).case.components

    assert (part.part_number, part.name, part.repair_cost, part.repair_days, part.mtbf_hours) == (
        "A-1",
        "Fan",
        50,
        7,
        900,
    )


def test_a_first_item_that_looks_like_units_or_a_heading_is_an_item(tmp_path):
    assert column(imported(text_file(tmp_path, "Id,Name\nH,x\nB,y", "units.csv")).case, "id") == ["H", "B"]
    assert shape(imported(text_file(tmp_path, "Name,Price\nFan,\nLamp,5\nHorn,\nBell,6")).case) == "Fan Lamp Horn Bell"


def test_merged_headers_are_read_with_the_row_below(tmp_path):
    def merge(sheet):
        for cells in ("A1:A2", "B1:C1", "D1:D2"):
            sheet.merge_cells(cells)

    rows = [("PN", "Repair", None, "Price"), (None, "cost", "time (weeks)", None), ("A", 50, 1, 80)]
    (part,) = imported(workbook_file(tmp_path, *rows, change=merge)).case.components

    assert (part.repair_cost, part.repair_days, part.price) == (50, 7, 80)


def test_unknown_headers_are_asked_about_and_can_be_named(tmp_path):
    path = text_file(tmp_path, "Dings,Tiefe,Leben [y]\nFan,1,2\nLamp,1,1")

    assert "--column name=HEADER" in obstacles(path)
    assert "Choose from 'Dings'" in obstacles(path, columns={"name": ("Dingen",)})
    case = imported(path, columns={"name": ("A",), "mtbf_hours": ("leben",)}).case
    assert (column(case, "name"), column(case, "mtbf_hours")) == (["Fan", "Lamp"], [17520, 8760])


def test_the_sheet_with_the_tree_is_found_and_the_others_are_joined(tmp_path):
    path = workbook_file(
        tmp_path,
        ["Read me first"],
        Modes=[("PN", "Mode", "Price", "MTBF (h)"), ("A", "worn", 70, 90), ("A", "dirty", 0, 90), ("Z", "lost", 1, 60)],
        Tree=[("Level", "PN"), (1, "A"), (1, "B")],
    )

    outcome = imported(path)

    assert (column(outcome.case, "price"), column(outcome.case, "mtbf_hours")) == ([70, None], [90, None])
    assert "Modes!A4: 'Z' is not in Tree" in warnings(outcome)
    assert column(imported(path, join=False).case, "price") == [None, None]
    assert column(imported(path, sheet="modes", answers={"modes": "one"}).case, "part_number") == ["A", "Z"]


def test_a_file_without_figures_is_a_draft_that_defaults_can_fill(tmp_path):
    path = text_file(tmp_path, "Level,Name,Price\n1,A,5\n2,a,\n1,B,")

    filled = imported(path, defaults={"mtbf_hours": 1000, "price": 9}).case

    assert {(p.id, p.field) for p in check_case(imported(path).case)} >= {("a", "mtbf_hours"), ("B", "mtbf_hours")}
    assert (column(filled, "mtbf_hours"), column(filled, "price")) == ([None, 1000, 1000], [5, 9, 9])
