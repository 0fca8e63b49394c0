import io
import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QPushButton, QWidget

import lorasp
from lorasp.case.tables import Option
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier
from lorasp.results.request import Request
from lorasp.studies.dossier import ReportSettings
from lorasp.studies.factors import Variation
from lorasp.studies.findings import SECTIONS, Findings, appraised
from lorasp.studies.sweep import sweep_case
from lorasp_gui.report.dialog import ReportDialog
from lorasp_gui.report.page_writer import Paper
from lorasp_gui.report.sections import slices
from lorasp_gui.report.writer import ReportWriter
from lorasp_gui.results.page import ResultsPage
from lorasp_gui.widgets import saving
from tests import reference
from tests.gui.results.driving import solved


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def pages_of(result, **settings):
    findings = appraised(Findings(result, ReportSettings(**settings)))
    list(slices(paper := Paper(findings), findings))
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(paper.finish())).pages]


def written(result, **settings):
    return " ".join(pages_of(result, **settings))


@pytest.fixture
def write(make_context, qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)

    def start(path):
        context = make_context(solved().case)
        return ReportWriter(parent, context, appraised(Findings(solved())), path), context

    return start


def test_the_report_has_every_section_and_the_figures_of_the_run(write, qtbot, tmp_path):
    _, context = write(tmp_path / "report.pdf")
    qtbot.waitUntil(lambda: bool(context.notes), timeout=60_000)
    text, result = text_of((tmp_path / "report.pdf").read_bytes()), solved()

    absent = ("life-cycle", "sensitivity", "confidence", "simulation", "back-test")
    headings = [SECTIONS[key] for key in SECTIONS if key not in absent]
    assert [text.count(f" {n} {heading}") for n, heading in enumerate(headings, start=1)] == [2] * len(headings)
    assert "Check by simulation: no such study was run" in text
    assert f"costs less than {result.lower_bound:,.0f} a year" in text
    assert all(f"{point.cost:,.0f}" in text for point in result.frontier)
    assert all(f"{row.cash / row.buy:,.0f} {row.cash:,.0f}" in text for row in result.evaluation.purchases)


def test_a_stopped_report_writes_no_file(write, qtbot, tmp_path):
    writer, _ = write(tmp_path / "report.pdf")
    with qtbot.waitSignal(writer.destroyed):
        writer.findChild(QPushButton).click()
    assert not list(tmp_path.iterdir())


def test_a_folder_that_is_missing_gives_a_message(write, qtbot, tmp_path):
    _, context = write(tmp_path / "missing" / "report.pdf")
    qtbot.waitUntil(lambda: bool(context.errors), timeout=60_000)
    assert "cannot be written" in str(context.errors[0])


def test_users_text_stays_text_however_long():
    case, words = reference.case("tiny"), [f"w{number}" for number in range(3000)]
    barred = Option(component="C0", location="site", action="repair", allowed=False, reason=" ".join(["<i>x", *words]))
    case = replace(
        case,
        settings=replace(case.settings, currency="<b>&"),
        components=tuple(replace(row, name="<img src=a>") for row in case.components),
        options=(barred,),
    )
    text = written(lorasp.solve(case, "sequential"), title="<h1>Fleet</h1>")
    assert all(typed in text for typed in ("<h1>Fleet</h1>", "<img src=a>", "<i>x", "Total cost (<b>&/year)"))
    assert set(words) <= set(text.split())


