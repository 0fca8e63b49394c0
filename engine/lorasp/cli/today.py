"""`lorasp today`: check today's plan, confirm it, or take it back."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any

from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.cli import terminal
from lorasp.cli.arguments import Subparsers, add_case, add_command, add_json
from lorasp.cli.output_files import check_output
from lorasp.files.documents import load_case
from lorasp.files.plain_values import plain
from lorasp.files.plan_files import load_plan
from lorasp.results.result import Result

HOW_TO_CONFIRM = "'lorasp today CASE' shows it, and with '--confirm -o CASE' confirms it."
HOW_TO_START = "Merge a stock list with 'lorasp import FILE --into CASE', or give --confirm and a plan file."


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "today",
        run,
        "Show, confirm or withdraw today's plan.",
        "Results and documents set a plan against today's only once you have confirmed that. To correct it, save what "
        "--json prints, edit that file, and give it to --confirm.",
    )
    add_case(parser)
    words = "The .lorasp file to write, which may be CASE itself. It goes with --confirm, --withdraw or --discard."
    parser.add_argument("-o", "--output", metavar="CASE", help=words)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--confirm", nargs="?", const="", metavar="PLAN", help="Confirm the draft, or else the plan in this file.")
    add("--withdraw", action="store_true", help="Make the confirmed plan a draft again.")
    add("--discard", action="store_true", help="Delete today's plan. The case keeps its owned spares.")
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from lorasp.files.dossier_file import dossier_in, save_dossier
    from lorasp.studies.today import evaluated_today, proposed_today

    changes = arguments.confirm is not None or arguments.withdraw or arguments.discard
    if changes != bool(arguments.output):
        raise refusal("-o goes with --confirm, --withdraw or --discard.", "Give both, or neither to see the plan.")
    dossier = dossier_in(load_case(arguments.case))
    if not (arguments.confirm or dossier.today or dossier.today_draft):
        raise refusal("This case has no plan of today.", HOW_TO_START, source=arguments.case)
    plan = load_plan(arguments.confirm) if arguments.confirm else proposed_today(dossier)
    if changes:
        check_output(arguments.output, (".lorasp",))
        if arguments.confirm is not None:
            dossier = dossier.with_today(evaluated_today(dossier.content, plan, dossier.request.evaluation))
        else:
            dossier = dossier.with_today(plan if arguments.withdraw else None)
        save_dossier(dossier, arguments.output)
    today = dossier.today or dossier.today_draft
    if arguments.json:
        terminal.print_json({"confirmed": bool(dossier.today), **plain(proposed_today(dossier) if today else Plan())})
        return
    terminal.say(standing_of(today) if today else "Today's plan is deleted.")
    if changes:
        terminal.say(f"Wrote {arguments.output}.")
    else:
        _print_rows("Repair policy", ("Component", "Location", "Action"), plan.decisions)
        _print_rows("Stock", ("Component", "Location", "Spares"), plan.stock)
        _print_rows("Test equipment", ("Resource", "Location", "Units"), plan.resources)
        _print_rows("Not lent", ("Component", "Among the sites of"), plan.not_lent)


def standing_of(today: Result | Plan) -> str:
    from lorasp.studies.today import DRAFT, verdict

    if isinstance(today, Plan):
        return f"{DRAFT} {HOW_TO_CONFIRM}"
    return " ".join((verdict(today, None), *today.evaluation.breaches))


def _print_rows(title: str, headers: Sequence[str], rows: Sequence[tuple[Any, ...]]) -> None:
    if rows:
        terminal.print_table(headers, ([str(cell) for cell in row] for row in rows), title=title)
