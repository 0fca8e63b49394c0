"""Settling most of the LORA before the integer program is written.

The cost of a unit lies between a hopeful value, with every undecided installation free, and a safe one, with none
of them. Three tests follow, and each keeps an optimal solution. Each test sharpens the others, so they are repeated.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import UNDECIDED, Flags, Floats
from lorasp.model.flows import flows_of
from lorasp.optimise.lora.cheapest import choice_values, following
from lorasp.optimise.lora.sharing import Sharing, within_reach
from lorasp.runtime.running import Stop


@dataclass(frozen=True, kw_only=True)
class ReductionParams:
    few_choices: int = 300  # That need an installation. So small a program is solved sooner than a round is done.
    least_progress: float = 0.1  # A round that removes a smaller share of them takes longer than it saves.
    kept_share: float = 0.6  # Of the whole program. Iterations that have written this much mostly go on for long.


REDUCTION = ReductionParams()


class Reduction(NamedTuple):
    rest: Sharing  # What is left to decide.
    present: Flags  # [installations] of the whole problem,
    undecided: Flags  # and those that `rest` has.


def reduced(sharing: Sharing, costs: Floats, stop: Stop) -> Reduction:
    """Apply the three tests for as long as they help. `costs` [C, L, 3] are per unit decided."""
    model, choices, rest = sharing.model, sharing.choices, sharing
    present, undecided = (
        np.zeros(len(sharing.installation_costs), dtype=bool),
        np.ones(len(sharing.installation_costs), dtype=bool),
    )
    while (before := len(rest.need_choice)) > REDUCTION.few_choices and not stop():
        lacking = sharing.lacking(present)
        hopeful, _ = choice_values(model, costs, choices)
        granted, safe = choice_values(model, costs, choices & (lacking == 0))
        if stop():
            break

        # A choice goes if at its best it is no cheaper than the safe one.
        saving = _difference(safe[:, :, None], hopeful)
        choices = within_reach(model, choices & ((saving > 0) | ((granted == safe[:, :, None]) & np.isfinite(granted))))

        # An installation goes if it cannot save its cost on all the units that could come to it.
        most = sharing.per_installation(_yearly(saving * choices, model.units_under))
        absent = undecided & (most < sharing.installation_costs)

        # It stays if, alone, it saves more than that on the units that are sure to come.
        only = np.where(choices.sum(axis=2) == 1, choices.argmax(axis=2), UNDECIDED).astype(np.int8)
        sure = flows_of(model, only).failed * model.network.copies
        hopeful = np.where(choices, hopeful, np.inf)
        otherwise = np.minimum(np.roll(hopeful, 1, axis=2), np.roll(hopeful, 2, axis=2))
        saving = _difference(otherwise, np.where(choices & (lacking == 1), costs + following(model, safe), np.inf))
        present = present | (
            undecided & ~absent & (sharing.per_installation(_yearly(saving, sure)) > sharing.installation_costs)
        )

        choices = choices & (sharing.lacking(~absent) == 0)
        undecided = sharing.needed_for(choices) & ~present
        rest = sharing.narrowed(choices, undecided)
        if len(rest.need_choice) > (1 - REDUCTION.least_progress) * before:
            break
    return Reduction(rest, present, undecided)


def _difference(dearer: Floats, cheaper: Floats) -> Floats:
    """Return how much dearer the first costs are: never less than 0, and 0 where both are dead ends."""
    shape = np.broadcast_shapes(dearer.shape, cheaper.shape)
    return np.minimum(np.subtract(dearer, cheaper, out=np.zeros(shape), where=dearer > cheaper), 1e150)


def _yearly(per_unit: Floats, units: Floats) -> Floats:
    return per_unit * units[:, :, None]
