"""One row worked through, field by field, so that a wrong guess shows at a glance."""

from __future__ import annotations

from collections.abc import Sequence

from lorasp.case.fields import SHARE
from lorasp.case.tables import COUNTED_IN_USAGE, Component
from lorasp.files.grids.sheet import text_of
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.columns import label_of
from lorasp.importing.roles import FIELDS, RELIABILITY, ROLES, TREE_ROLES
from lorasp.importing.trees.items import Item
from lorasp.results.data_tables import Column, DataTable

NO_ROW = DataTable("", (), ())
_CANDIDATES = 200
_GIVES = {
    **dict.fromkeys((*TREE_ROLES, "group"), "parent"),
    **dict.fromkeys(("total_quantity", "base_quantity"), "quantity"),
    **{"failure_rate": "mtbf_hours", "price_per": "price"},
}
_ESSENTIAL = {"quantity": ("quantity", "total_quantity", "fitted"), "mtbf_hours": RELIABILITY, "price": ("price",)}


def worked_row(items: Sequence[Item], figures: Figures, *, is_new: bool) -> DataTable:
    """Of the first rows, the fullest. For a new case it also shows which essential fields have no column."""
    main, roles = figures.columns[0], figures.roles
    at_row = {number: row for row, number in enumerate(main.rows)}
    rows = [(at_row[item.row], item.component) for item in items[:_CANDIDATES] if item.row is not None]
    if not rows:
        return NO_ROW
    used = [(role, column) for role in ROLES for column in roles.get(role, ())]
    row, part = max(
        rows, key=lambda pair: (sum(bool(label_of(c.cells[pair[0]])) for _, c in used), pair[1].filled("quantity") != 1)
    )
    lines = [
        (ROLES[role], column.header, text_of(column.cells[row])[:200], _shown(part, role, figures))
        for role, column in used
    ]
    missing = [name for name, givers in _ESSENTIAL.items() if is_new and roles.keys().isdisjoint(givers)]
    lines += [(ROLES[name], "(no column)", "", "1" if name == "quantity" else "") for name in missing]
    headers = ("Field", "Column", main.sheet.place(main.rows[row]), "Read as")
    return DataTable("Worked row", tuple(map(Column, headers)), lines)


def _shown(part: Component, role: str, figures: Figures) -> str:
    name = _GIVES.get(role, role)
    if name == "parent":
        return f"under {part.parent}" if part.parent else "an LRU"
    if name not in FIELDS or (value := getattr(part, name)) is None:
        return ""
    field = FIELDS[name]
    if field.unit == SHARE:
        return f"{100 * value:.6g}%"
    unit = figures.usage_unit if name in COUNTED_IN_USAGE and figures.usage_unit else field.unit_in(figures.currency)
    text = f"{value:.10g} {unit}".strip() if field.is_numeric else text_of(value)[:200]
    return text if name == role else f"{field.label} {text}"
