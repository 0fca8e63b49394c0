"""Streaming through the XML inside a spreadsheet file."""

from __future__ import annotations

import math
from xml.parsers import expat

from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Cell, error_cell

_CHUNK = 1 << 18


class XmlReader:
    """Reads XML, and calls `start` and `end` for each tag.

    Tags come without their prefix, so that strict and transitional OOXML read alike. `text` collects the character
    data, and a subclass clears it where a value starts.
    """

    def __init__(self) -> None:
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def read(self, content: bytes, meter: Meter) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        start, end = self.start, self.end
        parser.StartElementHandler = lambda tag, attributes: start(tag[tag.find(":") + 1 :], attributes)
        parser.EndElementHandler = lambda tag: end(tag[tag.find(":") + 1 :])
        parser.CharacterDataHandler = self.text.append
        parser.EntityDeclHandler = _refuse_entities
        for first in range(0, len(content), _CHUNK):
            meter.report(first / len(content))
            parser.Parse(content[first : first + _CHUNK], False)
        parser.Parse(b"", True)


class _Lister(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[str, dict[str, str]]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.found.append((tag, without_prefixes(attributes)))


def elements(content: bytes) -> list[tuple[str, dict[str, str]]]:
    """The tags and attributes of a small document, in order."""
    lister = _Lister()
    lister.read(content, Meter())
    return lister.found


def without_prefixes(attributes: dict[str, str]) -> dict[str, str]:
    return {name[name.find(":") + 1 :]: value for name, value in attributes.items()}


def stored_number(text: str) -> Cell:
    if len(text) < 17 and text.removeprefix("-").isdecimal():
        return int(text)
    try:
        value = float(text)
    except ValueError:
        return text
    return value if math.isfinite(value) else error_cell("#NUM!")


def _refuse_entities(*_declaration: object) -> None:
    raise ValueError("it declares XML entities, which no spreadsheet does")
