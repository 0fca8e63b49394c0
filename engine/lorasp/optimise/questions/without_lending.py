"""The run's question answered first as if no site lent. Lending is measured against that, and never ends worse."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lorasp.case.problems import InputError, UnreachableTargetError
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.solution import Solution
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.reach import check_reach
from lorasp.optimise.run import Clock, Run
from lorasp.results.result import CurvePoint, Progress

TIME_SHARE = 1 / 3  # Of a time limit. The search with lending takes about twice as long.


def answer_both_ways(run: Run, answer: Callable[[Run], None]) -> CurvePoint | None:
    """Answer the run without lending and then with it. Return the first answer, unless it was cut short."""
    limit = run.request.time_limit
    clock = Clock(run.stop, None if limit is None else TIME_SHARE * limit)
    if plain := _without_lending(run, answer, clock):
        plain = replace(plain, model=run.model, not_lent=np.ones(plain.stock.shape, dtype=bool))
        if plain.formula == run.formula:
            run.found.add(plain)
        if not run.request.has_budget and run.request.spares_budget is None:
            run.offer(plain, "Found a plan without lending")
            if plain.stock.size > SEARCH.small_shelves:  # It saves time. A small case can afford a fresh start.
                run.start = run.start or replace(plain, not_lent=None)
    answer(run)
    if plain and (run.best is None or _is_better(run, plain, run.best)):
        run.best, run.target = plain, plain.availability * (1 - 1e-9) if run.request.has_budget else run.target
        run.report(Progress(message="Found a plan without lending", best=evaluation_of(plain)))
    return CurvePoint(plain.cost.total, plain.availability) if plain and not clock.ending else None


def _without_lending(run: Run, answer: Callable[[Run], None], clock: Clock) -> Solution | None:
    """Answer the run as if no site lent. A larger case skips the iterations, which do not beat the search."""

    def listener(progress: Progress) -> None:
        run.report(Progress(message=f"Without lending: {progress.message}", fraction=progress.fraction))

    network = replace(run.model.network, lends=np.zeros_like(run.model.network.lends))
    is_small = run.model.fixed_stock.size <= SEARCH.small_shelves
    request = replace(run.request, compare=run.request.compare and is_small)
    own = Run(
        model=replace(run.model, network=network), request=request, target=run.target, stop=clock, listener=listener
    )
    with contextlib.suppress(UnreachableTargetError, InputError):
        check_reach(own)
        answer(own)
    return own.best


def _is_better(run: Run, plan: Solution, other: Solution) -> bool:
    return plan.availability > other.availability if run.request.has_budget else plan.cost.total < other.cost.total
