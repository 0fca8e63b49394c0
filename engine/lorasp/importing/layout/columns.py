"""One column of a source table: its header, what that is taken to mean, and its cells."""

from __future__ import annotations

import contextlib
import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from lorasp.files import units
from lorasp.files.grids.sheet import Cell, Fault, Sheet, column_letters, text_of
from lorasp.files.grids.values import amount_of
from lorasp.files.numbers import NumberError, decimal_mark_of, is_blank
from lorasp.importing.layout.headers import KEYWORD_RANK, WEAK_RANK, Guess

SAMPLE = 500  # So many rows show what a column is.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff]")


@dataclass(eq=False)
class Column:
    header: str  # Differs from all others of the table.
    guess: Guess | None  # From the header; the other columns and the cells may correct it.
    cells: list[Cell]  # One for each of the table's rows.
    sheet: Sheet
    index: int
    rows: list[int]  # The sheet's row of each cell.
    title: str = ""  # The header as it stands in the file; "" if there is none.

    def place(self, row: int) -> str:
        return self.sheet.place(self.rows[row], self.index)

    @property
    def name(self) -> str:
        return f"{self.sheet.name}, column {column_letters(self.index)}"

    @property
    def role(self) -> str | None:
        return self.guess.role if self.guess else None

    @property
    def rank(self) -> int:
        return self.guess.rank if self.guess else KEYWORD_RANK

    @property
    def unit(self) -> str:
        return self.guess.unit if self.guess else ""

    @property
    def doubt(self) -> str:
        """The words of the header that the guess does not account for."""
        return self.guess.rest if self.guess else ""

    @property
    def is_weak(self) -> bool:
        return WEAK_RANK <= self.rank < KEYWORD_RANK

    @property
    def words(self) -> tuple[str, ...]:
        return units.words_of(self.title)

    def says(self, words: Collection[str]) -> bool:
        return any(word in words for word in self.words)

    @cached_property
    def labels(self) -> list[str]:
        """The cells as trimmed text; "" for a blank, "N/A" and the like."""
        return [label_of(cell) for cell in self.cells]

    @cached_property
    def filled(self) -> list[str]:
        return [label for label in self.labels if label]

    @cached_property
    def sample(self) -> list[str]:
        """The first labels that are filled in."""
        return [label for cell in self.cells[:SAMPLE] if (label := label_of(cell))] or self.filled[:SAMPLE]

    @cached_property
    def numbers(self) -> list[float | None]:
        """The first rows as numbers, good enough to compare columns by."""
        cells = self.cells[:SAMPLE]
        mark = decimal_mark_of(cell for cell in cells if type(cell) is str)
        return [_number(cell, mark or ("," if self.sheet.separator == ";" else ".")) for cell in cells]

    @property
    def is_numeric(self) -> bool:
        numbers = [_number(label, ".") for label in self.sample[:50]]
        return 2 * numbers.count(None) < len(numbers)

    def only(self, kept: Sequence[int]) -> Column:
        return replace(self, cells=[self.cells[row] for row in kept], rows=[self.rows[row] for row in kept])

    def merged_runs(self) -> list[range]:
        """The rows of each cell that is merged downwards."""
        ends = ((top, bottom) for top, left, bottom, _ in self.sheet.merged if left == self.index and top < bottom)
        runs = (range(bisect_left(self.rows, top), bisect_right(self.rows, bottom)) for top, bottom in ends)
        return [run for run in runs if len(run) > 1]

    def unmerged(self) -> Column:
        """With a cell that is merged downwards in all its rows."""
        cells = list(self.cells)
        for top, left, bottom, _ in self.sheet.merged:
            if left == self.index and top < bottom and self.rows and top >= self.rows[0]:
                for row in range(bisect_left(self.rows, top), bisect_right(self.rows, bottom)):
                    cells[row] = self.sheet.cell(top, left)
        return replace(self, cells=cells)

    def is_called(self, wanted: str) -> bool:
        """By its header in any letter case, with or without the unit."""
        bare = re.sub(r"\(.*?\)|\[.*?\]", "", self.header)
        return bool(words := units.words_of(wanted)) and words in (units.words_of(self.header), units.words_of(bare))


Roles: TypeAlias = dict[str, list[Column]]


def label_of(cell: Cell) -> str:
    if cell is None or isinstance(cell, Fault):
        return ""
    text = cell if type(cell) is str else text_of(cell)
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text)).replace("\xa0", " ")
    return "" if is_blank(text) else text.strip()


def filled_down(labels: Iterable[str]) -> list[str]:
    last = ""
    return [last := label or last for label in labels]


def unused(columns: Iterable[Column], roles: Roles) -> list[Column]:
    used = {column for chosen in roles.values() for column in chosen}
    return [column for column in columns if column not in used]


def quoted(texts: Iterable[str], most: int = 6) -> str:
    """Such as "'A', 'B' and 3 more"."""
    shown = [f"'{text:.40}'" for text in texts]
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def _number(cell: Cell, decimal: str) -> float | None:
    with contextlib.suppress(NumberError):
        if amount := amount_of(cell, decimal):
            return amount.value
    return None
