import zipfile
from dataclasses import replace

import openpyxl
import pytest

import lorasp
from lorasp.files.workbook.plans import read_plan_workbook
from lorasp.files.workbook.results import write_result_workbook
from tests import reference


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    case = reference.case("tiny")
    named = [replace(row, name=f"=1+{number}") for number, row in enumerate(case.components)]
    case = replace(case, components=named, settings=replace(case.settings, name="=NOW()", currency="EUR"))
    result = lorasp.solve(case, compare=True, frontier=True)
    path = tmp_path_factory.mktemp("results") / "results.xlsx"
    write_result_workbook(result, path)
    return result, path, openpyxl.load_workbook(path)


def test_the_summary_and_the_spares_list_hold_the_results_figures(exported):
    result, _, workbook = exported
    summary = {row[0].value: row[1] for row in workbook["Summary"].iter_rows()}
    headers, *_, totals = workbook["Spares list"].iter_rows(min_row=4, values_only=True)

    assert (summary["Case"].value, summary["Method"].value) == ("=NOW()", "joint")
    assert (summary["Total cost"].value, summary["Total cost"].number_format) == (result.cost.total, "#,##0")
    assert (summary["Supply availability"].value, summary["Supply availability"].number_format) == (
        result.availability,
        "0.00%",
    )
    assert totals[headers.index("Holding cost (EUR/year)")] == pytest.approx(result.cost.holding)


def test_the_run_has_its_sheets_with_charts_and_a_print_set_up(exported):
    _, _, workbook = exported

    assert {"Decisions", "Resources", "Iterations", "Feedback", "Frontier"} <= set(workbook.sheetnames)
    assert [len(workbook[name]._charts) for name in ("Cost breakdown", "Iterations", "Frontier")] == [1, 1, 1]
    assert workbook["Decisions"].print_title_rows == "$4:$4"
    assert workbook["Decisions"].sheet_properties.pageSetUpPr.fitToPage


def test_no_text_becomes_a_formula(exported):
    with zipfile.ZipFile(exported[1]) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]

    assert any(b"=1+0" in sheet for sheet in sheets)
    assert not any(b"<f>" in sheet for sheet in sheets)


def test_it_opens_again_as_the_case_and_as_the_plan(exported):
    result, path, _ = exported

    assert lorasp.load(path) == result.case
    assert lorasp.evaluate(result.case, read_plan_workbook(path)).cost.total == pytest.approx(result.cost.total)
