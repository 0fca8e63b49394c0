"""Reading a plan: any JSON object with `decisions` and `stock`, a results workbook, or a case with its result."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lorasp.case.plan import Decision, NotLent, Plan, ResourceUnits, Stock
from lorasp.case.problems import InputError, Problem, refusal
from lorasp.case.tables import Case
from lorasp.files import json_text
from lorasp.files.disk import FilePath, read_bytes
from lorasp.files.documents import WORKBOOK_SUFFIXES, load_case
from lorasp.files.dossier_file import dossier_in
from lorasp.files.result_json import rows_of_units
from lorasp.files.saved_runs import split_runs
from lorasp.studies.today import proposed_today


def load_plan(path: FilePath) -> Plan:
    if Path(path).suffix.lower() in WORKBOOK_SUFFIXES:
        from lorasp.files.workbook.plans import read_plan_workbook

        return read_plan_workbook(path)
    mapping = json_text.parse(read_bytes(path), str(path))
    if isinstance(mapping, Mapping) and mapping.get("format") == Case.schema.format and "decisions" not in mapping:
        case, runs = split_runs(load_case(path))
        if not runs and (dossier := dossier_in(case)).today_draft:  # Imported stock has always read back as a plan.
            return proposed_today(dossier)
        if not runs:
            remedy = "Solve the case, and save it with its result."
            raise refusal("This is a case without a result, not a plan.", remedy, source=str(path))
        return next((run for run in runs if not run.name), runs[-1]).result.plan
    return plan_from_mapping(mapping, str(path))


def plan_from_mapping(mapping: Any, source: str = "") -> Plan:
    if not isinstance(mapping, Mapping) or "decisions" not in mapping:
        remedy = 'Choose results that LORASP has exported. As JSON, a plan has "decisions" and "stock".'
        raise refusal("This is not a plan.", remedy, source=source)
    problems: list[Problem] = []
    decisions = _rows(mapping, "decisions", Decision._fields, problems)
    stock = _rows(mapping, "stock", Stock._fields, problems)
    units = _rows({"resources": rows_of_units(mapping)}, "resources", ResourceUnits._fields, problems)
    not_lent = _rows(mapping, "not_lent", NotLent._fields, problems)
    if problems:
        raise InputError(problems)
    return Plan(
        decisions=tuple(map(Decision._make, decisions)),
        stock=tuple(map(Stock._make, stock)),
        resources=tuple(map(ResourceUnits._make, units)),
        not_lent=tuple(map(NotLent._make, not_lent)),
    )


def _rows(mapping: Mapping[str, Any], table: str, names: tuple[str, ...], problems: list[Problem]) -> list[list[Any]]:
    entries = mapping.get(table) or []
    if not isinstance(entries, list):
        problems.append(Problem(table=table, message="This is no list.", remedy="Put its rows in [ ]."))
        return []
    rows = []
    for number, entry in enumerate(entries, start=1):
        values = [entry.get(name) if isinstance(entry, Mapping) else None for name in names]
        for name, value in zip(names, values, strict=True):
            wanted, kinds = ("a number", (int, float)) if name == "quantity" else ("text", (str, int))
            if type(value) not in kinds:
                message = "It is missing." if value is None else f"{value!r:.60} does not fit this field."
                problems.append(
                    Problem(table=table, row=number, field=name, message=message, remedy=f"Write {wanted}.")
                )
        rows.append([value if name == "quantity" else str(value) for name, value in zip(names, values, strict=True)])
    return rows
