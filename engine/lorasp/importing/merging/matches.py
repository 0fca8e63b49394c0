"""Merging imported components into a case: new figures for those it has, and new rows for the others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from lorasp.case import limits
from lorasp.case.editing.cells import with_values
from lorasp.case.editing.common_parts import MUST_AGREE
from lorasp.case.tables import Case
from lorasp.case.trees import tree_of
from lorasp.importing.choices import flag
from lorasp.importing.figures.row_sets import RowSets
from lorasp.importing.layout.columns import SAMPLE, key_of, loose_key
from lorasp.importing.layout.spellings import NOT_IN_FORCE
from lorasp.importing.merging.stock import Counts, counted_stock, lists_only_stock
from lorasp.importing.roles import FIELDS
from lorasp.importing.trees.items import Called, Item, Placed, Product, distinct_ids
from lorasp.importing.trees.nodes import too_many

WORDING = frozenset(("name", "note"))  # Rows may differ in these and still agree.
UNMATCHED = "no such id or part number in the case"


class Matcher:
    """Finds the rows of a case that an id, a part number or a name stands for."""

    def __init__(self, case: Case) -> None:
        self._rows = case.components
        self._indexes: dict[str, dict[str, list[int]]] = {}
        self._parts: dict[tuple[Called, bool], tuple[list[int], bool]] = {}

    def rows(self, kind: str, text: str) -> list[int]:
        """Return the rows that have this text as their `kind`: "id", "part" or "name", or such as "loose id"."""
        key = loose_key if "loose" in kind else str
        if kind not in self._indexes:
            index = self._indexes[kind] = defaultdict(list)
            for at, own in enumerate(map(attrgetter(kind.split()[-1].replace("part", "part_number")), self._rows)):
                index[key(own or "")].append(at)
        return self._indexes[kind].get(key(text), []) if key(text) else []

    def part(self, called: Called, *, by_name: bool = True) -> tuple[list[int], bool]:
        """Return the rows of an item, and whether they are one position rather than a part.

        With `by_name`, the name is tried if the codes match nothing.
        """
        if (called, by_name) not in self._parts:
            found = (entry for entry in self.candidates(called, by_name=by_name) if self.is_one_part(*entry[:2]))
            self._parts[called, by_name] = next(((rows, is_id) for _, rows, is_id in found), ([], False))
        return self._parts[called, by_name]

    def named(self, label: str, *, as_part: bool = True) -> list[int]:
        """Return the rows that a label names.

        It is tried as a part number and an id, in the order that `as_part` gives, and then as a name.
        """
        text = key_of(label)
        return self.part(("", text, text) if as_part else (text, "", ""))[0] or self.part(("", "", text))[0]

    def all_named(self, labels: Sequence[str]) -> dict[str, list[int]]:
        """Return the rows of each label. One that is both a part number and an id is taken as most labels are."""
        as_id, as_part = (sum(bool(self.rows(kind, label)) for label in labels[:SAMPLE]) for kind in ("id", "part"))
        return {label: self.named(label, as_part=as_part >= as_id) for label in set(labels)}

    def candidates(self, called: Called, *, by_name: bool) -> Iterator[tuple[str, list[int], bool]]:
        """Yield the matches, the surest first: the kind, the rows, and whether the match is by the file's own id."""
        own, part, name = called
        tries = [("id", own), ("part", part), ("part", own), ("id", part)]
        tries += [(f"loose {kind}", text) for kind, text in tries]
        if not own and not part:
            tries = [("id", name), ("name", name), ("part", name), ("loose name", name)]
        elif by_name:
            tries += [("name", own), ("name", name if part else "")]
        for kind, text in tries:
            found = self.rows(kind, text)
            if part and not kind.endswith("part"):  # An outline number shifts, so an id gives way to the part number.
                found = [at for at in found if loose_key(self._rows[at].part_number or part) == loose_key(part)]
            if found:
                yield kind, found, kind == "id" and text == own

    def is_one_part(self, kind: str, rows: Sequence[int]) -> bool:
        parts = {self._rows[at].part_number for at in rows}
        return len(parts) == 1 and (len(rows) == 1 or not kind.endswith("name") or None not in parts)


