"""Improving a plan on any case, by local search over decisions, resources and stock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lorasp.case.model import Ints
from lorasp.methods.first_plan import likely_actions
from lorasp.methods.result import Progress
from lorasp.methods.run import Run
from lorasp.spares.evaluation import Solution
from lorasp.spares.search import descent, updates
from lorasp.spares.search.plan_search import PlanSearch

MOST_SWEEPS = 6


class Improver:
    """Minimises cost plus priced loss, then fits the plan to the target and corrects the prices, in turns."""

    def __init__(self, run: Run, search: PlanSearch) -> None:
        self.run, self.search, self.state = run, search, search.state
        self._end = 0
        self._users: dict[int, set[int]] = defaultdict(set)
        needs: dict[tuple[int, int], list[int]] = defaultdict(list)
        for component, action, resource in run.model.resources.needs.tolist():
            self._users[resource].add(component)
            needs[component, action].append(resource)
        # What a component needs is of use only when all of it is there, so it is tried together too.
        self._kits = sorted({(resource,) for resource in self._users} | {tuple(kit) for kit in needs.values()})

    def improve(self, start: Solution, work: int) -> None:
        """Offer the run what can be made of this plan with about so much work."""
        run, search = self.run, self.search
        self._end = search.work + work
        search.load(self.completed(start), start.stock, run.target)
        run.offer(search.fit(3), "Found a cheaper plan")
        for sweep in range(MOST_SWEEPS):
            if self._is_spent():
                break
            run.report(Progress(message=f"Searching each location's decisions, round {sweep + 1}"))
            present = search.solution()
            search.load(self.completed(present), present.stock, run.target)
            search.respond(True)
            before = updates.objective(self.state)
            self._tune(range(len(run.model.product)), [-1], keep=True)
            self._move_resources()
            gain = 1 - updates.objective(self.state) / before
            search.respond(False)
            run.offer(search.fit(4), "Found a cheaper plan")
            if gain < 1e-4:
                break

    def shake(self, work: int) -> None:
        run = self.run
        if run.best:
            run.report(Progress(message="Trimming the plan to the target"))
            start = Solution(run.model, self.completed(run.best), run.best.stock, run.formula)
            shaken = self.search.shake(start, run.target, work, decisions=True, stop=run.stop)
            run.offer(shaken, "Found a cheaper plan")

    def completed(self, solution: Solution) -> np.ndarray:
        """Its actions, with a likely one wherever no unit arrives now but may after a move."""
        return np.where(solution.flows.failed > 0, solution.actions, likely_actions(solution.model, solution.installed))

    def _is_spent(self) -> bool:
        return self.search.work > self._end or self.run.stop()

    def _tune(self, components: range | list[int], places: list[int], *, keep: bool = False) -> bool:
        """With `keep` the changes cannot be rolled back."""
        improved = False
        for component in components:
            if self._is_spent():
                break
            for here in places:
                improved |= descent.tune_decisions(self.state, component, here)
            if keep:
                self.search.totals["logged"] = 0
        return improved

    def _move_resources(self) -> None:
        """One component seldom pays for a resource, or frees it, so all its users are moved at once."""
        pairs, totals = self.state.pairs, self.search.totals
        for kit, places in self._trials():
            if self._is_spent():
                return
            totals["logged"], before = 0, updates.objective(self.state)
            cells = np.ix_(np.array(kit), places)
            users = sorted(set().union(*(self._users[resource] for resource in kit)))
            if (pairs["users"][cells] > 0).all():
                self._vacate(kit, places, users)
            else:
                prices = pairs["price"][cells]
                self._charge("price", cells, np.zeros_like(prices))
                moved = self._tune(users, places.tolist())
                self._charge("price", cells, prices)
                for resource in kit if moved else ():
                    others = np.setdiff1d(np.flatnonzero(pairs["users"][resource]), places)
                    self._try_vacating(resource, others)
            if not descent.is_better(updates.objective(self.state), before):
                updates.roll_back(self.state, 0)

    def _trials(self) -> Iterator[tuple[tuple[int, ...], Ints]]:
        """Each kit at each single location, and at all locations of one depth."""
        network = self.run.model.network
        own = np.flatnonzero(~network.outsourced & (network.share_under > 0))
        levels = [own[network.depth[own] == depth] for depth in np.unique(network.depth[own])]
        for places in [level for level in levels if len(level) > 1] + list(own[np.argsort(network.depth[own]), None]):
            for kit in self._kits:
                prices = self.state.pairs[np.ix_(np.array(kit), places)]
                if prices["price"].any() and prices["price"][prices["users"] == 0].sum() < self._at_stake(kit):
                    yield kit, places

    def _at_stake(self, kit: tuple[int, ...]) -> float:
        """All that the families which use these resources cost now, the resources elsewhere included."""
        model, state = self.run.model, self.state
        family = model.product.family
        inside = np.isin(family, family[list(set().union(*(self._users[resource] for resource in kit)))])
        part, routes, pairs = model.product.part[inside], state.routes[inside], state.pairs[list(kit)]
        per_copy = routes["variable"].sum(axis=0) + state.parts["holding"][part] @ state.cells["stock"][part]
        losses = routes["loss"].sum(axis=0) @ state.places["price"]
        return float(per_copy @ model.network.copies + losses + pairs["price"][pairs["users"] > 0].sum())

    def _try_vacating(self, resource: int, places: Ints) -> None:
        if len(places):
            before, mark = updates.objective(self.state), int(self.search.totals["logged"])
            self._vacate((resource,), places, sorted(self._users[resource]))
            if not descent.is_better(updates.objective(self.state), before):
                updates.roll_back(self.state, mark)

    def _vacate(self, kit: tuple[int, ...], places: Ints, users: list[int]) -> None:
        """Make each user pay the whole price while it chooses again; a parent may have to move for its child."""
        cells, product = np.ix_(np.array(kit), places), self.run.model.product
        self._charge("toll", cells, self.state.pairs["price"][cells])
        here = [user for user in users if self.state.routes["taken"][user, places].any()]
        self._tune(sorted({*here, *product.parent[here].tolist()} - {-1}, reverse=True), [-1])
        self._charge("toll", cells, np.zeros((len(kit), len(places))))

    def _charge(self, what: str, cells: tuple[Ints, ...], amounts: np.ndarray) -> None:
        pairs = self.state.pairs
        times = pairs["users"][cells] if what == "toll" else pairs["users"][cells] > 0
        self.search.totals["cost"] += ((amounts - pairs[what][cells]) * times).sum()
        pairs[what][cells] = amounts
