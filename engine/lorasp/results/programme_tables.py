"""The tables that only some cases have. Each has no rows unless the case uses the feature that it is about."""

from __future__ import annotations

from collections.abc import Iterable

from lorasp.case.tables import Case
from lorasp.results.columns import (
    COMPONENT,
    FILL_RATE,
    LOCATION,
    NAME,
    NUMBER,
    PART,
    RESOURCE,
    availability_column,
    component_names,
    part_cells,
)
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.evaluation import Downtime, Evaluation, InstalledResource
from lorasp.results.glossary import meaning

CAUSES = ("Waiting for spares", "Replacement", "Logistic delay", "Planned maintenance")
DOWNTIME_NOTE = "The figures are shares of all time. Where causes overlap, the downtime is divided among them."
_HELP_OF_CAUSES = {"Replacement": "Finding the fault and fitting a spare.", "Logistic delay": meaning("logistic delay")}


def causes_of(row: Downtime) -> tuple[float, ...]:
    """Return the shares of downtime in the order of CAUSES."""
    return row.spares, row.replacement, row.logistic_delay, row.planned


def worst_first(rows: Iterable[Downtime]) -> list[Downtime]:
    return sorted(rows, key=lambda row: -sum(causes_of(row)))


def site_downtime_table(evaluation: Evaluation) -> DataTable:
    columns = [_downtime_column(label, places=2) for label in (*CAUSES, "All downtime")]
    rows = [(row.location, *causes_of(row), sum(causes_of(row))) for row in worst_first(evaluation.site_downtime)]
    return DataTable("Downtime by site", (LOCATION, *columns), rows, DOWNTIME_NOTE)


def lru_downtime_table(case: Case, evaluation: Evaluation) -> DataTable:
    names, labels = component_names(case), (*CAUSES[:-1], "All unplanned")
    columns = [_downtime_column(label, summed=True, places=3) for label in labels]
    rows = [
        (row.component, names.get(row.component or ""), *causes_of(row)[:-1], sum(causes_of(row)))
        for row in worst_first(evaluation.lru_downtime)
    ]
    return DataTable("Downtime by LRU", (COMPONENT, NAME, *columns), rows, DOWNTIME_NOTE)


def _downtime_column(label: str, *, summed: bool = False, places: int) -> Column:
    return Column(label, "share", summed=summed, help=_HELP_OF_CAUSES.get(label, ""), places=places, usual=0)


def types_table(case: Case, evaluation: Evaluation) -> DataTable:
    kinds = {row.id: row for row in case.system_types}
    return DataTable(
        "Availability by type",
        (Column("System type"), NAME, availability_column(evaluation.measure), Column("Minimum", "availability")),
        [(name, kinds[name].name, reached, kinds[name].min_availability) for name, reached in evaluation.system_types],
        "The mean over the systems of each type.",
    )


def testers_of(evaluation: Evaluation) -> list[InstalledResource]:
    """Return the resources that have limited hours. The bottleneck, which has the longest queue, comes first."""
    limited = (row for row in evaluation.resources if row.utilisation is not None)
    return sorted(limited, key=lambda row: (-row.wait_days, -(row.utilisation or 0)))


def testers_table(case: Case, evaluation: Evaluation) -> DataTable:
    resources = {row.id: row for row in case.resources}
    rows = []
    for row in testers_of(evaluation):
        resource, busy = resources[row.resource], row.utilisation or 0.0
        workload = busy * row.quantity * resource.filled("hours_per_year")
        cap = resource.filled("max_utilisation")
        rows.append((row.resource, resource.name, row.location, row.quantity, workload, busy, cap, row.wait_days))
    columns = (
        *(RESOURCE, NAME, LOCATION, NUMBER, Column("Workload", "count", "h/year", help="Of all these units together.")),
        Column("Utilisation", "share", help=meaning("utilisation")),
        Column("Allowed", "share", help="The utilisation that a plan may reach."),
        Column("Queueing time", "number", "days", help="The mean wait of a job, on top of its repair time.", places=2),
    )
    note = "The longest queue comes first."
    note += " The figures are for each of the identical sites." * any(row.copies > 1 for row in testers_of(evaluation))
    return DataTable("Testers", columns, rows, note)


def underfilled_table(case: Case, evaluation: Evaluation) -> DataTable:
    parts = part_cells(case) if evaluation.underfilled else {}
    columns = (*PART, LOCATION, FILL_RATE, Column("Least fill rate", "share", help="As the case asks for."))
    worst = sorted(evaluation.underfilled, key=lambda row: row.fill_rate - row.min_fill_rate)
    rows = [(*parts[part], *figures) for part, *figures in worst]
    note = "The stock that falls shortest comes first."
    return without_blank_columns(DataTable("Under the least fill rate", columns, rows, note))


def programme_tables(case: Case, evaluation: Evaluation, *, stocked: bool = True) -> list[DataTable]:
    """Return those of these tables that have rows. A LORA alone is not `stocked`, and has no downtime to show."""
    tables = [testers_table(case, evaluation)]
    if stocked:
        tables += [types_table(case, evaluation), site_downtime_table(evaluation)]
        tables += [lru_downtime_table(case, evaluation), underfilled_table(case, evaluation)]
    return [table for table in tables if table.rows]
