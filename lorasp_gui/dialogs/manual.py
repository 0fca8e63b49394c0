"""The Help viewer, which shows the Markdown pages of docs/ beside their contents or what a search has found."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from lorasp_gui import formats, theme
from lorasp_gui.dialogs.manual_index import Section, Topic, sections_of, sections_with, topics_in, words_of
from lorasp_gui.dialogs.manual_view import ManualView
from lorasp_resources import manual_folder

FIRST_PAGE = "first-study.md"
POOLING_PAGE = "pooling.md"
# The place in the manual that explains each page of a case's window.
EXPLAINED_IN = {
    "Product": "editing.md",
    "Network": "editing.md#draw-the-network",
    "Fleet": "programme.md#system-types",
    "Resources": "editing.md#add-test-equipment",
    "Exclusions": "editing.md#rule-out-what-cannot-be-done",
    "Results": "results.md",
    "Studies": "studies.md",
    "Features": "programme.md",
}
NOTHING_FOUND = "Nothing matches. Try fewer words, or only the beginning of a word."
LIST_STYLE = """
QListWidget { border: none; background: $window; outline: none; }
QListWidget::item { padding: 2px 0; border-radius: 4px; color: $text; }
QListWidget::item:hover { background: $line; }
QListWidget::item:selected { background: $selection; }
QListWidget::item:disabled { background: transparent; color: $muted; }
"""


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("LORASP manual")
        self.topics = topics_in(manual_folder())
        self.places: dict[int, Topic | Section] = {}  # Where each row of the list leads. Its headings lead nowhere.
        self.view = ManualView()
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.addAction(theme.icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.outcome = formats.plain_label(wrap=True)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        theme.set_style(self.list, LIST_STYLE)
        self.back = self.addAction(theme.icon("arrow-left"), "Back", QKeySequence("Alt+Left"))
        self._lay_out()

        self.addAction("Search", QKeySequence(QKeySequence.StandardKey.Find)).triggered.connect(self._begin_search)
        self.back.triggered.connect(self.view.backward)
        self.view.backwardAvailable.connect(self.back.setEnabled)
        self.view.page_shown.connect(self._select_page)
        self.search.textChanged.connect(self._fill_list)
        self.search.returnPressed.connect(self._open_next)
        self.list.itemSelectionChanged.connect(lambda: self._open(self.list.currentRow()))
        self.list.clicked.connect(lambda index: self._open(index.row()))  # The row may be the current one already.
        self.resize(parent.size() * 0.88)
        self._fill_list()
        self.search.setFocus()

    def explain(self, page: str, *, is_pooling: bool) -> None:
        """Come to the front with the help on a page of the window. The welcome screen's name is blank."""
        self.show()
        self.raise_()
        self.activateWindow()
        if page or self.view.path is None:
            name, _, anchor = (POOLING_PAGE if is_pooling else EXPLAINED_IN.get(page, FIRST_PAGE)).partition("#")
            self.search.clear()
            self.view.go_to((manual_folder() / name).resolve(), anchor)

    @cached_property
    def _sections(self) -> list[Section]:
        return [section for topic in self.topics for section in sections_of(topic)]

    def _lay_out(self) -> None:
        button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon, autoRaise=True)
        button.setDefaultAction(self.back)
        top = QHBoxLayout()
        top.addWidget(self.search, 1)
        top.addWidget(button)
        column = QVBoxLayout(side := QWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.outcome)
        column.addWidget(self.list, 1)
        side.setFixedWidth(18 * self.fontMetrics().height())
        layout = QHBoxLayout(self)
        layout.addWidget(side)
        layout.addWidget(self.view, 1)

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _fill_list(self) -> None:
        """List the sections that match the search, or the contents if there is none."""
        words = words_of(self.search.text())
        self.view.mark(words)
        self.outcome.setVisible(bool(words))
        if words:
            found = sections_with(words, self._sections)
            self.outcome.setText(f"Found in {formats.count(len(found), 'section')}." if found else NOTHING_FOUND)
            self._list((f"{each.topic.part}: {each.topic.title}", each.heading, each) for each in found)
        else:
            self._list((topic.part, topic.title, topic) for topic in self.topics)
            self._select_page()

    def _list(self, rows: Iterable[tuple[str, str, Topic | Section]]) -> None:
        """Each row has a heading, a text and a place. Rows that follow each other share their heading."""
        self.places, last_heading = {}, ""
        with QSignalBlocker(self.list):
            self.list.clear()
        for heading, text, place in rows:
            if heading != last_heading:
                item, last_heading = QListWidgetItem(heading, self.list), heading
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setFont(theme.heading_font(1))
            self.places[self.list.count()] = place
            self.list.addItem(text)

    def _open(self, row: int) -> None:
        if isinstance(place := self.places.get(row), Section):
            self.view.go_to(place.topic.path, place.first_block, place.best_block(words_of(self.search.text())))
        elif place is not None:
            self.view.go_to(place.path)

    def _open_next(self) -> None:
        if found := [row for row, place in self.places.items() if isinstance(place, Section)]:
            self.list.setCurrentRow(next((row for row in found if row > self.list.currentRow()), found[0]))

    def _select_page(self) -> None:
        """Let the list follow a link or Back: select the page in the contents, or leave a section of another page."""
        paths = {row: (place if isinstance(place, Topic) else place.topic).path for row, place in self.places.items()}
        if paths.get(self.list.currentRow()) != self.view.path:
            rows = (row for row in paths if paths[row] == self.view.path and isinstance(self.places[row], Topic))
            with QSignalBlocker(self.list):
                self.list.setCurrentRow(next(rows, -1))
