"""The menu bar, with the actions that the open document's pages add to it."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

from lorasp_gui import formats, preferences
from lorasp_gui.shell.commands import Commands
from lorasp_gui.shell.pages import RESULTS
from lorasp_gui.shell.workspace import Workspace
from lorasp_resources import EXAMPLES


class Menus(QObject):
    file_chosen = Signal(object)
    example_chosen = Signal(str)

    def __init__(self, bar: QMenuBar, commands: Commands) -> None:
        super().__init__(bar)
        self._commands = commands
        self._workspace: Workspace | None = None
        file, self.edit, self.view, run, help = (
            bar.addMenu(title) for title in ("&File", "&Edit", "&View", "&Run", "&Help")
        )
        self.recent, examples, self.export = (QMenu(title, bar) for title in ("Open &recent", "E&xamples", "&Export"))
        self._themes = QMenu("&Theme", bar)
        self._themes.addActions(commands.themes.actions())
        for example in EXAMPLES:
            examples.addAction(example.title).setData(example.name)
        examples.triggered.connect(lambda action: self.example_chosen.emit(action.data()))
        self.recent.triggered.connect(lambda action: self.file_chosen.emit(action.data()))
        _fill(
            file,
            (commands.new_case, commands.new_study, commands.study_from_case),
            (commands.open, self.recent.menuAction(), examples.menuAction(), commands.import_file),
            (commands.save, commands.save_as, self.export.menuAction()),
            (commands.close, commands.quit),
        )
        _fill(run, (commands.run, commands.stop))
        _fill(help, (commands.manual, commands.show_log), (commands.about,))
        file.aboutToShow.connect(self._list_recent_files)
        self.export.aboutToShow.connect(self._list_exports)

    def attach(self, workspace: Workspace | None) -> None:
        self._workspace = workspace
        self.export.clear()
        self.export.setEnabled(workspace is not None)
        self.follow_page()

    def follow_page(self) -> None:
        commands, workspace = self._commands, self._workspace
        added = workspace.page.menu_actions() if workspace and workspace.page else {}
        pages = workspace.page_actions.values() if workspace else ()
        _fill(self.edit, (commands.undo, commands.redo), added.get("Edit", ()))
        _fill(self.view, pages, added.get("View", ()), (commands.problems, self._themes.menuAction()))

    def _list_recent_files(self) -> None:
        self.recent.clear()
        for path in preferences.recent_files():
            self.recent.addAction(formats.menu_text(str(path))).setData(path)
        self.recent.setEnabled(not self.recent.isEmpty())

    def _list_exports(self) -> None:
        assert self._workspace is not None
        results = self._workspace.build_page(RESULTS)
        pages = [results, *(page for page in self._workspace.pages.values() if page is not results)]
        _fill(self.export, *(page.menu_actions().get("Export", ()) for page in pages))


def _fill(menu: QMenu, *groups: Iterable[QAction | None]) -> None:
    """Fill a menu with groups of actions. Qt hides the separators that end up first, last or side by side."""
    for old in menu.actions():
        menu.removeAction(old)
    for group in groups:
        for action in (*group, None):
            if action is None:
                menu.addSeparator()
            else:
                menu.addAction(action)
