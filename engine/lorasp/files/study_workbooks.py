"""Each study, and a comparison of runs, as a workbook of its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from lorasp.files.disk import FilePath
from lorasp.files.workbook import studies
from lorasp.files.workbook.indexed_book import write_topics
from lorasp.files.workbook.layout import Block, Topic, Words
from lorasp.results.columns import availability_column
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.request import METHOD_NAMES
from lorasp.results.wording import measure_of
from lorasp.simulation.estimates import Simulation
from lorasp.studies.comparison_tables import Runs, detail_tables, figures_table, inputs_table
from lorasp.studies.history.back_test_result import BackTest
from lorasp.studies.plan_checks import Check, back_test_check
from lorasp.studies.sensitivity.sweep_result import Sweep
from lorasp.studies.uncertainty.confidence_result import Confidence


def write_sweep_workbook(sweep: Sweep, path: FilePath) -> None:
    facts = {
        Column("Case"): sweep.case.settings.name,
        Column("Method"): METHOD_NAMES[sweep.request.method],
        yearly("Total cost", sweep.case.settings.currency): sweep.base.cost,
        availability_column(measure_of(sweep.case)): sweep.base.availability,
    }
    _write(path, "Sensitivity", studies.SENSITIVITY, studies.sweep_items(sweep), facts)


def write_confidence_workbook(study: Confidence, check: Check, path: FilePath) -> None:
    facts = {
        Column("Case"): study.case.settings.name,
        Column("Evaluation"): study.evaluation.formula,
        Column("Chance", "share"): study.chance,
        Column("Sampling error", "share"): study.sampling_error,
        Column("Trials", "count"): study.draws,
        Column("Seed", "count"): study.seed,
    }
    _write(path, check.name, check.question, studies.confidence_items(study, check), facts)


def write_simulation_workbook(simulation: Simulation, check: Check, path: FilePath) -> None:
    facts = {
        Column("Case"): simulation.case.settings.name,
        Column("Evaluation"): simulation.evaluation.formula,
        Column("Seed", "count"): simulation.seed,
        Column("Removals", "count"): simulation.failures,
    }
    _write(path, check.name, check.question, studies.simulation_items(simulation, check), facts)


def write_back_test_workbook(test: BackTest, path: FilePath) -> None:
    facts = {
        Column("Case"): test.case.settings.name,
        Column("History"): test.source,
        Column("Units replayed", "count"): test.demanded,
    }
    check = back_test_check(test)
    _write(path, check.name, check.question, studies.back_test_items(test, check), facts)


def write_comparison_workbook(runs: Runs, path: FilePath, *, whole: bool = False) -> None:
    tables = (figures_table(runs), inputs_table(runs), *detail_tables(list(runs.values())[-1].case, runs, whole=whole))
    blocks = [Block(table) for table in tables if table.rows]
    write_topics(path, [Topic("Comparison", "How do the runs differ?", blocks)])


def _write(
    path: FilePath, name: str, question: str, items: Sequence[Block | Words], facts: Mapping[Column, Any]
) -> None:
    about = Block(DataTable("About the study", tuple(facts), [tuple(facts.values())]), is_upright=True)
    write_topics(path, [Topic(name, question, [*items, about])])
