"""The line under a grid: a note, and the highlighted cells' sum, their guesses and where else an entry would go."""

from __future__ import annotations

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from lorasp_gui import formats, theme
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.view import GridView

WAIT_MS = 40  # A drag over a large table changes the selection faster than it can be added up.


class Footnote(QLabel):
    """A label that is cut short to give way to what stands beside it."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(formats.tooltip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(theme.colour("muted"))
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class SelectionBar(QWidget):
    def __init__(self, view: GridView, confirm: QAction, unhide: QAction) -> None:
        super().__init__()
        self._view, self._grid, self._confirm, self._unhide = view, view.grid, confirm, unhide
        self.note, self.totals, self.together = Footnote(), formats.plain_label(), QCheckBox()
        self.together.setToolTip("Edit a common part once. Untick to give one position a value of its own.")
        self.together.setChecked(True)
        self.together.clicked.connect(self._edit_together)
        self.confirm_button, self.unhide_button = QToolButton(), QToolButton()
        self.confirm_button.clicked.connect(confirm.trigger)
        self.unhide_button.clicked.connect(unhide.trigger)
        self.setMinimumHeight(self.confirm_button.sizeHint().height() + 4)  # The grid stays put as things appear.
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(12)
        layout.addWidget(self.note, 1)
        for widget in (self.totals, self.together, self.confirm_button, self.unhide_button):
            layout.addWidget(widget)
            widget.hide()
        self._timer = QTimer(self, singleShot=True, interval=WAIT_MS)
        self._timer.timeout.connect(self.refresh)
        view.highlight_changed.connect(self._timer.start)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def refresh(self) -> None:
        if not self._view.isVisible():
            return
        grid, rows = self._grid, self._view.rows_by_column()
        others = len(set[int]().union(*self._view.following().values()))
        guessed = {index for index in self._view.selected_rows() if getattr(grid.rows[index], "guessed", None)}
        guesses = sum(grid.columns[n].is_guess(grid.rows[i]) for n in rows for i in guessed.intersection(rows[n]))
        hidden = len(grid.all_columns) - len(grid.columns)
        for widget, text in (
            (self.totals, self._totals(rows)),
            (self.together, others and f"Also edit {formats.count(others, 'other position')}"),
            (self.confirm_button, guesses and f"Confirm {formats.count(guesses, 'guess', 'guesses')}"),
            (self.unhide_button, hidden and f"Show {formats.count(hidden, 'hidden column')}"),
        ):
            widget.setText(text or "")
            widget.setVisible(bool(text))
        self._confirm.setVisible(bool(guessed))
        self._unhide.setVisible(bool(hidden))

    def _totals(self, rows: dict[int, list[int]]) -> str:
        """Return the line with the sum, average and count, if the highlighted columns have one unit.

        A blank counts only if it shows a grey value other than 0.
        """
        grid = self._grid
        fields = [grid.columns[number].field for number in rows if grid.columns[number].field.is_numeric]
        if len({field.unit for field in fields}) != 1 or sum(map(len, rows.values())) < 2:
            return formats.count(count, "row") if (count := len(self._view.selected_positions())) > 1 else ""
        numbers = [
            value
            for number, indexes in rows.items()
            if (column := grid.columns[number]).field.is_numeric
            for index in indexes
            if (value := column.filled(grid.rows[index], index)) is not None
            and (column.value(grid.rows[index], index) is not None or (value and not grid.not_for(index, column)))
        ]
        if not numbers or not math.isfinite(total := sum(numbers)):
            return ""
        field, unit = fields[0], fields[0].unit_in(grid.content.settings.currency)
        average, total = (f"{values.shown(field, value)} {unit:.20}".strip() for value in (total / len(numbers), total))
        return f"Sum {total}   Average {average}   Count {formats.number(len(numbers))}"

    def _edit_together(self, is_on: bool) -> None:
        self._grid.edits_parts_once = is_on
        self._view.setFocus()
        self._view.viewport().update()
