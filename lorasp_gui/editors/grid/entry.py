"""Entering values in a grid by keyboard and mouse."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QLineEdit, QWidget

from lorasp.case.fields import Kind
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import tint
from lorasp_gui.editors.grid.delegate import ENTERS, STEPS, TABS, TYPED_OVER
from lorasp_gui.editors.grid.model import Entries, GridModel
from lorasp_gui.editors.grid.painting import glyph_rect
from lorasp_gui.editors.grid.view import GridView

_HINT = QAbstractItemDelegate.EndEditHint
_TRIGGER = QAbstractItemView.EditTrigger
_STAYS = "stays"


class EntryGrid(GridView):
    focused = Signal()
    refused = Signal(str)
    withdrawn = Signal()  # The user gave up a refused entry.

    def __init__(self, grid: GridModel) -> None:
        super().__init__(grid)
        self._was_refused = self._is_taking = False
        self._tab_run: dict[tuple[int, int], int] = {}  # The cell that Tab led to, and the column it began in.
        self._pressed_tick: tuple[int, int] | None = None
        self._delegate.typed.connect(self._take_text)
        self._delegate.confirmed.connect(self._confirm)
        grid.about_to_change.connect(self._drop_typing)
        self.setEditTriggers(_TRIGGER.DoubleClicked | _TRIGGER.EditKeyPressed | _TRIGGER.AnyKeyPressed)

    def attempt(self, edit: Callable[[], Any], undo_text: str, failure: str = "Nothing was changed.") -> bool:
        """Make the outcome of `edit` the document's content, or show why that cannot be."""
        try:
            content = edit()
        except values.REFUSALS as error:
            self.refused.emit(f"{error} {failure}")
            return False
        self.grid.document.edit(content, undo_text)
        return True

    def enter(self, entries: Entries, undo_text: str) -> bool:
        if done := self.attempt(lambda: self.grid.with_entries(entries), undo_text):
            self.widen({number for row in entries.values() for number in row}, list(entries))
        return done

    def selected_cells(self) -> dict[int, list[int]]:
        """The editable columns that are selected at each position, without the empty row."""
        cells: dict[int, list[int]] = {}
        for positions, numbers in self.blocks():
            editable = [number for number in numbers if self.grid.columns[number].is_editable]
            for position in range(positions.start, min(positions.stop, len(self.grid.shown))):
                cells.setdefault(position, []).extend(editable)
        return cells

    def clear_cells(self) -> None:
        """Ids stay, since a row cannot do without."""
        ids = {number for number, column in enumerate(self.grid.columns) if column.field.attribute == "id"}
        cells = self.selected_cells()
        self.enter({position: dict.fromkeys(set(cells[position]) - ids) for position in cells}, "Clear cells")

    def fill_down(self) -> None:
        """Copy the top cell of each selected column to the others; in a single row, copy the row above."""
        cells = self.selected_cells()
        sources: dict[int, Any] = {}
        entries: dict[int, dict[int, Any]] = {}
        for position in sorted(cells):
            for number in cells[position]:
                if number not in sources:
                    sources[number] = self.grid.value(max(0, position - (len(cells) == 1)), number)
                if self.grid.columns[number].field.attribute != "id":
                    entries.setdefault(position, {})[number] = sources[number]
        self.enter(entries, "Fill down")

    def name_new_row(self) -> None:
        """Open the current cell. Enter will leave the cursor on this row, for its other cells or a next Add."""
        self.setFocus()
        self.edit(self.currentIndex())
        if box := self.indexWidget(self.currentIndex()):
            box.setProperty(_STAYS, True)

    def finish_typing(self) -> bool:
        """Take in what is being typed. False if it is refused; it then stays in its box."""
        box = self.indexWidget(self.currentIndex())
        return not isinstance(box, QLineEdit) or self._commit(box, lambda: self.commitData(box))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == _HINT.RevertModelCache:
            self.withdrawn.emit()
        super().closeEditor(editor, _HINT.NoHint)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if event.key() in (*ENTERS, *TABS):
            self._step(event)
        elif event.key() == Qt.Key.Key_Space and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.selectRow(current.row())
        elif event.key() == Qt.Key.Key_Space and self._is_tick(current):
            self._toggle(current, {**self.selected_cells(), current.row(): self.selected_columns()})
        else:
            super().keyPressEvent(event)
            if event.text() and (box := self.indexWidget(current)):
                box.setProperty(TYPED_OVER, True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_tick = self._tick_under(event)
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pressed_tick = self._tick_under(event)
        super().mouseDoubleClickEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed_tick = self._pressed_tick, None
        super().mouseReleaseEvent(event)
        if pressed and pressed == self._tick_under(event):
            self._toggle(self.grid.index(*pressed), {pressed[0]: [pressed[1]]})

    def _is_tick(self, index: QModelIndex) -> bool:
        return (
            index.isValid()
            and self.grid.columns[index.column()].is_editable
            and self.grid.look(index.row(), index.column()).tick is not None
        )

    def _tick_under(self, event: QMouseEvent) -> tuple[int, int] | None:
        point = event.position().toPoint()
        index = self.indexAt(point)
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() or not self._is_tick(index):
            return None
        box = glyph_rect(self.visualRect(index), self.grid.look(index.row(), index.column()))
        return (index.row(), index.column()) if box.adjusted(-3, -3, 3, 3).contains(point) else None

    def _toggle(self, lead: QModelIndex, cells: dict[int, list[int]]) -> None:
        grid = self.grid
        tick = not grid.look(lead.row(), lead.column()).tick
        entries = {
            position: {
                number: grid.columns[number].ticked(grid.shown[position], tick)
                for number in numbers
                if grid.columns[number].field.kind is Kind.FLAG
            }
            for position, numbers in cells.items()
        }
        self.enter(entries, f"Edit {grid.columns[lead.column()].field.label}")

    def _take_text(self, index: QModelIndex, text: str, positions: list[int] | None = None) -> None:
        number, field = index.column(), self.grid.columns[index.column()].field
        positions = positions or [index.row()]

        def edit() -> Any:
            value = values.parsed(field, text, values.decimal_mark())
            return self.grid.with_entries({position: {number: value} for position in positions})

        self._is_taking = True
        self._was_refused = not self.attempt(edit, f"Edit {field.label}", f"{field.label} was not changed.")
        self._is_taking = False
        if not self._was_refused:
            self.widen([number], positions)

    def _confirm(self, box: QLineEdit, event: QKeyEvent) -> None:
        """Ctrl+Enter puts the text in all the selected rows."""
        is_enter = event.key() in ENTERS
        if is_enter and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._commit(box, lambda: self._take_text(self.currentIndex(), box.text(), self.selected_positions()))
        elif self.finish_typing() and not (is_enter and box.property(_STAYS)):
            self._step(event)

    def _commit(self, box: QLineEdit, take: Callable[[], None]) -> bool:
        self._was_refused = False
        take()
        if self._was_refused:
            tint(box, "error_fill")
            box.selectAll()
        else:
            self.closeEditor(box, _HINT.NoHint)
        return not self._was_refused

    def _drop_typing(self) -> None:
        """After an undo another row may lie under the box."""
        if not self._is_taking and (box := self.indexWidget(self.currentIndex())):
            self.closeEditor(box, _HINT.RevertModelCache)

    def _step(self, event: QKeyEvent) -> None:
        """As in Excel, Enter after a run of Tabs goes back under the cell where the run began."""
        position, number = self.currentIndex().row(), self.currentIndex().column()
        down, across = STEPS[event.key()]
        start = self._tab_run.get((position, number), number)
        if event.key() in ENTERS:
            down, number = (-1, number) if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else (1, start)
        if (target := self.grid.index(position + down, number + across)).isValid():
            self._tab_run = {(position, target.column()): start} if event.key() in TABS else {}
            self.selectionModel().setCurrentIndex(target, self.selectionModel().SelectionFlag.ClearAndSelect)
        elif event.key() in TABS:
            event.ignore()  # On to the next widget.
