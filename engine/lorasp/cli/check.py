"""`lorasp check`: every problem of a case or a pooling study."""

from __future__ import annotations

import argparse

from lorasp.case.tables import Case
from lorasp.cli import terminal
from lorasp.cli.arguments import (
    Subparsers,
    add_command,
    add_json,
)
from lorasp.files.documents import load_document
from lorasp.files.kinds import check_document
from lorasp.files.plain_values import plain
from lorasp.model.checks import check_case
from lorasp.results.number_formats import counted
from lorasp.results.request import METHODS


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "check",
        run,
        "List every problem of a case or a pooling study.",
        "An error keeps it from being solved, and gives exit status 2. A warning does neither.",
    )
    parser.add_argument("case", metavar="CASE", help="The case or pooling study, as a .lorasp file or a workbook.")
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="The method that the case is checked for. With lora, which needs only costs, the times may be blank. The "
        "default is %(default)s.",
    )
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    document = load_document(arguments.case)
    costs_only = arguments.method == "lora"
    problems = check_case(document, costs_only=costs_only) if isinstance(document, Case) else check_document(document)
    errors = sum(problem.is_error for problem in problems)
    warnings = len(problems) - errors
    terminal.print_problems(problems)
    if arguments.json:
        terminal.print_json({"errors": errors, "warnings": warnings, "problems": plain(problems)})
    else:
        counts = f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"
        verdict = "cannot be solved yet" if errors else "can be solved"
        terminal.say(f"{arguments.case}: {counts}. The {document.schema.noun} {verdict}.")
    return terminal.BAD_INPUT if errors else terminal.DONE
