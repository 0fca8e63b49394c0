"""A read-only table of figures that sorts, filters, copies and exports."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QItemSelection, QLocale, QMimeData, Qt, Signal
from PySide6.QtGui import QAction, QFontMetrics, QGuiApplication, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from lorasp.files import csv_export
from lorasp.results.data_tables import DataTable
from lorasp_gui import theme
from lorasp_gui.widgets.data_model import NO_TABLE, TOTALS, DataModel, header_lines
from lorasp_gui.widgets.save_dialog import save_as

MEASURED_LINES = 60  # The width of a column is measured on about so many lines.
MOST_SCANNED = 500  # So many lines are searched for the entries of a column that is mostly blank.
WIDEST_COLUMN = 44  # A column is at most so many characters wide.
DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)


def widest(metrics: QFontMetrics, texts: Iterable[str]) -> int:
    """Return the width of the widest text.

    That need not be the longest, as capitals are wide. Digits are all equally wide, so one text of each pattern will
    do.
    """
    patterns = {text.translate(DIGITS_ALIKE) for text in texts}
    return max(map(metrics.horizontalAdvance, heapq.nlargest(MEASURED_LINES, patterns, key=len)), default=0)


def copy_rows(rows: Iterable[Sequence[Any]]) -> None:
    """Put rows on the clipboard, so that a spreadsheet takes numbers as numbers and text as text."""
    rows, decimal = list(rows), QLocale().decimalPoint()
    content = QMimeData()
    content.setText(csv_export.clipboard_text(rows, decimal))
    content.setHtml(csv_export.clipboard_html(rows, decimal))
    QGuiApplication.clipboard().setMimeData(content)


def add_table_actions(view: QAbstractItemView, copy: Any, export: Any) -> None:
    """Add Copy and Export as the start of the view's context menu."""
    copy_action = QAction(theme.icon("content-copy"), "Copy", view)
    copy_action.setShortcut(QKeySequence.StandardKey.Copy)
    copy_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    copy_action.triggered.connect(copy)
    export_action = QAction(theme.icon("file-delimited-outline"), "Export table as CSV…", view)
    export_action.triggered.connect(export)
    view.addActions([copy_action, export_action])
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


def export_csv(view: QAbstractItemView, table: DataTable) -> None:
    def write(path: Path) -> None:
        csv_export.write_csv(path, table.with_header(), QLocale().decimalPoint())

    save_as(view, "Export table", table.title, {"csv": "CSV file"}, write)


def say_if_empty(view: QAbstractItemView, empty_text: str, filter_text: str) -> None:
    """Paint a text across a view that has no rows. Call this at the end of the view's `paintEvent`."""
    if not view.model().rowCount():
        with QPainter(view.viewport()) as painter:
            painter.setPen(theme.colour("muted"))
            text = f"No row has '{filter_text}'. Clear the filter to see them all." if filter_text else empty_text
            area = view.viewport().rect().adjusted(20, 0, -20, 0)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


