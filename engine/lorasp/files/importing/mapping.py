"""Which column is what: by the user's word, then by the header, and where that is vague by the cells."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from lorasp.case.problems import refusal
from lorasp.files import units
from lorasp.files.grids.sheet import column_letters, is_empty
from lorasp.files.importing.choices import Findings
from lorasp.files.importing.numbering import is_outline, level_of
from lorasp.files.importing.roles import FIELDS, FIGURES, KEYWORD_RANK, ROLES, VAGUE, WEAK_RANK
from lorasp.files.importing.source import Column, level_number

Roles: TypeAlias = dict[str, list[Column]]  # Only "level" can have several columns.

IDENTITY = ("id", "part_number", "name")
GROUP_TIERS = (
    *("system", "systeem", "systeme", "subsystem", "subsysteem", "soussysteme", "equipment", "unit", "assembly"),
    *("baugruppe", "subassembly", "unterbaugruppe"),
)
_TIERS = (*GROUP_TIERS[:-2], "lru", *GROUP_TIERS[-2:], "module", "sru", "ssru", "subsru", "component", "part")
_REFERENCES = ("ref", "reference")
_DESIGNATORS = re.compile(r"(?:(?:[CDFJKLQRTUXY]|SW|TP|FB|IC|LED)\d{1,3}[-, ]*)+")  # A place on a circuit board.
_COUNTS = (("number",), ("count",), ("amount",), ("nombre",))


def named_columns(columns: Sequence[Column], given: Mapping[str, tuple[str, ...]], *, strict: bool) -> Roles:
    """The user's word. Without `strict`, a header that is not there is passed over."""
    roles: Roles = {}
    for role, headers in given.items():
        if role not in ROLES:
            raise refusal(f"There is no field '{role}'.", f"Choose from {', '.join(ROLES)}.")
        found = [_called(columns, header) for header in headers]
        if strict and None in found:
            listed = ", ".join(f"'{column.header}'" for column in columns[:60])
            message = f"There is no column '{headers[found.index(None)]}' for {role}."
            raise refusal(message, f"Choose from {listed}.", source=columns[0].sheet.name if columns else "")
        if len(found) > 1 and role != "level":
            raise refusal(f"More than one column is given for {role}.", "Choose one.")
        if None not in found:
            roles[role] = [column for column in found if column]
    return roles


def assign_roles(columns: Sequence[Column], named: Roles, findings: Findings) -> Roles:
    roles = dict(named)
    free = [column for column in columns if not any(column in chosen for chosen in named.values())]

    def take(role: str, *chosen: Column) -> None:
        roles[role] = list(chosen)
        free[:] = [column for column in free if column not in chosen]

    if "level" not in roles and (stairs := _level_columns(free)):
        take("level", *stairs)
    if "outline" not in roles and (outline := _outline_column(free)):
        take("outline", outline)
    for role in ROLES:
        candidates = [column for column in free if _role(column) == role and _suits(role, column)]
        if role not in roles and candidates:
            take(role, _best(role, candidates, findings))
    for column in sorted((c for c in free if _role(c) == VAGUE), key=_rank):
        if (vague := _vague_role(column, roles)) and vague not in roles:
            take(vague, column)
    is_nameless = not any(roles.get(role) for role in (*IDENTITY, "outline", "lcn"))
    if is_nameless and "parent" not in named and "parent" in roles and _is_weak(roles["parent"][0]):
        roles["name"] = roles.pop("parent")  # "Assembly" alone names the item.
    if "mtbf_hours" in roles and "failure_rate" in roles:
        _drop_the_one_without_unit(roles, named)
    return {role: chosen for role, chosen in roles.items() if chosen}


def is_numbering(column: Column) -> bool:
    """Whether the cells only count the rows: 1, 2, 3 or 10, 20, 30. A last cell may be of a totals row."""
    labels = column.filled[:-1] if len(column.filled) > 3 else column.filled
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 8]
    steps = [after - before for before, after in itertools.pairwise(numbers)]
    mostly = len(numbers) >= 0.9 * len(labels)
    return bool(numbers) and mostly and numbers[0] <= 10 and all(0 < step <= 10 for step in steps)


def _counts_rows(column: Column) -> bool:
    return is_numbering(column) and len(set(column.filled)) == len(column.filled)


def holds_codes(column: Column) -> bool:
    """Such as "0300-2021-766", and not such as "Power supply 2"."""
    sample = column.filled[:500]
    return 2 * sum(
        bool(re.search(r"\d", label)) and not re.search(r"[a-z]{3} | [A-Za-z]{3}", label) for label in sample
    ) > len(sample)


def _called(columns: Sequence[Column], header: str) -> Column | None:
    found = itertools.chain(
        (column for column in columns if column.header == header.strip()),
        (column for column in columns if column.header.casefold() == header.strip().casefold()),
        (column for column in columns if column.is_called(header)),
        (column for column in columns if column_letters(column.index) == header.strip().upper()),
    )
    return next(found, None)


def _rank(column: Column) -> int:
    return column.guess.rank if column.guess else KEYWORD_RANK


def _role(column: Column) -> str | None:
    return column.guess.role if column.guess else None


def _is_weak(column: Column) -> bool:
    return WEAK_RANK <= _rank(column) < KEYWORD_RANK


