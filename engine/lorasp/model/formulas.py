"""The model's small formulas, each once. The evaluator, the curves and the local search all call these.

docs/development/methods.md numbers the steps. A pipeline's moments are in `backorders`, and whole distributions in
`distributions`. The simulation calls none of them, since it is their check.
"""

from __future__ import annotations

import math
from typing import Any, TypeVar

import numpy as np

from lorasp.model.axes import Floats
from lorasp.runtime.jit import compiled

Figures = TypeVar("Figures", float, Floats)


@compiled
def queue_wait(load: float, load_years: float, units: int) -> tuple[float, float]:
    """Step 4: return the mean and variance of the wait for one of `units` testers, in years; infinite if too few.

    `load` is the sum of x t over the kinds of job, and `load_years` that of x t^2. The chance of waiting is
    Erlang's C, from the recursion for his B; the wait of those who do is exponential, as in an M/M/c queue.
    """
    if load <= 0:
        return 0.0, 0.0
    if load >= units:
        return math.inf, math.inf
    blocking = 1.0
    for busy in range(1, units + 1):
        blocking = load * blocking / (busy + load * blocking)
    waits = blocking / (1 - load / units * (1 - blocking))
    wait = load_years / (load * (units - load))
    return waits * wait, waits * (2 - waits) * wait * wait


@compiled
def fewest_units(load: float, max_utilisation: float) -> int:
    """Return the fewest testers, and at least one, that keep a load within the maximum utilisation."""
    return max(1, math.ceil(load / max_utilisation - 1e-9))


@compiled
def in_queue(jobs: Figures, wait: Figures, wait_variance: Figures) -> tuple[Figures, Figures]:
    """Step 4: return the mean number of a part's units in a queue, and the excess of their variance over that mean."""
    return jobs * wait, jobs * jobs * wait_variance


@compiled
def series_loss(missing: float, quantity: float) -> float:
    """Step 7: return -log of (1 - missing / quantity)^quantity, an LRU's factor in a system that needs all units."""
    return math.inf if missing >= quantity else -quantity * math.log1p(-missing / quantity)


@compiled
def stock_cost(holding: float, spares: float, owned: float) -> float:
    """Step 8: return the yearly cost of a part's spares over all copies. Spares that are owned cost nothing."""
    return holding * (spares - owned) if spares > owned else 0.0


@compiled
def cycle_stock(batch: Any) -> Any:
    """Step 8: return what a shelf that buys in batches holds on average, beyond its stock."""
    return (batch - 1) / 2


@compiled
def units_to_buy(spares: Any, owned: Any, order_quantity: Any) -> Any:
    """Return a part's spares beyond those owned, rounded up to whole orders."""
    return np.ceil(np.maximum(spares - owned, 0.0) / order_quantity) * order_quantity
