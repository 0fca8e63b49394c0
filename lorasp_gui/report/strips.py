"""The report's blocks as strips across the page, each a line, a row or a picture. A page can end between two."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from lorasp.report import look
from lorasp.report.blocks import Block, Chart, Contents, Heading, KeyFigures, Paragraph, Report, Signatures, Table
from lorasp.report.look import LEADING, PAD, STYLES, WIDTH
from lorasp.report.table_layout import Grid, grids_of
from lorasp_gui.report.charts import drawing_of
from lorasp_gui.report.typeface import Typeface, measure, typeface_of

MOST_LINES = 30  # A table's row can be longer than a page, so it is cut into strips of half a page.


@dataclass(slots=True)
class Strip:
    height: float
    texts: list[tuple[Typeface, str, float, float]] = field(default_factory=list)  # Each has its left and its top.
    fill: str = ""
    paint: Callable[[QPainter, QRectF], None] | None = None
    before: float = 0.0  # This space is dropped at the top of a page.
    after: float = 0.0
    keeps_next: bool = False
    header: Strip | None = None  # The table's header is repeated if this strip starts a page.
    heading: Heading | None = None  # This heading starts in the strip.

    def draw(self, painter: QPainter) -> None:
        """Draws the strip with its top left corner at the painter's origin."""
        area = QRectF(0, 0, WIDTH, self.height)
        if self.fill:
            painter.fillRect(area, QColor(f"#{self.fill}"))
        for letters, text, x, y in self.texts:
            letters.write(painter, text, x, y)
        if self.paint:
            painter.save()
            self.paint(painter, area)
            painter.restore()


def strips_of(block: Block, report: Report, pages: Mapping[Heading, int]) -> Iterator[Strip]:
    """The strips of one block. `pages` gives each heading's page, and is read only when the strips are drawn."""
    match block:
        case Heading(title, _, number):
            first, *others = _lines(Paragraph(title, block.style), look.NUMBER_WIDTH * bool(number), number)
            first.heading = block
            yield from (first, *others)
        case Paragraph(style="List Bullet"):
            yield from _lines(block, look.INDENT, "•")
        case Paragraph():
            yield from _lines(block)
        case KeyFigures():
            yield _key_figures(block)
        case Table():
            for grid in grids_of(block, report.digits, measure):
                yield from _rows(grid)
        case Signatures():
            yield from _signatures(block)
        case Contents():
            yield from (_entry(heading, pages) for heading in report.contents)
        case Chart(_, caption):
            if drawing := drawing_of(block):
                yield from (replace(line, keeps_next=True) for line in _lines(Paragraph(caption, "Caption")) if caption)
                yield Strip(drawing.height, paint=drawing.paint, after=look.TABLE_GAP)


def typeface_for(style: str, tone: str = "plain") -> Typeface:
    points, colour, bold, *_ = STYLES[style]
    return typeface_of(points, colour if tone == "plain" else look.TONES[tone], bold)


def _lines(paragraph: Paragraph, indent: float = 0.0, mark: str = "") -> list[Strip]:
    """A strip for each line of a paragraph. No page ends after its first line or before its last."""
    style, letters = STYLES[paragraph.style], typeface_for(paragraph.style, paragraph.tone)
    bold, lead_in = typeface_of(style.points, style.colour, bold=True), paragraph.lead_in
    taken = bold.width_of(f"{lead_in} ") if lead_in else 0.0
    lines = letters.wrap(paragraph.text, WIDTH - indent, taken)
    strips = [Strip(letters.line, [(letters, line, indent + taken * (not n), 0.0)]) for n, line in enumerate(lines)]
    starts = [(typeface_for(paragraph.style), mark, 0.0, 0.0), (bold, lead_in and f"{lead_in} ", indent, 0.0)]
    strips[0].texts[:0] = [start for start in starts if start[1]]
    strips[0].before, strips[-1].after = style.before, style.after
    for strip in (*strips[:-1][:1], *strips[-2:-1]):
        strip.keeps_next = True
    return strips


