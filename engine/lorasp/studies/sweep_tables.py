"""A sensitivity study in words and tables."""

from __future__ import annotations

from dataclasses import replace

from lorasp.results import wording
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.tables import availability_column
from lorasp.results.wording import Digits, plain_digits, short_money
from lorasp.studies.sweep_result import Point, Sweep

INPUT = Column("Input")
OF_OWN_VALUE = "As a share of the case's own value."


def sweep_headline(sweep: Sweep, digits: Digits = plain_digits) -> str:
    def money(point: Point) -> str:
        return short_money(point.cost or 0, sweep.case.settings.currency, digits)

    def percent(scale: float) -> str:
        return f"{digits(100 * scale, 0)}%"

    reached = sweep.base.availability
    measure = wording.measure_of(sweep.case)
    aim = "without spares" if reached is None else f"at {wording.percent(reached, digits)} {measure} availability"
    sentences = [f"The case as it is costs {money(sweep.base)} a year {aim} ({sweep.request.method})."]
    if sweep.request.has_budget:
        sentences.append("That is what the budget buys; each value is solved for this availability.")
    if (bar := sweep.tornado()[0]).swing:
        sentences.append(
            f"The widest swing is for {bar.variation.label[0].lower()}{bar.variation.label[1:]}: {money(bar.low)} at "
            f"{percent(bar.low.scale)} and {money(bar.high)} at {percent(bar.high.scale)}."
        )
    if sweep.stopped:
        sentences.append("The study is incomplete.")
    elif not sweep.flips():
        sentences.append("No decision flips at the values tried.")
    return " ".join(sentences)


def sweep_tables(sweep: Sweep) -> tuple[DataTable, DataTable, DataTable]:
    return tornado_table(sweep), flips_table(sweep), points_table(sweep)


def tornado_table(sweep: Sweep) -> DataTable:
    currency = sweep.case.settings.currency
    return DataTable(
        "Tornado",
        (
            *(INPUT, Column("Low", "share", help=OF_OWN_VALUE), Column("High", "share", help=OF_OWN_VALUE)),
            *(yearly(label, currency) for label in ("Cost at low", "Cost at high", "Swing")),
        ),
        [
            (bar[0].label, bar.low.scale, bar.high.scale, bar.low.cost, bar.high.cost, bar.swing)
            for bar in sweep.tornado()
        ],
        "The total cost with one input changed at a time, and the plan optimised again.",
    )


def flips_table(sweep: Sweep) -> DataTable:
    names = {("component", row.id): row.name for row in sweep.case.components}
    names |= {("resource", row.id): row.name for row in sweep.case.resources}
    return DataTable(
        "Flips",
        (
            *(INPUT, Column("Holds to", "share", help=OF_OWN_VALUE), Column("Flips at", "share", help=OF_OWN_VALUE)),
            *(Column("Kind"), Column("Id"), Column("Name"), Column("From"), Column("To")),
            Column("Lasting", "flag", help="No: the old decision comes back further out, so the two are close."),
        ),
        [
            (variation.label, holds_to, flips_at, kind, name, names[kind, name], before, after, lasting)
            for variation, kind, name, before, after, holds_to, flips_at, lasting in sweep.flips()
        ],
        "The first change of each decision, the nearest first. Options that cost nearly the same can flip to and fro.",
    )


def points_table(sweep: Sweep) -> DataTable:
    currency, base = sweep.case.settings.currency, sweep.base.cost
    kept = "If the plan for the case as it is stays in force."
    return DataTable(
        "Values tried",
        (
            *(INPUT, Column("Value", "share", help=OF_OWN_VALUE), yearly("Total cost", currency)),
            *(Column("Change", "share"), Column("Decisions changed", "count")),
            *(
                yearly("Cost, plan kept", currency, help=kept),
                replace(availability_column(wording.measure_of(sweep.case), ", plan kept"), help=kept),
            ),
            Column("Remark"),
        ),
        [
            (
                *(variation.label, point.scale, point.cost),
                point.cost / base - 1 if base and point.cost is not None else None,
                None if point.cost is None else len(point.changes),
                *(point.kept_cost, point.kept_availability, point.obstacle),
            )
            for variation, points in sweep.points.items()
            for point in points
            if not point.refining
        ],
        "Each value with the plan optimised again, and what becomes of the present plan if it is kept.",
    )
