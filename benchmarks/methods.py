"""Time, cost and gap of the methods, warm: on the reference cases, on extreme families, and for the frontier."""

from __future__ import annotations

import argparse
import statistics
import time
from functools import partial
from typing import Any

import lorasp
from benchmarks import hard_cases
from benchmarks.measuring import case_named
from lorasp.optimise.rehearsals import warm_up


def timed(case: lorasp.Case, repeats: int, **arguments: Any) -> tuple[lorasp.Result, float, float]:
    """The result, and the median seconds to the end and to the first plan."""
    ends, firsts = [], []
    for _ in range(repeats):
        plans: list[float] = []
        started = time.perf_counter()
        result = lorasp.solve(case, on_progress=partial(_note_plan, plans), no_compare=True, **arguments)
        ends.append(time.perf_counter() - started)
        firsts.append(plans[0] - started)
    return result, statistics.median(ends), statistics.median(firsts)


def _note_plan(times: list[float], progress: lorasp.Progress) -> None:
    if progress.best:
        times.append(time.perf_counter())


def compare(cases: dict[str, lorasp.Case], repeats: int) -> None:
    print("| Case | Iterative | Joint | Ratio | First plan | Gap | Below sequential | Below iterative |")
    print("| --- |" + " ---: |" * 7)
    for name, case in cases.items():
        iterative, iterative_seconds, _ = timed(case, repeats, method="iterative")
        joint, seconds, first = timed(case, repeats)
        gap = "no bound" if joint.gap is None else f"{joint.gap:.3%}"
        savings = (1 - joint.cost.total / cost for cost in (iterative.iterations[0].total, iterative.cost.total))
        print(
            f"| {name} | {iterative_seconds:.2f} s | {seconds:.2f} s | {seconds / iterative_seconds:.1f} "
            f"| {first:.2f} s | {gap} | {' | '.join(f'{saving:.2%}' for saving in savings)} |",
            flush=True,
        )
    print()


def frontier(name: str, repeats: int) -> None:
    case = case_named(name)
    result, seconds, _ = timed(case, repeats, frontier=True)
    points = result.frontier
    excess = max(
        point.cost / lorasp.solve(case, target=point.availability * (1 - 1e-9)).cost.total - 1 for point in points
    )
    print(
        f"Plan and frontier of {name}: {len(points)} points up to {points[-1].availability:.1%} in {seconds:.2f} s; "
        f"the dearest point costs {excess:.2%} more than a solve at its availability."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="of each run on a reference case")
    repeats = parser.parse_args().repeats
    warm_up()
    names = ("flat-100", "default-350", "sensor-210", "busy", "large-3500", "uneven-fleet", "common-parts")
    compare({name: case_named(name) for name in names}, repeats)
    extremes = {
        "default-350 on 20 different sites": hard_cases.different_sites(case_named("default-350")),
        "100 children to an LRU": hard_cases.wide_family(),
        "40 resources shared by two families": hard_cases.wide_family(30, 40),
        "Six indentures, 364 components": hard_cases.deep_family(),
        "Pipelines in the thousands": hard_cases.long_pipelines(),
    }
    compare(extremes, 1)
    frontier("sensor-210", repeats)


if __name__ == "__main__":
    main()
