"""Periods as histories name them: "JAN96", "2019-03", "Week 7 2012", "Q1 19", a date, or a mere number."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from functools import lru_cache
from itertools import filterfalse, pairwise
from typing import NamedTuple

from lorasp.case.history import Period
from lorasp.files.grids.dates import MONTHS, is_dotted, moment_of, month_among
from lorasp.files.units import by_word, words_of

DAY, WEEK, MONTH, QUARTER, YEAR = "day", "week", "month", "quarter", "year"
MADE_UP_YEAR = 2001  # Periods without a year are put in this one, which starts on a Monday.
UNIT_WORDS = by_word(
    {
        DAY: "d day tag dag jour",
        WEEK: "w wk week cw kw woche semaine",
        MONTH: "m mo mth month monat maand mois",
        QUARTER: "q qtr quarter quartal kwartaal trimestre",
        YEAR: "fy year jahr jaar annee",
        "": "p t x period periode",
    }
)
# A header may have these words beside its period.
DEMAND_WORDS = frozenset(
    words_of(
        "demand demands qty quantity usage used use consumption consumed issues issued removals removed replaced "
        "replacements failures sales sold units pieces pcs count sum of in verbruik vraag afzet aantal verbrauch "
        "bedarf menge anzahl consommation demande quantité qté"
    )
)
_MONTHS_IN = {MONTH: 1, QUARTER: 3, YEAR: 12}
_MOST_IN_A_YEAR = {WEEK: 53, MONTH: 12, QUARTER: 4}
_YEAR = re.compile(r"19[5-9]\d|20\d\d")


class Stamp(NamedTuple):
    """What one label says of its period, without the labels beside it."""

    unit: str  # It is "" if the label does not say.
    year: int | None
    number: int  # It counts within the year, if there is a year.

    @property
    def kind(self) -> tuple[str, bool]:
        return self.unit, self.year is not None


@lru_cache(maxsize=16384)
def stamp_of(label: str, day_first: bool = True) -> Stamp | None:
    """What the label says of a period, or None if it names none."""
    text = re.sub(r"^(19\d\d|20\d\d)(\d\d)$", r"\1-\2", label.strip()[:60])
    words = [word for word in words_of(text) if word not in DEMAND_WORDS]
    numbers, names = list(filter(str.isdecimal, words)), list(filterfalse(str.isdecimal, words))
    figures = len(numbers) + bool(month_among(names))
    if figures > 2 or re.fullmatch(r"\d{5}(\.\d+)?|\d{8}", text):
        return _day(text, day_first)
    if not all(name in UNIT_WORDS or name in MONTHS for name in names) or re.fullmatch(r"-\d+|\d{1,3}[.,]\d+", text):
        return None
    year = next(filter(_YEAR.fullmatch, numbers), None)
    if year is None and figures == 2:  # The year has two digits: JAN96, 19W07, W07-19, 03/19 or 19-03.
        is_year_first = words[0].isdecimal() if names else not day_first
        year = numbers[0 if is_year_first else -1]
        if len(year) != 2 or not (names or re.fullmatch(r"\d\d[-/]\d\d", text)):
            return None
    if year is not None:
        numbers.remove(year)
    return _stamp(year, numbers, names)


def _stamp(year: str | None, numbers: list[str], names: list[str]) -> Stamp | None:
    """The stamp that a label's year, its other numbers and its words give, or None if a year has no such period."""
    month = month_among(names)
    unit = MONTH if month else next((UNIT_WORDS[name] for name in names if UNIT_WORDS[name] != YEAR), "")
    if not (month or numbers):
        return Stamp(YEAR, int(year), 1) if year and not unit else None
    number = month or int(numbers[0])
    if number > (_MOST_IN_A_YEAR.get(unit, 53 if len(year) > 2 else 12) if year else 9999):
        return None
    return Stamp(unit, _full_year(int(year)) if year else None, number)


def possible_stamp(label: str) -> Stamp | None:
    """The label's stamp with the day first or, failing that, with the month first."""
    return stamp_of(label) or stamp_of(label, False)


