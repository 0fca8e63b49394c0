"""Everything that can be wrong with a case, found in one go."""

from __future__ import annotations

import numpy as np

from lorasp.case.demand_checks import check_demand
from lorasp.case.effort import effort_note
from lorasp.case.field_checks import check_fields, has_kind
from lorasp.case.fleet_checks import check_fleet
from lorasp.case.lending import check_lending
from lorasp.case.mode_checks import check_modes
from lorasp.case.problems import Problem, refuse_errors
from lorasp.case.programme_checks import check_programme
from lorasp.case.sizes import check_size
from lorasp.case.structure_checks import check_structure
from lorasp.case.tables import Case
from lorasp.model.arrays import Model
from lorasp.model.compiler import build_model
from lorasp.model.flow_checks import check_flows
from lorasp.model.unused_figures import check_unused


def check_case(case: Case, *, costs_only: bool = False) -> list[Problem]:
    """Return all problems, errors first. With `costs_only`, times and holding costs may be blank, as for a LORA."""
    model, problems = _examine(case, costs_only)
    if model is not None and not any(problem.is_error for problem in problems):
        problems += check_unused(model)  # A result has notes of its own on those that change its cost.
    if model is not None and not costs_only and (note := effort_note(case)):
        remedy = "To shorten it, merge identical locations into one row with a count, or set a time limit."
        problems.append(Problem(table="locations", message=note, remedy=remedy, severity="warning"))
    return problems


def checked_model(case: Case, *, costs_only: bool = False) -> tuple[Model, tuple[Problem, ...]]:
    """Return the case's model and its warnings. Raises InputError if it has errors."""
    model, problems = _examine(case, costs_only)
    warnings = refuse_errors(problems)
    assert model is not None
    return model, warnings


def _examine(case: Case, costs_only: bool) -> tuple[Model | None, list[Problem]]:
    if too_large := check_size(case):
        return None, too_large
    problems = list(check_fields(case))
    if any(_is_of_wrong_kind(case, problem) for problem in problems):
        return None, problems
    problems += check_structure(case)
    problems += check_modes(case)
    problems += check_fleet(case)
    problems += check_programme(case)
    problems += check_demand(case)
    problems += check_lending(case)
    with np.errstate(all="ignore"):  # Values out of range are reported above.
        model = build_model(case)
        problems += check_flows(case, model, costs_only)
    return model, sorted(problems, key=lambda problem: not problem.is_error)


def _is_of_wrong_kind(case: Case, problem: Problem) -> bool:
    """Return whether a field holds text for a number or the like, as only a case built in Python can."""
    if not problem.is_error:
        return False
    value = getattr(case.rows(problem.table)[(problem.row or 1) - 1], problem.field)
    return value is not None and not has_kind(case.schema.table(problem.table).field(problem.field), value)
