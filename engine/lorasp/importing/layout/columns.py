"""One column of a source table: its header, what that is taken to mean, and its cells."""

from __future__ import annotations

import itertools
import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lorasp.case.problems import refusal
from lorasp.files import units
from lorasp.files.grids.dates import is_date
from lorasp.files.grids.sheet import Cell, Fault, Sheet, column_letters, text_of
from lorasp.files.grids.values import amount_of
from lorasp.files.numbers import NumberError, blanks_among, decimal_mark_of, is_blank
from lorasp.importing.layout.headers import KEYWORD_RANK, WEAK_RANK, Guess
from lorasp.importing.layout.spellings import YES

SAMPLE = 500  # So many rows are enough to show what a column holds.
_GLANCE = 50  # So many rows show whether it holds numbers or dates.
_PLAIN_NUMBER = re.compile(r"\d{1,15}(\.\d\d?)?", re.ASCII)
CODE = re.compile(r"([A-Za-z]+)-?\d+")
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
        return labels_of(self.cells)

    @cached_property
    def filled(self) -> list[str]:
        return list(filter(None, self.labels))

    @cached_property
    def sample(self) -> list[str]:
        """The first labels that are filled in."""
        return list(filter(None, labels_of(self.cells[:SAMPLE]))) or self.filled[:SAMPLE]

    @cached_property
    def numbers(self) -> list[float | None]:
        """The first rows as numbers, good enough to compare columns by."""
        cells = self.cells[:SAMPLE]
        if not any(map(str.isdigit, "".join(self.sample))):
            return [None] * len(cells)
        mark = decimal_mark_of({cell for cell in cells if type(cell) is str})
        return [number_of(cell, mark or ("," if self.sheet.separator == ";" else ".")) for cell in cells]

    @cached_property
    def is_numeric(self) -> bool:
        return mostly(_is_amount, self.sample[:_GLANCE])

    @cached_property
    def is_dated(self) -> bool:
        return mostly(is_date, self.sample[:_GLANCE])

    @cached_property
    def is_numbering(self) -> bool:
        """Whether the cells only count the rows: 1, 2, 3 or 10, 20, 30. A last cell may be of a totals row."""
        if not any(map(str.isdecimal, self.sample)):
            return False
        labels = self.filled[:-1] if len(self.filled) > 3 else self.filled
        numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 8]
        steps = (after - before for before, after in itertools.pairwise(numbers))
        are_whole = len(numbers) >= 0.9 * len(labels)
        return bool(numbers) and are_whole and numbers[0] <= 10 and all(0 < step <= 10 for step in steps)

    @property
    def is_flag(self) -> bool:
        return bool(self.sample) and {label.lower() for label in self.sample} <= {*YES, "n", "no", "false", "0"}

    @property
    def repeats(self) -> bool:
        return len(set(self.filled)) < len(self.filled)

    def differs(self, rows: Iterable[int]) -> bool:
        return len({self.labels[row] for row in rows}) > 1

    def only(self, kept: Sequence[int]) -> Column:
        return replace(self, cells=[self.cells[row] for row in kept], rows=[self.rows[row] for row in kept])

    def merged_runs(self) -> list[range]:
        """Return the rows of each cell that is merged downwards."""
        ends = ((top, bottom) for top, left, bottom, _ in self.sheet.merged if left == self.index and top < bottom)
        runs = (range(bisect_left(self.rows, top), bisect_right(self.rows, bottom)) for top, bottom in ends)
        return [run for run in runs if len(run) > 1]

    def unmerged(self) -> Column:
        """Return the column with each cell that is merged downwards repeated in all its rows."""
        cells = list(self.cells)
        for top, left, bottom, _ in self.sheet.merged:
            if left == self.index and top < bottom and self.rows and top >= self.rows[0]:
                for row in range(bisect_left(self.rows, top), bisect_right(self.rows, bottom)):
                    cells[row] = self.sheet.cell(top, left)
        return replace(self, cells=cells)

    def is_called(self, wanted: str) -> bool:
        """Tell whether this is the column's header, in any letter case and with or without the unit."""
        bare = re.sub(r"\(.*?\)|\[.*?\]", "", self.header)
        return bool(words := units.words_of(wanted)) and words in (units.words_of(self.header), units.words_of(bare))


