"""Copying a grid's cells, and laying a pasted block on it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, islice
from typing import Any

from PySide6.QtCore import QMimeData

from lorasp.case.editing.references import has_ids
from lorasp.case.problems import refusal
from lorasp.files.csv_export import clipboard_html, clipboard_text
from lorasp.files.numbers import AmbiguousNumberError, NumberError, decimal_mark_of
from lorasp_gui import formats
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import field_label
from lorasp_gui.editors.grid.columns import Column
from lorasp_gui.editors.grid.exchange import OWN_FORMAT, Block
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.view import GridView


def copied(grid: GridModel, positions: Sequence[int], numbers: Sequence[int], *, headings: bool = False) -> QMimeData:
    """Return the cells for the clipboard.

    Blanks stay blank, so that pasting back does not turn defaults into entries.
    """
    fields = [grid.columns[number].field for number in numbers]
    stored = [[grid.value(position, number) for number in numbers] for position in positions]
    rows = [[values.in_shown_unit(field, value) for field, value in zip(fields, row, strict=True)] for row in stored]
    data, mark = QMimeData(), values.decimal_mark()
    if headings:
        rows.insert(0, [_heading(grid, grid.columns[number]) for number in numbers])
    else:
        data.setData(OWN_FORMAT, json.dumps([[field.unit for field in fields], stored], default=str).encode())
    data.setText(clipboard_text(rows, mark))
    data.setHtml(clipboard_html(rows, mark))
    return data


def _heading(grid: GridModel, column: Column) -> str:
    return f"{column.group} {field_label(column.field, grid.content.settings.currency)}".strip()


@dataclass(slots=True)
class Paste:
    """A block read into cells."""

    entries: dict[int, dict[int, Any]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    ambiguous: str = ""  # A number that can be read in two ways.


def read_block(view: GridView, block: Block, decimal: str | None = None) -> Paste:
    """Lay the block on the highlighted cells, repeated if it fits a whole number of times. Raises InputError.

    If its first line holds column headings, the cells go to those columns instead; and if the id is among them, each
    line goes to the row with its id.
    """
    grid, texts = view.grid, block.texts
    numbers, width = view.selected_columns() or [0], max(map(len, texts))
    headed = None if block.stored or len(texts) < 2 else _headed_columns(grid, texts[0])
    repeats = len(numbers) % width == 0 and len(numbers) < len(grid.columns)
    targets = headed or (numbers if repeats else range(numbers[0], numbers[0] + width))
    if max(targets) >= len(grid.columns) or width > len(targets):
        raise refusal(
            f"The block is {formats.count(width, 'column')} wide, and does not fit here.",
            "Start further to the left, or copy fewer columns.",
        )
    if headed and 0 in headed and has_ids(grid.table):
        placed = _placed_by_id(grid, texts, headed.index(0))
    else:
        placed = _placed_in_order(view, range(bool(headed), len(texts)))
    if not grid.owns_rows and max(placed) >= len(grid.shown):
        raise refusal("The block has rows that this table does not.", "Start higher up, or add those rows first.")

    paste = _read_cells(grid, block, placed, targets, decimal)
    is_one_cell = (len(texts), width) == (1, 1)
    if not headed and (len(view.ranges()) > 1 or (is_one_cell and len(placed) > 1)):
        _keep_within(paste, view.selected_cells(), is_one_cell=is_one_cell)
    if not any(grid.columns[number].name in ("parent", "mode") for number in targets):  # Those may open a cell.
        _leave_closed(grid, paste, placed)
    return paste


def _leave_closed(grid: GridModel, paste: Paste, placed: Mapping[int, int]) -> None:
    for position, cells in paste.entries.items():
        for number in list(cells):
            if (reason := grid.closed_at(position, number)) and cells.pop(number) is not None:
                paste.faults.append(f"Line {placed[position] + 1}, {grid.columns[number].field.label}: {reason}")


def _read_cells(
    grid: GridModel, block: Block, placed: Mapping[int, int], targets: Sequence[int], decimal: str | None
) -> Paste:
    texts, width = block.texts, max(map(len, block.texts))
    columns = [grid.columns[number] for number in targets]
    if block.stored:
        decimal = values.decimal_mark()
    decimal = decimal or decimal_mark_of(
        text
        for line in set(placed.values())
        for text, column in zip(texts[line], columns, strict=False)
        if column.field.is_numeric
    )
    paste = Paste()
    for position, line in placed.items():
        cells = paste.entries[position] = {}
        for offset, (number, column) in enumerate(zip(targets, columns, strict=True)):
            if (place := offset % width) >= len(texts[line]) or not column.is_editable:
                continue
            try:
                if (exact := block.exact(line, place, column.field)) is not None:
                    cells[number] = exact
                elif column.field.is_numeric and (line, place) in block.unrounded:
                    cells[number] = column.parsed(block.unrounded[line, place], ".")
                else:
                    cells[number] = column.parsed(texts[line][place], decimal)
            except AmbiguousNumberError:
                paste.ambiguous = paste.ambiguous or texts[line][place]
            except NumberError as error:
                paste.faults.append(f"Line {line + 1}, {column.field.label}: {error.message}")
    return paste


def _keep_within(paste: Paste, highlighted: Mapping[int, Sequence[int]], *, is_one_cell: bool) -> None:
    """Drop the entries outside a selection of several pieces, which has no corner from which a block could run on."""
    within = {
        position: {number: value for number, value in cells.items() if number in highlighted.get(position, ())}
        for position, cells in paste.entries.items()
    }
    if within != paste.entries and not is_one_cell:
        raise refusal("The block does not fit the selected pieces.", "Select the one cell where it should start.")
    paste.entries = within


def _placed_in_order(view: GridView, lines: range) -> dict[int, int]:
    """Return the line for each position. A block without headings is repeated if it fits a whole number of times."""
    positions = view.selected_positions()
    if not positions or len(positions) % len(lines) or lines.start:
        top = positions[0] if positions else len(view.grid.shown)
        positions = list(islice(chain([top], filter(view.passes, count(top + 1))), len(lines)))
    return {position: lines[offset % len(lines)] for offset, position in enumerate(positions)}


def _placed_by_id(grid: GridModel, texts: list[list[str]], place: int) -> dict[int, int]:
    """Return the line for each position: a known id updates its row, which is brought on screen, and any other adds
    one.
    """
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
    """Return the column of each heading, or None if this is a line of data.

    Raises InputError if only some are known.
    """
    known: dict[str, int] = {}
    for number, column in enumerate(dict.fromkeys((*grid.columns, *grid.all_columns))):
        heading, field = _heading(grid, column), column.field
        for name in (heading, f"{column.group} {field.label}".strip()):
            known.setdefault(name.casefold(), number)
            known.setdefault(name.replace(field.label, field.former_label or field.label).casefold(), number)
    numbers = [known.get(text.strip().casefold(), -1) for text in line]
    if min(numbers) >= 0 and len(set(numbers)) == len(numbers):
        if max(numbers) >= len(grid.columns):
            raise refusal(f"The column '{line[numbers.index(max(numbers))]:.40}' is hidden.", "Show it first.")
        return numbers
    if -1 in numbers and len(set(numbers) - {-1}) >= 2:
        raise refusal(
            f"The first line holds headings, but '{line[numbers.index(-1)]:.40}' is none of this table's.",
            "Use the headings and units shown here, or bring the sheet in with File > Import.",
        )
    return None
