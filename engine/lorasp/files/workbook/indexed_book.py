"""A workbook of findings, with a sheet for each question and an index of the sheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lorasp.case.fields import Tables
from lorasp.files.disk import FilePath
from lorasp.files.workbook.book import Link, Look, SheetWriter, new_book
from lorasp.files.workbook.headers import CARRIED
from lorasp.files.workbook.layout import TITLE_HEIGHT, Block, Topic, add_topic, height_of
from lorasp.files.workbook.writer import add_document

INDEX = "Index"
LONGEST_SHARED = 60  # A list of more rows than a printed page gets a sheet of its own, to be filtered and sorted.
_MOST_UNINDEXED = 3  # So few sheets are seen at a glance.


def write_topics(path: FilePath, topics: Sequence[Topic], document: Tables | None = None) -> None:
    """Writes the topics, with the index after the first. The document's sheets come last, so that it opens again."""
    first, *others = (sheet for topic in topics for sheet in _sheets_of(topic))
    has_index = document is not None or len(others) >= _MOST_UNINDEXED
    back = Link(INDEX) if has_index else None
    with new_book(path) as book:
        names = [add_topic(book, first, back)]
        index = book.add_sheet(INDEX, (25, 64, 52)) if has_index else None
        names += [add_topic(book, topic, back) for topic in others]
        inputs = add_document(book, document, CARRIED) if document is not None else {}
        if index:
            _fill_index(index, dict(zip(names, (first, *others), strict=True)), inputs)


def _sheets_of(topic: Topic) -> Iterator[Topic]:
    """Splits a topic into its own sheet, which has any workings at its foot, and a sheet for each long list."""
    lists = [
        block
        for block in topic.blocks
        if len(block.table.rows) > LONGEST_SHARED and not block.is_working and block.table.title != topic.name
    ]
    rest = [item for item in topic.items if not any(item is block for block in lists)]
    if rest:
        yield replace(topic, items=sorted(rest, key=lambda item: isinstance(item, Block) and item.is_working))
    for block in lists:
        yield Topic(block.table.title, block.question or topic.question, [block])


def _fill_index(writer: SheetWriter, topics: dict[str, Topic], inputs: dict[str, str]) -> None:
    def add_line(name: str, *texts: str) -> None:
        height = max(height_of(text, width) for text, width in zip(texts, writer.widths[1:], strict=False))
        writer.append([Link(name), *texts], [Look("link"), Look(wrap=True), Look("note", wrap=True)], height=height)

    writer.sheet.hide_gridlines(2)
    writer.append([INDEX], [Look("title")], height=TITLE_HEIGHT)
    writer.row += 1
    writer.append(["Sheet", "What it answers", "Its tables"], [Look("header")] * 3)
    for name, topic in topics.items():
        add_line(name, topic.question, topic.contents)
    if inputs:
        writer.row += 1
        words = "What was entered, so that this workbook opens in LORASP again."
        writer.append(["Inputs", words, ""], [Look("own header")] * 3)
        for name, text in inputs.items():
            add_line(name, text)
