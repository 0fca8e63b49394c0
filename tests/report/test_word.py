import io
import sys
from dataclasses import replace

import docx
from docx.oxml.ns import qn

import lorasp
from lorasp.cli.main import build_parser, main
from lorasp.report.blocks import Paragraph
from lorasp.report.content import finished, report_of
from lorasp.report.word import word_file
from tests import reference
from tests.report.test_content import estimated, heli, tables_in


def opened(report):
    return docx.Document(io.BytesIO(finished(word_file(report, lambda _: None))))


def test_the_word_file_has_the_content_under_real_headings_and_repeating_headers():
    settings = replace(heli().settings, document_number="NR-42", revision="B", approved_by="K. Olsen")
    document = opened(report := report_of(replace(heli(), settings=settings)))
    _, signatures, *tables = document.tables
    section = document.sections[0]

    assert [p.text for p in document.paragraphs if p.style.name == "Heading 1"] == [
        f"{heading.number}\t{heading.title}" for heading in report.contents
    ]
    said = {paragraph.text for paragraph in document.paragraphs}
    assert all(f"{b.lead_in} {b.text}".strip() in said for b in report.blocks if isinstance(b, Paragraph))
    assert len(tables) >= len(tables_in(report.blocks))
    assert all(table._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for table in tables)
    assert [cell.text for cell in signatures.rows[3].cells] == ["Approved by", "K. Olsen", "", ""]
    assert all("NR-42 · Revision B" in part.paragraphs[0].text for part in (section.header, section.footer))
    assert section.footer._element.xpath(".//w:instrText/text()") == [" PAGE ", " NUMPAGES "]


def test_the_contents_lead_to_the_headings_and_hold_no_guessed_page():
    document = opened(report_of(heli()))
    body = document.element.body
    marks = {mark.get(qn("w:name")): mark.getparent().text for mark in body.xpath(".//w:bookmarkStart")}
    entries = {link.get(qn("w:anchor")): link.text for link in body.xpath(".//w:hyperlink")}
    start, *pages = (code.split() for code in body.xpath(".//w:instrText/text()"))

    assert len(marks) > 10 and entries == {name: f"{text}\t" for name, text in marks.items()}
    assert start[0] == "TOC" and [code[:2] for code in pages] == [["PAGEREF", name] for name in marks]
    assert document.settings.element.find(qn("w:updateFields")) is not None
    assert all(choice.get("Requires") in choice.nsmap for choice in body.iter("{*}Choice"))  # Or Word refuses the file.


def test_users_text_stays_text_in_word():
    case, typed = reference.case("tiny"), "<w:b/>&amp; \x07\ud800\ufffe\r\nnext"
    case = replace(case, components=tuple(replace(row, name=typed) for row in case.components))
    result = replace(lorasp.solve(reference.case("tiny"), "sequential"), case=case)
    document = opened(report_of(estimated(result, title=typed, author=typed, revision=typed, logo="bm8gcGljdHVyZQ==")))

    assert "<w:b/>&amp; \\x07\\ud800\\ufffe\nnext" in {c.text for t in document.tables for c in t.rows[-1].cells}
    assert document.core_properties.title == "<w:b/>&amp; \\x07\\ud800\\ufffe next"


def test_without_qt_a_word_file_has_no_charts_and_a_pdf_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "lorasp_gui.report.unattended", None)
    lorasp.save(reference.case("tiny"), "tiny.lorasp")

    assert main(["report", "tiny.lorasp"]) == 2
    assert "-o FILE.docx" in capsys.readouterr().err
    assert main(["report", "tiny.lorasp", "-o", "a.docx", "--checked-by", "K. Olsen"]) == 0
    assert "has no charts" in capsys.readouterr().err
    assert docx.Document("a.docx").tables[1].cell(2, 1).text == "K. Olsen"


def test_released_abbreviations_and_section_names_keep_their_meaning():
    released = "system,candidates,exclusions,decisions,equipment,spares,life-cycle,frontier,drivers,reliability,"
    released += "sensitivity,confidence,simulation,smr,method,inputs,summary"
    given = build_parser().parse_args(["report", "case", "--a", "me", "--r", "Run 2", "--s", released])

    assert (given.author, given.kept, len(given.sections)) == ("me", "Run 2", 17)
