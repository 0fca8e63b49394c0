"""Laying out a sheet of results: its words, its tables one under another, their charts and its page breaks."""

from __future__ import annotations

import contextlib
import itertools
import math
import textwrap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lorasp.files.grids.sheet import MOST_COLUMNS, MOST_ROWS, column_letters, too_large
from lorasp.files.workbook.book import PAGE_ROWS, Book, Formula, Link, Look, SheetWriter, number_format, width_for
from lorasp.files.workbook.charts import CHART_PIXELS, CHART_ROWS, Chart, add_chart
from lorasp.results.data_tables import Column, DataTable

# Texts of more characters wrap. They do so sooner on a shared sheet, where a wide column widens the other tables too.
_WIDEST_COLUMN, _WIDEST_SHARED, _WIDEST_NOTE = 40, 30, 130
_NARROWEST_SHEET = CHART_PIXELS[0] / 7
_LINE, _HEADING_HEIGHT, TITLE_HEIGHT = 15, 19, 23  # These heights are in points.
_SIZES = {"answer": 1.12, "heading": 1.12, "caution": 1.05}  # Their letters are this much wider than plain ones.
_SURE_PAGE = 0.93  # Only this share of a page is counted on, since programs differ in the scale at which they print.
_SHORT = 12  # With more rows, a chart under the table is out of sight, and a filter is of use.


class Words(NamedTuple):
    """A sentence or a paragraph on a sheet."""

    text: str
    role: str = "plain"  # This is the role of a `Look`.


@dataclass(frozen=True, slots=True)
class Block:
    """A table on a sheet, with its chart if it has one."""

    table: DataTable
    chart: Chart | None = None
    question: str = ""  # The index shows this if the table gets a sheet of its own.
    is_working: bool = False  # It is a long list that few read. It stands last, and only its start prints.
    is_upright: bool = False  # Its single row is written one column a line.
    tones: Sequence[str] = ()  # For each row, the role of its second cell.
    read_back: Collection[str] = ()  # The labels of the columns that hold the plan.


@dataclass(frozen=True, slots=True)
class Topic:
    """The words and tables that answer one question, and that share a sheet."""

    name: str
    question: str
    items: Sequence[Block | Words]
    title: str = ""  # A front page shows this in place of its name, question and contents.
    widths: Sequence[float] = ()  # These replace the column widths that its tables would get.

    @property
    def blocks(self) -> list[Block]:
        return [item for item in self.items if isinstance(item, Block)]

    @property
    def contents(self) -> str:
        titles = [block.table.title for block in self.blocks]
        return "" if titles == [self.name] else " · ".join(titles)


def add_topic(book: Book, topic: Topic, index: Link | None) -> str:
    """Writes a topic on a new sheet, and returns the sheet's name."""
    blocks = topic.blocks
    is_alone = len(topic.items) == len(blocks) == 1 and not blocks[0].is_upright
    each = [_widths_of(block, _WIDEST_COLUMN if is_alone else _WIDEST_SHARED) for block in blocks]
    widths = list(topic.widths or map(max, itertools.zip_longest(*each, fillvalue=0)))
    if sum(widths) < _NARROWEST_SHEET and not (is_alone and blocks[0].chart and len(blocks[0].table.rows) > _SHORT):
        widths.append(_NARROWEST_SHEET - sum(widths))  # This makes room for the notes and charts.
    layout = _Layout(book.add_sheet(topic.name, widths), index)
    if is_alone:
        layout.add_alone(blocks[0], topic.question)
    else:
        layout.add_shared(topic)
    return layout.writer.name


