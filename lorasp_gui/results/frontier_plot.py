"""The cost-availability plot, with its legend, read-out, target line and selectable frontier."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent

from lorasp.case.tables import Case
from lorasp.results.columns import availability_column, cash_column
from lorasp.results.data_tables import yearly
from lorasp.results.wording import measure_of
from lorasp_gui import formats, theme
from lorasp_gui.results import curves
from lorasp_gui.results.curves import Series
from lorasp_gui.widgets.plot import Plot

REACH_PIXELS = 14
LOWEST_TARGET, HIGHEST_TARGET = 0.001, 0.9999
NOT_IN_LEGEND = (curves.SELECTED_ITERATION, curves.SELECTED_POINT)
# Where points coincide, the read-out takes the first of these.
READ_OUT = (curves.TODAY, curves.PLAN, curves.FRONTIER, curves.SEQUENTIAL, curves.STOCK_CURVE, curves.ITERATIONS)


def band_style() -> dict[str, Any]:
    veil = theme.series(0)
    veil.setAlpha(45)
    return {"pen": pg.mkPen(veil), "fillLevel": "enclosed", "fillBrush": veil}


def _styles(pixel: float) -> dict[str, dict[str, Any]]:
    """Return the style of each series, from the back to the front.

    Line widths are in the screen's own pixels, of which `pixel` make one.
    """
    paper, faint = theme.colour("base"), theme.series(7)
    faint.setAlpha(130)

    def marks(symbol: str, size: int, brush: Any, pen: Any = paper, line: Any = None) -> dict[str, Any]:
        return {"pen": line, "symbol": symbol, "symbolSize": size, "symbolBrush": brush, "symbolPen": pen}

    return {
        curves.BAND: band_style(),
        curves.ITERATIONS: {"pen": pg.mkPen(faint, width=pixel)},
        curves.SEQUENTIAL: {"pen": pg.mkPen(theme.series(1), width=1.6 * pixel)},
        curves.SELECTED_ITERATION: {"pen": pg.mkPen(theme.series(3), width=2.5 * pixel)},
        curves.STOCK_CURVE: {"pen": pg.mkPen(theme.series(2), width=1.2 * pixel)},
        curves.FRONTIER: marks("o", 7, theme.series(0), line=pg.mkPen(theme.series(0), width=2 * pixel)),
        curves.RESOURCE_CHANGES: marks("s", 8, paper, pg.mkPen(theme.series(0), width=2 * pixel)),
        curves.PLAN: marks("star", 19, theme.series(2)),
        curves.TODAY: marks("x", 15, theme.series(4)),
        curves.SELECTED_POINT: marks("o", 17, None, pg.mkPen(theme.colour("text"), width=2 * pixel)),
    }


def round_target(availability: float) -> float:
    """Round a dragged target to a tenth of a point, or to a hundredth above 99%."""
    return min(HIGHEST_TARGET, max(LOWEST_TARGET, round(availability, 4 if availability > 0.99 else 3)))


class FrontierPlot(Plot):
    point_clicked = Signal(int)  # It carries the point's number on the frontier, or -1 for the run's own plan.
    stepped = Signal(int)  # It carries -1 for a step down the frontier, and 1 for a step up.
    target_dragged = Signal(float)

    def __init__(self, *, for_paper: bool = False) -> None:
        super().__init__("Frontier", y="percent", zooms=True)
        self._is_for_paper = for_paper
        self.series: dict[str, Series] = {}
        self.lines: dict[str, Any] = {}
        self._target: float | None = None
        self._case = Case()
        self._budgets: tuple[float | None, float | None] = (None, None)  # The yearly budget and the spares budget.
        self._has_ceiling = False  # If set, no stock takes the availability to 100%.
        self._view: str | None = "target"  # It is "target" or "whole", or None once the user has zoomed.
        self.reset_action.setText("Zoom to the target")
        self.reset_action.setIcon(theme.icon("target"))
        self.whole_action = QAction(theme.icon("fit-to-screen-outline"), "Show the whole curve", self)
        self.whole_action.triggered.connect(self.show_whole)
        self.cash_action = QAction(theme.icon("tag"), "Show the cash for spares on the axis", self, checkable=True)
        self.cash_action.toggled.connect(self._switch_axis)
        self.insertActions(self.copy_action, [self.whole_action, self.cash_action])
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.add_legend()
        self.plotItem.setLimits(yMin=-0.05, yMax=1.05)
        self.plotItem.disableAutoRange()
        self.plotItem.vb.sigRangeChangedManually.connect(self._leave_view_alone)
        self.scene().sigMouseMoved.connect(self._read_out)
        self.scene().sigMouseClicked.connect(self._click)
        self._add_items()
        self.redraw()

    @property
    def _currency(self) -> str | None:
        return self._case.settings.currency

    def set_case(self, case: Case) -> None:
        self._case, self._has_ceiling = case, measure_of(case) == "operational"
        along = cash_column(case) if self.cash_action.isChecked() else yearly("Total cost", self._currency)
        self.set_titles(along.header, availability_column(measure_of(case)).label)

    def set_target(self, target: float | None) -> None:
        self._target = target
        self.target_line.setVisible(target is not None)
        if target is not None and not self.target_line.moving:
            self.target_line.setValue(target)
            self._label_target()
        if not any(len(self._points(name)) for name in READ_OUT):
            self._fit_view()

    def set_budget(self, yearly_cost: float | None, cash: float | None = None) -> None:
        """Mark the budget. A new kind of budget switches to its own axis."""
        before, self._budgets = self._budgets, (yearly_cost, cash)
        if (cash is None) != (before[1] is None):
            self.cash_action.setChecked(cash is not None)
        budget = self._budgets[self.cash_action.isChecked()]
        self.budget_line.setVisible(budget is not None)
        if budget is not None:
            self.budget_line.setValue(budget)
            self.budget_line.label.setFormat(f"Budget {formats.short_money(budget)}")
            self._fit_view()

    def show_series(self, series: Mapping[str, Series]) -> None:
        """Replace these series and keep the others."""
        self.series.update(series)
        for name in series:
            if len(points := self._points(name)) or self.lines[name].xData is not None:
                self.lines[name].setData(*points.T)
        listed = [name for name in self.lines if name not in NOT_IN_LEGEND and len(self._points(name))]
        if listed[::-1] != [label.text for _, label in self.legend.items]:
            self.legend.show_only({name: self.lines[name] for name in reversed(listed)})
        if not self.target_line.moving and not series.keys().isdisjoint(READ_OUT):
            self._fit_view()

    def clear_series(self) -> None:
        self._view = "target"
        self.show_series(dict.fromkeys(self.lines, Series()))

    def redraw(self) -> None:
        """Restyle the items. They stay, so that a drag or a hidden curve outlasts new data and a change of theme."""
        self.restyle()
        pixel = 1.0 if self._is_for_paper else self.devicePixelRatioF()
        for name, look in _styles(pixel).items():
            self.lines[name].setData(*self._points(name).T, **look)
        ink = theme.colour("text")
        self.target_line.setPen(theme.colour("muted"), width=pixel, style=Qt.PenStyle.DashLine)
        self.target_line.setHoverPen(theme.colour("muted"), width=3 * pixel)
        self.target_line.label.setColor(ink)
        self.budget_line.setPen(self.target_line.pen)
        self.budget_line.label.setColor(ink)
        self.read_out.setColor(ink)
        self.read_out.fill, self.read_out.border = pg.mkBrush(theme.colour("window")), pg.mkPen(theme.colour("line"))
        self.legend.clear()
        self.show_series({})

    def reset_view(self) -> None:
        self._view = "target"
        self._fit_view()

    def show_whole(self) -> None:
        self._view = "whole"
        self._fit_view()

    def bring_selected_into_view(self) -> None:
        area = self.plotItem.vb.viewRect()
        for cost, availability in self._points(curves.SELECTED_POINT):
            if area.contains(cost, availability):
                return
            spot = QRectF(0, 0, area.width() / 10, area.height() / 10)
            spot.moveCenter(QPointF(cost, availability))
            self._leave_view_alone()
            self.setRange(area | spot, padding=0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1}
        if step := steps.get(Qt.Key(event.key())):
            self.stepped.emit(step)
        elif event.key() == Qt.Key.Key_Escape:
            self.point_clicked.emit(-1)
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.read_out.hide()
        super().leaveEvent(event)

    def _add_items(self) -> None:
        self.lines = {name: self.plot(connect="finite", antialias=True) for name in _styles(1)}
        clear = {"position": 1.0, "anchors": [(1, 0), (1, 0)]}  # At the right the curves lie above the target.
        bounds = (LOWEST_TARGET, HIGHEST_TARGET)
        self.target_line = pg.InfiniteLine(angle=0, movable=True, bounds=bounds, label="", labelOpts=clear)
        self.target_line.setCursor(Qt.CursorShape.SizeVerCursor)
        self.target_line.sigDragged.connect(self._label_target)
        self.target_line.sigPositionChangeFinished.connect(self._drop_target)
        self.addItem(self.target_line, ignoreBounds=True)
        self.target_line.hide()
        self.budget_line = pg.InfiniteLine(label="", labelOpts={"position": 0.0, "anchors": [(0, 1), (0, 1)]})
        self.addItem(self.budget_line, ignoreBounds=True)
        self.budget_line.hide()
        self.read_out = pg.TextItem()
        self.read_out.setParentItem(self.plotItem)
        self.read_out.setZValue(1000)
        self.read_out.hide()

    def _points(self, name: str) -> Any:
        series = self.series.get(name, Series())
        return series.by_cash if self.cash_action.isChecked() else series.points

    def _switch_axis(self) -> None:
        self._view = self._view or "target"
        self.set_case(self._case)
        self.set_budget(*self._budgets)
        self.show_series(self.series)

    def _leave_view_alone(self) -> None:
        self._view = None

    def _fit_view(self) -> None:
        points = np.vstack([self._points(name) for name in READ_OUT])
        points = points[~np.isnan(points[:, 0])]
        self.plotItem.getAxis("bottom").setTicks(None if len(points) else [[]])
        if self._view is None:
            return
        low, top, ceiling = 0.0, 1.0, 1.0
        if self._view == "target":
            marked = [*self._points(curves.PLAN)[:, 1], *([self._target] if self._target else [])] or [0.0]
            todays = self._points(curves.TODAY)[:, 1]
            if self._has_ceiling:
                ceiling = min(1.0, max(points[:, 1].max(initial=0), max(marked) + (1 - max(marked)) / 20))
            low = max(0.0, min([ceiling - 5 * max(ceiling - min(marked), 1e-4), *(todays - 0.02)]))
            # Curves run on towards the ceiling at any cost.
            top = max([ceiling - (ceiling - max(marked)) / 12, *todays])
        near = points[(points[:, 1] >= low) & (points[:, 1] <= top), 0]
        costs = near if len(near) > 1 else points[:, 0] if len(points) else np.zeros(1)
        budget = [self.budget_line.value()] * self.budget_line.isVisible()
        costs = np.append(costs, [*budget, *self._points(curves.TODAY)[:, 0]])
        margin = max(0.05 * np.ptp(costs), 0.01 * costs.max()) or 1.0
        height = ceiling - low
        self.setRange(
            xRange=(costs.min() - margin, costs.max() + margin),
            yRange=(low - 0.03 * height, max(ceiling + 0.04 * height, (self._target or 0) + 0.1 * height)),
            padding=0,
        )

    def _nearest(self, place: QPointF, names: tuple[str, ...]) -> tuple[str, int] | None:
        """Return the series that has a point within reach of the pointer, and the number of its nearest point."""
        view = self.plotItem.vb
        if not view.sceneBoundingRect().contains(place):
            return None
        spot, found = view.mapSceneToView(place), []
        for rank, name in enumerate(names):
            if self.lines[name].isVisible() and len(points := self._points(name)):
                distances = np.hypot(*((points - (spot.x(), spot.y())) / view.viewPixelSize()).T)
                number = int(np.nan_to_num(distances, nan=np.inf).argmin())
                if distances[number] <= REACH_PIXELS:
                    is_curve = name not in READ_OUT[:3]
                    found.append((is_curve, round(distances[number]), rank, name, number))
        return min(found)[-2:] if found else None

    def _read_out(self, place: QPointF) -> None:
        found = None if self.target_line.moving else self._nearest(place, READ_OUT)
        self.read_out.setVisible(found is not None)
        is_plan = found is not None and found[0] in (curves.FRONTIER, curves.PLAN)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_plan else Qt.CursorShape.ArrowCursor)
        if found is None:
            return
        name, number = found
        series = self.series[name]
        cost, availability = series.points[number]
        title, *notes = (series.notes[number] if series.notes else name).split("\n")
        figures = f"{formats.money(cost, self._currency)} a year at {formats.percent(availability, 2)}"
        if series.cash and (cash := series.cash[number]) is not None:
            notes.insert(0, f"Cash for spares: {formats.money(cash, self._currency)}")
        self.read_out.setText("\n".join([f"{title}: {figures}", *notes]))
        box = self.read_out.textItem.boundingRect()
        x = max(0.0, min(place.x() + 12, self.width() - box.width() - 4))
        below = place.y() + 16
        self.read_out.setPos(x, below if below + box.height() < self.height() else place.y() - box.height() - 12)

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            found := self._nearest(event.scenePos(), (curves.PLAN, curves.FRONTIER))
        ):
            self.point_clicked.emit(found[1] if found[0] == curves.FRONTIER else -1)

    def _label_target(self) -> None:
        moving = self.target_line.moving
        target = round_target(self.target_line.value()) if moving else self.target_line.value()
        text = f"Target {formats.percent(target, 2 if round(target, 3) != target else 1)}"
        frontier = self.series.get(curves.FRONTIER, Series()).points
        meeting = [cost for cost, availability in frontier if availability >= target]
        if moving and meeting:
            text += f": at most {formats.short_money(meeting[0], self._currency)} a year"
        self.target_line.label.fill = pg.mkBrush(theme.colour("base") if moving else None)
        self.target_line.label.setFormat(text.replace("{", "{{").replace("}", "}}"))

    def _drop_target(self) -> None:
        target = round_target(self.target_line.value())
        self.set_target(target)
        self.target_dragged.emit(target)
