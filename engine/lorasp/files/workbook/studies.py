"""What each study puts on a sheet, both in the results workbook and in a workbook of its own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lorasp.files.workbook.charts import Chart
from lorasp.files.workbook.layout import Block, Words
from lorasp.results.data_tables import DataTable, without_blank_columns
from lorasp.simulation.estimates import Simulation
from lorasp.simulation.tables import FILL_RATES, simulation_tables
from lorasp.studies.history.back_test_result import BackTest, back_test_tables
from lorasp.studies.plan_checks import Check
from lorasp.studies.sensitivity.sweep_result import Sweep
from lorasp.studies.sensitivity.sweep_tables import sweep_explanation, sweep_tables, sweep_verdict
from lorasp.studies.uncertainty.confidence_result import Confidence
from lorasp.studies.uncertainty.confidence_tables import confidence_tables

SENSITIVITY = "Which inputs matter most, and when do the decisions change?"


def sweep_items(sweep: Sweep) -> list[Block | Words]:
    swings, flips, points = sweep_tables(sweep)
    blocks = (
        Block(swings, Chart("bar", (5,), "Effect on the yearly cost")),
        Block(without_blank_columns(points)),
        Block(flips, is_working=True),
    )
    return [Words(sweep_verdict(sweep), "answer"), Words(sweep_explanation(sweep)), *_filled(blocks)]


def confidence_items(study: Confidence, check: Check) -> list[Block | Words]:
    blocks = (Block(without_blank_columns(table)) for table in confidence_tables(study))
    return _headed(check, study.warnings, blocks)


def back_test_items(test: BackTest, check: Check) -> list[Block | Words]:
    plans, parts = back_test_tables(test)
    blocks = Block(plans, Chart("bar", (2, 3), "Fill rate, promised and achieved")), Block(parts)
    return _headed(check, test.warnings, blocks)


def simulation_items(simulation: Simulation, check: Check) -> list[Block | Words]:
    def block_of(table: DataTable) -> Block:
        named = replace(without_blank_columns(table), title=f"Simulated {table.title.lower()}")
        return Block(named, is_working=table.title == FILL_RATES)

    return _headed(check, (), map(block_of, simulation_tables(simulation)))


def _headed(check: Check, warnings: Iterable[str], blocks: Iterable[Block]) -> list[Block | Words]:
    words = Words(f"{check.name}: {check.verdict}", "answer"), Words(check.explanation)
    return [*words, *(Words(warning, "caution") for warning in warnings), *_filled(blocks)]


def _filled(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if block.table.rows]
