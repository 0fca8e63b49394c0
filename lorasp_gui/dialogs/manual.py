"""The Help viewer, which shows the Markdown pages of docs/."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QResizeEvent, QTextCursor
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from lorasp_gui import theme
from lorasp_gui.dialogs import typesetting
from lorasp_resources import manual_folder

# The order of the work. Other pages follow by name.
FIRST_PAGES = (
    "first-study",
    "editing",
    "programme",
    "importing",
    "results",
    "studies",
    "confidence",
    "documents",
    "pooling",
    "glossary",
    "methods",
)


class Topic(NamedTuple):
    path: Path
    title: str
    text: str


def topics() -> list[Topic]:
    found = []
    for path in sorted(manual_folder().glob("*.md")):
        text = path.read_text(encoding="utf-8")
        found.append(Topic(path, text.partition("\n")[0].lstrip("# ").replace("`", "") or path.stem, text))
    order = {name: number for number, name in enumerate(FIRST_PAGES)}
    return sorted(found, key=lambda topic: order.get(topic.path.stem, len(order)))


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("LORASP manual")
        self.topics = topics()
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(3)
        self.contents.addItems([topic.title for topic in self.topics])
        self.contents.setFixedWidth(16 * self.fontMetrics().height())
        self.search.setFixedWidth(self.contents.width())
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setSearchPaths([str(manual_folder())])

        side = QVBoxLayout()
        side.addWidget(self.search)
        side.addWidget(self.contents)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.browser, 1)

        self.search.addAction(theme.icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.addAction("Search", QKeySequence(QKeySequence.StandardKey.Find)).triggered.connect(self.search.setFocus)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.contents.currentRowChanged.connect(self._show_topic)
        self.browser.anchorClicked.connect(self.follow)
        self.resize(parent.size() * 0.88)
        self.contents.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        if not link.isRelative():
            QDesktopServices.openUrl(link)
            return
        for row, topic in enumerate(self.topics):
            if topic.path.name == link.fileName():
                self.contents.setCurrentRow(row)
        if link.hasFragment():
            self.browser.scrollToAnchor(link.fragment())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        typesetting.fit_pictures(self.browser.document(), self._picture_room)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.layout():
            self._show_topic(self.contents.currentRow())

    @property
    def _picture_room(self) -> int:
        return self.width() - self.contents.width() - 4 * typesetting.MARGIN

    def _show_topic(self, row: int) -> None:
        if row >= 0:
            self.browser.setMarkdown(self.topics[row].text)
            typesetting.typeset(self.browser.document())
            typesetting.fit_pictures(self.browser.document(), self._picture_room)
            self.browser.find(self.search.text())

    def _filter(self, words: str) -> None:
        matches = [row for row, topic in enumerate(self.topics) if words.casefold() in topic.text.casefold()]
        for row in range(len(self.topics)):
            self.contents.setRowHidden(row, row not in matches)
        if matches and self.contents.currentRow() not in matches:
            self.contents.setCurrentRow(matches[0])
        else:
            self._find_from_top()

    def _find_next(self) -> None:
        if not self.browser.find(self.search.text()):
            self._find_from_top()

    def _find_from_top(self) -> None:
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.browser.find(self.search.text())
