"""Field data: a list of parts with their failures and running time, and what it does to the MTBFs of a case."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from lorasp.case.phrases import quoted
from lorasp.case.problems import Problem, refusal
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files import units
from lorasp.files.disk import FilePath
from lorasp.files.grids.any_format import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.grids.sheet import Sheet
from lorasp.files.numbers import Amount
from lorasp.importing.account import NO_TABLE, Total, account_of
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.figures.cells import Figures
from lorasp.importing.figures.row_sets import ADD, RowSets
from lorasp.importing.histories.columns import has_times, history_roles
from lorasp.importing.importer import Imported
from lorasp.importing.layout.column_roles import named_columns
from lorasp.importing.layout.columns import Column, Roles, unused
from lorasp.importing.layout.item_rows import filtered_out, marked_rows, mode_column, only_items
from lorasp.importing.layout.other_sheets import stacked, tell_unused
from lorasp.importing.layout.sheets import check_rows, main_sheet, sheets_with_cells, wanted_headers
from lorasp.importing.layout.spellings import NO_FAILURE, YES, words
from lorasp.importing.layout.table import Layout, SourceTable, table_on
from lorasp.importing.layout.turned_history import turned_if_needed
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import FIELD_DATA_ROLES, HISTORY_ROLES, PERIOD, UNITS
from lorasp.results.data_tables import DataTable

_SUMMED = words("cumulative cumulated cum accumulated kumuliert cumulatief cumul")
_OF_SYSTEMS = words("fleet flight fh flying system aircraft vehicle train machine per each average avg")
_OF_UNITS = words("unit units component part item")
_FILLERS = _SUMMED | words("total number no nr of in the actual observed recorded to date year aantal anzahl nombre de")
_DISTANCES = words("mileage distance laufleistung")
# By role: words of which a header needs one, and those that it may have besides.
_WORDS = {
    "failures": (
        words("failures failure failed faults defects ausfalle fehler storingen defecten pannes defaillances"),
        words("count qty quantity n # confirmed verified field units"),
    ),
    "hours": (
        _DISTANCES | words("usage running run runtime operating exposure uptime laufzeit betriebszeit"),
        _OF_SYSTEMS | _OF_UNITS | words("time service operation operational op"),
    ),
    "units": (words("qpa population installed fitted units"), words("qty quantity base service count fleet")),
}
_Parts: TypeAlias = dict[int, tuple[int, ...]]  # By the table's row, the case's rows that it is about.
MOST_FAILURES, MOST_HOURS = 1e9, 1e15
KM_PER_MILE = 1.609344
_SCALES = words("k thousand thousands million millions mio 000 1000")
# By the chance that a part's rows are in rising order anyway, they are possibly or probably running totals.
_POSSIBLE, _PROBABLE = 0.5, 0.05


class FieldChoices(NamedTuple):
    """For `preview_field_data`. What is left out is guessed."""

    sheet: str | None = None
    columns: Mapping[str, str] = {}  # By role, a header.
    decimal: str | None = None


class FieldPreview(NamedTuple):
    table: DataTable  # The MTBFs before and after; without rows while there are obstacles.
    case: Case | None
    obstacles: tuple[Problem, ...]  # The open questions.
    warnings: tuple[Problem, ...]


def preview_field_data(case: Case, path: FilePath, choices: FieldChoices) -> FieldPreview:
    """For scripts written against an earlier release. The window and the command use `preview_import`."""
    columns = {role: (header,) for role, header in choices.columns.items()}
    chosen, findings = Choices(sheet=choices.sheet, decimal=choices.decimal, columns=columns), Findings()
    sheets = sheets_with_cells(read_sheets(path, Meter()), str(path))
    table = main_table(sheets, chosen, case, findings, as_history=False)
    found = convert(lay_out(sheets, table, chosen, case, findings, as_history=False), case)
    if obstacles := tuple(question.problem for question in found.questions if not question.presumed):
        return FieldPreview(NO_TABLE, None, obstacles, found.warnings)
    return FieldPreview(found.changes, found.case, (), (*(q.problem for q in found.questions), *found.warnings))


def main_table(
    sheets: Sequence[Sheet], choices: Choices, case: Case, findings: Findings, as_history: bool | None
) -> SourceTable:
    """A sheet of totals goes before a history, unless one is asked for."""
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
    """With `as_history` open, a table with times is a history unless it has both failures and running time.

    A column is taken unasked only if it is the one whose whole header says so.
    """
    check_rows(table)
    tables = [table if s is table.sheet else _table(s, choices) for s in sheets if s is table.sheet or not s.hidden]
    like = [t for t in tables if t.rows and _headers(t) == _headers(table)]
    for other in (other for other in tables if other not in like):
        tell_unused(other, findings)
    if len(like) > 1 and choices.sheet is None:
        message = f"The sheets {quoted(other.sheet.name for other in like)} have the same headers."
        answers = {"together": "They are one list", "one": f"Import only '{table.sheet.name}'"}
        if findings.choose("sheets", table.sheet.name, message, answers) == "together":
            table, by_sheet = stacked(like, "together")
            table = replace(table, columns=[*table.columns, by_sheet])
    roles = named_columns(table.columns, choices.columns, strict=True, known=FIELD_DATA_ROLES)
    candidates = _candidates(table, case)
    has_totals = roles.get("hours") or all(roles.get(role, candidates[role]) for role in ("failures", "hours"))
    is_wanted = _asks_for_history(choices)
    is_one = is_wanted or (has_times(table) and not has_totals and not (candidates["hours"] and "failures" in roles))
    if as_history or (as_history is None and is_one):
        named = Roles({role: chosen for role, chosen in roles.items() if role in HISTORY_ROLES})
        if "failures" in roles:
            named.setdefault("removed", roles["failures"])
        return Layout(
            table, table.columns, history_roles(table, named, case, findings), choices, findings, is_history=True
        )
    if not candidates["failures"] and not roles.get("failures"):  # In a log, plain hours may be those of the repair.
        candidates["hours"] = [c for c in candidates["hours"] if c.says(_WORDS["hours"][0] | _OF_SYSTEMS)]
    for role, columns in candidates.items():
        if role not in roles and len(found := unused(columns, roles)) == 1:
            roles[role] = found
    _ask_for_columns(table, roles, findings)
    roles = Roles({role: chosen for role, chosen in roles.items() if chosen})
    return Layout(table, table.columns, roles, choices, findings)


def _asks_for_history(choices: Choices) -> bool:
    return any((choices.since, choices.until, *map(choices.columns.get, ("date", "removed", PERIOD))))


def _headers(table: SourceTable) -> set[tuple[str, ...] | None]:
    """A sheet for each year has periods of its own."""
    return {None if column.role == PERIOD else column.words for column in table.columns}


def _table(sheet: Sheet, choices: Choices, header_row: int | None = None) -> SourceTable:
    texts = (cell for row in sheet.rows[:50] for cell in row if type(cell) is str and len(cell) < 120)
    known = {text.strip().casefold() for text in texts if _role_of(text)}
    return table_on(sheet, header_row, known | wanted_headers(choices))


def _role_of(header: str) -> str | None:
    """Only if every word is understood: "Failure code" and "Downtime hours" are neither."""
    said = [word for word in units.words_of(header) if not (len(word) == 4 and word[:2] in ("19", "20"))]
    unit, others = _unit_in(said)
    for role, (telling, harmless) in _WORDS.items():
        rest = set(others if role == "hours" else said)
        if (rest & telling or (role == "hours" and unit)) and rest <= telling | harmless | _FILLERS:
            return role
    return None


def _unit_in(said: Sequence[str]) -> tuple[str | None, list[str]]:
    """And the words that are no unit. The last is the most exact, as in "Running hours (kh)"."""

    def unit(text: str) -> str | None:
        return "miles" if text in ("mile", "miles", "mi") else units.usage_unit(text) or units.time_unit(text)

    spans = ((max(end - size, 0), end) for end in range(len(said), 0, -1) for size in (3, 2, 1))
    start, end = next((span for span in spans if unit(" ".join(said[slice(*span)]))), (0, 0))
    return unit(" ".join(said[start:end])), [word for word in (*said[:start], *said[end:]) if not unit(word)]


def _candidates(table: SourceTable, case: Case) -> dict[str, list[Column]]:
    # A bare "Month" or "Year" is the period, and not a running time.
    periods, matcher = (("year",), ("month",), ("week",), ("day",)), Matcher(case)
    headers = {column.words for column in table.columns}
    # Beside "Drive count" and "Drive failures", a drive is the unit, and "Drive days" are those of all units.
    nouns = {said[0] for said in headers if said[1:] == ("count",) and (said[0], "failures") in headers}
    titles = {c: " ".join(c.words[1:]) if nouns.intersection(c.words[:1]) else c.title for c in table.columns}
    undated = (c for c in titles if c.role != PERIOD and not c.is_dated and c.words not in periods)
    told = {column: _role_of(titles[column]) for column in undated}
    found = {role: [c for c in told if told[c] == role and (c.is_numeric or c.is_flag)] for role in _WORDS}
    taken = {column for columns in found.values() for column in columns}
    known = {c: sum(bool(matcher.named(label)) for label in c.sample) for c in told if c not in taken}
    return {"part": [max(known, key=known.__getitem__)] if any(known.values()) else [], **found}


def _ask_for_columns(table: SourceTable, roles: Roles, findings: Findings) -> None:
    source = table.sheet.name
    if not roles.get("part"):
        remedy = "List part numbers or ids, or name their column (--column part=HEADER)."
        raise refusal("No row can be used: no column names a part of the case.", remedy, source=source)
    role = "failures" if roles.get("hours") else "hours"
    numeric = (column for column in unused(table.columns, roles) if column.is_numeric and not column.is_dated)
    found = [column.header for column in sorted(numeric, key=lambda c: (_role_of(c.title) != role, c.is_numbering))]
    answers: list[tuple[str, tuple[str, ...]]] = [(f"Use '{header:.40}'", (header,)) for header in found]
    if role == "hours":
        message = "No column is known to hold the time that all units of a part ran together."
        message += f" These hold numbers: {quoted(found)}." if found else ""
        findings.ask(source, message, "Add one, or name it (--column hours=HEADER).", "columns:hours", answers)
    elif role not in roles:
        message = "No single column is known to count the failures. Is each row one failure?"
        option = "Say so with --column failures=, or name the column with --column failures=HEADER."
        findings.ask(source, message, option, "columns:failures", [("Each row is one failure", ()), *answers])


def convert(layout: Layout, case: Case) -> Imported:
    from lorasp.studies.uncertainty.field_data import Observation, updated

    findings = layout.findings
    if any(question.topic.startswith("columns:") for question in findings.questions):
        return Imported(case, findings, layout.roles.by_header())
    layout = only_items(layout)
    parts = _parts(layout, case)
    figures = Figures(layout, list(parts))
    failures, hours = _failures(figures), _running(figures, case.settings.filled("usage_unit"))
    sets = RowSets(figures, _with_both(parts, failures, hours, figures), NO_FAILURE)
    sets.add({row: failures[row] for row in sets.parts}, are_levels=False)
    hours = _counted_once("hours", {row: hours.get(row, 0) for row in sets.parts}, sets, figures)
    failures = _counted_once("failures", {row: failures[row] for row in sets.parts}, sets, figures)
    sets.ask_about_sum()
    factors, rows = _units_in_hours({row: hours[row] for row in sets.parts}, parts, case, figures), defaultdict(list)
    for row in sets.parts:
        rows[tuple(case.components[at].id for at in parts[row])].append(row)
    seen = [
        Observation(ids, sum(failures[row] for row in own), sum(hours[row] * factors[row] for row in own))
        for ids, own in rows.items()
    ]
    account, update = account_of(figures), updated(case, seen)
    sums = {"Failures": "failures", f"Running time ({case.settings.filled('usage_unit')})": "hours"}
    for label, name in sums.items():
        account.totals.append(Total(label, None, sum(getattr(one, name) for one in seen), account.used))
    source_rows = {name: [figures.main.rows[row] + 1 for row in own] for ids, own in rows.items() for name in ids}
    return Imported(update.case, findings, layout.roles.by_header(), figures.units, account, update.table, source_rows)


def _parts(layout: Layout, case: Case) -> _Parts:
    column, matcher, findings = layout.roles["part"][0], Matcher(case), layout.findings
    failing, labels = set(failing_rows(case.components, tree_of(case.components))), column.labels
    found = {label: [at for at in rows if at in failing] for label, rows in matcher.all_named(labels).items()}
    reasons = {row: "no such part that fails in the case" for row, label in enumerate(labels) if not found[label]}
    if unknown := [label for label in dict.fromkeys(column.filled) if not found[label]]:
        findings.warn(column.name, f"The case has no part {quoted(unknown)} that fails, so those rows are left out.")
    reasons |= filtered_out(layout)
    reasons |= marked_rows(layout, set(range(len(labels))) - reasons.keys())
    findings.left_out |= {column.rows[row]: reason for row, reason in reasons.items()}
    return {row: tuple(found[label]) for row, label in enumerate(column.labels) if row not in reasons}


def _failures(figures: Figures) -> dict[int, float]:
    if "failures" not in figures.roles:
        message = "A log of failures lacks the running time of the units that did not fail, so MTBFs come out short."
        figures.findings.warn(figures.source, message, "Add that time, unless the rows include it.")
        return dict.fromkeys(figures.rows, 1)
    column = figures.roles["failures"][0]
    amounts, errors = figures.amounts(column)
    amounts |= {row: Amount(int(column.labels[row].lower() in YES), "") for row in errors if column.is_flag}
    counts = ((row, value) for row, (value, unit) in amounts.items() if unit in ("", *units.PIECES))
    return {row: value for row, value in counts if value % 1 == 0 and 0 <= value <= MOST_FAILURES}


def _running(figures: Figures, usage: str) -> dict[int, float]:
    """In the case's unit of usage."""
    column, findings = figures.roles["hours"][0], figures.findings
    (amounts, _), (in_header, rest) = figures.amounts(column), _unit_in(column.words)
    is_scaled = not _SCALES.isdisjoint(rest)
    stated = figures.choices.units.get("hours") or (None if is_scaled else in_header)
    usual = stated or (None if is_scaled or column.says(_DISTANCES) else usage)
    written = {row: _unit_in(units.words_of(unit))[0] or unit or usual for row, (_, unit) in amounts.items()}
    sizes: Mapping[str, float] = {"hours": units.HOURS, "km": {"km": 1, "miles": KM_PER_MILE}}.get(usage, {usage: 1})
    if usual:
        figures.units["hours"] = usual
    if (not stated or usual not in sizes) and any(not amount.unit for amount in amounts.values()):
        message = f"'{column.header}' is in {stated or 'no clear unit'}, and the case's MTBFs are in {usage}."
        answers = [(f"It is in {unit.replace('-', ' ')}", unit) for unit in UNITS["hours"] if unit in sizes]
        answers.sort(key=lambda answer: answer[1] != usual)
        option = f"Convert it, or name its unit with --unit hours={usage}."
        findings.ask(column.name, message, option, "units:hours", answers, answers[0][0] if usual in sizes else "")
    found = {row: amounts[row].value * sizes[unit] for row, unit in written.items() if unit and unit in sizes}
    return {row: value for row, value in found.items() if 0 <= value <= MOST_HOURS}


