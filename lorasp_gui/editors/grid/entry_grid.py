"""Entering values in a grid by keyboard and mouse."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QLineEdit, QWidget

from lorasp.case.fields import Kind
from lorasp.case.problems import refusal
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import tint
from lorasp_gui.editors.formulas import CHANGE
from lorasp_gui.editors.grid.cell_painter import glyph_rect
from lorasp_gui.editors.grid.delegate import ENTERS, STEPS, TABS, TYPED_OVER
from lorasp_gui.editors.grid.entries import Entries, scaled_entries, with_entries
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.view import GridView

_HINT = QAbstractItemDelegate.EndEditHint
_TRIGGER = QAbstractItemView.EditTrigger
_STAYS = "stays"
NOTHING = "Nothing was changed."


class _Place(NamedTuple):
    """A cell, by its row's index in the table, which holds while typing moves rows about; None is the empty row."""

    row: int | None
    number: int


def _is_character(event: QKeyEvent) -> bool:
    """Tell whether a key writes something. Ctrl or Alt makes it a command, but Windows reports AltGr as both."""
    held = event.modifiers()
    is_command = bool(held & Qt.KeyboardModifier.ControlModifier) != bool(held & Qt.KeyboardModifier.AltModifier)
    return bool(event.text().strip()) and event.text().isprintable() and not is_command


