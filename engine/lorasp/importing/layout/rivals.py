"""Choosing among the columns that could hold a figure: by the cells if they tell, and else by asking."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lorasp.files import units
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import Column, quoted
from lorasp.importing.layout.headers import KEYWORD_RANK, Guess
from lorasp.importing.roles import AMOUNTS, RELIABILITY, ROLES

_OF_ONE = ("per", "each", "unit", "qpa", "einzel", "stuck", "stk", "stuk", "eenheid", "piece")
# Totals are rounded to cents or to a few digits, and so is the figure that they were made from.
_ROUNDING = 0.02


def chosen_figure(
    role: str, candidates: list[Column], free: Sequence[Column], counts: Sequence[Column], findings: Findings
) -> Column | None:
    """`counts` are the columns of quantities, by which one column can be the line total of another."""
    if role in (*AMOUNTS, *RELIABILITY):
        candidates = _without_totals(role, candidates, free, counts, findings)
    sure = [column for column in candidates if not column.doubt]
    doubtful = [c for c in candidates if c.doubt and (c.is_numeric or (c.is_weak and role == "required" and c.sample))]
    if not any(column.sample for column in sure) and doubtful:
        headers = [column.header for column in doubtful]
        doubt = doubtful[0].doubt
        is_another = role in AMOUNTS and any(
            len(word) > 2 and word.isalpha() for word in doubt.split()
        )  # Rather than a number of pieces.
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
    equals = [
        rival
        for rival in rivals
        if (says_one(rival) or not is_preferred) and (best.is_weak or not rival.is_weak or role == "price")
    ]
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
    """Beside "Qty per" or "Unit price", a plain "Quantity" or "Price" is most likely a total."""
    return "/" in column.title or any(word.startswith(_OF_ONE) for word in column.words)


def _without_totals(
    role: str, candidates: list[Column], free: Sequence[Column], counts: Sequence[Column], findings: Findings
) -> list[Column]:
    """A column that is the quantity times another gives way to that one, whatever its header."""
    kept = list(candidates)
    for total in candidates:
        for single in (c for c in free if c is not total and c.role in (None, role) and counts and c.is_numeric):
            # An MTBF shrinks with the quantity. A header that says nothing needs more than one row to speak for it.
            pair = (single, total) if role == "mtbf_hours" else (total, single)
            if max(_rows_that_multiply(*pair, count) for count in counts) >= (
                1 if single.role or says_one(single) else 2
            ):
                if single not in candidates or single.doubt:
                    message = f"'{total.header}' is the line total of '{single.header}', which is used instead."
                    findings.warn(total.name, message)
                single.guess = Guess(role, KEYWORD_RANK if single.is_weak else single.rank, single.unit or total.unit)
                kept = [column for column in dict.fromkeys([*kept, single]) if column is not total]
                break
    return kept


def _rows_that_multiply(total: Column, single: Column, count: Column) -> int:
    """In how many rows with more than one unit the total is the product; 0 if other rows go against it."""
    lines = [(t, s, n) for t, s, n in zip(total.numbers, single.numbers, count.numbers, strict=True) if t and s and n]
    agrees = [math.isclose(t, s * n, rel_tol=_ROUNDING) for t, s, n in lines if n != 1]
    is_plain = all(s == 1 for _, s, _ in lines)
    others = sum(not math.isclose(t, s, rel_tol=_ROUNDING) for t, s, n in lines if n == 1)
    return 0 if is_plain or 4 * (agrees.count(False) + others) > sum(agrees) else sum(agrees)


def _differs(rival: Column, best: Column) -> bool:
    """The same figure in another unit is no rival."""
    pairs = [(theirs, ours) for theirs, ours in zip(rival.numbers, best.numbers, strict=True) if theirs]
    ratios = [theirs / ours if ours else math.inf for theirs, ours in pairs]
    spans = [units.HOURS.get(units.time_unit(column.unit) or "") for column in (best, rival)]
    if spans[0] and spans[1]:
        return not all(math.isclose(ratio, spans[0] / spans[1], rel_tol=5 * _ROUNDING) for ratio in ratios)
    usual = ratios[0] if len(ratios) > 1 and rival.unit and best.unit and rival.unit != best.unit else 1
    return not all(math.isclose(ratio, usual, rel_tol=_ROUNDING if usual != 1 else 1e-9) for ratio in ratios)
