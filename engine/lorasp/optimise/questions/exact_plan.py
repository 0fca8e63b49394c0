"""Turning a plan under the two-moment fit into one that meets its target under whole distributions.

The fit is too hopeful far out in the tail, and an optimiser leans on just those places. Raising the target would
keep leaning on them, so every stock level is tuned again with the exact backorders.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace

from lorasp.case.problems import InputError
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.local_search.tracer import SearchTracer
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.questions.bisection import within_budget
from lorasp.optimise.questions.searched_budget import FINE
from lorasp.optimise.reach import highest_target
from lorasp.optimise.run import Run
from lorasp.results.result import Progress


def exact_availability(fitted: Solution) -> float | None:
    """Return a plan's availability under the exact evaluation; None if its pipelines are too long for that."""
    with contextlib.suppress(InputError):
        return replace(fitted, formula="exact").availability
    return None


def made_exact(run: Run, fitted: Solution) -> Run | None:
    """Return a run whose plan is tuned and evaluated exactly; None if it was stopped first, or found none.

    The published methods keep their decisions. Raises InputError if the pipelines are too long to work out.
    """
    exact = Run(
        model=run.model,
        request=replace(run.request, evaluation="exact"),
        target=max(run.target, 1e-9),
        stop=run.stop,
        listener=run.listener,
    )
    budget = run.request.budget
    tuning = exact if budget is None else exact.subrun(exact.target)  # Its plans may exceed the budget.
    run.report(Progress(message="Tuning the stock under the exact evaluation"))
    is_deciding = run.request.method == "joint" and fitted.stock.size <= SEARCH.exactly_decided_shelves
    improver = Improver(run.model, "exact", run.stop, deciding=is_deciding)
    tuning.offer(replace(fitted, formula="exact"), "The plan has its target under the exact evaluation too")
    improver.load(fitted)
    improver.descend(tuning, 2)
    improver.recombine(tuning)
    improver.walk(tuning)
    if budget is not None:
        solve, affordable = SearchTracer(tuning, improver), replace(fitted, formula="exact")
        if not affordable.meets(0.0):  # The fit alone gave it the minimum of a site or a type.
            if (least := solve(1e-9)) is None or least.cost.total > budget:
                return None
            affordable = least
        exact.report(Progress(message="Evaluated exactly", best=evaluation_of(affordable)))
        highest = min(fitted.availability + (1 - fitted.availability) / 4, highest_target(run))
        exact.best = within_budget(exact, solve, budget, affordable, highest, FINE)
    if exact.best is None:
        return None
    exact.conclude("exact", exact.best, None if run.stop() else improver.stocker.stocked(exact.best))
    return exact
