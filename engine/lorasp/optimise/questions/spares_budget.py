"""Plans for a sum of cash to buy spares with: the most available one, or the cheapest a year that meets a target.

Both are found by the joint method, on the same case at other costs. The cash for a part's spares is its price times
those beyond the owned ones, just as their yearly cost is its holding cost times those. So a price on cash is a higher
holding cost, and with no other cost the cheapest plan is the one that needs least cash.
"""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

import numpy as np

from lorasp.case.phrases import figure, percentage
from lorasp.case.problems import Problem, UnreachableTargetError, refuse_errors
from lorasp.model.arrays import Model
from lorasp.model.axes import ratio
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.joint import joint
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.random_walk import Cash
from lorasp.optimise.questions.budget import spend
from lorasp.optimise.questions.exact_plan import made_exact
from lorasp.optimise.reach import HIGHEST_TARGET
from lorasp.optimise.run import Run
from lorasp.results.request import Request
from lorasp.results.result import Progress

NO_BOUND = "the cash for spares is limited"
ROUNDING = 1e-12  # A budget is often the cash of a known plan, added up in another order.
MOST_PRICES = 10  # Of cash. The plans on both sides of the budget are mostly neighbours after six.
ORDER_TRIES = 4  # Solves for a budget with whole orders. What rounding up adds is much the same from plan to plan,
UNSPENT = 0.005  # so the first mostly comes within this share of the budget, which is near enough.
TIDYING_PRICES = 2  # Next to the most available plan, few others fit the cash.
LEAST_GAIN = 5e-4  # Of the yearly cost, for another price to be tried: the default gap.
# Of the most available plan's downtime. That plan buys any resource for the least gain, since only spares take cash,
# so a plan with this much more downtime is preferred if it saves a larger share of the yearly cost.
NEGLIGIBLE_DOWNTIME = 0.005


def spend_cash(run: Run, asked: Request, currency: str | None) -> None:
    """Leave the run with a plan within the cash. Without a target to keep, its availability becomes the target."""
    assert asked.spares_budget is not None
    _check_prices(run)
    run.cash_limit = asked.spares_budget * (1 + ROUNDING)
    planner = _CashPlanner(run, asked.evaluation)
    try:
        plan = planner.most_available() if asked.has_budget else planner.cheapest_for(run.target)
    except UnreachableTargetError as error:
        is_protected = run.model.minima or run.model.least_fill_rate.any()
        aim = "the minima" if is_protected else "the first orders" if run.model.has_forced_stock else "the pins"
        aim = aim if asked.has_budget else f"the target of {percentage(run.target)}"
        given = f"{figure(asked.spares_budget)} {currency or ''}".rstrip()
        least = math.ceil(100 * error.reachable * (1 - ROUNDING)) / 100
        raise UnreachableTargetError(
            f"The spares budget of {given} is too small for {aim}: the least cash "
            f"found is {figure(least, figures=15)}. Raise the budget to at least that.",
            error.reachable,
        ) from None
    if plan:
        run.best, run.target = plan, plan.availability * (1 - 1e-9) if asked.has_budget else run.target
        run.report(Progress(message="Found a plan within the budget", best=evaluation_of(plan)))
        run.conclude("joint", plan)


