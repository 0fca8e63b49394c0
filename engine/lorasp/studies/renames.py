"""Renamed rows, and how runs and studies follow them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import compress, count
from operator import attrgetter, itemgetter
from typing import Any, TypeAlias, TypeVar

from lorasp.case.editing.references import follow_renames, has_ids, new_rows, redirected, with_rows
from lorasp.case.fields import Kind, Table, Tables
from lorasp.case.plan import Decision, NotLent, Stock
from lorasp.pooling.result import ItemResult, StudyResult, TwoEchelon
from lorasp.results.evaluation import CauseCost, Driver, Loans, PartFillRate, Purchase, Spare
from lorasp.results.result import CurvePoint, FeedbackOption
from lorasp.studies.sensitivity.factors import FACTORS, Variation

Renames: TypeAlias = Mapping[str, Mapping[str, str]]  # For each table, the new id for each old one.
Value = TypeVar("Value")

PARTS = "parts"  # A part without a number goes by the id of its component.
# The table whose ids a field holds: by the field's name in any record, or in one kind of record.
NAMED_TABLES: Mapping[str | tuple[type, str], str] = {
    "component": "components",
    "used_in": "components",
    "part": PARTS,
    "location": "locations",
    "locations": "locations",
    "resource": "resources",
    "system_type": "system_types",
    "region": "warehouses",
    "source": "warehouses",
    "central": "warehouses",
    (ItemResult, "demand"): "warehouses",
    (ItemResult, "id"): "items",
    (TwoEchelon, "id"): "items",
    (StudyResult, "curves"): "items",
}
# Rows of plain values, of which a run has up to millions. Only those that name an old id are looked at one by one.
FLAT_ROWS = (Decision, Stock, NotLent, FeedbackOption, CauseCost, Driver, Loans, PartFillRate, Purchase, CurvePoint)


def renames_between(before: Tables, after: Tables) -> Renames:
    """Find the rows that an edit has renamed.

    Such a row keeps its place and its figures under another id, which a row that is replaced does not.
    """
    tables = (table for table in before.schema.tables if has_ids(table))
    found = {table.name: _new_ids(table, before.rows(table.name), after.rows(table.name)) for table in tables}
    return {name: new_ids for name, new_ids in found.items() if new_ids}


def following(value: Value, renames: Renames) -> Value:
    """Return a run, a study or their settings under the new ids, together with the case that it was made for."""
    return _Follower(renames).of(value) if renames else value


def _new_ids(table: Table, before: tuple[Any, ...], after: tuple[Any, ...]) -> dict[str, str]:
    edited = set(map(id, new_rows(before, after)))
    pairs = compress(zip(before, after, strict=False), map(edited.__contains__, map(id, after))) if edited else ()
    if not (changed := [(old, new) for old, new in pairs if old.id != new.id]):
        return {}
    attributes = [field.attribute for field in table.fields if field.kind is not Kind.TEXT]

    def alike(one: Any, other: Any) -> bool:
        return all(getattr(one, name) == getattr(other, name) for name in attributes)

    displaced = new_rows(after, before)  # No other row can have lost its id.
    old_rows = {row.id: row for row in displaced}
    new_ids = {
        old.id: new.id
        for old, new in changed
        # Otherwise the row has only moved.
        if alike(old, new) and not (new.id in old_rows and alike(old_rows[new.id], new))
    }
    if not new_ids:
        return {}
    taken, remaining = set(new_ids.values()), set(filter(new_ids.__contains__, map(attrgetter("id"), after)))
    return {old: new for old, new in new_ids.items() if old not in remaining or old in taken}


def _fitted(renames: Renames, document: Tables) -> Renames:
    """Narrow the renames to those that fit an older version of the case.

    That version may know a new id as another row, which then keeps it.
    """
    fitted = {}
    for table, new_ids in renames.items():
        if table != PARTS:
            staying = {row.id for row in document.rows(table)} - new_ids.keys()
            fitted[table] = {old: new for old, new in new_ids.items() if new not in staying}
    if new_ids := fitted.get("components", {}):
        unnumbered = (row.id for row in document.rows("components") if not row.part_number)
        fitted[PARTS] = {old: new_ids[old] for old in unnumbered if old in new_ids}
    return fitted


class _Follower:
    """A walk through a run or a study that replaces each old id by the new one."""

    def __init__(self, renames: Renames) -> None:
        self._renames = renames
        # A frontier's plans share most of their rows.
        self._flat_row = lru_cache(maxsize=None, typed=True)(self._record)
        self._lists: dict[int, Any] = {}  # The iterations of a run share their options.

    def of(self, value: Any, new_ids: Mapping[str, str] | None = None) -> Any:
        """Return the value under the new ids. With `new_ids`, the texts in the value are ids themselves."""
        if isinstance(value, FLAT_ROWS):
            return self._flat_row(value)
        if isinstance(value, str):
            return new_ids.get(value, value) if new_ids else value
        if isinstance(value, Tables):
            return self._document(value)
        if hasattr(value, "_fields") or dataclasses.is_dataclass(value):
            return self._record(value)
        if isinstance(value, Mapping):
            return {self.of(key, new_ids): self.of(item) for key, item in value.items()}
        if not isinstance(value, tuple) or not value or isinstance(value[0], int | float):
            return value
        if id(value) not in self._lists:
            rows = list(value)
            for number in self._concerned(value):
                rows[number] = self.of(rows[number], new_ids)
            self._lists[id(value)] = tuple(rows)
        return self._lists[id(value)]

    def _concerned(self, rows: tuple[Any, ...]) -> Iterable[int]:
        """Return the numbers of the rows that may hold an old id."""
        first = rows[0]
        if isinstance(first, Spare):
            old = {name for new_ids in self._renames.values() for name in new_ids}
            return [n for n, row in enumerate(rows) if row.location in old or not old.isdisjoint(row.used_in)]
        if not isinstance(first, FLAT_ROWS):
            return range(len(rows))
        numbers: set[int] = set()
        for column, name in enumerate(first._fields):
            if new_ids := self._renames.get(_table_in(first, name)):
                numbers.update(compress(count(), map(new_ids.__contains__, map(itemgetter(column), rows))))
        return numbers

    def _record(self, record: Any) -> Any:
        names = getattr(record, "_fields", None) or [field.name for field in dataclasses.fields(record)]
        values = {name: getattr(record, name) for name in names}
        own = values.get("case") or values.get("study")
        follower = self if own is None else _Follower(_fitted(self._renames, own))
        new = {name: follower.of(item, follower._renames.get(_table_in(record, name))) for name, item in values.items()}
        return record._replace(**new) if hasattr(record, "_fields") else dataclasses.replace(record, **new)

    def _document(self, document: Tables) -> Tables:
        for table, new_ids in self._renames.items():
            if table != PARTS:
                document = follow_renames(document, table, new_ids)
                rows = (redirected(row, ["id"], new_ids) if row.id in new_ids else row for row in document.rows(table))
                document = with_rows(document, table, rows)
        return document


def _table_in(record: Any, name: str) -> str:
    if isinstance(record, Variation) and name == "rows":
        return FACTORS[record.factor].table
    return NAMED_TABLES.get(name) or NAMED_TABLES.get((type(record), name), "")
