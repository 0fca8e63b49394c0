"""Many independent calculations, run in this process, in local processes, or on a Dask scheduler."""

from __future__ import annotations

import contextlib
import logging
import multiprocessing
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from typing import Any, TypeVar

from lorasp.case.problems import InputError, refusal
from lorasp.results.result import Progress
from lorasp.runtime.processes import core_count, deaf_to_interrupts, follow_parent
from lorasp.runtime.running import Stop, ignore, never

Value = TypeVar("Value")

# A new process takes some seconds to load the solvers, so less work than this is done sooner without one.
SECONDS_WORTH_SHARING = 8.0
MOST_WORKERS = 61  # Windows can wait on no more processes than this.

_worker_stop: Stop = never


def check_workers(workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise refusal(f"There cannot be {workers} workers.", "Ask for 1 or more.")


@contextlib.contextmanager
def executor_for(
    workers: int | None = None, scheduler: str | None = None, *, seconds: float | None = None
) -> Iterator[Executor | None]:
    """Give an executor for `map_tasks`, or None where this process should do the work. Leaving ends its workers.

    Without `workers` there is one for each core, unless `seconds`, an estimate of all the work, is small.
    """
    check_workers(workers)
    if workers is None:
        workers = 1 if seconds is not None and seconds < SECONDS_WORTH_SHARING else core_count()
    if scheduler:
        with _cluster(scheduler) as executor:
            yield executor
    elif workers == 1:
        yield None
    else:
        with _local_processes(min(workers, MOST_WORKERS)) as executor:
            yield executor


def map_tasks(
    executor: Executor | None,
    function: Callable[..., Value],
    items: Sequence[Any],
    *,
    title: str = "Solving",
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> dict[int, Value]:
    """Call `function(item, stop=...)` for each item, and return the values by index. The function must be importable.

    After a stop the answer holds only the tasks that had finished, and none that was cut short.
    """
    values: dict[int, Value] = {}

    def report() -> None:
        message = f"{title}: {len(values):,} of {len(items):,}"
        on_progress(Progress(message=message, fraction=len(values) / max(1, len(items))))

    report()
    for index, value in finished_tasks(executor, function, items, stop):
        values[index] = value
        report()
    return dict(sorted(values.items()))


def finished_tasks(
    executor: Executor | None, function: Callable[..., Value], items: Sequence[Any], stop: Stop
) -> Iterator[tuple[int, Value]]:
    """Work as `map_tasks` does, but yield each index and value as soon as it is there."""
    return _in_turn(function, items, stop) if executor is None else _shared(executor, function, items, stop)


def _in_turn(function: Callable[..., Value], items: Sequence[Any], stop: Stop) -> Iterator[tuple[int, Value]]:
    for index, item in enumerate(items):
        if stop():
            return
        value = function(item, stop=stop)
        if not stop():
            yield index, value


def _shared(
    executor: Executor, function: Callable[..., Value], items: Sequence[Any], stop: Stop
) -> Iterator[tuple[int, Value]]:
    """Run the tasks on an executor.

    Those that a lost scheduler drops are done here, so that the finished ones are not lost with it.
    """
    pending, dropped = {}, []
    try:
        with deaf_to_interrupts():
            pending = {executor.submit(_in_worker, function, item): index for index, item in enumerate(items)}
        while pending and not stop():
            for future in wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done:
                index = pending.pop(future)
                try:
                    yield index, future.result()
                except CancelledError:
                    dropped.append(index)
    except BrokenExecutor as error:
        raise _worker_ended() from error
    finally:
        for future in pending:
            future.cancel()
    if dropped:
        news = "warning: The scheduler was lost. This computer does the next %d tasks; a stop keeps what is done."
        logging.getLogger(__name__).warning(news, len(dropped))
    dropped.sort()
    for number, value in _in_turn(function, [items[index] for index in dropped], stop):
        yield dropped[number], value


def _worker_ended() -> InputError:
    return refusal("A worker process ended, perhaps for lack of memory.", "Try again with fewer workers.")


@contextlib.contextmanager
def _local_processes(workers: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")  # A fork would copy the solver's threads in mid-step.
    listening, held_open = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, initializer=_start_worker, initargs=(listening,))
    try:
        yield pool
    finally:
        held_open.close()
        pool.shutdown(cancel_futures=True)
        listening.close()


def _start_worker(listening: Any) -> None:
    """Set a worker up to stop its task when the pipe closes, and to end when its parent does."""
    global _worker_stop
    follow_parent()
    stopping = threading.Event()
    _worker_stop = stopping.is_set

    def listen() -> None:
        with contextlib.suppress(EOFError, OSError):
            listening.recv_bytes()
        stopping.set()

    threading.Thread(target=listen, daemon=True).start()


def _in_worker(function: Callable[..., Value], item: Any) -> Value:
    return function(item, stop=_worker_stop)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise refusal("A scheduler needs Dask.", "Install the extra: pip install 'lorasp[cluster]'.") from error
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Start it, and give its address as tcp://HOST:PORT."
        raise refusal(f"The scheduler cannot be reached: {error}.", remedy, source=address) from error
    with client:
        try:
            yield _Cluster(client)
        except KilledWorker as error:
            raise _worker_ended() from error


class _Cluster(Executor):
    """An executor on Dask, which cancels its tasks when the scheduler is lost. Later tasks are then cancelled too."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)

    def submit(self, function: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Future[Value]:
        if self._client.status == "running":
            return self._executor.submit(function, *args, **kwargs)
        future: Future[Value] = Future()
        future.cancel()
        future.set_running_or_notify_cancel()
        return future
