"""What to buy, how to rebalance the stock, and the recommended spares list."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.tables import Case, Component
from lorasp.case.trees import tree_of
from lorasp.results.columns import (
    FILL_RATE,
    ORDER_QUANTITY,
    PART,
    REORDER_POINT,
    USED_IN,
    assemblies_in_words,
    part_cells,
    reorder_cell,
)
from lorasp.results.data_tables import Column, DataTable, money, without_blank_columns
from lorasp.results.evaluation import Evaluation, Spare
from lorasp.results.glossary import meaning
from lorasp.results.number_formats import counted

LEAD_TIME = Column("Lead time", "count", "days", help=meaning("lead time"))
SEEN_FILL_RATE = (
    "The fill rate is the share of a part's removals for which a spare is at hand on the spot. It is low for a part "
    "that is held only further up the network."
)
BOUGHT, UNPLACED, SURPLUS = "(new purchase)", "(owned, not yet placed)", "(surplus)"


def positions_by_part(case: Case) -> dict[str, list[Component]]:
    positions = defaultdict(list)
    for row in case.components:
        if not (row.never_fails or row.mode):
            positions[row.part_number or row.id].append(row)
    return positions


def largest(positions: Sequence[Component], attribute: str) -> float | None:
    """Return the largest value of a field over a part's positions, some of which may leave it blank."""
    return max((value for row in positions if (value := getattr(row, attribute)) is not None), default=None)


def purchases_table(case: Case, evaluation: Evaluation, *, longest_first: bool = False) -> DataTable:
    """Tabulate what to buy, the dearest part first or else the one with the longest lead time.

    Without owned spares and order quantities, the stock needed is what is bought, and has no column of its own.
    """
    positions, currency = positions_by_part(case), case.settings.currency
    owns = any(row.owned for row in evaluation.purchases)
    orders = {part: size for part, rows in positions.items() if (size := largest(rows, "order_quantity") or 1) > 1}
    parts, reorder_points = part_cells(case), _reorder_points(evaluation)
    rows: list[tuple[Any, ...]] = [
        (
            *(*parts[part], stock if owns or orders else None),
            *((owned, surplus) if owns else (None, None)),
            *(buy, orders.get(part), reorder_points.get(part)),
            *(largest(positions[part], "price"), cash, largest(positions[part], "purchase_days") if buy else None),
        )
        for part, stock, owned, buy, surplus, cash in evaluation.purchases
    ]
    rows.sort(key=lambda row: (-(row[-1] or 0) * longest_first, -(row[-2] or 0)))
    cash_column = money("Cash", currency, summed=True, formula="{To buy}*{Price}")
    counts = (
        Column("Stock needed", "count", summed=True, help="At all locations together."),
        Column("Owned", "count", summed=True),
        Column(
            "Surplus", "count", summed=True, help="Owned spares that the plan does not need.", usual=0, is_detail=True
        ),
        Column("To buy", "count", summed=True),
    )
    note = f"For the whole network, the {'longest lead time' if longest_first else 'dearest'} first."
    note += " Owned spares are used first, and bear no holding cost." * owns
    note += " The stock needed includes the cycle stock, and what is to buy is in whole orders." * bool(orders)
    ordering = ORDER_QUANTITY, replace(REORDER_POINT, kind="text")
    columns = (*PART, *counts, *ordering, money("Price", currency), cash_column, LEAD_TIME)
    return without_blank_columns(DataTable("Purchase list", columns, rows, note))


def _reorder_points(evaluation: Evaluation) -> dict[str, str]:
    """Describe the reorder points of each part that is bought in batches, as in "3 at depot, on demand at base"."""
    points = defaultdict(list)
    for spare in evaluation.spares:
        if spare.order_quantity > 1:
            points[spare.part].append(f"{reorder_cell(spare.reorder_point)} at {spare.location}")
    return {part: ", ".join(each) for part, each in points.items()}