class DataView(QTableView):
    """The view of a DataTable.

    Rows are known by their number in the table, however they are sorted. `addAction` extends the menu.
    """

    row_selected = Signal(int)  # It carries the row that the user or `select_row` chose, or -1 for none.

    def __init__(self, empty_text: str = "", *, wraps: bool = False, most_rows: int = 0) -> None:
        """With `wraps`, the first column's texts are never cut: it takes the room that is left, and more lines.

        With `most_rows`, the view is just as high as its rows, up to so many.
        """
        super().__init__()
        self.empty_text, self.filter_text, self._wraps, self._most_rows = empty_text, "", wraps, most_rows
        self.lines = DataModel()
        self.lines.setParent(self)
        self._widths: list[int] = []
        self.setModel(self.lines)
        self.lines.modelReset.connect(self._announce_selection)  # Qt drops the selection then, and does not say so.
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        add_table_actions(self, self.copy, self.export)

    @property
    def table(self) -> DataTable:
        return self.lines.table

    def show_table(self, table: DataTable | None, fills: Mapping[int, theme.Role] | None = None) -> None:
        """Show a table, in which `fills` colours whole rows.

        The sorting, the filter and the scroll position stay, but the selection goes.
        """
        table = table or NO_TABLE
        position = self.verticalScrollBar().value()
        self.lines.set_table(table, fills or {})
        self._widths = [self._width_of(column) for column in range(len(table.columns))]
        self._spread_columns()
        self.verticalScrollBar().setValue(position)

    def set_filter(self, text: str) -> None:
        """Keep the rows that have this in one of their texts."""
        self.filter_text = text
        self.lines.set_filter(text)

    @property
    def selected_row(self) -> int:
        """Return the number of the selected row, or -1 if there is none."""
        current = self.currentIndex()
        if current.isValid() and self.selectionModel().isSelected(current):
            return self.lines.order[current.row()]
        ranges = self.selectionModel().selection()
        return -1 if ranges.isEmpty() else self.lines.order[ranges.first().top()]

    @property
    def selected_rows(self) -> set[int]:
        return {self.lines.order[line] for line in self._selected_lines()} - {TOTALS}

    def select_row(self, row: int) -> None:
        if row != TOTALS and row in self.lines.order:
            self.selectRow(self.lines.order.index(row))
        else:
            self.clearSelection()

    def copy(self) -> None:
        """Copy the selected rows, or else all rows, under the header."""
        rows = map(self.lines.values, self._selected_lines() or range(len(self.lines.order)))
        copy_rows([[column.header for column in self.table.columns], *rows])

    def export(self) -> None:
        rows = [self.table.rows[row] for row in self.lines.order if row != TOTALS]
        export_csv(self, DataTable(self.table.title, self.table.columns, rows))

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self._announce_selection()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._spread_columns()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        say_if_empty(self, self.empty_text, self.filter_text if self.table.rows else "")

    def _announce_selection(self) -> None:
        self.row_selected.emit(self.selected_row)

    def _selected_lines(self) -> list[int]:
        ranges = self.selectionModel().selection()
        spans = (ranges.at(number) for number in range(ranges.count()))
        return sorted({line for span in spans for line in range(span.top(), span.bottom() + 1)})

    def _width_of(self, column: int) -> int:
        """Measure a column on a sample of its rows.

        Qt's own measuring asks the model for every role of a thousand rows.
        """
        count, font = len(self.lines.order), self.font()
        font.setBold(self.lines.order[-1:] == [TOTALS] and self.table.columns[column].is_numeric)
        filled = [line for line in range(count)[:MOST_SCANNED] if self.lines.values(line)[column]]
        sample = {*range(count - 1, -1, -max(1, count // MEASURED_LINES)), *filled[:MEASURED_LINES]}
        return widest(QFontMetrics(font), (self.lines.text(line, column)[:WIDEST_COLUMN] for line in sample))

    def _spread_columns(self) -> None:
        """Break the headers only if room is short, and share out spare room only as far as rows stay easy to follow."""
        if not self._widths:
            return
        measure, columns = self.fontMetrics().horizontalAdvance, self.table.columns
        # The viewport's width will not do, as it depends on the scroll bar and so on the height of the header.
        room = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        for headers in ([[column.header] for column in columns], list(map(header_lines, columns))):
            widths = [
                max(width, *(measure(line[:WIDEST_COLUMN]) for line in header)) + measure("00" + self.lines.gap(number))
                for number, (width, header) in enumerate(zip(self._widths, headers, strict=True))
            ]
            if sum(widths) <= room:
                break
        self.lines.set_headers(headers)
        spare, most = max(0, room - sum(widths)) // len(widths), 5 * self.fontMetrics().height()
        self.horizontalHeader().setStretchLastSection(spare <= most or not columns[-1].is_numeric)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + min(spare, most))
        if self._most_rows:
            rows = min(len(self.lines.order), self._most_rows) * self.verticalHeader().defaultSectionSize()
            slider = self.horizontalScrollBar().sizeHint().height() * (sum(widths) > self.contentsRect().width())
            self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + slider + 2 * self.frameWidth())
        self.setWordWrap(wraps := self._wraps and room - sum(widths[1:]) > most)
        if wraps:
            self.setColumnWidth(0, min(widths[0] + min(spare, most), room - sum(widths[1:])))
            for line in range(min(len(self.lines.order), MEASURED_LINES)):
                self.resizeRowToContents(line)
