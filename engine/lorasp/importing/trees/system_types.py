"""Several products in one table, as a list or as a matrix, and the system types that they become."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.phrases import figure, quoted
from lorasp.case.tables import Case, Configuration, SystemType
from lorasp.files import units
from lorasp.files.grids.sheet import Sheet
from lorasp.files.grids.values import is_total
from lorasp.importing.choices import Findings
from lorasp.importing.figures.cells import Figures, tallies
from lorasp.importing.layout import evidence
from lorasp.importing.layout.columns import Column, Roles, guessed_as
from lorasp.importing.layout.headers import Guess
from lorasp.importing.layout.neighbours import ITEMS, PRODUCTS
from lorasp.importing.layout.spellings import ATTRIBUTES, words
from lorasp.importing.layout.stock_columns import speaks_of_stock
from lorasp.importing.layout.table import SourceTable, table_on
from lorasp.importing.roles import VAGUE
from lorasp.importing.trees.groups import lists_variants
from lorasp.importing.trees.items import Names, Placed
from lorasp.importing.trees.nodes import Node

TYPES, ASSEMBLIES, TOGETHER = "types", "assemblies", "together"
MOST_OFFERED = 5
_VARIANT_WORDS = words("variant variante type typ model config configuration mk mark series version")
_COUNT = re.compile(r"\d{1,3}([.,]0+)?|[x✓✔•●*]|y|yes|ja|oui|n|no|nee|nein|non", re.IGNORECASE)
_DESIGNATION = re.compile(r"\b[A-Z]{1,4}-?\d{2,4}\b")
_QUANTITY = re.compile(r"\b(?:qty|quantity|aantal|menge|anzahl|quantité|qté)\b(?:\W+(?:per|in|for)\b)?", re.IGNORECASE)


def settle_matrix(table: SourceTable, named: Roles, findings: Findings, *, is_update: bool) -> bool:
    """Mark the columns of a matrix of quantities, and tell whether its rows are the products."""
    cells = [] if "fitted" in named else _matrix_columns(table.columns, named.of(*named), "quantity" in named)
    # Numbers alone can be anything. Only ticks, or headers such as "Mk 2", "HS-410" or "Qty A", make a question.
    is_likely = sum(_is_called_as_a_type(c) or bool(c.role) or not c.is_numeric for c in cells) > 1
    if not cells or (is_update and not is_likely and "matrix" not in findings.answers):
        return False
    message = f"{quoted(column.header for column in cells)} hold quantities or marks, as in a matrix."
    if speaks_of_stock(table):
        message += " A stock list is merged into a case that has its locations."
    answers = {
        "columns": "The columns are system types",
        **({"rows": "The rows are system types, and the columns parts"} if _keys(table) else {}),
        "none": "They are kept as your own columns",
    }
    answer = findings.choose("matrix", cells[0].name, message, answers, None if is_likely else "none")
    for column in cells:
        column.guess = None if answer == "none" else Guess("fitted", 0)
    return answer == "rows"


def turned(table: SourceTable) -> SourceTable:
    """Turn a matrix with a row for each product into one with a column for each."""
    cells, key = guessed_as(table.columns, "fitted"), _keys(table)[0]
    kind = "Part number" if all(re.search(r"\d", column.title) for column in cells) else "Name"
    rows = [row for row, label in enumerate(key.labels) if label and not is_total([label])]
    lines = [[kind, *(key.labels[row] for row in rows)]]
    lines += [[type_of(column), *(column.cells[row] for row in rows)] for column in cells]
    table = table_on(Sheet(f"{table.sheet.name} (turned)", list(lines)), 1, ())
    for column in table.columns[1:]:
        column.guess = Guess("fitted", 0)
    return table


def _keys(table: SourceTable) -> list[Column]:
    return [c for role in ("part_number", "id", VAGUE, "name") for c in table.columns if c.role == role and c.sample]


def type_of(column: Column) -> str:
    return _QUANTITY.sub("", column.header.replace("_", " ")).strip(" ()[]-:/") or column.header


def products_reading(tops: Sequence[Node], roles: Roles, names: Names, findings: Findings) -> str | None:
    """Ask what several tops are if they look like products: TYPES, ASSEMBLIES, TOGETHER, or the one to import."""
    products = [top for top in tops if top.children]
    column = roles.first("group", "parent")
    if len(products) < 2 or not ("products" in findings.answers or _are_products(products, column, names)):
        return None
    labels = [names.label(top) for top in products]
    message = f"{quoted([column.header]) if column else 'The table'} lists several products: {quoted(labels)}."
    answers = {TYPES: "They are system types", ASSEMBLIES: "They are the LRUs", TOGETHER: "Their parts are one list"}
    only = {label: f"Import only {label:.40}" for label in labels[:MOST_OFFERED]}
    return findings.choose("products", column.name if column else "", message, answers | only)


def shared_lrus(tops: Sequence[Node], names: Names, figures: Figures) -> list[Node]:
    """Return the LRUs of all the products. Those that are the same throughout become one, fitted in each."""
    counts = figures.values.get("quantity")
    others = [values for role, values in figures.values.items() if role != "quantity"]

    def count(node: Node) -> float:
        return 1 if node.row is None or counts is None or counts[node.row] is None else counts[node.row]

    def likeness(node: Node) -> tuple[object, ...]:
        own, part, name = names.of(node)
        below = tuple((count(child), likeness(child)) for child in node.children)
        return part or name or own, below, *(values[node.row] for values in others if node.row is not None)

    lrus: dict[tuple[object, ...], Node] = {}
    for top in tops:
        product = names.label(top)
        for node in top.children:
            key = likeness(node)
            while product in (lrus.get(key, node).fitted or ()):  # A second position in this product.
                key = (key,)
            lru = lrus.setdefault(key, replace(node, fitted={}))
            lru.fitted = {**(lru.fitted or {}), product: count(node)}
    return [*lrus.values(), *(top for top in tops if not top.children)]


def read_matrix(lrus: Sequence[Node], figures: Figures) -> list[str]:
    """Give each LRU its quantity in each system type, and return the types.

    A row's own quantity is the largest of its types. Only an LRU can differ between them.
    """
    if not (columns := figures.roles.of("fitted")):
        return []
    counts = figures.values.setdefault("quantity", [None] * len(columns[0].cells))
    by_type = {type_of(column): tallies(column, figures, counts) for column in columns}
    waiting = [(node, list(by_type), True) for node in lrus]
    while waiting:
        node, types, is_lru = waiting.pop()
        if node.row is not None:
            fitted = {name: by_type[name].get(node.row, 0) for name in types}
            if any(fitted.values()):
                counts[node.row] = max(fitted.values())
                types = [name for name in types if fitted[name]]
            if is_lru and (any(fitted.values()) or not node.children):
                node.fitted = fitted
            elif len(set(fitted.values())) > 1:
                count = figure(counts[node.row])
                message = f"Only LRUs can differ between system types, so {count} holds for all of them."
                remedy = "Give its LRU a row for each type."
                figures.findings.warn(columns[0].place(node.row), message, remedy, kind="parts that differ by type")
        waiting += [(child, types, False) for child in node.children]
    return list(by_type)


def with_system_types(case: Case, types: Sequence[str], placed: Placed, findings: Findings, source: str) -> Case:
    """Add the types and their configurations.

    An LRU that every type has alike gets none, unless it has some already.
    """
    known, parents = {row.id for row in case.system_types}, {row.id: row.parent for row in case.components}
    rows = {(row.component, row.system_type): row for row in case.configurations}
    configured = {component for component, _ in rows}
    for item, ids in placed:
        counts = [(item.fitted or {}).get(name, 0) for name in types]
        is_alike = set(counts) == {item.component.filled("quantity")} and known <= set(types)
        for lru in (name for name in ids if item.fitted is not None and not parents[name]):
            for name, count in zip(types, counts, strict=True) if lru in configured or not is_alike else ():
                row = rows.get((lru, name), Configuration(component=lru, system_type=name))
                rows[lru, name] = replace(row, quantity=units.tidy(count))  # type: ignore[arg-type]
    if new := [name for name in types if name not in known]:
        message = f"{quoted(new)} are system types that no location has yet."
        findings.warn(source, message, "Say under Deployments how many of each there are, and where.")
    added = (SystemType(id=name) for name in new)
    return replace(case, system_types=(*case.system_types, *added), configurations=tuple(rows.values()))


def _are_products(tops: Sequence[Node], column: Column | None, names: Names) -> bool:
    """Tell whether the tops are products, by the header or because they are mere names over much the same parts."""
    if column is None or (column.role == "parent" and column.says({"parent", "assembly", "assy", "nha"})):
        return False
    if lists_variants(column) or column.says(PRODUCTS | ITEMS):
        return True
    parts = [{names.label(child) for child in top.children} for top in tops]
    return all(top.row is None for top in tops) and 3 * len(set().union(*parts)) <= 2 * sum(map(len, parts))


def _matrix_columns(columns: Sequence[Column], taken: Sequence[Column], is_counted: bool) -> list[Column]:
    """Return the columns that may each be a system type. `is_counted` says that the user named a quantity column."""
    taken = [*taken, *evidence.level_columns(columns)]
    found = [column for column in columns if column not in taken and _may_be_a_type(column)]
    counts = [column for column in guessed_as(columns, "quantity") if not column.doubt and column.sample]
    has_quantity = is_counted or bool(counts)
    if has_quantity or not any(label[0].isdigit() for column in found for label in column.sample):
        sums = [sum(filter(None, line)) for line in zip(*(column.numbers for column in found), strict=True)]
        if not any(count.numbers == sums for count in counts):
            found = [column for column in found if _looks_like_a_type(column, has_quantity)]
    return found if len(found) > 1 else []


def _looks_like_a_type(column: Column, has_quantity: bool) -> bool:
    is_ticked = all(len(label) == 1 and label.lower() not in "yn" for label in column.sample)
    is_numbered = len(column.words) > 1 and any(map(str.isdecimal, column.words))
    return is_numbered or (is_ticked and not has_quantity) or _is_called_as_a_type(column)


def _may_be_a_type(column: Column) -> bool:
    is_free = column.role is None or (column.role == "quantity" and bool(column.doubt))
    if not is_free or not column.title or not column.sample or not all(map(_COUNT.fullmatch, column.sample)):
        return False
    is_described = column.says(ATTRIBUTES - _VARIANT_WORDS) or column.says({"lru", "sru"}) or "[" in column.title
    counts_rows = len(column.sample) > 3 and column.is_numbering
    return not (is_described or counts_rows or re.fullmatch(r"(19|20)\d\d", column.title))


def _is_called_as_a_type(column: Column) -> bool:
    return len(column.words) > 1 and (column.says(_VARIANT_WORDS) or bool(_DESIGNATION.search(column.title)))
