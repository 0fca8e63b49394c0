"""Filling the blanks of a draft in bulk. Entered values are never touched, and what is filled in is a guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lorasp.case.causes import CAUSES
from lorasp.case.editing.cells import set_cells
from lorasp.case.editing.guesses import as_guess
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.tables import PRICE_SHARES, Case, Component
from lorasp.case.trees import failing_rows

VENDOR_COST, VENDOR_DAYS = "vendor_repair_cost", "vendor_repair_days"


@dataclass(frozen=True, slots=True)
class Blanks:
    """The rows in which a field without a default is blank, and may be needed."""

    table: str
    attribute: str
    rows: tuple[int, ...]


def is_quoted(component: Component) -> bool:
    return component.vendor_repair_cost is not None or component.vendor_repair_cost_share is not None


def unquoted(case: Case) -> list[int]:
    """Return the parts that fail, and that no outsourced location repairs for want of a price.

    Modes go with their LRU.
    """
    vendors = {place.id for place in case.locations if place.outsourced}
    priced = {
        option.component
        for option in case.options
        if option.cost is not None and option.action == "repair" and option.location in vendors
    }
    components = case.components
    parts = (row for row in failing_rows(components, shared_tree(components)) if not components[row].mode)
    return [row for row in parts if not is_quoted(components[row]) and components[row].id not in priced]


def find_blanks(case: Case) -> list[Blanks]:
    components, tree = case.components, shared_tree(case.components)
    with_rate = [row for row in failing_rows(components, tree) if components[row].mode not in CAUSES]
    assemblies = {tree.parent[row] for row in with_rate}
    failing = [row for row in with_rate if not components[row].mode]  # A mode's other blanks are its LRU's figures.
    supplied = [row for row, place in enumerate(case.locations) if place.parent]
    candidates = (
        ("components", "mtbf_hours", [row for row in with_rate if row not in assemblies]),
        ("components", "price", failing),
        ("components", "repair_cost", [row for row in failing if components[row].repair_cost_share is None]),
        *(("components", attribute, failing) for attribute in ("repair_days", "purchase_days")),
        ("locations", "ship_days", supplied),
        ("locations", "return_days", supplied),
        ("resources", "cost_per_year", range(len(case.resources))),
        ("components", VENDOR_COST, unquoted(case)),
        ("components", VENDOR_DAYS, failing),
    )
    found = []
    for table, attribute, indexes in candidates:
        rows = case.rows(table)
        if blank := tuple(index for index in indexes if getattr(rows[index], attribute) is None):
            found.append(Blanks(table, attribute, blank))
    return found


def fill_blanks(case: Case, values: Mapping[Blanks, float], shares: Mapping[Blanks, float] | None = None) -> Case:
    """Fill in the values, and for a cost without one its share of the price. A vendor's time needs a quote."""
    entries = {blanks: {PRICE_SHARES[blanks.attribute]: share} for blanks, share in (shares or {}).items()}
    entries |= {blanks: {blanks.attribute: value} for blanks, value in values.items()}
    for blanks in sorted(entries, key=lambda blanks: blanks.attribute == VENDOR_DAYS):
        rows = case.rows(blanks.table)
        changes = {
            index: as_guess(rows[index], blanks.attribute, entries[blanks])
            for index in blanks.rows
            if blanks.attribute != VENDOR_DAYS or is_quoted(rows[index])
        }
        case = set_cells(case, blanks.table, changes)
    return case
