"""Walking the indenture tree and the network, also while they still have faults."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from lorasp.case.causes import CAUSES
from lorasp.case.tables import Component, Location

RATE_ROUNDING = 1e-6  # A share of a failure rate that is no more than the rounding of MTBFs.


@dataclass(frozen=True, slots=True)
class Tree:
    """The shape of a table whose rows name a parent. Rows are known by their 0-based index.

    A row with a blank or repeated id, an unknown parent, or a place in or under a loop is not in `order`.
    """

    index: dict[str, int]
    children: list[list[int]]
    parent: list[int]  # -1 for a top.
    depth: list[int]  # 0 for a top.
    order: list[int]  # Depth first: each row is followed by all its descendants.

    def subtree(self, row: int) -> list[int]:
        return _depth_first([row], self.children)


def tree_of(rows: Sequence[Component] | Sequence[Location]) -> Tree:
    index: dict[str, int] = {}
    for number, name in enumerate(map(attrgetter("id"), rows)):
        if name:
            index.setdefault(name, number)
    children: list[list[int]] = [[] for _ in rows]
    parent = [-1] * len(rows)
    tops = []
    for number in index.values():
        above = rows[number].parent
        if not above:
            tops.append(number)
        elif (place := index.get(above)) is not None:
            parent[number] = place
            children[place].append(number)
    return _tree(index, children, parent, tops)


def with_modes_apart(components: Sequence[Component], tree: Tree) -> Tree:
    """Make each mode a top of its own, after its LRU's descendants. A mode under anything but an LRU is left out."""
    if not any(map(attrgetter("mode"), components)):
        return tree
    tops = []
    for lru in (row for row in tree.order if tree.parent[row] < 0):
        tops += [lru, *(row for row in tree.children[lru] if components[row].mode)]
    children = [[row for row in below if not components[row].mode] for below in tree.children]
    parents = [-1 if row.mode else up for row, up in zip(components, tree.parent, strict=True)]
    return _tree(tree.index, children, parents, tops)


def _tree(index: dict[str, int], children: list[list[int]], parent: list[int], tops: list[int]) -> Tree:
    order = _depth_first(tops, children)
    depth = [0] * len(parent)
    for number in order:
        if parent[number] >= 0:
            depth[number] = depth[parent[number]] + 1
    return Tree(index, children, parent, depth, order)


def _depth_first(tops: list[int], children: list[list[int]]) -> list[int]:
    """List the rows depth first. A row has one parent, so none is met twice, except a start that lies in a loop."""
    order, waiting = list[int](), tops[::-1]
    start = tops[0] if tops else None
    while waiting:
        row = waiting.pop()
        if row != start or not order:
            order.append(row)
            if below := children[row]:
                waiting += below[::-1]
    return order


def failing_rows(components: Sequence[Component], tree: Tree) -> list[int]:
    """Return, in depth-first order, the components that neither are marked as never failing nor lie under one."""
    fails = [False] * len(components)
    for row in tree.order:
        fails[row] = not components[row].never_fails and (tree.parent[row] < 0 or fails[tree.parent[row]])
    return [row for row in tree.order if fails[row]]


def failures_per_hour(components: Sequence[Component], tree: Tree) -> list[float]:
    """Return each row's failure rate, from its MTBF or else its children.

    It is 0 if the row never fails or nothing is known. An LRU's rate includes its modes. A mode of sound units or
    overhauls has no rate.
    """
    rates = [0.0] * len(components)
    for row in reversed(failing_rows(components, tree)):
        if components[row].mode not in CAUSES:
            mtbf = components[row].mtbf_hours
            rates[row] = 1 / mtbf if mtbf and mtbf > 0 else rate_of_children(components, tree, rates, row)
    return rates


def rate_of_children(components: Sequence[Component], tree: Tree, rates: list[float], row: int) -> float:
    """Add up the failure rates of the row's children and modes."""
    return sum(components[child].filled("quantity") * rates[child] for child in tree.children[row])


def failures_left(components: Sequence[Component], tree: Tree, rates: list[float], row: int) -> float:
    """Return the rate of the failures that no mode takes.

    The row routes those itself, and its parts are shares of them.
    """
    if not (taken := sum(rates[child] for child in tree.children[row] if components[child].mode)):
        return rates[row]
    if not components[row].mtbf_hours:
        parts = (child for child in tree.children[row] if not components[child].mode)
        return sum(components[child].filled("quantity") * rates[child] for child in parts)
    return rates[row] - taken if taken < rates[row] * (1 - RATE_ROUNDING) else 0.0


def copies_of(locations: Sequence[Location]) -> dict[str, int]:
    """Return, by id, how many locations each row stands for in the whole network."""
    copies: dict[str, int] = {}
    for place in map(locations.__getitem__, tree_of(locations).order):
        copies[place.id] = copies.get(place.parent or "", 1) * place.filled("count")
    return copies


def buying_rows(locations: Sequence[Location], tree: Tree) -> list[bool]:
    """Tell for each row whether new units are delivered there."""
    stock_above, buys = [False] * len(locations), [True] * len(locations)
    for row in tree.order:
        if (above := tree.parent[row]) >= 0:
            stock_above[row] = stock_above[above] or locations[above].filled("stocks_spares")
            entered = locations[row].buys
            buys[row] = not stock_above[row] if entered is None else entered
    return buys
