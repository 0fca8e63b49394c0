"""What the cells of a column show it to be, where its header does not settle that."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from lorasp.files import units
from lorasp.files.field_text import parse_flag
from lorasp.files.grids.sheet import Cell, is_empty, is_number, text_of
from lorasp.files.numbers import NumberError
from lorasp.importing.layout.columns import SAMPLE, Column, Roles, guessed_as
from lorasp.importing.layout.headers import WEAK_RANK
from lorasp.importing.layout.table import level_number
from lorasp.importing.roles import FIELDS, FIGURES, IDENTITY, TREE_ROLES, VAGUE, unit_of

GROUP_TIERS = (
    *("system", "systeem", "systeme", "subsystem", "subsysteem", "soussysteme", "equipment", "unit", "assembly"),
    *("baugruppe", "subassembly", "unterbaugruppe"),
)
_TIERS = (*GROUP_TIERS[:-2], "lru", *GROUP_TIERS[-2:], "module", "sru", "ssru", "subsru", "component", "part")
_WHOLES = frozenset(("product", "item", "bom", "master", "father", "owner", "kit", "material", "artikel"))
_REFERENCES = ("ref", "reference")
_DESIGNATORS = re.compile(r"(?:(?:[CDFJKLQRTUXY]|SW|TP|FB|IC|LED)\d{1,3}[-, ]*)+")  # A place on a circuit board.
_SMALL = re.compile(r"\d{1,3}([.,]\d+)?|\d{1,3}0")
_COUNTS = (("number",), ("count",), ("amount",), ("nombre",), ("n",))
_LEVEL = re.compile(r"[\W_]*(?:level|lvl|l|niveau|stufe)?[\W_]*(\d{1,3})(?:[.,]0*)?(?:e\+?0+)?[\W_]*")
NAMED_LEVELS = {
    **dict.fromkeys(("system", "end item", "top"), 0),
    **{"lru": 1, "wra": 1, "sru": 2, "sra": 2, "ssru": 3, "sub-sru": 3, "part": 4, "piece part": 4},
    **{f"{where} replaceable {what}": n for n, where in ((1, "line"), (2, "shop")) for what in ("unit", "item")},
}
_OUTLINE = re.compile(r"(?:[A-Za-z]|\d{1,4})(?:[.,\-/](?:\d{1,4}|[a-z]))*\.?")


def is_position(column: Column) -> bool:
    """Tell whether a column holds find numbers: small ones under "Pos" or the like, or that start again and again."""
    if not all(_SMALL.fullmatch(label) for label in column.sample):
        return False
    return column.is_weak or (column.sample[0].lstrip("0") in ("1", "10") and column.sample.count(column.sample[0]) > 1)


def holds_codes(column: Column) -> bool:
    """Tell whether most labels are codes such as "0300-2021-766", rather than names such as "Power supply 2"."""
    codes = (re.search(r"\d", label) and not re.search(r"[a-z]{3} | [A-Za-z]{3}", label) for label in column.sample)
    return 2 * sum(map(bool, codes)) > len(column.sample)


def suits(role: str, column: Column) -> bool:
    """Tell whether the cells bear out the header. A plain header is trusted, so that its bad cells are reported."""
    sample = column.sample
    if role == "level":
        return _holds_levels(column)
    if role == "outline":
        return is_outline(sample, trusting=True)
    if role in ("id", "part_number", "lcn"):
        return bool(sample) or role == "part_number"
    if role == "price_per":
        return any(units.pieces_in(label) or label in ("C", "M") for label in sample) or column.is_numeric
    if role == "standby":
        return None not in map(flag_of, sample)
    if role in FIELDS and FIELDS[role].choices:
        return all(label.lower() in FIELDS[role].choices for label in sample)
    return _holds_figures(role, column)


def _holds_levels(column: Column) -> bool:
    levels = [level for cell in column.cells[:SAMPLE] if (level := level_of(cell)) is not None]
    # The O, I and D of maintenance levels are no indenture codes, which start at A.
    is_lettered = all(len(label) == 1 and label.isalpha() for label in column.sample)
    return 2 * len(levels) > len(column.sample) > 0 and not (is_lettered and min(levels) > 1)


def _holds_figures(role: str, column: Column) -> bool:
    sample = column.sample
    if role in FIGURES and sample and all(unit_of(role, label) for label in sample[:20]) and not column.is_numeric:
        return False  # It holds the units of another column.
    is_unsure = role in ("quantity", *FIGURES) and column.rank >= WEAK_RANK and role != "mtbf_hours"
    return not (is_unsure or role in ("owned", "duty", "base_quantity")) or column.is_numeric


def flag_of(label: str) -> bool | None:
    try:
        return parse_flag(label)
    except NumberError:
        return None


def vague_role(column: Column, roles: Roles) -> str | None:
    """Return the role that the cells show under a vague header such as "Item" or "No"."""
    sample, words = column.sample, column.words
    if not sample or ("lru" in words and is_flag_or_unit(column)):
        return None
    is_small = all(map(_SMALL.fullmatch, sample))
    if words in _COUNTS and "°" not in column.title and is_small and (column.repeats or not column.is_numbering):
        return "quantity"
    if column.is_numbering or is_position(column):
        return "id" if roles.get("parent") and not roles.get("part_number") else None
    return _naming_role(column, roles)


def _naming_role(column: Column, roles: Roles) -> str | None:
    """Tell from its texts whether a column holds part numbers, names or ids."""
    sample, words = column.sample, column.words
    variety = len(set(sample)) / len(sample)
    if words in _COUNTS[1:4] or (variety < 0.3 and column.is_weak):
        return None
    if holds_codes(column):
        are_designators = words[0] in _REFERENCES and all(_DESIGNATORS.fullmatch(label) for label in sample)
        return None if are_designators else "part_number"
    if not roles.get("name"):
        return "name"
    is_distinct = variety > 0.6 and len(sample) > 0.8 * len(column.cells[:SAMPLE])
    if not is_distinct or words == ("material",) or roles.get("part_number"):
        return None
    return "part_number" if words[0] in _REFERENCES else "id"


def outline_column(columns: Sequence[Column]) -> Column | None:
    for column in columns:
        role = column.role
        could_be = role in ("outline", "level", "id", VAGUE) or (role is None and column in columns[:2])
        if could_be and is_outline(column.filled[:2000], trusting=role == "outline" and "." in "".join(column.filled)):
            return column
    return None


def parent_column(free: Sequence[Column], roles: Roles) -> Column | None:
    """Find a parent column under a header such as "Product": its values repeat, and other rows list them as items."""
    vague = [c for c in guessed_as(free, VAGUE) if 2 * len(set(c.sample)) > len(c.sample)]
    keys = roles.of(*IDENTITY) + ([] if "part_number" in roles else vague)
    listed_anywhere = {label for key in keys for label in key.filled}
    for column in guessed_as(free, None, VAGUE):
        if listed_anywhere.isdisjoint(column.sample) and not column.says(_WHOLES):  # This only saves time.
            continue
        values, is_named = set(column.filled), column.says(_WHOLES)
        if not column.repeats or len(column.filled) < 0.7 * len(column.cells):
            continue
        for key in keys:
            listed = len(values.intersection(key.filled))
            is_listed = 2 * listed > len(values) and not all(map(str.isdecimal, values))
            is_telling = is_listed or (is_named and not column.is_numbering)
            pairs = zip(column.labels, key.labels, strict=True)
            if listed and is_telling and all(own != other for own, other in pairs if own):
                return column
    return None


def looks_like_levels(column: Column) -> bool:
    digits = set("012345678")
    if column.role or len(column.cells) < 6 or not (set(column.sample) <= digits and set(column.labels) <= digits):
        return False
    levels = [int(label) for label in column.labels]
    steps = [after - before for before, after in itertools.pairwise(levels)]
    return levels[0] == min(levels) < max(levels) - 1 and max(steps) == 1 and min(steps) < 0


def level_columns(columns: Sequence[Column]) -> list[Column]:
    """Return columns that each stand for one level, from the top down."""
    numbered = {level_number(column.title): column for column in reversed(columns)}
    if len(levels := sorted(level for level in numbered if level is not None)) > 1:
        return [numbered[level] for level in levels]
    for at, first in enumerate(columns):  # One header over several columns, of which each row uses one.
        if first.role in ("level", "name", "part_number", VAGUE):
            end = next((n for n in range(at, len(columns)) if columns[n].title not in ("", first.title)), None)
            run = list(columns[at:end])
            lines = zip(*(column.cells for column in run), strict=True)
            if sum(bool(c.filled) for c in run) > 1 and all(sum(map(is_empty, line)) >= len(run) - 1 for line in lines):
                return run
    return [] if any(c.role in TREE_ROLES and not c.is_weak for c in columns) else _tier_columns(columns)


def _tier_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that are named after levels, such as System, Assembly and Part."""
    tier = {column: "".join(column.words) for column in columns}
    ticked = [c for c in columns if tier[c] in ("lru", "sru", "ssru") and {*c.filled} in ({"x"}, {"X"})]
    tiers = ticked if len(ticked) > 1 else [c for c in columns if tier[c] in _TIERS and not is_flag_or_unit(c)]
    tiers.sort(key=lambda column: _TIERS.index(tier[column]))
    if len(tiers) < 2 or (len(tiers) == 2 and tiers[0].role == "parent"):
        return []
    return tiers if len(set(tiers[0].filled)) < len(tiers[0].cells) else []


