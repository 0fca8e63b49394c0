"""Fitting a table to the page: numbers never wrap, text seldom does, and too many columns are cut into bands."""

from __future__ import annotations

import heapq
import itertools
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lorasp.report.blocks import Table, printable
from lorasp.report.look import PAD, STYLES, WIDTH
from lorasp.results.columns import NAME
from lorasp.results.data_tables import Column
from lorasp.results.number_formats import Digits
from lorasp.results.wording import shortened

Measure: TypeAlias = Callable[[str, bool], float]  # The width of a text, plain or bold, for each point of its type.

POINTS = (STYLES["Table Text"].points, 7.5, 7.0)
LONGEST_CELL = 400
# These widths are for each point of type. A wider word may be broken, and a wider text may take over two lines.
WIDEST_WORD, WIDEST_LEAST = 11.0, 17.0
SHORT_TABLE = 14  # A table of at most so many rows stays on one page.
ROWS_TOGETHER = 2  # In a longer table, so many rows stay together at its start and at its end.


@dataclass(frozen=True, slots=True)
class Grid:
    """A table, or one band of its columns, as texts with the widths and the size of type that fit the page."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    has_total: bool
    numeric: Sequence[bool]
    widths: Sequence[float]
    points: float

    @property
    def indents(self) -> list[float]:
        """The indent of each column, which sets text off from numbers that end right before it."""
        return _indents(self.numeric)

    def keeps_next(self, row: int) -> bool:
        """Whether this row must stay on one page with the next."""
        left = len(self.rows) - 1 - row
        return left > 0 and (len(self.rows) <= SHORT_TABLE or row < ROWS_TOGETHER - 1 or left <= ROWS_TOGETHER)


class _Need(NamedTuple):
    """The widths that a column could use, for each point of type."""

    least: float  # At this width the longest text takes two lines.
    usual: float  # Nine rows in ten take one line, unless they are whole sentences.
    body: float  # All rows take one line.
    most: float  # The header's label takes one line too.


def arial_width(text: str, bold: bool) -> float:
    """Estimates the width of a text where no font is at hand. The estimate is seldom too low."""
    return sum(map(_letter_width, text)) * (1.08 if bold else 1.01)


def _letter_width(letter: str) -> float:
    if letter in " .,:;!'|/()[]-fijlrtI":
        return 0.3
    if letter in "mwMW%@…" or unicodedata.east_asian_width(letter) in "WF":
        return 0.9 if letter.isascii() else 1.0
    return 0.72 if letter.isupper() else 0.56


def grids_of(table: Table, digits: Digits, measure: Measure = arial_width) -> Iterator[Grid]:
    """Fits a table to the page, in several bands if need be. Every band repeats the columns that name the row."""
    columns, totals = table.data.columns, table.data.totals

    def shown(column: Column, value: object) -> str:
        text = column.shown(value, digits)
        return printable(text if table.whole and column.label != NAME.label else shortened(text, LONGEST_CELL))

    rows = [list(map(shown, columns, row)) for row in (*table.data.rows, *filter(None, [totals]))]
    header = [printable(shortened(f"{column.label}\n{column.unit}".strip(), 100)) for column in columns]
    needs = [
        _need(label, cells, column.is_numeric, bool(totals), measure)
        for label, column, cells in zip(header, columns, zip(*rows, strict=True), strict=True)
    ]
    keys = 1 + next((at for at, column in enumerate(columns[:3]) if column.label == NAME.label), 0)
    bands = _bands(needs, keys)
    for band in bands:
        kept = [row for row in rows if len(bands) == 1 or any(row[at] for at in band[keys:])]
        numeric = [columns[at].is_numeric for at in band]
        points, widths = _fit([needs[at] for at in band], numeric)
        if kept:
            labels, *cells = ([row[at] for at in band] for row in (header, *kept))
            yield Grid(labels, cells, bool(totals) and kept[-1] is rows[-1], numeric, widths, points)


def _need(header: str, cells: Sequence[str], is_numeric: bool, has_total: bool, measure: Measure) -> _Need:
    def widest(texts: Sequence[str], bold: bool = False) -> float:
        return max((measure(text[:200], bold) for text in heapq.nlargest(6, set(texts), key=len)), default=0.0)

    label, _, unit = header.partition("\n")
    one_line = max(measure(label, True), measure(unit, True))
    halves = ((label[:at], label[at + 1 :], unit) for at, letter in enumerate(label) if letter == " ")
    heading = min(WIDEST_WORD, one_line, *(widest(lines, bold=True) for lines in halves))
    body = max(heading, widest(cells), widest(cells[-1:], bold=has_total))
    if is_numeric:
        return _Need(body, body, body, max(body, one_line))
    by_length = sorted(cells, key=len)
    word = min(WIDEST_WORD, widest([word for text in set(cells) for word in text.split()]))
    least = min(body, max(heading, word, min(WIDEST_LEAST, 0.6 * body)))
    usual = min(2 * WIDEST_LEAST, widest(by_length[: 1 + 9 * len(cells) // 10]))
    return _Need(least, max(least, usual), body, max(body, one_line))


def _indents(numeric: Sequence[bool]) -> list[float]:
    return [0.0, *(1.5 * PAD * (left and not right) for left, right in itertools.pairwise(numeric))]


def _bands(needs: Sequence[_Need], keys: int) -> list[list[int]]:
    """The columns of each band. The bands are as few as the smallest type allows, and about equally wide."""
    if sum(need.least * POINTS[-1] + 2.5 * PAD for need in needs) <= WIDTH:
        return [list(range(len(needs)))]
    widths = [min(need.usual, WIDEST_LEAST) * POINTS[-1] + 2.5 * PAD for need in needs]
    room, rest = max(WIDTH - sum(widths[:keys]), WIDTH / 3), sum(widths[keys:])
    even, bands, used = rest / -(-rest // room or 1), [list(range(keys))], 0.0
    for number, width in enumerate(widths[keys:], start=keys):
        if used and (used >= even or used + width > room):
            bands, used = [*bands, list(range(keys))], 0.0
        bands[-1].append(number)
        used += width
    return bands


def _fit(needs: Sequence[_Need], numeric: Sequence[bool]) -> tuple[float, list[float]]:
    """Chooses the size of type, and the width of each column.

    The type is the largest that keeps nine rows in ten on one line. The room that is left goes to each need in turn.
    """
    margins = [2 * PAD + indent + 0.5 for indent in _indents(numeric)]
    room = WIDTH - sum(margins)
    sizes = [points for points in POINTS if points * sum(need.usual for need in needs) <= room]
    sizes += [points for points in POINTS[1:] if points * sum(need.least for need in needs) <= room]
    points = sizes[0] if sizes else POINTS[-1]
    widths = [points * need.least for need in needs]
    for wanted in list(zip(*needs, strict=True))[1:]:
        for at in sorted(range(len(needs)), key=lambda at: points * wanted[at] - widths[at]):
            widths[at] += max(0.0, min(points * wanted[at] - widths[at], room - sum(widths)))
    spare, squeeze = max(0.0, room - sum(widths)) / len(widths), min(1.0, room / sum(widths))
    return points, [width * squeeze + spare + margin for width, margin in zip(widths, margins, strict=True)]
