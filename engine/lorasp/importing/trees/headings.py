"""Rows that head the rows below them: a lone text, or a name with the subtotal of its parts."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from lorasp.files.grids.sheet import is_empty
from lorasp.importing.layout.columns import SAMPLE, Column, Roles
from lorasp.importing.roles import COUNTS, FIGURES, IDENTITY
from lorasp.importing.trees.nodes import Node


def lone_text(columns: Sequence[Column], row: int) -> str:
    """The row's text, if it holds nothing else."""
    cells = [column.cells[row] for column in columns if not is_empty(column.cells[row])]
    is_lone = len(cells) == 1 and type(cells[0]) is str and any(map(str.isalpha, cells[0]))
    return cells[0].strip().rstrip(":") if is_lone else ""


def lone_texts(columns: Sequence[Column]) -> dict[int, str]:
    return {row: text for row in range(len(columns[0].cells)) if (text := lone_text(columns, row))}


def with_subtotals(columns: Sequence[Column], roles: Roles) -> tuple[dict[int, str], bool]:
    """The rows that lack what the items have, and whether they hold the sums of the rows below.

    A row that has a code beside its name gets "" for a text, since the columns name it.
    """
    names = [column for role in IDENTITY for column in roles.get(role, ())]
    figures = {column for role in (*COUNTS, *FIGURES) for column in roles.get(role, ())}
    gaps = [c for role in ("quantity", "price", "part_number") for c in roles.get(role, ()) if c.cells[0] is None]
    for gap in gaps:
        texts = [column for column in columns if column in names or not (column in figures or column.is_numeric)]
        rows = [row for row, label in enumerate(gap.labels) if not label and any(c.labels[row] for c in texts)]
        found = {row: lone_text(texts, row) for row in rows}
        if 0 in found and any(_holds_sums(column, rows, roles) for column in columns if column not in texts):
            return found, True
        if 0 in found and all(found.values()) and not any(c.labels[row] for c in figures for row in rows):
            return found, False
    return {}, False


def _holds_sums(column: Column, heads: Sequence[int], roles: Roles) -> bool:
    numbers = column.numbers
    counts = next((c.numbers for c in roles.get("quantity", ()) if c is not column), [1.0] * len(numbers))
    ends = [*heads, len(column.cells)]
    groups = [(head, range(head + 1, end)) for head, end in itertools.pairwise(ends) if head + 1 < end <= SAMPLE]

    def is_sum(head: int, rows: range) -> bool:
        plain = sum(numbers[row] or 0 for row in rows)
        weighted = sum((numbers[row] or 0) * (counts[row] or 1) for row in rows)
        return any(total and math.isclose(numbers[head] or 0, total, rel_tol=0.002) for total in (plain, weighted))

    return any(len(rows) > 1 for _, rows in groups) and all(itertools.starmap(is_sum, groups))


def by_headings(headings: dict[int, str], count: int) -> list[Node]:
    """A heading directly above another stands a level higher. Those that end the list head nothing."""
    ranks: dict[int, int] = {}
    for row in reversed(range(count)):
        if row not in headings or row + 1 in ranks:
            ranks[row] = ranks[row + 1] + 1 if row in headings else 0
    tops: list[Node] = []
    stack: list[tuple[int, Node]] = []
    for row in sorted(ranks):
        while stack and stack[-1][0] <= ranks[row]:
            stack.pop()
        node = Node(row, headings.get(row, ""))
        (stack[-1][1].children if stack else tops).append(node)
        stack.append((ranks[row], node))
    return tops
