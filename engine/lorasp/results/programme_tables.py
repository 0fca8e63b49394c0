"""The tables that only some cases have: each is without rows unless the case uses its subject."""

from __future__ import annotations

from collections.abc import Iterable

from lorasp.case.tables import Case
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.evaluation import Downtime, Evaluation, InstalledResource
from lorasp.results.tables import COMPONENT, LOCATION, NAME, availability_column

CAUSES = ("Waiting for spares", "Replacement", "Logistic delay", "Planned maintenance")
DOWNTIME_NOTE = "Shares of all time. Causes overlap, so a system's downtime is divided among them in proportion."


def causes_of(row: Downtime) -> tuple[float, ...]:
    """In the order of CAUSES."""
    return row.spares, row.replacement, row.logistic_delay, row.planned


def worst_first(rows: Iterable[Downtime]) -> list[Downtime]:
    return sorted(rows, key=lambda row: -sum(causes_of(row)))


def site_downtime_table(evaluation: Evaluation) -> DataTable:
    columns = [Column(label, "share", places=2) for label in (*CAUSES, "All downtime")]
    rows = [(row.location, *causes_of(row), sum(causes_of(row))) for row in worst_first(evaluation.site_downtime)]
    return DataTable("Downtime by site", (LOCATION, *columns), rows, DOWNTIME_NOTE)


def lru_downtime_table(case: Case, evaluation: Evaluation) -> DataTable:
    names = {row.id: row.name for row in case.components}
    columns = [Column(label, "share", summed=True, places=3) for label in (*CAUSES[:-1], "All unplanned")]
    rows = [
        (row.component, names.get(row.component or ""), *causes_of(row)[:-1], sum(causes_of(row)))
        for row in worst_first(evaluation.lru_downtime)
    ]
    return DataTable("Downtime by LRU", (COMPONENT, NAME, *columns), rows, f"For the whole fleet. {DOWNTIME_NOTE}")


def types_table(case: Case, evaluation: Evaluation) -> DataTable:
    kinds = {row.id: row for row in case.system_types}
    return DataTable(
        "Availability by type",
        (Column("System type"), NAME, availability_column(evaluation.measure), Column("Minimum", "availability")),
        [(name, kinds[name].name, reached, kinds[name].min_availability) for name, reached in evaluation.system_types],
        "The mean over the systems of each type.",
    )


def testers_of(evaluation: Evaluation) -> list[InstalledResource]:
    """The resources with limited hours, the bottleneck first: the one with the longest queue."""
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
        *(Column("Resource"), NAME, LOCATION, Column("Number", "count"), Column("Workload", "count", "h/year")),
        *(Column("Utilisation", "share"), Column("Maximum", "share", help="The utilisation that a plan may reach.")),
        Column("Queueing time", "number", "days", help="The mean wait of a job, on top of its repair time.", places=2),
    )
    return DataTable("Testers", columns, rows, "At each copy of the location. The longest queue comes first.")


def underfilled_table(evaluation: Evaluation) -> DataTable:
    columns = (Column("Part"), LOCATION, Column("Fill rate", "share"), Column("Least fill rate", "share"))
    rows = sorted(evaluation.underfilled, key=lambda row: row.fill_rate - row.min_fill_rate)
    return DataTable("Under the least fill rate", columns, [*rows], "The shelf that falls shortest comes first.")


def programme_tables(case: Case, evaluation: Evaluation, *, stocked: bool = True) -> list[DataTable]:
    """Those that have rows. A LORA alone is not `stocked`, and has no downtime to show."""
    tables = [testers_table(case, evaluation)]
    if stocked:
        tables += [types_table(case, evaluation), site_downtime_table(evaluation)]
        tables += [lru_downtime_table(case, evaluation), underfilled_table(evaluation)]
    return [table for table in tables if table.rows]
