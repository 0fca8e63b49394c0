"""`lorasp import`: a case from somebody's spreadsheet, or that spreadsheet merged into a case."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lorasp.case.problems import refusal
from lorasp.cli import spreadsheets, terminal, today
from lorasp.cli.arguments import Subparsers, add_command
from lorasp.cli.output_files import CASE_ENDINGS, check_output
from lorasp.cli.spreadsheet_options import FILE_HELP, add_reading_options, choices_of, pairs
from lorasp.files.documents import load_case, save_document
from lorasp.files.field_text import parse_field
from lorasp.files.kinds import check_document
from lorasp.files.numbers import NumberError
from lorasp.importing.choices import FORMS, MOST_SYSTEMS, Choices
from lorasp.importing.roles import FIELDS, ROLES

if TYPE_CHECKING:
    from lorasp.importing.importer import Imported
    from lorasp.importing.preview import Preview


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "import",
        run,
        "Make a case from a bill of materials, or merge a list into a case.",
        "LORASP guesses the sheet, the header row, the tree, the columns and the units, and the options correct each "
        "guess. The command prints one row worked through, and an account of all rows and columns. While a question "
        "is open it writes nothing, names the cell and the options that settle it, and ends with status 2.",
        epilog=f"FIELD is one of: {', '.join(ROLES)}.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help=f"The spreadsheet to import. {FILE_HELP}")
    add("-o", "--output", metavar="CASE", required=True, help="The .lorasp or .xlsx file to write.")
    add_reading_options(
        parser,
        ROLES,
        several="level=, fitted= or stock=",
        units="a time, a failure rate, a share or the price, as in mtbf_hours=years or failure_rate=per-million-hours",
    )
    add("--form", choices=FORMS, help="How the file writes its tree. By default LORASP works that out from the file.")
    top = parser.add_mutually_exclusive_group().add_argument
    top(
        "--top",
        metavar="ID",
        help="Take this top row as the system, and import only what is under it. By default a single top row is the "
        "system, and several top rows are LRUs.",
    )
    top(
        "--tops-are-lrus",
        action="store_const",
        dest="top",
        const="",
        help="Take the top rows as LRUs, even if there is only one.",
    )
    add(
        "--no-join",
        action="store_true",
        help="Take nothing from other sheets. By default a sheet that lists the same items adds what is missing.",
    )
    add("--blank-unreadable", action="store_true", help="Import cells that cannot be read as blank, without asking.")
    add("--bulk", action="store_true", help="Mark bulk material, such as cable or glue, as never failing.")
    add("--smr", action="store_true", help="Turn the file's SMR codes into exclusions.")
    add(
        "--default",
        metavar="FIELD=VALUE",
        help="Fill the blanks of a field in all imported rows, such as repair_days=30. An assembly's MTBF stays that "
        "of its children. You may repeat this option.",
        **pairs(ROLES),
    )
    add(
        "--store",
        metavar="SYSTEMS",
        type=_systems,
        help="Give the case a network of one store that supports this many systems. By default an import brings no "
        "network.",
    )
    add("--no-repair", action="store_true", help="Exclude all repairs of the imported parts.")
    add("--into", metavar="CASE", help="Merge the file into this case, by id or part number, and make no new case.")
    add(
        "--add",
        action=argparse.BooleanOptionalAction,
        help="In a merge, add the rows that match no component, or leave them out. By default they are added only if "
        "the file is a tree.",
    )
    add("--remove", action="store_true", help="In a merge of a tree, remove the components that it no longer has.")
    add(
        "--remember",
        action="store_true",
        help="Keep these columns, units and form for later files with the same headers, in the window too.",
    )
    add("--fresh", action="store_true", help="Ignore what was remembered for these headers.")


def run(arguments: argparse.Namespace) -> None:
    from lorasp.files.dossier_file import as_stored, dossier_in
    from lorasp.importing import memory

    check_output(arguments.output, CASE_ENDINGS, inputs=[arguments.file])
    choices = _choices(arguments)
    dossier = dossier_in(load_case(arguments.into)) if arguments.into else None
    into = dossier.content if dossier else None
    preview, document = spreadsheets.read(arguments.file, choices, into, recall=not arguments.fresh, dossier=dossier)
    save_document(as_stored(preview.merged_into(dossier)) if dossier else document, arguments.output)
    if preview.imported:
        _print_layout(preview, preview.imported)
        _print_outcome(preview, preview.imported, merged=into is not None)
        if arguments.remember:
            memory.remember(preview.sheet_headers, preview.choices)
    else:
        terminal.say("This is a LORASP workbook, so all its tables are taken as they are.")
    errors = sum(problem.is_error for problem in check_document(document))
    draft = f"It is a draft; 'lorasp check' says what to fill in or correct ({errors:,})."
    terminal.say(f"Wrote {arguments.output}. {draft if errors else 'It is ready to solve.'}")
    if preview.has_history:
        terminal.say("Next, give this file to 'lorasp history', which sets the MTBFs.")


def _choices(arguments: argparse.Namespace) -> Choices:
    return replace(
        choices_of(arguments),
        form=arguments.form,
        top=arguments.top,
        join=not arguments.no_join,
        blank_unreadable=arguments.blank_unreadable,
        mark_bulk=arguments.bulk,
        smr_exclusions=arguments.smr,
        store=arguments.store,
        no_repair=arguments.no_repair,
        add_unmatched=arguments.add,
        remove_gone=arguments.remove,
        defaults={name: _default(name, text) for name, text in arguments.default},
    )


def _systems(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text[:12]) <= MOST_SYSTEMS:
        raise argparse.ArgumentTypeError(f"give a whole number of systems from 1 to {MOST_SYSTEMS:,}")
    return int(text)


def _default(name: str, text: str) -> Any:
    if name not in FIELDS or not FIELDS[name].is_numeric:
        numeric = ", ".join(name for name, field in FIELDS.items() if field.is_numeric)
        raise refusal(f"{name} takes no default.", f"These do: {numeric}.", source="--default")
    try:
        value = parse_field(FIELDS[name], text)
    except NumberError as error:
        raise refusal(error.message, "Write it as 1234.5.", source=f"--default {name}") from error
    if value is None or not FIELDS[name].in_range(value):
        raise refusal(
            f"'{text}' is out of range.",
            f"Give a number that is {FIELDS[name].range_in_words}.",
            source=f"--default {name}",
        )
    return value


def _print_layout(preview: Preview, imported: Imported) -> None:
    terminal.say(f"{spreadsheets.whereabouts(preview)} Form: {FORMS[imported.form]}.")
    if preview.is_recalled:
        terminal.say("The choices remembered for these headers are used; --fresh ignores them.")
    mapped = [(header, preview.roles[header]) for header in preview.headers if header in preview.roles]
    worked = {header: cells for _, header, *cells in imported.worked_row.rows}
    terminal.print_table(
        ("Column", "Field", "Unit", *(column.label for column in imported.worked_row.columns[2:])),
        [(*pair, imported.units.get(pair[1], ""), *(cell[:40] for cell in worked.get(pair[0], ()))) for pair in mapped],
    )


def _print_outcome(preview: Preview, imported: Imported, *, merged: bool) -> None:
    spreadsheets.print_account(preview, imported)
    terminal.say(imported.summary())
    if merged:
        terminal.print_data_table(imported.changes, most=spreadsheets.MOST_CHANGES)
    spreadsheets.print_warnings(imported)
    if preview.today:
        terminal.say(f"The stock is saved in today's plan. {today.standing_of(preview.today)}")
    if imported.bulk and not preview.choices.mark_bulk:
        terminal.say(f"Bulk material, by its quantity or unit ({imported.bulk:,}): --bulk marks it as never failing.")
    if "smr" in preview.roles.values() and not preview.choices.smr_exclusions:
        terminal.say("--smr turns the SMR codes into exclusions.")
    if len(imported.tops) > 1 and not imported.system and not merged and not imported.case.system_types:
        terminal.say(
            "The top rows are the LRUs. If they are systems, pick one (--top ID) or take all (--answer products=types)."
        )
