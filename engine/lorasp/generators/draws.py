"""Random numbers that are the same on every machine and in every version of Python."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import TypeAlias, TypeVar

Range: TypeAlias = tuple[float, float]
Item = TypeVar("Item")


class Draws:
    """One quantity's own stream, so that changing another parameter leaves its values alone.

    Everything is made from `random()`, the only method whose sequence Python promises to keep.
    """

    def __init__(self, seed: int, quantity: str) -> None:
        self._next = random.Random(f"{seed} {quantity}").random

    def uniform(self, between: Range) -> float:
        low, high = between
        return low + (high - low) * self._next()

    def whole(self, low: int, high: int) -> int:
        """Draw a whole number from `low` to `high`, both included."""
        return low + int((high - low + 1) * self._next())

    def mostly_low(self, between: Range) -> float:
        """Draw from a shifted exponential with a seventh of the range as its mean, again if it exceeds the range."""
        low, high = between
        while (excess := -math.log1p(-self._next()) / 7) > 1:
            pass
        return round(low + (high - low) * excess, 2)

    def one_of(self, items: Sequence[Item]) -> Item:
        return items[self.whole(0, len(items) - 1)]

    def some_of(self, items: Sequence[Item], count: int) -> list[Item]:
        """Draw so many different items, or all if there are too few."""
        left = list(items)
        return [left.pop(self.whole(0, len(left) - 1)) for _ in range(min(count, len(left)))]
