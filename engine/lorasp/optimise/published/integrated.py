"""The integrated method of Basten, van der Heijden and Schutten, section 5 of their enumerative paper.

Its answer is the first point that meets the target on the convex curve of total cost against backorders, so it
overshoots. Each point of that curve is the cheapest plan at some price of a backorder. We therefore try the
paper's scenarios at a few prices that close in on the target, and never hold the whole curve.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from lorasp.case.problems import InputError, refusal
from lorasp.model.arrays import Model
from lorasp.model.axes import Flags
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.columns import FAMILIES_PER_REPORT
from lorasp.optimise.decomposition.curves import Curve, Precision, solution_of
from lorasp.optimise.decomposition.losses import LossMeasure, safely
from lorasp.optimise.decomposition.marginal import MARGINAL, first_price_cap
from lorasp.optimise.decomposition.pruning import TooManyMasksError
from lorasp.optimise.decomposition.scope import why_not_separable
from lorasp.optimise.first_plan import first_plan
from lorasp.optimise.published.integrated_curves import ScenarioCurves
from lorasp.optimise.published.integrated_scenarios import INTEGRATED, Installation, Scenarios
from lorasp.optimise.run import Run
from lorasp.optimise.stockers import stocker_for
from lorasp.results.request import method_in_messages
from lorasp.results.result import Progress
from lorasp.runtime.running import StoppedError

THIS_METHOD = f"The method {method_in_messages('integrated')}"
USE_JOINT = f"Use the method {method_in_messages('joint')}, which needs no enumeration."


class _Point(NamedTuple):
    rows: list[int]  # One of each family's curve.
    installations: set[Installation]
    cost: float
    backorders: float
    loss: float


def integrated(run: Run) -> None:
    model, target = run.model, run.fleet_target
    if reason := why_not_separable(model):
        raise refusal(f"{THIS_METHOD} cannot be used, because {reason}.", USE_JOINT)
    shared, scenarios = scenarios_of(model)
    if scenarios.tried() > INTEGRATED.most_tried:
        raise _too_many(scenarios)
    stocker = stocker_for(run)
    if (first := first_plan(run, stocker)) is None:
        return
    measure, found = LossMeasure(model, target), None
    price_cap = INTEGRATED.cap_over_price * first.price or first_price_cap(measure)
    with contextlib.suppress(StoppedError):
        found = _search(run, shared, scenarios, Precision(measure=measure, price_cap=price_cap, convex=True))
    if found is None or run.stop.ending:
        run.offer(first.solution, "Found a first plan")
    run.offer(found, "Found the first point of the curve that meets the target")
    if run.best and not run.stop.ending:
        run.conclude("integrated", run.best, stocker.stock(run.best.actions, target) if run.listener else None)


def scenarios_of(model: Model) -> tuple[Flags, Scenarios]:
    """Return the installations [R, L] with several users, and their scenarios. Any other is charged to its user."""
    resource, here, component = model.resource_uses
    shared = (model.resource_users > 1) & (model.installation_cost > 0)
    needs: list[set[Installation]] = [set() for _ in model.product.lrus]
    for use in np.flatnonzero(shared[resource, here]):
        needs[model.product.whole_family[component[use]]].add((int(resource[use]), int(here[use])))
    return shared, Scenarios(needs, model.installation_cost)


def _too_many(scenarios: Scenarios) -> InputError:
    count = f"{scenarios.count:,}" if scenarios.count < 10**12 else f"{Decimal(scenarios.count):.1e}"
    message = f"{THIS_METHOD} would have to try {count} scenarios of where the shared resources stand."
    return refusal(f"{message} That is too many.", USE_JOINT)


def _search(run: Run, shared: Flags, scenarios: Scenarios, precision: Precision) -> Solution | None:
    """Return the first point of the curve that meets the target, or the best so far if the run must stop."""
    model, limit = run.model, safely(precision.measure.limit)
    builder = ScenarioCurves(model, run.formula, shared, run.stop)
    families = len(model.product.lrus)
    while precision.price_cap < MARGINAL.highest_price:
        curves = []
        for family, needs in enumerate(scenarios.needs):
            if family % FAMILIES_PER_REPORT == 0:
                done = INTEGRATED.curves_share * family / families
                run.report(Progress(message="Building each LRU's curves", fraction=done))
            try:
                curves.append(builder.curve(family, needs, precision))
            except TooManyMasksError:
                raise _too_many(scenarios) from None
        run.report(Progress(message=f"Trying {scenarios.count:,} resource scenarios", fraction=INTEGRATED.curves_share))
        rows = scenarios.best_rows(curves, precision.price_cap / float(model.network.systems[-1]))
        if (high := _point(model, curves, rows)).loss <= limit:
            return solution_of(model, curves, _first_within(run, scenarios, curves, high, limit).rows, run.formula)
        precision = replace(precision, price_cap=INTEGRATED.cap_growth * precision.price_cap)
    return None


def _first_within(run: Run, scenarios: Scenarios, curves: Sequence[Curve], high: _Point, limit: float) -> _Point:
    """Find the first point within the limit. At the slope between two points, the cheapest lies between them."""
    low = _point(run.model, curves, scenarios.best_rows(curves, 0.0))
    if low.loss <= limit:
        return low
    while low.backorders > high.backorders and not run.stop():
        price = (high.cost - low.cost) / (low.backorders - high.backorders)
        middle = _point(run.model, curves, scenarios.best_rows(curves, price))
        if middle.cost + price * middle.backorders >= (high.cost + price * high.backorders) * (1 - 1e-13):
            break
        low, high = (low, middle) if middle.loss <= limit else (middle, high)
    if low.installations == high.installations:  # Alike families have the same slope, and take their step one by one.
        rows, loss = list(low.rows), low.loss
        for family, (curve, row) in enumerate(zip(curves, high.rows, strict=True)):
            loss += float(curve.loss[row]) - float(curve.loss[rows[family]])
            rows[family] = row
            if loss <= limit and (between := _point(run.model, curves, rows)).loss <= limit:
                return min(between, high, key=lambda point: point.cost)
    return high


def _point(model: Model, curves: Sequence[Curve], rows: list[int]) -> _Point:
    installations: set[Installation] = set()
    cost = backorders = loss = 0.0
    for curve, row in zip(curves, rows, strict=True):
        installations.update(each for bit, each in enumerate(curve.installations) if curve.mask[row] >> bit & 1)
        cost, backorders, loss = cost + curve.cost[row], backorders + curve.backorders[row], loss + curve.loss[row]
    cost += sum(model.installation_cost[installation] for installation in sorted(installations))
    return _Point(rows, installations, float(cost), float(backorders), float(loss))
