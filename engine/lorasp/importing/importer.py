"""Importing a spreadsheet: from its sheets and the user's choices to a case, with an account of every row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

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
from lorasp.importing.figures.cells import Figures, ask_unreadable
from lorasp.importing.layout.column_roles import own_columns
from lorasp.importing.layout.columns import Column, by_header, quoted
from lorasp.importing.layout.item_rows import no_rows
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.layout.table import SourceTable
from lorasp.importing.merging import placement, resources
from lorasp.importing.merging.matches import UNMATCHED, Matcher, called_of, without_gone
from lorasp.importing.merging.stock import with_stock
from lorasp.importing.roles import IDENTITY, TREE_ROLES
from lorasp.importing.trees.items import Item, Placed, draft_items
from lorasp.importing.trees.product import read_product
from lorasp.results.data_tables import DataTable
from lorasp.results.wording import Digits, plain_digits


@dataclass(frozen=True, kw_only=True)
class Imported:
    """While there are questions, the case is only a preview."""

    case: Case
    findings: Findings
    roles: dict[str, str] = field(default_factory=dict)  # By header.
    units: dict[str, str] = field(default_factory=dict)  # Those used, by role.
    account: Account = NO_ACCOUNT
    form: str = "flat"
    tops: tuple[str, ...] = ()  # What the top rows are called that could be the system.
    system: str | None = None  # The one that is.
    source_rows: dict[str, list[int]] = field(default_factory=dict)  # By component, the sheet's rows from 1.
    bulk: int = 0  # How many components look like bulk material.
    adds: bool = True  # Whether a merge adds the rows that match nothing.
    changes: DataTable = NO_TABLE  # Of a merge.
    gone: int = 0  # How many of the case's components a merged tree no longer has.
    is_stock_list: bool = False
    stock: tuple[Stock, ...] | None = None  # Today's, from a stock list that says where the spares are.
    worked_row: DataTable = NO_TABLE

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
            **({"Shelves in today's stock": len(self.stock)} if self.stock is not None else {}),
        }
        return " ".join(f"{label}: {digits(count, 0)}." for label, count in counts.items())


def convert(layout: Layout, into: Case | None, findings: Findings, meter: Meter) -> Imported:
    """A new case, or `into` with the table merged into it."""
    table, choices = layout.table, layout.choices
    if layout.lists_resources:
        return _resources_only(layout, into, findings)
    if not layout.roles.keys() & {*IDENTITY, "outline", "lcn"} and len(layout.roles.get("level", ())) < 2:
        _ask_for_names(layout, findings)
        return Imported(case=into or Case(), findings=findings, roles=by_header(layout.roles))
    matcher = Matcher(into or Case())
    is_wanted = None if choices.add_unmatched else lambda called: bool(matcher.part(called)[0])
    product = read_product(layout, into, is_wanted, findings, meter.step("", 0, 0.6))
    names, figures, system = product.names, product.figures, product.system
    if not choices.blank_unreadable:
        _ask_about_faults(figures, findings)
    own = {} if placement.lists_only_stock(figures) else own_columns(figures.columns, figures.roles)
    making = meter.step("Making the components", 0.6, 1)
    items = draft_items(product.lrus, system.row if system else None, names, figures, own, making)
    if not product.updates:
        items = plausibility.with_part_numbers_checked(items, figures.roles, figures.columns[0], findings)

    adds = not product.updates if choices.add_unmatched is None else choices.add_unmatched
    case, placed, gone, counts = placement.placed_in_case(items, product, into, matcher, adds)
    _tell_unmatched(items, figures)
    taken = [item for item, _ in placed]
    plausibility.check_figures(taken, figures)
    case, stock = (case, None) if counts is None else with_stock(case, placed, counts, figures)
    case = without_gone(placement.completed(case, placed, product, layout), gone, findings, removes=choices.remove_gone)
    return Imported(
        case=case,
        findings=findings,
        roles=by_header(figures.roles),
        units=figures.units,
        account=_account(table, figures, own, into, case, taken),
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


def _account(
    table: SourceTable, figures: Figures, own: dict[str, Column], into: Case | None, case: Case, items: Sequence[Item]
) -> Account:
    account = account_of(table, figures, {column.header for column in own.values()})
    if not account.used and not figures.findings.questions:
        raise no_rows(table.sheet.name, figures.findings)
    owning = [item.row + 1 for item in items if item.row is not None and item.component.owned]
    return account._replace(
        totals=totals_between(into, case, account.used, account.used if figures.is_stock_list else owning)
    )


def _source_rows(placed: Placed) -> dict[str, list[int]]:
    rows = defaultdict[str, list[int]](list)
    for item, ids in placed:
        for name in ids:
            rows[name] += [row + 1 for row in item.rows]
    return dict(rows)


def _tell_unmatched(items: Sequence[Item], figures: Figures) -> None:
    findings, source = figures.findings, figures.columns[0].sheet.name
    lost = [next(filter(None, called_of(i)), "") for i in items if findings.left_out.get(i.row or 0) == UNMATCHED]
    if lost and len(lost) < len(items) and figures.is_stock_list:
        findings.warn("", f"The stock of {quoted(dict.fromkeys(lost))} is left out, since the case has no such part.")
    elif len(lost) == len(items) and not any(q.topic.removeprefix("columns:") in IDENTITY for q in findings.questions):
        message = f"No row can be used: the case has no part such as {quoted(dict.fromkeys(lost), 3)}."
        option = "Choose the column that names its parts (--column part_number=HEADER), or add the rows with --add."
        findings.ask(source, message, option, "add_unmatched", [("Add the rows as new components", True)])


def _resources_only(layout: Layout, into: Case | None, findings: Findings) -> Imported:
    figures = resources.resource_figures(layout, findings)
    placement.check_units(into or Case(), figures)
    case = resources.with_resources(into or Case(settings=Settings(currency=figures.currency)), figures)
    account, changes = account_of(layout.table, figures), changes_between(into, case) if into else NO_TABLE
    return Imported(
        case=case,
        findings=findings,
        roles=by_header(figures.roles),
        units=figures.units,
        account=account,
        changes=changes,
    )


def _ask_for_names(layout: Layout, findings: Findings) -> None:
    headers = [column.header for column in layout.table.columns[:40]]
    message = f"No column is known to hold the id, part number or name. The headers are {quoted(headers, 40)}."
    answers = [(f"The name is in '{header}'", (header,)) for header in headers]
    findings.ask(layout.table.sheet.name, message, "Name one (--column name=HEADER).", "columns:name", answers)


def _ask_about_faults(figures: Figures, findings: Findings) -> None:
    for column in (column for role in (*IDENTITY, *sorted(TREE_ROLES)) for column in figures.roles.get(role, ())):
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Fault) and cell.text != "#N/A":
                ask_unreadable(findings, column.place(row), cell.message, cell.remedy)
