"""The table on a sheet: where its header is, and its columns."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from lorasp.case.problems import refusal
from lorasp.files import units
from lorasp.files.grids.sheet import MOST_CELLS, Cell, Sheet, column_letters, is_empty, is_number, text_of, too_large
from lorasp.files.grids.values import is_unit
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.layout.columns import Column, Roles, label_of
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess, guess_role, is_other_figure
from lorasp.importing.layout.period_headers import period_header
from lorasp.importing.roles import FIGURES, IDENTITY, PERIOD, RESOURCE_FIELDS, TREE_ROLES, VAGUE

SEARCHED_ROWS = 60
_PLACING = (*IDENTITY, *TREE_ROLES, VAGUE)
_FIGURE = re.compile(r"[\d.,:/ -]*|[A-Z]{1,3}-?\d{3,}")  # No header; passing it over only saves time.
_NUMBER = re.compile(r"[\d.,\s]*\d\s*")
_LEVEL_HEADER = re.compile(r"(?:level|lvl|lev|l|indenture|ind|niveau|stufe|ebene|tier) ?(\d\d?)(?: name)?")


@dataclass(frozen=True)
class SourceTable:
    sheet: Sheet
    header_rows: range
    rows: list[int]  # The sheet's rows under the header that are not empty.
    columns: list[Column]


@dataclass(frozen=True)
class Layout:
    """A table with the role of each column, and all else that the second half of an import needs."""

    table: SourceTable
    columns: list[Column]  # The table's, and then those joined from other sheets.
    roles: Roles
    choices: Choices
    findings: Findings
    resource_lists: list[Layout] = field(default_factory=list)  # On other sheets.
    is_stock_list: bool = False
    is_history: bool = False
    periods: list[Column] = field(default_factory=list)  # Those that a list of parts leaves for its history.

    @property
    def lists_resources(self) -> bool:
        """Whether the table lists resources rather than parts."""
        names = self.roles["resource"][0].filled if "resource" in self.roles else []
        has_figures = not self.roles.keys().isdisjoint(RESOURCE_FIELDS)
        is_own = self.roles.keys() <= {"resource", *RESOURCE_FIELDS, "id", "name", "note"}
        return has_figures and is_own and 0 < len(names) == len(set(names))


def level_number(header: str) -> int | None:
    """Return the level that a header names, such as 2 for "Level 2" or "L2"."""
    match = _LEVEL_HEADER.fullmatch(" ".join(units.words_of(header)))
    return int(match[1]) if match else None


def header_score(cells: Sequence[Cell], wanted: Collection[str] = ()) -> int:
    """Count the different things that the row's cells would mean as headers."""
    meanings: set[object] = set()
    for cell in cells[:300]:
        if type(cell) is str and len(cell) < 120 and (wanted or not _FIGURE.fullmatch(cell)):
            if cell.strip().casefold() in wanted or level_number(cell) is not None:
                meanings.add(cell)
            elif guess := guess_role(cell):
                meanings.add(cell.casefold() if guess.role == VAGUE else guess.role)
    return len(meanings)


def table_on(
    sheet: Sheet, header_row: int | None, wanted: Collection[str], most_rows: int | None = None
) -> SourceTable:
    """Find the table on a sheet.

    `header_row` counts from 1, with 0 for none. `wanted` are headers that the user named, in lower case.
    """
    if header_row is not None and not 0 <= header_row <= len(sheet.rows):
        raise refusal(f"There is no row {header_row}.", "Choose the row that holds the headers.", source=sheet.name)
    header, periods = _header_rows(sheet, _header_row(sheet, wanted) if header_row is None else header_row - 1)
    below = range(header.stop, len(sheet.rows))[:most_rows]
    rows = [row for row in below if not all(map(is_empty, sheet.rows[row]))]
    width = max((len(sheet.rows[row]) for row in (*header, *rows)), default=0)
    if width * len(rows) > MOST_CELLS:
        raise too_large(sheet.name)
    by_column = list(itertools.zip_longest(*(sheet.rows[row] for row in rows)))
    layers = [_spread(sheet, row, width, row < header[-1]) for row in header]
    columns: list[Column] = []
    taken: set[str] = set()
    for index in range(width):
        cells = list(by_column[index]) if index < len(by_column) else [None] * len(rows)
        texts = [layer[index] for layer in layers]
        title, guess = (periods[index], Guess(PERIOD, 0)) if index in periods else _meaning(texts)
        if title or not all(map(is_empty, cells)):
            name = unique(title or f"Column {column_letters(index)}", taken)
            columns.append(Column(name, guess, cells, sheet, index, rows, title))
    return SourceTable(sheet, header, rows, columns)


