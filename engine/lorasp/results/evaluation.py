"""What a plan costs and achieves. Costs are per year, over all copies of a location."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from lorasp.case.plan import Plan, ResourceUnits

EVALUATIONS = ("vari-metric", "metric", "exact")


@dataclass(frozen=True, slots=True)
class Cost:
    variable: float
    resources: float
    holding: float

    @property
    def total(self) -> float:
        return self.variable + self.resources + self.holding


class Site(NamedTuple):
    location: str
    systems: int  # The systems at all copies of the location together.
    availability: float
    backorders: float  # The backorders at all copies together.


class Extended:
    """A named tuple with further attributes. They stay out of the tuple, so programs that unpack it keep working."""

    def __new__(cls, *arguments: Any, **values: Any) -> Self:
        further = {name: values.pop(name) for name in cls.__annotations__ if name in values}
        row = super().__new__(cls, *arguments, **values)
        vars(row).update(further)
        return row

    def __eq__(self, other: object) -> bool:
        further = type(self).__annotations__ if type(other) is type(self) else ()
        return super().__eq__(other) is True and all(getattr(self, name) == getattr(other, name) for name in further)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def _replace(self, **values: Any) -> Self:
        return type(self)(**dict(zip(self._fields, self, strict=True)) | vars(self) | values)  # type: ignore


class _InstalledResource(NamedTuple):
    resource: str
    location: str
    copies: int
    cost: float


class InstalledResource(Extended, _InstalledResource):  # type: ignore[misc]
    quantity: int = 1  # The number of units at each copy of the location.
    utilisation: float | None = None  # This is None for a resource without a limit to its hours.
    wait_days: float = 0.0  # The mean time that a job waits in the queue.


def chosen_units(resources: Iterable[InstalledResource]) -> tuple[ResourceUnits, ...]:
    """Return a plan's rows for these resources. Only for a resource with limited hours is the number a choice."""
    limited = (row for row in resources if row.utilisation is not None)
    return tuple(ResourceUnits(row.resource, row.location, row.quantity) for row in limited)


class _Spare(NamedTuple):
    part: str  # The part number, or else the component's id.
    used_in: tuple[str, ...]  # The ids of the part's positions.
    location: str
    quantity: int  # The stock at each copy of the location.
    copies: int
    investment: float | None  # The value of these spares; None if the part has no price.
    holding: float


class Spare(Extended, _Spare):  # type: ignore[misc]
    """One line of the spares list: a part at a location."""

    demand_per_year: float | None = None  # The demand at each copy of the location.
    fill_rate: float | None = None  # The share of that demand which is met from the shelf at once.
    turnaround_days: float | None = None  # The mean time to repair or replace a removed unit, in the whole network.
    loans_per_year: float = 0.0  # What each copy borrows.
    order_quantity: int = 1  # This is above 1 only where the part is bought.
    # It counts the units on hand and on order, less backorders. An older run has None.
    reorder_point: int | None = None

    @property
    def total(self) -> int:
        """Return the spares at all copies together, with the mean cycle stock, rounded up."""
        return math.ceil((self.quantity + (self.order_quantity - 1) / 2) * self.copies)


class Underfilled(NamedTuple):
    """A shelf whose fill rate is under the least that the case asks for."""

    part: str
    location: str
    fill_rate: float
    min_fill_rate: float


class Loans(NamedTuple):
    """What one location borrows of a part that is lent, over all its copies."""

    component: str  # The part's first position.
    location: str
    per_year: float
    cost: float


class Purchase(NamedTuple):
    """A part's spares in the whole network."""

    part: str
    stock: int  # The stock needed, with the cycle stock, rounded up.
    owned: int
    buy: int  # The units to buy, in whole orders.
    surplus: int
    cash: float | None  # The price of those units; None if the part has no price.


def cash_for(purchases: Iterable[Purchase]) -> float | None:
    """Return the cash for all these purchases, or None if a part that is bought has no price."""
    amounts = [row.cash for row in purchases]
    return None if None in amounts else sum(filter(None, amounts), 0.0)


class TypeAvailability(NamedTuple):
    system_type: str
    availability: float | None  # This is None for a type without systems.


class Downtime(NamedTuple):
    """The shares of all time that each cause of downtime takes.

    They are for a site's systems or for one LRU in the fleet, and the other id is None.
    """

    location: str | None
    component: str | None
    spares: float
    replacement: float
    logistic_delay: float
    planned: float


class CauseCost(NamedTuple):
    """The fleet's yearly events and variable cost of one cause of removal, for an LRU's own row or for a mode."""

    component: str
    cause: str  # The causes are named like the kinds of mode.
    per_year: float
    repairs: float  # This includes tests and overhauls.
    discards: float
    moves: float

    @property
    def total(self) -> float:
        return self.repairs + self.discards + self.moves


class VariableCost(NamedTuple):
    """One part of the yearly variable cost."""

    kind: str  # In words: "Repairs", "Tests", "Overhauls", "Purchases", "Transport" or "Loans".
    cost: float


class PartFillRate(NamedTuple):
    """The share of a part's removals, from systems or from assemblies in repair, that is met at once on the spot."""

    part: str
    fill_rate: float  # Places without stock count too.


class Driver(NamedTuple):
    """One component's contribution, with that of its modes. A common part's holding cost is shared out by demand."""

    component: str
    failures_per_year: float  # Removals in the whole fleet.
    variable: float
    holding: float
    backorders: float  # Only backorders that keep systems waiting count, so this is 0 below the LRUs.


@dataclass(frozen=True, slots=True, kw_only=True)
class Evaluation:
    """A plan with its figures.

    `availability`, and that of sites and types, is in the `measure` named. It and `backorders` are None, and `sites`
    is empty, for a LORA of a case without times.
    """

    plan: Plan  # It holds only the decisions that some units reach.
    formula: str  # One of EVALUATIONS.
    cost: Cost
    availability: float | None
    backorders: float | None
    sites: tuple[Site, ...]
    resources: tuple[InstalledResource, ...]
    spares: tuple[Spare, ...]
    drivers: tuple[Driver, ...]
    breaches: tuple[str, ...] = ()  # Rules broken by a plan that was evaluated all the same.
    measure: str = "supply"  # "operational" if that is the case's target and differs from supply availability.
    supply_availability: float | None = None  # The share of time not spent waiting for a spare.
    operational_availability: float | None = None  # This also loses fitting, logistic delay and planned maintenance.
    system_types: tuple[TypeAvailability, ...] = ()
    site_downtime: tuple[Downtime, ...] = ()  # This and the next are empty unless the two availabilities differ.
    lru_downtime: tuple[Downtime, ...] = ()
    life_cycle_cost: float | None = None  # It is at present value, and None if the case gives no life.
    purchases: tuple[Purchase, ...] = ()
    loans_per_year: float = 0.0  # The loans in the whole fleet.
    loans: tuple[Loans, ...] = ()
    underfilled: tuple[Underfilled, ...] = ()
    causes: tuple[CauseCost, ...] = ()  # This is empty for a case without modes.
    # The parts of `cost.variable` that are above 0. An older run has none.
    variable_costs: tuple[VariableCost, ...] = ()
    fill_rates: tuple[PartFillRate, ...] = ()  # One for each part that is removed and stocked. An older run has none.
    notes: tuple[str, ...] = ()  # Warnings that follow from this plan and formula, and not from the case alone.