def _with_both(parts: _Parts, failures: Mapping[int, float], hours: Mapping[int, float], figures: Figures) -> _Parts:
    """A row needs no running time of its own if another has that of its part, place and period."""
    sets, kept, column = RowSets(figures, parts, ()), {}, figures.roles["hours"][0]
    period = [*sets.places, *sets.dates] if "failures" in figures.roles else []
    timed = (row for rows in sets.sets(period) if any(map(hours.get, rows)) for row in rows)
    covered = {row for row in timed if row in hours or not column.labels[row]}
    for row, part in parts.items():
        if row in failures and (hours.get(row) or row in covered):
            kept[row] = part
            continue
        role, what = ("hours", "running time above 0") if row in failures else ("failures", "whole number of failures")
        figures.findings.left_out[column.rows[row]] = f"no {what}"
        message, source = f"This is no {what}, so the row is left out.", figures.roles[role][0].place(row)
        figures.findings.warn(source, message, "Correct it.", kind=f"rows with no {what}")
    return kept


def _counted_once(role: str, amounts: dict[int, float], sets: RowSets, figures: Figures) -> dict[int, float]:
    """With 0 where a row only repeats the figure of another, or holds an earlier state of a running total."""
    if not (column := figures.roles.first(role)):
        return amounts

    def given(by: Sequence[Column]) -> list[list[int]]:
        filled = ([row for row in sets.in_order(rows) if amounts[row] or role == "failures"] for rows in sets.sets(by))
        return [rows for rows in filled if len(rows) > 1]

    series, periods = given(sets.places), given([*sets.places, *sets.dates])
    is_repeated = role == "hours" and {len({amounts[row] for row in rows}) for rows in periods} == {1}
    doubt = _doubt(role, [[amounts[row] for row in rows] for rows in series], is_repeated, figures)
    if not doubt and role not in figures.findings.answers:
        return amounts
    message, how = doubt or ("may be a running total", {})
    answers = {ADD: "The rows add up", "once": "It counts once", "highest": "Each part's highest figure counts"}
    if (answer := sets.once(role, column, f"'{column.header}' {message}.", answers, **how)) in (ADD, None):
        return amounts
    alike = periods if is_repeated and answer == "once" else series
    return amounts | {row: 0 for rows in alike for row in sorted(rows, key=amounts.__getitem__)[:-1]}


