"""Corrects what a header suggests by the headers around it.

In an export such as those of SAP, ERPNext and Odoo, some columns describe the bill and others its lines.
"""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence, Set

from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import SAMPLE, Column, blocks_of, filled_down, guessed_as
from lorasp.importing.layout.evidence import holds_codes, is_outline, level_columns, suits
from lorasp.importing.layout.headers import KEYWORD_RANK, PRODUCT_RANK, Guess, guess_role, unit_in
from lorasp.importing.layout.spellings import K_OUT_OF_N, words
from lorasp.importing.roles import (
    AMOUNTS,
    FIELDS,
    FIELDS_OF_AN_EXPORT,
    IDENTITY,
    OPTIONAL,
    RELIABILITY,
    RESOURCE_FIELDS,
    TREE_ROLES,
    VAGUE,
)

_PACK_SIZE = words("size qty quantity pcs pieces units per of inhalt menge aantal unit verpackungseinheit colisage")
_BENCH_WORK = words("test testing bench tester time hours duration")
# Fields whose name is also a word of trade, with the words of the columns that it then stands among.
_TWO_FACED = {
    "duty": words("freight tariff customs hs hts vat tax origin landed incoterm incoterms import excise zoll"),
    "required": words("ordered shortage short missing optional mandatory buy"),
}
_NAMESAKES = {
    "criticality": "the share of an LRU's shortages that stop the system",
    "order_quantity": "the multiple in which a part is always bought",
    "mode": "the kind of each row that is a failure mode of its parent",
}
_HIGHEST_TARIFF = 0.3  # Of the price. Where no share is higher, the column may well be for the customs.
_MODELS = words("model modell")
PRODUCTS = _MODELS | words("product produkt produit bom bill finished fg erzeugnis eindproduct end top")
ITEMS = words("item material article artikel")  # The bill's only beside a column that says "component".
_NAMES = words("name description desc text bezeichnung omschrijving")
_KEYS = words("id no nr number num code ref reference sku good goods level tmpl template") | _NAMES
_COMPONENTS = words("component components comp child komponente composant onderdeel ingredient")
_LINES = _COMPONENTS | words("items item lines line materials")


def reconsider(columns: Sequence[Column], into: Case | None) -> None:
    first = {column.role: column for column in reversed(columns) if column.role and not column.doubt}
    for column in columns:
        if column.guess:
            column.guess = _reconsidered(column, column.guess, columns)
        elif column.words == ("rate",):
            column.guess = Guess("price", KEYWORD_RANK, rest="rate")
        if column.words == ("required",) and "quantity" not in first and not (into and into.components):
            if max(filter(None, column.numbers), default=0) > 1:  # The number needed, rather than the k of a group.
                column.guess = Guess("quantity", KEYWORD_RANK, rest="required")
        elif column.guess and column.role in _TWO_FACED and not _leaves_no_doubt(column, columns, first.keys()):
            column.guess = column.guess._replace(rest=column.doubt or " ".join(column.words))
    for before, column in itertools.pairwise(columns):
        if before.role == "price" and column.words in (("per",), ("pro",), ("je",), ("pe",)):
            column.guess = Guess("price_per", KEYWORD_RANK)
    if "resource" in first:
        _reconsider_resources(columns, first["resource"], into)


def ask_about_namesakes(columns: Sequence[Column], named: Set[str], findings: Findings) -> None:
    """Ask about headers that name one of our fields but often mean something else.

    They are taken without asking only from a table that was made for LORASP.
    """
    roles = {column.role for column in columns} & FIELDS.keys()
    is_ours = len(roles) >= FIELDS_OF_AN_EXPORT or "variance_to_mean" in roles
    for role, meaning in _NAMESAKES.items():
        found = {column: _suits_namesake(column) for column in columns if column.role == role}
        doubtful = [column for column, suits_field in found.items() if not (suits_field and is_ours)]
        for column in doubtful:
            column.guess = None
        filled = [column for column in doubtful if column.sample and role not in named]
        if likely := [column for column in filled if found[column]]:
            findings.optional.discard(role)
            headers, message = [column.header for column in likely], f"Does '{likely[0].header}' give {meaning}?"
            findings.ask_column(role, likely[0].name, message, headers, "Keep it as my own column", presumes=True)
        elif filled and role == "criticality":
            message = f"'{filled[0].header}' holds classes such as '{filled[0].sample[0]:.20}', so it stays your own."
            findings.warn(filled[0].name, message, f"To use it, give {meaning}.")


