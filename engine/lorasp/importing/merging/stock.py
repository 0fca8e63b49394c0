"""A stock list, in long form or as parts by locations: the spares that are owned, and where they are today."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.plan import Stock
from lorasp.case.tables import Case, Location
from lorasp.case.trees import tree_of
from lorasp.files import units
from lorasp.files.grids.sheet import text_of
from lorasp.importing.choices import MOST_LIKE_FINDINGS, Findings
from lorasp.importing.figures.cells import Figures, tallies
from lorasp.importing.layout.columns import Column, Roles, filled_down, quoted
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess
from lorasp.importing.layout.spellings import ATTRIBUTES, words
from lorasp.importing.layout.table import SourceTable
from lorasp.importing.roles import FIGURES, RELIABILITY, TREE_ROLES
from lorasp.importing.trees.items import Placed

STOCK_ROLES = ("owned", "stock", "location")
_STOCK = words("stock stocks inventory spares bestand lagerbestand bestandsliste voorraad voorraadlijst inventaire")
_AROUND_A_PLACE = _STOCK | words("qty quantity aantal menge on hand at in soh pcs")
_PLACES = words("location site warehouse store stores plant base depot lager lagerort werk standort magazijn locatie")
_PLACES |= words("magasin emplacement")
_SERIALS = words("serial sn seriennummer serienummer")
_UNPLACED, _LEFT_OUT = "unplaced", "left-out"


def speaks_of_stock(table: SourceTable) -> bool:
    """In the sheet's name, or in a title above the header."""
    above = (text_of(cell) for row in table.sheet.rows[: table.header_rows.start] for cell in row)
    return any(_STOCK.intersection(units.words_of(text[:200])) - {"spares"} for text in (table.sheet.name, *above))


def are_locations(names: Sequence[str], case: Case) -> bool:
    """Whether most of them are."""
    places = _places(case)
    return 2 * sum(_key(name) in places for name in names) > len(names)


def mark_stock_columns(table: SourceTable, case: Case, named: Roles, findings: Findings) -> None:
    """In a list that is merged into a case."""
    columns = [column for column in table.columns if not any(column in chosen for chosen in named.values())]
    roles = {column.role for column in columns if not column.is_weak and not column.doubt} | named.keys()
    if roles & {*TREE_ROLES, "stock"}:
        return
    places, is_titled = _places(case), speaks_of_stock(table)
    counted = [c for c in columns if c.role in (None, "owned", "quantity") and (c.is_numeric or not c.sample)]
    if any(_key(column.title) in places for column in counted) or (is_titled and _is_matrix(counted)):
        for column in counted:
            if _key(column.title) in places or (_key(column.title) and not column.says(ATTRIBUTES - _PLACES - _STOCK)):
                column.guess = Guess("stock", 0)
        return

    def known(column: Column) -> int:
        return sum(_key(label) in places for label in set(column.sample))

    likely = [c for c in columns if c.role is None and "repair" not in c.words and (c.says(_PLACES) or known(c))]
    place = max(likely, key=known, default=None) if "location" not in named else None
    is_placed = bool(named.get("location") or (place and known(place)))
    counts = [column for column in counted if column.role == "quantity" and column.sample]
    is_owned = "owned" in named or any(column.role == "owned" and column.is_numeric for column in columns)
    if counts and not is_owned and roles.isdisjoint(RELIABILITY):
        if is_titled or is_placed:
            counts[0].guess, is_owned = Guess("owned", KEYWORD_RANK, rest=counts[0].doubt), True
        elif roles.isdisjoint({"id", *FIGURES}):
            message = f"Is '{counts[0].header}' the number of spares that you own?"
            findings.ask_column("owned", counts[0].name, message, [counts[0].header], "No, it is the number fitted")
    by_serial = is_placed and any(column.says(_SERIALS) for column in columns)
    headers = [column.header for column in counted if column.sample]
    if headers and is_placed and not (is_owned or by_serial) and roles.isdisjoint(FIGURES):
        message = "The list names locations. Does one of its columns hold the stock there?"
        findings.ask_column("owned", table.sheet.name, message, headers, "No")
    if place and (is_owned or by_serial) and (known(place) or len(set(place.sample)) <= MOST_LIKE_FINDINGS):
        place.guess = Guess("location", 0)


