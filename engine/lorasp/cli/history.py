"""`lorasp history`: a case fitted to the removals or failures seen in service, and the back-test."""

from __future__ import annotations

import argparse
from dataclasses import replace

from lorasp.case.problems import refusal
from lorasp.cli import spreadsheets, terminal
from lorasp.cli.arguments import Subparsers, add_all, add_case, add_command, add_json, share
from lorasp.cli.output_files import CASE_ENDINGS, check_output
from lorasp.cli.spreadsheet_options import FILE_HELP, add_history_options, choices_of
from lorasp.files.documents import load_case
from lorasp.files.dossier_file import dossier_in, save_dossier
from lorasp.files.study_json import back_test_to_mapping
from lorasp.importing.roles import FIELD_DATA_ROLES
from lorasp.studies.dossier import Dossier
from lorasp.studies.history.back_test_result import back_test_tables
from lorasp.studies.plan_checks import back_test_check

MOST_BACK_TEST_ROWS = 10


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "history",
        run,
        "Fit a case to a history of removals or to field data, or back-test its plans.",
        "A history has a column for each month or week, or a row for each removal. Field data has each part's failures "
        "and running time in total; import each period of field data only once. While a question about the file is "
        "open, the command writes nothing and ends with status 2.",
        epilog=f"FIELD is one of: {', '.join(FIELD_DATA_ROLES)}. With --column failures= each row is one failure.",
    )
    parser.set_defaults(refuse=parser.error)
    add_case(parser)
    add = parser.add_argument
    add("file", metavar="FILE", help=f"The history or the field data. {FILE_HELP}")
    add(
        "-o",
        "--output",
        metavar="CASE",
        help="The .lorasp or .xlsx file to which the fitted case is written. A back-test can do without it; with it, "
        "the case is written as fitted to the whole history, with the back-test in it.",
    )
    add(
        "--back-test",
        action="store_true",
        help="Fit the case to the earlier period of the history, plan with that, and replay the later period against "
        "the plans. --until names the end of the earlier period, which by default is the first 60%% of the history.",
    )
    add(
        "--min-fill-rate",
        type=share,
        metavar="SHARE",
        help="Also set the case's least fill rate, such as 0.95 or 95%%. By default the case keeps its own.",
    )
    add_history_options(parser)
    add_all(parser, f"{spreadsheets.MOST_CHANGES}, or {MOST_BACK_TEST_ROWS} in a back-test")
    add_json(parser, "This needs --back-test.")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.back_test and (arguments.json or not arguments.output):
        arguments.refuse("--json needs --back-test" if arguments.output else "give -o/--output, or --back-test")
    check_output(arguments.output, CASE_ENDINGS, inputs=[arguments.file])
    case = load_case(arguments.case)
    if arguments.min_fill_rate is not None:
        if not 0 <= arguments.min_fill_rate < 1:
            raise refusal("A fill rate is under 100%.", "Write it as 0.95 or 95%.", source="--min-fill-rate")
        case = replace(case, settings=replace(case.settings, min_fill_rate=arguments.min_fill_rate))
    dossier = (_back_test if arguments.back_test else _fit)(dossier_in(case), arguments)
    if arguments.output:
        save_dossier(dossier, arguments.output)
        (terminal.note if arguments.json else terminal.say)(f"Wrote {arguments.output}.")


def _fit(dossier: Dossier, arguments: argparse.Namespace) -> Dossier:
    choices, earlier = choices_of(arguments), dossier.history
    preview, case = spreadsheets.read(arguments.file, choices, dossier.content, as_field_data=True, earlier=earlier)
    spreadsheets.print_reading(preview)
    assert preview.imported is not None
    terminal.print_data_table(preview.imported.changes, most=0 if arguments.all else spreadsheets.MOST_CHANGES)
    return replace(dossier, content=case, history=preview.imported.kept or earlier)


def _back_test(dossier: Dossier, arguments: argparse.Namespace) -> Dossier:
    """Runs and prints the back-test. Returns the dossier fitted to the whole history, which is the one to plan with."""
    from lorasp.studies.history.back_test import back_test
    from lorasp.studies.history.history_fit import fitted

    whole = replace(choices_of(arguments), until=None)
    history, preview = spreadsheets.read_history(arguments.file, whole, dossier.content)
    split = spreadsheets.period_in(history, arguments.until, "--until").end if arguments.until else None
    if not arguments.json:
        spreadsheets.print_reading(preview)
    elif preview.imported:
        spreadsheets.print_warnings(preview.imported)
    with terminal.watching("Back-testing") as watch:
        fit, today = fitted(dossier.content, history, dossier.history), dossier.today.plan if dossier.today else None
        test = back_test(
            fit.case, fit.kept, dossier.request, split, today, stop=watch.stop, on_progress=watch.on_progress
        )
    if test is None:
        raise KeyboardInterrupt
    if arguments.json:
        terminal.print_json(back_test_to_mapping(test))
    else:
        terminal.say(f"\n{back_test_check(test).in_words}")
        for table in back_test_tables(test):
            terminal.print_data_table(table, most=0 if arguments.all else MOST_BACK_TEST_ROWS)
            terminal.say(f"  {table.note}" * bool(table.rows))
    terminal.print_problems(fit.warnings if arguments.output else ())
    terminal.warn(test.warnings)
    return replace(dossier, content=fit.case, history=fit.kept, back_test=test)
