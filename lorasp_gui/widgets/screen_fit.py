"""The fit of every window and dialog on the screen, however small that is."""

from __future__ import annotations

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QWindow

PLACED = "is_placed"


def keep_on_screen(window: QWindow | None) -> None:
    """Move a window onto the screen at its first activation, when its frame is known.

    Where the user then drags it, it stays.
    """
    if window is None or window.property(PLACED):
        return
    window.setProperty(PLACED, True)
    room, frame = window.screen().availableGeometry(), window.frameGeometry()
    if room.contains(frame) or window.windowState() != Qt.WindowState.WindowNoState:
        return
    border = frame.size() - window.size()
    size = (frame.size().boundedTo(room.size()) - border).expandedTo(window.minimumSize())
    spare = room.size() - size - border
    left = max(room.left(), min(frame.left(), room.left() + spare.width()))
    top = max(room.top(), min(frame.top(), room.top() + spare.height()))
    window.resize(size)
    window.setFramePosition(QPoint(left, top))
