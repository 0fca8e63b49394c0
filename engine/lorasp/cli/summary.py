"""A plan and a result as a screenful of text. The files that `-o` writes hold everything."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from lorasp.case.tables import ACTIONS, Case
from lorasp.cli.terminal import print_data_table, print_table, say
from lorasp.results import tables as result_tables
from lorasp.results.evaluation import Evaluation
from lorasp.results.lending_tables import lending_tables
from lorasp.results.life_cycle import life_cycle_table
from lorasp.results.mode_tables import causes_table, modes_table
from lorasp.results.programme_tables import programme_tables
from lorasp.results.provisioning import purchases_table
from lorasp.results.result import Result
from lorasp.results.wording import headline, lending_in_words, other_availability, percent, short_money
from lorasp.studies.steps import named_plans

MOST_ROWS = 12


def print_result(result: Result, *, whole: bool = False) -> None:
    case = result.case
    say(f"{headline(result)} {lending_in_words(result)}".strip())
    summary = result_tables.summary_table(result)
    figures = zip(summary.columns, summary.rows[0], strict=True)
    width = max(len(column.label) for column in summary.columns)
    say(
        "".join(
            f"\n  {column.label:{width}}  {column.shown(value)} {column.unit}".rstrip() for column, value in figures
        )
    )
    if len(result.stages) > 1:
        print_data_table(result_tables.stages_table(case, result.stages))
    print_data_table(life_cycle_table(case, named_plans(result, None)))
    if len(result.iterations) > 1:
        print_data_table(result_tables.iterations_table(case, result.iterations), most=0 if whole else MOST_ROWS)
    print_data_table(result_tables.frontier_table(case, result.frontier))
    _print_plan(case, replace(result.evaluation, sites=()) if result.method == "lora" else result.evaluation, whole)


def print_evaluation(case: Case, evaluation: Evaluation, *, whole: bool = False) -> None:
    say(
        f"{short_money(evaluation.cost.total, case.settings.currency)} a year at "
        f"{percent(evaluation.availability or 0)} {evaluation.measure} availability, "
        f"by the evaluation '{evaluation.formula}', with {evaluation.backorders:,.4f} backorders in the fleet."
    )
    if other := other_availability(evaluation):
        say(f"{other[0].capitalize()} availability is {percent(other[1])}.")
    costs = result_tables.cost_table(case, evaluation)
    print_data_table(replace(costs, rows=[*costs.rows, ("Total", evaluation.cost.total, None)]))
    _print_plan(case, evaluation, whole)


def _print_plan(case: Case, evaluation: Evaluation, whole: bool) -> None:
    """Where rows are left out, those that matter most come first."""
    most = 0 if whole else MOST_ROWS
    ranked = replace(
        evaluation,
        sites=tuple(sorted(evaluation.sites, key=lambda site: site.availability)),
        spares=tuple(sorted(evaluation.spares, key=lambda spare: -spare.holding)),
    )
    sites = result_tables.sites_table(case, ranked)
    print_data_table(sites, most=most)
    decisions = result_tables.decisions_table(case, evaluation)
    if whole or len(decisions.rows) <= most:
        kept = ("Component", "Name", "Mode", "Decision")
        print_data_table(decisions, without=[column.label for column in decisions.columns if column.label not in kept])
    else:
        counts = Counter((decision.location, decision.action) for decision in evaluation.plan.decisions)
        locations = dict.fromkeys(location for location, _ in counts)
        rows = ((location, *(f"{counts[location, action]:,}" for action in ACTIONS)) for location in locations)
        print_table(("Location", *map(str.title, ACTIONS)), rows, title="Components by decision", most=most)
    print_data_table(causes_table(case, evaluation))
    if whole:
        print_data_table(modes_table(case, evaluation))
    print_data_table(result_tables.resources_table(case, evaluation), most=most)
    spares = result_tables.spares_table(case, ranked)
    print_data_table(spares, without=("Positions", "Used in", "Total quantity", "Investment", "Demand"), most=most)
    for table in programme_tables(case, evaluation, stocked=bool(evaluation.sites)):
        print_data_table(table, most=most)
    for table in lending_tables(case, evaluation):
        print_data_table(table, most=most)
    if evaluation.sites and any(row.buy != row.stock or row.owned for row in evaluation.purchases):
        print_data_table(purchases_table(case, evaluation), most=most)
    if evaluation.sites:
        say(f"\n{sites.note}")
