"""The account of an import: where each row and column went, one row worked through, and what changes in the case."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from lorasp.case.editing.rows import with_descendants
from lorasp.case.fields import SHARE, Table
from lorasp.case.phrases import figure, percentage
from lorasp.case.tables import COUNTED_IN_USAGE, Case, Component
from lorasp.files.grids.sheet import text_of
from lorasp.files.workbook.headers import header_of
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.columns import called, label_of
from lorasp.importing.layout.item_rows import no_rows
from lorasp.importing.roles import FIELDS, RELIABILITY, ROLES, TREE_ROLES
from lorasp.importing.trees.items import Item
from lorasp.results.data_tables import Column, DataTable


class Total(NamedTuple):
    label: str
    before: float | None
    after: float
    rows: list[int]  # The sheet's rows that the total comes from, counted from 1.


class Account(NamedTuple):
    """Says what became of each row and column.

    Rows are the sheet's, counted from 1. Every row but the header is either used or left out.
    """

    used: list[int]
    left_out: dict[str, list[int]]  # By reason.
    columns: dict[str, list[str]]  # Headers, by what became of them: USED, OWN, UNUSED or FOR_HISTORY.
    totals: list[Total]

    @property
    def read(self) -> list[int]:
        return sorted([*self.used, *(row for rows in self.left_out.values() for row in rows)])


USED, OWN, UNUSED, FOR_HISTORY = "used", "kept as your own", "not used", "left for the history"
NO_ACCOUNT, NO_TABLE = Account([], {}, {}, []), DataTable("", (), ())
_CELLS = attrgetter(*FIELDS)
_CANDIDATES = 200  # The worked row is chosen from so many rows.
_GIVES = {  # The field that a role gives, where that has another name.
    **dict.fromkeys((*TREE_ROLES, "group"), "parent"),
    **dict.fromkeys(("total_quantity", "base_quantity"), "quantity"),
    **{"failure_rate": "mtbf_hours", "price_per": "price"},
}
_ESSENTIAL = {"quantity": ("quantity", "total_quantity", "fitted"), "mtbf_hours": RELIABILITY, "price": ("price",)}


def account_of(figures: Figures, own: Collection[str] = ()) -> Account:
    """Draw up the account. `own` are the headers of the columns that are kept as the user's own."""
    table = figures.layout.table
    reasons, filled, used, left_out = figures.findings.left_out, set(table.rows), [], defaultdict(list)
    for row in (row for row in range(table.rows[-1] + 1) if row not in table.header_rows):
        if row in filled and row not in reasons:
            used.append(row + 1)
        else:
            left_out[reasons.get(row, "above the header" if row < table.header_rows.start else "empty")].append(row + 1)
    if not used and not figures.findings.questions:
        raise no_rows(table.sheet.name, figures.findings)
    choices, columns = figures.choices, {fate: list[str]() for fate in (USED, OWN, UNUSED)}
    filters = (called(figures.columns, header) for header in (*choices.where, *choices.subtract, choices.latest or ""))
    read = {*filters, *figures.unit_columns, *figures.roles.of(*figures.roles)} - {*figures.idle}
    for column in figures.columns:
        columns[USED if column in read else OWN if column.header in own else UNUSED].append(column.header)
    if periods := figures.layout.periods:
        columns[FOR_HISTORY] = [column.header for column in periods]
    return Account(used, dict(left_out), columns, [])


def totals_between(before: Case | None, after: Case, rows: list[int], stock_rows: list[int]) -> list[Total]:
    """Return the totals before and after the import.

    `rows` are all rows that are used, and `stock_rows` are those that give a stock.
    """
    (units, value), (units_then, value_then) = _stock_of(after), _stock_of(before) if before else (None, None)
    currency = f" ({after.settings.currency})" if after.settings.currency else ""
    totals = [Total("Components", len(before.components), len(after.components), rows)] if before else []
    if units or units_then or stock_rows:
        totals.append(Total("Units owned", units_then, units, stock_rows))
        totals.append(Total(f"Value of the stock{currency}", value_then, value, stock_rows or rows))
    return totals


def _stock_of(case: Case) -> tuple[float, float]:
    parts = {row.part_number or row.id: (row.owned, row.price or 0) for row in case.components if row.owned}.values()
    return sum(units for units, _ in parts), sum(units * price for units, price in parts)


