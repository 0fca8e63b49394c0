"""How the numbers of a result are written: counts, money, availabilities and chances."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import TypeAlias

from lorasp.case.phrases import decimals_beside

Digits: TypeAlias = Callable[[float, int], str]  # A function that writes a number with so many decimals.


def rounded(value: float, decimals: int) -> float:
    """Round a tie away from zero, as the cells of a workbook do. A nudge outweighs the error of a binary fraction."""
    return round(value + math.copysign(1e-6 / 10**decimals, value), decimals) + 0.0  # Adding 0 turns -0 into 0.


def plain_digits(value: float, decimals: int) -> str:
    return f"{rounded(value, decimals):,.{decimals}f}"


def counted(amount: int, noun: str, plural: str = "", digits: Digits = plain_digits) -> str:
    """Write a count with its noun, as in "1 error" or "2,000 errors"."""
    return f"{digits(amount, 0)} {noun if amount == 1 else plural or noun + 's'}"


def has_cents(amount: float) -> bool:
    """Tell whether an amount is small enough for its cents to be worth showing, and has any."""
    return abs(amount) < 100 and bool(round(amount, 2) % 1)


def short_money(amount: float, currency: str | None, digits: Digits = plain_digits) -> str:
    """Write an amount briefly, as in "5.28 M EUR" or "89,143 EUR"."""
    number = f"{digits(amount / 1e6, 2)} M" if abs(amount) >= 1e6 else digits(amount, 2 if has_cents(amount) else 0)
    return f"{number} {currency}" if currency else number


def percent(availability: float, digits: Digits = plain_digits) -> str:
    """Write an availability with enough decimals to tell it from 100%."""
    decimals = 1 if not 0.99 < availability < 1 else min(8, math.ceil(-math.log10(1 - availability) - 1e-9) - 1)
    return f"{digits(100 * availability, max(1, decimals))}%"


def percents_beside(other: float, *shares: float, least: int = 1, digits: Digits = plain_digits) -> list[str]:
    """Write the shares as percentages, all with enough decimals to tell the first from `other` and from 100%."""
    limits = (round(100 * limit, 9) for limit in (other, 1.0) if abs(limit - shares[0]) > 1e-9)
    decimals = decimals_beside(100 * shares[0], limits, least, rounded)
    return [f"{digits(100 * share, decimals)}%" for share in shares]


def entered_percent(share: float, digits: Digits = plain_digits) -> str:
    """Write a share as the user entered it, as in "85%" or "99.95%"."""
    return f"{as_entered(100 * share, digits)}%"


def as_entered(value: float, digits: Digits) -> str:
    """Write a number with the decimals that it was entered with."""
    return digits(value, max(0, -int(Decimal(f"{value:.12g}").as_tuple().exponent)))


def chance_in_words(chance: float, error: float, digits: Digits = plain_digits) -> str:
    """Write a chance with its sampling error, as in "90.4% ± 1.0"."""
    decimals = 2 if 0 < error < 0.001 else 1
    return f"{digits(100 * chance, decimals)}%" + f" ± {digits(100 * error, decimals)}" * (error > 0)
