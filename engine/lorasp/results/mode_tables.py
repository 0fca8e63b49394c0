"""The tables of a plan's modes and causes of removal. They have no rows for a case without modes."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from lorasp.case.modes import CAUSE_NAMES, modes_by_lru
from lorasp.case.tables import Case
from lorasp.results.columns import COMPONENT, NAME, cost_columns
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.decision_words import DecisionWords
from lorasp.results.evaluation import CauseCost, Evaluation
from lorasp.results.glossary import meaning

CAUSE = Column("Cause")
EVENTS = Column("Events", "number", "per year", summed=True, places=2, help="How often it happens in the fleet.")
SHARED = "Resources and spares serve all causes, so they are not in these costs."


def causes_table(case: Case, evaluation: Evaluation) -> DataTable:
    """Tabulate the plan's variable cost by the cause of removal."""
    currency, by_cause = case.settings.currency, defaultdict[str, list[CauseCost]](list)
    for row in evaluation.causes:
        by_cause[row.cause].append(row)
    figures = {
        label: [sum(column) for column in zip(*(row[2:] for row in by_cause[cause]), strict=True)]
        for cause, label in CAUSE_NAMES.items()
        if cause in by_cause
    }
    rows: list[tuple[Any, ...]] = [(label, events, *costs, sum(costs)) for label, (events, *costs) in figures.items()]
    if rows and (loans := sum(row.cost for row in evaluation.loans)):
        rows.append(("Loans between sites", evaluation.loans_per_year, 0.0, 0.0, loans, loans))
    labels = ("Repairs and tests", "Purchases", "Transport and loans" if evaluation.loans else "Transport", "Total")
    costs = (yearly(label, currency, summed=True) for label in labels)
    whole = evaluation.cost.variable
    return DataTable(
        "Cost by cause",
        (CAUSE, EVENTS, *costs, Column("Share", "share")),
        [(*row, row[-1] / whole if whole else None) for row in rows],
        f"Failures include the work on the items inside the LRUs. {SHARED}",
    )


def modes_table(case: Case, evaluation: Evaluation) -> DataTable:
    """Tabulate each LRU that has modes: first the removals that its own row takes, and then each mode."""
    modes, rows_by_id = modes_by_lru(case), {row.id: row for row in case.components}
    decisions, rows = DecisionWords(case).of_plan(evaluation.plan) if modes else {}, []
    for row in evaluation.causes:
        item = rows_by_id[row.component]
        if item.mode or item.id in modes:
            rows.append((item.id, item.name, CAUSE_NAMES[row.cause], decisions[item.id], row.per_year, row.total))
    cost = cost_columns(case.settings.currency, summed=True)[0]
    columns = (COMPONENT, NAME, CAUSE, Column("Decision"), EVENTS, cost)
    note = f"{meaning('mode')} The row of an LRU itself is for the removals that none of its modes covers. {SHARED}"
    return without_blank_columns(DataTable("Modes", columns, rows, note))
