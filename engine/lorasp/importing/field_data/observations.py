"""The failures and the running time of each part, from the rows of a list."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files import units
from lorasp.files.numbers import Amount
from lorasp.importing.account import Total, account_of
from lorasp.importing.choices import Choices, Findings
from lorasp.importing.field_data.columns import DISTANCES, OF_SYSTEMS, OF_UNITS, SUMMED, matches, unit_in
from lorasp.importing.figures.cells import Figures
from lorasp.importing.figures.row_sets import ADD, RowSets
from lorasp.importing.importer import Imported
from lorasp.importing.layout.columns import Column, Roles, by_header, quoted, unused
from lorasp.importing.layout.filters import filtered_out, marked_rows
from lorasp.importing.layout.item_rows import item_columns, no_rows
from lorasp.importing.layout.named_once import mode_column
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.layout.spellings import NO_FAILURE, YES
from lorasp.importing.merging.matches import Matcher
from lorasp.importing.roles import UNITS

MOST_FAILURES, MOST_HOURS = 1e9, 1e15
KM_PER_MILE = 1.609344
# By the chance that a part's rows are in rising order anyway, they are possibly or probably running totals.
_POSSIBLE, _PROBABLE = 0.5, 0.05


def convert(layout: Layout, case: Case, findings: Findings) -> Imported:
    from lorasp.studies.field_data import Observation, updated

    if any(question.topic.startswith("columns:") for question in findings.questions):
        return Imported(case=case, findings=findings, roles=by_header(layout.roles))
    columns, roles = item_columns(layout.table, layout.columns, layout.roles, findings)
    parts = _parts(columns, roles, case, layout.choices, findings)
    figures = Figures(columns, roles, list(parts), layout.choices, findings)
    failures, hours = _failures(figures), _running(figures, case.settings.filled("usage_unit"))
    sets = RowSets(figures, _with_both(parts, failures, hours, figures), NO_FAILURE)
    if not sets.parts and not findings.questions:
        raise no_rows(layout.table.sheet.name, findings)
    sets.add({row: failures[row] for row in sets.parts}, are_levels=False)
    hours = _counted_once("hours", {row: hours.get(row, 0) for row in sets.parts}, sets, figures)
    failures = _counted_once("failures", {row: failures[row] for row in sets.parts}, sets, figures)
    sets.ask_about_sum()
    factors, rows = _units_in_hours(parts, hours, case, sets, figures), defaultdict(list)
    for row in sets.parts:
        rows[tuple(case.components[at].id for at in parts[row])].append(row)
    seen = [
        Observation(ids, sum(failures[row] for row in own), sum(hours[row] * factors[row] for row in own))
        for ids, own in rows.items()
    ]
    update, account = updated(case, seen), account_of(layout.table, figures)
    sums = {"Failures": "failures", f"Running time ({case.settings.filled('usage_unit')})": "hours"}
    totals = [Total(label, None, sum(getattr(one, name) for one in seen), account.used) for label, name in sums.items()]
    return Imported(
        case=update.case,
        findings=findings,
        roles=by_header(roles),
        units=figures.units,
        account=account._replace(totals=totals),
        source_rows={name: [columns[0].rows[row] + 1 for row in own] for ids, own in rows.items() for name in ids},
        changes=update.table,
    )


def _parts(
    columns: Sequence[Column], roles: Roles, case: Case, choices: Choices, findings: Findings
) -> dict[int, tuple[int, ...]]:
    """By row, the case's rows that it is about. A label that is both a part number and an id is taken as most are."""
    column, matcher, failing = (
        roles["part"][0],
        Matcher(case),
        set(failing_rows(case.components, tree_of(case.components))),
    )
    as_id, as_part = (sum(bool(matcher.rows(kind, label)) for label in column.sample) for kind in ("id", "part"))
    found = {
        label: [at for at in matches(label, matcher, as_part >= as_id) if at in failing] for label in set(column.labels)
    }
    reasons = {
        row: "no such part that fails in the case" for row, label in enumerate(column.labels) if not found[label]
    }
    if unknown := [label for label in dict.fromkeys(column.filled) if not found[label]]:
        findings.warn(column.name, f"The case has no part {quoted(unknown)} that fails, so those rows are left out.")
    reasons |= filtered_out(columns, choices, findings)
    reasons |= marked_rows(columns, roles, set(range(len(column.cells))) - reasons.keys(), findings)
    findings.left_out |= {column.rows[row]: reason for row, reason in reasons.items()}
    return {row: tuple(found[label]) for row, label in enumerate(column.labels) if row not in reasons}


