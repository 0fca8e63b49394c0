"""Reading a list of parts with their failures and running hours, and previewing what it does to the case."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lorasp.case.problems import Problem
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files import units
from lorasp.files.disk import FilePath
from lorasp.files.grids.opening import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet
from lorasp.files.grids.values import amount_of, is_total
from lorasp.files.numbers import AmbiguousNumberError, NumberError, decimal_mark_of
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.sheets import sheets_with_cells
from lorasp.importing.layout.spellings import words
from lorasp.importing.layout.table import SourceTable, table_on
from lorasp.results.data_tables import DataTable
from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore, never

PART, FAILURES, HOURS = ROLES = ("part", "failures", "hours")
MOST_FAILURES, MOST_HOURS = 1e9, 1e15
_FAILURES = words("failures failure failed faults defects ausfalle fehler storingen defecten pannes defaillances")
_RUNNING = words("usage running operating exposure mileage laufzeit laufleistung betriebszeit")
_SCALED = words("k thousand thousands million millions mio 000 1000")
_OTHER = words("mtbf mtbur mttr mean between rate per pro par expected predicted repair lead date nff no found cost")


@dataclass(frozen=True, slots=True)
class FieldChoices:
    """What is left out is guessed."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # A header for each of ROLES.
    decimal: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class FieldPreview:
    sheets: tuple[str, ...]
    headers: tuple[str, ...]
    choices: FieldChoices  # With the guesses; a role that none was sure for is missing.
    unclear_number: str = ""  # Such as "'1,000' can mean 1000 or 1."; nothing is read until a decimal mark is chosen.
    left_out: tuple[Problem, ...] = ()
    table: DataTable | None = None
    case: Case | None = None  # With the new MTBFs and factors.


