"""A grid of components by locations in which today's decisions, stock or loans are entered; or one of its testers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QLocale, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QUndoCommand, QUndoStack
from PySide6.QtWidgets import QCompleter, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from lorasp.case.tables import ACTIONS, MOST_SPARES, Case, Component, Resource
from lorasp.case.trees import tree_of
from lorasp.files.field_text import parse_flag
from lorasp.files.numbers import NumberError
from lorasp_gui import theme
from lorasp_gui.editors.grid.exchange import lines_of
from lorasp_gui.editors.grid.sheet import SheetView
from lorasp_gui.results.decision_tree import FILLS
from lorasp_gui.widgets.data_model import BACKGROUND, DISPLAY, TOP, Index
from lorasp_gui.widgets.data_view import copy_rows

Cell: TypeAlias = tuple[str, str]  # A component and a location.
Cells: TypeAlias = Mapping[Cell, Any]

TITLES = ("Component", "Name")
LENT = "lent"
EDIT = Qt.ItemDataRole.EditRole.value


def read_action(text: str) -> str:
    """Read an action, of which the first letters are enough."""
    for action in ACTIONS:
        if action.startswith(text.casefold()):
            return action
    raise ValueError("Write repair, discard or move.")


def read_quantity(text: str) -> int:
    quantity, is_whole = QLocale().toLongLong(text)
    if not is_whole or not 0 <= quantity <= MOST_SPARES:
        raise ValueError("Write a whole number.")
    return quantity


def read_lent(text: str) -> str | None:
    try:
        return LENT if LENT.startswith(text.casefold()) or parse_flag(text) else None
    except NumberError:
        raise ValueError("Write lent, or leave it blank.") from None


class Axes(NamedTuple):
    items: Sequence[Component | Resource]
    locations: Sequence[str]
    noun: str = "Component"
    heading: str = "At {}"


class GridModel(QAbstractTableModel):
    refused = Signal(str)

    def __init__(self, case: Case, axes: Axes, read: Callable[[str], Any], undo_stack: QUndoStack) -> None:
        super().__init__()
        self._read, self._undo_stack = read, undo_stack
        self.items, self.locations, tree = axes.items, axes.locations, tree_of(case.components)
        self._depths = [tree.depth[tree.index[item.id]] if isinstance(item, Component) else 0 for item in self.items]
        self._titles = (axes.noun, *TITLES[1:], *map(axes.heading.format, self.locations))
        self.cells: Cells = {}

    def put(self, cells: Cells) -> None:
        self.cells = cells
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def replace(self, cells: Cells) -> None:
        """Replace all cells as one undo step."""
        self._undo_stack.push(_Change(self, cells))

    def enter(self, texts: Iterable[tuple[Cell, str]]) -> bool:
        """Enter all these texts, or none of them if one cannot be read."""
        cells = dict(self.cells)
        for cell, text in texts:
            try:
                cells[cell] = self._read(text.strip()) if text.strip() else None
            except ValueError as error:
                self.refused.emit(f"{cell[0]} at {cell[1]}: '{text[:40]}' does not fit. {error}")
                return False
        self.refused.emit("")
        self.replace({cell: value for cell, value in cells.items() if value})
        return True

    def cell(self, row: int, column: int) -> Cell | None:
        place = column - len(TITLES)
        inside = 0 <= row < len(self.items) and 0 <= place < len(self.locations)
        return (self.items[row].id, self.locations[place]) if inside else None

    def value(self, row: int, column: int) -> Any:
        item, cell = self.items[row], self.cell(row, column)
        return (item.id, item.name)[column] if cell is None else self.cells.get(cell)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(TITLES) + len(self.locations)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() >= len(TITLES) else flags

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role in (DISPLAY, EDIT):
            indent = "    " * self._depths[index.row()] if index.column() == 0 else ""
            return indent + str(self.value(index.row(), index.column()) or "")
        if role == BACKGROUND:
            fill = "window" if index.column() < len(TITLES) else FILLS.get(self.value(index.row(), index.column()))
            return fill and theme.colour(fill)
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        cell = self.cell(index.row(), index.column())
        return cell is not None and self.enter([(cell, str(value))])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY or orientation != Qt.Orientation.Horizontal:
            return None
        return self._titles[section]


class Grid(SheetView):
    def __init__(self, case: Case, axes: Axes, read: Callable[[str], Any], undo_stack: QUndoStack) -> None:
        super().__init__(lines := GridModel(case, axes, read, undo_stack))
        self.lines = lines
        lines.setParent(self)
        if read is read_action:
            self.setItemDelegate(_ActionDelegate(self))
        self.setWordWrap(False)
        self.verticalHeader().hide()
        line = self.fontMetrics().height()
        self.verticalHeader().setDefaultSectionSize(line + 6)
        self.setColumnWidth(0, min(max(9 * line, self.sizeHintForColumn(0) + line), 20 * line))
        self.setColumnWidth(1, 13 * line)
        for column in range(len(TITLES), lines.columnCount()):
            self.setColumnWidth(column, max(self.columnWidth(column), self.horizontalHeader().sectionSizeHint(column)))
        self.setColumnHidden(1, not any(item.name for item in self.lines.items))
        self.setAutoScroll(False)  # Qt would scroll for the size that the grid has before it is laid out.
        self.setCurrentIndex(self.lines.index(0, len(TITLES)))
        self.setAutoScroll(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste(QGuiApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Copy):
            indexes = self.selectedIndexes()
            rows, columns = sorted({i.row() for i in indexes}), sorted({i.column() for i in indexes})
            copy_rows([self.lines.value(row, column) for column in columns] for row in rows)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # Enter moves down, and does not close the dialog.
            self.setCurrentIndex(self.moveCursor(QTableView.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))
        else:
            super().keyPressEvent(event)

    def clear_cells(self) -> None:
        self._fill("")

    def paste(self, text: str) -> None:
        """Paste a text.

        A list of component, location and value goes by its ids; a block starts at the selection's top left.
        """
        rows, lines = lines_of(text), self.lines
        if [len(row) for row in rows] == [1]:
            self._fill(rows[0][0])
        elif all(len(row) == 3 for row in rows) and any(row[1].strip() in lines.locations for row in rows):
            self._paste_list([((row[0].strip(), row[1].strip()), row[2]) for row in rows])
        else:
            top, left = self.corner()
            block = [(top + r, left + c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row)]
            if any(row >= lines.rowCount() or column >= lines.columnCount() for row, column, _ in block):
                lines.refused.emit("The pasted block runs past the edge of the grid. Start it higher or further left.")
            elif any(column == 0 and cell.strip() != lines.value(row, 0) for row, column, cell in block):
                lines.refused.emit("The pasted components are not those of these rows. Paste a list instead.")
            elif block and lines.enter((place, cell) for *at, cell in block if (place := lines.cell(*at))):
                self.move_cursor(lines.index(top, left))
                self.select_block(self.currentIndex(), lines.index(*block[-1][:2]))

    def _paste_list(self, entries: list[tuple[Cell, str]]) -> None:
        components = {item.id for item in self.lines.items}
        (component, location), _ = entries[0]
        has_header = component not in components and location not in self.lines.locations
        seen: set[Cell] = set()
        for number, (cell, _) in enumerate(entries[has_header:], start=1 + has_header):
            if cell in seen or cell[0] not in components or cell[1] not in self.lines.locations:
                fault = "stands there twice" if cell in seen else "has no cell in this grid"
                self.lines.refused.emit(f"Pasted line {number}: '{cell[0]}' at '{cell[1]}' {fault}. Correct the line.")
                return
            seen.add(cell)
        self.lines.enter(entries[has_header:])

    def _fill(self, text: str) -> None:
        cells = (self.lines.cell(index.row(), index.column()) for index in self.selectedIndexes())
        self.lines.enter((cell, text) for cell in cells if cell)


class _ActionDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, frame=False)
        completer = QCompleter(list(ACTIONS), editor)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        editor.setCompleter(completer)
        return editor


class _Change(QUndoCommand):
    def __init__(self, model: GridModel, cells: Cells) -> None:
        super().__init__()
        self._model, self._before, self._after = model, model.cells, cells

    def redo(self) -> None:
        self._model.put(self._after)

    def undo(self) -> None:
        self._model.put(self._before)