def _suits(role: str, column: Column) -> bool:
    sample = column.filled[:500]
    if role == "level":
        return 2 * sum(level_of(cell) is not None for cell in column.cells[:500]) > len(sample) > 0
    if role == "outline":
        return is_outline(sample, trusting=True)
    if role in ("id", "part_number", "lcn"):
        return bool(sample) or role == "part_number"
    if role == "quantity" and _rank(column) >= WEAK_RANK:
        return 2 * sum(label[0].isdigit() for label in sample) > len(sample)
    return True


def _best(role: str, candidates: list[Column], findings: Findings) -> Column:
    def order(column: Column) -> tuple[bool, bool, bool, int]:
        is_joined = column.sheet is not candidates[0].sheet
        return not column.filled, is_joined, role == "id" and is_numbering(column), _rank(column)

    best, *others = sorted(candidates, key=order)
    rivals = [c for c in others if c.filled and c.labels != best.labels and c.sheet is best.sheet]
    if role in ("mtbf_hours", "failure_rate") and rivals and all(_rank(c) > 0 for c in (best, *rivals)):
        names = [column.header for column in (best, *rivals)]
        findings.ask(
            best.name,
            f"{ROLES[role]} stands in several columns: {', '.join(names)}.",
            f'Say which with --column {role}="{names[0]}".',
            f"columns:{role}",
            [(name, (name,)) for name in names],
        )
    elif role in (*FIGURES, "quantity"):
        for rival in (c for c in rivals if _rank(c) == _rank(best) or role in ("mtbf_hours", "failure_rate")):
            message = f"'{rival.header}' could be the {ROLES[role]} too, and has other values."
            findings.warn(rival.name, message, f"'{best.header}' is used, and this one is kept as your own.")
    return best


def _vague_role(column: Column, roles: Roles) -> str | None:
    sample, words = column.filled[:500], units.words_of(column.title)
    if not sample:
        return None
    is_small = all(re.fullmatch(r"\d{1,3}([.,]\d+)?|\d{1,3}0", label) for label in sample)
    if words in _COUNTS and is_small and not _counts_rows(column):
        return "quantity"
    if is_numbering(column) or (is_small and _is_weak(column)):
        return "id" if roles.get("parent") and not roles.get("part_number") else None
    variety = len(set(sample)) / len(sample)
    if words in _COUNTS[1:] or (variety < 0.3 and _is_weak(column)):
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


def _outline_column(columns: Sequence[Column]) -> Column | None:
    for column in columns:
        role = _role(column)
        could_be = role in ("outline", "level", "id", VAGUE) or (role is None and column in columns[:2])
        if could_be and is_outline(column.filled[:2000], trusting=role == "outline" and "." in "".join(column.filled)):
            return column
    return None


def _level_columns(columns: Sequence[Column]) -> list[Column]:
    """Columns that each stand for one level, from the top down."""
    numbered = {level_number(column.title): column for column in reversed(columns)}
    if len(levels := sorted(level for level in numbered if level is not None)) > 1:
        return [numbered[level] for level in levels]
    for at, first in enumerate(columns):  # One header over several columns, of which each row uses one.
        if _role(first) in ("level", "name", "part_number", VAGUE):
            end = next((n for n in range(at, len(columns)) if columns[n].title not in ("", first.title)), None)
            run = list(columns[at:end])
            lines = zip(*(column.cells for column in run), strict=True)
            if sum(bool(c.filled) for c in run) > 1 and all(sum(map(is_empty, line)) >= len(run) - 1 for line in lines):
                return run
    if any(_role(c) in ("level", "lcn", "outline", "parent") and not _is_weak(c) for c in columns):
        return []
    tier = {column: "".join(units.words_of(column.title)) for column in columns}
    tiers = [column for column in columns if tier[column] in _TIERS and not _is_flag_or_unit(column)]
    tiers.sort(key=lambda column: _TIERS.index(tier[column]))
    if len(tiers) < 2 or (len(tiers) == 2 and _role(tiers[0]) == "parent"):
        return []
    return tiers if len(set(tiers[0].filled)) < len(tiers[0].cells) else []


def _is_flag_or_unit(column: Column) -> bool:
    words = {label.lower() for label in column.filled}
    return words <= {"y", "n", "yes", "no", "true", "false", "0", "1", *units.PIECES, *units.MEASURES}


def _drop_the_one_without_unit(roles: Roles, named: Roles) -> None:
    """With both an MTBF and a failure rate, one that has its unit is enough."""
    pair = [role for role in ("mtbf_hours", "failure_rate") if roles[role]]
    known = [
        role
        for role in pair
        if role in named or ((guess := roles[role][0].guess) and guess.unit and roles[role][0].filled)
    ]
    for role in pair if known else ():
        covered = zip(roles[known[0]][0].labels, roles[role][0].labels, strict=True)
        if role not in known and all(sure or not other for sure, other in covered):
            roles[role] = []


def own_columns(columns: Sequence[Column], roles: Roles) -> dict[str, Column]:
    """The user's own, by name. That may not be the name of a field, or files would mix the two up."""
    numbers = () if "id" in roles else ("outline", "lcn")  # These then become the ids.
    used = {column for role in (*FIELDS, "level", *numbers) for column in roles.get(role, ())}
    return {
        f"{column.header} (own)" if column.header in FIELDS else column.header: column
        for column in columns
        if column not in used
    }
