"""`lorasp sweep`: how the cost and the decisions depend on the inputs."""

from __future__ import annotations

import argparse

from lorasp.case.tables import Case
from lorasp.cli import terminal
from lorasp.cli.arguments import (
    MOST_ROWS,
    Subparsers,
    add_all,
    add_case,
    add_command,
    add_json,
    add_study_output,
    add_workers,
    share,
)
from lorasp.cli.output_files import FINDING_ENDINGS, check_output, write_finding
from lorasp.cli.solve import add_request, request_of
from lorasp.files.documents import load_case
from lorasp.files.saved_runs import split_runs
from lorasp.files.study_json import sweep_to_mapping
from lorasp.files.study_workbooks import write_sweep_workbook
from lorasp.results.data_tables import in_brief
from lorasp.studies.sensitivity.factors import FACTORS, USUAL_FACTORS, Variation
from lorasp.studies.sensitivity.sweep import DEFAULT_BISECTIONS, DEFAULT_RESOLUTION, USUAL_SCALES, sweep_case
from lorasp.studies.sensitivity.sweep_result import Sweep
from lorasp.studies.sensitivity.sweep_tables import sweep_headline, sweep_tables

HALF_BAR = 20  # Characters.


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "sweep",
        run,
        "Vary inputs, to see their effect on the cost and where decisions change.",
        "One input at a time is multiplied by a scale, and the case is solved again. --method, --target, --gap and "
        "--time-limit hold for each solve.",
    )
    add_case(parser)
    add = parser.add_argument
    add(
        "--vary",
        action="append",
        default=[],
        metavar="FACTOR[=ID,...]",
        help="An input to vary, in all rows or only in those with these ids. You may repeat this option. FACTOR is one "
        f"of {', '.join(FACTORS)}. The default is {', '.join(USUAL_FACTORS)}.",
    )
    add(
        "--scales",
        type=lambda text: [share(item.strip()) for item in text.split(",")],
        default=USUAL_SCALES,
        metavar="X,...",
        help=f"The multiples of the case's values to try. The default is {','.join(map(str, USUAL_SCALES))}.",
    )
    add(
        "--resolution",
        type=share,
        default=DEFAULT_RESOLUTION,
        metavar="R",
        help="How closely bisection finds the scale at which a decision changes. The default is %(default)s.",
    )
    add(
        "--bisections",
        type=int,
        default=DEFAULT_BISECTIONS,
        metavar="N",
        help="The most extra solves that bisection may take. The default is %(default)s.",
    )
    add_request(parser, budget=False)
    add_workers(parser)
    add_study_output(parser)
    add_all(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    check_output(arguments.output, FINDING_ENDINGS, inputs=(arguments.case,))
    case, _ = split_runs(load_case(arguments.case))
    with terminal.watching("Sensitivity") as watch:
        sweep = sweep_case(
            case,
            request_of(arguments),
            [_variation(case, text) for text in arguments.vary],
            arguments.scales,
            resolution=arguments.resolution,
            bisections=arguments.bisections,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            stop=watch.stop,
            on_progress=watch.on_progress,
        )
    if arguments.json:
        terminal.print_json(sweep_to_mapping(sweep))
    else:
        _print(sweep, arguments.all)
    write_finding(arguments.output, sweep, sweep_to_mapping, write_sweep_workbook)


def _variation(case: Case, text: str) -> Variation:
    """Reads the text of one --vary. An id with a comma in it can be selected by itself."""
    factor, _, ids = text.partition("=")
    whole = factor in FACTORS and any(row.id == ids for row in case.rows(FACTORS[factor].table))
    return Variation(factor, (ids,) if whole else tuple(name.strip() for name in ids.split(",") if ids))


def _print(sweep: Sweep, whole: bool) -> None:
    terminal.say(sweep_headline(sweep))
    base = sweep.base.cost or 0
    bars = [(bar, (bar.low.cost or 0) - base, (bar.high.cost or 0) - base) for bar in sweep.tornado()]
    step = max(abs(change) for _, *changes in bars for change in changes) / HALF_BAR or 1
    rows = (
        (
            *(bar.variation.label, f"{bar.low.scale:.0%}", f"{bar.high.scale:.0%}", f"{low:+,.0f}", f"{high:+,.0f}"),
            f"{'#' * round(-min(0, low, high) / step):>{HALF_BAR}}|{'#' * round(max(0, low, high) / step)}",
        )
        for bar, low, high in bars
    )
    terminal.print_table(("Input", "Low", "High", "At low", "At high", ""), rows, title="Change in total yearly cost")
    _, flips, points = sweep_tables(sweep)
    terminal.print_data_table(in_brief(flips), most=0 if whole else MOST_ROWS)
    terminal.print_data_table(points)
