"""Reading the rows of one table from its sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from lorasp.case import limits
from lorasp.case.fields import Row, Table
from lorasp.case.problems import Problem
from lorasp.case.tables import COUNTED_IN_USAGE
from lorasp.files.field_text import TIME_UNITS
from lorasp.files.grids.sheet import Cell, Sheet, column_letters, is_empty, is_number, text_of
from lorasp.files.grids.values import is_total, is_unit
from lorasp.files.numbers import AmbiguousNumberError, NumberError, decimal_mark_of, is_blank
from lorasp.files.workbook.cells import field_value, own_value
from lorasp.files.workbook.headers import Match, key_of, match_header
from lorasp.files.workbook.hidden import Hidden

SEARCHED_ROWS = 100
_MOST_ROWS = {"components": limits.MOST_COMPONENTS, "locations": limits.MOST_LOCATION_ROWS}


def matches_in(cells: Sequence[Cell], table: Table) -> dict[int, Match]:
    """The field that each header in a row stands for, by column."""
    return {at: match for at, cell in enumerate(cells) if type(cell) is str and (match := match_header(table, cell))}


def _minding_former_labels(matches: list[Match | None], headers: list[str]) -> list[Match | None]:
    """Beside a field's former label, its label of today heads a column that the user added in those days."""

    def is_former(match: Match, header: str) -> bool:
        return bool(match.field.former_label) and header.startswith(match.field.former_label.casefold())

    pairs = list(zip(matches, headers, strict=True))
    former = {match.field for match, header in pairs if match and is_former(match, header)}
    return [None if match and match.field in former and not is_former(match, key) else match for match, key in pairs]


def header_row(sheet: Sheet, table: Table) -> int | None:
    """The first of the rows that name most fields."""
    scores = [len({match.field for match in matches_in(row, table).values()}) for row in sheet.rows[:SEARCHED_ROWS]]
    return scores.index(max(scores)) if any(scores) else None