def unique(name: str, taken: set[str]) -> str:
    """Return the name, with a number if it is taken already in some letter case, and add it to `taken`."""
    result, number = name, 1
    while result.casefold() in taken:
        number += 1
        result = f"{name} ({number})"
    taken.add(result.casefold())
    return result


def _header_rows(sheet: Sheet, main: int) -> tuple[range, dict[int, str]]:
    """Return all rows of the header around its `main` row, and the title of each column that is a period."""
    top = main - 1 if main > 0 and _is_group_row(sheet, main - 1) else main
    bottom = main + 1 if main >= 0 and _is_subheader(sheet, main + 1) else main
    named, periods = period_header(sheet, main)
    return range(max(0, min(top, named)), max(bottom, named) + 1), periods


def _header_row(sheet: Sheet, wanted: Collection[str]) -> int:
    used = [row for row, cells in enumerate(sheet.rows[:5000]) if not all(map(is_empty, cells))][:SEARCHED_ROWS]
    widths = {row: sum(not is_empty(cell) for cell in sheet.rows[row]) for row in used}
    scores = {row: header_score(sheet.rows[row], wanted) for row in used}
    wide = [row for row in used if 3 * widths[row] > max(widths.values()) or scores[row] > 1]
    # One known word in a row with figures, or in a title, makes no header.
    likely = [row for row in wide if scores[row] > 1 or (scores[row] and not _figures_in(sheet.rows[row]))]
    if max(scores.values(), default=0) > 1:
        return max(likely, key=lambda row: (scores[row] - _figures_in(sheet.rows[row]) / 4, -row))
    first = next((row for row in wide if scores[row] or 2 * widths[row] > max(widths.values())), -1)
    has_no_header = first == min(used, default=None) and not scores[first] and _is_item(sheet.rows[first])
    return -1 if has_no_header else first


def _is_item(cells: Sequence[Cell]) -> bool:
    """Tell whether the row starts with a code and goes on with a figure, as no header does."""
    return any(map(str.isdigit, text_of(cells[0]))) and bool(_figures_in(cells[1:]))


def _figures_in(cells: Sequence[Cell]) -> int:
    return sum(is_number(cell) or (type(cell) is str and bool(_NUMBER.fullmatch(cell[:40]))) for cell in cells)


def _is_group_row(sheet: Sheet, row: int) -> bool:
    """Tell whether this row holds the upper halves of the headers under it."""
    above = {at: text_of(cell) for at, cell in enumerate(sheet.rows[row]) if not is_empty(cell)}
    if len(above) < 2 or _figures_in(sheet.rows[row]) or any(text.strip().endswith(":") for text in above.values()):
        return False
    pairs = ((text, sheet.cell(row + 1, at)) for at, text in above.items())
    return any(guess_role(text) if is_empty(under) else _joint_guess(text, text_of(under)) for text, under in pairs)


def _joint_guess(upper: str, lower: str) -> Guess | None:
    guess = guess_role(f"{upper} {lower}")
    is_whole = guess is not None and guess.rank < KEYWORD_RANK
    return guess if is_whole or guess_role(upper) else None


