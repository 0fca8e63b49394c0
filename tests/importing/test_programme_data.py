"""Operational figures, system types, like sheets, testers and stock lists."""

from dataclasses import replace
from pathlib import Path

import pytest

import lorasp
from lorasp import Case, Component, Location, Need, Resource, Stock
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier
from tests.spreadsheets import column, imported, obstacles, shape, text_file, tried, warnings, workbook_file

DATA = Path(__file__).parents[1] / "data"
TRAM = DATA / "released" / "tram-1.lorasp"
CASE = Case(
    locations=(
        Location(id="Depot"),
        Location(id="N", name="North", parent="Depot", systems=1),
        Location(id="Ship", parent="Depot", count=2, systems=1),
    ),
    components=(
        Component(id="Rack", part_number="R-1", name="Equipment rack"),
        Component(id="Fan 1", parent="Rack", part_number="007", name="Fan", quantity=2),
        Component(id="Fan 2", part_number="007", name="Fan"),
    ),
)


def fitted(case):
    return {(row.component, row.system_type): row.quantity for row in case.configurations}


def test_operational_figures_arrive_on_lrus_and_stay_the_users_own_below(tmp_path):
    header = "Level,Name,Qty,Required,MTTR (h),Duty cycle,NFF %,TBO (FH),Stock on hand"
    outcome = imported(
        text_file(tmp_path, f"{header}\n1,Pump,3,2,1.5,0.4,15,6000,4\n2,Seal,1,,3,,,,20\n1,Fan,1,,,1,,0,")
    )

    pump, seal, fan = outcome.case.components
    assert (pump.required, pump.replace_hours, pump.duty, pump.no_fault_found) == (2, 1.5, 0.4, 0.15)
    assert (pump.overhaul_interval_hours, fan.overhaul_interval_hours, pump.owned, seal.owned) == (6000, None, 4, 20)
    assert (seal.replace_hours, seal.extra) == (None, {"Replacement time (not used)": 3})


def test_an_mtbur_already_holds_the_removals_that_prove_sound(tmp_path):
    outcome = imported(text_file(tmp_path, "PN,MTBUR (h),NFF\nA,900,20%"))

    assert column(outcome.case, "no_fault_found") == [None] and "already counts" in warnings(outcome)


def test_usage_in_km_sets_the_unit_of_a_new_case_and_is_not_merged_into_hours(tmp_path):
    path = text_file(tmp_path, "PN,MDBF (km),TBO (km)\nR-1,90000,400000")

    case = imported(path).case

    assert (case.settings.usage_unit, column(case, "mtbf_hours")) == ("km", [90000])
    assert "in km, and the case in hours" in obstacles(path, CASE)
    assert "in km and in hours" in obstacles(text_file(tmp_path, "PN,MTBF\nA,900 km\nB,400 h", "mixed.csv"))


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Name,Qty T1,Qty T2\nMotor,2,4\nLamp,,1\nDoor,1,1", {"matrix": "columns"}),
        ("Name,Motor,Lamp,Door\nT1,2,0,1\nT2,4,1,1", {"matrix": "rows"}),
        ("Product,Name,Qty\nT1,Motor,2\nT2,Motor,4\nT2,Lamp,1\nT1,Door,1\nT2,Door,1", {"products": "types"}),
        ("Name,Qty,Variant\nMotor,2,T1\nMotor,4,T2\nLamp,1,T2\nDoor,1,all", {"products": "types"}),
    ],
)
def test_several_products_in_a_matrix_or_a_list_become_system_types(tmp_path, text, answers):
    path = text_file(tmp_path, text)
    case = imported(path, answers=answers).case

    told = warnings(imported(path)) if answers == {"matrix": "rows"} else obstacles(path)  # Numbers alone ask nothing.
    assert f"--answer {'='.join(*answers.items())}" in told
    assert (sorted(column(case, "id")), [row.id for row in case.system_types]) == (
        ["Door", "Lamp", "Motor"],
        ["T1", "T2"],
    )
    assert fitted(case) == {("Motor", "T1"): 2, ("Motor", "T2"): 4, ("Lamp", "T1"): 0, ("Lamp", "T2"): 1}


def test_an_lru_with_other_parts_in_another_type_is_a_position_of_its_own(tmp_path):
    path = text_file(tmp_path, "Level,Name\n0,T1\n1,Rack\n2,Fan\n1,Door\n0,T2\n1,Rack\n2,Pump\n1,Door")

    case = imported(path, answers={"products": "types"}).case

    assert shape(case) == "Rack(Fan) Door Rack(Pump)"
    assert [key for key, count in fitted(case).items() if count] == [("Rack", "T1"), ("Rack (2)", "T2")]


def test_ticks_in_a_matrix_stand_for_the_rows_quantity(tmp_path):
    path = text_file(tmp_path, "Name,Qty,Mk 1,Mk 2\nMotor,4,x,\nLamp,2,x,x")

    assert fitted(imported(path, answers={"matrix": "columns"}).case) == {("Motor", "Mk 1"): 4, ("Motor", "Mk 2"): 0}


