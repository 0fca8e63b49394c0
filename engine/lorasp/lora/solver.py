"""A PuLP problem kept in HiGHS, to be solved again and again under other costs.

PuLP's own `solve` rebuilds the solver's model each time and reports neither the bound nor a time limit, and the
steps under it differ between PuLP 3 and 4. So the constraints are handed over once, in one call.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from lorasp.case.model import Floats
from lorasp.case.running import Stop

GAP = 1e-8
_QUICK_COLUMNS = 5_000  # A relaxation this small ends before anyone could stop it.


class Answer(NamedTuple):
    values: Floats | None
    bound: float  # Minus infinity if there is none.
    finished: bool


class Solver:
    """Minimises over variables between 0 and 1."""

    def __init__(self, problem: pulp.LpProblem, variables: Sequence[Any]) -> None:
        self._columns = np.arange(len(variables), dtype=np.int32)
        self._integers = self._columns[[variable.cat == pulp.LpInteger for variable in variables]]
        self._relaxation = _new_highs()
        self._relaxation.addVars(len(variables), np.zeros(len(variables)), np.ones(len(variables)))
        self._relaxation.addRows(*_rows(problem, variables))
        self._scale = 1.0

    def set_costs(self, costs: Floats) -> None:
        # HiGHS's tolerances are absolute, so the same case must look the same in any currency.
        sizes = np.abs(costs[costs != 0])
        self._scale = max(float(np.median(sizes)) / 1e3, float(sizes.max()) / 1e12) if len(sizes) else 1.0
        self._relaxation.changeColsCost(len(costs), self._columns, costs / self._scale)

    def relax(self, stop: Stop, deadline: float) -> Answer:
        """Solve the linear relaxation, starting from the last one's basis."""
        highs = self._relaxation
        finished = _run(
            highs, highs.cbSimplexInterrupt if len(self._columns) > _QUICK_COLUMNS else None, stop, deadline
        )
        if not finished:
            return Answer(None, -math.inf, False)
        return Answer(np.array(highs.getSolution().col_value), highs.getObjectiveValue() * self._scale, True)

    def branch(self, stop: Stop, deadline: float) -> Answer:
        """Solve the integer program."""
        highs = _new_highs()
        highs.passModel(self._relaxation.getLp())
        kinds = np.full(len(self._integers), highspy.HighsVarType.kInteger)
        highs.changeColsIntegrality(len(kinds), self._integers, kinds)
        highs.setOptionValue("mip_rel_gap", GAP)
        finished = _run(highs, highs.cbMipInterrupt, stop, deadline)
        solution, bound = highs.getSolution(), highs.getInfo().mip_dual_bound * self._scale
        values = np.array(solution.col_value) if solution.value_valid else None
        return Answer(values, bound if math.isfinite(bound) and values is not None else -math.inf, finished)


def _new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def _rows(problem: pulp.LpProblem, variables: Sequence[Any]) -> tuple[Any, ...]:
    """The arguments of `Highs.addRows`."""
    column = {variable.name: number for number, variable in enumerate(variables)}
    lower, upper, starts = [], [], []
    columns: list[int] = []
    values: list[float] = []
    for constraint in problem.constraints():
        least, most = constraint.getLb(), constraint.getUb()
        lower.append(-math.inf if least is None else least)
        upper.append(math.inf if most is None else most)
        starts.append(len(columns))
        for variable, value in constraint.items():
            columns.append(column[variable.name])
            values.append(value)
    return len(starts), lower, upper, len(columns), starts, columns, values


def _run(highs: highspy.Highs, interrupts: Any, stop: Stop, deadline: float) -> bool:
    """Whether HiGHS reached the optimum."""
    left = deadline - time.monotonic()
    if left <= 0 or stop():
        return False

    def poll(event: Any) -> None:
        event.interrupt(stop())

    highs.setOptionValue("time_limit", highs.getRunTime() + left)  # Its clock runs on over all solves.
    if interrupts is not None:
        interrupts.subscribe(poll)
    try:
        highs.run()
    finally:
        if interrupts is not None:
            interrupts.unsubscribe(poll)
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
