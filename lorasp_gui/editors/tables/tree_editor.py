"""The editor of a table whose rows name a parent."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from lorasp.case.editing.tree_moves import indent_rows, move_rows, outdent_rows
from lorasp_gui import formats
from lorasp_gui.editors.grid.tree_grid import TreeGrid
from lorasp_gui.editors.grid.tree_model import TreeModel
from lorasp_gui.editors.tables.table_editor import TableEditor


class TreeEditor(TableEditor):
    grid: TreeModel
    view: TreeGrid

    def __init__(self, grid: TreeModel) -> None:
        super().__init__(grid.document, grid.table.name, grid)
        self.view.dropped.connect(self.move_to)
        self.menu.insert(self.menu.index("Add") + 1, "Add child")
        self.menu += [None, "Indent", "Outdent"]

    def fill_tool_bar(self) -> None:
        add = self.commands["Add"]
        add.setToolTip(add.toolTip().replace(" (", " on the same level as the current one (", 1))
        about = f"Add a {self.grid.noun} under the current one"
        keys = "Alt+Ins; Ctrl+Shift+N"
        self.command("Add child", "subdirectory-arrow-right", self.add_child, keys, about, needs_rows=True)
        for name, icon, edit, keys, about in (
            ("Indent", "increase", indent_rows, "Alt+Shift+Right", "Indent: put under the row above"),
            ("Outdent", "decrease", outdent_rows, "Alt+Shift+Left", "Outdent: move up one level"),
        ):
            self.command(name, f"format-indent-{icon}", partial(self._nest, name, edit), keys, about, needs_rows=True)
        self.add_buttons("Add", "Add child", "Duplicate", "Delete", None)

    def add(self) -> None:
        if (current := self.view.current_row()) is None:
            self.insert(self.grid.new_row(), len(self.grid.rows))
        else:
            self.insert({"parent": self.grid.rows[current].parent}, current + 1)

    def add_child(self) -> None:
        if (current := self.view.current_row()) is not None:
            self.insert({"parent": self.grid.rows[current].id}, max(self.grid.tree.subtree(current)) + 1)

    def move_to(self, parent: int | None, before: int | None) -> None:
        self._nest("Move", partial(move_rows, parent=parent, before=before))

    def _nest(self, verb: str, edit: Callable[..., Any]) -> None:
        rows = self.view.selected_rows()
        ids = [self.grid.rows[index].id for index in rows]
        text = f"{verb} {formats.count(len(rows), self.grid.noun)}"
        if self.view.attempt(lambda: edit(self.grid.content, self.table, rows), text):
            index = self.grid.tree.index
            self.view.select_rows([index[name] for name in ids if name in index])
            self.view.widen([0], self.view.selected_positions())
