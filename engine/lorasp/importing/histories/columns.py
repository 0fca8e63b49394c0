"""Which columns of a history hold the part, the time, the quantity and the location."""

from __future__ import annotations

from collections.abc import Sequence

from lorasp.case.phrases import quoted
from lorasp.case.problems import InputError, refusal
from lorasp.case.tables import Case
from lorasp.files.grids.periods import DAY, DEMAND_WORDS, UNIT_WORDS, YEAR, possible_stamp, stamp_of
from lorasp.importing.choices import Findings, column_answers
from lorasp.importing.layout.columns import Column, Roles, guessed_as, mostly, unused
from lorasp.importing.layout.spellings import ATTRIBUTES, words
from lorasp.importing.layout.stock_columns import Places, place_column
from lorasp.importing.layout.table import SourceTable
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import HISTORY_ROLES, IDENTITY, PERIOD, VAGUE

_DATES = words("date datum day time timestamp datetime when dt dat")
_OF_A_REMOVAL = words(
    "removal removed off issue issued failure failed demand request requested posting replaced replacement event "
    "ausbau ausfall buchung buchungsdatum uitgifte storing dépose"
)
_BESIDE_A_QUANTITY = words("no nr number # total net part parts item items issue removal ea each unit entry un amount")
_OF_ANOTHER_NUMBER = (ATTRIBUTES - DEMAND_WORDS - {"amount"}) | words("id nr # serial sn ref wo tsn tso cycles km")
_GLANCE = 50


def history_roles(table: SourceTable, named: Roles, case: Case, findings: Findings) -> Roles:
    """Give the columns of a history their roles. `named` are the roles that the user gave."""
    roles, source = Roles({role: named[role] for role in named if role in HISTORY_ROLES}), table.sheet.name
    if "failures" in named:
        roles.setdefault("removed", named["failures"])
    if PERIOD not in roles and not roles.get("removed"):
        roles[PERIOD] = guessed_as(unused(table.columns, roles), PERIOD)
    if "date" not in roles:
        roles["date"] = _dates(unused(table.columns, roles), roles.of(PERIOD), findings)
    if "part" not in roles:
        roles["part"] = _part_columns(unused(table.columns, roles), Matcher(case), bool(roles.get(PERIOD)))[:1]
    if not roles["part"]:
        raise no_part_column(source)
    if not roles.of("date", PERIOD):
        remedy = "Give it a column for each month or week, or name the column of dates (--column date=HEADER)."
        raise refusal("This is no history: no dates or periods are found.", remedy, source=source)
    if "location" not in roles:
        texts = [c for c in unused(table.columns, roles) if not c.is_numeric or c.says({"location"})]
        roles["location"] = list(filter(None, place_column(texts, Places(case))[:1]))
    if not roles.get(PERIOD) and "removed" not in roles:
        roles["removed"] = _quantity(unused(table.columns, roles), findings)
    return roles.assigned()


def no_part_column(source: str) -> InputError:
    remedy = "List part numbers or ids, or name their column (--column part=HEADER)."
    return refusal("No row can be used: no column names a part of the case.", remedy, source=source)


def has_times(table: SourceTable) -> bool:
    return any(column.role == PERIOD or _is_dated(column) or unit_named(column) is not None for column in table.columns)


def _part_columns(columns: Sequence[Column], matcher: Matcher, is_wide: bool) -> list[Column]:
    """Return the columns that name parts of the case, the likeliest first.

    Where parts have plain numbers, any column of figures seems to name some.
    """
    known = {c: sum(bool(matcher.named(label)) for label in set(c.sample)) for c in columns if c.role != PERIOD}

    def likelihood(column: Column) -> tuple[bool, bool, bool, int, int]:
        is_called_so = column.role in ("id", "part_number", VAGUE) and not column.is_weak
        is_evident = known[column] > (0.5 if is_called_so else 0.9) * len(set(column.sample))
        is_evident = is_evident and (is_called_so or not (is_wide or column.is_numeric))
        may_name = column.role in (None, *IDENTITY, VAGUE)
        return may_name, is_wide or not column.is_numbering, is_evident, known[column], len(set(column.sample))

    return sorted(filter(known.get, known), key=likelihood, reverse=True)


