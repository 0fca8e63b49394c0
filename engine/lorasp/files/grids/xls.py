"""Reading Excel 97-2003 workbooks, and the Excel 2003 XML that ERP systems save under the same ending."""

from __future__ import annotations

import datetime
import io
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import xlrd

from lorasp.files.grids.markup import XmlReader, stored_number, without_prefixes
from lorasp.files.grids.number_formats import reader_for
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Cell, Sheet, error_cell, uncalculated


def read_xls(content: bytes, meter: Meter) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = [getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list]
    struck_fonts = {font.font_index for font in book.font_list if font.struck_out}
    looks = ((style.alignment.indent_level, style.font_index in struck_fonts) for style in book.xf_list)
    marks = {number: look for number, look in enumerate(looks) if any(look)}
    # A history has hundreds of thousands of cells, and few different ones.
    read = cache(lambda kind, value, style: _cell(kind, value, codes[style], bool(book.datemode)))
    return [_sheet(source, read, marks, meter) for source in book.sheets()]


def _sheet(source: Any, read: Callable[..., Cell], marks: Mapping[int, tuple[int, bool]], meter: Meter) -> Sheet:
    """Copies one of xlrd's sheets. For each style that has either, `marks` gives the indent and the strike-through."""
    sheet = Sheet(source.name, hidden=bool(source.visibility))
    sheet.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in source.merged_cells]
    sheet.groups = {row: info.outline_level for row, info in source.rowinfo_map.items() if info.outline_level}
    sheet.hidden_rows = {row for row, info in source.rowinfo_map.items() if info.hidden}
    for row in meter.over(range(source.nrows)):
        values = source.row_values(row)
        styles = [source.cell_xf_index(row, column) for column in range(len(values))]
        if filled := [column for column, value in enumerate(values) if value != ""]:
            sheet.put(row, filled[-1], None)
            cells = zip(source.row_types(row), values[: filled[-1] + 1], styles, strict=False)
            sheet.rows[row] = [None if value == "" else read(kind, value, style) for kind, value, style in cells]
        for column in filled if marks else ():
            indent, is_struck = marks.get(styles[column], (0, False))
            if indent:
                sheet.indents[row, column] = indent
            if is_struck:
                sheet.struck.add((row, column))
    return sheet


def _cell(kind: int, value: Cell, code: str, from_1904: bool) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(value, "#VALUE!"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_TEXT:
        return value
    if code.upper().startswith('"TRUE"') or code.upper() == "BOOLEAN":
        return bool(value)
    return _number(repr(value).removesuffix(".0"), code, from_1904)


def _number(text: str, code: str, from_1904: bool = False) -> Cell:
    number, read = stored_number(text), reader_for(code, from_1904)
    return read(number) if read and type(number) in (int, float) else number


def read_excel_xml(content: bytes, meter: Meter) -> list[Sheet]:
    reader = _ExcelXml()
    reader.read(content, meter)
    return reader.sheets


class _ExcelXml(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._styles: dict[str, dict[str, str]] = {}
        self._style: dict[str, str] = {}
        self._cell: dict[str, str] = {}
        self._row = self._column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        given = without_prefixes(attributes)
        if tag == "Style":
            self._style = self._styles[given.get("ID", "")] = {}
        elif tag in ("Alignment", "NumberFormat", "Font") and not self._cell:
            self._style.update(given)
        elif tag == "Worksheet":
            self.sheets.append(Sheet(given.get("Name", "")))
            self._row = -1
        elif tag == "Row":
            self._row, self._column = int(given.get("Index", self._row + 2)) - 1, 0
            if given.get("Hidden") == "1":
                self.sheets[-1].hidden_rows.add(self._row)
        elif tag == "Cell":
            self._cell, self._column = given, int(given.get("Index", self._column + 1)) - 1
        elif tag == "Data":
            self._cell.update(given)
            self.text.clear()

    def end(self, tag: str) -> None:
        if tag == "Data":
            self._cell.setdefault("text", "".join(self.text))  # A second Data is the cell's comment.
        elif tag == "Cell":
            sheet, row, column = self.sheets[-1], self._row, self._column
            style = self._styles.get(self._cell.get("StyleID", ""), {})
            down, across = (int(self._cell.get(name, 0)) for name in ("MergeDown", "MergeAcross"))
            if (cell := self._value(style.get("Format", ""))) != "":
                sheet.put(row, column, cell)
                if "Indent" in style:
                    sheet.indents[row, column] = int(style["Indent"])
                if style.get("StrikeThrough") == "1":
                    sheet.struck.add((row, column))
                if down or across:
                    sheet.merged.append((row, column, row + down, column + across))
            self._column += across + 1

    def _value(self, code: str) -> Cell:
        kind, text = self._cell.get("Type"), self._cell.get("text", "")
        if kind is None:
            return uncalculated(self._cell["Formula"].lstrip("=")) if "Formula" in self._cell else ""
        if kind == "Number":
            return _number(text, {"Percent": "0%"}.get(code, "" if code[1:2].islower() else code))
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text)
        return text == "1" if kind == "Boolean" else error_cell(text) if kind == "Error" else text
