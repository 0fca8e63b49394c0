"""Making a problem's fix in the open document, for one problem or for many."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from lorasp.case.problems import Fix, Problem
from lorasp_gui import formats, theme
from lorasp_gui.document import Document

Offers: TypeAlias = Mapping[str, tuple[Fix, list[Problem]]]  # By their text in a menu.


def fixes_of(problems: Iterable[Problem]) -> Offers:
    offers: dict[str, tuple[Fix, list[Problem]]] = {}
    for problem in problems:
        for fix in problem.fixes:
            offers.setdefault(fix.label, (fix, []))[1].append(problem)
    return offers


def make_fix(document: Document, fix: Fix, problems: Sequence[Problem]) -> None:
    """Apply the fix for all these problems as one undo step."""
    from lorasp.case.editing.fixes import fixed  # With all the edits, which the window does not need to start.

    rows = f" ({formats.count(len(problems), 'row')})" * (len(problems) > 1)
    document.edit(fixed(document.content, fix, problems), f"{fix.label}{rows}")


def fix_menu(parent: QWidget, document: Document, offers: Offers) -> QMenu:
    """Return a menu of the fixes, which deletes itself when it closes."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for text, (fix, problems) in offers.items():
        action = menu.addAction(theme.icon("tools", "accent"), formats.menu_text(text))
        action.triggered.connect(partial(make_fix, document, fix, problems))
    return menu
