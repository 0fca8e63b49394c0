"""Refusing a target that no plan meets, and saying what is in the way."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from lorasp.case.phrases import WORKED_OUT, in_a_series, percentage
from lorasp.case.problems import UnreachableTargetError
from lorasp.model.arrays import NO_LIMIT, Model
from lorasp.model.axes import Flags, Floats
from lorasp.model.solution import Solution
from lorasp.optimise.max_availability import most_available, upper_bound
from lorasp.optimise.run import Run
from lorasp.results.number_formats import percent

ALWAYS_DOWN = 40.0  # A loss that leaves no availability, and unlike infinity can be subtracted.
HIGHEST_TARGET = 1 - 1e-7  # Beyond this, rounding in the backorders would decide.
MOST_NAMED = 3  # Limits, in one sentence.


def highest_target(run: Run) -> float:
    """Return the highest target for which a plan is sure to be found."""
    return min(run.most_available.availability * (1 - 1e-7), HIGHEST_TARGET)


def check_reach(run: Run) -> None:
    """Raise UnreachableTargetError if a target is proven to be out of reach."""
    if not run.most_available.meets(0.0 if run.request.has_budget else run.target) or run.target > HIGHEST_TARGET:
        bound = upper_bound(run.model, run.formula)
        for name, weights, least in _targets(run):
            if (most := min(float(bound.group_availability @ weights), HIGHEST_TARGET)) < least:
                found = min(float(run.most_available.group_availability @ weights), most)
                if math.isnan(found):  # Testers cannot cope, which comes before any target.
                    raise no_plan_found(run)
                reachable = f"at most {_rounded_down(most)} is reachable"
                if _rounded_down(found) != _rounded_down(most):
                    reachable = f"the best plan found gives {_rounded_down(found)}, and none gives over {percent(most)}"
                remedy = "Lower it." if most == HIGHEST_TARGET else _in_the_way(run, weights, least)
                raise UnreachableTargetError(f"{name} is out of reach: {reachable}. {remedy}", found)


def no_plan_found(run: Run) -> UnreachableTargetError:
    """Return the error for a run that ends without a plan, although no target was proven to be out of reach."""
    best, model = run.most_available, run.model
    if run.stop.ending and not math.isnan(best.availability):
        message = "The run was cut short before it found a plan that meets the targets. Give it more time."
        return UnreachableTargetError(message, best.availability)
    for resource, here in best.overloaded:
        testers, more = limit_in_words(model, resource, here)
        message = f"No plan was found in which {testers} can carry its load. {more}, or allow those repairs elsewhere."
        return UnreachableTargetError(message, 0.0)
    name, weights, least = min(_targets(run), key=lambda target: best.group_availability @ target[1] - target[2])
    found = float(best.group_availability @ weights)
    message = f"{name} was not met by any plan found; with unlimited spares the best gives {_rounded_down(found)}."
    return UnreachableTargetError(f"{message} {_in_the_way(run, weights, least)}", found)


def limit_in_words(model: Model, resource: int, here: int) -> tuple[str, str]:
    """Return words for the limit on some testers, and the start of a sentence on how to allow more."""
    resources = model.resources
    place = f"'{resources.ids[resource]}' at '{model.network.ids[here]}'"
    if resources.pinned_units[resource, here]:
        return f"the pinned number of {place}", "Pin more of them"
    return f"the limit of {resources.max_units[resource, here]:,} on {place}", "Raise its 'At most'"


def _targets(run: Run) -> list[tuple[str, Floats, float]]:
    minima = [
        (f"The minimum availability of {percentage(m.least)} {m.where}", m.weights, m.least) for m in run.model.minima
    ]
    target = 0.0 if run.request.has_budget else run.target
    return [*minima, (f"The target of {percentage(target)}", run.model.group_share, target)]


def _in_the_way(run: Run, weights: Floats, least: float) -> str:
    """Name the limits on resources if the target can be met without them, and otherwise the lasting downtime."""
    model = run.model
    if (model.resources.max_units < NO_LIMIT).any():
        free = most_available(model.without_max_units(), run.formula, run.stop)
        too_many = (plan.testers.units > model.resources.max_units for plan in (replace(free, units=None), free))
        beyond = next((np.argwhere(marks).tolist() for marks in too_many if marks.any()), [])
        if beyond and free.group_availability @ weights >= least:
            named = in_a_series([limit_in_words(model, *at)[0] for at in beyond], MOST_NAMED)
            return f"In the way: {named}. Lower it, or raise 'At most' there."
    return _lasting_downtime(run.most_available, weights)


def _lasting_downtime(best: Solution, weights: Floats) -> str:
    """Name the downtime that no spare takes away, the largest cause first, and the remedy for that cause."""
    fleet, product = best.model.fleet, best.model.product
    waiting = np.minimum(best.supply_losses, ALWAYS_DOWN)
    fitting = np.minimum(best.losses, ALWAYS_DOWN) - waiting

    def down(losses: Floats) -> Floats:
        return np.round(-np.expm1(-losses) @ weights, 9)

    def worst(losses: Floats) -> str:
        return f"most of all for '{product.ids[product.lrus[down(losses).argmax()]]}'"

    def places(is_meant: Flags) -> list[str]:
        waits = is_meant & (np.round(waiting.sum(axis=0) * weights, 9) > 0)
        return [f"'{best.model.network.ids[here]}'" for here in np.unique(fleet.location[waits])]

    stocks = best.model.network.stocks[fleet.location]
    bare, pinned = (in_a_series(places(is_meant) or ["a site"], MOST_NAMED) for is_meant in (~stocks, stocks))
    causes = [
        (down(fleet.counted_planned_loss), "planned downtime", "", "shorten the planned downtime"),
        (
            down(fitting.sum(axis=0)),
            "replacement time and logistic delay",
            f", {worst(fitting)}",
            "shorten those times",
        ),
        (
            down(waiting.sum(axis=0) * ~stocks),
            f"waiting for units at {bare}, where no spares may be held",
            f", {worst(waiting * ~stocks)}",
            f"tick 'Stocks spares' for {bare}",
        ),
        (
            down(waiting.sum(axis=0) * stocks),
            f"waiting for units at {pinned}, where the stock has a pinned level",
            f", {worst(waiting * stocks)}",
            "pin more stock",
        ),
    ]
    causes = sorted((cause for cause in causes if cause[0] > 0), key=lambda cause: -float(cause[0]))
    named = "; ".join(
        f"{name} ({percentage(float(share), figures=WORKED_OUT)} of the time{detail})"
        for share, name, detail, _ in causes
    )
    aim = "the target" if weights is best.model.group_share else "the minimum"
    return f"In the way: {named}. Lower {aim}, or {causes[0][3]}." if causes else "Lower it a little."


def _rounded_down(availability: float) -> str:
    """Word an availability, rounded down so that the figure named can itself be met."""
    decimals = 2 if availability < 0.9999 else 5
    return f"{math.floor(availability * 10 ** (decimals + 2) + 1e-6) / 10**decimals:.{decimals}f}%"
