"""The shadow price of each group's loss: a Lagrange multiplier for each target, corrected until that is just met."""

from __future__ import annotations

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Flags, Floats
from lorasp.optimise.moves.marginal_moves import GAPS, Targets
from lorasp.optimise.moves.params import SEARCH

TYPICAL_RESUPPLY_YEARS = 0.05  # For the first guess only.
PRICE_RANGE = 35.0  # Of a log price, either side of that guess. A target that needs more is not met by prices.
NEAR = 0.3  # A target is near if the logarithm of its loss over its limit is under this.
LEAST_SITE_WEIGHT = 1e-4  # The price of a site that is given up, over the usual one: too low to pay for any spare.
HAIR = 1e-11  # The search's sums and a fresh evaluation may differ by this in rounding.


class Prices:
    """A group pays the highest of its targets' prices, weighted by what its availability adds to that target's mean."""

    def __init__(self, model: Model) -> None:
        product = model.product
        self.weights = weights = model.target_weights
        self._target, group = np.nonzero(weights)
        self.targets = Targets(
            least=model.least_availabilities(0.0) * (1 + HAIR),
            start=np.searchsorted(self._target, np.arange(len(weights) + 1)),
            group=np.ascontiguousarray(group),
            weight=weights[self._target, group],
            gaps=np.zeros(len(weights)),
            worth=np.zeros(model.fixed_stock.size),
            effects=np.zeros((1, GAPS + len(weights))),
        )
        self._share = model.group_share[group]
        self._floor = self.losses(model.fleet.unavoidable_loss)
        safety_stock = np.sqrt(model.fleet_removals[product.lrus] * TYPICAL_RESUPPLY_YEARS)
        self._scale = float(np.nan_to_num(product.holding[product.part[product.lrus]]) @ safety_stock) or 1.0
        self.levels = np.full(len(weights), np.nan)  # The logarithm of each target's price.
        self.site_weight = np.ones(len(group))  # A group's availability over its target's mean.
        self._steps, self._errors = np.ones(len(weights)), np.zeros(len(weights))

    def hold_to(self, target: float) -> None:
        """Set the fleet's target, and leave the prices as they are."""
        self.targets.least[0] = max(target, 1e-300) * (1 + HAIR)

    def give_up(self, group: int) -> None:
        self.site_weight[group] = LEAST_SITE_WEIGHT

    def is_near(self, of_groups: Floats) -> bool:
        """Return whether no target is missed by so much that `slack` would be a poor estimate."""
        return bool((self.losses(of_groups) - self._floor < self._room * np.exp(NEAR)).all())

    def aim_at(self, target: float) -> None:
        """Set the fleet's target and guess its price, taking loss to fall in proportion as its price rises."""
        before = self._room[0]
        self.hold_to(target)
        if np.isnan(self.levels[0]):
            self.levels[:] = np.log(self._scale / self._room)
        else:
            self.levels[0] += np.clip(
                np.log(before / self._room[0]), -SEARCH.largest_price_step, SEARCH.largest_price_step
            )
        if self._room[0] < before:  # A site that was given up may be needed again.
            self.site_weight = np.maximum(self.site_weight, np.minimum(self._share / self._room[0], 1.0))
        self._steps[:], self._errors[:] = 1.0, 0.0

    @property
    def _room(self) -> Floats:
        """The loss that each target allows beyond what no spare can avoid."""
        return np.maximum(-np.log(np.maximum(self.targets.least, 1e-300)) - self._floor, 1e-12)

    def losses(self, of_groups: Floats) -> Floats:
        """[targets]: -log of each mean availability, from the groups' own."""
        means = np.bincount(self._target, self.targets.weight * np.exp(-of_groups[self.targets.group]))
        return -np.log(np.maximum(means, 1e-300))

    def per_group(self) -> Floats:
        prices = np.zeros(self.targets.start[1])
        np.maximum.at(prices, self.targets.group, self._offers())
        return prices

    def _offers(self) -> Floats:
        return np.exp(self.levels[self._target]) * self._share * self.site_weight

    def binding(self) -> Floats:
        """[targets]: the sum of the prices of the groups for which this target sets the price."""
        offers = self._offers()
        return np.bincount(self._target, offers * (offers == self.per_group()[self.targets.group])).astype(float)

    def slack(self, of_groups: Floats) -> float:
        """Return what the room left under the targets is worth at these prices; negative if they are missed."""
        return float(self.binding() @ (-np.log(self.targets.least) - self.losses(of_groups)))

    @property
    def has_minimum(self) -> Flags:
        """[G]: whether a minimum applies to the group, besides the fleet's target."""
        return np.bincount(self.targets.group) > 1

    def correct(self, of_groups: Floats, tolerance: float) -> bool:
        """Move the prices towards those that just meet the targets; true if their logs moved by under `tolerance`.

        A price takes ever longer steps while its error keeps its sign, and shorter ones once that flips.
        """
        losses, room, offers, before = self.losses(of_groups), self._room, self._offers(), self.per_group()
        errors, is_idle = np.log(np.maximum(losses - self._floor, 1e-30) / room), self.binding() == 0
        errors[(errors < 0) & is_idle] = 0.0
        turn, is_slow = errors * self._errors, np.abs(errors) > 0.5 * np.abs(self._errors)
        self._steps[turn < 0] *= SEARCH.step_shrinking
        self._steps[(turn > 0) & is_slow] *= SEARCH.step_growth
        self._errors, steps = errors, (self._steps * errors).clip(-SEARCH.largest_price_step, SEARCH.largest_price_step)
        steps[np.abs(errors) < SEARCH.balanced] = 0.0
        # A target that is missed but sets no price yet starts from the prices that its groups already pay.
        idle = (errors > 0) & is_idle
        outbid = np.minimum.reduceat(np.log(before[self.targets.group] / offers), self.targets.start[:-1])
        centre = np.log(self._scale / room)
        self.levels = np.clip(self.levels + steps + outbid * idle, centre - PRICE_RANGE, centre + PRICE_RANGE)
        # Far from the targets, a site's low availability says nothing about whether it is worth giving up.
        is_near = (np.abs(errors) < NEAR)[self._target]
        site_weight = np.clip(
            np.exp(np.minimum(losses[self._target] - of_groups[self.targets.group], 5)), LEAST_SITE_WEIGHT, None
        )
        self.site_weight = np.where(is_near, site_weight, self.site_weight)
        return self.distance(self.per_group(), before) < tolerance

    def distance(self, prices: Floats, others: Floats) -> float:
        """Return the mean change in log price, for the target whose groups' prices differ most."""
        return float((self.weights @ np.abs(np.log(prices / others))).max())
