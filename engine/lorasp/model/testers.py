"""The resources that a plan installs: their number, their load, and the wait for them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import REPAIR, Floats, Ints, summed_by
from lorasp.model.flows import Flows
from lorasp.model.formulas import fewest_units, queue_wait


class Testers(NamedTuple):
    """The resources at one copy of each location; each array is [R, L]."""

    units: Ints  # 0 where the resource does not stand.
    load: Floats  # The units that are busy on average; 0 for a resource without hours.
    wait: Floats  # In years; infinite where the load is too much.
    wait_variance: Floats


def testers_of(model: Model, flows: Flows, given: Ints | None) -> Testers:
    """Return the testers. Where no number is `given` [R, L] or pinned, it is the fewest within the utilisation cap."""
    resources = model.resources
    chosen = resources.pinned_units if given is None else np.where(given > 0, given, resources.pinned_units)
    units = np.maximum(chosen, model.resources_used(flows.units) | resources.pinned)
    years = resources.job_years[resources.job_years > 0, None]
    component, _, resource = resources.needs[resources.job_years > 0].T
    busy = flows.units[component, :, REPAIR] * ~model.network.outsourced * years
    load, load_years = (summed_by(resource, values, len(units)) for values in (busy, busy * years))
    wait, variance = np.zeros((2, *load.shape))
    for at in zip(*np.nonzero(load), strict=True):
        units[at] = chosen[at] or fewest_units(load[at], resources.max_utilisation[at[0]])
        wait[at], variance[at] = queue_wait(load[at], load_years[at], units[at])
    return Testers(units, load, wait, variance)
