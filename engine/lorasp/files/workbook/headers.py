"""The names of our sheets and columns, and finding them again after people have changed them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from lorasp.case.fields import SHARE, Field, Schema, Table
from lorasp.files import units
from lorasp.files.field_text import TIME_UNITS
from lorasp.files.versions import first_fields
from lorasp.files.workbook.cells import UNWRITABLE

CARRIED = "Input "  # In a workbook of results, the names of the document's own sheets start with this.
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")


class Match(NamedTuple):
    """The field that a header stands for."""

    field: Field
    unit: str  # The unit that the header gives, or "" if that is the field's own unit.
    exact: bool  # The header is the field's name or label, and not another spelling of it.
    needs_unit: bool  # The field is a time, and the header gives no unit for it.


def key_of(text: str) -> str:
    """The text without letter case, accents, spaces and punctuation, as names are compared."""
    return "".join(units.words_of(text))


def usual_fields(schema: Schema, table: Table) -> list[Field]:
    """The columns that a table's sheet always has. The others are written where they or their subject are in use."""
    return [field for field in first_fields(schema, table) if not field.subject]


def header_of(field: Field, currency: str | None) -> str:
    """The header of a field's column. That of a share has no unit, because its cells show the percent sign."""
    known = units.money_unit(currency or "")
    unit = field.unit_in(currency if known and known[1] == 1 else None)
    return field.label if unit in ("", SHARE) else f"{field.label} ({unit})"


def match_header(table: Table, header: str) -> Match | None:
    known, header = _known(table), unicodedata.normalize("NFKC", header)
    if (key := key_of(header)) in known and "%" not in header:
        field, exact = known[key]
        return Match(field, "", exact, field.unit in TIME_UNITS and key != key_of(field.name))
    start, _, last = header.strip().rpartition(" ")
    if (found := known.get(key_of(start))) and found[0].unit and (units.time_unit(last) or units.money_unit(last)):
        return Match(found[0], last.strip("[]()"), found[1], False)
    if (key := key_of(_BRACKETS.sub("", header).replace("%", ""))) not in known:
        return None
    field, exact = known[key]
    unit = "%" if "%" in header else " ".join("".join(found) for found in _BRACKETS.findall(header)).strip(" -")
    if not field.is_numeric or (unit != SHARE and unit.lower() == field.unit_in(None).lower()):
        unit = ""
    return Match(field, unit, exact, False)


def own_headers(table: Table, names: Iterable[str], reserved: Iterable[str] = ()) -> dict[str, str]:
    """A header for each of the user's columns. It is the column's name, unless that would be read as another's.

    The `reserved` names, in lower case, are not used either.
    """
    headers: dict[str, str] = {}
    taken = set(reserved)
    for name in names:
        header = start = " ".join(UNWRITABLE.sub("?", name).split())[:200] or "Unnamed"
        number = 1
        while header.casefold() in taken or ((match := match_header(table, header)) and match.exact):
            header, number = f"{start}, own" + (f" {number}" if number > 1 else ""), number + 1
        headers[name] = header
        taken.add(header.casefold())
    return headers


@cache
def _known(table: Table) -> dict[str, tuple[Field, bool]]:
    known = {key_of(spelling): (field, False) for field in table.fields for spelling in field.spellings}
    names = ((name, field) for field in table.fields for name in (field.former_label, field.label, field.name))
    return known | {key_of(name): (field, True) for name, field in names if name}
