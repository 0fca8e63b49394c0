"""Stand-ins that let the window name the solvers without importing them, which takes seconds."""

from __future__ import annotations

from collections.abc import Callable

from lorasp.case.running import Stop
from lorasp.case.tables import Case
from lorasp.methods.request import Request
from lorasp.methods.result import Progress, Result


def solve(case: Case, request: Request, *, stop: Stop, on_progress: Callable[[Progress], None]) -> Result:
    from lorasp.methods.solving import solve_case

    return solve_case(case, request, stop=stop, on_progress=on_progress)


def warm_up(*, stop: Stop, on_progress: Callable[[Progress], None]) -> bool:
    """Load the kernels, or compile them at the first start. False if it gave way to another job."""
    from lorasp.methods import warming

    warming.warm_up(stop=stop, on_progress=on_progress)
    return not stop()
