"""The LORA with more than one tester at a location. Its program knows only the first, so the others are fed back."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lorasp.model.axes import Actions, Floats, Ints, ratio
from lorasp.model.solution import Solution
from lorasp.optimise.lora.cheapest import decision_costs
from lorasp.optimise.lora.program import LoraProgram, LoraSolution
from lorasp.optimise.published.feedback import decided_units
from lorasp.optimise.run import Run

MOST_ROUNDS = 12  # The charges mostly repeat after three; driving work off a full tester can take the rest.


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
    """The cheapest decisions found, with the fewest testers that carry their load. The bound is for one of each."""
    model, found = run.model, program.solve(extra, previous, stop=run.stop)
    if not model.resources.has_queue.any():
        return found
    extra = np.zeros(model.usable.shape) if extra is None else extra
    charges, actions, seen = (
        np.zeros(model.resource_price.shape),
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
    return replace(found, actions=min(seen.values(), key=lambda entry: entry[:2])[2]) if seen else found
