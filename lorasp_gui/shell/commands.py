"""Each of the window's own actions, defined once for menu, toolbar, welcome screen and tests."""

from __future__ import annotations

from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QWidget

from lorasp.case.tables import Case
from lorasp_gui import theme
from lorasp_gui.context import Context

Key = QKeySequence.StandardKey


class Commands:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        add = self._add
        self.new_case = add("&New case", "file-outline", "Ctrl+N")
        self.new_study = add("New &pooling study", "swap-horizontal")
        self.study_from_case = add("Start a pooling study &from this case…")
        self.open = add("&Open…", "folder-open-outline", "Ctrl+O")
        self.import_file = add("&Import from Excel…", "microsoft-excel", "Ctrl+I")
        self.save = add("&Save", "content-save-outline", "Ctrl+S")
        self.save_as = add("Save &as…", "", "Ctrl+Shift+S")
        self.close = add("&Close", "", "Ctrl+W")
        self.quit = add("&Quit", "", "Ctrl+Q")
        self.run = add("&Run", "play", "F5")
        self.stop = add("&Stop", "stop", "Shift+F5")
        self.problems = add("&Problems", "", "Ctrl+Shift+M")
        self.problems.setCheckable(True)
        self.manual = add("&Manual", "help-circle-outline", "F1")
        self.show_log = add("Show the &log")
        self.about = add("&About LORASP")

        self.undo_group = QUndoGroup(window)
        self.undo = self.undo_group.createUndoAction(window, "&Undo")
        self.undo.setIcon(theme.icon("undo"))
        self.undo.setShortcuts(Key.Undo)
        self.redo = self.undo_group.createRedoAction(window, "&Redo")
        self.redo.setIcon(theme.icon("redo"))
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])

        self.themes = QActionGroup(window)
        for name in theme.THEMES:
            action = self.themes.addAction(f"&{name.capitalize()}")
            action.setData(name)
            action.setCheckable(True)

    def enable_for(self, context: Context | None) -> None:
        for action in (self.save, self.save_as, self.close, self.problems):
            action.setEnabled(context is not None)
        self.study_from_case.setEnabled(context is not None and isinstance(context.document.content, Case))
        self.run.setEnabled(context is not None and not context.is_busy)
        self.stop.setEnabled(context is not None and context.is_busy)

    def _add(self, text: str, icon: str = "", shortcut: str = "") -> QAction:
        action = QAction(text, self._window)
        if icon:
            action.setIcon(theme.icon(icon))
        if shortcut:
            action.setShortcut(shortcut)
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{text.replace('&', '').rstrip('…')} ({keys})")
        return action
