"""One try at an import, with all that the window and the command line show of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

from lorasp.case.fields import Tables
from lorasp.case.history import History
from lorasp.case.plan import Plan
from lorasp.case.problems import InputError, Problem
from lorasp.case.tables import Case
from lorasp.files.disk import FilePath
from lorasp.files.grids.any_format import read_sheets
from lorasp.files.grids.progress import CancelledError, Meter
from lorasp.files.grids.sheet import Sheet, text_of
from lorasp.files.paths import reachable
from lorasp.files.workbook.reader import are_ours, document_in
from lorasp.importing import field_data, field_layout, memory
from lorasp.importing.account import FOR_HISTORY
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.histories import removals
from lorasp.importing.importer import Imported, convert
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.other_sheets import Stack
from lorasp.importing.layout.sheets import MOST_ROWS, lay_out, main_table, sheets_with_cells
from lorasp.importing.layout.table import SourceTable, header_score
from lorasp.importing.layout.turned_history import Turned
from lorasp.results.result import Progress, Result
from lorasp.runtime.garbage_collector import without_collecting
from lorasp.runtime.running import Stop, ignore, never
from lorasp.studies.dossier import Dossier
from lorasp.studies.history.kept_history import KeptHistory
from lorasp.studies.today import with_todays_stock

SHOWN_ROWS = 1000
SHOWN_COLUMNS = 200
MOST_VALUES = 1000  # Of a column whose values can be ticked.
PARTS, FIELD_DATA, HISTORY = "parts", "field data", "history"
_Tables: TypeAlias = list[tuple[SourceTable, list[Column]]]  # As far as the import got; the last is shown.

# Each correction in the window is a new try, which should not read the file again.
_last_read: dict[tuple[object, ...], list[Sheet]] = {}


@dataclass
class Preview:
    """What one try gave. It is filled in as far as the import got, so that the user can correct what stopped it."""

    choices: Choices  # With what was remembered.
    is_recalled: bool = False
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    is_text: bool = False
    header_rows: range = range(0)
    sheet_headers: list[str] = field(default_factory=list)  # What a mapping is remembered by.
    headers: list[str] = field(default_factory=list)  # With the columns joined from other sheets.
    roles: dict[str, str] = field(default_factory=dict)  # By header.
    rows: dict[int, list[str]] = field(default_factory=dict)  # Those that are shown, by the sheet's row from 1.
    values: dict[str, dict[str, int]] = field(default_factory=dict)  # By header, for a filter: how often each stands.
    origins: list[tuple[int, str, int]] = field(default_factory=list)  # Of stacked sheets: a row, and where it is from.
    imported: Imported | None = None
    whole: Tables | None = None  # In place of `imported`, for our own workbook.
    today: Result | Plan | None = None  # With the stock of a stock list, as `Dossier.with_today` takes it.
    errors: tuple[Problem, ...] = ()

    def origin(self, row: int) -> tuple[str, int]:
        """Return the sheet that a row is on, if there are several, and its number there."""
        start, name, first = max((entry for entry in self.origins if entry[0] <= row), default=(1, "", 1))
        return name, row - start + first

    @property
    def obstacles(self) -> tuple[Problem, ...]:
        """The errors and the open questions, without those whose answer is presumed."""
        questions = self.imported.questions if self.imported else ()
        return self.errors + tuple(question.problem for question in questions if not question.presumed)

    @property
    def has_history(self) -> bool:
        """Whether a list of parts has columns that are left to be read as their history."""
        return bool(self.imported and FOR_HISTORY in self.imported.account.columns)

    @property
    def is_settled(self) -> bool:
        """Whether no question at all is open."""
        return self.document is not None and not (self.imported and self.imported.questions)

    @property
    def document(self) -> Tables | None:
        """What the import gives, once nothing stands in its way."""
        return None if self.obstacles else self.imported.case if self.imported else self.whole

    def merged_into(self, dossier: Dossier) -> Dossier:
        dossier = replace(dossier, content=self.document)
        return dossier if self.today is None else dossier.with_today(self.today)


def preview_import(
    path: FilePath,
    choices: Choices,
    into: Case | None = None,
    *,
    recall: bool = False,
    dossier: Dossier | None = None,
    as_field_data: bool = False,
    as_history: bool = False,
    earlier: KeptHistory | None = None,
    shown: Collection[int] | None = None,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Preview | None:
    """Try an import, or return None if it was stopped.

    With `recall`, remembered choices fill in for those that are not given. With the `dossier` of the case, a stock list
    also gives today's plan. With `shown`, the preview has the text of the first rows and of these, and each column's
    values. `as_field_data` takes totals or a history and fits the case to it, in place of an `earlier` fit.
    `as_history` only reads a history.
    """
    preview, meter, tables = Preview(choices), Meter(stop, on_progress), _Tables()
    try:
        with without_collecting():
            try:
                reading = HISTORY if as_history else FIELD_DATA if as_field_data else PARTS
                _fill(preview, Path(path), into, recall, reading, tables, meter)
            finally:
                if tables:
                    _show(preview, *tables[-1], shown)
        if not as_history and preview.imported and preview.imported.history and not preview.obstacles:
            on_progress(Progress(message="Fitting the case to the history"))
            preview.imported = _fitted(preview.imported, preview.imported.history, earlier)
        if dossier and preview.imported and preview.imported.stock is not None and not preview.obstacles:
            on_progress(Progress(message="Placing today's stock"))
            preview.today = with_todays_stock(replace(dossier, content=preview.imported.case), preview.imported.stock)
    except InputError as error:
        preview.errors = error.problems
    except CancelledError:
        return None
    return preview


def read_history(path: FilePath, case: Case, choices: Choices | None = None) -> History:
    """Read a history of removals for the case. An open question raises InputError."""
    preview = preview_import(path, choices or Choices(), case, as_history=True) or Preview(Choices())
    release_file()
    if preview.obstacles or not (preview.imported and preview.imported.history):
        raise InputError(preview.obstacles)
    return preview.imported.history


def release_file(*, stop: Stop = never, on_progress: Callable[[Progress], None] = ignore) -> None:
    """Forget the file that was read last. The arguments let this run as a job in the engine's process."""
    _last_read.clear()


