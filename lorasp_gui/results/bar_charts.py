"""Stacked bars: the costs of each method, and the components that drive cost and downtime."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg

from lorasp.case.phrases import with_name
from lorasp.case.tables import Case
from lorasp.results.columns import COST_KINDS
from lorasp.results.data_tables import yearly
from lorasp.results.evaluation import Downtime, Evaluation
from lorasp.results.programme_tables import CAUSES, causes_of, testers_of, worst_first
from lorasp.results.result import Stage
from lorasp.results.tables import cost_table
from lorasp.results.wording import has_redundancy
from lorasp_gui import formats, theme
from lorasp_gui.widgets.plot import AxisKind, Plot

MOST_BARS = 8
FEWEST_SLOTS = 3  # This keeps one bar alone from filling the chart.
# No kind is red, which reads as a fault.
COLOURS = dict(zip((*COST_KINDS, *CAUSES), (0, 2, 1, 3, 0, 1, 7), strict=True))


class Bar(NamedTuple):
    label: str
    parts: tuple[float, ...]  # The bar has one part for each kind.
    caption: str


class BarChart(Plot):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.bars: Sequence[Bar] = ()
        self._kinds: Sequence[str] = ()
        self.plotItem.showGrid(x=True, y=False)
        self._longest = 0.0
        self.plotItem.invertY()
        self.plotItem.vb.sigResized.connect(self._make_room_for_captions)
        self.add_legend()
        self.legend.setEnabled(False)  # Hiding one part of a stack would leave a gap that looks like data.

    def show_costs(self, plans: Iterable[Stage], currency: str | None) -> None:
        """Show each plan's costs and availability, as in Figure 4 of Basten, van der Heijden and Schutten (2011)."""
        bars = [
            Bar(
                name,
                (cost.variable, cost.resources, cost.holding),
                formats.short_money(cost.total) + ("" if reached is None else f" at {formats.percent(reached)}"),
            )
            for name, cost, reached in plans
        ]
        self.show_bars(bars, COST_KINDS, yearly("Cost", currency).header)

    def show_cost_kinds(self, case: Case, evaluation: Evaluation) -> None:
        table = cost_table(case, evaluation)
        bars = [Bar(kind, (amount,), formats.percent(share or 0.0, 1)) for kind, amount, share in table.rows]
        self.show_bars(bars, ("Cost",), f"{table.columns[1].header}, and share of the total")

    def show_cost_drivers(self, case: Case, evaluation: Evaluation) -> None:
        labels, total = _labels(case), evaluation.cost.total
        dearest = heapq.nlargest(MOST_BARS, evaluation.drivers, key=lambda driver: driver.variable + driver.holding)
        bars = [
            Bar(labels[d.component], (d.variable, d.holding), formats.percent((d.variable + d.holding) / total, 1))
            for d in dearest
            if d.variable + d.holding > 0
        ]
        title = f"{yearly('Cost', case.settings.currency).header}, and share of the total"
        self.show_bars(bars, (COST_KINDS[0], COST_KINDS[2]), title)

    def show_downtime_drivers(self, case: Case, evaluation: Evaluation) -> None:
        labels, total = _labels(case), evaluation.backorders or 0.0
        if evaluation.lru_downtime:
            self._show_downtime(evaluation.lru_downtime, labels, "Share of time that the fleet is down, by LRU")
            return
        worst = heapq.nlargest(MOST_BARS, evaluation.drivers, key=lambda driver: driver.backorders)
        bars = [
            Bar(labels[driver.component], (driver.backorders,), formats.percent(driver.backorders / total, 1))
            for driver in worst
            if driver.backorders > 0 and total > 0
        ]
        remark = "; too many for redundant LRUs" if has_redundancy(case) else ", and share of all"
        self.show_bars(bars, ("Backorders",), f"Units that systems wait for, on average{remark}")

    def show_site_downtime(self, evaluation: Evaluation) -> None:
        self._show_downtime(evaluation.site_downtime, {}, "Share of time that systems are down, by site")

    def show_testers(self, evaluation: Evaluation) -> None:
        bars = [
            Bar(
                f"{row.quantity} × {row.resource} at {row.location}",
                (busy,),
                f"{formats.percent(busy, 0)}, queue {formats.significant(round(row.wait_days, 3), 2)} days",
            )
            for row in testers_of(evaluation)[:MOST_BARS]
            for busy in [row.utilisation or 0.0]
        ]
        self.show_bars(bars, ("Utilisation",), "Share of its hours in use, and the mean wait of a job", "percent")

    def _show_downtime(self, rows: Sequence[Downtime], labels: Mapping[str, str], title: str) -> None:
        used = [any(shares) for shares in zip(*map(causes_of, rows), strict=True)]
        bars = [
            Bar(labels.get(name, name), tuple(compress(causes_of(row), used)), formats.percent(sum(causes_of(row)), 2))
            for row in worst_first(rows)[:MOST_BARS]
            for name in [row.component or row.location or ""]
        ]
        self.show_bars(bars, list(compress(CAUSES, used)), title, "percent")

    def draw(self) -> None:
        places, ends = np.arange(len(self.bars)), np.zeros(len(self.bars))
        for number, kind in enumerate(self._kinds if self.bars else ()):
            widths, colour = np.array([bar.parts[number] for bar in self.bars]), theme.series(COLOURS.get(kind, number))
            item = pg.BarGraphItem(x0=ends, y=places, width=widths, height=0.62, brush=colour, pen=pg.mkPen(None))
            self.addItem(item)
            if len(self._kinds) > 1 and widths.any():
                self.legend.addItem(item, kind)
            ends = ends + widths
        for place, end, bar in zip(places, ends, self.bars, strict=True):
            caption = pg.TextItem(bar.caption, color=theme.colour("text"), anchor=(0, 0.5))
            caption.setPos(end, place)
            self.addItem(caption, ignoreBounds=True)

        self.name_rows([bar.label for bar in self.bars])
        margin = 0.6 + max(0, FEWEST_SLOTS - len(self.bars)) / 2
        self.setYRange(-margin, len(self.bars) - 1 + margin, padding=0)
        self._longest = float(ends.max(initial=0))
        self._make_room_for_captions()

    def show_bars(self, bars: Sequence[Bar], kinds: Sequence[str], title: str, axis: AxisKind = "number") -> None:
        self.plotItem.getAxis("bottom").kind = axis
        self.bars, self._kinds = bars, kinds
        self.set_titles(title, "")
        self.redraw()

    def _make_room_for_captions(self) -> None:
        widest = max((self.fontMetrics().horizontalAdvance(f"{bar.caption}00") for bar in self.bars), default=0)
        share = min(0.5, widest / max(1.0, self.plotItem.vb.width()))
        self.setXRange(0, self._longest / (1 - share) or 1, padding=0)


def _labels(case: Case) -> dict[str, str]:
    return {component.id: with_name(component.id, component.name) for component in case.components}
