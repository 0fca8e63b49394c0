import base64
import json
import zlib
from dataclasses import replace

import openpyxl
import pytest

import lorasp
from lorasp import Case, Component, Deployment, Location, Settings, SystemType
from lorasp.case.subjects import Subject, subjects_used
from lorasp.files.mappings import to_mapping
from lorasp.files.saved_runs import split_runs
from tests import reference
from tests.spreadsheets import workbook_file

RELEASED = reference.CASES.parent / "released"
OWN = {
    "settings": {"usage_unit": "km", "planned_downtime": 0.5},
    "components": {"owned": 7, "duty": "heavy", "required": True, "extra": {"price": 1}},
    "needs": {"hours": 3},
    "locations": {"logistic_delay_hours": 99},
}
OWN_TABLES = {"deployments": [{"ship": "Alpha"}], "system_types": "many", "extra": {"pins": []}}


def with_own_columns(mapping):
    mapping["settings"] |= OWN["settings"]
    for table in OWN.keys() - {"settings"}:
        mapping[table] = [row | OWN[table] for row in mapping[table]]
    return mapping


def assert_own(case):
    assert all(row.extra.items() >= own.items() for table, own in OWN.items() for row in case.rows(table))
    assert subjects_used(case) == ()


def saved_and_opened(case, path):
    lorasp.save(case, path)
    return lorasp.load(path)


def test_own_columns_and_tables_with_new_names_stay_own_through_every_save_and_change_no_result(tmp_path):
    mapping = with_own_columns(json.loads((reference.CASES / "tiny.lorasp").read_bytes())) | OWN_TABLES
    (tmp_path / "old.lorasp").write_text(json.dumps(mapping))

    case = again = lorasp.load(tmp_path / "old.lorasp")

    assert_own(case)
    assert case.extra == OWN_TABLES
    for name in ("a.lorasp", "b.xlsx", "c.xlsx", "d.lorasp"):
        again = saved_and_opened(again, tmp_path / name)
        assert again == case
    own, plain = (lorasp.evaluate(item, reference.plan("tiny")) for item in (again, reference.case("tiny")))
    assert (own.cost, own.availability) == (plain.cost, plain.availability)
    assert ("components", "owned", False) in {(p.table, p.field, p.is_error) for p in lorasp.check(case)}


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
def test_a_field_and_an_own_column_of_one_name_keep_their_own_values(tmp_path, ending):
    case = Case(
        components=[Component(id="A", owned=2, extra={"owned": "by us", "Owned spares": 9})],
        system_types=[SystemType(id="Mk2")],
        extra={"system_types": [1]},
    )

    assert saved_and_opened(case, tmp_path / f"both.{ending}") == case


def test_the_case_inside_a_run_of_version_1_keeps_its_own_columns(tmp_path):
    mapping = with_own_columns(json.loads((RELEASED / "case-1.lorasp").read_bytes()))
    (entry,) = mapping["saved_runs"]
    packed = json.loads(zlib.decompress(base64.b64decode(entry["packed"])))
    with_own_columns(packed["case"])
    entry["packed"] = base64.b64encode(zlib.compress(json.dumps(packed).encode())).decode()
    (tmp_path / "old.lorasp").write_text(json.dumps(mapping))

    case, (run,) = split_runs(saved_and_opened(lorasp.load(tmp_path / "old.lorasp"), tmp_path / "new.xlsx"))

    assert_own(run.result.case)
    assert run.result.case == case


def test_a_column_typed_into_a_workbook_is_own_in_version_1_and_ours_in_version_2(tmp_path):
    def with_duty(path):
        workbook = openpyxl.load_workbook(path)
        sheet = workbook["Components"]
        column = sheet.max_column + 1
        sheet.cell(1, column, "Duty"), sheet.cell(2, column, 0.5)
        workbook.save(tmp_path / "typed.xlsx")
        return next(row for row in lorasp.load(tmp_path / "typed.xlsx").components if row.id == sheet["A2"].value)

    lorasp.save(lorasp.load(RELEASED / "case-1.xlsx"), tmp_path / "new.xlsx")

    old, new = with_duty(RELEASED / "case-1.xlsx"), with_duty(tmp_path / "new.xlsx")

    assert (old.duty, old.extra["Duty"]) == (None, 0.5)
    assert (new.duty, new.extra.get("Duty")) == (0.5, None)


@pytest.mark.parametrize(
    ("version", "other", "owned"),
    [(None, "supplier", None), (None, "replace_hours", 3), (1, "replace_hours", None), (2, "supplier", 3)],
)
def test_a_plain_workbook_is_of_the_version_that_it_states_or_shows(tmp_path, version, other, owned):
    stated = [("format", "lorasp-case"), ("version", version)] if version else []
    sheets = {"locations": [("id",), ("site",)], "components": [("id", "owned", other), ("A", 3, 1)]}

    (component,) = lorasp.load(workbook_file(tmp_path, settings=[("name", "x"), *stated], **sheets)).components

    assert (component.owned, component.extra.get("owned")) == (owned, None if owned else 3)


def test_a_workbook_shows_the_sheets_and_columns_of_the_subjects_in_use_only(tmp_path):
    def headers(case):
        lorasp.save(case, tmp_path / "case.xlsx")
        sheets = openpyxl.load_workbook(tmp_path / "case.xlsx")
        return {(s.title, cell.value) for s in sheets for cell in (s["A"] if s.title == "Settings" else s[1])}

    simple = Case(components=[Component(id="A")])
    typed = replace(simple, components=[Component(id="A", required=1)], system_types=[SystemType(id="Mk2")])

    usual, added = headers(simple), headers(typed) - headers(simple)

    assert sum(sheet == "Components" for sheet, _ in usual) == 18
    assert subjects_used(typed) == (Subject.SYSTEM_TYPES, Subject.REDUNDANCY)
    assert {sheet for sheet, _ in added} == {"Components", "System types", "Deployments", "Configurations"}
    assert {header for sheet, header in added if sheet == "Components"} == {"Required", "Standby"}
    assert ("System types", "Planned downtime") not in added


def test_kilometres_stand_in_the_headers_and_are_never_taken_for_hours(tmp_path):
    case = Case(
        settings=Settings(usage_unit="km"),
        locations=[Location(id="depot", operating_hours_per_year=200_000)],
        components=[Component(id="A", mtbf_hours=1e6)],
        system_types=[SystemType(id="Mk2")],
        deployments=[Deployment(location="depot", system_type="Mk2", systems=1)],
    )

    assert saved_and_opened(case, tmp_path / "km.xlsx") == case
    workbook = openpyxl.load_workbook(tmp_path / "km.xlsx")
    assert (workbook["Components"]["F1"].value, workbook["Locations"]["F1"].value) == ("MTBF (km)", "Usage (km/year)")
    workbook["Deployments"].title, workbook["System types"].title = "Inzet", "Typen"
    workbook.copy_worksheet(workbook["Locations"])
    workbook.remove(workbook["LORASP"])
    workbook.save(tmp_path / "edited.xlsx")
    assert to_mapping(lorasp.load(tmp_path / "edited.xlsx")) == to_mapping(case)
    workbook["Components"]["F1"] = "MTBF (h)"
    workbook.save(tmp_path / "edited.xlsx")
    with pytest.raises(lorasp.InputError, match=r"Components!F2, mtbf_hours: .* Give it in km"):
        lorasp.load(tmp_path / "edited.xlsx")