@dataclass(slots=True)
class SheetRows:
    """Reads one table from its sheet. Each fault is added to `problems`, with its cell."""

    sheet: Sheet
    table: Table
    hidden: Hidden
    problems: list[Problem]
    _decimal: str | None = field(default=None, init=False)

    def rows(self) -> list[Row]:
        """The rows under the header, without empty rows, a row of units and a last row of totals."""
        sheet, top = self.sheet, header_row(self.sheet, self.table)
        used = [number for number, cells in enumerate(sheet.rows) if not all(map(is_empty, cells))]
        if top is None:
            if used:
                labels = ", ".join(item.label for item in self.table.fields[:3])
                self._report(sheet.name, "No header row is found.", f"Put back the headers: {labels} and so on.")
            return []
        headers, numbers = self._headers(top, [number for number in used if number > top])
        if numbers and is_total(sheet.rows[numbers[-1]]):
            numbers.pop()
        if len(numbers) > (most := _MOST_ROWS.get(self.table.name, len(numbers))):
            self._report(sheet.name, f"There are {len(numbers):,} rows; the limit is {most:,}.", "Split the case.")
            return []
        unnamed = [f"Column {column_letters(at)}" for at in range(len(headers))]
        meanings = self._meanings([(header, top, at) for at, header in enumerate(headers)], unnamed)
        return self._in_stored_order(self._rows_under(top, meanings, numbers)) if numbers else []

    def _headers(self, top: int, numbers: list[int]) -> tuple[list[str], list[int]]:
        """The header of each column, with its unit if a row of units follows, and the numbers of the other rows."""
        sheet = self.sheet
        width = max(len(sheet.rows[number]) for number in (top, *numbers))
        headers = [text_of(sheet.cell(top, at)) for at in range(width)]
        matches = matches_in(headers, self.table)
        if not (numbers and self._holds_units(sheet.rows[numbers[0]], matches)):
            return headers, numbers
        for at, cell in enumerate(sheet.rows[numbers[0]]):
            if at in matches and matches[at].field.is_numeric and not is_blank(text_of(cell).strip("[]()")):
                headers[at] = f"{headers[at].partition('(')[0]} ({text_of(cell).strip('[]() ')})"
        return headers, numbers[1:]

    def _rows_under(self, top: int, meanings: list[Match | str], numbers: list[int]) -> list[Row]:
        """Reads these rows. Numbers that are written as text take the decimal mark that the whole table shows."""
        sheet = self.sheet
        fields = {at: meaning.field for at, meaning in enumerate(meanings) if isinstance(meaning, Match)}
        for item in self.table.fields:
            if item.required and item not in fields.values():
                self._report(sheet.place(top), f"There is no column '{item.label}'.", "Put that header back.")
        numeric = [at for at, item in fields.items() if item.is_numeric]
        texts = (cell for number in numbers for at in numeric if type(cell := sheet.cell(number, at)) is str)
        self._decimal = decimal_mark_of(texts)
        return [self._row([(meanings[at], number, at) for at in range(len(sheet.rows[number]))]) for number in numbers]

    def settings(self) -> Row:
        """The settings, from a sheet with one setting on each line, or with a header row and one row of values."""
        sheet = self.sheet
        found = [
            (row, at)
            for row, cells in enumerate(sheet.rows[:SEARCHED_ROWS])
            for at, match in matches_in(cells, self.table).items()
            if match.exact
        ]
        titles = [
            (row, at)
            for row, cells in enumerate(sheet.rows[:SEARCHED_ROWS])
            for at, cell in enumerate(cells)
            if key_of(text_of(cell)) == "value"
        ]
        if not found:
            return self.table.row_type() if titles else next(iter(self.rows()), self.table.row_type())
        rows, columns = zip(*found, strict=True)
        across, down = max(map(rows.count, rows)), max(map(columns.count, columns))
        if not titles and (across > down or (across == down and is_empty(sheet.cell(rows[0], columns[0] + 1)))):
            return next(iter(self.rows()), self.table.row_type())
        names = max(columns, key=columns.count)
        top, values = titles[0] if titles and titles[0][1] != names else (-1, names + 1)
        return self._settings_down(top, names, values)

    def _settings_down(self, top: int, names: int, values: int) -> Row:
        """The settings whose names and values stand in these two columns, under the row `top`."""
        sheet = self.sheet
        pairs = ([key_of(text_of(sheet.cell(row, at))) for at in (names, values)] for row in range(SEARCHED_ROWS))
        if ["setting", "help"] in pairs:
            self._report(sheet.name, "There is no column 'Value'.", "Put it back, between Setting and Help.")
            return self.table.row_type()
        lines = [
            row
            for row in range(top + 1, len(sheet.rows))
            if not is_empty(sheet.cell(row, names)) and not is_empty(sheet.cell(row, values))
        ]
        meanings = self._meanings([(text_of(sheet.cell(row, names)), row, names) for row in lines], [""] * len(lines))
        return self._row([(meaning, row, values) for meaning, row in zip(meanings, lines, strict=True)])

    def _meanings(self, headers: list[tuple[str, int, int]], unnamed: list[str]) -> list[Match | str]:
        """For each header, given with its row and column, the field or else the name of the user's own column."""
        own = {header.casefold(): name for name, header in self.hidden.own.get(self.table.name, {}).items()}
        keys = [" ".join(header.split()).casefold() for header, *_ in headers]
        named = zip(keys, headers, strict=True)
        matches = [None if key in own else match_header(self.table, header) for key, (header, *_) in named]
        matches = _minding_former_labels(matches, keys)
        exact = {match.field for match in matches if match and match.exact}
        meanings: list[Match | str] = []
        taken: set[object] = set()
        for (header, *place), key, match, fallback in zip(headers, keys, matches, unnamed, strict=True):
            if match and (match.exact or match.field not in exact):
                if match.field in taken:
                    self._report(self.sheet.place(*place), f"'{header}' stands twice.", "Rename or delete one.")
                taken.add(match.field)
                meanings.append(match)
                continue
            name = start = own.get(key, header.strip() or fallback)
            number = 1
            while name in taken:
                number += 1
                name = f"{start} ({number})"
            taken.add(name)
            meanings.append(name)
        return meanings

    def _row(self, cells: list[tuple[Match | str, int, int]]) -> Row:
        values: dict[str, Any] = {}
        extra = {}
        for meaning, row, column in cells:
            if (cell := self.sheet.cell(row, column)) is None:
                continue
            if isinstance(meaning, str):
                if (value := own_value(cell, self.hidden.long)) is not None:
                    extra[meaning] = value
            elif (value := self._value(cell, meaning, row, column)) is not None:
                values[meaning.field.attribute] = value
        return self.table.row_type(**values, extra=extra)

    def _value(self, cell: Cell, match: Match, row: int, column: int) -> Any:
        try:
            if match.needs_unit and type(cell) in (int, float):
                unit = TIME_UNITS[match.field.unit]
                raise NumberError("Its header gives no unit.", f"Add the unit to the header, such as ({unit}).")
            return field_value(cell, match.field, match.unit, self._decimal, self.hidden.long)
        except NumberError as error:
            remedy = "Enter it as a number, not as text." if isinstance(error, AmbiguousNumberError) else error.remedy
            if match.unit and match.field.name in COUNTED_IN_USAGE and is_number(cell):
                remedy = f"Give it in {match.field.unit}, the usage unit of the settings, and say so in the header."
            self._report(self.sheet.place(row, column), error.message, remedy, match.field.name)
            return None

    def _holds_units(self, cells: Sequence[Cell], matches: dict[int, Match]) -> bool:
        """Whether a row holds units. We never write text under a numeric header, so no row of ours passes for one."""
        texts = [text_of(cell) for cell in cells]
        under_numbers = [text for at, text in enumerate(texts) if at in matches and matches[at].field.is_numeric]
        has_units = any(is_unit(text) and not is_blank(text) for text in under_numbers)
        is_unnamed = all(
            is_blank(text.strip("[]()"))
            for at, text in enumerate(texts)
            if at in matches and matches[at].field.required
        )
        return has_units and is_unnamed and not any(map(is_number, cells))

    def _in_stored_order(self, rows: list[Any]) -> list[Row]:
        """Undoes the sorting into a tree, unless the user has since added, deleted or moved rows."""
        order = self.hidden.order.get(self.table.name, [])
        if not order or [name for name, _ in order] != [getattr(row, "id", None) for row in rows]:
            return rows
        return [rows[shown] for shown in sorted(range(len(rows)), key=lambda shown: order[shown][1])]

    def _report(self, source: str, message: str, remedy: str, name: str = "") -> None:
        self.problems.append(Problem(source=source, field=name, message=message, remedy=remedy))
