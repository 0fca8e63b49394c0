"""The target on a symmetric network, as a limit on a sum of the families' losses."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Floats, ratio
from lorasp.model.formulas import series_loss
from lorasp.runtime.jit import compiled_in_place


@dataclass(frozen=True)
class LossMeasure:
    """Measures the loss of a family, and gives the `limit` on the sum of all.

    With one group of systems and no redundancy, a plan meets the target just if its losses are within the limit.

    Otherwise every plan that meets the target is within it, which is all that a bound needs. A redundant LRU counts
    as no loss. The downtime 1 - exp(-loss) of each of several groups is replaced by its chord, which lies under it
    up to the most loss that the group can have.
    """

    model: Model
    target: float

    @cached_property
    def _least(self) -> Floats:
        """[G]: each group's availability is at least this, even if the others never wait."""
        model = self.model
        if len(model.fleet) == 1:
            return np.array([self.target])
        means = zip(model.target_weights, model.least_availabilities(self.target), strict=True)
        with np.errstate(divide="ignore"):
            return np.max([np.maximum(1 - (1 - least) / weights, 0.0) for weights, least in means], axis=0)

    @cached_property
    def _chords(self) -> Floats:
        """[G]: the fleet's downtime for a unit of each group's loss, at least."""
        with np.errstate(divide="ignore"):
            return self.model.group_share * (1 - self._least) / -np.log(self._least)

    @cached_property
    def _weights(self) -> Floats:
        """[F, G]: the weight of each group's loss in a family's; 0 where the LRU is redundant."""
        return ratio(self._chords, self._chords.sum()) * ~self.model.fleet.is_redundant

    @cached_property
    def _shares(self) -> Floats:
        """[F, G]: the part of an LRU's backorders at a site that falls to one system."""
        fleet = self.model.fleet
        return ratio(fleet.critical_removals, (fleet.removals @ fleet.systems)[:, None])

    @cached_property
    def _fitting(self) -> Floats:
        return self.model.fleet.counted_fitting

    @cached_property
    def limit(self) -> float:
        chords, planned = self._chords, self.model.fleet.counted_planned_loss
        if len(chords) == 1:
            return -math.log(self.target) - float(planned[0])
        return float((1 - self.target - chords @ planned) / chords.sum()) if chords.any() else 1.0

    @cached_property
    def min_slopes(self) -> list[float]:
        """For each family, the least that one more backorder at every site adds to the loss."""
        return (self._weights * self._shares).sum(axis=1).tolist()

    @cached_property
    def max_slopes(self) -> list[float]:
        """For each family, the most that one more backorder at every site adds, in a plan that meets the target."""
        return ratio(self._shares * (self._weights > 0), self._least).max(axis=1).tolist()

    def serves(self, other: LossMeasure) -> bool:
        """Return whether curves that were made for this measure are right for another of the same model."""
        return self.target == other.target or (len(self._least) == 1 and self.target < other.target)

    def losses(self, family: int, backorders: Floats) -> Floats:
        """Return the losses for an LRU's mean backorders at one site; infinite where they stop a whole group."""
        weights, total = self._weights[family], np.zeros(len(backorders))
        for group in weights.nonzero()[0]:
            missing = backorders * self._shares[family, group] + self._fitting[family, group]
            total += weights[group] * _series_losses(missing, self.model.fleet.quantity[family, group])
        return total


def _series_losses(missing: Floats, quantity: float) -> Floats:
    _fill_losses(losses := np.array(missing, dtype=float), float(quantity))
    return losses


@compiled_in_place
def _fill_losses(missing: Floats, quantity: float) -> None:
    for entry in range(len(missing)):
        missing[entry] = series_loss(missing[entry], quantity) if quantity > 0 else 0.0


def safely(limit: float) -> float:
    """Return a limit that is a hair lower, so that the evaluation's rounding leaves a plan within the target."""
    return limit * (1 - 1e-10) - 1e-14
