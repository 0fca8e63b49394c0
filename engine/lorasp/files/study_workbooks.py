"""Each study, and a comparison of runs, as a workbook of its own.

The window and the command line import this when they start, so openpyxl is imported only when a file is written.
"""

from __future__ import annotations

from lorasp.files.disk import FilePath
from lorasp.results import wording
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.tables import availability_column
from lorasp.simulation.estimates import Simulation
from lorasp.simulation.tables import simulation_tables
from lorasp.studies.back_test_result import BackTest, back_test_tables
from lorasp.studies.comparison_tables import Runs, detail_tables, figures_table, inputs_table
from lorasp.studies.confidence_result import Confidence
from lorasp.studies.confidence_tables import confidence_tables
from lorasp.studies.sureness import Check, back_test_check
from lorasp.studies.sweep_result import Sweep
from lorasp.studies.sweep_tables import SWINGS, sweep_headline, sweep_tables


def write_sweep_workbook(sweep: Sweep, path: FilePath) -> None:
    from lorasp.files.workbook.report import ChartSpec, write_report_workbook

    chart = ChartSpec(SWINGS, "bar", 0, (5,), "Difference in total cost")
    settings = sweep.case.settings
    columns = (
        Column("Case"),
        Column("Method"),
        yearly("Total cost", settings.currency),
        availability_column(wording.measure_of(sweep.case)),
    )
    summary = DataTable(
        "Summary", columns, [(settings.name, sweep.request.method, sweep.base.cost, sweep.base.availability)]
    )
    write_report_workbook(path, (summary, *sweep_tables(sweep)), charts=[chart], headline=sweep_headline(sweep))


def write_confidence_workbook(study: Confidence, check: Check, path: FilePath) -> None:
    from lorasp.files.workbook.report import write_report_workbook

    figures = {
        Column("Case"): study.case.settings.name,
        Column("Evaluation"): study.evaluation.formula,
        Column("Chance", "share"): study.chance,
        Column("Sampling error", "share"): study.sampling_error,
        Column("Trials", "count"): study.draws,
        Column("Seed", "count"): study.seed,
    }
    summary = DataTable("Summary", tuple(figures), [tuple(figures.values())], " ".join(study.warnings))
    write_report_workbook(path, (summary, *confidence_tables(study)), headline=check.in_words)


def write_simulation_workbook(simulation: Simulation, check: Check, path: FilePath) -> None:
    from lorasp.files.workbook.report import write_report_workbook

    columns = (Column("Case"), Column("Evaluation"), Column("Seed", "count"), Column("Removals", "count"))
    figures = (simulation.case.settings.name, simulation.evaluation.formula, simulation.seed, simulation.failures)
    tables = (DataTable("Summary", columns, [figures]), *simulation_tables(simulation))
    write_report_workbook(path, tables, headline=check.in_words)


def write_back_test_workbook(test: BackTest, path: FilePath) -> None:
    from lorasp.files.workbook.report import write_report_workbook
    from lorasp.files.workbook.results import CHARTS

    columns = (Column("Case"), Column("History"), Column("Units replayed", "count"))
    summary = DataTable(
        "Summary", columns, [(test.case.settings.name, test.source, test.demanded)], " ".join(test.warnings)
    )
    write_report_workbook(
        path, (summary, *back_test_tables(test)), charts=CHARTS, headline=back_test_check(test).in_words
    )


def write_comparison_workbook(runs: Runs, path: FilePath, *, whole: bool = False) -> None:
    from lorasp.files.workbook.report import write_report_workbook

    details = detail_tables(list(runs.values())[-1].case, runs, whole=whole)
    write_report_workbook(path, [figures_table(runs), inputs_table(runs), *details])
