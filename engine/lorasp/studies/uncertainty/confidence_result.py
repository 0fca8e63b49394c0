"""What a confidence study is asked, and what it finds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from lorasp.case.tables import Case
from lorasp.results.evaluation import Evaluation

DEFAULT_DRAWS = 4000  # The chance is then known to a point and a half at worst.
LEAST_DRAWS, MOST_DRAWS = 100, 1_000_000
MOST_SEED = 999_999_999


class Spread(NamedTuple):
    """A figure at the entered MTBFs, and over the draws: its mean, and its 5th, 50th and 95th percentiles."""

    entered: float
    mean: float
    low: float
    median: float
    high: float


class TargetChance(NamedTuple):
    """The target of the fleet, or else the minimum of the location or system type that is named."""

    location: str | None
    system_type: str | None
    target: float
    chance: float
    availability: Spread


class Influence(NamedTuple):
    """What happens if one part alone fails at the 95th percentile of its rate; without a part, the common factor."""

    part: str | None
    used_in: tuple[str, ...]
    error_factor: float
    rate_multiple: float
    availability_lost: float  # Of the fleet.
    extra_cost: float


class BandPoint(NamedTuple):
    """A plan on the frontier."""

    cost: Spread
    availability: Spread
    chance: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Confidence:
    case: Case = field(repr=False)
    evaluation: Evaluation = field(repr=False)  # Of the plan, at the entered MTBFs.
    seed: int
    draws: int
    chance: float  # That all targets are met at once.
    sampling_error: float  # The true chance is within this of `chance`, 19 times out of 20.
    overload_chance: float  # That some tester has more work than hours.
    targets: tuple[TargetChance, ...]  # The fleet's comes first.
    cost: Spread
    availability_percentiles: tuple[float, ...] = field(repr=False)  # Of the fleet, from the 0th to the 100th.
    cost_percentiles: tuple[float, ...] = field(repr=False)
    items: tuple[Influence, ...] = field(default=(), repr=False)  # The largest loss of availability first.
    band: tuple[BandPoint, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    stopped: bool = False

    @property
    def target(self) -> float:
        return self.targets[0].target

    @property
    def availability(self) -> Spread:
        return self.targets[0].availability
