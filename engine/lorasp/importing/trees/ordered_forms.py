"""Trees that rest on the order of the rows: levels, outline and control numbers, level columns, headings, indents."""

from __future__ import annotations

import datetime
import itertools
import math
import re
from collections.abc import Collection, Sequence

from lorasp.files import units
from lorasp.files.grids.sheet import is_empty, text_of
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.evidence import GROUP_TIERS
from lorasp.importing.layout.levels import kind_of, level_of, outline_of
from lorasp.importing.trees.nodes import Node, by_depth

_CELL_INDENT = 1000  # A step of it outweighs any leading spaces.
_INDENT = re.compile(r"[\s.·•>\-–—_*+|│├└─]*")


def levels_in(column: Column) -> dict[int, int]:
    """By row, for the rows that have one. Levels such as 10, 20, 30 become 1, 2, 3."""
    cells = [kind_of(label, column.words) for label in column.labels] if "lru" in column.words else column.cells
    levels = {row: level for row, cell in enumerate(cells) if (level := level_of(cell)) is not None}
    step = math.gcd(*levels.values())
    return {row: level // step for row, level in levels.items()} if step >= 5 else levels


def by_level(column: Column, findings: Findings) -> list[Node]:
    levels = levels_in(column)
    depths = list(levels.values())
    if (
        0 not in levels
        and not column.labels[0]
        and len(levels) == len(column.cells) - 1
        and min(depths, default=0) == 1
    ):
        levels = {0: 0} | levels  # No marks at all is level 0.
    if depths == sorted(depths) and sum(depths.count(level) > 2 for level in set(depths[:-1])) > 1:
        message = "The rows look sorted by level, so their order may not tell the parents."
        findings.warn(column.name, message, "Check the tree, and import a list in tree order if it is wrong.")
    missing = [row for row in range(len(column.cells)) if row not in levels]
    _explain_missing(column, missing, "level", findings)
    _ask_about_lost_parents(column, missing, levels, findings)
    return by_depth(levels, column.place, findings, steps=True)


def _ask_about_lost_parents(column: Column, missing: Sequence[int], levels: dict[int, int], findings: Findings) -> None:
    """A row without a level may be the parent of those below, which would then end up under another."""
    least = min(levels.values(), default=0)
    for row in missing:
        is_item = sum(not is_empty(cell) for cell in column.sheet.rows[column.rows[row]]) > 1
        if is_item and levels.get(row + 1, least) > levels.get(row - 1, least):
            message = "This row has no level, and the next lies deeper. Correct it if it is an assembly."
            findings.choose("unplaced", column.place(row), message, {"skip": "Leave out the rows without a level"})
            return


def by_outline(column: Column, findings: Findings) -> list[Node]:
    numbers = {row: number for row, label in enumerate(column.labels) if (number := outline_of(label))}
    _explain_missing(
        column, [row for row in range(len(column.cells)) if row not in numbers], "outline number", findings
    )
    nodes = {row: Node(row, column.labels[row].rstrip(".")) for row in numbers}
    # A number that repeats means its last use so far; in a list that is not sorted, its first use further down.
    latest = {number: nodes[row] for row, number in reversed(numbers.items())}
    tops: list[Node] = []
    for row, number in numbers.items():
        heads = [number[:length] for length in range(len(number) - 1, 0, -1)] + [("0",)] * (number != ("0",))
        head = next((head for head in heads if head in latest), None)
        if len(number) > 1 and head != number[:-1]:
            where = f"under {'.'.join(head)}" if head else "at the top"
            message = f"There is no row {'.'.join(number[:-1])}, so this one is put {where}."
            findings.warn(column.place(row), message, "Check the number.", kind="outline numbers without a parent")
        (latest[head].children if head else tops).append(nodes[row])
        latest[number] = nodes[row]
    return tops


def by_control_number(column: Column, indenture: Column | None, findings: Findings) -> list[Node]:
    """MIL-STD-1388-2B: a number starts with its parent's, unless numbers were given out in sequence."""
    numbers = {row: label.upper() for row, label in enumerate(column.labels) if label}
    _explain_missing(
        column, [row for row in range(len(column.cells)) if row not in numbers], "control number", findings
    )
    levels = levels_in(indenture) if indenture else {}
    nodes = {row: Node(row, column.labels[row]) for row in numbers}
    is_padded = len(set(map(len, numbers.values()))) == 1
    stems = {row: number.rstrip("0") if is_padded else number for row, number in numbers.items()}
    latest = {(stem, levels.get(row)): row for row, stem in reversed(stems.items())}
    last_at: dict[int | None, int] = {}
    tops: list[Node] = []
    for row, stem in stems.items():
        level = levels.get(row)
        above = None if level is None else level - 1
        heads = (latest.get((stem[:length], above)) for length in range(min(len(stem), 40) - 1, 0, -1))
        head = next((head for head in heads if head is not None), None if level is None else last_at.get(above))
        if indenture and head is None and level != min(levels.values(), default=None):
            message = "No row one indenture up is found for this one, so it is put at the top."
            findings.warn(indenture.place(row), message, "Check its code.", kind="rows without a parent")
        (tops if head is None else nodes[head].children).append(nodes[row])
        latest[stem, level] = last_at[level] = row
    return tops


def by_columns(columns: Sequence[Column], named: Collection[int], findings: Findings) -> list[Node]:
    """The cells hold marks, or the item's name, or the names of all assemblies above it too.

    `named` are the rows that have an id, part number or name in another column.
    """
    lines = [
        {depth: label for depth, label in enumerate(labels) if label}
        for labels in zip(*(column.labels for column in columns), strict=True)
    ]
    marks = {label.lower() for line in lines for label in line.values()}
    are_marks = all(len(mark) == 1 or mark.isdecimal() for mark in marks) and len(marks) <= len(columns)
    if named and are_marks and all(len(line) < 2 for line in lines):
        _explain_missing(columns[0], [row for row, line in enumerate(lines) if not line], "level", findings)
        depths = {row: max(line) for row, line in enumerate(lines) if line}
        return by_depth(depths, columns[0].place, findings, steps=True)

    # Where only the other columns tell rows apart, or the last column is for groups, the path leads to the item.
    repeats = sum(not lines[row] or (row > 0 and lines[row] == lines[row - 1]) for row in named)
    is_for_groups = "".join(units.words_of(columns[-1].title)) in GROUP_TIERS and any(len(line) > 1 for line in lines)
    return _by_paths(lines, named, paths_lead=len(columns) == 1 or is_for_groups or repeats > len(named) / 5)


def _by_paths(lines: Sequence[dict[int, str]], named: Collection[int], *, paths_lead: bool) -> list[Node]:
    """Each line has the names on its path by depth. A blank before a name is as in the line above."""
    root = Node(None)
    path: dict[int, Node] = {}
    known: dict[tuple[int, str], Node] = {}
    for row, line in enumerate(lines):
        leads = row in named and (paths_lead or not line)
        for depth, label in line.items():
            is_item = depth == max(line) and not leads
            above = path[max(higher)] if (higher := [at for at in path if at < depth]) else root
            node = known.get((id(above), label))
            if node is None or (is_item and node.row is not None and not (named and paths_lead)):
                node = known[id(above), label] = Node(None, label)
                above.children.append(node)
            if path.get(depth) is not node or depth == max(line):
                path = {at: path[at] for at in higher} | {depth: node}
            if is_item and node.row is None:
                node.row = row
        if leads:
            (path[max(path)] if path else root).children.append(Node(row))
    return root.children


def indents_in(column: Column, *, trusting: bool) -> dict[int, int]:
    """By row, how far the text is indented; nothing if that is chance, such as a stray space, and no tree."""
    texts = {row: text_of(cell) for row, cell in enumerate(column.cells) if column.labels[row]}
    leads = {row: len(text.removesuffix(without_indent(text)).expandtabs(4)) for row, text in texts.items()}
    depths = {
        row: _CELL_INDENT * column.sheet.indents.get((column.rows[row], column.index), 0) + leads[row] for row in texts
    }
    least = min(depths.values(), default=0)
    deeper = [row for row, depth in depths.items() if depth > least]
    if trusting or not deeper:
        return depths if trusting else {}
    is_filled_out = any(text.endswith(" ") for row, text in texts.items() if depths[row] == least)
    is_aligned_right = any(leads.values()) and len(set(map(len, texts.values()))) == 1 and len(texts) > 3
    is_stray = all(depths[row] == least + 1 for row in deeper) and len(deeper) < max(2, len(texts) / 4)
    is_padded = not is_filled_out and all(
        leads[row] and texts[row][-1] in (" ", "\xa0", texts[row][0]) for row in deeper
    )
    ends = (depths[min(depths)], depths[max(depths)])
    return {} if (is_aligned_right and not is_filled_out) or is_stray or is_padded or least not in ends else depths


def may_be_stray(column: Column, depths: dict[int, int]) -> bool:
    """Whether the indents could be chance: a mark on one row of many, or single or irregular spaces, or few."""
    least = min(depths.values())
    deeper = {row: depth - least for row, depth in depths.items() if depth > least}
    if max(deeper.values()) >= _CELL_INDENT:
        return False
    if not all(text_of(column.cells[row])[:1] in " \xa0" for row in deeper):
        return len(deeper) == 1 and len(depths) > 4
    step, levels = min(deeper.values()), list(depths.values())
    is_regular = all(depth % step == 0 for depth in deeper.values()) and all(
        after - before <= step for before, after in itertools.pairwise(levels)
    )
    return not is_regular or set(deeper.values()) == {1} or 4 * len(deeper) < len(depths)


def without_indent(text: str) -> str:
    lead = _INDENT.match(text)
    rest = text[lead.end() if lead else 0 :]
    is_sign = bool(lead) and rest[:1].isdigit() and text[: -len(rest)].strip() in ("-", "+", ".")
    return text.lstrip() if is_sign and text[-len(rest) - 1] != " " else rest  # As in "-12 V supply".


def _explain_missing(column: Column, rows: Sequence[int], what: str, findings: Findings) -> None:
    for row in rows:
        label = column.labels[row]
        findings.left_out[column.rows[row]] = f"no {what}"
        if isinstance(column.cells[row], datetime.datetime):
            message = f"The {what} has been turned into the date {label}."
            findings.ask(column.place(row), message, "Format the column as text and enter it again.")
        elif sum(not is_empty(cell) for cell in column.sheet.rows[column.rows[row]]) > 1:
            message = f"'{label:.40}' is no {what}" if label else f"The {what} is blank"
            findings.warn(
                column.place(row),
                f"{message}, so the row is left out.",
                "Correct it if it is an item.",
                kind=f"rows with no {what}",
            )
