"""A page of the window, and its entry in the list of pages."""

from __future__ import annotations

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from lorasp.case.problems import Problem
from lorasp_gui.context import Context


class Page(QWidget):
    """A page of the window. It is built when it is first shown, and deleted with its document."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context, self.document = context, context.document

    def reveal(self, problem: Problem) -> bool:
        """Select the problem's cell, or return False if it is not on this page."""
        return False

    def menu_actions(self) -> Mapping[str, Sequence[QAction | None]]:
        """Return the page's actions by menu: "Edit", "View" or "Export". None is a separator.

        Those for Edit and View are in the menus while the page is shown; those for Export stay.
        """
        return {}


@dataclass(frozen=True, slots=True)
class PageEntry:
    name: str
    icon: str
    place: str  # The "module:Class" to import when the page is first shown.
    tables: tuple[str, ...] = ()  # The tables whose problems the page can reveal.
    subject: str = ""  # The page is offered only while this feature is switched on.

    def build(self, context: Context) -> Page:
        module, name = self.place.split(":")
        return getattr(importlib.import_module(module), name)(context)
