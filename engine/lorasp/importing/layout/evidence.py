"""What the cells of a column show it to be, where its header does not settle that."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from lorasp.files import units
from lorasp.files.field_text import parse_flag
from lorasp.files.grids.sheet import is_empty
from lorasp.files.numbers import NumberError
from lorasp.importing.layout.columns import Column, Roles
from lorasp.importing.layout.headers import WEAK_RANK
from lorasp.importing.layout.levels import is_outline, level_of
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


def is_position(column: Column) -> bool:
    """Find numbers: small ones under a header such as "Pos", or that start again in each assembly."""
    if not all(_SMALL.fullmatch(label) for label in column.sample):
        return False
    return column.is_weak or (column.sample[0].lstrip("0") in ("1", "10") and column.sample.count(column.sample[0]) > 1)


def _counts_rows(column: Column) -> bool:
    return column.is_numbering and len(set(column.filled)) == len(column.filled)


def holds_codes(column: Column) -> bool:
    """Such as "0300-2021-766", and not such as "Power supply 2"."""
    sample = column.sample
    return 2 * sum(
        bool(re.search(r"\d", label)) and not re.search(r"[a-z]{3} | [A-Za-z]{3}", label) for label in sample
    ) > len(sample)


def suits(role: str, column: Column) -> bool:
    """Whether the cells bear out the header. A plain header is trusted, so that its bad cells are reported."""
    sample = column.sample
    if role == "level":
        levels = [level for cell in column.cells[:500] if (level := level_of(cell)) is not None]
        # The O, I and D of maintenance levels are no indenture codes, which start at A.
        is_lettered = all(len(label) == 1 and label.isalpha() for label in sample)
        return 2 * len(levels) > len(sample) > 0 and not (is_lettered and min(levels) > 1)
    if role == "outline":
        return is_outline(sample, trusting=True)
    if role in ("id", "part_number", "lcn"):
        return bool(sample) or role == "part_number"
    if role == "price_per":
        return any(units.pieces_in(label) or label in ("C", "M") for label in sample) or column.is_numeric
    if role == "standby":
        return all(map(_is_flag, sample))
    if role in FIELDS and FIELDS[role].choices:
        return all(label.lower() in FIELDS[role].choices for label in sample)
    if role in FIGURES and sample and all(unit_of(role, label) for label in sample[:20]) and not column.is_numeric:
        return False  # It holds the units of another column.
    if role in ("owned", "duty", "base_quantity") or (
        role in ("quantity", *FIGURES) and column.rank >= WEAK_RANK and role != "mtbf_hours"
    ):
        return column.is_numeric
    return True


def _is_flag(label: str) -> bool:
    try:
        parse_flag(label)
    except NumberError:
        return False
    return True


def vague_role(column: Column, roles: Roles) -> str | None:
    sample, words = column.sample, column.words
    if not sample or ("lru" in words and is_flag_or_unit(column)):
        return None
    is_small = all(map(_SMALL.fullmatch, sample))
    if words in _COUNTS and "°" not in column.title and is_small and not _counts_rows(column):
        return "quantity"
    if column.is_numbering or is_position(column):
        return "id" if roles.get("parent") and not roles.get("part_number") else None
    variety = len(set(sample)) / len(sample)
    if words in _COUNTS[1:4] or (variety < 0.3 and column.is_weak):
        return None
    if holds_codes(column):
        are_designators = words[0] in _REFERENCES and all(_DESIGNATORS.fullmatch(label) for label in sample)
        return None if are_designators else "part_number"
    if not roles.get("name"):
        return "name"
    is_distinct = variety > 0.6 and len(sample) > 0.8 * len(column.cells[:500])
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
    """Under a header such as "Product": values that repeat, and that are listed as items on other rows."""
    keys = [column for role in IDENTITY for column in roles.get(role, ())]
    keys += [
        c for c in free if c.role == VAGUE and 2 * len(set(c.sample)) > len(c.sample) and "part_number" not in roles
    ]
    listed_anywhere = {label for key in keys for label in key.filled}
    for column in (column for column in free if column.role in (None, VAGUE)):
        if listed_anywhere.isdisjoint(column.sample) and not column.says(_WHOLES):  # This only saves time.
            continue
        values, is_named = set(column.filled), column.says(_WHOLES)
        if len(values) == len(column.filled) or len(column.filled) < 0.7 * len(column.cells):
            continue
        for key in keys:
            listed = len(values.intersection(key.filled))
            is_telling = (is_named and not column.is_numbering) or (
                2 * listed > len(values) and not all(map(str.isdecimal, values))
            )
            pairs = zip(column.labels, key.labels, strict=True)
            if listed and is_telling and all(own != other for own, other in pairs if own):
                return column
    return None


def looks_like_levels(column: Column) -> bool:
    if (
        column.role
        or len(column.cells) < 6
        or not all(len(label) == 1 and label in "012345678" for label in column.sample)
        or not all(len(label) == 1 and label in "012345678" for label in column.labels)
    ):
        return False
    levels = [int(label) for label in column.labels]
    steps = [after - before for before, after in itertools.pairwise(levels)]
    return levels[0] == min(levels) < max(levels) - 1 and max(steps) == 1 and min(steps) < 0


def level_columns(columns: Sequence[Column]) -> list[Column]:
    """Columns that each stand for one level, from the top down."""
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
    """Such as System, Assembly and Part."""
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
