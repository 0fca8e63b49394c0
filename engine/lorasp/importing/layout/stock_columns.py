"""The columns of a list that is merged into a case: which names its parts, and which hold stock and places."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from lorasp.case.phrases import quoted
from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.files.grids.sheet import text_of
from lorasp.importing.choices import MOST_LIKE_FINDINGS, Findings
from lorasp.importing.layout.columns import Column, Roles, count_known, guessed_as, loose_key, unused
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess
from lorasp.importing.layout.spellings import ATTRIBUTES, BINS, ISSUES, OTHER_FIGURES, PLACES, SERIALS, words
from lorasp.importing.layout.table import SourceTable
from lorasp.importing.roles import COUNTS, FIGURES, IDENTITY, RELIABILITY, TREE_ROLES, VAGUE

_STOCK = words("stock stocks inventory spares bestand lagerbestand bestandsliste voorraad voorraadlijst inventaire")
_STOCK |= words("stocktake inventur inventaris")
_AROUND_A_PLACE = _STOCK | words("qty quantity aantal menge on hand at in soh pcs")
_OF_A_COUNT = _AROUND_A_PLACE | words("total count counted no number amount physical closing ending balance level")
_OF_SOMETHING_ELSE = (ATTRIBUTES | OTHER_FIGURES["owned"]) - PLACES - _OF_A_COUNT
_STEP = re.compile(rf"\s*[/\\>|:,]\s*|\s+-\s+|-(?=\w?\d+\b)|[\s_-]+(?=(?:{'|'.join(sorted(BINS))})\b)", re.IGNORECASE)


class Places:
    """Finds the case's locations by their id, or else by a name that only one has."""

    def __init__(self, case: Case) -> None:
        names = [_key(row.name or "") for row in case.locations]
        self._ids = {name: row.id for name, row in zip(names, case.locations, strict=True) if names.count(name) == 1}
        self._ids |= {_key(row.id): row.id for row in case.locations}
        self._ids.pop("", None)

    def find(self, label: str) -> str | None:
        """Return the id of the location.

        A shelf such as "Depot/Shelf 1" is at the last location that its path names.
        """
        keys = [_key(step) for step in (label, *_STEP.split(label)[::-1])]
        kind, _, name = keys[0].partition(" ")
        keys += [name] * (kind in PLACES and kind not in self._ids)  # Such as "Warehouse North".
        return next(filter(None, map(self._ids.get, keys)), None)


def store_of(label: str) -> str:
    """Return the first step of a path such as "Harbour/Shelf 1"."""
    return next(filter(None, _STEP.split(label)), label)


def speaks_of_stock(table: SourceTable) -> bool:
    """Tell whether the sheet's name, or a title above the header, speaks of stock."""
    above = (text_of(cell) for row in table.sheet.rows[: table.header_rows.start] for cell in row)
    return any(_STOCK.intersection(units.words_of(text[:200])) - {"spares"} for text in (table.sheet.name, *above))


def known_keys(case: Case, *roles: str) -> set[str]:
    """Return the loose keys of the case's ids, part numbers or names."""
    return {loose_key(text) for row in case.components for role in roles if (text := getattr(row, role))}


def mark_key_column(columns: Sequence[Column], case: Case, named: Roles, findings: Findings) -> None:
    """Correct the guess of which column names the parts, by how many of the case's parts each column names."""
    known = {role: known_keys(case, role) for role in IDENTITY}

    def matches(column: Column, *roles: str) -> int:
        return sum(count_known(column.filled, known[role]) for role in roles)

    keys = guessed_as(columns, *IDENTITY, VAGUE)
    unknown = [column for column in keys if not matches(column, *IDENTITY)]
    for column in guessed_as(unused(unknown, named), "id") if len(unknown) < len(keys) else ():
        if not holds_codes(column) and column.repeats:
            column.guess = None  # Such as "Kind", which is also German for a child.
    for column in unused(keys, named) if guessed_as(keys, VAGUE) == keys else ():
        if matches(column, "name") and not matches(column, "part_number", "id"):
            column.guess = Guess("name", 0)  # Though it may look like a code.
    if not named.has(*IDENTITY) and len(unknown) == len(keys):
        others = (c for c in guessed_as(unused(columns, named), None) if max(map(len, c.sample), default=0) > 2)
        found = [(matches(column, role), role, column) for column in others for role in ("part_number", "id", "name")]
        count, role, column = max(found, key=lambda entry: entry[0], default=(0, "", columns[0]))
        if count:
            _take_as_key(column, role, keys, findings)


