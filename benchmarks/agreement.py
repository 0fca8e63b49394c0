"""Whether the answers agree: `python -m benchmarks.agreement [FIRST LAST]`, for seeds 1 to 100 by default.

Each seed gives a small case that mixes all subjects. One input at a time is changed in a way whose effect on the cost
has a known sign, points of the frontier are solved for, and a spares budget is set to the cash of a known plan.
"""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import lorasp
from benchmarks.mixed_cases import solvable_case
from lorasp import Case, Pin, Result
from lorasp.results.evaluation import cash_for

MOST_WRONG, MOST_DEARER, MOST_DOWNTIME = 0.002, 0.005, 0.03
POINTS = 4  # Of each frontier, drawn at random.


class Figures(NamedTuple):
    """Each figure is the share by which an answer is worse than another answer shows that it could be."""

    changes: dict[str, float]
    points: list[float]
    spares_budget: float  # Of the downtime; infinite if it was refused.


def solved(case: Case, **options: Any) -> Result:
    return lorasp.solve(case, no_compare=True, **options)


def changed(case: Case, plan: Result, draw: random.Random) -> Iterator[tuple[str, int, Case]]:
    """Yield each changed case, with the way that its cost may move: -1 only down, 1 only up, 0 not at all."""
    yield "A lower target", -1, case.with_target(case.target - (1 - case.target) * draw.uniform(0.02, 0.3))
    item = draw.choice([row for row in case.components if row.price])
    same = [row for row in case.components if row is item or (item.part_number and row.part_number == item.part_number)]
    cheaper = tuple(
        replace(row, price=0.9 * row.price) if row in same and row.price else row for row in case.components
    )
    yield "A cheaper part", -1, replace(case, components=cheaper)
    decision = draw.choice(plan.plan.decisions)
    pin = Pin(component=decision.component, location=decision.location, action=draw.choice(("repair", "discard")))
    yield "One more pin", 1, replace(case, pins=(*case.pins, pin))
    names = ("components", "locations", "resources", "needs")
    tables: dict[str, Any] = {name: draw.sample(rows := getattr(case, name), len(rows)) for name in names}
    yield "Rows shuffled", 0, replace(case, **tables)
    if any(row.hours_per_year for row in case.resources):
        busier = tuple(replace(row, max_utilisation=0.95) if row.hours_per_year else row for row in case.resources)
        yield "More load allowed", -1, replace(case, resources=busier)


def figures_of(seed: int) -> Figures:
    (case, plan), draw = solvable_case(seed), random.Random(seed)
    changes = {}
    for name, sign, variant in changed(case, plan, draw):
        try:
            rise = solved(variant).cost.total / plan.cost.total - 1
        except (lorasp.InputError, lorasp.UnreachableTargetError):
            if sign == 1:  # The pin is excluded, or puts the target out of reach.
                continue
            raise
        changes[name] = -sign * rise if sign else abs(rise)
    frontier = [point for point in solved(case, frontier=True).frontier if point.availability]
    points = [
        point.cost / solved(case, target=point.availability * (1 - 1e-9)).cost.total - 1
        for point in draw.sample(frontier, min(POINTS, len(frontier)))
    ]
    # A plan for little cash, found by a higher holding rate.
    known = solved(replace(case, settings=replace(case.settings, holding_rate=draw.choice((0.5, 1.0, 2.0)))))
    try:
        bought = solved(case, spares_budget=cash_for(known.evaluation.purchases) or 0.0)
    except lorasp.UnreachableTargetError:
        return Figures(changes, points, float("inf"))
    return Figures(changes, points, (1 - (bought.availability or 0)) / (1 - (known.availability or 0)) - 1)


def main(first: int = 1, last: int = 100) -> None:
    kinds = dict[str, tuple[list[float], tuple[float, ...]]]()
    seeds = range(first, last + 1)
    for seed, found in zip(seeds, ProcessPoolExecutor().map(figures_of, seeds), strict=True):
        rows: list[tuple[str, list[float], tuple[float, ...]]] = [
            (name, [share], (MOST_WRONG,)) for name, share in found.changes.items()
        ]
        rows += [("Frontier points", found.points, (MOST_WRONG, MOST_DEARER))]
        for name, shares, limits in (*rows, ("Spares budgets", [found.spares_budget], (MOST_DOWNTIME,))):
            kinds.setdefault(name, ([], limits))[0].extend(shares)
            if max(shares, default=0) > limits[0]:
                print(f"Seed {seed}: {name.lower()}, {max(shares):.2%}", flush=True)
    print("| Check | Tried | Over the limit | Worst |\n| --- | ---: | --- | ---: |")
    for name, (shares, limits) in kinds.items():
        over = ", ".join(f"{sum(share > limit for share in shares)} over {limit:.1%}" for limit in limits)
        print(f"| {name} | {len(shares)} | {over} | {max(shares):.2%} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
