"""Components from the tree and the figures of an import."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from lorasp.case.tables import Component
from lorasp.files import units
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import is_empty, plain_value
from lorasp.files.numbers import decimal_marks
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.column_roles import own_columns
from lorasp.importing.layout.columns import Column, Roles
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.roles import FIELDS
from lorasp.importing.trees.links import key_of
from lorasp.importing.trees.nodes import Node
from lorasp.importing.trees.ordered_forms import without_indent


class Item(NamedTuple):
    component: Component
    row: int | None  # The sheet's, from 0.
    source_id: str  # The id as the file gives it, if it does.
    smr: str
    is_bulk: bool  # By its quantity or unit of measure, and with neither MTBF nor children.
    rows: tuple[int, ...] = ()  # With the further ones that were about this position.
    fitted: Mapping[str, float] | None = None  # By system type.


Placed: TypeAlias = list[tuple[Item, list[str]]]  # Each item with the ids of the components that it went to.
_CODE_AND_NAME = re.compile(r"\[(\S+)\] (.+)")  # As Odoo writes a product.


@dataclass
class Names:
    """What the rows are called."""

    roles: Roles
    form: str
    child: Column | None  # What a parent column refers to.

    def __post_init__(self) -> None:
        self.texts: dict[str, list[str]] = {}
        for role in ("id", "part_number", "name", "note", "smr", "unit_of_measure"):
            if role in self.roles:
                labels = self.roles[role][0].labels
                if self.form == "indent" and role in ("id", "part_number", "name"):
                    labels = [without_indent(label) for label in labels]
                self.texts[role] = [key_of(label) for label in labels] if role in ("id", "part_number") else labels
        self._is_linked = self.form in ("parent", "parent-once")
        # Where a row can be a second use of the same thing, its id stands for the part.
        key = self.child if self._is_linked else next(iter(self.roles.get("id", ())), None)
        repeats = key is not None and len(set(key.filled)) < len(key.filled) and (self._is_linked or holds_codes(key))
        self._has_codes = self.child is not None and holds_codes(self.child)
        self._ids_are_parts = repeats and "part_number" not in self.roles and self.form != "flat"

    def of(self, node: Node) -> tuple[str, str, str]:
        """The id, part number and name; "" where the file has none."""
        row, is_wording = node.row, not any(map(str.isdigit, node.label))
        own, part, name = self.text("id", row), self.text("part_number", row), self.text("name", row)
        if row is None and (not self._is_linked or (self._has_codes and is_wording)):
            name = node.label
        elif self.form in ("outline", "lcn"):
            own = own or node.label
        elif self._is_linked:
            if self.child in self.roles.get("part_number", ()):
                part = part or node.label
            elif self.child in self.roles.get("name", ()):
                name = name or node.label
            else:
                own = node.label
        elif self.form == "headings" and node.label:
            own, part, name = "", "", node.label
        elif node.label and name and name != node.label:
            own = own or ("" if part else node.label)
        else:
            name = name or node.label
        if name.startswith("[") and not part and (both := _CODE_AND_NAME.fullmatch(name)):
            part, name = both.groups()
        if self._ids_are_parts and (own or self._is_linked):
            part = (
                node.label
                if self._is_linked
                else own
                if self.form not in ("outline", "lcn")
                else self.text("id", node.row)
            )
        return own, part, name

    def text(self, role: str, row: int | None) -> str:
        return self.texts[role][row] if row is not None and role in self.texts else ""

    def label(self, node: Node) -> str:
        return next(filter(None, self.of(node)), "")


def draft_items(
    lrus: Sequence[Node], system_row: int | None, names: Names, figures: Figures, meter: Meter
) -> list[Item]:
    """In tree order. Every position gets an id of its own; a second use of an id is numbered."""
    sheet_rows, findings = figures.columns[0].rows, figures.findings
    positions: list[tuple[Node, int]] = []
    waiting = [(node, -1) for node in reversed(lrus)]
    while waiting:
        positions.append(entry := waiting.pop())
        waiting += [(child, len(positions) - 1) for child in reversed(entry[0].children)]
    called = [names.of(node) for node, _ in positions]
    wishes = [
        own or part or name or f"Row {sheet_rows[node.row or 0] + 1}"
        for (own, part, name), (node, _) in zip(called, positions, strict=True)
    ]
    ids = distinct_ids(wishes, set())
    own_cells = {name: _own_values(column) for name, column in own_columns(figures.columns, names.roles).items()}
    items = []
    for at in meter.over(range(len(positions))):
        (node, above), (own, part, name) = positions[at], called[at]
        row = node.row
        values: dict[str, Any] = {}
        extra: dict[str, Any] = {}
        if row is not None and not (names.form == "headings" and node.label):
            values, extra = _values(row, positions[above][0].row if above >= 0 else system_row, figures)
            extra = {header: cells[row] for header, cells in own_cells.items() if cells[row] is not None} | extra
        if own and ids[at] != own and not part and names.form != "outline" and row is not None:
            message = f"The id '{own:.60}' stands more than once, so this row becomes '{ids[at]:.60}'."
            findings.warn(figures.columns[0].sheet.place(sheet_rows[row]), message, kind="repeated ids")
        component = Component(
            id=ids[at],
            parent=ids[above] if above >= 0 else None,
            part_number=part or None,
            name=name or None,
            note=names.text("note", row) or None,
            extra=extra,
            **values,
        )
        is_open = not node.children and component.mtbf_hours is None and component.never_fails is None
        is_bulk = is_open and _is_measured(component, row, names, figures)
        rows = () if row is None else (sheet_rows[row], *(sheet_rows[further] for further in node.further_rows))
        items.append(
            Item(component, rows[0] if rows else None, own, names.text("smr", row), is_bulk, rows, node.fitted)
        )
    return items


def _is_measured(component: Component, row: int | None, names: Names, figures: Figures) -> bool:
    is_uncounted = any(row in figures.as_written.get(role, ()) for role in ("quantity", "total_quantity"))
    measure = names.text("unit_of_measure", row).lower().rstrip(".")
    return is_uncounted or measure in units.MEASURES or component.filled("quantity") % 1 > 0 or component.quantity == 0


def distinct_ids(wishes: Sequence[str], taken: set[str]) -> list[str]:
    reserved, used, counts, ids = taken | set(wishes), set(taken), Counter[str](), []
    for wish in wishes:
        name = wish
        while name in used or (name != wish and name in reserved):
            counts[wish] += 1
            name = f"{wish} ({counts[wish] + 1})"
        used.add(name)
        ids.append(name)
    return ids


def _values(row: int, parent_row: int | None, figures: Figures) -> tuple[dict[str, Any], dict[str, str]]:
    found = {role: cells[row] for role, cells in figures.values.items() if cells[row] is not None}
    if "failure_rate" in found:
        found.setdefault("mtbf_hours", found["failure_rate"])
    if "total_quantity" in found and "quantity" not in figures.values:
        of_parent = None if parent_row is None else figures.number(figures.roles["total_quantity"][0], parent_row)
        found["quantity"] = units.tidy(found["total_quantity"] / (of_parent or 1))
    written = {
        f"{figures.roles[role][0].header} (as written)": texts[row]
        for role, texts in figures.as_written.items()
        if row in texts and role in FIELDS
    }
    return {name: value for name, value in found.items() if name in FIELDS}, written


def _own_values(column: Column) -> list[Any]:
    """Text stays text, except a text file's column of decimals that reads back the same with either mark."""
    values = [
        None if is_empty(cell) else cell.strip() if type(cell) is str else plain_value(cell) for cell in column.cells
    ]
    texts = [value for value in values if value is not None] if column.sheet.separator else []
    plain = all(re.fullmatch(r"-?(0|[1-9]\d{0,8})([.,]\d{0,5}[1-9])?([eE]-\d\d?)?", text) for text in texts)
    if texts and plain and len(decimal_marks(texts)) == 1:
        return [None if value is None else units.tidy(float(value.replace(",", "."))) for value in values]
    return values
