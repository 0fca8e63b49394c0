"""The charts of a confidence study: the spread of availability and of cost, and the band round the frontier."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from lorasp.results.columns import availability_column
from lorasp.results.data_tables import yearly
from lorasp.studies.uncertainty.confidence_result import Confidence
from lorasp.studies.uncertainty.confidence_tables import BAND
from lorasp_gui import formats, theme
from lorasp_gui.results import curves
from lorasp_gui.results.frontier_plot import band_style
from lorasp_gui.widgets.plot import AxisKind, Plot

SHOWN = 2  # The percentiles beyond this one and its opposite may lie off the chart; a few draws would squeeze the rest.


class _StudyChart(Plot):
    def __init__(self, name: str, x: AxisKind) -> None:
        super().__init__(name, x, "percent")
        self.study: Confidence | None = None

    def show_study(self, study: Confidence) -> None:
        self.study = study
        availability = availability_column(study.evaluation.measure).label
        self.set_titles(*self.titles(availability, yearly("Total cost", study.case.settings.currency).header))
        self.redraw()

    def titles(self, availability: str, cost: str) -> tuple[str, str]:
        raise NotImplementedError

    def mark(self, value: float, text: str, angle: int = 90, **placing: Any) -> None:
        pen = pg.mkPen(theme.colour("muted"), style=Qt.PenStyle.DashLine)
        line = pg.InfiniteLine(value, angle, pen, label=text, labelOpts={"color": theme.colour("text"), **placing})
        self.addItem(line, ignoreBounds=True)

    def draw_percentiles(self, values: tuple[float, ...], chances: Any, marked: float) -> None:
        self.plot(values, chances, pen=pg.mkPen(theme.series(0), width=2), antialias=True)
        low, high = min(values[SHOWN], marked), max(values[-1 - SHOWN], marked)
        margin = 0.06 * (high - low) or 0.01 * high or 0.01
        self.setRange(xRange=(low - margin, high + margin), yRange=(-0.04, 1.04), padding=0)


class SpreadChart(_StudyChart):
    """The chance of each availability or more."""

    def __init__(self) -> None:
        super().__init__("Spread of availability", "percent")

    def titles(self, availability: str, cost: str) -> tuple[str, str]:
        return availability, "Chance of reaching it"

    def draw(self) -> None:
        if study := self.study:
            values = study.availability_percentiles
            self.draw_percentiles(values, np.linspace(1, 0, len(values)), study.target)
            is_late = study.target > (values[SHOWN] + values[-1 - SHOWN]) / 2
            self.mark(
                study.target, f"Target {formats.percent(study.target)}", position=0.02, anchors=[(is_late, 1)] * 2
            )
            style = {"size": 9, "brush": theme.series(0), "pen": theme.colour("base")}
            self.addItem(pg.ScatterPlotItem([study.target], [study.targets[0].chance], **style))


class CostChart(_StudyChart):
    """The chance of each yearly cost or less."""

    def __init__(self) -> None:
        super().__init__("Spread of cost", "number")

    def titles(self, availability: str, cost: str) -> tuple[str, str]:
        return cost, "Chance of staying under it"

    def draw(self) -> None:
        if study := self.study:
            values = study.cost_percentiles
            self.draw_percentiles(values, np.linspace(0, 1, len(values)), study.cost.entered)
            self.mark(study.cost.entered, "As entered", position=0.02, anchors=[(0, 1)] * 2)


class BandChart(_StudyChart):
    """The frontier at the entered MTBFs, and what its plans and the study's own give in nine draws out of ten."""

    def __init__(self) -> None:
        super().__init__(BAND, "number")
        self.add_legend()

    def titles(self, availability: str, cost: str) -> tuple[str, str]:
        return cost, availability

    def draw(self) -> None:
        if not (study := self.study) or not study.band:
            return
        costs, entered, low = np.array(
            [(p.cost.entered, p.availability.entered, p.availability.low) for p in study.band]
        ).T
        self.plot(*curves.band_series(study)[curves.BAND].points.T, name=curves.BAND, **band_style())
        self.plot(costs, entered, pen=pg.mkPen(theme.series(0), width=2), antialias=True, name=curves.FRONTIER)
        cost, own = np.array([study.cost.entered]), study.availability
        pen = pg.mkPen(theme.series(2), width=2)
        self.addItem(pg.ErrorBarItem(x=cost, y=np.array([own.low]), top=own.high - own.low, bottom=0, pen=pen))
        style = {"symbol": "star", "size": 17, "brush": theme.series(2), "pen": theme.colour("base")}
        self.addItem(pg.ScatterPlotItem(cost, [own.entered], name=curves.PLAN, **style))
        self.mark(study.target, "Target", 0, position=0.0, anchors=[(0, 0)] * 2)
        bottom = max(0.0, min(1 - 5 * (1 - study.target), own.low, np.interp(study.target, entered, low)))
        near = np.append(costs[max(0, np.searchsorted(entered, bottom) - 1) :], cost)
        self.setRange(xRange=(near.min(), near.max()), yRange=(bottom, 1), padding=0.04)
