"""A mode's rate, which is also shown and typed as a share of its LRU's failures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import Values
from lorasp.case.editing.modes import set_shares
from lorasp.case.fields import SHARE, Field, Kind
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.columns import Column, Look
from lorasp_gui.editors.grid.tree_model import TreeModel
from lorasp_gui.editors.page_grids.price_shares import is_share

_SHARE = Field(label="Share", kind=Kind.NUMBER, unit=SHARE, help="")
ABOUT = "For a mode, type 30% for that share of its LRU's failures. What is kept is the MTBF that this gives."


class _Share(float):
    """A share as it was typed, until the row that it goes to is known."""


class ModeRateColumn(Column):
    """Stands in for the column of MTBFs or of failure rates."""

    def __init__(self, grid: TreeModel, rate: Column, mtbf: Column) -> None:
        super().__init__(replace(rate.field, help=f"{rate.field.help}\n{ABOUT}"), rate.fallback)
        self._grid, self._rate, self._mtbf = grid, rate, mtbf

    def value(self, row: Any, index: int) -> Any:
        return self._rate.value(row, index)

    def parsed(self, text: str, decimal: str | None) -> Any:
        return _Share(values.parsed(_SHARE, text, decimal)) if is_share(text) else super().parsed(text, decimal)

    def cells(self, value: Any) -> Values:
        return {} if isinstance(value, _Share) else self._rate.cells(value)

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        return set_shares(content, {index: value for index, value in entries.items() if isinstance(value, _Share)})

    def look(self, row: Any, index: int) -> Look:
        look, lru = super().look(row, index), self._grid.tree.parent[index]
        if not row.mode or lru < 0:
            return look
        own, whole = self._mtbf.filled(row, index), self._mtbf.filled(self._grid.rows[lru], lru)
        if not (own and whole):
            return replace(look, text=look.text or "type a %")
        return replace(look, text=f"{values.shown(_SHARE, float(f'{whole / own:.3g}'))}% = {look.text}")
