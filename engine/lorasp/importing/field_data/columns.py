"""Which columns of a list hold the part, its failures and its running time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.files.grids.sheet import Sheet
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.layout import like_sheets
from lorasp.importing.layout.column_roles import named_columns
from lorasp.importing.layout.columns import Column, Roles, key_of, quoted, unused
from lorasp.importing.layout.joined_sheets import tell_unused
from lorasp.importing.layout.sheets import Layout, check_rows, main_sheet, wanted_headers
from lorasp.importing.layout.spellings import words
from lorasp.importing.layout.table import SourceTable, table_on
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import FIELD_DATA_ROLES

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


def main_table(sheets: Sequence[Sheet], choices: Choices, case: Case, findings: Findings) -> SourceTable:
    matcher = Matcher(case)
    sheet = main_sheet(
        sheets, choices, findings, lambda s: sum(map(bool, _candidates(_table(s, choices), matcher).values()))
    )
    return _table(sheet, choices, choices.header_row)


def lay_out(sheets: Sequence[Sheet], table: SourceTable, choices: Choices, case: Case, findings: Findings) -> Layout:
    """A column is taken unasked only if it is the one whose whole header says so."""
    check_rows(table)
    tables = [table if s is table.sheet else _table(s, choices) for s in sheets if s is table.sheet or not s.hidden]
    like = [
        other for other in tables if {c.words for c in other.columns} == {c.words for c in table.columns} and other.rows
    ]
    for other in (other for other in tables if other not in like):
        tell_unused(other, findings)
    if len(like) > 1 and choices.sheet is None:
        message = f"The sheets {quoted(other.sheet.name for other in like)} have the same headers."
        answers = {"together": "They are one list", "one": f"Import only '{table.sheet.name}'"}
        if findings.choose("sheets", table.sheet.name, message, answers) == "together":
            table, by_sheet = like_sheets.stacked(like, "together")
            table = replace(table, columns=[*table.columns, by_sheet])
    roles = named_columns(table.columns, choices.columns, strict=True, known=FIELD_DATA_ROLES)
    candidates = _candidates(table, Matcher(case))
    if not candidates["failures"] and not roles.get("failures"):  # In a log, plain hours may be those of the repair.
        candidates["hours"] = [column for column in candidates["hours"] if column.says(_WORDS["hours"][0] | OF_SYSTEMS)]
    for role, columns in candidates.items():
        if role not in roles and len(found := unused(columns, roles)) == 1:
            roles[role] = found
    _ask_for_columns(table, roles, findings)
    return Layout(table, table.columns, {role: chosen for role, chosen in roles.items() if chosen}, choices)


def _table(sheet: Sheet, choices: Choices, header_row: int | None = None) -> SourceTable:
    texts = (cell for row in sheet.rows[:50] for cell in row if type(cell) is str and len(cell) < 120)
    return table_on(
        sheet, header_row, {text.strip().casefold() for text in texts if _role_of(text)} | wanted_headers(choices)
    )


def _role_of(header: str) -> str | None:
    """Only if every word is understood: "Failure code" and "Downtime hours" are neither."""
    said = [word for word in units.words_of(header) if not (len(word) == 4 and word[:2] in ("19", "20"))]
    unit, others = unit_in(said)
    for role, (telling, harmless) in _WORDS.items():
        rest = set(others if role == "hours" else said)
        if (rest & telling or (role == "hours" and unit)) and rest <= telling | harmless | _FILLERS:
            return role
    return None


def unit_in(said: Sequence[str]) -> tuple[str | None, list[str]]:
    """And the words that are no unit. The last is the most exact, as in "Running hours (kh)"."""

    def unit(text: str) -> str | None:
        return "miles" if text in ("mile", "miles", "mi") else units.usage_unit(text) or units.time_unit(text)

    spans = ((max(end - size, 0), end) for end in range(len(said), 0, -1) for size in (3, 2, 1))
    start, end = next((span for span in spans if unit(" ".join(said[slice(*span)]))), (0, 0))
    return unit(" ".join(said[start:end])), [word for word in (*said[:start], *said[end:]) if not unit(word)]


def _candidates(table: SourceTable, matcher: Matcher) -> dict[str, list[Column]]:
    # A bare "Month" or "Year" is the period, and not a running time.
    told = {
        c: _role_of(c.title)
        for c in table.columns
        if not c.is_dated and c.words not in (("year",), ("month",), ("week",), ("day",))
    }
    found = {role: [c for c in told if told[c] == role and (c.is_numeric or c.is_flag)] for role in _WORDS}
    taken = {column for columns in found.values() for column in columns}
    known = {c: sum(bool(matches(label, matcher)) for label in c.sample) for c in told if c not in taken}
    return {"part": [max(known, key=known.__getitem__)] if any(known.values()) else [], **found}


def matches(label: str, matcher: Matcher, first: int = 1) -> list[int]:
    """As a part number, or with `first` 0 as an id; then as the other, or as a name."""
    text = key_of(label)
    return matcher.part(("", text, text) if first else (text, "", ""))[0] or matcher.part(("", "", text))[0]


def _ask_for_columns(table: SourceTable, roles: Roles, findings: Findings) -> None:
    source = table.sheet.name
    if not roles.get("part"):
        remedy = "List part numbers or ids, or name their column (--column part=HEADER)."
        raise refusal("No row can be used: no column names a part of the case.", remedy, source=source)
    role = "failures" if roles.get("hours") else "hours"
    numeric = (column for column in unused(table.columns, roles) if column.is_numeric and not column.is_dated)
    found = [column.header for column in sorted(numeric, key=lambda column: _role_of(column.title) != role)]
    answers: list[tuple[str, tuple[str, ...]]] = [(f"Use '{header:.40}'", (header,)) for header in found]
    if role == "hours":
        message = "No column is known to hold the time that all units of a part ran together."
        message += f" These hold numbers: {quoted(found, 3)}." if found else ""
        findings.ask(source, message, "Add one, or name it (--column hours=HEADER).", "columns:hours", answers)
    elif role not in roles:
        message = "No single column is known to count the failures. Is each row one failure?"
        option = "Say so with --column failures=, or name the column with --column failures=HEADER."
        findings.ask(source, message, option, "columns:failures", [("Each row is one failure", ()), *answers])