def _failures(figures: Figures) -> dict[int, float]:
    if "failures" not in figures.roles:
        message = "A log of failures lacks the running time of the units that did not fail, so MTBFs come out short."
        figures.findings.warn(figures.columns[0].sheet.name, message, "Add that time, unless the rows include it.")
        return dict.fromkeys(figures.rows, 1)
    column = figures.roles["failures"][0]
    amounts, errors = figures.amounts(column)
    amounts |= {row: Amount(int(column.labels[row].lower() in YES), "") for row in errors if column.is_flag}
    counts = ((row, value) for row, (value, unit) in amounts.items() if unit in ("", *units.PIECES))
    return {row: value for row, value in counts if value % 1 == 0 and 0 <= value <= MOST_FAILURES}


def _running(figures: Figures, usage: str) -> dict[int, float]:
    """In the case's unit of usage."""
    column, findings = figures.roles["hours"][0], figures.findings
    (amounts, _), (in_header, rest) = figures.amounts(column), unit_in(column.words)
    is_scaled = any(
        word in ("k", "thousand", "thousands", "million", "millions", "mio", "000", "1000") for word in rest
    )
    usual = figures.choices.units.get("hours") or (
        None if is_scaled else in_header or (None if column.says(DISTANCES) else usage)
    )
    written = {row: unit_in(units.words_of(unit))[0] or unit or usual for row, (_, unit) in amounts.items()}
    sizes: Mapping[str, float] = {"hours": units.HOURS, "km": {"km": 1, "miles": KM_PER_MILE}}.get(usage, {usage: 1})
    if usual:
        figures.units["hours"] = usual
    if usual not in sizes and usual in written.values():
        message = f"'{column.header}' is in {usual or 'no clear unit'}, and the case's MTBFs are in {usage}."
        answers = [(f"It is in {unit.replace('-', ' ')}", unit) for unit in UNITS["hours"] if unit in sizes]
        findings.ask(
            column.name, message, f"Convert it, or name its unit with --unit hours={usage}.", "units:hours", answers
        )
    found = {row: amounts[row].value * sizes[unit] for row, unit in written.items() if unit and unit in sizes}
    return {row: value for row, value in found.items() if 0 <= value <= MOST_HOURS}


def _with_both(
    parts: Mapping[int, tuple[int, ...]], failures: Mapping[int, float], hours: Mapping[int, float], figures: Figures
) -> dict[int, tuple[int, ...]]:
    """A row needs no running time of its own if another has that of its part, place and period."""
    sets, kept, column = RowSets(figures, parts, ()), {}, figures.roles["hours"][0]
    period = [*sets.places, *sets.dates] if "failures" in figures.roles else []
    covered = {
        row
        for rows in sets.sets(period)
        if any(map(hours.get, rows))
        for row in rows
        if row in hours or not column.labels[row]
    }
    for row, part in parts.items():
        role = "failures" if row not in failures else "" if hours.get(row) or row in covered else "hours"
        if role:
            at, what = (
                figures.roles[role][0],
                "whole number of failures" if role == "failures" else "running time above 0",
            )
            figures.findings.left_out[at.rows[row]] = f"no {what}"
            figures.findings.warn(
                at.place(row), f"This is no {what}, so the row is left out.", "Correct it.", kind=f"rows with no {what}"
            )
        else:
            kept[row] = part
    return kept


