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
    """The chance of one target: the fleet's, or else the minimum of the location or system type that is named."""

    location: str | None
    system_type: str | None
    target: float
    chance: float
    availability: Spread


class Influence(NamedTuple):
    """What happens if one part alone fails at the 95th percentile of its rate.

    Without a part, it is the common factor that is set high.
    """

    part: str | None
    used_in: tuple[str, ...]
    error_factor: float
    rate_multiple: float
    availability_lost: float  # The availability that the fleet loses.
    extra_cost: float


class BandPoint(NamedTuple):
    """How the cost and availability of one plan on the frontier spread."""

    cost: Spread
    availability: Spread
    chance: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Confidence:
    case: Case = field(repr=False)
    evaluation: Evaluation = field(repr=False)  # The plan's figures at the entered MTBFs.
    seed: int
    draws: int
    chance: float  # The chance that all targets are met at once.
    sampling_error: float  # The true chance is within this of `chance`, 19 times out of 20.
    overload_chance: float  # The chance that some tester has more work than hours.
    targets: tuple[TargetChance, ...]  # The fleet's target comes first.
    cost: Spread
    # The fleet's, from the 0th percentile to the 100th.
    availability_percentiles: tuple[float, ...] = field(repr=False)
    cost_percentiles: tuple[float, ...] = field(repr=False)
    items: tuple[Influence, ...] = field(default=(), repr=False)  # The largest loss of availability comes first.
    band: tuple[BandPoint, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    stopped: bool = False

    @property
    def target(self) -> float:
        return self.targets[0].target

    @property
    def availability(self) -> Spread:
        return self.targets[0].availability
