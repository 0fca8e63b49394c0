"""Find and replace in a grid."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QPushButton, QToolButton, QWidget

from lorasp.case.fields import Kind
from lorasp.files.numbers import NumberError
from lorasp_gui import formats, theme
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import hint
from lorasp_gui.editors.grid.columns import Column
from lorasp_gui.editors.grid.entry_grid import NOTHING, EntryGrid


class ReplaceBar(QWidget):
    """A number is only found whole, so that replacing 14 leaves 140 alone."""

    def __init__(self, view: EntryGrid) -> None:
        super().__init__()
        self._view, self._grid = view, view.grid
        self.find_box, self.with_box = QLineEdit(placeholderText="Find"), QLineEdit(placeholderText="Replace with")
        self.whole_cells, self.outcome = QCheckBox("Whole cells"), hint(wrap=False)
        self.find_box.returnPressed.connect(self.find_next)
        self.with_box.returnPressed.connect(self.replace)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.find_box, self.with_box, self.whole_cells):
            layout.addWidget(widget)
        self.buttons: dict[str, QPushButton] = {}
        for name, act, tip in (
            ("Find next", self.find_next, "Go to the next cell that has it"),
            ("Replace", self.replace, "In the highlighted cells"),
            ("Replace all", self.replace_all, "In all the rows that pass the filter"),
        ):
            button = self.buttons[name] = QPushButton(name)
            button.setToolTip(tip)
            button.clicked.connect(act)
            layout.addWidget(button)
        close = QToolButton(autoRaise=True)
        close.setIcon(theme.icon("close"))
        close.setToolTip("Close (Esc)")
        close.clicked.connect(self._close)
        layout.addWidget(self.outcome, 1)
        layout.addWidget(close)
        self.hide()

    def open(self) -> None:
        self.show()
        self.find_box.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def find_next(self) -> None:
        found = [(index, number) for index, numbers in self._found(self._everywhere()).items() for number in numbers]
        self.outcome.setText(f"In {formats.count(len(found), 'cell')}")
        if found:
            places = {index: place for place, index in enumerate(self._grid.order())}
            row = self._view.current_row()
            here = -1 if row is None else places[row], self._view.currentIndex().column()
            index, number = next((cell for cell in found if (places[cell[0]], cell[1]) > here), found[0])
            self._view.select_rows([index], number)

    def replace(self) -> None:
        """Replace in the highlighted cells. From a single cell, go on to the next match."""
        cells = {self._grid.shown[position]: numbers for position, numbers in self._view.selected_cells().items()}
        if self._replace(cells) and sum(map(len, cells.values())) <= 1:
            self.find_next()

    def replace_all(self) -> None:
        self._replace(self._everywhere())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)

    def _close(self) -> None:
        self.hide()
        self._view.setFocus()

    def _everywhere(self) -> dict[int, range]:
        """Return all cells that pass the filter, also those in closed branches."""
        grid = self._grid
        indexes = [index for index in grid.shown if index not in grid.context] if grid.is_filtered else grid.order()
        return dict.fromkeys(indexes, range(len(grid.columns)))

    def _pattern(self) -> re.Pattern[str]:
        text = re.escape(self.find_box.text())
        return re.compile(rf"\A{text}\Z" if self.whole_cells.isChecked() else text, re.IGNORECASE)

    def _found(self, cells: Mapping[int, Collection[int]]) -> dict[int, list[int]]:
        if not self.find_box.text():
            return {}
        grid, pattern = self._grid, self._pattern()
        found: dict[int, list[int]] = {index: [] for index in cells}
        for number, column in enumerate(grid.columns):
            wanted, is_text = self._number(column), column.field.kind in (Kind.TEXT, Kind.CHOICE)
            for index in cells if is_text or wanted is not None else ():
                if number in cells[index] and (value := column.value(grid.rows[index], index)) is not None:
                    found[index] += [number] * bool(pattern.search(str(value)) if is_text else value == wanted)
        return {index: numbers for index, numbers in found.items() if numbers}

    def _number(self, column: Column) -> Any:
        try:
            return column.parsed(self.find_box.text(), values.decimal_mark()) if column.field.is_numeric else None
        except NumberError:
            return None

    def _replace(self, cells: Mapping[int, Collection[int]]) -> bool:
        """Replace in these cells as one undo step.

        A parent is left to follow its id, since replacing it apart could name a row that a filter kept as it was.
        """
        grid, pattern, new, mark = self._grid, self._pattern(), self.with_box.text(), values.decimal_mark()
        changes: dict[int, dict[int, Any]] = {}
        try:
            for index, numbers in self._found(cells).items():
                for number in numbers:
                    column = grid.columns[number]
                    if column.is_editable and not (column.field.refers_to == grid.table.name and 0 in cells[index]):
                        old = str(column.value(grid.rows[index], index))
                        text = new if column.field.is_numeric else pattern.sub(lambda _: new, old)
                        changes.setdefault(index, {})[number] = column.parsed(text, mark)
        except NumberError as error:
            self._view.refused.emit(f"{column.field.label}: {error} {NOTHING}")
            return False
        count = formats.count(sum(map(len, changes.values())), "cell")
        entries = {position: changes[grid.shown[position]] for position in grid.uncover(changes)}
        if done := self._view.enter(entries, f"Replace in {count}"):
            self.outcome.setText(f"Replaced in {count}")
        return done
