"""Reading OpenDocument spreadsheets, with their indents, row groups and merged cells."""

from __future__ import annotations

import contextlib
import datetime
import math
import re

from lorasp.files.grids.markup import XmlReader, stored_number, without_prefixes
from lorasp.files.grids.number_formats import duration, reader_for
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Cell, Formatted, Sheet, error_cell, uncalculated
from lorasp.files.numbers import NumberError, parse_amount

_POINTS = {"cm": 28.35, "mm": 2.835, "in": 72, "pt": 1}
_LONGEST_SPACE = 1000


def read_ods(content: bytes, meter: Meter) -> list[Sheet]:
    reader = _Content()
    reader.read(content, meter)
    return reader.sheets


def _as_shown(number: float, shown: str) -> Cell:
    """The number with the unit that its format shows, unless the format also scales the number."""
    if re.fullmatch(r"0\d+", shown):
        return Formatted(number, digits=len(shown))
    for mark in ".," if shown.strip("0123456789.,-") else "":
        with contextlib.suppress(NumberError):
            value, unit = parse_amount(shown, mark)
            if math.isclose(value, number, abs_tol=0.5) and (read := reader_for(f'0"{unit}"')):
                return read(number)
    return number


class _Content(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._indents: dict[str, int] = {}
        self._hidden: set[str] = set()
        self._struck: set[str] = set()
        self._style = ""
        self._column_styles: list[str] = []
        self._row = self._column = self._group = self._in_comment = 0
        self._rows_repeated, self._is_hidden = 1, False
        self._cell: dict[str, str] = {}
        self._lines: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        given = without_prefixes(attributes)
        if tag == "annotation" or self._in_comment:
            self._in_comment += 1
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell, self._lines = given, []
        elif tag == "p":
            self.text.clear()
        elif tag in ("s", "tab", "line-break"):
            self.text.append(
                {"tab": "\t", "line-break": "\n"}.get(tag, " " * min(int(given.get("c", 1)), _LONGEST_SPACE))
            )
        elif tag == "table-row":
            self._column, self._rows_repeated = 0, int(given.get("number-rows-repeated", 1))
            self._is_hidden = given.get("visibility", "visible") != "visible"
        elif tag == "span" and given.get("style-name") in self._struck:
            self._cell["struck"] = "in part"
        elif given.get("text-line-through-style", "none") != "none":
            self._struck.add(self._style)
        elif tag == "table-row-group":
            self._group += 1
        elif tag == "table-column":
            repeated = min(int(given.get("number-columns-repeated", 1)), 1024)
            self._column_styles += [given.get("default-cell-style-name", "")] * repeated
        elif tag == "table":
            self.sheets.append(Sheet(given.get("name", ""), hidden=given.get("style-name") in self._hidden))
            self._row, self._column_styles = 0, []
        elif tag == "style":
            self._style = given.get("name", "")
        elif tag == "table-properties" and given.get("display") == "false":
            self._hidden.add(self._style)
        elif margin := re.fullmatch(r"([\d.]+)(cm|mm|in|pt)", given.get("margin-left", "")):
            self._indents[self._style] = round(float(margin[1]) * _POINTS[margin[2]])

    def end(self, tag: str) -> None:
        if self._in_comment:
            self._in_comment -= 1
        elif tag == "p":
            self._lines.append("".join(self.text))
        elif tag in ("table-cell", "covered-table-cell"):
            repeated = int(self._cell.get("number-columns-repeated", 1))
            if (cell := self._value()) != "":
                self._put(cell, repeated)
            self._column += repeated
        elif tag == "table-row":
            self._row += self._rows_repeated
        elif tag == "table-row-group":
            self._group -= 1

    def _put(self, cell: Cell, repeated: int) -> None:
        sheet, given = self.sheets[-1], self._cell
        style = given.get("style-name") or "".join(self._column_styles[self._column : self._column + 1])
        indent = self._indents.get(style)
        for row in range(self._row, self._row + self._rows_repeated):
            for column in range(self._column, self._column + repeated):
                sheet.put(row, column, cell)
            if indent:
                sheet.indents[row, self._column] = indent
            if style in self._struck or "struck" in given:
                sheet.struck.add((row, self._column))
            if self._is_hidden:
                sheet.hidden_rows.add(row)
            if self._group:
                sheet.groups[row] = self._group
        rows, columns = (int(given.get(f"number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
        if rows * columns > 1:
            sheet.merged.append((self._row, self._column, self._row + rows - 1, self._column + columns - 1))

    def _value(self) -> Cell:
        given, shown = self._cell, "\n".join(self._lines)
        kind = given.get("value-type")
        if kind in ("float", "percentage", "currency"):
            number = stored_number(given.get("value", shown))
            if type(number) not in (int, float):
                return number
            if kind != "float":
                return Formatted(number, "%" if kind == "percentage" else given.get("currency", ""))
            if shown in ("TRUE", "FALSE"):
                return bool(number)
            return _as_shown(number, shown)
        if kind == "boolean":
            return given.get("boolean-value") == "true"
        if kind == "date" and re.match(r"\d{4}-", given["date-value"]):
            return datetime.datetime.fromisoformat(given["date-value"])
        if kind == "time" and (parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", given["time-value"])):
            return duration(int(parts[1]) / 24 + int(parts[2]) / 1440 + float(parts[3]) / 86400)
        if kind == "error":
            return error_cell(shown)
        return uncalculated(given["formula"].partition("=")[2]) if "formula" in given and not self._lines else shown
