"""Trees that rest on the order of the rows: levels, outline and control numbers, level columns, headings, indents."""

from __future__ import annotations

import datetime
import itertools
import math
import re
from collections.abc import Collection, Sequence

from lorasp.files.grids.sheet import is_empty, text_of
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import SAMPLE, Column, Roles
from lorasp.importing.layout.evidence import GROUP_TIERS, kind_of, level_of, outline_of
from lorasp.importing.roles import COUNTS, FIGURES, IDENTITY
from lorasp.importing.trees.nodes import Node, by_depth, nested

_CELL_INDENT = 1000  # A step of it outweighs any leading spaces.
_INDENT = re.compile(r"[\s.·•>\-–—_*+|│├└─]*")


def levels_in(column: Column) -> dict[int, int]:
    """Return the level of each row that has one. Levels such as 10, 20, 30 become 1, 2, 3."""
    cells = [kind_of(label, column.words) for label in column.labels] if "lru" in column.words else column.cells
    levels = {row: level for row, cell in enumerate(cells) if (level := level_of(cell)) is not None}
    step = math.gcd(*levels.values())
    return {row: level // step for row, level in levels.items()} if step >= 5 else levels


def by_level(column: Column, findings: Findings) -> list[Node]:
    levels = levels_in(column)
    depths = list(levels.values())
    if not column.labels[0] and levels.keys() == set(range(1, len(column.cells))) and min(depths, default=0) == 1:
        levels = {0: 0} | levels  # No marks at all is level 0.
    if depths == sorted(depths) and sum(depths.count(level) > 2 for level in set(depths[:-1])) > 1:
        message = "The rows look sorted by level, so their order may not tell the parents."
        findings.warn(column.name, message, "Check the tree, and import a list in tree order if it is wrong.")
    _ask_about_lost_parents(column, _rows_without(column, levels, "level", findings), levels, findings)
    return by_depth(levels, column.place, findings, steps=True)


def _ask_about_lost_parents(column: Column, missing: Sequence[int], levels: dict[int, int], findings: Findings) -> None:
    """Ask about a row without a level that may be the parent of the next rows, which would end up under another."""
    least = min(levels.values(), default=0)
    for row in missing:
        if levels.get(row + 1, least) > levels.get(row - 1, least):
            message = "This row has no level, and the next lies deeper. Correct it if it is an assembly."
            findings.choose("unplaced", column.place(row), message, {"skip": "Leave out the rows without a level"})
            return


def by_outline(column: Column, findings: Findings) -> list[Node]:
    numbers = {row: number for row, label in enumerate(column.labels) if (number := outline_of(label))}
    _rows_without(column, numbers, "outline number", findings)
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
    """Read a tree of LSA control numbers (MIL-STD-1388-2B).

    A number starts with its parent's, unless the numbers were given out in sequence.
    """
    numbers = {row: label.upper() for row, label in enumerate(column.labels) if label}
    _rows_without(column, numbers, "control number", findings)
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
    """Read a tree with a column for each level.

    The cells hold marks, or the item's name, or the names of all assemblies above it too. `named` are the rows that
    have an id, part number or name in another column.
    """
    by_row = zip(*(column.labels for column in columns), strict=True)
    lines = [{depth: label for depth, label in enumerate(labels) if label} for labels in by_row]
    if named and _are_marks(lines, len(columns)):
        depths = {row: max(line) for row, line in enumerate(lines) if line}
        _rows_without(columns[0], depths, "level", findings)
        return by_depth(depths, columns[0].place, findings, steps=True)

    # Where only the other columns tell rows apart, or the last column is for groups, the path leads to the item.
    repeats = sum(not lines[row] or (row > 0 and lines[row] == lines[row - 1]) for row in named)
    is_for_groups = "".join(columns[-1].words) in GROUP_TIERS and any(len(line) > 1 for line in lines)
    return _by_paths(lines, named, paths_lead=len(columns) == 1 or is_for_groups or repeats > len(named) / 5)


def _are_marks(lines: Sequence[dict[int, str]], levels: int) -> bool:
    marks = {label.lower() for line in lines for label in line.values()}
    are_short = all(len(mark) == 1 or mark.isdecimal() for mark in marks)
    return are_short and len(marks) <= levels and all(len(line) < 2 for line in lines)


def _by_paths(lines: Sequence[dict[int, str]], named: Collection[int], *, paths_lead: bool) -> list[Node]:
    """Read a tree in which each line has the names on its path by depth.

    A blank before a name is as in the line above.
    """
    root = Node(None)
    path = {-1: root}
    known: dict[tuple[int, str], Node] = {}
    for row, line in enumerate(lines):
        leads = row in named and (paths_lead or not line)
        for depth, label in line.items():
            is_item = depth == max(line) and not leads
            higher = {at: node for at, node in path.items() if at < depth}
            above = higher[max(higher)]
            node = known.get((id(above), label))
            if node is None or (is_item and node.row is not None and not (named and paths_lead)):
                node = known[id(above), label] = Node(None, label)
                above.children.append(node)
            if path.get(depth) is not node or depth == max(line):
                path = higher | {depth: node}
            if is_item and node.row is None:
                node.row = row
        if leads:
            path[max(path)].children.append(Node(row))
    return root.children


def indents_in(column: Column, *, trusting: bool) -> dict[int, int]:
    """Return how far each row's text is indented, or nothing if the indents are chance, such as a stray space."""
    texts = {row: text_of(cell) for row, cell in enumerate(column.cells) if column.labels[row]}
    leads = {row: len(text.removesuffix(without_indent(text)).expandtabs(4)) for row, text in texts.items()}
    indents = column.sheet.indents
    depths = {row: _CELL_INDENT * indents.get((column.rows[row], column.index), 0) + leads[row] for row in texts}
    least = min(depths.values(), default=0)
    deeper = [row for row, depth in depths.items() if depth > least]
    if trusting or not deeper:
        return depths if trusting else {}
    is_stray = all(depths[row] == least + 1 for row in deeper) and len(deeper) < max(2, len(texts) / 4)
    ends = (depths[min(depths)], depths[max(depths)])
    return {} if is_stray or least not in ends or _is_alignment(texts, leads, deeper) else depths


def _is_alignment(texts: dict[int, str], leads: dict[int, int], deeper: list[int]) -> bool:
    """Tell whether the leading spaces only centre the texts or align them to the right."""
    is_filled_out = any(texts[row].endswith(" ") for row in texts.keys() - deeper)
    is_aligned_right = any(leads.values()) and len(set(map(len, texts.values()))) == 1 and len(texts) > 3
    is_padded = all(leads[row] and texts[row][-1] in (" ", "\xa0", texts[row][0]) for row in deeper)
    return (is_aligned_right or is_padded) and not is_filled_out


def may_be_stray(column: Column, depths: dict[int, int]) -> bool:
    """Tell whether the indents could be chance: a mark on one row of many, or single or irregular spaces, or few."""
    least = min(depths.values())
    deeper = {row: depth - least for row, depth in depths.items() if depth > least}
    if max(deeper.values()) >= _CELL_INDENT:
        return False
    if not all(text_of(column.cells[row])[:1] in " \xa0" for row in deeper):
        return len(deeper) == 1 and len(depths) > 4
    step, jumps = min(deeper.values()), (after - before for before, after in itertools.pairwise(depths.values()))
    is_regular = all(depth % step == 0 for depth in deeper.values()) and all(jump <= step for jump in jumps)
    return not is_regular or set(deeper.values()) == {1} or 4 * len(deeper) < len(depths)


def without_indent(text: str) -> str:
    lead = _INDENT.match(text)
    rest = text[lead.end() if lead else 0 :]
    is_sign = bool(lead) and rest[:1].isdigit() and text[: -len(rest)].strip() in ("-", "+", ".")
    return text.lstrip() if is_sign and text[-len(rest) - 1] != " " else rest  # As in "-12 V supply".


def _rows_without(column: Column, found: Collection[int], what: str, findings: Findings) -> list[int]:
    """Leave out the rows that are not `found`, and return those of them that look like items."""
    rows = [row for row in range(len(column.cells)) if row not in found]
    findings.left_out |= {column.rows[row]: f"no {what}" for row in rows}
    items = [row for row in rows if sum(not is_empty(cell) for cell in column.sheet.rows[column.rows[row]]) > 1]
    for row in items:
        label, source = column.labels[row], column.place(row)
        if isinstance(column.cells[row], datetime.datetime):
            message = f"The {what} has been turned into the date {label}."
            findings.ask(source, message, "Format the column as text and enter it again.")
        else:
            message = f"'{label:.40}' is no {what}" if label else f"The {what} is blank"
            remedy = "Correct it if it is an item."
            findings.warn(source, f"{message}, so the row is left out.", remedy, kind=f"rows with no {what}")
    return items


def lone_text(columns: Sequence[Column], row: int) -> str:
    """Return the row's text, if it holds nothing else."""
    cells = [column.cells[row] for column in columns if not is_empty(column.cells[row])]
    is_lone = len(cells) == 1 and type(cells[0]) is str and any(map(str.isalpha, cells[0]))
    return cells[0].strip().rstrip(":") if is_lone else ""


def with_subtotals(columns: Sequence[Column], roles: Roles) -> tuple[dict[int, str], bool]:
    """Return the rows that lack what the items have, and whether they hold the sums of the rows below.

    A row that has a code beside its name gets "" for a text, since the columns name it.
    """
    names, figures = roles.of(*IDENTITY), set(roles.of(*COUNTS, *FIGURES))
    for gap in (column for column in roles.of("quantity", "price", "part_number") if column.cells[0] is None):
        texts = [column for column in columns if column in names or not (column in figures or column.is_numeric)]
        rows = [row for row, label in enumerate(gap.labels) if not label and any(c.labels[row] for c in texts)]
        if 0 not in (found := {row: lone_text(texts, row) for row in rows}):
            continue
        if any(_holds_sums(column, rows, roles) for column in columns if column not in texts):
            return found, True
        if all(found.values()) and not any(any(map(c.labels.__getitem__, rows)) for c in figures):
            return found, False
    return {}, False


def _holds_sums(column: Column, heads: Sequence[int], roles: Roles) -> bool:
    numbers = column.numbers
    counts = next((c.numbers for c in roles.of("quantity") if c is not column), [1.0] * len(numbers))
    ends = [*heads, len(column.cells)]
    groups = [(head, range(head + 1, end)) for head, end in itertools.pairwise(ends) if head + 1 < end <= SAMPLE]

    def is_sum(head: int, rows: range) -> bool:
        plain = sum(numbers[row] or 0 for row in rows)
        weighted = sum((numbers[row] or 0) * (counts[row] or 1) for row in rows)
        return any(total and math.isclose(numbers[head] or 0, total, rel_tol=0.002) for total in (plain, weighted))

    return any(len(rows) > 1 for _, rows in groups) and all(itertools.starmap(is_sum, groups))


def by_headings(headings: dict[int, str], count: int) -> list[Node]:
    """Read a tree of heading rows.

    A heading directly above another stands a level higher, and those that end the list head nothing.
    """
    ranks: dict[int, int] = {}
    for row in reversed(range(count)):
        if row not in headings or row + 1 in ranks:
            ranks[row] = ranks[row + 1] + 1 if row in headings else 0
    return nested({Node(row, headings.get(row, "")): -ranks[row] for row in sorted(ranks)})
