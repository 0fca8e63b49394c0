"""What a back-test found, with its tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from lorasp.case.history import Period
from lorasp.case.plan import Plan
from lorasp.case.tables import Case
from lorasp.results.columns import FILL_RATE, PART, part_cells
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.request import Request
from lorasp.simulation.replayed import Outcome

# This share of the periods is fitted unless the user says otherwise. The rest should outlast the lead times.
FITTED_SHARE = 0.6
MOST_PARTS = 100  # At most so many parts are listed.
FITTED, WITHOUT_LUMPS, TODAYS = "Fitted plan", "Ignoring lumps", "Today's stock"


@dataclass(frozen=True, slots=True, kw_only=True)
class TriedPlan:
    name: str
    cost: float  # The yearly cost, as calculated on the earlier period.
    fill_rate: Outcome
    availability: Outcome


@dataclass(frozen=True, slots=True, kw_only=True)
class TriedPart:
    """How one part fared under the fitted plan."""

    part: str
    name: str | None
    stock: int
    expected: float  # The units expected in the later period, by the fit to the earlier one.
    demanded: int
    short: int
    fill_rate: Outcome


@dataclass(frozen=True, slots=True, kw_only=True)
class BackTest:
    case: Case  # The case as the user has it. The plans are for its fit to the earlier period alone.
    request: Request
    source: str
    start: date
    split: date  # The first day that is replayed.
    end: date  # The first day after the history.
    measure: str
    demanded: int
    plans: tuple[TriedPlan, ...]  # The fitted plan comes first.
    parts: tuple[TriedPart, ...]  # The part with most units short comes first.
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # They say how the history was replayed.
    today: Plan | None = None  # Today's plan as it then was.

    @property
    def has_downtime(self) -> bool:
        """Tell whether any plan loses availability. None does if no part is critical."""
        return any(min(plan.availability) < 1 for plan in self.plans)


def usual_split(periods: Sequence[Period]) -> date:
    return periods[int(FITTED_SHARE * len(periods))].start


def back_test_tables(test: BackTest) -> tuple[DataTable, DataTable]:
    fill_rate = (replace(FILL_RATE, label="Fill rate promised"), replace(FILL_RATE, label="Fill rate achieved"))
    availability = (Column("Availability promised", "availability"), Column("Availability achieved", "availability"))
    plans = DataTable(
        "Back-test",
        (Column("Plan"), yearly("Cost", test.case.settings.currency), *fill_rate, *availability * test.has_downtime),
        [(plan.name, plan.cost, *plan.fill_rate, *plan.availability * test.has_downtime) for plan in test.plans],
        "Promises and costs rest on the earlier period of the history alone, and every plan faces the same removals. "
        f"{' '.join(test.notes)}",
    )
    counts = (
        Column("Spares", "count", help="At all locations together."),
        Column("Removals expected", "number", help="Going by the earlier period of the history.", places=0),
        Column("Removals seen", "count"),
        Column("Had to wait", "count", help="The removals for which no spare was at hand."),
    )
    cells = part_cells(test.case)
    parts = DataTable(
        "Parts that fell shortest",
        (*PART[:2], *counts, *fill_rate),
        [
            (cells.get(r.part, [r.part])[0], r.name, r.stock, r.expected, r.demanded, r.short, *r.fill_rate)
            for r in test.parts
        ],
        f"Up to {MOST_PARTS} parts for which the fitted plan achieved less than it promised. Far more removals than "
        "expected point to a rate that has changed, or to a lump larger than any before."
        if test.parts
        else "No part fell short of what the fitted plan promised for it.",
    )
    return plans, without_blank_columns(parts)
