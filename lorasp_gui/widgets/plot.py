"""The base of every chart: it follows the theme, writes numbers the user's way and saves as PNG or SVG."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QFontMetrics, QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu

from lorasp.files.disk import write_bytes
from lorasp_gui import formats, theme
from lorasp_gui.widgets.legend import Legend
from lorasp_gui.widgets.save_dialog import save_as

AxisKind: TypeAlias = Literal["number", "percent"]  # A percent axis takes fractions.
PICTURE_KINDS = {"png": "PNG picture", "svg": "SVG drawing"}
LABEL_CHARACTERS, FEW_ROWS = 30, 4


def plain(text: str) -> str:
    """Escape a text for pyqtgraph's labels, titles and legends, which take all text for HTML."""
    return html.escape(text)


def _round_step(least: float) -> float:
    unit = 10.0 ** math.floor(math.log10(least))
    return next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor >= least)


class NumberAxis(pg.AxisItem):
    def __init__(self, orientation: str, kind: AxisKind) -> None:
        super().__init__(orientation, maxTickLength=0)
        self.kind = kind
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, tickTextOffset=5)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        """Return the finest step of 1, 2 or 5 at which the labels stand well apart."""
        span, metrics = abs(maxVal - minVal), QFontMetrics(self.font())
        if not 0 < span < math.inf or size <= 0:
            return []
        widest = max(map(metrics.horizontalAdvance, self.tickStrings([minVal, maxVal], 1, _round_step(span / 5))))
        room = widest + 2 * metrics.height() if self.orientation == "bottom" else 2 * metrics.height()
        return [(_round_step(span * min(room / size, 0.3)), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        largest = max(map(abs, values), default=0.0)
        factor, suffix = (100.0, "%") if self.kind == "percent" else (1e-6, " M") if largest >= 1e6 else (1.0, "")
        step = spacing * factor
        decimals = next((n for n in range(8) if math.isclose(round(step, n), step, rel_tol=1e-6)), 8)
        return [formats.number(value * factor + 0.0, decimals) + suffix for value in values]


class Plot(pg.PlotWidget):
    """A chart. A subclass draws in `draw`, and calls `redraw` when its data changes; a change of theme does so too.

    Pass users' text through `plain`, except in axis ticks and the plain text of a TextItem.
    """

    def __init__(self, name: str, x: AxisKind = "number", y: AxisKind = "number", *, zooms: bool = False) -> None:
        """Build an empty chart. `name` is offered as the file name of a saved picture."""
        self._is_built = False
        super().__init__(axisItems={"bottom": NumberAxis("bottom", x), "left": NumberAxis("left", y)}, enableMenu=False)
        self.name = name
        self.legend: Any = None
        self._titles = ("", "")
        self.setAccessibleName(name)
        self.setAntialiasing(True)
        self.plotItem.hideButtons()
        self.plotItem.setContentsMargins(4, 8, 12, 4)
        self.plotItem.showGrid(x=True, y=True, alpha=0.5)
        self.plotItem.setMouseEnabled(x=zooms, y=zooms)
        for side in ("bottom", "left"):
            self.plotItem.getAxis(side).setZValue(-1000)  # The grid goes behind the data.
        self.reset_action = self._action("fit-to-screen-outline", "Reset zoom", self.reset_view)
        self.reset_action.setVisible(zooms)
        self.copy_action = self._action("content-copy", "Copy picture", self._copy)
        self.save_action = self._action("image-outline", "Save plot as PNG or SVG…", self._ask_and_save)
        self._is_built = True
        self.restyle()

    def draw(self) -> None:
        """Add the items, in the theme's colours of this moment."""

    def redraw(self) -> None:
        self.plotItem.clear()
        if self.legend is not None:
            self.legend.clear()
        self.restyle()
        self.draw()

    def reset_view(self) -> None:
        self.plotItem.enableAutoRange()

    def set_titles(self, x: str, y: str) -> None:
        """Set the titles of the axes, as plain text."""
        self._titles = (x, y)
        for side, title in zip(("bottom", "left"), self._titles, strict=True):
            self.plotItem.setLabel(side, plain(title), color=theme.colour("muted").name())
            self.plotItem.getAxis(side).showLabel(bool(title))

    def add_legend(self) -> None:
        """Add a legend, which lists the items that are added with a `name`."""
        self.legend = self.plotItem.legend = Legend(self.plotItem, self.fontMetrics())
        self.plotItem.setContentsMargins(4, 2, 12, 4)

    def name_rows(self, labels: Sequence[str]) -> None:
        """Label the rows along the upright axis. Where there are few rows, a long label takes two lines."""
        metrics, axis = self.fontMetrics(), self.plotItem.getAxis("left")
        room, shown = LABEL_CHARACTERS * metrics.averageCharWidth(), []
        for label in labels:
            first, *others = textwrap.wrap(label[:200], LABEL_CHARACTERS if len(labels) <= FEW_ROWS else 200) or [""]
            lines = filter(None, (first, " ".join(others)))
            shown.append([metrics.elidedText(line, Qt.TextElideMode.ElideRight, room) for line in lines])
        axis.setTicks([list(enumerate(map("\n".join, shown)))])
        axis.setTextPen(theme.colour("text"))
        axis.setStyle(textFillLimits=[(0, 2.0)], hideOverlappingLabels=False)
        axis.setWidth(max((metrics.horizontalAdvance(line) for lines in shown for line in lines), default=0) + 12)

    def paint_on(self, painter: QPainter, area: QRectF) -> None:
        """Draw the chart as it stands, as lines and text, scaled to this area."""
        self.resizeEvent(None)  # A chart that was never shown has not been laid out.
        for _ in range(2):  # Axes find their width when they are first painted.
            self.plotItem.layout.activate()
            self.grab()
        options = {"antialias": True, "background": self.backgroundBrush().color(), "painter": painter}
        items = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
        for item in items:
            item.setExportMode(True, options)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.render(painter, area, self.viewport().rect())
        for item in items:
            item.setExportMode(False)

    def image(self, scale: float = 2.0) -> QImage:
        image = QImage(self.size() * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        image.fill(self.backgroundBrush().color())
        with QPainter(image) as painter:
            self.paint_on(painter, QRectF(self.rect()))
        return image

    def save(self, path: Path) -> None:
        """Save the chart, as SVG if the name ends so and otherwise as PNG.

        Raises InputError if it cannot be written.
        """
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip.
            drawing.setOutputDevice(buffer)
            drawing.setSize(self.size())
            drawing.setViewBox(self.rect())
            drawing.setResolution(self.logicalDpiX())
            with QPainter(drawing) as painter:
                self.paint_on(painter, QRectF(self.rect()))
        else:
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        write_bytes(path, bytes(buffer.data().data()))

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(30 * line, 16 * line)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        QMenu.exec(self.actions(), event.globalPos(), None, self)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._is_built and self._paper != theme.colour("base"):
            self.redraw()

    def restyle(self) -> None:
        """Give the paper and the axes the theme's colours."""
        self._paper = theme.colour("base")
        self.setBackground(self._paper)
        for side in ("bottom", "left"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(theme.colour("line"))
            axis.setTextPen(theme.colour("muted"))
        self.set_titles(*self._titles)

    def _action(self, icon: str, text: str, slot: Any) -> QAction:
        action = QAction(theme.icon(icon), text, self)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: slot())
        self.addAction(action)
        return action

    def _copy(self) -> None:
        QGuiApplication.clipboard().setImage(self.image())

    def _ask_and_save(self) -> None:
        save_as(self, "Save plot", self.name, PICTURE_KINDS, self.save)
