"""Finds the period of each cell or row of a history, and asks where a date can be read in two ways."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from lorasp.case.history import Period
from lorasp.case.phrases import more_like_it, quoted
from lorasp.files.grids import periods
from lorasp.files.grids.periods import DAY, MONTH, QUARTER, WEEK, YEAR, periods_of, possible_stamp, stamp_of
from lorasp.importing.choices import DAY_ORDERS, Findings
from lorasp.importing.histories.calendar import Span, calendar_of
from lorasp.importing.histories.columns import unit_named
from lorasp.importing.histories.rows import Rows
from lorasp.importing.layout.columns import Column
from lorasp.importing.roles import PERIOD

_UNITS = {unit: f"Each is a {unit}" for unit in (MONTH, WEEK, DAY, QUARTER)}
_TIME_OF_DAY = re.compile(r"[T ,]+\d\d?:\d\d.*")  # Without it, a long list has few different labels.
_MINUS = re.compile(r"[^\W\d] ?[-−] ?\d+$")
_REMEDY = "Write the dates as 2024-12-31, or the months as 2024-12, all in the same way."


class Source(NamedTuple):
    """A column of quantities with the period of each row. It has no column if each row is one unit."""

    column: Column | None
    periods: list[Period | None]  # By row.


def read_times(rows: Rows) -> tuple[list[Source], dict[str, Period]]:
    """Return the sources of quantities, and the period of each label. Rows and columns without one are left out."""
    roles, findings = rows.layout.roles, rows.findings
    dates = _dates(roles.of("date"), findings) or [""] * len(rows.main.cells)
    wide = _each_once(roles.get(PERIOD, []), findings)
    # In a table with a column for each month, the date of a row is its year.
    labels = [{date: f"{column.title} {date}".strip() for date in dict.fromkeys(dates)} for column in wide]
    labels = labels or [{date: date for date in dates}]
    source = roles.of(PERIOD, "date")[0].name
    found = _periods(dict.fromkeys(label for own in labels for label in own.values()), source, findings)
    sources = []
    for column, own in zip(wide or (roles.first("removed"),), labels, strict=True):
        by_date = {date: found.get(label) for date, label in own.items()}
        sources.append(Source(column, list(map(by_date.__getitem__, dates))))
    for column in roles.of("date")[:1]:
        undated = [row for row in rows.counting if not any(source.periods[row] for source in sources)]
        rows.drop(undated, "an unreadable date", column, _REMEDY)
    if wide:
        _tell_undated_columns([source.column for source in sources if source.column and any(source.periods)], rows)
    return sources, found


def _dates(columns: Sequence[Column], findings: Findings) -> list[str]:
    """Return each row's date as text, such as "week 7" for a 7 under "Week"."""
    days = ([_TIME_OF_DAY.sub("", label) for label in _unswapped(column, findings)] for column in columns)
    lines = zip(*days, strict=True)
    if len(columns) == 3:
        return list(map("-".join, lines))
    units = [unit for column in columns if (unit := unit_named(column)) and unit != YEAR]
    return [" ".join((*units, *line)) if all(line) else "" for line in lines]


def _unswapped(column: Column, findings: Findings) -> list[str]:
    """Return the column's labels, after asking whether a spreadsheet has swapped day and month.

    One that expects the other order makes wrong dates of the days up to the 12th, and leaves the rest as text.
    """
    moments = {row: cell for row, cell in enumerate(column.cells) if isinstance(cell, datetime.datetime)}
    if not moments or any(moment.day > 12 for moment in moments.values()):
        return column.labels
    texts = {label for row, label in enumerate(column.labels) if row not in moments and possible_stamp(label)}
    if not texts or any(stamp_of(text) and stamp_of(text, False) for text in texts):
        return column.labels
    message = f"Only dates such as '{min(texts):.30}' are text, so the others may have day and month swapped."
    answers = {"yes": "Swap them back", "no": "They are right"}
    if findings.choose("swapped", column.name, message, answers) != "yes":
        return column.labels
    return [f"{moments[row]:%Y-%d-%m}" if row in moments else label for row, label in enumerate(column.labels)]


