"""The table of changes, with a small plot of each part's history where there is one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyledItemDelegate

from lorasp.case.history import History
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp_gui import theme
from lorasp_gui.widgets.data_view import DataView

MOST_BARS = 60  # So that each is about two pixels wide.
PLOTS = 1  # The column, right after the id, so that it shows without scrolling.
_HELP = "The units that came off, on the part's own scale. The line under the bars is broken where nothing is known."


class ChangesView(DataView):
    def __init__(self) -> None:
        super().__init__("The file changes nothing.")
        self.bars: dict[str, list[float]] = {}  # By LRU.
        self.known: set[int] = set()  # The bars that lie in no gap.
        self.setItemDelegateForColumn(PLOTS, _Plots(self))

    def show_changes(self, changes: DataTable, history: History | None) -> None:
        """Show the changes, whose first column holds the ids, with a plot for each LRU of the history."""
        self.bars, self.known = _bars(history) if history and changes.rows else ({}, set())
        if history and self.bars:
            changes = without_blank_columns(changes)
            span = f"{history.periods[0].start.year} to {history.periods[-1].start.year}"
            columns = (changes.columns[0], Column(f"History, {span}", help=_HELP), *changes.columns[PLOTS:])
            changes = replace(changes, columns=columns, rows=[(row[0], None, *row[PLOTS:]) for row in changes.rows])
        self.show_table(changes)


class _Plots(QStyledItemDelegate):
    def __init__(self, view: ChangesView) -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        super().paint(painter, option, index)
        if not (bars := self._view.bars.get(self._view.lines.values(index.row())[0])):
            return
        area = QRectF(option.rect).adjusted(3, 2, -3, -3)
        width, highest = area.width() / len(bars), max(bars)
        line, fill = theme.colour("disabled"), theme.colour("accent")
        for number in self._view.known:
            left = area.left() + number * width
            painter.fillRect(QRectF(left, area.bottom(), width, 1), line)
            if bars[number]:
                height = max(1, area.height() * bars[number] / highest)
                painter.fillRect(QRectF(left, area.bottom() - height, max(1, 0.8 * width), height), fill)


def _bars(history: History) -> tuple[dict[str, list[float]], set[int]]:
    """Return each LRU's bars, and which bars lie in no gap. Each bar holds the same number of periods, known or not."""
    periods = history.periods
    usual = history.days / len(periods)
    steps = [round((period.start - periods[0].start).days / usual) for period in periods]
    places = [step // (steps[-1] // MOST_BARS + 1) for step in steps]
    bars = defaultdict[str, list[float]](lambda: [0.0] * (places[-1] + 1))
    for component, period, quantity, _ in history.removals:
        bars[component][places[period]] += quantity
    return {component: bars[component] for component in history.components}, set(places)
