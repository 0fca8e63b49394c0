"""A plan and a result as a screenful of text. The files that `-o` writes hold everything."""

from __future__ import annotations

from collections import Counter

from lorasp.case.tables import ACTIONS, Case
from lorasp.cli.terminal import print_table, say
from lorasp.methods.result import Result
from lorasp.methods.wording import AVAILABILITY_NOTE, headline, percent, short_money
from lorasp.spares.outcome import Evaluation

MOST_ROWS = 12


def amount(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}" if abs(value) >= 100 or not value else f"{value:.2f}"


def share(value: float | None) -> str:
    return "-" if value is None else percent(value) if 0.9999 < value < 1 else f"{value:.2%}"


def yearly(case: Case) -> str:
    return f"{case.settings.currency}/year" if case.settings.currency else "per year"


def print_result(result: Result, *, whole: bool = False) -> None:
    say(headline(result))
    say(f"Method {result.method}, {result.seconds:.2f} s.")
    if result.lower_bound is not None:
        say(f"Lower bound: {amount(result.lower_bound)} {yearly(result.case)}.")
    if result.exact_availability is not None:
        say(f"Supply availability by the exact evaluation: {share(result.exact_availability)}.")
    if len(result.stages) > 1:
        rows = ((stage.method, amount(stage.cost.total), share(stage.availability)) for stage in result.stages)
        print_table(("Method", f"Total ({yearly(result.case)})", "Availability"), rows, title="Methods")
    if len(result.iterations) > 1:
        _print_iterations(result, whole)
    if result.frontier:
        points = ((amount(point.cost), share(point.availability)) for point in result.frontier)
        print_table((f"Total ({yearly(result.case)})", "Availability"), points, title="Frontier")
    print_plan(result.case, result.evaluation, whole=whole)


def print_evaluation(case: Case, evaluation: Evaluation, *, whole: bool = False) -> None:
    say(
        f"{short_money(evaluation.cost.total, case.settings.currency)} a year at {share(evaluation.availability)} "
        f"supply availability, with {evaluation.backorders:,.4g} backorders in the fleet ({evaluation.formula})."
    )
    print_plan(case, evaluation, whole=whole)


def print_plan(case: Case, evaluation: Evaluation, *, whole: bool) -> None:
    most, unit, cost = 0 if whole else MOST_ROWS, yearly(case), evaluation.cost
    parts = ("Repairs, discards and moves", "Resources", "Holding spares", "Total")
    amounts = map(amount, (cost.variable, cost.resources, cost.holding, cost.total))
    print_table(("Cost", unit), zip(parts, amounts, strict=True))
    if sites := sorted(evaluation.sites, key=lambda site: site.availability):
        rows = ((s.location, f"{s.systems:,}", share(s.availability), f"{s.backorders:,.4g}") for s in sites)
        print_table(("Location", "Systems", "Availability", "Backorders"), rows, title="Sites", most=most)
    _print_decisions(evaluation, most)
    if resources := sorted(evaluation.resources, key=lambda resource: -resource.cost):
        rows = ((r.resource, r.location, f"{r.copies:,}", amount(r.cost)) for r in resources)
        print_table(("Resource", "Location", "Copies", f"Cost ({unit})"), rows, title="Resources", most=most)
    if spares := sorted(evaluation.spares, key=lambda spare: -spare.holding):
        lines = ((s.part, s.location, f"{s.quantity:,}", f"{s.copies:,}", amount(s.holding)) for s in spares)
        print_table(("Part", "Location", "Each", "Copies", f"Holding ({unit})"), lines, title="Spares", most=most)
    if evaluation.availability is not None:
        say(f"\n{AVAILABILITY_NOTE}")


def _print_decisions(evaluation: Evaluation, most: int) -> None:
    decisions = evaluation.plan.decisions
    if not most or len(decisions) <= most:
        print_table(("Component", "Location", "Action"), decisions, title="Decisions")
        return
    counts = Counter((decision.location, decision.action) for decision in decisions)
    locations = dict.fromkeys(location for location, _ in counts)
    rows = ((location, *(f"{counts[location, action]:,}" for action in ACTIONS)) for location in locations)
    print_table(("Location", *map(str.title, ACTIONS)), rows, title="Components by decision", most=most)


def _print_iterations(result: Result, whole: bool) -> None:
    headers = ("Iteration", "LORA cost", "Estimated holding", "Actual holding", "Total", "Availability", "Changed")
    rows = (
        (
            str(row.number),
            *map(amount, (row.lora_cost, row.estimated_holding, row.actual_holding, row.total)),
            share(row.availability),
            str(row.decisions_changed),
        )
        for row in result.iterations
    )
    print_table(headers, rows, title=f"Iterations ({yearly(result.case)})", most=0 if whole else MOST_ROWS)
