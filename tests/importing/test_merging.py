from dataclasses import replace

from lorasp import Case, Component, Location, Option, Settings
from tests.spreadsheets import column, imported, obstacles, shape, text_file, warnings

CASE = Case(
    settings=Settings(currency="EUR"),
    locations=(
        Location(id="Maker", outsourced=True),
        Location(id="Depot", parent="Maker"),
        Location(id="Base", parent="Depot"),
        Location(id="Ship", parent="Base", systems=1),
    ),
    components=(
        Component(id="Rack", part_number="R-1", price=900, mtbf_hours=4000),
        Component(id="Fan 1", parent="Rack", part_number="007", quantity=2, price=50, mtbf_hours=9000),
        Component(id="Mast", part_number="M-1", price=700),
        Component(id="Fan 2", parent="Mast", part_number="007", price=50, mtbf_hours=6000),
    ),
)


def test_a_price_list_updates_every_position_of_a_part_and_nothing_else(tmp_path):
    outcome = imported(text_file(tmp_path, "PN,Price,Qty,MTBF (h)\n7,55,3,\nR-1,,1,0\nZ-9,1,1,1"), CASE)

    assert outcome.case == replace(
        CASE, components=tuple(replace(row, price=55) if row.parent else row for row in CASE.components)
    )
    assert [(row[0], *row[2:]) for row in outcome.changes.rows] == [
        ("Fan 1", "Price", "50", "55"),
        ("Fan 2", "Price", "50", "55"),
    ]
    assert (len(outcome.account.used), outcome.account.left_out) == (2, {"no such id or part number in the case": [4]})


def test_an_mtbf_by_id_is_for_that_position_but_a_price_is_for_the_part(tmp_path):
    case = imported(text_file(tmp_path, "Id,MTBF (h),Price\nFan 2,6500,60"), CASE).case

    assert (column(case, "mtbf_hours"), column(case, "price")) == ([4000, 9000, None, 6500], [900, 60, 700, 60])


def test_a_second_row_with_another_price_is_listed_and_not_applied(tmp_path):
    outcome = imported(text_file(tmp_path, "PN,Price\nR-1,1\nR-1,2"), CASE)

    assert outcome.case.components[0].price == 1
    assert outcome.account.left_out == {"an earlier row gives this item another Price": [3]}


def test_a_newer_tree_updates_positions_and_adds_its_new_rows(tmp_path):
    path = text_file(tmp_path, "Level,PN,Qty\n0,Radar,1\n1,M-1,1\n2,007,5\n2,L-1,1\n1,N-1,1\n2,007,1")

    case = imported(path, CASE).case

    assert shape(case, "part_number") == "R-1(007) M-1(007 L-1) N-1(007)"
    assert column(case, "quantity")[:4] == [None, 2, 1, 5]
    assert imported(path, case).case == case


def test_rows_that_match_nothing_are_added_on_request(tmp_path):
    case = imported(text_file(tmp_path, "PN,Price\nZ-9,1"), CASE, add_unmatched=True).case

    assert case.components == (*CASE.components, Component(id="Z-9", part_number="Z-9", price=1))


def test_prices_in_another_currency_are_not_merged(tmp_path):
    assert "in GBP, and those of the case in EUR" in obstacles(text_file(tmp_path, "PN,Price (£)\nR-1,5"), CASE)


def excluded(case, component):
    return {(row.action, row.location) for row in case.options if row.component == component and row.allowed is False}


def test_smr_codes_exclude_what_lies_below_the_level_that_they_name(tmp_path):
    path = text_file(tmp_path, "Id,SMR\nRack,PAOFD\nFan 1,PAFZZ\nMast,PAODD\nFan 2,soon")
    before = replace(CASE, options=(Option(component="Rack", location="Ship", action="repair", cost=5),))

    outcome = imported(path, before, smr_exclusions=True)

    assert excluded(outcome.case, "Rack") == {("repair", "Ship"), ("discard", "Ship"), ("discard", "Base")}
    assert excluded(outcome.case, "Fan 1") == {("repair", place.id) for place in CASE.locations}
    assert excluded(outcome.case, "Mast") == {(act, at) for act in ("repair", "discard") for at in ("Ship", "Base")}
    assert outcome.case.options[0] == replace(before.options[0], allowed=False, reason="SMR code PAOFD")
    assert "row 5: 'soon' is no SMR code" in warnings(outcome)
    assert imported(path, before).case.options == before.options


def test_smr_codes_in_a_new_case_bring_the_three_levels_that_they_speak_of(tmp_path):
    case = imported(text_file(tmp_path, "PN,SMR code\nA,PAOFF"), smr_exclusions=True).case

    assert [place.id for place in case.locations] == ["Depot", "Intermediate", "Site"]
    assert excluded(case, "A") == {("repair", "Site"), ("discard", "Site")}


def test_an_order_quantity_given_for_one_position_goes_to_all_positions_of_the_part(tmp_path):
    boxed = replace(CASE, components=[replace(row, order_quantity=row.parent and 5) for row in CASE.components])

    outcome = imported(text_file(tmp_path, "Id,MOQ\nFan 1,10"), boxed, columns={"order_quantity": ("MOQ",)})

    assert column(outcome.case, "order_quantity") == [None, 10, None, 10]


def test_a_value_for_the_blanks_leaves_a_cost_that_the_file_gives_as_a_share(tmp_path):
    path = text_file(tmp_path, "Id,Price,Repair cost share (%)\nPump,1000,25\nValve,200,")

    outcome = imported(path, defaults={"repair_cost": 70})

    assert [row.filled("repair_cost") for row in outcome.case.components] == [250, 70]
