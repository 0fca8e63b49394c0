"""A value to a cell and back.

What a cell cannot hold as it is, such as a list or an id that ends in a space, is written as "json:" and its JSON.
What is too long for a cell goes to the hidden sheet, and the cell starts with "long:" and its number there.
"""

from __future__ import annotations

import json
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from lorasp.case.field_checks import has_kind
from lorasp.case.fields import SHARE, Field, Kind
from lorasp.files import json_text, units
from lorasp.files.field_text import fitted, parse_field
from lorasp.files.grids.sheet import Cell, Fault, Formatted, is_empty, plain_value, text_of
from lorasp.files.grids.values import amount_of
from lorasp.files.numbers import NumberError

LONGEST_TEXT = 16_000  # Excel takes 32,767 UTF-16 units, and a character can need two.
# A cell cannot hold half a surrogate pair, or what Excel takes for two overlapping escapes, as in _x0041_x0042_.
UNWRITABLE = re.compile("[\ud800-\udfff]|_(?=x[0-9A-Fa-f]{4}(?:_x|[\x00-\x1f\ufffe\uffff]))")
_MARKED = re.compile(r"json:(.+)|long:(\d{1,9}) .*", re.DOTALL)
_PROSE = ("note", "reason")


def to_cell(value: Any, field: Field | None, long: list[Any]) -> Any:
    """What to write for a value of a field, or of one of the user's columns. An overlong value is added to `long`."""
    if hasattr(value, "item"):  # It is one of NumPy's numbers.
        value = value.item()
    if value is None or (field and value == ""):
        return None
    if type(value) is str:
        is_plain = not (_MARKED.fullmatch(value) or UNWRITABLE.search(value))
        fits = is_plain and value.strip() and _text(value, field) == value
    else:
        fits = type(value) is bool or (
            type(value) in (int, float) and abs(value) < (1e15 if type(value) is int else math.inf)
        )
    cell = value if fits else marked(value)
    if type(cell) is str and len(cell) > LONGEST_TEXT:
        long.append(value)
        return f"long:{len(long) - 1} {cell[:200]}…"
    return cell


def marked(value: Any) -> str:
    """The value as "json:" and its JSON."""
    return f"json:{escaped(json.dumps(value, ensure_ascii=False, default=str))}"


def escaped(json_code: str) -> str:
    """The same JSON, with escapes for the characters that a cell cannot hold."""
    return UNWRITABLE.sub(lambda sign: f"\\u{ord(sign[0]):04x}", json_code)


def own_value(cell: Cell, long: Sequence[Any]) -> Any:
    """The value of a cell in one of the user's own columns, or None for a blank."""
    if type(cell) is str and (match := _MARKED.fullmatch(cell)):
        try:
            return long[int(match[2])] if match[2] else json_text.parse(match[1], "")
        except (ValueError, IndexError):
            return cell
    return None if is_empty(cell) else plain_value(cell)


def field_value(cell: Cell, field: Field, unit: str, decimal: str | None, long: Sequence[Any]) -> Any:
    """The value of a field's cell, or None for a blank. `unit` is that of the header. Raises NumberError."""
    if isinstance(cell, Fault):
        raise NumberError(cell.message, cell.remedy)
    if type(cell) is str and _MARKED.fullmatch(cell):
        value = own_value(cell, long)
        if value is None or (not field.is_numeric and has_kind(field, value)):
            return value
        if field.is_numeric and type(value) is int and abs(value) < 1e300:
            return value
    if field.kind is Kind.FLAG:
        return parse_field(field, text_of(cell))
    if not field.is_numeric:
        return _text(text_of(cell), field) or None
    if field.unit == SHARE and isinstance(cell, Formatted) and cell.unit == SHARE:
        return cell.value
    amount = amount_of(cell, decimal)
    return None if amount is None else fitted(field, amount.value, amount.unit or unit)


def _text(text: str, field: Field | None) -> str:
    """Tidies a text, so that stray spaces and letter case break no reference or choice. Prose is left as it is."""
    if field is None or field.attribute in _PROSE:
        return text if text.strip() else ""
    text = unicodedata.normalize("NFC", text).strip()
    return next((choice for choice in field.choices if units.words_of(choice) == units.words_of(text)), text)
