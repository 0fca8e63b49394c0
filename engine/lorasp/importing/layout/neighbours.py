"""Correcting what a header alone suggests, by the headers around it."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess, unit_in
from lorasp.importing.layout.spellings import words
from lorasp.importing.roles import RELIABILITY, RESOURCE_FIELDS

_PACK_SIZE = words("size qty quantity pcs pieces units per of inhalt menge aantal unit verpackungseinheit colisage")
_BENCH_WORK = words("test testing bench tester time hours duration")


def reconsider(columns: Sequence[Column], into: Case | None) -> None:
    first = {column.role: column for column in reversed(columns) if column.role and not column.doubt}
    for column in columns:
        if not (guess := column.guess):
            column.guess = Guess("price", KEYWORD_RANK, rest="rate") if column.words == ("rate",) else None
            continue
        if "min" in column.words and guess.unit in ("", "min") and _has_twin(column, columns):
            column.guess = guess._replace(unit="", rest="min")
        elif column.words == ("required",) and "quantity" not in first:
            # Alone it is more often the number needed than the k of a redundant group.
            column.guess = Guess("required" if into and into.components else "quantity", KEYWORD_RANK, rest="required")
        elif guess.role == "duty" and guess.rank == 0 and "price" in first and first.keys().isdisjoint(RELIABILITY):
            column.guess = guess._replace(rest="duty")  # It may be paid to the customs.
        elif guess.role == "price_per" and _holds_prices(column, columns):
            column.guess = Guess("price", KEYWORD_RANK)
        elif guess.role == "price" and guess.rest and set(guess.rest.split()) <= {*units.PACKS, *units.PER}:
            for size in pack_sizes(columns)[:1]:
                column.guess, size.guess = guess._replace(rest=""), Guess("price_per", 0)
    for before, column in itertools.pairwise(columns):
        if before.role == "price" and column.words in (("per",), ("pro",), ("je",), ("pe",)):
            column.guess = Guess("price_per", KEYWORD_RANK)
    _reconsider_resources(columns, first.get("resource"), into)


def pack_sizes(columns: Sequence[Column]) -> list[Column]:
    packs = {*units.PACKS, "packaging", "packing", "verpackungseinheit", "colisage"}
    return [
        column
        for column in columns
        if column.role is None and column.says(packs) and set(column.words) <= packs | _PACK_SIZE and column.is_numeric
    ]


def _has_twin(column: Column, columns: Sequence[Column]) -> bool:
    """Such as a "max" beside a "min"."""
    return any(other.role == column.role and other.says({"max", "typ", "typical", "avg", "mean"}) for other in columns)


def _holds_prices(column: Column, columns: Sequence[Column]) -> bool:
    """Some mean the unit price by "Price unit" or "Price per". Packs have round sizes."""
    if column.words[1:] not in (("unit",), ("per",), ("pro",), ("je",)) or not column.is_numeric:
        return False
    is_round = all(number in (1, 2, 6, 12, 24, 144) or number % 5 == 0 for number in filter(None, column.numbers))
    return not is_round or not any(other.role == "price" for other in columns)


def _reconsider_resources(columns: Sequence[Column], resource: Column | None, into: Case | None) -> None:
    """A column of testers is a mere remark, unless the table has their hours or costs, or the case has them."""
    if resource is None:
        return
    for column in columns:
        unit, others = unit_in("resource_hours", column.title)
        is_short = units.time_unit(unit) in ("hours", "minutes")
        if column.role in (None, "test_days") and is_short and set(others) <= _BENCH_WORK:
            column.guess = Guess("resource_hours", KEYWORD_RANK, unit)
    known = {row.id for row in into.resources} if into else set()
    if known.isdisjoint(resource.sample) and not any(c.role in ("resource_hours", *RESOURCE_FIELDS) for c in columns):
        resource.guess = None
