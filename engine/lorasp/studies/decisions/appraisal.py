"""A plan item by item: each one's runner-up, what better reliability would save, and the workshops' load."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lorasp.case.modes import FAILURE
from lorasp.case.smr import NOT_REPAIRED
from lorasp.case.tables import ACTIONS, Case
from lorasp.model.axes import DISCARD, MOVE, REPAIR, ratio, summed_by
from lorasp.results.result import Progress, Result
from lorasp.results.smr_codes import RANKED, letters_of
from lorasp.runtime.running import Stop, ignore, never
from lorasp.studies.comparison import Ending, Endings
from lorasp.studies.decisions.runners_up import RunnerUp, items_to_solve, runners_up

if TYPE_CHECKING:
    from lorasp.model.solution import Solution
    from lorasp.optimise.local_search.estimates import Alternative


class Workload(NamedTuple):
    """The yearly work at each copy of a location."""

    location: str
    copies: int
    repairs: float
    discards: float
    labour_hours: float | None  # This is None unless the cost calculator has the hours of every repair there.


@dataclass(frozen=True, slots=True)
class Appraisal:
    outcomes: dict[str, str]  # For each removed part, the SMR letter for what happens to most of its failed units.
    runners_up: dict[str, RunnerUp]  # A component that has no other option has no entry.
    savings: dict[str, float]  # For each LRU, the estimated yearly saving if all MTBFs in it were doubled.
    workloads: tuple[Workload, ...]


def appraise(
    result: Result,
    *,
    solved_items: int | None = None,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Appraisal | None:
    """Appraise the result's plan, or return None if that is stopped.

    Without `solved_items`, the case's size settles how many runners-up are solved again.
    """
    from lorasp.model.checks import checked_model  # These are slow to import.
    from lorasp.model.compiler import build_model
    from lorasp.model.plans import solution_of_plan
    from lorasp.optimise.local_search.estimates import PricedPlan, ranked

    case, stocked = result.case, result.method != "lora"
    model, _ = checked_model(case, costs_only=not stocked)
    formula = "metric" if result.evaluation.formula == "metric" else "vari-metric"
    plan = replace(solution_of_plan(case, model, result.plan, lenient=True)[0], formula=formula)
    priced, alternatives = PricedPlan(plan, stocked=stocked), []
    for component in range(len(model.product)):
        if stop():
            return None
        on_progress(Progress(message="Pricing each item's alternatives", fraction=component / len(model.product)))
        alternatives.append(list(priced.alternatives(component)))
    in_order = ranked(alternatives, model.product.whole_family, priced.free_hours)
    each = dict(zip(model.product.ids, in_order, strict=True))
    estimates = {name: _by_endings(found, model.network.ids) for name, found in each.items()}
    traded = {name: found[0].traded for name, found in each.items() if found}
    items = items_to_solve(result) if solved_items is None else solved_items
    others = runners_up(result, estimates, traded, items, stop=stop, on_progress=on_progress)
    if stop():
        return None
    product, saved = model.product, priced.savings_in(build_model(_more_reliable(case)))
    by_lru = zip(product.lrus, product.with_modes(saved).tolist(), strict=True)
    savings = {product.ids[lru]: saving for lru, saving in by_lru if not product.is_mode[lru]}
    return Appraisal(_outcomes(case, plan), others, savings, _workloads(case, plan))


def _by_endings(alternatives: Sequence[Alternative], places: Sequence[str]) -> list[RunnerUp]:
    """Turn alternatives into runners-up.

    Of those that differ in the item's children alone, the first stands for all.
    """
    found: dict[Endings, RunnerUp] = {}
    for alternative in alternatives:
        ends = zip(alternative.actions.tolist(), places, strict=True)
        endings = tuple(sorted(Ending(ACTIONS[action], place) for action, place in ends if action != MOVE))
        found.setdefault(endings, RunnerUp(endings, alternative.extra_cost))
    return list(found.values())


def _more_reliable(case: Case) -> Case:
    rows = (replace(row, mtbf_hours=row.mtbf_hours and 2 * row.mtbf_hours) for row in case.components)
    return replace(case, components=tuple(rows))


def _outcomes(case: Case, plan: Solution) -> dict[str, str]:
    """Return each part's letter for where most of its failed units end. Sound units and overhauls do not count."""
    network, letters, works = plan.model.network, letters_of(case), plan.model.works
    failed, removed = np.ones(len(plan.model.product)), np.sum([work.units for work in works.values()], axis=0)
    failed[plan.model.product.lrus] = ratio(works[FAILURE].units, removed)
    units = plan.flows.units * network.copies[:, None] * failed[:, None, None]
    levels = np.array([[letters[place] == letter for letter in RANKED] for place in network.ids])
    ends = np.column_stack([units[:, :, REPAIR] @ levels, units[:, :, DISCARD].sum(axis=1)])
    found = zip(plan.model.product.ids, summed_by(plan.model.product.owner, ends, len(ends)), strict=True)
    return {name: (RANKED + NOT_REPAIRED)[row.argmax()] for name, row in found if row.any()}


def _workloads(case: Case, plan: Solution) -> tuple[Workload, ...]:
    network, units = plan.model.network, plan.flows.units
    entered = {row.component: row.labour_hours for row in case.cost_factors}
    hours = np.array([entered.get(name) for name in plan.model.product.ids], dtype=float)
    rows = []
    for here in np.flatnonzero(units[:, :, :MOVE].any(axis=(0, 2))):
        repairs, discards = units[:, here, REPAIR], float(units[:, here, DISCARD].sum())
        labour = float((repairs * hours)[repairs > 0].sum())
        # Unknown hours give NaN, which is not above 0.
        known = labour if labour > 0 and not network.outsourced[here] else None
        rows.append(Workload(network.ids[here], int(network.copies[here]), float(repairs.sum()), discards, known))
    return tuple(rows)
