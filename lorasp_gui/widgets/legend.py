"""A chart's legend. It stands above the plot, in as many lines as it needs, so that it never covers data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QFontMetrics

from lorasp_gui import theme

SAMPLE, DRAWN_SAMPLE = 16, 20  # The size of a sample in pixels, here and as pyqtgraph draws one.
SMALLER, APART = 0.92, 6  # The size of the type against the usual one, and the pixels between entries.


class Legend(pg.GraphicsWidget):
    """The legend above a plot. pyqtgraph calls `addItem` for each item that has a name.

    A click on an entry hides or shows its curve.
    """

    def __init__(self, plot: Any, metrics: QFontMetrics) -> None:
        super().__init__()
        self.items: list[tuple[Any, Any]] = []  # Each entry is a sample and its label.
        self._grid, self._line = plot.layout, metrics.height() + 1
        self._grid.removeItem(plot.titleLabel)
        self._grid.addItem(self, 0, 0, 1, 2)
        self.setMinimumWidth(1)
        self.geometryChanged.connect(self._arrange)

    def addItem(self, item: Any, name: str) -> None:
        sample, size = pg.ItemSample(item), f"{SMALLER * self.font().pointSizeF():.1f}pt"
        sample.setParentItem(self)
        sample.setScale(SAMPLE / DRAWN_SAMPLE)
        label = pg.LabelItem(name, parent=self, color=theme.colour("text"), size=size)
        label.mouseClickEvent = sample.mouseClickEvent
        self.items.append((sample, label))
        self._arrange()

    def removeItem(self, item: Any) -> None:
        for entry in [entry for entry in self.items if entry[0].item is item]:
            self.items.remove(entry)
            for part in entry:
                self.scene().removeItem(part)
        self._arrange()

    def show_only(self, items: Mapping[str, Any]) -> None:
        """List just these items, by name and in this order.

        The entries that it has already stay, since a label is slow to make.
        """
        had = {label.text: sample.item for sample, label in self.items}
        for name in had.keys() - items.keys():
            self.removeItem(had[name])
        for name in items.keys() - had.keys():
            self.addItem(items[name], name)
        self.items.sort(key=lambda entry: list(items).index(entry[1].text))
        self._arrange()

    def clear(self) -> None:
        for sample, _ in list(self.items):
            self.removeItem(sample.item)

    def _arrange(self) -> None:
        """Lay the entries out from the right, clear of the labels of the upright axis."""
        lines: list[list[tuple[Any, Any, float]]] = []
        for sample, label in self.items:
            label.resize(label.itemRect().size())
            width = SAMPLE + label.width() + APART
            if not lines or sum(entry[2] for entry in lines[-1]) + width > self.width():
                lines.append([])
            lines[-1].append((sample, label, width))
        for number, line in enumerate(lines):
            x, middle = self.width() + APART - sum(entry[2] for entry in line), (number + 0.5) * self._line
            for sample, label, width in line:
                sample.setPos(x, middle - SAMPLE / 2)
                label.setPos(x + SAMPLE, middle - label.height() / 2)
                x += width
        if self._grid.rowMaximumHeight(0) != (height := len(lines) * self._line + 4):
            self._grid.setRowFixedHeight(0, height)
