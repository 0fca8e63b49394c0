"""Blocks of cells to and from the clipboard, as Excel and LibreOffice exchange them."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from PySide6.QtCore import QMimeData

from lorasp.case.editing.references import has_ids
from lorasp.case.field_checks import has_kind
from lorasp.case.fields import Field
from lorasp.case.problems import refusal
from lorasp.files.csv_export import clipboard_html, clipboard_text, unguarded
from lorasp.files.numbers import AmbiguousNumberError, NumberError, decimal_mark_of
from lorasp_gui import formats
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import field_label
from lorasp_gui.editors.grid.model import GridModel

# Beside the text: the units and values as stored, so that a paste within LORASP neither asks nor rounds.
OWN_FORMAT = "application/x-lorasp-cells"


def copied(grid: GridModel, positions: Sequence[int], numbers: Sequence[int], *, headings: bool = False) -> QMimeData:
    """Blank cells stay blank, so that pasting back does not turn defaults into entries."""
    fields = [grid.columns[number].field for number in numbers]
    stored = [[grid.value(position, number) for number in numbers] for position in positions]
    rows = [[values.in_shown_unit(field, value) for field, value in zip(fields, row, strict=True)] for row in stored]
    data, mark = QMimeData(), values.decimal_mark()
    if headings:
        rows.insert(0, [_heading(grid, number) for number in numbers])
    else:
        data.setData(OWN_FORMAT, json.dumps([[field.unit for field in fields], stored], default=str).encode())
    data.setText(clipboard_text(rows, mark))
    data.setHtml(clipboard_html(rows, mark))
    return data


def _heading(grid: GridModel, number: int) -> str:
    column = grid.columns[number]
    return f"{column.group} {field_label(column.field, grid.content.settings.currency)}".strip()


@dataclass(frozen=True, slots=True)
class Block:
    """What the clipboard held."""

    texts: list[list[str]]
    units: Sequence[str] = ()
    stored: Sequence[Sequence[Any]] = ()

    @classmethod
    def of(cls, data: QMimeData) -> Block:
        text = data.text().encode("utf-8", "replace").decode().replace("\r\n", "\n").replace("\r", "\n")
        try:
            lines = list(csv.reader(io.StringIO(text), delimiter="\t", strict=True))
        except csv.Error:  # Not a spreadsheet's quoting: the quotes are part of the text, as in "5" screw.
            lines = [line.split("\t") for line in text.removesuffix("\n").split("\n")]
        texts = [[unguarded(cell) for cell in line] or [""] for line in lines]
        if data.hasFormat(OWN_FORMAT):
            return cls(texts, *json.loads(bytes(data.data(OWN_FORMAT).data())))
        return cls(texts)

    def exact(self, line: int, place: int, target: Field) -> Any:
        """The stored value, if the block is ours and the value suits the column."""
        if self.stored and self.units[place] == target.unit and not target.choices:
            value = self.stored[line][place]
            return value if has_kind(target, value) and target.is_numeric else None
        return None


@dataclass(slots=True)
class Paste:
    """A block read into cells."""

    entries: dict[int, dict[int, Any]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    ambiguous: str = ""  # A number that can be read in two ways.


def read_block(grid: GridModel, block: Block, positions: range, numbers: range, decimal: str | None = None) -> Paste:
    """Lay the block on the selection, repeated if it fits a whole number of times. Raises InputError.

    If its first line holds column headings, the cells go to those columns instead; and if the id is among them, each
    line goes to the row with its id.
    """
    texts = block.texts
    width = max(map(len, texts))
    headed = None if block.stored or len(texts) < 2 else _headed_columns(grid, texts[0])
    across = len(numbers) if len(numbers) % width == 0 and len(numbers) < len(grid.columns) else width
    targets = headed or range(numbers.start, numbers.start + across)
    if max(targets) >= len(grid.columns) or width > len(targets):
        raise refusal(
            f"The block is {formats.count(width, 'column')} wide, and does not fit here.",
            "Start further to the left, or copy fewer columns.",
        )
    lines = range(1 if headed else 0, len(texts))
    if headed and 0 in headed and has_ids(grid.table):
        placed = _placed_by_id(grid, texts, headed.index(0))
    else:
        filled = len(range(positions.start, min(positions.stop, len(grid.shown))))
        down = filled if filled and filled % len(lines) == 0 and not headed else len(lines)
        placed = {positions.start + offset: lines[offset % len(lines)] for offset in range(down)}
    if not grid.owns_rows and max(placed) >= len(grid.shown):
        raise refusal("The block has rows that this table does not.", "Start higher up, or add those rows first.")

    fields = [grid.columns[number].field for number in targets]
    if block.stored:
        decimal = values.decimal_mark()
    decimal = decimal or decimal_mark_of(
        text for line in lines for text, target in zip(texts[line], fields, strict=False) if target.is_numeric
    )
    paste = Paste()
    for position, line in placed.items():
        cells = paste.entries[position] = {}
        for offset, (number, target) in enumerate(zip(targets, fields, strict=True)):
            if (place := offset % width) >= len(texts[line]) or not grid.columns[number].is_editable:
                continue
            try:
                exact = block.exact(line, place, target)
                cells[number] = values.parsed(target, texts[line][place], decimal) if exact is None else exact
            except AmbiguousNumberError:
                paste.ambiguous = paste.ambiguous or texts[line][place]
            except NumberError as error:
                paste.faults.append(f"Line {line + 1}, {target.label}: {error.message}")
    return paste


def _placed_by_id(grid: GridModel, texts: list[list[str]], place: int) -> dict[int, int]:
    """The line for each position: a known id updates its row, which is brought on screen, and any other adds one."""
    names = {line: "".join(texts[line][place : place + 1]).strip() for line in range(1, len(texts))}
    wanted = set(names.values()) - {""}
    known = grid.uncover([index for index, row in enumerate(grid.rows) if row.id in wanted])
    positions, new = {grid.rows[grid.shown[position]].id: position for position in known}, count(len(grid.shown))
    placed: dict[int, int] = {}
    for line, name in names.items():
        if placed.setdefault(positions[name] if name in positions else next(new), line) != line:
            raise refusal(f"The block has the id '{name}' twice.", "Keep one of the two lines.")
    return placed


def _headed_columns(grid: GridModel, line: list[str]) -> list[int] | None:
    """The column of each heading, or None if this is a line of data. Raises InputError if only some are known."""
    known: dict[str, int] = {}
    for number, column in enumerate(grid.columns):
        for name in (_heading(grid, number), f"{column.group} {column.field.label}".strip()):
            known.setdefault(name.casefold(), number)
    numbers = [known.get(text.strip().casefold(), -1) for text in line]
    if min(numbers) >= 0 and len(set(numbers)) == len(numbers):
        return numbers
    if -1 in numbers and len(set(numbers) - {-1}) >= 2:
        raise refusal(
            f"The first line holds headings, but '{line[numbers.index(-1)]:.40}' is none of this table's.",
            "Use the headings and units shown here, or bring the sheet in with File > Import.",
        )
    return None
