"""What stocking for fixed decisions returns, whichever way it is done."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lorasp.model.axes import Actions, Floats
from lorasp.model.solution import Solution

CURVE_POINTS = 400


@dataclass(frozen=True, slots=True)
class Stocked:
    solution: Solution  # It meets the target.
    price: float  # What the last spare paid for a unit of -log availability.
    sweep: Callable[[Solution], tuple[Floats, Floats]]  # Costs and availabilities as stock varies.

    def curve(self) -> list[tuple[float, float]]:
        """Return cost and availability at few enough points to draw, the plan itself among them."""
        cost, availability = self.solution.cost.total, self.solution.availability
        costs, availabilities = self.sweep(self.solution)
        lower = (costs < cost * (1 - 1e-9)) & (availabilities < availability)
        higher = (costs > cost * (1 + 1e-9)) & (availabilities > availability)
        points: list[tuple[float, float]] = []
        for side in (np.flatnonzero(lower), np.flatnonzero(higher)):
            if not len(side):
                continue
            rows = side[np.unique(np.linspace(0, len(side) - 1, min(len(side), CURVE_POINTS // 2)).astype(int))]
            points += zip(costs[rows].tolist(), availabilities[rows].tolist(), strict=True)
        return sorted([*points, (cost, availability)])


class Stocker(Protocol):
    def stock(self, actions: Actions, target: float, to_beat: float = math.inf) -> Stocked | None:
        """Return spares for decisions that can reach the target; None if they turn out not to.

        Less care may be taken over a plan that cannot cost less than `to_beat`.
        """
