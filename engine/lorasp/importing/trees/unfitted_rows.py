"""Rows that may not be fitted at all: hidden, struck through, marked as left off, or an alternative to another."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import Column, Roles, quoted, unused
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.layout.spellings import words
from lorasp.importing.roles import VAGUE
from lorasp.importing.trees.items import Names
from lorasp.importing.trees.nodes import Node, rows_under, sibling_lists

_YES = words("x y yes true 1 ja j oui waar wahr vrai")
_NOT_FITTED = re.compile(
    r"dn[pfil]|do not (populate|load|fit|place|install)|not fitted|deleted|deletion (flag|indicator)"
)
_ALTERNATIVE = re.compile(r"\b(alt(ernat\w*|lcnxb|pos\w*)?|substitut\w*|ausweich\w*|vervanger)\b")
_ALT = r"(alt\.?|alternat\w*)"
_SECOND_CHOICE = re.compile(rf"({_ALT}|substitute|second source)( part| item)?|.*\({_ALT}\)|(or|oder|{_ALT}) ?:.*")
_SHARE = words("probability usage einsatzwahrscheinlichkeit preferred primary")
_RANK = words("priority rank prio rangfolge")
_LINE_NUMBERS = words("pos position positie find bubble balloon repère item part line")


def prune(tops: list[Node], columns: Sequence[Column], roles: Roles, names: Names, findings: Findings) -> None:
    """Asks about each kind, and takes those that are to be left out from the tree, with all below them."""
    main, free = columns[0], unused(columns, roles)
    for topic, reason, rows in _marked(main, roles, free):
        if rows := sorted(rows_under(tops).intersection(rows)) if rows else []:
            message = "This row is" if len(rows) == 1 else f"This row and {len(rows) - 1:,} more are"
            answers = {"skip": "Leave them out", "keep": "Import them"}
            if findings.choose(topic, main.sheet.place(main.rows[rows[0]]), f"{message} {reason}.", answers) == "skip":
                _remove(tops, set(rows), reason, main, findings)
    for column in columns:
        if spare := _alternatives(tops, column, column in free, free, names):
            labels = quoted((names.label(node) for node in spare), 3)
            message = f"By '{column.header}', some rows are alternatives to others: {labels}."
            answers = {"first": "Only the preferred or first one is fitted", "all": "All are fitted"}
            if findings.choose("alternatives", column.name, message, answers) == "first":
                _remove(tops, {node.row for node in spare}, "an alternative", main, findings)
            return


def _marked(main: Column, roles: Roles, free: Sequence[Column]) -> Iterator[tuple[str, str, list[int]]]:
    sheet = main.sheet
    if sheet.hidden_rows:  # A group that is folded shut hides nothing from its reader.
        hidden = sheet.hidden_rows - sheet.groups.keys()
        yield "hidden", "hidden", [row for row, number in enumerate(main.rows) if number in hidden]
    if sheet.struck:
        used = {c.index for role, chosen in roles.items() for c in chosen if c.sheet is sheet and role != "note"}
        struck = {number for number, at in sheet.struck if at in used}
        yield "struck", "struck through", [row for row, number in enumerate(main.rows) if number in struck]
    for column in free:
        if _NOT_FITTED.fullmatch(" ".join(column.words)):
            marked = [row for row, label in enumerate(column.labels) if label.lower() in {*_YES, *column.words}]
            yield "unfitted", f"marked '{column.header}'", marked
            return


def _alternatives(tops: list[Node], column: Column, is_free: bool, free: Sequence[Column], names: Names) -> list[Node]:
    """The rows that this column shows to stand in for another."""
    is_named = is_free and bool(_ALTERNATIVE.search(" ".join(column.words))) and not column.says(_RANK)
    is_find_number = is_free and _numbers_positions(column)
    if not is_named and not is_find_number:
        may_say = (is_free or column.role in ("name", "note")) and _may_say_so(column)
        marked = {row for row, label in enumerate(column.labels if may_say else ()) if _says_so(label)}
        return [node for siblings in sibling_lists(tops) for node in siblings if node.row in marked] if marked else []
    labels = [
        label if label.strip("0") and label.lower() not in ("n", "no", "false") else "" for label in column.labels
    ]
    is_a_group = is_find_number or any("group" in word or "gr" in word[-6:] for word in column.words)
    is_a_mark = column.says({"altlcnxb", "lcn", "control"}) or all(_is_a_mark(label) for label in labels if label)
    spare = []
    for siblings in sibling_lists(tops):
        rows = [(node, labels[node.row]) for node in siblings if node.row is not None and labels[node.row]]
        if is_a_mark and not is_a_group:
            spare += [node for node, _ in rows] if len(rows) < len(siblings) else []
            continue
        by_key = {key: node for node in siblings for key in names.of(node)} if rows and not is_a_group else {}
        groups: defaultdict[object, list[Node]] = defaultdict(list)
        for node, label in rows:
            if is_a_group:
                groups[label].append(node)
            elif (other := by_key.get(label, node)) is not node:  # It names the row that it goes with.
                groups[frozenset((node, other))] = [node, other] if "for" not in column.words else [other, node]
        for group in (group for group in groups.values() if len({names.label(node) for node in group}) > 1):
            if not _are_unranked(group, free):
                spare += sorted(group, key=lambda node: _preference(node, free))[1:]
    return spare


def _numbers_positions(column: Column) -> bool:
    """Whether it numbers the lines, but gives a few neighbouring rows one number."""
    if not column.says(_LINE_NUMBERS) or not (column.role == VAGUE or len(column.words) == 1):
        return False
    shared = sum(before == after for before, after in itertools.pairwise(column.sample))
    return 0 < 2 * shared <= len(column.sample) and len(set(column.sample)) > 1 and holds_codes(column)


def _are_unranked(group: Sequence[Node], free: Sequence[Column]) -> bool:
    """Some systems give every line a group, and rank only real alternatives."""
    return any(column.says(_RANK) and all(column.labels[node.row or 0] == "0" for node in group) for column in free)


def _may_say_so(column: Column) -> bool:
    text = " ".join([cell for cell in column.cells if type(cell) is str]).lower()
    return "alt" in text or "or:" in text or "oder:" in text or "substitute" in text or "second source" in text


def _says_so(label: str) -> bool:
    return bool(_SECOND_CHOICE.fullmatch(label.lower()))


def _is_a_mark(label: str) -> bool:
    return label.lower() in _YES or _says_so(label)


def _preference(node: Node, free: Sequence[Column]) -> list[float]:
    """Lower is better: the largest share of use, then the first priority."""
    order = []
    for column in free:
        if column.says(_SHARE | _RANK) and node.row is not None:
            label = column.labels[node.row].lower()
            number = float(found[0]) if (found := re.match(r"\d+(\.\d+)?", label.replace(",", "."))) else label in _YES
            order.append(number if column.says(_RANK) else -number)
    return order


def _remove(tops: list[Node], rows: Collection[int | None], reason: str, main: Column, findings: Findings) -> None:
    before = rows_under(tops)
    for siblings in list(sibling_lists(tops)):
        siblings[:] = [node for node in siblings if node.row not in rows]
    for row in before - rows_under(tops):
        findings.left_out[main.rows[row]] = reason if row in rows else "under a row that is left out"
