"""`lorasp confidence`: the chance that a plan meets its targets when the MTBFs are only estimates."""

from __future__ import annotations

import argparse

from lorasp.case.error_factors import check_error_factors
from lorasp.cli import terminal
from lorasp.cli.arguments import (
    MOST_ROWS,
    Subparsers,
    add_all,
    add_case,
    add_command,
    add_evaluation,
    add_json,
    add_plan,
    add_seed,
    add_study_output,
    add_target,
    add_workers,
)
from lorasp.cli.output_files import FINDING_ENDINGS, check_output, write_finding
from lorasp.files.documents import load_case
from lorasp.files.plan_files import load_plan
from lorasp.files.study_json import confidence_to_mapping
from lorasp.files.study_workbooks import write_confidence_workbook
from lorasp.results.request import Request
from lorasp.studies.plan_checks import confidence_check
from lorasp.studies.uncertainty import confidence_tables as tables
from lorasp.studies.uncertainty.confidence_result import DEFAULT_DRAWS, LEAST_DRAWS, MOST_DRAWS, Confidence


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "confidence",
        run,
        "Give the chance that a plan meets its targets if the MTBFs are off.",
        "The case's error factors say how far each MTBF may be off.",
    )
    add_case(parser)
    add_plan(parser)
    add_target(parser)
    parser.add_argument(
        "--draws",
        type=int,
        default=DEFAULT_DRAWS,
        metavar="N",
        help=f"How often all failure rates are drawn at random, from {LEAST_DRAWS} to {MOST_DRAWS:,}. Four times as "
        "many draws halve the sampling error. The default is %(default)s.",
    )
    add_seed(parser)
    parser.add_argument(
        "--frontier",
        action="store_true",
        help="Also trace the frontier, and give the band in which the availability of each of its plans may lie.",
    )
    add_evaluation(parser, "Here exact takes some six times as long.")
    add_workers(parser)
    add_study_output(parser)
    add_all(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, FINDING_ENDINGS, inputs=(arguments.case, arguments.plan))
    case, plan = load_case(arguments.case), load_plan(arguments.plan)
    with terminal.watching("Confidence") as watch:
        from lorasp.studies.uncertainty.confidence import study_confidence

        frontier = []
        if arguments.frontier:
            from lorasp.optimise.solving import solve_case

            check_error_factors(case)
            request = Request(target=arguments.target, frontier=True)
            traced = solve_case(case, request, check_fit=False, stop=watch.stop, on_progress=watch.on_progress)
            frontier = [point.plan for point in traced.frontier]
        study = study_confidence(
            case,
            plan,
            target=arguments.target,
            frontier=frontier,
            draws=arguments.draws,
            seed=arguments.seed,
            formula=arguments.evaluation,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            stop=watch.stop,
            on_progress=watch.on_progress,
        )
    if study is None:
        raise KeyboardInterrupt
    if arguments.json:
        terminal.print_json(confidence_to_mapping(study))
    else:
        terminal.say(confidence_check(study).in_words)
        for table in tables.confidence_tables(study):
            terminal.print_data_table(table, most=0 if arguments.all or table.title == tables.BAND else MOST_ROWS)
            terminal.say(f"  {table.note}")
    terminal.warn(study.warnings)
    write_finding(arguments.output, study, confidence_to_mapping, _write_workbook)


def _write_workbook(study: Confidence, path: str) -> None:
    write_confidence_workbook(study, confidence_check(study), path)
