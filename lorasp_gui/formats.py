"""Numbers in the user's locale, and users' text in places where Qt would take it for markup."""

from __future__ import annotations

import html
import math
import re

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QLabel

from lorasp.results import wording

MOST_LINES = 20  # Of a tooltip or a message.


def group_thousands() -> None:
    """At the start. Where no locale is set, Qt takes one that does not."""
    if QLocale().language() == QLocale.Language.C:
        QLocale.setDefault(QLocale("en_GB"))


def number(value: float, decimals: int = 0) -> str:
    """With grouped thousands. Pass it as `digits` to the functions of `lorasp.results.wording`."""
    return QLocale().toString(wording.rounded(float(value), decimals), "f", decimals)


def significant(value: float, figures: int = 3) -> str:
    """At least so many significant figures, and every digit before the decimal mark."""
    if value == 0 or not math.isfinite(value):
        return number(value)
    if abs(value) < 1e-6:
        return QLocale().toString(float(value), "e", figures - 1)
    return number(value, max(0, figures - 1 - math.floor(math.log10(abs(value)))))


def money(amount: float, currency: str | None = None) -> str:
    """Such as "5,281,340 EUR"; cents below 100."""
    return f"{number(amount, 2 if wording.has_cents(amount) else 0)} {currency or ''}".rstrip()


def short_money(amount: float, currency: str | None = None) -> str:
    """Such as "5.28 M EUR"."""
    return wording.short_money(amount, currency, number)


def percent(share: float, decimals: int | None = None) -> str:
    """By default with one decimal, or as many as tell an availability from 100%."""
    return wording.percent(share, number) if decimals is None else f"{number(100 * share, decimals)}%"


def count(amount: int, noun: str, plural: str = "") -> str:
    """Such as "1 error" or "2,000 errors"."""
    return wording.counted(amount, noun, plural, number)


def tooltip(text: str) -> str:
    """A tooltip that shows this text as it is, wrapped if long."""
    if not text:
        return ""
    wrapping = "pre-wrap" if len(text) > 60 else "pre"
    return f"<p style='white-space:{wrapping}'>{html.escape(shortened(text))}</p>"


def shortened(text: str, most: int = 1000) -> str:
    """Also with few lines, and with room to break long words."""
    *lines, rest = wording.shortened(text, most).split("\n", MOST_LINES)
    return re.sub(r"\S{60}(?=\S)", "\\g<0>\u200b", "\n".join([*lines, rest.replace("\n", " ")]))


def menu_text(text: str) -> str:
    """For actions, buttons and tabs, where & marks a shortcut key."""
    return text.replace("&", "&&")


def plain_label(text: str = "", *, wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label