def unit_named(column: Column) -> str | None:
    """Return the unit of a column such as "Year" or "Week no" that holds mere numbers or names of months.

    The unit is "" for "Period", and None for a column of another sort.
    """
    said = [word for word in column.words if word not in ("no", "nr", "number", "#", "fiscal", "calendar", "iso")]
    unit = YEAR if said == ["sheet"] else UNIT_WORDS.get(said[0]) if len(said) == 1 else None
    if unit is None or not column.sample:
        return None
    stamps = [stamp_of(label) for label in column.sample[:_GLANCE]]
    suits = [stamp and (stamp.unit == YEAR if unit == YEAR else stamp.year is None) for stamp in stamps]
    return unit if 2 * sum(map(bool, suits)) > len(stamps) else None


def _is_dated(column: Column) -> bool:
    """Tell whether a column holds dates. Numbers such as 43466 or 201903 are dates only if the header says so."""
    is_called_so = (
        column.says(_DATES | {word for word in UNIT_WORDS if len(word) > 2}) or "datum" in column.title.lower()
    )

    def is_dated(label: str) -> bool:
        stamp = possible_stamp(label)
        is_plain = is_called_so or not label.replace(".", "", 1).isdecimal()
        return bool(stamp and stamp.year and stamp.unit != YEAR and is_plain)

    return column.role != PERIOD and mostly(is_dated, column.sample[:_GLANCE])


def _dates(free: Sequence[Column], periods: Sequence[Column], findings: Findings) -> list[Column]:
    """Return the column of dates, or several that make a date together: the year, and then the month or week."""
    by_unit = {unit: column for column in reversed(free) if (unit := unit_named(column)) is not None}
    year = [by_unit.pop(YEAR)] if YEAR in by_unit else []
    if periods:
        stamp = possible_stamp(periods[0].title)
        return [] if stamp and stamp.year else year
    if dated := _removal_dates(free, findings):
        return [dated]
    if year and by_unit.keys() >= {"month", DAY}:
        return [*year, by_unit["month"], by_unit[DAY]]
    return year + [by_unit[unit] for unit in ("week", "month", "quarter", "", DAY) if unit in by_unit][:1]


def _removal_dates(free: Sequence[Column], findings: Findings) -> Column | None:
    """Return the column of whole dates that says when a unit came off, and ask if several could."""
    dated = list(filter(_is_dated, free))
    for telling in (_OF_A_REMOVAL, _DATES):
        dated = [column for column in dated if column.says(telling)] or dated
    if len(headers := [column.header for column in dated]) > 1:
        message = f"When did a unit come off? There are dates in {quoted(headers)}."
        findings.ask(dated[0].name, message, "Name it (--column date=HEADER).", "columns:date", column_answers(headers))
    return next(iter(dated), None)


def _quantity(free: Sequence[Column], findings: Findings) -> list[Column]:
    numeric = [column for column in free if column.is_numeric and not _is_dated(column)]
    likely = [
        column for column in numeric if column.says(DEMAND_WORDS - {"of", "in", "sum"}) or column.role == "quantity"
    ]
    sure = [column for column in likely if set(column.words) <= DEMAND_WORDS | _BESIDE_A_QUANTITY]
    if len(sure) == 1:
        return sure
    others = [c for c in numeric if not c.role and not c.says(_OF_ANOTHER_NUMBER - {"value"}) and not c.is_numbering]
    if found := sure or likely or others:
        headers = [column.header for column in found]
        message = f"No single column is known to count the units that came off. These hold numbers: {quoted(headers)}."
        # With nothing else in the table, that number is what the table is about.
        is_pressing = bool(likely) or len(free) == 1
        findings.ask_column(
            "removed", found[0].name, message, headers, "Each row is one unit", presumes=not is_pressing
        )
    return []
