"""A second formula for a plan with loans, which counts how they empty the lenders' shelves.

The evaluation gives a lender the fill rate that it would have alone. A search exploits that: it puts a group's spares
at the sites that could least afford to borrow, and counts on their hardly ever having to.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lorasp.model.axes import ratio, summed_by
from lorasp.model.backorders import shortfall
from lorasp.model.solution import Solution


def with_lenders_drained(plan: Solution) -> Solution:
    """Return the same plan with lower fill rates at the lenders, and so more loans.

    What members would be short of alone, less the group's backorders, is out on loan. Each member lends that in
    proportion to its spares on hand, and has it in its pipeline.
    """
    network, shelves, loans = plan.model.network, plan.shelves, plan.loans
    on_hand = (plan.stock - shelves.pipeline + shelves.backorders).clip(0) * loans.lent
    short, spare = (
        summed_by(network.parent.clip(0), (each * network.count).T, len(network)).T[:, network.parent]
        for each in (shelves.backorders * loans.lent, on_hand)
    )
    lent_out = (short - shelves.backorders - loans.shelves.backorders).clip(0) * ratio(on_hand, spare)
    fill_rate = loans.fill_rate.copy()
    for at in zip(*np.nonzero(lent_out * plan.stock * shelves.pipeline), strict=True):
        mean, variance, stock = shelves.pipeline[at], shelves.pipeline_variance[at], plan.stock[at]
        alone, drained = (1 - sum(shortfall(mean * k, variance * k, stock)[2:]) for k in (1, 1 + lent_out[at] / mean))
        fill_rate[at] = min(fill_rate[at], shelves.fill_rate[at] * drained / max(alone, 1e-300))
    borrowed, other = loans.fill_rate - fill_rate, replace(plan)
    vars(other)["loans"] = loans._replace(
        fill_rate=fill_rate,
        per_year=loans.per_year + borrowed * plan.part_flows.demand,
        loan_years=loans.loan_years + borrowed * network.lending_years,
    )
    return other
