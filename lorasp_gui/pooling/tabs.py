"""The tabs of a study's Results page. Each is filled by `show_result`, and only while it is in front."""

from __future__ import annotations

import heapq
from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QPushButton, QStyledItemDelegate, QVBoxLayout, QWidget

from lorasp.pooling import result_tables as pool_tables
from lorasp.pooling import wording as pool_wording
from lorasp.pooling.result import StudyResult
from lorasp_gui import formats, theme
from lorasp_gui.editors.forms import heading, hint
from lorasp_gui.pooling.curve_plot import CurvePlot
from lorasp_gui.pooling.runner import Runner
from lorasp_gui.results.bar_charts import Bar, BarChart
from lorasp_gui.widgets.data_model import TOTALS, Index
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.layouts import split

MOST_BARS = 12


def _chooser(name: str) -> QComboBox:
    """Return a drop-down list of a fixed width, however long the user's ids are."""
    box = QComboBox(minimumContentsLength=12)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setAccessibleName(name)
    return box


class Shading(QStyledItemDelegate):
    """A delegate that tints the cells of a matrix, the more the nearer their value is to `full`."""

    def __init__(self, view: DataView) -> None:
        super().__init__(view)
        self.first_column, self.full = 0, 1.0
        self._lines = view.lines
        view.setItemDelegate(self)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        is_in_matrix = index.column() >= self.first_column and self._lines.order[index.row()] != TOTALS
        super().paint(painter, option, index)
        if is_in_matrix and (value := self._lines.values(index.row())[index.column()]):
            tint = theme.colour("accent")
            tint.setAlphaF(0.04 + 0.3 * min(1, value / self.full))
            painter.fillRect(QRect(option.rect).adjusted(1, 1, 0, 0), tint)


class Tab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view = DataView()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 6, 0, 0)

    def add_row(self, *widgets: QWidget) -> None:
        """Add a row of widgets, of which the last takes the room that is left."""
        row = QHBoxLayout()
        for widget in widgets:
            row.addWidget(widget, int(widget is widgets[-1]))
        self.column.addLayout(row)

    def show_result(self, result: StudyResult) -> None:
        """Fill the tab."""


class ItemsTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.title, right = CurvePlot(), heading(), QWidget()
        self._result: StudyResult | None = None
        self._chosen = ""
        self.title.setMinimumWidth(1)
        layout = QVBoxLayout(right)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.addWidget(self.title)
        layout.addWidget(self.plot, 1)
        layout.addWidget(hint("Each point is a good allocation of that many spares. Only the chosen one is optimised."))
        self.column.addWidget(split({self.view: 55, right: 45}))
        self.view.row_selected.connect(self._choose)

    def show_result(self, result: StudyResult) -> None:
        self._result = result
        unproven = (row for row, item in enumerate(result.items) if not item.is_optimal)
        self.view.show_table(pool_tables.items_table(result), dict.fromkeys(unproven, "warning_fill"))
        self.view.setAutoScroll(False)  # Otherwise each item that arrives would pull the list back to the selection.
        self.view.select_row(next((row for row, item in enumerate(result.items) if item.id == self._chosen), 0))
        self.view.setAutoScroll(True)
        if not result.items:
            self.title.setText("")
            self.plot.show_item(None, (), result.study.settings.currency)

    def _choose(self, row: int) -> None:
        if self._result is not None and row >= 0:
            item, currency = self._result.items[row], self._result.study.settings.currency
            self._chosen = item.id
            self.title.setText(f"Item {item.id[:40]}: {'cost against availability' if item.demand else 'no demand'}")
            self.plot.show_item(item, (self._result.curves or {}).get(item.id, ()), currency)


class AllocationTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self._shading = Shading(self.view)
        self.column.addWidget(hint("The spares that each warehouse owns, on its shelf or in repair."))
        self.column.addWidget(self.view)

    def show_result(self, result: StudyResult) -> None:
        table = pool_tables.allocation_table(result)
        self._shading.first_column = len(table.columns) - len(result.study.warehouses)
        self._shading.full = max((max(item.stock) for item in result.items), default=1)
        self.view.show_table(table)


class SupplyTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.item, self._note = _chooser("Item"), hint()
        self._result: StudyResult | None = None
        self.view.empty_text = "There is no demand."
        Shading(self.view).first_column = 2
        self.add_row(formats.plain_label("Item"), self.item, self._note)
        self.column.addWidget(self.view)
        self.item.activated.connect(self._fill)

    def show_result(self, result: StudyResult) -> None:
        self._result, chosen = result, self.item.currentData()
        self.item.clear()
        self.item.addItem("All items")
        for item in result.items:
            self.item.addItem(item.id, item.id)
        self.item.setCurrentIndex(max(0, self.item.findData(chosen)))
        self._fill()

    def _fill(self) -> None:
        assert self._result is not None
        items, place = self._result.items, self.item.currentIndex()
        table = pool_tables.supply_matrix(self._result, items[place - 1 : place] if place else items)
        self._note.setText(table.note)
        self.view.show_table(table)


class CostsTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.chart = BarChart("Cost split")
        self.column.addWidget(split({self.view: 45, self.chart: 55}))

    def show_result(self, result: StudyResult) -> None:
        table = pool_tables.cost_table(result)
        self.view.show_table(table)
        rows = heapq.nlargest(MOST_BARS, table.rows, key=lambda row: row[-1])
        title = table.columns[-1].header + ", in all and of the dearest items" * (len(rows) < len(table.rows))
        if len(rows) > 1 and (totals := table.totals):
            rows.insert(0, ("All items", *totals[1:]))
        bars = [Bar(name, tuple(parts), formats.short_money(cost)) for name, *parts, cost in rows]
        self.chart.show_bars(bars, list(pool_tables.COST_KINDS), title)


class SavingTab(Tab):
    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self._runner = runner
        self._result: StudyResult | None = None
        self.central = _chooser("Central warehouse")
        self.compare, self.shows_stock = QPushButton("Compare"), QCheckBox("Show the two-echelon allocation")
        self.headline, self._note, self._shading = heading(), hint(pool_wording.SAVING_NOTE), Shading(self.view)
        self.headline.setWordWrap(True)
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        rival = hint("With two echelons, the central warehouse resupplies the others, and they do not lend.")
        self.add_row(formats.plain_label("Central warehouse"), self.central, self.compare, self.shows_stock, rival)
        for widget in (self.headline, self._note, self.view):
            self.column.addWidget(widget)
        for signal in (self.central.activated, self.compare.clicked):
            signal.connect(self._compare)
        self.shows_stock.toggled.connect(self._fill)

    def show_result(self, result: StudyResult) -> None:
        runner, comparison = self._runner, result.comparison
        self._result, ids = result, [warehouse.id for warehouse in result.study.warehouses]
        central = comparison.central if comparison and not runner.is_analysing else runner.settings.central
        self.central.clear()
        self.central.addItems(ids)
        self.central.setCurrentIndex(ids.index(central) if central in ids else -1)
        self.central.setEnabled(runner.progress is None)
        is_busy = runner.is_analysing or runner.progress is not None
        text = "" if is_busy else pool_wording.saving_headline(result, formats.number)
        self.headline.setText(text or ("Comparing…" if runner.is_analysing else ""))
        self.compare.setVisible(not is_busy and bool(result.uncompared))
        self.view.empty_text = "The comparison follows the run." if is_busy else "No item has been compared."
        self._fill()

    def _fill(self) -> None:
        assert self._result is not None
        stock = self.shows_stock.isChecked()
        table = (pool_tables.two_echelon_table if stock else pool_tables.comparison_table)(self._result)
        self._shading.first_column = len(table.columns) - stock * len(self._result.study.warehouses)
        self._shading.full = max((max(row[self._shading.first_column :], default=1) for row in table.rows), default=1)
        self.view.show_table(table)

    def _compare(self) -> None:
        self._runner.set(central=self.central.currentText() or None)
        self._runner.analyse()


class EvaluationTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self._note = hint()
        self.column.addWidget(self._note)
        self.column.addWidget(self.view)

    def show_result(self, result: StudyResult) -> None:
        table = pool_tables.evaluation_table(result)
        self._note.setText(table.note)
        self.view.show_table(table)
