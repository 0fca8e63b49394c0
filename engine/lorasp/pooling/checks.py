"""Everything that can be wrong with a pooling study, found in one go."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from lorasp.case.field_checks import check_fields, problem_at
from lorasp.case.phrases import WORKED_OUT, and_more, figure
from lorasp.case.problems import Problem
from lorasp.case.tables import HOURS_PER_YEAR
from lorasp.pooling.tables import Study

MOST_WAREHOUSES = 500  # Every pair needs a lane.
MOST_IN_REPAIR = 2_000  # Of one item, on average: its spares are placed one by one.
MOST_LANES_NAMED = 10


def check_study(study: Study) -> list[Problem]:
    """Return all problems, errors first."""
    if (count := len(study.warehouses)) > MOST_WAREHOUSES:
        message = f"There are {count:,} warehouses; the limit is {MOST_WAREHOUSES}."
        return [Problem(table="warehouses", message=message, remedy="Make one study for each group that lends.")]
    problems = [_with_reason(study, problem) for problem in check_fields(study)]
    problems += [*_empty_tables(study), *_lanes(study), *_missing_mtbfs(study)]
    if not any(problem.is_error and problem.table != "lanes" for problem in problems):
        problems += _demand(study)
    return sorted(problems, key=lambda problem: not problem.is_error)


def missing_pairs(study: Study) -> list[tuple[str, str]]:
    """Return the pairs of warehouses with no lane in either direction."""
    listed = {(lane.from_, lane.to) for lane in study.lanes}
    ids = dict.fromkeys(warehouse.id for warehouse in study.warehouses if warehouse.id)
    return [pair for pair in combinations(ids, 2) if pair not in listed and pair[::-1] not in listed]


def failure_rates(study: Study) -> dict[str, dict[str, float]]:
    """Return the failures per calendar hour, by item and by the warehouse asked first, for a sound study."""
    items = {item.id: item for item in study.items}
    sites = {site.id: site for site in study.sites}
    rates: dict[str, dict[str, float]] = {name: defaultdict(float) for name in items}
    for row in study.installed:
        site = sites[row.site]
        if running := row.filled("units") * site.filled("operating_hours_per_year") / HOURS_PER_YEAR:
            rates[row.item][site.warehouse] += running / (row.mtbf_hours or items[row.item].mtbf_hours)
    return rates


def _with_reason(study: Study, problem: Problem) -> Problem:
    if (problem.table, problem.field) == ("items", "price") and problem.row and study.items[problem.row - 1].price == 0:
        message = "A spare that costs nothing has no best stock level: one more would always help."
        return replace(problem, message=message, remedy="Enter a price above 0.")
    return problem


def _empty_tables(study: Study) -> Iterator[Problem]:
    for table, remedy in (("warehouses", "Add at least one warehouse."), ("items", "Add at least one item.")):
        if not study.rows(table):
            yield Problem(table=table, message=f"There are no {table} yet.", remedy=remedy, step=f"enter the {table}")


def _lanes(study: Study) -> Iterator[Problem]:
    for index, lane in enumerate(study.lanes):
        if lane.to and lane.from_ == lane.to:
            message = "This lane leads from a warehouse to itself."
            yield problem_at(study, "lanes", index, "to", message, "Delete it: own stock takes no time or money.")
    missing = missing_pairs(study)
    for one, other in missing[:MOST_LANES_NAMED]:
        message = f"There is no lane between '{one}' and '{other}'."
        yield Problem(table="lanes", message=message, remedy="Add one, with its time and cost.")
    if (more := len(missing) - MOST_LANES_NAMED) > 0:
        message = and_more(more, "without a lane, among the pairs of warehouses")
        yield Problem(table="lanes", message=message, remedy="In the window, 'Add missing lanes' adds them all.")


def _missing_mtbfs(study: Study) -> Iterator[Problem]:
    needed = {row.item for row in study.installed if row.units and row.mtbf_hours is None}
    for index, item in enumerate(study.items):
        if item.mtbf_hours is None and item.id in needed:
            remedy = "Fill it in, or give each of the item's installed rows its own."
            yield problem_at(study, "items", index, "mtbf_hours", "MTBF is blank.", remedy)


def _demand(study: Study) -> Iterator[Problem]:
    at = partial(problem_at, study, "items")
    rates = failure_rates(study)
    for index, item in enumerate(study.items):
        in_repair = sum(rates[item.id].values()) * item.filled("repair_hours")
        if not rates[item.id]:
            message = "This item has no demand, so it gets no spares."
            yield at(index, "id", message, "If it is in use, list its units under Installed.", "warning")
        elif in_repair > MOST_IN_REPAIR:
            average = figure(in_repair, MOST_IN_REPAIR, figures=WORKED_OUT)
            message = f"On average {average} units are in repair; the limit is {MOST_IN_REPAIR:,}."
            yield at(index, "repair_hours", message, "Check that the MTBF and the repair time are in hours.")
