"""Putting the items of an import into a new case or an existing one, with all that comes with them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lorasp.case import limits
from lorasp.case.tables import Case, Settings
from lorasp.importing.choices import Findings, flag
from lorasp.importing.figures.cells import Figures, same_currency
from lorasp.importing.figures.row_sets import RowSets
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.layout.spellings import NOT_IN_FORCE
from lorasp.importing.merging import additions, resources, stock
from lorasp.importing.merging.matches import WORDING, Matcher, Merge, called_of
from lorasp.importing.roles import FIELDS, FIGURES
from lorasp.importing.trees import system_types
from lorasp.importing.trees.items import Item, Placed
from lorasp.importing.trees.nodes import too_many
from lorasp.importing.trees.product import Product


class Placement(NamedTuple):
    case: Case
    placed: Placed  # Where each item went.
    gone: Sequence[int] = ()  # The case's rows that the file no longer has.
    counts: stock.Counts | None = None  # Of a stock list.


def placed_in_case(items: list[Item], product: Product, into: Case | None, matcher: Matcher, adds: bool) -> Placement:
    figures, system, names = product.figures, product.system, product.names
    name = (names.of(system)[2] or names.label(system) or None) if system else None
    usage = figures.usage_unit if figures.usage_unit != "hours" else None
    if not product.updates:
        _tell_repeated_ids(items if names.form != "outline" else (), figures)
    if into is None:
        settings = Settings(name=name, currency=figures.currency, usage_unit=usage)
        case = Case(settings=settings, components=tuple(item.component for item in items))
        return Placement(case, [(item, [item.component.id]) for item in items])
    if not into.components:
        ours = into.settings
        usage = ours.usage_unit or (None if into.locations else usage)
        settings = replace(ours, name=ours.name or name, currency=ours.currency or figures.currency, usage_unit=usage)
        into = replace(into, settings=settings)
    check_units(into, figures)
    return _merged(items, product, into, matcher, adds)


def _merged(items: list[Item], product: Product, into: Case, matcher: Matcher, adds: bool) -> Placement:
    figures, counts = product.figures, None
    given = {"name", "part_number", "note", "quantity", "mtbf_hours", *figures.values}
    if figures.is_stock_list:  # The owned spares are the sum of the part's rows.
        given -= {"owned", "quantity", "note"} if lists_only_stock(figures) else {"owned"}
    figures.idle += figures.roles.get("note", []) * ("note" not in given)
    fields = [name for name in FIELDS if name in given]
    merge = Merge(into, matcher, fields, product.names.form != "flat", adds, figures.is_stock_list, figures.findings)
    if product.updates:
        counts = _settle_rows(items, merge, figures)
    case = merge.merged([item for item in items if item.row not in figures.findings.left_out])
    if product.updates and len(case.components) == len(into.components):
        _tell_idle_quantity(merge, figures)
    if len(case.components) > limits.MOST_COMPONENTS:
        raise too_many(len(case.components), figures.columns[0].sheet.name)
    gone = merge.gone(is_whole=product.system is not None) if merge.is_tree and not product.types else []
    return Placement(case, merge.placed, gone, counts)


def _tell_idle_quantity(merge: Merge, figures: Figures) -> None:
    for column in figures.roles.get("quantity", ()):
        if merge.placed and not any(merge.matcher.part(called_of(item))[1] for item, _ in merge.placed):
            figures.idle.append(column)
            remedy = f"If it is the stock, choose it as Owned spares ({flag('column', 'owned', column.header)})."
            message = f"'{column.header}' is not used, since a quantity changes only on a match by id."
            if all(question.topic != "columns:owned" for question in figures.findings.questions):
                figures.findings.warn(column.name, message, remedy)


def lists_only_stock(figures: Figures) -> bool:
    """Its other columns are then about bins and serial numbers, and not about the part."""
    return figures.is_stock_list and figures.roles.keys().isdisjoint(FIGURES)


def _settle_rows(items: Sequence[Item], merge: Merge, figures: Figures) -> stock.Counts | None:
    """Where a flat list has several rows for one part, those that do not count are entered as left out."""
    at_row, rows = {number: row for row, number in enumerate(figures.columns[0].rows)}, merge.case.components
    parts, given = {}, defaultdict(set)
    for item in items:
        targets, by_position = merge.matcher.part(called_of(item), by_name=not merge.adds)
        if figures.is_stock_list and (targets or merge.adds):
            part = rows[targets[0]] if targets else item.component
            parts[at_row[item.row or 0]] = part.part_number or part.id
        elif targets:
            parts[at_row[item.row or 0]] = key = str(targets)
            for name, value in merge.values(item, by_position).items():
                given[key, name].add(value)
    if figures.is_stock_list:
        return stock.counted_stock(parts, figures)
    clashes = {
        key: name for (key, name), own in given.items() if len(own) > 1 and name not in (*WORDING, "part_number")
    }
    sets = RowSets(figures, {row: key for row, key in parts.items() if key in clashes}, NOT_IN_FORCE)
    sets.choose(FIELDS[next(iter(clashes.values()), "id")].label)
    return None


def _tell_repeated_ids(items: Sequence[Item], figures: Figures) -> None:
    for item in items:
        if item.source_id not in ("", item.component.id) and not item.component.part_number and item.row is not None:
            message = (
                f"The id '{item.source_id:.60}' stands more than once, so this row becomes '{item.component.id:.60}'."
            )
            figures.findings.warn(figures.columns[0].sheet.place(item.row), message, kind="repeated ids")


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
