"""The results workbook."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lorasp.files.disk import FilePath
from lorasp.files.workbook.report import ChartSpec, write_report_workbook
from lorasp.results import provisioning, tables
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.lending_tables import lending_tables
from lorasp.results.life_cycle import cash_in_words
from lorasp.results.mode_tables import mode_tables
from lorasp.results.programme_tables import programme_tables
from lorasp.results.result import Result
from lorasp.results.smr_codes import smr_table
from lorasp.results.wording import further_warnings, headline, lending_in_words
from lorasp.simulation.tables import simulation_headline, simulation_tables
from lorasp.studies import item_tables
from lorasp.studies.back_test_result import back_test_headline, back_test_tables
from lorasp.studies.comparison_tables import figures_table, frontier_changes_table
from lorasp.studies.confidence_tables import confidence_headline, confidence_tables
from lorasp.studies.dossier import TODAY
from lorasp.studies.feedback import NOTE, feedback_table
from lorasp.studies.findings import Findings
from lorasp.studies.sweep_tables import sweep_headline, sweep_tables
from lorasp.studies.today import breaches_table, verdict

MOST_FEEDBACK_ROWS = 5_000
WORKINGS = (
    "Feedback",
    "Stock curve",
    "Decisions that change",
    "Simulated fill rates",
)  # Long lists that nobody reads on paper.
CHARTS = (
    ChartSpec("Cost breakdown", "bar", 0, (1,), "Yearly cost"),
    ChartSpec("Life-cycle cost", "stacked", 0, (1, 2, 3), "Life-cycle cost at present value"),
    ChartSpec("Methods", "stacked", 0, (1, 2, 3), "Yearly cost by method"),
    ChartSpec("Cost drivers", "stacked", 0, (3, 4), "The dearest components"),
    ChartSpec("Cost by cause", "stacked", 0, (2, 3, 4), "Variable cost by cause"),
    ChartSpec("Testers", "bar", 0, (5, 6), "Utilisation, the longest queue first"),
    ChartSpec("Downtime by site", "stacked", 0, (1, 2, 3, 4), "What downtime consists of"),
    ChartSpec("Downtime by LRU", "stacked", 0, (2, 3, 4), "The LRUs that cause most downtime"),
    ChartSpec("Effect on cost", "bar", 0, (5,), "Swing in total cost"),
    ChartSpec("Back-test", "bar", 0, (2, 3), "Fill rate, promised and achieved"),
    ChartSpec("Iterations", "stacked", 0, (1, 3), "Yearly cost by iteration"),
    ChartSpec("Frontier", "scatter", 0, (1,), "Cost-availability frontier"),
    ChartSpec("Stock curve", "scatter", 0, (1,), "Availability as stock grows"),
)


def write_result_workbook(findings: Findings, path: FilePath) -> None:
    """The plan, today's plan, the studies and the run's steps, and the case so that the file can be opened again."""
    result = findings.result
    case, evaluation = result.case, result.evaluation
    always = [
        tables.summary_table(result),
        tables.decisions_table(case, evaluation),
        tables.resources_table(case, evaluation),
        tables.spares_table(case, evaluation),
    ]
    optional = (*_plan(findings), *_today(findings), *_studies(findings), *_steps(result))
    stale = [f"Since this run {findings.outdated}."] * bool(findings.outdated)
    words = "\n".join(
        [headline(result), *filter(None, [lending_in_words(result)]), *stale, *further_warnings(result)[:10]]
    )
    shown = [*always, *(table for table in optional if table.rows)]
    write_report_workbook(path, shown, charts=CHARTS, headline=words, document=case, workings=WORKINGS)


def _plan(findings: Findings) -> Iterator[DataTable]:
    result, appraisal = findings.result, findings.appraisal
    case, evaluation = result.case, result.evaluation
    if findings.has_spares:
        yield provisioning.purchases_table(case, evaluation, longest_first=findings.settings.longest_first)
        if findings.today:
            yield provisioning.moves_table(case, evaluation, findings.today.evaluation)
        yield provisioning.recommended_table(case, evaluation)
    yield smr_table(case, result.plan)
    if appraisal:
        yield replace(item_tables.runners_up_table(result, appraisal), title="Runners-up")
        yield item_tables.reliability_table(result, appraisal)
        yield item_tables.workload_table(appraisal)
    yield tables.cost_table(case, evaluation)
    life_cycle = findings.life_cycle()
    yield replace(life_cycle, note=f"{life_cycle.note} {cash_in_words(case, evaluation) * findings.has_spares}")
    yield tables.drivers_table(case, evaluation)
    yield from mode_tables(case, evaluation)
    yield tables.sites_table(case, evaluation)
    yield from programme_tables(case, evaluation, stocked=findings.has_spares)
    yield from lending_tables(case, evaluation)


def _today(findings: Findings) -> Iterator[DataTable]:
    if today := findings.today:
        figures = figures_table({TODAY: today, "This plan": findings.result})
        yield replace(figures, title="Against today", note=verdict(today, findings.result))
        for table_of in (tables.decisions_table, tables.resources_table, tables.spares_table):
            table = without_blank_columns(table_of(today.case, today.evaluation))
            yield replace(table, title=f"Today's {table.title.lower()}")
        yield breaches_table(today.evaluation)


def _studies(findings: Findings) -> Iterator[DataTable]:
    if sweep := findings.sweep:
        yield from _headed(sweep_headline(sweep), *sweep_tables(sweep))
    if study := findings.confidence:
        yield from _headed(" ".join([confidence_headline(study), *study.warnings]), *confidence_tables(study))
    if simulation := findings.simulation:
        first, *others = (replace(t, title=f"Simulated {t.title.lower()}") for t in simulation_tables(simulation))
        yield from _headed(simulation_headline(simulation), replace(first, title="Simulated availability"), *others)
    if test := findings.back_test:
        yield from _headed(" ".join([back_test_headline(test), *test.warnings]), *back_test_tables(test))


def _headed(words: str, first: DataTable, *others: DataTable) -> tuple[DataTable, ...]:
    return replace(first, note=f"{words}\n{first.note}"), *map(without_blank_columns, others)


def _steps(result: Result) -> Iterator[DataTable]:
    case = result.case
    yield frontier_changes_table(case, result.frontier)
    yield tables.stages_table(case, result.stages if len(result.stages) > 1 else ())
    yield tables.iterations_table(case, result.iterations)
    yield tables.curve_table(case, result.curve)
    yield _feedback(result)


def _feedback(result: Result) -> DataTable:
    iterations, note = result.iterations, NOTE
    if sum(len(iteration.options) for iteration in iterations) > MOST_FEEDBACK_ROWS:
        iterations = (min(iterations, key=lambda iteration: iteration.total),)
        note += " The cheapest iteration only; the window shows them all."
    each = {iteration.number: feedback_table(result.case, iteration) for iteration in iterations}
    columns = next((table.columns for table in each.values()), ())
    rows = [(number, *row) for number, table in each.items() for row in table.rows]
    return without_blank_columns(DataTable("Feedback", (Column("Iteration", "count"), *columns), rows, note))
