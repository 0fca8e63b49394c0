import base64
import gzip
import io
import os
import re
import subprocess
import sys
from dataclasses import replace

import docx
import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QMessageBox, QPushButton, QWidget

import lorasp
from lorasp.case.problems import InputError
from lorasp.case.tables import Option
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier
from lorasp.report.content import finished, report_of
from lorasp.results.request import Request
from lorasp.studies.dossier import ReportSettings
from lorasp.studies.findings import APPENDICES, SECTIONS
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.sensitivity.sweep import sweep_case
from lorasp_gui.report.dialog import ReportDialog
from lorasp_gui.report.logo import logo_from, logo_image
from lorasp_gui.report.pdf import pdf_file
from lorasp_gui.report.writer import ReportWriter
from lorasp_gui.results.page import ResultsPage
from lorasp_gui.widgets import save_dialog
from tests import reference
from tests.gui.results.driving import solved
from tests.report.test_content import estimated


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def pages_of(result, **settings):
    content = finished(pdf_file(report_of(estimated(result, **settings))))
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def written(result, **settings):
    return " ".join(pages_of(result, **settings))


@pytest.fixture
def write(make_context, qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)

    def start(path, **settings):
        context = make_context(solved().case)
        return ReportWriter(parent, context, estimated(solved(), **settings), path), context

    return start


def test_the_report_has_every_section_and_the_figures_of_the_run(write, qtbot, tmp_path):
    _, context = write(tmp_path / "report.pdf")
    qtbot.waitUntil(lambda: bool(context.notes), timeout=60_000)
    text, result = text_of((tmp_path / "report.pdf").read_bytes()), solved()

    absent = ("life-cycle", "sensitivity", "confidence", "simulation", "back-test")
    headings = [SECTIONS[key] for key in SECTIONS if key not in (*absent, *APPENDICES)]
    assert [text.count(f" {n} {heading}") for n, heading in enumerate(headings, start=1)] == [2] * len(headings)
    assert "Check by simulation: no such study was run" in text
    assert f"Lower bound {result.lower_bound:,.0f}" in text
    assert sum(f"{point.cost:,.0f}" in text for point in result.frontier) >= 10
    assert all(f"{row.cash / row.buy:,.0f} {row.cash:,.0f}" in text for row in result.evaluation.purchases)


def test_a_stopped_report_writes_no_file(write, qtbot, tmp_path):
    writer, _ = write(tmp_path / "report.pdf")
    with qtbot.waitSignal(writer.destroyed):
        writer.findChild(QPushButton).click()
    assert not list(tmp_path.iterdir())


def test_a_word_file_has_the_charts_as_pictures(write, qtbot, tmp_path):
    _, context = write(tmp_path / "report.docx")
    qtbot.waitUntil(lambda: bool(context.notes), timeout=60_000)
    document = docx.Document(tmp_path / "report.docx")
    captions = [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == "Caption"]

    assert len(document.inline_shapes) == len(captions) + 1 == 5
    for part in document.part.package.image_parts:
        image = QImage.fromData(part.blob).scaled(60, 30)
        assert len({image.pixel(x, y) for x in range(60) for y in range(30)}) > 3


@pytest.mark.parametrize(("title", "warnings"), [("Größe µ \x07\u200b", 0), ("Pump \U000ffff0", 1)])
def test_letters_without_a_font_are_named(write, qtbot, tmp_path, title, warnings):
    writer, context = write(tmp_path / "report.pdf", title=title, left_out=tuple(SECTIONS))
    parent = writer.parentWidget()
    qtbot.waitUntil(lambda: bool(context.notes), timeout=60_000)

    assert ["(U+FFFF0)" in box.text() for box in parent.findChildren(QMessageBox)] == [True] * warnings


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_logo_draws_no_other_file(qapp, tmp_path, pack):
    other, logo = QImage(8, 8, QImage.Format.Format_RGB32), tmp_path / "logo.svg"
    other.fill(0xFF0000)
    other.save(str(private := tmp_path / "private.png"))

    def drawing(link):
        spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
        return f'<svg {spaces} viewBox="0 0 8 8"><image width="8" height="8" xlink:href="{link}"/></svg>'.encode()

    nested = base64.b64encode(drawing(private)).decode()
    for link in (private, f"data:image/png;base64,{nested}"):
        logo.write_bytes(pack(drawing(link)))
        with pytest.raises(InputError, match="refers to another file"):
            logo_from(logo)
    assert logo_image(nested).isNull()  # As a case file could hold it.
    logo.write_bytes(pack(drawing(f"data:image/png;base64,{base64.b64encode(private.read_bytes()).decode()}")))
    assert logo_image(logo_from(logo)).pixel(100, 100) == 0xFFFF0000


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
    assert all(typed in text for typed in ("<h1>Fleet</h1>", "<img src=a>", "<i>x", "Cost <b>&/year"))
    assert set(words) <= set(text.split())


