import itertools
import math
import re
import zipfile
from dataclasses import astuple, replace

import openpyxl
import pytest

import lorasp
from lorasp.files.workbook.book import GREEN
from lorasp.files.workbook.charts import Chart
from lorasp.files.workbook.indexed_book import write_topics
from lorasp.files.workbook.layout import Block, Topic
from lorasp.files.workbook.plans import read_plan_workbook
from lorasp.files.workbook.results import write_result_workbook
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.result import Result
from lorasp.studies.findings import Findings, appraised
from lorasp.studies.summary import summary_of
from lorasp.studies.today import evaluated_today
from tests import reference


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    case = reference.case("tiny")
    named = [replace(row, name=f"=1+{number}") for number, row in enumerate(case.components)]
    case = replace(
        case, components=named, settings=replace(case.settings, name="=NOW()", currency="EUR", life_years=10)
    )
    result = lorasp.solve(case, compare=True, frontier=True)
    path = tmp_path_factory.mktemp("results") / "results.xlsx"
    today = evaluated_today(case, lorasp.solve(case, "sequential", target=0.5).plan)
    write_result_workbook(appraised(Findings(result, today=today)), path)
    return result, path, openpyxl.load_workbook(path, data_only=True)


def rows_under(sheet, title):
    """The rows of a table on a shared sheet, from its header on."""
    rows = itertools.dropwhile(lambda row: row[0].value != title, sheet.iter_rows(min_row=2))
    from_header = itertools.dropwhile(lambda row: row[1].value is None, rows)
    return list(itertools.takewhile(lambda row: row[0].value is not None, from_header))


def test_it_opens_with_the_answer_and_holds_the_exact_figures(exported):
    result, _, workbook = exported
    sheet, summary = workbook.active, summary_of(Findings(result))
    figures = {row[0].value: row[1] for row in rows_under(sheet, "All figures")}
    shown = [tuple(cell.value for cell in row) for row in rows_under(sheet, "Key figures")[1:]]
    headers, *_, totals = workbook["Spares list"].iter_rows(min_row=4, values_only=True)

    assert (sheet.title, sheet["A1"].value, sheet["A2"].value) == ("Summary", "=NOW()", summary.headline)
    assert shown == [(figure.label, figure.text, figure.remark) for figure in summary.figures]
    assert [row[1].value for row in rows_under(sheet, "How sure is this?")[1:]] == [c.verdict for c in summary.checks]
    assert (figures["Total cost"].value, figures["Total cost"].number_format) == (result.cost.total, "#,##0")
    assert (figures["Supply availability"].value, figures["Supply availability"].number_format) == (
        result.availability,
        "0.00%",
    )
    assert totals[headers.index("Holding cost (EUR/year)")] == pytest.approx(result.cost.holding)


def test_the_index_links_every_sheet_and_a_dozen_stand_before_the_inputs(exported):
    workbook = exported[2]
    lines = {row[0].hyperlink.location: row[1].value for row in workbook["Index"].iter_rows() if row[0].hyperlink}

    assert list(lines) == [f"'{name}'!A1" for name in workbook.sheetnames if name not in ("Index", "LORASP")]
    assert all(lines.values())
    assert workbook.sheetnames.index("Input settings") <= 12


def test_it_has_charts_and_a_print_set_up(exported):
    workbook = exported[2]

    assert [len(workbook[name]._charts) for name in ("Costs", "Solver", "Frontier")] == [4, 1, 2]
    assert workbook["Decisions"].print_title_rows == "$4:$4" and not workbook["Decisions"].print_area
    assert workbook["Decisions"].sheet_properties.pageSetUpPr.fitToPage
    assert int(workbook["Solver"].print_area.rpartition("$")[2]) < workbook["Solver"].max_row


def test_short_tables_share_a_sheet_and_a_long_list_has_its_own_with_a_filter(tmp_path):
    def block(title, count, **details):
        table = DataTable(title, (Column("Id"), Column("Cost", "money")), [(f"x{n}", n) for n in range(count)])
        return Block(table, **details)

    blocks = [block("Workings", 99, is_working=True), block("Long", 61), block("Few", 2, chart=Chart("bar", (1,), "A"))]
    write_topics(tmp_path / "tables.xlsx", [Topic("Costs", "How much?", blocks)])

    shared, own = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    few, workings = rows_under(shared, "Few"), rows_under(shared, "Workings")
    assert (len(few), len(workings), workings[-1][0].row) == (3, 100, shared.max_row)
    assert shared._charts[0].series[0].val.numRef.f == f"Costs!$B${few[1][0].row}:$B${few[2][0].row}"
    assert (own.title, own.auto_filter.ref, own.freeze_panes) == ("Long", "A4:B65", "B5")


