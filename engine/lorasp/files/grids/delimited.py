"""Reading .csv and .tsv, whatever the separator."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from lorasp.case.problems import refusal
from lorasp.files.csv_export import unguarded
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Cell, Sheet, too_large

HeaderScore: TypeAlias = Callable[[Sequence[Cell]], int]  # It counts the known headers in a row.
SEPARATORS = "\t;,|"


def check_length(content: bytes, most_rows: int, source: str) -> None:
    """Refuses a text with too many rows that hold something. It counts only as far as the limit."""
    if max(content.count(b"\n"), content.count(b"\r")) <= most_rows:
        return
    rows = quotes = 0
    for line in re.finditer(rb"[^\r\n]+", content):
        quotes += line[0].count(b'"')
        rows += quotes % 2 == 0 and bool(line[0].strip(b"\0 \t;,|"))
        if rows > most_rows:
            message = f"The file has more than {most_rows:,} rows, which is the limit."
            raise refusal(message, "Save only the rows that are needed, such as those of one system.", source=source)


def read_delimited(text: str, name: str, header_score: HeaderScore, meter: Meter) -> Sheet:
    text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text.replace("\0", "").removesuffix("\x1a"))
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:200_000], candidate, header_score))
    sheet = Sheet(name, separator=separator)
    try:
        for row in _rows(text, separator):
            line = "\0" + "\0".join(row)  # Searching the whole row at once only saves time.
            sheet.rows.append([_cell(cell) for cell in row] if "\0=" in line or "\0'" in line or "" in row else row)
            sheet.size += len(row)
            if len(sheet.rows) > MOST_ROWS or len(row) > MOST_COLUMNS or sheet.size > MOST_CELLS:
                raise too_large(name)
            if len(sheet.rows) % 5000 == 0:
                meter.report(min(1, sheet.size * 8 / len(text)))
            most = max(1, len(sheet.rows[0]) - 2, len(row))
            if "\n" in line and any("\n" in cell and cell.count(separator) > most for cell in row):
                sheet.rows.pop()
                raise csv.Error
    except csv.Error as error:
        message = "A quotation mark opens a cell and is not closed, so the rows below would end up inside it."
        raise refusal(message, "Close it or take it out.", source=sheet.place(len(sheet.rows))) from error
    return sheet


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    # Leading spaces can be the tree, so they are only skipped where they stand before a quotation mark.
    if f'{separator} "' in text:
        quoted, gap = r'"(?:[^"]|"")*+"', re.escape(separator)
        text = re.sub(f"(?:^|(?<=[{gap}\r\n])) *({quoted})", r"\1", text)
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator)


def _fit(text: str, separator: str, header_score: HeaderScore) -> tuple[int, int, int]:
    """Scores a separator. The one that uncovers most headers wins, and else the one that gives most rows one width."""
    try:
        rows = list(itertools.islice(_rows(text, separator), 100))
    except csv.Error:
        return 0, 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1).most_common(1)
    width, agreeing = widths[0] if widths else (0, 0)
    return max((header_score(row) for row in rows if len(row) >= min(width, 2)), default=0), agreeing, width


def _cell(text: str) -> Cell:
    if text[:1] not in "='":
        return text
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:  # Exports protect zeros so.
        return text[2:-1] or None
    return unguarded(text) or None
