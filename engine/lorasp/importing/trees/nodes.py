"""The tree that an import finds, and how rows in order of depth make one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lorasp.case import limits
from lorasp.case.problems import InputError, refusal
from lorasp.importing.choices import Findings


class Mode(NamedTuple):
    """A failure mode of a FMECA, kept as a row of its own."""

    name: str
    rows: list[int]  # In the table.
    values: Mapping[str, Any]  # By field.


@dataclass(slots=True, eq=False)
class Node:
    """One position. Several can share a list of children, which is how a subassembly is used twice."""

    row: int | None  # In the table; None for an assembly that is only named, as a parent or a heading.
    label: str = ""  # What the tree's own columns call it.
    children: list[Node] = field(default_factory=list)
    further_rows: tuple[int, ...] = ()  # Those that turned out to be this position too.
    is_apart: bool = False  # The user said that it is no repeat of a row like it.
    fitted: Mapping[str, float] | None = None  # Of an LRU, its quantity by system type.
    modes: Sequence[Mode] = ()  # Of an LRU.


def sibling_lists(tops: list[Node]) -> Iterator[list[Node]]:
    """Yield the tops and every list of children, each once."""
    seen, waiting = set(), [tops]
    while waiting:
        yield (siblings := waiting.pop())
        for node in reversed(siblings):
            if node.children and id(node.children) not in seen:
                seen.add(id(node.children))
                waiting.append(node.children)


def rows_under(tops: list[Node]) -> set[int]:
    return {node.row for siblings in sibling_lists(tops) for node in siblings if node.row is not None}


def first_row(node: Node) -> int:
    while node.row is None and node.children:
        node = node.children[0]
    return node.row or 0


def by_depth(depths: Mapping[int, int], place: Callable[[int], str], findings: Findings, *, steps: bool) -> list[Node]:
    """Return the tops of a tree whose rows have these depths. With `steps`, a level that is skipped gets a warning."""
    rows, least = list(depths), min(depths.values(), default=0)
    if is_reversed := bool(rows) and depths[rows[0]] > least == depths[rows[-1]]:
        remedy = "Each parent is taken to follow its children."
        findings.warn(place(rows[0]), "The list starts deep and ends at the top.", remedy)
        rows.reverse()
    elif rows and depths[rows[0]] > least:
        findings.warn(place(rows[0]), "No assembly stands above this row, so it is put at the top.", "Check the tree.")
    nodes = {Node(row): depths[row] for row in rows}
    tops = nested(nodes)
    for node, depth in nodes.items() if steps else ():
        for child in (child for child in node.children if nodes[child] > depth + 1):
            message = f"The level jumps from {depth} to {nodes[child]}, so the row is put one level up."
            findings.warn(place(child.row or 0), message, "Check whether a row is missing.", kind="jumps in level")
    for siblings in sibling_lists(tops) if is_reversed else ():
        siblings.reverse()
    return tops


def check_size(tops: Sequence[Node], source: str, place: Callable[[int], str]) -> None:
    """Refuse a tree that is too large or deep.

    It is counted unexploded, since shared subassemblies can make billions.
    """
    level, total = {id(tops): (tops, 1)}, 0
    for _ in range(limits.MOST_INDENTURES):
        below: dict[int, tuple[Sequence[Node], int]] = {}
        for siblings, uses in level.values():
            total += uses * len(siblings)
            for node in siblings:
                if node.children:
                    below[id(node.children)] = node.children, uses + below.get(id(node.children), ((), 0))[1]
        level = below
    if level:
        row = next(iter(level.values()))[0][0].row
        message = f"This lies deeper than the limit of {limits.MOST_INDENTURES} indenture levels."
        raise refusal(message, "Take out a level above.", source=source if row is None else place(row))
    if total > limits.MOST_COMPONENTS:
        raise too_many(total, source)


def too_many(count: int, source: str) -> InputError:
    message = f"This makes {count:,} components; the limit is {limits.MOST_COMPONENTS:,}."
    return refusal(message, "Import one system or subsystem at a time.", source=source)


def nested(depths: Mapping[Node, int]) -> list[Node]:
    """Put each node under the last one that is less deep, and return the tops."""
    tops: list[Node] = []
    stack: list[tuple[int, Node]] = []
    for node, depth in depths.items():
        while stack and stack[-1][0] >= depth:
            stack.pop()
        (stack[-1][1].children if stack else tops).append(node)
        stack.append((depth, node))
    return tops
