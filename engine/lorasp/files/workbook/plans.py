"""Reading a plan back from a results workbook, as the user may have edited it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from lorasp.case.causes import CAUSES
from lorasp.case.plan import Decision, NotLent, Plan, ResourceUnits, Stock
from lorasp.case.problems import refusal
from lorasp.case.tables import ACTIONS
from lorasp.files.disk import FilePath
from lorasp.files.grids.opening import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet, is_empty, text_of
from lorasp.files.grids.values import amount_of, is_total
from lorasp.files.numbers import NumberError
from lorasp.files.workbook.headers import CARRIED, key_of
from lorasp.results.lending_tables import LENT, LENT_PARTS, SUPPLIER

# Released workbooks have these titles and headers, so they must always be known.
DECISIONS, SPARES, TESTERS, QUANTITY, NUMBER = "Decisions", "Spares list", "Testers", "Quantity", "Number"
# A plan calls a test or an overhaul a repair.
_ACTIONS = {action: action for action in ACTIONS} | {cause.work: "repair" for cause in CAUSES.values()}


class _Found(NamedTuple):
    """Where a table starts. It runs to the end of its sheet."""

    sheet: Sheet
    start: int

    def header(self, *labels: str) -> tuple[int, list[int]]:
        for row in range(self.start, len(self.sheet.rows)):
            keys = [key_of(text_of(cell)) for cell in self.sheet.rows[row]]
            if all(key_of(label) in keys for label in labels):
                return row, [keys.index(key_of(label)) for label in labels]
        raise refusal(f"No row has the headers {', '.join(labels)}.", "Put them back.", source=self.sheet.name)

    def lines(self, *labels: str) -> Iterator[tuple[int, list[int], list[str]]]:
        """Each row under those headers, but for a total, with their columns and its texts in them."""
        top, columns = self.header(*labels)
        for row in range(top + 1, len(self.sheet.rows)):
            if not is_total(self.sheet.rows[row]):
                yield row, columns, [text_of(self.sheet.cell(row, at)) for at in columns]


def is_place(header: str) -> bool:
    """Whether a column of Decisions holds the actions at a location."""
    return header[:3].lower() == "at "


def read_plan_workbook(path: FilePath) -> Plan:
    """The "At ..." columns of Decisions, the quantities of the Spares list, the number of testers and what is lent."""
    sheets = read_sheets(path, Meter())
    decided, spares, testers, lent = (_find(title, sheets) for title in (DECISIONS, SPARES, TESTERS, LENT_PARTS))
    if not (decided and spares):
        remedy = "Choose results that LORASP has exported, as a workbook or as JSON."
        raise refusal("It has no sheets Decisions and Spares list.", remedy, source=str(path))
    decisions = tuple(_decisions(decided))
    return Plan(
        decisions=decisions,
        stock=tuple(_stock(spares, {item.component for item in decisions})),
        resources=tuple(_units(testers)) if testers else (),
        not_lent=tuple(_not_lent(lent)) if lent else (),
    )


def _find(title: str, sheets: Sequence[Sheet]) -> _Found | None:
    """By the name of its sheet, or else by its title, which stands alone in a row."""
    key = key_of(title)
    if named := next((sheet for sheet in sheets if key_of(sheet.name) == key), None):
        return _Found(named, 0)
    for sheet in (sheet for sheet in sheets if not sheet.name.startswith(CARRIED)):
        for row, cells in enumerate(sheet.rows):
            filled = (cell for cell in cells if not is_empty(cell))
            first = next(filled, None)
            if next(filled, None) is None and key_of(text_of(first)) == key:
                return _Found(sheet, row)
    return None


def _decisions(table: _Found) -> Iterator[Decision]:
    sheet, (top, _) = table.sheet, table.header("Component")
    places = {at: text[3:] for at, cell in enumerate(sheet.rows[top]) if is_place(text := text_of(cell))}
    for row, _, (component,) in table.lines("Component"):
        for at, place in places.items():
            if (action := text_of(sheet.cell(row, at)).strip().lower()) in _ACTIONS:
                yield Decision(component, place, _ACTIONS[action])
            elif action:
                raise refusal(
                    f"'{action}' is no action.", "Write repair, discard or move.", source=sheet.place(row, at)
                )


def _stock(table: _Found, components: set[str]) -> Iterator[Stock]:
    top, _ = table.header("Location", QUANTITY)
    headers = {key_of(text_of(cell)) for cell in table.sheet.rows[top]}
    # Released workbooks name the part, and then its components: under "Positions", or in format 1 under "Used in".
    names = ("Part", "Positions" if "positions" in headers else "Used in") if "part" in headers else ("Component",) * 2
    for row, columns, (part, used_in, location, _) in table.lines(*names, "Location", QUANTITY):
        if quantity := _quantity(table.sheet, row, columns[3]):
            pieces = used_in.split(", ")  # An id may itself hold a comma.
            starts = (", ".join(pieces[:count]) for count in range(1, len(pieces) + 1))
            component = next((start for start in starts if start in components), pieces[0] or part)
            yield Stock(used_in if "part" not in headers else component, location, quantity)


def _units(table: _Found) -> Iterator[ResourceUnits]:
    for row, columns, (resource, location, _) in table.lines("Resource", "Location", NUMBER):
        if quantity := _quantity(table.sheet, row, columns[2]):
            yield ResourceUnits(resource, location, quantity)


def _not_lent(table: _Found) -> Iterator[NotLent]:
    for row, columns, (component, supplier, answer) in table.lines("Component", SUPPLIER, LENT):
        if (answer := answer.strip().lower()) in ("no", "false"):
            yield NotLent(component, supplier)
        elif answer not in ("yes", "true", ""):
            place = table.sheet.place(row, columns[2])
            raise refusal(f"'{answer}' does not say if it is lent.", "Write yes or no.", source=place)


def _quantity(sheet: Sheet, row: int, column: int) -> Any:
    """A fraction is left for the evaluation to refuse."""
    try:
        amount = amount_of(sheet.cell(row, column), None)
    except NumberError as error:
        raise refusal(error.message, error.remedy, source=sheet.place(row, column)) from error
    return amount and amount.value
