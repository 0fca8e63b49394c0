"""The report as a PDF: its strips are dealt out over the pages, and then drawn."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from typing import TypeAlias

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter

from lorasp._version import __version__
from lorasp.report import look
from lorasp.report.blocks import Heading, Report, leads_to, printable
from lorasp_gui.report.strips import Strip, strips_of, typeface_for
from lorasp_gui.report.typeface import FINE

Page: TypeAlias = list[tuple[float, Strip]]  # Each strip has its distance from the top margin.

HEIGHT = look.PAGE_HEIGHT - look.TOP - look.BOTTOM
STRIPS_AT_ONCE = 200


def pdf_file(report: Report) -> Generator[float, None, bytes]:
    """Makes the PDF, and yields the share that is done after each short stretch so that the window can go on."""
    strips: list[Strip] = []
    starts: dict[Heading, int] = {}
    for block, following in zip(report.blocks, (*report.blocks[1:], None), strict=True):
        for strip in strips_of(block, report, starts):
            strip.keeps_next |= leads_to(block, following)
            strips.append(strip)
            if len(strips) % STRIPS_AT_ONCE == 0:
                yield 0.0
    pages = _pages(strips)
    starts |= {strip.heading: n for n, page in enumerate(pages, start=1) for _, strip in page if strip.heading}

    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    pdf.setPageMargins(QMarginsF())
    # The charts' fonts are sized in points for the screen, and keep their proportions at its resolution.
    pdf.setResolution(round(QGuiApplication.primaryScreen().logicalDotsPerInch()))
    pdf.setTitle(printable(report.title))
    pdf.setAuthor(printable(report.author))
    pdf.setCreator(f"LORASP {__version__}")
    with QPainter(pdf) as painter:
        painter.scale(pdf.resolution() / 72, pdf.resolution() / 72)
        for number, page in enumerate(pages, start=1):
            if number > 1:
                pdf.newPage()
            for y, strip in (*page, *_margins(report, number, len(pages))):
                painter.save()
                painter.translate(look.SIDE, look.TOP + y)
                strip.draw(painter)
                painter.restore()
            yield number / len(pages)
    return bytes(buffer.data().data())


def _pages(strips: Sequence[Strip]) -> list[Page]:
    pages: list[Page] = [[]]
    y = 0.0
    for group in _groups(strips):
        needed = sum(strip.before + strip.height + strip.after for strip in group) - group[-1].after
        for strip in group:
            room = needed if strip is group[0] and needed < HEIGHT * 0.8 else strip.before + strip.height
            if pages[-1] and y + room > HEIGHT:
                pages.append([(0.0, strip.header)] if strip.header else [])
                y = strip.header.height if strip.header else 0.0
            y += strip.before if pages[-1] else 0.0
            pages[-1].append((y, strip))
            y += strip.height + strip.after
    return pages


def _groups(strips: Sequence[Strip]) -> Iterator[Sequence[Strip]]:
    """Groups the strips that belong together on one page."""
    first = 0
    for number, strip in enumerate(strips, start=1):
        if not strip.keeps_next or number == len(strips):
            yield strips[first:number]
            first = number


def _margins(report: Report, number: int, count: int) -> Iterator[tuple[float, Strip]]:
    """The strips of a page's header and footer. Page one has the logo for a header."""
    letters = typeface_for("Header")

    def line(left: str, right: str) -> Strip:
        start = look.WIDTH - letters.width_of(right := printable(right))
        left = letters.metrics.elidedText(printable(left), Qt.TextElideMode.ElideRight, FINE * (start - look.INDENT))
        return Strip(letters.line, [(letters, left, 0, 0), (letters, right, start, 0)])

    if number > 1:
        yield look.EDGE - look.TOP, line(report.title, report.reference)
    elif not (logo := QImage.fromData(report.logo, "PNG")).isNull():  # type: ignore[arg-type]
        place = QRectF(0, 0, *look.logo_size(logo.width(), logo.height()))
        yield look.EDGE - look.TOP, Strip(0, paint=lambda painter, _: painter.drawImage(place, logo))
    yield HEIGHT + look.BOTTOM - look.EDGE - letters.line, line(report.reference, f"Page {number} of {count}")
