"""The first half of an import: which sheet, which header row, and which column is what."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lorasp.case import limits
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files.grids.sheet import Sheet, is_empty
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.layout import bills, like_sheets
from lorasp.importing.layout.column_roles import assign_roles, named_columns
from lorasp.importing.layout.columns import Column, Roles, unused
from lorasp.importing.layout.headers import Guess, unit_in
from lorasp.importing.layout.item_rows import telling_rows
from lorasp.importing.layout.joined_sheets import joined_columns
from lorasp.importing.layout.neighbours import reconsider
from lorasp.importing.layout.table import SourceTable, table_on
from lorasp.importing.merging.stock import STOCK_ROLES, are_locations, mark_stock_columns
from lorasp.importing.roles import IDENTITY, RESOURCE_FIELDS, TREE_ROLES
from lorasp.importing.trees import groups
from lorasp.importing.trees.nodes import too_many
from lorasp.importing.trees.system_types import TOGETHER, settle_matrix, turned

_SAMPLE_ROWS = 300
# Expired links and totals count for nothing, so up to twice the limit the rows are looked at first.
MOST_ROWS = 2 * limits.MOST_COMPONENTS


@dataclass(frozen=True)
class Layout:
    table: SourceTable
    columns: list[Column]  # The table's, and then those joined from other sheets.
    roles: Roles
    choices: Choices
    resource_lists: list[Layout] = field(default_factory=list)  # On other sheets.

    @property
    def lists_resources(self) -> bool:
        """Rather than parts."""
        names = self.roles["resource"][0].filled if "resource" in self.roles else []
        has_figures = not self.roles.keys().isdisjoint(RESOURCE_FIELDS)
        is_own = self.roles.keys() <= {"resource", *RESOURCE_FIELDS, "id", "name", "note"}
        return has_figures and is_own and 0 < len(names) == len(set(names))


def sheets_with_cells(sheets: Sequence[Sheet], source: str) -> list[Sheet]:
    used = [sheet for sheet in sheets if any(not all(map(is_empty, row)) for row in sheet.rows)]
    if not used:
        raise refusal("The file holds no cells.", "Export or save it again.", source=source)
    return used


def main_table(sheets: Sequence[Sheet], choices: Choices) -> SourceTable:
    if choices.sheet is None:
        sheet = max(sheets, key=lambda sheet: _promise(sheet, choices)) if len(sheets) > 1 else sheets[0]
    else:
        named = [sheet for sheet in sheets if sheet.name.strip().casefold() == choices.sheet.strip().casefold()]
        if not named:
            names = ", ".join(f"'{sheet.name}'" for sheet in sheets)
            raise refusal(f"There is no sheet '{choices.sheet}' with cells.", f"Choose from {names}.")
        sheet = named[0]
    if (count := sum(map(bool, sheet.rows))) > MOST_ROWS:
        raise too_many(count - 1, sheet.name)
    return table_on(sheet, choices.header_row, _wanted(choices))


def lay_out(
    sheets: Sequence[Sheet], table: SourceTable, choices: Choices, into: Case | None, findings: Findings
) -> Layout:
    tables = [
        table if sheet is table.sheet else table_on(sheet, None, _wanted(choices))
        for sheet in sheets
        if sheet is table.sheet or (choices.join and not sheet.hidden)
    ]
    table, by_sheet, others = _with_like_sheets(table, tables, choices, into, findings)
    table = _with_guesses_corrected(table, choices, into, findings) if table.rows else table
    columns, resource_lists = [*table.columns, *by_sheet], []
    if others:
        roles = assign_roles(columns, named_columns(columns, choices.columns, strict=False), Findings())
        layouts = (Layout(t, t.columns, assign_roles(t.columns, {}, Findings()), Choices()) for t in others)
        resource_lists = [other for other in layouts if "resource" in roles and other.lists_resources]
        others = [other for other in others if not any(other is listed.table for listed in resource_lists)]
        missing = [h for chosen in choices.columns.values() for h in chosen if not any(c.is_called(h) for c in columns)]
        columns += joined_columns(table, roles, others, missing, findings)
    roles = assign_roles(columns, named_columns(columns, choices.columns, strict=True), findings)
    is_open = not choices.form and not (into and into.components) and roles.keys().isdisjoint({*TREE_ROLES, "group"})
    if is_open and table.rows:
        told = dict(zip(table.columns, telling_rows(table).columns, strict=True))
        names = [told[column] for role in IDENTITY for column in roles.get(role, ()) if column in told]
        free = [told[column] for column in unused(table.columns, roles)]
        groups.ask_about_groups(free, names, findings, list(choices.columns))
    return Layout(table, columns, roles, choices, resource_lists)


def _with_like_sheets(
    table: SourceTable, tables: list[SourceTable], choices: Choices, into: Case | None, findings: Findings
) -> tuple[SourceTable, list[Column], list[SourceTable]]:
    """The table to import, a column with each row's sheet if it spans several, and the tables that are left."""
    like = like_sheets.like_tables(table, tables)
    if len(like) < 2 and choices.sheet is None and (instead := like_sheets.set_instead(table, tables, findings)):
        table, like = instead[0], instead
    others = [other for other in tables if not any(other is own for own in like)]
    if len(like) < 2:
        return table, [], others
    if into and choices.sheet is None and are_locations([other.sheet.name for other in like], into):
        stack, by_sheet = like_sheets.stacked(like, TOGETHER)
        by_sheet.title = "Location"
        return replace(stack, columns=[*stack.columns, by_sheet]), [], others
    reading = like_sheets.sheets_reading(table, like, findings, is_named=choices.sheet is not None)
    if reading is None or reading == like_sheets.ONE:
        return table, [], others
    if reading != TOGETHER:
        findings.answers = {"products": reading, **findings.answers}
    stack, by_sheet = like_sheets.stacked(like, reading)
    return stack, [by_sheet], others