HEADER = ("PN", "Name", "Qty")


def test_like_sheets_with_different_parts_are_one_list_and_keep_their_places(tmp_path):
    mast = [("Mast parts",), (), HEADER[::-1], ("lots", "Lamp", "B-1"), (), ("Checked in May",)]
    path = workbook_file(tmp_path, HEADER, ("A-1", "Fan", 2), Mast=mast, Cab=[HEADER, ("C-1", "Seat", 1)])

    outcome = imported(path)

    assert shape(outcome.case) == "Fan Lamp Seat" and "Mast!A4: 'lots'" in warnings(outcome)
    assert [tried(path).origin(row) for row in outcome.account.left_out["a note under the table"]] == [("Mast", 6)]
    assert shape(imported(path, answers={"sheets": "assemblies"}).case) == "Parts(Fan) Mast(Lamp) Cab(Seat)"
    assert shape(imported(path, sheet="Cab").case) == "Seat"


def test_a_sheet_that_is_called_after_a_part_lists_that_parts_own(tmp_path):
    path = workbook_file(tmp_path, HEADER, ("Mast", "Mast", 1), ("A-1", "Fan", 2), Mast=[HEADER, ("B-1", "Lamp", 1)])

    assert shape(imported(path).case) == "Mast(Lamp) Fan"


def test_like_sheets_with_the_same_parts_are_asked_about(tmp_path):
    path = workbook_file(tmp_path, HEADER, ("A-1", "Fan", 2), Long=[HEADER, ("A-1", "Fan", 3)])

    assert "'Parts' and 'Long' have the same headers" in obstacles(path)
    assert fitted(imported(path, answers={"sheets": "types"}).case) == {("A-1", "Parts"): 2, ("A-1", "Long"): 3}


def test_a_like_sheet_that_adds_a_figure_for_the_same_parts_is_joined(tmp_path):
    path = workbook_file(tmp_path, HEADER, ("A-1", "Fan", 2), Prices=[(*HEADER, "Price"), ("A-1", "Fan", 2, 9)])

    assert column(imported(path, sheet="Parts").case, "price") == [9]


def test_a_summary_is_not_imported_in_place_of_the_sheets_that_it_sums_up(tmp_path):
    sheets = {name: [HEADER[:2], (f"{name}-1", name), (f"{name}-2", name * 2)] for name in "AB"}
    path = workbook_file(tmp_path, ("Name", "Qty", "Price"), ("A", 1, 5), ("B", 1, 6), **sheets)

    assert "The sheets 'A' and 'B'" in obstacles(path)
    assert shape(imported(path, answers={"summary": "those"}).case) == "A AA B BB"


def test_testers_and_their_hours_become_needs_and_resources(tmp_path):
    rows = ("PN", "Tester", "Test time (h)"), ("A", "RF bench", 3), ("A", "Oven", 8), ("B", "RF bench", None)
    benches = [("Resource", "Yearly cost", "Hours per year", "Max utilisation"), ("RF bench", 9000, 1600, "80%")]

    case = imported(workbook_file(tmp_path, *rows, Benches=benches)).case

    assert [(row.component, row.resource, row.hours) for row in case.needs] == [
        ("A", "RF bench", 3),
        ("A", "Oven", 8),
        ("B", "RF bench", None),
    ]
    assert case.resources == (
        Resource(id="RF bench", cost_per_year=9000, hours_per_year=1600, max_utilisation=0.8),
        Resource(id="Oven"),
    )
    assert not imported(text_file(tmp_path, "PN,Tester\nA,Jo")).case.resources


def test_hours_are_merged_into_the_needs_and_resources_of_a_case(tmp_path):
    case = replace(
        CASE, resources=(Resource(id="ATE", cost_per_year=5),), needs=(Need(component="Rack", resource="ATE"),)
    )

    case = imported(text_file(tmp_path, "Component,Resource,Hours\nRack,ate,2.5", "needs.csv"), case).case
    outcome = imported(text_file(tmp_path, "Resource,Hours per year\nATE,1500"), case)

    assert outcome.case.needs == (Need(component="Rack", resource="ATE", hours=2.5),)
    assert outcome.case.resources == (Resource(id="ATE", cost_per_year=5, hours_per_year=1500),)
    assert [row[2:] for row in outcome.changes.rows] == [("Resources: Hours per year", "", "1500")]


@pytest.mark.parametrize(
    "text",
    [
        "PN,Depot,North,Total\nR-1,1,,1\n007,2,3,5",
        "Name,Stock Depot,Stock N\nequipment rack,1,0\nFan,2,3",
        "Id,Warehouse,Qty\nRack,DEPOT,1\nFan 1,Depot,1\nFan 2,Depot,1\nFan 1,North,3",
        "Site,Part number,On hand\nDepot,R-1,1\n,7,2\nNorth,7,3",
        "Part number,Serial no,Location\nR-1,1,Depot\n007,2,Depot\n007,3,Depot\n007,4,N\n007,5,N\n007,6,N",
    ],
)
def test_a_stock_list_in_any_form_gives_the_owned_spares_and_todays_stock(tmp_path, text):
    outcome = imported(text_file(tmp_path, text), CASE)

    owning = (replace(row, owned=owned) for row, owned in zip(CASE.components, (1, 5, 5), strict=True))
    assert outcome.case == replace(CASE, components=tuple(owning))
    assert sorted(outcome.stock) == [Stock("Fan 1", "Depot", 2), Stock("Fan 1", "N", 3), Stock("Rack", "Depot", 1)]


