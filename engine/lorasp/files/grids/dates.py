"""Dates as spreadsheets and exports write them: "2026-03-04", "4/3/26 14:00", "Mar 2026", 20260304 or 46085."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections.abc import Collection, Iterable

from lorasp.files import units
from lorasp.files.grids.sheet import Cell, text_of

MONTHS = units.by_word(
    {
        1: "jan janv january januar januari janvier",
        2: "feb fev fevr february februar februari fevrier",
        3: "mar mrt mrz march marz maart mars",
        4: "apr avr april avril",
        5: "may mai mei",
        6: "jun june juni juin",
        7: "jul juil july juli juillet",
        8: "aug august augustus aout",
        9: "sep sept september septembre",
        10: "oct okt october oktober octobre",
        11: "nov november novembre",
        12: "dec dez december dezember decembre",
    }
)
DAY_ZERO = datetime.datetime(1899, 12, 30)  # Excel counts its days from this one.
_TIME = re.compile(r"[t ]\s*(\d+):(\d\d)(?::(\d\d))?(?:\.\d+)?\s*(pm|am)?.*")
_WRITTEN = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?:[T ,].*)?|(?:19|20)\d\d[-/]\d\d?(?:[-/]\d)?|\d\d?/(?:19|20)\d\d")


def is_date(text: str) -> bool:
    """Whether the text can hardly be anything but a date. A bare number may be a date too, but does not show it."""
    if _WRITTEN.fullmatch(text):
        return True
    words = [word for word in units.words_of(text[:40]) if word.isalpha()]
    others = [word for word in words if word not in MONTHS and len(word) > 3 and not word.endswith("day")]
    names_month = not others and not MONTHS.keys().isdisjoint(words)
    return names_month and (text.isalpha() or moment_of(text, day_first=True) is not None)


def is_dotted(text: str) -> bool:
    """Whether the text starts as in 4.3.2026. Nobody writes the month first in that form."""
    return bool(re.match(r"\d\d?\.\d\d?\.", text))


def month_among(words: Iterable[str]) -> int:
    """The number of the first month that these words name, or 0 if they name none."""
    return next((MONTHS[word] for word in words if word in MONTHS), 0)


def moment_of(cell: Cell, *, day_first: bool) -> datetime.datetime | None:
    """The date and time in a cell, or None if it holds none in this order of day and month.

    A month or a year stands for its start.
    """
    if isinstance(cell, datetime.datetime):
        return cell
    text, seconds = text_of(cell).strip()[:60].lower(), 0
    if re.fullmatch(r"\d{5}(\.\d*)?", text):
        return DAY_ZERO + datetime.timedelta(days=float(text))
    if time := _TIME.search(text):
        hours = int(time[1]) % 12 + 12 * (time[4] == "pm") if time[4] else int(time[1])
        text, seconds = text[: time.start()], 3600 * hours + 60 * int(time[2]) + int(time[3] or 0)
    with contextlib.suppress(ValueError, OverflowError):
        year, month, day = _calendar_day(text, day_first)
        return datetime.datetime(year + 2000 * (year < 100), month, day) + datetime.timedelta(seconds=seconds)
    return None


def possible_days(cell: Cell) -> set[datetime.date]:
    """Every day that the cell can mean. If it names no day, these are the first and the last day of its year."""
    days = {moment.date() for order in (True, False) if (moment := moment_of(cell, day_first=order))}
    if any(day.year <= 1900 for day in days):  # A spreadsheet makes such a date of a 0 or a bare time.
        return {datetime.date.min, datetime.date.max}
    text = text_of(cell).strip()
    if len(units.words_of(text)) < 3 and not re.match(r"\d{5}", text):
        return {datetime.date(day.year, *end) for day in days for end in ((1, 1), (12, 31))}
    return days


def sort_keys(labels: Collection[str]) -> dict[str, dict[str, float]]:
    """For each way in which all these labels can be put in order of time, a number for each label.

    The ways are "dmy" and "mdy" for dates, and "" for numbers, the names of months and the letters of revisions.
    """
    ways: dict[str, dict[str, float]] = {}
    for way in ("dmy",) if any(map(is_dotted, labels)) else ("dmy", "mdy"):
        moments = ((label, moment_of(label, day_first=way == "dmy")) for label in labels)
        keys = {label: (moment - DAY_ZERO).total_seconds() for label, moment in moments if moment}
        if len(keys) == len(labels):
            ways[way] = keys
    ranks = {label: rank for label in labels if not ways and (rank := _rank(label)) is not None}
    return ways or ({"": ranks} if len(ranks) == len(labels) else {})


def _rank(label: str) -> float | None:
    if re.fullmatch(r"\d{1,15}(\.\d+)?", label):
        return float(label)
    if week := re.fullmatch(r"(\d{4})[ -]?w(\d\d?)", label.lower()):
        return 100 * int(week[1]) + int(week[2])
    return ord(label.upper()) if re.fullmatch("[A-Za-z]", label) else MONTHS.get(" ".join(units.words_of(label)))


def _calendar_day(text: str, day_first: bool) -> tuple[int, int, int]:
    """The year, month and day that the text names. Raises ValueError if it is no date."""
    words = (text[:4], text[4:6], text[6:]) if re.fullmatch(r"\d{8}", text) else units.words_of(text)
    numbers = [int(word) for word in words if word.isdecimal()]
    month = month_among(words)
    if not month and set(words) - {"q", *filter(str.isdecimal, words)}:
        raise ValueError(text)
    match numbers if month or len(numbers) != 2 else sorted(numbers, reverse=True):
        case [a, b, c] if not month:
            return (a, b, c) if a > 31 else (c, b, a) if day_first else (c, a, b)
        case [a, b] if month:
            return (a, month, b) if a > 31 else (b, month, a)
        case [year, part] if year > 1900 and len(words) == 2:
            return year, part, 1
        case [year, quarter] if year > 1900 and "q" in words:
            return year, 3 * quarter - 2, 1
        case [year] if month or year > 1900:
            return year, month or 1, 1
    raise ValueError(text)