def is_flag_or_unit(column: Column) -> bool:
    words = {label.lower() for label in column.sample}
    return words <= {"y", "n", "yes", "no", "true", "false", "0", "1", *units.PIECES, *units.MEASURES}


@lru_cache(maxsize=256, typed=True)
def level_of(cell: Cell) -> int | None:
    """Read a level from 2, "..2", "> >", the indenture code "C" or "SRU".

    Excel turns ".2" into 0.2, so that is 2 too.
    """
    text = unicodedata.normalize("NFKC", text_of(cell)).strip().lower()
    if len(text) > 60 or not text:
        return None
    if dotted := re.fullmatch(r"0[.,]([1-9]\d?)", text):
        return int(dotted[1])
    if match := _LEVEL.fullmatch(text):
        return None if is_number(cell) and text.startswith("-") else int(match[1])
    if re.fullmatch("[a-z]", text):
        return ord(text) - ord("a")
    marks = text.replace(" ", "")
    return len(marks) if len(set(marks)) == 1 and marks[0] in ">.*+•·" else NAMED_LEVELS.get(text)


def kind_of(label: str, header: Sequence[str]) -> str:
    """Return "lru" or "sru" where the label means that, and otherwise the label in lower case.

    Under a header with the word "LRU", "L" and "yes" mean an LRU, and "S" and "no" an SRU.
    """
    label = label.lower()
    if "lru" in header and label in ("l", "y", "yes", "x", "true", "s", "n", "no", "false", ""):
        return "lru" if label[:1] in ("l", "y", "x", "t") else "sru"
    return {1: "lru", 2: "sru"}.get(NAMED_LEVELS.get(label, 0), label)


