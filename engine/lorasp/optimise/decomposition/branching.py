"""Rounding, and branch and bound, on the master problem.

The relaxation's gap comes from a few large steps: a resource, or one more dear LRU at every site. Splitting a
family's plans at a level of loss removes such a step at once, where a general solver, which fixes one plan at a
time, needs seconds. HiGHS takes over only if many small steps are left.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from lorasp.model.axes import Flags, Ints
from lorasp.optimise.decomposition.losses import safely
from lorasp.optimise.decomposition.master import Master, sums
from lorasp.optimise.decomposition.relaxation import Program, Relaxation
from lorasp.runtime.running import Stop


@dataclass(frozen=True, kw_only=True)
class BranchingParams:
    most_nodes: int = 400  # A tree that needs more has many small steps, which HiGHS's cuts deal with better.
    most_solver_columns: int = 10_000  # With these and
    most_solver_nodes: int = 500  # these, HiGHS takes a few seconds.
    # Shares of the tolerance. The knapsack is quick, so it gets little; the bound takes the rest.
    knapsack_share: float = 0.05
    bound_share: float = 0.3
    whole: float = 1e-6  # An installation this near to 0 or 1 is not split.
    nearly_whole: float = 1e-3  # If all are this near, the knapsack is tried with them.
    family_weight: float = 0.1  # What a family's mixing hides is mostly won back by the others, so it counts for less.
    same_loss: float = 1e-13  # Columns whose losses differ by no more cannot be parted.
    rounding: float = 1e-10  # Of a cost: a bound this near to it is as good as equal.


BRANCHING = BranchingParams()


def rounded(master: Master, relaxation: Relaxation, limit: float, tolerance: float) -> Ints | None:
    """Return the best choice with the installations that the relaxation has at all, mostly, or in full."""
    thresholds = (BRANCHING.whole, 0.5, 1 - BRANCHING.whole)
    roundings = {(installed := relaxation.installed > least).tobytes(): installed for least in thresholds}
    choices = (master.choose(each, limit, BRANCHING.knapsack_share * tolerance) for each in roundings.values())
    return min((choice for choice in choices if choice is not None), key=master.total, default=None)


class Branching:
    """Looks for choices cheaper than `upper` by more than the tolerance, and hands each one it finds to `offer`.

    Columns that no choice within `upper` can have are left out. So its bounds hold if some plan costs that much, and
    they are then no higher, unless something is wrong.
    """

    def __init__(
        self,
        master: Master,
        root: Relaxation,
        limit: float,
        upper: float,
        tolerance: float,
        offer: Callable[[Ints], None],
        stop: Stop,
    ) -> None:
        self.limit, self.tolerance, self._offer, self._stop, self._root = limit, tolerance, offer, stop, root
        self.upper = min(upper, float(master.cost.sum() + master.installation_costs.sum()))
        self._columns = np.flatnonzero(root.reduced <= root.room(self.upper))
        self.master, self._reduced = master.restricted(self._columns), root.reduced[self._columns]
        self._tried: set[bytes] = set()
        self._relaxed_upper = self.upper  # The least value of a choice by its lower bounds, with excess loss paid for.
        self.is_complete = False

    @property
    def _enough(self) -> float:
        """The bound from which a node is of no more interest. It is never above what the columns can give."""
        enough = min(self.upper - self.tolerance, self._relaxed_upper - BRANCHING.bound_share * self.tolerance)
        return enough - BRANCHING.rounding * abs(self.upper)

    def split_nodes(self) -> float:
        """Branch on the nodes, and return the bound. Each choice lies in a waiting node, or costs at least `closed`."""
        master, root, order = self.master, self._root, count()
        program = Program(master, self.limit, root.price, self._stop)
        everything = np.ones(len(master.cost), dtype=bool), np.zeros(len(master.installation_costs), dtype=bool)
        waiting, closed = [(root.bound, next(order), root.price, *everything)], math.inf
        for _ in range(BRANCHING.most_nodes):
            if not waiting or waiting[0][0] >= self._enough or self._stop():
                break
            inherited, _, price, allowed, forced = heapq.heappop(waiting)
            if not (node := program.relax(price, allowed, forced)):
                continue
            bound = max(inherited, node.bound)
            if bound < self._enough and (np.minimum(node.installed, 1 - node.installed) < BRANCHING.nearly_whole).all():
                self._try(node.installed > 0.5)
            branches = self._branches(node, allowed, forced)
            if not branches:
                closed, self._relaxed_upper = min(closed, bound), min(self._relaxed_upper, bound)
                self._accept(np.sort(node.columns))
            for branch in branches:
                heapq.heappush(waiting, (bound, next(order), node.price, *branch))
        least = waiting[0][0] if waiting else math.inf
        self.is_complete = least >= self._enough
        return min(least, closed)

    def _branches(self, node: Relaxation, allowed: Flags, forced: Flags) -> list[tuple[Flags, Flags]]:
        """Split on the installation or family whose mixing hides the most cost; no branches if nothing is mixed."""
        master = self.master
        family, loss = master.family[node.columns], master.loss[node.columns]
        mean = sums(family, node.shares * loss, master.families)
        spread = sums(family, node.shares * np.abs(loss - mean[family]), master.families)
        spread[np.bincount(family, minlength=master.families) < 2] = 0.0
        mixed = np.minimum(node.installed, 1 - node.installed)
        hidden = np.where(mixed > BRANCHING.whole, mixed * np.maximum(master.installation_costs, 1e-300), 0.0)
        if hidden.any() and hidden.max() >= BRANCHING.family_weight * node.price * spread.max():
            one = np.arange(len(forced)) == hidden.argmax()
            return [(allowed, forced | one), (allowed & ~master.needs_any(one), forced)]
        if spread.max() <= BRANCHING.same_loss:
            return []
        own, lower = master.family == spread.argmax(), master.loss <= mean[spread.argmax()]
        return [(allowed & (lower | ~own), forced), (allowed & (~lower | ~own), forced)]

    def _try(self, installed: Flags) -> None:
        if installed.tobytes() not in self._tried:
            self._tried.add(installed.tobytes())
            choice = self.master.choose(installed, self.limit, BRANCHING.knapsack_share * self.tolerance)
            if choice is not None:
                self._accept(choice)

    def _accept(self, choice: Ints) -> None:
        master = self.master
        if len(choice) != master.families or (loss := master.loss[choice].sum()) > 2 * self.limit - safely(self.limit):
            return
        self._offer(self._columns[choice])  # Within a hair of the limit, the evaluation has the last word.
        if loss <= safely(self.limit):
            total, hidden = master.total(choice), float((master.cost - master.cost_lower_bound)[choice].sum())
            self.upper, self._relaxed_upper = min(self.upper, total), min(self._relaxed_upper, total - hidden)

    def call_solver(self) -> float:
        """Give the integer program to HiGHS, over the columns that can still matter. Returns the bound."""
        root, most = self._root, BRANCHING.most_solver_columns
        reach, beyond = root.room(self.upper), math.inf
        if (self._reduced <= reach).sum() > most:
            reach = float(np.partition(self._reduced, most)[most])
            beyond = root.bound + reach  # The least that a choice with any other column costs.
        program, shared = Program(self.master, self.limit, root.price, self._stop), len(self.master.installation_costs)
        program.enter(np.flatnonzero(self._reduced <= reach))
        highs = program.highs
        highs.require_integers(np.append(np.arange(shared), shared + 1 + np.arange(len(program.columns))))
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", BRANCHING.bound_share * self.tolerance / program.unit)
        highs.setOptionValue("mip_max_nodes", BRANCHING.most_solver_nodes)
        highs.solve(self._stop, self._enough / program.unit)
        if not (solution := highs.getSolution()).value_valid:
            return root.bound
        choice = program.columns[np.array(solution.col_value[shared + 1 :]) > 0.5]
        self._accept(choice)
        self._try(self.master.needed_for(choice))
        return min(highs.getInfo().mip_dual_bound * program.unit, beyond)
