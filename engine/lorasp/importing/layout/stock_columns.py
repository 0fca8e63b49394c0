"""The columns of a list that is merged into a case: which names its parts, and which hold stock and places."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lorasp.case.phrases import quoted
from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.files.grids.sheet import text_of
from lorasp.importing.choices import MOST_LIKE_FINDINGS, Findings
from lorasp.importing.layout.columns import Column, Roles, key_of, loose_key, unused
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
    """The case's locations, by id or else by a name that only one has."""

    def __init__(self, case: Case) -> None:
        names = [_key(row.name or "") for row in case.locations]
        self._ids = {name: row.id for name, row in zip(names, case.locations, strict=True) if names.count(name) == 1}
        self._ids |= {_key(row.id): row.id for row in case.locations}
        self._ids.pop("", None)

    def find(self, label: str) -> str | None:
        """A shelf such as "Depot/Shelf 1" is at the last location that its path names."""
        keys = [_key(step) for step in (label, *_STEP.split(label)[::-1])]
        kind, _, name = keys[0].partition(" ")
        keys += [name] * (kind in PLACES and kind not in self._ids)  # Such as "Warehouse North".
        return next(filter(None, map(self._ids.get, keys)), None)


def store_of(label: str) -> str:
    """The first step of a path such as "Harbour/Shelf 1"."""
    return next(filter(None, _STEP.split(label)), label)


def speaks_of_stock(table: SourceTable) -> bool:
    """In the sheet's name, or in a title above the header."""
    above = (text_of(cell) for row in table.sheet.rows[: table.header_rows.start] for cell in row)
    return any(_STOCK.intersection(units.words_of(text[:200])) - {"spares"} for text in (table.sheet.name, *above))


def mark_key_column(columns: Sequence[Column], case: Case, named: Roles, findings: Findings) -> None:
    """If the columns that seem to name the parts match none of the case's, another one may."""
    known = {role: {loose_key(text) for row in case.components if (text := getattr(row, role))} for role in IDENTITY}

    def matches(column: Column, role: str) -> int:
        return len(known[role].intersection(loose_key(key_of(label)) for label in set(column.filled)))

    keys = [column for column in columns if column.role in (*IDENTITY, VAGUE)]
    unknown = [column for column in keys if not any(matches(column, role) for role in IDENTITY)]
    for column in unused(unknown, named) if len(unknown) < len(keys) else ():
        if column.role == "id" and not holds_codes(column) and column.repeats:
            column.guess = None  # Such as "Kind", which is also German for a child.
    for column in unused(keys, named) if all(key.role == VAGUE for key in keys) else ():
        if matches(column, "name") and not matches(column, "part_number") + matches(column, "id"):
            column.guess = Guess("name", 0)  # Though it may look like a code.
    if named.keys().isdisjoint(IDENTITY) and len(unknown) == len(keys):
        others = (c for c in unused(columns, named) if c.role is None and any(len(label) > 2 for label in c.sample))
        found = [(matches(column, role), role, column) for column in others for role in ("part_number", "id", "name")]
        count, role, column = max(found, key=lambda entry: entry[0], default=(0, "", columns[0]))
        if count:
            _take_as_key(column, role, keys, findings)


def _take_as_key(column: Column, role: str, keys: Sequence[Column], findings: Findings) -> None:
    """In place of the `keys`, or after asking if one of them is plainly called a part number or an id."""
    if any(key.role in IDENTITY[:2] and not key.is_weak for key in keys):
        message = f"The case has none of the listed parts, but '{column.header}' names some. Are the rows about those?"
        findings.ask_column(role, column.name, message, [column.header], "No")
    else:
        for key in keys:
            key.guess = None
        column.guess = Guess(role, 0)


