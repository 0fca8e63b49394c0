"""Every table of a pooling result, as plain data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lorasp.pooling import wording as pool_wording
from lorasp.pooling.result import ItemResult, StudyResult
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.glossary import meaning
from lorasp.results.number_formats import Digits, plain_digits

ITEM, SPARES = Column("Item"), Column("Spares", "count", summed=True)
WAITING_HELP = "The number of units in the whole fleet that are without a spare at an average moment."
COST_KINDS = {
    "Holding": meaning("holding cost"),
    "Lateral shipments": "Sending a spare from another warehouse, when the nearest is out.",
    "Emergency shipments": "Getting a unit from outside, when every warehouse is out.",
}


class _StockColumn(Column):
    """Shows no stock as a dot: most warehouses hold none of most items, and a field of zeros hides the rest."""

    def shown(self, value: Any, digits: Digits = plain_digits) -> str:
        return "·" if value == 0 else super().shown(value, digits)


def summary_table(result: StudyResult) -> DataTable:
    items, settings = result.items, result.study.settings
    cells = {
        Column("Study"): settings.name,
        Column("Method"): pool_wording.METHOD_NAMES[result.method],
        Column("Items", "count"): len(items),
        Column("Proven optimal", "count"): sum(item.is_optimal for item in items),
        Column("Spares", "count"): sum(item.spares for item in items),
        _yearly(result, "Holding"): sum(item.holding for item in items),
        _yearly(result, "Lateral shipments"): sum(item.lateral for item in items),
        _yearly(result, "Emergency shipments"): sum(item.emergency for item in items),
        _yearly(result, "Cost"): result.cost,
        Column("Central warehouse"): result.comparison and result.comparison.central,
    }
    return DataTable("Summary", tuple(cells), [tuple(cells.values())], pool_wording.AVAILABILITY_NOTE)


def items_table(result: StudyResult) -> DataTable:
    columns = (
        ITEM,
        SPARES,
        _yearly(result, "Cost", summed=True),
        Column("Availability", "availability", help=pool_wording.AVAILABILITY_NOTE),
        Column("Target", "availability"),
        _yearly(result, "Lower bound", summed=True, help="No allocation that meets the target costs less."),
        Column("How sure", help="Whether it is proven that no allocation is cheaper."),
    )
    all_proven = all(item.is_optimal for item in result.items)  # Each bound then repeats the cost.
    rows = [
        (
            *(item.id, item.spares, item.cost, item.availability, item.target),
            *(None if all_proven else item.lower_bound, pool_wording.proof(item)),
        )
        for item in result.items
    ]
    return _named(result, without_blank_columns(DataTable("Items", columns, rows, pool_wording.AVAILABILITY_NOTE)))


def allocation_table(result: StudyResult) -> DataTable:
    return _stock_table("Allocation", result, {item.id: item.stock for item in result.items})


def cost_table(result: StudyResult) -> DataTable:
    parts = (_yearly(result, kind, summed=True, help=help) for kind, help in (COST_KINDS | {"Cost": ""}).items())
    rows = [(item.id, item.holding, item.lateral, item.emergency, item.cost) for item in result.items]
    return DataTable("Cost split", (ITEM, *parts), rows)


def evaluation_table(result: StudyResult) -> DataTable:
    columns = (
        ITEM,
        Column(
            "Calculation", help="Exact is by a Markov chain. An item with too many spares for that is approximated."
        ),
        Column("Failures", "number", "per year", summed=True, places=2),
        Column("Emergencies", "share", help="The share of failures that find every warehouse empty.", places=2),
        Column("Units waiting", "number", summed=True, help=WAITING_HELP, places=5),
        _yearly(result, "Cost", summed=True),
        _yearly(result, "Cost by the simple formula", summed=True),
        Column("Availability", "availability", places=3),
        Column("Availability by the simple formula", "availability", places=3),
        Column("Exact calculations", "count", summed=True, help="How many the search needed."),
    )
    rows = []
    for item in result.items:
        formula, paper = "exact" if item.is_exact else "approximate", item.product_form
        figures = (item.cost, paper and paper.cost, item.availability, paper and paper.availability)
        rows.append(
            (item.id, formula, item.failures_per_year, item.blocking, item.waiting, *figures, item.chain_solves)
        )
    note = "The simple formula, for comparison, is the airport pooling paper's. It takes warehouses as independent."
    return DataTable("Evaluation", columns, rows, note)


def supply_table(result: StudyResult) -> DataTable:
    columns = (
        ITEM,
        Column("Region"),
        Column("Supplied by"),
        Column("Spares supplied", "number", "per year", summed=True),
        Column("Share of the region's failures", "share"),
    )
    rows = [(item.id, *flow) for item in result.items for flow in item.flows]
    note = "The rest of a region's failures are emergencies. Shares below a millionth are left out."
    return DataTable("Who supplies whom", columns, rows, note)


def supply_matrix(result: StudyResult, items: Sequence[ItemResult]) -> DataTable:
    """Return a row for each region with demand for these items, and a column for each warehouse that supplies."""
    supplied: dict[str, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
    for item in items:
        for region, failures in item.demand:
            supplied[region][None] += failures * item.blocking
        for flow in item.flows:
            supplied[flow.region][flow.source] += flow.per_year
    used = {source for sources in supplied.values() for source in sources}
    ids = [warehouse.id for warehouse in result.study.warehouses]
    sources = [*(name for name in ids if name in used), None]
    columns = (
        Column("Region"),
        Column("Failures", "number", "per year", summed=True, places=2),
        *(Column(source or "Emergency", "share", places=1) for source in sources),
    )
    rows = []
    for region in (name for name in ids if name in supplied):
        failures = sum(supplied[region].values())
        shares = (supplied[region][source] / failures if failures else 0 for source in sources)
        rows.append((region, failures, *(share if share >= 5e-4 else None for share in shares)))
    note = "Each row shows which warehouses meet the failures of one region. Shares below 0.05% are blank."
    return DataTable("Supply by region", columns, rows, note)


def curves_table(result: StudyResult) -> DataTable:
    columns = (
        ITEM,
        Column("Spares", "count"),
        _yearly(result, "Cost"),
        Column("Availability", "availability"),
        Column("Evaluated exactly", "flag"),
    )
    rows = [(name, *point) for name, points in (result.curves or {}).items() for point in points]
    note = "A good allocation for each number of spares around the chosen one; the others are not proven best."
    return DataTable("Cost against availability", columns, rows, note)


def comparison_table(result: StudyResult) -> DataTable:
    whole = "Of the cheapest two-echelon allocation found that has no more units waiting than with pooling."
    between = "At the same number of units waiting, and so read off between two whole allocations."
    columns = (
        ITEM,
        Column("Units waiting", "number", summed=True, help=WAITING_HELP, places=5, is_detail=True),
        Column("Spares with pooling", "count", summed=True),
        _yearly(result, "Cost with pooling", summed=True),
        _yearly(result, "Cost with two echelons", summed=True, help=between),
        _yearly(result, "Saving", summed=True),
        Column("Spares with two echelons", "count", summed=True, help=whole),
        replace(_yearly(result, "Cost with those spares", summed=True, help=whole), is_detail=True),
        Column("Units waiting with those", "number", summed=True, help=whole, places=5, is_detail=True),
    )
    pooled, rows = {item.id: item for item in result.items}, []
    for rival in result.comparison.items if result.comparison else ():
        item = pooled[rival.id]
        saving = (item.cost, rival.equal_cost, rival.equal_cost - item.cost)
        rows.append((item.id, rival.pooled_waiting, item.spares, *saving, sum(rival.stock), rival.cost, rival.waiting))
    return DataTable("Saving over two echelons", columns, rows, pool_wording.SAVING_NOTE)


def two_echelon_table(result: StudyResult) -> DataTable:
    rivals = result.comparison.items if result.comparison else ()
    return _stock_table("Two-echelon allocation", result, {rival.id: rival.stock for rival in rivals})


def _yearly(result: StudyResult, label: str, *, summed: bool = False, help: str = "") -> Column:
    """Return a column of yearly costs. Only a small study shows cents, since a mix is hard to read."""
    column = yearly(label, result.study.settings.currency, summed=summed, help=help)
    return replace(column, places=0 if result.cost >= 100 * len(result.items) else 2)


def _stock_table(title: str, result: StudyResult, stocks: dict[str, tuple[int, ...]]) -> DataTable:
    places = (_StockColumn(row.id, "count", summed=True, help=row.name or "") for row in result.study.warehouses)
    rows = [(name, sum(stock), *stock) for name, stock in stocks.items()]
    return _named(result, DataTable(title, (ITEM, SPARES, *places), rows))


def _named(result: StudyResult, table: DataTable) -> DataTable:
    """Add each item's name after its id, if any item has a name."""
    names = {item.id: item.name for item in result.study.items}
    if not any(names.values()):
        return table
    rows = [(name, names[name], *rest) for name, *rest in table.rows]
    return DataTable(table.title, (ITEM, Column("Name"), *table.columns[1:]), rows, table.note)
