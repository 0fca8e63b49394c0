"""`lorasp history`: the MTBFs and error factors of a case, updated with the failures seen in service."""

from __future__ import annotations

import argparse
from dataclasses import replace

from lorasp.cli import spreadsheets, terminal
from lorasp.cli.arguments import Subparsers, add_all, add_case, check_output
from lorasp.files.documents import load_case, save_document
from lorasp.importing.roles import FIELD_DATA_ROLES

MOST_SHOWN = 30


def add_to(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "history",
        help="update the MTBFs of a case with field data",
        description="Reads a list of parts with their failures and running time. Import each period only once.",
        epilog=f"FIELD is one of: {', '.join(FIELD_DATA_ROLES)}. With --column failures= each row is one failure.",
    )
    parser.set_defaults(run=run)
    add_case(parser)
    parser.add_argument("file", metavar="FILE", help=spreadsheets.FILE_HELP)
    spreadsheets.add_options(parser, FIELD_DATA_ROLES, "such as hours=days or hours=miles")
    add_all(parser)


def run(arguments: argparse.Namespace) -> None:
    from lorasp.files.dossier_file import as_stored, dossier_in

    check_output(arguments.output, (".lorasp", ".xlsx", ".json"), inputs=[arguments.file])
    choices, dossier = spreadsheets.choices_of(arguments), dossier_in(load_case(arguments.case))
    preview, case = spreadsheets.read(arguments.file, choices, dossier.content, as_field_data=True)
    save_document(as_stored(replace(dossier, content=case)), arguments.output)
    if imported := preview.imported:
        terminal.say(spreadsheets.whereabouts(preview))
        mapped = [(header, role, imported.units.get(role, "")) for header, role in preview.roles.items()]
        terminal.print_table(("Column", "Field", "Unit"), mapped)
        spreadsheets.print_account(preview, imported)
        terminal.print_data_table(imported.changes, most=0 if arguments.all else MOST_SHOWN)
        spreadsheets.print_warnings(imported)
    terminal.say(f"Wrote {arguments.output}.")
