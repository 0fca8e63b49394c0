"""Importing a spreadsheet: from its sheets and the user's choices to a case, with an account of every row."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from lorasp.case.plan import Stock
from lorasp.case.problems import Problem, refusal
from lorasp.case.tables import Case, Settings
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Fault, Sheet, text_of
from lorasp.importing.choices import Findings, Question
from lorasp.importing.figures import plausibility
from lorasp.importing.figures.cells import ask_unreadable
from lorasp.importing.layout.columns import Roles, quoted
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.merging import placement, resources
from lorasp.importing.merging.matches import NO_CHANGES, changes_between, without_gone
from lorasp.importing.merging.stock import with_stock
from lorasp.importing.roles import IDENTITY, TREE_ROLES
from lorasp.importing.trees.items import draft_items
from lorasp.importing.trees.product import item_columns, read_product
from lorasp.importing.worked_row import NO_ROW, worked_row
from lorasp.results.data_tables import DataTable
from lorasp.results.wording import Digits, plain_digits


@dataclass(frozen=True, kw_only=True)
class Imported:
    """While there are questions, the case is only a preview."""

    case: Case
    questions: tuple[Question, ...]
    warnings: tuple[Problem, ...]
    settled: tuple[Question, ...] = ()
    form: str = "flat"
    units: dict[str, str] = field(default_factory=dict)  # Those used, by role.
    tops: tuple[str, ...] = ()  # What the top rows are called that could be the system.
    system: str | None = None  # The one that is.
    rows_used: int = 0
    left_out: dict[str, list[int]] = field(default_factory=dict)  # By reason, the sheet's rows from 1.
    source_rows: dict[str, int] = field(default_factory=dict)  # By component, the sheet's row from 1.
    bulk: int = 0  # How many components look like bulk material.
    adds: bool = True  # Whether a merge adds the rows that match nothing.
    changes: DataTable = NO_CHANGES  # Of a merge.
    gone: int = 0  # How many of the case's components a merged tree no longer has.
    stock: tuple[Stock, ...] | None = None  # Today's, from a stock list that says where the spares are.
    worked_row: DataTable = NO_ROW

    def summary(self, digits: Digits = plain_digits) -> str:
        components = self.case.components
        counts = {
            "Rows imported": self.rows_used,
            "Components": len(components),
            "LRUs": sum(not component.parent for component in components),
            **({"Changes": len(self.changes.rows)} if self.changes.columns else {}),
            **({"System types": len(self.case.system_types)} if self.case.system_types else {}),
            **({"Shelves in today's stock": len(self.stock)} if self.stock is not None else {}),
        }
        return " ".join(f"{label}: {digits(count, 0)}." for label, count in counts.items())


def convert(layout: Layout, into: Case | None, findings: Findings, meter: Meter) -> Imported:
    """A new case, or `into` with the table merged into it."""
    table, choices, sheet = layout.table, layout.choices, layout.table.sheet
    if sheet.encoding:
        _tell_encoding(sheet, findings)
    if not table.rows:
        raise refusal("There are no rows under the header.", "Choose another sheet or header row.", source=sheet.name)
    if layout.lists_resources:
        return _resources_only(layout, into, findings)
    if not layout.roles.keys() & {*IDENTITY, "outline", "lcn"} and len(layout.roles.get("level", ())) < 2:
        _ask_for_names(layout, findings)
        return Imported(case=into or Case(), questions=tuple(findings.questions), warnings=findings.told())

    columns, roles = item_columns(layout, findings)
    if not columns[0].rows:
        raise refusal("No row of the table is an item.", "Choose another sheet or header row.", source=sheet.name)
    if not choices.blank_unreadable:
        _ask_about_faults(roles, findings)
    product = read_product(columns, len(table.columns), roles, choices, into, findings, meter.step("", 0, 0.6))
    names, figures, system = product.names, product.figures, product.system
    making = meter.step("Making the components", 0.6, 1)
    items = draft_items(product.lrus, system.row if system else None, names, figures, making)
    if not product.updates:
        items = plausibility.with_part_numbers_checked(items, roles, columns[0], findings)

    adds = not product.updates if choices.add_unmatched is None else choices.add_unmatched
    case, placed, gone = placement.placed_in_case(items, product, into, adds)
    taken = [item for item, _ in placed]
    plausibility.check_figures(taken, figures)
    case, stock = with_stock(case, placed, figures) if product.lists_stock else (case, None)
    case = placement.completed(case, placed, product, layout)
    case = without_gone(case, gone, findings, removes=choices.remove_gone)
    return Imported(
        case=case,
        questions=tuple(findings.questions),
        warnings=findings.told(),
        settled=tuple(findings.settled),
        form=names.form,
        units=figures.units,
        tops=product.tops,
        system=names.label(system) if system else None,
        rows_used=len(table.rows) - len(findings.left_out),
        left_out=_account(layout, findings),
        source_rows={name: item.row + 1 for item, ids in placed if item.row is not None for name in ids},
        bulk=sum(item.is_bulk for item in taken),
        adds=adds,
        changes=changes_between(into, case, gone) if into else NO_CHANGES,
        gone=len(gone),
        stock=stock,
        worked_row=worked_row(taken, figures, is_new=into is None),
    )


def _resources_only(layout: Layout, into: Case | None, findings: Findings) -> Imported:
    figures = resources.resource_figures(layout, findings)
    placement.check_units(into or Case(), figures)
    case = resources.with_resources(into or Case(settings=Settings(currency=figures.currency)), figures)
    return Imported(
        case=case,
        questions=tuple(findings.questions),
        warnings=findings.told(),
        units=figures.units,
        rows_used=len(figures.rows),
        left_out=_account(layout, findings),
        changes=changes_between(into, case) if into else NO_CHANGES,
    )


def _ask_for_names(layout: Layout, findings: Findings) -> None:
    headers = [column.header for column in layout.table.columns[:40]]
    message = f"No column is known to hold the id, part number or name. The headers are {quoted(headers, 40)}."
    answers = [(f"The name is in '{header}'", (header,)) for header in headers]
    findings.ask(layout.table.sheet.name, message, "Name one (--column name=HEADER).", "columns:name", answers)


def _ask_about_faults(roles: Roles, findings: Findings) -> None:
    for column in (column for role in (*IDENTITY, *sorted(TREE_ROLES)) for column in roles.get(role, ())):
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Fault) and cell.text != "#N/A":
                ask_unreadable(findings, column.place(row), cell.message, cell.remedy)


def _tell_encoding(sheet: Sheet, findings: Findings) -> None:
    cells = ((row, at, text_of(cell)) for row, line in enumerate(sheet.rows) for at, cell in enumerate(line))
    row, at, text = next((found for found in cells if not found[2].isascii()), (0, 0, ""))
    word = next((word for word in text.split() if not word.isascii()), text)
    message = f"The file does not say how it is encoded. As {sheet.encoding} this reads '{word:.40}'."
    findings.warn(sheet.place(row, at), message, "If that is wrong, choose the encoding (--encoding).")


def _account(layout: Layout, findings: Findings) -> dict[str, list[int]]:
    """Every row of the sheet that is neither header nor imported."""
    table, account = layout.table, defaultdict(list)
    filled = set(table.rows)
    for row in range(table.rows[-1] + 1):
        if row in findings.left_out:
            account[findings.left_out[row]].append(row + 1)
        elif row not in filled and row not in table.header_rows:
            account["above the header" if row < table.header_rows.start else "empty"].append(row + 1)
    return dict(account)