def _entry(heading: Heading, pages: Mapping[Heading, int]) -> Strip:
    (strip,) = _lines(Paragraph(heading.title, "TOC 1"), look.NUMBER_WIDTH, heading.number)
    letters = typeface_for("TOC 1")

    def paint(painter: QPainter, area: QRectF) -> None:
        letters.write(painter, page := str(pages[heading]), WIDTH - letters.width_of(page), 0)
        painter.fillRect(QRectF(0, area.height() + 1, WIDTH, 0.3), QColor(f"#{look.RULE}"))

    strip.paint, strip.keeps_next = paint, True
    return strip


def _key_figures(block: KeyFigures) -> Strip:
    width, points = WIDTH / len(block.figures), look.figure_points([f.text for f in block.figures], measure)
    strip = Strip(0, fill=look.STRIPE, before=2, after=look.TABLE_GAP)
    for number, figure in enumerate(block.figures):
        large = typeface_of(points, look.ACCENT if figure.tone == "plain" else look.TONES[figure.tone], bold=True)
        parts = (typeface_for("Key Label"), figure.label), (large, figure.text)
        y = STYLES["Key Label"].before + LEADING
        for letters, text in (*parts, (typeface_for("Key Remark", figure.tone), figure.remark)):
            for line in letters.wrap(text, width - 2 * look.KEY_PAD + 1):
                strip.texts.append((letters, line, number * width + look.KEY_PAD, y))
                y += letters.line
        strip.height = max(strip.height, y + STYLES["Key Remark"].after + LEADING)
    return strip


def _row(grid: Grid, cells: Sequence[str], fill: str, *, bold: bool) -> Iterator[Strip]:
    letters, indents = typeface_of(grid.points, bold=bold), grid.indents
    rooms = [width - indent - 2 * PAD for width, indent in zip(grid.widths, indents, strict=True)]
    wrapped = [letters.wrap(cell, room + 1) if cell else [] for cell, room in zip(cells, rooms, strict=True)]
    for first in range(0, max(1, *map(len, wrapped)), MOST_LINES):
        piece, left = [lines[first : first + MOST_LINES] for lines in wrapped], PAD
        strip = Strip(max(1, *map(len, piece)) * letters.line + 1.5 * LEADING, fill=fill)
        for lines, is_numeric, room, indent in zip(piece, grid.numeric, rooms, indents, strict=True):
            for number, line in enumerate(lines):
                x = left + room - letters.width_of(line) if is_numeric else left + indent
                strip.texts.append((letters, line, x, 0.75 * LEADING + number * letters.line))
            left += room + indent + 2 * PAD
        yield strip


def _rows(grid: Grid) -> Iterator[Strip]:
    header = next(_row(grid, grid.header, look.HEADER, bold=True))
    header.keeps_next = True
    yield header
    for number, cells in enumerate(grid.rows):
        is_last = number == len(grid.rows) - 1
        for strip in _row(grid, cells, look.STRIPE * (number % 2), bold=grid.has_total and is_last):
            strip.header, strip.keeps_next = header, is_last or grid.keeps_next(number)
            yield strip
    yield Strip(0.5, fill=look.RULE, after=look.TABLE_GAP)


def _signatures(block: Signatures) -> Iterator[Strip]:
    widths = [share * WIDTH for share in block.shares]
    grid = Grid(block.header, (), False, [False] * len(widths), widths, STYLES["Table Text"].points)

    def boxes(painter: QPainter, area: QRectF) -> None:
        uprights = (QRectF(x, 0, 0.5, area.height()) for x in itertools.accumulate(widths, initial=0))
        for rule in (*uprights, QRectF(0, 0, WIDTH, 0.5), QRectF(0, area.height(), WIDTH, 0.5)):
            painter.fillRect(rule, QColor(f"#{look.RULE}"))

    header = next(_row(grid, block.header, look.HEADER, bold=True))
    rows = [next(_row(grid, (*row, "", ""), "", bold=False)) for row in block.rows]
    rows[-1].after = look.TABLE_GAP
    for strip in (header, *rows):
        strip.height, strip.paint = max(strip.height, look.SIGNATURE_HEIGHT * (strip is not header)), boxes
        strip.keeps_next = strip is not rows[-1]
        yield strip
