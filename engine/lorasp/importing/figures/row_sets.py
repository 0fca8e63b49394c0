"""Makes one figure from several rows of a part, by adding or by choosing, and asks where that may be wrong.

A doubt arises when a column that is not used differs among those rows. The words in that column only say whether the
figure is then probably wrong. Such a doubt is pressing, and stops even the command line.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from lorasp.case.phrases import more_like_it, quoted
from lorasp.case.problems import refusal
from lorasp.files import units
from lorasp.files.grids.dates import sort_keys
from lorasp.files.grids.values import is_total
from lorasp.importing.choices import DAY_ORDERS, flag
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout import spellings
from lorasp.importing.layout.columns import Column, named_column
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.layout.item_rows import mode_column, rows_with
from lorasp.importing.roles import IDENTITY, VAGUE

ADD, FIRST, LAST = "add", "first", "last"
_WAYS = {ADD: "All rows add up", FIRST: "The first row counts", LAST: "The last row counts"}
_APART = spellings.PLACES | spellings.BINS | spellings.SERIALS
_OF_A_PLACE = _APART | spellings.words("no nr number id code name storage stock sub #")
# A header with one of these describes the part or measures its stock, and so holds no status.
_DESCRIBING = spellings.ATTRIBUTES | spellings.OTHER_FIGURES["quantity"] | _APART
_DESCRIBING |= spellings.words("qty quantity balance allocated committed failure category class group model machine")
_DESCRIBING -= spellings.STATES | spellings.words("stock flag quality")
_COMPACT_DATE = re.compile(r"20[0-4]\d(0[1-9]|1[0-2])([0-3]\d)?")
_MOST_KINDS = 20  # A column with more values than this names things, and does not sort them into kinds.


class Doubt(NamedTuple):
    is_pressing: bool
    column: Column
    unwanted: tuple[str, ...] = ()  # Its values that say that a row does not count.


class RowSets:
    """The rows of each part. `parts` gives each row's part, and loses the rows that turn out not to count."""

    def __init__(self, figures: Figures, parts: Mapping[int, Hashable], unwanted: Collection[str]) -> None:
        roles, layout, choices = figures.roles, figures.layout, figures.choices
        self.parts, self._figures, self._findings, self._unwanted = dict(parts), figures, figures.findings, unwanted
        free = [c for c in (*figures.free, *roles.of("valid_from")) if c.sample and c.role not in IDENTITY]
        self._location, self._serial = roles.of("location"), roles.of("serial")
        self._free = [column for column in free if column not in figures.unit_columns]
        self._bins = [c for c in self._free if c.says(_APART) and set(c.words) <= _OF_A_PLACE and not c.is_numbering]
        self.places = [*self._location, *self._serial, *self._bins]
        self.dates = [c for c in self._free if c.is_dated or _numbers_periods(c)]
        self._latest = named_column(layout.columns, choices.latest, "for the latest") if choices.latest else None
        self._filtered = {*rows_with(layout, choices.where), *rows_with(layout, choices.subtract), self._latest}
        self._is_asked = False
        self._doubt: Doubt | None = None

    def sets(self, by: Sequence[Column] = ()) -> list[list[int]]:
        """Return each set of two or more rows that have one part and agree in these columns."""
        rows = defaultdict(list)
        # A location is matched by its words, so its other spellings are the same shelf.
        keys = [(column.labels, units.words_of if column in self._location else str.casefold) for column in by]
        for row, part in self.parts.items():
            rows[part, *(key(labels[row]) for labels, key in keys)].append(row)
        return [own for own in rows.values() if len(own) > 1]

    def choose(self, what: str) -> None:
        """Settle which row counts where rows give a part different figures.

        Without a filter or an answer, the first row counts.
        """
        if not self._latest and "rows" not in self._findings.answers:
            self._latest = next((c for c in self._figures.roles.of("valid_from") if c in self.dates), None)
        self.take_latest()
        if sets := self.sets():
            dates = [column for column in self.dates if any(map(column.differs, sets))]
            doubts = [Doubt(self._starts_stale(column, sets), column) for column in dates]
            doubts += self._kinds([rows[0] for rows in sets], sets, [*self._free, *self._location])
            message = f"Several rows give one part a different {what}."
            if self._ask(max(doubts, key=lambda doubt: doubt.is_pressing, default=None), message, sets, FIRST) == LAST:
                self._keep(LAST, sets, f"a later row gives the part's {what}")

    def add(self, amounts: Mapping[int, float], *, are_levels: bool) -> dict[int, int]:
        """Return the sign with which each row that counts is added.

        Levels, such as stocks, do not add up over time, while events, such as failures, do.
        """
        subtracted = rows_with(self._figures.layout, self._figures.choices.subtract, warns=True)
        taken_off = set().union(*subtracted.values())
        signs = {row: -1 if row in taken_off and amounts[row] > 0 else 1 for row in self.parts}
        self.take_latest(self._shelves())
        self._drop_totals(amounts)
        self._drop_repeated_serials()
        is_ledger = any(signs[row] * amounts[row] < 0 for row in self.parts)
        counted = [row for row in self.parts if signs[row] * amounts[row] > 0]
        doubts = self._doubts_about_sum(counted, are_levels=are_levels, is_ledger=is_ledger)
        self._doubt = max(doubts, key=lambda doubt: doubt.is_pressing, default=None)
        is_pressing = self._doubt and self._doubt.is_pressing
        if is_pressing or "rows" in self._findings.answers:
            self.ask_about_sum()
        if are_levels and not is_ledger and not is_pressing:
            self._tell_conditions([row for row in counted if row in self.parts])
        return {row: signs[row] for row in self.parts}

    def _doubts_about_sum(self, counted: Sequence[int], *, are_levels: bool, is_ledger: bool) -> list[Doubt]:
        plain = (*self._bins, None if are_levels else mode_column(self._free))
        doubts = self._kinds(counted, self.sets(), [c for c in self._free if c not in plain], is_ledger)
        doubts += [doubt for doubt in self._kinds(counted, [], (*self._bins, *self._location)) if doubt.unwanted]
        if is_ledger or not are_levels:
            return doubts
        shelves = self._shelves()
        dates = (column for column in self.dates if column not in self._filtered and any(map(column.differs, shelves)))
        doubts += [Doubt(not column.says(spellings.DATES_OF_A_LOT), column) for column in dates]
        return doubts or self._unexplained(shelves)

    def ask_about_sum(self) -> None:
        """Ask whether the rows add up, if there is a doubt and nothing has been asked yet.

        Only one question is asked, so a caller raises its own more pressing one first.
        """
        if self._is_asked or not (self._doubt or "rows" in self._findings.answers):
            return
        way = self._ask(self._doubt, "Several rows are added up to one figure.", self.sets(), ADD)
        if way in (FIRST, LAST):
            self._keep(way, self._shelves(), "another row counts")

    def once(self, topic: str, column: Column, message: str, answers: Mapping[str, str], **how: Any) -> str | None:
        """Ask about a figure that is repeated or runs on from row to row, unless a question is open already."""
        if self._is_asked and self._findings.questions and topic not in self._findings.answers:
            return None
        self._is_asked = self._is_asked or "evident" not in how
        return self._findings.choose(topic, column.name, message, answers, **how)

    def in_order(self, rows: list[int]) -> list[int]:
        """Sort the rows by the first column of dates, if that can be read."""
        orders = sort_keys({self.dates[0].labels[row] for row in rows} - {""}) if self.dates else {}
        keys = next(iter(orders.values()), {})
        return sorted(rows, key=lambda row: keys.get(self.dates[0].labels[row], 0)) if keys else rows

    def _shelves(self) -> list[list[int]]:
        """Return the sets of rows that are about one part in one place.

        A serial number is one unit wherever it is, unlike a "0" or a word that stands in for a serial number.
        """
        if not self._serial:
            return self.sets(self.places)
        return [rows for rows in self.sets(self._serial) if re.search("[1-9]", self._serial[0].labels[rows[0]])]

    def _drop(self, rows: Iterable[int], reason: str) -> None:
        for row in list(rows):
            del self.parts[row]
            self._findings.left_out[self._figures.main.rows[row]] = reason

    def _keep(self, way: str | None, sets: Sequence[list[int]], reason: str) -> None:
        self._drop((row for rows in sets for row in (rows[:-1] if way == LAST else rows[1:])), reason)

    def take_latest(self, shelves: Sequence[list[int]] | None = None) -> None:
        """Keep only the latest row of each shelf, or else of each part, if the user has named a column for that."""
        if not (column := self._latest):
            return
        sets = self.sets() if shelves is None else shelves
        if not (orders := sort_keys({column.labels[row] for rows in sets for row in rows} - {""})):
            message = f"'{column.header}' holds no dates or numbers by which a row is the latest."
            raise refusal(message, "Write the dates as 2024-12-31, or choose another column.", source=column.name)
        older = {order: _older(sets, column, keys, -math.inf) for order, keys in orders.items()}
        order: str | None = next(iter(older))
        if len(set(map(tuple, older.values()))) > 1:
            message = f"The dates in '{column.header}' can be read in two ways."
            order = self._findings.choose("dates", column.name, message, DAY_ORDERS)
        self._drop(older.get(order or "", ()), f"a later {column.header} counts")
        if "owned" in self._figures.roles and not self._serial and any(map(column.differs, self.sets())):
            message = f"A part's shelves count as of different dates: each has its own latest '{column.header}'."
            remedy = f"To take one date alone, filter by it ({flag('where', column.header, 'DATE')})."
            self._findings.warn(column.name, message, remedy)

    def _starts_stale(self, column: Column, sets: Sequence[list[int]]) -> bool:
        orders = sort_keys(set(column.filled)).values()
        older = {row for keys in orders for row in _older(sets, column, keys, 0)}
        return any(rows[0] in older for rows in sets)

    def _drop_totals(self, amounts: Mapping[int, float]) -> None:
        """Ask about the rows that hold the sum of their part's other rows, and leave them out if they are totals."""
        columns = [*self.places, *(column for column in self._free if column in self.dates or not column.is_numeric)]
        totals, others, is_plain = list[int](), False, False
        for rows in self.sets():
            found, lacking = self._totals_among(rows, amounts, columns)
            totals += found[:1]
            others |= any(lacking[row] in self.places for row in lacking.keys() - found)
            is_plain |= any((len(rows) > 2 and lacking[r] in self.places) or lacking[r].labels[r] for r in found)
        if totals:
            message = f"This row holds the sum of the part's other rows.{more_like_it(totals)}"
            answers = {"skip": "Such rows are totals, and are left out", ADD: "Such rows count too"}
            place, evident = self._figures.place(totals[0]), "skip" if is_plain and not others else None
            presumed = ADD if not evident and (others or not totals[1:]) else None
            if self._findings.choose("totals", place, message, answers, evident, presumed=presumed) == "skip":
                self._drop(totals, "a total")

    def _totals_among(
        self, rows: list[int], amounts: Mapping[int, float], columns: list[Column]
    ) -> tuple[list[int], dict[int, Column]]:
        """Return the rows of one part that look like its total, and by row the column that only this row leaves open.

        A total holds the sum of the other rows, and lacks the place or kind that each of those has.
        """
        whole = math.fsum(amounts[row] for row in rows)
        sums = [row for row in rows if whole and math.isclose(2 * amounts[row], whole)]
        telling = reversed(columns if sums else self.places)
        vague = ((column, [row for row in rows if _is_unspecific(column.labels[row])]) for column in telling)
        lacking = {own[0]: column for column, own in vague if len(own) == 1}
        found = (row for row in sums if row in lacking)
        return [r for r in found if len(rows) > 2 or lacking[r] in self.places or lacking[r].labels[r]], lacking

    def _drop_repeated_serials(self) -> None:
        if not self._serial or not (sets := self._shelves()):
            return
        serial, told = self._serial[0], [*self._location, *(c for c in self._free if not c.is_numbering)]
        differing = [column for column in told if any(map(column.differs, sets))]
        message = f"Serial numbers stand on several rows: {quoted((serial.labels[rows[0]] for rows in sets), 3)}."
        message += f" Those differ in {quoted((c.header for c in differing), 3)}." if differing else ""
        telling = min(differing, key=lambda column: column not in self.dates, default=None)
        how = self._filters(Doubt(True, telling)) if telling else {"evident": FIRST}
        way = self.once("serials", serial, message, {way: _WAYS[way] for way in (FIRST, LAST, ADD)}, **how)
        if way != ADD:
            self._keep(way, sets, "the same serial number")

    def _kinds(
        self, counted: Sequence[int], sets: Sequence[list[int]], columns: Iterable[Column], is_ledger: bool = False
    ) -> list[Doubt]:
        """Return the columns that sort these rows into kinds, those that are called a status first."""
        doubts = []
        for column in sorted(columns, key=lambda column: not column.says(spellings.STATES)):
            if column in self.dates or not _sorts_rows(column):
                continue
            values = dict.fromkeys(column.labels[row] for row in counted)
            unwanted = tuple(value for value in values if self._is_unwanted(value))
            if unwanted and column not in self._filtered:
                doubts.append(Doubt(True, column, unwanted))
            elif column not in self._filtered and any(map(column.differs, sets)) and not self._follows_place(column):
                doubts.append(Doubt(column.says(spellings.MOVEMENTS) and not is_ledger, column))
        return doubts

    def _tell_conditions(self, counted: Sequence[int]) -> None:
        """Warn of stock in an odd condition.

        A part's only row differs from no other row of that part, but may still stand out among the other parts.
        """
        told = {*self._filtered, *self._bins, *self.dates, self._doubt and self._doubt.column}
        columns = [column for column in self._free if column not in told and _sorts_rows(column)]
        if not (likely := list(filter(_holds_conditions, columns))) and not self._figures.choices.where:
            likely = list(filter(_may_hold_conditions, columns))[:1]  # One such warning is enough.
        for column in (column for column in likely if not self._follows_place(column)):
            values = {column.labels[row] for row in counted}
            odd = sorted(value for value in values if value and value.lower() not in spellings.SERVICEABLE)
            if odd and (len(values) > 1 or spellings.UNSERVICEABLE.intersection(units.words_of(odd[0]))):
                remedy = f"If not all are spares, filter the rows ({flag('where', column.header, 'VALUE')})."
                message = f"Rows with {quoted(odd)} in '{column.header}' count as owned."
                self._findings.warn(column.name, message, remedy)

    def _unexplained(self, shelves: Sequence[list[int]]) -> list[Doubt]:
        """Return a doubt for each column that differs within a shelf.

        One shelf needs no second row, so even a number or a note may be what tells the rows apart.
        """
        columns = (c for c in (*self._free, *self._figures.roles.of("note")) if c not in self._filtered)
        found = [c for c in columns if any(map(c.differs, shelves)) and not (c.role == VAGUE and c.is_numbering)]
        return [Doubt(False, column) for column in sorted(found, key=lambda column: len(set(column.sample)))]

    def _is_unwanted(self, value: str) -> bool:
        """Tell whether the value, or one word of a short phrase, says that a row does not count.

        Phrases such as "Not installed" and "Ready for issue" do not say so.
        """
        words = units.words_of(value[:60])
        is_plain = len(words) < 4 and {"not", "non", "for", "free"}.isdisjoint(words)
        return any(span in self._unwanted for span in (" ".join(words), *(w for w in words if is_plain and len(w) > 3)))

    def _follows_place(self, column: Column) -> bool:
        """Tell whether the column has one value for each location, as the region or the keeper of a store has."""
        pairs = {(place.labels[row], column.labels[row]) for place in self._location for row in self.parts}
        is_shown = 0 < 2 * len(pairs) <= len(self.parts) and not column.says(spellings.STATES)
        return is_shown and len(pairs) == len({place for place, _ in pairs})

    def _ask(self, doubt: Doubt | None, message: str, sets: Sequence[list[int]], usual: str) -> str | None:
        self._is_asked, how, source = True, {}, self._figures.source
        if doubt:
            column, source = doubt.column, doubt.column.name
            rows = self.parts if doubt.unwanted else [row for own in sets if column.differs(own) for row in own]
            values = quoted({column.labels[row] or "(blank)": 0 for row in rows})
            message = "Some rows may not count. They differ" if doubt.unwanted else f"{message} They differ"
            message, how = f"{message} in '{column.header}': {values}.", self._filters(doubt, subtracts=usual == ADD)
        ways = {way: _WAYS[way] for way in dict.fromkeys((usual, FIRST, LAST))}
        presumed = None if doubt and doubt.is_pressing else usual
        if presumed and doubt and self._filtered - {None}:  # The user has said once which rows count.
            return self._findings.choose("rows", source, message, ways, presumed, **how)
        return self._findings.choose("rows", source, f"{message} Which rows count?", ways, presumed=presumed, **how)

    def _filters(self, doubt: Doubt, *, subtracts: bool = False) -> dict[str, Any]:
        """Return the filters that would settle it, as buttons for the window and as flags."""
        column, header, named = doubt.column, doubt.column.header, quoted(doubt.unwanted, 3)
        buttons: list[tuple[str, str, Any]] = []
        options = [f"{flag('where', header, 'VALUE')} (once for each value that counts)"]
        if column in self.dates:
            buttons.append((f"The latest by '{header:.30}'", "latest", header))
            options.insert(0, flag("latest", header))
        is_issued = any(spellings.ISSUES.intersection(units.words_of(value)) for value in doubt.unwanted)
        if subtracts and not self._serial and (is_issued or column.says(spellings.MOVEMENTS)):
            buttons += [(f"Subtract {named}", f"subtract:{header}", doubt.unwanted)] * bool(named)
            options.insert(0, f"{flag('subtract', header, 'VALUE')} (once for each value that is taken off)")
        if named and not column.says(spellings.MOVEMENTS):
            wanted = tuple(value for value in dict.fromkeys(column.labels) if not self._is_unwanted(value))
            buttons.append((f"Leave out {named}", f"where:{header}", wanted))
        return {"filters": tuple(buttons), "option": options, "header": header}


