"""Reading a page of Markdown, and making Qt's plain rendering of it fit to read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QTextBlock,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)

from lorasp_gui import theme

MARGIN = 22
LINE_LETTERS = 110  # About so many fit on a line of Help on a laptop's screen.
PICTURE_SCALE = 0.85  # At full size, a picture of the window could be taken for the window itself.
MISSING = "# A page is missing\n\nThis copy of LORASP has no `{}`. Install LORASP again to get it."
CODE_OR_COMMENT = re.compile(r"(```.*?```|`[^`\n]*`)|<!--.*?-->", re.DOTALL)


def read_page(document: QTextDocument, path: Path) -> None:
    """Put a page in the document, without its comments. Other angle brackets are text, and not HTML."""
    features = QTextDocument.MarkdownFeature
    text = path.read_text(encoding="utf-8") if path.is_file() else MISSING.format(path.name)
    text = CODE_OR_COMMENT.sub(lambda found: found[1] or "", text)
    document.setMarkdown(text, features.MarkdownDialectGitHub | features.MarkdownNoHTML)


def anchors_of(document: QTextDocument) -> dict[str, int]:
    """Return the number of each heading's block, by the anchor that GitHub gives the heading."""
    anchors, seen = {}, Counter[str]()
    for block in blocks_of(document):
        if block.blockFormat().headingLevel():
            name = re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")
            anchors[f"{name}-{seen[name]}" if seen[name] else name] = block.blockNumber()
            seen[name] += 1
    return anchors


def typeset(document: QTextDocument) -> None:
    """Put space round paragraphs and headings, shade the code, and rule the tables."""
    document.setDocumentMargin(MARGIN)
    whole = QTextCursor(document)
    whole.beginEditBlock()  # Or the page is laid out again after each change.
    for block in blocks_of(document):
        cursor, shape = QTextCursor(block), block.blockFormat()
        if shape.headingLevel():
            shape.setTopMargin(18 if block.blockNumber() else 0)
            shape.setBottomMargin(8)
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


def fit_pictures(document: QTextDocument, folder: Path, room: int, pixel_ratio: float) -> None:
    """Load the page's pictures, at most `room` wide. They are scaled here, since Qt would just drop rows of pixels."""
    for block in blocks_of(document):
        for part in block.textFormats():
            if part.format.isImageFormat():
                shape = part.format.toImageFormat()
                picture = QImage(str(folder / shape.name()))
                indent = round(block.blockFormat().indent() * document.indentWidth())  # It may stand in a list.
                shape.setWidth(width := min(room - indent, round(PICTURE_SCALE * picture.width())))
                picture = picture.scaledToWidth(round(width * pixel_ratio), Qt.TransformationMode.SmoothTransformation)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(shape.name()), picture)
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
    shape.setColumnWidthConstraints(_column_widths(table))
    table.setFormat(shape)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        header = cell.format()
        header.setBackground(theme.colour("window"))
        cell.setFormat(header)
        if table.rows() > 1:  # Qt leaves a header at the left even over numbers that stand at the right.
            cell.firstCursorPosition().setBlockFormat(table.cellAt(1, column).firstCursorPosition().blockFormat())


def _column_widths(table: QTextTable) -> list[QTextLength]:
    """Share the page's width among the columns of a table that must wrap. Qt would give them all about the same."""
    columns = [
        [table.cellAt(row, column).firstCursorPosition().block().text() for row in range(table.rows())]
        for column in range(table.columns())
    ]
    if sum(max(map(len, cells)) for cells in columns) < LINE_LETTERS:
        return []
    # A column needs room for its longest word, and gets more if its cells would otherwise take many lines.
    needs = [max(map(len, " ".join(cells).split()), default=0) + 3 + fmean(map(len, cells)) / 3 for cells in columns]
    whole = 99  # With all 100%, rounding makes the table a pixel too wide, and the page then scrolls sideways.
    return [QTextLength(QTextLength.Type.PercentageLength, whole * need / sum(needs)) for need in needs]


def blocks_of(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()