class EntryGrid(GridView):
    focused = Signal()
    refused = Signal(str)
    withdrawn = Signal()  # The user gave up a refused entry.
    typed_on_tick = Signal(str)  # A character was typed on a cell that takes no text.

    def __init__(self, grid: GridModel) -> None:
        super().__init__(grid)
        self._was_refused = self._is_taking = False
        self._tab_run: dict[_Place, _Place] = {}  # The cell that Tab led to, and the one under where the run began.
        self._pressed_tick: tuple[int, int] | None = None
        self._delegate.typed.connect(self._take_text)
        self._delegate.confirmed.connect(self._confirm)
        grid.about_to_change.connect(self._drop_typing)
        self.setEditTriggers(_TRIGGER.DoubleClicked | _TRIGGER.EditKeyPressed | _TRIGGER.AnyKeyPressed)

    def attempt(self, edit: Callable[[], Any], undo_text: str) -> bool:
        """Make the outcome of `edit` the document's content, or show why that cannot be."""
        try:
            content = edit()
        except values.REFUSALS as error:
            self.refused.emit(f"{error} {NOTHING}")
            return False
        self.grid.document.edit(content, undo_text)
        return True

    def enter(self, entries: Entries, undo_text: str) -> bool:
        """Enter values, also beyond the selection as a paste may, and highlight the cells that took them."""
        return self._enter(lambda: entries, undo_text, highlights=True)

    def clear_cells(self) -> None:
        """Blank the highlighted cells, except the ids, which a row cannot do without."""
        ids = {number for number, column in enumerate(self.grid.columns) if column.field.attribute == "id"}
        cells = self.selected_cells()
        self._enter(lambda: {position: dict.fromkeys(set(cells[position]) - ids) for position in cells}, "Clear cells")

    def fill_down(self) -> None:
        """Copy the top cell of each selected column to the others; in a single row, copy the row above."""
        cells = self.selected_cells()
        above = next(filter(self.passes, reversed(range(min(cells, default=0)))), None) if len(cells) == 1 else None
        sources: dict[int, Any] = {}
        entries: dict[int, dict[int, Any]] = {}
        for position in sorted(cells):
            for number in cells[position]:
                if number not in sources:
                    sources[number] = self.grid.value(position if above is None else above, number)
                if self.grid.columns[number].field.attribute != "id":
                    entries.setdefault(position, {})[number] = sources[number]
        self._enter(lambda: entries, "Fill down")

    def name_new_row(self) -> None:
        """Open the current cell. Enter will leave the cursor on this row, for its other cells or a next Add."""
        self.setFocus()
        self.edit(self.currentIndex())
        if box := self.indexWidget(self.currentIndex()):
            box.setProperty(_STAYS, True)

    def finish_typing(self) -> bool:
        """Take in what is being typed. Return False if it is refused, and leave it in its box."""
        box = self.indexWidget(self.currentIndex())
        return not isinstance(box, QLineEdit) or self._commit(box, lambda: self.commitData(box))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == _HINT.RevertModelCache:
            self.withdrawn.emit()
        if not editor.isHidden():  # Otherwise Qt closed it as the cursor followed its row.
            super().closeEditor(editor, _HINT.NoHint)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() or event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Backspace):
            self.aim()
        current = self.currentIndex()
        if event.key() in (*ENTERS, *TABS):
            self._step(event, self._under())
        elif event.key() == Qt.Key.Key_Space and not event.modifiers() and self._is_tick(current):
            self._toggle(current, self.selected_cells())
        elif _is_character(event) and self._is_tick(current):
            self.typed_on_tick.emit(event.text())
        elif event.key() == Qt.Key.Key_Backspace and self._is_one_id():  # As in Excel, to type it anew.
            self.edit(current)
            if isinstance(box := self.indexWidget(current), QLineEdit):
                box.clear()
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

    def _is_one_id(self) -> bool:
        cells = list(self.selected_cells().values())
        return cells == [[0]] and self.grid.columns[0].name == "id"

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

    def _toggle(self, lead: QModelIndex, cells: Mapping[int, Sequence[int]]) -> None:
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
        self._enter(lambda: entries, f"Edit {grid.columns[lead.column()].field.label}")

    def _enter(
        self,
        entries_of: Callable[[], Entries],
        undo_text: str,
        failure: str = NOTHING,
        *,
        highlights: bool = False,
        keeps_guesses: bool = False,
    ) -> bool:
        """Make the entries as one undo step. The highlight stays on its rows if they move, as with a new parent."""
        grid, shown, count = self.grid, self.grid.shown, len(self.grid.rows)

        def by_index(cells: Mapping[int, Collection[int]]) -> dict[int, Collection[int]]:
            return {shown[at] if at < len(shown) else count + at - len(shown): cells[at] for at in cells}

        try:
            entries = entries_of()
            content = with_entries(grid, entries, keeps_guesses=keeps_guesses)
        except values.REFUSALS as error:
            self.refused.emit(f"{error} {failure}")
            return False
        row, number = self.current_row(), self.currentIndex().column()
        cells = by_index(entries if highlights else self.selected_cells() or entries)
        with grid.keeping_rows(by_index(entries)):
            grid.document.edit(content, undo_text)
        if highlights or grid.shown[: len(shown)] != shown:
            self.select_cells(cells, (count if row is None else row, number))
        self.widen({number for numbers in entries.values() for number in numbers}, self.selected_positions())
        return True

    def _is_change(self, index: QModelIndex, text: str) -> bool:
        return self.grid.columns[index.column()].field.is_numeric and bool(CHANGE.fullmatch(text.strip()))

    def _take_text(self, index: QModelIndex, text: str, *, everywhere: bool = False) -> None:
        """Enter a typed text.

        A change such as +5% goes to all highlighted cells, as any text does with `everywhere`.
        """
        if self._is_taking:  # Qt offers the text again if the cursor follows its row.
            return
        columns, mark, label = self.grid.columns, values.decimal_mark(), self.grid.columns[index.column()].field.label
        is_change = self._is_change(index, text)
        cells = self.selected_cells() if everywhere or is_change else {}

        def typed() -> Entries:
            if not any(cells.values()) and (reason := self.grid.closed_at(index.row(), index.column())):
                raise refusal(reason, "")
            targets = cells if any(cells.values()) else {index.row(): [index.column()]}
            parsed = {number: columns[number].parsed(text, mark) for number in set().union(*targets.values())}
            return {position: {number: parsed[number] for number in targets[position]} for position in targets}

        self._is_taking = True
        try:
            entries = partial(scaled_entries, self.grid, cells, text) if is_change else typed
            self._was_refused = not self._enter(
                entries, f"Edit {label:.60}", f"{label} was not changed.", keeps_guesses=is_change
            )
        finally:
            self._is_taking = False

    def _confirm(self, box: QLineEdit, event: QKeyEvent) -> None:
        """End the typing and move on. Ctrl+Enter puts the text in all the highlighted cells, which stay highlighted."""
        is_enter, under = event.key() in ENTERS, self._under()
        is_change = self._is_change(self.currentIndex(), box.text()) and len(self.selected_cells()) > 1
        if is_enter and (is_change or event.modifiers() & Qt.KeyboardModifier.ControlModifier):
            self._commit(box, lambda: self._take_text(self.currentIndex(), box.text(), everywhere=True))
        elif self.finish_typing() and not (is_enter and box.property(_STAYS)):
            self._step(event, under)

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
        """Close the box without its text, since after an undo another row may lie under it."""
        if not self._is_taking and (box := self.indexWidget(self.currentIndex())):
            self.closeEditor(box, _HINT.RevertModelCache)

    def _here(self) -> _Place:
        return _Place(self.current_row(), self.currentIndex().column())

    def _under(self) -> _Place:
        """Return the cell that Enter leads to.

        As in Excel, after a run of Tabs it is under the cell where the run began.
        """
        position, shown = self.currentIndex().row() + 1, self.grid.shown
        under = _Place(shown[position] if position < len(shown) else None, self.currentIndex().column())
        return self._tab_run.get(self._here(), under)

    def _step(self, event: QKeyEvent, under: _Place) -> None:
        shown, (down, across) = self.grid.shown, STEPS[event.key()]
        position, number = self.currentIndex().row() + down, self.currentIndex().column() + across
        if event.key() in ENTERS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            position -= 2
        elif event.key() in ENTERS:
            position, number = shown.index(under.row) if under.row in shown else len(shown), under.number
        wraps = event.key() in TABS and not 0 <= number < len(self.grid.columns)
        if wraps:  # Never on to another widget, where the next entry would overwrite what it holds.
            position, number = position + across, number % len(self.grid.columns)
        if (target := self.grid.index(position, number)).isValid():
            self.setCurrentIndex(target)
            self._tab_run = {self._here(): under} if event.key() in TABS and not wraps else {}