def preview_field_data(
    case: Case,
    path: FilePath,
    choices: FieldChoices,
    *,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> FieldPreview:
    from lorasp.studies.field_data import Observation, updated

    sheets = sheets_with_cells(read_sheets(path, Meter(stop, on_progress, "Reading field data")), str(path))
    tables = [_table(sheet) for sheet in [sheet for sheet in sheets if sheet.name == choices.sheet] or sheets]
    names = _Names(case)
    table = max(tables, key=lambda table: len(_guesses(table, names)))
    by_header = {column.header: column for column in table.columns}
    columns = _guesses(table, names) | {role: by_header[h] for role, h in choices.columns.items() if h in by_header}
    preview = FieldPreview(
        sheets=tuple(sheet.name for sheet in sheets),
        headers=tuple(by_header),
        choices=replace(choices, sheet=table.sheet.name, columns={role: c.header for role, c in columns.items()}),
    )
    if len(set(columns.values())) < len(ROLES):
        return preview
    left_out: list[Problem] = []
    try:
        found = [Observation(*row) for row in _rows(case, table, columns, names, choices.decimal, left_out)]
    except AmbiguousNumberError as error:
        return replace(preview, unclear_number=error.message)
    update = updated(case, found)
    return replace(preview, left_out=tuple(left_out), table=update.table, case=update.case)


class _Names:
    """The failing components that a label means, whatever its letter case."""

    def __init__(self, case: Case) -> None:
        self._by: tuple[defaultdict[str, list[str]], ...] = (defaultdict(list), defaultdict(list))
        for number in failing_rows(case.components, tree_of(case.components)):
            row = case.components[number]
            for by, name in zip(self._by, (row.part_number, row.id), strict=True):
                for spelling in {name.strip(), name.strip().casefold()} if name else ():
                    by[spelling].append(row.id)

    def of(self, labels: Sequence[str]) -> list[tuple[str, ...]]:
        """A label that is both a part number and an id is taken as most of the others are."""
        found = ([by.get(label) or by.get(label.casefold(), []) for label in labels] for by in self._by)
        first, second = sorted(found, key=lambda matches: -sum(map(bool, matches)))
        return [tuple(one or other) for one, other in zip(first, second, strict=True)]


def _role_of(header: str) -> str | None:
    said = units.words_of(header.replace("No. of", "").replace("No of", ""))
    if not _OTHER.isdisjoint(said):
        return None
    is_running = not _RUNNING.isdisjoint(said) or _unit_in(said) is not None
    return FAILURES if not _FAILURES.isdisjoint(said) else HOURS if is_running else None


def _unit_in(said: Sequence[str]) -> str | None:
    """The last is the most exact, as in "Running hours (kh)"; two words may make one, as in "million hours"."""
    spans = (" ".join(said[max(end - size, 0) : end]) for end in range(len(said), 0, -1) for size in (3, 2, 1))
    return next(filter(None, (units.usage_unit(span) or units.time_unit(span) for span in spans)), None)


def _table(sheet: Sheet) -> SourceTable:
    texts = (cell for row in sheet.rows[:50] for cell in row if type(cell) is str and len(cell) < 120)
    return table_on(sheet, None, {text.strip().casefold() for text in texts if _role_of(text)})


def _guesses(table: SourceTable, names: _Names) -> dict[str, Column]:
    known = {column: sum(map(bool, names.of(column.sample))) for column in table.columns if not _role_of(column.title)}
    guesses = {PART: max(known, key=known.__getitem__)} if any(known.values()) else {}
    for role in (FAILURES, HOURS):
        if len(likely := [c for c in table.columns if _role_of(c.title) == role and c.is_numeric]) == 1:
            guesses[role] = likely[0]
    return guesses


def _rows(
    case: Case,
    table: SourceTable,
    columns: Mapping[str, Column],
    names: _Names,
    decimal: str | None,
    left_out: list[Problem],
) -> Iterator[tuple[tuple[str, ...], float, float]]:
    parts, failures, hours = columns[PART].unmerged(), columns[FAILURES], columns[HOURS]
    mark = decimal or decimal_mark_of(cell for c in (failures, hours) for cell in c.cells if type(cell) is str)
    usage = case.settings.filled("usage_unit")
    for row, components in enumerate(names.of(parts.labels)):
        if not components and is_total(table.sheet.rows[table.rows[row]], loosely=True):
            continue
        at = parts
        try:
            if not components:
                message = f"The case has no part '{parts.labels[row]:.60}' that fails."
                raise NumberError(message, "Give a part number or a component's id.")
            count = _failures(at := failures, row, mark)
            yield components, count, _running(at := hours, row, mark, usage)
        except AmbiguousNumberError:
            raise
        except NumberError as error:
            left_out.append(Problem(source=at.place(row), message=error.message, remedy=error.remedy))


def _failures(column: Column, row: int, mark: str | None) -> float:
    amount = amount_of(column.cells[row], mark)
    if (
        amount is None
        or amount.unit not in ("", *units.PIECES)
        or amount.value % 1
        or not 0 <= amount.value <= MOST_FAILURES
    ):
        raise NumberError("This is no number of failures.", "Enter a whole number; 0 if there were none.")
    return float(amount.value)


def _running(column: Column, row: int, mark: str | None, usage: str) -> float:
    amount = amount_of(column.cells[row], mark)
    if amount is None or not 0 < amount.value <= MOST_HOURS:
        raise NumberError("This is no running time.", f"Enter the {usage} of all its units together, above 0.")
    unit = (_unit_in(units.words_of(amount.unit)) or amount.unit) if amount.unit else _unit_in(column.words) or usage
    if unit != usage and not (usage == "hours" and unit in units.HOURS):
        raise NumberError(f"This is in {unit:.20}, but the case's MTBFs are in {usage}.", f"Give it in {usage}.")
    if not amount.unit and unit == usage and column.says(_SCALED):
        raise NumberError("The header scales this column.", f"Give it in plain {usage}.")
    return float(amount.value * units.HOURS.get(unit, 1))
