"""What a study's pages have the engine process do. The heavy modules are imported there, not in the window."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from lorasp.pooling.result import StudyResult
from lorasp.pooling.tables import Study


def warm_up(**running: Any) -> None:
    from lorasp.pooling import solving
    from lorasp.runtime.precompiler import load_kernels

    load_kernels(solving.warm_up, running["stop"])


def solve(study: Study, method: str, time_limit: float | None, **running: Any) -> StudyResult:
    from lorasp.pooling.solving import solve_study

    return solve_study(study, method, time_limit=time_limit, **running)


def analyse(result: StudyResult, central: str | None, **running: Any) -> StudyResult:
    """Add the curves, unless the result has them all, and the comparison with two echelons."""
    from lorasp.pooling.analysis import with_comparison, with_curves

    if len(result.curves or ()) < sum(bool(item.demand) for item in result.items):
        result = with_curves(result, **running)
    return with_comparison(result, central, **running)


def export(result: StudyResult, path: Path, **_running: Any) -> Path:
    from lorasp.files.pool_workbook import write_pool_workbook

    write_pool_workbook(result, path)
    return path
