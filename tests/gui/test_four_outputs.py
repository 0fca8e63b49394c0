"""Each figure that stands in more than one of the window, the terminal, the report and the workbook is the same."""

import itertools
import re
from collections import defaultdict
from dataclasses import replace
from functools import partial

import docx
import openpyxl
import pypdf
import pytest

import lorasp
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier
from lorasp.studies import findings
from lorasp_gui.results.page import ResultsPage
from tests import reference
from tests.gui.results.driving import offered_views, shown, tile

pytestmark = pytest.mark.usefixtures("short_walks")

NUMBER = re.compile(r"(-?[\d,]+(?:\.(\d+))?)(%?)")
NAMING = ("Component", "Location", "Resource", "Plan", "Kind", "System type")  # The columns that say what a row is of.
OUTPUTS = {"window", "terminal", "report", "workbook"}
UPRIGHT = ("Kind", "Value")
TITLES = {  # The report has some tables straight under a section's heading.
    "Yearly cost": "Cost breakdown",
    "Availability by site": "Sites",
    "Support equipment and workload": "Resources",
    "Decisions and runners-up": "Decisions",
    "Where better reliability pays": "Reliability",
}
AIMS = {
    "target": ("--compare",),
    "budget": ("--compare", "--budget", "92000"),
    "spares budget": ("--spares-budget", "70000"),
    "confidence": ("--compare", "--confidence", "80%"),
}


def amount_in(cell):
    """A cell's number, and how far rounding may have moved it; None for a text."""
    if isinstance(cell, int | float):
        return cell, 1e-9 * abs(cell)
    if not (found := NUMBER.fullmatch(str(cell).strip())):
        return None
    scale = 0.01 if found[3] else 1
    return scale * float(found[1].replace(",", "")), scale * 0.5001 * 10 ** -len(found[2] or "")


def without_unit(label):
    return re.split(r"\n| \(", label)[0]


def figures_in(tables):
    """Each number of these tables under the table's title, what its row is of, and its column's label."""
    figures = {}
    for title, (header, *rows) in tables:
        labels = [without_unit(str(label or "")) for label in header]
        naming = [at for at, label in enumerate(labels) if label in NAMING]
        for row in rows if naming else ():
            subject = tuple(str(row[at] or "").strip() for at in naming)
            for label, cell in zip(labels, row, strict=True):
                if label not in (*NAMING, "Name", "Part number", "Used in") and (amount := amount_in(cell)):
                    figures[TITLES.get(title, without_unit(title)), subject, label] = amount
    return figures


def tables_of_window(page):
    for title in sorted(offered_views(page)):
        if table := getattr(shown(page, title), "table", None):
            model = shown(page, title).model()
            columns = range(model.columnCount())
            rows = [[model.index(row, at).data() for at in columns] for row in range(model.rowCount())]
            yield table.title, [[column.header for column in table.columns], *rows]


def tables_of_terminal(text):
    for block in text.split("\n\n"):
        lines = block.splitlines()
        if len(lines) > 3 and set(lines[2]) == {" ", "-"}:
            spans = [found.span() for found in re.finditer("-+", lines[2])]
            yield lines[0], [[line[start:end].strip() for start, end in spans] for line in (lines[1], *lines[3:])]
        elif lines[0] == "Summary":
            rows = (re.split("  +", line.strip()) for line in lines[1:])
            yield "All figures", [UPRIGHT, *((label, value.split()[0]) for label, value in rows)]


def tables_of_word(document):
    title = ""
    for item in document.iter_inner_content():
        if hasattr(item, "rows"):
            yield title, [[cell.text for cell in row.cells] for row in item.rows]
        elif item.style.name.startswith("Heading"):
            title = item.text.split("\t")[-1]


