"""One item's yearly cost against its availability."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt

from lorasp.pooling.result import ItemResult, Point
from lorasp.results.data_tables import yearly
from lorasp_gui import formats, theme
from lorasp_gui.widgets.plot import Plot

MOST_NINES = 15


def nines(availability: float) -> float:
    """Return 1 for 90%, 2 for 99% and so on.

    On a plain axis all the points that matter would lie on top of each other.
    """
    return -math.log10(max(1 - availability, 10.0**-MOST_NINES))


class CurvePlot(Plot):
    def __init__(self) -> None:
        super().__init__("Cost against availability")
        self.points: Sequence[Point] = ()
        self._item: ItemResult | None = None
        self.add_legend()

    def show_item(self, item: ItemResult | None, points: Sequence[Point], currency: str | None) -> None:
        self._item = item if item and item.demand else None
        own = [Point(item.spares, item.cost, item.availability, item.is_exact)] if item and item.demand else []
        self.points = points or own
        self.set_titles("Availability of the item, over the whole fleet", yearly("Cost", currency).header)
        self.redraw()

    def draw(self) -> None:
        if (item := self._item) is None:
            self._set_axes([0, 3], [0, 1])
            return
        x, y = [nines(point.availability) for point in self.points], [point.cost for point in self.points]
        accent, muted, paper = theme.colour("accent"), theme.colour("muted"), theme.colour("base")
        dashes = pg.mkPen(muted, style=Qt.PenStyle.DashLine)
        label = {"color": muted, "position": 0.05, "anchors": [(0, 0.5), (0, 0.5)]}
        target = f"Target {formats.percent(item.target)}"
        self.addItem(pg.InfiniteLine(nines(item.target), pen=dashes, label=target, labelOpts=label))
        self.plotItem.plot(x, y, pen=pg.mkPen(accent, width=2))
        for exact, name, fill in ((True, "Spares in all", accent), (False, "Approximate", paper)):
            if spots := [(x[n], y[n]) for n, point in enumerate(self.points) if point.is_exact == exact]:
                self.addItem(pg.ScatterPlotItem(pos=spots, size=8, pen=accent, brush=fill, name=name))
        ring = pg.mkPen(theme.series(1), width=2.5)
        chosen = [(nines(item.availability), item.cost)]
        self.addItem(pg.ScatterPlotItem(pos=chosen, size=16, pen=ring, brush=pg.mkBrush(None), name="Chosen"))
        for point, across, up in zip(self.points, x, y, strict=True):
            count = pg.TextItem(formats.number(point.spares), color=theme.colour("text"), anchor=(0.7, 1.25))
            count.setPos(across, up)
            self.addItem(count, ignoreBounds=True)
        self._set_axes([*x, nines(item.target)], y)

    def _set_axes(self, x: Sequence[float], y: Sequence[float]) -> None:
        steps = (1, 0.5, 0.2) if max(x) - min(x) < 2.5 else (1,)
        shares = sorted({0.5} | {1 - step * 10.0**-power for power in range(MOST_NINES) for step in steps})
        ticks = [(nines(share), formats.percent(share, max(0, math.ceil(nines(share) - 2.001)))) for share in shares]
        self.plotItem.getAxis("bottom").setTicks([ticks])
        margin = 0.06 * (max(x) - min(x)) + (0.02 if len(y) > 1 else 0.35)
        self.setRange(xRange=(min(x) - margin, max(x) + margin), yRange=(0, 1.25 * max(y) or 1), padding=0)
