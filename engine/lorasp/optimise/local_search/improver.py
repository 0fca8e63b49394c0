"""The joint method on any case: a local search over decisions, installations and stock.

docs/development/methods.md explains it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Actions
from lorasp.model.solution import Solution
from lorasp.optimise.first_plan import likely_actions, starting_actions
from lorasp.optimise.local_search.archive import EliteArchive
from lorasp.optimise.local_search.stocker import SearchStocker
from lorasp.optimise.local_search.walker import Walker
from lorasp.optimise.moves.decision_search import DecisionSearch
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.moves.random_walk import Cash
from lorasp.optimise.run import Run
from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore


def completed(solution: Solution, likely: Actions | None = None) -> Actions:
    """Return a plan's actions, with a likely one wherever no unit arrives now but may after a move."""
    is_usable = np.take_along_axis(solution.model.usable, solution.actions.clip(0)[:, :, None], axis=2)[:, :, 0]
    is_kept = (solution.flows.failed > 0) & (solution.actions >= 0) & is_usable
    return np.where(
        is_kept, solution.actions, likely_actions(solution.model, solution.installed) if likely is None else likely
    )


class Improver:
    """Runs the steps of the search. It offers plans to the run given to each, and keeps what it has learnt."""

    def __init__(self, model: Model, formula: str, stop: Stop, *, deciding: bool = True) -> None:
        """Without `deciding` only stock and the number of testers change."""
        self.model, self.deciding = model, deciding
        self.search = PlanSearch(model, formula, stop)
        self.stocker, self.archive = SearchStocker(self.search), EliteArchive(self.search)
        self.decisions = DecisionSearch(self.search, self.archive.extend)
        self.walker = Walker(self.search, self.decisions.memory)
        self._likely: tuple[bytes | None, Actions | None] = None, None  # The last installations, and their actions.

    def start(self, run: Run) -> None:
        """Offer likely decisions with good stock, or the plan that the run is to start from."""
        search = self.search
        self._say(run, "Stocking spares")
        if run.start:
            self.load(run.start)
        else:
            search.load_unstocked(starting_actions(run))
        search.balance(run.target)
        search.tune_testers()
        search.tune_stock()
        self._offer_fitted(run)

    def load(self, solution: Solution) -> None:
        self.hold(solution)
        self.decisions.forget()

    def hold(self, plan: Solution) -> None:
        """Load a plan that is near enough to the last for the remembered moves to hold."""
        installed = plan.installed.tobytes()
        if self._likely[0] != installed:
            self._likely = installed, likely_actions(self.model, plan.installed)
        self.search.load(completed(plan, self._likely[1]), plan.stock, plan.units, plan.not_lent)

    def improve(self, run: Run) -> None:
        """Run all steps of the search, starting from the plan that it holds."""
        steps = (
            self.descend,
            self._relocate,
            self.give_up_sites,
            self.recombine,
            self._start_again,
            self.remix,
            self._walk_as_needed,
            self._exchange,
        )
        self.search.workers.work = 0
        for step in steps:
            if not self.search.stop():
                step(run)
        self.search.on_fraction = ignore

    def descend(self, run: Run, rounds: int = SEARCH.rounds) -> None:
        """Lower cost plus priced loss by decisions and installations, and correct the prices, in turns."""
        search, totals = self.search, self.search.totals
        totals["is_smooth"] = search.has_queues
        search.balance(run.target)
        search.tune_stock()
        search.tune_testers()
        for number in range(1, rounds * self.deciding + 1):
            self._say(run, f"Searching each location's decisions, round {number}")
            before = search.objective
            self.decisions.sweep(2)
            has_moved = self.decisions.move_installations()
            search.tune_testers()
            gain = (before - search.objective) / (search.cost or 1.0)
            search.balance(run.target, steps=SEARCH.large_price_steps if search.is_large else SEARCH.price_steps)
            search.tune_stock()
            if number == 1 and not search.is_large:  # The first sweep judged its moves against a poor plan.
                self.decisions.forget(np.inf if search.is_small else SEARCH.second_chance)
            self.archive.add()
            is_done = gain < (SEARCH.least_gain if has_moved else SEARCH.least_settled_gain)
            if number == 1 and run.listener and (search.is_small or search.workers.work > SEARCH.long_work):
                self._offer_fitted(run)
            if search.stop() or (is_done and not totals["is_smooth"]):
                break
            if totals["is_smooth"] and (is_done or number >= rounds // 2):
                totals["is_smooth"] = False
                self.decisions.forget()
                search.sum_up()
        totals["is_smooth"] = False

    def _relocate(self, run: Run) -> None:
        self._say(run, "Trying the dearest resources elsewhere")
        if self.deciding and self.decisions.relocate():
            self.descend(run)

    def _offer_fitted(self, run: Run) -> None:
        """Fit the plan to the targets and offer it.

        On a large case a higher price gets there sooner than single spares, which are added on one core.
        """
        search = self.search
        with search.tentatively():
            for factor in () if search.is_small else SEARCH.topping_up:
                if search.is_within_targets():
                    break
                search.set_prices(factor)
            run.offer(search.fit(run.target, trimming=search.is_small))

    def recombine(self, run: Run) -> None:
        search = self.search
        self._say(run, "Mixing the best plans of each LRU")
        for factors in SEARCH.wide_excursions if self.search.is_small and self.deciding else ():
            with search.tentatively():
                for factor in factors if search.workers.work < SEARCH.small_work else ():
                    search.set_prices(factor)
                    search.tune_stock()
                    self.archive.add()
                    if not search.has_queues:
                        self.decisions.forget()
                        self.decisions.sweep(1)
                        self.archive.add()
        excursions = SEARCH.large_excursions if search.is_large else SEARCH.excursions
        run.offer(self.stocker.recombined(self.archive, run.target, excursions))

    def _start_again(self, run: Run) -> None:
        """Descend again from all resources installed and from none, since a descent is slow to change those."""
        nowhere = np.zeros(self.model.installation_cost.shape, dtype=bool)
        starts = [likely_actions(self.model, installed) for installed in (~nowhere, nowhere)] if nowhere.size else []
        for actions in (*starts, run.most_available.actions) if self.search.is_small and self.deciding else ():
            if not self.search.stop() and self.search.workers.work < SEARCH.small_work:
                self.search.load_unstocked(actions)
                self.decisions.forget()
                self.search.prices.site_weight[:] = 1.0
                self.descend(run)
                self.give_up_sites(run)
                run.offer(self.stocker.recombined(self.archive, run.target, SEARCH.excursions))

    def give_up_sites(self, run: Run) -> None:
        """Try small, dear sites without spares, which can be the cheapest way to meet a mean over the fleet.

        Correcting the prices finds that only where it pays step by step, so the likeliest sites are tried outright.
        """
        search, prices, state, fleet = self.search, self.search.prices, self.search.state, self.model.fleet
        shelves = state.shelves[self.model.product.part[self.model.product.lrus]][:, fleet.location]
        share = fleet.removals / np.maximum(shelves["demand"], 1e-300)
        stock_cost = (shelves["stock"] * ~shelves["is_lent"] * shelves["holding"] * share).sum(axis=0) * fleet.systems
        lost = -np.expm1(-(share * (shelves["mean"] - shelves["backorders"])).sum(axis=0))
        ratio = stock_cost / np.maximum(state.groups["price"] * lost, 1e-300)
        fits = lost * self.model.group_share * state.groups["availability"] < 1 - run.target
        ratio *= ~prices.has_minimum & fits & (lost > SEARCH.most_lost)
        for group in np.argsort(-ratio, kind="stable")[: SEARCH.most_given_up]:
            if ratio[group] < SEARCH.worth_giving_up or search.stop():
                return
            before, kept = (
                search.cost - prices.slack(search.group_losses),
                (prices.levels.copy(), prices.site_weight.copy()),
            )
            with search.tentatively() as keep:
                prices.give_up(group)
                self.descend(run.subrun(run.target), int(search.is_small))
                if prices.is_near(search.group_losses) and search.cost - prices.slack(search.group_losses) < before:
                    keep()
                else:
                    prices.levels, prices.site_weight = kept

    def refit(self, run: Run, gap: float, care: float = 1.0) -> None:
        """Offer what can be made of the plans that were found for nearby targets.

        The `gap` is the share of the cost that prices leave open. The wider it is, the larger are the steps that no
        price finds, and the more work is spent. With `care`, the work is that for a gap so many times wider.
        """
        neighbours = [run.found.just_short_of(run.target), run.found.cheapest_for(run.target)]
        run.offer(neighbours[-1])
        if run.best is None or not self.search.is_small:
            return
        gap = max(gap, self._open_gap(run))
        for plan in neighbours if gap > SEARCH.least_gap else ():
            if plan and plan is not run.best and not self.search.stop():
                self.hold(plan)
                run.offer(self.search.fit(run.target))
        if gap > max(SEARCH.remix_gap / care, SEARCH.least_gap):
            self.remix(run, widely=care * gap > SEARCH.far_gap)
        if gap > SEARCH.least_gap:
            self.walk(run, min((care * gap / SEARCH.wide_gap) ** SEARCH.refit_growth, SEARCH.most_refit))

    def remix(self, run: Run, *, widely: bool = True) -> None:
        """Offer the best mixes round the run's best plan, also under other installations and waits."""
        search, archive = self.search, self.archive
        if run.best is None or not search.is_small:
            return
        self._resume(run)
        archive.add()
        if search.is_compact:
            archive.add_neighbours(self.decisions.policies[: None if self.deciding else 0])
        mix, others = archive.load_best_mix, archive.other_installations() if self.deciding and widely else []
        mixes: list[Callable[[], bool]] = [mix, *[partial(mix, wait_change=SEARCH.wait_change)] * search.has_queues]
        mixes += [partial(mix, excess=0.0)] * bool(self.model.minima)
        mixes += [partial(mix, installed, wait_change=1.0) for installed in others[: SEARCH.other_installations]]
        for load_mix in mixes:
            with search.tentatively() as keep:
                if search.stop() or not load_mix():
                    continue
                if run.offer(search.fit(run.target)):
                    keep()
                archive.add()
                if widely and run.offer(
                    self.stocker.recombined(archive, run.target, SEARCH.far_excursions, quickly=True)
                ):
                    keep()

    def _exchange(self, run: Run) -> None:
        for _ in range(SEARCH.mixes):
            before = run.best
            self.remix(run, widely=False)
            if run.best is before:
                return

    def _resume(self, run: Run) -> None:
        assert run.best is not None
        self.hold(run.best)
        self.search.prices.hold_to(run.target)

    def _open_gap(self, run: Run) -> float:
        """Return the share of the best plan's cost that prices leave open. The search is left with that plan."""
        self._resume(run)
        return self.archive.most_saving() / (run.cost or 1.0)

    def _walk_as_needed(self, run: Run) -> None:
        if run.best and self.search.is_small:
            self.walk(run, min(max(self._open_gap(run) / SEARCH.far_gap, 1.0), SEARCH.most_walks))

    def walk(self, run: Run, share: float = 1.0) -> None:
        """Walk at random from the run's best plan, with this share of the usual work."""
        if run.best is None or not self.search.is_small:
            return
        self._say(run, "Trimming the plan to the target")
        for work in self.walker.rounds(share):
            self._resume(run)
            for plan in self.walker.walk(work, deciding=self.deciding):
                run.offer(plan)

    def within_cash(self, plan: Solution, target: float, cash: Cash) -> Solution:
        """Return the cheapest plan that walks find from this one within a limit on cash, which the model prices."""

        def real_cost(other: Solution) -> float:
            return other.cost.total - cash.price * float(other.beyond_owned @ self.model.product.price)

        self.load(plan)
        self.search.balance(target)
        for work in self.walker.rounds(1.0):
            self.load(plan)
            found = self.walker.walk(work, deciding=self.deciding, cash=cash)
            legal = (other for other in found if other.meets(target) and other.cash <= cash.limit)
            plan = min([plan, *legal], key=real_cost)
        return plan

    def _say(self, run: Run, message: str) -> None:
        run.report(Progress(message=message))
        listener = run.listener or ignore
        self.search.on_fraction = lambda fraction: listener(Progress(message=message, fraction=fraction))
