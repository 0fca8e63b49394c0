"""Tables as CSV files and clipboard contents, in which a spreadsheet takes no text for a formula."""

from __future__ import annotations

import csv
import html
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from lorasp.files.disk import FilePath, write_bytes

_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def guarded(text: str) -> str:
    """Puts an apostrophe before a text that a spreadsheet would run as a formula.

    Neither CSV nor the clipboard's text has another way to mark a cell as text.
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Takes off the apostrophe that `guarded` put before a text that is now pasted or imported."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(path: FilePath, rows: Iterable[Sequence[Any]], decimal: str = ".") -> None:
    """Writes the rows, the header among them, so that Excel opens them. Semicolons go with a decimal comma."""
    text = _delimited(rows, ";" if decimal == "," else ",", decimal, "\r\n")
    write_bytes(path, text.encode("utf-8-sig", "replace"))


def clipboard_text(rows: Iterable[Sequence[Any]], decimal: str = ".") -> str:
    return _delimited(rows, "\t", decimal, "\n")


def clipboard_html(rows: Iterable[Sequence[Any]], decimal: str = ".") -> str:
    """The rows as an HTML table, to be offered beside `clipboard_text`.

    Excel and LibreOffice prefer this form, and it keeps "007" and "=A" as text.
    """

    def cell(value: Any) -> str:
        if not isinstance(value, str):
            return f"<td>{html.escape(_written(value, decimal))}</td>"
        lines = html.escape(value).replace("\n", '<br style="mso-data-placement:same-cell">')
        return f'<td style=\'mso-number-format:"\\@"\' sdnum="1033;0;@">{lines}</td>'

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f'<html><head><meta charset="utf-8"></head><body><table>{body}</table></body></html>'


def _delimited(rows: Iterable[Sequence[Any]], separator: str, decimal: str, line_end: str) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator=line_end)
    writer.writerows([_written(value, decimal) for value in row] for row in rows)
    return buffer.getvalue()


def _written(value: Any, decimal: str) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Real):
        return repr(float(value)).removesuffix(".0").replace(".", decimal) if math.isfinite(value) else ""
    return "" if value is None else guarded(str(value))
