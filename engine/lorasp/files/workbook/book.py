"""Writing cells with XlsxWriter: text stays text, and numbers keep their last digit."""

from __future__ import annotations

import contextlib
import io
import itertools
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

from lorasp.case.problems import refusal
from lorasp.files.disk import FilePath, write_bytes
from lorasp.files.workbook.cells import LONGEST_TEXT, UNWRITABLE
from lorasp.results.data_tables import Column

NAVY, GREY, GREEN = "#1F3A5F", "#5F6B7A", "#1E6B45"
WIDEST_PAGE, WIDEST_UPRIGHT = 270, 155  # So many characters across A4 give type of about 5.5 and 7 points.
PAGE_ROWS = 30  # So many rows fit on a printed page that lies on its side.
_A4, _A4_POINTS, _SIDE_MARGIN, _TOP_MARGIN = 9, (595, 842), 0.5, 0.8  # The margins are in inches.
_HEADER = {"bold": True, "font_color": "#FFFFFF", "text_wrap": True}
_ROLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "bold": {"bold": True},
    "total": {"bold": True, "top": 1},
    "title": {"bold": True, "font_size": 15, "font_color": NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": NAVY},
    "answer": {"bold": True, "font_size": 12},
    "note": {"italic": True, "font_color": GREY},
    "link": {"underline": 1, "font_color": "#0B5CAD"},
    "good": {"bold": True, "font_color": GREEN},
    "caution": {"bold": True, "font_color": "#9A5B00"},
    "bad": {"bold": True, "font_color": "#B3261E"},
    "header": _HEADER | {"bg_color": NAVY},
    "own header": _HEADER | {"bg_color": GREY},
    "plan header": _HEADER | {"bg_color": GREEN},
}


class Look(NamedTuple):
    """How a cell is formatted."""

    role: str = "plain"  # A key of _ROLES.
    number_format: str = "General"
    align: str | None = None
    indent: int = 0
    wrap: bool = False


class Formula(NamedTuple):
    """A formula with its value, for the programs that show a workbook without calculating it."""

    text: str  # It has no equals sign.
    value: float


class Link(NamedTuple):
    sheet: str


class _Exact(float):
    """A float that formats itself in full. XlsxWriter would write 16 digits, and a float can need 17."""

    __slots__ = ()

    def __format__(self, _: str) -> str:
        return repr(self)


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[Look, Any] = {}

    def add_sheet(self, title: str, widths: Sequence[float]) -> SheetWriter:
        start = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:28].strip("' ") or "Sheet"
        taken = {sheet.get_name().lower() for sheet in self.workbook.worksheets()}
        names = itertools.chain([start], (f"{start} {number}" for number in itertools.count(2)))
        return SheetWriter(self, next(name for name in names if name.lower() not in taken), widths)

    def format_of(self, look: Look) -> Any:
        if look not in self._formats:
            style = {"num_format": look.number_format, "valign": "top", "indent": look.indent, "text_wrap": look.wrap}
            if look.align or look.indent:
                style["align"] = look.align or "left"
            self._formats[look] = self.workbook.add_format(style | _ROLES[look.role])
        return self._formats[look]


