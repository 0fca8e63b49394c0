"""One table of a document as a grid.

A row has an *index* in the table and a *position* in the grid. The model never resets, so that the selection and the
scroll position stay where they are, and it works nothing out for rows that are not on screen.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from lorasp.case.editing.cells import Values, own_columns, set_cells
from lorasp.case.editing.rows import add_rows
from lorasp.case.fields import Kind
from lorasp.case.problems import Problem
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.columns import Column, Look, OwnColumn, derived_values

Index: TypeAlias = QModelIndex | QPersistentModelIndex
Entries: TypeAlias = Mapping[int, Mapping[int, Any]]  # Values by position and column number.

ROOT = QModelIndex()
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemNeverHasChildren
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable


class GridModel(QAbstractTableModel):
    about_to_change = Signal()
    columns_changed = Signal()
    refreshed = Signal()

    owns_rows = True  # Rows can be added and deleted here. The last position is then an empty row to type in.

    def __init__(self, document: Document, table: str) -> None:
        super().__init__()
        self.document, self.content = document, document.content
        self.table = document.content.schema.table(table)
        self.rows: tuple[Any, ...] = ()
        self.shown: list[int] = []
        self.columns: list[Column] = []
        self.own: list[str] = []
        self.kept_empty: set[str] = set()  # A file cannot hold an own column without entries; the grid can.
        self.filter_text = ""
        self.keep: Callable[[int], bool] | None = None  # A further filter on the index.
        self._size = [0, 0]
        self._marks: dict[tuple[int, str], Problem] | None = None
        self._take_rows(self.content.rows(table))
        self.refresh()
        document.changed.connect(self.refresh)
        document.problems_changed.connect(self._forget_marks)

    @property
    def noun(self) -> str:
        return self.table.row_type.__name__.lower() if self.table.key == ("id",) else "row"

    @property
    def is_filtered(self) -> bool:
        return bool(self.filter_text or self.keep)

    def build_columns(self) -> list[Column]:
        ours = (Column(field, derived_values(self.content, self.table.name, field)) for field in self.table.fields)
        return [*ours, *map(OwnColumn, self.own)]

    def new_row(self) -> Values:
        """What a row typed in at the end starts with."""
        return {}

    def refresh(self) -> None:
        self.about_to_change.emit()
        self.content = self.document.content
        if (rows := self.content.rows(self.table.name)) is not self.rows:
            self._take_rows(rows)
        self.own = self._own_columns()
        before, self.columns = self._headings(), self.build_columns()
        self._announce()
        if self._headings() != before:
            self.columns_changed.emit()

    def set_filter(self, text: str, keep: Callable[[int], bool] | None) -> None:
        self.filter_text, self.keep = text, keep
        self.rearrange()

    def rearrange(self) -> None:
        self.shown = self._arranged()
        self._announce()

    def uncover(self, indexes: Collection[int]) -> list[int]:
        """The positions of these rows, after lifting the filter if it hides one of them."""
        wanted = set(indexes)
        if not wanted.issubset(self.shown):
            self.set_filter("", None)
        return [position for position, index in enumerate(self.shown) if index in wanted]

    def look(self, position: int, number: int) -> Look:
        if position >= len(self.shown):
            return Look(f"New {self.noun}", "muted", icon="plus") if number == 0 else Look()
        index, column = self.shown[position], self.columns[number]
        look = column.look(self.rows[index], index)
        if problem := self.problem_at(index, column):
            look.fill, look.corner = ("error_fill", "error") if problem.is_error else ("warning_fill", "warning")
        return look

    def value(self, position: int, number: int) -> Any:
        if position >= len(self.shown):
            return None
        return self.columns[number].value(self.rows[self.shown[position]], self.shown[position])

    def problem_at(self, index: int, column: Column) -> Problem | None:
        if self._marks is None:
            problems = (problem for problem in reversed(self.document.problems) if problem.table == self.table.name)
            self._marks = {(problem.row - 1, problem.field): problem for problem in problems if problem.row}
        return self._marks.get((index, column.field.name)) if column.is_stored else None

    def with_entries(self, entries: Entries) -> Any:
        """The content with these values entered; positions past the last row make new rows. Raises InputError."""
        changes: dict[int, Values] = {}
        added: list[Values] = []
        elsewhere: dict[int, dict[int, Any]] = {}
        for position in sorted(entries):
            cells: dict[str, Any] = {}
            is_new = position >= len(self.shown)
            for number, value in entries[position].items():
                column = self.columns[number]
                if column.is_stored:
                    cells.update(column.cells(value))
                elif column.is_editable and not is_new:
                    elsewhere.setdefault(number, {})[self.shown[position]] = value
            self.kept_empty.update(cells.keys() & self.own)
            if not is_new:
                changes[self.shown[position]] = cells
            elif any(value is not None for value in cells.values()):
                added.append({**self.new_row(), **cells})
        content = set_cells(self.content, self.table.name, changes)
        for number, written in elsewhere.items():
            content = self.columns[number].write(content, written)
        return add_rows(content, self.table.name, added) if added else content

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._size[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not 0 <= index.column() < len(self.columns):
            return Qt.ItemFlag.NoItemFlags
        column = self.columns[index.column()]
        return _EDITABLE if column.is_editable and column.field.kind is not Kind.FLAG else _SELECTABLE

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        position, number = index.row(), index.column()
        if not (index.isValid() and number < len(self.columns)):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            look = self.look(position, number)
            return look.text or values.editable(self.columns[number].field, look.tick)
        if role != Qt.ItemDataRole.ToolTipRole:
            return None
        if position >= len(self.shown):
            return f"Type or paste here to add a {self.noun}."
        row, column = self.shown[position], self.columns[number]
        problem = self.problem_at(row, column)
        return formats.tooltip(f"{problem.message} {problem.remedy}" if problem else column.tip(self.rows[row], row))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and 0 <= section < len(self.columns):
            if role == Qt.ItemDataRole.DisplayRole:
                return self.columns[section].field.label
            if role == Qt.ItemDataRole.ToolTipRole:
                return formats.tooltip(values.explained(self.columns[section].field))
        return None

    def _take_rows(self, rows: tuple[Any, ...]) -> None:
        """An edited row stays on screen even if it no longer passes the filter."""
        before, self.rows = self.rows, rows
        self._own_in_rows = own_columns(rows) if self.owns_rows else []
        if self._is_reshaped(before):
            self.shown = self._arranged()
            if len(rows) != len(before) and before:
                self._marks = {}  # They are known by row number, and so wrong until the next check.

    def _is_reshaped(self, before: tuple[Any, ...]) -> bool:
        if len(self.rows) != len(before) or not self.is_filtered:
            return len(self.rows) != len(before)
        moved = {id(old) for old, new in zip(before, self.rows, strict=True) if old is not new}
        return any(id(row) in moved for row in self.rows)

    def _arranged(self) -> list[int]:
        return self._matches() if self.is_filtered else list(range(len(self.rows)))

    def _matches(self) -> list[int]:
        words = self.filter_text.casefold().split()
        names = [field.attribute for field in self.table.fields if field.kind in (Kind.TEXT, Kind.CHOICE)]
        names = [name for name in names if name != "parent"]

        def has_words(row: Any) -> bool:
            text = " ".join([*(getattr(row, name) or "" for name in names), *map(str, row.extra.values())]).casefold()
            return all(word in text for word in words)

        return [
            index
            for index, row in enumerate(self.rows)
            if (self.keep is None or self.keep(index)) and (not words or has_words(row))
        ]

    def _own_columns(self) -> list[str]:
        present = dict.fromkeys((*self._own_in_rows, *sorted(self.kept_empty)))
        return list(dict.fromkeys((*(name for name in self.own if name in present), *present)))

    def _headings(self) -> list[tuple[str, str, str]]:
        return [(column.group, column.field.label, column.field.unit) for column in self.columns]

    def _announce(self) -> None:
        """Tell the view of the new size as rows and columns that come or go at the end."""
        (rows, columns), height, width = self._size, len(self.shown) + self.owns_rows, len(self.columns)
        if height != rows:
            grows = height > rows
            (self.beginInsertRows if grows else self.beginRemoveRows)(ROOT, min(rows, height), max(rows, height) - 1)
            self._size[0] = height
            (self.endInsertRows if grows else self.endRemoveRows)()
        if width != columns:
            grows, first, last = width > columns, min(columns, width), max(columns, width) - 1
            (self.beginInsertColumns if grows else self.beginRemoveColumns)(ROOT, first, last)
            self._size[1] = width
            (self.endInsertColumns if grows else self.endRemoveColumns)()
        self.refreshed.emit()

    def _forget_marks(self) -> None:
        self._marks = None
        self.refreshed.emit()
