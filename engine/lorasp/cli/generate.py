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
from lorasp.cli.arguments import Subparsers, add_command, add_seed
from lorasp.cli.output_files import check_output, ending_of
from lorasp.files.documents import save_document
from lorasp.files.paths import check_name, reachable
from lorasp.generators.joint_sets import SETS, joint_instance
from lorasp.generators.lora_sets import FIXED_COSTS, Sizes, lora_instance
from lorasp.results.number_formats import counted

Recipe = tuple[str, Callable[[str], Case]]  # A name, and what makes the case under that name.

_ABOUT = {
    "set-1": "Test set 1 varies the echelons, indentures, LRUs, holding costs and the three lead times.",
    "set-2": "Test set 2 varies the demand, the prices and the resource costs.",
    "set-3": "Test set 3 varies which components share resources.",
    "two-echelon": "These cases have 100 LRUs without children, five sites and a depot.",
    "general": "These cases are for --method lora, with fixed costs for arbitrary sets of components.",
    "barros": "These cases are for --method lora, with fixed costs for each indenture level.",
    "sdk": "These cases are for --method lora, with fixed costs for each component, after Saranga and Dinesh Kumar.",
}
_SIZES = {
    "components": ("The number of components in all", limits.MOST_COMPONENTS),
    "indentures": ("The number of levels of the product", limits.MOST_INDENTURES),
    "echelons": ("The number of levels of the network", limits.MOST_ECHELONS),
    "sets": ("The number of sets of components that share a fixed cost", 10_000),
    "sets_per_component": ("The most sets that one component is in", 9),
}


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "generate", run, "Write the papers' random test instances as cases.")
    families = parser.add_subparsers(title="families", metavar="FAMILY", dest="family", required=True)
    for name in (*SETS, *FIXED_COSTS):
        family = add_command(families, name, run, _ABOUT[name])
        words = "The .lorasp or .xlsx file to write or, with --count, the folder for the cases."
        family.add_argument("-o", "--output", metavar="FILE", required=True, help=words)
        add_seed(family)
        if name in SETS:
            _add_settings(family, len(SETS[name]))
        else:
            _add_sizes(family, with_sets=name == "general")


def _add_count(family: argparse.ArgumentParser, order: str) -> None:
    words = f"Write this many cases into a folder, in place of one. {order}"
    family.add_argument("--count", type=partial(_whole, most=100_000), metavar="N", help=words)


def _add_settings(family: argparse.ArgumentParser, count: int) -> None:
    order = "They take every setting in turn, and then do so again with the next seed."
    _add_count(family, f"{order} The paper's design has {10 * count:,} cases.")
    family.add_argument(
        "--setting",
        type=partial(_whole, most=count),
        metavar="N",
        help=f"Which of the {count} combinations of parameters to use. A seed keeps its draws under every setting. The "
        "default is 1, which has the paper's defaults, or with --count all settings.",
    )


def _add_sizes(family: argparse.ArgumentParser, *, with_sets: bool) -> None:
    _add_count(family, "Each takes the next seed.")
    for size, (meaning, most) in _SIZES.items():
        if with_sets or not size.startswith("sets"):
            family.add_argument(
                f"--{size.replace('_', '-')}",
                type=partial(_whole, most=most),
                default=getattr(Sizes(), size),
                metavar="N",
                help=f"{meaning}, from 1 to {most:,}. The default is %(default)s.",
            )


def run(arguments: argparse.Namespace) -> None:
    if arguments.count is None:
        check_output(arguments.output, (".lorasp", ".xlsx"))
        name, make = next(_recipes(arguments))
        save_document(make(name), arguments.output)
        terminal.say(f"Wrote {arguments.output}.")
    else:
        folder = _made_folder(arguments.output)
        for name, make in _recipes(arguments):
            save_document(make(name), folder / f"{name}.lorasp")
        terminal.say(f"Wrote {counted(arguments.count, 'case')} in {arguments.output}.")
    if arguments.family in FIXED_COSTS:
        terminal.say("These instances have costs only: solve them with --method lora.")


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
    if ending_of(name) in (".lorasp", ".xlsx"):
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
