"""The LORA with more than one tester at a location. Its program knows only the first, so the others are fed back."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lorasp.model.axes import Actions, Floats, Ints, ratio
from lorasp.model.solution import Solution
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.lora.cheapest import decision_costs
from lorasp.optimise.lora.program import LoraProgram, LoraSolution
from lorasp.optimise.published.feedback import decided_units
from lorasp.optimise.run import Run
from lorasp.results.request import Request

MOST_ROUNDS = 12  # The charges mostly repeat after three; driving work off a full tester can take the rest.
WALK_SHARE = 0.2  # Of a solve's: without stock to fit, each step is short.


def per_unit(plan: Solution, per_load: Floats) -> Floats:
    """[C, L, 3]: a yearly charge for each busy tester [R, L], as a cost of each unit that is sent to repair."""
    model, resources = plan.model, plan.model.resources
    per_job = model.over_needs(per_load[resources.needs[:, 2]] * resources.job_years[:, None])
    return per_job * model.repair_split[:, :, :1] / model.network.copies[:, None]


def further_testers(plan: Solution, beyond: Ints | int = 1) -> Floats:
    """[R, L]: the cost of the units `beyond` so many that are not pinned, spread over their load."""
    units = np.maximum(plan.testers.units - beyond, 0) * (plan.model.resources.pinned_units == 0)
    return ratio(ratio(plan.resource_costs * units, plan.testers.units * 1.0), plan.testers.load)


def solve_with_testers(run: Run, program: LoraProgram, extra: Floats | None, previous: Actions | None) -> LoraSolution:
    """Return the cheapest decisions found with the fewest testers for their load. The bound is for one of each."""
    model, found = run.model, program.solve(extra, previous, stop=run.stop)
    if not model.resources.has_queue.any():
        return found
    extra = np.zeros(model.usable.shape) if extra is None else extra
    charges, actions, seen = (
        np.zeros(model.installation_cost.shape),
        found.actions,
        dict[bytes, tuple[int, float, Actions]](),
    )
    has_room = model.resources.pinned_units == 0
    for _ in range(MOST_ROUNDS):
        plan = Solution(model, actions, np.zeros_like(model.fixed_stock))
        if run.stop() or (actions.tobytes() in seen and not plan.overloaded):
            break
        cost = plan.cost.total + float((extra * decided_units(plan)).sum())
        seen[actions.tobytes()] = len(plan.overloaded), cost, actions
        charges = np.where((plan.testers.load > 0) & has_room, further_testers(plan), charges)
        for at in plan.overloaded:  # From a hundredth of a mean action's cost for each job.
            first = 0.01 * decision_costs(model).mean() / model.resources.job_years.max() * model.network.copies[at[1]]
            charges[at], has_room[at] = 4 * charges[at] or first or 1.0, False
        actions = program.solve(extra + per_unit(plan, charges), actions, stop=run.stop).actions
    actions = min(seen.values(), key=lambda entry: entry[:2])[2] if seen else found.actions
    was_overloaded = any(overloads for overloads, _, _ in seen.values())
    return replace(found, actions=_refilled(run, actions) if was_overloaded and not extra.any() else actions)


def _refilled(run: Run, actions: Actions) -> Actions:
    """Improve the decisions by local search on costs alone, as a charge on full testers can drive off too much work."""
    model = run.model.without_forced_stock()
    network, fleet = model.network, model.fleet
    model = replace(
        model,
        network=replace(network, min_availability=0 * network.min_availability),
        fleet=replace(fleet, criticality=0 * fleet.criticality, type_minimum=0 * fleet.type_minimum),
        product=replace(model.product, holding=np.zeros_like(model.product.holding)),
        years=np.zeros_like(model.years),
        pinned_stock=np.zeros_like(model.pinned_stock),
    )
    own = Run(model=model, request=Request(), target=1e-9, stop=run.stop, listener=None)
    improver, plan = Improver(model, own.formula, run.stop), Solution(model, actions, model.fixed_stock)
    own.offer(plan)
    improver.load(plan)
    improver.descend(own)
    own.offer(improver.search.solution())
    improver.walk(own, WALK_SHARE)
    return actions if own.best is None else own.best.actions