def worked_row(items: Sequence[Item], figures: Figures, *, is_new: bool) -> DataTable:
    """Show how the fullest of the first rows is read, field by field.

    For a new case, the table also shows which essential fields have no column.
    """
    roles = figures.roles
    parts = (item for item in items[:_CANDIDATES] if not item.component.mode)
    rows = [(figures.at_row[item.row], item.component) for item in parts if item.row is not None]
    if not rows:
        return NO_TABLE
    used = [(role, column) for role in ROLES for column in roles.get(role, ())]
    filled = {row: sum(bool(label_of(column.cells[row])) for _, column in used) for row, _ in rows}
    row, part = max(rows, key=lambda pair: (filled[pair[0]], pair[1].filled("quantity") != 1))
    lines = [(ROLES[role], c.header, text_of(c.cells[row])[:200], _shown(part, role, figures)) for role, c in used]
    missing = [name for name, givers in _ESSENTIAL.items() if is_new and roles.keys().isdisjoint(givers)]
    lines += [(ROLES[name], "(no column)", "", "1" if name == "quantity" else "") for name in missing]
    headers = ("Field", "Column", figures.place(row), "Read as")
    return DataTable("Worked row", tuple(map(Column, headers)), lines)


def _shown(part: Component, role: str, figures: Figures) -> str:
    name = _GIVES.get(role, role)
    if name == "parent":
        return f"under {part.parent}" if part.parent else "an LRU"
    if name not in FIELDS or (value := getattr(part, name)) is None:
        return ""
    field = FIELDS[name]
    if field.unit == SHARE:
        return percentage(value, figures=6)
    unit = figures.usage_unit if name in COUNTED_IN_USAGE and figures.usage_unit else field.unit_in(figures.currency)
    text = f"{figure(value, figures=6)} {unit}".strip() if field.is_numeric else text_of(value)[:200]
    return text if name == role else f"{field.label} {text}"


def changes_between(before: Case, after: Case, gone: Sequence[int] = ()) -> DataTable:
    """List what a merge changes, with a line for each changed cell and for each row that is new or gone."""
    earlier, ids = {row.id: row for row in before.components}, {row.id for row in after.components}
    lines: list[tuple[str | None, ...]] = [
        (old.id, old.name, "Not in the file", "", "kept" if old.id in ids else "removed")
        for old in (before.components[at] for at in with_descendants(before, "components", gone))
    ]
    headers = {field.attribute: header_of(field, None) for field in after.schema.table("components").fields}
    for new in (row for row in after.components if row != earlier.get(row.id)):
        lines += [(new.id, new.name, *change) for change in _changed_cells(earlier.get(new.id), new, headers)]
    for name in ("resources", "needs", "system_types", "configurations"):
        lines += _changed_rows(after.schema.table(name), before, after)
    known = set(before.options)
    for option in (option for option in after.options if option not in known):
        lines.append((option.component, None, f"{option.action.capitalize()} at {option.location}", "", "excluded"))
    return DataTable("Changes", tuple(map(Column, ("Component", "Name", "Field", "Old", "New"))), lines)


def _changed_cells(was: Component | None, new: Component, headers: dict[str, str]) -> list[tuple[str, str, str]]:
    if was is None:
        return [("New component", "", f"under {new.parent}" if new.parent else "an LRU")]
    own = zip(new.extra, map(was.extra.get, new.extra), new.extra.values(), strict=True)
    cells = (*zip(map(headers.__getitem__, FIELDS), _CELLS(was), _CELLS(new), strict=True), *own)
    return [(what, text_of(then), text_of(now)) for what, then, now in cells if then != now]


def _changed_rows(table: Table, before: Case, after: Case) -> Iterator[tuple[str, ...]]:
    rows, figures = {table.key_of(r): r for r in before.rows(table.name)}, [f for f in table.fields if f.is_numeric]
    for key, row in ((table.key_of(row), row) for row in after.rows(table.name)):
        pairs = ((f.label, getattr(rows.get(key), f.attribute, None), getattr(row, f.attribute)) for f in figures)
        changed = [(f"{table.label}: {label}", text_of(old), text_of(new)) for label, old, new in pairs if old != new]
        for change in changed or [(table.label, "", "new")] * (key not in rows):
            yield key[0], ", ".join(key[1:2]), *change