def _each_once(columns: list[Column], findings: Findings) -> list[Column]:
    """Ask which column counts where a period has several, and remove the others from `columns`.

    A second block of the same months may hold the removals' value.
    """
    first, last = ({column.title: column for column in order} for order in (columns[::-1], columns))
    if not (twice := [column for column in columns if first[column.title] is not column]):
        return columns
    message = f"The period '{twice[0].title}' has more than one column.{more_like_it(twice)}"
    answers = {"first": "The first counts", "last": "The last counts", "add": "They add up"}
    kept = {"first": first, "last": last}.get(findings.choose("twice", twice[0].name, message, answers) or "")
    columns[:] = [column for column in columns if not kept or kept[column.title] is column]
    return columns


def _periods(labels: Collection[str], source: str, findings: Findings) -> dict[str, Period]:
    kind, unit = periods.usual_kind(map(possible_stamp, labels)), MONTH
    if kind == ("", False):
        unit = findings.choose("period", source, "The periods are merely numbered. How long is one?", _UNITS) or unit
    if kind and not kind[1]:
        message = f"The periods have no year, so they are counted from the start of {periods.MADE_UP_YEAR}."
        findings.warn(source, message, "That changes no figure.")
    ways = {way: periods_of(labels, day_first=way == "dmy", unit=unit) for way in ("dmy", "mdy")}
    found = ways[_order(ways, kind == (DAY, True), source, findings) or "dmy"]
    return _in_true_order(found, source, findings) if kind and not kind[1] else found


def _in_true_order(numbered: dict[str, Period], source: str, findings: Findings) -> dict[str, Period]:
    """Ask whether a label such as M-3 is the third month or three months ago, and order the periods to suit."""
    if not (doubtful := list(filter(_MINUS.search, numbered))):
        return numbered
    message = f"Does '{doubtful[-1]:.30}' count on from the start, or back from today?"
    if findings.choose("counting", source, message, {"on": "On from the start", "back": "Back from today"}) != "back":
        return numbered
    calendar = calendar_of(numbered.values(), Span(None, None), is_a_list=False)
    mirrored = dict(zip(calendar, reversed(calendar), strict=True))
    return {label: mirrored[period] for label, period in numbered.items()}


def _order(ways: Mapping[str, Mapping[str, Period]], are_days: bool, source: str, findings: Findings) -> str | None:
    dmy, mdy = ways["dmy"], ways["mdy"]
    doubtful = [label for label in dmy if label in mdy and stamp_of(label) != stamp_of(label, False)]
    only_dmy, only_mdy = dmy.keys() - mdy.keys(), mdy.keys() - dmy.keys()
    if only_dmy and only_mdy:
        message = f"Dates are written in two ways: {len(only_dmy):,} as '{min(only_dmy):.30}'"
        message += f" and {len(only_mdy):,} as '{min(only_mdy):.30}'."
    elif doubtful and not (only_dmy or only_mdy):
        message = f"The date '{doubtful[0]:.30}' can be read in two ways.{more_like_it(doubtful)}"
    else:
        return "mdy" if only_mdy else "dmy"
    # The first of each month is far likelier than the first twelve days of each January.
    monthly = [way for way, read in ways.items() if any(period.days > 1 for period in read.values())]
    answers = DAY_ORDERS if are_days else {"dmy": "Month first", "mdy": "Year first"}
    return findings.choose("dates", source, message, answers, monthly[0] if len(monthly) == 1 else None)


def _tell_undated_columns(dated: list[Column], rows: Rows) -> None:
    """Warn of columns of figures that have no readable period, and keep only the `dated` ones as periods.

    These stand among the periods, or the user called them periods. A year's sum gets no warning.
    """
    roles = rows.layout.roles
    among = (
        c for c in rows.layout.columns if c in roles[PERIOD] or (dated and dated[0].index < c.index < dated[-1].index)
    )
    unread = [c for c in among if c not in dated and c.is_numeric and not c.says({"total", "sum"})]
    if unread := [column for column in unread if column in roles[PERIOD] or not possible_stamp(column.title)]:
        message = f"Columns with an unreadable date are left out ({len(unread):,}): {quoted(c.header for c in unread)}."
        rows.findings.warn(unread[0].name, message, _REMEDY)
    roles[PERIOD] = dated
