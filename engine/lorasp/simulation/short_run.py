"""A simulation of a set number of removals, quick enough to follow a solve."""

from __future__ import annotations

import numpy as np

from lorasp.case.systems import groups_of
from lorasp.case.tables import Case
from lorasp.model.axes import Floats
from lorasp.model.fleet import STANDARD_TYPE
from lorasp.model.solution import Solution
from lorasp.results.evaluation import Evaluation
from lorasp.runtime.running import Stop
from lorasp.simulation.batches import queue_memory
from lorasp.simulation.fleet import Fleet
from lorasp.simulation.layout import layout_of

BATCHES = 20
MEMORIES_PER_BATCH = 2  # In a shorter batch, neighbours are too much alike for their spread to show the error.
PLACES_PER_REMOVAL = 10  # Setting up so many shelves or installed LRUs takes no longer than a removal.


def downtime_by_batch(
    case: Case, plan: Solution, evaluation: Evaluation, *, removals: int, most_removals: int, stop: Stop
) -> Floats | None:
    """[BATCHES, G]: the share of time that each of the model's groups is down, in the evaluation's measure.

    It takes more than `removals` if the batches need that. None if they need more than the most, or if it is stopped.
    """
    network, fleet = plan.model.network, plan.model.fleet
    systems = fleet.systems * network.copies[fleet.location]
    places = network.copies.sum() * len(plan.model.product) + (fleet.quantity @ systems).sum() + BATCHES * systems.sum()
    if places > PLACES_PER_REMOVAL * most_removals:
        return None
    types = {name: number for number, name in enumerate(fleet.type_ids)}
    groups = groups_of(case)
    groups.sort(key=lambda group: (network.index[group.location], types.get(group.system_type or "", STANDARD_TYPE)))
    run = Fleet(plan.model, layout_of(case, plan, groups, evaluation.plan.resources), plan.stock, seed=1)
    memory = run.memory_years + queue_memory(case, evaluation)
    years = max(MEMORIES_PER_BATCH * memory, removals / run.removals_per_year / BATCHES)
    if years * BATCHES * run.removals_per_year > most_removals:
        return None
    batches = []
    for length in (MEMORIES_PER_BATCH * memory, *[years] * BATCHES):  # The first only fills the pipelines.
        if (period := run.run(length, lambda: not stop())) is None:
            return None
        batches.append(period.down if evaluation.measure == "operational" else period.short)
    return np.array(batches[1:]) / systems
