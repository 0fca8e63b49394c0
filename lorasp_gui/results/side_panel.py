"""The panel beside the plan, for whatever the user has selected or asked to see."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSplitter, QStackedLayout, QVBoxLayout, QWidget

from lorasp_gui import formats, theme
from lorasp_gui.results.commands import flat_buttons
from lorasp_gui.widgets.layouts import split


class SidePanel(QFrame):
    """A panel that shows the widget that was offered last.

    Closing that widget uncovers the one before. With none left, the panel is hidden.
    """

    closed = Signal(QWidget)  # The user has closed this widget.

    def __init__(self) -> None:
        super().__init__()
        self._open: dict[QWidget, tuple[str, bool]] = {}  # Each open widget has its title, and whether it is wide.
        self._neighbour = QWidget()
        self.title = formats.plain_label()
        self.title.setFont(theme.heading_font(1.0))
        self.title.setMinimumWidth(1)
        self.widen = QAction(
            theme.icon("fit-to-screen-outline"), "Show all columns, across the page", self, checkable=True
        )
        self.widen.triggered.connect(self._set_wide)
        self.close_action = QAction(theme.icon("close"), "Close", self)
        self.close_action.triggered.connect(self._close)
        top, layout, self._stack = QHBoxLayout(), QVBoxLayout(self), QStackedLayout()
        top.addWidget(self.title, 1)
        top.addWidget(flat_buttons(self.widen, self.close_action, style=Qt.ToolButtonStyle.ToolButtonIconOnly))
        layout.setContentsMargins(4, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addLayout(self._stack, 1)

    @property
    def front(self) -> QWidget | None:
        return next(reversed(self._open), None)

    def beside(self, neighbour: QWidget) -> QSplitter:
        self._neighbour, splitter = neighbour, split({neighbour: 66, self: 34}, collapsible=False)
        self.hide()
        return splitter

    def hold(self, *widgets: QWidget) -> None:
        """Take in the widgets that will be offered."""
        for widget in widgets:
            self._stack.addWidget(widget)

    def offer(self, widget: QWidget, title: str, *, is_wide: bool = False) -> None:
        self._open[widget] = (title, self._open.pop(widget, ("", is_wide))[1])
        self._show_front()

    def withdraw(self, widget: QWidget) -> None:
        if self._open.pop(widget, None):
            self._show_front()

    def make_room(self) -> None:
        """Close whatever covers the neighbour."""
        while self.widen.isChecked():
            self._close()

    def _show_front(self) -> None:
        front = self.front
        title, is_wide = ("", False) if front is None else self._open[front]
        self.title.setText(" ".join(title.split()))
        self.widen.setChecked(is_wide)
        if front is not None:
            self._stack.setCurrentWidget(front)
        self._neighbour.setVisible(not is_wide)
        self.setVisible(front is not None)

    def _set_wide(self, is_wide: bool) -> None:
        if (front := self.front) is not None:
            self._open[front] = (self._open[front][0], is_wide)
            self._show_front()

    def _close(self) -> None:
        if (front := self.front) is not None:
            self.withdraw(front)
            self.closed.emit(front)
