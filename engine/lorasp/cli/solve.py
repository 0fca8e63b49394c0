"""`lorasp solve`: choose repair decisions, resources and spares."""

from __future__ import annotations

import argparse
import dataclasses
from functools import partial

from lorasp.cli import summary, terminal
from lorasp.cli.arguments import (
    Subparsers,
    add_all,
    add_case,
    add_command,
    add_evaluation,
    add_json,
    add_target,
    number,
    share,
)
from lorasp.cli.output_files import FINDING_ENDINGS, check_output, ending_of, write_finding
from lorasp.files.documents import load_case
from lorasp.files.dossier_file import dossier_in, save_dossier
from lorasp.files.result_json import result_to_mapping
from lorasp.results.request import DEFAULT_GAP, METHODS, Request
from lorasp.results.result import Result
from lorasp.studies.findings import Findings


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "solve",
        run,
        "Find the cheapest plan that meets the target, or the most available one for a budget.",
        "The command goes by its own options, and not by the question that the window saved with the case.",
    )
    add_case(parser)
    add_request(parser)
    add_evaluation(
        parser, "Unlike Run in the window, solve does not go on to exact by itself; its headline tells of a shortfall."
    )
    add = parser.add_argument
    add(
        "--confidence",
        type=share,
        metavar="C",
        help="Meet the targets with this chance, such as 0.9 or 90%%, if the MTBFs are off by the case's error "
        "factors. By default the MTBFs are taken as they are.",
    )
    add(
        "--smoothing",
        type=number,
        default=1.0,
        metavar="W",
        help="For the iterative method, the weight of the last round's holding costs against the estimate before "
        "them. It is above 0 and at most 1, and the default is 1.",
    )
    add(
        "--compare",
        action="store_true",
        default=None,
        help="With the joint method, also run sequential and iterative, and report the saving over them. By default "
        "that is done where sites differ, parts are common or repairs are partial.",
    )
    add("--no-compare", action="store_false", dest="compare", help="Skip that comparison, which is quicker.")
    add("--frontier", action="store_true", help="Also trace the cheapest plan for each availability.")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="Also write the result to this file. An .xlsx file is the results workbook, .json what --json prints, and "
        ".lorasp the case with this result and its named runs.",
    )
    add_all(parser)
    add_json(parser)


def add_request(parser: argparse.ArgumentParser, *, budget: bool = True) -> None:
    """Adds the options that say what to solve for, and how."""
    add = parser.add_argument
    add(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="How the plan is found. In the window, joint is Optimise together, iterative is Improve in rounds, "
        "sequential is Usual practice, integrated is Try every set-up, and lora is Repairs only. The default is "
        "%(default)s, which gives the cheapest plans.",
    )
    aim = parser.add_mutually_exclusive_group()
    add_target(aim)
    if budget:
        words = "In place of a target, find the most available plan for this yearly cost."
        aim.add_argument("--budget", type=number, metavar="COST", help=words)
        add(
            "--spares-budget",
            type=number,
            metavar="CASH",
            help="Find the most available plan whose spares this cash buys. With --target, find the plan with the "
            "lowest yearly cost that meets the target within this cash.",
        )
    add(
        "--gap",
        type=share,
        default=DEFAULT_GAP,
        metavar="G",
        help="The cost tolerance: the joint method ends once the lower bound is within this share of the cost. The "
        "default is %(default)s.",
    )
    add(
        "--time-limit",
        type=number,
        metavar="S",
        help="End a solve after this many seconds, and keep its best plan so far. By default there is no limit.",
    )


def request_of(arguments: argparse.Namespace) -> Request:
    names = {field.name for field in dataclasses.fields(Request)}
    return Request(**{name: value for name, value in vars(arguments).items() if name in names})


def run(arguments: argparse.Namespace) -> None:
    keeps_case = ending_of(path := arguments.output) == ".lorasp"
    check_output(path, (*FINDING_ENDINGS, ".lorasp"), inputs=() if keeps_case else (arguments.case,))
    dossier = dossier_in(load_case(arguments.case))
    with terminal.watching("Solving") as watch:
        from lorasp.optimise.rehearsals import rehearse
        from lorasp.optimise.solving import solve_case
        from lorasp.runtime.precompiler import helped_by

        case, request = dossier.content, request_of(arguments)
        with helped_by(partial(rehearse, case, request)):
            result = solve_case(case, request, stop=watch.stop, on_progress=watch.on_progress)
    if arguments.json:
        terminal.print_json(result_to_mapping(result))
    else:
        summary.print_result(result, whole=arguments.all)
    terminal.warn(result.warnings)
    if keeps_case:
        save_dossier(dossier.with_result(result).asking_for(result), path)
        terminal.note(f"Wrote {path}.")
    else:
        write_finding(path, result, result_to_mapping, _write_workbook)


def _write_workbook(result: Result, path: str) -> None:
    from lorasp.files.workbook.results import write_result_workbook

    write_result_workbook(Findings(result), path)
