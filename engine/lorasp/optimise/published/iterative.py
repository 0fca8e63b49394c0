"""The sequential and iterative methods of Basten, van der Heijden and Schutten (2011), section 4."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from lorasp.case.problems import refusal
from lorasp.model.axes import UNDECIDED, Actions, Floats
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.local_search.stocker import SearchStocker
from lorasp.optimise.lora.cheapest import decision_costs
from lorasp.optimise.lora.program import LoraProgram
from lorasp.optimise.max_availability import quickest, with_ample_stock
from lorasp.optimise.published.feedback import FeedbackTable, decided_units, holding_per_unit
from lorasp.optimise.published.testers import further_testers, per_unit, solve_with_testers
from lorasp.optimise.reach import limit_in_words
from lorasp.optimise.run import Run, curve_of
from lorasp.optimise.stocked import Stocked, Stocker
from lorasp.optimise.stockers import stocker_for
from lorasp.results.result import Iteration, Progress

MOST_ITERATIONS = 100
PATIENCE = 6  # On a case that is not separable, rounds in a row that may fail to beat those after the first.
LEAST_PROGRESS = 0.001  # Smaller gains are noise from stocking.
RAISE, MOST_RAISES = 4, 20  # Of the penalty on waiting; together they span twelve orders of magnitude.
MOST_VISITS = 3  # To one set of decisions. The paper proves an end for separable cases without smoothing only.


def lora(run: Run) -> None:
    """Find the decisions with the least variable and resource cost, without any spares."""
    model = run.model
    found = solve_with_testers(run, LoraProgram(model), None, None)
    run.stop()
    run.best = Solution(model, found.actions, np.zeros_like(model.fixed_stock), run.formula)
    if run.request.method == "lora":  # For the other methods it is only the least that any plan costs.
        for resource, here in run.best.overloaded:
            testers, more = limit_in_words(model, resource, here)
            remedy = f"{more}, or use a method with spares, which can send some of the work elsewhere."
            raise refusal(f"The LORA gives more work to {testers} than that can carry.", remedy)
    run.report(Progress(message="The LORA is solved", best=evaluation_of(run.best)))
    run.prove(found.bound)
    run.conclude("lora", run.best)


def sequential(run: Run) -> None:
    iterate(run, 1)


def iterative(run: Run) -> None:
    iterate(run, MOST_ITERATIONS)


def iterate(run: Run, most: int) -> None:
    """Alternate the LORA and stocking until the decisions repeat, for at most so many iterations."""
    model, smoothing = run.model, run.request.smoothing
    program, stocker = _ReachingLora(run), stocker_for(run)
    table = FeedbackTable(model) if run.listener else None
    estimates, has_queues = np.zeros(model.usable.shape), bool(model.resources.has_queue.any())
    best: Stocked | None = None
    previous = reached = None
    later: list[float] = []
    visits: Counter[bytes] = Counter()
    for number in range(1, most + 1):
        run.report(Progress(message=f"Iteration {number}" if number > 1 else "Usual practice: LORA, then spares"))
        actions = program.solve(estimates, previous)
        if run.stop() and run.best:
            break
        decided = decided_units(Solution(model, actions, model.fixed_stock))
        now = np.where(decided.any(axis=2), actions, UNDECIDED)
        changed = 0 if reached is None else int((now != reached).any(axis=1).sum())
        visits[now.tobytes()] += 1
        if (number > 1 + has_queues and not changed) or visits[now.tobytes()] > MOST_VISITS:
            break
        if (stocked := _stocked(run, stocker, actions, best)) is None:
            break
        solution, before = stocked.solution, estimates
        charges = holding_per_unit(solution)
        if has_queues:  # Testers beyond the fewest stand in for spares, so they are fed back like them.
            charges += per_unit(solution, further_testers(solution, replace(solution, units=None).testers.units))
        estimates = np.where(decided > 0, smoothing * charges + (1 - smoothing) * before, before)
        if best is None or solution.cost.total < best.solution.cost.total:
            best = stocked
            run.offer(solution, f"Iteration {number} is the best so far")
        if table:
            iteration = Iteration(
                number=number,
                lora_cost=solution.cost.variable + solution.cost.resources,
                estimated_holding=float((before * decided).sum()),
                actual_holding=solution.cost.holding,
                availability=solution.availability,
                decisions_changed=changed,
                curve=curve_of(stocked),
                options=table.options,
                holding_before=table.yearly(before),
                holding_after=table.yearly(estimates),
                chosen=table.marks(decided > 0),
            )
            run.report(Progress(message=f"Iteration {number} is done", iteration=iteration))
        if number == 1:
            run.conclude("sequential", solution, stocked)
        else:
            later.append(solution.cost.total)
        if _has_stalled(later) and not is_separable(model):
            break
        previous, reached = actions, now
    if best and most > 1:
        run.conclude("iterative", best.solution, best)


def _stocked(run: Run, stocker: Stocker, actions: Actions, best: Stocked | None) -> Stocked | None:
    """Stock one iteration's decisions. The first, which is the sequential method, buys the fewest testers if it can."""
    if best:
        return stocker.stock(actions, run.fleet_target, best.solution.cost.total)
    stocked = None
    if run.model.resources.has_queue.any() and isinstance(stocker, SearchStocker):
        stocked = stocker.stock(actions, run.fleet_target, adding_testers=False)
    return stocked or stocker.stock(actions, run.fleet_target)


def _has_stalled(costs: list[float]) -> bool:
    return len(costs) > PATIENCE and min(costs[-PATIENCE:]) > (1 - LEAST_PROGRESS) * min(costs[:-PATIENCE])


class _ReachingLora:
    """The LORA, made to pay for waiting if its own decisions cannot reach the target with any stock."""

    def __init__(self, run: Run) -> None:
        self._run, self._program = run, LoraProgram(run.model)
        self._penalty = 0.0  # Per unit and year of avoidable waiting.

    @cached_property
    def _waiting(self) -> Floats:
        """How much longer each choice [C, L, 3] waits where no stock can hide that."""
        model = self._run.model
        waits = quickest(model)[1]
        waits = np.where(model.usable, waits, 1e9)
        avoidable = (waits - waits.min(axis=2, keepdims=True)) * model.usable
        return avoidable * (model.fixed_stock[model.product.part] >= 0)[:, :, None]

    def solve(self, estimates: Floats, previous: Actions | None) -> Actions:
        run, model = self._run, self._run.model
        if (model.fixed_stock < 0).all() and not model.resources.can_fill_up.any():
            return solve_with_testers(run, self._program, estimates, previous).actions
        for _ in range(MOST_RAISES):
            extra = estimates + self._penalty * self._waiting
            actions = solve_with_testers(run, self._program, extra, previous).actions
            if with_ample_stock(model, actions, run.formula).meets(run.target):
                return actions
            if not self._penalty and run.request.method != "joint":
                run.warnings.append(
                    "The cheapest repair decisions cannot reach the target with any stock, "
                    "so the LORA was made to pay for the time that systems wait."
                )
            self._penalty = RAISE * self._penalty or float(decision_costs(model).mean()) + 1.0
        return run.most_available.actions
