"""The joint method: decisions, resources and stock chosen together."""

from __future__ import annotations

from functools import partial

from lorasp.optimise.decomposition.bounded_search import as_far_as_it_goes
from lorasp.optimise.decomposition.joint import prove_bound, solve_separable
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.first_plan import first_plan
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.local_search.tracer import SearchTracer
from lorasp.optimise.rough_plan import rough_plan
from lorasp.optimise.run import Run
from lorasp.optimise.stockers import stocker_for
from lorasp.runtime.running import never


def joint(run: Run) -> None:
    (_by_decomposition if is_separable(run.model) else _by_local_search)(run)


def _compare(run: Run) -> None:
    if run.request.compare and run.listener and not run.stop():
        from lorasp.optimise.published.iterative import MOST_ITERATIONS, iterate  # PuLP is slow to import.

        iterate(run, MOST_ITERATIONS)


def _by_decomposition(run: Run) -> None:
    gap, stocker = run.request.gap, stocker_for(run)
    if first := first_plan(run, stocker):
        run.offer(first.solution, "Found a first plan")
    _compare(run)
    search = solve_separable(run, first)
    if run.best and not run.stop.ending and not run.is_within(max(2 * gap, 1e-3)):
        # The curves had to be coarse, or to ignore how some resources are shared.
        improver = Improver(run.model, run.formula, run.stop)
        improver.load(run.best)
        improver.improve(run)
        if search.columns.loose.any():
            with as_far_as_it_goes(run):
                search.solve_with(run.best.installed)
    if run.best:
        drawn = run.listener and not run.stop.ending and stocker.stock(run.best.actions, run.fleet_target)
        run.conclude("joint", run.best, drawn or None)


def _by_local_search(run: Run) -> None:
    """Solve by the local search. In a large case the iterations come after it, so as not to delay the plan."""
    if run.best is None:
        run.offer(rough_plan(run), "Found a rough plan")
    improver, searching = Improver(run.model, run.formula, run.may_stop), run.follower()
    if improver.search.is_quick:  # Even a stopped run can wait for well-tuned stock.
        improver.search.stop = never
    improver.start(searching)
    improver.search.stop = run.may_stop
    steps = (partial(_compare, run), partial(improver.improve, searching))
    for step in steps if improver.search.is_small else reversed(steps):
        step()
    if run.best is not searching.best and searching.best:  # An iteration beat the search, which goes on from there.
        improver.walk(run)
    prove_bound(run)
    if run.best:
        run.tracer = SearchTracer(run, improver)
        run.conclude("joint", run.best, None if run.stop.ending else improver.stocker.stocked(run.best))
