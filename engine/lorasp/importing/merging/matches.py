"""Merging imported components into a case: new figures for those it has, and new rows for the others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from lorasp.case.editing.cells import OWN, with_values
from lorasp.case.editing.rows import delete_rows, with_descendants
from lorasp.case.tables import Case, Component
from lorasp.case.trees import tree_of
from lorasp.files.grids.sheet import text_of
from lorasp.files.workbook.headers import header_of
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import quoted
from lorasp.importing.roles import FIELDS
from lorasp.importing.trees.items import Item, Placed, distinct_ids
from lorasp.importing.trees.links import loose_key
from lorasp.results.data_tables import Column, DataTable

NO_CHANGES = DataTable("Changes", (), ())
_CELLS = attrgetter(*FIELDS)
_OF_THE_PART = ("price", "holding_cost_per_year", "owned")  # All positions of a part must agree on these.


@dataclass
class Merge:
    case: Case
    fields: Sequence[str]  # Those that the items may change.
    is_tree: bool
    adds: bool
    findings: Findings
    placed: Placed = field(default_factory=list)

    def __post_init__(self) -> None:
        self._rows = list(self.case.components)
        self._indexes: dict[str, dict[str, list[int]]] = {}
        self._set_by: dict[tuple[int, str], tuple[Any, int | None]] = {}

    def merged(self, items: Sequence[Item]) -> Case:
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
                self.findings.left_out[item.row] = "no such id or part number in the case"
        return replace(self.case, components=tuple(self._rows))

    def gone(self, *, is_whole: bool) -> list[int]:
        """The case's rows that a tree no longer has, as deep as it goes. Unless `is_whole`, it may be one branch."""
        rows, listed = self.case.components, {name for _, ids in self.placed for name in ids}
        depths, deepest = _depths(rows), max(_depths([item.component for item, _ in self.placed]).values(), default=0)
        lrus = [row.id in listed for row in rows if not row.parent]
        is_whole = is_whole or 2 * sum(lrus) > len(lrus)
        top = min((depths[name] for name in listed if name in depths), default=0)
        return [
            at
            for at, row in enumerate(rows)
            if row.id not in listed
            and (row.parent in listed if row.parent else is_whole)
            and depths.get(row.id, 0) - top <= deepest
        ]

    def _index(self, kind: str) -> dict[str, list[int]]:
        """The case's rows by "id", "part" or "name", or by the "loose" form of one."""
        if kind not in self._indexes:
            index = self._indexes[kind] = defaultdict(list)
            attribute = kind.removeprefix("loose ").replace("part", "part_number")
            for at, text in enumerate(map(attrgetter(attribute), self.case.components)):
                if text:
                    index[loose_key(text) if "loose" in kind else text].append(at)
        return self._indexes[kind]

    def _targets(self, item: Item, parent: str | None, claimed: set[int]) -> tuple[list[int], bool]:
        """The rows that the item stands for, and whether that is one position rather than a part."""
        given = item.component
        own, part = item.source_id, given.part_number or ""
        tries = [("id", own), ("part", part), ("part", own), ("id", part)]
        tries += [(f"loose {kind}", text) for kind, text in tries]
        name = given.name or ""
        if not own and not part:
            tries = [("id", name), ("name", name), ("part", name), ("loose name", name)]
        elif not self.is_tree and not self.adds:
            tries += [("name", own), ("name", name if part else "")]
        for kind, text in tries:
            if not text or not (found := self._index(kind).get(loose_key(text) if "loose" in kind else text)):
                continue
            # An outline number shifts when rows are added, so an id does not count against the part number.
            found = [
                at
                for at in found
                if kind.endswith("part") or not part or loose_key(self._rows[at].part_number or part) == loose_key(part)
            ]
            if self.is_tree:
                here = [at for at in found if at not in claimed and (self._rows[at].parent or None) == parent]
                if here or (found and kind == "id" and text == own == given.id and found[0] not in claimed):
                    return (here or found)[:1], True
                if self.adds:
                    continue
            parts = {self._rows[at].part_number for at in found}
            if len(parts) == 1 and (len(found) == 1 or not kind.endswith("name") or None not in parts):
                return found, kind == "id" and text == own
        return [], False

    def _update(self, item: Item, targets: list[int], by_position: bool) -> None:
        given = item.component
        values = {name: value for name in self.fields if (value := getattr(given, name)) is not None}
        if not by_position:  # A list of parts counts them over the whole system, not per parent.
            values.pop("quantity", None)
        for at in targets:
            for name, value in values.items():
                before, line = self._set_by.get((at, name), (value, None))
                if before != value and name not in ("name", "note") and item.row is not None and not self.is_tree:
                    self.findings.left_out[item.row] = (
                        f"row {(line or 0) + 1} gives this item another {FIELDS[name].label}"
                    )
                    return
        for at in targets:
            row = self._rows[at]
            kept = {name for name in ("name", "part_number") if getattr(row, name)}
            if (given.part_number and loose_key(given.part_number) == loose_key(row.id)) or given.name == row.id:
                kept.add("part_number" if given.part_number else "name")
            changes = {name: value for name, value in values.items() if name not in kept}
            self._set_by.update({(at, name): (value, item.row) for name, value in changes.items()})
            self._rows[at] = with_values(row, changes | {OWN + name: value for name, value in given.extra.items()})
            shared = {name: changes[name] for name in _OF_THE_PART if name in changes}
            for other in self._index("part").get(row.part_number or "", ()) if shared and at == targets[0] else ():
                if any(getattr(self._rows[other], name) != value for name, value in shared.items()):
                    self._rows[other] = with_values(self._rows[other], shared)
        self.placed.append((item, [self._rows[at].id for at in targets]))


