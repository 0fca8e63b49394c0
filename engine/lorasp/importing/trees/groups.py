"""A column that sorts the rows into assemblies or products, or that says which are LRUs and which SRUs."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from lorasp.case.phrases import quoted
from lorasp.case.tables import Case
from lorasp.files import units
from lorasp.importing.choices import Findings, flag
from lorasp.importing.layout import evidence
from lorasp.importing.layout.columns import SAMPLE, Column, blocks_of, filled_down, guessed_as, repeats_in_next_row
from lorasp.importing.layout.evidence import NAMED_LEVELS, kind_of
from lorasp.importing.layout.headers import Guess
from lorasp.importing.layout.spellings import ATTRIBUTES, words
from lorasp.importing.roles import IDENTITY, TREE_ROLES, VAGUE
from lorasp.importing.trees.nodes import Node, first_row, rows_under

_ASSEMBLIES = {*evidence.GROUP_TIERS, *words("lru module modul anlage teilsystem deelsysteem installatie sousensemble")}
_LOOSE_GROUPS = words("group groep gruppe groupe section sectie function functie funktion fonction area zone")
_CLASSES = words("category categorie kategorie class type typ kind family soort art")
_VARIANTS = words("variant variants variante applicability effectivity systemtype configuration usableon uoc")
_VARIANTS |= words("applyonvariants usedonvariant usedonvariants")
_FILLERS = words("name id no nr code description main major functional")
_EVERY = ("all", "alle", "tous", "both", "common", "*")


def mark_groups(columns: Sequence[Column], into: Case | None) -> None:
    """Mark a column of levels or groups where header and cells agree. `ask_about_groups` takes the doubtful ones."""
    has_tree = any(evidence.suits(column.role or "", column) for column in guessed_as(columns, *TREE_ROLES))
    if guessed_as(columns, "group") or (not has_tree and evidence.level_columns(columns)):
        return
    for column in () if has_tree else guessed_as(columns, None, VAGUE):
        if {"lru", "sru"} <= _kinds(column) <= NAMED_LEVELS.keys() and _is_in_tree_order(column):
            column.guess = Guess("level", 0)
            return
    for column in (column for column in columns if _holds_groups(column, columns)):
        if lists_variants(column) or (not has_tree and _names_assemblies(column) and _fits(column, into)):
            column.guess = Guess("group", 0)
            return


def _holds_groups(column: Column, columns: Sequence[Column]) -> bool:
    """Tell whether the column holds texts that each stand beside several parts."""
    is_no_unit = column.words == ("unit",) and all(len(t) > 3 and not units.pieces_in(t) for t in column.sample)
    if not (column.role in (None, VAGUE) or is_no_unit) or not _may_group(column):
        return False
    return any(c is not column and _varies_within(c, column) for c in guessed_as(columns, *IDENTITY, VAGUE))


def _names_assemblies(column: Column) -> bool:
    heads_rows = _is_named_once(column) and len(set(column.sample)) == len(column.sample)
    return _stem(column) in _ASSEMBLIES or (_stem(column) in _LOOSE_GROUPS and heads_rows)


def ask_about_groups(free: list[Column], names: list[Column], findings: Findings, declined: list[str]) -> None:
    """Ask about a column that may give a tree to a flat table. `declined` are the roles that the user settled."""
    first = min((column.index for column in names), default=0)
    for column in free:
        if {"lru", "sru"} <= _kinds(column) and "level" not in declined:
            message = f"'{column.header}' tells LRUs from SRUs. Does each SRU belong to the last LRU above it?"
            findings.ask_column("level", column.name, message, [column.header], "All rows are LRUs")
            return
    for column in guessed_as(free, None, VAGUE) if "group" not in declined else ():
        if not _makes_blocks(column, names):
            continue
        message = f"'{column.header}' groups the rows into {quoted(blocks_of(column), 3)}."
        is_heading = column.index < first and (_is_named_once(column) or not column.says(_CLASSES))
        if is_heading or column.says(_LOOSE_GROUPS | _ASSEMBLIES) or column.merged_runs():
            question = f"{message} Are those assemblies or products, with these rows as their parts?"
            findings.ask_column("group", column.name, question, [column.header], "All rows are LRUs", presumes=True)
            return
        if all(column.labels):
            option = flag("column", "group", column.header)
            findings.warn(column.name, message, f"If those are assemblies, make it the group ({option}).")


def _makes_blocks(column: Column, names: Sequence[Column]) -> bool:
    """Tell whether each of the column's values has one block of rows, with different parts in it."""
    if column.is_weak or column.says(ATTRIBUTES) or not _may_group(column):
        return False
    blocks = blocks_of(column)
    are_few = 1 < len(set(blocks)) == len(blocks) <= 2 * len(column.labels[:SAMPLE]) / 3
    return bool(blocks[0]) and are_few and any(_varies_within(name, column) for name in names)


