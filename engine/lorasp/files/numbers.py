"""Numbers as people type, paste and export them: "$2,000.00", "2.000,00 €", "1 500", "20%", "3 weeks"."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from lorasp.case.phrases import figure

_BLANKS = frozenset(
    {"n/a", "na", "n.a.", "#n/a", "none", "null", "nil", "nan", "tbd", "tbc", "unknown", "not applicable"}
    | {"nvt", "n.v.t.", "onbekend", "k.a.", "k. a.", "unbekannt", "n/d", "n.d.", "n.c.", "s.o.", "inconnu", "\\n"}
)
_BLANK_STARTS = {*"-–—_?/.", *(start for word in _BLANKS for start in (word[0], word[0].upper()))}
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d\s.,+\-]{0,4}\.? |[^\d\s.,+\-]{0,4})(?P<inner_sign>[-+]?)"
    r"(?P<digits>\d(?:[\d.,]|[ '_](?=\d{3}(?!\d)))*|[.,]\d+)(?P<exponent>[eE][-+]?\d+)?"
    r"(?P<minus>-(?=$| ))? ?(?P<after>(?:[^\d\s.,+\-:].*)?)",
    re.ASCII,
)
_PLAIN = re.compile(r"\d{1,15}", re.ASCII)
_PLAIN_DECIMAL = re.compile(r"\d{1,15}[.,](?:\d\d?|\d{4,20})", re.ASCII)  # This and _PLAIN only save time.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:g\d{3})+|(?:g\d{2})+g\d{3})")  # India groups as in 1,00,000.
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\ufeff": None, "\u200e": None, "\u200f": None})


class NumberError(ValueError):
    """A text is not the value that was wanted. `message` and `remedy` are sentences for the user."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message, self.remedy = message, remedy

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}"


class AmbiguousNumberError(NumberError):
    """A text such as "1,000" can be read in two ways, since the decimal mark is unknown."""


class Amount(NamedTuple):
    value: int | float
    unit: str  # What stood before or after the digits, such as "$", "%" or "weeks".


def is_blank(text: str) -> bool:
    """Whether the text stands for no value: nothing, "N/A", "None", "---" and the like. Zero is a value."""
    text = text.strip().lower()
    return text in _BLANKS or not text.strip("-–—_?/. ")


def blanks_among(texts: Iterable[str]) -> set[str]:
    """Those of these trimmed texts that say in words or signs that there is no value."""
    return {text for text in set(texts) if text[:1] in _BLANK_STARTS and is_blank(text)}


def parse_amount(text: str, decimal: str | None = None) -> Amount:
    """The number in a text, and its unit.

    `decimal` is "." or ",", or None if unknown. It only settles texts that can be read both ways, so "1,5" is
    one and a half everywhere. Raises AmbiguousNumberError or NumberError.
    """
    if _PLAIN.fullmatch(text):
        return Amount(int(text), "")
    if _PLAIN_DECIMAL.fullmatch(text):
        return Amount(float(text.replace(",", ".")), "")
    match = _match(text)
    readings = _readings(match) if match else {}
    if not match or not readings:
        raise NumberError(f"'{text:.60}' is not a number.", "Enter digits, such as 1250 or 0.5.")
    if len(set(readings.values())) > 1 and decimal not in readings:
        low, high = (figure(value).replace(",", "") for value in sorted(map(float, readings.values())))
        raise AmbiguousNumberError(f"'{text:.60}' can mean {high} or {low}.", "Say which decimal mark is used.")
    digits = readings.get(decimal or "") or next(iter(readings.values()))
    value = int(digits) if _PLAIN.fullmatch(digits) else float(digits)
    if not math.isfinite(value):
        raise NumberError(f"'{text:.60}' is too large.", "Check the value.")
    dash_for_cents = match["digits"][-1] in ".,"  # The dash in "1.000,-" is no minus sign.
    negative = "-" in (match["sign"], match["inner_sign"]) or (match["minus"] and not dash_for_cents)
    return Amount(-value if negative else value, f"{match['before'].strip()} {match['after']}".strip())


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these texts prove to be in use: none, one, or both if they are mixed."""
    marks: set[str] = set()
    for text in texts:
        if _PLAIN_DECIMAL.fullmatch(text):
            marks.add("." if "." in text else ",")
        elif ("." in text or "," in text) and (match := _match(text)) and len(readings := _readings(match)) == 1:
            marks.update(readings)
    return marks


def decimal_mark_of(texts: Iterable[str]) -> str | None:
    """The one decimal mark that these texts use, or None if they do not show it."""
    marks = decimal_marks(texts)
    return marks.pop() if len(marks) == 1 else None


def _match(text: str) -> re.Match[str] | None:
    if len(text) > 100 or any(mark in text for mark in "²³¹⁰⁴⁵⁶⁷⁸⁹"):  # Normalising would turn 10³ into 103.
        return None
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip().removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    return _NUMBER.fullmatch(text)


def _readings(match: re.Match[str]) -> dict[str, str]:
    """For each decimal mark under which the digits are well formed, the number as Python writes it."""
    readings = {}
    for mark, group in (".,", ",."):
        whole, point, fraction = match["digits"].partition(mark)
        fraction = fraction.replace(" ", "")
        groups = set(whole) & {group, " ", "'", "_"}
        if len(groups) > 1 or (fraction and not fraction.isdigit()):
            continue
        if groups:
            separator = groups.pop()
            if match["exponent"] or not _GROUPED.fullmatch(whole.replace(separator, "g")):
                continue
            whole = whole.replace(separator, "")
        readings[mark] = f"{whole or 0}{'.' if point and fraction else ''}{fraction}{match['exponent'] or ''}"
    return readings
