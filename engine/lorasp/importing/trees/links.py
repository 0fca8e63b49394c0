"""A tree from a parent and a child column."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from lorasp.case.problems import refusal
from lorasp.importing.choices import FORMS, Findings
from lorasp.importing.layout.columns import Column, Roles, filled_down, key_of, loose_key, repeats_in_next_row
from lorasp.importing.layout.evidence import level_of
from lorasp.importing.layout.headers import PRODUCT_RANK
from lorasp.importing.trees.nodes import Node

_NO_PARENT = ("0", "-1", "root", "top")


def child_column(roles: Roles, others: Sequence[Column]) -> Column | None:
    """Return the column whose values the parent column refers to."""
    parent = roles["parent"][0]
    parents = {loose_key(key_of(label)) for label in parent.filled}

    def overlap(column: Column) -> int:
        return len(parents & {loose_key(key_of(label)) for label in column.filled})

    known = roles.of("id", "part_number", "outline", "lcn", "name")
    if any(map(overlap, known)) or (known and parent.rank == PRODUCT_RANK):
        return max(known, key=overlap)
    # A few small counts overlap with ids by chance, so a column without a known header has to do better.
    varied = [column for column in others if 2 * len(set(column.filled)) > len(parents) and all(column.labels)]
    found = [column for column in varied if 3 * overlap(column) > len(parents) and column.labels != parent.labels]
    return max(found, key=lambda column: (overlap(column), not column.is_numbering), default=next(iter(known), None))


def is_named_once(roles: Roles, child: Column, findings: Findings) -> bool:
    """Tell whether a blank parent means "as above" rather than "none", and ask if the rows do not show it."""
    parent = roles["parent"][0]
    labels = parent.labels
    first = next((row for row, label in enumerate(labels) if label), len(labels))
    blanks = [row for row in range(first, len(labels)) if not labels[row] and child.labels[row]]
    if blanks and len(roles.of("level")) == 1:
        return _any_below_top(roles["level"][0], blanks)
    if not blanks or repeats_in_next_row(labels) or _loop(filled_down(labels), child.labels):
        return False
    named = set(parent.filled)
    if first == 0 and labels[0] not in child.labels:
        return True
    leaves = [row for row in blanks if child.labels[row] not in named]
    if first == 1 and parent.index < child.index and leaves and not parent.repeats:
        message = "A blank parent can mean that the row has none, or that it has the parent of the row above."
        answers = [("It has no parent", "parent"), (FORMS["parent-once"], "parent-once")]
        option = "Say which with --form parent or --form parent-once."
        findings.ask(parent.place(leaves[0]), message, option, "form", answers)
    return False


def _any_below_top(column: Column, rows: Sequence[int]) -> bool:
    levels = [level_of(cell) or 0 for cell in column.cells]
    return max(levels[row] for row in rows) > min(levels)


def _parent_keys(parent: Column, keys: list[str], *, named_once: bool) -> list[str]:
    """Return each row's parent as the child column spells it, or "" for a top. A loop raises InputError."""
    listed = set(keys)
    loose = {loose_key(key): key for key in reversed(keys) if key}
    above = [
        key if key in listed else "" if key.lower() in _NO_PARENT else loose.get(loose_key(key), key)
        for key in map(key_of, filled_down(parent.labels) if named_once else parent.labels)
    ]
    above = ["" if name == key else name for name, key in zip(above, keys, strict=True)]  # So some mark a top.
    if loop := _loop(above, keys):
        row = list(zip(above, keys, strict=True)).index((loop[0], loop[1]))
        message = f"The parents form a loop: {' → '.join(loop[:12])}."
        raise refusal(message, "Give one of them another parent.", source=parent.place(row))
    return above


def linked(parent: Column, child: Column, keyless: set[int], findings: Findings, *, named_once: bool) -> list[Node]:
    """Return the tops of the tree. `keyless` are the rows that are items although the child column is blank."""
    keys = [key_of(label) for label in child.labels]
    listed, above = set(keys), _parent_keys(parent, keys, named_once=named_once)
    children: defaultdict[str, list[Node]] = defaultdict(list)
    unlisted: dict[str, Node] = {}
    has_tops = any(key and not name for name, key in zip(above, keys, strict=True))
    for row, (name, key) in enumerate(zip(above, keys, strict=True)):
        if name and name not in listed and name not in unlisted:
            unlisted[name] = Node(None if key or row in keyless else row, name, children[name])
            children[""].append(unlisted[name])
            if has_tops and not named_once:
                message = f"The parent '{name:.60}' has no row of its own, so it is added at the top without data."
                findings.warn(parent.place(row), message, "Check its spelling.", kind="parents without a row")
        if key:
            children[name].append(Node(row, key, children[key]))
        elif row in keyless:
            children[name].append(Node(row))
    return children[""]


def check_names(child: Column, name: Column, findings: Findings) -> None:
    """Warn where two rows with one id have different names, since they are taken for one part."""
    first: dict[str, int] = {}
    for row, (key, label) in enumerate(zip(child.labels, name.labels, strict=True)):
        if key and label and (other := name.labels[first.setdefault(key, row)]).casefold() != label.casefold():
            message = f"'{key:.60}' is called '{other:.60}' in row {child.rows[first[key]] + 1}"
            message += ", and is taken for one part."
            findings.warn(name.place(row), message, "If they differ, give one another id.", kind="ids with two names")


def _loop(parents: Sequence[str], children: Sequence[str]) -> list[str]:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for parent, child in zip(parents, children, strict=True):
        if parent and child:
            sorter.add(child, parent)
    try:
        sorter.prepare()
    except CycleError as error:
        return error.args[1]
    return []
