"""Rows of a tree that are no position of their own.

They are filtered out, marked, or an alternative to another; or they repeat a part under one parent, for each of its
failure modes or testers.
"""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from lorasp.case.phrases import more_like_it, quoted
from lorasp.files import units
from lorasp.importing.choices import Findings
from lorasp.importing.figures.cells import Figures
from lorasp.importing.figures.row_sets import RowSets
from lorasp.importing.layout.columns import Column, unused
from lorasp.importing.layout.evidence import holds_codes
from lorasp.importing.layout.item_rows import filtered_out, marked_rows, mode_column
from lorasp.importing.layout.spellings import YES, words
from lorasp.importing.layout.table import Layout
from lorasp.importing.roles import RELIABILITY, ROLES, VAGUE
from lorasp.importing.trees.failure_modes import offer_modes, share_columns
from lorasp.importing.trees.items import Names
from lorasp.importing.trees.nodes import Node, rows_under, sibling_lists

_ALTERNATIVE = re.compile(r"\b(alt(ernat[ei]\w*|lcnxb|pos\w*)?|substitut\w*|ausweich\w*|vervanger)\b")
_ALT = r"(alt\.?|alternates?|alternati(f|ef|ve?s?))"
_SECOND_CHOICE = re.compile(rf"({_ALT}|substitute|second source)( part| item)?|.*\({_ALT}\)|(or|oder|{_ALT}) ?:.*")
_HINTS = ("alt", "or:", "oder:", "substitute", "second source")
_SHARE = words("probability usage einsatzwahrscheinlichkeit preferred primary")
_RANK = words("priority rank prio rangfolge")
_LINE_NUMBERS = words("pos position positie find bubble balloon repère item part line")
POSITIONS, ONE, MODES = "positions", "one", "modes"
_POSITION = words("pos position positie find designator designators ref refdes reference references tag slot bubble")
_POSITION |= words("balloon side repère einbauort operation seq sequence")

Group = tuple[list[Node], list[Node]]  # The siblings, and those among them that are one part.


def prune(tops: list[Node], layout: Layout, names: Names) -> None:
    """Take the rows that are to be left out from the tree, with all below them."""
    main, free, findings = layout.columns[0], unused(layout.columns, layout.roles), layout.findings
    if layout.choices.where:
        assemblies = {node.row for siblings in sibling_lists(tops) for node in siblings if node.children}
        _remove(tops, filtered_out(layout, assemblies), main, findings)
    _remove(tops, marked_rows(layout, rows_under(tops)), main, findings)
    for column in layout.columns:
        if spare := _alternatives(tops, column, free, names):
            labels = quoted((names.label(node) for node in spare), 3)
            message = f"By '{column.header}', some rows are alternatives to others: {labels}."
            answers = {"first": "Only the preferred or first one is fitted", "all": "All are fitted"}
            if findings.choose("alternatives", column.name, message, answers) == "first":
                _remove(tops, {node.row or 0: "an alternative" for node in spare}, main, findings)
            return


def _alternatives(tops: list[Node], column: Column, free: Sequence[Column], names: Names) -> list[Node]:
    """Return the rows that this column shows to stand in for another."""
    is_named = column in free and bool(_ALTERNATIVE.search(" ".join(column.words))) and not column.says(_RANK)
    is_find_number = column in free and _numbers_positions(column)
    if not is_named and not is_find_number:
        marked = _second_choices(column) if column in free or column.role in ("name", "note") else ()
        return [node for siblings in sibling_lists(tops) for node in siblings if node.row in marked] if marked else []
    is_a_group = is_find_number or any("group" in word or "gr" in word[-6:] for word in column.words)
    return [node for siblings in sibling_lists(tops) for node in _spare(siblings, column, is_a_group, free, names)]


def _second_choices(column: Column) -> set[int]:
    """Return the rows whose text calls them an alternative, such as "Fan (alt.)"."""
    text = " ".join([cell for cell in column.cells if type(cell) is str]).lower()  # A look at this only saves time.
    labels = column.labels if any(hint in text for hint in _HINTS) else ()
    return {row for row, label in enumerate(labels) if _SECOND_CHOICE.fullmatch(label.lower())}


def _spare(siblings: list[Node], column: Column, is_a_group: bool, free: Sequence[Column], names: Names) -> list[Node]:
    """Return the siblings that are a second choice.

    The column gives alternatives one group, or marks the second choice, or names the row that it goes with.
    """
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
    return [node for group in groups.values() for node in _not_preferred(group, free, names)]


