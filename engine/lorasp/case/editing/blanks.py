"""Filling the blanks of a draft in bulk. Entered values are never touched."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lorasp.case.editing.cells import set_cells, set_column
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows


@dataclass(frozen=True, slots=True)
class Blanks:
    """The rows in which a field without a default is blank, and may be needed."""

    table: str
    attribute: str
    rows: tuple[int, ...]


def find_blanks(case: Case) -> list[Blanks]:
    components, tree = case.components, shared_tree(case.components)
    failing = failing_rows(components, tree)
    assemblies = {tree.parent[row] for row in failing}
    supplied = [row for row, place in enumerate(case.locations) if place.parent]
    candidates = (
        ("components", "mtbf_hours", [row for row in failing if row not in assemblies]),
        *(("components", attribute, failing) for attribute in ("price", "repair_cost", "repair_days", "purchase_days")),
        (
            "components",
            "vendor_repair_days",
            [row for row in failing if components[row].vendor_repair_cost is not None],
        ),
        ("locations", "ship_days", supplied),
        ("locations", "return_days", supplied),
        ("resources", "cost_per_year", range(len(case.resources))),
    )
    found = []
    for table, attribute, indexes in candidates:
        rows = case.rows(table)
        if blank := tuple(index for index in indexes if getattr(rows[index], attribute) is None):
            found.append(Blanks(table, attribute, blank))
    return found


def fill_blanks(case: Case, values: Mapping[Blanks, float], repair_share: float | None = None) -> Case:
    """Fill in the values. With a share, a repair cost that is still blank then becomes that share of the price."""
    for blanks, value in values.items():
        case = set_column(case, blanks.table, blanks.rows, blanks.attribute, value)
    if repair_share is None:
        return case
    rows = (row for blanks in find_blanks(case) if blanks.attribute == "repair_cost" for row in blanks.rows)
    # Twelve digits keep 0.3 x 1,234.5 from becoming 370.34999999999997.
    costs = {
        row: {"repair_cost": float(f"{price * repair_share:.12g}")}
        for row in rows
        if (price := case.components[row].price) is not None
    }
    return set_cells(case, "components", costs)