def _take_as_key(column: Column, role: str, keys: Sequence[Column], findings: Findings) -> None:
    """Let the column name the parts in place of the `keys`.

    Ask first if one of those is plainly a part number or id.
    """
    if any(key.role in IDENTITY[:2] and not key.is_weak for key in keys):
        message = f"The case has none of the listed parts, but '{column.header}' names some. Are the rows about those?"
        findings.ask_column(role, column.name, message, [column.header], "No")
    else:
        for key in keys:
            key.guess = None
        column.guess = Guess(role, 0)


class _Signs(NamedTuple):
    """What speaks for a stock list."""

    is_placed: bool  # A column names locations of the case.
    is_titled: bool  # The sheet's name or title speaks of stock.
    is_bare: bool  # No column holds a figure of the part, such as its price.


def mark_stock_columns(table: SourceTable, case: Case, named: Roles, findings: Findings) -> bool:
    """Mark the columns of stock, and tell whether this is a stock list rather than a list of parts with their stock."""
    columns = unused(table.columns, named)
    roles = {column.role for column in columns if not column.is_weak and not column.doubt} | named.keys()
    if roles & {*TREE_ROLES, "stock"}:
        return roles.isdisjoint(TREE_ROLES)
    places = Places(case)
    place, known = place_column(columns, places) if "location" not in named else (None, 0)
    signs = _Signs(bool(named.get("location") or known), speaks_of_stock(table), roles.isdisjoint(FIGURES))
    counted = [c for c in guessed_as(columns, None, "owned", "quantity") if c.is_numeric or not c.sample]
    if _mark_matrix(counted, places, signs.is_titled and not signs.is_placed and "owned" not in named):
        return True
    if not _mark_counts(table.columns, counted, named, roles, signs, findings):
        return False
    if place and (known or _names_stores(place)):
        place.guess = Guess("location", 0)
    return signs.is_placed or (signs.is_bare and not guessed_as(columns, "quantity"))


def _mark_counts(
    columns: list[Column],
    counted: list[Column],
    named: Roles,
    roles: set[str | None],
    signs: _Signs,
    findings: Findings,
) -> bool:
    """Mark the column that counts the spares or lists them by serial number, and tell whether there is one."""
    free = unused(columns, named)
    serial = next((c for c in guessed_as(free, None) if c.says(SERIALS) and c.sample), None)
    owned = [*named.of("owned"), *(c for c in guessed_as(counted, "owned") if c.sample)]
    if any(signs):
        findings.optional.discard("owned")
    if signs.is_placed or signs.is_titled:
        _drop_movements(counted, has_stock=bool(owned))
    if is_open := not owned and roles.isdisjoint(RELIABILITY) and "owned" not in named:
        owned = _counts(free, counted, roles, _is_stock(free, signs, serial), findings)
    if _mark_serial(serial, free, owned, named, signs) or owned or named.get("serial"):
        return True
    if is_open and not guessed_as(columns, "quantity"):
        is_bare = signs.is_bare and not guessed_as(columns, *COUNTS, *FIGURES, "resource")
        _ask_for_figure(counted, signs._replace(is_bare=is_bare), findings)
    return False


def _is_stock(columns: Sequence[Column], signs: _Signs, serial: Column | None) -> bool:
    is_ledger = any(not ISSUES.isdisjoint(map(str.casefold, c.sample)) for c in guessed_as(columns, None))
    return signs.is_titled or signs.is_placed or (signs.is_bare and bool(serial or is_ledger))


def _mark_serial(
    serial: Column | None, columns: list[Column], owned: list[Column], named: Roles, signs: _Signs
) -> bool:
    """Mark the serial numbers if each row is one unit, and tell whether they alone make this a stock list."""
    if not serial:
        return False
    repeats_parts = any(column.repeats for column in guessed_as(columns, *IDENTITY))
    is_by_serial = signs.is_placed or (signs.is_bare and (signs.is_titled or repeats_parts))
    are_single = max(filter(None, owned[0].numbers), default=1) == 1 if owned else is_by_serial
    if are_single and "serial" not in named:
        serial.guess = Guess("serial", 0)
    return is_by_serial


