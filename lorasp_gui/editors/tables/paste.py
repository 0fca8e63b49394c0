"""Pasting into a grid, with the questions that this may raise."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication

from lorasp.case.phrases import first_lines
from lorasp.files.numbers import parse_amount
from lorasp_gui import formats
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.clipboard import read_block
from lorasp_gui.editors.grid.entry_grid import EntryGrid
from lorasp_gui.editors.grid.exchange import Block
from lorasp_gui.widgets.notice import Notice

FAULTS_NAMED = 3


def paste(view: EntryGrid, banner: Notice) -> None:
    if not (block := Block.of(QGuiApplication.clipboard().mimeData())).texts:
        banner.refuse("The clipboard holds no cells. Copy some in a spreadsheet first.")
    else:
        _paste(view, banner, block)


def _paste(view: EntryGrid, banner: Notice, block: Block, decimal: str | None = None) -> None:
    try:
        read = read_block(view, block, decimal)
    except values.REFUSALS as error:
        banner.refuse(f"{error} Nothing was pasted.")
        return

    def state() -> tuple[object, ...]:
        grid = view.grid
        return grid.content, grid.shown, [column.key for column in grid.columns], view.blocks()

    asked = state()

    def unless_outdated(proceed: Callable[[], object]) -> None:
        if state() == asked:
            proceed()
        else:
            banner.refuse("Other cells are highlighted now. Paste again.")

    enter = partial(view.enter, read.entries, f"Paste {formats.count(len(read.entries), 'row')}")
    if read.ambiguous:
        answers = {
            f"Decimal {name}: {_in_words(read.ambiguous, mark)}": partial(
                unless_outdated, partial(_paste, view, banner, block, mark)
            )
            for name, mark in (("point", "."), ("comma", ","))
        }
        banner.ask(f"'{read.ambiguous}' can be read in two ways. Which decimal mark does it use?", answers)
    elif read.faults:
        faults = " ".join(first_lines(read.faults, FAULTS_NAMED))
        rest = {"Paste the other cells": partial(unless_outdated, enter)} if any(read.entries.values()) else {}
        banner.refuse(f"Nothing was pasted. {faults}", rest)
    else:
        enter()


def _in_words(text: str, decimal: str) -> str:
    """Describe the number that this decimal mark gives, in a way that cannot be misread in turn."""
    value = abs(parse_amount(text, decimal).value)
    return f"{value:.0f}" if value == int(value) else f"between {int(value)} and {int(value) + 1}"
