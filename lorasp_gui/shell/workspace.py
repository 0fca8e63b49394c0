"""All that belongs to one open document: the page buttons, the pages and the Problems panel."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from lorasp.case.problems import Problem
from lorasp_gui import preferences, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.subjects import shown_subjects
from lorasp_gui.page import Page
from lorasp_gui.shell.pages import RESULTS, pages_of
from lorasp_gui.shell.problems_panel import ProblemsPanel

PREPARE_MS = 400
RAIL_STYLE = """
QFrame { background: $window; border-right: 1px solid $line; }
QToolButton { border: none; border-radius: 6px; padding: 8px 4px 6px 4px; color: $muted; background: transparent; }
QToolButton:hover, QToolButton:focus { background: $line; color: $text; }
QToolButton:checked { background: $selection; color: $text; }
"""


class Workspace(QWidget):
    page_changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context, self.document = context, context.document
        self.pages: dict[str, Page] = {}  # The pages that have been built so far.
        self.page_name = ""
        self.page_actions: dict[str, QAction] = {}
        self._entries = {entry.name: entry for entry in pages_of(self.document.content)}
        self._stack = QStackedWidget()
        # One page's minimum size must not push the window off a small screen.
        self._stack.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._stack.setMinimumSize(480, 240)
        self.problems = ProblemsPanel(self.document)
        self.problems.chosen.connect(self.reveal)

        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self._stack)
        splitter.addWidget(self.problems)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([1, 8 * self.fontMetrics().lineSpacing()])
        _remember(splitter, "problems")
        self.problems.hide()

        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._build_rail())
        layout.addWidget(splitter, 1)
        context.page_requested.connect(self.show_page)
        context.problem_requested.connect(self.reveal)
        # Results is built while the user is still looking round, so that Run need not wait for the plots to load.
        QTimer.singleShot(PREPARE_MS, self, lambda: self.build_page(RESULTS))

    @property
    def page(self) -> Page | None:
        return self.pages.get(self.page_name)

    def build_page(self, name: str) -> Page:
        if name not in self.pages:
            self.pages[name] = self._entries[name].build(self.context)
            self._stack.addWidget(self.pages[name])
            for number, splitter in enumerate(self.pages[name].findChildren(QSplitter)):
                _remember(splitter, f"{self.document.content.schema.format}-{name}-{number}")
        return self.pages[name]

    def show_page(self, name: str) -> None:
        if name != self.page_name:
            self._stack.setCurrentWidget(self.build_page(name))
            self.page_name = name
            self.page_actions[name].setChecked(True)
            self.page_changed.emit()

    def reveal(self, problem: Problem) -> None:
        before = self.page_name
        for entry in self._entries.values():
            if problem.table in entry.tables:
                self.show_page(entry.name)
                if self.pages[entry.name].reveal(problem):
                    return
        self.show_page(before)

    def _build_rail(self) -> QFrame:
        rail, group = QFrame(), QActionGroup(self)
        layout = QVBoxLayout(rail)
        layout.setContentsMargins(6, 8, 7, 8)
        layout.setSpacing(4)
        # Optional pages are numbered last, so that the others keep their keys.
        numbered = sorted(self._entries.values(), key=lambda entry: bool(entry.subject))
        for entry in self._entries.values():
            number = numbered.index(entry) + 1
            action = self.page_actions[entry.name] = group.addAction(theme.icon(entry.icon, "accent"), entry.name)
            action.setCheckable(True)
            action.setShortcut(f"Ctrl+{number}")
            action.setToolTip(f"{entry.name} (Ctrl+{number})")
            button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setDefaultAction(action)
            button.setIconSize(QSize(1, 1) * round(1.6 * self.fontMetrics().height()))
            button.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
            layout.addWidget(button)
            action.visibleChanged.connect(partial(_show_as_action, button))
        layout.addStretch()
        group.triggered.connect(self._page_chosen)
        theme.set_style(rail, RAIL_STYLE)
        shown_subjects(self.document).changed.connect(self._offer_pages)
        self._offer_pages()
        return rail

    def _offer_pages(self) -> None:
        for name, action in self.page_actions.items():
            action.setVisible(self._entries[name].subject in shown_subjects(self.document))

    def _page_chosen(self, action: QAction) -> None:
        self.show_page(action.text())


def _show_as_action(button: QToolButton) -> None:
    button.setVisible(button.defaultAction().isVisible())


def _remember(splitter: QSplitter, name: str) -> None:
    """Put the splitter where the user last dragged it."""
    key, orientation = f"splitters/{name}", splitter.orientation()
    splitter.restoreState(preferences.read(key, QByteArray()))
    splitter.setOrientation(orientation)  # In another release, this name may have been another splitter's.
    splitter.splitterMoved.connect(lambda: preferences.write(key, splitter.saveState()))
