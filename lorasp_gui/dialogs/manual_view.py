"""The view of one page of the manual, with its links, the way back, and the marks of a search."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import QColor, QDesktopServices, QMouseEvent, QResizeEvent, QTextCursor, QTextOption
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from lorasp_gui.dialogs import typesetting

MARKER = QColor(255, 190, 0, 100)  # A translucent yellow suits both the light and the dark theme.


class ManualView(QTextBrowser):
    page_shown = Signal()

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.path: Path | None = None
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # The name of a field must not break in a narrow column.
        self._words: Sequence[re.Pattern[str]] = ()
        self._visited: list[tuple[Path, int]] = []  # Each page that was left, and how far it was scrolled.
        self.anchorClicked.connect(self.follow)

    def go_to(self, path: Path, heading: int | str = 0, within: int | None = None) -> None:
        """Show a page from a heading on, which is given by its block's number or by its anchor.

        If the block `within` would then be out of sight, the page is scrolled further, to that block.
        """
        before, scrolled = self.path, self.verticalScrollBar().value()
        self._show(path)
        if isinstance(heading, str):
            heading = typesetting.anchors_of(self.document()).get(heading, 0)
        top = self._top_of(heading)
        if within is not None and (lower := self._top_of(within) - self.viewport().height() // 3) > top:
            top = lower
        self.verticalScrollBar().setValue(top)
        if before is not None and (before, scrolled) != (path, self.verticalScrollBar().value()):
            self._visited.append((before, scrolled))
        self.backwardAvailable.emit(bool(self._visited))

    def follow(self, link: QUrl) -> None:
        if not link.isRelative():
            QDesktopServices.openUrl(link)
        elif self.path is not None:
            self.go_to((self.path.parent / link.path()).resolve() if link.path() else self.path, link.fragment())

    def backward(self) -> None:
        """Return to the place that was left last."""
        if self._visited:
            path, scrolled = self._visited.pop()
            self._show(path)
            self.verticalScrollBar().setValue(scrolled)
            self.backwardAvailable.emit(bool(self._visited))

    def mark(self, words: Sequence[re.Pattern[str]]) -> None:
        """Mark these words on this page and on those that follow."""
        self._words, marks = words, []
        for block in typesetting.blocks_of(self.document()):
            for found in (found for word in words for found in word.finditer(block.text())):
                cursor, mark = QTextCursor(block), QTextEdit.ExtraSelection()
                cursor.setPosition(block.position() + found.start())
                cursor.setPosition(block.position() + found.end(), QTextCursor.MoveMode.KeepAnchor)
                mark.cursor = cursor
                mark.format.setBackground(MARKER)
                marks.append(mark)
        self.setExtraSelections(marks)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.BackButton:
            self.backward()
        else:
            super().mousePressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.path is not None:
            scrolled = self.verticalScrollBar().value()
            self._show(self.path)
            self.verticalScrollBar().setValue(scrolled)

    def _show(self, path: Path) -> None:
        self.path = path
        typesetting.read_page(self.document(), path)
        typesetting.typeset(self.document())
        self._fit_pictures()
        self.mark(self._words)
        self.moveCursor(QTextCursor.MoveOperation.Start)
        self.document().size()  # This lays out the whole page now, so that the scroll bar can reach all of it.
        self.page_shown.emit()

    def _fit_pictures(self) -> None:
        if self.path is not None:
            room = self.width() - self.verticalScrollBar().sizeHint().width() - 2 * (typesetting.MARGIN + 2)
            typesetting.fit_pictures(self.document(), self.path.parent, room, self.devicePixelRatioF())

    def _top_of(self, block: int) -> int:
        place = self.document().documentLayout().blockBoundingRect(self.document().findBlockByNumber(block))
        return round(place.top()) - typesetting.MARGIN // 2 if block else 0
