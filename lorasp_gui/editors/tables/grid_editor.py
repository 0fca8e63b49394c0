"""A grid with its tool bar, filter, messages and clipboard."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QToolBar, QToolButton, QVBoxLayout, QWidget

from lorasp.case.editing.guesses import confirm
from lorasp.case.problems import Problem
from lorasp.case.subjects import Subject
from lorasp.files.workbook.headers import header_of
from lorasp.results.data_tables import Column, DataTable
from lorasp_gui import formats, theme
from lorasp_gui.editors.fix_menu import fix_menu, fixes_of
from lorasp_gui.editors.grid.clipboard import copied
from lorasp_gui.editors.grid.entry_grid import EntryGrid
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.tree_grid import TreeGrid
from lorasp_gui.editors.grid.tree_model import TreeModel
from lorasp_gui.editors.tables.column_filter import ColumnFilterDialog
from lorasp_gui.editors.tables.paste import paste
from lorasp_gui.editors.tables.replace_bar import ReplaceBar
from lorasp_gui.editors.tables.selection_bar import SelectionBar
from lorasp_gui.widgets.data_view import export_csv
from lorasp_gui.widgets.notice import Notice

EXPORT = "Export table as CSV…"
REPLACE, CONFIRM = "Find and replace…", "Confirm guesses"
COLUMN_FILTER, NO_FILTERS = "Filter by this column…", "Remove all filters"
HIDE, UNHIDE = "Hide columns", "Show hidden columns"
# A Mac has no Insert, its delete key is Backspace, and Cmd+H hides the program. Qt calls its Control key Meta.
MAC_KEYS = {"Del": "Backspace; Del", "Ctrl+H": "Meta+H", "Ins": "", "Alt+Ins": ""}


class GridEditor(QWidget):
    """Edits cells. `commands` holds each action once, by name, for the tool bar, the menus and the keys."""

    state_changed = Signal()  # It got the focus, or its commands may have been enabled or disabled.

    def __init__(self, grid: GridModel) -> None:
        super().__init__()
        self.grid, self.document = grid, grid.document
        self.view = TreeGrid(grid) if isinstance(grid, TreeModel) else EntryGrid(grid)
        grid.setParent(self)
        self.banner, self.tool_bar = Notice(), QToolBar()
        self.tool_bar.setIconSize(QSize(18, 18))
        self.filter_box = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter_box.addAction(theme.icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.filter_box.setFixedWidth(self.fontMetrics().averageCharWidth() * 24)
        self.filter_box.textEdited.connect(self._filter)
        self.replace_bar = ReplaceBar(self.view)
        top_row, self.bottom_row = QHBoxLayout(), QHBoxLayout()
        top_row.addWidget(self.tool_bar, 1)
        top_row.addWidget(self.filter_box)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(4)
        self.column.addLayout(top_row)
        self.column.addWidget(self.replace_bar)
        self.column.addWidget(self.banner)
        self.column.addWidget(self.view, 1)
        self.column.addLayout(self.bottom_row)
        self.setFocusProxy(self.view)
        self.setTabOrder(self.view, self.filter_box)

        self.commands: dict[str, QAction] = {}
        self.menu: list[str | None] = ["Cut", "Copy", "Copy with headings", "Paste", "Clear", "Fill down", CONFIRM]
        self._needing_rows: list[QAction] = []
        self._subject_buttons: dict[Subject, QAction] = {}
        grid.subjects.changed.connect(self._offer_subjects)
        self.command("Cut", "content-cut", self.cut, "Ctrl+X", needs_rows=True)
        self.command("Copy", "content-copy", self.copy, "Ctrl+C", needs_rows=True)
        self.command("Copy with headings", "", partial(self.copy, headings=True), "Ctrl+Shift+C", needs_rows=True)
        self.command("Paste", "content-paste", partial(paste, self.view, self.banner), "Ctrl+V")
        self.command("Clear", "eraser", self.clear, "Del", needs_rows=True)
        self.command("Fill down", "arrow-collapse-down", self.view.fill_down, "Ctrl+D", needs_rows=True)
        self.command(EXPORT, "file-delimited-outline", self.export)
        self.command("Filter", "magnify", self.filter_box.setFocus, "Ctrl+F")
        self.command(REPLACE, "find-replace", self.replace_bar.open, "Ctrl+H")
        self.command(COLUMN_FILTER, "filter", self._filter_column, "Alt+Down", "Filter by the current column")
        self.command(NO_FILTERS, "", self._lift_filters)
        self.command(HIDE, "eye-off", self._hide_columns, "Ctrl+0")
        unhide = self.command(UNHIDE, "", lambda: grid.set_hidden([column.key for column in grid.all_columns], False))
        self.selection_bar = SelectionBar(self.view, self.command(CONFIRM, "check", self._confirm), unhide)
        for name in (CONFIRM, UNHIDE):
            self.commands[name].visibleChanged.connect(self.state_changed)
        self.note = self.selection_bar.note
        self.bottom_row.addWidget(self.selection_bar, 1)
        self.bottom_row.addSpacing(8)
        if isinstance(grid, TreeModel):
            self.command("Expand all", "unfold-more-horizontal", partial(grid.set_all_open, True))
            self.command("Collapse all", "unfold-less-horizontal", partial(grid.set_all_open, False))

        self.view.refused.connect(self.refuse)
        self.view.focused.connect(self.state_changed)
        self.view.withdrawn.connect(self.banner.hide)
        self.document.changed.connect(self.banner.hide)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_cell_menu)
        header = self.view.horizontalHeader()
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._show_column_menu)
        self.view.highlight_changed.connect(self.update_commands)

    def command(
        self,
        name: str,
        icon: str,
        run: Callable[[], object],
        keys: str = "",
        tip: str = "",
        *,
        needs_rows: bool = False,
    ) -> QAction:
        """Add a command. Several `keys` are separated by a semicolon and a space, and the first is the one shown."""
        action = QAction(name, self)
        if icon:
            action.setIcon(theme.icon(icon))
        if sys.platform == "darwin":
            keys = "; ".join(filter(None, (MAC_KEYS.get(key, key) for key in keys.split("; "))))
        action.setShortcuts(QKeySequence.listFromString(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        shown_keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(formats.tooltip(f"{tip or name}{f' ({shown_keys})' if keys else ''}"))
        action.triggered.connect(partial(self._run, run))
        self.view.addAction(action)
        self.commands[name] = action
        if needs_rows:
            self._needing_rows.append(action)
            action.setEnabled(self._has_rows())
        return action

    def add_buttons(self, *names: str | None, text: bool = True) -> None:
        """Put these commands on the tool bar. None is a separator."""
        for name in names:
            if name is None:
                self.tool_bar.addSeparator()
            else:
                self._add_button(self.commands[name], text)

    def add_menu_button(self, menu: QMenu, tip: str) -> None:
        menu.menuAction().setToolTip(tip)
        self._add_button(menu.menuAction(), True).setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def add_subject_button(self, title: str, icon: str, subject: Subject, names: Sequence[str]) -> None:
        """Add a menu of these commands, which is on the tool bar only while the subject is on."""
        menu = QMenu(title, self, icon=theme.icon(icon), toolTipsVisible=True)
        menu.addActions([self.commands[name] for name in names])
        self.add_menu_button(menu, subject.help)
        self._subject_buttons[subject] = menu.menuAction()
        self._offer_subjects()

    def surround_view(self, holder: QWidget) -> None:
        """Show, under the tool bar, a larger widget into which the view has been put."""
        self.column.insertWidget(self.column.indexOf(self.banner) + 1, holder, 1)

    def update_commands(self) -> None:
        has_rows = self._has_rows()
        for action in self._needing_rows:
            action.setEnabled(has_rows)
        self.commands[NO_FILTERS].setEnabled(bool(self.grid.filter_text or self.grid.column_filters))
        if self.filter_box.text() != self.grid.filter_text:
            self.filter_box.setText(self.grid.filter_text)
        self.state_changed.emit()

    def reveal(self, problem: Problem) -> bool:
        if problem.table != self.grid.table.name or not self.grid.owns_rows:
            return False
        keys = [column.key for column in self.grid.all_columns if column.shows(problem.field)]
        if len(self.grid.columns) < len(self.grid.all_columns):
            self.grid.set_hidden(keys, False)
        number = next((n for n, column in enumerate(self.grid.columns) if column.key in keys), 0)
        if problem.row and problem.row <= len(self.grid.rows):
            self.view.select_rows([problem.row - 1], number)
        else:
            self.view.setCurrentIndex(self.grid.index(0, number))
        self.view.setFocus()
        return True

    def refuse(self, text: str) -> None:
        self.banner.refuse(text)

    def column_menu(self) -> list[str | None]:
        return [COLUMN_FILTER, NO_FILTERS, None, HIDE, UNHIDE, None, "Copy", "Paste"]

    def popup(self, names: Sequence[str | None], at: QPoint, problems: Iterable[Problem] = ()) -> QMenu:
        """Show a menu of these commands, with the fixes of the problems first."""
        menu = fix_menu(self, self.document, fixes_of(problems))
        if not menu.isEmpty():
            menu.addSeparator()
        for name in names:
            menu.addAction(self.commands[name]) if name else menu.addSeparator()
        menu.popup(at)
        return menu

    def copy(self, *, headings: bool = False) -> None:
        data = copied(self.grid, self.view.selected_positions(), self.view.selected_columns(), headings=headings)
        QGuiApplication.clipboard().setMimeData(data)

    def export(self) -> None:
        """Export all rows and columns, also the folded, filtered and hidden ones, under headers that import again."""
        grid, currency = self.grid, self.grid.content.settings.currency
        columns = tuple(
            Column(f"{column.group} {header_of(column.field, currency)}".strip()) for column in grid.all_columns
        )
        rows = [[column.exported(grid.rows[at], at) for column in grid.all_columns] for at in sorted(grid.order())]
        export_csv(self.view, DataTable(grid.table.label, columns, rows))

    def cut(self) -> None:
        self.copy()
        self.view.clear_cells()

    def clear(self) -> None:
        self.view.clear_cells()

    def _offer_subjects(self) -> None:
        for subject, button in self._subject_buttons.items():
            button.setVisible(subject in self.grid.subjects)

    def _has_rows(self) -> bool:
        return any(positions.start < len(self.grid.shown) for positions, _ in self.view.blocks())

    def _add_button(self, action: QAction, text: bool) -> QToolButton:
        self.tool_bar.addAction(action)
        button = self.tool_bar.widgetForAction(action)
        assert isinstance(button, QToolButton)
        if text:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return button

    def _run(self, run: Callable[[], object]) -> None:
        if self.view.finish_typing():
            self.view.setFocus()  # Which takes in the text of any other box.
            self.view.aim()
            run()

    def _filter(self, text: str) -> None:
        self.grid.set_filter(text, self.grid.keep)
        self.view.go_to_first_match()

    def _filter_column(self) -> None:
        ColumnFilterDialog(self.view, self.grid.columns[max(0, self.view.currentIndex().column())]).open()

    def _lift_filters(self) -> None:
        self.grid.column_filters = {}
        self._filter("")

    def _hide_columns(self) -> None:
        self.grid.set_hidden([self.grid.columns[number].key for number in self.view.selected_columns()], True)
        self.view.setCurrentIndex(self.view.currentIndex())

    def _confirm(self) -> None:
        cells: dict[int, list[str]] = {}
        for number, indexes in self.view.rows_by_column().items():
            for index in self.grid.reach(indexes, column := self.grid.columns[number]):
                cells.setdefault(index, []).append(column.name)
        self.document.edit(confirm(self.grid.content, self.grid.table.name, cells), CONFIRM)

    def _show_cell_menu(self, point: QPoint) -> None:
        self.selection_bar.refresh()
        grid, cells = self.grid, self.view.rows_by_column()
        marks = (grid.problem_at(index, grid.columns[number]) for number in cells for index in cells[number])
        problems = dict.fromkeys(filter(None, marks))
        self.popup([*self.menu, None, EXPORT], self.view.viewport().mapToGlobal(point), problems)

    def _show_column_menu(self, point: QPoint) -> None:
        number = self.view.column_at(point.x())
        if number >= 0 and number in self.view.selected_columns() and len(self.view.selected_columns()) > 1:
            self.view.move_cursor(self.view.currentIndex().siblingAtColumn(number))
        elif number >= 0:
            self.view.select_column(number)
        self.popup(self.column_menu(), self.view.horizontalHeader().mapToGlobal(point))
