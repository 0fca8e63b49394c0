"""Solving a pooling study: each item by itself, under one time limit."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from lorasp.case.problems import refusal, refuse_errors
from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.pooling.branch_and_bound import branch_and_bound
from lorasp.pooling.checks import check_study
from lorasp.pooling.enumeration import enumerate_all
from lorasp.pooling.evaluation import MOST_STATES, Evaluator, Outcome, states_of
from lorasp.pooling.heuristic import first_allocation, improved
from lorasp.pooling.lagrangian import level_cuts
from lorasp.pooling.model import Pool, lanes_from, pools_of
from lorasp.pooling.result import (
    METHODS,
    Flow,
    ItemResult,
    Point,
    Status,
    StudyProgress,
    StudyResult,
    default_time_limit,
)
from lorasp.pooling.search import SAFETY, Search
from lorasp.pooling.tables import Study
from lorasp.pooling.turns import Steps, take_turns
from lorasp.runtime.running import Stop, ignore, never

OPTIMISERS = dict(zip(METHODS, (branch_and_bound, level_cuts, enumerate_all), strict=True))
GRACE_SECONDS = 2.0  # However short the time limit, there is this long to give every item a first allocation.
SMALLEST_SHARE = 1e-6  # Of a region's failures, for a flow to be listed.


def solve_study(
    study: Study,
    method: str = METHODS[0],
    *,
    time_limit: float | None = None,
    stop: Stop = never,
    on_progress: Callable[[StudyProgress], None] = ignore,
) -> StudyResult:
    """Find each item's cheapest allocation that meets its target; if cut short, the best found, without a proof."""
    if method not in METHODS:
        raise refusal(f"There is no method '{method}'.", f"Choose from {', '.join(METHODS)}.")
    if time_limit is not None and not time_limit > 0:
        raise refusal("The time limit is not above 0.", "Give it in seconds.")
    warnings = refuse_errors(check_study(study))
    on_progress(StudyProgress(done=0, total=len(study.items), verb=""))
    warm_up()
    started = time.perf_counter()
    deadline = started + (time_limit or default_time_limit(method, len(study.items)))
    warehouses = [warehouse.id for warehouse in study.warehouses]
    searches: dict[int, Search] = {}
    results: dict[int, ItemResult] = {}
    shown: dict[int, float] = {}

    def report(number: int, result: ItemResult) -> None:
        results[number] = result
        on_progress(StudyProgress(done=len(results), total=len(study.items), item=result))

    def finish(number: int, unproven: Status) -> None:
        search = searches.pop(number)
        if (answer := search.answer) is not None:
            report(number, _item_result(study.items[number].id, warehouses, search, answer, unproven))

    def pause(number: int) -> None:
        search = searches[number]
        if (answer := search.answer) is not None and shown.get(number) != answer.cost:
            shown[number] = answer.cost
            so_far = _item_result(study.items[number].id, warehouses, search, answer, "running")
            on_progress(StudyProgress(done=len(results), total=len(study.items), item=so_far))

    on_progress(StudyProgress(done=0, total=len(study.items)))
    for number, (item, pool) in enumerate(zip(study.items, pools_of(study), strict=True)):
        if len(pool.regions):
            searches[number] = Search(pool)
        else:
            nothing = (0,) * len(warehouses)
            report(number, ItemResult(id=item.id, status="optimal", is_exact=True, stock=nothing, target=pool.target))
    beginnings = [(number, begin(search)) for number, search in searches.items()]
    ending = take_turns(beginnings, max(deadline, started + GRACE_SECONDS), stop)
    if ending == "finished":
        tasks = [(number, optimise(search, method)) for number, search in searches.items()]
        ending = take_turns(tasks, deadline, stop, lambda number, _: finish(number, "too_large"), pause)
    for number in list(searches):
        finish(number, "stopped" if ending == "stopped" else "time_limit")
    items = tuple(results[number] for number in sorted(results))
    seconds = time.perf_counter() - started
    return StudyResult(study=study, method=method, items=items, seconds=seconds, warnings=warnings)


def begin(search: Search) -> Steps[None]:
    search.fallback = yield from first_allocation(search.evaluator, search.limit / SAFETY)


def optimise(search: Search, method: str) -> Steps[None]:
    """Improve the allocation that `begin` found, and then run the method's optimiser."""
    assert search.fallback is not None
    limit = search.limit / SAFETY
    search.fallback = yield from improved(search.evaluator, search.fallback, limit)
    if method != METHODS[0]:  # The others get this far late, and their count of chain solves is kept their own.
        checked = yield from Evaluator(search.pool).as_well_as_possible(search.fallback.stock)
        search.fallback = checked if search.meets_target(checked) else search.fallback
    yield from OPTIMISERS[method](search)
    # What can be checked exactly is not left to the approximation, which now and then is off by more than its margin.
    while (fallback := search.fallback) is search.answer and states_of(fallback.stock) <= MOST_STATES:
        if search.meets_target((yield from search.consider(fallback.stock))):
            search.fallback = None
            return
        limit = fallback.waiting / SAFETY
        search.fallback = yield from first_allocation(search.evaluator, limit)


def warm_up(*, stop: Stop = never, on_progress: Callable[[object], None] = ignore) -> None:
    """Load or compile the kernels, by solving an item with two warehouses."""
    both_ways = 1 - np.eye(2)
    regions = np.arange(2, dtype=np.int64)
    search = Search(Pool(lanes_from(both_ways, both_ways), np.full(2, 0.1), regions, 1.0, 1.0, 1.0, 1.0, 0.9))
    for steps in (begin(search), optimise(search, METHODS[0])):
        for _ in steps:
            if stop():
                return
    assert search.best is not None
    search.evaluator.by_product_form(search.best)


def _item_result(name: str, warehouses: list[str], search: Search, answer: Outcome, unproven: Status) -> ItemResult:
    pool, product_form = search.pool, None
    if answer.is_exact:
        product = search.evaluator.by_product_form(answer)
        product_form = Point(answer.total, product.cost, product.availability, is_exact=False)
    failures = (HOURS_PER_YEAR * pool.rate).tolist()
    rows, sources = np.nonzero(answer.share >= SMALLEST_SHARE)
    listed = zip(pool.regions[rows].tolist(), sources.tolist(), answer.share[rows, sources].tolist(), strict=True)
    return ItemResult(
        id=name,
        status="optimal" if search.is_proven else unproven,
        is_exact=answer.is_exact,
        stock=tuple(answer.stock.tolist()),
        target=pool.target,
        holding=answer.floor.holding,
        lateral=answer.lateral_cost,
        emergency=answer.floor.emergency,
        lower_bound=search.lower_bound(answer.cost),
        waiting=answer.waiting,
        lateral_waiting=answer.lateral_waiting,
        demand=tuple((warehouses[region], failures[region]) for region in pool.regions.tolist()),
        blocking=answer.floor.blocking,
        flows=tuple(Flow(warehouses[h], warehouses[i], failures[h] * share, share) for h, i, share in listed),
        product_form=product_form,
        chain_solves=search.evaluator.chain_solves,
    )
