"""Notes on a plan with loans."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lorasp.model.demand_notes import named_parts
from lorasp.model.drained_lenders import with_lenders_drained
from lorasp.model.solution import Solution

NOTICEABLE = 0.01  # A fall in a fill rate. The formulas are off by about this much without loans too.


def lending_notes(plan: Solution) -> Iterator[str]:
    least = plan.model.least_fill_rate * plan.loans.lent * ~plan.underfilled if plan.loans.lent.any() else np.zeros(0)
    if least.any() and (is_drained := with_lenders_drained(plan).loans.fill_rate < least - NOTICEABLE).any():
        yield (
            f"Loans are likely to take a shelf of {named_parts(plan, is_drained)} under its least fill rate, since the "
            "formulas leave out how they empty the lender's shelf. Check the plan by simulation."
        )
    if plan.formula == "exact" and plan.loans.lent.any():
        yield "A lending group's pipeline is fitted to two moments under the exact evaluation too."
