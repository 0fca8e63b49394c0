"""HiGHS, with the status of every call checked and a solve that Stop can always leave."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from lorasp.model.axes import Ints
from lorasp.runtime.running import POLL_SECONDS, Stop

Status = highspy.HighsModelStatus
_ENDINGS = (Status.kOptimal, Status.kInfeasible, Status.kInterrupt, Status.kSolutionLimit)


@dataclass(frozen=True, kw_only=True)
class WaitingParams:
    quick_columns: int = 5_000  # A linear program this small ends before anyone could stop it.
    grace_seconds: float = 0.4  # For HiGHS to hand in what it has, within the second that Stop may take.


WAITING = WaitingParams()


class SolverError(Exception):
    """HiGHS refused a call or gave no answer. Nothing more may be read from it."""


class Highs:
    """Has the methods of `highspy.Highs`, which here raise SolverError where they would return an error."""

    def __init__(self) -> None:
        self._highs, self._has_integers = highspy.Highs(), False
        self.setOptionValue("output_flag", False)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def checked(*arguments: object) -> Any:
            result = getattr(self._highs, name)(*arguments)
            if isinstance(result, highspy.HighsStatus) and result == highspy.HighsStatus.kError:
                raise SolverError(f"HiGHS failed in {name}.")
            return result

        return checked

    def require_integers(self, columns: Ints) -> None:
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger)
        self.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)
        self._has_integers = True

    def solve(self, stop: Stop, enough: float = np.inf) -> Any:
        """Solve, and return a Status: optimal, infeasible, or cut short by `stop`, the node limit or `enough` bound."""
        if self._has_integers or self.getNumCol() > WAITING.quick_columns:
            self._run_aside(stop, enough)
        else:
            self.run()
        if (status := self.getModelStatus()) not in _ENDINGS:
            raise SolverError(f"HiGHS ended with {status.name}.")
        return status

    def _run_aside(self, stop: Stop, enough: float) -> None:
        """Run HiGHS on a thread that we need not wait for, since it can go seconds without asking whether to stop."""
        highs, stopping, statuses = self._highs, threading.Event(), []
        asking = highs.cbMipInterrupt if self._has_integers else highs.cbSimplexInterrupt

        def answer(event: Any) -> None:
            event.interrupt(stopping.is_set() or (self._has_integers and event.data_out.mip_dual_bound >= enough))

        asking.subscribe(answer)
        thread = threading.Thread(target=lambda: statuses.append(highs.run()))
        thread.start()
        try:
            while thread.is_alive() and not stop():
                thread.join(POLL_SECONDS)
        finally:
            stopping.set()
        thread.join(WAITING.grace_seconds)
        if not statuses or statuses[0] == highspy.HighsStatus.kError:
            raise SolverError("HiGHS failed in run." if statuses else "HiGHS was left running.")
        asking.unsubscribe(answer)
