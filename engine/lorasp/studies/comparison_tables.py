"""The tables that set runs side by side: their figures, their inputs and their plans."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from lorasp.case.fields import SHARE, Field, Table
from lorasp.case.phrases import and_more
from lorasp.case.tables import Case
from lorasp.results.columns import (
    COMPONENT,
    LOCATION,
    NAME,
    PART,
    RESOURCE,
    availability_column,
    component_names,
    cost_columns,
    part_cells,
)
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.decision_words import NO_REMOVALS, DecisionWords
from lorasp.results.number_formats import (
    Digits,
    as_entered,
    counted,
    entered_percent,
    percent,
    plain_digits,
    short_money,
)
from lorasp.results.request import METHOD_NAMES, METHODS
from lorasp.results.result import FrontierPoint, Result
from lorasp.results.tables import frontier_table, units_installed
from lorasp.results.wording import FORMULA_NAMES, aim_in_words
from lorasp.studies import comparison
from lorasp.studies.comparison import endings_of

Planned: TypeAlias = Result | FrontierPoint
Runs: TypeAlias = Mapping[str, Result]  # The runs by name. The others are measured against the first.

MOST_NAMED = 3  # A line that sums up a change names at most so many decisions.


def common_currency(runs: Runs) -> str | None:
    currencies = {run.case.settings.currency for run in runs.values()}
    return currencies.pop() if len(currencies) == 1 else None


def figures_table(runs: Runs) -> DataTable:
    """Tabulate the main figures, with a row for each run and then one for each difference from the first run."""
    differ = any(run.evaluation.site_downtime for run in runs.values())
    measures = ("supply", "operational")[: 1 + differ]
    figures = {name: _figures(run, len(measures)) for name, run in runs.items()}
    rows = [(name, *values) for name, values in figures.items()]
    (first, base), *others = figures.items()
    for name, values in others:
        less = [None if a is None or b is None else round(b - a, 9) + 0 for a, b in zip(base, values, strict=True)]
        rows.append(("Difference" if len(runs) == 2 else f"{name} less {first}", *less))
    columns = (
        Column("Run"),
        *(*cost_columns(common_currency(runs)), yearly("Total", common_currency(runs))),
        *map(availability_column, measures),
        Column("Resources installed", "count"),
        Column("Spares", "count"),
    )
    return DataTable("Comparison", columns, rows)


def inputs_table(runs: Runs, digits: Digits = plain_digits) -> DataTable:
    """Tabulate what differs between the runs in their questions and in their cases."""
    questions = [_question(run, digits) for run in runs.values()]
    asked = (("Question", None, label, *(question[label] for question in questions)) for label in questions[0])
    rows = [row for row in asked if len(set(row[3:]) - {None}) > 1]
    schema = list(runs.values())[-1].case.schema
    for table in (schema.settings, *schema.tables):
        rows += _differing_cells(table, [run.case for run in runs.values()], digits)
    return DataTable("Inputs", (Column("Table"), Column("Row"), Column("Field"), *map(Column, runs)), rows)


def detail_tables(case: Case, plans: Mapping[str, Planned], *, whole: bool) -> list[DataTable]:
    """Tabulate where the plans differ in decisions, resources and spares.

    With `whole`, what is the same is listed too.
    """
    components, parts, words = component_names(case), part_cells(case), DecisionWords(case)
    resources = {resource.id: resource.name for resource in case.resources}
    texts = tuple(map(Column, plans))
    counts = tuple(Column(name, "count", help="The spares to hold there.") for name in plans)

    def lined_up(found: Iterable[Mapping[Any, Any]], otherwise: Any) -> Iterator[tuple[Any, list[Any]]]:
        found = list(found)
        for key in dict.fromkeys(itertools.chain(*found)):
            values = [each.get(key, otherwise) for each in found]
            if whole or len(set(values)) > 1:
                yield key, values

    decided = lined_up((endings_of(each.plan) for each in plans.values()), ())
    others = [words.of_plan(each.plan) for each in plans.values()]

    def decisions(id: str, endings: Sequence[comparison.Endings]) -> Iterator[str]:
        for own, other in zip(endings, others, strict=True):
            yield words.endings(id, own) or other.get(id, NO_REMOVALS)

    standing = lined_up((comparison.places_of(each.resources) for each in plans.values()), ())
    held = lined_up((comparison.levels_of(case, each.plan) for each in plans.values()), 0)
    return [
        DataTable(
            "Decisions",
            (COMPONENT, NAME, *texts),
            [(id, components.get(id), *decisions(id, ends)) for id, ends in decided],
        ),
        DataTable(
            "Resources",
            (RESOURCE, NAME, *texts),
            [(id, resources.get(id), *map(comparison.places_in_words, places)) for id, places in standing],
        ),
        DataTable(
            "Spares",
            (*PART[:2], LOCATION, *counts),
            [(*parts.get(part, (part, None))[:2], location, *levels) for (part, location), levels in held],
        ),
    ]


def changes_table(case: Case, plans: Mapping[str, Planned]) -> DataTable:
    """List all differences between the plans in one table: resources first, then decisions, then spares."""
    decisions, resources, spares = detail_tables(case, plans, whole=False)
    rows = [
        *(("Resource", *row) for row in resources.rows),
        *(("Decision", *row) for row in decisions.rows),
        *(("Spares", part, name, *(f"{n} at {place}" for n in levels)) for part, name, place, *levels in spares.rows),
    ]
    return DataTable(
        "Changes", (Column("What changes"), Column("Component or resource"), NAME, *map(Column, plans)), rows
    )


def changes_in_words(before: Planned, after: Planned, decisions: DecisionWords) -> str:
    """Name the resources and decisions that change. If none does, count the stock levels that change."""
    words = comparison.resource_changes(before.resources, after.resources)
    changed = comparison.changed_decisions(before.plan, after.plan)
    named = [f"{id}: {decisions.endings(id, endings) or 'stays in its assembly'}" for id, _, endings in changed]
    shown = named if len(named) <= MOST_NAMED else named[: MOST_NAMED - 1]  # At least two are left out, if any.
    if words or named:
        listed, rest = "; ".join([*words, *shown]), and_more(len(named) - len(shown), "decisions change")
        return f"{listed}. {rest}" if rest else listed
    levels = {row[:2] for row in set(before.plan.stock) ^ set(after.plan.stock)}
    return counted(len(levels), "stock level changes", "stock levels change")


def frontier_changes_table(case: Case, frontier: Sequence[FrontierPoint]) -> DataTable:
    table, words = frontier_table(case, frontier), DecisionWords(case)
    changes = [None, *(changes_in_words(*pair, words) for pair in itertools.pairwise(frontier))]
    rows = [(*row, change) for row, change in zip(table.rows, changes, strict=False)]
    return DataTable(table.title, (*table.columns, Column("Change from the line above")), rows, table.note)


def difference_in_words(before: Result, after: Result, digits: Digits = plain_digits) -> str:
    """Sum up a change, as in "12,000 EUR a year more (1.2%), at 95.1% against 95.0%; 3 decisions differ"."""
    extra = after.cost.total - before.cost.total
    words = f"{short_money(abs(extra), after.case.settings.currency, digits)} a year {'more' if extra > 0 else 'less'}"
    words += f" ({digits(100 * abs(extra) / before.cost.total, 1)}%)" if before.cost.total else ""
    words = words if abs(extra) >= 0.005 else "the same cost"
    if "lora" not in (before.method, after.method) and before.evaluation.measure == after.evaluation.measure:
        now, then = (percent(run.availability or 0.0, digits) for run in (after, before))
        words += "" if now == then else f", at {now} against {then}"
    changed = len(comparison.changed_decisions(before.plan, after.plan))
    return f"{words}; {counted(changed, 'decision differs', 'decisions differ') if changed else 'the same decisions'}"


def _figures(result: Result, measures: int) -> list[float | None]:
    cost, evaluation = result.cost, result.evaluation
    reached = (evaluation.supply_availability, evaluation.operational_availability)[:measures]
    return [
        *(cost.variable, cost.resources, cost.holding, cost.total),
        *(None if result.method == "lora" else each for each in reached),
        units_installed(result.resources),
        sum(spare.total for spare in result.evaluation.spares),
    ]


def _question(run: Result, digits: Digits) -> dict[str, str | None]:
    """Describe the run's question. What was not asked, such as the method of today's plan, is None."""
    return {
        "Method": METHOD_NAMES.get(run.method),
        "Aim": aim_in_words(run, digits) if run.method in METHODS and run.method != "lora" else None,
        "Availability by": FORMULA_NAMES[run.evaluation.formula],
    }


def _differing_cells(table: Table, cases: Sequence[Case], digits: Digits) -> Iterator[tuple[Any, ...]]:
    """Yield a line for each cell of this table that differs between the cases, and for each row that one lacks."""
    if all(case.rows(table.name) == cases[0].rows(table.name) for case in cases):
        return
    key = table.key or tuple(field.attribute for field in table.fields if field.refers_to)
    shown = [field for field in table.fields if field.attribute not in (*key, "target_availability")]

    def key_of(row: Any) -> tuple[Hashable, ...]:
        # A component can have both its decision and its stock pinned at one location.
        return *(row.filled(name) for name in key), None if table.key else getattr(row, "action", None) and "decision"

    keyed = [{key_of(row): row for row in case.rows(table.name)} for case in cases]
    for ids in dict.fromkeys(itertools.chain(*keyed)):
        rows, name = [each.get(ids) for each in keyed], " / ".join(str(part) for part in ids[:-1] if part) or None
        for line in _row_differences(rows, () if None in rows and table.key == ("id",) else shown, digits):
            yield table.label, name, *line


def _row_differences(rows: Sequence[Any], fields: Sequence[Field], digits: Digits) -> list[tuple[str | None, ...]]:
    """List the fields in which the versions of one row differ, or else say which cases have the row at all."""
    if all(row == rows[0] for row in rows):
        return []
    cells = ((field, [row and _cell(field, row, digits) for row in rows]) for field in fields)
    lines: list[tuple[str | None, ...]] = [(field.label, *texts) for field, texts in cells if len(set(texts)) > 1]
    return lines or [(None, *("absent" if row is None else "present" for row in rows))] * (None in rows)


def _cell(field: Field, row: Any, digits: Digits) -> str | None:
    value = getattr(row, field.attribute)
    if value is None or not field.is_numeric:
        return ("yes" if value else "no") if isinstance(value, bool) else value
    return entered_percent(value, digits) if field.unit == SHARE else as_entered(value, digits)
