"""The trees of the last few tables.

Most edits leave a tree's shape alone and an undo restores the one before, while several editors ask for it each time.
Recognising a shape is several times quicker than working it out.
"""

from __future__ import annotations

from collections import deque
from dataclasses import replace
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple

from lorasp.case.trees import Tree, tree_of


class _Known(NamedTuple):
    rows: tuple[Any, ...]
    shape: tuple[list[str], list[str | None]]
    tree: Tree


_recent: deque[_Known] = deque(maxlen=6)


def shared_tree(rows: tuple[Any, ...]) -> Tree:
    """Return `tree_of` the rows, but the very same Tree for tables of one shape. Nobody may change that Tree."""
    recent = tuple(_recent)
    for known in recent:
        if known.rows is rows:
            return known.tree
    shape = list(map(attrgetter("id"), rows)), list(map(attrgetter("parent"), rows))
    tree = next((known.tree for known in recent if known.shape == shape), None)
    tree = tree or _renamed(recent, *shape) or tree_of(rows)
    _recent.appendleft(_Known(rows, shape, tree))
    return tree


def _renamed(recent: tuple[_Known, ...], ids: list[str], parents: list[str | None]) -> Tree | None:
    """Return the latest faultless tree of this size, if these rows differ from it in their ids alone."""
    tree = next((known.tree for known in recent if len(known.tree.order) == len(known.rows) == len(ids)), None)
    if tree is None or not all(ids) or len(index := dict(zip(ids, count()))) < len(ids):
        return None
    places: dict[Any, int] = {**index, None: -1, "": -1}
    return replace(tree, index=index) if list(map(places.get, parents)) == tree.parent else None
