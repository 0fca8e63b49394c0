"""What a simulation found: each figure with its confidence interval, beside the evaluator's."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from lorasp.case.tables import Case
from lorasp.results.evaluation import Evaluation

CONFIDENCE = 0.95
DEFAULT_PRECISION = 0.01

# precise: as asked. failure_limit: ended by the limit on removals.
Ending: TypeAlias = Literal["precise", "failure_limit", "time_limit", "stopped"]


class Estimate(NamedTuple):
    """A simulated mean with the half-width of its confidence interval, and the evaluator's figure beside it."""

    simulated: float
    half_width: float
    calculated: float


class SimulatedSite(NamedTuple):
    location: str
    systems: int  # Over all copies.
    availability: Estimate
    backorders: Estimate  # Over all copies.


class SimulatedType(NamedTuple):
    system_type: str
    systems: int
    availability: Estimate


class SimulatedShelf(NamedTuple):
    part: str
    location: str
    quantity: int  # At each copy.
    fill_rate: Estimate


class SimulatedTester(NamedTuple):
    resource: str
    location: str
    quantity: int  # At each copy.
    utilisation: Estimate
    wait_days: Estimate


@dataclass(frozen=True, slots=True, kw_only=True)
class Simulation:
    """The findings of a simulation. `availability`, also that of sites and types, is in the evaluation's measure."""

    case: Case = field(repr=False)
    evaluation: Evaluation = field(repr=False)
    seed: int
    status: Ending
    years: float  # Measured, after the warm-up.
    failures: int  # Removals of LRUs in those years, for any cause.
    availability: Estimate
    backorders: Estimate
    variable_cost: Estimate
    sites: tuple[SimulatedSite, ...]
    seconds: float
    supply_availability: Estimate
    operational_availability: Estimate
    system_types: tuple[SimulatedType, ...]
    spares: tuple[SimulatedShelf, ...]  # The shelves that were asked for a unit.
    resources: tuple[SimulatedTester, ...]  # The resources with limited hours that got a job.
    loans_per_year: Estimate | None = None  # None if nothing was lent, and nothing was expected to be.