@pytest.mark.parametrize(("answer", "owned", "each"), [("each", 10, 5), ("total", 5, 2)])
def test_stock_at_a_location_with_copies_is_asked_about(tmp_path, answer, owned, each):
    path = text_file(tmp_path, "PN,Ship\nR-1,5")
    outcome = imported(path, CASE, answers={"copies": answer})

    assert "several locations: 'Ship'" in obstacles(path, CASE)
    assert (outcome.case.components[0].owned, outcome.stock) == (owned, (Stock("Rack", "Ship", each),))


@pytest.mark.parametrize(("answer", "owned", "at_depot"), [("Depot", 3, 3), ("unplaced", 3, 1), ("left-out", 1, 1)])
def test_a_location_that_the_case_lacks_is_asked_about(tmp_path, answer, owned, at_depot):
    path = text_file(tmp_path, "PN,Depot,Harbour\nR-1,1,2")
    outcome = imported(path, CASE, answers={"location:Harbour": answer})

    assert "no location 'Harbour'" in obstacles(path, CASE)
    assert (outcome.case.components[0].owned, outcome.stock) == (owned, (Stock("Rack", "Depot", at_depot),))


def test_a_stock_list_may_have_a_sheet_for_each_location(tmp_path):
    path = workbook_file(tmp_path, Depot=[("PN", "Qty"), ("R-1", 1)], North=[("PN", "Qty"), ("R-1", 2)])

    assert imported(path, CASE).stock == (Stock("Rack", "Depot", 1), Stock("Rack", "N", 2))


def test_stock_without_locations_gives_only_the_owned_spares(tmp_path):
    twice = text_file(tmp_path, "PN,In stock\n007,4\n007,4", "twice.csv")
    outcome = imported(text_file(tmp_path, "PN,Qty\n007,4\n007,1", "stock.csv"), CASE)

    assert (column(outcome.case, "owned"), column(outcome.case, "quantity")) == ([None, 5, 5], [None, 2, None])
    assert outcome.stock is None
    assert "spares that you own?" in obstacles(text_file(tmp_path, "PN,Qty\n007,4"), CASE)
    assert "--answer stock=once" in obstacles(twice, CASE)
    assert column(imported(twice, CASE, answers={"stock": "once"}).case, "owned") == [None, 4, 4]


def test_the_command_saves_a_stock_list_as_todays_plan(tmp_path, capsys):
    output = tmp_path / "tram.lorasp"

    assert main(["import", str(DATA / "spreadsheets" / "tram-stock.xlsx"), "--into", str(TRAM), "-o", str(output)]) == 0

    dossier = load_dossier(output)
    assert {row.owned for row in dossier.content.components if row.part_number == "PS-024"} == {5}
    assert {row for row in dossier.today.plan.stock if row.component == "DR-400"} == {
        Stock("DR-400", "Workshop", 4),
        Stock("DR-400", "North", 3),
        Stock("DR-400", "South", 2),
    }
    assert dossier.latest.cost == load_dossier(TRAM).latest.cost and "Today: " in capsys.readouterr().out


def test_a_revised_tree_lists_what_is_gone_and_removes_it_on_request():
    path, tram = DATA / "spreadsheets" / "tram-parts-d.xlsx", lorasp.load(TRAM)

    kept, removed = imported(path, tram), imported(path, tram, remove_gone=True)

    assert "no longer has 'DR-430'" in warnings(kept) and "DR-430" in column(kept.case, "id")
    assert [row[0] for row in removed.changes.rows] == ["DR-430", "TR-100", "DR-431"]
    assert set(column(tram, "id")) ^ set(column(removed.case, "id")) == {"DR-430", "DR-431"}
    assert imported(DATA / "spreadsheets" / "tram-parts-c.xlsx", tram).changes.rows == []


def test_a_tree_of_one_branch_does_not_make_the_others_gone(tmp_path):
    outcome = imported(text_file(tmp_path, "Level,PN\n1,R-1\n2,L-1"), CASE, remove_gone=True)

    assert shape(outcome.case, "id") == "Rack(L-1) Fan 2"


def test_the_most_units_of_a_resource_are_read_but_not_from_a_list_of_parts(tmp_path):
    with_resource = imported(text_file(tmp_path, "PN,Test bench,Hours per year,At most\nA,ATE,500,1")).case
    without = imported(text_file(tmp_path, "PN,Price,At most\nA,10,3")).case

    assert [(row.id, row.max_units) for row in with_resource.resources] == [("ATE", 1)]
    assert not without.resources and without.components[0].extra == {"At most": "3"}
