"""The charts of the studies: the tornado, the cost along one input, simulated against calculated, and the back-test."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from lorasp.results.data_tables import yearly
from lorasp.results.number_formats import percent
from lorasp.simulation.estimates import Simulation
from lorasp.studies.history.back_test_result import BackTest
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.sensitivity.sweep_result import Sweep
from lorasp_gui import formats, theme
from lorasp_gui.widgets.plot import AxisKind, Plot

MOST_SITES = 15
# Two marks stand this share of a line's height off its middle, so that they do not hide each other if they agree.
APART = 0.1


class _RowChart(Plot):
    """A chart with one named line under another."""

    def __init__(self, name: str, x: AxisKind) -> None:
        super().__init__(name, x)
        self.plotItem.showGrid(x=True, y=False)
        self.plotItem.invertY()

    def frame(self, labels: Sequence[str], left: float, right: float) -> None:
        self.name_rows(labels)
        self.setRange(xRange=(left, right), yRange=(-0.6, max(3, len(labels)) - 0.4), padding=0)


class TornadoChart(_RowChart):
    """The tornado chart.

    Each bar runs from the case's own cost to the cost at the lowest and the highest value, which it names.
    """

    picked = Signal(object)  # The Variation whose line was clicked.

    def __init__(self) -> None:
        super().__init__("Tornado chart", "number")
        self.sweep: Sweep | None = None
        self.scene().sigMouseClicked.connect(self._pick)

    def show_sweep(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.set_titles(yearly("Total cost", sweep.case.settings.currency).header, "")
        self.redraw()

    def draw(self) -> None:
        if self.sweep is None:
            return
        bars, base = self.sweep.tornado(), self.sweep.base.cost or 0.0
        costs = [base]
        for place, bar in enumerate(bars):
            ends = [(point.cost or 0.0, point.scale) for point in (bar.low, bar.high) if point.scale != 1]
            # Two ends on one side of the base would hide each other, so each then gets half of the line.
            split = len(ends) == 2 and (ends[0][0] - base) * (ends[1][0] - base) > 0
            for number, (cost, scale) in enumerate(ends):
                y, height = (place + 0.4 * number - 0.2, 0.36) if split else (place, 0.62)
                colour = theme.series(0 if scale < 1 else 1)
                self.addItem(pg.BarGraphItem(x0=[base], x1=[cost], y=[y], height=height, brush=colour, pen=colour))
                leftwards = cost < base if cost != base else scale < 1
                caption = pg.TextItem(formats.percent(scale, 0), color=theme.colour("text"), anchor=(leftwards, 0.5))
                caption.setPos(cost, y)
                self.addItem(caption, ignoreBounds=True)
                costs.append(cost)
        self.addItem(pg.InfiniteLine(base, pen=theme.colour("text")))
        margin = 0.2 * (max(costs) - min(costs)) or 0.01 * base or 1.0
        self.frame([bar.variation.label for bar in bars], min(costs) - margin, max(costs) + margin)

    def _pick(self, event: Any) -> None:
        bars = self.sweep.tornado() if self.sweep else []
        place = round(self.plotItem.vb.mapSceneToView(event.scenePos()).y())
        if event.button() == Qt.MouseButton.LeftButton and 0 <= place < len(bars):
            self.picked.emit(bars[place].variation)


class ResponseChart(Plot):
    """The total cost along one input, with a mark wherever a decision first flips."""

    def __init__(self) -> None:
        super().__init__("Cost along one input", "percent")
        self.sweep: Sweep | None = None
        self.variation: Variation | None = None
        self.add_legend()

    def show_variation(self, sweep: Sweep, variation: Variation) -> None:
        self.sweep, self.variation = sweep, variation
        cost = yearly("Total cost", sweep.case.settings.currency).header
        self.set_titles(f"{variation.label}, as a share of the entered values", cost)
        self.redraw()

    def draw(self) -> None:
        if self.sweep is None or self.variation is None:
            return
        points = self.sweep.points[self.variation]
        scales, costs = np.array([(point.scale, point.cost) for point in points], dtype=float).T
        flipping = np.isin(scales, [flip.flips_at for flip in self.sweep.flips() if flip.variation == self.variation])
        pen = pg.mkPen(theme.series(0), width=2)
        self.plot(scales, costs, pen=pen, connect="finite", antialias=True, name="Optimised again")
        for name, chosen, symbol, role in (
            ("As entered", scales == 1, "o", 0),
            ("A decision changes", flipping, "d", 4),
        ):
            if chosen.any():
                style = {"symbol": symbol, "size": 10, "brush": theme.series(role), "pen": theme.colour("base")}
                self.addItem(pg.ScatterPlotItem(scales[chosen], costs[chosen], name=name, **style))
        self.reset_view()


class IntervalChart(_RowChart):
    """The availability of the fleet and of its worst sites."""

    def __init__(self) -> None:
        super().__init__("Simulated availability", "percent")
        self.simulation: Simulation | None = None
        self.add_legend()

    def show_simulation(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.set_titles(f"{simulation.evaluation.measure.capitalize()} availability", "")
        self.redraw()

    def draw(self) -> None:
        if self.simulation is None:
            return
        sites = sorted(self.simulation.sites, key=lambda site: site.availability)[:MOST_SITES]
        sites = sites if len(sites) > 1 else []  # A single site is the whole fleet.
        simulated, half, calculated = np.array([self.simulation.availability, *(s.availability for s in sites)]).T
        places, pen = np.arange(len(half)), pg.mkPen(theme.series(0), width=2)
        self.addItem(pg.ErrorBarItem(x=simulated, y=places - APART, left=half, right=half, beam=0.15, pen=pen))
        marks = (("Simulated", simulated, -APART, "o", 0), ("Calculated", calculated, APART, "d", 1))
        for name, values, shift, symbol, role in marks:
            style = {"symbol": symbol, "size": 11, "brush": theme.series(role), "pen": theme.colour("base")}
            self.addItem(pg.ScatterPlotItem(values, places + shift, name=name, **style))
        least, most = min(*(simulated - half), *calculated), max(*(simulated + half), *calculated)
        margin = max(0.1 * (most - least), min(0.005, 1 - least), 1e-6)
        labels = ["Whole fleet", *(site.location for site in sites)]
        self.frame(labels, least - margin, most + margin)


class PromiseChart(_RowChart):
    """For each plan of a back-test, a line from what it promised to what it achieved."""

    def __init__(self, figure: Literal["fill_rate", "availability"]) -> None:
        super().__init__(f"Promised and achieved {figure.replace('_', ' ')}", "percent")
        self.figure = figure
        self.test: BackTest | None = None
        self.add_legend()

    def show_test(self, test: BackTest) -> None:
        self.test = test
        titles = {
            "fill_rate": "Fill rate: removals met at once",
            "availability": f"{test.measure.capitalize()} availability",
        }
        self.set_titles(titles[self.figure], "")
        self.redraw()

    def draw(self) -> None:
        if self.test is None:
            return
        figures = np.array([getattr(plan, self.figure) for plan in self.test.plans])
        margin = max(0.15 * float(np.ptp(figures)), 0.005)
        left, right = max(figures.min() - margin, -margin / 5), min(figures.max() + margin, 1 + margin / 5)
        places, pen = np.arange(len(figures)), pg.mkPen(theme.colour("muted"), width=2)
        self.plot(figures.ravel(), places.repeat(2), connect="pairs", pen=pen)
        # The one has its figure above it, and the other below.
        marks = (("Promised", "d", 15, 1, 1.1), ("Achieved", "o", 10, 0, -0.1))
        for values, (name, symbol, size, role, above) in zip(figures.T, marks, strict=True):
            style = {"symbol": symbol, "size": size, "brush": theme.series(role), "pen": theme.colour("base")}
            self.addItem(pg.ScatterPlotItem(values, places, name=name, **style))
            for place, value in enumerate(values):
                anchor = (value - left) / (right - left), above
                caption = pg.TextItem(percent(value, formats.number), theme.series(role), anchor=anchor)
                caption.setPos(value, place)
                self.addItem(caption, ignoreBounds=True)
        self.frame([plan.name for plan in self.test.plans], left, right)
        self.setYRange(-0.6, len(places) - 0.4, padding=0)
