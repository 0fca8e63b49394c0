"""Judging plans by their chance of meeting a run's targets."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.model.sampler import Outcomes, Sampler, joined
from lorasp.model.solution import Solution
from lorasp.model.uncertainty import Uncertainty
from lorasp.optimise.run import Run
from lorasp.runtime.processes import core_count
from lorasp.runtime.running import Stop

DRAWS = 4000  # A chance of 90% then has a standard error of half a point.
LEAST_MISSES = 40  # Among the draws, so that a very high confidence takes more of them.
GLANCE = 0.1  # The share of the draws that is looked at first,
PLAIN = 3.5  # which is enough if the chance is then so many standard errors from the confidence.
MARGIN = 1.2  # In standard errors over the confidence: what counts as enough. Fresh draws then seldom give less,
WINDOW = 1.5  # and so many more are still no more than enough.
SEARCH_SEED = (0, 1)  # The checks' seeds count on from it. A study's end in 0, so its draws are others again.
LEAST_EXCESS, MOST_EXCESS = 1e-3, 1e3


class Yardstick(NamedTuple):
    """For the fleet and each minimum: the loss that no spare avoids, and how much more its target allows."""

    weights: Floats  # [G, targets]
    floor: Floats
    room: Floats

    @classmethod
    def of(cls, run: Run, asked: Run) -> Yardstick:
        """Return the yardstick in the model of `run`, for the targets of the run that was `asked`."""
        weights = asked.model.target_weights.T
        floor = -np.log(np.maximum(run.most_available.group_availability @ weights, 1e-300))
        allowed = -np.log(asked.model.least_availabilities(asked.target))
        return cls(weights, floor, np.maximum(allowed - floor, 1e-3 * allowed))

    def least_at(self, tightness: float) -> Floats:
        return np.exp(-self.floor - tightness * self.room)

    def excess(self, availability: Floats) -> Floats:
        """Return the share of its room that the worst-met target has used, for each row of availabilities."""
        used = (-np.log(np.maximum(availability, 1e-300)) - self.floor) / self.room
        return np.clip(used.max(axis=-1), LEAST_EXCESS, MOST_EXCESS)

    def excess_of(self, plan: Solution) -> float:
        return float(self.excess(plan.group_availability @ self.weights))


class Verdict(NamedTuple):
    plan: Solution
    outcomes: Outcomes
    queues: tuple[Ints, ...]
    chance: float
    is_enough: bool  # It has the confidence, and meets the targets at the entered rates too.
    is_just_enough: bool
    excess: float  # `Yardstick.excess` in the draw that decides. A plan with 1 just has the confidence.
    common: float  # The mean common multiple in the draws round that one.


class Judge:
    """Gives verdicts on plans. All get the same draws, so that a difference between two is not due to chance."""

    def __init__(self, run: Run, uncertainty: Uncertainty, confidence: float) -> None:
        self.uncertainty, self.confidence, self._stop = uncertainty, confidence, run.stop
        self.draws = max(DRAWS, math.ceil(LEAST_MISSES / (1 - confidence)))
        self._least = run.model.least_availabilities(run.target)
        self._yardstick = Yardstick.of(run, run)
        self.verdicts: list[Verdict] = []
        self._margin, self._check_seed = MARGIN, (0, SEARCH_SEED[1] + 1)

    def ask_more(self, chance: float) -> None:
        """Raise the margin after fresh draws gave a plan only this chance, and take new draws for the next check."""
        self._margin += MARGIN + (self.confidence - chance) / self._error(self.draws)
        self.verdicts, self._check_seed = [], (0, self._check_seed[1] + 1)

    def __call__(self, plan: Solution) -> Verdict | None:
        """Return the verdict on a plan, or None if the run ends first."""
        if known := next((verdict for verdict in self.verdicts if _is_same(verdict.plan, plan)), None):
            return known
        sampler, found = Sampler(plan, self.uncertainty), list[Outcomes]()
        batches = sampler.batches(self.draws, *SEARCH_SEED)
        glance = math.ceil(GLANCE * len(batches))
        for some in (batches[:glance], batches[glance:]):
            found += _drawn(sampler, some, self._stop)
            if self._stop():
                return None
            meets = joined(found).meets(self._least)
            if abs(meets.mean() - self._enough) > PLAIN * self._error(len(meets)):
                break
        self.verdicts.append(self._verdict(plan, sampler, joined(found)))
        return self.verdicts[-1]

    def fresh_chance(self, plan: Solution, stop: Stop, share: float = 1.0) -> tuple[float, int]:
        """Return the chance on draws that no search has seen, and their number: fewer after a stop, but never 0."""
        sampler = Sampler(plan, self.uncertainty)
        first, *others = sampler.batches(round(share * self.draws), *self._check_seed)
        meets = joined([sampler.drawn(first), *_drawn(sampler, others, stop)]).meets(self._least)
        return float(meets.mean()), len(meets)

    def _verdict(self, plan: Solution, sampler: Sampler, outcomes: Outcomes) -> Verdict:
        chance, error = float(outcomes.meets(self._least).mean()), self._error(self.draws)
        excess = np.where(outcomes.copes, self._yardstick.excess(outcomes.availability), MOST_EXCESS)
        order, aim = np.argsort(excess), min(self._enough + WINDOW / 2 * error, 1 - 1 / self.draws)
        deciding, around = int(aim * len(order)), math.ceil(len(order) * min(aim, 1 - aim) / 2)
        is_enough = chance >= self._enough and plan.meets(self._least[0])
        return Verdict(
            plan=plan,
            outcomes=outcomes,
            queues=sampler.queues,
            chance=chance,
            is_enough=is_enough,
            is_just_enough=is_enough and chance <= self._enough + WINDOW * error,
            excess=max(float(excess[order[deciding]]), self._yardstick.excess_of(plan)),
            common=float(outcomes.common[order[max(deciding - around, 0) : deciding + around]].mean()),
        )

    @property
    def _enough(self) -> float:
        return min(self.confidence + self._margin * self._error(self.draws), 1.0)

    def _error(self, draws: int) -> float:
        return math.sqrt(self.confidence * (1 - self.confidence) / draws)


def _drawn(sampler: Sampler, batches: list[tuple[int, ...]], stop: Stop) -> list[Outcomes]:
    """Evaluate the batches on all cores, which works because the kernels release the interpreter's lock."""
    found = []
    with ThreadPoolExecutor(core_count()) as threads:
        for outcomes in threads.map(sampler.drawn, batches):
            found.append(outcomes)
            if stop():
                threads.shutdown(cancel_futures=True)
                break
    return found


def _is_same(one: Solution, other: Solution) -> bool:
    pairs = (
        (one.stock, other.stock),
        (one.flows.units, other.flows.units),
        (one.testers.units, other.testers.units),
        (one.lends, other.lends),
    )
    return one.formula == other.formula and all(np.array_equal(*pair) for pair in pairs)
