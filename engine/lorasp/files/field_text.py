"""A field's value from typed or pasted text, or from a cell of our workbook."""

from __future__ import annotations

import math
import re
from typing import Any

from lorasp.case.fields import MONEY, SHARE, Field, Kind
from lorasp.files import units
from lorasp.files.numbers import NumberError, is_blank, parse_amount

TIME_UNITS = {"h": "hours", "days": "days", "years": "years"}  # For a field's unit, its key in units.HOURS.
_PER = re.compile(rf"/|\b(?:{'|'.join(units.PER)})\b", re.IGNORECASE)
_FLAGS = {
    **dict.fromkeys(
        ("true", "yes", "y", "t", "1", "x", "✓", "✔", "on", "ja", "j", "waar", "wahr", "oui", "vrai"), True
    ),
    **dict.fromkeys(("false", "no", "n", "f", "0", "off", "nee", "nein", "onwaar", "falsch", "non", "faux"), False),
}


def parse_flag(text: str) -> bool:
    flag = _FLAGS.get(text.strip().lower().removesuffix(".0"))
    if flag is None:
        raise NumberError(f"'{text:.60}' is neither yes nor no.", "Enter TRUE or FALSE.")
    return flag


def parse_field(field: Field, text: str, decimal: str | None = None, *, bare_percent: bool = False) -> Any:
    """The value of a field that a text stands for, or `field.blank` for none. The checks see to its range.

    A number may carry a unit that suits the field: "3 weeks", "20%", "€ 1.5k". With `bare_percent`, 20 in a field of
    shares means 20%. Raises NumberError, or AmbiguousNumberError for "1,000" with no `decimal`.
    """
    if field.kind is Kind.TEXT:
        return text.strip() or field.blank
    if is_blank(text):
        return field.blank
    if field.kind is Kind.FLAG:
        return parse_flag(text)
    if field.kind is Kind.CHOICE:
        for choice in field.choices:
            if choice.lower().replace("_", " ") == text.strip().lower().replace("_", " "):
                return choice
        raise NumberError(f"'{text:.60}' is not one of the choices.", f"Choose from {', '.join(field.choices)}.")
    value, unit = parse_amount(text, decimal)
    return fitted(field, value, unit or ("%" if bare_percent and field.unit == SHARE else ""))


def fitted(field: Field, value: float, unit: str) -> float:
    """Converts a number in this unit to the field's own unit. Raises NumberError if the unit does not suit."""
    if field.unit == SHARE == unit:
        return units.tidy(value / 100)
    if unit and unit.lower() != field.unit.lower():
        value = _without_unit(field, value, unit)
    if not math.isfinite(value):
        raise NumberError("The number is too large.", "Check the value and its unit.")
    return int(value) if field.kind is Kind.WHOLE and value == int(value) else value


def _without_unit(field: Field, value: float, unit: str) -> float:
    if field.unit in TIME_UNITS and (time := units.time_unit(unit)):
        return units.converted(value, time, TIME_UNITS[field.unit])
    counted = _without_period(field, unit)
    if field.unit.startswith(MONEY) and (money := units.money_unit(counted)):
        return value if money[1] == 1 else units.tidy(value * money[1])
    if field.unit == "h/year" and units.time_unit(counted) == "hours":
        return value
    if field.unit == f"{units.usage_unit(counted)}/year":
        return value
    if not field.unit and unit.lower().rstrip(".") in units.PIECES:
        return value
    raise NumberError(f"The unit '{unit:.30}' does not suit {field.label}.", "Enter the number alone.")


def _without_period(field: Field, unit: str) -> str:
    """The unit without its "/year" or "per hour", in any spelling, if that is the period of the field's own unit."""
    own, (counted, *period) = units.time_unit(field.unit.partition("/")[2]), _PER.split(unit, maxsplit=1)
    return counted if own and period and units.time_unit(period[0]) == own else unit