def _full_year(year: int) -> int:
    """The year in four digits. A history lies in the past, so 96 is 1996."""
    return year if year > 99 else year + (2000 if year <= date.today().year % 100 + 10 else 1900)


def _day(text: str, day_first: bool) -> Stamp | None:
    if not (moment := moment_of(text, day_first=day_first or is_dotted(text))):
        return None
    year = moment.year if re.search(r"\d{4}", text) else _full_year(moment.year % 100)
    return Stamp(DAY, year, moment.timetuple().tm_yday) if _YEAR.fullmatch(str(year)) else None


def usual_kind(stamps: Iterable[Stamp | None]) -> tuple[str, bool] | None:
    return next((kind for kind, _ in Counter(stamp.kind for stamp in stamps if stamp).most_common(1)), None)


def periods_of(labels: Collection[str], *, day_first: bool = True, unit: str = MONTH) -> dict[str, Period]:
    """The period of each label that is of the most common kind. Periods that are only numbered have the `unit`."""
    stamps = {label: stamp for label in labels if (stamp := stamp_of(label, day_first))}
    kind = usual_kind(stamps.values())
    stamps = {label: stamp for label, stamp in stamps.items() if stamp.kind == kind}
    if kind == ("", True):  # In labels such as 201907, one slip of the pen must not turn months into weeks.
        unit = WEEK if 4 * sum(stamp.number > 12 for stamp in stamps.values()) > len(stamps) else MONTH
        stamps = {label: stamp for label, stamp in stamps.items() if unit == WEEK or 1 <= stamp.number <= 12}
    periods = {label: _period(stamp.unit or unit, stamp.year, stamp.number) for label, stamp in stamps.items()}
    return _widened(periods) if kind == (DAY, True) else periods


def period_of(text: str) -> Period | None:
    """The day, week, month, quarter or year that the text names beyond doubt, or else None."""
    readings = {periods_of([text], day_first=order).get(text) for order in (True, False)} - {None}
    stamp = possible_stamp(text)
    return readings.pop() if stamp and stamp.year and len(readings) == 1 else None


def following(period: Period) -> Period:
    """The period of the same kind that comes after this one."""
    if period.days <= 7:
        return Period(period.end, period.end + timedelta(period.days))
    months = _month_number(period.end) - _month_number(period.start)
    return Period(period.end, _month_start(_month_number(period.end) + months))


def _period(unit: str, year: int | None, number: int) -> Period:
    """The period with this number in its year.

    Weeks follow ISO 8601; a week 53 that a year lacks is the next week 1.
    """
    year = year or MADE_UP_YEAR
    if unit in _MONTHS_IN:
        first = 12 * year + (number - 1) * _MONTHS_IN[unit]
        return Period(_month_start(first), _month_start(first + _MONTHS_IN[unit]))
    days, start = (7, date.fromisocalendar(year, 1, 1)) if unit == WEEK else (1, date(year, 1, 1))
    return Period(start + timedelta(days * (number - 1)), start + timedelta(days * number))


def _widened(periods: dict[str, Period]) -> dict[str, Period]:
    """Widens days into weeks or months, if the dates lie whole weeks or months apart."""
    days = sorted({period.start for period in periods.values()})
    if len(days) < 3:
        return periods
    steps = {(after - before).days for before, after in pairwise(days)}
    if min(steps) == 7 and not any(step % 7 for step in steps):
        return {label: Period(start, start + timedelta(7)) for label, (start, _) in periods.items()}
    months = [_month_number(after) - _month_number(before) for before, after in pairwise(days)]
    is_monthly = len({day.day for day in days}) == 1 or all((day + timedelta(1)).day == 1 for day in days)
    if not is_monthly or (size := min(months)) not in _MONTHS_IN.values() or any(step % size for step in months):
        return periods
    firsts = {label: _month_number(start) // size * size for label, (start, _) in periods.items()}
    return {label: Period(_month_start(first), _month_start(first + size)) for label, first in firsts.items()}


def _month_number(day: date) -> int:
    return 12 * day.year + day.month - 1


def _month_start(number: int) -> date:
    return date(min(number // 12, date.max.year), number % 12 + 1, 1)