class _Layout:
    def __init__(self, writer: SheetWriter, index: Link | None) -> None:
        self.writer, self._sheet, self._index = writer, writer.sheet, index
        self._ends = [end for end in itertools.accumulate(writer.widths) if end <= _WIDEST_NOTE]  # These fit a screen.
        self._filled = 0.0  # The points of the printed page that are taken.
        self._breaks: list[int] = []

    def add_alone(self, block: Block, question: str) -> None:
        """Writes a table that has the sheet to itself. Its header stays in view, and prints on each page."""
        writer, table = self.writer, block.table
        self._append([table.title], [Look("title")], TITLE_HEIGHT)
        self._add_words(Words(table.note or question, "note"))
        writer.append([self._index], [Look("link")])
        top = writer.row
        self._sheet.freeze_panes(top + 1, 1)
        self._sheet.repeat_rows(top)
        self._add_table(block, has_filter=True)
        if block.chart and len(table.rows) > _SHORT:
            add_chart(writer, block.chart, table, top, (top + 1, len(table.columns) + 1))
            self._sheet.print_area(0, 0, writer.row - 1, len(table.columns) - 1)  # The chart would shrink the print.
        elif block.chart:
            add_chart(writer, block.chart, table, top, (writer.row + 1, 0))
        if block.is_working:
            writer.print_only(top + PAGE_ROWS)

    def add_shared(self, topic: Topic) -> None:
        """Writes a topic's items one under another. A sheet can have one filter, which goes to its longest table."""
        writer = self.writer
        self._sheet.hide_gridlines(2)
        self._append([topic.title or topic.name], [Look("title")], TITLE_HEIGHT)
        if not topic.title:
            self._add_words(Words(f"{topic.question} On this sheet: {topic.contents}", "note"))
            self._append([self._index], [Look("link")])
        longest = max(topic.blocks, key=lambda block: len(block.table.rows), default=None)
        for item in topic.items:
            if isinstance(item, Words):
                self._add_words(item)
            else:
                top = self._add_block(item, has_filter=item is longest and len(item.table.rows) > _SHORT)
                if item.is_working and len(item.table.rows) > PAGE_ROWS:
                    writer.print_only(top + PAGE_ROWS)
        self._sheet.set_h_pagebreaks(self._breaks)

    def _add_block(self, block: Block, *, has_filter: bool) -> int:
        """Writes a table under its title, and returns the row of its header. A long table has its chart above it."""
        writer, table = self.writer, block.table
        count = len(table.columns if block.is_upright else table.rows)
        printed = min(count, PAGE_ROWS) if block.is_working else count
        lines = printed + 4 + CHART_ROWS * bool(block.chart)  # The 4 is for the header and the total.
        self._skip(1)
        self._keep_together(_HEADING_HEIGHT + height_of(table.note, self._ends[-1]) + _LINE * lines)
        self._append([table.title], [Look("heading")], _HEADING_HEIGHT)
        if table.note:
            self._add_words(Words(table.note, "note"))
        chart_row = self._skip(CHART_ROWS) if block.chart and count > _SHORT else None
        top = writer.row
        if block.is_upright:
            self._add_upright(table)
        else:
            self._add_table(block, has_filter=has_filter)
        if block.chart:
            add_chart(writer, block.chart, table, top, (chart_row or self._skip(CHART_ROWS), 0))
        return top

    def _add_upright(self, table: DataTable) -> None:
        cells = {column.label: f"B{row}" for row, column in enumerate(table.columns, start=self.writer.row + 1)}
        for column, value in zip(table.columns, table.rows[0], strict=True):
            look = Look("plain", number_format(column, [value]), "right", wrap=True)
            height = max(map(height_of, (column.label, column.shown(value)), self.writer.widths))
            self.writer.add_comments([column.help])
            values = [column.label, _written(column, value, cells), column.unit]
            self._append(values, [Look(wrap=True), look, Look("note", indent=1)], height)

    def _add_table(self, block: Block, *, has_filter: bool) -> None:
        table = block.table
        top, last = self.writer.row, self.writer.row + len(table.rows)
        if last + 1 >= MOST_ROWS or len(table.columns) > MOST_COLUMNS:
            raise too_large(table.title)
        if has_filter:
            self._sheet.autofilter(top, 0, last, len(table.columns) - 1)
        looks, letters = _looks_of(table), [column_letters(at) for at in range(len(table.columns))]
        self._add_header(block, looks, has_filter=has_filter)
        self._add_rows(block, looks, letters)
        if totals := table.totals:
            sums = (
                Formula(f"SUM({at}{top + 2}:{at}{last + 1})", value) if isinstance(value, int | float) else value
                for at, value in zip(letters, totals, strict=True)
            )
            self._append(list(sums), [look._replace(role="total") for look in looks])

    def _add_header(self, block: Block, looks: Sequence[Look], *, has_filter: bool) -> None:
        columns = block.table.columns
        self.writer.add_comments(column.help for column in columns)
        heads = [
            Look("plan header" if c.label in block.read_back else "header", align=look.align, indent=look.indent)
            for c, look in zip(columns, looks, strict=True)
        ]
        headers = [column.header for column in columns]
        tallest = max(map(height_of, headers, self.writer.widths))
        self._append(headers, heads, tallest + _LINE * has_filter)  # A filter's button takes a line.

    def _add_rows(self, block: Block, looks: Sequence[Look], letters: Sequence[str]) -> None:
        writer, columns, widths = self.writer, block.table.columns, self.writer.widths
        texts = [at for at, column in enumerate(columns) if not column.is_numeric]
        special = [(at, column) for at, column in enumerate(columns) if column.formula or column.kind == "flag"]
        for row, tone in itertools.zip_longest(block.table.rows, block.tones):
            values, own = list(row), looks
            if special:
                places = {c.label: f"{letter}{writer.row + 1}" for c, letter in zip(columns, letters, strict=True)}
                for at, column in special:
                    values[at] = _written(column, row[at], places)
            if long := {at: text for at in texts if len(text := str(row[at])) > widths[at]}:
                own = [look._replace(wrap=at in long) for at, look in enumerate(looks)]
            if tone:
                own = [own[0], own[1]._replace(role="bold" if tone == "plain" else tone), *own[2:]]
            self._append(values, own, max((height_of(text, widths[at]) for at, text in long.items()), default=None))

    def _add_words(self, words: Words) -> None:
        """Writes words that wrap within the columns that a screen shows."""
        size = _SIZES.get(words.role, 1)
        if words.role in ("answer", "heading") and self.writer.row > 1:
            self._skip(1)
        height = size * height_of(words.text, self._ends[-1] / size)
        self.writer.append_across(words.text, Look(words.role, wrap=True), len(self._ends), height)
        self._filled += height

    def _append(self, values: Sequence[Any], looks: Sequence[Look], height: float | None = None) -> None:
        self.writer.append(values, looks, height=height)
        self._filled += height or _LINE

    def _skip(self, rows: int) -> int:
        """Leaves rows empty, and returns the first of them."""
        self.writer.row += rows
        self._filled += _LINE * rows
        return self.writer.row - rows

    def _keep_together(self, points: float) -> None:
        """Starts a new page unless so many points fit on this one. A mostly empty page is filled all the same."""
        page = self.writer.page_height
        self._filled %= page
        if self._filled + points > _SURE_PAGE * page and self._filled > page / 3:
            self._breaks.append(self.writer.row)
            self._filled = 0


