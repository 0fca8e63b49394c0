"""Making Qt's plain rendering of Markdown fit to read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from PySide6.QtCore import QUrl
from PySide6.QtGui import (
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)

from lorasp_gui import theme

MARGIN = 22


def typeset(document: QTextDocument) -> None:
    """Air round paragraphs and headings, shaded code, ruled tables, and an anchor at each heading."""
    document.setDocumentMargin(MARGIN)
    whole = QTextCursor(document)
    whole.beginEditBlock()  # Or the page is laid out again after each change.
    for block in _blocks(document):
        cursor, shape = QTextCursor(block), block.blockFormat()
        if shape.headingLevel():
            shape.setTopMargin(18 if block.blockNumber() else 0)
            shape.setBottomMargin(8)
            anchor = QTextCharFormat()
            anchor.setAnchor(True)
            anchor.setAnchorNames([re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")])
            cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(anchor)
        elif shape.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            shape.setBackground(theme.colour("window"))
            shape.setNonBreakableLines(False)
            if not block.next().blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage):
                shape.setBottomMargin(10)
        elif cursor.currentTable() is None:
            shape.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
            shape.setTopMargin(2 if block.textList() else 8)
        cursor.setBlockFormat(shape)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _rule(frame)
    whole.endEditBlock()


def fit_pictures(document: QTextDocument, room: int) -> None:
    for block in _blocks(document):
        for part in block.textFormats():
            if part.format.isImageFormat():
                shape = part.format.toImageFormat()
                picture = document.resource(QTextDocument.ResourceType.ImageResource, QUrl(shape.name()))
                shape.setWidth(min(room, picture.width()) if hasattr(picture, "width") else room)
                cursor = QTextCursor(block)
                cursor.setPosition(block.position() + part.start)
                cursor.setPosition(cursor.position() + part.length, QTextCursor.MoveMode.KeepAnchor)
                cursor.setCharFormat(shape)


def _rule(table: QTextTable) -> None:
    shape = table.format().toTableFormat()
    shape.setBorder(1)
    shape.setBorderBrush(theme.colour("line"))
    shape.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    shape.setBorderCollapse(True)
    shape.setCellPadding(5)
    shape.setTopMargin(6)
    shape.setBottomMargin(6)
    table.setFormat(shape)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        header = cell.format()
        header.setBackground(theme.colour("window"))
        cell.setFormat(header)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()
