"""`lorasp simulate`: check a plan's calculated figures by simulation, on random removals or on a history."""

from __future__ import annotations

import argparse
from dataclasses import replace

from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.cli import spreadsheets, terminal
from lorasp.cli.arguments import (
    Subparsers,
    add_case,
    add_command,
    add_evaluation,
    add_json,
    add_plan,
    add_seed,
    number,
    share,
)
from lorasp.cli.spreadsheet_options import add_history_options, choices_of
from lorasp.files.documents import load_case
from lorasp.files.dossier_file import dossier_in
from lorasp.files.plain_values import plain
from lorasp.files.plan_files import load_plan
from lorasp.files.study_json import simulation_to_mapping
from lorasp.importing.choices import Choices
from lorasp.simulation.batches import simulate_plan
from lorasp.simulation.estimates import DEFAULT_PRECISION
from lorasp.simulation.replay import replay
from lorasp.simulation.replayed import replay_headline, replay_tables
from lorasp.simulation.tables import FILL_RATES, TOO_SHORT, simulation_tables
from lorasp.studies.plan_checks import simulation_check

SHELVES_SHOWN = 10
FITTED_TO_IT = "The case was fitted to some of this time, which flatters the plan. For a fair test, replay from {}."


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "simulate",
        run,
        "Check a plan's availability and backorders by simulation.",
        "Units come off at random or, with --history, as they really did.",
    )
    add_case(parser)
    add_plan(parser)
    add_seed(parser)
    add = parser.add_argument
    add(
        "--precision",
        type=share,
        default=DEFAULT_PRECISION,
        metavar="P",
        help="End the run once the 95%% confidence interval of the fleet's backorders is within this share of their "
        "mean. The default is %(default)s. A replay takes no precision.",
    )
    add(
        "--time-limit",
        type=number,
        metavar="S",
        help="End the run after this many seconds, with wider intervals. By default there is no limit, and a replay "
        "takes none.",
    )
    add_evaluation(parser)
    add_json(parser)
    add(
        "--history",
        metavar="FILE",
        help="Replay the removals in this file in place of random ones. The options that follow say how to read it, "
        "as for 'lorasp history'.",
    )
    add_history_options(parser, "Earlier periods fill the pipelines.")


def run(arguments: argparse.Namespace) -> None:
    case, plan = load_case(arguments.case), load_plan(arguments.plan)
    if arguments.history is not None:
        if arguments.precision != DEFAULT_PRECISION or arguments.time_limit is not None:
            raise refusal("A replay runs through its history once.", "Leave out --precision and --time-limit.")
        _replay(case, plan, arguments)
    elif choices_of(arguments) != Choices():
        raise refusal("Options such as --from and --sheet are for a history.", "Name its file with --history.")
    else:
        _simulate(case, plan, arguments)


def _replay(case: Case, plan: Plan, arguments: argparse.Namespace) -> None:
    whole = replace(choices_of(arguments), since=None)  # What came off before --from is still under way.
    history, preview = spreadsheets.read_history(arguments.history, whole, case)
    start = spreadsheets.period_in(history, arguments.since, "--from").start if arguments.since else None
    with terminal.watching("Replaying") as watch:
        found = replay(
            *(case, plan, history, arguments.seed),
            start=start,
            formula=arguments.evaluation,
            stop=watch.stop,
            on_progress=watch.on_progress,
        )
    if found is None:
        raise KeyboardInterrupt
    if (kept := dossier_in(case).history) and kept.periods[0].start < found.end and found.start < kept.periods[-1].end:
        found = replace(found, notes=(*found.notes, FITTED_TO_IT.format(kept.periods[-1].end)))
    if arguments.json:
        if preview.imported:
            terminal.print_problems(preview.imported.warnings)
        terminal.print_json(plain(found))
        return
    spreadsheets.print_reading(preview)
    terminal.say("\n".join(("", replay_headline(found), *found.notes)))
    for table in replay_tables(case, found):
        terminal.print_data_table(table, most=SHELVES_SHOWN)


def _simulate(case: Case, plan: Plan, arguments: argparse.Namespace) -> None:
    with terminal.watching("Simulating") as watch:
        simulation = simulate_plan(
            case,
            plan,
            seed=arguments.seed,
            precision=arguments.precision,
            formula=arguments.evaluation,
            time_limit=arguments.time_limit,
            stop=watch.stop,
            on_progress=watch.on_progress,
        )
    if simulation is None:
        raise KeyboardInterrupt if watch.stopped else refusal(TOO_SHORT, "Allow it more time.")
    if arguments.json:
        terminal.print_json(simulation_to_mapping(simulation))
        return
    terminal.say(simulation_check(simulation, case.target).in_words)
    for table in (tables := simulation_tables(simulation)):
        terminal.print_data_table(table, most=SHELVES_SHOWN if table.title == FILL_RATES else 0)
    terminal.say(f"\n{tables[0].note}")
