"""Formulation (7)-(13) of Basten, Schutten and van der Heijden (2009), written in PuLP.

The flow constraints are written once for each location with systems, in shares of that location's removals, and all
are linked to the same binary installations. Whatever is not linked to one is left to `cheapest_actions`.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pulp

from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE, REPAIR, Floats, Ints
from lorasp.optimise.lora.sharing import Sharing
from lorasp.runtime.running import Stop, StoppedError

Terms = list[tuple[Any, float]]
# PuLP 4 and PuLP 3 spell this differently; `lpSum` works in both but is several times slower.
_weighted_sum = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


@dataclass(frozen=True, kw_only=True)
class Formulation:
    """The constraints. The objective is set on the solver itself, from arrays."""

    problem: pulp.LpProblem
    variables: list[Any]  # The installations, then the flows.
    flow_choice: Ints  # [flows]: a flat index into [C, L, 3].
    flow_units: Floats  # [flows]: units per year if the share is 1.


def formulate(model: Model, sharing: Sharing, stop: Stop) -> Formulation:
    """Write the constraints of the LORA. Raises StoppedError."""
    writer, lrus = _Writer(model, sharing), model.product.lrus
    for origin in np.flatnonzero(model.removals.any(axis=0)).tolist():
        removed = lrus[model.removals[lrus, origin] > 0].tolist()
        # What can arrive of each component: the flows that bring it, and the largest share that they can have.
        arriving: dict[int, tuple[Terms, float]] = {lru: ([], 1.0) for lru in removed}
        here = origin
        while here >= 0 and arriving:
            if stop():
                raise StoppedError
            arriving = writer.add_location(origin, here, arriving)
            here = int(model.network.parent[here])
    return Formulation(
        problem=writer.problem,
        variables=writer.installations + writer.flows,
        flow_choice=np.array(writer.flow_choice, dtype=np.int64),
        flow_units=np.array(writer.flow_units),
    )


class _Writer:
    def __init__(self, model: Model, sharing: Sharing) -> None:
        self.problem = pulp.LpProblem("lora", pulp.LpMinimize)
        numbers = range(len(sharing.installation_costs))
        self.installations = [self.problem.add_variable(f"M{n}", 0, 1, pulp.LpInteger) for n in numbers]
        self.flows: list[Any] = []
        self.flow_choice: list[int] = []
        self.flow_units: list[float] = []
        self._model, self._sharing = model, sharing
        self._needs: dict[int, list[int]] = defaultdict(list)
        for choice, installation in np.column_stack([sharing.need_choice, sharing.need_installation]).tolist():
            self._needs[choice].append(installation)

    def add_location(
        self, origin: int, here: int, arriving: dict[int, tuple[Terms, float]]
    ) -> dict[int, tuple[Terms, float]]:
        """Write one origin's constraints at one location, and return what it sends up."""
        model = self._model
        parents, success = model.product.parent.tolist(), model.success[:, here].tolist()
        choices = self._sharing.choices[:, here].tolist()
        rates = (model.fleet_removals * model.removal_shares[:, origin]).tolist()
        opens = ((model.repair_split[:, here, REPAIR] > 0) & ~model.network.outsourced[here]).tolist()
        repairing: dict[int, tuple[Terms, float]] = {}
        leaving: dict[int, tuple[Terms, float]] = {}
        for component in np.flatnonzero(self._sharing.linked[:, here]).tolist():
            moved, moved_share = arriving.get(component, ([], 0.0))
            removed, removed_share = repairing.get(parents[component], ([], 0.0))
            largest = min(1.0, moved_share + removed_share)
            if not largest:
                continue
            first = (component * len(model.network) + here) * 3
            units = rates[component]
            flows = {a: self._flow(first + a, units) for a, usable in enumerate(choices[component]) if usable}
            balance = [(flow, 1.0) for flow in flows.values()] + [(flow, -share) for flow, share in moved + removed]
            self._require(balance, pulp.LpConstraintEQ, 0.0 if moved or removed else 1.0)  # (8) to (11)
            users: dict[int, Terms] = defaultdict(list)
            for action, flow in flows.items():
                for installation in self._needs.get(first + action, ()):
                    users[installation].append((flow, 1.0))
            for installation, terms in users.items():
                self._require([*terms, (self.installations[installation], -largest)], pulp.LpConstraintLE, 0.0)  # (12)

            sent: Terms = [(flows[MOVE], 1.0)] if MOVE in flows else []
            if REPAIR in flows:
                if opens[component]:
                    repairing[component] = [(flows[REPAIR], success[component])], largest * success[component]
                if success[component] < 1:
                    sent.append((flows[REPAIR], 1 - success[component]))
            if sent:
                leaving[component] = sent, largest * sent[0][1]
        return leaving

    def _flow(self, choice: int, units: float) -> Any:
        self.flows.append(self.problem.add_variable(f"N{len(self.flows)}", 0, 1))
        self.flow_choice.append(choice)
        self.flow_units.append(units)
        return self.flows[-1]

    def _require(self, terms: Terms, sense: int, value: float) -> None:
        total = _weighted_sum(terms)
        self.problem += total == value if sense == pulp.LpConstraintEQ else total <= value
