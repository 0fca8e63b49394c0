"""Moving rows about in the indenture tree and the network."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from lorasp.case.editing.cells import with_values
from lorasp.case.editing.modes import refuse_misplaced
from lorasp.case.editing.references import T, with_rows
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.problems import refusal
from lorasp.case.trees import Tree


def move_rows(document: T, table: str, indexes: Collection[int], parent: int | None, before: int | None = None) -> T:
    """Put rows, with all below them, under a parent (None for the top level): before one of its children, or last."""
    rows = document.rows(table)
    tree = shared_tree(rows)
    moving = _outermost(tree, indexes)
    if parent is not None and any(parent in tree.subtree(index) for index in moving):
        raise refusal(f"'{rows[parent].id}' cannot be put under itself.", "Choose a parent outside what you move.")
    above = None if parent is None else rows[parent].id
    return _rearranged(document, table, dict.fromkeys(moving, above), {len(rows) if before is None else before: moving})


def indent_rows(document: T, table: str, indexes: Collection[int]) -> T:
    """Make each row the last child of the nearest sibling above it that is not itself indented."""
    rows = document.rows(table)
    tree = shared_tree(rows)
    moving = set(_outermost(tree, indexes))
    parents: dict[int, str | None] = {}
    last_sibling: dict[int, int] = {}
    for index in tree.order:
        if index not in moving:
            last_sibling[tree.parent[index]] = index
        elif tree.parent[index] in last_sibling:
            parents[index] = rows[last_sibling[tree.parent[index]]].id
    if not parents:
        raise refusal("No row above is on the same level.", "Drag the row onto its new parent instead.")
    return _rearranged(document, table, parents, {len(rows): list(parents)})


def outdent_rows(document: T, table: str, indexes: Collection[int]) -> T:
    """Make each row the next sibling of its parent."""
    rows = document.rows(table)
    tree = shared_tree(rows)
    parents: dict[int, str | None] = {}
    places: dict[int, list[int]] = {}
    for index in _outermost(tree, indexes):
        if (above := tree.parent[index]) >= 0:
            parents[index] = rows[above].parent
            places.setdefault(above + 1, []).append(index)
    if not parents:
        raise refusal("This is on the top level already.", "Select a row that has a parent.")
    return _rearranged(document, table, parents, places)


def _outermost(tree: Tree, indexes: Collection[int]) -> list[int]:
    """Return the rows that do not lie under another of them, from the top of the tree down."""
    chosen, covered = set(indexes), set()
    outermost = []
    for index in tree.order:
        if tree.parent[index] in covered:
            covered.add(index)
        elif index in chosen:
            covered.add(index)
            outermost.append(index)
    return [*outermost, *sorted(chosen - covered)]


def _rearranged(document: T, table: str, parents: Mapping[int, str | None], places: Mapping[int, list[int]]) -> T:
    """Give rows new parents, and put them before the index that `places` lists them under."""
    rows = document.rows(table)
    arranged = []
    for index in range(len(rows) + 1):
        if index in places:
            arranged += [with_values(rows[moved], {"parent": parents[moved]}) for moved in places[index]]
        if index < len(rows) and index not in parents:
            arranged.append(rows[index])
    refuse_misplaced(document, moved_about := with_rows(document, table, arranged))
    return moved_about
