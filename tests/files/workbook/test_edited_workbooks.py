import json
import re
from dataclasses import replace

import openpyxl
import pytest

import lorasp
from lorasp.files.mappings import to_mapping
from lorasp.files.workbook.reader import is_our_workbook
from tests import reference
from tests.files import version_3
from tests.spreadsheets import rewrite_parts, workbook_file

CASE = reference.case("uneven-tiny")


def edited(tmp_path, change, titles=None, case=CASE):
    lorasp.save(case, tmp_path / "case.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "case.xlsx")
    for sheet in workbook.worksheets:
        if sheet.title in (titles or workbook.sheetnames):
            change(sheet)
    workbook.save(tmp_path / "case.xlsx")
    return tmp_path / "case.xlsx"


def under(sheet, header, row=2):
    return next(sheet.cell(row, cell.column) for cell in sheet[1] if cell.value.startswith(header))


def reverse_columns(sheet):
    for row in sheet.iter_rows():
        for cell, value in zip(row, [cell.value for cell in reversed(row)], strict=True):
            cell.value = value


def shout(sheet):
    title, sheet.title = sheet.title, "x"
    sheet.title = title.upper()
    for cell in sheet["A"] if title == "Settings" else sheet[1]:
        cell.value = f"{cell.value.upper()} "


def add_title_and_blanks(sheet):
    sheet.insert_rows(3)
    sheet.insert_cols(1)
    sheet.insert_rows(1, 3)
    sheet["B1"], sheet["B2"], sheet["C2"] = "Radar study", "Name", "Jo"


def units_below(sheet):
    if sheet.title in ("Components", "Locations"):
        sheet.insert_rows(2)
        for cell in sheet[1]:
            cell.value, _, unit = cell.value.partition(" (")
            cell.offset(1).value = unit.rstrip(")") or None


def add_sheet(sheet):
    sheet.parent.create_sheet("Notes", 0).append(["Id", "Price"])


def numbers_as_text(sheet):
    for row in sheet.iter_rows():
        for cell in (cell for cell in row if type(cell.value) in (int, float, bool)):
            cell.value = str(cell.value).replace(".", ",")


def add_total(sheet):
    if sheet.title == "Components":
        sheet.append(["Total", *[None] * 6, "=SUM(H2:H9)"])


def rename_or_delete(sheet):
    if sheet.title == "LORASP":
        sheet.parent.remove(sheet)
    elif sheet.title == "Needs":
        sheet.title = "Benodigd"


@pytest.mark.parametrize(
    "change",
    [
        reverse_columns,
        shout,
        add_title_and_blanks,
        units_below,
        add_sheet,
        numbers_as_text,
        add_total,
        rename_or_delete,
    ],
)
def test_what_people_do_to_the_layout_does_not_change_the_case(tmp_path, change):
    def by_id(case):
        return replace(
            case, **{name: sorted(case.rows(name), key=lambda row: row.id) for name in ("components", "locations")}
        )

    assert by_id(lorasp.load(edited(tmp_path, change))) == by_id(CASE)


@pytest.mark.parametrize("change", [shout, add_title_and_blanks, numbers_as_text])
def test_nor_does_it_change_a_case_that_uses_every_field(tmp_path, change):
    def leaving_the_hidden_sheet(sheet):
        if sheet.title != "LORASP":
            change(sheet)

    case = lorasp.load(edited(tmp_path, leaving_the_hidden_sheet, case=version_3.CASE))

    assert case == version_3.CASE


def test_settings_without_their_column_of_values_are_refused_and_the_help_is_not_read_as_values(tmp_path):
    with pytest.raises(lorasp.InputError) as refused:
        lorasp.load(edited(tmp_path, lambda sheet: sheet.delete_cols(2), ["Settings"]))

    assert list(map(str, refused.value.problems)) == [
        "Settings: There is no column 'Value'. Put it back, between Setting and Help."
    ]


def test_a_formula_counts_by_its_result_and_is_named_if_it_has_none(tmp_path):
    path = edited(tmp_path, lambda sheet: setattr(under(sheet, "Price"), "value", "=6*7"), ["Components"])

    with pytest.raises(lorasp.InputError, match="Components!H2, price: The formula has no stored result"):
        lorasp.load(path)
    rewrite_parts(path, lambda _, content: re.sub(b"<v ?/>|<v></v>", b"<v>42</v>", content))
    assert lorasp.load(path).components[0].price == 42


def test_another_unit_in_a_header_is_converted(tmp_path):
    path = edited(tmp_path, lambda sheet: setattr(under(sheet, "MTBF", 1), "value", "MTBF [years]"), ["Components"])

    assert lorasp.load(path).components[1].mtbf_hours == CASE.components[1].mtbf_hours * 8760


@pytest.mark.parametrize(
    ("header", "row", "value", "told"),
    [
        ("Price", 2, "1,000", "Components!H2, price: '1,000' can mean"),
        ("Price", 3, "cheap", "Components!H3, price: 'cheap' is not a number"),
        ("Never fails", 2, "maybe", "Components!G2, never_fails"),
        ("MTBF", 1, "MTBF", "Components!F3, mtbf_hours: Its header gives no unit"),
        ("Note", 1, "price", "stands twice"),
        ("Id", 1, "Thing", "There is no column 'Id'"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named(tmp_path, header, row, value, told):
    path = edited(tmp_path, lambda sheet: setattr(under(sheet, header, row), "value", value), ["Components"])

    with pytest.raises(lorasp.InputError) as raised:
        lorasp.load(path)
    assert told in str(raised.value)


@pytest.mark.parametrize("name", ["resaved.xlsx", "resaved.ods"])
def test_saving_from_libreoffice_costs_only_the_digits_past_the_fifteenth(name):
    def rounded(path):
        return json.loads(
            json.dumps(to_mapping(lorasp.load(path))), parse_float=lambda text: float(f"{float(text):.15g}")
        )

    data = reference.CASES.parent
    assert rounded(data / "spreadsheets" / name) == rounded(data / "released" / "case-1.lorasp")


def test_a_newer_version_is_refused_by_name(tmp_path):
    with pytest.raises(lorasp.InputError, match="version 4, from a newer LORASP"):
        lorasp.load(edited(tmp_path, lambda sheet: sheet.cell(2, 2, 4), ["LORASP"]))


@pytest.mark.parametrize("upright", [True, False])
def test_a_plain_workbook_with_the_names_of_the_file_format_is_read(tmp_path, upright):
    mapping = to_mapping(CASE)
    settings = {"format": mapping.pop("format"), "version": mapping.pop("version"), **mapping.pop("settings")}
    sheets = {"settings": list(settings.items()) if upright else [list(settings), list(settings.values())]}
    for name, rows in mapping.items():
        headers = list(dict.fromkeys(key for row in rows for key in row))
        sheets[name] = [headers, *([row.get(header) for header in headers] for row in rows)]

    assert lorasp.load(workbook_file(tmp_path, **sheets)) == CASE


def test_a_foreign_workbook_is_sent_to_the_importer_even_if_a_sheet_has_one_of_our_names(tmp_path):
    path = workbook_file(tmp_path, Components=[("id [-]", "Component_ID", "failure_rate [1/y]"), (1, "A", 0.5)])

    assert not is_our_workbook(path)
    with pytest.raises(lorasp.InputError, match="lorasp import"):
        lorasp.load(path)


def test_a_former_label_is_read_and_leaves_a_namesake_of_the_new_one_to_the_user(tmp_path):
    def as_released(sheet):
        under(sheet, "Transport cost", 1).value = "Move cost"
        for row, value in enumerate(("Transport cost", 7), start=1):
            sheet.cell(row, 30, value)

    first, *others = lorasp.load(edited(tmp_path, as_released, ["Components"])).components
    assert [replace(first, extra={}), *others] == list(CASE.components)
    assert first.extra == {"Transport cost": 7}


@pytest.mark.parametrize("name", ["version", "Version", "format"])
def test_a_setting_of_the_users_own_is_not_taken_for_the_stated_format(tmp_path, name):
    case = lorasp.Case(
        settings=lorasp.Settings(extra={name: "B"}), components=[lorasp.Component(id="A", criticality=0.5)]
    )
    lorasp.save(case, tmp_path / "case.xlsx")

    assert lorasp.load(tmp_path / "case.xlsx") == case


def test_the_stated_format_is_read_in_capitals_too(tmp_path):
    def change(sheet):
        (rename_or_delete if sheet.title == "LORASP" else shout)(sheet)

    case = lorasp.Case(components=[lorasp.Component(id="A", criticality=0.5)])

    assert lorasp.load(edited(tmp_path, change, ["Settings", "LORASP"], case)) == case
