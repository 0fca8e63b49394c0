"""The tables of the loans between sites. They have no rows unless the case has lending groups."""

from __future__ import annotations

from collections import defaultdict

from lorasp.case.lending import lending_groups
from lorasp.case.tables import Case
from lorasp.results.columns import LOCATION, PART, component_names
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.evaluation import Evaluation, Loans

# The workbook reader finds a plan's loans by these.
LENT_PARTS, SUPPLIER, LENT = "Lent parts", "Sites supplied by", "Lent"


def loans_by_site(evaluation: Evaluation) -> dict[str, float]:
    """Return the loans a year to each location, over all its copies."""
    totals: dict[str, float] = defaultdict(float)
    for row in evaluation.loans:
        totals[row.location] += row.per_year
    return dict(totals)


def lent_parts_table(case: Case, evaluation: Evaluation) -> DataTable:
    names, supplier = component_names(case), {row.id: row.parent for row in case.locations}
    loans: dict[tuple[str, str | None], list[Loans]] = defaultdict(list)
    for row in evaluation.loans:
        loans[row.component, supplier[row.location]].append(row)
    rows = [(item, names[item], group, True, *_totals(its)) for (item, group), its in loans.items()]
    rows.sort(key=lambda row: -row[4])
    rows += [(item, names[item], group, False, 0.0, 0.0) for item, group in evaluation.plan.not_lent]
    note = "The LRUs that the sites stock, the most borrowed first."
    group_column = Column(SUPPLIER, help="The sites that this location supplies can lend to each other.")
    lent = Column(LENT, "flag", help="Whether those sites lend each other this part.")
    return DataTable(LENT_PARTS, (*PART[:2], group_column, lent, *_figures(case)), rows, note)


def site_loans_table(case: Case, evaluation: Evaluation) -> DataTable:
    loans: dict[str, list[Loans]] = defaultdict(list)
    for row in evaluation.loans:
        loans[row.location].append(row)
    members = (place for group in lending_groups(case).values() for place in group)
    rows = [(place.id, place.parent, len(loans[place.id]), *_totals(loans[place.id])) for place in members]
    columns = (LOCATION, Column("Supplied by"), Column("Different parts", "count"), *_figures(case))
    note = "What the sites of each row borrow together. The cost is part of the plan's yearly cost."
    return DataTable("Loans by site", columns, rows if evaluation.loans else [], note)


def lending_tables(case: Case, evaluation: Evaluation) -> list[DataTable]:
    """Return those of the two tables of loans that have rows."""
    return [table for table in (site_loans_table(case, evaluation), lent_parts_table(case, evaluation)) if table.rows]


def _totals(loans: list[Loans]) -> tuple[float, float]:
    return sum((row.per_year for row in loans), 0.0), sum((row.cost for row in loans), 0.0)


def _figures(case: Case) -> tuple[Column, Column]:
    cost = yearly("Cost of loans", case.settings.currency, summed=True)
    return Column("Loans", "number", "per year", summed=True, places=2), cost
