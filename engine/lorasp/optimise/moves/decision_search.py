"""Improving the decisions and installations of a priced plan."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from lorasp.model.arrays import Network
from lorasp.model.axes import Flags, Floats, Ints
from lorasp.optimise.moves.clusters import Task
from lorasp.optimise.moves.columns import Columns, no_columns
from lorasp.optimise.moves.decision_moves import (
    ALONE,
    EVERYWHERE,
    HERE,
    MOVE_ACTIONS,
    MOVE_NUMBER,
    MOVE_RECORD,
    NEED,
    REGRET,
    REPAIR_SENDING,
    SIGN,
    TRIAL,
    Memory,
    make_moves,
    sweep,
)
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.moves.records import State
from lorasp.runtime.running import ignore

USES_PER_NEED = 40  # Rows for each need and location. Sweeps wrote up to a tenth of that; any more are not noted.


def policies_of(network: Network, *, thorough: bool) -> Ints:
    """[policies, 2]: each policy's top and depth, the widest first. All differ, and lie where units can fail.

    If `thorough`, each branch can also take one action everywhere, or send its units past the echelon above it.
    """
    policies, is_busy = [], network.share_under > 0
    for top in np.argsort(network.depth, kind="stable").tolist():
        end, above = network.end[top], network.parent[top]
        is_only_child = above >= 0 and above == top - 1 and network.end[above] == end
        if is_busy[top] and end > top + 1 and not is_only_child:
            policies += [(top, depth) for depth in range(network.depth[top], network.depth[top:end].max() + 1)]
        if is_busy[top] and thorough and not is_only_child:
            policies += [(top, depth) for depth in range(network.depth[top] - 1)]
            if end > top + 1:
                policies.append((top, EVERYWHERE))
        if is_busy[top]:
            policies.append((top, ALONE))
    return np.array(policies, dtype=np.int64).reshape(-1, 2)


class DecisionSearch:
    def __init__(self, search: PlanSearch, on_columns: Callable[[Columns], None] = ignore) -> None:
        """In a small case, `on_columns` is given the plan that each move leads to, even if the move is not kept."""
        self._on_columns, self._blank = on_columns if search.is_small else ignore, no_columns(search.cluster)
        self.search, self.policies = search, policies_of(search.model.network, thorough=search.is_compact)
        self._moves = np.zeros((len(search.model.product), len(self.policies), MOVE_ACTIONS), dtype=MOVE_RECORD)
        self._noted = np.zeros((0, SIGN + 1))
        self._prices: Floats | None = None  # The groups' prices in the last sweep.

    def forget(self, up_to: float = math.inf) -> None:
        """Have the next sweep try every move again, or those that missed by up to this share of their most saving."""
        self._moves["miss"][~(self._moves["miss"] > up_to)] = 0.0

    def _follow_prices(self) -> None:
        """Estimate what the moves miss by at the present prices, erring towards trying them again."""
        prices, before = self.search.state.groups["price"].copy(), self._prices
        if before is not None:
            factor = prices.sum() / before.sum()
            drift = np.abs(np.log(prices / before)) @ self.search.model.group_share
            change = np.minimum((factor - 1) * self._moves["penalty"], 0) - SEARCH.ageing * drift
            growth = max(
                1.0, float((prices / before) @ self.search.model.group_share)
            )  # The most savings grow by no more than this.
            self._moves["miss"] = np.maximum(self._moves["miss"] / growth + change, 0)
            self._moves["penalty"] *= factor
        self._prices = prices

    def sweep(self, passes: int, lrus: Ints | None = None) -> None:
        """Try the moves of all families, or of these `lrus`, with the installations in use taken as paid for."""
        search, needs = self.search, self.search.state.needs["component"]

        def of_task(own: State, task: Task) -> tuple[Floats, Columns]:
            rows = np.diff(np.searchsorted(needs, [task.lrus, search.model.product.end[task.lrus]]), axis=0).sum()
            memory = self.memory(USES_PER_NEED * int(rows) * len(own.places))
            most = passes * self._moves[0].size * (self._on_columns is not ignore)  # For each component.
            columns = self._blank.with_room(own, most * len(own.components), most * SEARCH.noted_members)
            return memory.uses[: sweep(own, memory, columns, task.lrus, passes)].copy(), columns.trimmed()

        self._follow_prices()
        users = search.state.installations["users"]
        users += users > 0
        # Tasks side by side would each fill the same testers' last free hours.
        together = search.has_queues and not search.totals["is_smooth"]
        tasks = [Task(search.model.product.lrus, np.arange(0))] if together else search.tasks
        if lrus is not None:
            tasks = [task._replace(lrus=own) for task in tasks if len(own := np.intersect1d(task.lrus, lrus))]
        installations = search.state.installations[search.state.needs["resource"]]
        # A move that gains but for an installation is tried again once that stands there.
        move, need, here = self._noted[:, [MOVE_NUMBER, NEED, HERE]].T.astype(np.int64)
        lacks = installations["users"][need, here] == 0
        self._moves["miss"].flat[np.setdiff1d(move[self._noted[:, REGRET] < 0], move[lacks])] = 0.0
        found = search.map(of_task, tasks)
        for _, columns in found:
            self._on_columns(columns)
        noted = np.concatenate([self._noted, *(uses for uses, _ in found)])
        self._sum_up()
        move, need, here = noted[:, [MOVE_NUMBER, NEED, HERE]].T.astype(np.int64)
        holds = (self._moves["trial"].ravel()[move] == noted[:, TRIAL]) & (
            search.uses()[need, here] == (noted[:, SIGN] < 0)
        )
        self._noted = noted[holds]

    def move_installations(self) -> bool:
        """Open and close installations by what the last sweep noted. Return whether any changed."""
        search = self.search
        if not len(self._noted) or search.stop():
            return False
        from lorasp.optimise.moves.installations import best_changes  # SciPy and HiGHS are slow to import.

        changed = False
        for number, (moves, opened, closed) in enumerate(best_changes(search, self.policies, self._noted)):
            before, installations = search.objective - search.totals["tolerance"], search.state.installations
            family = search.model.product.family[moves // (MOVE_ACTIONS * len(self.policies))]
            lrus = search.model.product.lrus[family]
            with search.tentatively() as keep:
                installations["users"] += opened | (installations["users"] > 0)
                installations["surcharge"] = closed * installations["first_cost"]
                tasks = [
                    task._replace(parts=moves[own]) for task in search.tasks if (own := np.isin(lrus, task.lrus)).any()
                ]
                search.map(lambda own, task: make_moves(own, self.memory(), task.parts), tasks)
                self._sum_up()
                if is_better := search.objective < before:
                    keep()
            changed |= is_better
            if (is_better and number == 0) or search.stop():
                break
        return changed

    def relocate(self) -> bool:
        """Try each of the dearest installations an echelon up and down. Return whether any stays there.

        Its users may need several moves each to follow, which is more than their noted regrets can tell.
        """
        search, network, installations = self.search, self.search.model.network, self.search.state.installations
        resources, changed = search.model.resources, False
        costs = (installations["first_cost"] * (installations["users"] > 0)).ravel()
        for number in np.argsort(-costs, kind="stable")[: SEARCH.most_relocated].tolist():
            resource, here = divmod(number, len(network))
            may_stand = resources.available[resource] & ~network.outsourced
            for places in (np.arange(len(network)) == network.parent[here], network.parent == here):
                is_worth_it = costs[number] > SEARCH.dear_share * search.cost and installations["users"][resource, here]
                if is_worth_it and (places & may_stand).any() and not search.stop():
                    changed |= self._try_relocating(resource, here, places & may_stand)
        return changed

    def _try_relocating(self, resource: int, here: int, places: Flags) -> bool:
        search, product, installations = self.search, self.search.model.product, self.search.state.installations
        families = np.unique(
            product.family[search.state.needs["component"][search.state.needs["resource"] == resource]]
        )
        before, remembered = search.objective - search.totals["tolerance"], (self._moves.copy(), self._noted)
        with search.tentatively() as keep:
            installations["users"][resource] += places
            installations["surcharge"][resource, here] = installations["first_cost"][resource, here]
            self._moves["miss"][np.isin(product.family, families)] = 0.0
            self.sweep(1 + search.is_small, product.lrus[families])
            self.move_installations()
            if search.objective < before:
                keep()
                return True
        self._moves, self._noted = remembered
        return False

    def memory(self, rows: int = 0) -> Memory:
        care, actions = (SEARCH.small_care, MOVE_ACTIONS) if self.search.is_compact else (1.0, REPAIR_SENDING)
        return Memory(self.policies, care, actions, self._moves, np.empty((rows, SIGN + 1)))

    def _sum_up(self) -> None:
        self.search.count_users()
        self.search.sum_up()