def tables_of_workbook(book):
    for sheet in (sheet for sheet in book if not sheet.title.startswith("Input")):
        for _, group in itertools.groupby(sheet.iter_rows(values_only=True), key=any):
            rows = list(group)
            if rows[0][0] == "All figures":
                yield "All figures", [UPRIGHT, *(row[:2] for row in rows[1:])]
            elif body := list(itertools.dropwhile(lambda row: not any(row[1:]), rows)):
                yield str(rows[0][0]), body


@pytest.mark.parametrize("aim", AIMS)
def test_the_four_outputs_agree(aim, tmp_path, capsys, make_context, qtbot, monkeypatch):
    monkeypatch.setattr(findings, "appraise", partial(findings.appraise, solved_items=0))  # Estimates are quicker.
    case = reference.case("tiny")
    case = replace(case, settings=replace(case.settings, mtbf_error_factor=1.5, currency="EUR"))
    lorasp.save(case, path := str(tmp_path / "case.lorasp"))
    assert main(["solve", path, "--all", "-o", path, *AIMS[aim]]) == 0
    terminal = capsys.readouterr().out
    assert main(["report", path, *(f"-o{tmp_path}/plan.{kind}" for kind in ("pdf", "docx", "xlsx"))]) == 0
    dossier = load_dossier(path)
    result, page = dossier.latest, ResultsPage(make_context(dossier))
    qtbot.addWidget(page)
    page.show()
    qtbot.waitUntil(lambda: page.tabs.plan is not None)
    word, book = docx.Document(tmp_path / "plan.docx"), openpyxl.load_workbook(tmp_path / "plan.xlsx", data_only=True)

    def money(amount):
        return f"{amount / 1e6:,.2f} M EUR" if amount >= 1e6 else f"{amount:,.0f} EUR"

    expected = {"cost": money(result.cost.total), "availability": f"{result.availability:.1%}"}
    expected["cash"] = money(sum(row.cash for row in result.evaluation.purchases))
    if aim != "spares budget":
        costs = {stage.method: stage.cost.total for stage in result.stages}
        expected["saving"] = (
            f"{1 - (costs['joint'] if aim == 'confidence' else result.cost.total) / costs['sequential']:.1%}"
        )
    assert {key: tile(page, key).text for key in expected} == expected
    sentences = [f"{tile(page, key).label} {tile(page, key).text} {tile(page, key).remark}" for key in expected]
    sentences += [page.summary.headline, *page.summary.notes, *(check.verdict for check in page.summary.checks)]
    sentences += [check.explanation for check in page.summary.checks if check.has_run]
    assert aim != "confidence" or f"{result.chance + 1e-9:.1%} chance" in sentences
    texts = {
        "terminal": terminal,
        "PDF": " ".join(each.extract_text() for each in pypdf.PdfReader(tmp_path / "plan.pdf").pages),
        "Word": " ".join(word.element.body.xpath(".//w:t/text()")),
        "workbook": " ".join(str(cell) for row in book["Summary"].values for cell in row if cell),
    }
    for name, text in texts.items():
        assert [words for words in sentences if "".join(words.split()) not in "".join(text.split())] == [], name

    found = defaultdict(dict)
    for name, tables in {
        "window": tables_of_window(page),
        "terminal": tables_of_terminal(terminal),
        "report": tables_of_word(word),
        "workbook": tables_of_workbook(book),
    }.items():
        for key, amount in figures_in(tables).items():
            found[key][name] = amount
    pairs = [(key, *pair) for key, each in found.items() for pair in itertools.combinations(each.items(), 2)]
    assert [(key, a, b) for key, a, b in pairs if abs(a[1][0] - b[1][0]) > a[1][1] + b[1][1]] == []
    compared = {(title, label): set(each) for (title, subject, label), each in found.items() if "Total" not in subject}
    assert compared["Sites", "Supply availability"] == compared["Resources", "Cost"] == OUTPUTS
    assert compared["Purchase list", "Cash"] == compared["Cost breakdown", "Cost"] == OUTPUTS - {"terminal"}
    assert compared["All figures", "Value"] == {"terminal", "workbook"}
