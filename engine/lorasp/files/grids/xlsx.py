"""Reading .xlsx and .xlsm.

The libraries each lose something that matters here. openpyxl gives a formula or its result but not both, and stops
at a bad style or strict OOXML; calamine gives no indents, groups or formats, and reads an error as a blank.
"""

from __future__ import annotations

import contextlib
import datetime
import posixpath
import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple
from xml.parsers.expat import ExpatError
from zipfile import ZipFile

from lorasp.files.grids.markup import XmlReader, elements, stored_number
from lorasp.files.grids.number_formats import reader_for
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Cell, Sheet, error_cell, uncalculated

_BUILT_IN_FORMATS = {
    **dict.fromkeys(("9", "10"), "0%"),
    **dict.fromkeys(("14", "15", "16", "17", "22"), "d-m-y"),
    **dict.fromkeys(("18", "19", "20", "21", "45", "46", "47"), "h:mm"),
}
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class _Style(NamedTuple):
    read: Callable[[float], Cell] | None = None
    indent: int = 0
    is_struck: bool = False


def read_xlsx(archive: ZipFile, meter: Meter) -> list[Sheet]:
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(names[path.lower()])

    def links(path: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(path)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, target)).lstrip("/"),
            )
            for _, link in elements(part(posixpath.join(folder, "_rels", f"{name}.rels")))
            if (target := link.get("Target"))
        }

    main = dict(links("").values())["officeDocument"]
    linked, book = links(main), elements(part(main))
    parts = dict(linked.values())
    properties = dict(reversed(book))  # The first tag wins, since Excel's extensions add a second workbookPr.
    strings = _Strings()
    if parts.get("sharedStrings", "").lower() in names:
        strings.read(part(parts["sharedStrings"]), meter.step("Reading the texts", 0, 0.1))
    styles: dict[str, _Style] = {}
    with contextlib.suppress(KeyError, ValueError, ExpatError):  # The values are worth having without their styles.
        styles = _styles(part(parts["styles"]), properties.get("workbookPr", {}).get("date1904") in ("1", "true"))
    never_calculated = properties.get("calcPr", {}).get("fullCalcOnLoad") in ("1", "true")

    sheets = []
    entries = [entry for tag, entry in book if tag == "sheet" and linked[entry["id"]][0] == "worksheet"]
    for number, entry in enumerate(entries):
        sheet = Sheet(_unescaped(entry["name"]), hidden=entry.get("state", "visible") != "visible")
        shares = (0.1 + 0.9 * done / len(entries) for done in (number, number + 1))
        reader = _Cells(sheet, strings, styles, never_calculated)
        reader.read(part(linked[entry["id"]][1]), meter.step(f"Reading {sheet.name}", *shares))
        sheets.append(sheet)
    return sheets


def _styles(content: bytes, from_1904: bool) -> dict[str, _Style]:
    formats, section = dict(_BUILT_IN_FORMATS), ""
    styles: list[_Style] = []
    fonts, struck_fonts = 0, set()
    for tag, attributes in elements(content):
        if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"):
            section = tag
        elif (section, tag) == ("fonts", "font"):
            fonts += 1
        elif section == "fonts" and _strikes(tag, attributes):
            struck_fonts.add(str(fonts - 1))
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            read = reader_for(formats.get(attributes.get("numFmtId", ""), ""), from_1904)
            styles.append(_Style(read, is_struck=attributes.get("fontId") in struck_fonts))
        elif (section, tag) == ("cellXfs", "alignment") and styles and attributes.get("indent", "").isdecimal():
            styles[-1] = styles[-1]._replace(indent=int(attributes["indent"]))
    return {str(number): style for number, style in enumerate(styles) if any(style)}


def _strikes(tag: str, attributes: dict[str, str]) -> bool:
    return tag == "strike" and attributes.get("val", "1") in ("1", "true")


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")  # This joins escaped pairs.


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:4]))) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


class _Strings(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []
        self.struck: set[str] = set()  # The numbers of the texts that are struck through, as cells give them.
        self._runs: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if _strikes(tag, attributes):
            self.struck.add(str(len(self.found)))

    def end(self, tag: str) -> None:
        if tag == "t":
            self._runs.append("".join(self.text))
        elif tag == "rPh":  # This is a reading aid for Japanese, and not part of the text.
            del self._runs[-1:]
        elif tag == "si":
            self.found.append(_unescaped("".join(self._runs)))
            self._runs.clear()


class _Cells(XmlReader):
    def __init__(self, sheet: Sheet, strings: _Strings, styles: dict[str, _Style], never_calculated: bool) -> None:
        super().__init__()
        self._sheet, self._strings, self._styles, self._never_calculated = sheet, strings, styles, never_calculated
        self._row = self._column = -1
        self._attributes: dict[str, str] = {}
        self._value = ""
        self._formula: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if tag == "c":
            self._attributes, self._value, self._formula = attributes, "", None
            reference = attributes.get("r")
            self._column = _column(reference.rstrip("0123456789")) if reference else self._column + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if level := int(attributes.get("outlineLevel", 0)):
                self._sheet.groups[self._row] = level
            if attributes.get("hidden") in ("1", "true"):
                self._sheet.hidden_rows.add(self._row)
        elif tag == "is":  # Some writers store the text as a value too.
            self._value = ""
        elif tag == "strike" and _strikes(tag, attributes):
            self._sheet.struck.add((self._row, self._column))
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            first, last = attributes["ref"].split(":")
            self._sheet.merged.append((*_position(first), *_position(last)))

    def end(self, tag: str) -> None:
        if tag == "v":
            self._value = self._value or "".join(self.text)
        elif tag == "t":
            self._value += "".join(self.text)
        elif tag == "f":
            self._formula = "".join(self.text)
        elif tag == "c" and (self._value or self._formula is not None):
            style = self._styles.get(self._attributes.get("s", "0"))
            if (cell := self._cell(style)) != "":
                self._sheet.put(self._row, self._column, cell)
                if style and style.indent:
                    self._sheet.indents[self._row, self._column] = style.indent
                if style and style.is_struck:
                    self._sheet.struck.add((self._row, self._column))

    def _cell(self, style: _Style | None) -> Cell:
        kind, value = self._attributes.get("t", "n"), self._value
        # A program that writes formulas without calculating them stores nothing for their result, or else a zero.
        if self._formula is not None and kind != "str" and (not value or (value == "0" and self._never_calculated)):
            return uncalculated(self._formula)
        if kind == "n":
            number = stored_number(value)
            return style.read(number) if style and style.read and type(number) in (int, float) else number
        if kind == "s":
            if value in self._strings.struck:
                self._sheet.struck.add((self._row, self._column))
            return self._strings.found[int(value)]
        if kind == "b":
            return value in ("1", "true")
        if kind == "d" and value[4:5] == "-":
            return datetime.datetime.fromisoformat(value)
        return error_cell(value) if kind == "e" else _unescaped(value)
