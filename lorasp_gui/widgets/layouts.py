"""The arrangements of widgets that many pages share."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QSplitter, QWidget


def split(shares: Mapping[QWidget, int], *, stacked: bool = False, collapsible: bool = True) -> QSplitter:
    """Put widgets side by side, or one above the other, each starting with its share of the room in percent."""
    splitter = QSplitter(Qt.Orientation.Vertical if stacked else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(collapsible)
    for widget in shares:
        splitter.addWidget(widget)
    splitter.setSizes([100 * share for share in shares.values()])  # Sizes under a widget's minimum would not count.
    return splitter


def form_of(*rows: tuple[str, QWidget] | QWidget) -> QWidget:
    """Return a form without margins. A row is a label with its field, or a widget that takes the whole width."""
    lines = QFormLayout(form := QWidget())
    lines.setContentsMargins(0, 0, 0, 0)
    for row in rows:
        lines.addRow(*row) if isinstance(row, tuple) else lines.addRow(row)
    return form
