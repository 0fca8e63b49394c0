"""Each item's runner-up: estimated for all, and solved again for those that a reader sees first or may doubt."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from lorasp.case.plan import Decision, Plan
from lorasp.case.tables import ACTIONS, Case
from lorasp.case.trees import tree_of, with_modes_apart
from lorasp.results.request import DEFAULT_GAP, METHODS
from lorasp.results.result import CUT_SHORT, Progress, Result
from lorasp.runtime.running import Stop
from lorasp.studies.comparison import Endings, endings_of
from lorasp.studies.parallel import executor_for, map_tasks
from lorasp.studies.pins import excluding
from lorasp.studies.trials import request_like, seconds_per_trial, try_solving

MOST_ITEMS = 10  # The report lists so many items first, as those with most at stake.
DOUBTFUL_SHARE = 0.4  # At most this share more are solved because their estimate is in doubt.
SOLVES_PER_ITEM = 2  # All solves together are limited to so many for each item.
# The limit on components times location rows, over all items: a solve takes about 1 ms for each such pair.
# A larger case has many small steps, so that its estimates are off by no more than its solves.
MOST_PAIRS = 3_000


class RunnerUp(NamedTuple):
    endings: Endings
    extra_cost: float  # This is per year. A negative estimate says nothing, and must not be shown.
    is_solved: bool = False


def items_to_solve(result: Result) -> int:
    """Return for how many items the runner-up is solved again.

    The number goes by the case's size and not by the clock, so that a report always has the same figures.
    """
    if result.confidence or (result.spares_budget is not None and result.keeps_target):
        return 0  # Each answer to such a question takes many solves.
    pairs = len(result.evaluation.drivers) * len(result.case.locations)
    solves = (1 if _is_comparable(result) else 2) * (2 if result.evaluation.formula == "exact" else 1)
    return min(MOST_ITEMS, MOST_PAIRS // pairs) // solves


def runners_up(
    result: Result,
    estimates: Mapping[str, Sequence[RunnerUp]],
    traded: Mapping[str, float],
    items: int,
    *,
    stop: Stop,
    on_progress: Callable[[Progress], None],
) -> dict[str, RunnerUp]:
    """Pick each item's runner-up from its estimated alternatives, which come with the cheapest first.

    So many `items` with most at stake are solved again, and so are a few whose estimate is in doubt. `traded` has the
    worth of the change in downtime that each first estimate counts on. An item's next alternative is solved too if the
    last one proves impossible, or dearer than the next one's estimate.
    """
    untried = {item: list(found) for item, found in estimates.items() if found}
    solved: dict[str, RunnerUp] = {}
    unsolvable: set[str] = set()

    def known() -> dict[str, RunnerUp]:
        return {item: solved.get(item) or rest[0] for item, rest in untried.items() if item in solved or rest}

    def rising() -> list[str]:
        return [item for item, _ in sorted(known().items(), key=lambda pair: pair[1].extra_cost)]

    def is_open(item: str) -> bool:
        if item in unsolvable or not untried[item]:
            return False
        return item not in solved or untried[item][0].extra_cost < solved[item].extra_cost

    doubtful = _in_doubt(known(), traded, rising()[::-1][items:])[: round(DOUBTFUL_SHARE * items)]
    solve, left = partial(_extra_cost, replace(result, iterations=(), frontier=(), curve=())), SOLVES_PER_ITEM * items
    seconds = min(items, len(untried)) * seconds_per_trial(result)
    with executor_for(seconds=seconds) as executor:
        while not stop():  # Each round's figures can bring other items to the top.
            wanted = [item for item in dict.fromkeys([*doubtful, *rising()[::-1][:items]]) if is_open(item)]
            if not (tasks := [(item, untried[item][0].endings) for item in wanted[:left]]):
                break
            left -= len(tasks)
            extras = map_tasks(executor, solve, tasks, title="Solving runners-up", stop=stop, on_progress=on_progress)
            for index, extra in extras.items():
                item, endings = tasks[index]
                if extra is None:
                    unsolvable.add(item)
                    continue
                del untried[item][0]
                if extra < (solved[item].extra_cost if item in solved else math.inf):
                    solved[item] = RunnerUp(endings, extra, is_solved=True)
    return known()


def _in_doubt(estimates: Mapping[str, RunnerUp], traded: Mapping[str, float], items: Sequence[str]) -> list[str]:
    """List the items whose estimate is negative, and then those where it is small beside the downtime traded."""
    margin = {item: estimates[item].extra_cost - traded.get(item, 0.0) for item in items}
    doubtful = (item for item in items if margin[item] < 0)
    return sorted(doubtful, key=lambda item: (estimates[item].extra_cost >= 0, margin[item]))


def _is_comparable(result: Result) -> bool:
    """Tell whether the plan is what its method finds for its availability, so that a variant can be set against it."""
    return result.method in METHODS and result.spares_budget is None and result.status not in CUT_SHORT


def _extra_cost(result: Result, task: tuple[str, Endings], *, stop: Stop) -> float | None:
    """Solve the case with one item's units ending as the task says, and return the extra cost.

    It is infinite if no plan has these endings. A difference within the precision of a solve is no saving. A plan that
    is not comparable, or that the runner-up beats, is itself solved again with the item as planned, since otherwise all
    else that could be saved would count for the runner-up. If that finds no plan, None is returned.
    """
    (item, endings), request = task, request_like(result)
    if result.method not in METHODS:
        request = request_like(replace(result, method="joint", target=result.availability or 0.0))

    def cost_with(ends: Endings) -> float:
        found = try_solving(ending_at(result.case, result.plan, item, ends), request, result.plan, stop).evaluation
        return found.cost.total if found else math.inf

    cost, planned = cost_with(endings), result.cost.total
    if not _is_comparable(result):
        planned = cost_with(endings_of(result.plan)[item])
    elif cost < planned * (1 - DEFAULT_GAP):
        planned = min(planned, cost_with(endings_of(result.plan)[item]))
    if planned == math.inf:
        return None
    extra = cost - planned
    return 0.0 if -DEFAULT_GAP * planned <= extra < 0 and result.method != "lora" else extra


def ending_at(case: Case, plan: Plan, item: str, endings: Endings) -> Case:
    """Return the case in which the item's units can have these endings only.

    The assemblies above the item are treated as in the plan. Otherwise an optimiser would dodge the question by never
    opening them.
    """
    tree = with_modes_apart(case.components, tree_of(case.components))
    places, assemblies = {ending.location for ending in endings}, set()
    row = tree.index[item]
    while (row := tree.parent[row]) >= 0:
        assemblies.add(case.components[row].id)
    banned = [
        Decision(item, place.id, action)
        for place in case.locations
        for action in ACTIONS
        if (action, place.id) not in endings and (action != "move" or place.id in places)
    ]
    kept = (decision for decision in plan.decisions if decision.component in assemblies)
    banned += [decision._replace(action=other) for decision in kept for other in ACTIONS if other != decision.action]
    return excluding(case, banned)
