"""What every method works with: the model, the target, when to stop, and the best plan so far."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from lorasp.model.arrays import Model
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.found_plans import FoundPlans
from lorasp.optimise.max_availability import most_available
from lorasp.optimise.stocked import Stocked
from lorasp.results.request import Request
from lorasp.results.result import CurvePoint, Progress, Stage, Status
from lorasp.results.wording import method_name
from lorasp.runtime.running import Stop
from lorasp.runtime.stopwatch import working_seconds

Tracer: TypeAlias = Callable[[float], Solution | None]  # A cheap plan for a target.
Kept = TypeVar("Kept")

ROUNDING = 1e-9  # Every bound is lowered by this share, for the rounding in its sums.


class Clock:
    """Says when a run must end, and remembers why."""

    def __init__(self, stop: Stop, time_limit: float | None) -> None:
        self._stop, self.started = stop, working_seconds()
        self._deadline = math.inf if time_limit is None else self.started + time_limit
        self.ending: Status | None = None

    def __call__(self) -> bool:
        if self.ending is None and self._stop():
            self.ending = "stopped"
        elif self.ending is None and working_seconds() >= self._deadline:
            self.ending = "time_limit"
        return self.ending is not None


@dataclass(kw_only=True)
class Run:
    """One question to a method, which offers its plans here. The method finds a first plan before it heeds `stop`."""

    model: Model
    request: Request
    target: float  # The availability that the fleet must have.
    stop: Clock
    listener: Callable[[Progress], None] | None  # None for a run that only serves another.
    best: Solution | None = None
    lower_bound: float | None = None
    is_bound_faulty: bool = False  # A bound lay above a legal plan's cost, so none is trusted.
    no_bound_reason: str = ""  # A clause in the user's words, if the case's features are not the reason.
    is_budget_open: bool = False  # It is not proven that a budget buys no more availability than `best` has.
    cash_limit: float = math.inf  # No plan is kept whose spares need more cash.
    warnings: list[str] = field(default_factory=list)
    start: Solution | None = None  # A plan of a similar case, for the local search to begin with.
    tracer: Tracer | None = None  # Left by a method that can cheaply go on to other targets.
    parent: Run | None = None  # A run for the same model, which this one serves.
    leader: Run | None = None  # A run that is offered every plan that this one keeps.
    _shared: dict[object, Any] = field(default_factory=dict, init=False)

    @cached_property
    def most_available(self) -> Solution:
        return self.parent.most_available if self.parent else most_available(self.model, self.formula, self.stop)

    @cached_property
    def found(self) -> FoundPlans:
        """The plans that were offered to this run and to the runs that serve it."""
        return self.parent.found if self.parent else FoundPlans()

    def shared(self, make: Callable[[Model, str], Kept]) -> Kept:
        """Return what `make` builds from the model and the formula, once for this run and all that serve it."""
        if self.parent:
            return self.parent.shared(make)
        if make not in self._shared:
            self._shared[make] = make(self.model, self.formula)
        return self._shared[make]

    @property
    def formula(self) -> str:
        return self.request.evaluation

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost.total

    @property
    def fleet_target(self) -> float:
        """The target, raised to any minimum that applies to all systems, such as that of identical sites."""
        return max([self.target, *(minimum.least for minimum in self.model.minima if minimum.weights.all())])

    def subrun(self, target: float) -> Run:
        """Return a silent run for another target, under the same clock."""
        return Run(model=self.model, request=self.request, target=target, stop=self.stop, listener=None, parent=self)

    def follower(self) -> Run:
        """Return a run that passes its news and its plans on to this one, but knows no plans other than its own."""
        return replace(self.subrun(self.target), listener=self.listener, leader=self, start=self.start)

    def may_stop(self) -> bool:
        """Return whether the run must stop, but never before there is a plan to show."""
        return (self.best is not None and self.stop()) or (self.parent is not None and self.parent.may_stop())

    def report(self, progress: Progress) -> None:
        if self.listener:
            self.listener(progress)

    def offer(self, solution: Solution | None, message: str = "Found a cheaper plan") -> bool:
        """Keep a plan if it is the cheapest so far and, evaluated afresh, meets the targets."""
        if solution is None:
            return False
        self.found.add(solution)
        if solution.cost.total >= self.cost * (1 - 1e-12) or not solution.meets(self.target):
            return False
        if self.cash_limit < math.inf and solution.cash > self.cash_limit:
            return False
        if self.leader:
            self.leader.offer(solution, message)
        elif self.listener:
            self.best = solution  # The listener may ask to stop, which is heeded once there is a plan.
            self.listener(Progress(message=message, best=evaluation_of(solution)))
        self.best = solution
        self._check_bound()
        return True

    def prove(self, bound: float) -> None:
        """Record that no plan that meets the targets costs less than this bound."""
        bound = max(bound * (1 - ROUNDING), 0.0)  # No cost is negative.
        if not self.is_bound_faulty and (self.lower_bound is None or bound > self.lower_bound):
            self.lower_bound = bound
            self._check_bound()
            if self.lower_bound is not None:
                self.report(Progress(message="Raising the lower bound", lower_bound=bound))

    def _check_bound(self) -> None:
        if self.lower_bound is not None and not self.lower_bound <= self.cost:
            message = "The lower bound %r lies above the cost %r of a legal plan, so no bound is reported."
            logging.getLogger(__name__).error(message, self.lower_bound, self.cost)
            self.lower_bound, self.is_bound_faulty = None, True
            self.no_bound_reason = "the one that was worked out failed its check against the plan's cost"

    def is_within(self, gap: float) -> bool:
        """Return whether the best plan is proven to be this near to the optimum."""
        return self.lower_bound is not None and self.cost * (1 - gap) <= self.lower_bound

    def conclude(self, method: str, solution: Solution, stocked: Stocked | None = None) -> None:
        """Report a method's final plan and, from stocking the same decisions, its curve."""
        if not self.listener:
            return
        stage = Stage(method, solution.cost, None if math.isnan(solution.availability) else solution.availability)
        curve = None if stocked is None else curve_of(replace(stocked, solution=solution))
        self.report(Progress(message=f"{method_name(method)}: done", stage=stage, curve=curve))


def curve_of(stocked: Stocked) -> tuple[CurvePoint, ...]:
    return tuple(map(CurvePoint._make, stocked.curve()))
