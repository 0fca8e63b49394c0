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
FULL_SOLVES = 1, 3  # On a large case and on a small one, where quick plans can be off by large steps.
REFITS = 6  # Each may go NEARBY further.


def search_within_budget(
    run: Run, solve: Callable[[Run], None], budget: float, best: Solution, highest: float
) -> Solution:
    """Quick plans find the neighbourhood, and full solves follow there. The case's own target is among them if it is
    near, since a budget is often the cost of that plan. What is left of the budget is then spent by refitting."""
    improver, seen = Improver(run.model, run.formula, run.stop), [best]
    quick, asked = SearchTracer(run, improver), min(run.target, highest)

    def noted(plan: Solution | None) -> Solution | None:
        seen.extend([plan] if plan else [])
        return plan

    def refitted(target: float) -> Solution | None:
        point = run.subrun(target)
        improver.refit(point)
        return noted(point.best)

    best = within_budget(run, lambda target: noted(quick(target)), budget, best, highest, ROUGH, log_odds(asked))
    is_asked_near = abs(log_odds(asked) - log_odds(best.availability)) < 4 * NEARBY
    for attempt in range(-is_asked_near, FULL_SOLVES[improver.search.is_small]):
        if run.stop() or best.availability >= highest:
            break
        before = log_odds(best.availability)
        solve(subrun := run.subrun(asked if attempt < 0 else min(availability_at(before + ROUGH / 2), highest)))
        if subrun.best and isinstance(subrun.tracer, SearchTracer):
            best, improver = more_available_within(run, best, subrun.best, budget), subrun.tracer.improver
            seen.append(subrun.best)
        for _ in range(REFITS):
            nearby = log_odds(best.availability) + NEARBY
            best = within_budget(run, refitted, budget, best, min(availability_at(nearby), highest), FINE)
            if log_odds(best.availability) < nearby - ROUGH:
                break
        if attempt >= 0 and log_odds(best.availability) < before + ROUGH / 2:
            break
    return best
