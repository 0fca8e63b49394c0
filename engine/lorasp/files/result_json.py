"""A result as the JSON object that `lorasp solve --json` prints, and back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files.plain_values import plain, plain_fields, restored
from lorasp.results.evaluation import Cost, Evaluation
from lorasp.results.result import FeedbackOption, FrontierPoint, Iteration, Result


def cost_to_mapping(cost: Cost) -> dict[str, Any]:
    return {**plain(cost), "total": plain(cost.total)}


def evaluation_to_mapping(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "cost": cost_to_mapping(evaluation.cost),
        **plain_fields(evaluation, without=("cost", "plan")),
        **plain_fields(evaluation.plan, without=("resources",)),
    }


def result_to_mapping(result: Result) -> dict[str, Any]:
    """The whole result except its case. The object is a valid plan, and so is each point of a traced frontier."""
    from lorasp.studies.findings import Findings  # The window imports this module when it starts.
    from lorasp.studies.summary import summary_of

    apart = ("case", "evaluation", "stages", "iterations", "curve", "frontier")
    return {
        **plain_fields(result, without=apart),
        "headline": summary_of(Findings(result)).paragraph,
        "gap": plain(result.gap),
        "currency": result.case.settings.currency,
        **evaluation_to_mapping(result.evaluation),
        "stages": [plain(stage) | {"cost": cost_to_mapping(stage.cost)} for stage in result.stages],
        "iterations": [
            {"total": plain(iteration.total), **plain_fields(iteration, without=("options",))}
            for iteration in result.iterations
        ],
        "feedback_options": plain(result.iterations[0].options) if result.iterations else [],
        "curve": plain(result.curve),
        "frontier": [_point(point) for point in result.frontier] or plain(result.curve),
    }


def result_from_mapping(mapping: Any, case: Case) -> Result:
    """The result that `result_to_mapping` wrote. Raises InputError if the object is not a whole result."""
    try:
        options = restored(tuple[FeedbackOption, ...], mapping["feedback_options"])
        traced = [point for point in mapping["frontier"] if "decisions" in point]
        result: Result = restored(
            Result,
            mapping,
            case=case,
            evaluation=restored(Evaluation, mapping, plan=_plan(mapping)),
            iterations=tuple(restored(Iteration, entry, options=options) for entry in mapping["iterations"]),
            frontier=tuple(restored(FrontierPoint, point, plan=_plan(point)) for point in traced),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise refusal(f"This result is damaged ({error}).", "Solve the case again.") from error
    return result


def rows_of_units(mapping: Mapping[str, Any]) -> Any:
    """The rows of `resources` that belong to a plan. A result also lists resources whose number is no choice."""
    rows = mapping.get("resources") or []
    if not isinstance(rows, list):
        return rows
    return [
        row
        for row in rows
        if not isinstance(row, Mapping) or (row.get("quantity") is not None and row.get("utilisation", 0) is not None)
    ]


def _plan(mapping: Mapping[str, Any]) -> Plan:
    return restored(Plan, {**mapping, "resources": rows_of_units(mapping)})


def _point(point: FrontierPoint) -> dict[str, Any]:
    mapping = plain(point)
    plan = mapping.pop("plan")
    return {**mapping, **plan, "resources": mapping["resources"]}
