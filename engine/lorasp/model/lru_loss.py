"""One LRU's loss in the systems of one group: step 7 of the evaluation, for the evaluator, the sampler and the search.

A loss is -log of a factor in a system's availability, so losses add up where factors multiply.
"""

from __future__ import annotations

import math

from lorasp.model.axes import Floats
from lorasp.model.distributions import SIZE, redundant_loss
from lorasp.model.formulas import series_loss
from lorasp.model.records import Record
from lorasp.model.shelf import Room
from lorasp.runtime.jit import compiled_inline


@compiled_inline
def is_redundant(position: Record) -> bool:
    return bool(position.required < position.quantity)


@compiled_inline
def lru_loss(
    position: Record,
    demand: float,
    backorders: float,
    loan_years: float,
    most_missing: float,
    row: Floats,
    room: Room | None,
) -> tuple[float, float]:
    """Return the loss, and its slope in the shelf's mean backorders. `demand` is the shelf's whole demand.

    A lending group counts as one shelf, and each removal then waits `loan_years` more, on average.

    The loss runs to infinity as the last unit goes missing. With `most_missing` under 1, it goes on in a straight line
    from that share of the units. A redundant LRU needs the backorders' distribution in `row`, and a room; without them
    all its units count as required. The slope always takes them so.
    """
    share, quantity = position.removals / demand if demand > 0 else 0.0, position.quantity
    coming = position.fitting + position.removals * loan_years
    missing = share * backorders + coming
    capped = min(missing, most_missing * quantity)
    slope = quantity / (quantity - capped) if capped < quantity else math.inf
    if room is not None:  # noqa: SIM102  # Numba drops the branch only if this test stands alone.
        if is_redundant(position) and row[SIZE] > 0:
            needs = int(quantity), int(position.required), position.standby
            loss = redundant_loss(row, share, coming, *needs, room.pipeline)
            hopeless = series_loss(most_missing, 1.0)
            return loss if loss < hopeless else hopeless + missing, share * slope
    return series_loss(capped, quantity) + (slope * (missing - capped) if missing > capped else 0.0), share * slope
