"""The editor of any one table of any kind of document, derived from its schema."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QInputDialog

from lorasp.case.editing.cells import Values, check_column_name, rename_column
from lorasp.case.editing.references import has_ids
from lorasp.case.editing.rows import add_rows, delete_rows, duplicate_rows, sort_rows
from lorasp.case.field_checks import name_of
from lorasp.case.fields import Tables
from lorasp.case.phrases import in_a_series, quoted
from lorasp.case.problems import InputError, Problem
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.columns import Column, OwnColumn
from lorasp_gui.editors.grid.entry_grid import NOTHING
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.row_forms import RowsDialog
from lorasp_gui.editors.tables.grid_editor import COLUMN_FILTER, REPLACE, GridEditor
from lorasp_gui.editors.tables.own_fields import FieldOffer

SORTS = ("Sort ascending", "Sort descending")
COLUMN_COMMANDS = ("Add a column…", "Rename column…", "Delete column")


class TableEditor(GridEditor):
    def __init__(self, document: Document, table: str, grid: GridModel | None = None) -> None:
        super().__init__(grid or GridModel(document, table))
        self.table, noun = table, self.grid.noun
        self.view.empty_text = f"{self.grid.table.help}\nType in the first row, or paste cells from Excel."
        self.command("Add", "plus", self.add, "Ins; Ctrl++; Ctrl+=", f"Add a {noun}")
        self.command("Duplicate", "content-duplicate", self.duplicate, "Ctrl+Shift+D", needs_rows=True)
        self.command("Delete", "trash-can-outline", self.delete, "Ctrl+-", "Delete the rows", needs_rows=True)
        about = "Edit the selected rows together, in a form"
        self.command("Edit rows…", "square-edit-outline", self.edit_rows, "Alt+Return", about, needs_rows=True)
        for name, descending in zip(SORTS, (False, True), strict=True):
            icon = "sort-descending" if descending else "sort-ascending"
            self.command(name, icon, partial(self.sort, descending), tip=f"{name} by the current column")
        add, rename, delete = COLUMN_COMMANDS
        self.command(add, "table-column-plus-after", partial(self._ask_name, None), tip="Add a column of your own")
        self.command(rename, "", self._rename_column)
        self.command(delete, "", self._delete_column)
        self.menu += [None, "Add", "Duplicate", "Delete", "Edit rows…"]
        self.fill_tool_bar()
        self.field_offer = FieldOffer(self.grid, self.banner)
        self.column.insertWidget(self.column.indexOf(self.banner), self.field_offer)
        self.field_offer.renew()

        header = self.view.verticalHeader()
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._show_row_menu)

    def fill_tool_bar(self) -> None:
        self.add_buttons("Add", "Duplicate", "Delete", None)
        self.add_table_buttons()

    def add_table_buttons(self) -> None:
        self.add_buttons("Edit rows…", "Fill down", *SORTS, COLUMN_FILTER, REPLACE, COLUMN_COMMANDS[0], text=False)

    def column_menu(self) -> list[str | None]:
        own = COLUMN_COMMANDS if self._own_column() is not None else COLUMN_COMMANDS[:1]
        return [*SORTS, None, *super().column_menu(), None, *own]

    def reveal(self, problem: Problem) -> bool:
        if problem.table == self.table and problem.field in self.grid.own:
            self.field_offer.renew(problem.field)
        return super().reveal(problem)

    def add(self) -> None:
        current = self.view.current_row()
        self.insert({}, len(self.grid.rows) if current is None else current + 1)

    def insert(self, cells: Values, at: int) -> None:
        """Add a row, and open its first cell for typing."""
        self.document.edit(add_rows(self.grid.content, self.table, [cells], at), f"Add {self.grid.noun}")
        self.name_row(at)

    def name_row(self, at: int) -> None:
        self.view.select_rows([at])
        self.view.widen([0], self.view.selected_positions())
        self.view.name_new_row()

    def duplicate(self) -> None:
        if rows := self.view.selected_rows():
            try:
                content, copies = duplicate_rows(self.grid.content, self.table, rows)
            except InputError as error:
                self.refuse(f"{error} {NOTHING}")
                return
            self.document.edit(content, f"Duplicate {formats.count(len(rows), self.grid.noun)}")
            self.view.select_rows(copies)

    def delete(self) -> None:
        """Delete the highlighted rows, and say so if more goes with them."""
        if not (rows := self.view.selected_rows()):
            return
        first, number = self.view.selected_positions()[0], max(0, self.view.currentIndex().column())
        content = self.without(rows)
        names, others = self._losses(rows, content)
        gone = len(self.grid.rows) - len(content.rows(self.table))
        self.document.edit(content, f"Delete {formats.count(gone, self.grid.noun)}")
        self.view.setCurrentIndex(
            self.grid.index(min(first, len(self.grid.shown)), min(number, len(self.grid.columns) - 1))
        )
        if others:
            self.banner.tell(f"Deleted {names}{others}.", {"Undo": self._undo_of(content)})

    def without(self, rows: list[int]) -> Tables:
        return delete_rows(self.grid.content, self.table, rows)

    def clear(self) -> None:
        """Clear the highlighted cells, or delete the rows if they are highlighted whole.

        An id cannot be cleared, so the user is asked whether its row goes.
        """
        if all(len(numbers) == len(self.grid.columns) for _, numbers in self.view.blocks()):
            self.delete()
        elif self.view.selected_columns() == [0] and has_ids(self.grid.table):
            rows = self.view.selected_rows()
            names, others = self._losses(rows, self.without(rows))
            question = f"Delete {names}{others}? To change an id, type over it."
            self.banner.ask(question, {"Delete": partial(self._delete_asked, rows)})
        else:
            super().clear()

    def edit_rows(self) -> None:
        if rows := self.view.selected_rows():
            RowsDialog(self, self.document, self.table, rows, partial(self.reach, rows)).open()

    def reach(self, rows: list[int], attribute: str) -> list[int]:
        """Return the rows that an entry in this field of these rows goes to."""
        return self.grid.reach(rows, Column(self.grid.table.field(attribute)))

    def sort(self, descending: bool) -> None:
        column, rows = self.grid.columns[max(0, self.view.currentIndex().column())], self.grid.rows
        content = sort_rows(
            self.grid.content, self.table, lambda index: column.filled(rows[index], index), descending=descending
        )
        self.document.edit(content, f"Sort by {column.field.label:.60}")

    def name_column(self, old: str | None, new: str) -> None:
        """Add a column of the user's own, or rename one."""
        new = new.strip()
        try:
            check_column_name(self.grid.table, new, set(self.grid.own) - {old})
        except values.REFUSALS as error:
            self.banner.refuse(str(error))
            return
        if old is None or not any(old in row.extra for row in self.grid.rows):
            self.grid.kept_empty.add(new)
        if old is not None and old != new:
            self.grid.kept_empty.discard(old)
            self.document.edit(rename_column(self.grid.content, self.table, old, new), "Rename column")
        self.grid.set_hidden([key := OwnColumn(new).key], False)
        number = [column.key for column in self.grid.columns].index(key)
        self.view.setCurrentIndex(self.grid.index(max(0, self.view.currentIndex().row()), number))

    def _losses(self, rows: list[int], after: Tables) -> tuple[str, str]:
        """Put in words the rows to delete, and what else `after` has lost with them."""
        before = self.grid.content
        losses = []
        if under := len(self.grid.rows) - len(after.rows(self.table)) - len(rows):
            losses.append(f"{formats.count(under, 'row')} under {'it' if len(rows) == 1 else 'them'}")
        for table in before.schema.tables:
            if table.name != self.table and (lost := len(before.rows(table.name)) - len(after.rows(table.name))) > 0:
                losses.append(f"{formats.count(lost, 'row')} of {table.label}")
        names = quoted((name_of(self.grid.table, self.grid.rows[index]) for index in rows), 3)
        return names, f", with {in_a_series(losses)}" if losses else ""

    def _delete_asked(self, rows: list[int]) -> None:
        self.view.select_rows(rows)
        self.view.setFocus()
        self.delete()
        self.banner.hide()

    def _undo_of(self, content: Tables) -> Callable[[], None]:
        """Return an action that undoes the deletion, and the steps since that left the banner up, such as a run's
        options.
        """

        def undo() -> None:
            while self.document.content is content and self.document.undo_stack.canUndo():
                self.document.undo_stack.undo()
            self.view.setFocus()

        return undo

    def _own_column(self) -> str | None:
        column = self.grid.columns[max(0, self.view.currentIndex().column())]
        return column.field.attribute if isinstance(column, OwnColumn) else None

    def _ask_name(self, old: str | None) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("A column of your own")
        dialog.setLabelText("Heading, such as Supplier or Stock number:")
        dialog.setTextValue(old or "")
        dialog.textValueSelected.connect(partial(self.name_column, old))
        dialog.open()

    def _rename_column(self) -> None:
        if (name := self._own_column()) is not None:
            self._ask_name(name)

    def _delete_column(self) -> None:
        if (name := self._own_column()) is not None:
            self.grid.kept_empty.discard(name)
            self.document.edit(rename_column(self.grid.content, self.table, name, None), "Delete column")
            self.grid.refresh()

    def _show_row_menu(self, point: QPoint) -> None:
        if (position := self.view.rowAt(point.y())) not in self.view.selected_positions():
            self.view.selectRow(position)
        self.popup(self.menu, self.view.verticalHeader().mapToGlobal(point))