def _with_guesses_corrected(table: SourceTable, choices: Choices, into: Case | None, findings: Findings) -> SourceTable:
    """By the other headers, the cells and the user's word."""
    telling = telling_rows(table)
    named = named_columns(telling.columns, choices.columns, strict=False)
    for role, column in ((role, column) for role, chosen in named.items() for column in chosen):
        column.guess = Guess(role, column.rank if column.role == role else 0, unit_in(role, column.title)[0])
    reconsider(telling.columns, into)
    is_update = bool(into and into.components)
    if into and is_update:
        mark_stock_columns(telling, into, named, findings)
    is_stock = is_update and any(column.role in STOCK_ROLES for column in telling.columns)
    if not is_stock and choices.form != "flat" and named.keys().isdisjoint({"parent", "group"}):
        free = unused(telling.columns, named)
        if not is_update or any(c.role == "quantity" or c.says({"qty", "quantity"}) for c in telling.columns):
            bills.mark_bill_columns([c for c in telling.columns if c in free or c.role in TREE_ROLES])
        groups.mark_groups(telling.columns, into)
    is_turned = not is_stock and settle_matrix(telling, named, findings)
    for column, told in zip(table.columns, telling.columns, strict=True):
        column.guess = told.guess
    return turned(table) if is_turned else table


def _wanted(choices: Choices) -> set[str]:
    return {header.strip().casefold() for headers in choices.columns.values() for header in headers}


def _promise(sheet: Sheet, choices: Choices) -> tuple[int, ...]:
    """A sheet with a tree goes before one with figures alone, which can be joined to it."""
    table = table_on(sheet, None, _wanted(choices), _SAMPLE_ROWS)
    named = named_columns(table.columns, choices.columns, strict=False)
    roles = assign_roles(table.columns, named, Findings()).keys()
    return (
        bool(table.rows and roles & {*IDENTITY, "level"}),
        not sheet.hidden,
        bool(roles & TREE_ROLES),
        "quantity" in roles,
        bool(roles & {"mtbf_hours", "failure_rate"}),
        len(roles),
        len(sheet.rows),
    )
