"""A stock list, in long form or as parts by locations: the spares that are owned, and where they are today."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from lorasp.case.phrases import more_like_it, quoted
from lorasp.case.plan import Stock
from lorasp.case.tables import Case
from lorasp.case.trees import copies_of
from lorasp.files.grids.sheet import text_of
from lorasp.importing.choices import Findings, flag
from lorasp.importing.figures.cells import Figures, tallies
from lorasp.importing.figures.row_sets import ADD, RowSets
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.spellings import NOT_IN_STOCK
from lorasp.importing.layout.stock_columns import Places, store_of
from lorasp.importing.roles import FIGURES
from lorasp.importing.trees.items import Placed

Counts: TypeAlias = dict[int, dict[str, int]]  # By the sheet's row, the units at each place that it names, or at "".
_UNPLACED, _LEFT_OUT, _EACH = "unplaced", "left-out", "one-by-one"


def counted_stock(parts: Mapping[int, str], figures: Figures) -> Counts:
    """Return the counts of the rows that count. `parts` gives the part of each of the table's rows."""
    counts, sheet_rows = _counts(list(parts), figures), figures.main.rows
    amounts = {row: sum(own.values()) for row, own in counts.items()}
    sets = RowSets(figures, {row: parts[row] for row in counts}, NOT_IN_STOCK)
    signs = sets.add(amounts, are_levels=True)
    # A list of parts repeats a part's stock at each of its positions, where a stock list has a row for each bin.
    is_answered, column = "stock" in figures.findings.answers, figures.roles.first("owned")
    shelves = sets.sets(figures.roles.of("location") if is_answered else sets.places)
    like = [rows for rows in shelves if amounts[rows[0]]]
    if column and like and all(len({signs[row] * amounts[row] for row in rows}) == 1 for rows in like):
        message = f"The same stock stands on several rows for {quoted({parts[rows[0]]: 0 for rows in like}, 3)}."
        answers = {ADD: "The rows add up", "once": "It counts once"}
        if sets.once("stock", column, message, answers, presumed=ADD if sets.places or sets.dates else None) == "once":
            signs |= {row: 0 for rows in like for row in rows[1:]}
    sets.ask_about_sum()
    return {sheet_rows[row]: {place: signs[row] * count for place, count in counts[row].items()} for row in sets.parts}


def _counts(rows: Sequence[int], figures: Figures) -> Counts:
    """Return the counts by the table's row. Without a column of numbers, each row is one unit."""
    roles, main = figures.roles, figures.main
    columns = roles.get("stock") or roles.of("owned")
    if "stock" in roles:
        found = {column.header: tallies(column, figures) for column in columns}
        counts = {row: {at: own.get(row, 0) * figures.pieces.get(row, 1) for at, own in found.items()} for row in rows}
    else:
        places = roles["location"][0].labels if "location" in roles else [""] * len(main.cells)
        numbers = figures.values.get("owned", [1] * len(places))
        counts = {row: {places[row]: numbers[row]} for row in rows if numbers[row] is not None}
    for row in (row for column in columns for row in _rows_with_words(column, rows, figures.findings)):
        if not any(column.labels[row] for column in columns):
            counts.pop(row, None)
    if not columns:
        figures.findings.warn(main.sheet.name, "No column holds a number of units, so each row counts as one spare.")
    if roles.keys().isdisjoint(FIGURES):
        figures.findings.left_out |= {main.rows[row]: "no count" for row in rows if row not in counts}
    return counts


def _rows_with_words(column: Column, rows: Sequence[int], findings: Findings) -> list[int]:
    """Return the rows that have a word such as "TBD" in place of a count, and warn of them."""
    words = [row for row in rows if not column.labels[row] and any(map(str.isalpha, text_of(column.cells[row])))]
    if words:
        message = f"'{text_of(column.cells[words[0]]).strip():.30}' is no count, so it adds nothing to the stock."
        findings.warn(column.place(words[0]), message + more_like_it(words), "Enter the number, if there is one.")
    return words


def _shelves(
    rows: Mapping[int, str], counts: Counts, where: Mapping[str, str], findings: Findings
) -> dict[tuple[str, str], int]:
    """Add up the counts by component and location. `rows` gives the component of each of the sheet's rows."""
    shelves: defaultdict[tuple[str, str], int] = defaultdict(int)
    for row, component in rows.items():
        own = [(where.get(label, _UNPLACED), count) for label, count in counts[row].items()]
        if not (kept := [entry for entry in own if entry[0] != _LEFT_OUT]):
            findings.left_out[row] = "at a location that is left out"
        for location, count in kept:
            shelves[component, location] += count
    return shelves


