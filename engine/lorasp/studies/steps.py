"""The steps of a run in one table: the usual practice, each iteration, and then the methods that follow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from lorasp.case.tables import Case
from lorasp.results import tables as result_tables
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.glossary import meaning
from lorasp.results.result import HEDGED, Iteration, Result, Stage
from lorasp.results.wording import method_name

THIS_PLAN, USUAL_PRACTICE = method_name("plan"), method_name("sequential")
SAVING = "Saving over the usual practice"
TOTAL = 4  # The column of `steps_table` that has the total cost.


def steps_table(case: Case, iterations: Sequence[Iteration], stages: Sequence[Stage]) -> DataTable:
    """Tabulate the steps of a run. The first rows are the iterations, in their order."""
    table = result_tables.iterations_table(case, iterations)
    best = min(iterations, key=lambda iteration: iteration.total, default=None)
    rows: list[tuple[Any, ...]] = []
    for iteration, (number, *figures, changed) in zip(iterations, table.rows, strict=True):
        mark = " (best)" if iteration is best else ""
        rows.append((f"Iteration {number}{mark}", *figures, changed) if rows else (USUAL_PRACTICE, *figures, None))
    for method, cost, availability in stages:
        shown = method in ("sequential", "iterative") and any(math.isclose(i.total, cost.total) for i in iterations)
        if not shown:
            reached = None if method == "lora" else availability
            lora_cost = cost.variable + cost.resources
            rows.append((method_name(method), lora_cost, None, cost.holding, cost.total, reached, None))

    bases = [stage.cost.total for stage in stages if stage.method == "sequential"] + [i.total for i in iterations[:1]]
    # These show no saving, since the usual practice has taken no last step.
    unmatched = (USUAL_PRACTICE, method_name("exact"), method_name(HEDGED))
    savings = [1 - row[TOTAL] / bases[0] if bases and bases[0] and row[0] not in unmatched else None for row in rows]
    *costs, availability_column, changed_column = table.columns[1:]
    columns = (
        Column("Step", help=f"{table.note} Select one to see the costs that it weighed."),
        *costs,
        availability_column,
        changed_column,
        Column("Saving", "share", help=f"{SAVING}. {meaning('usual practice')}"),
    )
    return DataTable("Steps", columns, [(*row, saving) for row, saving in zip(rows, savings, strict=True)])


def stages_of(result: Result) -> list[Stage]:
    """List the run's stages, with the result itself if it is none of them.

    That is so if its method was cut short, or if it is a point of the frontier.
    """
    is_listed = any(math.isclose(stage.cost.total, result.cost.total) for stage in result.stages)
    if is_listed:
        return list(result.stages)
    # Tracing the frontier can better that stage's plan.
    others = [stage for stage in result.stages if stage.method != "joint"]
    name = "plan" if len(others) == len(result.stages) else "joint"
    return [*others, Stage(name, result.cost, result.availability)]


def methods_table(result: Result) -> DataTable:
    """Tabulate the best plan of each method that took part. The table has no rows if there was only one."""
    stages = [stage._replace(method=method_name(stage.method)) for stage in result.stages]
    table = result_tables.plans_table(result.case, stages if len(stages) > 1 else ())
    return DataTable("Methods", (Column("Method"), *table.columns[1:]), table.rows)
