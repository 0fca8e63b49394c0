"""VARI-METRIC's marginal analysis on a separable case (Basten, van der Heijden and Schutten 2011, appendix A)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lorasp.model.arrays import Model, as_choices
from lorasp.model.availability import TOTAL_LOSS
from lorasp.model.axes import UNDECIDED, Actions, Floats, Ints
from lorasp.optimise.decomposition.curves import Curve, Precision, solution_of
from lorasp.optimise.decomposition.exact_curves import builder_type
from lorasp.optimise.decomposition.losses import LossMeasure, safely
from lorasp.optimise.stocked import Stocked
from lorasp.runtime.running import Stop, StoppedError


@dataclass(frozen=True, kw_only=True)
class MarginalParams:
    first_spares: float = 5.0  # The first price cap: so many more of every LRU at every site, for all the loss allowed.
    cap_growth: float = 30.0  # Convex curves grow slowly with the cap, so few large steps are quickest.
    highest_price: float = 1e25  # Of a unit of loss. A target that needs more is out of reach.
    drawn_loss: float = 0.002  # A curve is drawn up to 99.8%,
    drawn_share: float = 1 / 3  # or to this share of the plan's loss.


MARGINAL = MarginalParams()


@dataclass(frozen=True, slots=True)
class Steps:
    """The sum of convex curves: from every family's cheapest point, one step at a time, best value first."""

    curves: Sequence[Curve]
    family: Ints  # [steps]
    prices: Floats  # [steps]: cost per unit of loss avoided.
    costs: Floats  # [steps + 1], without resources and pins.
    losses: Floats  # [steps + 1]
    taken: int = 0

    def until(self, limit: float) -> Steps | None:
        """Take as many steps as bring the loss within the limit; None if all of them do not."""
        taken = int(np.searchsorted(-self.losses, -safely(limit)))
        return replace(self, taken=taken) if taken < len(self.losses) else None

    @property
    def price(self) -> float:
        return float(self.prices[self.taken - 1]) if self.taken else 0.0

    @property
    def cost(self) -> float:
        return float(self.costs[self.taken])

    def stocked(self, model: Model, formula: str) -> Stocked:
        rows = np.bincount(self.family[: self.taken], minlength=len(self.curves)).tolist()
        solution = solution_of(model, self.curves, rows, formula)
        shown = self.losses >= min(MARGINAL.drawn_loss, MARGINAL.drawn_share * self.losses[self.taken])
        costs = self.costs[shown] + (solution.cost.total - self.cost)
        availabilities = np.exp(-self.losses[shown] - model.fleet.counted_planned_loss[0])
        return Stocked(solution, self.price, lambda _plan: (costs, availabilities))


def marginal_steps(curves: Sequence[Curve]) -> Steps:
    sizes = np.array([len(curve.cost) for curve in curves])
    last, family = np.cumsum(sizes) - 1, np.repeat(np.arange(len(curves)), sizes - 1)
    costs, backorders = np.concatenate([c.cost for c in curves]), np.concatenate([c.backorders for c in curves])
    losses = np.minimum(np.concatenate([curve.loss for curve in curves]), TOTAL_LOSS)
    cost, fewer, gain = (np.delete(np.diff(values), last[:-1]) for values in (costs, -backorders, -losses))
    # Rounding must not let a family's later step overtake an earlier one.
    values = np.split(fewer / cost, np.cumsum(sizes - 1)[:-1])
    order = np.argsort(-np.concatenate([np.minimum.accumulate(own) for own in values]), kind="stable")
    return Steps(
        curves=curves,
        family=family[order],
        prices=(cost / np.maximum(gain, 1e-200))[order],
        costs=costs[last - sizes + 1].sum() + np.append(0.0, np.cumsum(cost[order])),
        losses=losses[last].sum() + np.append(np.cumsum(gain[order][::-1])[::-1], 0.0),
    )


def first_price_cap(measure: LossMeasure) -> float:
    """Return a generous guess at the highest price of a unit of loss."""
    model, product = measure.model, measure.model.product
    holding = np.nan_to_num(product.holding[np.unique(product.part[product.lrus])]).sum() * model.network.copies[-1]
    return (float(holding) or 1.0) * MARGINAL.first_spares / measure.limit


class ConvexCurves:
    """One model's convex curves for given decisions. They are kept, by family, for other decisions and targets."""

    def __init__(self, model: Model, formula: str) -> None:
        self.model, self.formula = model, formula
        self._precision: Precision | None = None
        self._curves: dict[tuple[int, bytes], Curve] = {}

    def steps(self, actions: Actions, target: float, stop: Stop) -> Steps | None:
        """Return the steps, taken until the target is met; None if the decisions cannot reach it.

        Raises StoppedError.
        """
        measure = LossMeasure(self.model, target)
        if measure.limit <= 0:
            return None
        if self._precision is None or not self._precision.measure.serves(measure):
            self._start(measure, first_price_cap(measure))
        while (precision := self._precision) and precision.price_cap < MARGINAL.highest_price:
            steps = marginal_steps(self._curves_for(actions, precision, stop)).until(measure.limit)
            if steps and steps.price <= precision.price_cap:
                return steps
            self._start(precision.measure, max(MARGINAL.cap_growth * precision.price_cap, first_price_cap(measure)))
        self._precision = None
        return None

    def _start(self, measure: LossMeasure, price_cap: float) -> None:
        self._precision = Precision(measure=measure, price_cap=price_cap, convex=True)
        self._curves.clear()

    def _curves_for(self, actions: Actions, precision: Precision, stop: Stop) -> list[Curve]:
        product, choices = self.model.product, as_choices(actions)
        builder = builder_type(self.model, self.formula)(self.model, self.formula, choices, stop=stop)
        reached = np.where(self.model.reach(choices)[0], actions, UNDECIDED)
        curves = []
        for family, (first, end) in enumerate(pairwise(product.whole_starts.tolist())):
            key = (family, reached[first:end].tobytes())
            if key not in self._curves:
                self._curves[key] = builder.curve(family, precision)
            curves.append(self._curves[key])
        return curves


@dataclass(frozen=True)
class MarginalAnalysis:
    curves: ConvexCurves
    stop: Stop

    def stock(self, actions: Actions, target: float, to_beat: float = math.inf) -> Stocked | None:
        """Stock the decisions. Return None if they cannot reach the target, or on Stop."""
        try:
            steps = self.curves.steps(actions, target, self.stop)
        except StoppedError:
            return None
        return steps.stocked(self.curves.model, self.curves.formula) if steps else None
