"""The joint method on a plain case: a plan, and a lower bound, refined until they are within the gap."""

from __future__ import annotations

from dataclasses import replace

from lorasp.case.model import Ints
from lorasp.methods.columns import MOST_WORK, Columns
from lorasp.methods.master import Master, Relaxation
from lorasp.methods.result import Progress
from lorasp.methods.run import Run
from lorasp.spares.curves import Precision, loss_limit
from lorasp.spares.marginal import HIGHEST_PRICE, first_price_cap
from lorasp.spares.stocking import Stocked

QUICK_EFFORT, FULL_EFFORT = 40_000, 1_500_000
LITTLE_WORK = 20_000  # A case this small is solved to optimality whatever gap was asked for.


def starting_precision(run: Run, first: Stocked, gap: float) -> Precision:
    """Each component's few steps may each lose a grain, and in practice lose far less."""
    model, target = run.model, first.solution.availability
    return Precision(
        target=min(run.chain_target, target),
        price_cap=2 * first.price or first_price_cap(model, run.chain_target),
        grain=0.5 * gap * first.solution.cost.total / len(model.product),
        poisson=run.formula == "metric",
        effort=min(QUICK_EFFORT, 500_000_000 // model.success.size),
    )


class PlainSearch:
    """The cheap steps come first, and most cases are within their gap after the first or second."""

    def __init__(self, run: Run, columns: Columns, gap: float, *, proving: bool = True) -> None:
        """Without `proving` the columns need not cover every plan, and no bound is reported."""
        self.run, self.columns, self.gap = run, columns, gap
        self.limit = loss_limit(run.chain_target)
        self.proving = proving
        self._aim = gap
        self._choice: Ints | None = None  # The best rounding of the last relaxation.

    def solve(self) -> None:
        run, columns = self.run, self.columns
        for attempt in range(4):
            if not (started := self._start()):
                return
            master, relaxation = started
            if columns.work < LITTLE_WORK:
                self._aim = 0.0
            if self._rounded(master, relaxation):
                return
            if self.proving:
                columns.settle(master, relaxation, run.cost)
            master = columns.refine(master, relaxation, run.cost - self._bound(relaxation.bound), FULL_EFFORT)
            if not (refined := master.relax(self.limit, relaxation.price)):
                return
            relaxation = refined
            if self.finish(master, relaxation) or columns.work * (attempt + 2) > MOST_WORK or columns.loose.any():
                return
            if run.cost * (1 - self.gap) <= (run.lower_bound or 0.0) and columns.work > 50 * LITTLE_WORK:
                return
            precision = columns.precision
            grain = precision.grain / 5 if self._aim else 0.0
            columns.precision = replace(precision, price_cap=20 * precision.price_cap, grain=grain)

    def finish(self, master: Master, relaxation: Relaxation) -> bool:
        """Round the relaxation and, if that is not enough, branch. True if the gap is closed."""
        run, columns = self.run, self.columns
        if self._rounded(master, relaxation):
            return True
        run.report(Progress(message="Closing the gap"))
        incumbent = self._choice
        upper = min(run.cost - columns.fixed_cost, master.total(incumbent) if incumbent is not None else run.cost)
        enough = upper - 0.98 * self._aim * run.cost
        choice, bound = master.branch(relaxation, self.limit, incumbent, enough, 0.3 * self._aim * run.cost, run.stop)
        if choice is not None:
            self._offer(master, master.choose(master.pairs_of(choice), self.limit, 0.05 * self._aim * run.cost))
            if master.loss[choice].sum() <= self.limit:
                self._offer(master, choice)
        return self._is_closed(bound)

    def _start(self) -> tuple[Master, Relaxation] | None:
        """Build the curves, with a price cap that is high enough."""
        columns = self.columns
        while columns.precision.price_cap < HIGHEST_PRICE and (master := columns.build()):
            cap = columns.precision.price_cap
            relaxation = master.relax(self.limit, cap / 2)
            if relaxation and relaxation.price < 0.9 * cap:
                return master, relaxation
            columns.precision = replace(columns.precision, price_cap=8 * cap)
        return None

    def _rounded(self, master: Master, relaxation: Relaxation) -> bool:
        tolerance = 0.05 * self._aim * self.run.cost
        roundings = {(pairs := relaxation.installed > least).tobytes(): pairs for least in (1e-6, 0.5, 1 - 1e-6)}
        choices = [c for pairs in roundings.values() if (c := master.choose(pairs, self.limit, tolerance)) is not None]
        self._choice = min(choices, key=master.total, default=None)
        self._offer(master, self._choice)
        return self._is_closed(relaxation.bound)

    def _offer(self, master: Master, choice: Ints | None) -> None:
        if choice is not None and master.total(choice) + self.columns.fixed_cost < self.run.cost * (1 + 1e-9):
            self.run.offer(self.columns.solution(master, choice), "Found a cheaper plan")

    def _bound(self, of_columns: float) -> float:
        """Pairs were settled for the plans cheaper than the best, so the bound goes no higher than that."""
        return min(of_columns + self.columns.fixed_cost, self.run.cost)

    def _is_closed(self, of_columns: float) -> bool:
        bound = self._bound(of_columns)
        if self.proving:
            self.run.prove(bound)
            bound = self.run.lower_bound or bound
        return self.run.cost * (1 - max(self._aim, 1e-8)) <= bound or self.run.stop()
