"""The source file: a list of its columns with what each is read as, and its rows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView, QTabWidget, QVBoxLayout, QWidget

from lorasp.importing.preview import SHOWN_COLUMNS, SHOWN_ROWS, Preview
from lorasp_gui import formats, theme
from lorasp_gui.importing.account_view import Behind
from lorasp_gui.importing.column_list import ColumnList
from lorasp_gui.widgets.notice import Notice

MEASURED_ROWS = 50


class SourceModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.numbers: list[int] = []
        self._rows: list[list[str]] = []
        self._shown_numbers: list[int] = []  # Where sheets are stacked, each has its own.
        self._reasons: dict[int, str] = {}
        self._headers: list[str] = []

    def show(self, preview: Preview, numbers: list[int]) -> None:
        self.beginResetModel()
        self.numbers, self._rows = numbers, [preview.rows[number] for number in numbers]
        self._headers = preview.headers[:SHOWN_COLUMNS]
        self._shown_numbers = [preview.origin(number)[1] for number in self.numbers]
        left_out = preview.imported.account.left_out if preview.imported else {}
        self._reasons = {row: reason for reason, rows in left_out.items() for row in rows}
        self.endResetModel()

    def rowCount(self, _parent: Any = None) -> int:
        return len(self._rows)

    def columnCount(self, _parent: Any = None) -> int:
        return len(self._headers)

    def data(self, index: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text, reason = self._rows[index.row()][index.column()], self._reasons.get(self.numbers[index.row()])
        if role == Qt.ItemDataRole.DisplayRole:
            return text
        if role == Qt.ItemDataRole.ToolTipRole:
            return formats.tooltip(f"Not imported: {reason}." if reason else text)
        return theme.colour("warning_fill") if role == Qt.ItemDataRole.BackgroundRole and reason else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        labels = self._shown_numbers if orientation == Qt.Orientation.Vertical else self._headers
        return str(labels[section]) if role == Qt.ItemDataRole.DisplayRole and section < len(labels) else None


class SourceView(QWidget):
    def __init__(self, roles: Mapping[str, str], without_role: str) -> None:
        super().__init__()
        self._preview: Preview | None = None
        self.part = Notice("information-outline", "muted", "stripe")
        self.all_button = self.part.add_button("Show all", lambda: self.show_part(None))
        self.columns, self.rows, self._model = ColumnList(roles, without_role), QTableView(), SourceModel(self)
        self.rows.setModel(self._model)
        self.rows.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.rows.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.rows.setWordWrap(False)
        self.rows.setTabKeyNavigation(False)
        self.rows.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.rows.horizontalHeader().setResizeContentsPrecision(MEASURED_ROWS)
        self.rows.horizontalHeader().setMaximumSectionSize(24 * self.fontMetrics().height())
        self.tabs = QTabWidget()
        self.tabs.addTab(self.columns, "Columns")
        self.tabs.addTab(self.rows, "Rows")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs)
        layout.addWidget(self.part)

    def show_preview(self, preview: Preview) -> None:
        bars = (self.rows.horizontalScrollBar(), self.rows.verticalScrollBar())
        positions, before, self._preview = [bar.value() for bar in bars], self._preview, preview
        self.columns.show_preview(preview)
        self.tabs.setTabText(0, f"Columns ({formats.number(len(preview.headers))})")
        self.show_part(None)
        if before is None or before.headers != preview.headers:
            self.rows.resizeColumnsToContents()
            positions = [0, 0]
        for bar, position in zip(bars, positions, strict=True):
            bar.setValue(position)

    def show_part(self, part: Behind | None) -> None:
        """Show only the rows or columns behind a figure, or all of them for None."""
        if (preview := self._preview) is None:
            return
        rows = preview.rows if part is None or part.rows is None else part.rows
        self._model.show(preview, [number for number in rows if number in preview.rows][:SHOWN_ROWS])
        self.columns.show_only(part.headers if part else None)
        if part is not None:
            self.tabs.setCurrentWidget(self.columns if part.headers else self.rows)
        count = formats.count(len(part.rows), "row") if part and part.rows is not None else ""
        count += f", of which the first {formats.number(SHOWN_ROWS)} are shown" * (
            len(rows) > SHOWN_ROWS and bool(count)
        )
        self.part.say(formats.shortened(f"{part.label}: {count}" if count else part.label) if part else "")