def with_stock(case: Case, placed: Placed, figures: Figures) -> tuple[Case, tuple[Stock, ...] | None]:
    """The case with the owned spares of the listed parts, and today's stock if the list says where they are."""
    findings, part_of = figures.findings, {row.id: row.part_number or row.id for row in case.components}
    at_row = {number: row for row, number in enumerate(figures.columns[0].rows)}
    rows = {at_row[item.row]: ids[0] for item, ids in placed if item.row is not None}
    first = {part_of[component]: component for component in reversed(rows.values())}
    held: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for row, label, count in _entries(list(rows), figures):
        held[first[part_of[rows[row]]], label].append(count)

    source, copies = figures.columns[0].sheet.name, _copies(case.locations)
    where = _locations(list(dict.fromkeys(label for _, label in held if label)), case, findings, source)
    is_once = _is_repeated_total(held, findings, source)
    shelves: defaultdict[tuple[str, str], int] = defaultdict(int)
    for (component, label), counts in held.items():
        if (location := where.get(label, _UNPLACED)) != _LEFT_OUT:
            shelves[component, location] += counts[0] if is_once else sum(counts)
    several = list(dict.fromkeys(at for (_, at), count in shelves.items() if count and copies.get(at, 1) > 1))
    message = f"The case has several copies of {quoted(several)}. What does the list count?"
    answers = {"each": "The stock at each copy", "total": "The total of all copies"}
    is_each = bool(several) and findings.choose("copies", source, message, answers) == "each"

    owned, stock = dict.fromkeys((part_of[component] for component, _ in held), 0), []
    for (component, location), count in shelves.items():
        number = copies.get(location, 1)
        each, over = (count, 0) if is_each else divmod(count, number)
        owned[part_of[component]] += each * number + over
        if each and location != _UNPLACED:
            stock.append(Stock(component, location, each))
        if over:
            message = f"{count} of '{component:.40}' do not spread evenly over the {number} copies of '{location:.40}'."
            findings.warn(
                source, message, f"All are owned, and today's stock has {each} at each.", kind="uneven stocks"
            )
    components = (replace(c, owned=owned[part_of[c.id]]) if part_of[c.id] in owned else c for c in case.components)
    return replace(case, components=tuple(components)), tuple(sorted(stock)) if where else None


def _entries(rows: Sequence[int], figures: Figures) -> list[tuple[int, str, int]]:
    """A row, what its place is called, and the number there. Without a column of numbers, each row is one unit."""
    roles = figures.roles
    if "stock" in roles:
        counts = ((column.header, tallies(column, rows, figures)) for column in roles["stock"])
        return [(row, header, found.get(row, 0)) for header, found in counts for row in rows]
    labels = roles["location"][0].labels if "location" in roles else [""] * len(figures.columns[0].cells)
    if len(set(filled := [label for label in labels if label])) == len(filled):  # Each place is named once.
        labels = filled_down(labels)
    numbers = figures.values.get("owned", [1] * len(labels))
    return [(row, labels[row], numbers[row]) for row in rows if numbers[row] is not None]


def _locations(labels: Sequence[str], case: Case, findings: Findings, source: str) -> dict[str, str]:
    places, where = _places(case), {}
    answers = {row.id: f"It is at {row.name or row.id}" for row in case.locations if row.filled("stocks_spares")}
    answers = {_UNPLACED: "It is owned, but at no location", _LEFT_OUT: "Leave it out", **answers}
    for label in labels:
        message = f"The case has no location '{label:.40}'. What about the stock there?"
        found = places.get(_key(label)) or findings.choose(f"location:{label}", source, message, answers)
        where[label] = found or _UNPLACED
    return where


def _is_repeated_total(held: dict[tuple[str, str], list[int]], findings: Findings, source: str) -> bool:
    """A parts list repeats a part's stock at each of its positions; a stock list has a row for each bin or batch."""
    repeated = {part: counts for (part, label), counts in held.items() if len(counts) > 1 and any(counts) and not label}
    if not repeated or any(len(set(counts)) > 1 for counts in repeated.values()):
        return False
    message = f"The same stock stands on several rows for {quoted(repeated, 3)}."
    return findings.choose("stock", source, message, {"add": "The rows add up", "once": "It counts once"}) == "once"


def _is_matrix(counted: Sequence[Column]) -> bool:
    return sum(c.role is None and bool(c.title) and not c.says(ATTRIBUTES - _PLACES) for c in counted) > 1


def _key(text: str) -> str:
    return " ".join(word for word in units.words_of(text) if word not in _AROUND_A_PLACE)


def _places(case: Case) -> dict[str, str]:
    """By id, or else by a name that only one location has."""
    names = [_key(row.name or "") for row in case.locations]
    places = {name: row.id for name, row in zip(names, case.locations, strict=True) if names.count(name) == 1}
    places |= {_key(row.id): row.id for row in case.locations}
    return {key: place for key, place in places.items() if key}


def _copies(locations: Sequence[Location]) -> dict[str, int]:
    tree, copies = tree_of(locations), [1] * len(locations)
    for at in tree.order:
        copies[at] = max(1, locations[at].filled("count")) * (copies[above] if (above := tree.parent[at]) >= 0 else 1)
    return {row.id: count for row, count in zip(locations, copies, strict=True)}
