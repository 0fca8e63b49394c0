"""`lorasp convert`: a case or a pooling study between a `.lorasp` file and a workbook."""

from __future__ import annotations

import argparse

from lorasp.cli import terminal
from lorasp.cli.arguments import Subparsers, add_command
from lorasp.cli.output_files import CASE_ENDINGS, check_output
from lorasp.files.documents import load_document, save_document
from lorasp.files.kinds import check_document


def add_to(subparsers: Subparsers) -> None:
    add = add_command(subparsers, "convert", run, "Turn a .lorasp file into a workbook, or back.").add_argument
    add("source", metavar="IN", help="The case or pooling study, as a .lorasp file or a LORASP workbook.")
    add("target", metavar="OUT", help="The file to write. Its name ends in .lorasp or .xlsx.")


def run(arguments: argparse.Namespace) -> None:
    check_output(arguments.target, CASE_ENDINGS)
    document = load_document(arguments.source)
    save_document(document, arguments.target)
    terminal.say(f"Wrote {arguments.target}.")
    if any(problem.is_error for problem in check_document(document)):
        terminal.note(f"warning: The {document.schema.noun} cannot be solved yet; 'lorasp check' lists its problems.")
