"""A cost that is typed either as an amount or as a share of the price."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import Values
from lorasp.case.fields import SHARE, Field
from lorasp.case.problems import refusal
from lorasp_gui.editors import values
from lorasp_gui.editors.grid.columns import Column, Look


def is_share(text: str) -> bool:
    """Tell whether a text is a share such as "12%", and neither a change nor a formula."""
    return text.rstrip().endswith(SHARE) and not text.lstrip().startswith(("=", "+", "-"))


class CostColumn(Column):
    """A share is handed round as its text, such as "12%", and so it is copied, pasted and filled down as a share."""

    def __init__(self, cost: Column, share: Field, if_blank: Callable[[Any], str]) -> None:
        about = f"{cost.field.help}\nType 12% for that share of the price; the cost then follows the price."
        super().__init__(replace(cost.field, help=about), cost.fallback)
        self._share, self._if_blank = share, if_blank

    def value(self, row: Any, index: int) -> Any:
        amount, share = super().value(row, index), getattr(row, self._share.attribute)
        return amount if amount is not None or share is None else self._text(share)

    def filled(self, row: Any, index: int) -> Any:
        amount = super().value(row, index)
        return self.fallback(index) if amount is None else amount

    def exported(self, row: Any, index: int) -> Any:
        return None if self.value(row, index) is None else self.filled(row, index)

    def parsed(self, text: str, decimal: str | None) -> Any:
        if is_share(text):
            return self._text(values.parsed(self._share, text, decimal))
        return super().parsed(text, decimal)

    def scaled(self, value: Any, factor: float) -> Any:
        if isinstance(value, str):
            return self._text(super().scaled(self._fraction(value), factor))
        return super().scaled(value, factor)

    def cells(self, value: Any) -> Values:
        if not isinstance(value, str):
            return super().cells(value)
        if not self._share.in_range(share := self._fraction(value)):
            raise refusal(f"{value} is no share of a price.", "Type a share that is at least 0%.")
        return {self._share.attribute: share}

    def look(self, row: Any, index: int) -> Look:
        value, amount = self.value(row, index), values.shown(self.field, self.filled(row, index))
        if isinstance(value, str):
            share = values.shown(self._share, self._fraction(value))
            return Look(f"{share}% = {amount}" if amount else f"{share}%", to_the_right=True)
        if value is None:
            return Look(amount or ("" if row.never_fails else self._if_blank(row)), "muted", to_the_right=True)
        return Look(amount, to_the_right=True)

    def _text(self, share: float) -> str:
        return values.editable(self._share, share) + SHARE

    def _fraction(self, text: str) -> float:
        return values.parsed(self._share, text, values.decimal_mark())
