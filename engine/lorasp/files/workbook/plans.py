"""Reading a plan back from a results workbook, as the user may have edited it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lorasp.case.causes import CAUSES
from lorasp.case.plan import Decision, NotLent, Plan, ResourceUnits, Stock
from lorasp.case.problems import refusal
from lorasp.files.disk import FilePath
from lorasp.files.grids.opening import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet, text_of
from lorasp.files.grids.values import amount_of
from lorasp.files.numbers import NumberError
from lorasp.files.workbook.headers import key_of
from lorasp.results.lending_tables import LENT, LENT_PARTS, SUPPLIER

REPAIRS = {cause.work: "repair" for cause in CAUSES.values()}  # A plan calls a test or an overhaul a repair.


def read_plan_workbook(path: FilePath) -> Plan:
    """The "At ..." columns of the Decisions sheet, the quantities of the Spares list, testers and what is lent."""
    sheets = {key_of(sheet.name): sheet for sheet in read_sheets(path, Meter())}
    if not {"decisions", "spareslist"} <= sheets.keys():
        remedy = "Choose results that LORASP has exported, as a workbook or as JSON."
        raise refusal("It has no sheets Decisions and Spares list.", remedy, source=str(path))
    decisions = tuple(_decisions(sheets["decisions"]))
    stock = tuple(_stock(sheets["spareslist"], {item.component for item in decisions}))
    return Plan(
        decisions=decisions,
        stock=stock,
        resources=tuple(_units(sheets["testers"])) if "testers" in sheets else (),
        not_lent=tuple(_not_lent(sheets[key_of(LENT_PARTS)])) if key_of(LENT_PARTS) in sheets else (),
    )


def _decisions(sheet: Sheet) -> Iterator[Decision]:
    top, (component,) = _header(sheet, ("Component",))
    places = {at: text[3:] for at, cell in enumerate(sheet.rows[top]) if (text := text_of(cell))[:3].lower() == "at "}
    for row in range(top + 1, len(sheet.rows)):
        for at, place in places.items():
            if action := text_of(sheet.cell(row, at)).strip().lower():
                yield Decision(text_of(sheet.cell(row, component)), place, REPAIRS.get(action, action))


def _stock(sheet: Sheet, components: set[str]) -> Iterator[Stock]:
    top, _ = _header(sheet, ("Location", "Quantity"))
    headers = {key_of(text_of(cell)) for cell in sheet.rows[top]}
    # Released workbooks name the part, and then its components: under "Positions", or in format 1 under "Used in".
    names = ("Part", "Positions" if "positions" in headers else "Used in") if "part" in headers else ("Component",) * 2
    _, columns = _header(sheet, (*names, "Location", "Quantity"))
    for row in range(top + 1, len(sheet.rows)):
        part, used_in, location, _ = (text_of(sheet.cell(row, at)) for at in columns)
        if quantity := _quantity(sheet, row, columns[3]):
            pieces = used_in.split(", ")  # An id may itself hold a comma.
            starts = (", ".join(pieces[:count]) for count in range(1, len(pieces) + 1))
            component = next((start for start in starts if start in components), pieces[0] or part)
            yield Stock(component, location, quantity)


def _units(sheet: Sheet) -> Iterator[ResourceUnits]:
    top, (resource, location, number) = _header(sheet, ("Resource", "Location", "Number"))
    for row in range(top + 1, len(sheet.rows)):
        if quantity := _quantity(sheet, row, number):
            yield ResourceUnits(text_of(sheet.cell(row, resource)), text_of(sheet.cell(row, location)), quantity)


def _not_lent(sheet: Sheet) -> Iterator[NotLent]:
    top, columns = _header(sheet, ("Component", SUPPLIER, LENT))
    for row in range(top + 1, len(sheet.rows)):
        component, supplier, answer = (text_of(sheet.cell(row, at)) for at in columns)
        if (answer := answer.strip().lower()) in ("no", "false"):
            yield NotLent(component, supplier)
        elif answer not in ("yes", "true", ""):
            raise refusal(
                f"'{answer}' does not say if it is lent.", "Write yes or no.", source=sheet.place(row, columns[2])
            )


def _quantity(sheet: Sheet, row: int, column: int) -> Any:
    """A fraction is left for the evaluation to refuse."""
    try:
        amount = amount_of(sheet.cell(row, column), None)
    except NumberError as error:
        raise refusal(error.message, error.remedy, source=sheet.place(row, column)) from error
    return amount and amount.value


def _header(sheet: Sheet, labels: Sequence[str]) -> tuple[int, list[int]]:
    for row, cells in enumerate(sheet.rows):
        keys = [key_of(text_of(cell)) for cell in cells]
        if all(key_of(label) in keys for label in labels):
            return row, [keys.index(key_of(label)) for label in labels]
    raise refusal(f"No row has the headers {', '.join(labels)}.", "Put them back.", source=sheet.name)
