"""The runs that a case's file keeps, each packed into one line of text with the case that it was solved on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from lorasp.case.plan import Decision, NotLent, Plan, Stock
from lorasp.case.problems import Problem
from lorasp.case.tables import Case
from lorasp.files.packed_text import DAMAGE, packed, unpacked
from lorasp.files.plain_values import plain, restored
from lorasp.files.result_json import result_from_mapping, result_to_mapping
from lorasp.results.evaluation import InstalledResource, Purchase, Spare, chosen_units
from lorasp.results.result import FrontierPoint, Result, SavedRun

SAVED_RUNS, UNREADABLE_RUNS = "saved_runs", "unreadable_runs"  # These are keys of `Case.extra`.
_ROW_KINDS = {"decisions": Decision, "stock": Stock, "resources": InstalledResource, "not_lent": NotLent}


def with_runs(case: Case, runs: Iterable[SavedRun]) -> Case:
    """The case as it is saved, with these runs in place of any that it held."""
    entries = [
        {"name": name, "method": result.method, "cost": plain(result.cost.total), "packed": packed_result(result)}
        for name, result in ((run.name, run.result) for run in runs)
    ]
    return _with_extra(case, {SAVED_RUNS: entries})


def split_runs(case: Case) -> tuple[Case, tuple[SavedRun, ...]]:
    """The case without its runs, and the runs. One that cannot be read stays in `extra[UNREADABLE_RUNS]`."""
    if SAVED_RUNS not in case.extra:
        return case, ()
    unreadable, results = _as_list(case.extra.get(UNREADABLE_RUNS)), []
    for entry in _as_list(case.extra[SAVED_RUNS]):
        try:
            results.append((restored(str, entry["name"]), unpacked_result(entry["packed"])))
        except DAMAGE:
            unreadable.append(entry)
    case = _with_extra(case, {SAVED_RUNS: [], UNREADABLE_RUNS: unreadable})
    bare = replace(case, extra={})
    return case, tuple(
        SavedRun(name, replace(result, case=case) if result.case == bare else result) for name, result in results
    )


def packed_result(result: Result) -> str:
    """Packs a run with its own case, so that it stays true after the file's case is edited by any means."""
    mapping = {
        "case": plain(result.case),
        "result": result_to_mapping(replace(result, frontier=())),
        **(_numbered_frontier(result.frontier) if result.frontier else {}),
    }
    return packed(mapping)


def unpacked_result(text: str) -> Result:
    """The run that `packed_result` packed, in any release. Raises one of DAMAGE if it cannot be read."""
    mapping = unpacked(text)
    result = result_from_mapping(mapping["result"], restored(Case, mapping["case"]))
    result = _from_version_1(result) if mapping["case"]["version"] == 1 else result
    return replace(result, frontier=_frontier_from_numbers(mapping)) if "points" in mapping else result


def _from_version_1(result: Result) -> Result:
    """Brings a run of format version 1 up to date.

    That version knew only supply availability, and had no purchase list. Its warnings named rows by number, and told of
    a shortfall however small.
    """
    warnings = []
    for text in result.warnings:
        if place := re.fullmatch(r"(\w+) row \d+ \((.{1,500}?)\), (\w+): (.*)", text, re.DOTALL):
            problem = Problem(table=place[1], id=place[2], field=place[3], message=place[4], remedy="")
            warnings.append(problem.in_words(result.case.schema))
        elif not text.startswith("Evaluated exactly"):  # The headline now tells of a shortfall that matters.
            warnings.append(text)
    both = result.availability
    evaluation = replace(result.evaluation, supply_availability=both, operational_availability=both)
    evaluation = replace(evaluation, purchases=evaluation.purchases or _all_bought(evaluation.spares))
    return replace(result, evaluation=evaluation, warnings=tuple(warnings))


def _all_bought(spares: Iterable[Spare]) -> tuple[Purchase, ...]:
    """The purchase list of a plan that owns no spares yet."""
    rows: dict[str, Purchase] = {}
    for spare in spares:
        before = rows.get(spare.part, Purchase(spare.part, 0, 0, 0, 0, 0.0))
        total = before.stock + spare.quantity * spare.copies
        cash = spare.investment and (before.cash or 0.0) + spare.investment
        rows[spare.part] = before._replace(stock=total, buy=total, cash=cash)
    return tuple(rows.values())


def _numbered_frontier(frontier: tuple[FrontierPoint, ...]) -> dict[str, Any]:
    """The frontier with each row written once. Neighbouring plans share most rows, and name them by number."""
    numbers: dict[str, dict[Any, int]] = {name: {} for name in _ROW_KINDS}
    points = []
    for point in frontier:
        entry = {"cost": plain(point.cost), "availability": plain(point.availability), "cash": point.cash}
        tables = point.plan.decisions, point.plan.stock, point.resources, point.plan.not_lent
        for name, rows in zip(_ROW_KINDS, tables, strict=True):
            entry[name] = [numbers[name].setdefault(row, len(numbers[name])) for row in rows]
        points.append(entry)
    return {"points": points, **{name: plain(list(rows)) for name, rows in numbers.items()}}


def _frontier_from_numbers(mapping: Mapping[str, Any]) -> tuple[FrontierPoint, ...]:
    rows = {name: [restored(kind, row) for row in mapping.get(name, ())] for name, kind in _ROW_KINDS.items()}
    points = []
    for entry in mapping["points"]:
        numbers = {"not_lent": [], **entry}  # Runs before format 3 lack this key.
        decisions, stock, resources, not_lent = (tuple(rows[name][n] for n in numbers[name]) for name in _ROW_KINDS)
        plan = Plan(decisions=decisions, stock=stock, resources=chosen_units(resources), not_lent=not_lent)
        points.append(restored(FrontierPoint, entry, plan=plan, resources=resources))
    return tuple(points)


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list) else [] if value is None else [value]


def _with_extra(case: Case, lists: Mapping[str, list[Any]]) -> Case:
    """The case with these lists in its `extra`. The key of an empty list is taken out."""
    kept = {name: value for name, value in case.extra.items() if name not in lists}
    return replace(case, extra=kept | {name: entries for name, entries in lists.items() if entries})
