"""The history that a case was fitted to, as its dossier keeps it, with the figures that were entered before the fit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from lorasp.case.history import History, Period, Removal
from lorasp.case.tables import Case, Component


class Series(NamedTuple):
    """The removals of one LRU at one location."""

    component: str
    location: str | None
    periods: tuple[int, ...]
    units: tuple[float, ...]


class Change(NamedTuple):
    """A cell that a fit set. While it holds the fitted figure, the next fit starts from the entered one."""

    component: str
    field: str
    entered: float | None
    fitted: float | None

    def stands_in(self, row: Component) -> bool:
        return math.isclose(getattr(row, self.field) or 0, self.fitted or 0)


@dataclass(frozen=True, slots=True, kw_only=True)
class KeptHistory:
    source: str
    starts: tuple[int, ...]  # The first day of each period, as its ordinal number.
    ends: tuple[int, ...]
    series: tuple[Series, ...]
    changes: tuple[Change, ...] = ()

    @property
    def periods(self) -> tuple[Period, ...]:
        return tuple(map(Period, map(date.fromordinal, self.starts), map(date.fromordinal, self.ends)))

    def edited_in(self, case: Case) -> int:
        """Count the fitted figures that the user has changed since."""
        rows = {row.id: row for row in case.components}
        return sum(not change.stands_in(rows[change.component]) for change in self.changes if change.component in rows)

    def history(self, case: Case) -> History:
        """Return the history, without the components and locations that the case has lost since."""
        components, locations = ({row.id for row in rows} for rows in (case.components, case.locations))
        series = [row for row in self.series if row.component in components]
        removals = (
            Removal(row.component, period, units, row.location if row.location in locations else None)
            for row in series
            for period, units in zip(row.periods, row.units, strict=True)
        )
        return History(
            source=self.source,
            periods=self.periods,
            components=tuple(dict.fromkeys(row.component for row in series)),
            removals=tuple(sorted(removals, key=attrgetter("period"))),
        )


def kept_history(history: History, changes: Iterable[Change] = ()) -> KeptHistory:
    rows: defaultdict[tuple[str, str | None], list[Removal]] = defaultdict(list)
    rows.update({(component, None): [] for component in history.components})
    for row in history.removals:
        rows[row.component, row.location].append(row)
    return KeptHistory(
        source=history.source,
        starts=tuple(period.start.toordinal() for period in history.periods),
        ends=tuple(period.end.toordinal() for period in history.periods),
        series=tuple(
            Series(*key, tuple(row.period for row in own), tuple(float(row.quantity) for row in own))
            for key, own in rows.items()
        ),
        changes=tuple(changes),
    )
