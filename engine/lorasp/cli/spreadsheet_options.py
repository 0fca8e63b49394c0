"""The options with which a command corrects the guesses about a spreadsheet, and the `Choices` that they give."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from lorasp.case.problems import refusal
from lorasp.importing.choices import Choices
from lorasp.importing.roles import FIELD_DATA_ROLES, UNITS, unit_of

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
FILE_HELP = "It is an .xlsx, .xlsm, .xls, .ods, .csv or .tsv file."


def add_history_options(parser: argparse.ArgumentParser, from_remark: str = "") -> None:
    add_reading_options(
        parser,
        FIELD_DATA_ROLES,
        several="date= or period=",
        units="the running time in field data, such as hours=days or hours=miles",
    )
    parser.add_argument(
        "--from",
        dest="since",
        metavar="DATE",
        help="The first day, month or year that counts, such as 2023-01. It may also be a header of the file, or the "
        f"number of a month or week counted from 1. The default is the start of the history. {from_remark}".strip(),
    )
    parser.add_argument(
        "--until",
        metavar="DATE",
        help="The last day, month or year that counts, written as for --from. The default is the end of the history. A "
        "list with dates runs from its first date to its last, so give both if records were kept for longer.",
    )


def add_reading_options(parser: argparse.ArgumentParser, roles: Mapping[str, str], *, several: str, units: str) -> None:
    """Adds the options that correct a guess. `several` and `units` complete the help of --column and --unit."""
    add = parser.add_argument
    add("--sheet", metavar="NAME", help="The sheet that holds the table. By default LORASP finds it.")
    add(
        "--header-row",
        metavar="N",
        type=int,
        help="The row of the headers, counted from 1, or 0 if the table has none. By default LORASP finds it.",
    )
    add(
        "--column",
        metavar="FIELD=HEADER",
        help="The column of a field, by its header or its letter. With nothing after =, the field is left out. Repeat "
        f"the option for other fields, or with {several} for several columns. By default LORASP finds the columns.",
        **pairs(roles),
    )
    add(
        "--unit",
        metavar="FIELD=UNIT",
        help=f"The unit of {units}. You may repeat this option. By default the header or the cells give the unit.",
        **pairs(roles),
    )
    add(
        "--decimal",
        choices=DECIMAL_MARKS,
        metavar="{point,comma}",
        help="The decimal mark of numbers that are written as text. By default the file's figures show it.",
    )
    add(
        "--encoding",
        metavar="NAME",
        help="The encoding of a text file, such as cp1252. The default is UTF-8 or UTF-16, or else a guess with a "
        "warning.",
    )
    add(
        "--where",
        metavar="HEADER=VALUE",
        help="Use only the rows with this value in this column. Repeat it for further values, of which one must hold, "
        "and for further columns, of which all must. By default all rows count.",
        **pairs(),
    )
    add("--latest", metavar="HEADER", help="Of a part's rows that pass --where, use only the latest by this column.")
    add(
        "--subtract",
        metavar="HEADER=VALUE",
        help="Take the rows with this value off the others, as the issues in a ledger of stock or the returns in a "
        "history. You may repeat this option.",
        **pairs(),
    )
    add(
        "--answer",
        metavar="TOPIC=ANSWER",
        action="append",
        default=[],
        type=_answer,
        help="Answer a question about the file, such as hidden=skip. Each question names its topic and its answers. "
        "You may repeat this option.",
    )


def pairs(roles: Mapping[str, str] | None = None) -> dict[str, Any]:
    """The keywords of `add_argument` for a repeatable NAME=VALUE, where NAME is one of the `roles` or else a header."""
    return {"action": "append", "default": [], "type": partial(_pair, roles) if roles else _condition}


def choices_of(arguments: argparse.Namespace) -> Choices:
    columns: dict[str, tuple[str, ...]] = {}
    for role, header in arguments.column:
        columns[role] = (*columns.get(role, ()), header) if header else ()
    return Choices(
        sheet=arguments.sheet,
        header_row=arguments.header_row,
        encoding=arguments.encoding,
        decimal=DECIMAL_MARKS.get(arguments.decimal),
        columns=columns,
        units={role: _unit(role, text) for role, text in arguments.unit},
        where=_by_header(arguments.where),
        latest=arguments.latest,
        subtract=_by_header(arguments.subtract),
        answers=dict(arguments.answer),
        since=getattr(arguments, "since", None),
        until=getattr(arguments, "until", None),
    )


def _by_header(conditions: Iterable[tuple[str, str]]) -> dict[str, tuple[str, ...]]:
    values: dict[str, tuple[str, ...]] = {}
    for header, value in conditions:
        values[header] = (*values.get(header, ()), value)
    return values


def _pair(roles: Mapping[str, str], text: str) -> tuple[str, str]:
    name, is_pair, value = text.partition("=")
    key = name.strip().lower().replace("-", "_").replace(" ", "_")
    known = {label.lower().replace(" ", "_"): role for role, label in roles.items()} | {role: role for role in roles}
    if not is_pair or key not in known:
        raise argparse.ArgumentTypeError(f"write '{text}' as FIELD=..., with a field from: {', '.join(roles)}")
    return known[key], value.strip()


def _condition(text: str) -> tuple[str, str]:
    header, is_pair, value = text.partition("=")
    if not is_pair:
        raise argparse.ArgumentTypeError(f"write '{text}' as HEADER=VALUE, such as Status=OK")
    return header.strip(), value.strip()


def _answer(text: str) -> tuple[str, str]:
    topic, is_pair, answer = text.rpartition("=")
    if not is_pair:
        raise argparse.ArgumentTypeError(f"write '{text}' as TOPIC=ANSWER, such as hidden=skip")
    return topic.strip(), answer.strip()


def _unit(role: str, text: str) -> str:
    if role not in UNITS:
        raise refusal(f"{role} has no unit to choose.", f"These have: {', '.join(UNITS)}.", source="--unit")
    unit = text.lower() if text.lower() in UNITS[role] else unit_of(role, text)
    if unit is None or unit not in UNITS[role]:
        raise refusal(f"'{text}' is no unit of {role}.", f"Choose from {', '.join(UNITS[role])}.", source="--unit")
    return unit
