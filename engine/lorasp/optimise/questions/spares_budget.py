"""The most available plan on the frontier whose spares a sum of cash pays for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lorasp.case.problems import Problem, UnreachableTargetError, refuse_errors
from lorasp.case.tables import Case
from lorasp.model.plans import solution_of_plan
from lorasp.model.reporting import evaluation_of
from lorasp.optimise.questions.bisection import availability_at, log_odds
from lorasp.optimise.questions.frontier import point_of, trace_frontier
from lorasp.optimise.questions.tracers import tracer
from lorasp.optimise.reach import highest_target
from lorasp.optimise.run import Run
from lorasp.results.request import Request
from lorasp.results.result import FrontierPoint, Progress
from lorasp.results.wording import short_money

HALVINGS = 7  # Of the step between two traced points, which is about a fifth in downtime.
NO_BOUND = "the plan is a point of the frontier"


def spend_cash(run: Run, method: Callable[[Run], None], case: Case, asked: Request) -> None:
    """Trace the frontier as a run for the case's target would, and more finely where the cash runs out.

    Cash need not rise along the frontier, since decisions change, so all of it is looked at.
    """
    budget, highest, points = asked.spares_budget or 0.0, highest_target(run), list[FrontierPoint]()
    _check_prices(run)

    def listen(progress: Progress) -> None:
        points.extend(filter(None, [progress.point]))
        shown = progress.point if asked.frontier else None
        run.report(Progress(message="Tracing the frontier", fraction=progress.fraction, point=shown))

    def best() -> FrontierPoint | None:
        paid = (point for point in points if (point.cash or 0.0) <= budget)
        return max(paid, key=lambda point: (point.availability, -point.cost), default=None)

    guide = replace(run, request=replace(run.request, compare=False), listener=listen, parent=run)
    guide.target = min(run.target, highest)
    method(guide)
    if guide.best is None:
        return
    trace_frontier(guide, asked.evaluation)
    low = max(1e-9, found.availability if (found := best()) else 0.0)
    high = min([highest, *(point.availability for point in points if point.availability > low)])
    solve = tracer(guide, high) if low < high and not run.stop() else None
    for _ in range(HALVINGS):
        middle = availability_at((log_odds(low) + log_odds(high)) / 2)
        if solve is None or run.stop() or (solution := solve(middle)) is None:
            break
        listen(Progress(message="", point=point_of(solution, asked.evaluation)))
        low, high = (middle, high) if (points[-1].cash or 0.0) <= budget else (low, middle)
    if (found := best()) is None:
        least = min(point.cash or 0.0 for point in points)
        raise UnreachableTargetError(
            f"The spares budget of {short_money(budget, case.settings.currency)} is out of reach: the least that a "
            f"plan on the frontier needs is {least:,.2f}. Raise the budget to at least that.",
            least,
        )
    run.best = replace(solution_of_plan(case, run.model, found.plan)[0], formula=asked.evaluation)
    run.report(Progress(message="Found a plan within the budget", best=evaluation_of(run.best)))


def _check_prices(run: Run) -> None:
    """A holding cost of its own lets a part be stocked without a price."""
    product, remedy = run.model.product, "Enter one: a spares budget needs every part's."
    unpriced = (product.positions[part][0] for part in np.flatnonzero(np.isnan(product.price)))
    refuse_errors(
        Problem(
            table="components",
            row=int(product.rows[at]) + 1,
            id=product.ids[at],
            field="price",
            message="The price is blank.",
            remedy=remedy,
        )
        for at in unpriced
    )
