"""From the rows and columns of a history to its removals, with a count of all that is odd."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from lorasp.case.history import History, Period, Removal
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files import units
from lorasp.files.grids.periods import YEAR
from lorasp.files.grids.sheet import is_empty, text_of
from lorasp.importing.account import Total, account_of
from lorasp.importing.choices import flag, more_like_it
from lorasp.importing.figures.cells import Figures
from lorasp.importing.histories.calendar import known_periods, read_periods, span_in_words, wanted_span
from lorasp.importing.histories.columns import unit_named
from lorasp.importing.importer import Imported
from lorasp.importing.layout.columns import Column, quoted
from lorasp.importing.layout.item_rows import filtered_out, marked_rows, no_rows, only_items, rows_with
from lorasp.importing.layout.spellings import NO_FAILURE, NO_REMOVAL, RETURNS
from lorasp.importing.layout.stock_columns import Places
from lorasp.importing.layout.table import Layout
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import IDENTITY, PERIOD

MOST_UNITS = 1e9  # In one cell. More is a code or a slip.
MOST_KINDS = 30  # A column with more values than this does not sort the rows into kinds.
_COUNTED_IN = {"", *units.PIECES, *units.MEASURES}


class _Entry(NamedTuple):
    """A cell or row that is not 0."""

    period: Period
    row: int
    quantity: float


def convert(layout: Layout, case: Case, source: str) -> Imported:
    """The case stays as it is."""
    if any(q.topic.startswith("columns:") and not q.presumed for q in layout.findings.questions):
        return Imported(case, layout.findings, layout.roles.by_header())
    return _Reader(only_items(layout), case).read(source)


class _Reader:
    def __init__(self, layout: Layout, case: Case) -> None:
        self.layout, self.case, self.roles, self.findings = layout, case, layout.roles, layout.findings
        self.main = layout.roles["part"][0]
        self.rows = set(range(len(self.main.cells)))  # Those that still count.
        self.counts: list[Total] = []
        self._leave_out(filtered_out(layout))
        self._leave_out(marked_rows(layout, self.rows))
        self.lrus = self._lrus()
        self.figures = Figures(layout, sorted(self.rows))

    def read(self, source: str) -> Imported:
        times = self._times()
        dated = self.roles.of(PERIOD, "date")[0]
        periods = read_periods(
            dict.fromkeys(label for own in times.values() for label in own), dated.name, self.findings
        )
        self._tell_undated(times, periods)
        if not self.rows or not periods:
            raise no_rows(self.main.sheet.name, self.findings)
        entries, filled = self._entries(times, periods)
        named = set(periods.values()) if PERIOD in self.roles else set()
        known, gaps = known_periods(named, filled, wanted_span(self.layout.choices, periods), dated, self.findings)
        self._ask_about_kinds()
        places, numbers = self._places(), {period: number for number, period in enumerate(known)}
        entries = self._without_returns(self._signed(entries), places)
        if not named:
            outside = (row for row in self.rows if periods[times[None][row]] not in numbers)
            self._leave_out(dict.fromkeys(outside, "outside the time that is asked for"))
        removals = tuple(
            Removal(self.lrus[row][0], numbers[period], quantity, places.get(row))
            for period, row, quantity in entries
            if period in numbers
        )
        source_rows = defaultdict[str, list[int]](list)
        for row in sorted(self.rows):
            for name in self.lrus[row]:
                source_rows[name].append(self.main.rows[row] + 1)
        # A part without a row did not come off, if there is a row for each removal.
        covered = tuple(name for name in _failing_lrus(self.case) if name in source_rows or not named)
        account = account_of(self.figures)
        totals = {
            f"{_NOUNS.get(known[0].days, 'Months')} from {span_in_words(known)}": len(known),
            **({"Gaps": len(gaps)} if gaps else {}),
            "LRUs covered": len(covered),
            "Units that came off": sum(removal.quantity for removal in removals),
        }
        account.totals.extend(
            [*(Total(label, None, count, account.used) for label, count in totals.items()), *self.counts]
        )
        history = History(source=source, periods=tuple(known), components=covered, removals=removals)
        roles = self.roles.by_header()
        return Imported(self.case, self.findings, roles, {}, account, source_rows=dict(source_rows), history=history)

    def _leave_out(self, reasons: Mapping[int, str]) -> None:
        self.findings.left_out |= {self.main.rows[row]: reason for row, reason in reasons.items() if row in self.rows}
        self.rows -= reasons.keys()

    def _count(self, label: str, rows: Collection[int]) -> None:
        self.counts.append(Total(label, None, len(rows), sorted({self.main.rows[row] + 1 for row in rows})))

    def _drop(self, rows: Iterable[int], reason: str, column: Column, remedy: str) -> None:
        if rows := sorted(rows):
            values = dict.fromkeys(text_of(column.cells[row]).strip() or "(blank)" for row in rows)
            message = f"Rows with {reason} are left out ({len(rows):,}): {quoted(values)}."
            self.findings.warn(column.place(rows[0]), message, remedy)
            self._leave_out(dict.fromkeys(rows, reason))

    def _lrus(self) -> dict[int, list[str]]:
        """By row, the positions of its part as an LRU. A failure mode stands for its LRU."""
        components, labels, lrus = self.case.components, self.main.labels, set(_failing_lrus(self.case))
        found = Matcher(self.case).all_named(labels)
        ids = {
            label: [
                components[at].parent if components[at].mode not in (None, "in_place") else components[at].id
                for at in own
            ]
            for label, own in found.items()
        }
        named = {label: [name for name in dict.fromkeys(own) if name and name in lrus] for label, own in ids.items()}
        remedy = "Add those parts to the case, or correct their numbers."
        self._drop((row for row in self.rows if not found[labels[row]]), "an unknown part", self.main, remedy)
        remedy = "A history counts what comes off the systems. If these do, make them LRUs that can fail."
        self._drop(
            (row for row in self.rows if not named[labels[row]]), "a part that is no failing LRU", self.main, remedy
        )
        return {row: named[labels[row]] for row in self.rows}

    def _times(self) -> dict[Column | None, list[str]]:
        """For each column of a period, or else for the table as a whole, the words for each row's time."""
        columns, size = self.roles.of("date"), len(self.main.cells)
        if len(columns) == 3:
            dates = ["-".join(own) for own in zip(*(column.labels for column in columns), strict=True)]
        else:  # A 7 under "Week" is week 7.
            units_named = [unit if (unit := unit_named(column)) and unit != YEAR else "" for column in columns]
            lines = zip(*(column.labels for column in columns), strict=True) if columns else ()
            dates = [" ".join(filter(None, (*units_named, *own))) for own in lines]
        if PERIOD not in self.roles:
            return {None: dates}
        return {c: [f"{c.title} {year}" for year in dates] if dates else [c.title] * size for c in self.roles[PERIOD]}

    def _tell_undated(self, times: Mapping[Column | None, Sequence[str]], periods: Collection[str]) -> None:
        remedy = "Write the dates as 2024-12-31, or the months as 2024-12, all in the same way."
        for column in self.roles.of("date")[:1]:
            undated = [row for row in self.rows if all(own[row] not in periods for own in times.values())]
            self._drop(undated, "an unreadable date", column, remedy)
        if not (
            dated := [column for column, own in times.items() if column and any(label in periods for label in own)]
        ):
            return
        among = [c for c in self.layout.columns if c in times or dated[0].index < c.index < dated[-1].index]
        if unread := [c for c in among if c not in dated and c.is_numeric and not c.says({"total", "sum"})]:
            message = (
                f"Columns with an unreadable date are left out ({len(unread):,}): {quoted(c.header for c in unread)}."
            )
            self.findings.warn(unread[0].name, message, remedy)
            self.figures.idle += unread

    def _entries(
        self, times: Mapping[Column | None, Sequence[str]], periods: Mapping[str, Period]
    ) -> tuple[list[_Entry], Counter[Period]]:
        """And for each period how many cells or rows it has, also of other parts: those show that records were kept."""
        entries, filled, unread = list[_Entry](), Counter[Period](), list[tuple[Column, int]]()
        for header, labels in times.items():
            given = (
                [label for label, cell in zip(labels, header.cells, strict=True) if not is_empty(cell)]
                if header
                else labels
            )
            filled.update({periods[label]: 0 for label in set(given) if label in periods})
            for label, count in Counter(given).items():
                if label in periods:
                    filled[periods[label]] += count
            column, rows = (
                header or self.roles.first("removed"),
                [row for row in sorted(self.rows) if labels[row] in periods],
            )
            if column is None:
                entries += [_Entry(periods[labels[row]], row, 1) for row in rows]
                continue
            amounts, _ = self.figures.amounts(column, rows=[row for row in rows if column.cells[row] not in (0, "0")])
            for row in rows:
                if (
                    (amount := amounts.get(row))
                    and amount.unit.lower() in _COUNTED_IN
                    and abs(amount.value) <= MOST_UNITS
                ):
                    entries += [_Entry(periods[labels[row]], row, amount.value)] if amount.value else []
                elif is_empty(cell := column.cells[row]):
                    if not header and periods[labels[row]].days == 1:
                        unread.append((column, row))
                elif cell not in (0, "0") and text_of(cell).strip(" -–—"):
                    unread.append((column, row))
        return entries + self._stand_ins(unread, times, periods), filled

    def _stand_ins(
        self,
        unread: Sequence[tuple[Column, int]],
        times: Mapping[Column | None, Sequence[str]],
        periods: Mapping[str, Period],
    ) -> list[_Entry]:
        """A row with a date shows that something came off, also if it does not say how many."""
        if not unread:
            return []
        column, row = unread[0]
        is_one = None in times and periods[times[None][row]].days == 1
        message = (
            f"'{text_of(column.cells[row]):.40}' is no quantity, and counts as {int(is_one)}.{more_like_it(unread)}"
        )
        self.findings.warn(column.place(row), message, "Correct it in the file.")
        self._count("Unreadable quantities", [row for _, row in unread])
        return [_Entry(periods[times[None][row]], row, 1) for _, row in unread] if is_one else []

    def _places(self) -> dict[int, str]:
        """By row, a location that has systems."""
        if not (column := self.roles.first("location")):
            return {}
        case, places = self.case, Places(self.case)
        operating = {row.id for row in case.locations if row.systems} | {row.location for row in case.deployments}
        found = {label: place for label in set(column.labels) if (place := places.find(label)) and place in operating}
        if unknown := sorted(row for row in self.rows if column.labels[row] not in found):
            names = quoted(dict.fromkeys(column.labels[row] or "(blank)" for row in unknown))
            message = f"Rows name no location of the case that has systems ({len(unknown):,}): {names}."
            remedy = "They count, and are spread over the fleet by usage. To place them, give a location that name."
            self.findings.warn(column.place(unknown[0]), message, remedy)
            self._count("Rows with an unknown location", unknown)
        return {row: found[column.labels[row]] for row in self.rows if column.labels[row] in found}

    def _ask_about_kinds(self) -> None:
        """A ledger also lists receipts and returns, and a planning sheet has rows for forecasts."""
        choices = self.layout.choices
        filtered = {*rows_with(self.layout, choices.where), *rows_with(self.layout, choices.subtract)}
        for column in (c for c in self.figures.free if c not in filtered and c.role not in (*IDENTITY, "note", PERIOD)):
            values = Counter(column.labels[row] for row in sorted(self.rows))
            if len(values) > MOST_KINDS:
                continue
            option, header = f"{flag('where', column.header, 'VALUE')} (once for each value that counts)", column.header
            if (odd := _among(values, NO_REMOVAL)) and len(odd) < len(values):
                message = f"Some rows may be no removals. Under '{header}' they have {quoted(odd)}."
                filters = [(f"Leave out {quoted(odd, 3)}", f"where:{header}", tuple(v for v in values if v not in odd))]
                if returns := _among(values, RETURNS):
                    filters.append((f"Subtract {quoted(returns, 3)}", f"subtract:{header}", tuple(returns)))
                options = [option, *(flag("subtract", header, value) for value in returns)]
                how: dict[str, Any] = {"filters": tuple(filters), "option": options, "header": header}
                self.findings.choose("rows", column.name, message, {"add": "All rows count"}, **how)
                return
            if sound := _among(values, NO_FAILURE):
                count = sum(values[value] for value in sound)
                message = f"Rows with {quoted(sound)} count too ({count:,}), since each took a spare."
                self.findings.warn(
                    column.name, message, f"If they did not, filter the rows ({flag('where', header, 'VALUE')})."
                )

    def _signed(self, entries: Sequence[_Entry]) -> list[_Entry]:
        """With removals above 0 and returns below. A ledger of stock writes them the other way round."""
        sign, negative = 1, sum(entry.quantity < 0 for entry in entries)
        if 2 * negative > len(entries) or "negative" in self.findings.answers:
            answers = {"issues": "Those are the removals, and the others returns", "returns": "Those are returns"}
            evident = "issues" if negative == len(entries) else None
            message = f"Of {len(entries):,} quantities, {negative:,} are negative."
            sign = (
                1
                if self.findings.choose("negative", self.main.sheet.name, message, answers, evident) == "returns"
                else -1
            )
        returned = set().union(*rows_with(self.layout, self.layout.choices.subtract, warns=True).values())
        return [
            _Entry(period, row, -abs(amount) if row in returned else sign * amount) for period, row, amount in entries
        ]

    def _without_returns(self, entries: Sequence[_Entry], places: Mapping[int, str]) -> list[_Entry]:
        """In order of time. A return is taken off the part's latest removals, those at its own location first."""
        entries = sorted(entries, key=lambda entry: (entry.period, entry.quantity < 0))
        left, earlier = list(map(attrgetter("quantity"), entries)), defaultdict[str, list[int]](list)
        returns = [entry for entry in entries if entry.quantity < 0]
        for at, (_, row, quantity) in enumerate(entries if returns else ()):
            own = earlier[self.lrus[row][0]]
            if quantity > 0:
                own.append(at)
                continue
            for is_here in (True, False):
                for other in (n for n in reversed(own) if (places.get(entries[n].row) == places.get(row)) == is_here):
                    taken = min(left[other], -left[at])
                    left[other], left[at] = units.tidy(left[other] - taken), units.tidy(left[at] + taken)
                    if not left[at]:
                        break
        if returns:
            returned = -sum(entry.quantity for entry in returns)
            message = f"Returns ({len(returns):,}, of {returned:,.10g} units) are taken off a part's latest removals."
            if beyond := -sum(quantity for quantity in left if quantity < 0):
                message += f" Of those units, {beyond:,.10g} have no earlier removal, and are not counted."
            remedy = "If they are no returns, correct their sign in the file."
            self.findings.warn(self.figures.place(returns[0].row), message, remedy)
            self._count("Returns", [entry.row for entry in returns])
        return [_Entry(period, row, rest) for (period, row, _), rest in zip(entries, left, strict=True) if rest > 0]


_NOUNS = {1: "Days", 7: "Weeks", **dict.fromkeys(range(89, 93), "Quarters"), 365: "Years", 366: "Years"}


def _failing_lrus(case: Case) -> list[str]:
    rows = (case.components[at] for at in failing_rows(case.components, tree_of(case.components)))
    return [row.id for row in rows if not row.parent]


def _among(values: Iterable[str], known: Collection[str]) -> list[str]:
    """As a whole, or by one word of a short phrase."""
    said = {value: units.words_of(value[:60]) for value in values}
    return [v for v, own in said.items() if " ".join(own) in known or (len(own) < 4 and any(w in known for w in own))]