def _numbers_periods(column: Column) -> bool:
    """Tell whether the column holds periods as numbers: 7 or W7 under "Week", or 202603 under any header."""
    is_named = bool(column.words) and set(column.words) <= spellings.PERIODS
    return (is_named and holds_codes(column)) or all(map(_COMPACT_DATE.fullmatch, column.sample))


def _older(sets: Sequence[list[int]], column: Column, order: Mapping[str, float], blank: float) -> list[int]:
    keys = [order.get(label, blank) for label in column.labels]
    return [row for rows in sets for newest in [max(keys[row] for row in rows)] for row in rows if keys[row] < newest]


@lru_cache(maxsize=4096)
def _is_unspecific(label: str) -> bool:
    return label.casefold() in ("", "all", "alle", "tous", "*") or is_total([label], loosely=True)


def _holds_conditions(column: Column) -> bool:
    values = set(map(str.lower, column.sample))
    is_broken = any(spellings.UNSERVICEABLE.intersection(units.words_of(value[:60])) for value in values)
    return is_broken or column.says(spellings.CONDITIONS) or not spellings.SERVICEABLE.isdisjoint(values)


def _may_hold_conditions(column: Column) -> bool:
    is_varied = 1 < len(set(column.sample)) < max(3, len(column.sample))
    return is_varied and _is_unknown(column) and not column.is_numeric


def _is_unknown(column: Column) -> bool:
    return column.role is None and not column.says(_DESCRIBING)


def _sorts_rows(column: Column) -> bool:
    """Tell whether the column sorts rows into kinds, rather than measuring them or naming each one."""
    values = set(column.sample)
    if column.says(spellings.STATES) and (not holds_codes(column) or set(column.words) <= spellings.STATES):
        return len(values) <= 5 * _MOST_KINDS
    if column.is_numeric:  # A few whole numbers may be codes, unless the header says what they measure.
        are_codes = len(values) <= _MOST_KINDS and all(map(str.isdecimal, values)) and _is_unknown(column)
        return values <= {"0", "1"} or (are_codes and not (column.is_numbering and len(values) > 3))
    is_own = (len(values) == len(column.sample) or column.says(spellings.STATES)) and holds_codes(column)
    return not is_own and len(values) <= max(_MOST_KINDS, len(column.sample) / 5)
