"""Which cells of a grid are highlighted, and so take the next edit."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Signal

from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.sheet import SheetView
from lorasp_gui.widgets.data_model import Index


class HighlightView(SheetView):
    highlight_changed = Signal()  # The highlighted cells, or what they hold.

    def __init__(self, grid: GridModel) -> None:
        super().__init__(grid)
        self.grid = grid
        self._blocks: list[tuple[range, range]] | None = None
        self._cells: dict[int, list[int]] | None = None
        self._following: dict[int, Collection[int]] | None = None
        self.selectionModel().selectionChanged.connect(self._take_highlight)
        grid.refreshed.connect(self._take_highlight)
        grid.refreshed.connect(self.keep_cursor_highlighted)

    def blocks(self) -> list[tuple[range, range]]:
        """Return the highlighted cells, by position and column number.

        A selection passes over the parents that a filter shows for context, unless it holds nothing else.
        """
        if self._blocks is None:
            self._blocks = []
            for positions, numbers in self.ranges():
                parts = _runs(filter(self.passes, positions)) if self.grid.context else []
                self._blocks += [(part, numbers) for part in parts or [positions]]
        return self._blocks

    def passes(self, position: int) -> bool:
        return position >= len(self.grid.shown) or self.grid.shown[position] not in self.grid.context

    def is_highlighted(self, index: Index) -> bool:
        if self.passes(index.row()):
            return self.selectionModel().isSelected(index)
        return any(index.row() in positions and index.column() in numbers for positions, numbers in self.blocks())

    def selected_cells(self) -> Mapping[int, Sequence[int]]:
        """Return the editable columns that are highlighted at each position, without the empty row."""
        if self._cells is not None:
            return self._cells
        cells = self._cells = {}
        for positions, numbers in self.blocks():
            editable = [number for number in numbers if self.grid.columns[number].is_editable]
            for position in range(positions.start, min(positions.stop, len(self.grid.shown))):
                open_ones = (number for number in editable if not self.grid.closed_at(position, number))
                cells[position] = sorted({*cells.get(position, ()), *open_ones})
        return cells

    def rows_by_column(self) -> dict[int, list[int]]:
        """Return the highlighted rows, as indexes in the table, for each column number."""
        rows: dict[int, dict[int, None]] = {}
        for positions, numbers in self.blocks():
            indexes = dict.fromkeys(self.grid.shown[positions.start : positions.stop])
            for number in numbers:
                rows.setdefault(number, {}).update(indexes)
        return {number: list(indexes) for number, indexes in rows.items()}

    def following(self) -> Mapping[int, Collection[int]]:
        """Return, for each column number, the other positions of the highlighted common parts."""
        if self._following is None:
            grid = self.grid
            self._following = {
                number: others
                for number, indexes in self.rows_by_column().items()
                if len(indexes) < len(grid.rows) and (others := grid.other_positions(indexes, grid.columns[number]))
            }
        return self._following

    def selected_positions(self) -> list[int]:
        """Return the highlighted positions, without the empty row at the end."""
        last = len(self.grid.shown)
        return sorted({position for positions, _ in self.blocks() for position in positions if position < last})

    def selected_columns(self) -> list[int]:
        return sorted({number for _, numbers in self.blocks() for number in numbers})

    def selected_rows(self) -> list[int]:
        """Return the highlighted rows as indexes in the table."""
        return [self.grid.shown[position] for position in self.selected_positions()]

    def current_row(self) -> int | None:
        position = self.currentIndex().row()
        return self.grid.shown[position] if 0 <= position < len(self.grid.shown) else None

    def select_rows(self, indexes: Sequence[int], number: int = 0) -> None:
        """Select one column of these rows, and bring the first into view."""
        self.select_cells(dict.fromkeys(indexes, (number,)))

    def select_column(self, number: int) -> None:
        top = self.grid.index(max(0, self.rowAt(0)), number)
        self.move_cursor(top)
        self.select_block(top.siblingAtRow(0), top.siblingAtRow(self.grid.rowCount() - 1))

    def select_cells(self, cells: Mapping[int, Collection[int]], cursor: tuple[int, int] | None = None) -> None:
        """Highlight cells by row index and column number. The cursor goes to the first cell, unless one is given."""
        grid = self.grid
        cells = {index: numbers for index, numbers in cells.items() if numbers and index < len(grid.rows)}
        if not (positions := grid.uncover(cells)):
            return
        grid.context.difference_update(cells)
        selection = QItemSelection()
        for numbers, alike in groupby(positions, lambda position: sorted(cells[grid.shown[position]])):
            for rows in _runs(alike):
                for columns in _runs(numbers):
                    selection.select(grid.index(rows[0], columns[0]), grid.index(rows[-1], columns[-1]))
        if cursor and cursor[1] in cells.get(cursor[0], ()):
            first = grid.index(grid.shown.index(cursor[0]), cursor[1])
        else:
            first = grid.index(positions[0], min(cells[grid.shown[positions[0]]]))
        self.setCurrentIndex(first)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(first)

    def go_to_first_match(self) -> None:
        """Move the cursor to the first row that passes a new filter, since other rows lie where the selection was."""
        position = next(filter(self.passes, range(self.grid.rowCount())), 0)
        self.setCurrentIndex(self.grid.index(position, max(0, self.currentIndex().column())))

    def aim(self) -> None:
        """Prepare for an edit: put the cursor on a highlighted cell, and bring some highlighted cell into view."""
        self.keep_cursor_highlighted()
        if not (blocks := self.blocks()):
            return
        if not self.is_highlighted(self.currentIndex()):
            self.move_cursor(self.grid.index(blocks[0][0].start, blocks[0][1].start))
        room = self.viewport().rect()
        corners = ((self.grid.index(rows[0], at[0]), self.grid.index(rows[-1], at[-1])) for rows, at in blocks)
        if not any(room.intersects(self.visualRect(first) | self.visualRect(last)) for first, last in corners):
            self.scrollTo(self.currentIndex())

    def is_filled(self, row: int, column: int) -> bool:
        if row >= len(self.grid.shown):
            return False
        index = self.grid.shown[row]
        return self.grid.columns[column].filled(self.grid.rows[index], index) not in (None, "")

    def last_row(self) -> int:
        return max(0, len(self.grid.shown) - 1)

    def _take_highlight(self) -> None:
        self._blocks = self._cells = self._following = None
        self.highlight_changed.emit()


def _runs(numbers: Iterable[int]) -> list[range]:
    """Group rising numbers into ranges without a gap."""
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return [range(run[0], run[-1] + 1) for run in runs]