def with_stock(case: Case, placed: Placed, counts: Counts, figures: Figures) -> tuple[Case, tuple[Stock, ...] | None]:
    """Return the case with the owned spares of the listed parts, and today's stock if the list says where they are."""
    findings, source = figures.findings, figures.source
    part_of, first = {row.id: row.part_number or row.id for row in case.components}, dict[str, str]()
    rows = {item.row or 0: first.setdefault(part_of[ids[0]], ids[0]) for item, ids in placed if item.row in counts}
    where = _locations([label for row in rows for label in counts[row] if label], case, figures)
    totals, stock = _spread(_shelves(rows, counts, where, findings), copies_of(case.locations), findings, source)
    owned = {part: totals[component] for part, component in first.items()}
    if kept := dict.fromkeys(part_of[row.id] for row in case.components if row.owned and part_of[row.id] not in owned):
        findings.warn(source, f"No row counts for {quoted(kept)}, so the spares that the case owns of them stay.")
    components = (replace(c, owned=owned[part_of[c.id]]) if part_of[c.id] in owned else c for c in case.components)
    is_placed = bool(set(where.values()) - {_UNPLACED, _LEFT_OUT})
    return replace(case, components=tuple(components)), tuple(sorted(stock)) if is_placed else None


def _spread(
    shelves: Mapping[tuple[str, str], int], copies: Mapping[str, int], findings: Findings, source: str
) -> tuple[dict[str, int], list[Stock]]:
    """Return the spares that each component owns in all, and its stock at each copy of a location."""
    several = list(dict.fromkeys(at for (_, at), count in shelves.items() if count and copies.get(at, 1) > 1))
    message = f"In the case, one row stands for several locations: {quoted(several)}. What does the list count?"
    answers = {"each": "The stock at each of them", "total": "Their total"}
    is_each = bool(several) and findings.choose("copies", source, message, answers) == "each"
    owned, stock = defaultdict[str, int](int), []
    for (component, location), count in shelves.items():
        if count < 0:
            message = f"The rows of '{component:.40}' come to {count} at one place, which is taken as 0."
            findings.warn(source, message, "Check whether an opening balance is missing.", kind="stocks below 0")
            continue
        number = max(1, copies.get(location, 1))
        each, over = (count, 0) if is_each else divmod(count, number)
        owned[component] += each * number + over
        stock += [Stock(component, location, each)] * (each > 0 and location != _UNPLACED)
        if over:
            message = f"{count} of '{component:.40}' do not spread evenly over the {number} locations '{location:.40}'."
            remedy = f"All are owned, and today's stock has {each} at each."
            findings.warn(source, message, remedy, kind="uneven stocks")
    return owned, stock


def _locations(labels: Sequence[str], case: Case, figures: Figures) -> dict[str, str]:
    """Match each label to a location of the case, and ask about the unknown ones.

    There is one question for all shelves of a store, and at first one for all stores.
    """
    places, findings, source, given = Places(case), figures.findings, figures.source, figures.findings.answers
    answers = _location_answers(case)
    found = {label: places.find(label) for label in dict.fromkeys(labels)}
    stores = {label: store_of(label) for label in found if not found[label]}
    stores |= {label: label for label in found if f"location:{label}" in given}
    unknown = list(dict.fromkeys(store for store in stores.values() if f"location:{store}" not in given))
    # With no known place at all, only the total is of use. But unknown columns may be receipts, issues and a balance.
    presumed = None if any(found.values()) or "stock" in figures.roles.keys() - figures.choices.columns else _UNPLACED
    chosen: dict[str, str | None] = {}
    if len(unknown) > 1 or (unknown and "locations" in given):
        message = f"The case has none of the locations {quoted(unknown)}. What about the stock there?"
        option = [f"{flag('answer', f'location:{unknown[0]}', 'ANSWER')} (for one of them)"]
        choices = {**dict(list(answers.items())[:2]), _EACH: "Ask about each", **answers}
        answer = findings.choose("locations", source, message, choices, presumed=presumed, option=option)
        chosen, presumed = dict.fromkeys(unknown if answer != _EACH else (), answer), None
    for store in (store for store in dict.fromkeys(stores.values()) if store not in chosen):
        message = f"The case has no location '{store:.40}'. What about the stock there?"
        chosen[store] = findings.choose(f"location:{store}", source, message, answers, presumed=presumed)
    return {label: (chosen[stores[label]] if label in stores else found[label]) or _UNPLACED for label in found}


def _location_answers(case: Case) -> dict[str, str]:
    stores = {row.id: f"It is at {row.name or row.id}" for row in case.locations if row.filled("stocks_spares")}
    return {_UNPLACED: "It is owned, but at no location", _LEFT_OUT: "It is left out", **stores}


def lists_only_stock(figures: Figures) -> bool:
    """Tell whether a stock list has no figures of the parts.

    Its other columns are then about bins and serial numbers.
    """
    return figures.is_stock_list and figures.roles.keys().isdisjoint(FIGURES)