def lists_variants(column: Column) -> bool:
    return _stem(column) in _VARIANTS


def grouped(tops: Sequence[Node], column: Column, names: Sequence[Column], findings: Findings) -> list[Node]:
    """Put the tops under a node for each of the column's values. `names` are the columns that identify a row."""
    if lists_variants(column):
        return _by_variant(tops, column, findings)
    labels = filled_down(column.labels) if _is_named_once(column) else column.labels
    groups: dict[str, Node] = {}
    result = []
    for top in tops:
        row = first_row(top)
        if (label := labels[row]) not in groups:
            result.append(groups.setdefault(label, Node(None, label)) if label else top)
        if label and not top.children and any(name.labels[row] == label for name in names):
            groups[label].row = row  # The assembly's own row.
        elif label:
            groups[label].children.append(top)
    has_own_top = {node for node in groups.values() if len(node.children) == 1 and node.children[0].children}
    return [node.children[0] if node in has_own_top else node for node in result]


def _by_variant(tops: Sequence[Node], column: Column, findings: Findings) -> list[Node]:
    """Put the tops under a node for each variant. A row that names no variant is in all of them."""
    fitted = {top: _variants(column.labels[first_row(top)]) for top in tops}
    variants = dict.fromkeys(name for own in fitted.values() for name in own)
    for top, own in fitted.items():
        rows = (row for row in sorted(rows_under(top.children)) if _variants(column.labels[row]) not in ([], own))
        for row in itertools.islice(rows, 1):
            message = f"Only LRUs can differ between variants, so '{column.labels[row]:.40}' is not followed here."
            findings.warn(column.place(row), message, "Give its LRU a row for each variant.", kind="such parts")
    nodes = [Node(None, name, [top for top in tops if name in (fitted[top] or variants)]) for name in variants]
    return nodes or list(tops)


def _variants(label: str) -> list[str]:
    return [] if label.lower() in _EVERY else list(dict.fromkeys(filter(None, re.split(r"\s*[,;|+]\s*", label))))


def _stem(column: Column) -> str:
    return "".join(word for word in column.words if word not in _FILLERS)


def _kinds(column: Column) -> set[str]:
    is_ticked = "lru" in column.words and {*column.sample} in ({"x"}, {"X"})
    labels = set(column.labels if is_ticked else column.sample)
    return {kind_of(label, column.words) for label in labels} if len(labels) <= 2 * len(NAMED_LEVELS) else set()


def _is_in_tree_order(column: Column) -> bool:
    """Tell whether each SRU follows its LRU.

    A list with all its LRUs first does not show that, and a "no" need not be an SRU.
    """
    levels = [NAMED_LEVELS.get(label.lower(), -1) for label in column.labels if label]
    return min(levels) >= 0 and levels[0] <= 1 and (levels != sorted(levels) or levels.count(1) == 1)


def _may_group(column: Column) -> bool:
    is_text = bool(column.sample) and all(any(map(str.isalpha, label)) for label in column.sample)
    return (is_text or (lists_variants(column) and bool(column.sample))) and not evidence.is_flag_or_unit(column)


def _is_named_once(column: Column) -> bool:
    """Tell whether a blank means "as above": no value is repeated in the next row."""
    labels = column.labels[:SAMPLE]
    return bool(labels[0]) and "" in labels and not repeats_in_next_row(labels)


def _varies_within(parts: Column, group: Column) -> bool:
    pairs = {pair for pair in zip(filled_down(group.labels[:SAMPLE]), parts.labels, strict=False) if pair[1]}
    return len(pairs) > len({label for label, _ in pairs}) and not parts.is_numbering


def _fits(column: Column, into: Case | None) -> bool:
    """Tell whether a case has any of these groups.

    In a list of new figures, groups that it lacks only sort the rows.
    """
    known = {text for row in (into.components if into else ()) for text in (row.id, row.name, row.part_number)}
    return not known or not known.isdisjoint(column.sample)
