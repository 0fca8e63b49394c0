"""What Why found: the alternatives for the components and resources of one plan. Costs are per year."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lorasp.case.tables import Case, Pin
from lorasp.results.columns import COST_KINDS, availability_column
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.wording import measure_of

NOT_REACHED = "Stopped before this one."
NOTE = "Each alternative is enforced, and all other decisions, resources and spares are optimised again."
COULD_BE_CHEAPER = "At most this much could still be saved with this alternative. It is blank where that is not known."
EXTRA_BY_KIND = {
    f"Extra for {short}": f"The part of the extra cost that is for {kind.lower()}."
    for short, kind in zip(("repairs", "resources", "spares"), COST_KINDS, strict=True)
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Alternative:
    words: str  # It has {} for the locations, which stand apart so that they can be renamed.
    locations: tuple[str, ...] = ()
    chosen: bool = False  # The plan in question has this alternative.
    cost: float | None = None  # This is None if the alternative is impossible, or was not reached before a stop.
    availability: float | None = None
    gap: float | None = None
    extra_cost: float | None = None  # The cost over that of the plan in question.
    extra_by_kind: tuple[float | None, ...] = (None,) * len(COST_KINDS)
    others_changed: int | None = None  # The number of other components whose units end otherwise.
    obstacle: str = ""
    pins: tuple[Pin, ...] = ()  # With these in the case, a run keeps to this alternative.

    @property
    def label(self) -> str:
        return self.words.format(", ".join(self.locations))


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer:
    """The alternatives for one component or for one resource."""

    component: str | None = None
    resource: str | None = None
    alternatives: tuple[Alternative, ...] = ()

    @property
    def subject(self) -> dict[str, Any]:
        """Return the component or the resource as the arguments of `alternatives_of`."""
        return {"component": self.component, "resource": self.resource}

    @property
    def is_whole(self) -> bool:
        return all(item.obstacle != NOT_REACHED for item in self.alternatives)


@dataclass(frozen=True, slots=True, kw_only=True)
class Why:
    case: Case
    method: str
    cost: float  # The cost of the plan in question.
    answers: tuple[Answer, ...] = ()  # The answer that was asked for last comes last.


def alternatives_table(case: Case, alternatives: tuple[Alternative, ...]) -> DataTable:
    currency = case.settings.currency
    columns = (
        *(
            Column("Alternative"),
            yearly("Total cost", currency),
            yearly("Extra cost", currency, help="Over this plan."),
        ),
        *(yearly(label, currency, help=help, is_detail=True) for label, help in EXTRA_BY_KIND.items()),
        availability_column(measure_of(case)),
        Column("Other decisions changed", "count", help="The other components that are then treated otherwise."),
        Column("Could be cheaper by", "share", help=COULD_BE_CHEAPER, places=2, is_detail=True),
        Column("Remark"),
    )
    rows = [
        (
            *(item.label, item.cost, item.extra_cost, *item.extra_by_kind),
            *(item.availability, item.others_changed, item.gap, "In the plan" if item.chosen else item.obstacle),
        )
        for item in alternatives
    ]
    return DataTable("Alternatives", columns, rows, NOTE)
