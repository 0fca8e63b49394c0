"""Rows that may not be fitted at all: filtered out, marked, or an alternative to another."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lorasp.importing.choices import Choices, Findings
from lorasp.importing.layout.columns import Column, quoted, unused
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.layout.filters import filtered_out, marked_rows
from lorasp.importing.layout.spellings import YES, words
from lorasp.importing.roles import VAGUE
from lorasp.importing.trees.items import Names
from lorasp.importing.trees.nodes import Node, rows_under, sibling_lists

_ALTERNATIVE = re.compile(r"\b(alt(ernat[ei]\w*|lcnxb|pos\w*)?|substitut\w*|ausweich\w*|vervanger)\b")
_ALT = r"(alt\.?|alternates?|alternati(f|ef|ve?s?))"
_SECOND_CHOICE = re.compile(rf"({_ALT}|substitute|second source)( part| item)?|.*\({_ALT}\)|(or|oder|{_ALT}) ?:.*")
_HINTS = ("alt", "or:", "oder:", "substitute", "second source")
_SHARE = words("probability usage einsatzwahrscheinlichkeit preferred primary")
_RANK = words("priority rank prio rangfolge")
_LINE_NUMBERS = words("pos position positie find bubble balloon repère item part line")


def prune(tops: list[Node], columns: Sequence[Column], names: Names, choices: Choices, findings: Findings) -> None:
    """Takes the rows that are to be left out from the tree, with all below them."""
    main, free = columns[0], unused(columns, names.roles)
    if choices.where:
        assemblies = {node.row for siblings in sibling_lists(tops) for node in siblings if node.children}
        _remove(tops, filtered_out(columns, choices, findings, assemblies), main, findings)
    _remove(tops, marked_rows(columns, names.roles, rows_under(tops), findings), main, findings)
    for column in columns:
        if spare := _alternatives(tops, column, free, names):
            labels = quoted((names.label(node) for node in spare), 3)
            message = f"By '{column.header}', some rows are alternatives to others: {labels}."
            answers = {"first": "Only the preferred or first one is fitted", "all": "All are fitted"}
            if findings.choose("alternatives", column.name, message, answers) == "first":
                _remove(tops, {node.row or 0: "an alternative" for node in spare}, main, findings)
            return


def _alternatives(tops: list[Node], column: Column, free: Sequence[Column], names: Names) -> list[Node]:
    """The rows that this column shows to stand in for another."""
    is_named = column in free and bool(_ALTERNATIVE.search(" ".join(column.words))) and not column.says(_RANK)
    is_find_number = column in free and _numbers_positions(column)
    if not is_named and not is_find_number:
        cells = column.cells if column in free or column.role in ("name", "note") else ()
        text = " ".join([cell for cell in cells if type(cell) is str]).lower()  # A look at this only saves time.
        labels = column.labels if any(hint in text for hint in _HINTS) else ()
        marked = {row for row, label in enumerate(labels) if _SECOND_CHOICE.fullmatch(label.lower())}
        return [node for siblings in sibling_lists(tops) for node in siblings if node.row in marked] if marked else []
    is_a_group = is_find_number or any("group" in word or "gr" in word[-6:] for word in column.words)
    return [node for siblings in sibling_lists(tops) for node in _spare(siblings, column, is_a_group, free, names)]


def _spare(siblings: list[Node], column: Column, is_a_group: bool, free: Sequence[Column], names: Names) -> list[Node]:
    """The column gives alternatives one group, or marks the second choice, or names the row that it goes with."""
    rows = {node: column.labels[node.row] for node in siblings if node.row is not None}
    rows = {node: label for node, label in rows.items() if label.lower().strip("0") not in ("", "n", "no", "false")}
    are_marks = all(label in YES or _SECOND_CHOICE.fullmatch(label) for label in map(str.lower, rows.values()))
    if not is_a_group and (column.says({"altlcnxb", "lcn", "control"}) or are_marks):
        return list(rows) if len(rows) < len(siblings) else []
    by_key = {key: node for node in siblings for key in names.of(node)} if not is_a_group else {}
    groups: defaultdict[object, list[Node]] = defaultdict(list)
    for node, label in rows.items():
        if is_a_group:
            groups[label].append(node)
        elif (other := by_key.get(label, node)) is not node:
            groups[frozenset((node, other))] = [node, other] if "for" not in column.words else [other, node]
    ranked = (g for g in groups.values() if len(set(map(names.label, g))) > 1 and not _are_unranked(g, free))
    return [node for group in ranked for node in sorted(group, key=lambda node: _preference(node, free))[1:]]


def _numbers_positions(column: Column) -> bool:
    """Whether it numbers the lines, but gives a few neighbouring rows one number."""
    if not column.says(_LINE_NUMBERS) or not (column.role == VAGUE or len(column.words) == 1):
        return False
    shared = sum(before == after for before, after in itertools.pairwise(column.sample))
    return 0 < 2 * shared <= len(column.sample) and len(set(column.sample)) > 1 and holds_codes(column)


def _are_unranked(group: Sequence[Node], free: Sequence[Column]) -> bool:
    """Some systems give every line a group, and rank only real alternatives."""
    return any(column.says(_RANK) and all(column.labels[node.row or 0] == "0" for node in group) for column in free)


def _preference(node: Node, free: Sequence[Column]) -> list[float]:
    """Lower is better: the largest share of use, then the first priority."""
    order = []
    for column in free:
        if column.says(_SHARE | _RANK) and node.row is not None:
            label = column.labels[node.row].lower()
            number = float(found[0]) if (found := re.match(r"\d+(\.\d+)?", label.replace(",", "."))) else label in YES
            order.append(number if column.says(_RANK) else -number)
    return order


def _remove(tops: list[Node], reasons: Mapping[int, str], main: Column, findings: Findings) -> None:
    before = rows_under(tops)
    for siblings in list(sibling_lists(tops)):
        siblings[:] = [node for node in siblings if node.row not in reasons]
    for row in before - rows_under(tops):
        findings.left_out[main.rows[row]] = reasons.get(row, "under a row that is left out")
