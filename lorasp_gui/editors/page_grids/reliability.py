"""Showing and typing reliability as a failure rate, while the case holds the MTBF."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import Values
from lorasp.case.problems import refusal
from lorasp.case.tables import HOURS_PER_YEAR
from lorasp_gui.editors.grid.columns import Column

# The unit of the rate, and the usage that it counts failures over.
RATES = {
    "Failures per million hours": ("per 10⁶ h", 1e6),
    "Failures per billion hours (FIT)": ("FIT", 1e9),
    "Failures per 8,760 hours": ("per 8,760 h", HOURS_PER_YEAR),
}


def rates_in(usage_unit: str) -> dict[str, tuple[str, float]]:
    """Return the failure rates on offer for a unit of usage. FIT and a year of running exist only for hours."""
    return RATES if usage_unit == "hours" else {f"Failures per million {usage_unit}": (f"per 10⁶ {usage_unit}", 1e6)}


class RateColumn(Column):
    def __init__(self, mtbf: Column, name: str, usage_unit: str) -> None:
        unit, self._hours = rates_in(usage_unit)[name]
        about = f"{name} in operation, of one unit, those caused by its children included."
        field = replace(mtbf.field, label="Failure rate", unit=unit, help=about, at_least=None, above=0)
        super().__init__(field, lambda index: self._rate(mtbf.fallback(index)))

    def value(self, row: Any, index: int) -> Any:
        return self._rate(row.mtbf_hours)

    def cells(self, value: Any) -> Values:
        if value is not None and not value > 1e-100:
            raise refusal("A failure rate must be above 0.", "Tick 'Never fails' for what does not fail.")
        return {"mtbf_hours": None if value is None else self._hours / value}

    def _rate(self, mtbf: float | None) -> float | None:
        """Return the rate as it was typed: the shortest one that gives this very MTBF."""
        if not mtbf:
            return mtbf
        rate = self._hours / mtbf
        short = float(f"{rate:.14g}")
        return short if self._hours / short == mtbf else rate
