"""Correcting what a header alone suggests, by the headers around it."""

from __future__ import annotations

import itertools
from collections.abc import Sequence, Set

from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess, unit_in
from lorasp.importing.layout.spellings import K_OUT_OF_N, words
from lorasp.importing.roles import AMOUNTS, FIELDS, OPTIONAL, RELIABILITY, RESOURCE_FIELDS

_PACK_SIZE = words("size qty quantity pcs pieces units per of inhalt menge aantal unit verpackungseinheit colisage")
_BENCH_WORK = words("test testing bench tester time hours duration")
# Fields whose name is also a word of trade, with the words of the columns that it then stands among.
_TWO_FACED = {
    "duty": words("freight tariff customs hs hts vat tax origin landed incoterm incoterms import excise zoll"),
    "required": words("ordered shortage short missing optional mandatory buy"),
}
_HIGHEST_TARIFF = 0.3  # Of the price. Where no share is higher, the column may well be for the customs.


def reconsider(columns: Sequence[Column], into: Case | None) -> None:
    first = {column.role: column for column in reversed(columns) if column.role and not column.doubt}
    for column in columns:
        if column.guess:
            column.guess = _reconsidered(column, column.guess, columns)
        elif column.words == ("rate",):
            column.guess = Guess("price", KEYWORD_RANK, rest="rate")
        if column.words == ("required",) and "quantity" not in first and not (into and into.components):
            if max(filter(None, column.numbers), default=0) > 1:  # The number needed, rather than the k of a group.
                column.guess = Guess("quantity", KEYWORD_RANK, rest="required")
        elif column.guess and column.role in _TWO_FACED and not _leaves_no_doubt(column, columns, first.keys()):
            column.guess = column.guess._replace(rest=column.doubt or " ".join(column.words))
    for before, column in itertools.pairwise(columns):
        if before.role == "price" and column.words in (("per",), ("pro",), ("je",), ("pe",)):
            column.guess = Guess("price_per", KEYWORD_RANK)
    _reconsider_resources(columns, first.get("resource"), into)


def _reconsidered(column: Column, guess: Guess, columns: Sequence[Column]) -> Guess:
    if "min" in column.words and guess.unit in ("", "min") and _has_twin(column, columns):
        return guess._replace(unit="", rest="min")
    if guess.role == "price_per" and _holds_prices(column, columns):
        return Guess("price", KEYWORD_RANK)
    if guess.role == "price" and guess.rest and set(guess.rest.split()) <= {*units.PACKS, *units.PER}:
        for size in pack_sizes(columns)[:1]:
            size.guess = Guess("price_per", 0)
            return guess._replace(rest="")
    return guess


def _leaves_no_doubt(column: Column, columns: Sequence[Column], roles: Set[str | None]) -> bool:
    """Whether a header that is also an everyday word is borne out by its cells and by its neighbours."""
    role, numbers = column.role or "", list(filter(None, column.numbers))
    if column.is_weak:  # "Redundancy" has to say how many out of how many.
        return all(map(K_OUT_OF_N.fullmatch, column.sample))
    if not column.says({role}) or set(column.words) - {role, *column.unit.split()} or len(roles & FIELDS.keys()) > 15:
        return True  # It is spelt out, or it stands in a table of our own.
    if any(other.says(_TWO_FACED[role]) for other in columns):
        return False
    if roles.isdisjoint({*RELIABILITY, *OPTIONAL} - {*_TWO_FACED, "owned"}) and not roles.isdisjoint(AMOUNTS):
        return False
    if role == "required":  # Ones alone are ticks.
        return "quantity" in roles and ("standby" in roles or max(numbers, default=0) > 1)
    is_percent = "%" in column.unit or any("%" in label for label in column.sample)
    largest = max(numbers, default=0) / (100 if is_percent else 1)
    return _HIGHEST_TARIFF < largest <= 1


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
