"""Reading a plan back from a results workbook, as the user may have edited it."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from lorasp.case.causes import CAUSES
from lorasp.case.plan import Decision, NotLent, Plan, ResourceUnits, Stock
from lorasp.case.problems import InputError, refusal
from lorasp.case.tables import ACTIONS, Case
from lorasp.files.disk import FilePath
from lorasp.files.grids.any_format import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet, is_empty, text_of
from lorasp.files.grids.values import amount_of, is_total
from lorasp.files.numbers import NumberError
from lorasp.files.workbook.headers import CARRIED, key_of
from lorasp.files.workbook.reader import document_in
from lorasp.results.lending_tables import LENT, LENT_PARTS, SUPPLIER

# Released workbooks have these titles and headers, so they must always be known.
DECISIONS, SPARES, TESTERS, QUANTITY, NUMBER = "Decisions", "Spares list", "Testers", "Quantity", "Number"
_HEADERS = {
    DECISIONS: ("Component",),
    SPARES: ("Location", QUANTITY),
    TESTERS: ("Resource", "Location", NUMBER),
    LENT_PARTS: ("Component", SUPPLIER, LENT),
}
_MOST_ABOVE = 25  # A title stands at most so many rows above its headers, which leaves room for a chart.
# A plan calls a test or an overhaul a repair.
_ACTIONS = {action: action for action in ACTIONS} | {cause.work: "repair" for cause in CAUSES.values()}


class _Found(NamedTuple):
    """Where a table starts. The table runs to the end of its sheet."""

    sheet: Sheet
    start: int

    def header(self, labels: Sequence[str]) -> tuple[int, list[int]]:
        """The row of the header that has these labels, and the column of each label."""
        for row in range(self.start, len(self.sheet.rows)):
            keys = [key_of(text_of(cell)) for cell in self.sheet.rows[row]]
            if all(key_of(label) in keys for label in labels):
                return row, [keys.index(key_of(label)) for label in labels]
        raise refusal(f"No row has the headers {', '.join(labels)}.", "Put them back.", source=self.sheet.name)

    def lines(self, labels: Sequence[str]) -> Iterator[tuple[int, list[int], list[str]]]:
        """For each row under the header: its number, the columns of these labels, and its texts in those columns."""
        top, columns = self.header(labels)
        for row in range(top + 1, len(self.sheet.rows)):
            yield row, columns, [text_of(self.sheet.cell(row, at)) for at in columns]


def is_place(header: str) -> bool:
    """Whether a column of Decisions holds the actions at a location."""
    return header.lstrip()[:3].lower() == "at "


def read_plan_workbook(path: FilePath) -> Plan:
    """Reads the "At ..." columns of Decisions, the quantities of spares, the numbers of testers and what is lent."""
    sheets = read_sheets(path, Meter())
    decided, spares, testers, lent = (_find(title, sheets) for title in _HEADERS)
    if not (decided and spares):
        remedy = "Choose results that LORASP has exported, as a workbook or as JSON."
        raise refusal("It has no sheets Decisions and Spares list.", remedy, source=str(path))
    decisions = list(_decisions(decided))
    stock = _stock(spares, {item.component for item in decisions})
    component, place, resource = _spellings(sheets)
    return Plan(
        decisions=tuple(Decision(component(item), place(here), action) for item, here, action in decisions),
        stock=tuple(Stock(component(item), place(here), quantity) for item, here, quantity in stock),
        resources=tuple(ResourceUnits(resource(item), place(here), number) for item, here, number in _units(testers)),
        not_lent=tuple(NotLent(component(item), place(here)) for item, here in _not_lent(lent)),
    )


def _find(title: str, sheets: Sequence[Sheet]) -> _Found | None:
    """Finds a table by the name of its sheet, or else by a title that stands alone or not far above its headers."""
    key = key_of(title)
    if named := next((sheet for sheet in sheets if key_of(sheet.name) == key), None):
        return _Found(named, 0)
    for sheet in (sheet for sheet in sheets if not sheet.name.startswith(CARRIED)):
        for row, cells in enumerate(sheet.rows):
            if any(type(cell) is str and cell.strip().lower() == title.lower() for cell in cells):
                below = ({key_of(text_of(cell)) for cell in line} for line in sheet.rows[row : row + _MOST_ABOVE])
                is_alone = sum(not is_empty(cell) for cell in cells) == 1
                if is_alone or any(keys.issuperset(map(key_of, _HEADERS[title])) for keys in below):
                    return _Found(sheet, row)
    return None


def _spellings(sheets: Sequence[Sheet]) -> list[Callable[[str], str]]:
    """For components, locations and resources, a function that corrects an id that was typed a little otherwise.

    The right ids are those of the case that the workbook carries.
    """
    try:
        case = document_in(sheets, "")
    except InputError:
        case = None

    def folded(text: str) -> str:
        return unicodedata.normalize("NFKC", text).strip().casefold()

    def spelling_in(table: str) -> Callable[[str], str]:
        alike = defaultdict(list)
        for row in case.rows(table) if isinstance(case, Case) else ():
            alike[folded(row.id or "")].append(row.id)
        return lambda text: ids[0] if len(ids := alike[folded(text)]) == 1 else text

    return [spelling_in(table) for table in ("components", "locations", "resources")]


def _decisions(table: _Found) -> Iterator[Decision]:
    sheet, (top, _) = table.sheet, table.header(_HEADERS[DECISIONS])
    places = {at: text.lstrip()[3:] for at, cell in enumerate(sheet.rows[top]) if is_place(text := text_of(cell))}
    for row, _, (component,) in table.lines(_HEADERS[DECISIONS]):
        for at, place in places.items():
            if not (word := text_of(sheet.cell(row, at)).strip()):
                continue
            if not (action := _ACTIONS.get(word) or _ACTIONS.get(key_of(word))):
                raise refusal(f"'{word}' is no action.", "Write repair, discard or move.", source=sheet.place(row, at))
            yield Decision(component, place, action)


def _stock(table: _Found, components: set[str]) -> Iterator[Stock]:
    top, _ = table.header(_HEADERS[SPARES])
    headers = {key_of(text_of(cell)) for cell in table.sheet.rows[top]}
    # Released workbooks name the part, and then its components: under "Positions", or in format 1 under "Used in".
    names = ("Part", "Positions" if "positions" in headers else "Used in") if "part" in headers else ("Component",) * 2
    for row, columns, (part, used_in, location, _) in table.lines((*names, *_HEADERS[SPARES])):
        is_sum = is_total([part]) and not location.strip()
        if not is_sum and (quantity := _quantity(table.sheet, row, columns[3])):
            pieces = used_in.split(", ")  # An id may itself hold a comma.
            starts = (", ".join(pieces[:count]) for count in range(1, len(pieces) + 1))
            first = next((start for start in starts if start in components), pieces[0] or part)
            yield Stock(first if "part" in headers else part, location, quantity)


def _units(table: _Found | None) -> Iterator[ResourceUnits]:
    if table:
        for row, columns, (resource, location, _) in table.lines(_HEADERS[TESTERS]):
            if quantity := _quantity(table.sheet, row, columns[2]):
                yield ResourceUnits(resource, location, quantity)


def _not_lent(table: _Found | None) -> Iterator[NotLent]:
    if table:
        for row, columns, (component, supplier, answer) in table.lines(_HEADERS[LENT_PARTS]):
            if key_of(answer) in ("no", "false"):
                yield NotLent(component, supplier)
            elif answer.strip() and key_of(answer) not in ("yes", "true"):
                place = table.sheet.place(row, columns[2])
                raise refusal(f"'{answer}' does not say if it is lent.", "Write yes or no.", source=place)


def _quantity(sheet: Sheet, row: int, column: int) -> Any:
    """The number in a cell, or None for a blank. A fraction is left for the evaluation to refuse."""
    try:
        amount = amount_of(sheet.cell(row, column), None)
    except NumberError as error:
        raise refusal(error.message, error.remedy, source=sheet.place(row, column)) from error
    return amount and amount.value
