"""Splitting the families into tasks that share no shelf, and running those on all cores."""

from __future__ import annotations

import queue
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Ints
from lorasp.model.records import Records
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.state import for_another_thread
from lorasp.runtime.processes import core_count
from lorasp.runtime.running import POLL_SECONDS, Stop

Answer = TypeVar("Answer")


class Task(NamedTuple):
    lrus: Ints  # Both are in rising order.
    parts: Ints


def clusters_of(model: Model) -> Ints:
    """[C]: each component's cluster.

    Families that share a part form one; clusters meet only in targets and resources.
    """
    product = model.product
    if len(product.price) == len(product):
        return product.family
    from scipy.sparse import coo_array, csgraph  # Slow to import.

    first = np.array([positions[0] for positions in product.positions])
    joined = (product.family, product.family[first[product.part]])
    graph = coo_array((np.ones(len(product)), joined), shape=(len(product.lrus),) * 2)
    return csgraph.connected_components(graph, directed=False)[1][product.family].astype(np.int64)


def tasks_of(model: Model, cluster: Ints) -> list[Task]:
    """Deal the clusters into tasks of about equal size, and return the largest first."""
    product, sizes = model.product, np.bincount(cluster)
    count = min(max(1, model.success.size // SEARCH.task_shelves), SEARCH.most_tasks, len(sizes))
    loads, task_of = np.zeros(count), np.zeros(len(sizes), dtype=np.int64)
    for number in np.argsort(-sizes, kind="stable"):
        task_of[number] = loads.argmin()
        loads[task_of[number]] += sizes[number]
    task = task_of[cluster]
    return [
        Task(product.lrus[task[product.lrus] == number], np.unique(product.part[task == number]))
        for number in np.argsort(-loads, kind="stable")
    ]


class Workers:
    """Runs tasks on threads.

    Each starts from the same totals and installations, so no result depends on the threads.
    """

    def __init__(self, state: State, *, is_brief: bool) -> None:
        """If every kernel `is_brief`, a single call runs on the calling thread, as it ends before a Stop matters."""
        self._state, self._own, self._is_brief = state, list[State](), is_brief
        self.work = 0

    def map(
        self,
        function: Callable[[State, Task], Answer],
        tasks: Sequence[Task],
        stop: Stop,
        on_fraction: Callable[[float], None],
    ) -> list[Answer]:
        threads = min(core_count(), len(tasks))
        self._own += [for_another_thread(self._state) for _ in range(threads - len(self._own))]
        idle: queue.SimpleQueue[State] = queue.SimpleQueue()
        for own in self._own:
            idle.put(own)
        start = self._state.totals.copy()
        start["cost"] = start["equipment"] = start["penalty"] = start["work"] = 0

        def do(task: Task) -> tuple[Answer, int]:
            own = idle.get()
            try:
                own.totals[:], own.installations[:] = start, self._state.installations
                return function(own, task), int(own.totals["work"][0])
            finally:
                idle.put(own)

        answers = self.run(
            [partial(do, task) for task in tasks], [start, *(own.totals for own in self._own)], stop, on_fraction
        )
        self.work += sum(work for _, work in answers)
        return [answer for answer, _ in answers]

    def run(
        self,
        calls: Sequence[Callable[[], Answer]],
        totals: list[Records],
        stop: Stop,
        on_fraction: Callable[[float], None],
    ) -> list[Answer]:
        """Make the calls side by side.

        On Stop, kernels with these `totals` make no more moves but finish their figures.
        """

        def halt(must_stop: bool) -> None:
            for own in totals if must_stop else ():
                own["must_stop"] = True

        halt(stop())
        if self._is_brief and len(calls) <= 1:
            return [call() for call in calls]
        with ThreadPoolExecutor(core_count()) as threads:
            futures = [threads.submit(call) for call in calls]
            try:
                while waiting := wait(futures, POLL_SECONDS).not_done:
                    on_fraction(1 - len(waiting) / len(futures))
                    halt(stop())
            except BaseException:  # Ctrl-C, or a listener's error.
                halt(True)
                raise
        return [future.result() for future in futures]
