"""The time that a history covers: the span that the user wants, and the gaps in the records."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from lorasp.case.history import Period
from lorasp.case.phrases import more_like_it
from lorasp.case.problems import refusal
from lorasp.files.grids.periods import MADE_UP_YEAR, following, period_of
from lorasp.importing.choices import Choices, Findings

# A time without entries is a gap if chance gives it less often than this, which is small since periods are many.
CHANCE_OF_A_GAP = 1e-5
SHORTEST_GAP = 28  # Days. Weekends and holidays are no gaps.


class Span(NamedTuple):
    start: date | None
    end: date | None  # The first day after it.

    def has(self, period: Period) -> bool:
        return (self.start or date.min) <= period.start < (self.end or date.max)


def wanted_span(choices: Choices, periods: Mapping[str, Period]) -> Span:
    """Return the span from the user's first period to the last. `periods` are by the file's own labels."""
    in_order, since, until = sorted(set(periods.values())), (choices.since or "").strip(), (choices.until or "").strip()
    start = (periods.get(since) or named_period(since, in_order, "From")).start if since else None
    return Span(start, (periods.get(until) or named_period(until, in_order, "Until")).end if until else None)


def named_period(text: str, periods: Sequence[Period], source: str) -> Period:
    """Return the period that a text names, by its date or by its number among these months or weeks."""
    number = re.fullmatch(r"(?:(?:month|week|period) ?)?(\d{1,3})", text.strip().lower())
    is_counted = periods[0].days > 1 or periods[0].start == date(MADE_UP_YEAR, 1, 1)
    if number and is_counted and 0 < int(number[1]) <= len(periods):
        return periods[int(number[1]) - 1]
    if found := period_of(text):
        return found
    remedy = "Write it as 2024, 2024-12 or 2024-12-31, or give the number of a month or week, counted from 1."
    raise refusal(f"'{text:.40}' names no day or period beyond doubt.", remedy, source=source)


def calendar_of(periods: Collection[Period], span: Span, *, is_a_list: bool) -> list[Period]:
    """Return every period from the first to the last.

    A list with dates does not show when the records began and ended, so the user's span may widen it.
    """
    first, end = min(periods), max(periods).end
    if is_a_list and first.days == 1:
        start, end = min(first.start, span.start or first.start), max(end, span.end or end)
        first = Period(start, start + timedelta(1))
    calendar = [first]
    while calendar[-1].end < end:
        calendar.append(following(calendar[-1]))
    return calendar


def gaps_in(calendar: Sequence[Period], entries: Mapping[Period, int], sure: Collection[Period]) -> list[list[Period]]:
    """Return the runs of periods without entries that are too long for chance, and in any case the `sure` ones.

    `entries` counts the cells or rows of each period.
    """
    is_daily, gaps = calendar[0].days == 1, []
    # The rows of one day do not come independently of each other. Two entries only mark the ends.
    count = (len(entries) if is_daily else sum(entries.values())) - 2
    for run in (list(own) for is_silent, own in groupby(calendar, lambda period: period not in entries) if is_silent):
        is_unlikely = math.pow(1 - len(run) / (len(calendar) + 1), max(0, count)) < CHANCE_OF_A_GAP
        if not is_daily or len(run) >= SHORTEST_GAP:
            gaps.append([period for period in run if is_unlikely or period in sure])
    return list(filter(None, gaps))


def unknown_periods(gaps: Sequence[Sequence[Period]], source: str, findings: Findings) -> set[Period]:
    if not gaps:
        return set()
    message = f"There is a gap: the file has nothing from {span_in_words(max(gaps, key=len))}.{more_like_it(gaps)}"
    answers = {"unknown": "Nothing is known of that time", "none": "Nothing came off in that time"}
    is_unknown = findings.choose("gaps", source, message, answers, presumed="unknown") == "unknown"
    return {period for gap in gaps for period in gap if is_unknown}


def span_in_words(periods: Sequence[Period]) -> str:
    return f"{periods[0].start} to {periods[-1].end - timedelta(1)}"