def moves_table(case: Case, evaluation: Evaluation, today: Evaluation) -> DataTable:
    """Tabulate the moves that turn today's stock into the plan's.

    A shelf that is short takes from the nearest shelf that has too many, and buys the rest.
    """
    excess: dict[str, Counter[str]] = defaultdict(Counter)
    placed: Counter[str] = Counter()
    for spare in evaluation.spares:
        excess[spare.part][spare.location] -= spare.total
    for spare in today.spares:
        excess[spare.part][spare.location] += spare.total
        placed[spare.part] += spare.total
    owned, parts = Counter({row.part: row.owned for row in evaluation.purchases}), part_cells(case)
    paths = _paths_to_the_top(case)
    rows = [
        (*parts[part], *move)
        for part, shelves in excess.items()
        for move in _moves(shelves, max(0, owned[part] - placed[part]), paths)
    ]
    note = "How today's stock becomes this plan's."
    note += " Quantities are for all identical sites together." * any(spare.copies > 1 for spare in evaluation.spares)
    if unbooked := len(placed - owned):
        note += (
            f" For {counted(unbooked, 'part')}, today's stock is more than the case gives as owned spares. "
            "The purchase list counts only those, so it buys more than this list does."
        )
    columns = (*PART, Column("From"), Column("To"), Column("Quantity", "count"))
    return without_blank_columns(DataTable("Rebalancing", columns, rows if today.spares else [], note))


def _paths_to_the_top(case: Case) -> dict[str, frozenset[int]]:
    """Return the rows from each location up to the top.

    Two locations are as many links apart as their paths have rows that differ.
    """
    tree, paths = tree_of(case.locations), {-1: frozenset[int]()}
    for row in tree.order:
        paths[row] = paths[tree.parent[row]] | {row}
    return {case.locations[row].id: paths[row] for row in tree.order}


def _moves(excess: Counter[str], unplaced: int, paths: Mapping[str, frozenset[int]]) -> Iterator[tuple[str, str, int]]:
    over, short = +excess, -excess
    for source, goal in sorted(itertools.product(over, short), key=lambda pair: len(paths[pair[0]] ^ paths[pair[1]])):
        if moved := min(over[source], short[goal]):
            over[source], short[goal] = over[source] - moved, short[goal] - moved
            yield source, goal, moved
    for goal, wanted in short.items():
        taken = min(wanted, unplaced)
        unplaced -= taken
        yield from (move for move in ((UNPLACED, goal, taken), (BOUGHT, goal, wanted - taken)) if move[2])
    yield from ((source, SURPLUS, left) for source, left in over.items() if left)


def recommended_table(case: Case, evaluation: Evaluation) -> DataTable:
    """Tabulate the stock with a row for each part that is stocked, and a column for each location that stocks any."""
    shelves: dict[str, dict[str, Spare]] = defaultdict(dict)
    for spare in evaluation.spares:
        shelves[spare.part][spare.location] = spare
    copies = {spare.location: spare.copies for spare in evaluation.spares}
    places = [place for row in tree_of(case.locations).order if (place := case.locations[row].id) in copies]
    removals = {row.component: row.failures_per_year for row in evaluation.drivers}
    positions, parts, fill_rates = positions_by_part(case), part_cells(case), dict(evaluation.fill_rates)
    own = list(dict.fromkeys(name for part in shelves for row in positions[part] for name in row.extra))
    rows = []
    for part, held in shelves.items():
        rows_of_part, spares = positions[part], list(held.values())
        rows.append(
            (
                *(*parts[part], assemblies_in_words(row.parent for row in rows_of_part)),
                *(largest(rows_of_part, "price"), sum(removals[name] for name in spares[0].used_in)),
                *(spares[0].turnaround_days, fill_rates.get(part), sum(s.total for s in spares)),
                *(held[place].quantity if place in held else None for place in places),
                *(_own_value(rows_of_part, name) for name in own),
            )
        )
    at = [Column(f"At {place}", "count", f"each of {copies[place]}" if copies[place] > 1 else "") for place in places]
    columns = (
        *(*PART, USED_IN, money("Price", case.settings.currency, is_detail=True)),
        Column("Demand", "number", "per year", help="The removals in the whole fleet.", places=2),
        Column("Turnaround", "count", "days", help=meaning("turnaround"), is_detail=True),
        replace(FILL_RATE, help=SEEN_FILL_RATE),
        *(Column("Total quantity", "count", summed=True), *at, *(Column(name, is_detail=True) for name in own)),
    )
    return without_blank_columns(DataTable("Recommended spares", columns, rows, SEEN_FILL_RATE))


def _own_value(positions: Sequence[Component], name: str) -> Any:
    values = {str(value): value for row in positions if (value := row.extra.get(name)) not in (None, "")}
    if len(values) == 1 and isinstance(only := next(iter(values.values())), int | float):
        return only
    return ", ".join(values) or None
