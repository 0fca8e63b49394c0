"""Refusing a target that no plan meets, and saying what is in the way."""

from __future__ import annotations

import math

import numpy as np

from lorasp.case.phrases import percentage
from lorasp.case.problems import UnreachableTargetError
from lorasp.model.axes import Floats
from lorasp.model.solution import Solution
from lorasp.optimise.max_availability import upper_bound
from lorasp.optimise.run import Run
from lorasp.results.wording import percent

HIGHEST_TARGET = 1 - 1e-7  # Beyond this, rounding in the backorders would decide.


def highest_target(run: Run) -> float:
    """The highest for which a plan is sure to be found."""
    return min(run.most_available.availability * (1 - 1e-7), HIGHEST_TARGET)


def check_reach(run: Run) -> None:
    """Raises UnreachableTargetError if a target is proven to be out of reach."""
    if not run.most_available.meets(0.0 if run.request.has_budget else run.target) or run.target > HIGHEST_TARGET:
        bound = upper_bound(run.model, run.formula)
        for name, weights, least in _targets(run):
            if (most := min(float(bound.group_availability @ weights), HIGHEST_TARGET)) < least:
                found = min(float(run.most_available.group_availability @ weights), most)
                if math.isnan(found):  # Pinned testers cannot cope, which comes before any target.
                    raise no_plan_found(run)
                reachable = f"at most {_rounded_down(most)} is reachable"
                if _rounded_down(found) != _rounded_down(most):
                    reachable = f"the best plan found gives {_rounded_down(found)}, and none gives over {percent(most)}"
                remedy = "Lower it." if most == HIGHEST_TARGET else _in_the_way(run.most_available, weights)
                raise UnreachableTargetError(f"{name} is out of reach: {reachable}. {remedy}", found)


def no_plan_found(run: Run) -> UnreachableTargetError:
    """For a run that ends without a plan, although its targets were not proven to be out of reach."""
    best, model = run.most_available, run.model
    if run.stop.ending and not math.isnan(best.availability):
        message = "The run was cut short before it found a plan that meets the targets. Give it more time."
        return UnreachableTargetError(message, best.availability)
    for resource, here in best.overloaded:
        message = f"No plan was found in which the pinned number of '{model.resources.ids[resource]}' at"
        remedy = "Pin more of them, or allow those repairs elsewhere."
        return UnreachableTargetError(f"{message} '{model.network.ids[here]}' can carry its load. {remedy}", 0.0)
    name, weights, _ = min(_targets(run), key=lambda target: best.group_availability @ target[1] - target[2])
    found = float(best.group_availability @ weights)
    message = f"{name} was not met by any plan found; with unlimited spares the best gives {_rounded_down(found)}."
    return UnreachableTargetError(f"{message} {_in_the_way(best, weights)}", found)


def _targets(run: Run) -> list[tuple[str, Floats, float]]:
    minima = [
        (f"The minimum availability of {percentage(m.least)} {m.where}", m.weights, m.least) for m in run.model.minima
    ]
    target = 0.0 if run.request.has_budget else run.target
    return [*minima, (f"The target of {percentage(target)}", run.model.group_share, target)]


def _in_the_way(best: Solution, weights: Floats) -> str:
    """The downtime that no spare takes away, the largest cause first, and the remedy for that one."""
    fleet, product = best.model.fleet, best.model.product
    waiting = np.minimum(best.supply_losses, 1.0) @ weights
    fitting = np.minimum(best.losses, 1.0) @ weights - waiting

    def worst(losses: Floats) -> str:
        return f"most of all for '{product.ids[product.lrus[losses.argmax()]]}'"

    causes = [
        (fleet.counted_planned_loss @ weights, "planned downtime", "", "shorten the planned downtime"),
        (fitting.sum(), "replacement time and logistic delay", f", {worst(fitting)}", "shorten those times"),
        (
            waiting.sum(),
            "waiting for units from a location without stock or with a pinned level",
            f", {worst(waiting)}",
            "allow more stock",
        ),
    ]
    causes = sorted((cause for cause in causes if cause[0] > 1e-9), reverse=True)
    named = "; ".join(
        f"{name} ({percentage(-math.expm1(-loss), figures=2)} of the time{detail})" for loss, name, detail, _ in causes
    )
    return f"In the way: {named}. Lower it, or {causes[0][3]}." if causes else "Lower it a little."


def _rounded_down(availability: float) -> str:
    """So that the figure we name can itself be met."""
    decimals = 2 if availability < 0.9999 else 5
    return f"{math.floor(availability * 10 ** (decimals + 2) + 1e-6) / 10**decimals:.{decimals}f}%"
