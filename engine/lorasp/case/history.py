"""A history of removals: which units came off, how many, when and where."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple


class Period(NamedTuple):
    """The month or week of a column, or one day of a list with dates."""

    start: date
    end: date  # The first day after it.

    @property
    def days(self) -> int:
        return (self.end - self.start).days


class Removal(NamedTuple):
    """Units of one LRU that came off together, at some time in a period."""

    component: str  # The id of an LRU. Where the file names a common part, that of its first position as an LRU.
    period: int  # Its number among the history's periods.
    quantity: float  # Above 0, since returns are already taken off. It can be a fraction.
    location: str | None = None  # None if the file does not say.


@dataclass(frozen=True, slots=True, kw_only=True)
class History:
    source: str  # The name of its file.
    periods: tuple[Period, ...]  # In order, without overlap. Time between two of them is a gap: nothing is known of it.
    components: tuple[str, ...]  # The LRUs that it covers, also those that never came off.
    removals: tuple[Removal, ...]  # By period.

    @property
    def days(self) -> int:
        return sum(period.days for period in self.periods)

    def between(self, start: date | None, end: date | None) -> History:
        """Return the history of the periods that begin on or after `start` and before `end`."""
        kept = [n for n, period in enumerate(self.periods) if (start or date.min) <= period.start < (end or date.max)]
        renumbered = {old: new for new, old in enumerate(kept)}
        removals = (row._replace(period=renumbered[row.period]) for row in self.removals if row.period in renumbered)
        return replace(self, periods=tuple(self.periods[n] for n in kept), removals=tuple(removals))
