"""What solving a pooling study gives. Costs are per year, and waiting is a mean number of units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from lorasp.case.problems import Problem
from lorasp.pooling.tables import Study

METHODS = ("branch-and-bound", "lagrangian", "enumerate")

Status: TypeAlias = Literal["optimal", "too_large", "time_limit", "stopped", "running"]


def default_time_limit(method: str, items: int) -> float:
    """Return the limit in seconds. The two reference methods are slow, and whoever picks one means to wait."""
    return (30 if method == METHODS[0] else 900) + items / 10


@dataclass(frozen=True, slots=True, kw_only=True)
class PoolSettings:
    method: str = METHODS[0]
    time_limit: float | None = None
    central: str | None = None  # Of the two echelons to compare with; without one, the nearest to all demand.


class Flow(NamedTuple):
    region: str  # The warehouse that is asked first.
    source: str
    per_year: float
    share: float  # Of the region's failures.


class Point(NamedTuple):
    spares: int
    cost: float
    availability: float
    is_exact: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class ItemResult:
    id: str
    status: Status
    is_exact: bool  # Evaluated by the chain, not by the overflow approximation.
    stock: tuple[int, ...]  # In the order of the study's warehouses.
    target: float
    holding: float = 0.0
    lateral: float = 0.0
    emergency: float = 0.0
    lower_bound: float = 0.0
    waiting: float = 0.0
    lateral_waiting: float = 0.0
    demand: tuple[tuple[str, float], ...] = ()  # Failures per year, for each region that has any.
    blocking: float = 0.0  # The share of failures that become emergencies.
    flows: tuple[Flow, ...] = ()
    product_form: Point | None = None  # The same allocation by the paper's formula.
    chain_solves: int = 0

    @property
    def cost(self) -> float:
        return self.holding + self.lateral + self.emergency

    @property
    def availability(self) -> float:
        return 1 / (1 + self.waiting)

    @property
    def failures_per_year(self) -> float:
        return sum(failures for _, failures in self.demand)

    @property
    def spares(self) -> int:
        return sum(self.stock)

    @property
    def is_optimal(self) -> bool:
        return self.status == "optimal"


@dataclass(frozen=True, slots=True, kw_only=True)
class TwoEchelon:
    """One item stocked by VARI-METRIC, with a central warehouse and no lateral supply."""

    id: str
    pooled_waiting: float  # Of the pooled allocation, with backorders counted as VARI-METRIC counts them.
    stock: tuple[int, ...]  # The cheapest allocation found that waits no more than that, its cost and its waiting.
    cost: float
    waiting: float
    equal_cost: float  # Read off between whole allocations, at exactly the pooled waiting.


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    central: str
    items: tuple[TwoEchelon, ...]  # May lack items that were not reached or are too large.


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyResult:
    study: Study
    method: str
    items: tuple[ItemResult, ...]  # In the study's order, without those that a stopped run did not reach.
    seconds: float = 0.0
    warnings: tuple[Problem, ...] = ()
    curves: dict[str, tuple[Point, ...]] | None = None
    comparison: Comparison | None = None

    @property
    def cost(self) -> float:
        return sum(item.cost for item in self.items)

    @property
    def unsolved(self) -> list[str]:
        solved = {item.id for item in self.items}
        return [item.id for item in self.study.items if item.id not in solved]

    @property
    def uncompared(self) -> int:
        """The items with demand that the comparison with two echelons lacks."""
        return sum(bool(item.demand) for item in self.items) - (len(self.comparison.items) if self.comparison else 0)


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyProgress:
    done: int
    total: int
    item: ItemResult | None = None  # One that has just finished, or the best so far of one that is "running".
    verb: str = "solved"  # Empty while the solver is being loaded.

    @property
    def fraction(self) -> float:
        return self.done / max(1, self.total)

    @property
    def message(self) -> str:
        return f"{self.done} of {self.total} items {self.verb}" if self.verb else "Preparing the solver"