class SheetWriter:
    """A sheet that is written row by row. It prints as few pages wide as stay legible, with its name and page number.

    Rows and columns count from 0.
    """

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.book, self.name, self.widths = book, name, widths
        self.row = 0  # This row is written next.
        self.sheet = sheet = book.workbook.add_worksheet(name)
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        pages, is_wide = math.ceil(sum(widths) / WIDEST_PAGE), sum(widths) > WIDEST_UPRIGHT
        sheet.fit_to_pages(pages, 0)
        if pages > 1:
            sheet.repeat_columns(0)
        if is_wide:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(_SIDE_MARGIN, _SIDE_MARGIN, _TOP_MARGIN, _TOP_MARGIN)
        sheet.set_footer("&L&F, &A&RPage &P of &N")
        across, down = _A4_POINTS[::-1] if is_wide else _A4_POINTS
        scale = min(1, pages * (across - 144 * _SIDE_MARGIN) / (0.75 * self.pixels))
        self.page_height = (down - 144 * _TOP_MARGIN) / scale  # It is in points, before the scaling for print.

    @property
    def pixels(self) -> float:
        return sum(7 * width + 5 for width in self.widths)

    def append(
        self, values: Iterable[Any], looks: Iterable[Look], *, height: float | None = None, level: int = 0
    ) -> None:
        """Writes the next row. `level` is the row's depth in an outline."""
        if height or level:
            self.sheet.set_row(self.row, height, None, {"level": level})
        for at, (value, look) in enumerate(zip(values, looks, strict=False)):
            if value is not None or look.role == "total":
                self._write(at, value, look)
        self.row += 1

    def append_across(self, text: str, look: Look, columns: int, height: float) -> None:
        """Writes a text in the next row, merged across so many columns."""
        if columns > 1:
            self.sheet.merge_range(self.row, 0, self.row, columns - 1, "", self.book.format_of(look))
        self.append([text], [look], height=height)

    def add_comments(self, texts: Iterable[str]) -> None:
        """Adds comments to the cells of the row that is written next."""
        for at, text in enumerate(texts):
            if text:
                options = {"author": "LORASP", "width": 320, "height": max(130, 20 + len(text) // 3), "font_size": 9}
                self.sheet.write_comment(self.row, at, re.sub("[\x00-\x08\x0b-\x1f]", " ", _writable(text)), options)

    def print_only(self, rows: int) -> None:
        """Prints only the first rows of a long list that would fill most of the printout. Call this last."""
        if self.row > rows:
            self.sheet.print_area(0, 0, rows - 1, len(self.widths) - 1)
            self.sheet.set_header("&LOnly the first rows of this sheet are printed. Clear its print area for all.")

    def _write(self, at: int, value: Any, look: Look) -> None:
        sheet, row, style = self.sheet, self.row, self.book.format_of(look)
        if value is None or value == "":
            sheet.write_blank(row, at, None, style)
        elif isinstance(value, bool):
            sheet.write_boolean(row, at, value, style)
        elif isinstance(value, float | Real):
            if math.isfinite(value):
                sheet.write_number(row, at, int(value) if isinstance(value, Integral) else _Exact(value), style)
        elif isinstance(value, Formula):
            sheet.write_formula(row, at, value.text, style, float(value.value))
        elif isinstance(value, Link):
            name = value.sheet.replace("'", "''")
            sheet.write_url(row, at, f"internal:'{name}'!A1", style, value.sheet)
        else:
            text = _writable(str(value))
            if text.startswith(("=", "+", "-", "@")):  # Otherwise Excel makes a formula of it on editing.
                style = self.book.format_of(look._replace(number_format="@"))
            sheet.write_string(row, at, text, style)


def _writable(text: str) -> str:
    return UNWRITABLE.sub("\ufffd", text[: LONGEST_TEXT + 1])


@contextlib.contextmanager
def new_book(path: FilePath) -> Iterator[Book]:
    """Gives a workbook to fill, and saves it on leaving. Its rows go to temporary files, and take no memory."""
    from xlsxwriter import Workbook  # It is slow to import, and the window imports this module when it starts.
    from xlsxwriter.exceptions import FileCreateError

    packed = io.BytesIO()
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            workbook = Workbook(packed, {"constant_memory": True, "tmpdir": folder})
            workbook.set_properties({"author": "LORASP"})
            try:
                yield Book(workbook)
                workbook.close()
            finally:
                _close_files(workbook)
    except (OSError, FileCreateError) as error:
        cause = error.args[0] if isinstance(error, FileCreateError) else error
        message = f"It cannot be put together in the folder of temporary files: {cause.strerror or cause}."
        raise refusal(message, "Make room on that disk, and try again.", source=str(path)) from error
    write_bytes(path, packed.getvalue())


def _close_files(workbook: Any) -> None:
    """Closes the temporary files that XlsxWriter leaves open after a failure, since Windows deletes no open file.

    The names are private to XlsxWriter, but if they change, only those files are left behind.
    """
    for sheet, name in itertools.product(workbook.worksheets(), ("fh", "row_data_fh")):
        with contextlib.suppress(OSError, AttributeError):
            getattr(sheet, name).close()


def number_format(column: Column, values: Sequence[Any]) -> str:
    """Excel's number format for a column, with enough decimals for these values."""
    if not column.is_numeric:
        return "General"
    decimals, numbers = column.decimals, [value for value in values if isinstance(value, int | float)]
    if column.kind == "money" and column.places is None and 0 < max(map(abs, numbers), default=0) < 100:
        decimals = 2
    if column.kind == "availability" and (best := max((value for value in numbers if value < 1), default=0)) > 0.9999:
        decimals = min(8, math.ceil(-math.log10(1 - best)) - 1)  # With fewer it would show as 100%.
    fraction = "." + "0" * decimals if decimals else ""
    return f"0{fraction}%" if column.kind in ("share", "availability") else f"#,##0{fraction}"


def width_for(header: str, texts: Sequence[str], lines: int = 2) -> float:
    """A column's width, enough for the texts and for the header on so many lines beside its filter button."""
    longest_word = max(map(len, header.split()), default=0)
    return min(48, max(10, longest_word + 4, len(header) / lines + 6, *(1.05 * len(text) + 1 for text in texts[:500])))