def mark_stock_columns(table: SourceTable, case: Case, named: Roles, findings: Findings) -> bool:
    """Says whether this is a stock list, rather than a list of parts that may have a column of stock too."""
    columns = unused(table.columns, named)
    roles = {column.role for column in columns if not column.is_weak and not column.doubt} | named.keys()
    if roles & {*TREE_ROLES, "stock"}:
        return roles.isdisjoint(TREE_ROLES)
    places, is_titled = Places(case), speaks_of_stock(table)
    counted = [c for c in columns if c.role in (None, "owned", "quantity") and (c.is_numeric or not c.sample)]
    place, known = place_column(columns, places) if "location" not in named else (None, 0)
    is_placed = bool(named.get("location") or known)
    if _mark_matrix(counted, places, is_titled and not is_placed and "owned" not in named):
        return True
    serial = next((c for c in columns if c.role is None and c.says(SERIALS) and c.sample), None)
    owned = [*named.of("owned"), *(c for c in counted if c.role == "owned" and c.sample)]
    is_bare = roles.isdisjoint(FIGURES)
    if is_bare or is_placed or is_titled:
        findings.optional.discard("owned")
    if is_placed or is_titled:
        _drop_movements(counted, has_stock=bool(owned))
    is_open = not owned and "owned" not in named and roles.isdisjoint(RELIABILITY)
    if is_open:
        is_ledger = any(c.role is None and not ISSUES.isdisjoint(map(str.casefold, c.sample)) for c in columns)
        is_stock = is_titled or is_placed or (is_bare and bool(serial or is_ledger))
        has_bins = any(column.says(BINS - {"lot", "batch"}) for column in columns)
        owned = _counts(counted, roles, is_stock, has_bins, findings)
    repeats_parts = any(column.role in IDENTITY and column.repeats for column in columns)
    is_by_serial = bool(serial) and (is_placed or (is_bare and (is_titled or repeats_parts)))
    are_single = max(filter(None, owned[0].numbers), default=1) == 1 if owned else is_by_serial
    if serial and "serial" not in named and are_single:
        serial.guess = Guess("serial", 0)
    if not (owned or is_by_serial or named.get("serial")):
        if is_open and not any(column.role == "quantity" for column in table.columns):
            is_bare = is_bare and not any(column.role in (*COUNTS, *FIGURES, "resource") for column in table.columns)
            _ask_for_figure(counted, is_placed, is_titled, is_bare, findings)
        return False
    stores = {store_of(label) for label in place.sample} if place and not place.says(BINS) else ()
    if place and (known or 0 < len(stores) <= MOST_LIKE_FINDINGS):
        place.guess = Guess("location", 0)
    return is_placed or (is_bare and not any(column.role == "quantity" for column in columns))


def _mark_matrix(counted: Sequence[Column], places: Places, is_titled: bool) -> bool:
    """A column for each location."""
    unknown = [c for c in counted if _key(c.title) and not c.says(ATTRIBUTES - PLACES - _STOCK) and not c.is_dated]
    known = [column for column in counted if places.find(column.title)]
    is_plain = not any(column.role for column in counted)
    if not known and not (is_titled and is_plain and sum(not c.says(_STOCK) for c in unknown) > 1):
        return False
    for column in (*known, *unknown):
        column.guess = Guess("stock", 0)
    return True


def place_column(columns: Sequence[Column], places: Places) -> tuple[Column | None, int]:
    """With the number of its values that the case has."""
    free = (c for c in columns if c.role is None and "repair" not in c.words)
    known = {c: sum(bool(places.find(label)) for label in list(dict.fromkeys(c.sample))[:50]) for c in free}
    place = max((c for c in known if known[c] or c.says(PLACES)), key=known.__getitem__, default=None)
    return place, known[place] if place else 0


def _drop_movements(counted: Sequence[Column], *, has_stock: bool) -> None:
    """Neither side of a ledger is the stock or a quantity, and nor is one "Qty ..." among several."""
    counts = [column for column in counted if column.role == "quantity"]
    has_issues = any(column.says(ISSUES) for column in counted)
    for column in counts:
        if (column.doubt and (has_stock or len(counts) > 1)) or (has_issues and column.says({"in", *ISSUES})):
            column.guess = None


def _counts(
    counted: Sequence[Column], roles: set[str | None], is_stock: bool, has_bins: bool, findings: Findings
) -> list[Column]:
    """A "Quantity" is the stock in a stock list, and the number fitted in a list of parts."""
    counts = [column for column in counted if column.role == "quantity" and column.sample]
    if is_stock and not counts:  # In a list of parts, what is "available" is rather the supplier's stock.
        counts = [c for c in counted if c.sample and set(c.words) - _AROUND_A_PLACE == {"available"}]
    for column in counts if is_stock else ():
        column.guess = Guess("owned", KEYWORD_RANK, rest=column.doubt)
    has_figures = not roles.isdisjoint(FIGURES)
    if counts and not is_stock and "id" not in roles and (has_bins or not has_figures):
        findings.optional.discard("owned")
        message = f"Is '{counts[0].header}' the number of spares that you own?"
        otherwise = "No, it is the number fitted"
        findings.ask_column("owned", counts[0].name, message, [counts[0].header], otherwise, presumes=has_figures)
    return counts if is_stock else []


def _ask_for_figure(
    counted: Sequence[Column], is_placed: bool, is_titled: bool, is_bare: bool, findings: Findings
) -> None:
    """At one sign of a stock list the window asks, and at two a script stops. To give no figure at all is one."""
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
