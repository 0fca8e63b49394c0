"""The arguments that several commands share."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import TypeAlias

from lorasp.results.evaluation import EVALUATIONS

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Command: TypeAlias = Callable[[argparse.Namespace], int | None]  # It returns the exit status, or None for success.

MOST_ROWS = 12  # A long table is cut to this many rows, so that the answer above it stays on the screen.
PLAN_FILES = (
    "This is a plan in JSON, or any file that 'lorasp solve -o' wrote. In a results workbook you may first edit the "
    "columns with a green header."
)


def add_command(
    subparsers: Subparsers, name: str, run: Command, purpose: str, details: str = "", epilog: str | None = None
) -> argparse.ArgumentParser:
    """Adds a command. The list of commands shows its `purpose`, and its own help adds the `details`."""
    parser = subparsers.add_parser(name, help=purpose, description=f"{purpose} {details}".strip(), epilog=epilog)
    parser.set_defaults(run=run)
    return parser


def add_case(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help="The case, as a .lorasp file or a LORASP workbook.")


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help=f"The plan. {PLAN_FILES}")


def add_json(parser: argparse.ArgumentParser, remark: str = "") -> None:
    words = f"Print one JSON object in place of the text. {remark}"
    parser.add_argument("--json", action="store_true", help=words.strip())


def add_all(parser: argparse.ArgumentParser, shown: int | str = MOST_ROWS) -> None:
    words = f"Print every row of every table. Otherwise a long table shows its first {shown}."
    parser.add_argument("--all", action="store_true", help=words)


def add_target(parser: argparse._ActionsContainer) -> None:
    words = "The fleet's target availability, such as 0.95 or 95%%. The default is the case's target."
    parser.add_argument("--target", type=share, metavar="A", help=words)


def add_seed(parser: argparse.ArgumentParser) -> None:
    words = "The seed of the random numbers. The same seed always gives the same figures. The default is %(default)s."
    parser.add_argument("--seed", type=int, default=1, metavar="N", help=words)


def add_evaluation(parser: argparse.ArgumentParser, remark: str = "") -> None:
    parser.add_argument(
        "--evaluation",
        choices=EVALUATIONS,
        default=EVALUATIONS[0],
        help="How backorders and availability are calculated: vari-metric is the standard estimate, metric a rougher "
        f"one, and exact the exact figure, which takes longer. The default is %(default)s. {remark}".strip(),
    )


def add_workers(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--workers",
        type=int,
        metavar="N",
        help="How many cores of this computer share the work. The figures do not depend on it. The default is all "
        "cores, but a sweep of a few seconds uses one.",
    )
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="Send the work to the Dask scheduler at this address, in place of this computer's cores. This needs the "
        "extra 'cluster', and the same version of LORASP on the workers.",
    )


def add_study_output(parser: argparse.ArgumentParser) -> None:
    words = "Also write the findings to this file. An .xlsx file is a workbook, and .json is what --json prints."
    parser.add_argument("-o", "--output", metavar="FILE", help=words)


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"'{text}' is no number; write it as 1234.5, without a unit or separators")
    return value


def share(text: str) -> float:
    """Reads a share that is written as 0.95 or as 95%."""
    return float(f"{number(text[:-1]) / 100:.15g}") if text.endswith("%") else number(text)
