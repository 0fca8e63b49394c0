"""The first half of an import, which finds the sheet, the header row and the role of each column."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from lorasp.case import limits
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files.grids.sheet import Sheet, is_empty, text_of
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.layout import other_sheets
from lorasp.importing.layout.column_roles import assign_roles, named_columns
from lorasp.importing.layout.columns import Column, Roles, guessed_as, mostly, unused
from lorasp.importing.layout.headers import Guess, unit_in
from lorasp.importing.layout.item_rows import telling_rows
from lorasp.importing.layout.neighbours import ask_about_namesakes, mark_bill_columns, reconsider
from lorasp.importing.layout.other_sheets import joined_columns
from lorasp.importing.layout.stock_columns import Places, mark_key_column, mark_stock_columns
from lorasp.importing.layout.table import Layout, SourceTable, table_on
from lorasp.importing.layout.turned_history import turned_if_needed
from lorasp.importing.roles import IDENTITY, PERIOD, RELIABILITY, STOCK_ROLES, TREE_ROLES
from lorasp.importing.trees import groups
from lorasp.importing.trees.nodes import too_many
from lorasp.importing.trees.system_types import TOGETHER, settle_matrix, turned

HISTORY = "history"
_FEWEST_PERIODS = 6  # Fewer may be the years of a price list, or the dates of a stock count.
_SAMPLE_ROWS = 300
# Expired links and totals count for nothing, so up to twice the limit the rows are looked at first.
MOST_ROWS = 2 * limits.MOST_COMPONENTS


def sheets_with_cells(sheets: Sequence[Sheet], source: str) -> list[Sheet]:
    used = [sheet for sheet in sheets if any(not all(map(is_empty, row)) for row in sheet.rows)]
    if not used:
        raise refusal("The file holds no cells.", "Export or save it again.", source=source)
    return used


def main_sheet(sheets: Sequence[Sheet], choices: Choices, findings: Findings, promise: Callable[[Sheet], Any]) -> Sheet:
    wanted = (choices.sheet or "").strip().casefold()
    named = [sheet for sheet in sheets if choices.sheet is None or sheet.name.strip().casefold() == wanted]
    if not named:
        names = ", ".join(f"'{sheet.name}'" for sheet in sheets)
        raise refusal(f"There is no sheet '{choices.sheet}' with cells.", f"Choose from {names}.")
    sheet = max(named, key=promise) if len(named) > 1 else named[0]
    if (count := sum(map(bool, sheet.rows))) > MOST_ROWS:
        raise too_many(count - 1, sheet.name)
    if sheet.encoding:
        _tell_encoding(sheet, findings)
    return sheet


def main_table(sheets: Sequence[Sheet], choices: Choices, findings: Findings) -> SourceTable:
    sheet = main_sheet(sheets, choices, findings, lambda sheet: _promise(sheet, choices))
    return turned_if_needed(table_on(sheet, choices.header_row, wanted_headers(choices)), None, findings)


def _tell_encoding(sheet: Sheet, findings: Findings) -> None:
    cells = ((row, at, text_of(cell)) for row, line in enumerate(sheet.rows) for at, cell in enumerate(line))
    row, at, text = next((found for found in cells if not found[2].isascii()), (0, 0, ""))
    word = next((word for word in text.split() if not word.isascii()), text)
    message = f"The file does not say how it is encoded. As {sheet.encoding} this reads '{word:.40}'."
    findings.warn(sheet.place(row, at), message, "If that is wrong, choose the encoding (--encoding).")


def check_rows(table: SourceTable) -> None:
    if not table.rows:
        remedy = "Choose another sheet or header row."
        raise refusal("There are no rows under the header.", remedy, source=table.sheet.name)


def lay_out(
    sheets: Sequence[Sheet], table: SourceTable, choices: Choices, into: Case | None, findings: Findings
) -> Layout:
    check_rows(table)
    visible = (sheet for sheet in sheets if sheet is table.sheet or (choices.join and not sheet.hidden))
    tables = [table if sheet is table.sheet else table_on(sheet, None, wanted_headers(choices)) for sheet in visible]
    table, by_sheet, others = _with_like_sheets(table, tables, choices, into, findings)
    findings.optional -= {role for role, headers in choices.columns.items() if headers}
    table, periods = _without_periods(table, choices, findings)
    telling = telling_rows(table)
    is_stock, is_turned = _correct_guesses(telling, choices, into, findings)
    for column, told in zip(table.columns, telling.columns, strict=True):
        column.guess = told.guess
    if is_turned:
        table = telling = turned(table)
    columns, resource_lists = _with_joined([*table.columns, *by_sheet], table, others, choices, findings)
    named = named_columns(columns, choices.columns, strict=True)
    ask_about_namesakes(unused(columns[len(table.columns) :], named), named.keys(), findings)
    roles = assign_roles(columns, named, findings)
    is_new = not (into and into.components)
    if is_new and periods:
        _take_first_as_id(table.columns[0], roles, findings)
    if is_new and not choices.form and not roles.of(*TREE_ROLES, "group"):
        _ask_about_groups(table, telling, roles, choices, findings)
    if not any(question.chosen == HISTORY for question in findings.settled):
        columns, periods = [*columns, *periods], []
    return Layout(table, columns, roles, choices, findings, resource_lists, is_stock, periods=periods)


def _ask_about_groups(
    table: SourceTable, telling: SourceTable, roles: Roles, choices: Choices, findings: Findings
) -> None:
    """Look for a column of groups in the `telling` rows of the table."""
    twins = dict(zip(table.columns, telling.columns, strict=True))
    names = [twins[column] for column in roles.of(*IDENTITY) if column in twins]
    free = [twins[column] for column in unused(table.columns, roles)]
    groups.ask_about_groups(free, names, findings, list(choices.columns))


def _without_periods(table: SourceTable, choices: Choices, findings: Findings) -> tuple[SourceTable, list[Column]]:
    """Set the columns of a history aside, since they say nothing about what a part is."""
    named = named_columns(table.columns, choices.columns, strict=False)
    periods = guessed_as(unused(table.columns, named), PERIOD)
    if not _FEWEST_PERIODS <= len(periods) < len(table.columns) or "matrix" in findings.answers:
        for column in periods:
            column.guess = None
        return table, []
    message = f"The {len(periods):,} columns from '{periods[0].header}' to '{periods[-1].header}' look like a history."
    answers = {HISTORY: "Read them next, as the parts' history", "keep": "Keep them as my own columns"}
    evident = None if choices.store is None else HISTORY
    findings.choose("periods", periods[0].name, message, answers, evident, presumed="keep")
    return replace(table, columns=unused(table.columns, Roles({PERIOD: periods}))), periods


def _take_first_as_id(first: Column, roles: Roles, findings: Findings) -> None:
    """Make the first column the id where names repeat, since a history has to find its parts again."""
    name = roles.first("name")
    is_named = roles.of("id", "part_number") or (name and not name.repeats) or "repeats" in findings.answers
    if not is_named and unused([first], roles) and first.filled and not first.repeats:
        roles["id"] = [first]


def _with_joined(
    columns: list[Column], table: SourceTable, others: list[SourceTable], choices: Choices, findings: Findings
) -> tuple[list[Column], list[Layout]]:
    """Return the columns with those that other sheets add, and the sheets that list resources."""
    if not others:
        return columns, []
    roles = assign_roles(columns, named_columns(columns, choices.columns, strict=False), Findings())
    apart = Findings(questions=findings.questions, warnings=findings.warnings)  # Their rows are not in the account.
    layouts = (Layout(t, t.columns, assign_roles(t.columns, Roles(), Findings()), Choices(), apart) for t in others)
    resource_lists = [other for other in layouts if "resource" in roles and other.lists_resources]
    others = [other for other in others if not any(other is listed.table for listed in resource_lists)]
    missing = [h for chosen in choices.columns.values() for h in chosen if not any(c.is_called(h) for c in columns)]
    return columns + joined_columns(table, roles, others, missing, findings), resource_lists


def _with_like_sheets(
    table: SourceTable, tables: list[SourceTable], choices: Choices, into: Case | None, findings: Findings
) -> tuple[SourceTable, list[Column], list[SourceTable]]:
    """Return the table to import, a column with each row's sheet if it spans several, and the tables that are left."""
    like = other_sheets.like_tables(table, tables)
    if len(like) < 2 and choices.sheet is None and (instead := other_sheets.set_instead(table, tables, findings)):
        table, like = instead[0], instead
    others = [other for other in tables if not any(other is own for own in like)]
    if len(like) < 2:
        return table, [], others
    if into and choices.sheet is None and mostly(Places(into).find, [other.sheet.name for other in like]):
        stack, by_sheet = other_sheets.stacked(like, TOGETHER)
        by_sheet.title = "Location"
        return replace(stack, columns=[*stack.columns, by_sheet]), [], others
    reading = other_sheets.sheets_reading(table, like, findings, is_named=choices.sheet is not None)
    if reading is None or reading == other_sheets.ONE:
        return table, [], others
    if reading != TOGETHER:
        findings.answers = {"products": reading, **findings.answers}
    stack, by_sheet = other_sheets.stacked(like, reading)
    return stack, [by_sheet], others


