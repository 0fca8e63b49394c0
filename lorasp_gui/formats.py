"""Numbers in the user's locale, and users' text in places where Qt would take it for markup."""

from __future__ import annotations

import html
import math
import re

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QLabel

from lorasp.results import number_formats, wording

MOST_LINES = 20  # A tooltip or a message has at most so many lines.


def group_thousands() -> None:
    """Make sure at the start that thousands are grouped.

    Where no locale is set, Qt takes one that does not group them.
    """
    if QLocale().language() == QLocale.Language.C:
        QLocale.setDefault(QLocale("en_GB"))


def number(value: float, decimals: int = 0) -> str:
    """Write a number with grouped thousands. Pass this as `digits` to the functions of `lorasp.results.wording`."""
    return QLocale().toString(number_formats.rounded(float(value), decimals), "f", decimals)


def significant(value: float, figures: int = 3) -> str:
    """Write a number with at least so many significant figures, and with every digit before the decimal mark."""
    if value == 0 or not math.isfinite(value):
        return number(value)
    if abs(value) < 1e-6:
        return QLocale().toString(float(value), "e", figures - 1)
    return number(value, max(0, figures - 1 - math.floor(math.log10(abs(value)))))


def money(amount: float, currency: str | None = None) -> str:
    """Write an amount in full, as in "5,281,340 EUR". One under 100 has its cents."""
    return f"{number(amount, 2 if number_formats.has_cents(amount) else 0)} {currency or ''}".rstrip()


def short_money(amount: float, currency: str | None = None) -> str:
    """Write an amount briefly, as in "5.28 M EUR"."""
    return number_formats.short_money(amount, currency, number)


def percent(share: float, decimals: int | None = None) -> str:
    """Write a share as a percentage, by default with one decimal or as many as tell an availability from 100%."""
    return number_formats.percent(share, number) if decimals is None else f"{number(100 * share, decimals)}%"


def count(amount: int, noun: str, plural: str = "") -> str:
    """Write a count with its noun, as in "1 error" or "2,000 errors"."""
    return number_formats.counted(amount, noun, plural, number)


def tooltip(text: str) -> str:
    """Return a tooltip that shows this text as it is, wrapped if it is long."""
    if not text:
        return ""
    wrapping = "pre-wrap" if len(text) > 60 else "pre"
    return f"<p style='white-space:{wrapping}'>{html.escape(shortened(text))}</p>"


def shortened(text: str, most: int = 1000) -> str:
    """Shorten a text to so many characters and a few lines, and give long words places to break."""
    *lines, rest = wording.shortened(text, most).split("\n", MOST_LINES)
    return re.sub(r"\S{60}(?=\S)", "\\g<0>\u200b", "\n".join([*lines, rest.replace("\n", " ")]))


def menu_text(text: str) -> str:
    """Escape a text for an action, a button or a tab, where & marks a shortcut key."""
    return text.replace("&", "&&")


def plain_label(text: str = "", *, wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label
