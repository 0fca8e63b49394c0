"""A plan and a lower bound from the families' curves, refined until they are within the gap."""

from __future__ import annotations

import contextlib
import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lorasp.model.axes import Flags, Floats, Ints
from lorasp.optimise.decomposition.branching import Branching, rounded
from lorasp.optimise.decomposition.columns import Columns
from lorasp.optimise.decomposition.cost_sharing import share_costs
from lorasp.optimise.decomposition.curves import Precision
from lorasp.optimise.decomposition.losses import LossMeasure
from lorasp.optimise.decomposition.marginal import MARGINAL, first_price_cap
from lorasp.optimise.decomposition.master import Master
from lorasp.optimise.decomposition.relaxation import Relaxation, relax
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.run import Run
from lorasp.optimise.solvers.highs import SolverError
from lorasp.results.result import Progress
from lorasp.runtime.running import StoppedError


@dataclass(frozen=True, kw_only=True)
class BoundingParams:
    """Efforts and work are in candidate plans, of which some ten million take a second."""

    first_effort: int = 25_000  # Enough for most families of most cases,
    first_work: int = 500_000_000  # and less if this, over all components and echelons, would be exceeded.
    higher_efforts: tuple[int, ...] = (100_000, 400_000, 1_500_000)  # More would keep Stop waiting for over a second.
    gain: float = 0.5  # Each takes away about this share of what thinning hides.
    most_work: int = 100_000_000  # Past this no curve is refined.
    much_work: int = 10_000_000  # After this,
    wide_gap: float = 0.05  # a gap as wide as this is not worth more,
    nearly: float = 2.0  # and one within so many times what was asked is not worth another attempt.
    some_work: int = 2_000_000  # After this a small case settles for the gap that was asked.
    few_components: int = 40  # A case this small, and
    little_work: int = 150_000  # with curves this quick, is solved to optimality whatever gap was asked.
    exact: float = 1e-8  # The gap then aimed at: a tenth of what counts as optimal.

    # The price of a unit of loss is seldom further than these factors from the first plan's.
    cap_over_price: float = 2.0
    min_over_price: float = 0.25
    near_cap: float = 0.9  # A price this near to the cap may be held down by it,
    cap_growth: float = 8.0  # which is then raised by this factor.

    # Shares of the gap.
    tolerance_share: float = 0.5  # For the cost tolerances of all components, which in practice lose far less.
    sharing_share: float = 0.2  # For the costs of installations that no user pays.
    fixed_share: float = 0.25  # For the plan with given loose installations, since the bound needs the rest.
    thinning_share: float = 0.1  # For what the curves that are not refined hide.
    refined_share: float = 0.6  # What refining aims at, since its gain is a guess.
    branching_share: float = 0.98  # A little under all, so that the gap is met after rounding.
    branch_weight: float = 0.2  # What is hidden in columns that only branching comes to counts for this much.
    steps_per_component: float = 3.0  # So many tolerances a family may hide before more effort can help it.

    # If all that leaves the gap open, it is the loss that the bound may buy at the cap, or else the tolerance.
    attempts: int = 4
    higher_cap: float = 20.0  # Raised to the attempt's number: a plan that misses the target by a hair needs much.
    finer: float = 5.0


BOUNDING = BoundingParams()


