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
    add_evaluation,
    add_json,
    check_output,
    number,
    share,
)
from lorasp.files import json_text
from lorasp.files.disk import write_bytes
from lorasp.files.documents import load_case
from lorasp.files.dossier_file import dossier_in, save_dossier
from lorasp.files.result_json import result_to_mapping
from lorasp.results.request import DEFAULT_GAP, METHODS, Request
from lorasp.results.result import Result
from lorasp.studies.dossier import Dossier
from lorasp.studies.findings import Findings


def add_to(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("solve", help="find the cheapest plan that meets the target")
    add_case(parser)
    add_request(parser)
    add_evaluation(parser)
    add = parser.add_argument
    add("--confidence", type=share, metavar="C", help="meet the target with this chance, given the error factors")
    add("--smoothing", type=number, default=1.0, metavar="W", help="iterative: weight of a new holding cost (1)")
    words = "joint: also run sequential and iterative, and report the saving (default: on an uneven case)"
    add("--compare", action="store_true", default=None, help=words)
    add("--no-compare", action="store_false", dest="compare", help="joint: skip them, which is quicker")
    add("--frontier", action="store_true", help="also trace the cheapest plan for every availability")
    add("-o", "--output", metavar="FILE", help=".xlsx: results workbook; .json: the result; .lorasp: case and result")
    add_all(parser)
    add_json(parser)
    parser.set_defaults(run=run)


def add_request(parser: argparse.ArgumentParser, *, budget: bool = True) -> None:
    """The arguments that say what to solve for."""
    parser.add_argument("--method", choices=METHODS, default=METHODS[0], help="default: %(default)s")
    aim = parser.add_mutually_exclusive_group()
    aim.add_argument("--target", type=share, metavar="A", help="availability, such as 0.95 or 95%%, for the case's")
    if budget:
        aim.add_argument("--budget", type=number, metavar="COST", help="find the best availability for a yearly cost")
        words = "find the best availability for this cash, or with --target the cheapest plan a year within it"
        parser.add_argument("--spares-budget", type=number, metavar="CASH", help=words)
    parser.add_argument(
        "--gap", type=share, default=DEFAULT_GAP, metavar="G", help="stop this close to the lower bound (%(default)s)"
    )
    parser.add_argument("--time-limit", type=number, metavar="S", help="seconds after which the best plan is kept")


def request_of(arguments: argparse.Namespace) -> Request:
    names = {field.name for field in dataclasses.fields(Request)}
    return Request(**{name: value for name, value in vars(arguments).items() if name in names})


def run(arguments: argparse.Namespace) -> None:
    path = arguments.output
    keeps_case = path is not None and path.lower().endswith(".lorasp")
    inputs = () if keeps_case else (arguments.case,)
    ending = None if path is None else check_output(path, (".xlsx", ".json", ".lorasp"), inputs=inputs)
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
    for warning in result.warnings:
        terminal.note(f"warning: {warning}")
    if ending:
        _write(result, dossier, path, ending)
        terminal.note(f"Wrote {path}.")


def _write(result: Result, dossier: Dossier, path: str, ending: str) -> None:
    if ending == ".xlsx":
        from lorasp.files.workbook.results import write_result_workbook

        write_result_workbook(Findings(result), path)
    elif ending == ".json":
        write_bytes(path, json_text.render(result_to_mapping(result)))
    else:
        save_dossier(dossier.with_result(result).asking_for(result), path)