def _suits_namesake(column: Column) -> bool:
    if column.role == "mode":
        return suits("mode", column)
    numbers = [number for number in column.numbers if number is not None]
    if column.role == "order_quantity":
        return column.is_numeric or not column.sample
    is_percent = "%" in column.title or any("%" in label for label in column.sample)
    is_share = column.is_numeric and max(numbers, default=0) <= (100 if is_percent else 1)
    return is_share or column.is_flag or not column.sample


def _reconsidered(column: Column, guess: Guess, columns: Sequence[Column]) -> Guess | None:
    if guess.role == "level" and not (suits("level", column) or is_outline(column.sample) or level_columns(columns)):
        return None  # Such as a deck, or a level of maintenance.
    twins = (c for c in columns if c.role == column.role and c.says({"max", "typ", "typical", "avg", "mean"}))
    if "min" in column.words and guess.unit in ("", "min") and any(twins):
        return guess._replace(unit="", rest="min")
    if guess.role == "price_per" and _holds_prices(column, columns):
        return Guess("price", KEYWORD_RANK)
    if guess.role == "price" and guess.rest and set(guess.rest.split()) <= {*units.PACKS, *units.PER}:
        for size in pack_sizes(columns)[:1]:
            size.guess = Guess("price_per", 0)
            return guess._replace(rest="")
    return guess


def _leaves_no_doubt(column: Column, columns: Sequence[Column], roles: Set[str | None]) -> bool:
    """Tell whether a header that is also an everyday word is borne out by its cells and by its neighbours."""
    role, numbers = column.role or "", list(filter(None, column.numbers))
    if column.is_weak:  # "Redundancy" has to say how many out of how many.
        return all(map(K_OUT_OF_N.fullmatch, column.sample))
    is_spelt_out = not column.says({role}) or set(column.words) - {role, *column.unit.split()}
    if is_spelt_out or len(roles & FIELDS.keys()) >= FIELDS_OF_AN_EXPORT:
        return True
    if any(other.says(_TWO_FACED[role]) for other in columns):
        return False
    if roles.isdisjoint({*RELIABILITY, *OPTIONAL} - {*_TWO_FACED, "owned"}) and not roles.isdisjoint(AMOUNTS):
        return False
    if role == "required":  # Ones alone are ticks.
        return "quantity" in roles and ("standby" in roles or max(numbers, default=0) > 1)
    is_percent = "%" in column.unit or any("%" in label for label in column.sample)
    largest = max(numbers, default=0) / (100 if is_percent else 1)
    return _HIGHEST_TARIFF < largest <= 1


def pack_sizes(columns: Sequence[Column]) -> list[Column]:
    packs = {*units.PACKS, "packaging", "packing", "verpackungseinheit", "colisage"}
    named = (c for c in columns if c.role is None and c.says(packs) and set(c.words) <= packs | _PACK_SIZE)
    return [column for column in named if column.is_numeric]


def _holds_prices(column: Column, columns: Sequence[Column]) -> bool:
    """Tell whether "Price unit" or "Price per" holds unit prices rather than pack sizes, which are round numbers."""
    if column.words[1:] not in (("unit",), ("per",), ("pro",), ("je",)) or not column.is_numeric:
        return False
    is_round = all(number in (1, 2, 6, 12, 24, 144) or number % 5 == 0 for number in filter(None, column.numbers))
    return not is_round or not guessed_as(columns, "price")


def _reconsider_resources(columns: Sequence[Column], resource: Column, into: Case | None) -> None:
    """Find the columns of hours on a tester, and drop a column of testers that is a mere remark.

    It is one unless the table has the testers' hours or costs, or the case has those testers.
    """
    for column in columns:
        unit, others = unit_in("resource_hours", column.title)
        is_short = units.time_unit(unit) in ("hours", "minutes")
        if column.role in (None, "test_days") and is_short and set(others) <= _BENCH_WORK:
            column.guess = Guess("resource_hours", KEYWORD_RANK, unit)
    known = {row.id for row in into.resources} if into else set()
    if known.isdisjoint(resource.sample) and not guessed_as(columns, "resource_hours", *RESOURCE_FIELDS):
        resource.guess = None