class Roles(dict[str, list[Column]]):
    """The columns that have each role. An empty list says that the user gave the role to no column."""

    def of(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.get(role, ())]

    def first(self, *roles: str) -> Column | None:
        return next(iter(self.of(*roles)), None)

    def has(self, *roles: str) -> bool:
        """Tell whether any of these roles is settled, with a column or by the user's word that it has none."""
        return not self.keys().isdisjoint(roles)

    def assigned(self) -> Roles:
        """Return only the roles that have a column."""
        return Roles({role: chosen for role, chosen in self.items() if chosen})

    def by_header(self) -> dict[str, str]:
        return {column.header: role for role, chosen in self.items() for column in chosen}


def label_of(cell: Cell) -> str:
    if cell is None or isinstance(cell, Fault):
        return ""
    text = cell if type(cell) is str else text_of(cell)
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text)).replace("\xa0", " ")
    return "" if is_blank(text) else text.strip()


def labels_of(cells: Sequence[Cell]) -> list[str]:
    """Return `label_of` each cell, in less time."""
    labels = [cell.strip() if type(cell) is str and cell.isascii() else label_of(cell) for cell in cells]
    blanks = blanks_among(labels)
    return ["" if label in blanks else label for label in labels] if blanks else labels


def called(columns: Sequence[Column], header: str) -> Column | None:
    """Return the column that the user means by a header or a letter."""
    found = itertools.chain(
        (column for column in columns if column.header == header.strip()),
        (column for column in columns if column.header.casefold() == header.strip().casefold()),
        (column for column in columns if column.is_called(header)),
        (column for column in columns if column_letters(column.index) == header.strip().upper()),
    )
    return next(found, None)


def named_column(columns: Sequence[Column], header: str, purpose: str) -> Column:
    if column := called(columns, header):
        return column
    listed = ", ".join(f"'{column.header}'" for column in columns[:60])
    source = columns[0].sheet.name if columns else ""
    raise refusal(f"There is no column '{header}' {purpose}.", f"Choose from {listed}.", source=source)


def key_of(label: str) -> str:
    """Return the label as a key, so that 2 and 2.0 are one id."""
    return label.partition(".")[0] if label.endswith("0") and re.fullmatch(r"\d+\.0+", label) else label


def folded_key(label: str) -> str:
    return key_of(label).casefold()


def loose_key(label: str) -> str:
    """Return a key for a second try, without the letter case and leading zeros that get lost between programs."""
    return label.casefold().lstrip("0")


def filled_down(labels: Iterable[str]) -> list[str]:
    last = ""
    return [last := label or last for label in labels]


def unused(columns: Iterable[Column], roles: Roles) -> list[Column]:
    used = {column for chosen in roles.values() for column in chosen}
    return [column for column in columns if column not in used]


def guessed_as(columns: Iterable[Column], *roles: str | None) -> list[Column]:
    """Return the columns whose header suggests one of these roles. None stands for a header that is not known."""
    return [column for column in columns if column.role in roles]


def blocks_of(column: Column) -> list[str]:
    """Return the label of each block of rows that have the same one, taking a blank to mean "as above"."""
    return [label for label, _ in itertools.groupby(filled_down(column.labels[:SAMPLE]))]


def repeats_in_next_row(labels: Iterable[str]) -> bool:
    """Tell whether a label stands on two rows running, which shows that a blank does not mean "as above"."""
    return any(label and label == before for before, label in itertools.pairwise(labels))


def count_known(labels: Iterable[str], known: Collection[str]) -> int:
    """Count the different labels that are among the `known` loose keys."""
    return len({key for label in set(labels) if (key := loose_key(key_of(label))) in known})


def mostly(holds: Callable[[str], object], labels: Sequence[str]) -> bool:
    """Tell whether the test holds for more than half of the labels, looking no further than is needed."""
    half = len(labels) // 2 + 1
    count = sum(map(bool, map(holds, labels[:half])))
    is_open = count < half <= count + len(labels) - half
    return count + sum(map(bool, map(holds, labels[half:] if is_open else ()))) >= half


def _is_amount(label: str) -> bool:
    """Tell whether a label is a number, perhaps with a unit. A code such as "WH1" only looks like one."""
    code = CODE.fullmatch(label)
    return (not code or bool(units.money_unit(code[1]))) and number_of(label, ".") is not None


def number_of(cell: Cell, decimal: str) -> float | None:
    if type(cell) is str and _PLAIN_NUMBER.fullmatch(cell):  # This only saves time.
        return float(cell)
    try:
        return amount.value if (amount := amount_of(cell, decimal)) else None
    except NumberError:
        return None
