"""Arguments that several commands share."""

from __future__ import annotations

import argparse
import math
import os
from collections.abc import Sequence
from typing import TypeAlias

from lorasp.case.problems import InputError, refusal
from lorasp.files.paths import behind_links, check_name, is_cut_off, reachable
from lorasp.results.evaluation import EVALUATIONS

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_case(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help="a .lorasp file or a LORASP workbook")


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a plan in JSON, or any file that 'lorasp solve -o' wrote")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_all(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="print every row of every table")


def add_evaluation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--evaluation",
        choices=EVALUATIONS,
        default=EVALUATIONS[0],
        help="how backorders are calculated (default: %(default)s)",
    )


def add_workers(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="local workers (default: one for each core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler; needs the extra 'cluster'")


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"'{text}' is no number; write it as 1234.5, without a unit or separators")
    return value


def share(text: str) -> float:
    """Such as 0.95 or 95%."""
    return float(f"{number(text[:-1]) / 100:.15g}") if text.endswith("%") else number(text)


def check_output(path: str, endings: Sequence[str], *, inputs: Sequence[str] = ()) -> str:
    """Refuses, before any work is done, a file that could not be written. Returns its ending in lower case."""
    target = reachable(path)
    if target.suffix.lower() not in endings:
        raise refusal("Nothing is written under this ending.", f"End the name in {' or '.join(endings)}.", source=path)
    if any(is_same_file(path, source) for source in inputs):
        raise refusal("This would overwrite the input.", "Choose another name.", source=path)
    check_name(path)
    try:
        folder = behind_links(path).parent
        if is_cut_off(path):
            raise refusal("Its drive or network share cannot be reached.", "Check the connection.", source=path)
        if not folder.is_dir():
            raise refusal("Its folder does not exist.", "Create the folder, or choose another.", source=path)
        if target.is_dir():
            raise refusal("This is a folder.", "Choose another name.", source=path)
        if not os.access(folder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            raise refusal("It cannot be written: it is read-only.", "Save it in another place.", source=path)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(f"It cannot be written: {reason}.", "Choose another name.", source=path) from error
    return target.suffix.lower()


def is_same_file(first: str, second: str) -> bool:
    try:
        return reachable(first).samefile(reachable(second))
    except (OSError, ValueError):
        return False