def _fill(
    preview: Preview, path: Path, into: Case | None, recall: bool, reading: str, tables: _Tables, meter: Meter
) -> None:
    choices, findings = preview.choices, Findings(preview.choices.answers)
    preview.is_text = path.suffix.lower() in (".csv", ".tsv", ".txt")
    sheets = _sheets(path, choices.encoding, meter.step("Reading the file", 0, 0.5))
    if into is None and choices == Choices() and not any(sheet.separator for sheet in sheets) and are_ours(sheets):
        preview.whole = document_in(sheets, str(path))
        return
    sheets = sheets_with_cells(sheets, str(path))
    preview.sheets = [sheet.name for sheet in sheets]
    meter.step("Finding the columns", 0.5, 0.6).report(0)
    case = None if reading == PARTS else into
    as_history = reading == HISTORY or None
    if case:
        table = field_layout.main_table(sheets, choices, case, findings, as_history)
    else:
        table = main_table(sheets, choices, findings)
    if isinstance(table.sheet, Turned):
        sheets = [table.sheet if sheet.name == table.sheet.name else sheet for sheet in sheets]
    preview.sheet, preview.header_rows = table.sheet.name, table.header_rows
    preview.sheet_headers = [column.header for column in table.columns]
    tables.append((table, table.columns))
    if recall and (recalled := memory.recalled(preview.sheet_headers, choices)):
        preview.choices, preview.is_recalled = recalled, True
    if case:
        layout = field_layout.lay_out(sheets, table, choices, case, findings, as_history)
    else:
        layout = lay_out(sheets, table, preview.choices, into, findings)
    tables.append((layout.table, layout.columns))
    preview.roles = layout.roles.by_header()
    meter = meter.step("Importing", 0.6, 1)
    if case and layout.is_history:
        preview.imported = removals.convert(layout, case, path.name)
    else:
        preview.imported = field_data.convert(layout, case) if case else convert(layout, into, meter)
    preview.roles = preview.imported.roles


def _fitted(imported: Imported, history: History, earlier: KeptHistory | None) -> Imported:
    from lorasp.studies.history.history_fit import fitted

    fit = fitted(imported.case, history, earlier)
    imported.findings.warnings += fit.warnings
    return replace(imported, case=fit.case, changes=fit.table, kept=fit.kept)


def _show(preview: Preview, table: SourceTable, columns: list[Column], shown: Collection[int] | None) -> None:
    preview.headers, sheet = [column.header for column in columns], table.sheet
    if isinstance(sheet, Stack):
        parts = zip(sheet.starts, sheet.origins, strict=True)
        preview.origins = [(start + 1, own.sheet.name, own.header_rows.stop + 1) for start, (own, _) in parts]
    if shown is None:
        return
    columns, at_row = columns[:SHOWN_COLUMNS], {number + 1: row for row, number in enumerate(table.rows)}
    for number in sorted({*list(at_row)[:SHOWN_ROWS], *shown}):
        row = at_row.get(number)
        cells = (sheet.cell(number - 1, c.index) if row is None else c.cells[row] for c in columns)
        preview.rows[number] = [text_of(cell)[:200] for cell in cells]
    counts = {column.header: Counter(column.labels) for column in columns}
    preview.values = {header: dict(values) for header, values in counts.items() if len(values) <= MOST_VALUES}


def _sheets(path: Path, encoding: str | None, meter: Meter) -> list[Sheet]:
    try:
        state = reachable(path).stat()
        key: tuple[object, ...] = (path, state.st_mtime_ns, state.st_ctime_ns, state.st_size, encoding)
    except (OSError, ValueError):  # Reading says what is wrong.
        key = ()
    if key not in _last_read:
        _last_read.clear()
        _last_read[key] = read_sheets(path, meter, encoding=encoding, header_score=header_score, most_rows=MOST_ROWS)
    return _last_read[key]