def _correct_guesses(table: SourceTable, choices: Choices, into: Case | None, findings: Findings) -> tuple[bool, bool]:
    """Correct each header's guess by the other headers, the cells and the user's choices.

    Return whether the table is a stock list, and whether it is a matrix that has to be turned.
    """
    columns, named = table.columns, named_columns(table.columns, choices.columns, strict=False)
    for role, column in ((role, column) for role, chosen in named.items() for column in chosen):
        column.guess = Guess(role, column.rank if column.role == role else 0, unit_in(role, column.title)[0])
    ask_about_namesakes(unused(columns, named), named.keys(), findings)
    reconsider(columns, into)
    is_update = bool(into and into.components)
    if into and is_update:
        if not choices.add_unmatched and not guessed_as(columns, *TREE_ROLES):
            mark_key_column(columns, into, named, findings)
        is_stock = mark_stock_columns(table, into, named, findings)
        if guessed_as(columns, *STOCK_ROLES):
            return is_stock, False
    if choices.form != "flat" and not named.has("parent", "group"):
        free = unused(columns, named)
        if not is_update or any(c.role == "quantity" or c.says({"qty", "quantity"}) for c in columns):
            mark_bill_columns([c for c in columns if c in free or c.role in TREE_ROLES])
        groups.mark_groups(columns, into)
    return False, settle_matrix(table, named, findings, is_update=is_update)


def wanted_headers(choices: Choices) -> set[str]:
    return {header.strip().casefold() for headers in choices.columns.values() for header in headers}


def _promise(sheet: Sheet, choices: Choices) -> tuple[int, ...]:
    """Rank a sheet as the one to import. A tree goes before figures alone, which can be joined to it."""
    table = table_on(sheet, None, wanted_headers(choices), _SAMPLE_ROWS)
    named = named_columns(table.columns, choices.columns, strict=False)
    roles = assign_roles(table.columns, named, Findings()).keys()
    has_items = bool(table.rows and roles & {*IDENTITY, "level"})
    has_essentials = (not roles.isdisjoint(kind) for kind in (TREE_ROLES, ["quantity"], RELIABILITY))
    return has_items, not sheet.hidden, *has_essentials, len(roles), len(sheet.rows)
