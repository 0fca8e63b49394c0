"""A field's value as text, and back. Only what is shown is ever rounded."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QLocale

from lorasp.case.fields import SHARE, Field
from lorasp.case.problems import InputError
from lorasp.files.field_text import parse_field
from lorasp.files.numbers import NumberError, parse_amount
from lorasp.files.units import tidy
from lorasp.results import glossary
from lorasp_gui import formats
from lorasp_gui.editors.formulas import worked_out

SHOWN_FIGURES = 5
LONGEST_SHOWN = 300  # Characters; no column is wider.
DEFINED = ("error factor", "fill rate")  # The terms in labels that their fields' help takes as known.
REFUSALS = (InputError, NumberError)


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def in_shown_unit(field: Field, value: Any) -> Any:
    """Return a share as a percentage. Shifting the decimal digits keeps 0.07 from becoming 7.000000000000001."""
    return float(Decimal(repr(float(value))).scaleb(2)) if field.unit == SHARE and value is not None else value


def shown(field: Field, value: Any) -> str:
    if value in field.choices:
        return str(value).replace("_", " ")
    if value is None or not field.is_numeric:
        return editable(field, value)[:LONGEST_SHOWN].replace("\n", " ↵ ")
    number = in_shown_unit(field, value)
    if number % 1 == 0:  # Most are, and a screen holds hundreds.
        return formats.number(number)
    text = formats.significant(number, SHOWN_FIGURES + 2 * (abs(number) >= 1000 and round(number, 2) == number))
    whole, mark, fraction = text.partition(QLocale().decimalPoint())
    return f"{whole}{mark}{fraction.rstrip('0')}".removesuffix(mark) if fraction.isdigit() else text


def editable(field: Field, value: Any) -> str:
    """Write a value with every digit, as it is typed."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return repr(float(in_shown_unit(field, value))).removesuffix(".0").replace(".", decimal_mark())
    return str(value)


def grouped(field: Field, value: Any) -> str:
    """Write a value with every digit, and from 10,000 on with the thousands marked."""
    text = editable(field, value)
    return re.sub(r"^-?\d{5,}", lambda whole: formats.number(int(whole[0])), text) if field.is_numeric else text


def parsed(field: Field, text: str, decimal: str | None) -> Any:
    """Read a typed text, or return None for an empty one.

    Anything else that is no value raises NumberError, also "TBD" and the like, which would otherwise be dropped.
    """
    if field.is_numeric and text.lstrip().startswith("="):
        outcome = worked_out(text.strip(), decimal or decimal_mark())
        text, decimal = repr(tidy(100 * outcome) if field.unit == SHARE and SHARE in text else outcome), "."
    value = parse_field(field, text, decimal, bare_percent=True)
    if value in (None, "") and text.strip():
        wanted = f"one of {', '.join(field.choices)}" if field.choices else f"a {field.kind.value}"
        raise NumberError(f"'{text:.60}' is not {wanted}.", "Leave it empty if there is no value yet.")
    if field.unit == SHARE and value is not None:  # Keep every digit that was typed.
        return float(Decimal(repr(parse_amount(text, decimal).value)).scaleb(-2))
    return None if value == "" else value


def explained(field: Field) -> str:
    """Return the field's help, with what a blank stands for and the range."""
    lines = [*(glossary.meaning(term) for term in DEFINED if term in field.label.lower()), field.help]
    if field.derived:
        lines.append(f"If blank: {field.derived}.")
    elif field.default is not None:
        lines.append(f"If blank: {shown(field, field.default)}{SHARE if field.unit == SHARE else ''}.")
    if field.range_in_words:
        lines.append(f"Must be {field.range_in_words}.")
    return "\n".join(lines)
