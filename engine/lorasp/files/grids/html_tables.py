"""Reading the HTML tables that web applications offer as an ".xls"."""

from __future__ import annotations

import email
import re
from html.parser import HTMLParser

from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet
from lorasp.files.grids.text_encodings import decode

_CHUNK = 1 << 18
_WIDEST_SPAN = 1000


def pages_in_archive(content: bytes, source: str) -> str:
    """The HTML of a web archive (MIME), which has a page for each sheet."""
    pages = (part for part in email.message_from_bytes(content).walk() if part.get_content_type() == "text/html")
    payloads = ((part.get_payload(decode=True), part.get_content_charset()) for part in pages)
    return "".join(decode(page, charset, source)[0] for page, charset in payloads if isinstance(page, bytes))


def read_html(text: str, meter: Meter) -> list[Sheet]:
    parser = _Tables()
    for first in meter.over(range(0, len(text), _CHUNK), 1):
        parser.feed(text[first : first + _CHUNK])
    parser.close()
    parser.handle_endtag("td")
    return parser.sheets


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._row = self._column = 0
        self._taken_until: dict[int, int] = {}  # By column, the last row that a cell from above spans.
        self._text: list[str] | None = None
        self._span = 1
        self._is_row_struck = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.handle_endtag("td")  # End tags are optional.
        style = dict(attrs).get("style") or ""
        if tag == "table":
            self.sheets.append(Sheet(f"Table {len(self.sheets) + 1}"))
            self._row, self._column, self._taken_until = -1, 0, {}
        elif tag == "tr":
            self._row, self._column = self._row + 1, 0
            self._is_row_struck = "line-through" in style
            if self.sheets and re.search(r"display: *none", style):
                self.sheets[-1].hidden_rows.add(self._row)
        elif tag in ("td", "th") and self.sheets:
            self._open_cell({name: value or "" for name, value in attrs})
        elif tag == "br":
            self.handle_data(" ")
        if self._text is not None and (self._is_row_struck or "line-through" in style or tag in ("s", "strike", "del")):
            self.sheets[-1].struck.add((self._row, self._column))

    def _open_cell(self, given: dict[str, str]) -> None:
        sheet, row = self.sheets[-1], max(self._row, 0)
        while self._taken_until.get(self._column, -1) >= row:
            self._column += 1
        down, across = (
            min(max(int(span), 1), _WIDEST_SPAN) if (span := given.get(name, "")).isdecimal() else 1
            for name in ("rowspan", "colspan")
        )
        if down * across > 1:
            sheet.merged.append((row, self._column, row + down - 1, self._column + across - 1))
            self._taken_until |= dict.fromkeys(range(self._column, self._column + across), row + down - 1)
        if indent := re.search(r"(?:padding-left|text-indent|indent-count): *(\d+(?:\.\d+)?)", given.get("style", "")):
            sheet.indents[row, self._column] = round(10 * float(indent[1]))
        self._row, self._text, self._span = row, [], across

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self._text is not None:
            # No-break spaces stay, because they are how HTML indents.
            if text := re.sub("[ \t\r\n]+", " ", "".join(self._text)).strip(" "):
                self.sheets[-1].put(self._row, self._column, text)
            self._text, self._column = None, self._column + self._span
