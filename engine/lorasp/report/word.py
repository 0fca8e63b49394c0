"""The report as a Word file, to be edited further. python-docx is slow cell by cell, so the body is written as XML."""

from __future__ import annotations

import contextlib
import io
import itertools
from collections.abc import Callable, Generator, Iterator, Sequence
from datetime import UTC, datetime
from typing import TypeAlias
from xml.sax.saxutils import escape

import docx
from docx.document import Document
from docx.image import exceptions as picture_errors
from docx.image.image import Image
from docx.oxml import parse_xml
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt
from docx.text.paragraph import Paragraph as WordParagraph

from lorasp.report import look, word_styles
from lorasp.report.blocks import (
    Block,
    Chart,
    Contents,
    Heading,
    KeyFigures,
    Paragraph,
    Report,
    Signatures,
    Table,
    leads_to,
    printable,
)
from lorasp.report.table_layout import Grid, arial_width, grids_of
from lorasp.report.word_styles import NAMESPACE, style_id, twips

Drawer: TypeAlias = Callable[[Chart], bytes | None]  # It gives a PNG picture as wide as the text, if it can.

ROWS_AT_ONCE = 200
KEEP, TAB, BOLD = "<w:keepNext/>", "<w:r><w:tab/></w:r>", "<w:b/>"
CHOICES = (
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
)
DAMAGED_PICTURE = (
    picture_errors.UnrecognizedImageError,
    picture_errors.UnexpectedEndOfFileError,
    picture_errors.InvalidImageStreamError,
    ZeroDivisionError,
    ValueError,
)


def word_file(report: Report, draw: Drawer) -> Generator[float, None, bytes]:
    """Makes the Word file, and yields the share that is done after each short stretch so that a window can go on."""
    document = docx.Document()
    word_styles.set_up(document)
    _describe(document, report)
    weights = [len(block.data.rows) if isinstance(block, Table) else 1 for block in report.blocks]
    shares = (done / sum(weights) for done in itertools.accumulate(weights))
    for block, following, share in zip(report.blocks, (*report.blocks[1:], None), shares, strict=True):
        for _ in _write(document, report, block, KEEP * leads_to(block, following), draw):
            yield share
        yield share
    document.save(content := io.BytesIO())
    return content.getvalue()


def _write(document: Document, report: Report, block: Block, keep: str, draw: Drawer) -> Iterator[None]:
    match block:
        case Heading(title, _, number):
            runs = _run(title)
            if number:
                mark = f'w:id="{(place := report.contents.index(block))}"'
                start = f'<w:bookmarkStart {mark} w:name="{_bookmark(place)}"/>'
                runs = f"{start}{_run(number)}{TAB}{runs}<w:bookmarkEnd {mark}/>"
            _add(document, _paragraph(block.style, runs))
        case Paragraph(text, style, lead_in, tone):
            runs = _run(f"{lead_in} ", BOLD) * bool(lead_in) + _run(text, _colour(tone))
            _add(document, _paragraph(style, runs, keep))
        case KeyFigures():
            _add(document, _key_figures(block) + _gap())
        case Table():
            for grid in grids_of(block, report.digits):
                table, rows = _add(document, _table(grid.widths, "") + _gap())[0], _rows(grid)
                while some := "".join(itertools.islice(rows, ROWS_AT_ONCE)):
                    table.extend(_parsed(some))
                    yield
        case Signatures():
            _add(document, _signatures(block) + _gap())
        case Contents():
            _add(document, _contents(report.contents))
        case Chart(_, caption):
            if png := draw(block):
                _add(document, _paragraph("Caption", _run(caption)) * bool(caption))
                _add_picture(document.add_paragraph(style="Picture"), png, caption or "Chart", look.WIDTH)


def _describe(document: Document, report: Report) -> None:
    """Sets the file's properties, its header and its footer. Page one has the logo for a header."""
    about, section = document.core_properties, document.sections[0]
    about.title, about.comments = printable(report.title)[:255], ""
    about.author = about.last_modified_by = printable(report.author)[:255]
    about.created = about.modified = datetime.now(UTC)
    section.different_first_page_header_footer = True
    pages = f"{_run('Page ')}{_field('PAGE')}{_run(' of ')}{_field('NUMPAGES')}"
    footer = _paragraph("Footer", _run(report.reference) + TAB + pages)
    header = _paragraph("Header", _run(report.title) + TAB + _run(report.reference))
    for part, xml in ((section.header, header), (section.footer, footer), (section.first_page_footer, footer)):
        blank = part.paragraphs[0]._p
        blank.getparent().replace(blank, *_parsed(xml))
    with contextlib.suppress(*DAMAGED_PICTURE):
        image = Image.from_blob(report.logo)
        width, _ = look.logo_size(image.px_width, image.px_height)
        _add_picture(section.first_page_header.paragraphs[0], report.logo, "Logo", width)


def _parsed(xml: str) -> list[BaseOxmlElement]:
    return list(parse_xml(f"<w:body {NAMESPACE}>{xml}</w:body>"))


def _add(document: Document, xml: str) -> list[BaseOxmlElement]:
    elements, end = _parsed(xml), document.element.body[-1]  # The section's properties stay last.
    for element in elements:
        end.addprevious(element)
    return elements


def _add_picture(paragraph: WordParagraph, png: bytes, words: str, width: float) -> None:
    picture = paragraph.add_run().add_picture(io.BytesIO(png), Pt(width))
    picture._inline.docPr.set("descr", words)
    picture._inline.attrib.update({"distL": "0", "distR": "0"})  # LibreOffice would leave a gap.


