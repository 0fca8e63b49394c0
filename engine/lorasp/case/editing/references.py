"""Ids, and the cells of other rows that name them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import compress, count
from operator import attrgetter, is_not
from typing import Any, TypeVar

from lorasp.case.fields import Table, Tables

T = TypeVar("T", bound=Tables)


def with_rows(document: T, table: str, rows: Iterable[Any]) -> T:
    """Return the document with one table replaced; the settings count as a table of one row."""
    contents: dict[str, Any] = {table: next(iter(rows)) if table == document.schema.settings.name else tuple(rows)}
    return replace(document, **contents)


def new_rows(before: tuple[Any, ...], after: tuple[Any, ...]) -> list[Any]:
    """Return the rows that an edit has added or changed, not merely moved. This is quick enough for every edit."""
    if before is after:
        return []
    first = next(compress(count(), map(is_not, before, after)), min(len(before), len(after)))
    before, after = before[first:], after[first:]
    last = next(compress(count(), map(is_not, reversed(before), reversed(after))), min(len(before), len(after)))
    known = set(map(id, before[: len(before) - last]))
    return [row for row in after[: len(after) - last] if id(row) not in known]


def has_ids(table: Table) -> bool:
    return table.key == ("id",)


def is_tree(table: Table) -> bool:
    return any(field.attribute == "parent" and field.refers_to == table.name for field in table.fields)


def referrers(document: Tables, table: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each table that names rows of this one, with the attributes that do."""
    for other in (document.schema.settings, *document.schema.tables):
        if attributes := [field.attribute for field in other.fields if field.refers_to == table]:
            yield other.name, attributes


def rows_naming(rows: tuple[Any, ...], attributes: list[str], ids: Collection[str]) -> list[int]:
    columns = (map(attrgetter(name), rows) for name in attributes)
    return sorted({index for column in columns for index in compress(count(), map(ids.__contains__, column))})


def redirected(row: Any, attributes: Iterable[str], new_ids: Mapping[str, str | None]) -> Any:
    return replace(row, **{name: new_ids[old] for name in attributes if (old := getattr(row, name)) in new_ids})


def follow_renames(document: T, table: str, new_ids: Mapping[str, str]) -> T:
    """Point every reference to an old id at its new one."""
    for other, attributes in referrers(document, table):
        if naming := rows_naming(document.rows(other), attributes, new_ids):
            rows = list(document.rows(other))
            for index in naming:
                rows[index] = redirected(rows[index], attributes, new_ids)
            document = with_rows(document, other, rows)
    return document


class FreshIds:
    """Hands out ids that a table does not have yet."""

    def __init__(self, rows: Iterable[Any], reserved: Iterable[str] = ()) -> None:
        self._taken = {row.id for row in rows}.union(reserved)
        self._last: dict[str, int] = {}

    def like(self, wanted: str) -> str:
        """Return the wanted id if it is free, and otherwise the same with the next free number at its end."""
        name = wanted
        if name in self._taken:
            numbered = re.fullmatch(r"(.*\s)([0-9]{1,6})", wanted, re.DOTALL)
            stem, number = (numbered[1], int(numbered[2])) if numbered else (f"{wanted} ", 1)
            number = max(number, self._last.get(stem, 0))
            while name in self._taken:
                number += 1
                name = f"{stem}{number}"
            self._last[stem] = number
        self._taken.add(name)
        return name
