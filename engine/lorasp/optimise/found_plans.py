"""The plans that a run has found, whichever question they were found for."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import replace

from lorasp.model.solution import Solution

MOST_EVALUATED = 20_000  # Shelves. A larger plan is kept without its figures, which take twenty times its memory.


class FoundPlans:
    """The plans that meet the minima and that no other beats in both cost and availability, by rising cost."""

    def __init__(self) -> None:
        self._plans, self._costs, self._availabilities = list[Solution](), list[float](), list[float]()

    def add(self, plan: Solution) -> None:
        cost, availability = plan.cost.total, plan.availability
        last = bisect_right(self._costs, cost)
        if (last and self._availabilities[last - 1] >= availability) or not plan.meets(0.0):
            return
        beaten = slice(bisect_left(self._costs, cost), bisect_right(self._availabilities, availability))
        self._plans[beaten] = [plan if plan.stock.size <= MOST_EVALUATED else replace(plan)]
        self._costs[beaten], self._availabilities[beaten] = [cost], [availability]

    def cheapest_for(self, target: float) -> Solution | None:
        return self._at(bisect_left(self._availabilities, target))

    def just_short_of(self, target: float) -> Solution | None:
        return self._at(bisect_left(self._availabilities, target) - 1)

    def most_available_for(self, budget: float) -> Solution | None:
        return self._at(bisect_right(self._costs, budget) - 1)

    def _at(self, number: int) -> Solution | None:
        if not 0 <= number < len(self._plans):
            return None
        plan = self._plans[number]
        return plan if plan.stock.size <= MOST_EVALUATED else replace(plan)
