"""Finds the sheet and the columns of field data, and tells a list of totals from a history."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lorasp.case.phrases import quoted
from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.files.grids.sheet import Sheet
from lorasp.importing.choices import Choices, Findings, column_answers
from lorasp.importing.histories.columns import has_times, history_roles, no_part_column
from lorasp.importing.layout.column_roles import named_columns
from lorasp.importing.layout.columns import Column, Roles, unused
from lorasp.importing.layout.other_sheets import ONE, stacked, tell_unused
from lorasp.importing.layout.sheets import check_rows, main_sheet, wanted_headers
from lorasp.importing.layout.spellings import words
from lorasp.importing.layout.table import Layout, SourceTable, table_on
from lorasp.importing.layout.turned_history import turned_if_needed
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import FIELD_DATA_ROLES, PERIOD
from lorasp.importing.trees.system_types import TOGETHER

SUMMED = words("cumulative cumulated cum accumulated kumuliert cumulatief cumul")
OF_SYSTEMS = words("fleet flight fh flying system aircraft vehicle train machine per each average avg")
OF_UNITS = words("unit units component part item")
_FILLERS = SUMMED | words("total number no nr of in the actual observed recorded to date year aantal anzahl nombre de")
DISTANCES = words("mileage distance laufleistung")
# By role: words of which a header needs one, and those that it may have besides.
_WORDS = {
    "failures": (
        words("failures failure failed faults defects ausfalle fehler storingen defecten pannes defaillances"),
        words("count qty quantity n # confirmed verified field units"),
    ),
    "hours": (
        DISTANCES | words("usage running run runtime operating exposure uptime laufzeit betriebszeit"),
        OF_SYSTEMS | OF_UNITS | words("time service operation operational op"),
    ),
    "units": (words("qpa population installed fitted units"), words("qty quantity base service count fleet")),
}


def main_table(
    sheets: Sequence[Sheet], choices: Choices, case: Case, findings: Findings, as_history: bool | None
) -> SourceTable:
    """Return the table to read. A sheet of totals goes before a history, unless a history is asked for."""
    wants_history = as_history or _asks_for_history(choices)

    def promise(sheet: Sheet) -> tuple[bool, bool, int, int]:
        table = turned_if_needed(_table(sheet, choices), case, Findings(choices.answers))
        found = [role for role, columns in _candidates(table, case).items() if columns]
        has_totals = not wants_history and ({"failures", "hours"} <= {*found, *choices.columns} or as_history is False)
        is_timed = not has_totals and "part" in found and has_times(table)
        return has_totals and "part" in found, is_timed, len(found), len(table.rows) * is_timed

    table = _table(main_sheet(sheets, choices, findings, promise), choices, choices.header_row)
    return turned_if_needed(table, case, findings)


def lay_out(
    sheets: Sequence[Sheet],
    table: SourceTable,
    choices: Choices,
    case: Case,
    findings: Findings,
    as_history: bool | None,
) -> Layout:
    """Give the columns of field data or of a history their roles.

    With `as_history` left open, a table with times is a history unless it has both failures and running time. A column
    is taken without asking only if it is the one column whose whole header names the role.
    """
    check_rows(table)
    table = _with_like_sheets(table, sheets, choices, findings)
    roles = named_columns(table.columns, choices.columns, strict=True, known=FIELD_DATA_ROLES)
    candidates = _candidates(table, case)
    if as_history or (as_history is None and (_asks_for_history(choices) or _is_history(table, roles, candidates))):
        return Layout(
            table, table.columns, history_roles(table, roles, case, findings), choices, findings, is_history=True
        )
    if not candidates["failures"] and not roles.get("failures"):  # In a log, plain hours may be those of the repair.
        candidates["hours"] = [c for c in candidates["hours"] if c.says(_WORDS["hours"][0] | OF_SYSTEMS)]
    for role, columns in candidates.items():
        if role not in roles and len(found := unused(columns, roles)) == 1:
            roles[role] = found
    _ask_for_columns(table, roles, findings)
    return Layout(table, table.columns, roles.assigned(), choices, findings)


def _with_like_sheets(table: SourceTable, sheets: Sequence[Sheet], choices: Choices, findings: Findings) -> SourceTable:
    """Stack the sheets that have the table's headers, if the user says that they are one list."""
    tables = [table if s is table.sheet else _table(s, choices) for s in sheets if s is table.sheet or not s.hidden]
    like = [t for t in tables if t.rows and _headers(t) == _headers(table)]
    for other in (other for other in tables if other not in like):
        tell_unused(other, findings)
    if len(like) > 1 and choices.sheet is None:
        message = f"The sheets {quoted(other.sheet.name for other in like)} have the same headers."
        answers = {TOGETHER: "They are one list", ONE: f"Import only '{table.sheet.name}'"}
        if findings.choose("sheets", table.sheet.name, message, answers) == TOGETHER:
            table, by_sheet = stacked(like, TOGETHER)
            return replace(table, columns=[*table.columns, by_sheet])
    return table


