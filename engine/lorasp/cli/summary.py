"""Printing a plan or a result as a screenful of text. The files that `-o` writes hold everything."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.tables import Case
from lorasp.cli.arguments import MOST_ROWS
from lorasp.cli.terminal import print_data_table, print_table, say
from lorasp.results import tables as result_tables
from lorasp.results.data_tables import DataTable, in_brief, upright
from lorasp.results.decision_words import DecisionWords
from lorasp.results.evaluation import Evaluation
from lorasp.results.lending_tables import lending_tables
from lorasp.results.life_cycle import life_cycle_table
from lorasp.results.mode_tables import causes_table, modes_table
from lorasp.results.number_formats import percent, short_money
from lorasp.results.programme_tables import programme_tables
from lorasp.results.provisioning import purchases_table
from lorasp.results.result import Result
from lorasp.results.wording import REDUNDANCY_NOTE, availability_note, has_redundancy, other_availability
from lorasp.studies.findings import Findings
from lorasp.studies.steps import methods_table
from lorasp.studies.summary import Summary, summary_of

WIDTH = 110  # Prose wraps at this width, since the tables are about as wide.
COMMANDS = {
    "bound": "A whole run of `lorasp solve --method joint` gives one, where the case allows.",
    "exact": "Use `lorasp evaluate --evaluation exact`.",
    "simulation": "Use `lorasp simulate`.",
    "back-test": "With a history of removals, use `lorasp history --back-test`.",
    "confidence": "With error factors, use `lorasp confidence`.",
}


def print_result(result: Result, *, whole: bool = False) -> None:
    """Prints the answer first, then the plan, and last how the plan was found."""
    case, summary = result.case, summary_of(Findings(result))
    _print_answer(summary)
    _print_upright(summary.table)
    print_data_table(life_cycle_table(case, summary.plans))
    _print_plan(case, replace(result.evaluation, sites=()) if result.method == "lora" else result.evaluation, whole)
    print_data_table(result_tables.frontier_table(case, result.frontier))
    _print_upright(summary.details)
    print_data_table(methods_table(result))
    if len(result.iterations) > 1:
        print_data_table(result_tables.iterations_table(case, result.iterations), most=0 if whole else MOST_ROWS)


def _print_answer(summary: Summary) -> None:
    """Prints the headline, the key figures and the checks. The caller sends the run's warnings to standard error."""
    say("\n".join((summary.headline, *summary.cautions)))
    _print_aligned("", [(figure.label, figure.text, figure.remark) for figure in summary.figures])
    say("".join(f"\n{textwrap.fill(note, WIDTH)}" for note in summary.notes))
    say(f"\nHow sure is this? {summary.sureness}")
    for check in summary.checks:
        words = check.in_words if check.has_run else f"{check.verdict}. {COMMANDS[check.key]}"
        say(textwrap.fill(words, WIDTH, initial_indent=f"  {check.name:14}", subsequent_indent=16 * " "))


def _print_upright(table: DataTable) -> None:
    _print_aligned(table.title, upright(table).rows)


def _print_aligned(title: str, rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows)
    say("\n".join(["", *filter(None, [title]), *lines]))


def print_evaluation(case: Case, evaluation: Evaluation, *, whole: bool = False) -> None:
    say(
        f"{short_money(evaluation.cost.total, case.settings.currency)} a year at "
        f"{percent(evaluation.availability or 0)} {evaluation.measure} availability, "
        f"by the evaluation '{evaluation.formula}', with {evaluation.backorders:,.4f} backorders in the fleet."
    )
    say(availability_note(evaluation.measure))
    if other := other_availability(evaluation):
        say(f"{other[0].capitalize()} availability is {percent(other[1])}.")
    costs = result_tables.cost_table(case, evaluation)
    print_data_table(replace(costs, rows=[*costs.rows, ("Total", evaluation.cost.total, None)]))
    _print_plan(case, evaluation, whole)


def _print_plan(case: Case, evaluation: Evaluation, whole: bool) -> None:
    """Prints the plan's tables. Those that may be cut short start with the rows that matter most."""
    most = 0 if whole else MOST_ROWS
    ranked = replace(
        evaluation,
        sites=tuple(sorted(evaluation.sites, key=lambda site: site.availability)),
        spares=tuple(sorted(evaluation.spares, key=lambda spare: -spare.holding)),
    )
    print_data_table(result_tables.sites_table(case, ranked), most=most)
    if evaluation.sites and has_redundancy(case):
        say(f"  {REDUNDANCY_NOTE}")
    decisions = result_tables.decisions_table(case, evaluation)
    if whole or len(decisions.rows) <= most:
        print_data_table(in_brief(decisions))
    else:
        counts = Counter(DecisionWords(case).of_plan(evaluation.plan).values()).most_common()
        rows = ((decision, f"{count:,}") for decision, count in counts)
        print_table(("Decision", "Components"), rows, title="Components by decision", most=most)
    print_data_table(causes_table(case, evaluation))
    if whole:
        print_data_table(modes_table(case, evaluation))
    print_data_table(result_tables.resources_table(case, evaluation), most=most)
    print_data_table(in_brief(result_tables.spares_table(case, ranked)), most=most)
    for table in programme_tables(case, evaluation, stocked=bool(evaluation.sites)):
        print_data_table(table, most=most)
    for table in lending_tables(case, evaluation):
        print_data_table(table, most=most)
    if evaluation.sites and any(row.buy != row.stock or row.owned for row in evaluation.purchases):
        print_data_table(purchases_table(case, evaluation), most=most)
