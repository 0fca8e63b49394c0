"""Which column is what: by the user's word, then by the header, and where that is vague by the cells."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from lorasp.case.problems import refusal
from lorasp.importing.choices import Findings, flag
from lorasp.importing.layout import evidence
from lorasp.importing.layout.columns import Column, Roles, called, named_column, unused
from lorasp.importing.layout.rivals import chosen_figure
from lorasp.importing.roles import (
    COUNTS,
    FIELDS,
    FIGURES,
    IDENTITY,
    RELIABILITY,
    RESOURCE_FIELDS,
    ROLES,
    SEVERAL,
    TREE_ROLES,
    VAGUE,
)

# Without the second, a header that suggests the first means something else.
_ONLY_BESIDE = {
    **dict.fromkeys(("resource_hours", *RESOURCE_FIELDS), "resource"),
    **dict.fromkeys(("test_cost", "test_days"), "no_fault_found"),
    **{"price_per": "price", "base_quantity": "quantity"},
}
# With the second, a doubtful column for the first is not worth a question.
_STANDS_IN = {"quantity": "total_quantity", "mtbf_hours": "failure_rate", "failure_rate": "mtbf_hours"}


def named_columns(
    columns: Sequence[Column], given: Mapping[str, tuple[str, ...]], *, strict: bool, known: Collection[str] = ROLES
) -> Roles:
    """The user's word. Without `strict`, a header that is not there is passed over."""
    roles: Roles = {}
    for role, headers in given.items():
        if role not in known:
            raise refusal(f"There is no field '{role}'.", f"Choose from {', '.join(known)}.")
        if len(headers) > 1 and role not in SEVERAL:
            raise refusal(f"More than one column is given for {role}.", "Choose one.")
        if strict or all(called(columns, header) for header in headers):
            roles[role] = [named_column(columns, header, f"for {role}") for header in headers]
    return roles


def assign_roles(columns: Sequence[Column], named: Roles, findings: Findings) -> Roles:
    roles = dict(named)
    _assign_names_and_tree(columns, roles, findings)
    _assign_vague(columns, roles, is_parent_named="parent" in named)
    for column in filter(evidence.looks_like_levels, () if roles.keys() & TREE_ROLES else unused(columns, roles)):
        remedy = f"If it is, say so ({flag('column', 'level', column.header)})."
        findings.warn(column.name, f"'{column.header}' looks like a column of levels, but is not used.", remedy)
    for role in sorted(ROLES, key=lambda role: (role in _ONLY_BESIDE, role not in COUNTS)):
        if role not in roles and (role in FIGURES or role in COUNTS or role in _ONLY_BESIDE):
            _assign_figure(role, columns, roles, findings)
    if "mtbf_hours" in roles and "failure_rate" in roles:
        _drop_the_one_without_unit(roles, named)
    for mtbur in roles.get("mtbf_hours", ()) if "no_fault_found" in roles.keys() - named.keys() else ():
        if mtbur.says({"mtbur", "mtbr"}):
            message = f"'{mtbur.header}' already counts the removals that prove sound, so this column is not used."
            findings.warn(roles.pop("no_fault_found")[0].name, message)
    return {role: chosen for role, chosen in roles.items() if chosen}


def _assign_names_and_tree(columns: Sequence[Column], roles: Roles, findings: Findings) -> None:
    if "level" not in roles and (stairs := evidence.level_columns(unused(columns, roles))):
        roles["level"] = stairs
    if "outline" not in roles and (outline := evidence.outline_column(unused(columns, roles))):
        roles["outline"] = [outline]
    for role in (role for role in ROLES if role not in (*roles, *FIGURES, *COUNTS, *_ONLY_BESIDE)):
        candidates = _candidates(role, columns, roles)
        if role == "part_number" and roles.get("id"):  # A stock number must not make common parts of distinct items.
            candidates = [column for column in candidates if not column.is_weak]
        if role == "parent":
            candidates = _believable_parents(candidates, roles, columns, findings)
        if candidates:
            roles[role] = candidates if role in ("fitted", "stock") else [_best(role, candidates)]
    if not roles.keys() & {*TREE_ROLES, "group"} and (parent := evidence.parent_column(unused(columns, roles), roles)):
        roles["parent"] = [parent]