def _not_preferred(group: list[Node], free: Sequence[Column], names: Names) -> list[Node]:
    # Some systems give every line a group, and rank only real alternatives.
    ranks = (column.labels for column in free if column.says(_RANK))
    if len(set(map(names.label, group))) < 2 or any(all(rank[n.row or 0] == "0" for n in group) for rank in ranks):
        return []
    return sorted(group, key=lambda node: _preference(node, free))[1:]


def _numbers_positions(column: Column) -> bool:
    """Tell whether the column numbers the lines, but gives a few neighbouring rows one number."""
    if not column.says(_LINE_NUMBERS) or not (column.role == VAGUE or len(column.words) == 1):
        return False
    shared = sum(before == after for before, after in itertools.pairwise(column.sample))
    return 0 < 2 * shared <= len(column.sample) and len(set(column.sample)) > 1 and holds_codes(column)


def _preference(node: Node, free: Sequence[Column]) -> list[float]:
    """Rank an alternative, with the best lowest: by the largest share of use, and by the first priority."""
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


def fold_repeats(lrus: list[Node], names: Names, figures: Figures, *, updates: bool) -> None:
    """Make one position of the rows that repeat a part under one parent, and ask where that is not clear.

    With `updates`, the rows are new figures for a case, and a part may well be listed at each of its positions.
    """
    free = figures.free
    positions = list(filter(_may_name_positions, free))
    lists_failures = not figures.is_stock_list or figures.mtbfs
    if lists_failures and (mode := mode_column(free)):
        _fold_modes(lrus, mode, list(filter(_repeats, positions)), names, figures, updates)
    if updates:
        return
    if figures.choices.latest:
        _keep_latest(_groups(lrus, names, names.of), figures)
    groups = _groups(lrus, names, names.of)
    for testers in figures.roles.of("resource"):  # A row for each tester that the part needs.
        tested = [group for group in groups if _all_differ(group[1], testers)]
        _fold(tested, figures, "another tester of the part above")
        groups = [group for group in groups if not _all_differ(group[1], testers)]
    counts = figures.roles.of("quantity", "fitted")
    if doubtful := [group for group in groups if not _are_positions(group[1], free, positions, counts)]:
        _ask(doubtful, [c for c in free if _differ(doubtful[0][1], c) and not c.is_numbering], names, figures)


def _may_name_positions(column: Column) -> bool:
    return column.says(_POSITION) or (column.role == VAGUE and not column.says({"material", "code"}))


def _are_positions(nodes: list[Node], free: list[Column], positions: list[Column], counts: list[Column]) -> bool:
    """Tell whether each of these rows names a position of its own, or they differ in nothing but the quantity."""
    placed = [column for column in positions if _all_differ(nodes, column)]
    if any(not column.is_numbering for column in placed):
        return True
    is_alike = not any(_differ(nodes, column) and not column.is_numbering for column in free)
    return is_alike and (bool(placed) or any(_differ(nodes, column) for column in counts))


def _keep_latest(groups: Sequence[Group], figures: Figures) -> None:
    parts = {node.row or 0: number for number, (_, nodes) in enumerate(groups) for node in nodes}
    (sets := RowSets(figures, parts, ())).take_latest()
    for siblings, nodes in groups:
        siblings[:] = [node for node in siblings if node not in nodes or node.row in sets.parts]


def _ask(doubtful: list[Group], others: Sequence[Column], names: Names, figures: Figures) -> None:
    nodes = doubtful[0][1]
    message = f"'{names.label(nodes[0]):.40}' stands on {len(nodes)} rows under one parent"
    message += f", which differ in {quoted((column.header for column in others), 3)}." if others else "."
    message += more_like_it(doubtful)
    answers = {POSITIONS: "Each row is fitted", ONE: "They are one, and the first row counts"}
    if figures.mtbfs:
        answers[MODES] = "They are one, and the failure rates add up"
    source, header = figures.place(nodes[1].row or 0), others[0].header if others else ""
    answer = figures.findings.choose("repeats", source, message, answers, header=header)
    for _, repeated in doubtful if answer == MODES else ():
        _add_rates(repeated, figures, repeated[0])
    if answer in (ONE, MODES):
        _fold(doubtful, figures, "the same part as a row above")


