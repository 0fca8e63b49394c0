"""`lorasp generate`: the papers' test instances as cases."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from lorasp.case import limits
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.cli import terminal
from lorasp.cli.arguments import Subparsers, check_output
from lorasp.files.documents import save_document
from lorasp.files.paths import check_name, reachable
from lorasp.generators.joint_sets import SETS, joint_instance
from lorasp.generators.lora_sets import FIXED_COSTS, Sizes, lora_instance

Recipe = tuple[str, Callable[[str], Case]]  # A name, and what makes the case under that name.

_ABOUT = {
    "set-1": "multi-indenture test set 1: sizes, holding costs and lead times",
    "set-2": "multi-indenture test set 2: demand, prices and resource costs",
    "set-3": "multi-indenture test set 3: which components share resources",
    "two-echelon": "100 LRUs without children, five sites and a depot",
    "general": "LORA only: fixed costs per arbitrary set of components",
    "barros": "LORA only: fixed costs per indenture level",
    "sdk": "LORA only: fixed costs per component (Saranga and Dinesh Kumar)",
}
_SIZES = {
    "components": ("in all", limits.MOST_COMPONENTS),
    "indentures": ("levels of the product", limits.MOST_INDENTURES),
    "echelons": ("levels of the network", limits.MOST_ECHELONS),
    "sets": ("sets that share fixed costs", 10_000),
    "sets_per_component": ("the most sets that one component is in", 9),
}


def add_to(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("generate", help="write a test instance of the papers")
    parser.set_defaults(run=run)
    families = parser.add_subparsers(title="families", metavar="FAMILY", dest="family", required=True)
    for name in (*SETS, *FIXED_COSTS):
        family = families.add_parser(name, help=_ABOUT[name], description=_ABOUT[name])
        family.add_argument(
            "-o", "--output", metavar="FILE", required=True, help="a .lorasp or .xlsx file; with --count, a folder"
        )
        family.add_argument("--seed", type=int, default=1, metavar="N", help="default: %(default)s")
        family.add_argument(
            "--count",
            type=partial(_whole, most=100_000),
            metavar="N",
            help="write this many cases: every setting in turn, then again with the next seed",
        )
        if name in SETS:
            family.add_argument(
                "--setting",
                type=partial(_whole, most=len(SETS[name])),
                metavar="N",
                help=f"which of the {len(SETS[name])} combinations of parameters (default: 1; with --count, all)",
            )
            continue
        for size, (meaning, most) in _SIZES.items():
            if name == "general" or not size.startswith("sets"):
                family.add_argument(
                    f"--{size.replace('_', '-')}",
                    type=partial(_whole, most=most),
                    default=getattr(Sizes(), size),
                    metavar="N",
                    help=f"{meaning} (default: %(default)s)",
                )


def run(arguments: argparse.Namespace) -> int:
    if arguments.count is None:
        check_output(arguments.output, (".lorasp", ".xlsx"))
        name, make = next(_recipes(arguments))
        save_document(make(name), arguments.output)
        terminal.say(f"Wrote {arguments.output}.")
    else:
        folder = _made_folder(arguments.output)
        for name, make in _recipes(arguments):
            save_document(make(name), folder / f"{name}.lorasp")
        terminal.say(f"Wrote {arguments.count:,} case{'s' * (arguments.count > 1)} in {arguments.output}.")
    if arguments.family in FIXED_COSTS:
        terminal.say("These instances have costs only: solve them with --method lora.")
    return terminal.DONE


def _recipes(arguments: argparse.Namespace) -> Iterator[Recipe]:
    family = arguments.family
    for number in range(arguments.count or 1):
        if family in SETS:
            settings = [arguments.setting] if arguments.setting else range(1, len(SETS[family]) + 1)
            seed, setting = arguments.seed + number // len(settings), settings[number % len(settings)]
            yield f"{family}-setting-{setting}-seed-{seed}", partial(joint_instance, SETS[family][setting - 1], seed)
        else:
            sizes = Sizes(**{size: getattr(arguments, size) for size in _SIZES if size in arguments})
            seed = arguments.seed + number
            yield f"{family}-{sizes.components}-seed-{seed}", partial(lora_instance, family, sizes, seed)


def _made_folder(name: str) -> Path:
    remedy = "With --count, -o names a folder for the cases."
    if Path(name).suffix.lower() in (".lorasp", ".xlsx"):
        raise refusal("This is the name of a single case.", remedy, source=name)
    check_name(name)
    try:
        reachable(name).mkdir(exist_ok=True)
    except OSError as error:
        raise refusal(f"The folder cannot be made: {error.strerror}.", remedy, source=name) from error
    return Path(name)


def _whole(text: str, most: int) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= most):
        raise argparse.ArgumentTypeError(f"'{text}' is no whole number from 1 to {most}")
    return int(text)