def mark_bill_columns(columns: Sequence[Column]) -> None:
    """Make the bill's product the parent, its quantity the base quantity, and its other columns the user's own."""
    lines = _line_columns(columns)
    bill = [column for column in columns if column not in lines] if lines else _repeating_products(columns)
    keys = [column for column in bill if set(column.words) <= PRODUCTS | ITEMS | _KEYS and any(column.labels[:1])]
    if not keys:
        _drop_names_of_parents(columns)
        return
    product = min(keys, key=lambda c: (not c.says(PRODUCTS | ITEMS), c.says(_NAMES), c.says({"bom"})))
    counts = [column for column in columns if column.role == "quantity" and column not in lines]
    if not lines:
        of_bill = [column for column in counts if not column.says(_COMPONENTS) and _follows(column, product)]
        counts = of_bill if len(of_bill) < len(counts) else []
    for column, guess in (dict.fromkeys(bill) | lines | dict.fromkeys(counts, Guess("base_quantity", 0))).items():
        column.guess = guess
    has_tree = any(column.role in TREE_ROLES and not column.is_weak for column in columns)
    product.guess = Guess("group" if has_tree else "parent", PRODUCT_RANK)


def _line_columns(columns: Sequence[Column]) -> dict[Column, Guess | None]:
    """Return the columns of a bill's lines, with what their headers mean without the mark that they share.

    Such headers are "Qty (Items)" and "BoM Lines/Quantity".
    """
    marked: defaultdict[tuple[str, ...], dict[Column, Guess | None]] = defaultdict(dict)
    for column in columns:
        in_path = re.fullmatch(r"(?P<mark>[^/]+)/(?:.*/)?(?P<own>.+)", column.title)
        if found := in_path or re.fullmatch(r"(?P<own>.+) \((?P<mark>[^()]+)\)", column.title):
            marked[units.words_of(found["mark"])][column] = _line_guess(found["own"])
    for mark in sorted(marked, key=len):  # ERPNext also has "Exploded Items" and "Scrap Items".
        roles = {guess.role for guess in marked[mark].values() if guess}
        if _LINES.intersection(mark) and len(roles) > 1 and roles & {*IDENTITY, VAGUE}:
            return marked[mark]
    return {}


def _line_guess(title: str) -> Guess | None:
    own = [word for word in units.words_of(title) if word != "product"]
    if own in ([], ["id"]):  # An "ID" alone numbers the database's rows.
        return None if units.words_of(title) == ("id",) else Guess(VAGUE, 0)
    guess = Guess("price", KEYWORD_RANK) if own == ["rate"] else guess_role(" ".join(own))
    return None if guess and guess.role == "owned" else guess  # "Stock Qty" is the quantity in the stock's unit.


def _repeating_products(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that are headed "Product" or the like, and hold one value for several different parts."""
    parts = [c for c in guessed_as(columns, *IDENTITY, VAGUE) if c.sample and not c.is_numbering]
    has_components, found = any(column.says(_COMPONENTS) for column in parts), []
    for column in guessed_as(columns, None, VAGUE, *IDENTITY):
        others = [other for other in parts if other is not column]
        if _may_name_products(column, others, has_components) and any(column.labels[:1]):
            labels = filled_down(column.labels[:SAMPLE])
            parts_in = max((len(set(zip(labels, other.labels, strict=False))) for other in others), default=0)
            if 3 * len(set(labels)) <= 2 * parts_in:
                found.append(column)
    return found


def _may_name_products(column: Column, parts: Sequence[Column], has_components: bool) -> bool:
    if not set(column.words) <= PRODUCTS | ITEMS | _KEYS:
        return False
    if column.says(_MODELS):  # A part has its maker's model too, so this one has to head its rows.
        blocks = blocks_of(column)
        return len(blocks) == len(set(blocks)) and all(column.index < other.index for other in parts)
    if column.says(PRODUCTS):
        return has_components or column.role != "name" or bool(guessed_as(parts, "name"))
    # "Material" also says what a part is made of.
    return has_components and column.says(ITEMS) and (column.words != ("material",) or holds_codes(column))


def _drop_names_of_parents(columns: Sequence[Column]) -> None:
    """Drop a "Description" between the parent and the part if its texts are those of the parents."""
    for parent, name, *later in (columns[at:] for at, column in enumerate(columns[:-2]) if column.role == "parent"):
        parts = (len(set(column.filled)) for column in later if column.role in (*IDENTITY, VAGUE))
        if name.role == "name" and 3 * len(set(name.filled)) <= 2 * max(parts, default=0) and _follows(name, parent):
            name.guess = None


def _follows(column: Column, product: Column) -> bool:
    """Tell whether the column has one value for each product."""
    pairs = set(zip(filled_down(product.labels), filled_down(column.labels), strict=True))
    return len(pairs) == len(set(product.filled))
