"""Exports in which some columns describe the bill and others its lines, as those of SAP, ERPNext and Odoo."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence

from lorasp.files import units
from lorasp.importing.layout.columns import SAMPLE, Column, filled_down
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.layout.headers import KEYWORD_RANK, PRODUCT_RANK, Guess, guess_role
from lorasp.importing.layout.spellings import words
from lorasp.importing.roles import IDENTITY, TREE_ROLES, VAGUE

_MODELS = words("model modell")
PRODUCTS = _MODELS | words("product produkt produit bom bill finished fg erzeugnis eindproduct end top")
ITEMS = words("item material article artikel")  # The bill's only beside a column that says "component".
_NAMES = words("name description desc text bezeichnung omschrijving")
_KEYS = words("id no nr number num code ref reference sku good goods level tmpl template") | _NAMES
_COMPONENTS = words("component components comp child komponente composant onderdeel ingredient")
_LINES = _COMPONENTS | words("items item lines line materials")


def mark_bill_columns(columns: Sequence[Column]) -> None:
    """The bill's product becomes the parent, its quantity the base quantity, and its other columns the user's own."""
    lines = _line_columns(columns)
    bill = [column for column in columns if column not in lines] if lines else _repeating_products(columns)
    keys = [column for column in bill if set(column.words) <= PRODUCTS | ITEMS | _KEYS and any(column.labels[:1])]
    if not keys:
        _drop_names_of_parents(columns)
        return
    product = min(
        keys, key=lambda column: (not column.says(PRODUCTS | ITEMS), column.says(_NAMES), column.says({"bom"}))
    )
    counts = [column for column in columns if column.role == "quantity" and column not in lines]
    if not lines:
        of_bill = [column for column in counts if not column.says(_COMPONENTS) and _follows(column, product)]
        counts = of_bill if len(of_bill) < len(counts) else []
    for column in bill:
        column.guess = None
    for column, guess in lines.items():
        column.guess = guess
    for column in counts:
        column.guess = Guess("base_quantity", 0)
    has_tree = any(column.role in TREE_ROLES and not column.is_weak for column in columns)
    product.guess = Guess("group" if has_tree else "parent", PRODUCT_RANK)


def _line_columns(columns: Sequence[Column]) -> dict[Column, Guess | None]:
    """Those that share a mark, such as "Qty (Items)" or "BoM Lines/Quantity", with what they mean without it."""
    marked: defaultdict[tuple[str, ...], dict[Column, Guess | None]] = defaultdict(dict)
    for column in columns:
        if found := re.fullmatch(r"(?P<mark>[^/]+)/(?:.*/)?(?P<own>.+)", column.title) or re.fullmatch(
            r"(?P<own>.+) \((?P<mark>[^()]+)\)", column.title
        ):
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
    """Columns that say "Product" or the like, and hold one value for several different parts."""
    parts = [c for c in columns if c.role in (*IDENTITY, VAGUE) and c.sample and not c.is_numbering]
    has_components = any(column.says(_COMPONENTS) for column in parts)
    found = []
    for column in columns:
        if not set(column.words) <= PRODUCTS | ITEMS | _KEYS or column.role not in (None, VAGUE, *IDENTITY):
            continue
        others = [other for other in parts if other is not column]
        if column.says(PRODUCTS):
            may_be = has_components or column.role != "name" or any(other.role == "name" for other in others)
            if column.says(_MODELS):  # A part has its maker's model too, so this one has to head its rows.
                runs = [label for label, _ in itertools.groupby(filled_down(column.labels[:SAMPLE]))]
                may_be = len(runs) == len(set(runs)) and all(column.index < other.index for other in others)
        else:  # "Material" also says what a part is made of.
            may_be = has_components and column.says(ITEMS) and (column.words != ("material",) or holds_codes(column))
        if may_be and any(column.labels[:1]):
            labels = filled_down(column.labels[:SAMPLE])
            parts_in = max((len(set(zip(labels, other.labels, strict=False))) for other in others), default=0)
            if 3 * len(set(labels)) <= 2 * parts_in:
                found.append(column)
    return found


def _drop_names_of_parents(columns: Sequence[Column]) -> None:
    """A "Description" between the parent and the part, with one text for all of a parent's parts, is the parent's."""
    for parent, name, *later in (columns[at:] for at, column in enumerate(columns[:-2]) if column.role == "parent"):
        parts = (len(set(column.filled)) for column in later if column.role in (*IDENTITY, VAGUE))
        if name.role == "name" and 3 * len(set(name.filled)) <= 2 * max(parts, default=0) and _follows(name, parent):
            name.guess = None


def _follows(column: Column, product: Column) -> bool:
    """Whether it has one value for each product."""
    pairs = set(zip(filled_down(product.labels), filled_down(column.labels), strict=True))
    return len(pairs) == len(set(product.filled))
