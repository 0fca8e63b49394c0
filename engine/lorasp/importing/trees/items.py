"""Makes the components from the tree and the figures of an import."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from lorasp.case.modes import FAILURE
from lorasp.case.tables import Component
from lorasp.files import units
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import plain_value
from lorasp.files.numbers import decimal_marks
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.columns import Column, Roles, key_of
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.roles import FIELDS, IDENTITY
from lorasp.importing.trees.nodes import Node
from lorasp.importing.trees.ordered_forms import without_indent


class Item(NamedTuple):
    """A component that the file describes, with the rows that it comes from."""

    component: Component
    row: int | None  # The sheet's, from 0.
    source_id: str  # The id as the file gives it, if it does.
    smr: str
    is_bulk: bool  # By its quantity or unit of measure, and with neither MTBF nor children.
    rows: tuple[int, ...] = ()  # With the further ones that were about this position.
    fitted: Mapping[str, float] | None = None  # By system type.


Called: TypeAlias = tuple[str, str, str]  # An id, a part number and a name; "" where the file has none.
Placed: TypeAlias = list[tuple[Item, list[str]]]  # Each item with the ids of the components that it went to.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,8})([.,]\d{0,5}[1-9])?([eE]-\d\d?)?")
_CODE_AND_NAME = re.compile(r"\[(\S+)\] (.+)")  # As Odoo writes a product.


@dataclass
class Names:
    """Gives the id, part number and name of each row."""

    roles: Roles
    form: str
    child: Column | None  # What a parent column refers to.

    def __post_init__(self) -> None:
        self.texts: dict[str, list[str]] = {}
        for role in ("id", "part_number", "name", "note", "smr", "unit_of_measure"):
            for column in self.roles.of(role):
                is_indented = self.form == "indent" and role in IDENTITY
                labels = list(map(without_indent, column.labels)) if is_indented else column.labels
                self.texts[role] = [key_of(label) for label in labels] if role in ("id", "part_number") else labels
        self._is_linked = self.form in ("parent", "parent-once")
        # Where a row can be a second use of the same thing, its id stands for the part.
        key = self.child if self._is_linked else self.roles.first("id")
        repeats = key is not None and key.repeats and (self._is_linked or holds_codes(key))
        self._has_codes = self.child is not None and holds_codes(self.child)
        self._ids_are_parts = repeats and "part_number" not in self.roles and self.form != "flat"

    def of(self, node: Node) -> Called:
        own, part, name = self._with_label(node, *(self.text(role, node.row) for role in IDENTITY))
        if name.startswith("[") and not part and (both := _CODE_AND_NAME.fullmatch(name)):
            part, name = both.groups()
        if self._ids_are_parts and self._is_linked:
            part = node.label
        elif self._ids_are_parts and own:
            part = self.text("id", node.row) if self.form in ("outline", "lcn") else own
        return own, part, name

    def _with_label(self, node: Node, own: str, part: str, name: str) -> Called:
        """Use the label from the tree's own columns as the id, part number or name, whichever suits the form."""
        if not (label := node.label) and not self._is_linked:
            return own, part, name
        if node.row is None and (not self._is_linked or (self._has_codes and not any(map(str.isdigit, label)))):
            return own, part, label
        if self.form in ("outline", "lcn"):
            return own or label, part, name
        if self._is_linked and self.child in self.roles.of("part_number"):
            return own, part or label, name
        if self._is_linked and self.child not in self.roles.of("name"):
            return label, part, name
        if self.form == "headings":
            return "", "", label
        is_an_id = name not in ("", label) and not (own or part or self._is_linked)
        return label if is_an_id else own, part, name or label

    def text(self, role: str, row: int | None) -> str:
        return self.texts[role][row] if row is not None and role in self.texts else ""

    def label(self, node: Node) -> str:
        return next(filter(None, self.of(node)), "")


class Product(NamedTuple):
    lrus: list[Node]
    system: Node | None
    tops: tuple[str, ...]  # What the top rows are called that could be the system.
    types: list[str]
    names: Names
    figures: Figures
    updates: bool  # It is a flat list of new figures for a case.