def _run(text: str, marks: str = "") -> str:
    if not text:
        return ""
    lines = escape(printable(text)).replace("\n", '</w:t><w:br/><w:t xml:space="preserve">')
    return f'<w:r>{marks and f"<w:rPr>{marks}</w:rPr>"}<w:t xml:space="preserve">{lines}</w:t></w:r>'


def _colour(tone: str) -> str:
    return f'<w:color w:val="{look.TONES[tone]}"/>' * (tone != "plain")


def _paragraph(style: str, runs: str, layout: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style_id(style)}"/>{layout}</w:pPr>{runs}</w:p>'


def _gap() -> str:
    """An empty paragraph to follow a table. Word would join two tables that have nothing between them."""
    return _paragraph("Table Gap", "")


def _field_parts(code: str) -> tuple[list[str], str]:
    """The contents of the runs before a field's result, and of the run after it."""
    begin, separate, end = (f'<w:fldChar w:fldCharType="{kind}"/>' for kind in ("begin", "separate", "end"))
    return [begin, f'<w:instrText xml:space="preserve"> {code} </w:instrText>', separate], end


def _field(code: str) -> str:
    start, end = _field_parts(code)
    return "".join(f"<w:r>{part}</w:r>" for part in (*start, end))


def _bookmark(place: int) -> str:
    return f"_Toc{place + 1:09}"


def _contents(headings: Sequence[Heading]) -> str:
    """The table of contents, without page numbers. A word processor fills those in when it opens the file.

    LibreOffice does so only outside a contents field. That field is therefore marked as for Word 2013 and later.
    """

    def for_word(part: str) -> str:
        choice = f'<mc:Choice Requires="w15">{part}</mc:Choice><mc:Fallback/>'
        return f"<w:r><mc:AlternateContent {CHOICES}>{choice}</mc:AlternateContent></w:r>"

    entries = [
        f'<w:hyperlink w:anchor="{(mark := _bookmark(place))}">'
        + TAB.join((_run(heading.number), _run(heading.title), _field(rf"PAGEREF {mark} \h")))
        + "</w:hyperlink>"
        for place, heading in enumerate(headings)
    ]
    start, end = _field_parts(r'TOC \o "1-1" \h \z')
    entries[0] = "".join(map(for_word, start)) + entries[0]
    entries[-1] += for_word(end)
    return "".join(_paragraph("TOC 1", entry) for entry in entries)


def _table(widths: Sequence[float], rows: str, style: str = "Report Table") -> str:
    columns = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style_id(style)}"/><w:tblW w:w="{twips(look.WIDTH)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="0420"/></w:tblPr>'  # That look has a header and stripes.
        f"<w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )


def _row(widths: Sequence[float], cells: Sequence[str], layout: str = "<w:cantSplit/>") -> str:
    sized = (f'<w:tcPr><w:tcW w:w="{twips(w)}" w:type="dxa"/></w:tcPr>{c}' for w, c in zip(widths, cells, strict=True))
    return f"<w:tr><w:trPr>{layout}</w:trPr><w:tc>{'</w:tc><w:tc>'.join(sized)}</w:tc></w:tr>"


def _rows(grid: Grid) -> Iterator[str]:
    size = f'<w:sz w:val="{round(2 * grid.points)}"/>' * (grid.points != look.STYLES["Table Text"].points)
    layouts = [
        '<w:jc w:val="right"/>' if is_numeric else f'<w:ind w:left="{twips(indent)}"/>' * bool(indent)
        for is_numeric, indent in zip(grid.numeric, grid.indents, strict=True)
    ]

    def cells(texts: Sequence[str], keep: bool, bold: bool) -> list[str]:
        marks, pairs = BOLD * bold + size, zip(texts, layouts, strict=True)
        return [_paragraph("Table Text", _run(text, marks), KEEP * keep + layout) for text, layout in pairs]

    yield _row(grid.widths, cells(grid.header, keep=True, bold=True), "<w:cantSplit/><w:tblHeader/>")
    for number, row in enumerate(grid.rows):
        is_total, is_tall = grid.has_total and row is grid.rows[-1], max(map(len, row)) > 400
        yield _row(grid.widths, cells(row, grid.keeps_next(number), is_total), "<w:cantSplit/>" * (not is_tall))


def _key_figures(block: KeyFigures) -> str:
    widths = [look.WIDTH / len(block.figures)] * len(block.figures)
    size = f'<w:sz w:val="{round(2 * look.figure_points([f.text for f in block.figures], arial_width))}"/>'
    cells = [
        _paragraph("Key Label", _run(figure.label))
        + _paragraph("Key Figure", _run(figure.text, _colour(figure.tone) + size))
        + _paragraph("Key Remark", _run(figure.remark, _colour(figure.tone)))
        for figure in block.figures
    ]
    return _table(widths, _row(widths, cells), "Key Figures")


def _signatures(block: Signatures) -> str:
    widths = [share * look.WIDTH for share in block.shares]
    header = _row(widths, [_paragraph("Table Text", _run(label, BOLD), KEEP) for label in block.header])
    tall = f'<w:cantSplit/><w:trHeight w:val="{twips(look.SIGNATURE_HEIGHT)}"/>'
    lines = [[_paragraph("Table Text", _run(text), KEEP) for text in (*row, "", "")] for row in block.rows]
    return _table(widths, header + "".join(_row(widths, cells, tall) for cells in lines), "Signatures")
