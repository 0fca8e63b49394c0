"""What the window offers with nothing open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from lorasp_gui import formats, preferences, theme
from lorasp_gui.editors.forms import hint
from lorasp_gui.shell.commands import Commands
from lorasp_resources import EXAMPLES, icon_path

RECENT_SHOWN = 4
CARD_STYLE = """
QPushButton { background: $base; border: 1px solid $line; border-radius: 8px; }
QPushButton:hover, QPushButton:focus { border-color: $accent; outline: none; }
QPushButton:pressed { background: $selection; }
QLabel { color: $text; background: transparent; }
QLabel#detail { color: $muted; }
QPushButton#icon { border: none; background: transparent; }
"""
EXAMPLE_ICONS = {
    "naval-sensor": "ferry",
    "radar": "radar",
    "regional-trains": "train",
    "city-trams": "train",
    "wind-farms": "call-split",
    "airports": "airplane",
}


class Welcome(QScrollArea):
    file_chosen = Signal(object)
    example_chosen = Signal(str)

    def __init__(self, commands: Commands) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.cards: dict[str, QPushButton] = {}
        starts = [
            self._card("file-plus-outline", "New case", "Enter a product and its network", commands.new_case.trigger),
            self._card(
                "microsoft-excel", "Import from Excel", "From a bill of materials", commands.import_file.trigger
            ),
            self._card("folder-open-outline", "Open", "A case, a study or a workbook", commands.open.trigger),
            self._card("book-open-outline", "Manual", "A first study takes ten minutes", commands.manual.trigger),
        ]
        examples = [
            self._card(EXAMPLE_ICONS[name], title, summary, partial(self.example_chosen.emit, name))
            for name, title, summary in EXAMPLES
        ]
        recent = [
            self._card("file-document-outline", path.name, str(path.parent), partial(self.file_chosen.emit, path))
            for path in preferences.recent_files()[:RECENT_SHOWN]
        ]
        columns = QHBoxLayout()
        columns.setSpacing(16)
        columns.addStretch(1)
        for title, cards in (("Start", starts), ("Examples", examples), ("Recent", recent)):
            if cards:
                columns.addLayout(_column(title, cards), 100)
        columns.addStretch(1)

        body = QWidget()
        layout = QVBoxLayout(body)
        layout.addStretch(3)
        logo = QLabel()
        logo.setPixmap(QIcon(str(icon_path())).pixmap(QSize(1, 1) * 5 * self.fontMetrics().height()))
        name = formats.plain_label("LORASP")
        name.setFont(theme.heading_font(2.3))
        header = QGridLayout()
        header.setHorizontalSpacing(16)
        header.setVerticalSpacing(0)
        header.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        header.addWidget(logo, 0, 0, 2, 1)
        header.addWidget(name, 0, 1, Qt.AlignmentFlag.AlignBottom)
        purpose = hint("Repair policy, test equipment and spares, optimised together", wrap=False)
        header.addWidget(purpose, 1, 1, Qt.AlignmentFlag.AlignTop)
        layout.addLayout(header)
        layout.addStretch(1)
        layout.addLayout(columns)
        layout.addStretch(1)
        layout.addWidget(hint("Or drop a file on this window.", wrap=False), alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(4)
        self.setWidget(body)

    def _card(self, icon: str, title: str, detail: str, act: Callable[[], None]) -> QPushButton:
        metrics = self.fontMetrics()
        line = metrics.height()
        room = max(metrics.horizontalAdvance(example.summary) for example in EXAMPLES) + 8
        card = self.cards[title] = QPushButton()
        card.setAccessibleName(title)
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        card.setFixedHeight(2 * line + 32)
        card.setMinimumWidth(room + 2 * line + 40)
        card.setMaximumWidth(room + 6 * line + 40)
        card.clicked.connect(lambda: act())
        picture = QPushButton()  # Unlike a label's pixmap, its icon follows the theme.
        picture.setObjectName("icon")
        picture.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        picture.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        picture.setIcon(theme.icon(icon, "accent"))
        picture.setIconSize(QSize(2 * line, 2 * line))
        heading, note = (
            formats.plain_label(metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room))
            for text in (title, detail)
        )
        heading.setFont(theme.heading_font(1))
        note.setObjectName("detail")
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(heading)
        words.addWidget(note)
        layout = QHBoxLayout(card)
        layout.setContentsMargins(14, 13, 10, 13)
        layout.setSpacing(12)
        layout.addWidget(picture)
        layout.addLayout(words, 1)
        theme.set_style(card, CARD_STYLE)
        return card


def _column(title: str, cards: list[QPushButton]) -> QVBoxLayout:
    column = QVBoxLayout()
    column.setSpacing(8)
    heading = formats.plain_label(title)
    heading.setFont(theme.heading_font())
    for widget in (heading, *cards):
        column.addWidget(widget)
    column.addStretch()
    return column
