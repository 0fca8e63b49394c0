"""Rows that the user's filter leaves out, and those that the file marks: hidden, struck through or not fitted."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from lorasp.importing.choices import MOST_LIKE_FINDINGS, Choices, Findings
from lorasp.importing.layout.columns import Column, Roles, key_of, label_of, named_column, quoted, unused
from lorasp.importing.layout.spellings import YES

_NOT_FITTED = re.compile(
    r"dn[pfil]|do not (populate|load|fit|place|install)|not fitted|deleted|deletion (flag|indicator)"
)


def filtered_out(
    columns: Sequence[Column], choices: Choices, findings: Findings, assemblies: Collection[int | None] = ()
) -> dict[int, str]:
    """By row, the reason. An assembly stays if its own cell is blank."""
    reasons: dict[int, str] = {}
    subtracted = rows_with(columns, choices.subtract)
    for column, kept in rows_with(columns, choices.where, findings).items():
        rows = set(range(len(column.cells))) - kept - subtracted.get(column, set())
        out = {row: column.labels[row] for row in rows if column.labels[row] or row not in assemblies}
        is_varied = len(set(out.values())) > MOST_LIKE_FINDINGS
        for row, label in out.items():
            value = "not one of the chosen values" if is_varied else quoted([label]) if label else "blank"
            reasons.setdefault(row, f"{column.header} is {value}")
    return reasons


def rows_with(
    columns: Sequence[Column], values: Mapping[str, Sequence[str]], findings: Findings | None = None
) -> dict[Column, set[int]]:
    """For each header's column, the rows that have one of its values, in any letter case."""
    found: dict[Column, set[int]] = {}
    for header, wanted in values.items():
        column, keys = named_column(columns, header, "to filter by"), {_key(label_of(text)): text for text in wanted}
        labels = [_key(label) for label in column.labels]
        found.setdefault(column, set()).update(row for row, label in enumerate(labels) if label in keys)
        if findings and (missing := [keys[key] for key in sorted(keys.keys() - set(labels))]):
            message = f"No row has {quoted(missing)}. The values are {quoted(dict.fromkeys(column.filled), 12)}."
            findings.warn(column.name, message, "Check the spelling.")
    return found


def marked_rows(columns: Sequence[Column], roles: Roles, among: Collection[int], findings: Findings) -> dict[int, str]:
    """Asks about each kind of mark, and gives the reason for the rows that are to be left out."""
    main, reasons = columns[0], dict[int, str]()
    for topic, reason, marked in _marks(main, roles, unused(columns, roles)):
        if rows := [row for row in marked if row in among and row not in reasons]:
            message = "This row is" if len(rows) == 1 else f"This row and {len(rows) - 1:,} more are"
            answers = {"skip": "Leave them out", "keep": "Import them"}
            if findings.choose(topic, main.sheet.place(main.rows[rows[0]]), f"{message} {reason}.", answers) == "skip":
                reasons |= dict.fromkeys(rows, reason)
    return reasons


def _key(label: str) -> str:
    return key_of(label).casefold()


def _marks(main: Column, roles: Roles, free: Sequence[Column]) -> Iterator[tuple[str, str, list[int]]]:
    sheet = main.sheet
    if sheet.hidden_rows:  # A group that is folded shut hides nothing from its reader.
        hidden = sheet.hidden_rows - sheet.groups.keys()
        yield "hidden", "hidden", [row for row, number in enumerate(main.rows) if number in hidden]
    if sheet.struck:
        used = {c.index for role, chosen in roles.items() for c in chosen if c.sheet is sheet and role != "note"}
        struck = {number for number, at in sheet.struck if at in used}
        yield "struck", "struck through", [row for row, number in enumerate(main.rows) if number in struck]
    for column in free:
        if _NOT_FITTED.fullmatch(" ".join(column.words)):
            marked = [row for row, label in enumerate(column.labels) if label.lower() in {*YES, *column.words}]
            yield "unfitted", f"marked '{column.header}'", marked
            return
