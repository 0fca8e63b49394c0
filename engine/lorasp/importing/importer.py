"""Turns a table whose columns have their roles into a case, with an account of every row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from lorasp.case.editing.rows import delete_rows
from lorasp.case.history import History
from lorasp.case.phrases import quoted
from lorasp.case.plan import Stock
from lorasp.case.problems import Problem
from lorasp.case.tables import Case, Settings
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Fault
from lorasp.importing.account import (
    NO_ACCOUNT,
    NO_TABLE,
    Account,
    account_of,
    changes_between,
    totals_between,
    worked_row,
)
from lorasp.importing.choices import Findings, Question
from lorasp.importing.figures import plausibility
from lorasp.importing.figures.cells import Figures, ask_unreadable, same_currency
from lorasp.importing.layout.column_roles import own_columns
from lorasp.importing.layout.table import Layout
from lorasp.importing.merging import additions
from lorasp.importing.merging.matches import UNMATCHED, Matcher, Merge, called_of
from lorasp.importing.merging.stock import Counts, lists_only_stock, with_stock
from lorasp.importing.roles import IDENTITY, TREE_ROLES
from lorasp.importing.trees.items import Item, Placed, Product, draft_items
from lorasp.importing.trees.product import read_product
from lorasp.results.data_tables import DataTable
from lorasp.results.number_formats import Digits, plain_digits
from lorasp.studies.history.kept_history import KeptHistory

# The case, where each item went, the case's rows that the file no longer has, and the units of a stock list.
_Placement: TypeAlias = tuple[Case, Placed, list[int], Counts | None]


@dataclass(frozen=True)
class Imported:
    """The outcome of an import. While it has questions, the case is only a preview."""

    case: Case
    findings: Findings
    roles: dict[str, str] = field(default_factory=dict)  # By header.
    units: dict[str, str] = field(default_factory=dict)  # The unit that was used, by role.
    account: Account = NO_ACCOUNT
    changes: DataTable = NO_TABLE  # What a merge changes in the case.
    source_rows: dict[str, list[int]] = field(default_factory=dict)  # By component, the sheet's rows from 1.
    form: str = "flat"
    tops: tuple[str, ...] = ()  # What the top rows are called that could be the system.
    system: str | None = None  # The top row that is taken as the system.
    bulk: int = 0  # How many components look like bulk material.
    adds: bool = True  # Whether a merge adds the rows that match nothing.
    gone: int = 0  # How many of the case's components a merged tree no longer has.
    is_stock_list: bool = False
    stock: tuple[Stock, ...] | None = None  # Today's, from a stock list that says where the spares are.
    worked_row: DataTable = NO_TABLE
    history: History | None = None
    kept: KeptHistory | None = None  # For the dossier, once the case is fitted to the history.

    @property
    def questions(self) -> list[Question]:
        return self.findings.questions

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return self.findings.told()

    def summary(self, digits: Digits = plain_digits) -> str:
        components = self.case.components
        counts = {
            "Rows imported": len(self.account.used),
            "Components": len(components),
            "LRUs": sum(not component.parent for component in components),
            **({"Changes": len(self.changes.rows)} if self.changes.columns else {}),
            **({"System types": len(self.case.system_types)} if self.case.system_types else {}),
            **({"Stock levels for today's plan": len(self.stock)} if self.stock is not None else {}),
        }
        return " ".join(f"{label}: {digits(count, 0)}." for label, count in counts.items())


def convert(layout: Layout, into: Case | None, meter: Meter) -> Imported:
    """Make a new case from the table, or merge the table into `into`."""
    choices, findings = layout.choices, layout.findings
    if layout.lists_resources:
        return _resources_only(layout, into)
    if not layout.roles.keys() & {*IDENTITY, "outline", "lcn"} and len(layout.roles.of("level")) < 2:
        return _without_names(layout, into)
    matcher = Matcher(into or Case())
    is_wanted = (lambda called: True) if choices.add_unmatched else lambda called: bool(matcher.part(called)[0])
    product = read_product(layout, into, is_wanted, meter.step("", 0, 0.6))
    names, figures, system = product.names, product.figures, product.system
    _ask_about_faults(figures)
    own = {} if lists_only_stock(figures) else own_columns(figures.columns, figures.roles)
    items = draft_items(product, own, meter.step("Making the components", 0.6, 1))
    if not product.updates:
        items = additions.without_incomplete(items, figures)
        items = plausibility.with_part_numbers_checked(items, figures)
        _tell_repeated_ids(items, product)

    adds = not product.updates if choices.add_unmatched is None else choices.add_unmatched
    case, placed, gone, counts = _placed(items, product, into, matcher, adds)
    _tell_unmatched(items, figures)
    taken = [item for item, _ in placed]
    plausibility.check_figures(taken, figures)
    case, stock = (case, None) if counts is None else with_stock(case, placed, counts, figures)
    case = _without_gone(additions.completed(case, placed, product), gone, layout)
    account = account_of(figures, {column.header for column in own.values()})
    owning = [item.row + 1 for item in taken if item.row is not None and item.component.owned]
    account.totals.extend(totals_between(into, case, account.used, account.used if figures.is_stock_list else owning))
    return Imported(
        case=case,
        findings=findings,
        roles=figures.roles.by_header(),
        units=figures.units,
        account=account,
        form=names.form,
        tops=product.tops,
        system=names.label(system) if system else None,
        source_rows=_source_rows(placed),
        bulk=sum(item.is_bulk for item in taken),
        adds=adds,
        changes=changes_between(into, case, gone) if into else NO_TABLE,
        gone=len(gone),
        is_stock_list=figures.is_stock_list,
        stock=stock,
        worked_row=worked_row(taken, figures, is_new=into is None),
    )


def _placed(items: list[Item], product: Product, into: Case | None, matcher: Matcher, adds: bool) -> _Placement:
    """Put the items in a new case, or merge them into `into`.

    A case without components takes the name, currency and unit of usage from the file, unless it has its own.
    """
    figures, system, names, case = product.figures, product.system, product.names, into or Case()
    if not case.components:
        ours = case.settings
        name = (names.of(system)[2] or names.label(system) or None) if system else None
        usage = ours.usage_unit or (None if case.locations or figures.usage_unit == "hours" else figures.usage_unit)
        settings = replace(ours, name=ours.name or name, currency=ours.currency or figures.currency, usage_unit=usage)
        case = replace(case, settings=settings)
    if into is None:
        placed = [(item, [item.component.id]) for item in items]
        return replace(case, components=tuple(item.component for item in items)), placed, [], None
    _check_units(case, figures)
    merge = Merge(case, matcher, product, adds=adds)
    return merge.merged(items), merge.placed, merge.gone(), merge.counts


def _without_gone(case: Case, gone: list[int], layout: Layout) -> Case:
    """Remove the components that the file no longer has if the user wants that, and otherwise warn of them."""
    if gone and layout.choices.remove_gone:
        return delete_rows(case, "components", gone)
    if gone:
        message = f"The file no longer has {quoted((case.components[at].id for at in gone), 20)}."
        layout.findings.warn("", message, "They stay, unless you remove them (--remove).")
    return case


def _tell_unmatched(items: Sequence[Item], figures: Figures) -> None:
    findings, source = figures.findings, figures.source
    lost = [next(filter(None, called_of(i)), "") for i in items if findings.left_out.get(i.row or 0) == UNMATCHED]
    if lost and len(lost) < len(items) and figures.is_stock_list:
        findings.warn("", f"The stock of {quoted(dict.fromkeys(lost))} is left out, since the case has no such part.")
    elif len(lost) == len(items) and not any(q.topic.removeprefix("columns:") in IDENTITY for q in findings.questions):
        message = f"No row can be used: the case has no part such as {quoted(dict.fromkeys(lost), 3)}."
        option = "Choose the column that names its parts (--column part_number=HEADER), or add the rows with --add."
        findings.ask(source, message, option, "add_unmatched", [("Add the rows as new components", True)])


def _resources_only(layout: Layout, into: Case | None) -> Imported:
    figures = additions.resource_figures(layout)
    _check_units(into or Case(), figures)
    case = additions.with_resources(into or Case(settings=Settings(currency=figures.currency)), figures)
    account, changes = account_of(figures), changes_between(into, case) if into else NO_TABLE
    return Imported(case, layout.findings, figures.roles.by_header(), figures.units, account, changes)


def _without_names(layout: Layout, into: Case | None) -> Imported:
    headers = [column.header for column in layout.table.columns[:40]]
    message = f"No column is known to hold the id, part number or name. The headers are {quoted(headers, 40)}."
    answers = [(f"The name is in '{header}'", (header,)) for header in headers]
    layout.findings.ask(layout.table.sheet.name, message, "Name one (--column name=HEADER).", "columns:name", answers)
    return Imported(into or Case(), layout.findings, layout.roles.by_header())


def _source_rows(placed: Placed) -> dict[str, list[int]]:
    rows = defaultdict[str, list[int]](list)
    for item, ids in placed:
        for name in ids:
            rows[name] += [row + 1 for row in item.rows]
    return dict(rows)


def _ask_about_faults(figures: Figures) -> None:
    """Ask about a spreadsheet's error values in the columns that name a row or place it in the tree."""
    for column in () if figures.choices.blank_unreadable else figures.roles.of(*IDENTITY, *sorted(TREE_ROLES)):
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Fault) and cell.text != "#N/A":
                ask_unreadable(figures.findings, column.place(row), cell.message, cell.remedy)


def _tell_repeated_ids(items: Sequence[Item], product: Product) -> None:
    figures = product.figures
    for item in items if product.names.form != "outline" else ():
        if item.source_id not in ("", item.component.id) and not item.component.part_number and item.row is not None:
            message = f"The id '{item.source_id:.60}' stands more than once"
            message += f", so this row becomes '{item.component.id:.60}'."
            figures.findings.warn(figures.main.sheet.place(item.row), message, kind="repeated ids")


def _check_units(case: Case, figures: Figures) -> None:
    source, ours, theirs = figures.source, case.settings.currency, figures.currency
    if ours and theirs and not same_currency(ours, theirs):
        message = f"The amounts are in {theirs}, and those of the case in {ours}."
        figures.findings.ask(source, message, "Convert them in the file, or leave those columns out (--column price=).")
    if figures.usage_unit not in (None, usual := case.settings.filled("usage_unit")):
        message = f"The file counts usage in {figures.usage_unit}, and the case in {usual}."
        figures.findings.ask(source, message, "Convert the file's MTBFs, or change the usage unit of the case first.")
