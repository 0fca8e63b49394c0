"""What the Results page has the engine process do. The heavy modules are imported there, not in the window."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lorasp.case.plan import Plan
from lorasp.case.problems import InputError
from lorasp.case.tables import Case
from lorasp.files import json_text
from lorasp.files.disk import write_bytes
from lorasp.files.plan_files import load_plan
from lorasp.files.result_json import result_to_mapping
from lorasp.results.data_tables import DataTable
from lorasp.results.evaluation import Evaluation
from lorasp.results.result import Iteration, Result
from lorasp.runtime.running import Stop
from lorasp.studies.decisions.feedback import feedback_table
from lorasp.studies.findings import Findings, appraised


def evaluate(case: Case, plan: Plan, formula: str, *, stop: Stop, on_progress: Callable[[object], None]) -> Evaluation:
    from lorasp.model.evaluation import evaluate_plan

    return evaluate_plan(case, plan, formula, lenient=True)


def with_exact_availability(result: Result, *, stop: Stop, on_progress: Callable[[object], None]) -> Result:
    from lorasp.model.evaluation import evaluate_plan

    try:
        return replace(result, exact_availability=evaluate_plan(result.case, result.plan, "exact").availability)
    except InputError:  # The case is too large for the exact evaluation.
        return result


def outcome_of(
    evaluate: Callable[..., Result], *arguments: object, stop: Stop, on_progress: Callable[[object], None]
) -> Result | InputError:
    """Call `evaluate`, and return a refusal instead of raising it, to be shown beside the plan that caused it."""
    try:
        return evaluate(*arguments)
    except InputError as error:
        return error


def feedback(case: Case, iteration: Iteration, *, stop: Stop, on_progress: Callable[[object], None]) -> DataTable:
    return feedback_table(case, iteration, stop)


def read_plan(path: Path, *, stop: Stop, on_progress: Callable[[object], None]) -> Plan:
    return load_plan(path)


def export(findings: Findings, path: Path, *, stop: Stop, on_progress: Callable[[object], None]) -> Path:
    if path.suffix.lower() == ".json":
        write_bytes(path, json_text.render(result_to_mapping(findings.result)))
    else:
        from lorasp.files.workbook.results import write_result_workbook

        write_result_workbook(appraised(findings, stop=stop, on_progress=on_progress), path)
    return path