class _CashPlanner:
    """Finds plans of the run's own model within the cash. Its errors give the least cash as what is reachable."""

    def __init__(self, run: Run, formula: str) -> None:
        self._run, self._formula, self._limit = run, formula, run.cash_limit

    def most_available(self) -> Solution | None:
        self._say("Finding the best availability for the cash")
        if (best := self._most_within_limit()) is None:
            return None
        self._run.report(Progress(message="Found a plan within the budget", best=evaluation_of(best)))
        eased = best.availability - NEGLIGIBLE_DOWNTIME * min(1 - best.availability, best.availability)
        cheaper = None if self._run.stop() else self.cheapest_for(min(eased, HIGHEST_TARGET), best, TIDYING_PRICES)
        return min(cheaper or best, best, key=lambda plan: plan.cost.total * (1 - plan.availability + 1e-9))

    def _most_within_limit(self) -> Solution | None:
        """Return the most available plan within the cash.

        The search counts single spares, so its budget is less by what whole orders added to the plan before.
        """
        model, target = _at_cash_alone(self._run.model), self._run.target
        if (model.product.order_quantity == 1).all():
            return self._solved(model, target, budget=self._limit)
        if (best := self._least_cash(1e-9)) is None:
            return None
        if best.cash > self._limit:
            raise UnreachableTargetError("", best.cash)
        last, margin = best, 0.0
        for _ in range(ORDER_TRIES):
            least, unrounded = (replace(plan, model=model).cost.total for plan in (best, last))
            budget = max(self._limit - (last.cash - unrounded) - margin, least)
            if self._run.stop() or (found := self._solved(model, target, budget=budget)) is None:
                break
            if found.cash > self._limit:
                margin = 2 * margin + found.cash - self._limit
            else:
                best = max(best, found, key=lambda plan: plan.availability)
                if found.cash > (1 - UNSPENT) * self._limit or found.cash == last.cash:
                    break
            last = found
        return self._with_orders_used(best)

    def _with_orders_used(self, plan: Solution) -> Solution:
        """Solve again with all units of the plan's orders counted as owned, and any further unit as dear."""
        model = _at_cash_alone(self._run.model)
        product, ordered = model.product, plan.to_buy * (model.product.order_quantity > 1)
        product = replace(product, owned=product.owned + ordered, holding=product.price * product.order_quantity)
        model, budget = replace(model, product=product), max(self._limit - float(ordered @ product.price), 0.0)
        with contextlib.suppress(UnreachableTargetError):
            found = None if self._run.stop() else self._solved(model, self._run.target, budget=budget)
            if found and found.cash <= self._limit and found.availability > plan.availability:
                return found
        return plan

    def _least_cash(self, target: float) -> Solution | None:
        """Return the plan with the least cash found for a target.

        If whole orders take the plan over the limit, their surplus is charged to the spares that it does need.
        """
        model, best = _at_cash_alone(self._run.model), None
        for _ in range(ORDER_TRIES):
            if (found := self._solved(model, target)) is None:
                break
            best = min(best or found, found, key=lambda plan: plan.cash)
            holding = np.maximum(model.product.holding, model.product.price * ratio(found.to_buy, found.beyond_owned))
            if best.cash <= self._limit or np.allclose(holding, model.product.holding) or self._run.stop():
                break
            model = replace(model, product=replace(model.product, holding=holding))
        return best

    def cheapest_for(self, target: float, within: Solution | None = None, prices: int = MOST_PRICES) -> Solution | None:
        """Return the plan with the lowest yearly cost found for a target within the cash.

        Each price of cash that is tried is the one at which the plans on both sides of the budget cost the same.
        """
        model, limit, least = self._run.model, self._limit, max(target, 1e-300)
        self._say("Finding the cheapest plan a year")
        if (over := self._solved(model, least)) is None or over.cash <= limit:
            return min(filter(None, (over, within)), key=lambda plan: plan.cost.total, default=None)
        self._say("Finding the least cash")
        if (within := within or self._least_cash(least)) is None or within.cash > limit:
            if within is None or self._run.stop():
                return None
            raise UnreachableTargetError("", within.cash)
        best, price = within, 0.0
        for _ in range(prices):
            if within.cost.total <= over.cost.total or self._run.stop():
                break
            price = (within.cost.total - over.cost.total) / (over.cash - within.cash)
            self._say("Trading cash against yearly cost")
            if (found := self._solved(_with_cash_price(model, price), least, start=within)) is None:
                break
            gain = within.cost.total - found.cost.total + price * (within.cash - found.cash)
            if found.cash <= limit:
                best = min(best, found, key=lambda plan: plan.cost.total)
            if gain < LEAST_GAIN * best.cost.total:
                break
            within, over = (found, over) if found.cash <= limit else (within, found)
        if price and best.stock.size <= SEARCH.small_shelves and not self._run.stop():
            priced = _with_cash_price(model, price)  # No price finds the plans in between, but a walk does.
            improver = Improver(priced, self._formula, self._run.stop)
            best = self._as_own(improver.within_cash(replace(best, model=priced), least, Cash(limit, price)))
        return best

    def _solved(
        self, model: Model, target: float, *, budget: float | None = None, start: Solution | None = None
    ) -> Solution | None:
        run = self._run
        request = replace(run.request, budget=budget, spares_budget=None, compare=False)
        start = start and replace(start, model=model, formula=run.formula)
        parent = run if model is run.model else None
        own = Run(model=model, request=request, target=target, stop=run.stop, listener=None, start=start, parent=parent)
        if budget is None:
            joint(own)
        else:
            spend(own, joint, budget, None)
        tuned = made_exact(own, own.best) if own.best and self._formula == "exact" else own
        return self._as_own(tuned.best) if tuned and tuned.best else None

    def _as_own(self, plan: Solution) -> Solution:
        """Return a plan at the real costs, and keep it for the run's other questions."""
        plan = replace(plan, model=self._run.model)
        self._run.found.add(plan if plan.formula == self._run.formula else replace(plan, formula=self._run.formula))
        return plan

    def _say(self, message: str) -> None:
        self._run.report(Progress(message=message))


def _with_cash_price(model: Model, price: float) -> Model:
    product = model.product
    return replace(model, product=replace(product, holding=product.holding + price * product.price))


def _at_cash_alone(model: Model) -> Model:
    return replace(model.without_costs(), product=replace(model.product, holding=model.product.price))


def _check_prices(run: Run) -> None:
    """Refuse a part without a price, which other runs can stock if it has a holding cost of its own."""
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
