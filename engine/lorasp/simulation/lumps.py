"""The removals of a history as the event loop takes them: whole units, each lump with a time and a system."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lorasp.case.history import History
from lorasp.case.phrases import in_a_series
from lorasp.case.problems import refusal
from lorasp.case.tables import DAYS_PER_YEAR, MOST_SPARES
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats, Ints
from lorasp.results.number_formats import counted
from lorasp.simulation.records import LUMP, NONE, Layout, records, starts

FEWEST_PERIODS = 6  # Fewer cannot show that a demand is steady.
MOST_GRAINS = 2_000_000  # Of all steady demand together, which keeps its lumps within some 100 MB.


class Lumps:
    """Draws a history's lumps into `table`, with each one's `period`. `notes` tells the user what was done to it.

    The draws depend on the history, the fleet and the seed alone, so that all plans meet the same lumps.
    """

    def __init__(self, history: History, model: Model, layout: Layout, seed: int) -> None:
        self._history, self._model, self._layout, self.notes = history, model, layout, list[str]()
        self._random, self._days = np.random.default_rng([seed, 1]), np.array([row.days for row in history.periods])
        names: dict[tuple[str, str | None], int] = {}  # A series is the removals of one LRU at one location.
        keys = ((row.component, row.location) for row in history.removals)
        series = np.array([names.setdefault(key, len(names)) for key in keys], dtype=np.int64)
        period = np.array([row.period for row in history.removals], dtype=np.int64)
        units = self._whole_units()
        candidates = list(self._sources_of(list(names)))
        is_placed = np.array([bool(found) for found in candidates], dtype=bool)[series]
        if lost := int(units[~is_placed].sum()):
            first = history.removals[np.argmin(is_placed)].component
            self.notes.append(
                f"Left out: {counted(lost, 'unit')} of LRUs that never come off in this case, such as '{first}'. "
                "Fit them to a system that runs, and see that they can fail."
            )
        kept = np.flatnonzero(is_placed & (units > 0))
        removal, units = broken_up(series[kept], period[kept], units[kept], self._days, self._random)
        self.period = period[kept][removal]
        source = self._drawn_sources(candidates, series[kept][removal])
        place, within = self._random.random((2, len(source)))
        days = starts(self._days)[self.period] + within * self._days[self.period]  # The gaps are closed up.
        systems = layout.groups["systems"][layout.sources["group"][source]]
        self.table = records(LUMP, source=source, place=place * systems, units=units, time=days / DAYS_PER_YEAR)

    def _whole_units(self) -> Ints:
        """Return each removal in whole units. An LRU's are rounded as a running total, so that fractions add up."""
        totals, units = defaultdict[str, float](lambda: 0.5), []
        for removal in self._history.removals:
            if removal.quantity > MOST_SPARES:
                message = f"{removal.quantity:,.0f} units of '{removal.component}' at once are too many to replay."
                raise refusal(message, "Correct the figure, or count that part in packs.")
            before = int(totals[removal.component])
            totals[removal.component] += removal.quantity
            units.append(int(totals[removal.component]) - before)
        if any(removal.quantity % 1 for removal in self._history.removals):
            self.notes.append("Fractions of a unit are carried over to the part's next removal.")
        return np.array(units, dtype=np.int64)

    def _sources_of(self, names: list[tuple[str, str | None]]) -> Iterator[list[int]]:
        """Yield, for each series, the sources that can have had its removals."""
        product, network, sources = self._model.product, self._model.network, self._layout.sources
        row, position = self._layout.groups["row"][sources["group"]].tolist(), sources["position"].tolist()
        of_part, named = defaultdict(list), {product.index.get(name) for name in self._history.components}
        for source in np.flatnonzero((sources["removals"] > 0) & ~product.is_mode[sources["position"]]).tolist():
            of_part[product.part[position[source]]].append(source)
        elsewhere = []
        for name, location in names:
            lru = product.index.get(name)
            found = of_part[product.part[lru]] if lru is not None else []
            found = [source for source in found if position[source] == lru or position[source] not in named] or found
            if location is not None and found:
                here = network.index.get(location, NONE)
                under = [source for source in found if NONE < here <= row[source] < network.end[here]]
                elsewhere += [] if under else [f"'{name}' at '{location}'"]
                found = [source for source in under if row[source] == here] or under or found
            yield found
        if elsewhere:
            absent = in_a_series(elsewhere, 1)
            self.notes.append(f"No system runs with {absent}, so those removals are spread over the fleet.")

    def _drawn_sources(self, candidates: list[list[int]], series: Ints) -> Ints:
        """Draw one of its series' candidates for each lump, by their shares in the removals that the case expects."""
        sources = np.array([source for found in candidates for source in found], dtype=np.int64)
        first = starts(np.array([len(found) for found in candidates]))
        owner = np.arange(len(candidates)).repeat(np.diff(first))
        rates = self._layout.sources["removals"][sources]
        limits: Floats = np.cumsum(np.append(0.0, rates / np.bincount(owner, rates)[owner]))
        drawn = np.searchsorted(limits, limits[first[series]] + self._random.random(len(series)), side="right") - 1
        return sources[np.minimum(drawn, first[series + 1] - 1)]


def broken_up(series: Ints, period: Ints, units: Ints, days: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Return the lumps, each as the number of its removal and its units.

    A month's total does not say how its units came. It is one lump, unless the series is steady: its variance is
    below mean + mean². Then it is broken up as logarithmic lumps with that variance would be (Ewens's
    distribution), or 30 units a month would seem to need 30 spares, however quick the repair.
    """
    count, size = len(days), series.max(initial=0) + 1
    if count < FEWEST_PERIODS:
        return np.arange(len(units)), units
    cells, cell = np.unique(series * count + period, return_inverse=True)
    mean = np.bincount(series, units, size) / count
    variance = (np.bincount(cells // count, np.bincount(cell, units) ** 2, size) - count * mean**2) / (count - 1)
    clumping = ((variance - mean) / np.where(mean > 0, mean, 1) ** 2)[series]
    is_steady = (clumping < 1) & (days[period] > 1) & (units > 1)
    if not is_steady.any():
        return np.arange(len(units)), units
    grains = np.where(is_steady, np.minimum(units, max(1, MOST_GRAINS // is_steady.sum())), 1)
    removal = np.arange(len(units)).repeat(grains)
    grain = np.arange(len(removal)) - starts(grains)[removal]
    begins = random.random(len(grain)) * (1 + grain * clumping[removal].clip(0)) < 1
    removal, grain = removal[begins], grain[begins]
    first_units = starts(units)[removal] + grain * units[removal] // grains[removal]
    return removal, np.diff(first_units, append=units.sum())
