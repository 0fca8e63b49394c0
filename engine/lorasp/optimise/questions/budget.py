"""The most available plan for a yearly cost."""

from __future__ import annotations

import math
from collections.abc import Callable

from lorasp.case.phrases import figure, in_a_series, percentage
from lorasp.case.problems import UnreachableTargetError
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.joint import prove_bound
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.decomposition.tracer import bought_for
from lorasp.optimise.questions.bisection import within_budget
from lorasp.optimise.questions.frontier import cheapest_plan
from lorasp.optimise.questions.searched_budget import search_within_budget
from lorasp.optimise.reach import MOST_NAMED, highest_target
from lorasp.optimise.run import Run, Tracer
from lorasp.optimise.stockers import stocker_for
from lorasp.results.result import Progress

NEAR_TARGET = 0.02  # Of the target's downtime: more than the curves' choice for a budget ever falls short by.


def spend(run: Run, method: Callable[[Run], None], budget: float, currency: str | None) -> None:
    """Find the most available plan within a budget. The run is left with it, and its availability as the target."""

    def by_method(target: float) -> Solution | None:
        method(subrun := run.subrun(target))
        return subrun.best

    if (least := _cheapest_within(run, by_method, budget, currency)) is None:
        return
    highest = highest_target(run)
    run.report(Progress(message="Found a plan within the budget", best=evaluation_of(least)))
    is_searched = run.request.method == "joint" and not is_separable(run.model)
    run.is_budget_open = True
    if run.request.method == "joint" and not is_searched and (bought := bought_for(run, budget, least, highest)):
        run.is_budget_open = not bought.is_best
        best = bought.plan if bought.is_best else _or_plan_for_target(run, by_method, budget, bought.plan)
        run.report(Progress(message="Found a plan within the budget", best=evaluation_of(best)))
    elif run.request.method == "joint":
        best = search_within_budget(run, method, budget, least, highest)
    else:
        best = within_budget(run, by_method, budget, least, highest)
    run.best, run.target = best, min(best.availability * (1 - 1e-9), highest)
    if run.target > 1e-9 and not run.stop() and (run.request.compare or not is_searched):
        method(run)
    elif is_searched:
        stocker = stocker_for(run)
        if run.target > 1e-9:
            prove_bound(run)
        run.conclude(
            "joint", best, stocker.stock(best.actions, run.target) if run.target > 1e-9 and not run.stop() else None
        )


def _cheapest_within(run: Run, solve: Tracer, budget: float, currency: str | None) -> Solution | None:
    """Return the cheapest plan found that meets the minima, if there is one. Raise if it costs more than the budget."""
    least = cheapest_plan(run)
    may_be_cheaper = run.model.has_forced_stock or run.model.resources.has_queue.any()
    if not least.meets(0.0) or (least.cost.total > budget and may_be_cheaper):
        other = solve(1e-9)
        least = other if other and (other.cost.total < least.cost.total or not least.meets(0.0)) else least
    if not least.meets(0.0):
        return None
    if least.cost.total > budget:
        given = f"{figure(budget)} {currency or ''}".rstrip()
        message = f"The budget of {given} a year is out of reach: the cheapest plan"
        message += " found costs" if may_be_cheaper else " costs"
        cost = figure(math.ceil(100 * least.cost.total) / 100, figures=15)  # Rounded up, so that it is enough.
        minima = [f"the minimum availability of {percentage(m.least)} {m.where}" for m in run.model.minima]
        minima = ["the least fill rates"] * bool(run.model.least_fill_rate.any()) + minima
        message += f" {cost}, since it must meet {in_a_series(minima, MOST_NAMED)}" if minima else f" {cost}"
        remedy = "Raise the budget to at least that" + ", or lower what the plan must meet" * bool(minima)
        raise UnreachableTargetError(f"{message}. {remedy}.", least.cost.total)
    return least


def _or_plan_for_target(run: Run, solve: Tracer, budget: float, best: Solution) -> Solution:
    """Prefer the plan for the case's own target if `best` is just short of it: a budget is often that plan's cost."""
    is_just_short = 0 < run.target - best.availability < NEAR_TARGET * (1 - run.target)
    asked = solve(run.target) if is_just_short and not run.stop() else None
    return asked if asked and asked.cost.total <= budget else best
