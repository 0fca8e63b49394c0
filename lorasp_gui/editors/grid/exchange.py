"""Reading the block of cells that a spreadsheet has put on the clipboard."""

from __future__ import annotations

import contextlib
import json
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from defusedxml import ElementTree
from PySide6.QtCore import QMimeData

from lorasp.case.field_checks import has_kind
from lorasp.case.fields import SHARE, Field
from lorasp.files.csv_export import unguarded
from lorasp.files.numbers import NumberError, is_blank, parse_amount
from lorasp.files.units import tidy

# Beside the text: the units and values as stored, so that a paste within LORASP neither asks nor rounds.
OWN_FORMAT = "application/x-lorasp-cells"
EXCEL_FORMAT = 'application/x-qt-windows-mime;value="XML Spreadsheet"'

Numbers: TypeAlias = dict[tuple[int, int], float]  # By line and place.

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"(?=[\t\n]|\Z)')
_PLAIN = re.compile(r"[^\t\n]*")
_CALC_CELL = re.compile(r'<td\b(?:[^>]*?\bsdval="([-+.0-9eE]+)")?')


@dataclass(frozen=True, slots=True)
class Block:
    """The cells on the clipboard. `texts` has them as they were displayed."""

    texts: list[list[str]]
    units: Sequence[str] = ()
    stored: Sequence[Sequence[Any]] = ()
    # By line and place: a number with all the digits behind its display, a decimal point and its unit.
    unrounded: Mapping[tuple[int, int], str] = field(default_factory=dict)

    @classmethod
    def of(cls, data: QMimeData | None) -> Block:
        if data is None:
            return cls([])
        height, numbers = _excel_numbers(bytes(data.data(EXCEL_FORMAT).data()))
        texts = lines_of(data.text(), height)
        if data.hasFormat(OWN_FORMAT):
            return cls(texts, *json.loads(bytes(data.data(OWN_FORMAT).data())))
        if height != len(texts):
            numbers = _calc_numbers(data.html(), texts)
        unrounded = {
            (line, place): exact
            for (line, place), number in numbers.items()
            if line < len(texts) and place < len(texts[line]) and (exact := _unrounded(texts[line][place], number))
        }
        return cls(texts, unrounded=unrounded)

    def exact(self, line: int, place: int, target: Field) -> Any:
        """Return the stored value, if the block is ours and the value suits the column."""
        if self.stored and self.units[place] == target.unit and not target.choices:
            value = self.stored[line][place]
            return value if has_kind(target, value) and target.is_numeric else None
        return None


def lines_of(text: str, height: int | None = None) -> list[list[str]]:
    """Split the clipboard's text into lines of cells.

    Excel quotes only a cell with a tab or a line break, so a quote may also be plain text: an inch or a ditto mark. The
    right reading is the one that gives a rectangle, of the height if that is known.
    """

    def needs_quotes(inside: str) -> bool:
        return not inside or any(mark in inside for mark in '\t\n"')

    def without_dittos(inside: str) -> bool:
        return needs_quotes(inside) and not inside.startswith(("\t", "\n"))

    if not text:
        return []
    text = text.encode("utf-8", "replace").decode().replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    readings = []
    for is_quoted in (without_dittos, needs_quotes, lambda _: False):
        readings.append(lines := list(_split(text, is_quoted)))
        if len(set(map(len, lines))) == 1 and height in (None, len(lines)):
            return lines
    return readings[0]


def _split(text: str, is_quoted: Callable[[str], bool]) -> Iterator[list[str]]:
    line, at = [], 0
    while at <= len(text):
        if (match := _QUOTED.match(text, at)) and is_quoted(match[1]):
            cell, at = match[1].replace('""', '"'), match.end()
        elif match := _PLAIN.match(text, at):
            cell, at = match[0], match.end()
        line.append(unguarded(cell))
        if text[at : at + 1] != "\t":
            yield line
            line = []
        at += 1


def _excel_numbers(xml: bytes) -> tuple[int | None, Numbers]:
    """Return the count of rows, and the values. A row or cell has an index only after a gap."""
    numbers: Numbers = {}
    try:
        table = ElementTree.fromstring(xml.rstrip(b"\0")).find(f".//{_SS}Table")
        if table is None:
            return None, {}
        line = 0
        for row in table.iterfind(f"{_SS}Row"):
            line, place = int(row.get(f"{_SS}Index", line + 1)), 0
            for cell in row.iterfind(f"{_SS}Cell"):
                place = int(cell.get(f"{_SS}Index", place + 1))
                if (value := cell.find(f"{_SS}Data")) is not None and value.get(f"{_SS}Type") == "Number":
                    numbers[line - 1, place - 1] = float(value.text or "")
                place += int(cell.get(f"{_SS}MergeAcross", 0))
            line += int(row.get(f"{_SS}Span", 0))
        return int(table.get(f"{_SS}ExpandedRowCount", line)), numbers
    except (ElementTree.ParseError, ValueError):
        return None, {}


def _calc_numbers(html: str, texts: list[list[str]]) -> Numbers:
    """Return the values that LibreOffice gives in its HTML, or none if merged cells would shift them."""
    rows = [_CALC_CELL.findall(row) for row in html.split("<tr")[1:]] if "sdval=" in html else []
    if list(map(len, rows)) == list(map(len, texts)):
        with contextlib.suppress(ValueError):
            return {(line, at): float(text) for line, row in enumerate(rows) for at, text in enumerate(row) if text}
    return {}


def _unrounded(shown: str, number: float) -> str | None:
    """Return the number with all its digits if the shown text is that number rounded, and otherwise None.

    A format may also scale a number, as in 65k, or make it a date.
    """
    if is_blank(shown):
        return "0" if shown.strip() == "-" and not number else None  # The accounting format's zero.
    for decimal in ".,":
        with contextlib.suppress(NumberError):
            rounded, unit = parse_amount(shown, decimal)
            value = tidy(100 * number) if unit == SHARE else number
            if math.isclose(rounded, value, abs_tol=0.5, rel_tol=0.5 if "E" in shown.removesuffix(unit) else 0):
                return f"{float(value)!r} {unit}".strip()
    return None
