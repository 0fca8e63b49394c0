"""The report's charts, which are the window's own."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from lorasp.case.editing.fleet import with_all_systems
from lorasp.case.tables import Case
from lorasp.report.blocks import Chart
from lorasp.report.look import WIDTH
from lorasp.results.evaluation import Evaluation
from lorasp.results.result import Result
from lorasp.studies.summary import target_of
from lorasp_gui.editors.diagram import NetworkDiagram
from lorasp_gui.results import curves
from lorasp_gui.results.bar_charts import MOST_BARS, BarChart
from lorasp_gui.results.frontier_plot import FrontierPlot
from lorasp_gui.results.plan_diagram import location_notes
from lorasp_gui.studies.charts import MOST_SITES, IntervalChart, PromiseChart, TornadoChart
from lorasp_gui.studies.confidence_charts import SpreadChart
from lorasp_gui.widgets.plot import Plot

Kind = TypeVar("Kind", bound=Plot)

CHART_LINES = 54  # The width of a chart in lines of its own text, which sets the size of that text on paper.
LINE = WIDTH / CHART_LINES
MOST_LINES = 56  # A chart of so many lines still fits a page with its heading.
TALLEST_DIAGRAM = 330.0
PIXELS = 1600  # So many pixels across a picture give 240 to the inch.
SCREEN_PIXELS = 96 / 72  # A point has so many of the screen's pixels, in which marks and lines are sized.


class Drawing(NamedTuple):
    height: float  # The drawing is this high when it is as wide as the text.
    paint: Callable[[QPainter, QRectF], None]


class _FinePainter(QPainter):
    """A painter that widens lines. pyqtgraph gives their width in the picture's pixels, which here are very fine."""

    def setPen(self, pen: Any) -> None:
        if isinstance(pen, QPen) and pen.isCosmetic():
            pen = QPen(pen)
            pen.setWidthF(pen.widthF() * self.device().devicePixelRatio())
        super().setPen(pen)


def drawing_of(chart: Chart) -> Drawing | None:
    """The height of a chart and the function that paints it, or None for a network too large to be legible."""
    first, bars = chart.shown[0], partial(BarChart, "")

    def plot(lines: float, make: Callable[[], Kind], show: Callable[..., None]) -> Drawing:
        return Drawing(min(lines, MOST_LINES) * LINE, partial(_paint, make, show, chart.shown))

    def bar_lines(count: int) -> float:
        return 6 + 1.4 * min(MOST_BARS, max(3, count))

    match chart.kind:
        case "plans":
            return plot(6 + 2.3 * max(2, len(first)), bars, BarChart.show_costs)
        case "cost drivers":
            return plot(bar_lines(len(first.components)), bars, BarChart.show_cost_drivers)
        case "downtime drivers":
            lrus = sum(not row.parent for row in first.components)
            return plot(bar_lines(lrus), bars, BarChart.show_downtime_drivers)
        case "frontier":
            return plot(25, partial(FrontierPlot, for_paper=True), _show_frontier)
        case "tornado":
            return plot(4 + 1.8 * max(3, len(first.points)), TornadoChart, TornadoChart.show_sweep)
        case "spread":
            return plot(16, SpreadChart, SpreadChart.show_study)
        case "simulation":
            lines = 7 + 1.8 * max(3, 1 + min(MOST_SITES, len(first.sites)))
            return plot(lines, IntervalChart, IntervalChart.show_simulation)
        case "promise":
            return plot(7 + 4 * len(first.plans), partial(PromiseChart, "fill_rate"), PromiseChart.show_test)
        case "network":
            return _network(*chart.shown)


def png_of(chart: Chart) -> bytes | None:
    if (drawing := drawing_of(chart)) is None:
        return None
    image, packed = QImage(PIXELS, round(PIXELS * drawing.height / WIDTH), QImage.Format.Format_RGB32), QBuffer()
    image.fill(Qt.GlobalColor.white)
    image.setDevicePixelRatio(PIXELS / (WIDTH * SCREEN_PIXELS))
    with _FinePainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(SCREEN_PIXELS, SCREEN_PIXELS)
        drawing.paint(painter, QRectF(0, 0, WIDTH, drawing.height))
    image.save(packed, "PNG")  # type: ignore[call-overload]
    return bytes(packed.data().data())


def _paint(
    make: Callable[[], Kind], show: Callable[..., None], shown: tuple[Any, ...], painter: QPainter, area: QRectF
) -> None:
    show(plot := make(), *shown)
    line = plot.fontMetrics().height()
    plot.resize(CHART_LINES * line, round(area.height() / LINE * line))
    plot.paint_on(painter, area)
    plot.deleteLater()


def _show_frontier(plot: FrontierPlot, result: Result, today: Result | None) -> None:
    """Shows the frontier without the solver's iterations, and without the plan's own curve, which would hide it."""
    series = curves.run_series(result) | curves.frontier_series(result.frontier) | curves.today_series(today)
    left_out = (curves.ITERATIONS, *[curves.STOCK_CURVE] * bool(result.frontier))
    plot.set_case(result.case)
    plot.set_target(target_of(result))
    plot.show_series({name: points for name, points in series.items() if name not in left_out})
    plot.set_budget(result.budget, result.spares_budget)


def _network(case: Case, evaluation: Evaluation) -> Drawing | None:
    diagram = NetworkDiagram()
    diagram.show_locations(with_all_systems(case), location_notes(case, evaluation))
    extent, line = diagram.extent.adjusted(12, 12, -12, -12), diagram.fontMetrics().height()
    scale = min(0.95 * LINE / line, WIDTH / extent.width(), TALLEST_DIAGRAM / extent.height())

    def paint(painter: QPainter, area: QRectF) -> None:
        painter.translate(area.center())
        painter.scale(scale, scale)
        painter.translate(-extent.center())
        diagram.draw(painter, extent)

    return Drawing(extent.height() * scale, paint) if scale * line > 0.7 * LINE else None
