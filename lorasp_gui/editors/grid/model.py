"""One table of a document as a grid.

A row has an *index* in the table and a *position* in the grid. The model never resets, so that the selection and the
scroll position stay where they are, and it works nothing out for rows that are not on screen.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import compress, count
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal

from lorasp.case.editing.cells import GUESSED, Values, own_columns
from lorasp.case.editing.common_parts import common_parts, other_positions
from lorasp.case.fields import Kind
from lorasp.case.problems import Problem
from lorasp.case.tables import PRICE_SHARES
from lorasp_gui import formats, preferences
from lorasp_gui.document import Document
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.columns import GUESS, Column, Look, OwnColumn, derived_values
from lorasp_gui.editors.subjects import shown_subjects
from lorasp_gui.widgets.data_model import Index

ROOT = QModelIndex()
CONTEXT = "Shown as the parent of a row that passes the filter. A selection of several rows leaves it out."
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
        self.subjects = shown_subjects(document)
        self.rows: tuple[Any, ...] = ()
        self.shown: list[int] = []
        self.context: set[int] = set()  # The shown rows that do not pass the filter themselves.
        self.columns: list[Column] = []  # On screen, and so the only ones that an edit can reach.
        self.all_columns: list[Column] = []
        self.own: list[str] = []
        self.kept_empty: set[str] = set()  # A file cannot hold an own column without entries; the grid can.
        self.filter_text = ""
        self.column_filters: dict[str, Collection[str]] = {}  # By key: what `listed` may give.
        self.keep: Callable[[int], bool] | None = None  # A further filter on the index.
        self.edits_parts_once = True
        self._hidden_key = f"hidden_columns/{self.content.schema.format}-{type(self).__name__}-{table}"
        self._hidden = set(preferences.read(self._hidden_key, list[str]()))
        self._kept_out: set[int] | None = None
        self._own_in_rows: list[str] = []
        self._parts: dict[str, list[int]] | None = None
        self._size = [0, 0]
        self._marks: dict[tuple[int, str], Problem] | None = None
        self.refresh()
        document.changed.connect(self.refresh)
        document.problems_changed.connect(self._forget_marks)
        self.subjects.changed.connect(self.refresh)

    @property
    def noun(self) -> str:
        return self.table.label.lower().removesuffix("s") if self.table.key == ("id",) else "row"

    @property
    def is_filtered(self) -> bool:
        return bool(self.filter_text or self.keep or self.column_filters)

    def build_columns(self) -> list[Column]:
        fields = self.subjects.fields(self.table)
        ours = (Column(field, derived_values(self.content, self.table.name, field)) for field in fields)
        return [*ours, *map(OwnColumn, self.own)]

    def shown_columns(self) -> list[Column]:
        return [column for column in self.all_columns if column.key not in self._hidden]

    def new_row(self) -> Values:
        """Return what a row typed in at the end starts with."""
        return {}

    def not_for(self, index: int, column: Column) -> str:
        """Say why the column does not apply to this row, or return "" if it does."""
        return ""

    def why_closed(self, index: int, column: Column) -> str:
        """Say why a cell is shaded and takes no entry, or return "".

        A cell that does not apply is closed, unless it holds a value that is to be cleared.
        """
        reason = self.not_for(index, column)
        return reason if reason and column.value(self.rows[index], index) is None else ""

    def closed_at(self, position: int, number: int) -> str:
        return self.why_closed(self.shown[position], self.columns[number]) if position < len(self.shown) else ""

    def order(self) -> list[int]:
        """Return all the rows that this grid can show, from the top down."""
        return list(range(len(self.rows)))

    def refresh(self) -> None:
        self.about_to_change.emit()
        headings, self.content = self._headings(), self.document.content
        self.table = self.content.schema.table(self.table.name)
        is_reshaped = (rows := self.content.rows(self.table.name)) is not self.rows and self._take_rows(rows)
        self.own = self._own_columns()
        self.all_columns = self.build_columns()
        self.columns = self.shown_columns()
        lost = self.column_filters.keys() - {column.key for column in self.columns}
        self.column_filters = {key: texts for key, texts in self.column_filters.items() if key not in lost}
        if is_reshaped or lost:
            self._arrange()
        self._announce()
        if self._headings() != headings:
            self.columns_changed.emit()

    def set_hidden(self, keys: Collection[str], is_hidden: bool) -> None:
        """Hide or show columns. The first column stays, since it names the rows."""
        self._hidden = (self._hidden | set(keys) if is_hidden else self._hidden - set(keys)) - {self.columns[0].key}
        preferences.write(self._hidden_key, sorted(self._hidden))
        self.refresh()

    def set_filter(self, text: str, keep: Callable[[int], bool] | None) -> None:
        self.filter_text, self.keep = text, keep
        self.rearrange()

    def lift_filters(self) -> None:
        self.column_filters = {}
        self.set_filter("", None)

    def rearrange(self) -> None:
        self.about_to_change.emit()
        self._arrange()
        self._announce()

    @contextmanager
    def keeping_rows(self, edited: Iterable[int]) -> Iterator[None]:
        """Within this block, no row goes or comes because of the filter, and new rows pass it."""
        self.context.difference_update(edited)
        if self.is_filtered:
            self._kept_out = set(range(len(self.rows))).difference(self.shown) | self.context
        try:
            yield
        finally:
            self._kept_out = None

    def uncover(self, indexes: Collection[int]) -> list[int]:
        """Return the positions of these rows, after lifting the filter if it hides one of them."""
        wanted = set(indexes)
        if wanted.difference(self.shown):
            self.lift_filters()
        return list(compress(count(), map(wanted.__contains__, self.shown)))

    def look(self, position: int, number: int) -> Look:
        if position >= len(self.shown):
            return Look(f"New {self.noun}", "muted", icon="plus") if number == 0 else Look()
        if self.closed_at(position, number):
            return Look(fill="window")
        index, column = self.shown[position], self.columns[number]
        look = column.look(self.rows[index], index)
        if column.is_guess(self.rows[index]):
            look.role, look.italic = "warning", True
        if index in self.context:
            look.role = "disabled"
        if problem := self.problem_at(index, column):
            look.fill, look.corner = ("error_fill", "error") if problem.is_error else ("warning_fill", "warning")
        return look

    def listed(self, index: int, column: Column) -> str:
        """Return the cell as a column's filter lists it."""
        look = column.look(self.rows[index], index)
        text = look.text or values.editable(column.field, look.tick) or "(blank)"
        return f"{text} (guess)" if column.is_guess(self.rows[index]) else text

    def other_positions(self, indexes: Iterable[int], column: Column) -> dict[int, int]:
        """Return the other rows of common parts that an entry in these rows goes to, each with the row it follows."""
        if self.table.name != "components" or not column.is_of_part:
            return {}
        rows = self.rows
        if not (numbered := [index for index in indexes if rows[index].part_number]):
            return {}
        if self._parts is None:
            self._parts = common_parts(rows)
        edited = {index: number for index in numbered if (number := rows[index].part_number) in self._parts}
        others = other_positions(self._parts, edited, column.name, lambda index: column.value(rows[index], index))
        return {index: leader for index, leader in others.items() if not self.why_closed(index, column)}

    def reach(self, indexes: Collection[int], column: Column) -> list[int]:
        """Return all the rows that an entry in these rows goes to."""
        indexes = [index for index in indexes if not self.why_closed(index, column)]
        return [*indexes, *(self.other_positions(indexes, column) if self.edits_parts_once else ())]

    def value(self, position: int, number: int) -> Any:
        if position >= len(self.shown):
            return None
        return self.columns[number].value(self.rows[self.shown[position]], self.shown[position])

    def problem_at(self, index: int, column: Column) -> Problem | None:
        if self._marks is None:
            problems = (problem for problem in reversed(self.document.problems) if problem.table == self.table.name)
            costs = {share: cost for cost, share in PRICE_SHARES.items()}
            self._marks = {
                (p.row - 1, costs.get(name, name)): p for p in problems if p.row for name in (p.field, *p.other_fields)
            }
        return self._marks.get((index, column.field.name)) if column.is_stored else None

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
        tip = self.why_closed(row, column) or column.tip(self.rows[row], row)
        lines = (
            f"{problem.message} {problem.remedy}" if problem else tip,
            GUESS * column.is_guess(self.rows[row]),
            CONTEXT * (row in self.context),
        )
        return formats.tooltip("\n".join(filter(None, lines)))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and 0 <= section < len(self.columns):
            if role == Qt.ItemDataRole.DisplayRole:
                return self.columns[section].field.label
            if role == Qt.ItemDataRole.ToolTipRole:
                return formats.tooltip(values.explained(self.columns[section].field))
        return None

    def _take_rows(self, rows: tuple[Any, ...]) -> bool:
        """Take new rows, and tell whether they have to be arranged anew.

        Otherwise a row stays on screen, also if it now fails the filter.
        """
        before, self.rows, self._parts = self.rows, rows, None
        self._own_in_rows = own_columns(rows) if self.owns_rows else []
        if len(rows) != len(before) and before:
            self._marks = {}  # They are known by row number, and so wrong until the next check.
        return self._is_reshaped(before)

    def _is_reshaped(self, before: tuple[Any, ...]) -> bool:
        if len(self.rows) != len(before) or not self.is_filtered:
            return len(self.rows) != len(before)
        moved = {id(old) for old, new in zip(before, self.rows, strict=True) if old is not new}
        return any(id(row) in moved for row in self.rows)

    def _arrange(self) -> None:
        self.shown = self._passing() if self.is_filtered else self.order()

    def _passing(self) -> list[int]:
        if self._kept_out is not None:
            return [index for index in self.order() if index not in self._kept_out]
        words = self.filter_text.casefold().split()
        names = [field.attribute for field in self.table.fields if field.kind in (Kind.TEXT, Kind.CHOICE)]
        names = [name for name in names if name not in ("parent", GUESSED)]
        filtered = [column for column in self.columns if column.key in self.column_filters]

        def has_words(row: Any) -> bool:
            text = " ".join([*(getattr(row, name) or "" for name in names), *map(str, row.extra.values())]).casefold()
            return all(word in text for word in words)

        return [
            index
            for index in self.order()
            if (self.keep is None or self.keep(index))
            and (not words or has_words(self.rows[index]))
            and all(self.listed(index, column) in self.column_filters[column.key] for column in filtered)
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
