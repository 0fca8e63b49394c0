"""Reads the product that a table describes: its tree, its figures and its system types."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files.grids.progress import Meter
from lorasp.importing.choices import Choices
from lorasp.importing.figures import pieces
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.item_rows import no_rows, only_items
from lorasp.importing.layout.table import Layout
from lorasp.importing.roles import FIELDS, FIELDS_OF_AN_EXPORT, IDENTITY, STOCK_ROLES
from lorasp.importing.trees import positions, system_types
from lorasp.importing.trees.forms import TreeReader
from lorasp.importing.trees.items import Called, Names, Product
from lorasp.importing.trees.nodes import Node, check_size, first_row, rows_under
from lorasp.importing.trees.system_types import ASSEMBLIES, TOGETHER, TYPES


def read_product(layout: Layout, into: Case | None, is_wanted: Callable[[Called], bool], meter: Meter) -> Product:
    """Read the tree and the figures.

    `is_wanted` tells whether a row of a flat list can be merged, and nothing is asked about the other rows.
    """
    meter.step("Finding the tree", 0, 0.5).report(0)
    layout = only_items(layout)
    columns, roles, findings = layout.columns, layout.roles, layout.findings
    sheet, rows, choices = columns[0].sheet, columns[0].rows, layout.choices
    reader = TreeReader(columns[: len(layout.table.columns)], roles, findings)
    form = choices.form or ("flat" if layout.is_stock_list else reader.form())
    tops, names = reader.tops(form), Names(roles, form, reader.child)
    positions.prune(tops, layout, names)
    reading = system_types.products_reading(tops, roles, names, findings) if choices.top is None else None
    system, systems, lrus = _systems(tops, reading, names, choices, into)
    check_size(lrus, sheet.name, lambda row: sheet.place(rows[row]))
    listed = rows_under(lrus)
    for row, reason in _reasons(set(range(len(rows))) - listed, tops, systems, names).items():
        findings.left_out.setdefault(rows[row], reason)
    if not listed:
        raise no_rows(sheet.name, findings)

    meter.step("Reading the figures", 0.5, 1).report(0)
    usage = into.settings.filled("usage_unit") if into and into.components else None
    updates = form == "flat" and usage is not None
    ignored = {node.row or 0 for node in lrus if updates and not is_wanted(names.of(node))}
    figures = Figures(layout, sorted(listed), ignored, usage, is_stock_list=updates and roles.has(*STOCK_ROLES))
    pieces.scale_rows(figures)
    pieces.quantities_per_parent(systems, lrus, figures, form)
    positions.fold_repeats(tops if reading == TYPES else lrus, names, figures, updates=updates)
    if form != "flat" and not roles.of("quantity", "total_quantity", "fitted"):
        findings.warn(sheet.name, "No column is known to hold quantities, so each row counts as 1.")
    labels = tuple(dict.fromkeys(names.label(top) for top in tops if top.children))
    if reading == TYPES:
        lrus, types = sorted(system_types.shared_lrus(tops, names, figures), key=first_row), list(labels)
    else:
        types = system_types.read_matrix(lrus, figures)
    return Product(lrus, system, labels, types, names, figures, updates)


def _systems(
    tops: list[Node], reading: str | None, names: Names, choices: Choices, into: Case | None
) -> tuple[Node | None, list[Node], list[Node]]:
    """Return the one system if there is one, all tops that are no components, and the LRUs."""
    is_ours = sum(role in FIELDS for role in names.roles) >= FIELDS_OF_AN_EXPORT  # An export has no row for the system.
    if reading in (TYPES, TOGETHER):
        lrus = dict.fromkeys(node for top in tops for node in top.children or [top])
        return None, [top for top in tops if top.children], sorted(lrus, key=first_row)
    is_open = reading != ASSEMBLIES and not (is_ours and choices.top is None)
    system = _system(tops, names, reading or choices.top, into) if is_open else None
    return (system, [system], system.children) if system else (None, [], tops)


def _reasons(unlisted: set[int], tops: list[Node], systems: list[Node], names: Names) -> dict[int, str]:
    reasons = dict.fromkeys(rows_under(tops), "part of another system") if unlisted else {}
    reasons |= {top.row: "the system itself" for top in systems if top.row is not None}
    reasons = {row: "no place in the tree" for row in unlisted if any(names.text(r, row) for r in IDENTITY)} | reasons
    return {row: reasons.get(row, "no id, part number or name") for row in unlisted}


def _system(tops: Sequence[Node], names: Names, wanted: str | None, into: Case | None) -> Node | None:
    """Return the top row that is the system.

    Unless the user names it, that is a single top with children, if the case that it is merged into does not have it as
    a component.
    """
    if wanted is None:
        if len(tops) != 1 or not tops[0].children:
            return None
        known = {text for row in (into.components if into else ()) for text in (row.id, row.part_number)}
        is_known = not known.isdisjoint(filter(None, names.of(tops[0])[:2]))
        return None if is_known and names.form not in ("outline", "lcn") else tops[0]
    named = [top for top in tops if top.children and wanted.strip().casefold() in map(str.casefold, names.of(top))]
    if wanted and not named:
        listed = ", ".join([names.label(top) for top in tops if top.children][:30]) or "none"
        raise refusal(f"'{wanted}' is no top row with rows under it.", f"Those are: {listed}.")
    return named[0] if wanted else None
