"""All that the report and the results workbook say of one plan."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from lorasp.results.result import Progress, Result
from lorasp.runtime.running import Stop, ignore, never
from lorasp.simulation.estimates import Simulation
from lorasp.studies.decisions.appraisal import Appraisal, appraise
from lorasp.studies.dossier import Dossier, ReportSettings
from lorasp.studies.history.back_test_result import BackTest
from lorasp.studies.sensitivity.sweep_result import Sweep
from lorasp.studies.uncertainty.confidence_result import Confidence

# The sections that follow the summary, in order. Saved settings and `lorasp report` name them by their keys.
SECTIONS = {
    "system": "The system and its support",
    "candidates": "Candidates and screening",
    "exclusions": "Non-economic reasons",
    "decisions": "Repair level decisions",
    "equipment": "Support equipment and workload",
    "spares": "Spares provisioning",
    "cost": "Yearly cost",
    "life-cycle": "Life-cycle cost",
    "frontier": "Cost against availability",
    "drivers": "What drives cost and downtime",
    "reliability": "Where better reliability pays",
    "checks": "How sure is this?",
    "sensitivity": "Sensitivity",
    "confidence": "Confidence",
    "simulation": "Check by simulation",
    "back-test": "Back-test on the history",
    "smr": "SMR codes",
    "method": "Assumptions and method",
    "inputs": "Input data",
    "terms": "Terms",
}
APPENDICES = ("smr", "method", "inputs", "terms")


@dataclass(frozen=True, slots=True)
class Findings:
    """A result together with the studies of its plan."""

    result: Result
    settings: ReportSettings = ReportSettings()  # noqa: RUF009  # The default is frozen.
    today: Result | None = None  # Today's plan, evaluated on the data of the run.
    sweep: Sweep | None = None
    simulation: Simulation | None = None
    confidence: Confidence | None = None
    appraisal: Appraisal | None = None  # The report needs an appraisal; the workbook can do without.
    outdated: str = ""  # Why the run no longer answers the question, if so.
    back_test: BackTest | None = None

    @property
    def has_spares(self) -> bool:
        return self.result.method != "lora"

    @property
    def title(self) -> str:
        return self.settings.title or self.result.case.settings.name or "Level of repair analysis"

    @property
    def missing(self) -> dict[str, str]:
        """Return the sections that have nothing to say, each with the reason."""
        studies = {"sensitivity": self.sweep, "confidence": self.confidence, "simulation": self.simulation}
        reasons = {key: "no such study was run on this plan" for key, study in studies.items() if study is None}
        if self.back_test is None:
            reasons["back-test"] = "this case and aim were not back-tested on a history"
        if self.result.case.settings.life_years is None:
            reasons["life-cycle"] = "the case gives no life"
        if not self.has_spares:
            reasons |= dict.fromkeys(("spares", "frontier"), "a LORA alone chooses no spares")
        return reasons

    @property
    def sections(self) -> list[str]:
        absent = {*self.missing, *self.settings.left_out}
        return [key for key in SECTIONS if key not in absent]


def findings_of(dossier: Dossier, result: Result, today: Result | None) -> Findings:
    """Join a result with those of the dossier's studies that are of its plan."""
    studies = (dossier.sweep_of(result), dossier.simulation_of(result), dossier.confidence_of(result))
    outdated = dossier.outdated(result) if result is dossier.latest else ""
    return Findings(
        result, dossier.report_settings, today, *studies, outdated=outdated, back_test=dossier.back_test_of(result)
    )


def appraised(findings: Findings, *, stop: Stop = never, on_progress: Callable[[Progress], None] = ignore) -> Findings:
    result = _with_later_figures(findings.result)
    return replace(findings, result=result, appraisal=appraise(result, stop=stop, on_progress=on_progress))


def _with_later_figures(result: Result) -> Result:
    """Add what a run saved by an earlier release lacks: the split of its cost, fill rates by part, and warnings."""
    from lorasp.model.evaluation import evaluate_plan  # It is slow to import.

    saved = result.evaluation
    if saved.variable_costs or not saved.cost.variable or result.method == "lora":
        return result
    fresh = evaluate_plan(result.case, result.plan, saved.formula, lenient=True)
    if not math.isclose(fresh.cost.total, saved.cost.total):  # A formula has been corrected since.
        return result
    evaluation = replace(saved, variable_costs=fresh.variable_costs, fill_rates=fresh.fill_rates)
    return replace(result, evaluation=evaluation, warnings=tuple(dict.fromkeys((*result.warnings, *fresh.notes))))
