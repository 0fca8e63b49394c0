"""What is wrong with an input, where, and what to do about it."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal

from lorasp.case.fields import Schema

UNSAVED = "unsaved"  # In a field's metadata: it is for the editors, and no part of any JSON.


class Fix(Enum):
    """An edit that mends a problem: its button's label and help. `case/editing/fixes.py` makes them."""

    CLEAR = "Clear", "Empty this cell."
    DELETE = "Delete row", "Delete this row."
    NEVER_FAILS = "Never fails", "Leave it out of the calculation, with all below it."
    NOT_REPAIRABLE = "Not repairable", "Exclude its repair everywhere: failed units are discarded."
    VENDOR_ONLY = (
        "Vendor only",
        "Exclude its repair in our own network; it then needs a vendor repair cost and time. "
        "A network without a vendor gets a manufacturer on top, with guessed shipping times.",
    )
    NOT_AT_VENDOR = "Not at the vendor", "Exclude its repair by the vendor."
    NEVER_DISCARDED = "Never discarded", "Exclude its discard everywhere: it is always repaired."
    SAME_SYSTEMS = "Same systems", "Count them once, by type: clear those without a type."
    OTHER_SYSTEMS = "Other systems", "Count both: all systems without a type get one of their own."

    def __init__(self, label: str, help: str) -> None:
        self.label, self.help = label, help


def _for_editors(default: Any) -> Any:
    return dataclasses.field(default=default, repr=False, compare=False, metadata={UNSAVED: True})


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """One fault. An error blocks solving; a warning does not."""

    message: str
    remedy: str
    severity: Literal["error", "warning"] = "error"
    table: str = ""
    row: int | None = None  # Counted from 1, in the order of the table.
    id: str = ""  # What the row is called.
    field: str = ""
    source: str = ""  # The place in a file, such as a sheet and cell.
    other_fields: tuple[str, ...] = _for_editors(())  # Further cells of the row that have the same fault.
    fixes: tuple[Fix, ...] = _for_editors(())
    step: str = _for_editors("")  # If nothing is wrong but that the user has yet to do this: "enter the network".

    @property
    def is_error(self) -> bool:
        return self.severity == "error"

    @property
    def place(self) -> str:
        row = f"{self.table} row {self.row}" if self.row else self.table
        named = f"{row} ({self.id})" if self.id and row else row or self.id
        return ", ".join(part for part in (self.source, named, self.field) if part)

    def place_in_words(self, schema: Schema) -> str:
        """Return table, row and column, with the labels that the editors show. A plan's rows go by their ids alone."""
        table = next((table for table in (schema.settings, *schema.tables) if table.name == self.table), None)
        if self.source or table is None:
            return self.place if self.source or not self.id else self.id
        row = self.id or (f"row {self.row}" if self.row and table is not schema.settings else "")
        label = next((field.label for field in table.fields if self.field in (field.name, field.attribute)), "")
        return " › ".join(part for part in (table.label, row, label) if part)

    def in_words(self, schema: Schema) -> str:
        """Write the problem for the window and for documents. `str` writes it for those who edit the file."""
        return self._at(self.place_in_words(schema))

    def __str__(self) -> str:
        return self._at(self.place)

    def _at(self, place: str) -> str:
        sentences = f"{self.message} {self.remedy}".strip()
        return f"{place}: {sentences}" if place else sentences


class InputError(ValueError):
    """The input cannot be used; `problems` says why."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class UnreachableTargetError(ValueError):
    """No plan meets the target or the budget. `reachable` is the best availability, or the least cost, found."""

    def __init__(self, message: str, reachable: float) -> None:
        self.reachable = reachable
        super().__init__(message, reachable)

    def __str__(self) -> str:
        return str(self.args[0])


def refusal(message: str, remedy: str, *, source: str = "") -> InputError:
    """Return an InputError with a single problem that lies in no table."""
    return InputError([Problem(message=message, remedy=remedy, source=source)])


def refuse_errors(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Raise InputError if there are errors among the problems, and otherwise return the warnings."""
    found = tuple(problems)
    if errors := [problem for problem in found if problem.is_error]:
        raise InputError(errors)
    return found
