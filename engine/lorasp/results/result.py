"""What a run reports while it works and returns at the end. Costs are per year."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from lorasp.case.plan import Decision, NotLent, Plan, Stock
from lorasp.case.tables import Case
from lorasp.results.evaluation import Cost, Evaluation, Extended, InstalledResource

# A run is "optimal" if the lower bound equals the cost, and "within_gap" if the bound is as close as was asked.
# It is "finished" if the method ran to its end with a wider gap or no bound. The last two are CUT_SHORT.
Status: TypeAlias = Literal["optimal", "within_gap", "finished", "time_limit", "stopped"]
CUT_SHORT = ("time_limit", "stopped")
HEDGED = "hedged"  # The name of the stage that adds a safety margin for a confidence.
TODAY = "Today"  # The name of what the user does now, among the plans that stand side by side.
TODAYS_METHOD = "today"  # The `method` of a Result that holds today's plan.


class CurvePoint(NamedTuple):
    cost: float
    availability: float


class _FrontierPoint(NamedTuple):
    cost: float
    availability: float
    plan: Plan
    resources: tuple[InstalledResource, ...]


class FrontierPoint(Extended, _FrontierPoint):  # type: ignore[misc]
    # The cash for the spares to buy. It is None if one has no price, and in a run of format 1.
    cash: float | None = None


class FeedbackOption(NamedTuple):
    """A way for a component's failed units to end at a location; on an uneven network also a move from it."""

    component: str
    location: str
    action: str
    # The cost for all units that can get there: an LRU's moves, the action, and its resources in full.
    lora_cost: float


class FeedbackRow(NamedTuple):
    """One line of Table 1 in Basten, van der Heijden and Schutten (2011)."""

    component: str
    location: str
    action: str
    lora_cost: float
    holding_before: float  # The estimate that this iteration's LORA was given.
    holding_after: float  # The estimate passed on to the next.
    chosen: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Iteration:
    """One round of LORA and stocking. The first is the sequential method."""

    number: int
    lora_cost: float  # The variable and the resource costs together.
    estimated_holding: float
    actual_holding: float
    availability: float
    decisions_changed: int  # Components treated otherwise than in the round before; 0 in the first.
    curve: tuple[CurvePoint, ...]  # The cost and availability of these decisions as stock grows.
    options: tuple[FeedbackOption, ...]  # They are the same in every round. The next three fields follow their order.
    holding_before: tuple[float, ...]
    holding_after: tuple[float, ...]
    chosen: tuple[bool, ...]

    @property
    def total(self) -> float:
        return self.lora_cost + self.actual_holding

    def feedback(self) -> Iterator[FeedbackRow]:
        for option, *state in zip(self.options, self.holding_before, self.holding_after, self.chosen, strict=True):
            yield FeedbackRow._make((*option, *state))


class Stage(NamedTuple):
    """The best plan of one method that took part in the run."""

    method: str
    cost: Cost
    availability: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """A report from a run. Each field but `message` is None unless there is news of it."""

    message: str
    fraction: float | None = None  # A rough share of the work done.
    best: Evaluation | None = None  # A better plan that meets the target.
    lower_bound: float | None = None
    iteration: Iteration | None = None
    stage: Stage | None = None
    curve: tuple[CurvePoint, ...] | None = None
    point: FrontierPoint | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The best plan of a run, with how it was found and how good it is known to be."""

    case: Case = field(repr=False)
    method: str
    status: Status
    target: float  # For a budget, this is the availability reached.
    budget: float | None = None
    evaluation: Evaluation = field(repr=False)
    lower_bound: float | None = None  # No plan that meets the target costs less. For the method "lora", no LORA does.
    exact_availability: float | None = None  # The same plan's exact availability, after Graves (1985).
    stages: tuple[Stage, ...] = ()
    iterations: tuple[Iteration, ...] = field(default=(), repr=False)
    curve: tuple[CurvePoint, ...] = field(default=(), repr=False)  # The plan's decisions as stock grows.
    # It is traced only if asked for, and is sorted by rising cost.
    frontier: tuple[FrontierPoint, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    no_bound_reason: str = ""  # A clause, such as "the sites differ and 3 parts are common".
    confidence: float | None = None  # The confidence that was asked for. The next three fields go with it.
    chance: float | None = None  # The plan's chance of meeting the targets, on draws that the search has not seen.
    chance_error: float | None = None  # The true chance is within this of `chance`, 19 times out of 20.
    ordinary_cost: float | None = None  # The cost of the plan that takes the MTBFs as facts.
    spares_budget: float | None = None
    keeps_target: bool = False  # The plan is the cheapest found that meets the target within the spares budget.
    without_lending: CurvePoint | None = None  # The answer to the same question if no site lent.

    @property
    def has_budget(self) -> bool:
        """Tell whether the aim was the most availability for a budget, so that `target` is only what was reached."""
        return self.budget is not None or (self.spares_budget is not None and not self.keeps_target)

    @property
    def plan(self) -> Plan:
        return self.evaluation.plan

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return self.plan.decisions

    @property
    def stock(self) -> tuple[Stock, ...]:
        return self.plan.stock

    @property
    def not_lent(self) -> tuple[NotLent, ...]:
        return self.plan.not_lent

    @property
    def loans_per_year(self) -> float:
        return self.evaluation.loans_per_year

    @property
    def resources(self) -> tuple[InstalledResource, ...]:
        return self.evaluation.resources

    @property
    def cost(self) -> Cost:
        return self.evaluation.cost

    @property
    def availability(self) -> float | None:
        return self.evaluation.availability

    @property
    def backorders(self) -> float | None:
        return self.evaluation.backorders

    @property
    def gap(self) -> float | None:
        """Return how far the lower bound lies under the cost, as a share of the cost."""
        if self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.cost.total if self.cost.total > 0 else 0.0

    @property
    def own_cost(self) -> Cost:
        """Return the cost of the method's own plan, before any exact correction or safety margin."""
        stages = {stage.method: stage.cost for stage in self.stages}
        return stages.get(self.method, self.cost) if stages.keys() & {"exact", HEDGED} else self.cost

    def saving_over(self, method: str) -> float | None:
        """Return the saving as a share of another method's cost, or None if that method took no part in the run.

        A last step to the exact evaluation or to a confidence is left out, as that method's plan has not taken it.
        """
        costs = [stage.cost.total for stage in self.stages if stage.method == method and stage.cost.total > 0]
        return 1 - self.own_cost.total / costs[0] if costs else None


@dataclass(frozen=True, slots=True)
class SavedRun:
    """A result kept with a case. The last result has the name ""."""

    name: str
    result: Result
