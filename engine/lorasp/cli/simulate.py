"""`lorasp simulate`: check a plan's calculated figures by discrete-event simulation."""

from __future__ import annotations

import argparse

from lorasp.case.problems import refusal
from lorasp.cli import terminal
from lorasp.cli.arguments import Subparsers, add_case, add_evaluation, add_json, add_plan, number, share
from lorasp.files.documents import load_case
from lorasp.files.plan_files import load_plan
from lorasp.files.study_json import simulation_to_mapping
from lorasp.results.wording import availability_note
from lorasp.simulation.batches import DEFAULT_PRECISION, simulate_plan
from lorasp.simulation.tables import FILL_RATES, TOO_SHORT, simulation_headline, simulation_tables

SHELVES_SHOWN = 10


def add_to(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("simulate", help="check a plan's availability and backorders by simulation")
    add_case(parser)
    add_plan(parser)
    add = parser.add_argument
    add("--seed", type=int, default=1, metavar="N", help="the same seed gives the same figures (default: 1)")
    add("--precision", type=share, default=DEFAULT_PRECISION, metavar="P", help="of the backorders (%(default)s)")
    add("--time-limit", type=number, metavar="S", help="seconds after which the estimate so far is kept")
    add_evaluation(parser)
    add_json(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    case, plan = load_case(arguments.case), load_plan(arguments.plan)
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
    terminal.say(simulation_headline(simulation))
    for table in simulation_tables(simulation):
        terminal.print_data_table(table, most=SHELVES_SHOWN if table.title == FILL_RATES else 0)
    terminal.say(f"\n{availability_note(simulation.evaluation.measure)}")
