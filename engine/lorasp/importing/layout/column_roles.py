"""Gives each column its role: by the user's choice, then by its header, and where that leaves doubt by its cells."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

from lorasp.case.phrases import quoted
from lorasp.case.problems import refusal
from lorasp.files import units
from lorasp.importing.choices import Findings, flag
from lorasp.importing.layout import evidence
from lorasp.importing.layout.columns import Column, Roles, called, guessed_as, named_column, unused
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess
from lorasp.importing.roles import (
    AMOUNTS,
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

# Each of these roles is given only if the table also has the role beside it. Otherwise its header means something else.
_ONLY_BESIDE = {
    **dict.fromkeys(("resource_hours", *RESOURCE_FIELDS), "resource"),
    **dict.fromkeys(("test_cost", "test_days"), "no_fault_found"),
    **{"price_per": "price", "base_quantity": "quantity"},
}
# A doubtful column for one of these roles is not worth a question if the table has the role that stands in for it.
_STANDS_IN = {"quantity": "total_quantity", "mtbf_hours": "failure_rate", "failure_rate": "mtbf_hours"}
_OF_ONE = ("per", "each", "unit", "qpa", "einzel", "stuck", "stk", "stuk", "eenheid", "piece")
# Totals are rounded to cents or to a few digits, and so is the figure that they were made from.
_ROUNDING = 0.02


def named_columns(
    columns: Sequence[Column], given: Mapping[str, tuple[str, ...]], *, strict: bool, known: Collection[str] = ROLES
) -> Roles:
    """Return the roles that the user gave. Without `strict`, a header that is not there is passed over."""
    roles = Roles()
    for role, headers in given.items():
        if role not in known:
            raise refusal(f"There is no field '{role}'.", f"Choose from {', '.join(known)}.")
        if len(headers) > 1 and role not in SEVERAL:
            raise refusal(f"More than one column is given for {role}.", "Choose one.")
        if strict or all(called(columns, header) for header in headers):
            roles[role] = [named_column(columns, header, f"for {role}") for header in headers]
    return roles


def assign_roles(columns: Sequence[Column], named: Roles, findings: Findings) -> Roles:
    roles = Roles(named)
    _assign_names_and_tree(columns, roles, findings)
    _assign_vague(columns, roles, is_parent_named="parent" in named)
    for column in filter(evidence.looks_like_levels, () if roles.keys() & TREE_ROLES else unused(columns, roles)):
        remedy = f"If it is, say so ({flag('column', 'level', column.header)})."
        findings.warn(column.name, f"'{column.header}' looks like a column of levels, but is not used.", remedy)
    for role in sorted(ROLES, key=lambda role: (role in _ONLY_BESIDE, role not in COUNTS)):
        if role not in roles and (role in FIGURES or role in COUNTS or role in _ONLY_BESIDE):
            _assign_figure(role, columns, roles, findings)
    if roles.get("mtbf_hours") and roles.get("failure_rate"):
        _drop_the_one_without_unit(roles, named)
    for mtbur in roles.of("mtbf_hours") if "no_fault_found" in roles.keys() - named.keys() else ():
        if mtbur.says({"mtbur", "mtbr"}):
            message = f"'{mtbur.header}' already counts the removals that prove sound, so this column is not used."
            findings.warn(roles.pop("no_fault_found")[0].name, message)
    return roles.assigned()


def _assign_names_and_tree(columns: Sequence[Column], roles: Roles, findings: Findings) -> None:
    if "level" not in roles and (stairs := evidence.level_columns(unused(columns, roles))):
        roles["level"] = stairs
    if "outline" not in roles and (outline := evidence.outline_column(unused(columns, roles))):
        roles["outline"] = [outline]
    for role in (role for role in ROLES if role not in (*roles, *FIGURES, *COUNTS, *_ONLY_BESIDE)):
        candidates = _candidates(role, columns, roles)
        if role == "part_number" and roles.get("id"):  # A stock number must not make common parts of distinct items.
            candidates = [column for column in candidates if not column.is_weak]
        if role == "parent" and any(column.doubt for column in candidates):
            candidates = _believable_parents(candidates, roles, columns, findings)
        if candidates:
            roles[role] = candidates if role in ("fitted", "stock") else [_best(role, candidates)]
    if not roles.keys() & {*TREE_ROLES, "group"} and (parent := evidence.parent_column(unused(columns, roles), roles)):
        roles["parent"] = [parent]


def _assign_vague(columns: Sequence[Column], roles: Roles, *, is_parent_named: bool) -> None:
    vague = guessed_as(unused(columns, roles), VAGUE)
    for column in sorted(vague, key=lambda column: column.rank):
        role = evidence.vague_role(column, roles)
        if role and role not in roles and not (role == "quantity" and _has_sure(role, columns)):
            roles[role] = [column]
    if not any(roles.get(role) for role in (*IDENTITY, "outline", "lcn")):
        vague_ones = [c for c in unused(vague, roles) if c.filled and not (c.repeats and evidence.is_position(c))]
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
    for counts in roles.of("quantity") if role in ("required", "owned") else ():
        candidates = [column for column in candidates if _stands_beside(role, column, counts)]
    if role in (*AMOUNTS, *RELIABILITY):
        counted = roles.of("quantity", "total_quantity")
        candidates = _without_totals(role, candidates, unused(columns, roles), counted, findings)
    if chosen := _chosen_figure(role, candidates, findings):
        roles[role] = [chosen]


def _candidates(role: str, columns: Sequence[Column], roles: Roles) -> list[Column]:
    return [column for column in unused(guessed_as(columns, role), roles) if evidence.suits(role, column)]


def _has_sure(role: str, columns: Sequence[Column]) -> bool:
    return any(column.role == role and not column.doubt and evidence.suits(role, column) for column in columns)


def _stands_beside(role: str, column: Column, counts: Column) -> bool:
    """Tell whether a column of required or owned units makes sense beside the quantities.

    No more can be required than are fitted, and a "Stock qty" that equals the quantity is that quantity again.
    """
    if role == "owned":
        return column.numbers != counts.numbers or len(column.sample) < 3
    return all(own <= (count or 1) for own, count in zip(column.numbers, counts.numbers, strict=True) if own)


def _believable_parents(
    found: list[Column], roles: Roles, columns: Sequence[Column], findings: Findings
) -> list[Column]:
    """Return the columns that can be the parent. One such as "Parent supplier" has to name other rows."""
    listed = {label for column in columns if column.role in (*IDENTITY, VAGUE) for label in column.filled}
    sure = [column for column in found if not column.doubt or not listed.isdisjoint(column.sample)]
    if not sure and not roles.keys() & TREE_ROLES and found[0].sample:
        message = f"'{found[0].header}' may be the Parent, but it names no other row."
        findings.ask_column("parent", found[0].name, message, [found[0].header], "Keep it as my own column")
    return sure


def _best(role: str, candidates: list[Column]) -> Column:
    def order(column: Column) -> tuple[bool, bool, bool, int]:
        is_joined = column.sheet is not candidates[0].sheet
        return not column.sample, is_joined, role == "id" and column.is_numbering, column.rank

    return min(candidates, key=order)


def _drop_the_one_without_unit(roles: Roles, named: Roles) -> None:
    """Of an MTBF and a failure rate, drop the column without a unit if the other has all its rows."""
    known = [role for role in RELIABILITY if role in named or (roles[role][0].unit and roles[role][0].filled)]
    for role in RELIABILITY if known else ():
        covered = zip(roles[known[0]][0].labels, roles[role][0].labels, strict=True)
        if role not in known and all(sure or not other for sure, other in covered):
            roles[role] = []


def own_columns(columns: Sequence[Column], roles: Roles) -> dict[str, Column]:
    """Return the columns that are kept as the user's own, by name.

    No name is that of a field, or files would mix the two up.
    """
    numbers = () if "id" in roles else ("outline", "lcn")  # These then become the ids.
    used = set(roles.of(*FIELDS, *SEVERAL, *RESOURCE_FIELDS, "resource", "resource_hours", "location", *numbers))
    used -= {column for column in roles.of("part_number") if column.is_weak}
    return {f"{c.header} (own)" if c.header in FIELDS else c.header: c for c in columns if c not in used}


def _chosen_figure(role: str, candidates: list[Column], findings: Findings) -> Column | None:
    """Choose the column for a figure by its cells, and ask if they do not settle it."""
    sure = [column for column in candidates if not column.doubt]
    doubtful = [c for c in candidates if c.doubt and (c.is_numeric or (c.is_weak and role == "required" and c.sample))]
    if not any(column.sample for column in sure) and doubtful:
        headers, doubt = [column.header for column in doubtful], doubtful[0].doubt
        # A word makes it another amount; a letter or a number may say how many pieces it is for.
        is_another = role in AMOUNTS and any(len(word) > 2 and word.isalpha() for word in doubt.split())
        is_whole = doubt == " ".join(doubtful[0].words)
        reason = "but it can also mean something else" if is_whole else f"but it is not clear what '{doubt}' means"
        message = f"{quoted(headers)} may be the field {ROLES[role]}, {reason}."
        findings.ask_column(role, doubtful[0].name, message, headers, "Keep it as my own column", presumes=is_another)
        return None
    return _best_of(role, sure, findings) if sure else None


def _best_of(role: str, sure: list[Column], findings: Findings) -> Column | None:
    def order(column: Column) -> tuple[bool, bool, bool, bool, int]:
        return not column.sample, column.sheet is not sure[0].sheet, column.is_weak, not says_one(column), column.rank

    best, *others = sorted(sure, key=order)
    rivals = [other for other in others if other.sheet is best.sheet and _differs(other, best)]
    is_preferred = role in ("quantity", "price") and says_one(best)
    equals = [c for c in rivals if says_one(c) or not is_preferred]
    equals = [c for c in equals if best.is_weak or not c.is_weak or role == "price"]
    if equals:
        headers = [column.header for column in (best, *equals)]
        message = f"{ROLES[role]} stands in several columns, with different values: {quoted(headers)}."
        findings.ask_column(role, best.name, message, headers, "None of them")
        return None if role in findings.optional else best
    for rival in rivals:
        message = f"'{rival.header}' could be the {ROLES[role]} too, and has other values."
        findings.warn(rival.name, message, f"'{best.header}' is used, and this one is kept as your own.")
    return best


def says_one(column: Column) -> bool:
    """Tell whether the header says that it is for one piece, as "Qty per" and "Unit price" do.

    Beside such a column, a plain "Quantity" or "Price" is most likely a total.
    """
    return "/" in column.title or any(word.startswith(_OF_ONE) for word in column.words)


def _without_totals(
    role: str, candidates: list[Column], free: Sequence[Column], counts: Sequence[Column], findings: Findings
) -> list[Column]:
    """Replace a candidate that is one of the `counts` times another column by that column, whatever its header."""
    kept = list(candidates)
    for total in candidates:
        for single in (c for c in free if c is not total and c.role in (None, role) and counts and c.is_numeric):
            # An MTBF shrinks with the quantity. A header that says nothing needs more than one row to speak for it.
            pair = (single, total) if role == "mtbf_hours" else (total, single)
            needed = 1 if single.role or says_one(single) else 2
            if max(_rows_that_multiply(*pair, count) for count in counts) >= needed:
                if single not in candidates or single.doubt:
                    message = f"'{total.header}' is the line total of '{single.header}', which is used instead."
                    findings.warn(total.name, message)
                single.guess = Guess(role, KEYWORD_RANK if single.is_weak else single.rank, single.unit or total.unit)
                kept = [column for column in dict.fromkeys([*kept, single]) if column is not total]
                break
    return kept


def _rows_that_multiply(total: Column, single: Column, count: Column) -> int:
    """Count the rows with several units whose total is the product, or return 0 if other rows disagree."""
    lines = [(t, s, n) for t, s, n in zip(total.numbers, single.numbers, count.numbers, strict=True) if t and s and n]
    agrees = [math.isclose(t, s * n, rel_tol=_ROUNDING) for t, s, n in lines if n != 1]
    is_plain = all(s == 1 for _, s, _ in lines)
    others = sum(not math.isclose(t, s, rel_tol=_ROUNDING) for t, s, n in lines if n == 1)
    return 0 if is_plain or 4 * (agrees.count(False) + others) > sum(agrees) else sum(agrees)


def _differs(rival: Column, best: Column) -> bool:
    """Tell whether two columns hold different figures. The same figure in another unit is no difference."""
    pairs = [(theirs, ours) for theirs, ours in zip(rival.numbers, best.numbers, strict=True) if theirs]
    ratios = [theirs / ours if ours else math.inf for theirs, ours in pairs]
    spans = [units.HOURS.get(units.time_unit(column.unit) or "") for column in (best, rival)]
    if spans[0] and spans[1]:
        return not all(math.isclose(ratio, spans[0] / spans[1], rel_tol=5 * _ROUNDING) for ratio in ratios)
    usual = ratios[0] if len(ratios) > 1 and rival.unit and best.unit and rival.unit != best.unit else 1
    return not all(math.isclose(ratio, usual, rel_tol=_ROUNDING if usual != 1 else 1e-9) for ratio in ratios)
