"""What is worked out once a study is solved: each item's cost curve, and the comparison with two echelons."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from lorasp.case.phrases import quoted
from lorasp.case.problems import refusal
from lorasp.pooling.evaluation import Evaluator
from lorasp.pooling.heuristic import with_total
from lorasp.pooling.model import Pool, pools_of
from lorasp.pooling.result import METHODS, Comparison, ItemResult, Point, StudyProgress, StudyResult, default_time_limit
from lorasp.pooling.tables import Study
from lorasp.pooling.turns import Steps, Value, take_turns
from lorasp.pooling.two_echelon import compare_item
from lorasp.runtime.running import Stop, ignore, never

OnProgress: TypeAlias = Callable[[StudyProgress], None]

POINTS_EACH_WAY = 5
MOST_STATES_ON_CURVE = 4_096


def with_curves(
    result: StudyResult, *, time_limit: float | None = None, stop: Stop = never, on_progress: OnProgress = ignore
) -> StudyResult:
    """Add a good allocation's cost and availability for the totals round each item's own; not proven best."""
    curves = _for_each_item(result, pools_of(result.study), _curve, "traced", time_limit, stop, on_progress)
    return replace(result, curves=curves)


def with_comparison(
    result: StudyResult,
    central: str | None = None,
    *,
    time_limit: float | None = None,
    stop: Stop = never,
    on_progress: OnProgress = ignore,
) -> StudyResult:
    """Add the comparison with two echelons. By default the centre is the warehouse nearest to all demand."""
    pools = pools_of(result.study)
    if central is None:
        place = int(np.argmin(pools[0].lanes.hours @ np.sum([pool.rate for pool in pools], axis=0)))
    else:
        place = warehouse_number(result.study, central)

    def compare(pool: Pool, item: ItemResult) -> Steps:
        return compare_item(pool, item, place)

    compared = _for_each_item(result, pools, compare, "compared", time_limit, stop, on_progress)
    items = tuple(item for item in compared.values() if item is not None)
    return replace(result, comparison=Comparison(central=result.study.warehouses[place].id, items=items))


def warehouse_number(study: Study, name: str) -> int:
    ids = [warehouse.id for warehouse in study.warehouses]
    if name not in ids:
        raise refusal(f"There is no warehouse '{name}' to make the central one.", f"Choose from {quoted(ids, 20)}.")
    return ids.index(name)


def _for_each_item(
    result: StudyResult,
    pools: list[Pool],
    work: Callable[[Pool, ItemResult], Steps[Value]],
    verb: str,
    time_limit: float | None,
    stop: Stop,
    on_progress: OnProgress,
) -> dict[str, Value]:
    """Do the work on each item with demand, and return by id the values of those that were finished in time."""
    pool_of = {item.id: pool for item, pool in zip(result.study.items, pools, strict=True)}
    items = [item for item in result.items if item.failures_per_year > 0]
    values: dict[int, Value] = {}

    def on_done(number: int, value: Value) -> None:
        values[number] = value
        on_progress(StudyProgress(done=len(values), total=len(items), verb=verb))

    deadline = time.perf_counter() + (time_limit or default_time_limit(METHODS[0], len(items)))
    take_turns(enumerate(work(pool_of[item.id], item) for item in items), deadline, stop, on_done)
    return {items[number].id: values[number] for number in sorted(values)}


def _curve(pool: Pool, item: ItemResult) -> Steps[tuple[Point, ...]]:
    evaluator, limit = Evaluator(pool), pool.most_waiting
    chosen = evaluator.approximately(np.array(item.stock, dtype=np.int64))
    points = [Point(item.spares, item.cost, item.availability, item.is_exact)]
    # One spare makes little difference among many, or among many warehouses.
    stride = max(1, math.isqrt(item.spares) // 3, int(np.count_nonzero(item.stock)) // 8)
    for step in (-stride, stride):
        current = chosen
        for _ in range(POINTS_EACH_WAY):
            if current.total + step < 0 or (step > 0 and current.waiting < min(limit, item.waiting / 10) / 10):
                break
            current = yield from with_total(evaluator, current, current.total + step, limit)
            outcome = yield from evaluator.as_well_as_possible(current.stock, MOST_STATES_ON_CURVE)
            points.append(Point(outcome.total, outcome.cost, outcome.availability, outcome.is_exact))
    return tuple(sorted(points))
