"""The most available plan for a yearly cost, by local search."""

from __future__ import annotations

from collections.abc import Callable

from lorasp.model.solution import Solution
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.local_search.tracer import SearchTracer
from lorasp.optimise.questions.bisection import availability_at, log_odds, more_available_within, within_budget
from lorasp.optimise.run import Run

# In log-odds, which near the usual targets is the share by which downtime changes.
ROUGH, FINE = 0.01, 0.001  # As near as quick plans are to thorough ones, and as near as we try to come.
NEARBY = 0.15  # How far a plan is worth refitting.
FULL_SOLVES = 1, 2  # On a large case and on a small one, where quick plans can be off by large steps.
REFITS = 6  # Each may go NEARBY further.


def search_within_budget(
    run: Run, solve: Callable[[Run], None], budget: float, best: Solution, highest: float
) -> Solution:
    """Return the most available plan found within a budget.

    Quick plans find the neighbourhood, and full solves follow there. The case's own target is among them if it is near,
    since a budget is often the cost of that plan. What is left of the budget is then spent by refitting.
    """
    tracer, asked = SearchTracer(run, Improver(run.model, run.formula, run.stop)), min(run.target, highest)
    run.found.add(best)

    def bisected(best: Solution, plan_for: Callable[[float], Solution | None], *reach: float) -> Solution:
        best = more_available_within(run, best, run.found.most_available_for(budget) or best, budget)
        best = within_budget(run, plan_for, budget, best, *reach)
        return more_available_within(run, best, run.found.most_available_for(budget) or best, budget)

    best = bisected(best, tracer.roughly, highest, ROUGH, log_odds(asked))
    is_asked_near = abs(log_odds(asked) - log_odds(best.availability)) < 4 * NEARBY
    for attempt in range(-is_asked_near, FULL_SOLVES[tracer.improver.search.is_small]):
        if run.stop() or best.availability >= highest:
            break
        before = log_odds(best.availability)
        solve(subrun := run.subrun(asked if attempt < 0 else min(availability_at(before + ROUGH / 2), highest)))
        tracer = subrun.tracer if isinstance(subrun.tracer, SearchTracer) else tracer
        for _ in range(REFITS):
            nearby = log_odds((run.found.most_available_for(budget) or best).availability) + NEARBY
            best = bisected(best, tracer.refit, min(availability_at(nearby), highest), FINE)
            if log_odds(best.availability) < nearby - ROUGH:
                break
        if attempt >= 0 and log_odds(best.availability) < before + ROUGH / 2:
            break
    return best
