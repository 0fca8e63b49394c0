"""Numbers and lists in messages, each written in one way."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence, Sized

AS_ENTERED = 12  # Significant figures: more than anyone types, and fewer than show the noise of arithmetic.
WORKED_OUT = 3
PLAIN = (1e-9, 1e18)  # Outside this nobody can count the zeros, and an exponent is clearer.


def figure(value: float, *against: float | None, figures: int = AS_ENTERED) -> str:
    """Write a number such as "1,000,000,001" or "0.25", with every whole digit and no zeros at the end of the decimals.

    Where `figures` would round it onto or across a limit that it is set `against`, it gets as many more as it takes.
    """
    if value and not PLAIN[0] <= abs(value) < PLAIN[1]:
        return f"{value:.{figures}g}"
    decimals = max(0, figures - 1 - math.floor(math.log10(abs(value)))) if value else 0
    decimals = decimals_beside(float(value), (limit for limit in against if limit is not None), decimals)
    text = f"{value:z,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percentage(share: float, *against: float | None, figures: int = AS_ENTERED) -> str:
    """Write a share as `figure` writes a number. A share that is not the whole never reads as 100%."""
    limits = (100 * limit for limit in (1, *against) if limit is not None)
    return f"{figure(100 * share, *limits, figures=figures)}%"


def decimals_beside(
    value: float, limits: Iterable[float], least: int, rounding: Callable[[float, int], float] = round
) -> int:
    """Return the fewest decimals, from `least` up, with which the rounded value stays on its own side of each limit."""
    decimals, others = least, set(limits) - {value}
    while any(_side(rounding(value, decimals), limit) != _side(value, limit) for limit in others):
        decimals += 1
    return decimals


def _side(value: float, limit: float) -> int:
    return int(value > limit) - int(value < limit)


def in_a_series(words: Sequence[str], most: int | None = None) -> str:
    """Join words as "a, b and c", or with `most` as "a, b and 3 more"."""
    if most is not None and len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def quoted(names: Iterable[str], most: int = 6) -> str:
    """Join names as "'A', 'B' and 3 more"."""
    return in_a_series([f"'{name:.40}'" for name in names], most)


def and_more(count: int, things: str = "") -> str:
    """Return the sentence that ends a list which was cut short, or "" if nothing was left out."""
    return f"And {count:,} more {things}".rstrip() + "." if count > 0 else ""


def first_lines(lines: Sequence[str], most: int, things: str = "") -> list[str]:
    """Return at most so many lines, and a last line that counts the others."""
    return [*lines[:most], *filter(None, [and_more(len(lines) - most, things)])]


def more_like_it(found: Sized) -> str:
    """Return the sentence that counts the other cases, to follow a sentence about the first."""
    more = len(found) - 1
    return f" There {'is' if more == 1 else 'are'} {more:,} more like it." if more else ""


def with_name(id: str, name: str | None) -> str:
    """Join an id and its name with a dash. A name that only repeats the id is left out."""
    return f"{id} – {name}" if name and name.casefold() != id.casefold() else id
