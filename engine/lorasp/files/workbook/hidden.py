"""The hidden sheet: the format, its version, and what the visible sheets have no place for."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from lorasp.case.fields import Schema
from lorasp.case.problems import refusal
from lorasp.files import json_text
from lorasp.files.grids.sheet import Sheet, text_of
from lorasp.files.workbook.cells import LONGEST_TEXT, escaped

SHEET_NAME = "LORASP"


@dataclass(slots=True)
class Hidden:
    extra: dict[str, Any] = field(default_factory=dict)  # The document's `extra`, with its saved runs.
    own: dict[str, dict[str, str]] = field(default_factory=dict)  # By table, the header of each user's column.
    order: dict[str, list[list[Any]]] = field(default_factory=dict)  # By table, each id and its row before sorting.
    long: list[Any] = field(default_factory=list)  # The values that are too long for a cell.

    def rows(self, schema: Schema) -> list[tuple[str, Any]]:
        # Without spaces and letters outside ASCII, no program trims or re-encodes a piece.
        text = escaped(json.dumps(asdict(self), separators=(",", ":"), default=str)).replace(" ", "\\u0020")
        pieces = [("data", f"|{text[first : first + LONGEST_TEXT]}") for first in range(0, len(text), LONGEST_TEXT)]
        note = ("note", "LORASP keeps saved runs and the order of rows here. Please leave this sheet as it is.")
        return [("format", schema.format), ("version", schema.version), note, *pieces]


def entries_of(sheet: Sheet) -> dict[str, list[Any]]:
    """The values that stand beside each name on the sheet, even if rows or columns have been added or moved."""
    entries: dict[str, list[Any]] = {}
    for row in sheet.rows:
        cells = [cell for cell in row if cell is not None][:2]
        for name, value in (cells, cells[::-1]) if len(cells) == 2 else ():
            entries.setdefault(text_of(name).strip().lower(), []).append(value)
    return entries


def read_hidden(sheet: Sheet) -> Hidden:
    text = "".join(text_of(piece)[1:] for piece in entries_of(sheet).get("data", ()))
    try:
        stored = json_text.parse(text or "{}", sheet.name)
        return Hidden(
            dict(stored.get("extra", {})),
            {
                table: {name: str(header) for name, header in own.items()}
                for table, own in stored.get("own", {}).items()
            },
            {table: [[name, int(row)] for name, row in rows] for table, rows in stored.get("order", {}).items()},
            list(stored.get("long", ())),
        )
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        remedy = "Unhide that sheet and delete it; the tables then open without their saved runs."
        raise refusal("The hidden sheet has been changed and cannot be read.", remedy, source=sheet.name) from error