def test_the_report_holds_the_latest_sensitivity_study(make_context, qtbot, monkeypatch, tmp_path):
    sweep = sweep_case(solved().case, Request(), [Variation("prices")], (0.5, 2), workers=1, bisections=0)
    page = ResultsPage(make_context(solved().case))
    qtbot.addWidget(page)
    page.document.set_result(solved())
    page.document.record(replace(page.document.dossier, sweep=sweep))
    monkeypatch.setattr(saving, "ask_save_path", lambda *_: tmp_path / "report.pdf")
    page.commands.report.trigger()
    dialog = page.findChild(ReportDialog)
    dialog.author.setText("Support engineering")
    dialog.boxes["inputs"].click()
    assert not dialog.boxes["simulation"].isEnabled()
    dialog.accept()
    qtbot.waitUntil(lambda: bool(page.context.notes), timeout=60_000)
    (bar,) = sweep.tornado()
    text = text_of((tmp_path / "report.pdf").read_bytes())
    assert f"{bar.low.cost:,.0f} {bar.high.cost:,.0f}" in text
    assert "Support engineering" in text and "Input data: left out" in text and "Holding rate" not in text
    assert page.document.dossier.report_settings == ReportSettings(author="Support engineering", left_out=("inputs",))


def test_the_report_of_a_lora_claims_no_availability():
    text = written(lorasp.solve(reference.case("tiny"), "lora"), title="LORA")
    assert "a LORA alone chooses no spares" in text
    assert "Supply availability" not in text


def test_a_name_of_40000_characters_adds_few_pages():
    case = reference.case("tiny")
    first, *others = case.components
    named = replace(case, components=(replace(first, name="long name " * 4000), *others))
    assert len(pages_of(replace(solved(), case=named), title="long title " * 4000)) <= len(pages_of(solved())) + 2


def test_the_report_lists_the_values_that_are_guesses():
    case = solved().case
    first = replace(case.components[0], repair_days=17, guessed="repair_days")
    guessed = replace(solved(), case=replace(case, components=(first, *case.components[1:])))

    assert re.search(rf"Guessed values .* Repair time \(days\) 17\S* {first.id}", written(guessed))


def test_the_contents_give_each_headings_page_and_long_tables_are_whole_in_appendices():
    result = lorasp.solve(reference.case("uneven-fleet"), "sequential")
    first, contents, *pages = pages_of(result, left_out=("inputs", "drivers", "frontier"))
    entries = re.findall(r"\b([0-9]+|[A-Z]) ([A-Z][A-Za-z -]+?) (\d+)(?= )", contents.partition("Scope")[0])

    assert len(entries) >= 11
    assert all(f"{number} {title}" in pages[int(page) - 3] for number, title, page in entries)
    assert f"{result.cost.total:,.0f}" in first
    appendices = " ".join(pages).partition("Appendix A Decisions and runners-up")[2].split()
    assert {row.component for row in result.evaluation.drivers} <= set(appendices)


def test_the_command_needs_no_display_and_saves_its_options(tmp_path):
    lorasp.save(reference.case("tiny"), case := tmp_path / "tiny.lorasp")
    QImage(3000, 500, QImage.Format.Format_RGB32).save(str(logo := tmp_path / "logo.png"))
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    options = ("--title", "For the navy", "--logo", logo, "--sections", "spares,smr", "--without", "smr")
    command = (sys.executable, "-m", "lorasp", "report", case, *options, "-o", tmp_path / "a.pdf", "-o", case)
    subprocess.run(command, env=bare, check=True)

    first, _, *rest = PdfReader(tmp_path / "a.pdf").pages
    assert "For the navy" in " ".join(first.extract_text().split()) and len(rest) == 1
    assert "/Image" in str([item.get_object() for item in first["/Resources"]["/XObject"].values()])
    saved = load_dossier(case)
    assert (saved.report_settings.title, set(SECTIONS) - set(saved.report_settings.left_out)) == (
        "For the navy",
        {"spares"},
    )
    assert saved.current is not None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--logo", "tiny.lorasp"), "as a picture"),
        (("--sections", "spare"), "no section"),
        (("--run", "x"), "no run 'x'"),
    ],
)
def test_the_command_refuses_what_it_cannot_use(qapp, tmp_path, monkeypatch, capsys, options, words):
    monkeypatch.chdir(tmp_path)
    lorasp.save(reference.case("tiny"), "tiny.lorasp")

    assert main(["report", "tiny.lorasp", *options]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "tiny.pdf").exists()
