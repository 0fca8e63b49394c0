"""What the pages made of editors share: the Edit menu, and going to a problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction, QKeySequence, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from lorasp.case.problems import Problem
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import heading
from lorasp_gui.editors.row_forms import RowForm
from lorasp_gui.editors.tables.grid_editor import COLUMN_FILTER, CONFIRM, HIDE, NO_FILTERS, REPLACE, UNHIDE, GridEditor
from lorasp_gui.editors.tables.table_editor import COLUMN_COMMANDS, SORTS, TableEditor
from lorasp_gui.page import Page

EDIT_MENU = (
    *("Cut", "Copy", "Copy with headings", "Paste", "Clear", "Fill down", REPLACE, CONFIRM, None),
    *("Add", "Add child", "Duplicate", "Delete", "Edit rows…", "Indent", "Outdent", None),
    *("Filter", COLUMN_FILTER, NO_FILTERS, *SORTS, None, COLUMN_COMMANDS[0], HIDE, UNHIDE),
)


class EditorPage(Page):
    """A page that finds the editors and forms among its children, on whatever tabs they lie."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.page_commands: list[QAction] = []  # Further commands of its editors, for the Edit menu.
        self._menu: list[QAction | None] = []

    def set_tabs(self, main: QWidget, title: str, *tables: str) -> QTabWidget:
        """Fill the page with its main view, and a further tab with a plain editor for each of these tables."""
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(with_margins(main), title)
        for name in tables:
            table = self.document.content.schema.table(name)
            tabs.setTabToolTip(tabs.addTab(with_margins(TableEditor(self.document, name)), table.label), table.help)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(tabs)
        return tabs

    def showEvent(self, event: QShowEvent) -> None:
        """Give the editor the focus, so that typing goes straight into the grid."""
        if not event.spontaneous() and (editor := self._active_editor()):
            editor.setFocus()
        self._enable_menu()

    def editor_of(self, table: str) -> TableEditor:
        return next(editor for editor in self.findChildren(TableEditor) if editor.table == table)

    def reveal(self, problem: Problem) -> bool:
        editors: list[GridEditor | RowForm] = [*self._editors, *self.findChildren(RowForm)]
        for editor in editors:
            if editor.reveal(problem):
                self._bring_forward(editor)
                return editor.reveal(problem)  # Only now can it take the focus and scroll.
        return False

    def menu_actions(self) -> Mapping[str, Sequence[QAction | None]]:
        """Return one set of entries, which act on the editor that has the focus."""
        if not self._menu:
            commands = {name: action for editor in self._editors for name, action in editor.commands.items()}
            wanted = (*EDIT_MENU, None, *(action.text() for action in self.page_commands))
            names = [name for name in wanted if name is None or name in commands]
            self._menu = [self._stand_in(commands[name]) if name else None for name in names]
            for editor in self._editors:
                editor.state_changed.connect(self._enable_menu)
            self._enable_menu()
        return {"Edit": self._menu}

    @cached_property
    def _editors(self) -> list[GridEditor]:
        """The page's editors. They are kept, since each move of a cursor asks for them and the search is slow."""
        return list(self.findChildren(GridEditor))

    def _stand_in(self, action: QAction) -> QAction:
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        stand_in = QAction(action.icon(), f"{action.text()}\t{keys}".rstrip(), self)
        stand_in.setData(action.text())
        stand_in.triggered.connect(partial(self._forward, action.text()))
        return stand_in

    def _enable_menu(self) -> None:
        if not self.isVisible():
            return
        commands = editor.commands if (editor := self._active_editor()) else {}
        for stand_in in filter(None, self._menu):
            stand_in.setEnabled(stand_in.data() in commands and commands[stand_in.data()].isEnabled())

    def _active_editor(self) -> GridEditor | None:
        """Return the editor with the focus, or else the first from the top left."""
        focus = self.focusWidget()
        visible = [editor for editor in self._editors if editor.isVisibleTo(self)]
        visible.sort(key=lambda editor: ((corner := editor.mapTo(self, QPoint())).x(), corner.y()))
        return next((editor for editor in visible if focus and editor.isAncestorOf(focus)), next(iter(visible), None))

    def _forward(self, name: str) -> None:
        if (editor := self._active_editor()) and name in editor.commands:
            editor.commands[name].trigger()

    def _bring_forward(self, widget: QWidget) -> None:
        while widget is not self and (parent := widget.parentWidget()):
            if isinstance(parent, QStackedWidget) and isinstance(tabs := parent.parentWidget(), QTabWidget):
                tabs.setCurrentWidget(widget)
            widget = parent


def titled(editor: GridEditor, title: str) -> GridEditor:
    """Put a title on the tool bar of one of several editors on a page."""
    label = heading(title)
    label.setContentsMargins(0, 0, 12, 0)
    editor.tool_bar.insertWidget(next(iter(editor.tool_bar.actions()), None), label)  # type: ignore[arg-type]
    return editor


def with_margins(widget: QWidget, around: int = 8) -> QWidget:
    frame = QWidget()
    layout = QVBoxLayout(frame)
    layout.setContentsMargins(around, 6, around, around)
    layout.addWidget(widget)
    return frame
