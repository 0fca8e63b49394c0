"""Where a component's units can go on a symmetric network. Rates are per year, over all copies of an echelon."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import UNDECIDED, Flags
from lorasp.model.flows import route_flows

# The units of an assembly that we open at each echelon, from the top down; None where that is still to be decided.
Opened: TypeAlias = tuple[float | None, ...]
_ACTIONS = [[action for action in range(3) if bits >> action & 1] for bits in range(8)]


class Inflow(NamedTuple):
    """What comes to a shelf."""

    failed: float
    ordered: float  # Replacements for units that were scrapped below.
    above: tuple[float, ...]  # The removals at each higher echelon, from the top down.


class Step(NamedTuple):
    """What one action makes of an inflow."""

    action: int
    units: tuple[float, float, float]  # Repaired, scrapped and moved.
    cost: float
    pipeline: float  # At one copy, before any waiting.
    opened: float  # The repairs that can have a child replaced.
    weight: float  # Its requests to the shelf above, as a share of that shelf's demand.
    returning: float  # That shelf has so many failed units on their way to each copy,
    upstream: Inflow  # and this inflow.


class Routes:
    """Follows units under the `choices` [C, L, 3], none of which leads to a dead end."""

    def __init__(self, model: Model, choices: Flags) -> None:
        network, product = model.network, model.product
        is_assembly = product.end > np.arange(len(product)) + 1
        opens, bits = np.outer(is_assembly, ~network.outsourced), choices @ [1, 2, 4]
        self._figures = np.dstack([model.repair_split, model.cost, model.years, opens, bits])
        self._copies, self._return_years = network.copies.tolist(), network.return_years.tolist()
        self._buys = network.buys.tolist()

    def steps(self, component: int, here: int, inflow: Inflow) -> list[Step]:
        """Return a step for each action, or an undecided one if no failed unit comes."""
        (failed, ordered_below, above), figures = inflow, self._figures[component, here].tolist()
        split, costs, years = (tuple(figures[first : first + 3]) for first in (0, 3, 6))
        (opens, bits), copies, buys, steps = figures[9:], self._copies, self._buys[here], []
        removed_above, higher = above[-1] if here else 0.0, above[:-1]
        for action in _ACTIONS[int(bits)] if failed else [UNDECIDED]:
            repaired, scrapped, moved, ordered, _, _, own, cost = route_flows(
                action, failed, ordered_below, buys, split, years, costs
            )
            units, pipeline, requests = (repaired, scrapped, moved), own / copies[here], moved + ordered
            weight = requests and requests / (requests + removed_above)
            returning = moved and moved * self._return_years[here] / copies[here - 1]
            upstream = Inflow(moved + removed_above, ordered, higher)
            steps.append(Step(action, units, cost, pipeline, repaired * opens, weight, returning, upstream))
        return steps

    def openings(self, component: int, here: int, inflow: Inflow) -> list[Opened]:
        """List the ways in which an inflow can be opened, at this echelon and those above."""
        if not inflow.failed and not any(inflow.above):
            return [(0.0,) * (here + 1)]
        every = (
            (*above, step.opened)
            for step in self.steps(component, here, inflow)
            for above in self.openings(component, here - 1, step.upstream)
        )
        return list(dict.fromkeys(every))

    def inflows(self, component: int, here: int, removals: tuple[float, ...]) -> list[tuple[Inflow, float, Opened]]:
        """Return each inflow that a shelf can have, with its returning units and what is opened below it."""
        if not any(below := removals[here + 1 :]):
            return [(Inflow(removals[here], 0.0, removals[:here]), 0.0, below)]
        every = (
            (step.upstream, step.returning, (step.opened, *opened))
            for inflow, _, opened in self.inflows(component, here + 1, removals)
            for step in self.steps(component, here + 1, inflow)
        )
        return list(dict.fromkeys(every))
