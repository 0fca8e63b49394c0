"""`lorasp pool`: allocate spares over warehouses that lend to each other."""

from __future__ import annotations

import argparse
from typing import Any

from lorasp.case.problems import refusal, refuse_errors
from lorasp.cli import terminal
from lorasp.cli.arguments import Subparsers, add_all, add_command, add_json, add_study_output, number, share
from lorasp.cli.output_files import FINDING_ENDINGS, check_output, ending_of, write_finding
from lorasp.files.documents import load_document
from lorasp.files.pool_json import pool_result_to_mapping
from lorasp.files.pool_workbook import write_pool_workbook
from lorasp.pooling import result_tables as pool_tables
from lorasp.pooling import wording as pool_wording
from lorasp.pooling.checks import check_study
from lorasp.pooling.result import METHODS, StudyResult
from lorasp.pooling.tables import Study
from lorasp.results.data_tables import Column, DataTable, in_brief

MOST_ITEMS = 36  # The items are the whole answer, so their tables are cut later than others.


def add_to(subparsers: Subparsers) -> None:
    purpose = "Solve a pooling study, which allocates spares over warehouses that lend to each other."
    parser = add_command(subparsers, "pool", run, purpose)
    add = parser.add_argument
    add("study", metavar="STUDY", help="The pooling study, as a .lorasp file or a LORASP workbook.")
    add(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="How the allocations are searched. The default is %(default)s. The paper's method, lagrangian, and plain "
        "enumeration are much slower, and serve as checks.",
    )
    add(
        "--target",
        type=share,
        metavar="A",
        help="The availability, such as 0.99 or 99%%, for items without a target of their own. The default is the "
        "study's target.",
    )
    add(
        "--time-limit",
        type=number,
        metavar="S",
        help="The seconds for the whole study, after which the best allocations so far are kept. The default is 30, or "
        "900 for the two slow methods, plus 0.1 for each item.",
    )
    add(
        "--central",
        metavar="WAREHOUSE",
        help="Also report the saving over a network of two echelons, in which this warehouse supplies the others.",
    )
    add_study_output(parser)
    add_all(parser, MOST_ITEMS)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, FINDING_ENDINGS, inputs=(arguments.study,))
    result = _solve(_load(arguments), arguments, with_everything=ending_of(arguments.output) == ".xlsx")
    if arguments.json:
        terminal.print_json(pool_result_to_mapping(result))
        if result.unsolved or not all(item.is_optimal for item in result.items):
            terminal.note(pool_wording.headline(result))
    else:
        _print(result, 0 if arguments.all else MOST_ITEMS)
    terminal.print_problems(result.warnings)
    write_finding(arguments.output, result, pool_result_to_mapping, write_pool_workbook)


def _load(arguments: argparse.Namespace) -> Study:
    study = load_document(arguments.study)
    if not isinstance(study, Study):
        remedy = "Use 'lorasp solve', or start a pooling study from it in the window."
        raise refusal(f"This is a {study.schema.noun}, not a pooling study.", remedy, source=arguments.study)
    if arguments.target is not None:
        if not 0 < arguments.target < 1:
            raise refusal("The target is not between 0 and 1.", "Write it as 0.99 or as 99%.", source="--target")
        study = study.with_target(arguments.target)
    refuse_errors(check_study(study))  # This comes before the solver is loaded, which can take seconds.
    return study


def _solve(study: Study, arguments: argparse.Namespace, *, with_everything: bool) -> StudyResult:
    from lorasp.pooling import analysis
    from lorasp.pooling.solving import solve_study

    if arguments.central is not None:
        analysis.warehouse_number(study, arguments.central)
    with terminal.watching("Solving") as watch:
        options: dict[str, Any] = {
            "time_limit": arguments.time_limit,
            "stop": watch.stop,
            "on_progress": watch.on_progress,
        }
        result = solve_study(study, arguments.method, **options)
        if with_everything:
            result = analysis.with_curves(result, **options)
        if with_everything or arguments.central is not None:
            result = analysis.with_comparison(result, arguments.central, **options)
    return result


def _print(result: StudyResult, most: int) -> None:
    terminal.say(pool_wording.headline(result))
    terminal.print_data_table(pool_tables.items_table(result), most=most)
    ids = [warehouse.id for warehouse in result.study.warehouses]
    rows = [
        (item.id, ", ".join(f"{spares} at {name}" for name, spares in zip(ids, item.stock, strict=True) if spares))
        for item in result.items
    ]
    terminal.print_data_table(DataTable("Allocation", (Column("Item"), Column("Spares")), rows), most=most)
    if saving := pool_wording.saving_headline(result):
        terminal.print_data_table(in_brief(pool_tables.comparison_table(result)), most=most)
        terminal.say(f"\n{saving} {pool_wording.SAVING_NOTE}")
    terminal.say(f"\n{pool_wording.AVAILABILITY_NOTE}")
