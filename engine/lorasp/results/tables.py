"""The main tables of a result. Those of a plan take an evaluation, so they serve any point of the frontier too."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lorasp.case.causes import causes_of
from lorasp.case.tables import Case
from lorasp.case.trees import with_modes_apart
from lorasp.results.columns import (
    COMPONENT,
    COST_KINDS,
    FILL_RATE,
    IDENTICAL,
    INDENTURE,
    LOCATION,
    MODE,
    NAME,
    NUMBER,
    ORDER_QUANTITY,
    PART,
    PART_NUMBER,
    REORDER_POINT,
    RESOURCE,
    SUM_OF_KINDS,
    USED_IN,
    assemblies_in_words,
    availability_column,
    backorders_column,
    cash_column,
    component_names,
    cost_columns,
    identical_note,
    locations_upwards,
    part_cells,
    reorder_cell,
    with_redundancy_note,
)
from lorasp.results.data_tables import Column, DataTable, money, without_blank_columns, yearly
from lorasp.results.decision_words import DecisionWords
from lorasp.results.evaluation import Evaluation, InstalledResource
from lorasp.results.glossary import meaning
from lorasp.results.result import CurvePoint, FrontierPoint, Iteration, Stage
from lorasp.results.wording import measure_of, mode_in_words


def units_installed(resources: Iterable[InstalledResource]) -> int:
    """Count the units of these resources in the whole network."""
    return sum(item.copies * item.quantity for item in resources)


def testers_installed(resources: Iterable[InstalledResource]) -> int:
    """Count the units of those resources that have limited hours."""
    return units_installed(item for item in resources if item.utilisation is not None)


def cost_table(case: Case, evaluation: Evaluation) -> DataTable:
    cost = evaluation.cost
    variable: Sequence[tuple[str, float]] = evaluation.variable_costs or [(COST_KINDS[0], cost.variable)]
    parts = (*variable, *zip(COST_KINDS[1:], (cost.resources, cost.holding), strict=True))
    note = "Purchases are the new units that replace scrapped ones. " * any(kind == "Purchases" for kind, _ in parts)
    return DataTable(
        "Cost breakdown",
        (Column("Kind"), yearly("Cost", case.settings.currency, summed=True), Column("Share", "share")),
        [(kind, amount, amount / cost.total if cost.total else None) for kind, amount in parts if amount],
        note + meaning("holding cost") * bool(cost.holding),
    )


def plans_table(case: Case, plans: Iterable[Stage]) -> DataTable:
    return DataTable(
        "Plans side by side",
        (
            Column("Plan"),
            *cost_columns(case.settings.currency),
            yearly("Total", case.settings.currency, formula=SUM_OF_KINDS),
            availability_column(measure_of(case)),
        ),
        [(name, cost.variable, cost.resources, cost.holding, cost.total, reached) for name, cost, reached in plans],
    )


def decisions_table(case: Case, evaluation: Evaluation) -> DataTable:
    """Tabulate the decisions with a row for every component in tree order, and the locations from the sites up."""
    actions = {(component, location): action for component, location, action in evaluation.plan.decisions}
    locations, words = {location for _, location in actions}, DecisionWords(case)
    product, places = words.tree, [place for place in locations_upwards(case) if place in locations]
    decisions, depth, rows = words.of_plan(evaluation.plan), with_modes_apart(case.components, product).depth, []
    for row in product.order:
        item = case.components[row]
        taken = (words.action(item.id, actions.get((item.id, place))) for place in places)
        names = item.id, item.name, item.part_number
        rows.append((*names, None if item.mode else depth[row] + 1, mode_in_words(item), decisions[item.id], *taken))
    help = "What is done with a removed unit that reaches this location. To move it is to send it on."
    at = (Column(f"At {place}", help=help, is_detail=True) for place in places)
    columns = (COMPONENT, NAME, PART_NUMBER, INDENTURE, MODE, Column("Decision"), *at)
    note = "Removed units are sent up the network to where they are repaired or discarded."
    return without_blank_columns(DataTable("Decisions", columns, rows, note))


def resources_table(case: Case, evaluation: Evaluation) -> DataTable:
    names = {resource.id: resource.name for resource in case.resources}
    rows = [
        (item.location, item.resource, names.get(item.resource), item.quantity, item.copies, item.cost)
        for item in sorted(evaluation.resources, key=lambda item: item.location)
    ]
    number = NUMBER if evaluation.plan.resources else replace(NUMBER, usual=1)
    columns = (LOCATION, RESOURCE, NAME, number, IDENTICAL, yearly("Cost", case.settings.currency, summed=True))
    note = "The test equipment and tools to install." + identical_note(item.copies for item in evaluation.resources)
    return without_blank_columns(DataTable("Resources", columns, rows, note))


def spares_table(case: Case, evaluation: Evaluation) -> DataTable:
    """Tabulate the stock with a row for each of the evaluation's spares, in their order."""
    currency, parts, spares = case.settings.currency, part_cells(case), evaluation.spares
    parents = {component.id: component.parent for component in case.components}
    has_batches, has_totals = any(s.order_quantity > 1 for s in spares), any(s.total != s.quantity for s in spares)
    rows = [
        (
            *parts[s.part],
            ", ".join(position for position in s.used_in if position != parts[s.part][0]) or None,
            *(assemblies_in_words(map(parents.get, s.used_in)), s.location, s.quantity),
            *((reorder_cell(s.reorder_point), s.order_quantity) if has_batches else (None, None)),
            *(s.copies, s.total if has_totals else None, s.investment, s.holding, s.demand_per_year, s.fill_rate),
        )
        for s in spares
    ]
    columns = (
        *(*PART, Column("Also fitted as", help="The other components that share this stock.", is_detail=True)),
        *(USED_IN, LOCATION, Column("Quantity", "count", summed=not has_totals, help="The spares to hold there.")),
        *(replace(REORDER_POINT, is_detail=False), ORDER_QUANTITY, IDENTICAL),
        Column("Total quantity", "count", summed=True, is_detail=True),
        money("Stock value", currency, summed=True, help="These spares at their price, owned or not.", is_detail=True),
        yearly("Holding cost", currency, summed=True, help=meaning("holding cost")),
        Column("Demand", "number", "per year", help="The requests for a spare there.", places=2, is_detail=True),
        FILL_RATE,
    )
    note = "The spares to hold at each location." + identical_note(s.copies for s in spares)
    note += f" Totals and money include the cycle stock. {meaning('cycle stock')}" * has_batches
    return without_blank_columns(DataTable("Spares list", columns, rows, note))


