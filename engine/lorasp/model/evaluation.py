"""The evaluation of a plan that a user gives, with its checks."""

from __future__ import annotations

import math
from dataclasses import replace

from lorasp.case.plan import Plan
from lorasp.case.problems import InputError, Problem, refusal
from lorasp.case.tables import Case
from lorasp.model.checks import checked_model
from lorasp.model.evaluation_rows import evaluation_of
from lorasp.model.plans import beyond_max_units, solution_of_plan
from lorasp.model.solution import Solution
from lorasp.results.evaluation import EVALUATIONS, Evaluation


def evaluate_plan(case: Case, plan: Plan, formula: str = "vari-metric", *, lenient: bool = False) -> Evaluation:
    """Evaluate a plan. With `lenient`, one that breaks exclusions is evaluated too, with its breaches listed."""
    return evaluated(case, plan, formula, lenient=lenient)[1]


def evaluated(case: Case, plan: Plan, formula: str, *, lenient: bool) -> tuple[Solution, Evaluation]:
    check_formula(formula)
    model, _ = checked_model(case)
    solution, breaches = solution_of_plan(case, model, plan, lenient=lenient)
    solution = replace(solution, formula=formula)
    breaches += beyond_max_units(solution)
    evaluation = evaluation_of(solution)
    if evaluation.availability is None or math.isnan(evaluation.cost.total):
        blank = Problem(
            table="decisions",
            message="An excluded action in this plan has a blank cost or time.",
            remedy="Fill it in, or allow the option to see which.",
        )
        raise InputError([blank, *breaches])
    return solution, replace(evaluation, breaches=tuple(breach.in_words(case.schema) for breach in breaches))


def check_formula(formula: str) -> None:
    if formula not in EVALUATIONS:
        raise refusal(f"'{formula}' is no evaluation.", f"Choose from {', '.join(EVALUATIONS)}.")
