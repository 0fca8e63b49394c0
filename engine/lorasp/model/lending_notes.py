"""What to know of a plan with loans."""

from __future__ import annotations

from collections.abc import Iterator

from lorasp.model.demand_notes import named_parts
from lorasp.model.solution import Solution


def lending_notes(plan: Solution) -> Iterator[str]:
    if (is_drained := plan.loans.lent & (plan.model.least_fill_rate > 0)).any():
        yield (
            f"Sites lend {named_parts(plan, is_drained)} from shelves with a least fill rate. The formulas leave out "
            "how loans drain a lender's shelf, so its fill rate can be lower than shown. Check the plan by simulation."
        )
    if plan.formula == "exact" and plan.loans.lent.any():
        yield "A lending group's pipeline is fitted to two moments under the exact evaluation too."
