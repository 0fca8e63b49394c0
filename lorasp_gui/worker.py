"""The engine, which runs calculations in a process of its own.

Python code in a thread of the window's own process stalls painting, and HiGHS can take seconds to honour a cancel.
So a QThread only relays: it owns a spawned process, passes on its reports, and ends it if it does not stop in time.
"""

from __future__ import annotations

import atexit
import contextlib
import multiprocessing
import pickle
import queue
import time
import traceback
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal

from lorasp_gui import engine_process
from lorasp_gui.engine_process import EngineError
from lorasp_gui.process_group import ProcessGroup

GRACE_SECONDS = 0.5  # A job that has not stopped by then is ended by force.
POLL_SECONDS = 0.02
NEWS = ("progress", "compiling")  # Any other message from the process ends its job.


class EngineCrashError(RuntimeError):
    """The engine process ended in the middle of a job."""


class Job(QObject):
    """One call in the engine process. Exactly one of `finished`, `failed` and `killed` comes, and then `ended`."""

    progress = Signal(object)
    finished = Signal(object)  # It carries the function's value, also after a stop that the function honoured.
    failed = Signal(object)  # It carries an InputError, UnreachableTargetError, EngineError or EngineCrashError.
    killed = Signal()  # The job was stopped before it began, or was ended by force.
    ended = Signal()
    stop_requested = Signal(object)

    def __init__(self, function: Callable[..., object], args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        super().__init__()
        self.call = (function, args, kwargs)
        self.is_stopping = False
        self.is_over = False  # This is set just before the job's outcome is sent.
        self.gives_way = False  # If set, the job is stopped for any job that waits behind it.

    def stop(self) -> None:
        self.is_stopping = True
        self.stop_requested.emit(self)


def under_way(job: Job | None) -> Job | None:
    """Return the job while it lasts, and otherwise None.

    Whoever keeps a job asks this, and so needs no note of its end that could be missed.
    """
    return None if job is None or job.is_over else job


class Engine(QObject):
    """The queue of jobs, which run one after another.

    The process starts with the first job, and again after it has been ended.
    """

    process_ended = Signal()  # It was ended by force or by a crash, so the next one starts cold.
    compiling = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self._jobs: list[Job] = []
        self._relay = _Relay()
        self._relay.reported.connect(self._pass_on)
        self._relay.process_ended.connect(self.process_ended)
        self._relay.start()
        atexit.register(self.shut_down)  # Python would otherwise wait for the process for ever.

    @property
    def jobs(self) -> tuple[Job, ...]:
        return tuple(self._jobs)

    @property
    def process_id(self) -> int | None:
        process = self._relay.process
        return None if process is None else process.pid

    def submit(self, function: Callable[..., object], /, *args: Any, **kwargs: Any) -> Job:
        """Call the module-level `function(*args, stop=, on_progress=, **kwargs)`. All values must pickle."""
        job = Job(function, args, kwargs)
        job.stop_requested.connect(self._drop_if_waiting, Qt.ConnectionType.QueuedConnection)
        self._jobs.append(job)
        self._relay.waiting.put(job)
        return job

    def shut_down(self) -> None:
        """End the process at once. Open jobs send no more signals."""
        atexit.unregister(self.shut_down)
        self._jobs.clear()
        self._relay.requestInterruption()
        self._relay.waiting.put(None)
        self._relay.wait()

    def _drop_if_waiting(self, job: Job) -> None:
        if job in self._jobs[1:]:
            self._pass_on(job, "killed", None)

    def _pass_on(self, job: Job, kind: str, value: object) -> None:
        if job not in self._jobs:
            return
        if kind in NEWS:
            (job.progress if kind == "progress" else self.compiling).emit(value)
            return
        self._jobs.remove(job)
        job.is_over = True
        if kind == "killed":
            job.killed.emit()
        else:
            (job.finished if kind == "finished" else job.failed).emit(value)
        job.ended.emit()


class _Relay(QThread):
    """The thread that owns the engine process, hands it each job and passes its reports on."""

    reported = Signal(object, str, object)
    process_ended = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.waiting: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self.process: Any = None
        self._connection: Any = None
        self._group: ProcessGroup

    def run(self) -> None:
        while not self.isInterruptionRequested() and self._take_next():
            pass
        self._end_process()

    def _take_next(self) -> bool:
        if (job := self.waiting.get()) is None:
            return False
        try:
            outcome = ("killed", None) if job.is_stopping else self._follow(job)
        except (EOFError, OSError):
            outcome = ("failed", EngineCrashError(f"The engine process ended with status {self._end_process()}."))
        except Exception:
            self._end_process()
            outcome = ("failed", EngineError(traceback.format_exc()))
        self.reported.emit(job, *outcome)
        if self.process is None and not self.isInterruptionRequested():
            self.process_ended.emit()
        return True

    def _follow(self, job: Job) -> tuple[str, object]:
        call = pickle.dumps(job.call)
        if self.process is None or not self.process.is_alive():
            self._start_process()
        self._connection.send_bytes(call)
        asked, deadline = False, None
        while not self.isInterruptionRequested() and (deadline is None or time.monotonic() < deadline):
            if job.is_stopping and deadline is None:
                deadline = time.monotonic() + GRACE_SECONDS
            if not asked and (job.is_stopping or (job.gives_way and not self.waiting.empty())):
                self._connection.send_bytes(engine_process.STOP)
                asked = True
            if self._connection.poll(POLL_SECONDS):
                kind, value = pickle.loads(self._connection.recv_bytes())
                if kind not in NEWS:
                    return kind, value
                self.reported.emit(job, kind, value)
            elif not self.process.is_alive():  # A forked worker can hold the pipe open.
                raise EOFError
        self._end_process()
        return "killed", None

    def _start_process(self) -> None:
        self._end_process()
        spawn = multiprocessing.get_context("spawn")
        self._connection, far_end = spawn.Pipe()
        # The process is no daemon, since a daemon may not start workers of its own.
        process: Any = spawn.Process(target=engine_process.serve, args=(far_end,), name="lorasp-engine")
        process.start()
        far_end.close()
        self.process, self._group = process, ProcessGroup(process.pid)

    def _end_process(self) -> int | None:
        """End the process, and return its exit status."""
        process, self.process = self.process, None
        if process is None:
            return None
        self._group.end()
        process.kill()  # It may not be in its group yet.
        process.join()
        with contextlib.suppress(OSError):
            self._connection.close()
        return process.exitcode
