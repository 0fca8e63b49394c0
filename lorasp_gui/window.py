"""The main window: it holds one document at a time, and ties the shell's parts to it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDesktopServices, QDragEnterEvent, QDropEvent, QIcon

from lorasp.case.tables import Case
from lorasp.runtime import folders
from lorasp.studies.dossier import Dossier
from lorasp_gui import preferences, theme
from lorasp_gui.context import Context
from lorasp_gui.dialogs import about
from lorasp_gui.document import Document
from lorasp_gui.shell import recovery
from lorasp_gui.shell.commands import Commands
from lorasp_gui.shell.document_window import DocumentWindow
from lorasp_gui.shell.file_actions import Filing
from lorasp_gui.shell.menus import Menus
from lorasp_gui.shell.pages import RESULTS
from lorasp_gui.shell.status import StatusBar
from lorasp_gui.shell.toolbar import Toolbar
from lorasp_gui.shell.welcome import Welcome
from lorasp_gui.shell.workspace import Workspace
from lorasp_gui.worker import Engine
from lorasp_resources import icon_path

if TYPE_CHECKING:
    from lorasp_gui.dialogs.manual import Manual


class MainWindow(DocumentWindow):
    closed = Signal()  # The last window has closed.

    def __init__(self, engine: Engine, first: MainWindow | None = None) -> None:
        """Build a window. A further window shares the engine and the signal `closed` of the `first`."""
        super().__init__()
        self._first: MainWindow = first or self
        self.windows: list[MainWindow] = first.windows if first else []  # All windows that are open.
        self.windows.append(self)
        self.setAcceptDrops(True)
        self.workspace: Workspace | None = None
        self.keeper: recovery.Keeper | None = None
        self.manual: Manual | None = None
        self._engine = engine
        self.commands, self.filing = Commands(self), Filing(self)
        self.menus = Menus(self.menuBar(), self.commands)
        self.toolbar, self.status = Toolbar(self.commands), StatusBar(self.commands.problems)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(icon_path())))
        self._connect_commands()
        if not self.restoreGeometry(preferences.read("geometry", QByteArray())):
            self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() - QSize(0, 32)))
        self.show_document(None)

    @property
    def document(self) -> Document | None:
        return self.workspace.document if self.workspace else None

    def show_document(self, document: Document | None, copy: recovery.Copy | None = None) -> None:
        context = Context(document or Document(Case()), self._engine)
        workspace = None if document is None else Workspace(context)
        if workspace is not None:  # The page is built first, so that a fault in it leaves the old document in place.
            has_result = context.document.result is not None and not context.document.result_is_stale
            workspace.show_page(RESULTS if has_result else next(iter(workspace.page_actions)))
        self._let_go()
        self.context, self.workspace = context, workspace
        central = workspace or self._welcome()
        context.setParent(central)
        context.document.setParent(central)
        self.setCentralWidget(central)
        central.show()

        context.work_changed.connect(self._refresh)
        context.open_requested.connect(self.filing.open_content, Qt.ConnectionType.QueuedConnection)
        context.window_requested.connect(self._open_beside, Qt.ConnectionType.QueuedConnection)
        context.notified.connect(self.status.notify)
        context.error_raised.connect(self.show_error)
        self.commands.undo_group.setActiveStack(context.document.undo_stack)
        self.commands.problems.setChecked(False)
        self.menus.attach(workspace)
        self.toolbar.attach(context if workspace else None)
        self.status.attach(document)
        if workspace is not None:
            self._attach(workspace, copy)
        self._refresh()

    def run(self) -> None:
        """Do what the Run button does, and say so at once if a run cannot start."""
        self.commit_editing()
        if self.context.asked("Starting the run") is None:
            return
        document, context = self.context.document, self.context
        blocking = [problem for problem in document.problems if problem.is_error]
        needs_all = not isinstance(document.content, Case) or document.dossier.question.method != "lora"
        if blocking and needs_all and document.problems_are_current:
            self.commands.problems.setChecked(True)
            context.reveal(blocking[0])
            self.status.notify("This cannot be solved yet. Click each error under Problems to go to its cell.")
        else:
            context.run()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.filing.may_close())
        if event.isAccepted() and self in self.windows:
            preferences.write("geometry", self.saveGeometry())
            self._let_go()
            self.windows.remove(self)
            if not self.windows:
                self._first.closed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        QTimer.singleShot(0, self, lambda: self.filing.open(path))  # A dialog here would hang the file manager.

    def _connect_commands(self) -> None:
        commands, filing = self.commands, self.filing
        for action, act in (
            (commands.new_case, filing.new_case),
            (commands.new_study, filing.new_study),
            (commands.study_from_case, self._start_study),
            (commands.open, filing.choose_and_open),
            (commands.import_file, filing.choose_and_import),
            (commands.save, filing.save),
            (commands.save_as, filing.save_as),
            (commands.close, filing.close),
            (commands.quit, self._quit),
            (commands.run, self.run),
            (commands.stop, lambda: self.context.stop()),
            (commands.manual, self._show_manual),
            (commands.show_log, lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(folders.log_file()))),
            (commands.about, lambda: about.show_about(self)),
        ):
            action.triggered.connect(act)
        commands.problems.toggled.connect(self._show_problems)
        commands.themes.triggered.connect(self._choose_theme)
        for action in commands.themes.actions():
            action.setChecked(action.data() == preferences.read("theme", "system"))
        self.toolbar.refused.connect(self.status.notify)
        self.menus.file_chosen.connect(filing.open)
        self.menus.example_chosen.connect(filing.open_example)

    def _welcome(self) -> Welcome:
        welcome = Welcome(self.commands)
        welcome.file_chosen.connect(self.filing.open)
        welcome.example_chosen.connect(self.filing.open_example)
        return welcome

    def _attach(self, workspace: Workspace, copy: recovery.Copy | None) -> None:
        document = workspace.document
        self.keeper = recovery.Keeper(document, copy)
        self.keeper.failed.connect(self.status.notify)
        workspace.page_changed.connect(self.menus.follow_page)
        workspace.problems.closed.connect(self.commands.problems.trigger)
        workspace.context.run_requested.connect(self._prepare_run)
        document.changed.connect(self._refresh_title)
        document.state_changed.connect(self._refresh_title)
        document.problems_changed.connect(self._show_first_errors, Qt.ConnectionType.SingleShotConnection)
        document.problems_changed.connect(self._close_mended_problems)
        if document.problems_are_current:  # The check ended while a prompt was open, when nothing listened yet.
            document.problems_changed.emit()

    def _open_beside(self, dossier: Dossier) -> None:
        window = MainWindow(self._engine, self._first)
        window.filing.open_content(dossier)
        beside = self.geometry().translated(QPoint(2, 2) * self.fontMetrics().height())
        window.setGeometry(beside.intersected(self.screen().availableGeometry()))
        window.show()

    def _quit(self) -> None:
        for window in reversed(self.windows.copy()):
            if not window.close():
                return

    def _let_go(self) -> None:
        if self.keeper is not None:
            self.keeper.close()
            self.keeper = None
        if self.centralWidget() is not None:
            self.context.close()
            self.context.document.blockSignals(True)

    def _prepare_run(self) -> None:
        self.commit_editing()
        self.context.show_page(RESULTS)

    def _refresh(self) -> None:
        self.commands.enable_for(self.context if self.workspace else None)
        self.status.show_work(self.context.work)
        self._refresh_title()

    def _refresh_title(self) -> None:
        document = self.document
        # Qt takes [*] for the place of the modified mark, unless it is doubled.
        self.setWindowTitle(f"{document.title.replace('[*]', '[*][*]')}[*] – LORASP" if document else "LORASP[*]")
        self.setWindowModified(document is not None and document.is_modified)

    def _show_first_errors(self) -> None:
        if any(problem.is_error and not problem.step for problem in self.context.document.problems):
            self.commands.problems.setChecked(True)

    def _close_mended_problems(self) -> None:
        """Close the list of problems once it is empty, as it would keep a fifth of a small screen."""
        if not self.context.document.problems:
            self.commands.problems.setChecked(False)

    def _show_problems(self, shown: bool) -> None:
        if self.workspace is not None:
            self.workspace.problems.setVisible(shown)

    def _choose_theme(self, action: QAction) -> None:
        preferences.write("theme", action.data())
        theme.apply(action.data())

    def _show_manual(self) -> None:
        from lorasp_gui.dialogs.manual import Manual

        self.manual = self.manual or Manual(self)
        page = self.workspace.page_name if self.workspace else ""
        self.manual.explain(page, is_pooling=not isinstance(self.context.document.content, Case))

    def _start_study(self) -> None:
        from lorasp_gui.pooling.start_dialog import start_from_case

        self.commit_editing()
        start_from_case(self.context, self)