def _fold_modes(
    lrus: list[Node], mode: Column, positions: Sequence[Column], names: Names, figures: Figures, updates: bool
) -> None:
    ids = figures.roles.of("id", "outline", "lcn")
    has_own_ids = any(map(_repeats, ids))  # Otherwise it is the modes that are numbered.

    def key(node: Node) -> tuple[str, ...]:
        own, part, name = names.of(node)
        placed = (column.labels[node.row or 0] for column in positions)
        return own if has_own_ids or not (part or name) else "", part, name, *placed

    groups = [group for group in _groups(lrus, names, key) if _differ(group[1], mode)]
    # A mode can have a row for each of its causes or effects.
    modes = [list({mode.labels[node.row or 0]: node for node in reversed(nodes)}.values())[::-1] for _, nodes in groups]
    if not groups:
        return
    message = f"By '{mode.header}', a part has a row for each of its failure modes."
    answers = {
        ONE: "Each row gives the whole part's rate",
        MODES: "The rates of the modes add up",
        POSITIONS: "Each row is a unit of its own",
    }
    answer = figures.findings.choose("modes", mode.name, message, answers, _evident_reading(modes, figures))
    if answer in (ONE, MODES) and not updates:
        of_lrus = [nodes for siblings, nodes in groups if siblings is lrus]
        offer_modes(of_lrus, len(groups), mode, figures, are_shares=answer == ONE)
    for (_, nodes), distinct in zip(groups, modes, strict=True):
        if answer == MODES:
            _add_rates(distinct, figures, nodes[0])
        for node in nodes if answer == POSITIONS else ():
            node.is_apart = True
    if answer != POSITIONS:
        _fold(groups, figures, "another failure mode of the part above")


def _evident_reading(modes: Sequence[list[Node]], figures: Figures) -> str | None:
    """Return what the rates of the modes mean, if that is evident.

    Rates that differ are the modes' own. Beside shares that differ, a rate is the whole part's.
    """
    rates = [
        list(filter(None, (values[node.row or 0] for node in nodes))) for values in figures.mtbfs for nodes in modes
    ]
    if any(len(set(own)) > 1 for own in rates):
        return MODES
    is_shared = any(_differ(nodes, share) for nodes in modes for share in share_columns(figures))
    return ONE if is_shared or all(len(own) < 2 for own in rates) else None


def _groups(lrus: list[Node], names: Names, key: Callable[[Node], tuple[str, ...]]) -> list[Group]:
    texts = next((names.texts[role] for role in ("part_number", "name", "id") if role in names.texts), None)
    groups = []
    for siblings in sibling_lists(lrus):
        listed = [node for node in siblings if node.row is not None and not node.is_apart]
        if texts is None or len({texts[node.row or 0] for node in listed}) < len(listed):
            alike: defaultdict[tuple[str, ...], list[Node]] = defaultdict(list)
            for node in listed:
                alike[key(node)].append(node)
            groups += [(siblings, nodes) for called, nodes in alike.items() if len(nodes) > 1 and any(called)]
    return groups


def _repeats(column: Column) -> bool:
    return len(set(column.filled)) < len(column.cells)


def _differ(nodes: Sequence[Node], column: Column) -> bool:
    return column.differs(node.row or 0 for node in nodes)


def _all_differ(nodes: Sequence[Node], column: Column) -> bool:
    return len({column.labels[node.row or 0] for node in nodes} - {""}) == len(nodes)


def _add_rates(nodes: Sequence[Node], figures: Figures, into: Node) -> None:
    for mtbfs in figures.mtbfs:
        if rate := math.fsum(1 / mtbf for node in nodes if (mtbf := mtbfs[node.row or 0])):
            mtbfs[into.row or 0] = units.tidy(1 / rate)


def _fold(groups: Sequence[Group], figures: Figures, reason: str) -> None:
    for _, nodes in groups:
        _take_together(nodes, figures, reason)
    folded = {node for _, nodes in groups for node in nodes[1:]}
    for siblings in {id(siblings): siblings for siblings, _ in groups}.values():
        siblings[:] = [node for node in siblings if node not in folded]


def _take_together(nodes: Sequence[Node], figures: Figures, reason: str) -> None:
    """Fold the rows into the first one, whose blanks they fill."""
    first, *others = nodes
    main, kept = figures.main, first.row or 0
    for node in others:
        row = node.row or 0
        if not any(row in mode.rows for mode in first.modes):
            figures.findings.left_out[main.rows[row]] = reason
        first.further_rows += (row,)
        if node.children is not first.children:
            first.children += node.children
        for role, values in figures.values.items():
            if values[kept] is None and role != "resource_hours":
                values[kept] = values[row]
            elif values[row] not in (None, values[kept]) and role not in (*RELIABILITY, "resource_hours"):
                message = f"The part's first row gives another {ROLES[role]}, which is used."
                figures.findings.warn(figures.place(row), message, kind="figures that give way")
