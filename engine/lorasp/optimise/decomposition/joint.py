"""The two ways in which the joint method uses the decomposition: for a plan with its bound, and for a bound alone."""

from __future__ import annotations

from lorasp.optimise.decomposition.bounded_search import BoundedSearch, as_far_as_it_goes, starting_precision
from lorasp.optimise.decomposition.columns import Columns
from lorasp.optimise.decomposition.curves import TooManyRoutesError
from lorasp.optimise.decomposition.marginal import ConvexCurves
from lorasp.optimise.decomposition.scope import why_no_bound
from lorasp.optimise.run import Run
from lorasp.optimise.stocked import Stocked
from lorasp.results.result import Progress


def solve_separable(run: Run, first: Stocked | None) -> BoundedSearch:
    """Offer the cheapest plan and prove it, to within the request's gap if the curves can be made fine enough."""
    price, cost = (first.price, first.solution.cost.total) if first else (0.0, 0.0)
    search = BoundedSearch(run, Columns(run, starting_precision(run, price, cost, run.request.gap)), run.request.gap)
    search.solve()
    return search


def prove_bound(run: Run) -> None:
    """Work out a bound for a run that has its plan, on a case that is not separable, if one is to be had."""
    if run.best is None or not run.listener or why_no_bound(run.model) or run.stop():
        return
    run.report(Progress(message="Working out a lower bound"))
    try:
        with as_far_as_it_goes(run):
            steps = run.shared(ConvexCurves).steps(run.best.actions, run.fleet_target, run.stop)
            precision = starting_precision(run, steps.price if steps else 0.0, run.cost, run.request.gap)
            BoundedSearch(run, Columns(run, precision), run.request.gap).solve()
    except TooManyRoutesError:
        run.no_bound_reason = "partly repaired assemblies send their parts too many ways"
