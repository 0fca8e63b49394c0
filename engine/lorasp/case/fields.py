"""Field descriptions: the one source for files, checks, editor columns and tooltips.

A row stores what the user entered and nothing else. A blank cell is None ("" for required text), and
`Row.filled` gives the default in its place, so a default never turns into an entry by being saved.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cache
from typing import Any, ClassVar

from lorasp.case.phrases import figure, percentage

MONEY = "{currency}"
MONEY_PER_YEAR = "{currency}/year"
SHARE = "%"  # Stored as a fraction, shown as a percentage.

# Above this a float no longer holds every whole number, and products of a few such values overflow.
LARGEST_NUMBER = 1e15


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    WHOLE = "whole number"
    FLAG = "true or false"
    CHOICE = "choice"


@dataclass(frozen=True, slots=True, kw_only=True)
class Field:
    """One column of a table."""

    attribute: str = ""
    label: str
    kind: Kind
    help: str
    unit: str = ""
    default: Any = None
    derived: str = ""  # In words, what stands in for a blank when that depends on other cells.
    required: bool = False
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    choices: tuple[str, ...] = ()
    refers_to: str = ""  # The table whose ids this field holds.
    spellings: tuple[str, ...] = ()  # Other headers that mean this field.
    former_label: str = ""  # Its header in the workbooks of an earlier release.
    subject: str = ""  # The name under which a user switches it on; none for what every case shows.

    @property
    def name(self) -> str:
        """The name in files; the attribute has a trailing underscore where that is a Python keyword."""
        return self.attribute.rstrip("_")

    @property
    def blank(self) -> str | None:
        return "" if self.required and self.kind in (Kind.TEXT, Kind.CHOICE) else None

    @property
    def is_numeric(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.WHOLE)

    def unit_in(self, currency: str | None) -> str:
        return (
            self.unit.replace(MONEY, currency)
            if currency
            else self.unit.replace(f"{MONEY}/", "per ").replace(MONEY, "")
        )

    def in_range(self, value: float) -> bool:
        return (
            abs(value) <= LARGEST_NUMBER
            and (self.at_least is None or value >= self.at_least)
            and (self.above is None or value > self.above)
            and (self.at_most is None or value <= self.at_most)
            and (self.below is None or value < self.below)
        )

    @property
    def range_in_words(self) -> str:
        limits = {"at least": self.at_least, "above": self.above, "at most": self.at_most, "below": self.below}
        return " and ".join(f"{words} {self.written(limit)}" for words, limit in limits.items() if limit is not None)

    def written(self, value: float) -> str:
        """Write a value for a message, with the digits that tell it from the field's limits."""
        return (percentage if self.unit == SHARE else figure)(
            value, self.at_least, self.above, self.at_most, self.below
        )


def described(label: str, kind: Kind, help: str, **details: Any) -> Any:
    """Declare a row attribute together with its `Field`."""
    description = Field(label=label, kind=kind, help=help, **details)
    return field(default=description.blank, metadata={"field": description})


@dataclass(frozen=True, slots=True, kw_only=True)
class Row:
    """The fields that every row has. `extra` holds the user's own columns and is never changed in place."""

    name: str | None = described(
        "Name",
        Kind.TEXT,
        "A description for people to read.",
        spellings=(
            *("description", "part name", "item name", "nomenclature", "item description"),
            *("part description", "omschrijving", "naam", "benennung", "bezeichnung", "désignation", "nom"),
        ),
    )
    note: str | None = described(
        "Note",
        Kind.TEXT,
        "Anything worth keeping with this row.",
        spellings=("notes", "comment", "comments", "remark", "remarks", "opmerking", "bemerkung", "remarque"),
    )
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def filled(self, attribute: str) -> Any:
        """Return the entered value, or the field's fixed default if the cell is blank."""
        value = getattr(self, attribute)
        return fields_of(type(self))[attribute].default if value is None else value


def fields_of(row_type: type) -> Mapping[str, Field]:
    """Return a row type's fields by attribute, in column order: the name follows the id, and the note is last."""
    return _fields_of(row_type)


@cache
def _fields_of(row_type: type) -> Mapping[str, Field]:
    name, note, *own = (
        dataclasses.replace(item.metadata["field"], attribute=item.name)
        for item in dataclasses.fields(row_type)
        if "field" in item.metadata
    )
    first = own[0]
    if first.attribute == "id":
        ordered = [first, name, *own[1:], note]
    else:
        ordered = [*own, name, note] if first.refers_to else [name, *own, note]
    return {item.attribute: item for item in ordered}


@dataclass(frozen=True, slots=True, kw_only=True)
class Table:
    """One table of a document. `name` is both its name in files and the document's attribute."""

    name: str
    label: str
    row_type: type[Row]
    help: str
    key: tuple[str, ...] = ()  # The attributes that no two rows may share.
    subject: str = ""  # The subject that shows the whole table. A field may have a further subject of its own.
    fields: tuple[Field, ...] = dataclasses.field(default=(), hash=False, repr=False)  # If blank, the row type's.

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", self.fields or tuple(fields_of(self.row_type).values()))

    def field(self, attribute: str) -> Field:
        for item in self.fields:
            if item.attribute == attribute:
                return item
        raise KeyError(attribute)

    def key_of(self, row: Row) -> tuple[Any, ...]:
        return tuple(row.filled(attribute) for attribute in self.key)


@dataclass(frozen=True, slots=True, kw_only=True)
class Schema:
    """One kind of document: its format name, the version we write, and its tables."""

    format: str
    version: int
    noun: str
    settings: Table
    tables: tuple[Table, ...]

    def table(self, name: str) -> Table:
        return {table.name: table for table in (self.settings, *self.tables)}[name]

    def only(self, subjects: Collection[str]) -> Schema:
        """Return the schema without the tables and fields of all other subjects."""
        shown = {"", *subjects}
        fewer = dataclasses.replace(self, tables=tuple(table for table in self.tables if table.subject in shown))
        return fewer.with_fields(lambda table: tuple(item for item in table.fields if item.subject in shown))

    def with_fields(self, fields: Callable[[Table], tuple[Field, ...]]) -> Schema:
        settings, *tables = (dataclasses.replace(item, fields=fields(item)) for item in (self.settings, *self.tables))
        return dataclasses.replace(self, settings=settings, tables=tuple(tables))


@dataclass(frozen=True, kw_only=True)
class Tables:
    """A document of any kind: one settings row, and a tuple of rows for each table of its schema.

    `extra` holds the file's other top-level entries, such as saved runs, so that they survive.
    """

    schema: ClassVar[Schema]
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for table in self.schema.tables:
            object.__setattr__(self, table.name, tuple(getattr(self, table.name)))

    def rows(self, table: str) -> tuple[Any, ...]:
        """Return a table's rows; the settings count as a table of one row."""
        rows = getattr(self, table)
        return (rows,) if table == self.schema.settings.name else rows
