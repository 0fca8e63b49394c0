"""Reads field data, a list of parts with their failures and running time, and updates the case's MTBFs from it."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lorasp.case.phrases import quoted
from lorasp.case.problems import Problem
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files import units
from lorasp.files.disk import FilePath
from lorasp.files.grids.any_format import read_sheets
from lorasp.files.grids.progress import Meter
from lorasp.files.numbers import Amount
from lorasp.importing.account import NO_TABLE, Total, account_of
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.field_layout import DISTANCES, OF_SYSTEMS, OF_UNITS, SUMMED, lay_out, main_table, usage_unit_in
from lorasp.importing.figures.cells import Figures
from lorasp.importing.figures.row_sets import ADD, RowSets
from lorasp.importing.importer import Imported
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.item_rows import filtered_out, marked_rows, mode_column, only_items
from lorasp.importing.layout.sheets import sheets_with_cells
from lorasp.importing.layout.spellings import NO_FAILURE, YES, words
from lorasp.importing.layout.table import Layout
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import UNITS
from lorasp.results.data_tables import DataTable

_Parts: TypeAlias = dict[int, tuple[int, ...]]  # By the table's row, the case's rows that it is about.
MOST_FAILURES, MOST_HOURS = 1e9, 1e15
KM_PER_MILE = 1.609344
_SCALES = words("k thousand thousands million millions mio 000 1000")
# Figures that rise from row to row are possibly or probably running totals, if chance alone gives that order less often
# than this.
_POSSIBLE, _PROBABLE = 0.5, 0.05


class FieldChoices(NamedTuple):
    """The choices for `preview_field_data`. Whatever is left out is guessed."""

    sheet: str | None = None
    columns: Mapping[str, str] = {}  # By role, a header.
    decimal: str | None = None


class FieldPreview(NamedTuple):
    table: DataTable  # The MTBFs before and after; without rows while there are obstacles.
    case: Case | None
    obstacles: tuple[Problem, ...]  # The open questions.
    warnings: tuple[Problem, ...]


def preview_field_data(case: Case, path: FilePath, choices: FieldChoices) -> FieldPreview:
    """Update the MTBFs for a script written against a release. The window and the command use `preview_import`."""
    columns = {role: (header,) for role, header in choices.columns.items()}
    chosen, findings = Choices(sheet=choices.sheet, decimal=choices.decimal, columns=columns), Findings()
    sheets = sheets_with_cells(read_sheets(path, Meter()), str(path))
    table = main_table(sheets, chosen, case, findings, as_history=False)
    found = convert(lay_out(sheets, table, chosen, case, findings, as_history=False), case)
    if obstacles := tuple(question.problem for question in found.questions if not question.presumed):
        return FieldPreview(NO_TABLE, None, obstacles, found.warnings)
    return FieldPreview(found.changes, found.case, (), (*(q.problem for q in found.questions), *found.warnings))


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
    """Return each row's running time, converted to the case's unit of usage."""
    amounts, _ = figures.amounts(figures.roles["hours"][0])
    sizes: Mapping[str, float] = {"hours": units.HOURS, "km": {"km": 1, "miles": KM_PER_MILE}}.get(usage, {usage: 1})
    usual = _usual_unit(figures, usage, sizes, is_needed=any(not amount.unit for amount in amounts.values()))
    written = {row: usage_unit_in(units.words_of(unit))[0] or unit or usual for row, (_, unit) in amounts.items()}
    found = {row: amounts[row].value * sizes[unit] for row, unit in written.items() if unit and unit in sizes}
    return {row: value for row, value in found.items() if 0 <= value <= MOST_HOURS}


def _usual_unit(figures: Figures, usage: str, known: Collection[str], *, is_needed: bool) -> str | None:
    """Return the unit of the running times that have none of their own, and ask if the header leaves doubt."""
    column = figures.roles["hours"][0]
    in_header, rest = usage_unit_in(column.words)
    is_scaled = not _SCALES.isdisjoint(rest)
    stated = figures.choices.units.get("hours") or (None if is_scaled else in_header)
    usual = stated or (None if is_scaled or column.says(DISTANCES) else usage)
    if usual:
        figures.units["hours"] = usual
    if is_needed and stated not in known:
        message = f"'{column.header}' is in {stated or 'no clear unit'}, and the case's MTBFs are in {usage}."
        answers = [(f"It is in {unit.replace('-', ' ')}", unit) for unit in UNITS["hours"] if unit in known]
        answers.sort(key=lambda answer: answer[1] != usual)
        option = f"Convert it, or name its unit with --unit hours={usage}."
        figures.findings.ask(column.name, message, option, "units:hours", answers, answers[0][0] * (usual in known))
    return usual


def _with_both(parts: _Parts, failures: Mapping[int, float], hours: Mapping[int, float], figures: Figures) -> _Parts:
    """Keep the rows that have failures and a running time, and warn of the others.

    A row needs no running time of its own if another row has the time for its part, place and period.
    """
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
    """Return the amounts, with 0 where a row only repeats another's figure or an earlier running total."""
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
    """Return what speaks against adding up each part's figures, and the answer that is evident or presumed, if any."""
    steps = {(after > before) - (after < before) for values in series for before, after in itertools.pairwise(values)}
    if series and figures.roles[role][0].says(SUMMED):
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
    """Return, by row, how many units ran for the time that it gives: 1 if that is the time of all of them together."""
    from lorasp.studies.uncertainty.field_data import running_units

    column, counts = figures.roles["hours"][0], figures.roles.first("units")
    in_system = running_units(case)
    factors = {
        row: (figures.number(counts, row) if counts else None) or sum(in_system[at] for at in parts[row])
        for row in hours
    }
    is_alike = len(set(hours.values()) - {0}) == 1 and len(set(factors.values())) > 1
    is_total = column.says(OF_UNITS | ({"total"} if counts else set())) and not column.says(OF_SYSTEMS)
    is_doubtful = (counts or is_alike or column.says(OF_SYSTEMS)) and not is_total and set(factors.values()) - {1}
    if is_doubtful or "running" in figures.findings.answers:
        by = f"'{counts.header}'" if counts else "the part's quantity in a system"
        message = f"Is '{column.header}' the time of all units of a part together, or is it to be multiplied by {by}?"
        answers = {"each": f"Multiply it by {by}", "total": "It is that of all units"}
        if figures.findings.choose("running", column.name, message, answers) == "each":
            return factors
    return dict.fromkeys(factors, 1)