def test_no_text_becomes_a_formula(exported):
    with zipfile.ZipFile(exported[1]) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]

    assert any(b"=1+0" in sheet for sheet in sheets)
    formulas = re.findall(rb"<f>(.*?)</f>", b"".join(sheets))
    assert all(re.fullmatch(rb"SUM\([A-Z0-9:]+\)|[A-Z]\d+([+*][A-Z]\d+)+", formula) for formula in formulas)


def test_each_formula_gives_the_value_that_is_stored_with_it(exported):
    _, path, values = exported
    cells = [
        c for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for c in row if c.data_type == "f"
    ]

    assert {"Summary", "Provisioning", "Costs", "Spares list"} <= {cell.parent.title for cell in cells}
    for cell in cells:
        sheet, text = values[cell.parent.title], cell.value[1:]
        if text.startswith("SUM"):
            expected = sum(row[0].value for row in sheet[text[4:-1]])
        else:
            expected = sum(math.prod(sheet[name].value for name in term.split("*")) for term in text.split("+"))
        assert sheet[cell.coordinate].value == pytest.approx(expected)


def test_decisions_has_every_component_with_its_runner_up_and_today_has_its_own(exported):
    result, _, workbook = exported
    headers, *rows = workbook["Decisions"].iter_rows(min_row=4, values_only=True)
    runners_up = appraised(Findings(result)).appraisal.runners_up
    solved = {item: other.extra_cost for item, other in runners_up.items() if other.is_solved}
    extra = {row[0]: row[headers.index("Extra cost (EUR/year)")] for row in rows}

    assert extra.keys() == {row.id for row in result.case.components}
    assert solved and {item: extra[item] for item in solved} == solved
    assert len(rows_under(workbook["Today"], "Today's decisions")) == len(rows) + 1


def test_it_opens_again_as_the_case_and_as_the_plan(exported):
    result, path, _ = exported

    assert lorasp.load(path) == result.case
    assert lorasp.evaluate(result.case, read_plan_workbook(path)).cost.total == pytest.approx(result.cost.total)


def edited_plan(tmp_path, name, edit):
    """The plan of a reference case, and what is read back after an edit of its workbook."""
    case, path = reference.case(name), tmp_path / "plan.xlsx"
    evaluation = lorasp.evaluate(case, reference.plan(name))
    result = Result(case=case, method="plan", status="finished", target=case.target, evaluation=evaluation)
    write_result_workbook(Findings(result), path)
    workbook = openpyxl.load_workbook(path)
    edit(workbook)
    workbook.save(path)
    return evaluation.plan, read_plan_workbook(path)


def first_green(sheet, word=None):
    """The first cell that has a value, or this word, under a header that says it can be edited."""
    cells = [cell for row in sheet.iter_rows() for cell in row]
    green = {cell.column: cell.row for cell in cells if cell.fill.fgColor.rgb.endswith(GREEN[1:])}
    under = (cell for cell in cells if cell.row > green.get(cell.column, math.inf))
    return next(cell for cell in under if cell.value and word in (None, cell.value))


@pytest.mark.parametrize(
    ("name", "sheet", "word", "value", "table", "changed"),
    [
        ("modes-tiny", "Decisions", "test", "Discard ", "decisions", "discard"),
        ("modes-tiny", "Spares list", None, 77, "stock", 77),
        ("testers-tiny", "Resources", None, 9, "resources", 9),
        ("lending-tiny", "Lending", "yes", "No", "not_lent", "depot"),
    ],
)
def test_an_edit_under_a_green_header_is_read_back(tmp_path, name, sheet, word, value, table, changed):
    def edit(workbook):
        first_green(workbook[sheet], word).value = value
        workbook[sheet].title = "Renamed"

    before, after = edited_plan(tmp_path, name, edit)

    (new,) = set(getattr(after, table)) - set(getattr(before, table))
    assert new[-1] == changed
    others = {"decisions", "stock", "resources", "not_lent"} - {table}
    assert all(set(getattr(after, other)) == set(getattr(before, other)) for other in others)


def test_a_word_that_is_no_action_is_named_by_its_cell(tmp_path):
    with pytest.raises(lorasp.InputError, match=r"Decisions![A-Z]5: 'mend' is no action"):
        edited_plan(tmp_path, "tiny", lambda workbook: setattr(first_green(workbook["Decisions"]), "value", "mend"))


@pytest.mark.parametrize("name", ["testers-tiny", "uneven-tiny"])
def test_the_plan_is_the_same_with_ids_in_capitals_stray_spaces_and_a_column_of_remarks(tmp_path, name):
    def retype(workbook):
        for sheet in (sheet for sheet in workbook if sheet.title in ("Decisions", "Spares list", "Resources")):
            for row in list(sheet.iter_rows()):
                for cell in row:
                    if cell.data_type == "s" and cell.value:
                        cell.value = f" {cell.value.upper()} "
                sheet.cell(row[0].row, 30, "seen")

    before, after = edited_plan(tmp_path, name, retype)

    assert [set(rows) for rows in astuple(after)] == [set(rows) for rows in astuple(before)]