def _doubt(
    role: str, series: list[list[float]], is_repeated: bool, figures: Figures
) -> tuple[str, dict[str, str]] | None:
    """What speaks against adding up each part's figures, and the answer that is evident or presumed, if any."""
    steps = {(after > before) - (after < before) for values in series for before, after in itertools.pairwise(values)}
    if series and figures.roles[role][0].says(_SUMMED):
        return "holds running totals", {} if {1, -1} <= steps else {"evident": "highest"}
    if role == "failures":
        follows_hours = figures.findings.answers.get("hours") == "highest" and 1 in steps and -1 not in steps
        return ("never falls from one of a part's rows to the next", {}) if follows_hours else None
    if is_repeated:
        has_modes = mode_column(figures.free)
        return "is the same on several rows of a part", {"evident": "once"} if has_modes else {}
    if steps == {0}:  # Equal periods, or else the whole time beside each failure.
        return "is the same on all rows of a part", {"presumed": ADD} if "failures" in figures.roles else {}
    chance = math.prod(1 / math.factorial(min(len(values), 9)) for values in series)
    if steps in ({1}, {-1}) and chance < _POSSIBLE:
        return "runs up like a meter over each part's rows", {"presumed": ADD} if chance > _PROBABLE else {}
    return None


def _units_in_hours(hours: Mapping[int, float], parts: _Parts, case: Case, figures: Figures) -> dict[int, float]:
    """By row, how many units ran for the time that it gives: 1 if that is the time of all of them together."""
    from lorasp.studies.uncertainty.field_data import running_units

    column, counts = figures.roles["hours"][0], figures.roles.first("units")
    in_system = running_units(case)
    factors = {
        row: (figures.number(counts, row) if counts else None) or sum(in_system[at] for at in parts[row])
        for row in hours
    }
    is_alike = len(set(hours.values()) - {0}) == 1 and len(set(factors.values())) > 1
    is_total = column.says(_OF_UNITS | ({"total"} if counts else set())) and not column.says(_OF_SYSTEMS)
    is_doubtful = (counts or is_alike or column.says(_OF_SYSTEMS)) and not is_total and set(factors.values()) - {1}
    if is_doubtful or "running" in figures.findings.answers:
        by = f"'{counts.header}'" if counts else "the part's quantity in a system"
        message = f"Is '{column.header}' the time of all units of a part together, or is it to be multiplied by {by}?"
        answers = {"each": f"Multiply it by {by}", "total": "It is that of all units"}
        if figures.findings.choose("running", column.name, message, answers) == "each":
            return factors
    return dict.fromkeys(factors, 1)
