"""Turns the quantities in a history's table into its removals."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from lorasp.case.history import History, Period, Removal
from lorasp.case.phrases import figure, more_like_it, quoted
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.files.grids.sheet import is_empty, text_of
from lorasp.importing.account import Total, account_of
from lorasp.importing.figures.cells import Figures
from lorasp.importing.histories.calendar import calendar_of, gaps_in, span_in_words, unknown_periods, wanted_span
from lorasp.importing.histories.rows import Rows
from lorasp.importing.histories.times import Source, read_times
from lorasp.importing.importer import Imported
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.item_rows import no_rows, only_items
from lorasp.importing.layout.table import Layout
from lorasp.importing.roles import PERIOD

MOST_UNITS = 1e9  # A larger number in one cell is a code or a slip.
_COUNTED_IN = {"", *units.PIECES, *units.MEASURES}
_NOUGHTS = (0, "0")
_NOUNS = {1: "Days", 7: "Weeks", **dict.fromkeys(range(89, 93), "Quarters"), 365: "Years", 366: "Years"}


class _Entry(NamedTuple):
    """A cell or row that is not 0."""

    period: Period
    row: int
    quantity: float


def convert(layout: Layout, case: Case, source: str) -> Imported:
    """Read the history in a table. The case stays as it is."""
    findings, is_wide = layout.findings, PERIOD in layout.roles
    if any(question.topic.startswith("columns:") and not question.presumed for question in findings.questions):
        return Imported(case, findings, layout.roles.by_header())
    rows = Rows(layout := only_items(layout), case)
    sources, by_label = read_times(rows)
    if not rows.counting or not by_label:
        raise no_rows(layout.table.sheet.name, findings)
    figures = Figures(layout, rows.counting)
    entries = _entries(sources, rows, figures)
    rows.ask_about_kinds(_repeated(entries, rows) if is_wide else ())
    is_complete = _writes_zeros(sources, len(entries), is_wide=is_wide)
    periods = _known_periods(sources, by_label, rows, is_complete=is_complete)
    places, numbers = rows.places(), {period: number for number, period in enumerate(periods)}
    if is_wide and is_complete:
        _tell_blanks(sources, numbers, rows)
    removals = tuple(
        Removal(rows.lrus[row][0], numbers[period], quantity, places.get(row))
        for period, row, quantity in _without_returns(_signed(entries, rows), places, rows)
        if period in numbers
    )
    if not is_wide:
        outside = (row for row in rows.counting if sources[0].periods[row] not in numbers)
        rows.leave_out(dict.fromkeys(outside, "outside the time that is asked for"))
    covered = rows.covered(lists_parts=is_wide or is_complete)
    account = account_of(figures)
    totals = {
        f"{_NOUNS.get(periods[0].days, 'Months')} from {span_in_words(periods)}": len(periods),
        "LRUs covered": len(covered),
        "Units that came off": sum(removal.quantity for removal in removals),
    }
    account.totals.extend([*(Total(label, None, count, account.used) for label, count in totals.items()), *rows.totals])
    history = History(source=source, periods=tuple(periods), components=covered, removals=removals)
    return Imported(case, findings, layout.roles.by_header(), {}, account, source_rows=rows.by_lru(), history=history)


def _writes_zeros(sources: Sequence[Source], entries: int, *, is_wide: bool) -> bool:
    """Tell whether the table writes out that nothing came off, so that a blank says something else.

    It does if it has more zeros than other quantities, or with a column for each period more zeros than blanks.
    """
    columns = [source.column.cells for source in sources if source.column]
    zeros = sum(cells.count(zero) for cells in columns for zero in _NOUGHTS)
    return zeros > entries or (is_wide and zeros > sum(cells.count(None) + cells.count("") for cells in columns))


def _entries(sources: Sequence[Source], rows: Rows, figures: Figures) -> list[_Entry]:
    """Return all quantities but 0. A row with a date counts as one unit if it does not say how many came off."""
    entries, unread, is_wide = [], [], PERIOD in figures.roles
    for column, periods in sources:
        dated = [(period, row) for row in rows.counting if (period := periods[row])]
        if column is None:
            entries += [_Entry(period, row, 1) for period, row in dated]
            continue
        blank = int(not is_wide and dated[0][0].days == 1) if dated else 0
        given = [(period, row) for period, row in dated if column.cells[row] not in _NOUGHTS]
        values = _quantities(column, [row for _, row in given], figures)
        texts = ((row, text_of(column.cells[row])) for _, row in given if row not in values)
        unread += [(column, row, text, blank) for row, text in texts if blank or text.strip(" \xa0-–—")]
        entries += [_Entry(period, row, value) for period, row in given if (value := values.get(row, blank))]
    if unread:
        _tell_unread(unread, rows)
    return entries


def _tell_unread(unread: list[tuple[Column, int, str, int]], rows: Rows) -> None:
    column, row, text, blank = unread[0]
    message = f"{quoted([text]) if text else 'A blank'} is no quantity, and counts as {blank}.{more_like_it(unread)}"
    rows.findings.warn(column.place(row), message, "Correct it in the file.")
    rows.count("Unreadable quantities", [row for _, row, *_ in unread])


def _quantities(column: Column, rows: list[int], figures: Figures) -> dict[int, float]:
    amounts, _ = figures.amounts(column, rows=rows)
    usable = ((row, amount.value) for row, amount in amounts.items() if amount.unit.lower() in _COUNTED_IN)
    return {row: value for row, value in usable if abs(value) <= MOST_UNITS}


def _repeated(entries: Sequence[_Entry], rows: Rows) -> list[list[int]]:
    """Return, for each part and location, the rows that fill a period which another of them fills too."""
    parts, first, found = rows.main.labels, dict[object, int](), defaultdict[object, set[int]](set)
    places = column.labels if (column := rows.layout.roles.first("location")) else parts
    for period, row, _ in (entry for entry in entries if entry.row not in rows.subtracted):
        if (earlier := first.setdefault((parts[row], places[row], period), row)) != row:
            found[parts[row], places[row]] |= {earlier, row}
    return list(map(sorted, found.values()))


def _known_periods(
    sources: Sequence[Source], by_label: Mapping[str, Period], rows: Rows, *, is_complete: bool
) -> list[Period]:
    """Return the wanted periods that lie in no gap. Rows that are left out also show that records were kept."""
    layout, named, filled = rows.layout, set(by_label.values()), Counter[Period]()
    is_wide, span, source = PERIOD in layout.roles, wanted_span(layout.choices, by_label), layout.table.sheet.name
    for column, periods in sources:
        cells = column.cells if column and is_wide else periods
        filled.update(period for period, cell in zip(periods, cells, strict=True) if period and not is_empty(cell))
    calendar = calendar_of(named, span, is_a_list=not is_wide)
    sure = {period for period in calendar if is_complete or (is_wide and period not in named)}
    gaps = list(filter(None, (list(filter(span.has, gap)) for gap in gaps_in(calendar, filled, sure))))
    if gaps:
        rows.totals.append(Total("Gaps", None, len(gaps), []))
    unknown = unknown_periods(gaps, source, rows.findings)
    if not (known := [period for period in calendar if span.has(period) and period not in unknown]):
        message = f"Nothing is known of the time that is asked for. The file runs from {span_in_words(sorted(named))}."
        raise refusal(message, "Choose other dates (--from and --until).", source=source)
    return known


def _tell_blanks(sources: Sequence[Source], known: Container[Period | None], rows: Rows) -> None:
    """Warn of blanks in a table that writes its zeros: the part may not have been in use, or not been recorded."""
    blanks = [
        (row, column)
        for column, periods in sources
        if column and (None in column.cells or "" in column.cells)
        for row in rows.counting
        if is_empty(column.cells[row]) and periods[row] in known
    ]
    if blanks:
        (row, column), short = blanks[0], {row for row, _ in blanks}
        message = f"The table writes its zeros, but some rows have blanks ({len(short):,}). Those count as 0."
        remedy = "If a part was not in use then, its MTBF comes out too high: fit it apart (--from and --until)."
        rows.findings.warn(column.place(row), message, remedy)
        rows.count("Rows with gaps", short)


def _signed(entries: Sequence[_Entry], rows: Rows) -> list[_Entry]:
    """Make removals positive and returns negative. A ledger of stock writes them the other way round."""
    sign, negative = 1, sum(entry.quantity < 0 for entry in entries)
    if 2 * negative > len(entries) or "negative" in rows.findings.answers:
        message = f"Of {len(entries):,} quantities, {negative:,} are negative."
        answers = {"issues": "Those are the removals, and the others returns", "returns": "Those are returns"}
        evident = "issues" if negative == len(entries) else None
        answer = rows.findings.choose("negative", rows.main.sheet.name, message, answers, evident)
        sign = 1 if answer == "returns" else -1
    return [_Entry(period, row, -abs(n) if row in rows.subtracted else sign * n) for period, row, n in entries]


def _without_returns(entries: Sequence[_Entry], places: Mapping[int, str], rows: Rows) -> list[_Entry]:
    """Return the removals in order of time, with each return taken off the part's latest earlier removals.

    The removals at the return's own location go first.
    """
    entries = sorted(entries, key=lambda entry: (entry.period, entry.quantity < 0))
    if not (returns := [entry for entry in entries if entry.quantity < 0]):
        return entries
    left, earlier = [entry.quantity for entry in entries], defaultdict[object, list[int]](list)
    for at, (_, row, quantity) in enumerate(entries):
        for own in (earlier[rows.lrus[row][0], places.get(row)], earlier[rows.lrus[row][0]]):
            if quantity > 0:
                own.append(at)
            while own and left[at] < 0:
                rest = round(left[own[-1]] + left[at], 9)
                left[own[-1]], left[at] = max(rest, 0), min(rest, 0)
                if rest <= 0:
                    own.pop()
    returned = -sum(entry.quantity for entry in returns)
    message = f"Returns ({len(returns):,}, of {figure(returned)} units) are taken off each part's latest removals."
    if beyond := -sum(quantity for quantity in left if quantity < 0):
        message += f" Of those units, {figure(beyond)} have no earlier removal, and are not counted."
    place = rows.main.sheet.place(rows.main.rows[returns[0].row])
    rows.findings.warn(place, message, "If they are no returns, correct their sign in the file.")
    rows.count("Returns", [entry.row for entry in returns])
    return [_Entry(period, row, rest) for (period, row, _), rest in zip(entries, left, strict=True) if rest > 0]
