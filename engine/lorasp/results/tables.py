"""Every table of a result. Those of a plan take an evaluation, so they serve any point of the frontier too."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.causes import causes_of
from lorasp.case.tables import Case
from lorasp.case.trees import tree_of, with_modes_apart
from lorasp.results.data_tables import Column, DataTable, money, yearly
from lorasp.results.evaluation import Evaluation, InstalledResource, Spare, cash_for
from lorasp.results.result import CurvePoint, FrontierPoint, Iteration, Result, Stage
from lorasp.results.wording import (
    REDUNDANCY_NOTE,
    availability_note,
    decisions_without_routes,
    endings_in_words,
    has_redundancy,
    measure_of,
    mode_in_words,
    other_availability,
)

ENDINGS = {
    "optimal": "Proven optimal",
    "within_gap": "Within the gap that was asked",
    "finished": "Ran to its end",
    "time_limit": "Time limit reached",
    "stopped": "Stopped early",
}
COST_KINDS = ("Repairs, discards and moves", "Resources", "Holding spares")
SUM_OF_KINDS = "+".join(f"{{{kind}}}" for kind in COST_KINDS)
COMPONENT, NAME, LOCATION = Column("Component"), Column("Name"), Column("Location")
REORDER_POINT = Column(
    "Reorder point",
    "count",
    help="Order when the units on hand and on order, less backorders, fall to this. At -1, wait until one is needed.",
)
ORDER_QUANTITY = Column("Order quantity", "count", help="New units are bought in multiples of this.")
INDENTURE = Column("Indenture", "count", help="1 is an LRU.")
MODE = Column("Mode", help="For a row that is no part: which of its LRU's units it stands for.")
COPIES = Column("Copies", "count", help="How many such locations the network has.")


def availability_column(measure: str, suffix: str = "") -> Column:
    return Column(f"{measure.capitalize()} availability{suffix}", "availability", help=availability_note(measure))


def cash_column(case: Case) -> Column:
    return money("Cash for spares", case.settings.currency, help="The price of the spares to buy, beyond those owned.")


def units_installed(resources: Iterable[InstalledResource]) -> int:
    """In the whole network."""
    return sum(item.copies * item.quantity for item in resources)


def testers_installed(resources: Iterable[InstalledResource]) -> int:
    """The units of those with limited hours."""
    return units_installed(item for item in resources if item.utilisation is not None)


def part_names(case: Case) -> dict[str, str | None]:
    return {component.part_number or component.id: component.name for component in reversed(case.components)}


def assemblies_in_words(parents: Iterable[str | None]) -> str:
    return ", ".join(dict.fromkeys(parent or "the system" for parent in parents))


def summary_table(result: Result) -> DataTable:
    """One row, with only the figures that this run has."""
    currency, evaluation = result.case.settings.currency, result.evaluation
    stocked = result.method != "lora"
    investments = [spare.investment for spare in evaluation.spares if spare.investment is not None]
    measure, other = evaluation.measure, other_availability(evaluation) if stocked else None
    purchases = evaluation.purchases if stocked and any(row.owned for row in evaluation.purchases) else ()
    figures: list[tuple[Column, Any]] = [
        (Column("Case"), result.case.settings.name),
        (Column("Method"), result.method),
        (Column("Evaluation"), evaluation.formula if stocked else None),
        (Column("Outcome"), ENDINGS[result.status]),
        (
            Column(f"Target {measure} availability" if other else "Target availability", "availability"),
            result.target if stocked and not result.has_budget else None,
        ),
        (yearly("Budget", currency), result.budget),
        (money("Spares budget", currency), result.spares_budget),
        (Column("Confidence asked", "share"), result.confidence),
        (Column("Chance of meeting the targets", "share"), result.chance),
        (Column("Its sampling error", "share"), result.chance_error),
        (availability_column(measure), result.availability if stocked else None),
        (availability_column(measure, ", exact"), None if evaluation.formula == "exact" else result.exact_availability),
        *([(availability_column(other[0]), other[1])] if other else []),
        (
            Column(f"Expected {_backorders(result.case).label.lower()}", "number"),
            result.backorders if stocked else None,
        ),
        (yearly("Repairs, discards and moves", currency), result.cost.variable),
        (yearly("Resources", currency), result.cost.resources),
        (yearly("Holding spares", currency), result.cost.holding if stocked else None),
        (yearly("Total cost", currency, formula=SUM_OF_KINDS), result.cost.total),
        (yearly("Cost of the confidence", currency), result.chance and result.cost.total - (result.ordinary_cost or 0)),
        (money("Life-cycle cost", currency), evaluation.life_cycle_cost),
        (yearly("Lower bound", currency), result.lower_bound),
        (Column("Gap to the lower bound", "share", places=3), result.gap),
        (Column("Saving over sequential", "share"), result.saving_over("sequential")),
        (Column("Spares", "count"), sum(s.total for s in evaluation.spares) if stocked else None),
        (
            money("Investment in spares", currency),
            sum(investments) if stocked and len(investments) == len(evaluation.spares) else None,
        ),
        (Column("Spares to buy", "count"), sum(row.buy for row in purchases) if purchases else None),
        (money("Cash for those", currency), cash_for(purchases) if purchases else None),
        (Column("Solving time", "number", "s", places=2), result.seconds),
    ]
    columns, values = zip(*((column, value) for column, value in figures if value is not None), strict=True)
    return DataTable(
        "Summary", columns, [values], _with_caveat(result.case, availability_note(measure)) if stocked else ""
    )


def cost_table(case: Case, evaluation: Evaluation) -> DataTable:
    cost = evaluation.cost
    parts = dict(zip(COST_KINDS, (cost.variable, cost.resources, cost.holding), strict=True))
    return DataTable(
        "Cost breakdown",
        (Column("Kind"), yearly("Cost", case.settings.currency, summed=True), Column("Share", "share")),
        [(kind, amount, amount / cost.total if cost.total else None) for kind, amount in parts.items()],
    )


def stages_table(case: Case, stages: Iterable[Stage]) -> DataTable:
    return DataTable(
        "Methods",
        (
            Column("Method"),
            *(yearly(label, case.settings.currency) for label in COST_KINDS),
            yearly("Total", case.settings.currency, formula=SUM_OF_KINDS),
            availability_column(measure_of(case)),
        ),
        [(name, cost.variable, cost.resources, cost.holding, cost.total, reached) for name, cost, reached in stages],
    )


def decisions_table(case: Case, evaluation: Evaluation) -> DataTable:
    """A row for each component in tree order, and a column for each location from the sites up."""
    actions = {(component, location): action for component, location, action in evaluation.plan.decisions}
    components, locations = {pair[0] for pair in actions}, {pair[1] for pair in actions}
    network, product = tree_of(case.locations), tree_of(case.components)
    upwards = sorted(network.order, key=lambda row: -network.depth[row])
    places = [place for row in upwards if (place := case.locations[row].id) in locations]
    others, depth = decisions_without_routes(case, evaluation.plan), with_modes_apart(case.components, product).depth
    modes, rows = [MODE] * any(row.mode for row in case.components), []
    for row in product.order:
        if (item := case.components[row]).id in components or item.id in others:
            taken = [actions.get((item.id, place)) for place in places]
            ends = others.get(item.id) or endings_in_words(list(zip(taken, places, strict=True)))
            kind = (mode_in_words(item) for _ in modes)
            rows.append((item.id, item.name, item.part_number, depth[row] + 1, *kind, ends, *taken))
    first = (COMPONENT, NAME, Column("Part number"), INDENTURE, *modes)
    return DataTable(
        "Decisions",
        (*first, Column("Decision"), *(Column(f"At {place}") for place in places)),
        rows,
        "What is done with a failed unit at each location that it reaches.",
    )


def resources_table(case: Case, evaluation: Evaluation) -> DataTable:
    names = {resource.id: resource.name for resource in case.resources}
    numbers = [Column("Number", "count", help="At each copy of the location.")] * bool(evaluation.plan.resources)
    return DataTable(
        "Resources",
        (LOCATION, Column("Resource"), NAME, *numbers, COPIES, yearly("Cost", case.settings.currency, summed=True)),
        [
            (
                item.location,
                item.resource,
                names.get(item.resource),
                *(item.quantity for _ in numbers),
                item.copies,
                item.cost,
            )
            for item in sorted(evaluation.resources, key=lambda item: item.location)
        ],
        "The test equipment and tools to install. Costs are over all copies of a location.",
    )


def spares_table(case: Case, evaluation: Evaluation) -> DataTable:
    currency, names = case.settings.currency, _names(case)
    parents = {component.id: component.parent for component in case.components}

    has_batches = any(spare.order_quantity > 1 for spare in evaluation.spares)

    def described(spare: Spare) -> tuple[str | None, ...]:
        positions = ", ".join(spare.used_in)
        assemblies = assemblies_in_words(map(parents.get, spare.used_in))
        return spare.part, names.get(spare.used_in[0]), None if positions == spare.part else positions, assemblies

    def ordering(spare: Spare) -> tuple[int | None, ...]:
        return (spare.reorder_point, spare.order_quantity) if has_batches else ()

    return DataTable(
        "Spares list",
        (
            *(Column("Part"), NAME, Column("Positions", help="The ids of its components, unless that is the part's.")),
            *(Column("Used in", help="The next higher assemblies."), LOCATION),
            Column("Quantity", "count", help="At each copy of the location."),
            *((REORDER_POINT, ORDER_QUANTITY) if has_batches else ()),
            *(COPIES, Column("Total quantity", "count", summed=True)),
            *(money("Investment", currency, summed=True), yearly("Holding cost", currency, summed=True)),
            Column("Demand", "number", "per year", help="At each copy of the location.", places=2),
            Column("Fill rate", "share", help="The share of that demand which the shelf meets at once."),
        ),
        [
            (
                *(*described(s), s.location, s.quantity, *ordering(s), s.copies, s.total),
                *(s.investment, s.holding, s.demand_per_year, s.fill_rate),
            )
            for s in evaluation.spares
        ],
        "The quantity is for each copy of a location; the amounts are over all copies."
        + " Totals and amounts include the cycle stock, which is half an order less half a unit." * has_batches,
    )


def sites_table(case: Case, evaluation: Evaluation) -> DataTable:
    columns = (
        LOCATION,
        Column("Systems", "count", summed=True),
        availability_column(evaluation.measure),
        _backorders(case),
    )
    return DataTable("Sites", columns, evaluation.sites, _with_caveat(case, availability_note(evaluation.measure)))


def drivers_table(case: Case, evaluation: Evaluation) -> DataTable:
    currency, names = case.settings.currency, _names(case)
    labels = ("Repairs, discards and moves", "Holding spares", "Total")
    all_failed = not any(map(causes_of, case.components))
    return DataTable(
        "Cost drivers",
        (
            *(COMPONENT, NAME, Column("Failures" if all_failed else "Removals", "number", "per year", places=2)),
            *(yearly(label, currency, summed=True) for label in labels),
            replace(_backorders(case), places=4),
        ),
        [
            (component, names.get(component), failures, variable, holding, variable + holding, backorders)
            for component, failures, variable, holding, backorders in sorted(
                evaluation.drivers, key=lambda driver: -driver.variable - driver.holding
            )
        ],
        _with_caveat(case, "The dearest components first. Resources are shared, so they are not in these costs."),
    )


def iterations_table(case: Case, iterations: Iterable[Iteration]) -> DataTable:
    labels = ("LORA cost", "Estimated holding", "Actual holding", "Total")
    return DataTable(
        "Iterations",
        (
            Column("Iteration", "count"),
            *(yearly(label, case.settings.currency) for label in labels),
            *(availability_column(measure_of(case)), Column("Decisions changed", "count")),
        ),
        [
            (i.number, i.lora_cost, i.estimated_holding, i.actual_holding, i.total, i.availability, i.decisions_changed)
            for i in iterations
        ],
        "Each round is a LORA followed by stocking. The first is the sequential method.",
    )


def frontier_table(case: Case, points: Sequence[FrontierPoint]) -> DataTable:
    testers = [Column("Of those, testers", "count", help="The units of resources with limited hours.")] * any(
        point.plan.resources for point in points
    )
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


def _backorders(case: Case) -> Column:
    label = "Backorders, overstated" if has_redundancy(case) else "Backorders"
    return Column(label, "number", summed=True, help=_with_caveat(case, "The LRUs that systems wait for."))


def _with_caveat(case: Case, note: str) -> str:
    """For wherever backorders are shown."""
    return f"{note} {REDUNDANCY_NOTE}" if has_redundancy(case) else note


def _names(case: Case) -> dict[str, str | None]:
    return {component.id: component.name for component in case.components}