def _is_history(table: SourceTable, named: Roles, candidates: Mapping[str, list[Column]]) -> bool:
    has_totals = named.get("hours") or all(named.get(role, candidates[role]) for role in ("failures", "hours"))
    return has_times(table) and not has_totals and not (candidates["hours"] and "failures" in named)


def _asks_for_history(choices: Choices) -> bool:
    return any((choices.since, choices.until, *map(choices.columns.get, ("date", "removed", PERIOD))))


def _headers(table: SourceTable) -> set[tuple[str, ...] | None]:
    """Return the headers by which sheets are compared. Periods do not count, since each year's sheet has its own."""
    return {None if column.role == PERIOD else column.words for column in table.columns}


def _table(sheet: Sheet, choices: Choices, header_row: int | None = None) -> SourceTable:
    texts = (cell for row in sheet.rows[:50] for cell in row if type(cell) is str and len(cell) < 120)
    known = {text.strip().casefold() for text in texts if _role_of(text)}
    return table_on(sheet, header_row, known | wanted_headers(choices))


def _role_of(header: str) -> str | None:
    """Return the header's role only if every word is understood, so "Failure code" and "Downtime hours" have none."""
    said = [word for word in units.words_of(header) if not (len(word) == 4 and word[:2] in ("19", "20"))]
    unit, others = usage_unit_in(said)
    for role, (telling, harmless) in _WORDS.items():
        rest = set(others if role == "hours" else said)
        if (rest & telling or (role == "hours" and unit)) and rest <= telling | harmless | _FILLERS:
            return role
    return None


def usage_unit_in(said: Sequence[str]) -> tuple[str | None, list[str]]:
    """Return the unit of usage among these words, and the other words.

    The last unit counts, since it is the most exact, as in "Running hours (kh)".
    """

    def unit(text: str) -> str | None:
        return "miles" if text in ("mile", "miles", "mi") else units.usage_unit(text) or units.time_unit(text)

    spans = ((max(end - size, 0), end) for end in range(len(said), 0, -1) for size in (3, 2, 1))
    start, end = next((span for span in spans if unit(" ".join(said[slice(*span)]))), (0, 0))
    return unit(" ".join(said[start:end])), [word for word in (*said[:start], *said[end:]) if not unit(word)]


def _candidates(table: SourceTable, case: Case) -> dict[str, list[Column]]:
    """Return, for each role of field data, the columns that may have it."""
    told, matcher = _roles_by_header(table.columns), Matcher(case)
    found = {role: [c for c in told if told[c] == role and (c.is_numeric or c.is_flag)] for role in _WORDS}
    known = {c: sum(bool(matcher.named(label)) for label in c.sample) for c in unused(told, Roles(found))}
    return {"part": [max(known, key=known.__getitem__)] if any(known.values()) else [], **found}


def _roles_by_header(columns: Sequence[Column]) -> dict[Column, str | None]:
    """Return what the header suggests, for each column that holds no dates or periods."""
    periods = ("year",), ("month",), ("week",), ("day",)  # A bare "Month" is the period, and not a running time.
    headers = {column.words for column in columns}
    # Beside "Drive count" and "Drive failures", a drive is the unit, and "Drive days" are those of all units.
    nouns = {said[0] for said in headers if said[1:] == ("count",) and (said[0], "failures") in headers}
    undated = (c for c in columns if c.role != PERIOD and not c.is_dated and c.words not in periods)
    return {c: _role_of(" ".join(c.words[1:]) if nouns.intersection(c.words[:1]) else c.title) for c in undated}


def _ask_for_columns(table: SourceTable, roles: Roles, findings: Findings) -> None:
    source = table.sheet.name
    if not roles.get("part"):
        raise no_part_column(source)
    role = "failures" if roles.get("hours") else "hours"
    numeric = (column for column in unused(table.columns, roles) if column.is_numeric and not column.is_dated)
    found = [column.header for column in sorted(numeric, key=lambda c: (_role_of(c.title) != role, c.is_numbering))]
    answers = column_answers(found)
    if role == "hours":
        message = "No column is known to hold the time that all units of a part ran together."
        message += f" These hold numbers: {quoted(found)}." if found else ""
        findings.ask(source, message, "Add one, or name it (--column hours=HEADER).", "columns:hours", answers)
    elif role not in roles:
        message = "No single column is known to count the failures. Is each row one failure?"
        option = "Say so with --column failures=, or name the column with --column failures=HEADER."
        findings.ask(source, message, option, "columns:failures", [("Each row is one failure", ()), *answers])
