"""The row of tiles that the page opens with."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QHBoxLayout, QSizePolicy, QWidget

from lorasp.studies.plan_checks import Tone
from lorasp.studies.summary import KeyFigure, Summary
from lorasp_gui import formats, theme
from lorasp_gui.results import plan_views

SURENESS = "sureness"
LEADS_TO = {  # The view that each tile leads to, in the order of the tiles.
    "cost": plan_views.BY_KIND,
    "cash": plan_views.TO_BUY,
    "availability": plan_views.BY_SITE,
    "fill rate": plan_views.BY_LOCATION,
    "saving": plan_views.AGAINST_USUAL,
    SURENESS: plan_views.CHECKS,
}
MARKS: dict[Tone, tuple[str, theme.Role]] = {
    "good": ("check-circle", "good"),
    "plain": ("information-outline", "muted"),
    "caution": ("alert", "warning"),
    "bad": ("close-circle", "error"),
}
LARGE = 1.7  # The figure's type is so many times the usual size.
WAITING = KeyFigure("cost", "Yearly cost", "Solving…", "", "")


class Tile(QAbstractButton):
    """A tile with a label, a large figure and a remark. Without a figure, the remark has that room too."""

    def __init__(self) -> None:
        super().__init__()
        self.figure, self._large = WAITING, theme.heading_font(LARGE)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_figure(self, figure: KeyFigure) -> None:
        self.figure = figure
        self.setText(formats.menu_text(f"{figure.label} {figure.text} {figure.remark}"))  # A screen reader reads this.
        self.setToolTip(formats.tooltip(f"{figure.remark}\n\n{figure.help}".strip()))

    def sizeHint(self) -> QSize:
        figure, line = self.figure, self.fontMetrics().height()
        remark = self.fontMetrics().horizontalAdvance(figure.remark) + line * (figure.tone != "plain")
        return self.minimumSizeHint().expandedTo(QSize(max(13 * line, remark if figure.text else 0) + 2 * line, 0))

    def minimumSizeHint(self) -> QSize:
        """Return a size at which the figure itself is never cut."""
        line, large = self.fontMetrics().height(), QFontMetrics(self._large)
        return QSize(max(8 * line, large.horizontalAdvance(self.figure.text)) + 2 * line, 3 * line + large.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        figure, line, cut = self.figure, self.fontMetrics().height(), Qt.TextElideMode.ElideRight
        area = self.rect().adjusted(2 * line // 3, line // 2 - 1, -line // 2, -line // 2)
        icon, ink = MARKS[figure.tone]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("accent" if self.underMouse() or self.hasFocus() else "line"))
            painter.setBrush(theme.colour("base"))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            painter.setPen(theme.colour("muted"))
            theme.icon("chevron-right", "muted").paint(painter, area.right() - line + 4, area.top(), line, line)
            painter.drawText(area, 0, painter.fontMetrics().elidedText(figure.label, cut, area.width() - line))
            area.setTop(area.top() + line)
            rest = QRect(area)
            rest.setTop(area.bottom() - line + 1 if figure.text else area.top() + line // 3)
            if figure.tone != "plain":
                theme.icon(icon, ink).paint(painter, rest.left(), rest.top(), line, line)
                rest.setLeft(rest.left() + line + 3)
            painter.setPen(theme.colour(ink))
            # There are two lines, less what wrapping loses.
            room = rest.width() if figure.text else round(1.7 * rest.width())
            painter.drawText(rest, Qt.TextFlag.TextWordWrap, painter.fontMetrics().elidedText(figure.remark, cut, room))
            painter.setFont(self._large)
            painter.setPen(theme.colour("text"))
            painter.drawText(area, 0, figure.text)


class KeyFigures(QWidget):
    view_requested = Signal(str)  # The title of the view that explains the tile that was pressed.

    def __init__(self) -> None:
        super().__init__()
        self.tiles = {key: Tile() for key in LEADS_TO}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for key, tile in self.tiles.items():
            tile.clicked.connect(partial(self._lead_to, LEADS_TO[key]))
            row.addWidget(tile)

    def show_summary(self, summary: Summary | None, *, is_running: bool) -> None:
        figures = {figure.key: figure for figure in (summary.figures if summary else [WAITING])}
        if summary is None or is_running:
            label, words = (
                "The run goes on",
                "These figures are of the best plan so far." if summary else "No plan yet.",
            )
            figures[SURENESS] = KeyFigure(SURENESS, label, "", words, "")
        else:
            figures[SURENESS] = KeyFigure(SURENESS, plan_views.HOW_SURE, "", summary.sureness, "", summary.tone)
        for key, tile in self.tiles.items():
            tile.setVisible(key in figures)
            if key in figures:
                tile.show_figure(figures[key])

    def _lead_to(self, title: str) -> None:
        self.view_requested.emit(title)