def _is_subheader(sheet: Sheet, row: int) -> bool:
    """Tell whether this row holds units, or the lower halves of the headers above it."""
    cells = {at: cell for at, cell in enumerate(sheet.rows[row] if row < len(sheet.rows) else ()) if not is_empty(cell)}
    above = _spread(sheet, row - 1, max(map(len, sheet.rows[row - 1 : row + 1])), True)
    guesses = {at: guess_role(above[at]) for at in cells}
    if not cells or any(top < row <= bottom and top == row - 1 for top, _, bottom, _ in sheet.merged):
        return bool(cells)
    if _figures_in(sheet.rows[row]):
        numbers = [text_of(cell) for cell in cells.values()]
        under_level = all(guess and guess.role == "level" for guess in guesses.values())
        return under_level and len(numbers) > 1 and all(map(str.isdecimal, numbers))
    if _holds_units(cells, above):
        return True
    known = sum(bool(_joint_guess(above[at], text_of(cell)) or guess_role(text_of(cell))) for at, cell in cells.items())
    return known > max(1, len(cells) / 2) and len({above[at] for at in cells}) < len(cells)


def _holds_units(cells: dict[int, Cell], above: list[str]) -> bool:
    """Tell whether the cells are units for the headers `above`. A row of units has nothing under an item's name."""
    roles = [guess.role if (guess := guess_role(text)) else None for text in above]
    placing = (text_of(cell) for at, cell in cells.items() if roles[at] in _PLACING)
    if any(label_of(text).strip("[]()-# ") and text.strip().lower() not in ("text", "[text]") for text in placing):
        return False
    in_figures = [cell for at, cell in cells.items() if roles[at] in FIGURES]
    mostly_units = 2 * sum(map(is_unit, cells.values())) > len(cells) or any(map(is_unit, in_figures))
    is_telling = bool(in_figures) or len(cells) > 2 or not set(roles).isdisjoint(_PLACING)
    return mostly_units and is_telling and any(map(label_of, cells.values()))


def _spread(sheet: Sheet, row: int, width: int, is_upper: bool) -> list[str]:
    """Return the row's texts, with a merged cell in all its columns. An upper header also runs on over blanks."""
    texts = [" ".join(text_of(sheet.cell(row, at)).split()) for at in range(width)]
    merged = [(left, min(right, width - 1)) for top, left, _, right in sheet.merged if top == row and 0 <= left < width]
    for left, right in merged:
        texts[left : right + 1] = [texts[left]] * (right + 1 - left)
    if is_upper and not merged:
        for at in range(1, width):
            if not texts[at] and not is_empty(sheet.cell(row + 1, at)) and not is_empty(sheet.cell(row + 1, at - 1)):
                texts[at] = texts[at - 1]
    return texts


def _meaning(layers: list[str]) -> tuple[str, Guess | None]:
    """Return a column's header from the rows that make it up, and what that header means."""
    texts = list(dict.fromkeys(text for text in layers if text))
    if len(texts) > 1 and (is_unit(texts[-1]) or (units.rate_unit(texts[-1]) and guess_role(texts[-2]))):
        unit = texts.pop().strip("[]() ")
        if (guess := guess_role(texts[-1])) is None or guess.role in FIGURES:
            texts[-1] += f" ({unit})" if unit.strip("-") and unit not in texts[-1].strip(")]").split("(")[1:] else ""
    if len(texts) > 1 and (_joint_guess(*texts[-2:]) or level_number(" ".join(texts[-2:])) is not None):
        texts[-1] = " ".join(texts[-2:])
    title = texts[-1] if texts else ""
    guess = guess_role(title)
    if guess and len(texts) > 1 and title == layers[-1] and is_other_figure(guess.role, units.words_of(texts[-2])):
        return " ".join(texts[-2:]), None  # Such as "Quantity" under "Order".
    return title, guess
