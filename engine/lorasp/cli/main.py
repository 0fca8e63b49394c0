"""The `lorasp` command: finds the subcommand, runs it, and turns faults into a message and an exit status."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from lorasp._version import __version__
from lorasp.case.problems import InputError, UnreachableTargetError, refusal
from lorasp.cli import terminal

# Each command's module has `add_to(subparsers)`, which sets the default `run(arguments) -> int | None`.
COMMANDS = {
    "solve": "lorasp.cli.solve",
    "evaluate": "lorasp.cli.evaluate",
    "simulate": "lorasp.cli.simulate",
    "sweep": "lorasp.cli.sweep",
    "confidence": "lorasp.cli.confidence",
    "report": "lorasp.cli.report",
    "check": "lorasp.cli.check",
    "convert": "lorasp.cli.convert",
    "import": "lorasp.cli.import_command",
    "today": "lorasp.cli.today",
    "history": "lorasp.cli.history",
    "generate": "lorasp.cli.generate",
    "pool": "lorasp.cli.pool",
}


class _Parser(argparse.ArgumentParser):
    """A parser in which a shortened flag keeps the meaning that it had in an earlier release.

    A flag may be shortened as long as no other starts alike, so the flags that came later give way to the older ones.
    """

    LATER_FLAGS = ("--confidence", "--spares-budget", "--answer", "--remove", "--revision", "--approved-by")
    LATER_IN_SIMULATE = ("--history", "--header-row", "--sheet", "--subtract", "--encoding")

    def _get_option_tuples(self, option_string: str) -> list[Any]:
        matches = super()._get_option_tuples(option_string)
        later = self.LATER_IN_SIMULATE if self.prog.endswith("simulate") else self.LATER_FLAGS
        return [match for match in matches if match[1] not in later] or matches


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="lorasp",
        description="LORASP optimises the level of repair analysis and the stock of spares together.",
        epilog="'lorasp [gui] [FILE]' opens the window, and 'lorasp COMMAND --help' describes a command. The exit "
        "status is 0 when done, 2 for bad input, 3 if the target or budget is out of reach, and 130 if Ctrl-C came "
        "before there was an answer.",
    )
    parser.add_argument("--version", action="version", version=f"lorasp {__version__}", help="Print the version.")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMANDS.values():
        import_module(module).add_to(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    terminal.prepare_streams()
    try:
        arguments = build_parser().parse_args(argv)
        status = arguments.run(arguments) or terminal.DONE
        if terminal.lost_output:
            raise refusal(f"The output was cut short: {terminal.lost_output[0]}.", "Send it to another place.")
        return status
    except SystemExit as leaving:  # argparse raises this after --help or a message of its own.
        return leaving.code if isinstance(leaving.code, int) else terminal.BAD_INPUT
    except InputError as error:
        terminal.print_problems(error.problems)
        return terminal.BAD_INPUT
    except UnreachableTargetError as error:
        terminal.note(f"error: {error}")
        return terminal.UNREACHABLE
    except MemoryError:
        terminal.note("error: This needs more memory than is free. Close other programs, or split the case.")
        return terminal.BAD_INPUT
    except KeyboardInterrupt:
        terminal.note("Stopped.")
        return terminal.INTERRUPTED
    finally:
        terminal.flush()