def starting_precision(run: Run, price: float, cost: float, gap: float) -> Precision:
    """Choose the curves' precision from the price of a unit of loss and the cost of a first plan; both may be 0."""
    measure = LossMeasure(run.model, run.fleet_target)
    return Precision(
        measure=measure,
        price_cap=BOUNDING.cap_over_price * price or first_price_cap(measure),
        min_price=BOUNDING.min_over_price * price,
        cost_tolerance=BOUNDING.tolerance_share * gap * cost / len(run.model.product),
        effort=min(BOUNDING.first_effort, BOUNDING.first_work // run.model.success.size),
    )


@contextlib.contextmanager
def as_far_as_it_goes(run: Run) -> Iterator[None]:
    """End the search within quietly on Stop or if HiGHS fails. What it has offered and proven stands."""
    try:
        yield
    except (StoppedError, SolverError) as error:
        if not run.stop():
            logging.getLogger(__name__).error("The search with a lower bound ends early. %s", error)
            run.no_bound_reason = "the solver for linear programs failed"


class BoundedSearch:
    """Finds a plan and a bound. The cheap steps come first, and most cases are within their gap after two.

    Parameters
    ----------
    proving
        Without it the columns need not cover every plan, and no bound is reported.
    budget
        The columns keep the plans up to this cost, even once a cheaper one is known.
    """

    def __init__(self, run: Run, columns: Columns, gap: float, *, proving: bool = True, budget: float = 0.0) -> None:
        self.run, self.columns, self.gap, self.proving, self.budget = run, columns, gap, proving, budget
        self.limit, self.price = columns.precision.measure.limit, columns.precision.price_cap / BOUNDING.cap_over_price
        self.is_small = False
        self._has_plans = is_separable(run.model)
        self._relaxed_cost = math.inf  # Where the columns are no plans: of the cheapest choice, which no bound passes.
        self._bound = 0.0

    @property
    def _aim(self) -> float:
        return 0.0 if self.is_small and self.columns.work < BOUNDING.some_work else self.gap

    @property
    def _upper(self) -> float:
        return min(self.run.cost, self._relaxed_cost)

    def solve(self) -> None:
        with as_far_as_it_goes(self.run):
            for attempt in range(BOUNDING.attempts):
                if self._attempt():
                    return
                columns, precision = self.columns, self.columns.precision
                is_thinning = columns.work > BOUNDING.much_work and self._is_within(BOUNDING.nearly * self.gap)
                if is_thinning or columns.work * (attempt + 2) > BOUNDING.most_work or columns.loose.any():
                    return
                columns.precision = replace(
                    precision,
                    price_cap=BOUNDING.higher_cap ** (attempt + 1) * precision.price_cap,
                    min_price=precision.min_price / BOUNDING.finer if self._aim else 0.0,
                    cost_tolerance=precision.cost_tolerance / BOUNDING.finer if self._aim else 0.0,
                )

    def _attempt(self) -> bool:
        """Search with the present curves, and return False if finer ones might do better."""
        run, columns = self.run, self.columns
        started = self._start()
        if started and self.proving and columns.loose.any():
            self._round(*started)
            run.report(Progress(message="Sharing out the resources' costs"))
            negligible = BOUNDING.sharing_share * self.gap * (started[1].bound + columns.fixed_cost)
            self.solve_with(share_costs(columns, self.price, negligible))
            started = self._start()
        if not started:
            return True
        is_quick = columns.work < BOUNDING.little_work and len(run.model.product) <= BOUNDING.few_components
        self.is_small |= is_quick and self._has_plans
        return not (refined := self._refined(*started)) or self._branch(*refined)

    def solve_with(self, installed: Flags) -> None:
        """Look for the best plan that has just these of the loose installations."""
        if self._has_plans and (fixed := self.columns.fixed(installed)):
            BoundedSearch(self.run, fixed, BOUNDING.fixed_share * self.gap, proving=False).solve()

    def _start(self) -> tuple[Master, Relaxation] | None:
        """Build the curves, with a price cap that is high enough."""
        columns, self._relaxed_cost = self.columns, math.inf
        while (cap := columns.precision.price_cap) < MARGINAL.highest_price:
            master = columns.build()
            if (relaxation := self._relax(master)) and relaxation.price < BOUNDING.near_cap * cap:
                min_price = min(columns.precision.min_price, 2 * BOUNDING.min_over_price * relaxation.price)
                columns.precision = replace(columns.precision, min_price=min_price)
                return master, relaxation
            columns.precision = replace(columns.precision, price_cap=BOUNDING.cap_growth * cap)
            self.price = columns.precision.price_cap / BOUNDING.cap_over_price
        return None

    def _relax(self, master: Master) -> Relaxation | None:
        if relaxation := relax(master, self.limit, self.price, self.run.stop):
            self.price = relaxation.price
        return relaxation

    def _refined(self, master: Master, relaxation: Relaxation) -> tuple[Master, Relaxation] | None:
        """Settle installations and build the roughest curves again. Return None if there is no more to be done."""
        run, columns = self.run, self.columns
        for effort in BOUNDING.higher_efforts:
            if self._round(master, relaxation):
                return None
            if columns.work > BOUNDING.much_work and not self._is_within(BOUNDING.wide_gap):
                return master, relaxation
            hidden = self._hidden(master, relaxation)
            if self.proving and run.best:
                columns.settle(master, relaxation, max(run.cost, self.budget))
            # Just enough families to close the gap, if that is all due to thinning.
            too_wide = 1 - BOUNDING.refined_share * self._aim * self._bound / (self._upper - self._bound)
            spared = (1 - too_wide / BOUNDING.gain) * float(hidden.sum())
            negligible = max(BOUNDING.thinning_share * self._aim * self._bound, spared)
            is_finer = columns.refine(hidden, effort, negligible, BOUNDING.most_work)
            master = columns.master()
            if not (tighter := self._relax(master)):
                return None
            relaxation = tighter
            if not is_finer:
                break
        return None if self._round(master, relaxation) else (master, relaxation)

    def _hidden(self, master: Master, relaxation: Relaxation) -> Floats:
        """[F]: about what thinning hides from the bound, where more effort can help."""
        product, columns = self.run.model.product, self.columns
        matters = relaxation.reduced <= relaxation.room(self._upper - columns.fixed_cost)
        hidden = np.where(matters, master.cost - master.cost_lower_bound - relaxation.reduced, 0.0)
        worst = np.maximum.reduceat(hidden, master.start[:-1])
        steps = BOUNDING.steps_per_component * np.diff(product.whole_starts)
        at_root = np.minimum.reduceat(relaxation.reduced + master.cost - master.cost_lower_bound, master.start[:-1])
        return np.where(worst > steps * columns.precision.cost_tolerance, at_root + BOUNDING.branch_weight * worst, 0.0)

    def _round(self, master: Master, relaxation: Relaxation) -> bool:
        """Round the relaxation to a plan, and return whether that closes the gap."""
        tolerance = self._aim * (relaxation.bound + self.columns.fixed_cost)
        if (choice := rounded(master, relaxation, self.limit, tolerance)) is not None:
            self._offer(master, choice)
        return self._closes(relaxation.bound)

    def _branch(self, master: Master, relaxation: Relaxation) -> bool:
        """Branch and bound, and return whether that closes the gap."""
        run, fixed_cost = self.run, self.columns.fixed_cost
        run.report(Progress(message="Closing the gap"))
        tolerance = BOUNDING.branching_share * self._aim * (relaxation.bound + fixed_cost)
        upper, offer = self._upper - fixed_cost, partial(self._offer, master)
        branching = Branching(master, relaxation, self.limit, upper, tolerance, offer, run.stop)
        if self._closes(branching.split_nodes()):
            return True
        if branching.is_complete or not self.proving or self._is_within(self.gap):
            return False
        return self._closes(branching.call_solver())

    def _offer(self, master: Master, choice: Ints) -> None:
        cost = master.total(choice) + self.columns.fixed_cost
        if not self._has_plans:
            self._relaxed_cost = min(self._relaxed_cost, cost)
        elif cost < self.run.cost:
            self.run.offer(self.columns.solution(master, choice))

    def _is_within(self, gap: float) -> bool:
        return self._upper * (1 - gap) <= self._bound

    def _closes(self, of_columns: float) -> bool:
        """Hand in a bound as it is, and say whether the search is over."""
        run, self._bound = self.run, max(self._bound, of_columns + self.columns.fixed_cost)
        if self.proving:
            run.prove(self._bound)
        return self._is_within(max(self._aim - BOUNDING.exact, BOUNDING.exact)) or run.stop()
