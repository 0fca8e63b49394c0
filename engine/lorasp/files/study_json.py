"""The studies as the objects that `--json` prints."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from lorasp.files.plain_values import plain, plain_fields
from lorasp.files.result_json import cost_to_mapping
from lorasp.results import wording
from lorasp.simulation.estimates import CONFIDENCE, Estimate, Simulation
from lorasp.studies.history.back_test_result import BackTest
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.sensitivity.sweep_result import Point, Sweep
from lorasp.studies.uncertainty.confidence_result import Confidence


def sweep_to_mapping(sweep: Sweep) -> dict[str, Any]:
    def point(item: Point) -> dict[str, Any]:
        return {**plain_fields(item, without=("changes",)), "decisions_changed": len(item.changes)}

    def named(variation: Variation, **details: Any) -> dict[str, Any]:
        return {**plain(variation), **details}

    return {
        "method": sweep.request.method,
        "measure": wording.measure_of(sweep.case),
        "status": "stopped" if sweep.stopped else "finished",
        "base": point(sweep.base),
        "points": [named(name, **point(item)) for name, points in sweep.points.items() for item in points],
        "tornado": [
            named(bar[0], low=point(bar.low), high=point(bar.high), swing=bar.swing) for bar in sweep.tornado()
        ],
        "flips": [named(flip[0], **dict(zip(flip._fields[1:], flip[1:], strict=True))) for flip in sweep.flips()],
        "seconds": sweep.seconds,
    }


def confidence_to_mapping(study: Confidence) -> dict[str, Any]:
    return {
        "target": study.target,
        "measure": study.evaluation.measure,
        "formula": study.evaluation.formula,
        "currency": study.case.settings.currency,
        "availability": plain(study.availability),
        **plain_fields(study, without=("case", "evaluation")),
    }


def back_test_to_mapping(test: BackTest) -> dict[str, Any]:
    """The back-test as an object. The figures of the fitted plan are repeated at its top level."""
    fitted = plain_fields(test.plans[0], without=("name",))
    own = plain_fields(test, without=("case", "request", "today"))
    return {**fitted, "currency": test.case.settings.currency, **own}


def simulation_to_mapping(simulation: Simulation) -> dict[str, Any]:
    """The simulation as an object. Its `cost` is the plan's calculated cost, and the other figures are simulated."""
    values = {item.name: getattr(simulation, item.name) for item in fields(simulation)}
    evaluation, _ = values.pop("evaluation"), values.pop("case")
    for name in ("sites", "system_types", "spares", "resources"):
        values[name] = [_figures(row._asdict()) for row in values[name]]
    run = {"confidence": CONFIDENCE, "formula": evaluation.formula, "measure": evaluation.measure}
    return {"cost": cost_to_mapping(evaluation.cost), **run, **_figures(values)}


def _figures(values: dict[str, Any]) -> dict[str, Any]:
    """Writes each estimate as its simulated value, with its other two parts under `half_width` and `calculated`."""
    estimates = {name: value for name, value in values.items() if isinstance(value, Estimate)}

    def each(part: str) -> dict[str, Any]:
        return {name: plain(getattr(estimate, part)) for name, estimate in estimates.items()}

    return {**values, **each("simulated"), "half_width": each("half_width"), "calculated": each("calculated")}
