"""The product that a table describes: its tree and its figures, after a second look at both."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files.grids.progress import Meter
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.figures import pieces
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.columns import Column, Roles
from lorasp.importing.layout.item_rows import item_rows
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.merging.stock import STOCK_ROLES
from lorasp.importing.roles import FIELDS
from lorasp.importing.trees import repeats, system_types, unfitted_rows
from lorasp.importing.trees.forms import TreeReader
from lorasp.importing.trees.items import Names
from lorasp.importing.trees.nodes import Node, check_size, rows_under
from lorasp.importing.trees.system_types import ASSEMBLIES, TOGETHER, TYPES

_FIELDS_OF_AN_EXPORT = 16  # Ours have at least these, and list LRUs, never the system.


@dataclass(frozen=True)
class Product:
    lrus: list[Node]
    system: Node | None
    tops: tuple[str, ...]  # What the top rows are called that could be the system.
    types: list[str]
    names: Names
    figures: Figures
    updates: bool  # It is a flat list of new figures for a case.

    @property
    def lists_stock(self) -> bool:
        return self.updates and not self.figures.roles.keys().isdisjoint(STOCK_ROLES)


def item_columns(layout: Layout, findings: Findings) -> tuple[list[Column], Roles]:
    """The layout's columns and roles, for only the rows that can be items."""
    table = layout.table
    kept = item_rows(table, layout.roles, findings)
    shorter = {column: column.only(kept) if len(kept) < len(table.rows) else column for column in layout.columns}
    for chosen in (layout.roles.get(role, ()) for role in ("parent", "level", "group")):
        if len(chosen) == 1 and table.sheet.merged and chosen[0].sheet is table.sheet:
            shorter[chosen[0]] = shorter[chosen[0]].unmerged()
    roles = {role: [shorter[column] for column in chosen] for role, chosen in layout.roles.items()}
    named = repeats.with_modes_named(list(shorter.values()), roles)
    columns = [named.get(column, column) for column in shorter.values()]
    return columns, {role: [named.get(column, column) for column in chosen] for role, chosen in roles.items()}


def read_product(
    columns: list[Column], own: int, roles: Roles, choices: Choices, into: Case | None, findings: Findings, meter: Meter
) -> Product:
    """The first `own` columns are those of the main sheet."""
    meter.step("Finding the tree", 0, 0.5).report(0)
    sheet, rows = columns[0].sheet, columns[0].rows
    reader = TreeReader(columns[:own], roles, findings)
    form = choices.form or reader.form()
    tops, names = reader.tops(form), Names(roles, form, reader.child)
    unfitted_rows.prune(tops, columns, roles, names, findings)
    reading = system_types.products_reading(tops, roles, names, findings) if choices.top is None else None
    is_ours = sum(role in FIELDS for role in roles) >= _FIELDS_OF_AN_EXPORT
    if reading in (TYPES, TOGETHER, ASSEMBLIES) or (is_ours and choices.top is None):
        system = None
    else:
        system = _system(tops, names, reading or choices.top, into)
    systems = [system] if system else [top for top in tops if top.children and reading in (TYPES, TOGETHER)]
    lrus = system.children if system else tops
    if systems and not system:
        lrus = list(dict.fromkeys(node for top in tops for node in top.children or [top]))
    check_size(lrus, sheet.name, lambda row: sheet.place(rows[row]))
    listed = rows_under(lrus)
    if not listed:
        raise refusal("No row of the table is an item.", "Choose another sheet, header row or form.", source=sheet.name)

    meter.step("Reading the figures", 0.5, 1).report(0)
    figures = Figures(columns, roles, sorted(listed), choices, findings)
    updates = form == "flat" and bool(into and into.components)
    pieces.scale_rows(figures)
    pieces.quantities_per_parent(systems, lrus, figures, form)
    repeats.fold_repeats(tops if reading == TYPES else lrus, names, figures, updates=updates)
    types = []
    if reading == TYPES:
        types, lrus = list(dict.fromkeys(map(names.label, systems))), system_types.shared_lrus(tops, names, figures)
    elif "fitted" in roles:
        types = list(dict.fromkeys(map(system_types.type_of, roles["fitted"])))
        system_types.read_matrix(lrus, figures)
    if form != "flat" and not {"quantity", "total_quantity", "fitted"} & roles.keys():
        findings.warn(sheet.name, "No column is known to hold quantities, so each row counts as 1.")
    if unused := set(range(len(rows))) - listed:
        reasons = dict.fromkeys(rows_under(tops), "part of another system")
        reasons |= {top.row: "the system itself" for top in systems if top.row is not None}
        for row in unused:
            is_named = any(texts[row] for role, texts in names.texts.items() if role in ("id", "part_number", "name"))
            otherwise = "no place in the tree" if is_named else "no id, part number or name"
            findings.left_out.setdefault(rows[row], reasons.get(row, otherwise))
    labels = tuple(dict.fromkeys(names.label(top) for top in tops if top.children))
    return Product(lrus, system, labels, types, names, figures, updates)


def _system(tops: Sequence[Node], names: Names, wanted: str | None, into: Case | None) -> Node | None:
    """A single top row with children is the system, unless the case that it is merged into has it as a component."""
    if wanted is None:
        if len(tops) != 1 or not tops[0].children:
            return None
        known = {text for row in (into.components if into else ()) for text in (row.id, row.part_number)}
        is_component = names.form not in ("outline", "lcn") and not known.isdisjoint(
            filter(None, names.of(tops[0])[:2])
        )
        return None if is_component else tops[0]
    for top in tops if wanted else ():
        if top.children and wanted.strip().casefold() in (text.casefold() for text in names.of(top)):
            return top
    if wanted:
        listed = ", ".join([names.label(top) for top in tops if top.children][:30]) or "none"
        raise refusal(f"'{wanted}' is no top row with rows under it.", f"Those are: {listed}.")
    return None
