"""A PuLP problem kept in HiGHS, to be relaxed and branched on.

PuLP's own `solve` rebuilds the solver's model each time, reports no bound and cannot be stopped, and the steps under
it differ between PuLP 3 and 4. So the constraints are handed over once, in one call.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pulp

from lorasp.model.axes import Floats
from lorasp.optimise.solvers.highs import Highs, Status
from lorasp.runtime.running import Stop, until_stopped


@dataclass(frozen=True, kw_only=True)
class SolverParams:
    gap: float = 1e-8  # A tenth of what counts as optimal.
    most_nodes: int = 100  # Past this, HiGHS's cuts are worth their slow start.
    whole: float = 1e-9  # A value this near to 0 or 1 is whole.
    # HiGHS's tolerances are absolute, so the same case must look the same in any currency.
    usual_cost: float = 1e3
    highest_cost: float = 1e12


SOLVER = SolverParams()


class Answer(NamedTuple):
    values: Floats | None
    bound: float  # Minus infinity if there is none, and infinity if there is no solution.


class Solver:
    """Minimises over variables between 0 and 1. Raises SolverError, or StoppedError while it reads the problem."""

    def __init__(self, problem: pulp.LpProblem, variables: Sequence[Any], stop: Stop) -> None:
        self._count, self._highs = len(variables), Highs()
        self._integers = np.flatnonzero([variable.cat == pulp.LpInteger for variable in variables])
        self._highs.addVars(self._count, np.zeros(self._count), np.ones(self._count))
        self._highs.addRows(*_rows(problem, variables, stop))

    def set_costs(self, costs: Floats, stop: Stop) -> None:
        """Set the objective, which must be done before each solve."""
        sizes = np.abs(costs[costs != 0])
        self._integer_costs, self._stop, self._scale = costs[self._integers], stop, 1.0
        if len(sizes):
            self._scale = max(float(np.median(sizes)) / SOLVER.usual_cost, float(sizes.max()) / SOLVER.highest_cost)
        self._highs.changeColsCost(self._count, np.arange(self._count, dtype=np.int32), costs / self._scale)

    def relax(self) -> Answer:
        """Solve the linear relaxation, starting from the last one's basis."""
        highs = self._highs
        status = Status.kInterrupt if self._stop() else highs.solve(self._stop)
        if status != Status.kOptimal:
            return Answer(None, math.inf if status == Status.kInfeasible else -math.inf)
        return Answer(np.array(highs.getSolution().col_value), highs.getObjectiveValue() * self._scale)

    def branch_briefly(self) -> Answer:
        """Branch on the relaxation itself, lowest bound first, for a few nodes.

        They usually settle it. HiGHS's own search cannot start from a basis, and takes longer over its root.
        """
        count, integers = len(self._integers), self._integers.astype(np.int32)
        free = np.zeros(count), np.ones(count)
        nodes, best, values = [(-math.inf, 0, *free)], math.inf, None
        for number in range(1, SOLVER.most_nodes + 1):
            if not nodes or nodes[0][0] >= best:
                break
            _, _, least, most = nodes[0]
            self._highs.changeColsBounds(count, integers, least, most)
            answer = self.relax()
            if answer.values is None and answer.bound < math.inf:
                break
            heapq.heappop(nodes)
            if answer.values is None or answer.bound >= best:
                continue
            doubt = np.minimum(answer.values, 1 - answer.values)[integers]
            if doubt.max(initial=0) < SOLVER.whole:
                best, values = answer.bound, answer.values
                continue
            chosen = np.arange(count) == (doubt * self._integer_costs * (doubt >= SOLVER.whole)).argmax()
            heapq.heappush(nodes, (answer.bound, 2 * number, least, most - chosen))
            heapq.heappush(nodes, (answer.bound, 2 * number + 1, least + chosen, most))
        self._highs.changeColsBounds(count, integers, *free)
        return Answer(values, min(best, nodes[0][0]) if nodes else best)

    def branch(self) -> Answer:
        """Solve the integer program with all that HiGHS has. It gets a copy, so that the relaxation keeps its basis."""
        highs = Highs()
        highs.passModel(self._highs.getLp())
        highs.require_integers(self._integers)
        highs.setOptionValue("mip_rel_gap", SOLVER.gap)
        highs.solve(self._stop)
        if not (solution := highs.getSolution()).value_valid:
            return Answer(None, -math.inf)
        return Answer(np.array(solution.col_value), highs.getInfo().mip_dual_bound * self._scale)


def _rows(problem: pulp.LpProblem, variables: Sequence[Any], stop: Stop) -> tuple[Any, ...]:
    """Return the arguments of `Highs.addRows`."""
    column = {variable.name: number for number, variable in enumerate(variables)}
    lower, upper, starts = [], [], []
    columns: list[int] = []
    values: list[float] = []
    for constraint in until_stopped(problem.constraints(), stop):
        least, most = constraint.getLb(), constraint.getUb()
        lower.append(-math.inf if least is None else least)
        upper.append(math.inf if most is None else most)
        starts.append(len(columns))
        for variable, value in constraint.items():
            columns.append(column[variable.name])
            values.append(value)
    return len(starts), lower, upper, len(columns), starts, columns, values