def _assign_vague(columns: Sequence[Column], roles: Roles, *, is_parent_named: bool) -> None:
    for column in sorted((c for c in unused(columns, roles) if c.role == VAGUE), key=lambda column: column.rank):
        vague = evidence.vague_role(column, roles)
        if vague and vague not in roles and not (vague == "quantity" and _has_sure(vague, columns)):
            roles[vague] = [column]
    if not any(roles.get(role) for role in (*IDENTITY, "outline", "lcn")):
        vague_ones = [c for c in unused(columns, roles) if c.role == VAGUE and c.filled and not _is_find_number(c)]
        if not is_parent_named and "parent" in roles and roles["parent"][0].is_weak:
            roles["name"] = roles.pop("parent")  # "Assembly" alone names the item.
        elif "id" not in roles and vague_ones:
            roles["id"] = [max(vague_ones, key=lambda column: len(set(column.filled)))]


def _assign_figure(role: str, columns: Sequence[Column], roles: Roles, findings: Findings) -> None:
    if role in _ONLY_BESIDE and not roles.get(_ONLY_BESIDE[role]):
        return
    candidates = _candidates(role, columns, roles)
    if role in _STANDS_IN and (roles.get(_STANDS_IN[role]) or _has_sure(_STANDS_IN[role], columns)):
        candidates = [c for c in candidates if not c.doubt or any(not other.doubt for other in candidates)]
    for counts in roles.get("quantity", ()) if role in ("required", "owned") else ():
        candidates = [column for column in candidates if _stands_beside(role, column, counts)]
    counted = [column for name in ("quantity", "total_quantity") for column in roles.get(name, ())]
    if candidates and (chosen := chosen_figure(role, candidates, unused(columns, roles), counted, findings)):
        roles[role] = [chosen]


def _candidates(role: str, columns: Sequence[Column], roles: Roles) -> list[Column]:
    return [column for column in unused((c for c in columns if c.role == role), roles) if evidence.suits(role, column)]


def _has_sure(role: str, columns: Sequence[Column]) -> bool:
    return any(column.role == role and not column.doubt and evidence.suits(role, column) for column in columns)


def _stands_beside(role: str, column: Column, counts: Column) -> bool:
    """No more can be required than are fitted, and a "Stock qty" that equals the quantity is that quantity again."""
    if role == "owned":
        return column.numbers != counts.numbers or len(column.sample) < 3
    return all(own <= (count or 1) for own, count in zip(column.numbers, counts.numbers, strict=True) if own)


def _is_find_number(column: Column) -> bool:
    return evidence.is_position(column) and len(set(column.filled)) < len(column.filled)


def _believable_parents(
    candidates: list[Column], roles: Roles, columns: Sequence[Column], findings: Findings
) -> list[Column]:
    """Such as "Parent supplier" is the parent only if its cells name other rows."""
    if not any(column.doubt for column in candidates):
        return candidates
    listed = {label for column in columns if column.role in (*IDENTITY, VAGUE) for label in column.filled}
    sure = [column for column in candidates if not column.doubt or not listed.isdisjoint(column.sample)]
    if not sure and not roles.keys() & TREE_ROLES and candidates[0].sample:
        message = f"'{candidates[0].header}' may be the Parent, but it names no other row."
        findings.ask_column("parent", candidates[0].name, message, [candidates[0].header], "Keep it as my own column")
    return sure


def _best(role: str, candidates: list[Column]) -> Column:
    def order(column: Column) -> tuple[bool, bool, bool, int]:
        is_joined = column.sheet is not candidates[0].sheet
        return not column.sample, is_joined, role == "id" and column.is_numbering, column.rank

    return min(candidates, key=order)


def _drop_the_one_without_unit(roles: Roles, named: Roles) -> None:
    """With both an MTBF and a failure rate, one that has its unit is enough."""
    pair = [role for role in RELIABILITY if roles[role]]
    known = [role for role in pair if role in named or (roles[role][0].unit and roles[role][0].filled)]
    for role in pair if known else ():
        covered = zip(roles[known[0]][0].labels, roles[role][0].labels, strict=True)
        if role not in known and all(sure or not other for sure, other in covered):
            roles[role] = []


def own_columns(columns: Sequence[Column], roles: Roles) -> dict[str, Column]:
    """The user's own, by name. That may not be the name of a field, or files would mix the two up."""
    numbers = () if "id" in roles else ("outline", "lcn")  # These then become the ids.
    used = {
        column
        for role in (*FIELDS, *SEVERAL, *RESOURCE_FIELDS, "resource", "resource_hours", "location", *numbers)
        for column in roles.get(role, ())
    }
    used -= {column for column in roles.get("part_number", ()) if column.is_weak}
    return {
        f"{column.header} (own)" if column.header in FIELDS else column.header: column
        for column in columns
        if column not in used
    }
