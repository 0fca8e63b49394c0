"""The level of repair analysis: least variable and resource cost, without spares."""

from __future__ import annotations

import contextlib
import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lorasp.model.arrays import Model, as_choices
from lorasp.model.axes import UNDECIDED, Actions, Flags, Floats
from lorasp.optimise.lora.cheapest import TIE, cheapest_actions, choice_values, decision_costs, following
from lorasp.optimise.lora.reduction import REDUCTION, Reduction, reduced
from lorasp.optimise.lora.sharing import Sharing, sharing_of, within_reach
from lorasp.optimise.solvers.highs import SolverError
from lorasp.runtime.running import Stop, StoppedError, never

if TYPE_CHECKING:
    from lorasp.optimise.lora.formulation import Formulation
    from lorasp.optimise.lora.solver import Solver

PROVEN = 1e-7  # A solution this close to its bound, relative to its cost, is optimal.


@dataclass(frozen=True, slots=True)
class LoraSolution:
    actions: Actions  # A usable action in every cell that has one, reached or not.
    objective: float  # Variable, resource and extra cost per year, with one unit of each resource that is used.
    bound: float  # No solution is cheaper under these costs. It is as the solver gave it, for `Run.prove` to check.

    @property
    def proven(self) -> bool:
        return abs(self.objective - self.bound) <= PROVEN * abs(self.objective)


class _Candidate(NamedTuple):
    cost: float
    actions: Actions


class LoraProgram:
    """Solves the LORA. HiGHS chooses where the shared resources stand, and `cheapest_actions` the actions."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._choices_written = 0
        self._whole: tuple[Formulation, Solver] | None = None

    @cached_property
    def _sharing(self) -> Sharing:
        return sharing_of(self._model)

    def solve(
        self, extra: Floats | None = None, previous: Actions | None = None, *, stop: Stop = never
    ) -> LoraSolution:
        """Solve with an `extra` cost [C, L, 3] per unit decided; `previous` is returned if nothing is cheaper.

        A stop gives the best solution so far, which is valid but not `proven`.
        """
        model, sharing = self._model, self._sharing
        costs = decision_costs(model) + sharing.surcharge + (0.0 if extra is None else np.nan_to_num(extra))
        unhindered, values = cheapest_actions(model, costs, model.usable, previous)

        def costed(actions: Actions) -> _Candidate:
            return self._costed(costs, np.where(actions == UNDECIDED, unhindered, actions))

        best, bound = costed(unhindered), self._total(values)
        if previous is not None:
            best = _better(costed(previous), best)
        if best.cost - bound > PROVEN * abs(best.cost):
            with contextlib.suppress(StoppedError):
                for proven, roundings in self._steps(costs, stop):
                    bound = max(bound, proven)
                    for installed in roundings:
                        usable = model.usable & (sharing.lacking(installed) == 0)
                        best = _better(best, costed(cheapest_actions(model, costs, usable, previous)[0]))
                    if best.cost - bound <= PROVEN * abs(best.cost) or stop():
                        break
        return LoraSolution(best.actions, best.cost, bound)

    def _steps(self, costs: Floats, stop: Stop) -> Iterator[tuple[float, list[Flags]]]:
        """Solve in ever slower ways, and yield for each a bound and some sets of installations to try."""
        model, (rest, present, undecided) = self._model, self._to_decide(costs, stop)
        if stop():
            return
        values = choice_values(model, costs, rest.choices)[1]
        outside = np.where(rest.linked | np.isinf(values), 0.0, values)
        constant = self._total(outside) + float(self._sharing.installation_costs[present].sum())
        if not undecided.any():
            yield constant, [present]
            return
        from lorasp.optimise.lora.formulation import formulate  # PuLP is slow to import.
        from lorasp.optimise.lora.solver import Solver

        kept = self._whole
        written = kept[0] if kept else formulate(model, rest, stop)
        # Each flow bears its own cost, and that of whatever follows from it outside the program.
        flows = (costs + following(model, outside)).ravel()[written.flow_choice] * written.flow_units
        try:
            solver = kept[1] if kept else Solver(written.problem, written.variables, stop)
            solver.set_costs(np.concatenate([rest.installation_costs, flows]), stop)
            for step in (solver.relax, solver.branch_briefly, solver.branch):
                self._whole = None  # A solver that fails, or is left running, is of no more use.
                answer, shares = step(), present.astype(float)
                self._whole = (written, solver) if rest is self._sharing else None
                bound = answer.bound + constant if math.isfinite(answer.bound) else -math.inf
                if answer.values is not None:
                    shares[undecided] = answer.values[: len(rest.installation_costs)]
                yield bound, [] if answer.values is None else _roundings(shares)
        except SolverError as error:
            if not stop():
                logging.getLogger(__name__).error("The LORA keeps its best solution so far. %s", error)

    def _to_decide(self, costs: Floats, stop: Stop) -> Reduction:
        """Return what the integer program must decide.

        A reduced program holds for one set of costs only. Once those written for the iterations so far add up to much
        of the whole one, that is written and kept, and each solve starts from the basis of the one before.
        """
        sharing = self._sharing
        if self._whole is None:
            reduction, is_first = reduced(sharing, costs, stop), not self._choices_written
            self._choices_written += len(reduction.rest.need_choice)
            if is_first or self._choices_written < REDUCTION.kept_share * len(sharing.need_choice):
                return reduction
        return Reduction(
            sharing,
            np.zeros(len(sharing.installation_costs), dtype=bool),
            np.ones(len(sharing.installation_costs), dtype=bool),
        )

    def _total(self, values: Floats) -> float:
        model = self._model
        removed = model.removals > 0
        return float((model.removals * model.network.copies)[removed] @ values[removed]) + model.fixed_cost

    def _costed(self, costs: Floats, actions: Actions) -> _Candidate:
        model = self._model
        chosen = as_choices(actions) & model.usable
        resources = self._sharing.installation_costs[self._sharing.needed_for(within_reach(model, chosen))].sum()
        return _Candidate(self._total(choice_values(model, costs, chosen)[1]) + float(resources), actions)


def _roundings(shares: Floats) -> list[Flags]:
    used, mostly = shares > 1e-6, shares > 0.5
    return [used] if (used == mostly).all() else [used, mostly]


def _better(held: _Candidate, other: _Candidate) -> _Candidate:
    return other if other.cost + TIE * abs(other.cost) < held.cost else held