def _counted_once(role: str, amounts: dict[int, float], sets: RowSets, figures: Figures) -> dict[int, float]:
    """With 0 where a row only repeats the figure of another, or holds an earlier state of a running total."""
    if not (column := next(iter(figures.roles.get(role, ())), None)):
        return amounts

    def given(by: Sequence[Column]) -> list[list[int]]:
        filled = ([row for row in sets.in_order(rows) if amounts[row] or role == "failures"] for rows in sets.sets(by))
        return [rows for rows in filled if len(rows) > 1]

    series, periods = given(sets.places), given([*sets.places, *sets.dates])
    is_repeated = (
        role == "hours" and bool(periods) and all(len({amounts[row] for row in rows}) == 1 for rows in periods)
    )
    doubt = _doubt(role, [[amounts[row] for row in rows] for rows in series], is_repeated, figures)
    if not doubt and role not in figures.findings.answers:
        return amounts
    message, how = doubt or ("may be a running total", {})
    answers = {ADD: "The rows add up", "once": "It counts once", "highest": "Each part's highest figure counts"}
    if (answer := sets.once(role, column, f"'{column.header}' {message}.", answers, **how)) in (ADD, None):
        return amounts
    earlier = (
        sorted(rows, key=amounts.__getitem__)[:-1] for rows in (periods if is_repeated and answer == "once" else series)
    )
    return amounts | {row: 0 for rows in earlier for row in rows}


def _doubt(
    role: str, series: Sequence[list[float]], is_repeated: bool, figures: Figures
) -> tuple[str, dict[str, str]] | None:
    """What speaks against adding up each part's figures, and the answer that is evident or presumed, if any."""
    steps = {(after > before) - (after < before) for values in series for before, after in itertools.pairwise(values)}
    if series and figures.roles[role][0].says(SUMMED):
        return "holds running totals", {} if {1, -1} <= steps else {"evident": "highest"}
    if role == "failures":
        follows_hours = figures.findings.answers.get("hours") == "highest" and 1 in steps and -1 not in steps
        return ("never falls from one of a part's rows to the next", {}) if follows_hours else None
    if is_repeated:
        has_modes = mode_column(unused(figures.columns, figures.roles))
        return "is the same on several rows of a part", {"evident": "once"} if has_modes else {}
    if steps == {0}:  # Equal periods, or else the whole time beside each failure.
        return "is the same on all rows of a part", {"presumed": ADD} if "failures" in figures.roles else {}
    chance = math.prod(1 / math.factorial(min(len(values), 9)) for values in series)
    if steps in ({1}, {-1}) and chance < _POSSIBLE:
        return "runs up like a meter over each part's rows", {"presumed": ADD} if chance > _PROBABLE else {}
    return None


def _units_in_hours(
    parts: Mapping[int, tuple[int, ...]], hours: Mapping[int, float], case: Case, sets: RowSets, figures: Figures
) -> dict[int, float]:
    """By row, how many units ran for the time that it gives: 1 if that is the time of all of them together."""
    from lorasp.studies.field_data import running_units

    column, counts = figures.roles["hours"][0], next(iter(figures.roles.get("units", ())), None)
    in_system = running_units(case)
    factors = {
        row: (figures.number(counts, row) if counts else None) or sum(in_system[at] for at in parts[row])
        for row in sets.parts
    }
    is_alike = len(set(hours.values()) - {0}) == 1 and len(set(factors.values())) > 1
    is_total = column.says(OF_UNITS | ({"total"} if counts else set())) and not column.says(OF_SYSTEMS)
    is_doubtful = (counts or is_alike or column.says(OF_SYSTEMS)) and not is_total and set(factors.values()) - {1}
    if is_doubtful or "running" in figures.findings.answers:
        by = f"'{counts.header}'" if counts else "the part's quantity in a system"
        message = f"Is '{column.header}' the time of all units of a part together, or is it to be multiplied by {by}?"
        if (
            figures.findings.choose(
                "running", column.name, message, {"each": f"Multiply it by {by}", "total": "It is that of all units"}
            )
            == "each"
        ):
            return factors
    return dict.fromkeys(factors, 1)