def outline_of(label: str) -> tuple[str, ...] | None:
    """Split an outline number such as "22.10" into its steps.

    Zeros at the end do not count, since "1.0" heads "1.1".
    """
    label = label.replace(" ", "")
    if not _OUTLINE.fullmatch(label):
        return None
    steps = [step.lstrip("0") or "0" for step in re.split(r"[.,\-/]", label.rstrip(".").lower())]
    while len(steps) > 1 and steps[-1] == "0":
        steps.pop()
    return tuple(steps)


def is_outline(labels: Sequence[str], *, trusting: bool = False) -> bool:
    """Tell whether these are outline numbers rather than, say, weights. `trusting` is for a header that says so."""
    numbers = [number for label in labels if (number := outline_of(label))]
    if len(numbers) < 0.7 * len(labels) or not numbers:
        return False
    known, deeper = set(numbers), [number for number in numbers if len(number) > 1 and number[0] != "0"]
    if trusting or not deeper:
        return trusting
    if any(len(number) > 2 for number in deeper) and sum(number[:-1] in known for number in deeper) > len(deeper) / 2:
        return True
    heads = {number[:-1] for number in deeper if number[:-1] in known}
    starts = sum(any((*head, first) in known for first in ("1", "10", "a")) for head in heads)
    return 2 * starts >= len(heads) > 0 and 2 * sum(number[:-1] in heads for number in deeper) > len(deeper)