def sites_table(case: Case, evaluation: Evaluation) -> DataTable:
    availability = availability_column(evaluation.measure)
    columns = (LOCATION, Column("Systems", "count", summed=True), availability, backorders_column(case))
    return DataTable("Sites", columns, evaluation.sites, with_redundancy_note(case, availability.help))


def drivers_table(case: Case, evaluation: Evaluation) -> DataTable:
    currency, names = case.settings.currency, component_names(case)
    variable_cost, _, holding_cost = cost_columns(currency, summed=True)
    events = "Removals" if any(map(causes_of, case.components)) else "Failures"
    return DataTable(
        "Cost drivers",
        (
            *(COMPONENT, NAME, Column(events, "number", "per year", help="In the whole fleet.", places=2)),
            *(variable_cost, holding_cost, yearly("Total", currency, summed=True)),
            replace(backorders_column(case), places=4),
        ),
        [
            (component, names.get(component), failures, variable, holding, variable + holding, backorders)
            for component, failures, variable, holding, backorders in sorted(
                evaluation.drivers, key=lambda driver: -driver.variable - driver.holding
            )
        ],
        with_redundancy_note(
            case, "The dearest components come first. Resources are shared, so they are not in these costs."
        ),
    )


def iterations_table(case: Case, iterations: Iterable[Iteration]) -> DataTable:
    costs = {
        "LORA cost": "Of the repair decisions and the resources, without spares.",
        "Estimated holding": "What this round's LORA expected the spares to cost.",
        "Actual holding": "What the spares for its decisions do cost.",
        "Total": "The LORA cost and the actual holding cost.",
    }
    return DataTable(
        "Iterations",
        (
            Column("Iteration", "count"),
            *(yearly(label, case.settings.currency, help=help) for label, help in costs.items()),
            availability_column(measure_of(case)),
            Column("Decisions changed", "count", help="The components treated otherwise than in the round before."),
        ),
        [
            (i.number, i.lora_cost, i.estimated_holding, i.actual_holding, i.total, i.availability, i.decisions_changed)
            for i in iterations
        ],
        "Each round takes the repair decisions and then chooses the spares. The first is the usual practice.",
    )


def frontier_table(case: Case, points: Sequence[FrontierPoint]) -> DataTable:
    help = "The units of the resources that have limited hours."
    is_mixed = any(0 < testers_installed(point.resources) < units_installed(point.resources) for point in points)
    testers = [Column("Testers among them", "count", help=help)] * is_mixed
    figures = (yearly("Total cost", case.settings.currency), availability_column(measure_of(case)))
    return DataTable(
        "Frontier",
        (*figures, cash_column(case), Column("Resources installed", "count"), *testers),
        [
            (*p[:2], p.cash, units_installed(p.resources), *(testers_installed(p.resources) for _ in testers))
            for p in points
        ],
        "The cheapest plan found for each availability.",
    )


def curve_table(case: Case, points: Sequence[CurvePoint]) -> DataTable:
    note = "Cost and availability as stock grows, for the repair decisions of this plan."
    return DataTable(
        "Stock curve",
        (yearly("Total cost", case.settings.currency), availability_column(measure_of(case))),
        points,
        note,
    )
