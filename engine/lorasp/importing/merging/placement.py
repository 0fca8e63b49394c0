"""Putting the items of an import into a new case or an existing one, with all that comes with them."""

from __future__ import annotations

from dataclasses import replace

from lorasp.case import limits
from lorasp.case.tables import Case, Settings
from lorasp.importing.choices import Findings
from lorasp.importing.figures.cells import Figures, same_currency
from lorasp.importing.layout.columns import quoted
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.merging import additions, resources
from lorasp.importing.merging.matches import Merge
from lorasp.importing.roles import FIELDS, FIGURES
from lorasp.importing.trees import system_types
from lorasp.importing.trees.items import Item, Placed
from lorasp.importing.trees.nodes import too_many
from lorasp.importing.trees.product import Product


def placed_in_case(
    items: list[Item], product: Product, into: Case | None, adds: bool
) -> tuple[Case, Placed, list[int]]:
    """The case with the items in it, where each went, and the case's rows that the file no longer has."""
    figures, system, names = product.figures, product.system, product.names
    name = (names.of(system)[2] or names.label(system)) if system else None
    usage = figures.usage_unit if figures.usage_unit != "hours" else None
    if into is None:
        settings = Settings(name=name or None, currency=figures.currency, usage_unit=usage)
        case = Case(settings=settings, components=tuple(item.component for item in items))
        return case, [(item, [item.component.id]) for item in items], []
    if not into.components:
        ours = into.settings
        settings = replace(ours, name=ours.name or name or None, currency=ours.currency or figures.currency)
        into = replace(
            into, settings=settings if into.locations else replace(settings, usage_unit=ours.usage_unit or usage)
        )
    check_units(into, figures)
    given = {"name", "part_number", "note", "quantity", "mtbf_hours", *figures.values}
    if product.lists_stock:
        given.discard("owned")  # It is the sum of the part's rows.
        if figures.roles.keys().isdisjoint(FIGURES):  # Bins and serial numbers are not about the part.
            given.discard("quantity")
            items = [item._replace(component=replace(item.component, extra={}, note=None)) for item in items]
    fields = [name for name in FIELDS if name in given]
    merge = Merge(into, fields, names.form != "flat", adds, figures.findings)
    case = merge.merged(items)
    if len(case.components) > limits.MOST_COMPONENTS:
        raise too_many(len(case.components), figures.columns[0].sheet.name)
    if product.lists_stock and (lost := [item.component.id for item in items if item.row in figures.findings.left_out]):
        figures.findings.warn("", f"The stock of {quoted(lost)} is left out.", "See the rows that are not imported.")
    return case, merge.placed, merge.gone(is_whole=system is not None) if merge.is_tree and not product.types else []


def check_units(case: Case, figures: Figures) -> None:
    source, ours, theirs = figures.columns[0].sheet.name, case.settings.currency, figures.currency
    if ours and theirs and not same_currency(ours, theirs):
        message = f"The amounts are in {theirs}, and those of the case in {ours}."
        figures.findings.ask(source, message, "Convert them in the file, or leave those columns out (--column price=).")
    if figures.usage_unit not in (None, usual := case.settings.filled("usage_unit")):
        message = f"The file counts usage in {figures.usage_unit}, and the case in {usual}."
        figures.findings.ask(source, message, "Convert the file's MTBFs, or change the usage unit of the case first.")


def completed(case: Case, placed: Placed, product: Product, layout: Layout) -> Case:
    figures, choices, sheet = product.figures, layout.choices, layout.table.sheet
    findings = figures.findings
    case = additions.with_lru_figures_on_lrus(case, placed, figures.values, findings)
    if product.types:
        case = system_types.with_system_types(case, product.types, placed, findings, sheet.name)
    if "resource" in figures.roles:
        for other in layout.resource_lists:  # Its rows are no part of this sheet's account.
            own = Findings(questions=findings.questions, warnings=findings.warnings)
            case = resources.with_resources(case, resources.resource_figures(other, own))
        case = resources.with_needs(resources.with_resources(case, figures), placed, figures)
    if choices.mark_bulk:
        case = additions.with_bulk_marked(case, {name for item, ids in placed if item.is_bulk for name in ids})
    if choices.defaults:
        case = additions.with_defaults(case, {name for _, ids in placed for name in ids}, choices.defaults)
    if choices.smr_exclusions:
        codes = [(name, item.smr, sheet.place(item.row or 0)) for item, ids in placed if item.smr for name in ids]
        if codes:
            return additions.with_smr_exclusions(case, codes, findings)
        findings.warn(
            sheet.name, "No SMR codes are found, so nothing is excluded.", "Choose their column (--column smr=)."
        )
    return case
