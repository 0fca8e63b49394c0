"""Turning the amounts of a simulation's batches into its estimates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lorasp.case.systems import Group
from lorasp.case.tables import DAYS_PER_YEAR
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats
from lorasp.results.evaluation import Evaluation
from lorasp.simulation.estimates import (
    CONFIDENCE,
    Estimate,
    SimulatedShelf,
    SimulatedSite,
    SimulatedTester,
    SimulatedType,
)


def estimate(amounts: Floats, calculated: float | None, per: Floats | float = 1.0) -> Estimate:
    """Estimate a mean from one amount for each batch, or with `per` the ratio of two such means."""
    from scipy.special import stdtrit

    count, base = len(amounts), float(np.mean(per))
    mean = amounts.mean() / base
    error = (amounts - mean * per).std(ddof=1) / (base * math.sqrt(count))
    return Estimate(float(mean), float(stdtrit(count - 1, (1 + CONFIDENCE) / 2) * error), calculated or 0.0)


def estimates_of(model: Model, groups: Sequence[Group], evaluation: Evaluation, batches: Any) -> dict[str, Any]:
    """Return the fields of a `Simulation`, from a `Period` with the batches along the first axis of each array.

    Its shelves and testers are in the order of the evaluation's.
    """
    index, copies = model.network.index, model.network.copies
    systems = np.array([group.systems * copies[index[group.location]] for group in groups])
    counted = batches.down if evaluation.measure == "operational" else batches.short

    def availability(down: Floats, among: Any, calculated: float | None) -> Estimate:
        return estimate(1 - down[:, among].sum(axis=1) / systems[among].sum(), calculated)

    everywhere, sites, types, testers = slice(None), [], [], []
    for site in evaluation.sites:
        here = [group.location == site.location for group in groups]
        backorders = estimate(batches.backorders[:, here].sum(axis=1), site.backorders)
        sites.append(SimulatedSite(*site[:2], availability(counted, here, site.availability), backorders))
    for name, calculated in evaluation.system_types:
        if any(among := [group.system_type == name for group in groups]):
            types.append(SimulatedType(name, int(systems[among].sum()), availability(counted, among, calculated)))
    limited = (row for row in evaluation.resources if row.utilisation is not None)
    for row, busy, queueing, jobs in zip(limited, batches.busy.T, batches.queueing.T, batches.jobs.T, strict=True):
        if jobs.any():
            utilisation = estimate(busy, row.utilisation, row.quantity * row.copies)
            wait = estimate(queueing * DAYS_PER_YEAR, row.wait_days, jobs)
            testers.append(SimulatedTester(row.resource, row.location, row.quantity, utilisation, wait))
    shelves = zip(evaluation.spares, batches.met.T, batches.asked.T, strict=True)
    return {
        "availability": availability(counted, everywhere, evaluation.availability),
        "supply_availability": availability(batches.short, everywhere, evaluation.supply_availability),
        "operational_availability": availability(batches.down, everywhere, evaluation.operational_availability),
        "backorders": estimate(batches.backorders.sum(axis=1), evaluation.backorders),
        "variable_cost": estimate(batches.variable_cost, evaluation.cost.variable),
        "sites": tuple(sites),
        "system_types": tuple(types),
        "spares": tuple(
            SimulatedShelf(row.part, row.location, row.quantity, estimate(met, row.fill_rate, asked))
            for row, met, asked in shelves
            if asked.any()
        ),
        "resources": tuple(testers),
        "loans_per_year": loans if any(loans := estimate(batches.loans, evaluation.loans_per_year)) else None,
    }