def draft_items(product: Product, own: Mapping[str, Column], meter: Meter) -> list[Item]:
    """Make the items in tree order, with the user's `own` columns.

    Every position gets an id of its own, so a second use is numbered.
    """
    names, figures, system_row = product.names, product.figures, product.system.row if product.system else None
    sheet_rows, positions = figures.main.rows, _positions(product.lrus)
    called = [names.of(node) for node, _ in positions]
    wishes = [
        next(filter(None, texts), "") or f"Row {sheet_rows[node.row or 0] + 1}"
        for texts, (node, _) in zip(called, positions, strict=True)
    ]
    ids, own_cells = distinct_ids(wishes, set()), _own_cells(own)
    items, taken = [], set(ids)
    for at in meter.over(range(len(positions))):
        (node, above), (source_id, part, name), row = positions[at], called[at], positions[at][0].row
        values: dict[str, Any] = {"note": names.text("note", row) or None}
        if row is not None and not (names.form == "headings" and node.label):
            values |= _values(row, positions[above][0].row if above >= 0 else system_row, figures)
            values["extra"] = own_cells[row] | values["extra"] if own else values["extra"]
        parent = ids[above] if above >= 0 else None
        component = Component(id=ids[at], parent=parent, part_number=part or None, name=name or None, **values)
        is_bulk = not node.children and _is_measured(component, row, names, figures)
        rows = () if row is None else (sheet_rows[row], *(sheet_rows[further] for further in node.further_rows))
        first, smr = next(iter(rows), None), names.text("smr", row)
        items.append(Item(component, first, source_id, smr, is_bulk, rows, node.fitted))
        if node.modes:
            items += _mode_items(node, ids[at], taken, own_cells, sheet_rows)
    return items


def _mode_items(
    lru: Node, lru_id: str, taken: set[str], own_cells: list[dict[str, Any]], sheet_rows: list[int]
) -> Iterator[Item]:
    ids = distinct_ids([f"{lru_id}: {mode.name:.60}" for mode in lru.modes], taken)
    taken.update(ids)
    for mode, mode_id in zip(lru.modes, ids, strict=True):
        extra, rows = own_cells[mode.rows[0]] if own_cells else {}, tuple(sheet_rows[row] for row in mode.rows)
        component = Component(id=mode_id, parent=lru_id, name=mode.name, mode=FAILURE, extra=extra, **mode.values)
        yield Item(component, rows[0], "", "", False, rows)


def _positions(lrus: Sequence[Node]) -> list[tuple[Node, int]]:
    """Return each node in tree order, with the place of its parent in that order, or -1."""
    positions: list[tuple[Node, int]] = []
    waiting = [(node, -1) for node in reversed(lrus)]
    while waiting:
        positions.append(entry := waiting.pop())
        waiting += [(child, len(positions) - 1) for child in reversed(entry[0].children)]
    return positions


def _is_measured(component: Component, row: int | None, names: Names, figures: Figures) -> bool:
    if component.mtbf_hours is not None or component.never_fails is not None:
        return False
    is_uncounted = any(row in figures.as_written.get(role, ()) for role in ("quantity", "total_quantity"))
    measure = names.text("unit_of_measure", row).lower().rstrip(".")
    return is_uncounted or measure in units.MEASURES or component.filled("quantity") % 1 > 0 or component.quantity == 0


def distinct_ids(wishes: Sequence[str], taken: set[str]) -> list[str]:
    reserved, used, counts, ids = set(wishes), set[str](), Counter[str](), []
    for wish in wishes:
        name = wish
        while name in used or name in taken or (name != wish and name in reserved):
            counts[wish] += 1
            name = f"{wish} ({counts[wish] + 1})"
        used.add(name)
        ids.append(name)
    return ids


def _values(row: int, parent_row: int | None, figures: Figures) -> dict[str, Any]:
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
    return {name: value for name, value in found.items() if name in FIELDS} | {"extra": written}


def _own_cells(own: Mapping[str, Column]) -> list[dict[str, Any]]:
    """Return, by row, the filled cells of the user's own columns."""
    rows = (dict(zip(own, line, strict=True)) for line in zip(*map(_own_values, own.values()), strict=True))
    return [{name: cell for name, cell in r.items() if cell is not None} if None in r.values() else r for r in rows]


def _own_values(column: Column) -> list[Any]:
    """Return the values to keep. Text stays text, except a text file's decimals that read back unchanged."""
    values = [(c.strip() or None) if type(c) is str else None if c is None else plain_value(c) for c in column.cells]
    texts = set(filter(None, values)) if column.sheet.separator and column.is_numeric else set()
    is_plain = not all(map(str.isdecimal, texts)) and all(map(_PLAIN_NUMBER.fullmatch, texts))
    if is_plain and len(decimal_marks(texts)) == 1:
        numbers = {text: int(text) if text.lstrip("-").isdecimal() else float(text.replace(",", ".")) for text in texts}
        return list(map(numbers.get, values))
    return values
