"""Good plans for many targets in a row, each in a fraction of the time of a full solve."""

from __future__ import annotations

from functools import cache

from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.decomposition.tracer import curve_tracer
from lorasp.optimise.local_search.improver import Improver
from lorasp.optimise.local_search.tracer import SearchTracer
from lorasp.optimise.run import Run, Tracer


def tracer(run: Run, highest: float) -> Tracer:
    """Return a function that finds a plan for any target up to `highest`."""
    searching = cache(lambda: run.tracer or SearchTracer(run, Improver(run.model, run.formula, run.stop)))
    if is_separable(run.model) and (choosing := curve_tracer(run, highest)):
        return lambda target: choosing(target) or (None if run.stop() else searching()(target))
    return searching()
