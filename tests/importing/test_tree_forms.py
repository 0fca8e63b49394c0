import pytest
from openpyxl.styles import Alignment

from tests.spreadsheets import column, imported, obstacles, shape, text_file, warnings, workbook_file

RADAR = "Antenna(Drive(Motor) Feed) Rack(Fan)"
ROWS = [("Radar", 0), ("Antenna", 1), ("Drive", 2), ("Motor", 3), ("Feed", 2), ("Rack", 1), ("Fan", 2)]


def listed(header, line):
    return "\n".join([header, *(line(name, level) for name, level in ROWS)])


FORMS = {
    "levels from 0": listed("Level,Name", lambda name, level: f"{level},{name}"),
    "levels from 1": listed("Stufe;Benennung", lambda name, level: f"{level + 1};{name}"),
    "dotted levels": listed("Niveau,Omschrijving", lambda name, level: f"{'.' * level}{level},{name}"),
    "the digit counts, not the dots": listed("Level,Name", lambda name, level: f"..{level},{name}"),
    "arrows": listed("Level,Name", lambda name, level: f"{'> ' * (level + 1)},{name}"),
    "arrows with none for the top": listed("Level,Name", lambda name, level: f"{'> ' * level},{name}"),
    "levels in tens": listed("Level,Name", lambda name, level: f"{10 * level},{name}"),
    "indenture letters": listed("Indenture,Nomenclature", lambda name, level: f"{'ABCD'[level]},{name}"),
    "leading spaces": listed("Name,Qty", lambda name, level: f"{'  ' * level}{name},1"),
    "leading dots": listed("Qty,Désignation", lambda name, level: f"1,{'.' * level}{name}"),
    "a column per level": listed("Level 0,Level 1,Level 2,Level 3", lambda name, level: f"{',' * level}{name}"),
    "marks per level": listed("Name,L0,L1,L2,L3", lambda name, level: f"{name},{',' * level}x"),
    "one header over the levels": listed("Qty,Description,,,", lambda name, level: f"1,{',' * level}{name}"),
    "numbers under one header": listed("Name,Level,,,\n,0,1,2,3", lambda name, level: f"{name},{',' * level}{level}"),
    "outline": "Item,Name\n1,Radar\n1.1,Antenna\n1.1.1,Drive\n1.1.1.1,Motor\n1.1.2,Feed\n1.2,Rack\n1.2.1,Fan",
    "outline under 0": "WBS,Name\n0,Radar\n1.0,Antenna\n1.1,Drive\n1.1.1,Motor\n1.2,Feed\n2.0,Rack\n2.1,Fan",
    "outline called level": "Level,Name\n0,Radar\n1,Antenna\n1.1,Drive\n1.1.1,Motor\n1.2,Feed\n2,Rack\n2.1,Fan",
    "children first": "PN,NHA,Name\n4,3,Motor\n3,2,Drive\n5,2,Feed\n7,6,Fan\n2,1,Antenna\n6,1,Rack\n1,,Radar",
    "parents by name": "Name,Parent\nAntenna,Radar\nDrive,Antenna\nMotor,Drive\nFeed,Antenna\nRack,Radar\nFan,Rack",
    "parents under a vague header": "Product,Component\nRadar,Antenna\nRadar,Rack\nAntenna,Drive\nAntenna,Feed\n"
    "Drive,Motor\nRack,Fan",
    "parent named once": "Assembly,Name\nRadar,Antenna\n,Rack\nAntenna,Drive\n,Feed\nDrive,Motor\nRack,Fan",
    "parent on its own row": "Parent,Name\nRadar,\n,Antenna\n,Rack\nAntenna,\n,Drive\n,Feed\nDrive,Motor\nRack,Fan",
    "whole paths": "System,LRU,SRU,Part\nRadar,Antenna,Drive,Motor\nRadar,Antenna,Feed,\nRadar,Rack,Fan,",
    "paths named once": "Level 1,Level 2,Level 3,Level 4\nRadar,Antenna,Drive,Motor\n,,Feed,\n,Rack,Fan,",
    "paths that lead to the item": "System,Subsystem,Unit,Name\n"
    "Radar,Antenna,Drive,Motor\nRadar,Antenna,,Feed\nRadar,Rack,,Fan",
    "control numbers": "LCN,Item name\nR,Radar\nRA,Antenna\nRB,Rack\nRA01,Drive\nRA02,Feed\nRA0101,Motor\nRB01,Fan",
    "padded numbers": "LCN,Name\nR000,Radar\nRA00,Antenna\nRA10,Drive\nRA11,Motor\nRA20,Feed\nRB00,Rack\nRB10,Fan",
    "control numbers in sequence": "LCN,Ind Code,Name\n"
    + "\n".join(f"A{number},{'ABCD'[level]},{name}" for number, (name, level) in enumerate(ROWS, 1)),
    "parents after their children": "Level,Name\n3,Motor\n2,Drive\n2,Feed\n1,Antenna\n2,Fan\n1,Rack\n0,Radar",
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_tree_under_a_system_that_names_the_case(tmp_path, text):
    case = imported(text_file(tmp_path, text)).case

    assert (case.settings.name, shape(case)) == ("Radar", RADAR)


def indent(sheet):
    for row, (_, level) in enumerate(ROWS, 2):
        sheet.cell(row, 1).alignment = Alignment(indent=level)


def group(sheet):
    for row, (_, level) in enumerate(ROWS, 2):
        sheet.row_dimensions[row].outlineLevel = level


@pytest.mark.parametrize("change", [indent, group])
def test_cell_indents_and_row_groups_are_a_tree(tmp_path, change):
    path = workbook_file(tmp_path, ("Name", "Qty"), *((name, 1) for name, _ in ROWS), change=change)

    assert shape(imported(path).case) == RADAR


def test_a_parent_merged_downwards_holds_for_all_its_rows(tmp_path):
    rows = [("Name", "Parent"), ("Rack", None), ("Fan", "Rack"), ("Lamp", None), ("Horn", None), ("Mast", None)]
    path = workbook_file(tmp_path, *rows, change=lambda sheet: sheet.merge_cells("B3:B5"))

    assert shape(imported(path).case) == "Rack(Fan Lamp Horn) Mast"


def test_heading_rows_are_assemblies(tmp_path):
    path = text_file(tmp_path, "PN,Name,Qty\nAntenna,,\nA1,Drive,1\nA2,Feed,2\n\nRack:,,\nB1,Fan,4\n\nChecked in May,,")

    outcome = imported(path)

    assert shape(outcome.case) == "Antenna(Drive Feed) Rack(Fan)"
    assert sorted(row for rows in outcome.account.left_out.values() for row in rows) == [5, 8, 9]


def test_levels_that_excel_turned_into_decimals_count_by_their_digit(tmp_path):
    path = workbook_file(tmp_path, ("Level", "Name"), (0, "Radar"), (0.1, "Rack"), ("..2", "Fan"), (0.1, "Mast"))

    assert shape(imported(path).case) == "Rack(Fan) Mast"


def test_outline_numbers_are_text_and_row_order_settles_a_repeated_one(tmp_path):
    path = text_file(tmp_path, "No,Name\n22,A\n22.1,B\n22.10,C\n22.10.1,D\n22,E\n22.1,F")

    case = imported(path).case

    assert shape(case) == "A(B C(D)) E(F)"
    assert column(case, "id") == ["22", "22.1", "22.10", "22.10.1", "22 (2)", "22.1 (2)"]


def test_the_column_that_the_parents_refer_to_is_found_under_any_header(tmp_path):
    path = text_file(tmp_path, "Line,Parent item,Made of,Description\n1,10,20,Wheel\n2,20,30,Spoke\n3,10,21,Frame")

    assert shape(imported(path).case) == "Wheel(Spoke) Frame"


def test_a_shared_subassembly_is_exploded_into_positions_of_one_part(tmp_path):
    path = text_file(tmp_path, "Parent ID,Child ID,Qty\n,A,1\n,B,1\nA,S,2\nB,S,1\nS,x,3")

    case = imported(path).case

    assert shape(case, "id") == "A(S(x)) B(S (2)(x (2)))"
    assert column(case, "part_number") == ["A", "S", "x", "B", "S", "x"]
    assert column(case, "quantity") == [1, 2, 3, 1, 1, 3]


def test_a_subassembly_that_is_written_out_twice_is_not_doubled(tmp_path):
    path = text_file(tmp_path, "Level,PN,Parent\n1,A,\n2,S,A\n3,x,S\n1,B,\n2,S,B\n3,x,S")

    assert shape(imported(path).case, "part_number") == "A(S(x)) B(S(x))"


def test_a_part_twice_under_one_parent_stays_two_positions(tmp_path):
    case = imported(text_file(tmp_path, "Level,PN,Qty\n1,A,1\n2,x,2\n2,x,5\n1,B,1")).case

    assert (shape(case, "id"), column(case, "quantity")) == ("A(x x (2)) B", [1, 2, 5, 1])


def test_only_links_in_force_count(tmp_path):
    path = text_file(
        tmp_path,
        """
        Parent,PN,Valid from,Valid to
        A,old,2001-01-01,May  3 2010 12:00AM
        A,open,2001-01-01,31.12.9999
        A,coming,2999-01-01,
        A,plain,,
        """,
    )

    outcome = imported(path)

    assert shape(outcome.case, "id") == "open plain"
    assert outcome.account.left_out == {"expired by Valid to": [2], "not yet in force by Valid from": [4]}


def test_several_tops_are_lrus_unless_one_is_picked_as_the_system(tmp_path):
    path = text_file(tmp_path, "Id,Parent\nA,\na,A\nB,\nb,B\nC,")

    picked = imported(path, top="B")

    assert shape(imported(path).case, "id") == "A(a) B(b) C"
    assert (picked.case.settings.name, shape(picked.case, "id")) == ("B", "b")
    assert picked.account.left_out == {"part of another system": [2, 3, 6], "the system itself": [4]}


def test_a_single_top_can_be_kept_as_an_lru(tmp_path):
    assert shape(imported(text_file(tmp_path, "Id,Parent\nA,\na,A"), top="").case, "id") == "A(a)"


def test_a_blank_parent_that_can_mean_two_things_is_asked_about(tmp_path):
    path = text_file(tmp_path, "Parent,Name\n,Radar\nRadar,Rack\n,Mast\nRack,Fan\n,Lamp")

    assert "parts.csv!A4" in obstacles(path)
    assert shape(imported(path, form="parent-once").case) == "Rack(Fan Lamp) Mast"
    assert shape(imported(path, form="parent").case) == "Radar(Rack(Fan)) Mast Lamp"


def test_a_loop_is_refused_by_its_cell(tmp_path):
    assert "!B" in (told := obstacles(text_file(tmp_path, "Id,Parent\nT,\nA,B\nB,A"))) and "loop" in told


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Level,Name\n1,A\n3,B\n1,C", "parts.csv!A3: The level jumps from 1 to 3"),
        ("Level,Name\n1,A\n?!,B\n1,C", "parts.csv!A3: '?!' is no level"),
        ("WBS,Name\n1,A\n2.1,B\n3,C", "parts.csv!A3: There is no row 2"),
        ("Id,Parent\nA,\nB,Z", "parts.csv!B3: The parent 'Z' has no row"),
        ("Nivel,Name\n1,A\n2,B\n3,C\n2,D\n1,E\n2,F", "'Nivel' looks like a column of levels"),
        ("Id,Name\nA,x\nA,y", "parts.csv, row 3: The id 'A' stands more than once"),
        ("Id,Parent,Name\nA,,x\nB,,y\nC,A,z\nC,B,w", "parts.csv!C5: 'C' is called 'z' in row 4"),
        ("Level,Name\n1,A\n1,B\n1,C\n2,a\n2,b\n2,c\n3,x\n3,y", "sorted by level"),
    ],
)
def test_a_doubtful_place_in_the_tree_is_told(tmp_path, text, warning):
    assert warning in warnings(imported(text_file(tmp_path, text)))


@pytest.mark.parametrize(
    "text",
    [
        "Name,Qty\nFan,1\n Lamp ,1\nHorn,1",
        "Name,Weight\nFan,2\nLamp,2.5\nHorn,3",
        "PN,Name\n   1,Fan\n 100,Lamp\n  20,Horn\n   3,Bell",
        "Name,Qty\nFan,1\n-12 V supply,1\n-5 V supply,1",
    ],
)
def test_stray_spaces_signs_and_decimals_make_no_tree(tmp_path, text):
    assert imported(text_file(tmp_path, text)).form == "flat"


def test_explosion_past_the_limit_is_refused_without_exploding(tmp_path):
    links = "".join(f"N{level},N{level + 1}\n" * 10 for level in range(15))

    assert "the limit is 100,000" in obstacles(text_file(tmp_path, f"Parent,PN\n{links}"))


def test_more_than_twenty_levels_are_refused(tmp_path):
    def chain(depth):
        return text_file(tmp_path, "Level,Name\n" + "".join(f"{n},N{n}\n" for n in range(depth + 1)), f"{depth}.csv")

    assert len(imported(chain(20)).case.components) == 20
    assert "row 23: This lies deeper than the limit of 20" in obstacles(chain(21))
