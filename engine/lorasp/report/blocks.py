"""What a report is made of. The PDF and the Word file show the same blocks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from lorasp.results.data_tables import DataTable
from lorasp.results.number_formats import Digits, plain_digits
from lorasp.studies.plan_checks import Tone
from lorasp.studies.summary import KeyFigure

ChartKind: TypeAlias = Literal[
    "plans", "network", "frontier", "cost drivers", "downtime drivers", "tornado", "spread", "simulation", "promise"
]
_LINE_BREAKS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Heading:
    title: str
    level: Literal[1, 2] = 2
    number: str = ""  # Headings with a number stand in the contents.

    @property
    def style(self) -> str:
        return "Heading 2" if self.level == 2 else "Heading 1" if self.number else "Front Heading"


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    style: str = "Normal"  # A key of `look.STYLES`.
    lead_in: str = ""  # It stands in bold before the text.
    tone: Tone = "plain"


@dataclass(frozen=True, slots=True)
class KeyFigures:
    figures: tuple[KeyFigure, ...]


@dataclass(frozen=True, slots=True)
class Table:
    """A table without its title and note, which are blocks of their own."""

    data: DataTable
    whole: bool = False  # If false, an overlong text loses its middle. An overlong name always does.


@dataclass(frozen=True, slots=True)
class Chart:
    """A chart, which stands under its caption if it has one. `shown` holds the arguments of the window's chart."""

    kind: ChartKind
    caption: str
    shown: tuple[Any, ...]


@dataclass(frozen=True, slots=True)
class Signatures:
    rows: tuple[tuple[str, str], ...]  # A role, and the name if it is known.
    header: tuple[str, ...] = ("", "Name", "Date", "Signature")
    shares: tuple[float, ...] = (0.17, 0.31, 0.17, 0.35)  # Each column's share of the width.


@dataclass(frozen=True, slots=True)
class Contents:
    """The place where the numbered headings are listed with their pages."""


Block: TypeAlias = Heading | Paragraph | KeyFigures | Table | Chart | Signatures | Contents
Blocks: TypeAlias = Iterator[Block]


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    title: str
    author: str
    reference: str  # The document number and the revision, for every page.
    logo: bytes  # A PNG picture for the head of page one, unless the case file is damaged.
    blocks: tuple[Block, ...]
    digits: Digits = plain_digits

    @property
    def contents(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading) and block.number]

    @property
    def letters(self) -> set[str]:
        """The characters that the report uses. Numbers in tables are left out, since writing them takes time."""
        tables = (block.data for block in self.blocks if isinstance(block, Table))
        cells = {cell for table in tables for row in table.rows for cell in row if isinstance(cell, str)}
        return set().union(*cells, *(line for block in self.blocks for line in lines_of(block)))


def lines_of(block: Block) -> Iterator[str]:
    """The lines of a block's text. Of a table there is only the header."""
    match block:
        case Heading(title, _, number):
            yield f"{number} {title}".strip()
        case Paragraph(text, _, lead_in):
            yield f"{lead_in} {text}".strip()
        case KeyFigures(figures):
            yield from (f"{figure.label} | {figure.text} | {figure.remark}" for figure in figures)
        case Table(data):
            yield " | ".join(column.header for column in data.columns)
        case Chart(_, caption):
            yield caption
        case Signatures(rows):
            yield from map(" | ".join, rows)


def leads_to(block: Block, following: Block | None) -> bool:
    """Whether a block must stay on one page with the block that follows it."""
    if isinstance(block, Paragraph):
        return block.style == "Note" or isinstance(following, Table | Signatures)
    return isinstance(block, Heading)


def printable(text: str) -> str:
    """The text with each control character written as its code, such as \\x07. Word's format forbids them."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], _LINE_BREAKS.sub("\n", text).replace("\t", " "))