def test_the_report_holds_the_latest_sensitivity_study(make_context, qtbot, monkeypatch, tmp_path):
    sweep = sweep_case(solved().case, Request(), [Variation("prices")], (0.5, 2), workers=1, bisections=0)
    page = ResultsPage(make_context(solved().case))
    qtbot.addWidget(page)
    page.document.set_result(solved())
    page.document.record(replace(page.document.dossier, sweep=sweep))
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "report.pdf")
    page.commands.report.trigger()
    dialog = page.findChild(ReportDialog)
    dialog.texts["author"].setText("Support engineering")
    dialog.texts["revision"].setText("B")
    dialog.boxes["inputs"].click()
    assert not dialog.boxes["simulation"].isEnabled()
    qtbot.keyClick(dialog.texts["revision"], Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: bool(page.context.notes), timeout=60_000)
    (bar,) = sweep.tornado()
    text = text_of((tmp_path / "report.pdf").read_bytes())
    assert f"{bar.low.cost:,.0f} {bar.high.cost:,.0f}" in text
    assert "Support engineering" in text and "Input data: left out" in text and "Holding rate" not in text
    saved = ReportSettings(author="Support engineering", revision="B", left_out=("inputs",))
    assert page.document.dossier.report_settings == saved


def test_a_name_of_40000_characters_adds_few_pages():
    case = reference.case("tiny")
    first, *others = case.components
    named = replace(case, components=(replace(first, name="long name " * 4000), *others))
    assert len(pages_of(replace(solved(), case=named), title="long title " * 4000)) <= len(pages_of(solved())) + 2


def test_the_contents_give_each_headings_page_and_a_long_table_repeats_its_header():
    result = lorasp.solve(reference.case("uneven-fleet"), "sequential")
    first, contents, *_ = pages = pages_of(result, left_out=("inputs", "drivers", "frontier"))
    entries = re.findall(r"\b([0-9]+|[A-Z]) ([A-Z][A-Za-z :?-]+?) (\d+)(?= )", contents.partition("Scope")[0])

    assert len(entries) >= 11
    assert all(f"{number} {title}" in pages[int(page) - 1].rpartition("Scope")[2] for number, title, page in entries)
    assert f"{result.cost.total:,.0f}" in first and f"Page 1 of {len(pages)}" in first
    decisions = [page for page in pages if "Decision Runner-up" in page]
    assert len(decisions) > 1
    assert {row.component for row in result.evaluation.drivers} <= set(" ".join(decisions).split())


def test_the_command_needs_no_display_and_saves_its_options(tmp_path):
    lorasp.save(reference.case("tiny"), case := tmp_path / "tiny.lorasp")
    QImage(3000, 500, QImage.Format.Format_RGB32).save(str(logo := tmp_path / "logo.png"))
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    options = ("--title", "For the navy", "--logo", logo, "--sections", "spares,smr", "--without", "smr")
    command = (sys.executable, "-m", "lorasp", "report", case, *options, "-o", tmp_path / "a.pdf", "-o", case)
    subprocess.run(command, env=bare, check=True)

    first, *rest = PdfReader(tmp_path / "a.pdf").pages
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


@pytest.mark.skipif(sys.platform != "linux", reason="Only there can the fonts be hidden.")
def test_without_any_font_no_blank_pdf_is_written(tmp_path):
    lorasp.save(reference.case("tiny"), case := tmp_path / "tiny.lorasp")
    (settings := tmp_path / "fonts.xml").write_text("<fontconfig/>")
    command, bare = (sys.executable, "-m", "lorasp", "report", case), os.environ | {"FONTCONFIG_FILE": str(settings)}

    assert "no font is installed" in subprocess.run(command, env=bare, capture_output=True, text=True).stderr
    assert not case.with_suffix(".pdf").exists()