def _depths(rows: Sequence[Component]) -> dict[str, int]:
    tree, depths = tree_of(rows), dict[str, int]()
    for at in tree.order:
        depths[rows[at].id] = depths[rows[above].id] + 1 if (above := tree.parent[at]) >= 0 else 0
    return depths


def without_gone(case: Case, gone: Sequence[int], findings: Findings, *, removes: bool) -> Case:
    if gone and not removes:
        names = quoted((case.components[at].id for at in gone), 20)
        findings.warn("", f"The file no longer has {names}.", "They stay, unless you remove them (--remove).")
    return delete_rows(case, "components", gone) if gone and removes else case


def changes_between(before: Case, after: Case, gone: Sequence[int] = ()) -> DataTable:
    """A line for each component that is gone, changed cell, new component, need, configuration and exclusion."""
    lines: list[tuple[str | None, ...]] = []
    earlier, ids = {row.id: row for row in before.components}, {row.id for row in after.components}
    for old in (before.components[at] for at in with_descendants(before, "components", gone)):
        lines.append((old.id, old.name, "Not in the file", "", "kept" if old.id in ids else "removed"))
    headers = {field.attribute: header_of(field, None) for field in after.schema.table("components").fields}
    for new in (row for row in after.components if row is not earlier.get(row.id)):
        if (was := earlier.get(new.id)) is None:
            lines.append((new.id, new.name, "New component", "", f"under {new.parent}" if new.parent else "an LRU"))
            continue
        cells = [
            cell for cell in zip(map(headers.get, FIELDS), _CELLS(was), _CELLS(new), strict=True) if cell[1] != cell[2]
        ]
        cells += [
            (name, was.extra.get(name), value) for name, value in new.extra.items() if value != was.extra.get(name)
        ]
        lines += [(new.id, new.name, what, text_of(then), text_of(now)) for what, then, now in cells]
    for table in map(after.schema.table, ("resources", "needs", "system_types", "configurations")):
        rows = {table.key_of(row): row for row in before.rows(table.name)}
        for key, row in ((table.key_of(row), row) for row in after.rows(table.name)):
            figures = [item for item in table.fields if item.is_numeric]
            pairs = [
                (item.label, getattr(rows.get(key), item.attribute, None), getattr(row, item.attribute))
                for item in figures
            ]
            changed = [
                (f"{table.label}: {label}", text_of(then), text_of(now)) for label, then, now in pairs if then != now
            ]
            for change in changed or [(table.label, "", "new")] * (key not in rows):
                lines.append((key[0], ", ".join(key[1:2]), *change))
    known = set(before.options)
    for option in (option for option in after.options if option not in known):
        lines.append((option.component, None, f"{option.action.capitalize()} at {option.location}", "", "excluded"))
    return DataTable("Changes", tuple(map(Column, ("Component", "Name", "Field", "Old", "New"))), lines)
