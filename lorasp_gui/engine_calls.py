"""Stand-ins that let the window name the solvers without importing them, which takes seconds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lorasp.case.plan import Plan
from lorasp.case.tables import Case
from lorasp.results.request import Request
from lorasp.results.result import Progress, Result
from lorasp.runtime.running import Stop
from lorasp.studies.history.back_test_result import BackTest
from lorasp.studies.uncertainty.confidence_result import Confidence


def solve(
    case: Case, request: Request, *, start: Plan | None = None, stop: Stop, on_progress: Callable[[Progress], None]
) -> Result:
    """Solve the case, and return the result with an empty case.

    The window has the real case, and sending it back would double the wait.
    """
    from lorasp.optimise.solving import solve_case

    return replace(solve_case(case, request, start=start, stop=stop, on_progress=on_progress), case=Case())


def study_confidence(*arguments: Any, **options: Any) -> Confidence | None:
    from lorasp.studies.uncertainty import confidence

    return confidence.study_confidence(*arguments, **options)


def back_test(*arguments: Any, **options: Any) -> BackTest | None:
    from lorasp.studies.history.back_test import back_test

    return back_test(*arguments, **options)


def warm_up(*, stop: Stop, on_progress: Callable[[Progress], None]) -> bool:
    """Load the kernels, or compile them at the first start. Return False if that gave way to another job."""
    from lorasp.optimise import rehearsals
    from lorasp.runtime.precompiler import load_kernels

    load_kernels(rehearsals.warm_up, stop)
    return not stop()