def called_of(item: Item) -> Called:
    return item.source_id, item.component.part_number or "", item.component.name or ""


class Merge:
    def __init__(self, case: Case, matcher: Matcher, product: Product, *, adds: bool) -> None:
        self.case, self.matcher, self.product, self.adds = case, matcher, product, adds
        self.figures, self.findings = product.figures, product.figures.findings
        self.is_tree = product.names.form != "flat"
        given = {"name", "part_number", "note", "quantity", "mtbf_hours", *self.figures.values}
        if self.figures.is_stock_list:  # The owned spares are the sum of the part's rows.
            given -= {"owned", "quantity", "note"} if lists_only_stock(self.figures) else {"owned"}
        self.figures.idle += self.figures.roles.of("note") * ("note" not in given)
        self.fields = [name for name in FIELDS if name in given]  # Those that the items may change.
        self.placed: Placed = []
        self.counts: Counts | None = None  # What a stock list counts.
        self._clashes: dict[str, None] = {}  # The labels of the figures in which a part's rows of stock differ.
        self._rows = list(case.components)
        self._given: dict[tuple[int, str], Any] = {}  # By the case's row and the field, what the file has given.

    def merged(self, items: Sequence[Item]) -> Case:
        if self.product.updates:
            self._settle_rows(items)
        items = [item for item in items if item.row not in self.findings.left_out]
        new_ids = distinct_ids([item.component.id for item in items], {row.id for row in self._rows})
        went_to: dict[str | None, str | None] = {None: None}
        claimed: set[int] = set()
        for item, new_id in zip(items, new_ids, strict=True):
            given = item.component
            targets, by_position = self._targets(item, went_to.get(given.parent, ""), claimed)
            if targets:
                went_to[given.id] = self._rows[targets[0]].id
                claimed.update(targets if by_position else ())
                self._update(item, targets, by_position)
                if self.is_tree and (now := self._rows[targets[0]]).parent != went_to.get(given.parent, now.parent):
                    message = f"The file has '{now.id:.40}' under another parent. It stays where the case has it."
                    self.findings.warn("", message, "Move it if the file is right.", kind="components that have moved")
            elif self.adds and given.parent in went_to:
                went_to[given.id] = new_id
                self._rows.append(replace(given, id=new_id, parent=went_to[given.parent]))
                self.placed.append((item, [new_id]))
            elif item.row is not None:
                self.findings.left_out[item.row] = UNMATCHED
        for label in self._clashes:
            self.findings.warn("", f"A part's rows differ in {label}. The first row's is used, and all stock counts.")
        if self.product.updates and self.placed and len(self._rows) == len(self.case.components):
            self._tell_idle_quantity()
        if len(self._rows) > limits.MOST_COMPONENTS:
            raise too_many(len(self._rows), self.figures.source)
        return replace(self.case, components=tuple(self._rows))

    def gone(self) -> list[int]:
        """Return the case's rows that a tree no longer has, as deep as it goes.

        Without the system, it may be one branch.
        """
        if not self.is_tree or self.product.types:
            return []
        rows, listed = self.case.components, {name for _, ids in self.placed for name in ids}
        depths, deepest = tree_of(rows).depth, max(tree_of([i.component for i, _ in self.placed]).depth, default=0)
        lrus = [row.id in listed for row in rows if not row.parent]
        is_whole = self.product.system is not None or 2 * sum(lrus) > len(lrus)
        top = min((depth for row, depth in zip(rows, depths, strict=True) if row.id in listed), default=0)
        missing = (at for at, row in enumerate(rows) if row.id not in listed and depths[at] - top <= deepest)
        return [at for at in missing if (rows[at].parent in listed if rows[at].parent else is_whole)]

    def _settle_rows(self, items: Sequence[Item]) -> None:
        """Where a flat list has several rows for one part, enter those that do not count as left out."""
        figures, parts, given = self.figures, {}, defaultdict(set)
        for item in items:
            targets, by_position = self._targets(item, None, set())
            if figures.is_stock_list and (targets or self.adds):
                part = self._rows[targets[0]] if targets else item.component
                parts[figures.at_row[item.row or 0]] = part.part_number or part.id
            elif targets:
                parts[figures.at_row[item.row or 0]] = key = str(targets)
                for name, value in self._values(item, by_position).items():
                    given[key, name].add(value)
        if figures.is_stock_list:
            self.counts = counted_stock(parts, figures)
            return
        differing = (entry for entry, own in given.items() if len(own) > 1)
        clashes = {key: name for key, name in differing if name not in (*WORDING, "part_number")}
        sets = RowSets(figures, {row: key for row, key in parts.items() if key in clashes}, NOT_IN_FORCE)
        sets.choose(FIELDS[next(iter(clashes.values()), "id")].label)

    def _tell_idle_quantity(self) -> None:
        column = self.figures.roles.first("quantity")
        if column and not any(self.matcher.part(called_of(item))[1] for item, _ in self.placed):
            self.figures.idle.append(column)
            remedy = f"If it is the stock, choose it as Owned spares ({flag('column', 'owned', column.header)})."
            message = f"'{column.header}' is not used, since a quantity changes only on a match by id."
            if all(question.topic != "columns:owned" for question in self.findings.questions):
                self.findings.warn(column.name, message, remedy)

    def _targets(self, item: Item, parent: str | None, claimed: set[int]) -> tuple[list[int], bool]:
        """Return the rows that the item stands for, and whether that is one position rather than a part."""
        if not self.is_tree:
            return self.matcher.part(called_of(item), by_name=not self.adds)
        for kind, found, is_by_id in self.matcher.candidates(called_of(item), by_name=False):
            here = [at for at in found if at not in claimed and (self._rows[at].parent or None) == parent]
            if here or (is_by_id and item.source_id == item.component.id and found[0] not in claimed):
                return (here or found)[:1], True
            if not self.adds and self.matcher.is_one_part(kind, found):
                return found, is_by_id
        return [], False

    def _values(self, item: Item, by_position: bool) -> dict[str, Any]:
        """Return the item's values.

        Only a position gets a quantity, since a list of parts counts over the whole system.
        """
        values = ((name, getattr(item.component, name)) for name in self.fields if by_position or name != "quantity")
        return {name: value for name, value in values if value is not None}

    def _update(self, item: Item, targets: list[int], by_position: bool) -> None:
        values = self._values(item, by_position)
        given = ((at, name) for at in targets for name in values.keys() - WORDING)
        clashes = {name for at, name in given if self._given.get((at, name), values[name]) != values[name]}
        if clashes and self.figures.is_stock_list:
            self._clashes.update(dict.fromkeys(FIELDS[name].label for name in sorted(clashes)))
            values = {name: value for name, value in values.items() if name not in clashes}
        elif clashes and item.row is not None and not self.is_tree:
            self.findings.left_out[item.row] = f"an earlier row gives this item another {FIELDS[min(clashes)].label}"
            return
        for at in targets:
            self._set(at, item, values)
        self.placed.append((item, [self._rows[at].id for at in targets]))

    def _set(self, at: int, item: Item, values: dict[str, Any]) -> None:
        row, given = self._rows[at], item.component
        kept = {name for name in ("name", "part_number") if getattr(row, name)}
        if (given.part_number and loose_key(given.part_number) == loose_key(row.id)) or given.name == row.id:
            kept.add("part_number" if given.part_number else "name")
        changes = {name: value for name, value in values.items() if name not in kept}
        self._given.update({(at, name): value for name, value in changes.items()})
        row = with_values(row, changes) if changes else row
        self._rows[at] = replace(row, extra={**row.extra, **given.extra}) if given.extra else row
        shared = {name: changes[name] for name in MUST_AGREE if name in changes}
        for other in self.matcher.rows("part", self.case.components[at].part_number or "") if shared else ():
            if any(getattr(self._rows[other], name) != value for name, value in shared.items()):
                self._rows[other] = with_values(self._rows[other], shared)
