"""The causes, other than failing, for which an LRU is removed. Whatever treats them one by one reads this table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True, kw_only=True)
class Cause:
    """One cause of removal, with its three fields of an LRU.

    A unit that comes off for such a cause is never scrapped, and has no child replaced.
    """

    work: str  # What a workshop does to such a unit, as a noun.
    amount_field: str  # Says how often it happens. Blank or 0 is never.
    # Converts the amount to removals per failure. Without this, the amount is the running time between planned
    # removals, which do not follow the failure rate and cause no fitting time or logistic delay.
    per_failure: Callable[[Any], Any] | None = None
    # If a mode routes these units apart, every unplanned removal takes their work, since that is how they are found.
    is_found_by_test: bool = False
    cost_field: str  # The cost of the work. Where this or the time is blank, that of a repair holds.
    days_field: str
    label: str  # What a sensitivity study calls the amount as one of its inputs.
    help: str

    @property
    def is_planned(self) -> bool:
        return self.per_failure is None

    @property
    def fields(self) -> tuple[str, str, str]:
        return self.amount_field, self.cost_field, self.days_field


CAUSES = {  # By the name of the mode that can route each.
    "no_fault": Cause(
        work="test",
        amount_field="no_fault_found",
        per_failure=lambda sound: sound / (1 - sound),
        is_found_by_test=True,
        cost_field="test_cost",
        days_field="test_days",
        label="No fault found",
        help="Scales the share of removals that prove sound, up to 99%.",
    ),
    "overhaul": Cause(
        work="overhaul",
        amount_field="overhaul_interval_hours",
        cost_field="overhaul_cost",
        days_field="overhaul_days",
        label="Overhaul intervals",
        help="Scales the running time between scheduled removals.",
    ),
}
COST_FIELDS = tuple(cause.cost_field for cause in CAUSES.values())
DAYS_FIELDS = tuple(cause.days_field for cause in CAUSES.values())
INTERVAL_FIELDS = tuple(cause.amount_field for cause in CAUSES.values() if cause.is_planned)


def causes_of(lru: Any) -> list[Cause]:
    """Return the causes for which this LRU is removed."""
    return [cause for cause in CAUSES.values() if getattr(lru, cause.amount_field)]


def has_planned_removals(lru: Any) -> bool:
    return any(cause.is_planned for cause in causes_of(lru))
