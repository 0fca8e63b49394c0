"""A sensitivity study in words and tables."""

from __future__ import annotations

from lorasp.results import number_formats, wording
from lorasp.results.columns import COMPONENT, NAME
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.decision_words import DecisionWords
from lorasp.results.number_formats import Digits, plain_digits, short_money
from lorasp.studies.sensitivity.sweep_result import Decided, Flip, Point, Sweep

INPUT = Column("Input")
OF_OWN_VALUE = "As a share of the value that was entered."
SWINGS, FLIPS, POINTS = "Effect on cost", "Decisions that change", "Values tried"


def sweep_verdict(sweep: Sweep) -> str:
    """Say in a few words, without a full stop, which input the cost depends on most."""
    if not (bar := sweep.tornado()[0]).swing:
        return "No effect on the cost so far" if sweep.stopped else "No input changes the cost"
    label = bar.variation.label[0].lower() + bar.variation.label[1:]
    return f"The cost depends{' most' * (len(sweep.points) > 1)} on {label}"


def sweep_explanation(sweep: Sweep, digits: Digits = plain_digits) -> str:
    def money(point: Point) -> str:
        return short_money(point.cost or 0, sweep.case.settings.currency, digits)

    def percent(scale: float) -> str:
        return f"{digits(100 * scale, 0)}%"

    reached, measure, sentences = sweep.base.availability, wording.measure_of(sweep.case), []
    if (bar := sweep.tornado()[0]).swing:
        sentences.append(
            f"It runs from {money(bar.low)} a year at {percent(bar.low.scale)} of the entered values to "
            f"{money(bar.high)} at {percent(bar.high.scale)}."
        )
    aim = (
        "without spares" if reached is None else f"at {number_formats.percent(reached, digits)} {measure} availability"
    )
    sentences.append(f"As entered, the case costs {money(sweep.base)} a year {aim}.")
    if sweep.request.has_budget:
        sentences.append("That is what the budget buys; each value is solved for this availability.")
    if sweep.stopped:
        sentences.append("The study is incomplete.")
    elif flips := sweep.flips():
        changed = number_formats.counted(
            len({(flip.kind, flip.id) for flip in flips}), "decision changes", "decisions change"
        )
        sentences.append(f"{changed} at the values tried.")
    else:
        sentences.append("No decision changes at the values tried.")
    return " ".join(sentences)


def sweep_headline(sweep: Sweep, digits: Digits = plain_digits) -> str:
    return f"{sweep_verdict(sweep)}. {sweep_explanation(sweep, digits)}"


def sweep_tables(sweep: Sweep) -> tuple[DataTable, DataTable, DataTable]:
    return tornado_table(sweep), flips_table(sweep), points_table(sweep)


def tornado_table(sweep: Sweep) -> DataTable:
    currency = sweep.case.settings.currency
    return DataTable(
        SWINGS,
        (
            *(INPUT, Column("Low", "share", help=OF_OWN_VALUE), Column("High", "share", help=OF_OWN_VALUE)),
            *(yearly("Cost at low", currency), yearly("Cost at high", currency)),
            yearly("Difference", currency, help="Between the cost at the low and at the high value."),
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
    words, flips = DecisionWords(sweep.case), sweep.flips()

    def decisions(flip: Flip) -> tuple[str, ...]:
        if flip.kind == "resource":
            return flip.before, flip.after
        changes = next(point.changes for point in sweep.points[flip.variation] if point.scale == flip.flips_at)
        ends = (choices.get(Decided(flip.id), ()) for choices in (sweep.choices, changes))
        return tuple(words.endings(flip.id, endings) or "stays in its assembly" for endings in ends)

    rows = [
        (
            *(flip.variation.label, flip.holds_to, flip.flips_at, flip.id, names[flip.kind, flip.id]),
            *(*decisions(flip), not flip.lasting),
        )
        for flip in flips
    ]
    subject = Column("Component or resource") if any(flip.kind == "resource" for flip in flips) else COMPONENT
    back = "Further out the decision is as in the plan again, so the two options cost nearly the same."
    columns = (
        INPUT,
        Column("Unchanged at", "share", help=f"The last value tried at which the decision stands. {OF_OWN_VALUE}"),
        Column("Changed at", "share", help=f"The first value tried at which it does not. {OF_OWN_VALUE}"),
        *(subject, NAME, Column("In the plan"), Column("Changes to")),
        Column("Changes back", "flag", help=back, usual=False, is_detail=True),
    )
    note = "The first change of each decision, with the input as a share of what was entered. The nearest come first."
    return without_blank_columns(DataTable(FLIPS, columns, rows, note))


def points_table(sweep: Sweep) -> DataTable:
    currency, base = sweep.case.settings.currency, sweep.base.cost
    kept = "If this value is the true one, and the plan for the entered values is kept."
    return DataTable(
        POINTS,
        (
            *(INPUT, Column("Value", "share", help=OF_OWN_VALUE), yearly("Total cost", currency)),
            Column("Change in cost", "share", help="Against the case as it was entered."),
            Column("Decisions changed", "count"),
            *(
                yearly("Cost if the plan is kept", currency, help=kept),
                Column("Availability if the plan is kept", "availability", help=kept),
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
