"""The joint method's master problem: one plan for each family, within the target, with the resources they share.

    minimise    the plans' costs + the costs of the installations
    subject to  one plan for each family
                the plans' losses add up to at most the limit
                for each family and installation, the plans that need it add up to at most its binary

Bounds hold for the plans that pruning removed too. They use each plan's lower bound, which allows for thinning, and
they let the losses exceed their limit at the price cap, which is the least that a plan removed by the cap pays.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from lorasp.model.availability import TOTAL_LOSS
from lorasp.model.axes import Flags, Floats, Ints
from lorasp.optimise.decomposition.curves import Curve
from lorasp.optimise.decomposition.losses import safely
from lorasp.optimise.solvers.knapsack import cheapest_choice


class Master:
    """A column is a plan of one family, and a choice is one column for each family.

    A link is a family's use of an installation, and a group the columns of a family that have the same links.
    """

    def __init__(self, curves: Sequence[Curve], installation_cost: Floats, price_cap: float) -> None:
        """`installation_cost` [R, L] is what each installation costs a year."""
        self.price_cap, self.families = price_cap, len(curves)
        sizes = [len(curve.cost) for curve in curves]
        self.start = np.append(0, np.cumsum(sizes))
        self.family = np.repeat(np.arange(len(curves)), sizes)
        self.row = np.arange(len(self.family)) - self.start[self.family]  # In the family's curve.
        self.cost = np.concatenate([curve.cost for curve in curves])
        self.cost_lower_bound = np.concatenate([curve.cost_lower_bound for curve in curves])
        self.loss = np.minimum(np.concatenate([curve.loss for curve in curves]), TOTAL_LOSS)

        numbers: dict[tuple[int, int], int] = {}
        link_installation: list[int] = []
        self.group_links: list[list[int]] = []
        groups = []
        for curve in curves:
            masks, group = np.unique(curve.mask, return_inverse=True) if curve.installations else (curve.mask[:1],) * 2
            groups.append(np.broadcast_to(group + len(self.group_links), len(curve.mask)))
            used, links = int(np.bitwise_or.reduce(masks)), {}
            for bit, installation in enumerate(curve.installations):
                if used >> bit & 1:
                    links[bit] = len(link_installation)
                    link_installation.append(numbers.setdefault(installation, len(numbers)))
            self.group_links += [[link for bit, link in links.items() if mask >> bit & 1] for mask in masks.tolist()]
        self.group = np.concatenate(groups)
        self.link_installation = np.array(link_installation, dtype=np.int64)
        self.installations = np.array(list(numbers), dtype=np.int64).reshape(-1, 2)
        self.installation_costs = np.array([installation_cost[installation] for installation in numbers])
        self._entry_group = np.repeat(np.arange(len(self.group_links)), [len(links) for links in self.group_links])
        self._entry_link = np.array([link for links in self.group_links for link in links], dtype=np.int64)

    def restricted(self, columns: Ints) -> Master:
        """Return the same problem over some columns, in rising order and at least one for each family."""
        part = copy.copy(self)
        for name in ("family", "row", "cost", "cost_lower_bound", "loss", "group"):
            setattr(part, name, getattr(self, name)[columns])
        part.start = np.searchsorted(columns, self.start)
        return part

    def needed_for(self, choice: Ints) -> Flags:
        """[installations]: those that a choice needs."""
        chosen, needed = np.zeros(len(self.group_links), dtype=bool), np.zeros(len(self.installation_costs), dtype=bool)
        chosen[self.group[choice]] = True
        needed[self.link_installation[self._entry_link[chosen[self._entry_group]]]] = True
        return needed

    def total(self, choice: Ints) -> float:
        return float(self.cost[choice].sum() + self.installation_costs[self.needed_for(choice)].sum())

    def needs_any(self, installations: Flags) -> Flags:
        """Mark the columns that need one of these installations."""
        return self.per_column(np.where(installations[self.link_installation], 1.0, 0.0)) > 0

    def choose(self, installed: Flags, limit: float, tolerance: float) -> Ints | None:
        """Return a cheap choice that needs only these installations."""
        return self._knapsack(installed, self.cost, self.loss, safely(limit), tolerance)

    def spend(self, installed: Flags, budget: float) -> Ints | None:
        """Return a choice with little loss that, with just these installations, is within a budget."""
        left = budget * (1 - 1e-12) - float(self.installation_costs[installed].sum())  # Less a hair, for rounding.
        return self._knapsack(installed, self.loss, self.cost, left, 0.0)

    def _knapsack(self, installed: Flags, values: Floats, sizes: Floats, limit: float, tolerance: float) -> Ints | None:
        columns = np.flatnonzero(~self.needs_any(~installed) & (sizes <= limit))
        start = np.searchsorted(columns, self.start)
        if not np.diff(start).all():
            return None
        choice = cheapest_choice(start, values[columns], sizes[columns], limit, tolerance)
        return None if choice is None else columns[choice]

    def best(self, values: Floats) -> Ints:
        """Return each family's first column with the least value."""
        least = np.flatnonzero(values == np.minimum.reduceat(values, self.start[:-1])[self.family])
        return least[np.searchsorted(least, self.start[:-1])]

    def per_column(self, per_link: Floats) -> Floats:
        return sums(self._entry_group, per_link[self._entry_link], len(self.group_links))[self.group]

    def per_installation(self, per_link: Floats) -> Floats:
        return sums(self.link_installation, per_link, len(self.installation_costs))

    def least_by_link(self, values: Floats) -> tuple[Floats, Floats]:
        """Return, for each link, the least value of its family's columns that have it, and of those that do not."""
        groups, links = len(self.group_links), len(self.link_installation)
        least = np.full(groups, np.inf)
        np.minimum.at(least, self.group, values)
        group_family, link_family = np.empty(groups, dtype=np.int64), np.empty(links, dtype=np.int64)
        group_family[self.group] = self.family
        link_family[self._entry_link] = group_family[self._entry_group]
        start = np.searchsorted(group_family, np.arange(self.families + 1))
        with_link, without = np.full(links, np.inf), np.full(links, np.inf)
        for link, family in enumerate(link_family.tolist()):
            for group in range(start[family], start[family + 1]):
                side = with_link if link in self.group_links[group] else without
                side[link] = min(side[link], least[group])
        return with_link, without


def sums(groups: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(groups, values, minlength=size).astype(float)