def _names_stores(place: Column) -> bool:
    return not place.says(BINS) and 0 < len(set(map(store_of, place.sample))) <= MOST_LIKE_FINDINGS


def _mark_matrix(counted: Sequence[Column], places: Places, is_titled: bool) -> bool:
    """Mark the columns of a stock list that has one for each location, and tell whether it is such a list."""
    unknown = [c for c in counted if _key(c.title) and not c.says(ATTRIBUTES - PLACES - _STOCK) and not c.is_dated]
    known = [column for column in counted if places.find(column.title)]
    is_plain = not any(column.role for column in counted)
    if not known and not (is_titled and is_plain and sum(not c.says(_STOCK) for c in unknown) > 1):
        return False
    for column in (*known, *unknown):
        column.guess = Guess("stock", 0)
    return True


def place_column(columns: Sequence[Column], places: Places) -> tuple[Column | None, int]:
    """Return the column of locations, and how many of its values the case has."""
    free = (c for c in columns if c.role is None and "repair" not in c.words)
    known = {c: sum(bool(places.find(label)) for label in list(dict.fromkeys(c.sample))[:50]) for c in free}
    place = max((c for c in known if known[c] or c.says(PLACES)), key=known.__getitem__, default=None)
    return place, known[place] if place else 0


def _drop_movements(counted: Sequence[Column], *, has_stock: bool) -> None:
    """Drop the guess for the two sides of a ledger, and for one "Qty ..." among several: none is the stock."""
    counts = guessed_as(counted, "quantity")
    has_issues = any(column.says(ISSUES) for column in counted)
    for column in counts:
        if (column.doubt and (has_stock or len(counts) > 1)) or (has_issues and column.says({"in", *ISSUES})):
            column.guess = None


def _counts(
    columns: Sequence[Column], counted: Sequence[Column], roles: set[str | None], is_stock: bool, findings: Findings
) -> list[Column]:
    """Mark and return the columns that count the stock.

    A "Quantity" is the stock in a stock list, and the number fitted in a list of parts.
    """
    counts = [column for column in counted if column.role == "quantity" and column.sample]
    if is_stock and not counts:  # In a list of parts, what is "available" is rather the supplier's stock.
        counts = [c for c in counted if c.sample and set(c.words) - _AROUND_A_PLACE == {"available"}]
    for column in counts if is_stock else ():
        column.guess = Guess("owned", KEYWORD_RANK, rest=column.doubt)
    has_figures, has_bins = not roles.isdisjoint(FIGURES), any(c.says(BINS - {"lot", "batch"}) for c in columns)
    if counts and not is_stock and "id" not in roles and (has_bins or not has_figures):
        findings.optional.discard("owned")
        message = f"Is '{counts[0].header}' the number of spares that you own?"
        otherwise = "No, it is the number fitted"
        findings.ask_column("owned", counts[0].name, message, [counts[0].header], otherwise, presumes=has_figures)
    return counts if is_stock else []


def _ask_for_figure(counted: Sequence[Column], evidence: _Signs, findings: Findings) -> None:
    """Ask which column holds the stock or the price.

    With one sign of a stock list the window asks, and with two the command line stops too. A table without any figure
    is one such sign.
    """
    is_placed, is_titled, is_bare = evidence
    found = [column for column in counted if column.sample and not column.is_numbering]
    found.sort(key=lambda column: (not column.says(_OF_A_COUNT), len(set(column.words) - _OF_A_COUNT)))
    likely = [column for column in found if not column.says(_OF_SOMETHING_ELSE)]
    signs = is_placed + is_titled + any(column.says(_STOCK) for column in likely) if likely else is_placed and is_bare
    amounts = [column for column in found if any(number % 1 for number in filter(None, column.numbers))]
    role, found = ("price", amounts) if not signs and amounts == found else ("owned", found)
    if found and (signs or is_bare):
        headers, what = [column.header for column in found], "price" if role == "price" else "stock"
        message = f"No column is known to hold the {what}. These hold numbers: {quoted(headers)}."
        findings.ask_column(role, found[0].name, message, headers, "None is used", presumes=signs + is_bare < 2)


def _key(text: str) -> str:
    return " ".join(word for word in units.words_of(text) if word not in _AROUND_A_PLACE)
