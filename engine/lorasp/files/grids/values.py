"""What cells and rows mean, in our own workbook and in other people's files alike."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence

from lorasp.files import units
from lorasp.files.grids.sheet import Cell, Fault, Formatted, is_empty, text_of
from lorasp.files.numbers import Amount, NumberError, is_blank, parse_amount

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_TOTAL = "(?:sub|grand|sous|eind|zwischen)? ?(?:totals?|totaal|totalen|totaux|sum|summe|som|gesamt(?:summe)?)"
_TOTAL_ALONE = re.compile(f"{_TOTAL}(?: (?:costs?|price|general|ht|ttc|qty|quantity|parts|items|system|bom))*")
_TOTAL_OF = re.compile(f"{_TOTAL} .*|.* {_TOTAL}")
_OTHER_UNITS = units.PIECES | {"kg", "mm", "text"}


def amount_of(cell: Cell, decimal: str | None) -> Amount | None:
    """A cell's number and unit, or None for a blank. 20% is 20 with the unit "%". Raises NumberError."""
    if type(cell) in (int, float):
        return Amount(cell, "")
    if type(cell) is str:
        if is_blank(cell):
            return None
        if ":" in cell and (clock := _CLOCK.fullmatch(cell.strip())):
            return Amount(units.tidy(int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600), "hours")
        return parse_amount(cell.strip(), decimal)
    if isinstance(cell, Formatted):
        return Amount(units.tidy(100 * cell.value) if cell.unit == "%" else cell.value, cell.unit)
    if isinstance(cell, datetime.timedelta):
        return Amount(units.tidy(cell.total_seconds() / 3600), "hours")
    if isinstance(cell, Fault):
        raise NumberError(cell.message, cell.remedy)
    if cell is None:
        return None
    what = "a date" if isinstance(cell, datetime.datetime) else "a flag"
    raise NumberError(f"{text_of(cell)} is {what}, not a number.", "Format the cell as a number and enter it again.")


def is_unit(cell: Cell) -> bool:
    """Whether the cell could stand in a row of units under the header."""
    if type(cell) is not str or not cell.strip():
        return False
    bare = cell.strip().strip("[]()").strip().lower()
    if bare in ("-", "%", "#", "") or bare in _OTHER_UNITS or (cell.strip()[0] in "[(" and not bare[0].isdigit()):
        return True
    money = units.money_unit(bare.partition("/")[0])
    return bool(
        units.time_unit(bare) or (money and money[0]) or (units.rate_unit(bare) and not re.match(r"1 ?\w", bare))
    )


def is_total(cells: Sequence[Cell], *, loosely: bool = False) -> bool:
    """Whether the only words in a row are "Total" or the like. With `loosely`, "Total antenna" counts too."""
    line = " ".join([cell for cell in cells if type(cell) is str]).lower()
    if not ("tota" in line or "sum" in line or "som" in line or "gesamt" in line):  # This only saves time.
        return False
    texts = [cell for cell in cells if type(cell) is str and not is_empty(cell) and not _is_figure(cell)]
    if len(texts) != 1:
        return False
    words = " ".join(units.words_of(texts[0]))
    return bool(_TOTAL_ALONE.fullmatch(words) or (loosely and _TOTAL_OF.fullmatch(words)))


def _is_figure(text: str) -> bool:
    return is_blank(text) or not any(map(str.isalpha, re.sub("EUR|USD|GBP|CHF", "", text)))
