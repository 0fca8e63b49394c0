"""Settles which rows of a history count, and which LRU and location each is about. The account counts odd rows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from lorasp.case.modes import IN_PLACE
from lorasp.case.phrases import quoted
from lorasp.case.systems import groups_of
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files import units
from lorasp.files.grids.sheet import text_of
from lorasp.importing.account import Total
from lorasp.importing.choices import flag
from lorasp.importing.layout.columns import Column, unused
from lorasp.importing.layout.item_rows import filtered_out, marked_rows, rows_with
from lorasp.importing.layout.spellings import MOVEMENTS, NO_FAILURE, NO_REMOVAL, RETURNS, STATES
from lorasp.importing.layout.stock_columns import Places
from lorasp.importing.layout.table import Layout
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import IDENTITY, PERIOD

MOST_KINDS = 30  # A column with more values than this does not sort the rows into kinds.


class Rows:
    def __init__(self, layout: Layout, case: Case) -> None:
        self.layout, self.findings, self.main = layout, layout.findings, layout.roles["part"][0]
        self.counting = list(range(len(self.main.cells)))
        self.totals: list[Total] = []
        self._case = case
        failing = (case.components[at] for at in failing_rows(case.components, tree_of(case.components)))
        self._all_lrus = dict.fromkeys(row.id for row in failing if not row.parent)
        self.leave_out(filtered_out(layout))
        self.leave_out(marked_rows(layout, set(self.counting)))
        self.lrus = self._lrus()
        self.subtracted = set[int]().union(*rows_with(layout, layout.choices.subtract, warns=True).values())

    def leave_out(self, reasons: Mapping[int, str]) -> None:
        self.findings.left_out |= {self.main.rows[row]: reasons[row] for row in self.counting if row in reasons}
        self.counting = [row for row in self.counting if row not in reasons]

    def drop(self, rows: Sequence[int], reason: str, column: Column, remedy: str) -> None:
        """Leave these rows out, with a warning."""
        if rows:
            message = f"Rows with {reason} are left out ({len(rows):,}): {_values(column, rows)}."
            self.findings.warn(column.place(rows[0]), message, remedy)
            self.leave_out(dict.fromkeys(rows, reason))

    def count(self, label: str, rows: Collection[int]) -> None:
        self.totals.append(Total(label, None, len(rows), sorted({self.main.rows[row] + 1 for row in rows})))

    def by_lru(self) -> dict[str, list[int]]:
        """Return the sheet's rows of each LRU, counted from 1."""
        rows = defaultdict(list)
        for row in self.counting:
            for name in self.lrus[row]:
                rows[name].append(self.main.rows[row] + 1)
        return dict(rows)

    def covered(self, *, lists_parts: bool) -> tuple[str, ...]:
        """Return the LRUs that the history covers.

        A table that `lists_parts` says nothing of the LRUs that it lacks. In a list of removals, those never came off.
        """
        named = {name for own in self.lrus.values() for name in own}
        if absent := [name for name in self._all_lrus if name not in named]:
            message = f"Some LRUs have no row ({len(absent):,}): {quoted(absent, 3)}."
            answers = {"none": "They did not come off", "unknown": "The file says nothing of them"}
            usual = "unknown" if lists_parts else "none"
            if self.findings.choose("absent", self.main.sheet.name, message, answers, usual) != "none":
                return tuple(name for name in self._all_lrus if name in named)
        return tuple(self._all_lrus)

    def places(self) -> dict[int, str]:
        """Return the location of each row that names one with systems, and warn of the other rows."""
        if not (column := self.layout.roles.first("location")):
            return {}
        places, operating = Places(self._case), {group.location for group in groups_of(self._case)}
        found = {label: place for label in set(column.labels) if (place := places.find(label)) and place in operating}
        if unknown := [row for row in self.counting if column.labels[row] not in found]:
            message = f"Rows name no location that has systems ({len(unknown):,}): {_values(column, unknown)}."
            remedy = "They count, and are spread over the fleet by usage. To place them, give a location that name."
            self.findings.warn(column.place(unknown[0]), message, remedy)
            self.count("Rows with an unknown location", unknown)
        return {row: found[column.labels[row]] for row in self.counting if column.labels[row] in found}

    def ask_about_kinds(self, repeated: Sequence[Sequence[int]]) -> None:
        """Ask about rows that may be no removals, such as a ledger's receipts and returns.

        `repeated` holds the sets of rows that fill the same period of a part.
        """
        layout, rows = self.layout, [row for row in self.counting if row not in self.subtracted]
        filtered = rows_with(layout, layout.choices.where)
        free = [c for c in unused(layout.columns, layout.roles) if c not in filtered and c.role != PERIOD]
        for column in (column for column in free if column.role not in (*IDENTITY, "note")):
            values = Counter(column.labels[row] for row in rows)
            if len(values) > MOST_KINDS or not (len(values) > 1 or _among(values, NO_FAILURE)):
                continue
            odd = _among(values, NO_REMOVAL, by_word=column.says(STATES))
            if odd or (column.says(MOVEMENTS) and set(column.words) <= STATES):
                self._ask(column, f"Some rows may be no removals. '{column.header}' has {quoted(odd or values)}.", odd)
                return
            self._tell_sound_units(column, values)
        if repeated:  # If most parts have several, they may as well be a count and a value, or a demand and a forecast.
            self._ask_about_repeats(
                repeated, free, is_pressing=2 * sum(map(len, repeated)) > len(rows) and not filtered
            )

    def _tell_sound_units(self, column: Column, counts: Counter[str]) -> None:
        if sound := _among(counts, NO_FAILURE):
            message = (
                f"Rows with {quoted(sound)} count too ({sum(counts[v] for v in sound):,}), since each took a spare."
            )
            remedy = f"If they did not, filter the rows ({flag('where', column.header, 'VALUE')})."
            self.findings.warn(column.name, message, remedy)

    def _ask_about_repeats(self, repeated: Sequence[Sequence[int]], free: list[Column], *, is_pressing: bool) -> None:
        telling = min((c for c in free if c.differs(repeated[0])), key=lambda column: column.is_numeric, default=None)
        part = self.main.labels[repeated[0][0]]
        message = f"Parts have several rows for one period ({len(repeated):,}), such as '{part:.40}'."
        self._ask(telling, message, presumed=None if is_pressing else "add")

    def _ask(self, column: Column | None, message: str, odd: Sequence[str] = (), **how: Any) -> None:
        if column:
            header, filters, returns = column.header, [], _among(odd, RETURNS)
            if odd:
                wanted = tuple(value for value in dict.fromkeys(column.labels) if value not in odd)
                filters.append((f"Leave out {quoted(odd, 3)}", f"where:{header}", wanted))
            if returns:
                filters.append((f"Subtract {quoted(returns, 3)}", f"subtract:{header}", tuple(returns)))
            options = [f"{flag('where', header, 'VALUE')} (once for each value that counts)"]
            options += [flag("subtract", header, value) for value in returns]
            how |= {"filters": tuple(filters), "option": options, "header": header}
        self.findings.choose("rows", (column or self.main).name, message, {"add": "All rows add up"}, **how)

    def _lrus(self) -> dict[int, list[str]]:
        """Return, by row, the positions of its part as an LRU. A mode in which an LRU comes off stands for that LRU."""
        labels, found = self.main.labels, Matcher(self._case).all_named(self.main.labels)
        meant = [(row.mode not in (None, IN_PLACE) and row.parent) or row.id for row in self._case.components]
        lrus = {label: [meant[at] for at in own if meant[at] in self._all_lrus] for label, own in found.items()}
        unknown = [row for row in self.counting if not found[labels[row]]]
        self.drop(unknown, "an unknown part", self.main, "Add those parts to the case, or correct their numbers.")
        others = [row for row in self.counting if not lrus[labels[row]]]
        remedy = "A history counts what comes off the systems. If these do, make them LRUs that can fail."
        self.drop(others, "a part that is no failing LRU", self.main, remedy)
        return {row: lrus[labels[row]] for row in self.counting}


def _values(column: Column, rows: Iterable[int]) -> str:
    return quoted(dict.fromkeys(text_of(column.cells[row]).strip() or "(blank)" for row in rows))


def _among(values: Iterable[str], known: Collection[str], *, by_word: bool = True) -> list[str]:
    """Return the values that are known as a whole, or with `by_word` by one word of a short phrase."""

    def is_known(words: Sequence[str]) -> bool:
        return " ".join(words) in known or (by_word and len(words) < 4 and any(word in known for word in words))

    return [value for value in values if is_known(units.words_of(value[:60]))]
