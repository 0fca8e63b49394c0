"""Choosing how a run stocks given decisions."""

from __future__ import annotations

from lorasp.optimise.decomposition.marginal import ConvexCurves, MarginalAnalysis
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.local_search.stocker import SearchStocker
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.run import Run
from lorasp.optimise.stocked import Stocker
from lorasp.runtime.stopwatch import working_seconds

PATIENT_SECONDS = 0.7  # Most first plans take less. After that Stop is heeded, and a rough plan must do.


def stocker_for(run: Run) -> Stocker:
    """Return marginal analysis on a separable case, and the local search on any other."""
    if is_separable(run.model):
        patient_until = run.stop.started + PATIENT_SECONDS
        return MarginalAnalysis(
            run.shared(ConvexCurves), lambda: run.stop() and (run.best is not None or working_seconds() > patient_until)
        )
    return SearchStocker(PlanSearch(run.model, run.formula, run.may_stop))
