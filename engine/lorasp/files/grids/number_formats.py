"""What an Excel number format tells about a number."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from functools import lru_cache

from lorasp.files import units
from lorasp.files.grids.dates import DAY_ZERO
from lorasp.files.grids.sheet import Cell, Formatted, error_cell

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$€£¥])')


@lru_cache(maxsize=1024)
def reader_for(code: str, from_1904: bool = False) -> Callable[[float], Cell] | None:
    """The function that turns a number in this format into a cell, or None if the format adds no meaning."""
    section = code.split(";")[0]
    bare = _LITERAL.sub("", section).lower().replace("general", "").replace("standard", "")
    literal = "".join("".join(parts) for parts in _LITERAL.findall(section)).strip(" ()-")
    if re.search(r"\[(h+|m+|s+)\]", section.lower()) or (re.search("[hs]", bare) and not re.search("[dy]", bare)):
        return duration
    if re.search("[dmy]", bare):
        return lambda days: _moment(days, from_1904)
    if "%" in bare:
        return lambda value: Formatted(value, "%")
    if re.fullmatch("00+", bare) and not literal:
        return lambda value: Formatted(value, digits=len(bare)) if 0 <= value == int(value) else value
    money = units.price_unit(literal)
    # A format that ends in commas shows thousands, so its "k€" is not the unit of the stored value.
    if not bare.strip().endswith(",") and (units.time_unit(literal) or literal == "%" or (money and money[0])):
        if literal == "%":
            return lambda value: Formatted(units.tidy(value / 100), "%")
        return lambda value: Formatted(value, literal)
    return None


def duration(days: float) -> Cell:
    try:
        return datetime.timedelta(days=days)
    except OverflowError:
        return error_cell("#NUM!")


def _moment(days: float, from_1904: bool) -> Cell:
    start = datetime.datetime(1904, 1, 1) if from_1904 else DAY_ZERO
    try:
        return start + datetime.timedelta(seconds=round(days * 86400))
    except OverflowError:
        return error_cell("#NUM!")
