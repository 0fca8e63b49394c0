"""The search's working plan: loading it, pricing its losses, and fitting its stock to the targets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Actions, Flags, Floats, Ints, summed_by
from lorasp.model.features import Feature
from lorasp.model.formulas import cycle_stock, fewest_units
from lorasp.model.solution import Solution
from lorasp.optimise.moves import marginal_moves, stock_moves
from lorasp.optimise.moves.clusters import Task, Workers, clusters_of, tasks_of
from lorasp.optimise.moves.params import MOVES, SEARCH
from lorasp.optimise.moves.prices import Prices
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.routes import NO_LOAD
from lorasp.optimise.moves.shelves import HOPELESS_LOSS
from lorasp.optimise.moves.state import empty_state, plan_tables
from lorasp.optimise.moves.tester_moves import tune_units, update_queues
from lorasp.runtime.jit import in_python
from lorasp.runtime.running import Stop, ignore, never

# Each feature is named, so that a new feature is refused until the kernels know it.
SUPPORTED = frozenset(
    Feature[name]
    for name in (
        *("UNEVEN_SITES", "COMMON_PARTS", "PARTIAL_REPAIRS", "SYSTEM_TYPES", "OTHER_DOWNTIME", "REDUNDANCY"),
        *("OWNED_SPARES", "QUEUES", "MODES", "UNCERTAIN_RATES", "LUMPS", "BATCHES", "CRITICALITY", "FILL_RATES"),
        "LENDING",
    )
)
Answer = TypeVar("Answer")


class PlanSearch:
    """Holds one plan for the moves to change. Every action that it is given must be usable, even if none arrives."""

    def __init__(self, model: Model, formula: str, stop: Stop = never) -> None:
        self.model, self.formula, self.stop = model, formula, stop
        self.on_fraction: Callable[[float], None] = ignore
        self.state = empty_state(model, formula)
        self.totals = self.state.totals[0]
        self.cluster = clusters_of(model)
        self.is_quick = (
            self.state.shelves.size <= SEARCH.quick_shelves and model.longest_pipeline <= SEARCH.long_pipeline
        )
        self.tasks = tasks_of(model, self.cluster)
        self.workers = Workers(self.state, is_brief=self.is_quick and self.state.shelves.size < 2 * SEARCH.task_shelves)
        self.prices = Prices(model)
        self.is_small = self.state.shelves.size <= SEARCH.small_shelves
        self.is_compact = self.is_small and len(model.network) <= SEARCH.compact_locations
        self.is_large = self.state.shelves.size > SEARCH.large_shelves
        self.has_queues = bool(model.resources.has_queue.any())
        self._tuned_for: Floats | None = None

    def map(self, function: Callable[[State, Task], Answer], tasks: Sequence[Task] | None = None) -> list[Answer]:
        return self.workers.map(function, self.tasks if tasks is None else tasks, self.stop, self.on_fraction)

    def load(self, actions: Actions, stock: Ints, units: Ints | None = None, not_lent: Flags | None = None) -> None:
        """Take over a plan and evaluate it. The search is left tracking."""
        state, model = self.state, self.model
        if model.network.lends.any():
            is_lent = np.outer(state.parts["may_be_lent"], model.network.lends)
            state.shelves["is_lent"] = is_lent if not_lent is None else is_lent & ~not_lent[:, model.network.parent]
            state.shelves["loan_cost"] = state.shelves["mean_worth"] = 0.0
        state.routes["action"] = actions
        state.shelves["stock"] = np.where(state.shelves["is_free"], stock, model.fixed_stock)
        state.shelves["is_held_up"] = False
        self.totals["is_priced"], self._tuned_for = False, None
        self._refresh(with_flows=True)
        self.count_users()
        if self.has_queues:
            given = 0 if units is None else units
            state.installations["extra_units"] = np.maximum(given - self._fewest_units(), 0)
        self.sum_up()

    def _refresh(self, *, with_flows: bool) -> None:
        def refresh(state: State, task: Task) -> None:
            stock_moves.refresh(state, task.lrus if with_flows else task.lrus[:0], task.parts)

        if self.is_quick:
            refresh(self.state, Task(self.model.product.lrus, np.arange(len(self.state.parts))))
        else:
            self.map(refresh)

    def load_unstocked(self, actions: Actions) -> None:
        """Take over decisions without stock. Once priced, each shelf starts from a stock that covers its pipeline."""
        self.load(actions, np.zeros_like(self.model.fixed_stock))
        self.state.shelves["mean"] = 0.0

    def solution(self, state: State | None = None) -> Solution:
        state = state or self.state
        actions, stock = state.routes["action"].astype(np.int8), state.shelves["stock"].copy()
        plan = Solution(self.model, actions, stock, self.formula, not_lent=self.not_lent(state.shelves["is_lent"]))
        if not self.has_queues:
            return plan
        room = (self.model.resources.most_units - plan.testers.units).clip(0) * (plan.testers.load > 0)
        extra = np.minimum(state.installations["extra_units"], room)
        return replace(plan, units=plan.testers.units + extra) if extra.any() else plan

    def not_lent(self, is_lent: Flags) -> Flags | None:
        """Turn the members' flags [P, L] into the `not_lent` of a `Solution`."""
        first = self.state.places["first_member"]
        return ~is_lent[:, first] & (first >= 0) if self.model.network.lends.any() else None

    def _fewest_units(self) -> Ints:
        installations = self.state.installations
        units = np.zeros(installations.shape, dtype=np.int64)
        for at in zip(*np.nonzero(installations["load"] > NO_LOAD), strict=True):
            units[at] = fewest_units(installations["load"][at], installations["max_utilisation"][at])
        return units

    def uses(self) -> Flags:
        """[needs, L]: where the plan makes use of each need."""
        needs = self.state.needs
        taken = self.state.routes["outcomes"][needs["component"]] >> needs["action"][:, None] & 1
        return (taken > 0) & ~self.model.network.outsourced

    def count_users(self) -> None:
        """Count each installation's users and load afresh, since each thread has counted in a copy of its own."""
        state, network = self.state, self.model.network
        needs, installations, uses = state.needs, state.installations, self.uses()
        installations["users"] = summed_by(needs["resource"], uses * 1.0, len(installations))
        installations["surcharge"] = 0.0
        if self.has_queues:
            years, holding = (
                needs["job_years"][:, None],
                state.parts["holding"][self.model.product.part[needs["component"]]],
            )
            jobs = state.routes["repaired"][needs["component"]] * uses * (years > 0)
            per_job = {
                "load": years,
                "load_years": years**2,
                "waiting_cost": MOVES.spares_per_unit * np.outer(holding, network.copies),
            }
            for name, each in per_job.items():
                installations[name] = summed_by(needs["resource"], jobs * each, len(installations))

    def sum_up(self) -> None:
        """Let the queues follow their loads, and work out the totals afresh, free of the rounding of small steps."""
        state, model, totals = self.state, self.model, self.totals
        installations, groups = state.installations, state.groups
        totals["equipment"] = installations["first_cost"][installations["users"] > 0].sum()
        scale = float((state.routes["variable"] @ model.network.copies).sum() + totals["equipment"])
        totals["overload_cost"] = totals["overload_cost"] or 100 * (
            scale + installations["unit_cost"].sum() + self.holding().sum()
        )
        if self.has_queues:
            update_queues(state)
        spares = self.holding(as_priced=bool(totals["is_priced"])).sum()
        spares += state.shelves["loan_cost"].sum() if model.network.lends.any() else 0.0
        totals["cost"] = scale - totals["equipment"] + spares + installations["further_cost"].sum() + model.fixed_cost
        groups["loss"] = state.losses.sum(axis=0)
        groups["availability"] = groups["ceiling"] * np.exp(-groups["loss"]) * (groups["loss"] < HOPELESS_LOSS)
        totals["penalty"] = groups["price"] @ groups["loss"]
        totals["tolerance"] = 1e-11 * (scale + abs(spares) + totals["penalty"]) + 1e-300
        totals["shelves_logged"] = totals["routes_logged"] = totals["losses_logged"] = 0

    def holding(self, *, as_priced: bool = False) -> Floats:
        """[P]: what each part's stock costs, or with `as_priced` what the search takes it to at its shadow price."""
        state, copies = self.state, self.model.network.copies
        held = state.shelves["stock"] + in_python(cycle_stock)(state.shelves["batch"])
        beyond = held @ copies - state.parts["owned"]
        return (
            state.shelves["holding"][:, 0] / copies[0] * beyond
            if as_priced
            else state.parts["holding"] * beyond.clip(0)
        )

    @property
    def cost(self) -> float:
        return float(self.totals["cost"] + self.totals["equipment"])

    @property
    def objective(self) -> float:
        return self.cost + float(self.totals["penalty"])

    @property
    def group_losses(self) -> Floats:
        return self.state.groups["loss"] - np.log(self.state.groups["ceiling"])

    def set_prices(self, factor: Floats | float = 1.0) -> None:
        """Let the sites' stock follow a multiple of the prices. The search is left priced."""
        state, fleet = self.state, self.model.fleet
        state.groups["price"] = prices = factor * self.prices.per_group()
        systems = fleet.systems * self.model.network.copies[fleet.location]
        self.totals["dearest"] = (prices / systems * np.exp(np.minimum(state.groups["loss"], 1.0))).max()
        self.totals["is_priced"] = True
        self._refresh(with_flows=False)
        self.sum_up()

    def tune_stock(self, *, roughly: bool = False) -> None:
        """Tune all stock levels to the prices that were last set."""
        self.totals["is_rough"] = roughly
        self.map(lambda own, task: stock_moves.tune_stock(own, task.parts, 1 if roughly else SEARCH.stock_passes))
        self._tuned_for = self.state.groups["price"].copy()
        self.sum_up()

    def tune_testers(self) -> None:
        if self.has_queues:
            self.totals["is_rough"] = True
            self.alone(partial(tune_units, self.state))

    def balance(self, target: float, *, steps: int = SEARCH.price_steps) -> None:
        """Find the prices at which stock alone about meets the targets."""
        self.prices.aim_at(target)
        for _ in range(steps):
            self.set_prices()
            prices = self.state.groups["price"]
            if self._tuned_for is None or self.prices.distance(prices, self._tuned_for) > SEARCH.retune_after:
                self.tune_stock(roughly=True)
            if (
                self.prices.correct(self.group_losses, SEARCH.small_balanced if self.is_small else SEARCH.balanced)
                or self.stop()
            ):
                return

    @contextmanager
    def tentatively(self) -> Iterator[Callable[[], None]]:
        """Undo whatever happens to the plan within this context, unless the function that it yields is called."""
        tables, kept = plan_tables(self.state), list[bool]()
        copies = [table.copy() for table in tables]
        yield lambda: kept.append(True)
        for table, copy in zip(tables, () if kept else copies, strict=False):
            table[:] = copy

    def is_within_targets(self) -> bool:
        return marginal_moves.deficit(self.state, self.prices.targets) == 0

    def track(self) -> None:
        self.totals["is_priced"] = self.totals["is_rough"] = False
        self.sum_up()

    def fit(self, target: float, *, trimming: bool = True) -> Solution | None:
        """Add and take single spares until the targets are just met; None if they cannot be.

        The search is left tracking.
        """
        state, targets = self.state, self.prices.targets
        self.prices.hold_to(target)
        self.track()
        for _ in range(SEARCH.calibrations):
            for direction in (1, *[1] * bool(self.model.product.owned.any()), *[-1] * trimming):
                self.alone(partial(marginal_moves.adjust_stock, state, targets, direction, -1, True))
                if not self.is_within_targets():
                    return None
            if (solution := self.solution()).meets(target):
                return solution
            # Long pipelines are fitted even under `exact`; the ceilings and least fill rates take up the difference.
            if (is_under := solution.underfilled & state.shelves["is_free"]).any():
                least, found = state.shelves["least_fill_rate"][is_under], solution.loans.fill_rate[is_under]
                unmet = (1 - self.model.least_fill_rate[is_under]) / (1 - found)
                state.shelves["least_fill_rate"][is_under] = 1 - (1 - least) * unmet**2
                state.shelves["is_least_known"] = False
                self._refresh(with_flows=False)
                self.sum_up()
            known = (state.groups["availability"] > 0) & (solution.group_availability > 0)
            state.groups["ceiling"][known] *= np.minimum(
                solution.group_availability[known] / state.groups["availability"][known], 1
            )
            self.sum_up()
        return None

    def alone(self, kernel: Callable[[], None]) -> None:
        """Run a kernel that works on the whole plan, in such a way that it can be stopped."""
        self.workers.run([kernel], [self.state.totals], self.stop, ignore)
        self.totals["must_stop"] = False
        self.sum_up()

    def side_by_side(self, kernels: Sequence[Callable[[], None]], states: Sequence[State]) -> None:
        """Run kernels that each work on a state of their own, in such a way that they can be stopped."""
        self.workers.run(kernels, [state.totals for state in states], self.stop, ignore)