def height_of(text: str, width: float) -> float:
    """The height in points of a text in a column. Not every program fits a row to its text, and none a merged one."""
    letters = int(width * (1.1 if width > _WIDEST_COLUMN else 1))  # A width counts digits, and prose is narrower.
    lines = sum(len(textwrap.wrap(line[:4000], letters)) or 1 for line in text.split("\n"))
    return min(400, 3 + _LINE * lines)


def _looks_of(table: DataTable) -> list[Look]:
    """The look of each column. A column of text that follows numbers is indented, to stand off from them."""
    looks = []
    for at, column in enumerate(table.columns):
        if column.is_numeric:
            looks.append(Look("plain", number_format(column, [row[at] for row in table.rows]), "right"))
        else:
            looks.append(Look(indent=int(at > 0 and table.columns[at - 1].is_numeric)))
    return looks


def _widths_of(block: Block, most: float) -> list[float]:
    table = block.table
    if block.is_upright:
        values = [column.shown(value) for column, value in zip(table.columns, table.rows[0], strict=True)]
        return [min(most, width_for("", texts)) for texts in ([column.label for column in table.columns], values, ())]
    rows = [*filter(None, [table.totals]), *table.rows[:499]]
    widths = [
        width_for(column.header, [column.shown(row[at]) for row in rows], lines=3)
        for at, column in enumerate(table.columns)
    ]
    return [*(min(most, width) for width in widths[:-1]), *widths[-1:]]  # The last column seldom widens another table.


def _written(column: Column, value: Any, places: Mapping[str, str]) -> Any:
    """What a cell gets for a value: its column's formula, if the row has all the columns that the formula needs.

    `places` gives the cell of each column in this row.
    """
    if column.formula and value is not None and math.isfinite(value):
        with contextlib.suppress(KeyError):
            return Formula(column.formula.format_map(places), value)
    return column.shown(value) if column.kind == "flag" else value
