"""The time that a history covers: the period of each date or header, the part that is wanted, and the gaps."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby

from lorasp.case.history import Period
from lorasp.case.problems import refusal
from lorasp.files.grids.periods import (
    DAY,
    MADE_UP_YEAR,
    MONTH,
    QUARTER,
    WEEK,
    following,
    period_of,
    periods_of,
    stamp_of,
    usual_kind,
)
from lorasp.importing.choices import Choices, Findings, more_like_it
from lorasp.importing.layout.columns import Column

# A silence in which so many entries were to be expected comes about by chance once in some 160,000 times.
EXPECTED_IN_A_GAP = 12
SHORTEST_GAP = 28  # Days, in a list with dates. Weekends and holidays are no gaps.
_UNITS = {MONTH: "Each is a month", WEEK: "Each is a week", DAY: "Each is a day", QUARTER: "Each is a quarter"}


def read_periods(labels: Collection[str], source: str, findings: Findings) -> dict[str, Period]:
    """Of the labels that can be read. What can be read in two ways is asked about."""
    kind, unit = usual_kind(stamp_of(label) or stamp_of(label, False) for label in labels), MONTH
    if kind == ("", False):
        unit = findings.choose("period", source, "The periods are merely numbered. How long is one?", _UNITS) or unit
    if kind and not kind[1]:
        message = f"The periods have no year, so they are counted from the start of {MADE_UP_YEAR}."
        findings.warn(source, message, "That changes no figure.")
    dmy, mdy = (periods_of(labels, day_first=order, unit=unit) for order in (True, False))
    doubtful = [
        label for label in labels if label in dmy and label in mdy and stamp_of(label) != stamp_of(label, False)
    ]
    only_dmy, only_mdy = dmy.keys() - mdy.keys(), mdy.keys() - dmy.keys()
    if not (only_dmy and only_mdy) and (only_dmy or only_mdy or not doubtful) and "dates" not in findings.answers:
        return mdy if only_mdy else dmy
    example = (doubtful or sorted(only_dmy | only_mdy) or [""])[0]
    message = f"The date '{example:.30}' can be read in two ways.{more_like_it(doubtful or [example])}"
    if only_dmy and only_mdy:
        message = f"Dates are written in two ways: {len(only_dmy):,} as '{min(only_dmy):.30}'"
        message += f" and {len(only_mdy):,} as '{min(only_mdy):.30}'."
    # The first of each month is far likelier than the first twelve days of each January.
    wide = [way for way, read in (("dmy", dmy), ("mdy", mdy)) if any(period.days > 1 for period in read.values())]
    answers = (
        {"dmy": "Day first", "mdy": "Month first"}
        if kind == (DAY, True)
        else {"dmy": "Month first", "mdy": "Year first"}
    )
    way = findings.choose("dates", source, message, answers, wide[0] if len(wide) == 1 else None)
    return mdy if way == "mdy" else dmy


def wanted_span(choices: Choices, periods: Mapping[str, Period]) -> tuple[date | None, date | None]:
    """The first day that is wanted, and the first that is not."""
    in_order, since, until = sorted(set(periods.values())), (choices.since or "").strip(), (choices.until or "").strip()
    start = (periods.get(since) or named_period(since, in_order, "From")).start if since else None
    return start, (periods.get(until) or named_period(until, in_order, "Until")).end if until else None


def named_period(text: str, periods: Sequence[Period], source: str) -> Period:
    """By its date, or by its number among these months or weeks."""
    number = re.fullmatch(r"(?:(?:month|week|period) ?)?(\d{1,3})", text.strip().lower())
    is_counted = periods[0].days > 1 or periods[0].start == date(MADE_UP_YEAR, 1, 1)
    if number and is_counted and 0 < int(number[1]) <= len(periods):
        return periods[int(number[1]) - 1]
    if found := period_of(text):
        return found
    remedy = "Write it as 2024, 2024-12 or 2024-12-31, or give the number of a month or week, counted from 1."
    raise refusal(f"'{text:.40}' names no day or period beyond doubt.", remedy, source=source)


def known_periods(
    named: Collection[Period],
    entries: Mapping[Period, int],
    span: tuple[date | None, date | None],
    column: Column,
    findings: Findings,
) -> tuple[list[Period], list[list[Period]]]:
    """The wanted periods of which something is known, and the gaps between them.

    `named` are those that have a column, if the table has such. `entries` says how many cells or rows each period has.
    """
    first, last = min(named or entries), max(named or entries)
    is_daily = first.days == 1 and not named
    if is_daily:  # A list with dates does not show when it was begun and ended, but the user may know.
        entries = dict.fromkeys(entries, 1)  # The rows of one day do not come independently of each other.
        start, end = min(first.start, span[0] or first.start), max(last.end, span[1] or last.end)
        first, last = Period(start, start + timedelta(1)), Period(end - timedelta(1), end)
    calendar = [first]
    while calendar[-1].end < last.end:
        calendar.append(following(calendar[-1]))

    def is_wanted(period: Period) -> bool:
        return (span[0] or date.min) <= period.start < (span[1] or date.max)

    gaps, total = [], sum(entries.values())
    for is_silent, own in groupby(calendar, lambda period: period not in entries):
        run = list(own)
        expected = total * len(run) / max(1, len(calendar) - len(run))
        if is_silent and expected >= EXPECTED_IN_A_GAP and (len(run) >= SHORTEST_GAP or first.days > 1):
            gaps.append(list(filter(is_wanted, run)))
        elif is_silent and named and first.days > 1:
            gaps.append([period for period in run if period not in named and is_wanted(period)])
    gaps = list(filter(None, gaps))
    unknown = {period for gap in gaps for period in gap} if gaps and _are_unknown(gaps, column, findings) else set()
    if not (known := [period for period in calendar if is_wanted(period) and period not in unknown]):
        message = f"No period lies in the time that is asked for. The file runs from {span_in_words(sorted(entries))}."
        raise refusal(message, "Choose other dates (--from and --until).", source=column.sheet.name)
    return known, gaps


def span_in_words(periods: Sequence[Period]) -> str:
    return f"{periods[0].start} to {periods[-1].end - timedelta(1)}"


def _are_unknown(gaps: Sequence[Sequence[Period]], column: Column, findings: Findings) -> bool:
    message = f"There is a gap: the file has nothing from {span_in_words(max(gaps, key=len))}.{more_like_it(gaps)}"
    answers = {"unknown": "Nothing is known of that time", "none": "Nothing came off in that time"}
    return findings.choose("gaps", column.sheet.name, message, answers, presumed="unknown") == "unknown"
